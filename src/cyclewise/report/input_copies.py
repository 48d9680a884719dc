"""Copy the item list and the options, so that a report in a new workbook can be planned again."""

import math
import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import zip_longest

from cyclewise.itemlist.item_table import ItemTable
from cyclewise.itemlist.locate.number_columns import read_numbers
from cyclewise.schema.numbers import read_value
from cyclewise.schema.options import Options
from cyclewise.schema.settings import settings_sheet
from cyclewise.sheets.cell_text import label
from cyclewise.sheets.cells import Cell, Grid, Rows, overruns
from cyclewise.sheets.layout import Block, Sheet, Style
from cyclewise.sheets.number_formats import PERCENT
from cyclewise.sheets.ownership import free_name

# What Excel shows as it was written. A code such as 007, 1.10 or 1E5 would not survive as a number.
_WHOLE = re.compile(r"0|-?[1-9][0-9]{0,10}")
_DECIMAL = re.compile(r"-?(?:0|[1-9][0-9]{0,10})(?:\.(?:[0-9]*[1-9]|0))?")
_SAMPLE = 200
_MOST_FROZEN = 5
_WIDEST = 40


def options_sheet(options: Options, without: Collection[str]) -> Sheet:
    """Return a Settings sheet with the options in force, but for some."""
    values: dict[str, Cell] = {
        name: read_value(text, options.decimal)[0] if _DECIMAL.fullmatch(text) else text
        for name, text in options.written.items()
        if name not in without
    }
    return settings_sheet(values)


def copy_name(grid: Grid, taken: Sequence[str]) -> str:
    """Return a name for the copy that Excel allows, and that no other sheet has."""
    name = re.sub(r"[][:*?/\\]", " ", grid.sheet or "Items").strip("' ")[:31] or "Items"
    return name if name.casefold() not in map(str.casefold, taken) else free_name(name[:16], taken)


def data_copy(name: str, grid: Grid, table: ItemTable | None) -> Sheet:
    """Copy a sheet with every cell in its place, so that row numbers still apply.

    `table` is the item list that was read from this sheet, if any was.
    """
    grid = _with_merged_texts(grid)
    row = (table and table.header_row) or grid.top
    start = row + 1 - grid.top
    titles = _columns(grid.rows[: start - 1])
    headers = _columns(grid.rows[start - 1 : start])
    body = _columns(_whole_rows(grid, start) if table else grid.rows[start:])
    if grid.separator:
        body = [_typed(cells, column, table, grid) for column, cells in enumerate(body, grid.left)]
    numeric = {at for at, cells in enumerate(body) if float in map(type, cells[:_SAMPLE])}
    looks = [Style(bold=True, align="right" if at in numeric else "left") for at in range(len(headers))]
    first_item = int(table.rows[0]) if table else row + 1
    blocks = [
        Block(grid.top, grid.left, titles, [Style()] * len(titles)),
        Block(row, grid.left, headers, looks),
        Block(row + 1, grid.left, body, [_style(grid, first_item, at) for at in range(len(body))]),
    ]
    widths = {
        column: min(max(len(label(cell)) for cell in cells) + 3, _WIDEST)
        for column, cells in enumerate(_columns(grid.rows[start - 1 : start + _SAMPLE]), grid.left)
    }
    return Sheet(name, blocks, widths=widths, header_rows=row if row <= _MOST_FROZEN else 0, landscape=True)


def _with_merged_texts(grid: Grid) -> Grid:
    """Repeat the text of each merged cell in all its rows, since the copy merges nothing."""
    rows = list(grid.rows)
    for area in grid.merged:
        first = area.top - grid.top
        at = area.left - grid.left
        if first < len(rows) and at < len(rows[first]) and isinstance(text := rows[first][at], str):
            for index in range(first + 1, min(area.bottom - grid.top + 1, len(rows))):
                cells = list(rows[index])
                cells += [None] * (at + 1 - len(cells))
                cells[at] = text
                rows[index] = cells
    return replace(grid, rows=rows)


def _style(grid: Grid, row: int, place: int) -> Style:
    """Return a column's style, keeping a percent format since that marks a holding cost as a rate."""
    return Style("0.0#%" if grid.unit_at(row, grid.left + place) == PERCENT else "General")


def _columns(rows: Rows) -> list[Sequence[Cell]]:
    return list(zip_longest(*rows))


def _whole_rows(grid: Grid, start: int) -> Rows:
    """Return the rows from `start`, with any CSV row that has too many cells joined into one cell.

    A stray separator has shifted such a row's figures, so it must not look sound in the copy.
    """
    if not grid.separator:
        return grid.rows[start:]
    width = len(grid.rows[start - 1])
    return [
        [grid.separator.join(map(str, row))] if overruns(row, width) else row for row in grid.rows[start:]
    ]


def _typed(cells: Sequence[Cell], column: int, table: ItemTable | None, grid: Grid) -> Sequence[Cell]:
    """Convert a CSV column's figures to numbers. Codes, and figures with a unit, stay as text."""
    if table and column in table.decimal_marks:
        numbers = read_numbers(cells, table.decimal_marks[column])
        kept = numbers.units.keys() | numbers.two_ways.keys()
        pairs = enumerate(zip(cells, numbers.values.tolist(), strict=True))
        return [cell if math.isnan(value) or at in kept else value for at, (cell, value) in pairs]
    if table and column in table.label_columns:
        return cells
    is_plain = (_DECIMAL if grid.separator == "," else _WHOLE).fullmatch
    if not all(is_plain(cell) for cell in cells if isinstance(cell, str) and cell):
        return cells
    return [float(cell) if isinstance(cell, str) and cell else None for cell in cells]
