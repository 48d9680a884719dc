"""Read the Schedule sheet, on which an adopted plan is kept and which the user may edit.

Row 1 has the headers, and each later row an item. Columns are found by their headers, so that others may be
added. Where plans are separate, the column of their labels stands just left of Group.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from functools import partial
from typing import NamedTuple, TypeVar

from cyclewise.errors import InputError, is_command_line
from cyclewise.schema import dates, values
from cyclewise.schema.numbers import read_value
from cyclewise.sheets.cell_text import is_error, labels, one_line, quoted
from cyclewise.sheets.cells import Cell, Grid, column_letters, is_blank
from cyclewise.wording import listed

Value = TypeVar("Value")

SCHEDULE_NAME = "Schedule"
ITEM = "Item"
GROUP = "Group"
CYCLE = "Cycle (days)"
FIRST = "First order"
HEADERS = (ITEM, GROUP, CYCLE, FIRST)
LOT = "Order at least"  # only where a cap keeps items to smaller price breaks than their cheapest
ON_HAND = "On hand when adopted"  # tells when an export is still the one that was adopted
HISTORY = "Days of history when adopted"  # tells when a later export has far less
NOT_ORDERED = "none"  # as a group
STOPPED_REASON = f"Its {GROUP} on the {SCHEDULE_NAME} is {NOT_ORDERED}."
_OURS = (*HEADERS, LOT, ON_HAND, HISTORY)
_MOST_FAULTS = 12  # in one message, which has to fit in a dialog


class BadCell(NamedTuple):
    row: int
    column: int  # from A = 1
    fault: str  # says what to do, but not where

    @property
    def address(self) -> str:
        return f"{column_letters(self.column)}{self.row}"


@dataclass(frozen=True, eq=False)
class ScheduleRows:
    """The Schedule's items, in its own order."""

    sheet: str
    rows: Sequence[int]  # as the user sees them
    columns: dict[str, int]  # by header, from A = 1
    ids: Sequence[str]
    by: Sequence[str] | None
    group: Sequence[int]  # 0 for an item that is not to be ordered
    cycle: Sequence[float]  # NaN there
    first: Sequence[date | None]  # None there
    lot: Sequence[float]  # NaN where it is not given
    on_hand: Sequence[float]
    history_days: float  # 0 where it is not given
    faults: Sequence[BadCell]  # the cells that cannot be read, which have stand-ins above

    def name(self, at: int) -> str:
        return f"{self.ids[at]} ({self.by[at]})" if self.by else self.ids[at]

    def cell(self, at: int, header: str) -> str:
        """Return the address of an item's cell, such as D7."""
        return f"{column_letters(self.columns[header])}{self.rows[at]}"


def bad_cell(sheet: str, address: str, fault: str) -> InputError:
    error = InputError(f"Sheet '{sheet}', cell {address}: {fault}")
    error.cell = (sheet, address)
    return error


def bad_cells(sheet: str, cells: Sequence[BadCell]) -> InputError:
    """Return one error for all these cells, with a line for each different fault."""
    first = min(cells)
    if len(cells) == 1:
        return bad_cell(sheet, first.address, first.fault)
    addresses = defaultdict(list)
    for cell in sorted(cells):
        addresses[cell.fault].append(cell.address)
    lines = [
        f"{'Cell' if len(alike) == 1 else 'Cells'} {listed(alike, 10)}: {fault}"
        for fault, alike in addresses.items()
    ]
    if len(lines) > _MOST_FAULTS:
        lines[_MOST_FAULTS:] = ["Correct these to see the others, or adopt the plan again."]
    error = InputError("\n".join([f"Sheet '{sheet}' has {len(cells):,} cells to correct.", *lines]))
    error.cell = (sheet, first.address)
    return error


def is_schedule_sheet(grid: Grid) -> bool:
    """Tell our Schedule, or a copy of it, by its name and headers."""
    return _has_our_name(grid) and all(header.casefold() in _headers(grid) for header in HEADERS)


def find_schedule(grids: Sequence[Grid]) -> Grid | None:
    """Return the Schedule among these sheets. Among copies, the one that kept our name is in force."""
    found = [grid for grid in grids if is_schedule_sheet(grid)]
    ours = (SCHEDULE_NAME.casefold(), f"{SCHEDULE_NAME} (cyclewise)".casefold())
    return min(found, key=lambda grid: str(grid.sheet).casefold() not in ours, default=None)


def is_damaged_schedule(grid: Grid) -> bool:
    """Tell a Schedule that has lost one header, or has had rows put above them."""
    if not _has_our_name(grid) or is_schedule_sheet(grid):
        return False
    wanted = {header.casefold() for header in HEADERS}
    return any(len(wanted - {one_line(cell).casefold() for cell in row}) <= 1 for row in grid.rows[:10])


