"""Read several sheets that have the same headers as one, as if they had been pasted one under another."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

from cyclewise.errors import InputError, option_name
from cyclewise.itemlist.locate.body import Body
from cyclewise.itemlist.locate.finding import find_headers, no_such_sheet, on_sheet
from cyclewise.itemlist.locate.header_row import HeaderRow
from cyclewise.itemlist.locate.row_shapes import texts
from cyclewise.schema.options import Options
from cyclewise.schema.words import key
from cyclewise.sheets.cell_text import quoted
from cyclewise.sheets.cells import Area, Cell, Grid, Part, is_blank
from cyclewise.wording import listed

SHEET_HEADER = "Sheet"  # of the column that is added, with the name of each row's sheet


def naming(sheets: Sequence[str]) -> str:
    """Write the value of the option `sheet` that names all these sheets."""
    return "; ".join(name.replace(";", "*") for name in sheets)


def with_sheets_stacked(grids: Sequence[Grid], options: Options) -> tuple[Sequence[Grid], Options]:
    """Put one grid in place of the sheets that `sheet` lists or matches, and make the option name it."""
    sheets = _sheets_named([grid for grid in grids if grid.sheet and not grid.lookup], options.sheet or "")
    if not sheets:
        return grids, options
    stack = sheets[0] if len(sheets) == 1 else _stacked(sheets, options)
    return [stack, *(grid for grid in grids if grid not in sheets)], replace(options, sheet=stack.sheet)


def _sheets_named(grids: Sequence[Grid], text: str) -> list[Grid]:
    """Return the sheets that a list such as `North; South` or `Sales *` names. A plain name gives none."""
    names = {grid: str(grid.sheet).strip().casefold() for grid in grids}
    if not grids or text.casefold() in names.values() or not re.search("[;*]", text):
        return []
    found = []
    for entry in filter(None, map(str.strip, text.split(";"))):
        pattern = ".*".join(map(re.escape, entry.casefold().split("*")))
        matching = [grid for grid, name in names.items() if re.fullmatch(pattern, name)]
        if not matching:
            raise no_such_sheet(entry, grids)
        found += matching
    # The sheet of a month that is still to come may be empty.
    return [grid for grid in dict.fromkeys(found) if any(map(any, grid.rows))] or found[:1]


def matching_columns(headers: Mapping[int, str], others: Mapping[int, str]) -> dict[int, int] | None:
    """Pair each column with the other sheet's column under the same header. None if the headers differ."""
    if Counter(map(key, headers.values())) != Counter(map(key, others.values())):
        return None
    waiting = defaultdict(list)
    for column, text in others.items():
        waiting[key(text)].append(column)
    return {column: waiting[key(text)].pop(0) for column, text in headers.items()}


def _stacked(sheets: Sequence[Grid], options: Options) -> Grid:
    headers = [_header_of(grid, options) for grid in sheets]
    first = headers[0]
    rows = _heading(headers)
    parts = []
    merged = []
    total_rows: list[int] = []
    hidden_rows: list[int] = []
    for header in headers:
        grid = header.grid
        columns = matching_columns(first.headers, header.headers)
        if columns is None:
            raise _other_headers(first, header)
        part = Part(str(grid.sheet), len(rows) + 1, header.row + 1)
        parts.append(part)
        rows += _rows(header, columns)
        shift = part.top - part.own_top
        own_rows = range(part.own_top, len(rows) + 1 - shift)
        total_rows += [row + shift for row in grid.total_rows if row in own_rows]
        hidden_rows += [row + shift for row in grid.hidden_rows if row in own_rows]
        merged += [
            Area(area.top + shift, column, area.bottom + shift, column)
            for area in grid.merged
            for column, own in columns.items()
            if area.left == own and area.top in own_rows
        ]
    return Grid(
        rows,
        options.sheet,
        total_rows=total_rows,
        merged=merged,
        hidden_rows=hidden_rows,
        from_file=True,
        parts=parts,
        notes=[*(note for grid in sheets for note in grid.notes), _how_stacked(parts)],
        warnings=[warning for grid in sheets for warning in grid.warnings],
        unit_at=first.grid.unit_at,  # only the first rows are asked about, and they keep their places
    )


def _header_of(grid: Grid, options: Options) -> HeaderRow:
    found = find_headers([grid], replace(options, sheet=None))
    return max(found, key=lambda header: (header.fit, len(header.headers)))


def _heading(headers: Sequence[HeaderRow]) -> list[list[Cell]]:
    """Return the first sheet's rows down to its headers, without any title that the others do not share."""
    first = headers[0]
    right = max(first.headers)
    rows: list[list[Cell]] = []
    for above in reversed(range(first.row)):
        found = texts(first.grid, first.row - above)
        if above and any(
            [*texts(each.grid, each.row - above).values()] != [*found.values()] for each in headers
        ):
            found = {}
        rows.append([found.get(column) for column in range(1, right + 1)])
    if rows:
        rows[-1] = [cell if column in first.headers else None for column, cell in enumerate(rows[-1], 1)]
        rows[-1].append(SHEET_HEADER)
    return rows


def _rows(header: HeaderRow, columns: Mapping[int, int]) -> list[list[Cell]]:
    """Return a sheet's rows under its headers, in the first sheet's columns and with its own name added."""
    grid = header.grid
    body = Body(header)
    body.keep_unmerged(list(header.headers))
    blank = [None] * len(body)
    cells = [body.cells(columns[at]) if at in columns else blank for at in range(1, max(columns) + 1)]
    rows: list[list[Cell]] = [[] for _ in range(body.top, int(body.row_numbers.max(initial=0)) + 1)]
    for number, row in zip(body.row_numbers.tolist(), zip(*cells, strict=True), strict=True):
        # A blank row or a caption has to stay one.
        is_data = sum(not is_blank(cell) for cell in row) > 1
        rows[number - body.top] = [*row, grid.sheet if is_data else None]
    return rows


def _how_stacked(parts: Sequence[Part]) -> str:
    sheets = listed([part.sheet for part in parts], len(parts), name=quoted)
    starts = listed(parts[1:], len(parts), name=lambda part: f"{quoted(part.sheet)} from {part.top}")
    return (
        f"Sheets {sheets} were read one under another, with their names in a column headed {SHEET_HEADER}. "
        f"Row numbers that come with no sheet's name run on through them: {starts}."
    )


def _other_headers(first: HeaderRow, other: HeaderRow) -> InputError:
    def only_on(one: HeaderRow, another: HeaderRow) -> list[str]:
        extra = Counter(map(key, one.headers.values())) - Counter(map(key, another.headers.values()))
        found = [text for text in one.headers.values() if key(text) in extra]
        return [f"Only {quoted(one.grid.sheet)} has {listed(found, name=quoted)}."] if found else []

    sentences = [
        f"{on_sheet(other.grid)} cannot be read with {quoted(first.grid.sheet)}, since their headers differ.",
        *only_on(first, other),
        *only_on(other, first),
        f"Give both the same headers, or leave one out of {option_name('sheet')}.",
    ]
    return InputError(" ".join(sentences), option="sheet")
