"""A live sheet's cells, read in blocks."""

from collections.abc import Iterator
from functools import cache, partial
from itertools import chain, pairwise, zip_longest

import xlwings as xw

from cyclewise.excel.clicks.sayings import too_many_merges
from cyclewise.excel.event_log import passed_over
from cyclewise.excel.live.marks import split_reference
from cyclewise.excel.live.session import Session
from cyclewise.excel.raw_values import as_rows
from cyclewise.sheets.cells import Area, Cell, Grid
from cyclewise.sheets.number_formats import unit_of
from cyclewise.sheets.ownership import sheets_read

# Few enough for one reply from Excel for Mac, even when the cells hold text.
BLOCK_CELLS = 200_000
_WIDE = 256
_EVALUATED_ROWS = 50_000
MOST_MERGE_QUESTIONS = 3_000


def area_of(cells: xw.Range) -> Area:
    top = cells.row
    left = cells.column
    (height, width) = cells.shape
    return Area(top, left, top + height - 1, left + width - 1)


def is_visible(sheet: xw.Sheet) -> bool:
    return sheet.visible in (True, -1)  # on Windows, "very hidden" is 2


def can_spill(cells: xw.Range) -> bool:
    """Test for dynamic arrays by reading, since xlwings tries for ever to write a missing property."""
    with passed_over("testing for dynamic arrays"):
        return cells.formula2 is not None
    return False


def read_sheet(session: Session, sheet: xw.Sheet) -> Grid:
    """Read a sheet from A1, so that a cell's place in the grid is its place on the sheet."""
    rows = read_rows(session, sheet, area_of(sheet.used_range))
    tables = {}
    total_rows = []
    for table in sheet.tables:
        area = area_of(table.range)
        if table.show_totals:
            total_rows.append(area.bottom)
            area = area._replace(bottom=area.bottom - 1)
        if table.show_headers:
            tables[table.name] = area
    merged, warnings = _merged_areas(sheet, rows)
    return Grid(
        rows,
        sheet.name,
        hidden=not is_visible(sheet),
        tables=tables,
        total_rows=total_rows,
        merged=merged,
        hidden_rows=_hidden_rows(sheet, rows),
        warnings=warnings,
        from_file=True,
        unit_at=cache(partial(_unit_at, sheet)),
    )


def _hidden_rows(sheet: xw.Sheet, rows: list[list[Cell]]) -> set[int]:
    """Find the filled rows that are hidden or filtered out: SUBTOTAL(103) counts nothing in them."""
    hidden: set[int] = set()
    with passed_over("finding hidden rows"):  # they are read all the same
        excel = sheet.book.app.api
        width = max(map(len, rows))
        first = sheet.range((1, 1), (1, width)).get_address(external=True)
        for top in range(1, len(rows) + 1, _EVALUATED_ROWS):
            bottom = min(len(rows), top + _EVALUATED_ROWS - 1)
            formula = f"SUBTOTAL(103,OFFSET({first},ROW({top}:{bottom})-1,0))"
            counts = excel.Evaluate(formula) if hasattr(excel, "Evaluate") else excel.evaluate(name=formula)
            counted = zip(range(top, bottom + 1), chain(*as_rows(counts)), strict=True)
            hidden |= {row for row, count in counted if count == 0 and rows[row - 1]}
    return hidden


