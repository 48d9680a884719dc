"""Count some of a history's lines, and keep the rows of the first few to name in a message."""

from dataclasses import dataclass, field

from cyclewise.solver.model import Ints
from cyclewise.wording import listed

_EXAMPLES = 5


@dataclass
class LineCount:
    count: int = 0
    examples: list[int] = field(default_factory=list)

    def add(self, rows: Ints) -> None:
        self.count += len(rows)
        self.examples += rows[: _EXAMPLES - len(self.examples)].tolist()

    @property
    def rows(self) -> str:
        """The examples in brackets, such as "(rows 4 and 9)"."""
        others = ", among others" if self.count > _EXAMPLES else ""
        return f"({'row' if self.count == 1 else 'rows'} {listed(self.examples)}{others})"
