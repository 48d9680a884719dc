"""A sheet's cells as they are gathered, in whatever format they came."""

from collections.abc import Iterable

from cyclewise.files.ooxml.archive import damaged
from cyclewise.files.readers.cell_formats import UNITS
from cyclewise.files.readers.limits import CellBudget
from cyclewise.sheets.cells import SHEET_COLUMNS, SHEET_ROWS, Area, Cell, Grid

MOST_UNITS = 10_000
ONLY_ZERO_RESULTS = (
    "Every formula shows 0 or nothing, and this kind of file cannot tell whether they were ever calculated. "
    "Open it in Excel, calculate it and save it."
)


class SheetCells:
    """Collects a sheet's rows from A1. Each row ends at its last cell, so a far-away cell costs little."""

    def __init__(self, name: str, budget: CellBudget, *, hidden: bool = False) -> None:
        self.name = name
        self.budget = budget
        self.hidden = hidden
        self.rows: list[list[Cell]] = []
        self.warnings: list[str] = []
        self.merged: list[Area] = []
        self.hidden_rows: set[int] = set()
        self._tables: dict[str, Area] = {}
        self._total_rows: set[int] = set()
        self._units: dict[tuple[int, int], str] = {}
        self._empty: list[Cell] = []  # shared by every empty row

    def put(self, row: int, column: int, value: Cell) -> None:
        """Store a value at a row and column, both counted from 1."""
        if not (0 < row <= SHEET_ROWS and 0 < column <= SHEET_COLUMNS):
            raise damaged(self.budget.path, f"sheet '{self.name}' has a cell beyond Excel's last")
        if row > len(self.rows):
            self.budget.spend(row - len(self.rows))
            self.rows += [self._empty] * (row - len(self.rows))
        cells = self.rows[row - 1]
        if cells is self._empty:
            cells = self.rows[row - 1] = []
        if column > len(cells):
            self.budget.spend(column - len(cells))
            cells += [""] * (column - len(cells))
        cells[column - 1] = value

    def put_all(self, cells: Iterable[tuple[int, int, Cell]]) -> None:
        for row, column, value in cells:
            self.put(row, column, value)

    def put_rows(self, top: int, rows: list[list[Cell]]) -> None:
        """Store rows that start at column A, with "" for a blank. The first has the number `top`."""
        gap = top - 1 - len(self.rows)
        if gap >= 0:
            self.budget.spend(gap + sum(map(len, rows)))
            self.rows += [self._empty] * gap
            self.rows += rows
            return
        for number, row in enumerate(rows, top):  # the file has its rows out of order
            self.put_all((number, column, value) for column, value in enumerate(row, 1) if value != "")

    def note_format(self, row: int, column: int, meaning: str | None) -> None:
        """Record the unit of a cell's format, but only for the first MOST_UNITS cells that have one."""
        if meaning in UNITS and len(self._units) < MOST_UNITS:
            self._units[row, column] = meaning

    def add_table(self, name: str, area: Area, total_rows: int = 0) -> None:
        """Record an Excel table. `area` includes its totals row, if it has one."""
        bottom = area.bottom - 1 if total_rows > 0 else area.bottom
        if 0 < area.top <= bottom <= SHEET_ROWS and 0 < area.left <= area.right <= SHEET_COLUMNS:
            self._tables[name] = area._replace(bottom=bottom)
            self._total_rows.update(range(bottom + 1, area.bottom + 1))

    def grid(self) -> Grid:
        units = self._units
        last = len(self.rows)
        within = (area._replace(bottom=min(area.bottom, last)) for area in self.merged)
        merged = [a for a in within if 0 < a.top < a.bottom and 0 < a.left <= a.right <= SHEET_COLUMNS]
        self.budget.check(sum(area.height for area in merged))  # only overlapping areas come to so many
        return Grid(
            self.rows,
            self.name,
            hidden=self.hidden,
            tables=self._tables,
            total_rows=self._total_rows,
            merged=merged,
            hidden_rows={row for row in self.hidden_rows if 0 < row <= last and self.rows[row - 1]},
            from_file=True,
            warnings=self.warnings,
            unit_at=lambda row, column: units.get((row, column), ""),
        )
