"""Read several sheets that have the same headers as one, as if they had been pasted one under another."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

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


class _Placing(NamedTuple):
    """Where one sheet's cells went."""

    grid: Grid
    part: Part
    height: int
    columns: Mapping[int, int]  # the sheet's own column for each of the stack's

    @property
    def shift(self) -> int:
        return self.part.top - self.part.own_top

    def moved(self, rows: Iterable[int]) -> list[int]:
        """Return the new numbers of those of the sheet's rows that were taken."""
        return [row + self.shift for row in rows if 0 <= row - self.part.own_top < self.height]

    def merged(self) -> Iterator[Area]:
        for area in self.grid.merged:
            for column, own in self.columns.items():
                if area.left == own and self.moved([area.top]):
                    yield Area(area.top + self.shift, column, area.bottom + self.shift, column)

    def unit_at(self, row: int, column: int) -> str:
        return self.grid.unit_at(row - self.shift, self.columns[column]) if column in self.columns else ""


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
    """Pair columns with the other sheet's columns under the same headers. None if the sheets are unlike.

    One sheet may have a few more columns, such as Remarks. If each has its own, one was probably renamed.
    """
    waiting = defaultdict(list)
    for column, text in others.items():
        waiting[key(text)].append(column)
    pairs = {column: waiting[key(text)].pop(0) for column, text in headers.items() if waiting[key(text)]}
    fewer, more = sorted([len(headers), len(others)])
    return pairs if len(pairs) == fewer and 2 * fewer > more else None


def _stacked(sheets: Sequence[Grid], options: Options) -> Grid:
    headers = [_header_of(grid, options) for grid in sheets]
    widest = max(headers, key=lambda header: len(header.headers))
    rows = _heading(widest, headers)
    placings = []
    for header in headers:
        columns = matching_columns(widest.headers, header.headers)
        if columns is None:
            raise _other_headers(widest, header)
        added = _rows(header, columns, width=max(widest.headers))
        part = Part(str(header.grid.sheet), len(rows) + 1, header.row + 1)
        placings.append(_Placing(header.grid, part, len(added), columns))
        rows += added
    parts = [each.part for each in placings]
    return Grid(
        rows,
        options.sheet,
        total_rows=[row for each in placings for row in each.moved(each.grid.total_rows)],
        merged=[area for each in placings for area in each.merged()],
        hidden_rows=[row for each in placings for row in each.moved(each.grid.hidden_rows)],
        from_file=True,
        parts=parts,
        notes=[*(note for grid in sheets for note in grid.notes), _how_stacked(parts)],
        warnings=[warning for grid in sheets for warning in grid.warnings],
        unit_at=placings[0].unit_at,  # only the first rows are asked about
    )


def _header_of(grid: Grid, options: Options) -> HeaderRow:
    try:
        found = find_headers([grid], replace(options, sheet=None))
    except InputError:
        fault = f"{on_sheet(grid)} has no list with headers. Leave it out of {option_name('sheet')}."
        raise InputError(fault, option="sheet") from None
    return max(found, key=lambda header: (header.fit, len(header.headers)))


def _heading(widest: HeaderRow, headers: Sequence[HeaderRow]) -> list[list[Cell]]:
    """Return one sheet's rows down to its headers, without any title that the others do not share."""
    columns = range(1, max(widest.headers) + 1)
    rows: list[list[Cell]] = []
    for distance in range(widest.row - 1, 0, -1):
        titles = {tuple(texts(each.grid, each.row - distance).values()) for each in headers}
        title = texts(widest.grid, widest.row - distance) if len(titles) == 1 else {}
        rows.append([title.get(column) for column in columns])
    own = texts(widest.grid, widest.row)
    rows.append(
        [*(own.get(column) if column in widest.headers else None for column in columns), SHEET_HEADER]
    )
    return rows


def _rows(header: HeaderRow, columns: Mapping[int, int], width: int) -> list[list[Cell]]:
    """Return a sheet's rows under its headers, in the stack's columns and with its own name added."""
    grid = header.grid
    body = Body(header)
    body.keep_unmerged(list(header.headers))
    blank = [None] * len(body)
    cells = [body.cells(columns[at]) if at in columns else blank for at in range(1, width + 1)]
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
