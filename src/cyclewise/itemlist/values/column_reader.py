"""Read any of a table's cells as figures, with one decimal mark for each column."""

from collections.abc import Callable, Sequence

import numpy as np

from cyclewise.errors import InputError, option_name
from cyclewise.itemlist.chosen import Table
from cyclewise.itemlist.locate.finding import on_sheet
from cyclewise.itemlist.locate.number_columns import Numbers, read_numbers
from cyclewise.itemlist.values.cell_figures import NumberColumn, read_figures
from cyclewise.itemlist.values.figures import Figures
from cyclewise.schema.durations import YEAR
from cyclewise.schema.fields import FIELDS, Kind, Need
from cyclewise.sheets.cell_text import quoted
from cyclewise.sheets.cells import Cell
from cyclewise.sheets.number_formats import PERCENT
from cyclewise.solver.model import Floats, Ints


class ColumnReader:
    """Reads the numeric columns of a table. Making one settles the figures that can be read two ways."""

    def __init__(self, table: Table) -> None:
        self._body = table.body
        self._remarks = table.remarks
        self._options = table.header.options
        self.sources = {name: each for name, each in table.sources.items() if FIELDS[name].is_number}
        spare = {
            name
            for name in self.sources
            if FIELDS[name].need is Need.EXTRA or not FIELDS[name].is_used(self._options)
        }
        if "holding_cost" in self.sources and not self._options.freight:
            spare |= {"unit_cost", "holding_rate"}
        self._needed = {c for name, each in self.sources.items() if name not in spare for c in each.columns}
        read = {
            column: self._body.numbers(column) for each in self.sources.values() for column in each.columns
        }
        if (breaks := table.sources.get("price_breaks")) and len(breaks.columns) > 1:
            read |= {column: self._body.numbers(column) for column in breaks.columns}
            self._needed.update(breaks.columns)
        self._proven = {column: set(numbers.marks) for column, numbers in read.items()}
        self._searched: set[int] = set()
        self.marks: dict[int, str | None] = dict.fromkeys(read, self._options.decimal)
        for column, numbers in read.items():
            self._settle(column, numbers, self._body.cells(column), self._body.row_numbers.__getitem__)

    def at_rows(self, field: str, column: int, positions: Ints) -> Figures:
        """Read the cells of the rows that are in memory, at these positions."""
        numbers = self._body.numbers(column)
        cells = self._body.cells(column)
        picked = [cells[at] for at in positions.tolist()] if numbers.units else ()
        return self._figures(field, column, picked, numbers.take(positions))

    def of_cells(self, field: str, cells: Sequence[Cell], row_of: Callable[[int], int]) -> Figures:
        """Read other cells of the field's column. `row_of` gives a cell's row, for a message."""
        column = self.sources[field].columns[0]
        numbers = read_numbers(cells, self._options.decimal)
        self._proven[column] |= numbers.marks
        self._settle(column, numbers, cells, row_of)
        return self._figures(field, column, cells, numbers)

    def annual(self, field: str, figures: Figures, demand_in_a_year: Floats | float = 1.0) -> Figures:
        """Check a field's figures and make them annual. A quantity's period is demand's by default."""
        declared = FIELDS[field]
        span = self.sources[field].span
        in_a_year: Floats | float = (span or YEAR).in_a_year(self._options.days_per_year)
        if declared.kind is Kind.QUANTITY and not span:
            in_a_year = demand_in_a_year
        figures.check_range(declared)
        if declared.period_power:
            figures.values *= in_a_year**declared.period_power
        return figures

    def _figures(self, field: str, column: int, cells: Sequence[Cell], numbers: Numbers) -> Figures:
        in_percent = FIELDS[field].kind is Kind.RATE and self._body.shown_unit(column) == PERCENT
        read = NumberColumn(self._body.header.headers[column], cells, numbers, in_percent)
        return read_figures(read, FIELDS[field], self._options.days_per_year, self._remarks)

    def _search_for_mark(self, column: int) -> None:
        """Read on in a long file until a figure of this column shows its decimal mark."""
        self._searched.add(column)
        for block in self._body.blocks([column]):
            self._proven[column] |= read_numbers(block.columns[column].cells, self._options.decimal).marks
            if self._proven[column]:
                return

    def _settle(
        self, column: int, numbers: Numbers, cells: Sequence[Cell], row_of: Callable[[int], int]
    ) -> None:
        """Decide whether a comma or point marks thousands or decimals, as in 1,234.

        The column's other figures decide, then the table's, then a CSV file's separator. If none does, a
        column that the plan needs raises InputError, and in any other those figures are left blank.
        """
        if not numbers.two_ways:
            return
        grid = self._body.grid
        header = quoted(self._body.header.headers[column])
        if grid.rest and not self._proven[column] and column not in self._searched:
            self._search_for_mark(column)
        position, written = next(iter(numbers.two_ways.items()))
        cell = quoted(cells[position])
        marks = self._proven[column] or set().union(*self._proven.values())
        if len(marks := marks or ({"point"} if grid.separator == "," else set())) == 1:
            (mark,) = marks
            value = getattr(written, mark)
            # 48,000 is seldom a way to write 48, whatever other columns do.
            doubt = (
                not self._proven[column]
                and value == min(written.point, written.comma)
                and cell.endswith("00'")
            )
            if self.marks[column] != mark:
                text = f"In {header}, {cell} is read as {value:.15g}: the decimal mark is a {mark}."
                self._remarks.add(text, doubt=doubt or self.marks[column] is not None)
            numbers.settle(mark)
            self.marks[column] = mark
        elif column in self._needed:
            raise InputError(
                f"{on_sheet(grid)}, row {grid.row_name(row_of(position))}: {cell} in {header} could be "
                f"{written.point:.15g} or {written.comma:.15g}. Set {option_name('decimal')} to point for "
                "the first, or comma for the second.",
                option="decimal",
                row=int(row_of(position)),
            )
        else:
            numbers.values[list(numbers.two_ways)] = np.nan
            self._remarks.notes.append(
                f"Figures such as {cell} in {header} were not read. Set {option_name('decimal')} to use them."
            )