def _merged_areas(sheet: xw.Sheet, rows: list[list[Cell]]) -> tuple[list[Area], list[str]]:
    """Find the areas merged down a column, with a warning if there are too many to ask Excel about.

    Each starts at a filled cell above a blank one. A column's such cells are halved until a half has no
    merged cell, or is one cell.
    """
    merged: list[Area] = []
    with passed_over("finding merged cells"):  # the cells stay blank, and are reported as such
        if sheet.used_range.merge_cells is False:  # a mixture is neither True nor False
            return [], []
        tops: dict[int, list[int]] = {}
        for row, (cells, below) in enumerate(pairwise(rows), 1):
            for column, (cell, under) in enumerate(zip_longest(cells, below), 1):
                if under in (None, "") and cell not in (None, ""):
                    tops.setdefault(column, []).append(row)
        waiting = sorted(tops.items(), reverse=True)
        for _ in range(MOST_MERGE_QUESTIONS):
            if not waiting:
                break
            column, some = waiting.pop()
            if len(some) == 1:
                area = Area.parse(sheet.range((some[0], column)).merge_area.address)
                merged += [area._replace(bottom=min(area.bottom, len(rows)))] if area.height > 1 else []
            elif sheet.range((some[0], column), (some[-1], column)).merge_cells is not False:
                waiting += [(column, some[len(some) // 2 :]), (column, some[: len(some) // 2])]
        if waiting:
            return merged, [too_many_merges(sheet.name)]
    return merged, []


def _unit_at(sheet: xw.Sheet, row: int, column: int) -> str:
    with passed_over("reading a number format"):  # the values are enough to go on
        return unit_of(sheet.range((row, column)).number_format)
    return ""


def read_rows(session: Session, sheet: xw.Sheet, area: Area) -> list[list[Cell]]:
    """Read the cells in `area` into rows that start at A1, each row ending at its last filled cell."""
    rows: list[list[Cell]] = []
    for block in _filled_blocks(session, sheet, area):
        for number, cells in enumerate(session.native.read_cells(sheet.range(block.address())), block.top):
            while cells and cells[-1] in (None, ""):
                cells.pop()
            if cells:
                rows.extend([] for _ in range(number - len(rows)))
                row = rows[number - 1]
                row += [None] * (block.left - 1 - len(row)) + cells
    return rows


def is_empty(session: Session, sheet: xw.Sheet, area: Area) -> bool:
    """Tell whether an area has no value and no formula. It may reach past the edge of the sheet."""
    used = overlap(area, area_of(sheet.used_range))
    if used is None:
        return True
    count = session.native.count_filled(sheet.range(used.address()))
    if count is None:
        return not any(any(_entries(sheet, block)) for block in _filled_blocks(session, sheet, used))
    return count == 0


def overlap(one: Area, other: Area) -> Area | None:
    top = max(one.top, other.top)
    left = max(one.left, other.left)
    both = Area(top, left, min(one.bottom, other.bottom), min(one.right, other.right))
    return both if both.top <= both.bottom and both.left <= both.right else None


def sheets_in_use(session: Session) -> set[str]:
    """Find the sheets that the workbook's defined names and the formulas in its cells refer to."""
    tabs = session.native.sheet_names(session.book)
    read: set[str] = set()
    for name in session.book.names:
        read |= sheets_read(name.refers_to, tabs, scope=split_reference(name.name)[0])
    for sheet in session.sheets():
        for block in _filled_blocks(session, sheet, area_of(sheet.used_range)):
            values = chain(*session.native.read_cells(sheet.range(block.address())))
            for entry, value in zip(_entries(sheet, block), values, strict=True):
                if entry.startswith("=") and entry != value:  # text that starts with = is its own value
                    read |= sheets_read(entry, tabs)
    return read


def _entries(sheet: xw.Sheet, block: Area) -> Iterator[str]:
    """Yield what was typed in each cell, as the formula bar shows it."""
    return map(str, chain(*as_rows(sheet.range(block.address()).formula)))


def _filled_blocks(session: Session, sheet: xw.Sheet, area: Area) -> Iterator[Area]:
    """Split an area into blocks small enough to read, by halving it and dropping the empty halves.

    Formatting alone can stretch a used range to a million rows.
    """
    top, left, bottom, right = area
    if session.native.count_filled(sheet.range(area.address())) == 0:
        return
    if (bottom - top + 1) * (right - left + 1) <= BLOCK_CELLS:
        yield area
    elif right - left >= _WIDE:
        middle = (left + right) // 2
        yield from _filled_blocks(session, sheet, area._replace(right=middle))
        yield from _filled_blocks(session, sheet, area._replace(left=middle + 1))
    else:
        middle = (top + bottom) // 2
        yield from _filled_blocks(session, sheet, area._replace(bottom=middle))
        yield from _filled_blocks(session, sheet, area._replace(top=middle + 1))
