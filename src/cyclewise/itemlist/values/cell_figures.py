"""Read a column's cells as a field's figures: times in days, rates as fractions, and scales applied."""

from collections.abc import Container, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from cyclewise.errors import option_name
from cyclewise.itemlist.headers.field_headers import read_header
from cyclewise.itemlist.locate.number_columns import Numbers
from cyclewise.itemlist.remarks import Remarks
from cyclewise.itemlist.values.figures import Fault, Figures
from cyclewise.schema.durations import YEAR, Span, named_span
from cyclewise.schema.fields import Field, Kind, Need
from cyclewise.schema.numbers import is_dash, is_placeholder
from cyclewise.schema.vocabulary import MEANING, PERIODS
from cyclewise.schema.words import words
from cyclewise.sheets.cell_text import error_fault, is_error, quoted
from cyclewise.sheets.cells import Cell
from cyclewise.sheets.number_formats import PERCENT
from cyclewise.solver.model import Bools
from cyclewise.wording import listed


class NumberColumn(NamedTuple):
    header: str
    cells: Sequence[Cell]
    numbers: Numbers
    in_percent: bool = False  # by its number format


def read_figures(column: NumberColumn, field: Field, days_per_year: float, remarks: Remarks) -> Figures:
    """Read a figure for each cell. Making them annual, and checking their range, is left to the caller."""
    header = read_header(column.header)
    numbers = column.numbers
    figures = Figures(column.header, numbers.values.copy())
    # A cell that gives its own length of time needs nothing from the header.
    if (scale := header.scale(field.name)) != 1:
        figures.values[_without(PERIODS, numbers)] *= scale
    if field.kind is Kind.TIME and header.span:
        bare = _without(PERIODS, numbers)
        if _counts_orders(column.header):
            counts = figures.values[bare]
            figures.values[bare] = 1 / np.where(counts == 0, np.nan, counts)
        figures.values[bare] *= header.span.days(days_per_year)
    if field.kind is Kind.RATE:
        _as_rates(figures, column, (header.span or YEAR).in_a_year(days_per_year), remarks)
    for at, unit in numbers.units.items():
        if field.kind is Kind.TIME and unit in PERIODS:
            figures.values[at] *= Span(unit).days(days_per_year)
        elif fault := _wrong_unit(field, unit):
            figures.faults[at] = Fault(column.header, f"is {quoted(column.cells[at])}, {fault}")
    for at, cell in numbers.unread.items():
        _read_text(figures, at, cell, field, days_per_year)
    figures.values[list(figures.faults)] = np.nan
    if field.is_money and len(currencies := sorted(set(numbers.units.values()) - {PERCENT, *PERIODS})) > 1:
        remarks.warnings.append(
            f"{quoted(column.header)} mixes {listed(currencies)}. They were taken as one currency."
        )
    return figures


def _without(units: Container[str], numbers: Numbers) -> Bools:
    """Mark the cells that are written with none of these units."""
    bare = np.ones(len(numbers.values), bool)
    bare[[at for at, unit in numbers.units.items() if unit in units]] = False
    return bare


def _counts_orders(header: str) -> bool:
    """Tell whether a header counts the orders in a period, as Orders per year does."""
    meanings = [MEANING.get(word) for word in words(header)]
    per_period = any(word == "per" and after in PERIODS for word, after in pairwise(meanings))
    return per_period or {"frequency", "year"} <= set(meanings)


def _wrong_unit(field: Field, unit: str) -> str | None:
    if unit == PERCENT and field.name == "holding_cost":
        cure = f"If it is the holding rate, name it with {option_name('column')}: holding_rate=HEADER."
        return f"a percentage. Type an amount. {cure}"
    if unit == PERCENT:
        return None if field.kind is Kind.RATE else "a percentage. Type an amount."
    if unit in PERIODS:
        return "a length of time. Type a plain number."
    return None if field.is_money else "an amount of money. Give units, not their value."


def _read_text(figures: Figures, at: int, cell: Cell, field: Field, days_per_year: float) -> None:
    if is_error(cell):
        figures.faults[at] = Fault(figures.header, error_fault(cell))
    elif isinstance(cell, str) and field.name == "demand" and is_dash(cell):
        figures.values[at] = 0
    elif field.kind is Kind.TIME and (span := named_span(cell)):
        figures.values[at] = span.days(days_per_year)
    elif not (isinstance(cell, str) and field.need is not Need.REQUIRED and is_placeholder(cell)):
        cure = "Type a number of days, or 2w, 1m." if field.kind is Kind.TIME else "Type a number there."
        figures.faults[at] = Fault(figures.header, f"is {quoted(cell)}, which is not a number. {cure}")


def _as_rates(figures: Figures, column: NumberColumn, in_a_year: float, remarks: Remarks) -> None:
    """Make rates into fractions. 25 is 25% only where the header or the cell says %."""
    bare = _without([PERCENT], column.numbers)
    figures.values[~bare] /= 100
    if column.in_percent:  # the cells hold fractions, whatever the header says
        return
    yearly = figures.values[bare] * in_a_year
    if (yearly > 1).any() and "percent" in read_header(figures.header).meanings:
        text = f"{quoted(figures.header)} is read in percent: 25 is 25%"
        mixed = bool(((yearly > 0) & (yearly < 1)).any())
        remarks.add(f"{text}, and 0.25 is 0.25%. Check the small ones." if mixed else f"{text}.", doubt=mixed)
        figures.values[bare] /= 100
    else:
        cure = "Type {value:g}%, or put % in the header."
        figures.refuse(bare & (figures.values > 1), "is {value:g}, which would be {value:.0%}. " + cure)
