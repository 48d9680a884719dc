"""Find the rows of a sheet that could head an item list, and the columns that each list spans."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby, islice

from cyclewise.itemlist.headers.candidates import named_sources
from cyclewise.itemlist.headers.field_headers import read_header
from cyclewise.itemlist.locate.header_row import HeaderRow
from cyclewise.itemlist.locate.our_results import without_our_results
from cyclewise.itemlist.locate.row_shapes import could_be_headers, heads, is_mostly_amounts, texts
from cyclewise.itemlist.locate.two_row_headers import with_neighbours
from cyclewise.schema.column_picks import unheaded
from cyclewise.schema.options import Options
from cyclewise.sheets.cell_text import is_figure
from cyclewise.sheets.cells import Grid, column_letters

_ROWS_SEARCHED = 2_000  # filled rows, from the top of each sheet
_DEEP = 30  # rows into a block, below which a header is unlikely
_NEARLY_AS_WIDE = 0.6


def header_rows(grid: Grid, options: Options) -> list[HeaderRow]:
    """Return the header rows of Excel tables, and other likely ones down to the first complete one."""
    found = []
    block_top = 0
    previous = -1
    for area in grid.tables.values():
        headers = {c: text for c, text in texts(grid, area.top).items() if area.left <= c <= area.right}
        found.append(HeaderRow(grid, area.top, headers, {}, options, area))
    for row in islice(_filled_rows(grid), _ROWS_SEARCHED):
        if any(header.complete and header.row <= row for header in found):
            break
        if row > previous + 1:
            block_top = row
        previous = row
        # Deep inside a list that has headers, there are only items.
        is_deep = row - block_top > _DEEP
        if is_deep and found and found[-1].row >= block_top and len(found[-1].candidates) > 1:
            continue
        if is_mostly_amounts(grid.rows[row - grid.top]):
            continue
        headers = _outside_tables(grid, row)
        if (
            len(headers) > 1
            and could_be_headers(headers)
            and heads(headers, texts(grid, row + 1), surely=is_deep)
        ):
            header = with_neighbours(HeaderRow(grid, row, headers, texts(grid, row - 1), options))
            header = _with_unheaded(header)
            found += _side_by_side(header) if header.candidates else []
    return [header for header in found if header.candidates]


def likeliest_header(grid: Grid, options: Options) -> HeaderRow | None:
    """Find a header row whatever its language: the first row of words that is about as wide as any.

    A list that starts with its figures gets a header row above it, with no headers of its own.
    """
    top = {row: _outside_tables(grid, row) for row in islice(_filled_rows(grid), _DEEP)}
    widest = max(map(len, top.values()), default=0)
    if widest < 2:
        return None
    row = next(row for row, cells in top.items() if len(cells) > 1 and len(cells) >= _NEARLY_AS_WIDE * widest)
    if could_be_headers(top[row]) and heads(top[row], texts(grid, row + 1), surely=False):
        headers = without_our_results(top[row])
        return (
            _with_unheaded(HeaderRow(grid, row, headers, texts(grid, row - 1), options)) if headers else None
        )
    return HeaderRow(
        grid, row - 1, {column: unheaded(column_letters(column)) for column in top[row]}, {}, options
    )


def _with_unheaded(header: HeaderRow) -> HeaderRow:
    """Add the columns that have cells but no header, if they adjoin the others or the user names them."""
    own = header.headers
    options = header.options
    named = [text for text in options.column.values() if not named_sources(text, own, by_letter=False)]
    letters = {letter for text in (*named, *options.by) for letter in text.split(":")}
    first, second, third = (texts(header.grid, header.row + step) for step in (1, 2, 3))
    added = {column for column in (*first, *second, *third) if column_letters(column) in letters}
    for column in first.keys() & (second or first).keys():
        if column < max(own) and (column - 1 in own or column + 1 in own):
            added.add(column)
    headers = {column: unheaded(column_letters(column)) for column in added} | dict(own)
    return replace(header, headers=dict(sorted(headers.items())))


def _filled_rows(grid: Grid) -> Iterator[int]:
    return (row for row, cells in enumerate(grid.rows, grid.top) if any(cells))


def _outside_tables(grid: Grid, row: int) -> dict[int, str]:
    """Return the texts of a row that are in no Excel table."""
    tables = [area for area in grid.tables.values() if area.top <= row <= area.bottom]
    found = texts(grid, row).items()
    return {c: text for c, text in found if not any(area.left <= c <= area.right for area in tables)}


def _side_by_side(header: HeaderRow) -> list[HeaderRow]:
    """Split a header row into the lists that it heads.

    A blank column may separate two tables, or be only a gap in one.
    """
    headers = without_our_results(header.headers)
    runs = groupby(enumerate(headers), lambda entry: entry[1] - entry[0])
    parts = [replace(header, headers={c: headers[c] for _, c in run}) for _, run in runs]
    lists = [part for part in parts if part.is_list]
    if len(lists) > 1:
        return lists
    if not parts:
        return []
    main = max(parts, key=lambda part: (part.fit, len(part.headers)))
    kept = [part for part in parts if part is main or part.fit.named_columns or _belongs(part, main)]
    return [replace(header, headers={c: text for part in kept for c, text in part.headers.items()})]


def _belongs(part: HeaderRow, main: HeaderRow) -> bool:
    """Tell whether the columns beyond a gap are part of the main list.

    A lookup table, which repeats a column of the list, is not. Nor is a setting with its value beside it.
    """
    keys = part.candidates.keys() & main.candidates.keys() & {"id", "supplier", "description"}
    shared = set(part.headers.values()) & set(main.headers.values())
    keys |= {text for text in shared if "code" in read_header(text).meanings}
    return not keys and ("demand" in part.candidates or not any(map(is_figure, part.headers.values())))
