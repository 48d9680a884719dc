"""Cells in and out of a worksheet function, in place of xlwings' standard converter.

That one reads a whole column's million rows, forgets where a range sits, makes error values into blanks or
text, and calls a Python function for every cell. This one touches single cells only where they need it.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from functools import partial
from itertools import chain
from typing import Any

from xlwings.conversion import Accessor, Pipeline

from cyclewise.excel.event_log import note, note_failure, passed_over
from cyclewise.excel.raw_values import as_rows
from cyclewise.excel.wizard import in_function_wizard
from cyclewise.sheets.cells import SHEET_COLUMNS, SHEET_ROWS, Cell, CellError, Grid, Rows, is_blank
from cyclewise.sheets.error_values import error_value
from cyclewise.sheets.number_formats import unit_of

_PLAIN = {float, str, bool, type(None)}
_PLAIN_RESULT = {float, int, str, bool, CellError}
_OUR_FAULT = re.compile(r"cyclewise failed \((\w+)")  # how a function words an unexpected exception
# Past this many rows, asking Excel where the cells end is quicker than fetching them to look.
_ROWS_WORTH_SEARCHING = 20_000


@dataclass(frozen=True)
class Unread:
    """A reference whose cells were not fetched, and what to show in place of a result."""

    reason: str


# Of a reference such as (A1:A9,D1:D9), Excel would hand over only the first area.
_SCATTERED = Unread(
    "A reference here has several separate areas. Select one block of cells, or join them with HSTACK."
)
_IN_WIZARD = Unread("The result is calculated when you choose OK.")


class Cells(Accessor):  # type: ignore[misc]
    """Gives a value for one cell, a Grid for a range, and rows for an array."""

    @classmethod
    def reader(cls, options: dict[str, Any]) -> Any:
        return Pipeline([_read])

    @classmethod
    def writer(cls, options: dict[str, Any]) -> Any:
        return Pipeline([_write])


def _read(context: Any) -> None:
    if context.range is None:
        context.value = _from_values(context.value)
        return
    try:
        context.value = _from_range(context.range)
    except AttributeError as error:  # how pywin32 reports a call that a busy Excel turned away
        note_failure("reading a range", error)
        context.value = _from_values(context.range.raw_value)


def _write(context: Any) -> None:
    # Lists throughout: pywin32 takes a returned tuple for several results.
    rows = list(map(list, as_rows(context.value)))
    if isinstance(rows[0][0], CellError) and (failed := _OUR_FAULT.match("".join(map(str, rows[0][1:2])))):
        note(f"failure in a formula: {failed[1]}")
    odd = _kinds(rows) - _PLAIN_RESULT
    if odd:
        prepare = context.engine.impl.prepare_xl_data_element
        rows = [[prepare(cell, None) if type(cell) in odd else cell for cell in row] for row in rows]
    context.value = rows


def _from_values(values: Any) -> Cell | Rows:
    rows = as_rows(values)
    rows = _cleaned(_without_blank_end(rows) if len(rows) >= SHEET_ROWS else rows)
    return rows[0][0] if len(rows) == 1 and len(rows[0]) == 1 else rows


def _from_range(given: Any) -> Cell | Grid | Unread:
    if in_function_wizard(given.api):
        return _IN_WIZARD
    if given.api.Areas.Count > 1:
        return _SCATTERED
    sheet = given.sheet.api
    top = given.row
    left = given.column
    bottom = top + given.shape[0] - 1
    right = left + given.shape[1] - 1
    to_bottom = bottom == SHEET_ROWS
    to_edge = right == SHEET_COLUMNS
    cells = given.api
    if to_bottom or to_edge:
        used = sheet.UsedRange
        if to_edge:
            right = max(left, used.Column + used.Columns.Count - 1)
        if to_bottom:
            bottom = _last_filled_row(sheet, top, left, max(top, used.Row + used.Rows.Count - 1), right)
        cells = _block(sheet, top, left, bottom, right)
    rows = as_rows(_values(cells))
    rows = _cleaned(_without_blank_end(rows) if to_bottom else rows, cells)
    if given.shape == (1, 1):
        return rows[0][0]
    return Grid(rows, sheet.Name, top, left, unit_at=partial(_unit_at, sheet))


def _values(cells: Any) -> Any:
    with passed_over("reading dates"):  # one number too large for its format fails the whole read
        return cells.Value
    return cells.Value2


def _unit_at(sheet: Any, row: int, column: int) -> str:
    with passed_over("reading a format"):  # a busy Excel may refuse, and the values are enough to go on
        return unit_of(sheet.Cells(row, column).NumberFormat)
    return ""


def _block(sheet: Any, top: int, left: int, bottom: int, right: int) -> Any:
    return sheet.Range(sheet.Cells(top, left), sheet.Cells(bottom, right))


def _last_filled_row(sheet: Any, top: int, left: int, bottom: int, right: int) -> int:
    """Find by bisection a row at or not far below the last filled one.

    Formatting alone can stretch the used range to the sheet's end.
    """
    while bottom - top > _ROWS_WORTH_SEARCHING:
        middle = (top + bottom) // 2
        if sheet.Application.WorksheetFunction.CountA(_block(sheet, middle + 1, left, bottom, right)):
            top = middle + 1
        else:
            bottom = middle
    return bottom


def _without_blank_end(rows: Rows) -> Rows:
    end = len(rows)
    while end > 1 and (rows[end - 1].count(None) == len(rows[0]) or all(map(is_blank, rows[end - 1]))):
        end -= 1
    return rows[:end]


def _kinds(rows: Sequence[Sequence[Any]]) -> set[type]:
    return set(map(type, chain.from_iterable(rows)))


def _cleaned(rows: Rows, source: Any = None) -> Rows:
    odd = _kinds(rows) - _PLAIN
    if Decimal in odd and source is not None:
        # Value cuts a currency cell to four decimals. Value2 does not, but it makes dates into numbers.
        rows = [
            [exact if type(cell) is Decimal else cell for cell, exact in zip(row, exact_row, strict=True)]
            for row, exact_row in zip(rows, as_rows(source.Value2), strict=False)
        ]
        odd.remove(Decimal)
    if not odd:
        return rows
    return [[_cell(cell) if type(cell) in odd else cell for cell in row] for row in rows]


def _cell(value: Cell) -> Cell:
    if isinstance(value, int):
        return error_value(value) or value
    if isinstance(value, Decimal):
        return float(value)
    if isinstance(value, datetime):
        return datetime.combine(value.date(), value.time())  # pywin32 labels the sheet's own time as UTC
    return value
