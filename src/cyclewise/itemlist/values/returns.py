"""Find the units to take off demand: those in a column of returns, and lines that `returns` marks."""

from collections.abc import Mapping

import numpy as np

from cyclewise.errors import InputError, option_name
from cyclewise.itemlist.chosen import Table
from cyclewise.itemlist.headers.candidates import Source
from cyclewise.itemlist.headers.field_headers import read_header
from cyclewise.itemlist.locate.finding import on_sheet
from cyclewise.itemlist.values.figures import Figures
from cyclewise.schema.conditions import Condition
from cyclewise.schema.words import words
from cyclewise.sheets.cell_text import quoted
from cyclewise.sheets.coded_columns import Coded
from cyclewise.sheets.number_formats import MONEY
from cyclewise.solver.model import Floats

_NET = {"net", "final", "nette", "nettes", "netto", "neto", "neta", "netas", "liquida"}


def returned_units(table: Table, figures: Figures) -> Floats:
    """Return the units in cells of the column of returns. Either sign is a return, and a blank is none."""
    if figures.faults:
        table.remarks.warnings.append(
            f"Some cells of {quoted(figures.header)} cannot be read, and nothing was taken off the demand "
            "for them. Type a number in each, or clear it."
        )
    return np.abs(np.nan_to_num(figures.values))


class Returns:
    """Tells the returns among a history's lines. `columns` are those that it needs."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self._marks = {each: _column_of(table, each) for each in table.header.options.returns}
        self._met: set[Condition] = set()
        self.columns = list(self._marks.values())
        if "returns" in table.sources:
            self.columns += table.sources["returns"].columns

    def split(
        self, columns: Mapping[int, Coded], quantities: Floats, returned: Floats
    ) -> tuple[Floats, Floats]:
        """Return the lines' quantities without those of marked lines, and the units that each returns."""
        if not self.columns:
            return quantities, returned
        # Some exports show one return twice: as a negative quantity, and in its own column.
        marked = (returned > 0) & (quantities == -returned)
        for condition, number in self._marks.items():
            column = columns[number]
            holds = np.array([condition.holds(cell) for cell in column.cells], bool)[column.codes]
            if holds.any():
                self._met.add(condition)
            marked |= holds
        returned = np.where(marked, np.fmax(np.abs(quantities), returned), returned)
        return np.where(marked, 0, quantities), returned

    def report(self) -> None:
        """Warn of each condition that no line met."""
        for condition in self._marks:
            if condition not in self._met:
                self._table.remarks.warnings.append(
                    f"{option_name('returns')} changed nothing, since no line has {condition}."
                )


def _column_of(table: Table, condition: Condition) -> int:
    found = table.named(condition.header)
    if len(found) != 1:
        raise InputError(
            f"{on_sheet(table.header.grid)} has {'more than one' if found else 'no'} column "
            f"{quoted(condition.header)}. Give {option_name('returns')} the header or the letter of the "
            "column that marks returns.",
            option="returns",
        )
    return found[0].columns[0]


def why_not_returns(table: Table, returns: Source) -> str:
    """Say why a column that is headed as returns should not be subtracted, or return ""."""
    demand = table.sources["demand"]
    if _NET.intersection(words(demand.header)):
        return f"{quoted(demand.header)} is net already"
    if read_header(returns.header).meanings & {"quantity", "unit"}:
        return ""
    numbers = table.body.numbers(returns.columns[0])
    values = numbers.amounts()
    sold = np.array([table.body.numbers(column).amounts() for column in demand.columns])
    has_cents = (values % 1).any() and not (sold % 1).any()
    too_many = np.abs(values).sum() > np.abs(sold).sum()
    if has_cents or too_many or numbers.units or table.body.shown_unit(returns.columns[0]) == MONEY:
        return "it seems to hold money"
    if table.has_lines and np.isin(values, (0, 1)).all() and (sold[0, values == 1] > 1).any():
        return "its 0 and 1 seem to mean no and yes"
    return ""
