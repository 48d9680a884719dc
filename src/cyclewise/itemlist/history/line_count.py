"""Count some of a history's lines, and keep the rows of the first few to name in a message."""

from dataclasses import dataclass, field

from cyclewise.sheets.cells import Grid
from cyclewise.solver.model import Ints

_EXAMPLES = 5


@dataclass
class LineCount:
    count: int = 0
    examples: list[int] = field(default_factory=list)

    def add(self, rows: Ints) -> None:
        self.count += len(rows)
        self.examples += rows[: _EXAMPLES - len(self.examples)].tolist()

    def rows(self, grid: Grid) -> str:
        """Write the examples in brackets, such as "(rows 4 and 9)"."""
        others = ", among others" if self.count > _EXAMPLES else ""
        return f"({grid.rows_named(self.examples)}{others})"
