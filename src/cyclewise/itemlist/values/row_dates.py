"""Read a column that dates each row's stock, order or price."""

from collections.abc import Sequence
from datetime import date

import numpy as np

from cyclewise.itemlist.chosen import Table
from cyclewise.itemlist.history.timeline import EPOCH, Moment, read_moment
from cyclewise.itemlist.locate.finding import on_sheet
from cyclewise.itemlist.values.date_styles import Days, read_dates
from cyclewise.schema.dates import date_readings
from cyclewise.schema.numbers import is_placeholder
from cyclewise.sheets.cell_text import one_line, quoted
from cyclewise.sheets.cells import Cell
from cyclewise.solver.model import Floats, Ints


def first_day(table: Table) -> int:
    """Return the day that the plan starts or the order is for, numbered from 1 January 1970."""
    return (table.header.options.start or date.today()).toordinal() - EPOCH


def read_days(table: Table, field: str, cells: Sequence[Cell], rows: Ints) -> Floats:
    """Read cells of a field's column as days from 1 January 1970. A cell with no date gives NaN."""
    column = f"{on_sheet(table.header.grid)}: {quoted(table.sources[field].header)}"
    moments = {cell: _moment(cell) for cell in dict.fromkeys(cells)}
    reading = read_dates(moments, table.header.options)
    days = reading.days
    if reading.guess:
        table.remarks.warnings.append(f"{column} {reading.guess}")
    if reading.rival:
        days = _settled(table, column, reading.days, reading.rival)
    unreadable = {cell for cell in moments if cell not in days and not _is_empty(cell)}
    if faulty := [at for at, cell in enumerate(cells) if cell in unreadable]:
        table.remarks.warnings.append(
            f"{column} is not a date in {table.header.grid.rows_named(rows[faulty])}, such as "
            f"{quoted(cells[faulty[0]])}, and was taken as blank there. Write year-month-day, such as "
            "2027-01-04."
        )
    return np.array([days.get(cell, np.nan) - EPOCH for cell in cells], float)


def _moment(cell: Cell) -> Moment | None:
    """Read any date or period, and also one far in the future, as 31.12.9999 stands for no end."""
    found = Moment(*date_readings(cell))
    return read_moment(cell) or (found if max(found.day_first, found.month_first) > EPOCH else None)


def _is_empty(cell: Cell) -> bool:
    text = one_line(cell)
    return not text.strip("0-./: ") or is_placeholder(text)


def _settled(table: Table, column: str, day_first: Days, month_first: Days) -> Days:
    """Choose the order that the table's other dates have, or else the one nearer to the plan's start."""
    others = [cell for number in table.header.headers for cell in table.body.sample(number)]
    told = {not first for first, second in map(date_readings, others) if bool(first) != bool(second)}
    if len(told) == 1:
        return month_first if told.pop() else day_first
    today = first_day(table) + EPOCH
    days = min(day_first, month_first, key=lambda each: sum(abs(day - today) for day in each.values()))
    cell = next(cell for cell in days if day_first[cell] != month_first[cell])
    table.remarks.warnings.append(
        f"{column} can be read with the day or the month first, and {quoted(cell)} was taken as "
        f"{date.fromordinal(days[cell])}. If that is wrong, write the dates as year-month-day."
    )
    return days
