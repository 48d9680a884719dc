"""Add a history's lines up by item, in one reading."""

from collections.abc import Mapping

import numpy as np

from cyclewise.itemlist.headers.candidates import Source
from cyclewise.itemlist.history.ledger import Appearances, DayTotals, LatestCells, Movements
from cyclewise.itemlist.history.lines import LineSource, SoundLines
from cyclewise.itemlist.history.pasted_twice import DoubledDays
from cyclewise.itemlist.rows.row_marks import Marks
from cyclewise.itemlist.values.units_of_measure import plain_unit, unit_column
from cyclewise.schema.fields import STOCK
from cyclewise.sheets.cell_text import labels
from cyclewise.solver.model import Floats

COSTS_OF_A_LINE = ("unit_cost", "line_cost", "cost_per")


class Tally:
    """Making one reads every line. The fields in `latest` are taken from each item's latest line."""

    def __init__(self, source: LineSource, latest: Mapping[str, Source]) -> None:
        self._source = source
        self._fields = source.table.sources
        self.positive = Movements()
        self.negative = Movements()
        self.returned = Movements()
        self.appearances = Appearances()
        self.by_day = DayTotals()
        self.doubled = DoubledDays()
        self.latest = {name: LatestCells() for name in latest}
        self.marks = Marks(source.wanted)
        self.picked_marks = Marks(source.wanted)  # these also count the lines that we leave out unasked
        self.unit_column = unit_column(source.table)
        self.units = LatestCells()  # of measure
        self._latest_columns = {name: each.columns[0] for name, each in latest.items()}
        columns = [self._fields[name].columns[0] for name in COSTS_OF_A_LINE if name in self._fields]
        columns += [*self._latest_columns.values(), *self.marks.columns, *filter(None, [self.unit_column])]
        for lines in source.read(columns):
            self._add(lines, len(source.ledger))

    def _add(self, lines: SoundLines, count: int) -> None:
        prices = self._prices(lines)
        self.positive.add(count, lines.items, lines.quantities, prices)
        self.negative.add(count, lines.items, -lines.quantities, prices)
        self.returned.add(count, lines.items, lines.returned, prices)
        self.appearances.add(count, lines.items, lines.rows, lines.days, lines.quantities)
        self.by_day.add(lines.days, lines.quantities)
        self.doubled.add(lines)
        self.marks.add(lines.column, lines.quantities)
        self.picked_marks.add(lines._replace(places=lines.picked).column, lines.picked_quantities)
        for name, cells in self.latest.items():
            column = lines.column(self._latest_columns[name])
            cells.add(count, lines.items, lines.days, column, compare=name in STOCK)
        if self.unit_column:
            column = lines.column(self.unit_column)
            column = column._replace(cells=[plain_unit(text) for text in labels(column.cells)])
            self.units.add(count, lines.items, np.zeros_like(lines.days), column, compare=True)

    def _prices(self, lines: SoundLines) -> Floats | None:
        """Return the cost of one unit on each line, or None if the lines have no costs."""
        if "unit_cost" in self._fields:
            paid = self._figures("unit_cost", lines)
            if "cost_per" not in self._fields:
                return paid
            units = self._figures("cost_per", lines)
        elif "line_cost" in self._fields:
            paid = self._figures("line_cost", lines)
            units = np.where(lines.quantities == 0, lines.returned, np.abs(lines.quantities))
        else:
            return None
        with np.errstate(over="ignore"):
            return paid / np.where(units > 0, units, np.nan)

    def _figures(self, name: str, lines: SoundLines) -> Floats:
        figures, codes = self._source.figures(name, lines.block)
        return np.abs(figures.values)[codes[lines.places]]

    def has_subtotals(self) -> bool:
        """Tell whether the lines with no date are subtotals, which repeat each item's dated quantity."""
        seen = self.appearances
        some = seen.undated_lines > 0
        dated_units = self.positive.units - self.negative.units - seen.undated_units
        repeat = np.isclose(seen.undated_units[some], dated_units[some], rtol=1e-6, atol=0)
        several = (seen.lines - seen.undated_lines)[some] > 1
        return bool(repeat.all() and several.any())
