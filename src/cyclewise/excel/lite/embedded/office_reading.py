"""Read the open workbook through Office.js, where a property is known only after `load` and `sync`."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from itertools import pairwise
from typing import Any, NamedTuple

from cyclewise.excel.clicks.sayings import too_many_merges
from cyclewise.excel.lite.embedded.lite_values import received
from cyclewise.excel.lite.embedded.office_link import OfficeLink
from cyclewise.sheets.cells import Area, Cell, Grid, Rows
from cyclewise.sheets.number_formats import unit_of
from cyclewise.sheets.ownership import MARK_NAME, Mark
from cyclewise.sheets.serial_dates import from_serial

BLOCK_CELLS = 20_000  # Excel on the web refuses a request of over 5 MB
_MOST_MERGES = 512  # that Excel will list for one range
_LAST_SERIAL = 2_900_000


class Tab(NamedTuple):
    """A worksheet, without its cells."""

    name: str
    used: Area
    hidden: bool
    protected: bool
    defined_names: dict[str, str]  # those of this sheet, with their formulas
    charts: list[str]
    has_tables: bool

    @property
    def mark(self) -> Mark | None:
        return Mark.parse(self.defined_names.get(MARK_NAME, ""))


class Outline(NamedTuple):
    """A workbook, without its cells."""

    tabs: list[Tab]
    defined_names: dict[str, str]
    protected: bool
    date1904: bool


async def read_outline(office: OfficeLink) -> Outline:
    async with office.context() as context:
        workbook = context.workbook
        first_day = workbook.functions.date(1904, 1, 1)
        first_day.load("value")
        workbook.protection.load("protected")
        workbook.names.load("items/name,items/formula")
        workbook.worksheets.load("items/name,items/visibility")
        await context.sync()
        found = [(sheet, sheet.getUsedRange(True)) for sheet in workbook.worksheets.items]
        for sheet, used in found:
            used.load("address")
            sheet.protection.load("protected")
            sheet.names.load("items/name,items/formula")
            sheet.charts.load("items/name")
            sheet.tables.load("items/name")
        await context.sync()
        return Outline(
            tabs=[_tab(sheet, used) for sheet, used in found],
            defined_names=_defined_names(workbook),
            protected=workbook.protection.protected,
            date1904=first_day.value == 0,
        )


async def read_cells(office: OfficeLink, tab: Tab, kind: str) -> list[list[Any]]:
    """Read the values, formulas or numberFormat of a sheet's cells, from A1."""
    rows = []
    async with office.context() as context:
        sheet = context.workbook.worksheets.getItem(tab.name)
        for block in _blocks(tab.used):
            cells = sheet.getRange(block.address())
            cells.load(kind)
            await context.sync()
            rows += getattr(cells, kind)
    return rows


async def read_grid(office: OfficeLink, tab: Tab, date1904: bool) -> Grid:
    def dated(cell: Cell, code: str) -> Cell:
        if type(cell) is float and _shows_date(code) and 1 <= cell < _LAST_SERIAL:
            return from_serial(cell, date1904=date1904)
        return cell

    def unit_at(row: int, column: int) -> str:
        if row > len(codes) or column > len(codes[0]):
            return ""
        return unit_of(codes[row - 1][column - 1])

    values = await read_cells(office, tab, "values")
    codes = await read_cells(office, tab, "numberFormat")
    rows = [list(map(dated, map(received, row), formats)) for row, formats in zip(values, codes, strict=True)]
    tables, total_rows = await _read_tables(office, tab)
    grid = Grid(
        rows,
        tab.name,
        hidden=tab.hidden,
        tables=tables,
        total_rows=total_rows,
        hidden_rows=await _read_hidden_rows(office, tab),
        from_file=True,
        unit_at=unit_at,
    )
    try:
        return replace(grid, merged=await _read_merges(office, tab, rows))
    except Exception:  # Excel on the web limits the ranges in one request
        return replace(grid, warnings=[too_many_merges(tab.name)])


