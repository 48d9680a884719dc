"""The cells under a header row, a column at a time."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import islice
from operator import itemgetter

import numpy as np

from cyclewise.itemlist.headers.candidates import Source
from cyclewise.itemlist.locate.header_row import HeaderRow
from cyclewise.itemlist.locate.number_columns import Numbers, read_numbers
from cyclewise.schema.numbers import is_placeholder
from cyclewise.sheets.cell_text import labels
from cyclewise.sheets.cells import Cell, is_blank, overruns
from cyclewise.sheets.coded_columns import Coded, RowBlock

FIRST_ROWS = 4_000  # these are in memory, however long the file is
_SAMPLED_ROWS = 10_000
_SAMPLED_CELLS = 200


class Body:
    """The cells under a header row. Positions count from 0 under the header, and columns from A = 1."""

    def __init__(self, header: HeaderRow) -> None:
        self.header = header
        self.grid = header.grid
        self.top = header.row + 1
        self.left = min(header.headers)
        self.right = max(header.headers)
        # Rows typed under an Excel table that did not grow still count, but not the next table's.
        below = [
            area.top
            for area in self.grid.tables.values()
            if area.top > self.top and area.left <= self.right and area.right >= self.left
        ]
        end = min(below) - self.grid.top if below and header.table else len(self.grid.rows)
        rows = self.grid.rows[self.top - self.grid.top : end]
        first = self.left - self.grid.left
        last = self.right - self.grid.left + 1
        filled = np.fromiter(map(any, rows), bool, len(rows))
        filled[~filled] = [0 in rows[at] for at in np.flatnonzero(~filled).tolist()]
        # One blank row stands for a run of them: a stray cell far below must not cost a million.
        kept = np.flatnonzero(filled | np.append(True, filled)[:-1]).tolist()
        while kept and all(map(is_blank, rows[kept[-1]][first:last])):
            kept.pop()
        self.rows = rows if len(kept) == len(rows) else [rows[index] for index in kept]
        self.row_numbers = np.array(kept, dtype=np.intp) + self.top  # as the user sees them
        self._cells: dict[int, list[Cell]] = {}
        self._unmerged: Sequence[int] = ()
        self._labels: dict[int, list[str]] = {}
        self._numbers: dict[int, Numbers] = {}

    def __len__(self) -> int:
        return len(self.rows)

    def cells(self, column: int) -> Sequence[Cell]:
        if column not in self._cells:
            index = column - self.grid.left
            try:
                self._cells[column] = list(map(itemgetter(index), self.rows))
            except IndexError:
                self._cells[column] = [row[index] if index < len(row) else None for row in self.rows]
            if column not in self._unmerged:
                self._fill_merged(column, self._cells[column])
        return self._cells[column]

    def _fill_merged(self, column: int, cells: list[Cell]) -> None:
        """Give each row of a merged cell its value."""
        for area in self.grid.merged:
            if area.left == column and area.top >= self.top:
                first, end = self.row_numbers.searchsorted([area.top, area.bottom + 1])
                cells[first:end] = cells[first : first + 1] * (end - first)

    def keep_unmerged(self, columns: Sequence[int]) -> None:
        """Count a merged cell of these columns only once, as a quantity must be."""
        self._unmerged = columns
        for column in columns if self.grid.merged else ():
            for known in (self._cells, self._labels, self._numbers):
                known.pop(column, None)

    def sample(self, column: int) -> list[Cell]:
        """Return the column's first cells that are neither blank nor a placeholder such as n/a."""
        searched = self.cells(column)[:_SAMPLED_ROWS]
        filled = islice((cell for cell in searched if not is_blank(cell)), _SAMPLED_CELLS)
        return [cell for cell in filled if not (isinstance(cell, str) and is_placeholder(cell))]

    def blocks(self, columns: Sequence[int]) -> Iterator[RowBlock]:
        """Yield these columns of every row, including those of a long text file that are not in memory."""
        grid = self.grid
        width = len(grid.rows[max(self.header.row - grid.top, 0)])
        if grid.rest:
            yield from grid.rest.blocks(self.top, columns, width)
            return
        overlong = np.zeros(len(self), bool)
        if grid.separator and max(map(len, self.rows), default=0) > width:
            overlong = np.array([overruns(row, width) for row in self.rows])
        yield RowBlock(
            self.row_numbers, {column: Coded.of(self.cells(column)) for column in columns}, overlong
        )

    def labels(self, column: int) -> list[str]:
        if column not in self._labels:
            self._labels[column] = labels(self.cells(column))
        return self._labels[column]

    def numbers(self, column: int) -> Numbers:
        if column not in self._numbers:
            self._numbers[column] = read_numbers(self.cells(column), self.header.options.decimal)
        return self._numbers[column]

    def shown_unit(self, column: int) -> str:
        """Return the unit that the number format of the column's first three numbers shows, or ""."""
        numbers = (
            at for at, cell in enumerate(self.cells(column)) if isinstance(cell, float | int | Decimal)
        )
        units = {self.grid.unit_at(int(self.row_numbers[at]), column) for at in islice(numbers, 3)}
        return units.pop() if len(units) == 1 else ""

    def is_filled(self, source: Source) -> bool:
        return any(not all(map(is_blank, self.cells(column))) for column in source.columns)

    def filled(self, position: int) -> dict[int, Cell]:
        """Return a row's filled cells under the headers, by column."""
        cells = enumerate(self.rows[position], self.grid.left)
        return {c: cell for c, cell in cells if self.left <= c <= self.right and not is_blank(cell)}