def missing_schedule(grids: Sequence[Grid]) -> InputError:
    """Return the error for sheets among which there is no Schedule that can be read."""
    for grid in filter(is_damaged_schedule, grids):
        headers = _headers(grid)
        lost = next(at for at, header in enumerate(HEADERS) if header.casefold() not in headers)
        before = headers.get(HEADERS[lost - 1].casefold(), 0) if lost else 0
        return bad_cell(
            str(grid.sheet),
            f"{column_letters(before + 1)}1",
            f"row 1 has no header '{HEADERS[lost]}'. Put it back over its column, or adopt the plan again.",
        )
    cure = "Adopt a plan first, with the Adopt plan button."
    if is_command_line():
        cure = (
            "Adopt a plan first, with 'cyclewise adopt', and give the workbook that it writes as --settings."
        )
    return InputError(f"There is no {SCHEDULE_NAME} sheet, so the order dates are not known. {cure}")


def read_schedule(grid: Grid, notation: values.Notation, by_header: str | None) -> ScheduleRows:
    """Read every row, and list the bad cells. `by_header` heads the list's labels, if plans are separate."""
    sheet = str(grid.sheet)
    headers = _headers(grid)
    columns = {name: headers[name.casefold()] for name in _OURS if name.casefold() in headers}
    places = [columns[header] - grid.left for header in HEADERS]
    body = {
        number: row
        for number, row in enumerate(grid.rows[1:], grid.top + 1)
        if not all(is_blank(row[at]) for at in places if at < len(row))
    }
    if not body:
        raise bad_cell(
            sheet, f"{column_letters(columns[ITEM])}2", "there are no items. Adopt the plan again."
        )

    def cells(column: int) -> list[Cell]:
        at = column - grid.left
        return [row[at] if at < len(row) else None for row in body.values()]

    def figures(header: str) -> list[float]:
        """Read a column that we wrote for our own use, and that the user may have deleted."""
        found = cells(columns[header]) if header in columns else [None] * len(body)
        return [cell if isinstance(cell, int | float) else math.nan for cell in found]

    faults = []

    def read(
        header: str, reader: Callable[[Cell], Value], wanted: Sequence[int], blank: Value
    ) -> list[Value]:
        """Read a column's cells in the rows that are wanted. Few of them differ, so each is read once."""
        known: dict[tuple[type, Cell], Value] = {}
        found = []
        for number, cell, is_wanted in zip(body, cells(columns[header]), wanted, strict=True):
            key = type(cell), cell
            if is_wanted and key not in known:
                try:
                    known[key] = reader(_sound(cell, header))
                except ValueError as fault:
                    faults.append(BadCell(number, columns[header], str(fault)))
            found.append(known.get(key, blank) if is_wanted else blank)
        return found

    ids = labels(cells(columns[ITEM]))
    read(ITEM, str, [not text or text.startswith("#") for text in ids], "")
    group = read(GROUP, _group, [True] * len(body), 1)
    lot = [math.nan] * len(body)
    if LOT in columns:
        given = [not is_blank(cell) for cell in cells(columns[LOT])]
        lot = read(LOT, partial(values.amount, notation=notation), given, math.nan)
    return ScheduleRows(
        sheet=sheet,
        rows=list(body),
        columns=columns,
        ids=ids,
        by=None if by_header is None else labels(cells(_label_column(grid, columns, by_header))),
        group=group,
        cycle=read(CYCLE, partial(values.cycle, notation=notation), group, math.nan),
        first=read(FIRST, dates.day, group, None),
        lot=lot,
        on_hand=figures(ON_HAND),
        history_days=max((days for days in figures(HISTORY) if days > 0), default=0),
        faults=faults,
    )


def label_header(by_header: str) -> str:
    """Return the header of the plans' labels, which must not be mistaken for another of ours."""
    taken = [header.casefold() for header in _OURS]
    return "Plan" if one_line(by_header).casefold() in taken else by_header


def _label_column(grid: Grid, columns: dict[str, int], by_header: str) -> int:
    left_of_group = columns[GROUP] - 1
    column = _headers(grid).get(one_line(label_header(by_header)).casefold(), left_of_group)
    if column < grid.left or column in columns.values():
        raise bad_cell(
            str(grid.sheet),
            f"{column_letters(columns[GROUP])}1",
            f"plans are now separate by '{by_header}', but there is no such column before {GROUP}. Adopt the "
            "plan again, or clear the option by.",
        )
    return column


def _has_our_name(grid: Grid) -> bool:
    return (grid.sheet or "").casefold().startswith(SCHEDULE_NAME.casefold())


def _headers(grid: Grid) -> dict[str, int]:
    """Return the first column under each header, by the header in lower case."""
    cells = list(enumerate(grid.rows[0] if grid.rows else (), grid.left))
    return {one_line(cell).casefold(): column for column, cell in reversed(cells)}


def _sound(cell: Cell, header: str) -> Cell:
    if is_blank(cell):
        raise ValueError(f"{header} is blank. Fill it in, or delete the whole row.")
    if is_error(cell):
        raise ValueError(f"{header} shows {cell}. Type a value there.")
    return cell


def _group(cell: Cell) -> int:
    if one_line(cell).casefold() == NOT_ORDERED:
        return 0
    number, unit = read_value(cell)
    if unit or not (number >= 1 and number.is_integer()):
        raise ValueError(
            f"{quoted(cell)} is not a group. Give a whole number from 1, or {NOT_ORDERED} to stop ordering "
            "the item."
        )
    return int(number)