def _tab(sheet: Any, used: Any) -> Tab:
    return Tab(
        name=sheet.name,
        used=_area(used.address),
        hidden=sheet.visibility != "Visible",
        protected=sheet.protection.protected,
        defined_names=_defined_names(sheet),
        charts=[chart.name for chart in sheet.charts.items],
        has_tables=bool(sheet.tables.items),
    )


def _defined_names(owner: Any) -> dict[str, str]:
    return {name.name: str(name.formula) for name in owner.names.items}


def _blocks(used: Area) -> Iterator[Area]:
    """Split a sheet, from A1 to the end of its used cells, into rows that fit in one request."""
    step = max(1, BLOCK_CELLS // used.right)
    for top in range(1, used.bottom + 1, step):
        yield Area(top, 1, min(used.bottom, top + step - 1), used.right)


async def _read_tables(office: OfficeLink, tab: Tab) -> tuple[dict[str, Area], list[int]]:
    """Return the area of each table that has headers, without its totals, and the rows of totals."""
    tables: dict[str, Area] = {}
    total_rows: list[int] = []
    if not tab.has_tables:
        return tables, total_rows
    async with office.context() as context:
        sheet = context.workbook.worksheets.getItem(tab.name)
        sheet.tables.load("items/name,items/showHeaders,items/showTotals")
        await context.sync()
        found = [(table, table.getRange()) for table in sheet.tables.items]
        for _, cells in found:
            cells.load("address")
        await context.sync()
        for table, cells in found:
            area = _area(cells.address)
            if table.showTotals:
                total_rows.append(area.bottom)
                area = area._replace(bottom=area.bottom - 1)
            if table.showHeaders:
                tables[table.name] = area
    return tables, total_rows


async def _read_hidden_rows(office: OfficeLink, tab: Tab) -> set[int]:
    hidden: set[int] = set()
    async with office.context() as context:
        sheet = context.workbook.worksheets.getItem(tab.name)
        found = [(block, sheet.getRange(block.address())) for block in _blocks(tab.used)]
        for _, cells in found:
            cells.load("rowHidden")
        await context.sync()
        for block, cells in found:
            if cells.rowHidden is not False:  # a mixture is neither True nor False
                rows = cells.getRowProperties({"rowHidden": True})
                await context.sync()
                hidden |= {row for row, each in enumerate(rows.value, block.top) if each["rowHidden"]}
    return hidden


async def _read_merges(office: OfficeLink, tab: Tab, rows: Rows) -> list[Area]:
    """Find the areas that are merged down a column."""
    async with office.context() as context:
        sheet = context.workbook.worksheets.getItem(tab.name)
        found = [sheet.getRange(strip.address()).getMergedAreasOrNullObject() for strip in _strips(rows)]
        for merged in found:
            merged.load("address")
        await context.sync()
        addresses = ",".join(merged.address for merged in found if not merged.isNullObject)
    areas = set(map(_area, re.findall(r"![A-Z]+\d+:[A-Z]+\d+(?=,|$)", addresses)))
    return sorted(area for area in areas if area.height > 1)


def _strips(rows: Rows) -> Iterator[Area]:
    """Cover each filled cell above a blank one with strips of a column, too short to hold too many merges."""
    for column, cells in enumerate(zip(*rows, strict=True), 1):
        bottom = 0
        for row, (cell, below) in enumerate(pairwise(cells), 1):
            if row > bottom and cell is not None and below is None:
                bottom = min(len(rows), row + _MOST_MERGES - 1)
                yield Area(row, column, bottom, column)


def _area(address: str) -> Area:
    return Area.parse(address.rpartition("!")[2])


@cache
def _shows_date(code: str) -> bool:
    return bool(re.search("[dy]|mmm", re.sub(r'"[^"]*"|\[[^]]*\]|[\\_*].', "", code.lower())))
