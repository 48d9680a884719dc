"""Find the rows of a sheet that could head an item list, and the columns that each list spans."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby, islice
from typing import NamedTuple

from cyclewise.itemlist.headers.candidates import NAMED, Source, candidates, named_sources, picked_fields
from cyclewise.itemlist.headers.field_headers import read_header
from cyclewise.itemlist.headers.runs import is_period
from cyclewise.schema.column_picks import unheaded
from cyclewise.schema.numbers import is_placeholder
from cyclewise.schema.options import Options
from cyclewise.schema.words import key
from cyclewise.sheets.cell_text import is_error, one_line
from cyclewise.sheets.cells import Area, Cell, Grid, column_letters

ROWS_SEARCHED = 2_000  # filled rows, from the top of each sheet
_DEEP = 30  # rows
_FIRST_YEAR = 2000
_FIGURE = re.compile(r"[-+($€£\s]*\d[\d.,'\s]*[)%$€£\s]*")
_YEAR_OR_DATE = re.compile(r"20\d\d|[345]\d{4}|20\d{4}|\d\d?\.\d\d?\.\d{2,4}|\d\d?\.20\d\d|20\d\d\.[01]\d")
_DATE_SHAPE = re.compile(r"\d{1,4}([-/.])(?:\d\d?|[A-Za-z]{3})\1\d{2,4}(?!\d)")
OUR_PERIOD, OUR_WARNINGS = "per year", "cyclewise warnings"  # in a result of CYCLE_ITEMS
_OUR_RESULTS = ("Cycle (days)", "Order quantity", "Annual cost")


class Fit(NamedTuple):
    """How much of what a plan needs a header row gives. Fits compare part by part, and greater is better."""

    named_demand: bool
    has_demand: bool
    named_columns: int  # how many of the fields that the user named are there
    has_price: bool  # a unit cost or a holding cost
    known_costs: int  # how many of the holding cost and the order cost can be worked out


@dataclass(frozen=True, eq=False)
class HeaderRow:
    grid: Grid
    row: int  # as the user sees it; the lower one of a header on two rows
    headers: Mapping[int, str]  # by column, left to right
    above: Mapping[int, str]
    options: Options
    table: Area | None = None  # the Excel table that it heads

    @cached_property
    def candidates(self) -> dict[str, list[Source]]:
        return candidates(self.headers, self.above, self.options)

    @cached_property
    def picked(self) -> dict[int, str]:
        """The field that the Columns sheet gives for each column, or "" where it says not to read one."""
        return picked_fields(self.headers, self.options.picks)

    @cached_property
    def fit(self) -> Fit:
        """Score how much of what a plan needs these headers and the options give."""
        has, options = self.candidates, self.options
        priced = "holding_cost" in has or "unit_cost" in has
        rated = "holding_rate" in has or options.holding_rate is not None
        held = "holding_cost" in has or (priced and rated)
        ordered = "order_cost" in has or options.order_cost is not None
        named = [field for field, sources in has.items() if sources[0].rank == NAMED]
        return Fit("demand" in named, "demand" in has, len(named), priced, [held, ordered].count(True))

    @property
    def is_list(self) -> bool:
        """Tell whether the row has both demand and a price, as an item list does."""
        return self.fit.has_demand and self.fit.has_price

    @property
    def complete(self) -> bool:
        return self.is_list and self.fit.known_costs == 2


def texts(grid: Grid, row: int) -> dict[int, str]:
    """Return the text of a row's filled cells by column, leaving out error values."""
    index = row - grid.top
    cells = grid.rows[index] if 0 <= index < len(grid.rows) else ()
    filled = (
        (column, cell) for column, cell in enumerate(cells, grid.left) if cell is not None and cell != ""
    )
    return {column: text for column, cell in filled if not is_error(cell) and (text := one_line(cell))}


def is_figure(cell: Cell) -> bool:
    return _FIGURE.fullmatch(one_line(cell)) is not None


def _wordy(found: Mapping[int, str]) -> bool:
    """Tell whether a row could be headers: it has words, and few figures but years, dates or 1, 2, 3."""
    figures = [text for text in found.values() if is_figure(text)]
    plain = [text for text in figures if not _YEAR_OR_DATE.fullmatch(text)]
    return len(figures) < len(found) and (_numbers_periods(figures) or 4 * len(plain) <= len(found))


def _heads(row: Mapping[int, str], below: Mapping[int, str], *, surely: bool) -> bool:
    """Tell whether a row of words heads the next, rather than being one more row of data like it.

    A header is a word over a figure or a date. Data has a figure over a figure, or a date over a date.
    Unless `surely`, a row with neither sign may be a header.
    """
    unlike = 0
    alike = 0
    for column in row.keys() & below.keys():
        upper = _kind(row[column])
        lower = _kind(below[column])
        if lower != "words" and upper != lower:
            unlike += 1
        elif lower == "date" or (lower == "figure" and not _YEAR_OR_DATE.fullmatch(row[column])):
            alike += 1
    if _numbers_periods([text for text in row.values() if is_figure(text)]):
        alike = 0
    return unlike > alike if surely or alike else True


def _kind(text: str) -> str:
    if _DATE_SHAPE.match(text):
        return "date"
    return "figure" if is_figure(text) else "words"


def _numbers_periods(figures: Sequence[str]) -> bool:
    plain = [text for text in figures if not _YEAR_OR_DATE.fullmatch(text)]
    return len(plain) > 3 and plain == [str(number) for number in range(1, len(plain) + 1)]


def header_rows(grid: Grid, options: Options) -> list[HeaderRow]:
    """Return the header rows of Excel tables, and other likely ones down to the first complete one."""
    found = []
    block_top = 0
    previous = -1
    for area in grid.tables.values():
        headers = {c: text for c, text in texts(grid, area.top).items() if area.left <= c <= area.right}
        found.append(HeaderRow(grid, area.top, headers, {}, options, area))
    for row in islice(_filled_rows(grid), ROWS_SEARCHED):
        if any(header.complete and header.row <= row for header in found):
            break
        if row > previous + 1:
            block_top = row
        previous = row
        # Deep inside a list that has headers, there are only items.
        is_deep = row - block_top > _DEEP
        if is_deep and found and found[-1].row >= block_top and len(found[-1].candidates) > 1:
            continue
        if _is_mostly_amounts(grid.rows[row - grid.top]):
            continue
        headers = _outside_tables(grid, row)
        if len(headers) > 1 and _wordy(headers) and _heads(headers, texts(grid, row + 1), surely=is_deep):
            header = _with_neighbours(HeaderRow(grid, row, headers, texts(grid, row - 1), options))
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
    row = next(row for row, cells in top.items() if len(cells) > 1 and len(cells) >= 0.6 * widest)
    if _wordy(top[row]) and _heads(top[row], texts(grid, row + 1), surely=False):
        headers = _without_our_results(top[row])
        return (
            _with_unheaded(HeaderRow(grid, row, headers, texts(grid, row - 1), options)) if headers else None
        )
    return HeaderRow(
        grid, row - 1, {column: unheaded(column_letters(column)) for column in top[row]}, {}, options
    )


def _with_unheaded(header: HeaderRow) -> HeaderRow:
    """Add the columns that have cells but no header, if they adjoin the others or the user names them."""
    own, options = header.headers, header.options
    named = [text for text in options.column.values() if not named_sources(text, own, by_letter=False)]
    letters = {letter for text in (*named, *options.by) for letter in text.split(":")}
    below = [texts(header.grid, header.row + step) for step in (1, 2, 3)]
    adjoining = {
        c for c in below[0] if c < max(own) and {c - 1, c + 1} & own.keys() and c in (below[1] or below[0])
    }
    added = {c for row in below for c in row if column_letters(c) in letters or c in adjoining} - own.keys()
    return replace(
        header, headers=dict(sorted({**own, **{c: unheaded(column_letters(c)) for c in added}}.items()))
    )


def _filled_rows(grid: Grid) -> Iterator[int]:
    return (row for row, cells in enumerate(grid.rows, grid.top) if any(cells))


def _outside_tables(grid: Grid, row: int) -> dict[int, str]:
    """Return the texts of a row that are in no Excel table."""
    tables = [area for area in grid.tables.values() if area.top <= row <= area.bottom]
    found = texts(grid, row).items()
    return {c: text for c, text in found if not any(area.left <= c <= area.right for area in tables)}


def _is_mostly_amounts(cells: Sequence[Cell]) -> bool:
    """Tell quickly that a row is data: most of its cells are numbers too small to be years or dates.

    Periods that are numbered 1, 2, 3 are not amounts.
    """
    small = [cell for cell in cells if type(cell) is float and cell < _FIRST_YEAR]
    return 2 * len(small) > len(cells) and small[:3] != [1, 2, 3]


def _with_neighbours(header: HeaderRow) -> HeaderRow:
    """Join a header row with the row above or below it, where the headers take up two rows.

    They may be merged over both rows, split between them, or have their units beneath.
    """
    own, above, below = header.headers, header.above, texts(header.grid, header.row + 1)
    if banded := _under_periods(above, own):
        return replace(header, headers=banded, above={})
    if above and _wordy(above) and (len(above) > 1 or min(above) > min(own)):
        header = replace(header, headers=_under(above, own, header.options.column.values()))
    if below and _wordy(below) and not _under_periods(own, below):
        over = _spread_over_periods(own, below)
        words = {c: " ".join(filter(None, (over.get(c), below.get(c)))) for c in sorted({*own, *below})}
        joined = replace(header, row=header.row + 1, headers=words, above={})
        lower = replace(header, headers={**own, **below}, above=own)
        if joined.fit > max(header.fit, lower.fit) or (joined.fit == header.fit and _is_units(header, below)):
            return joined
    return header


def _under_periods(above: Mapping[int, str], own: Mapping[int, str]) -> dict[int, str]:
    """Prefix the headers that repeat under each of several periods, such as Units and Revenue, with theirs.

    Returns nothing for a row of any other kind.
    """
    periods = [column for column, text in above.items() if is_period(text)]
    measures = {own.get(column) for column in periods}
    if len(periods) < 3 or len(measures) > 1 or any(not text or is_figure(text) for text in measures):
        return {}
    counts = Counter(own.values())
    headers = dict(sorted({**above, **own}.items()))
    band = ""
    for column in headers:
        band = above.get(column, band)
        if column >= periods[0] and counts[own.get(column, "")] > 1:
            headers[column] = f"{band} {own[column]}"
    return headers


def _spread_over_periods(upper: Mapping[int, str], lower: Mapping[int, str]) -> dict[int, str]:
    """Give a heading that is merged over periods to each of them. A year further on does not end it."""
    spread = dict(upper)
    heading = ""
    for column, text in lower.items():
        own = upper.get(column, "")
        if not (is_period(text) and is_period(lower.get(column - 1, ""))) or (own and not is_figure(own)):
            heading = "" if is_figure(own) else own
        elif own:
            spread[column] = f"{heading} {own}".strip()
        else:
            spread[column] = spread.get(column - 1, "")
    return spread


def _under(above: Mapping[int, str], own: Mapping[int, str], named: Iterable[str]) -> dict[int, str]:
    """Prefix each header with the text above it, where that text changes its meaning.

    "Monthly" over "Demand" is monthly demand, and "Selling" over "Price" is not a cost. A general heading
    such as "Inventory" changes nothing.
    """
    headers, kept = dict(own), set(map(key, named))
    for column, upper in above.items():
        lower = own.get(column, "")
        both, over = f"{upper} {lower}".strip(), read_header(upper)
        if not over.familiar or upper == lower or key(lower) in kept or is_period(lower):
            continue
        if read_header(lower).field not in ("id", "description", "supplier") and (
            read_header(both).field
            or (read_header(lower).field and over.meanings & {"other", "sales", "hand", "safety", "returns"})
        ):
            headers[column] = both
    return dict(sorted(headers.items()))


def _is_units(header: HeaderRow, below: Mapping[int, str]) -> bool:
    ids = header.candidates.get("id")
    has_id = ids is not None and ids[0].columns[0] in below
    bracketed = [text.startswith(("(", "[")) for text in below.values()]
    known = [
        read_header(text).familiar and not is_figure(text) and not (text.isalpha() and is_placeholder(text))
        for text in below.values()
    ]
    return all(bracketed) or (not has_id and all(a or b for a, b in zip(bracketed, known, strict=True)))


def _side_by_side(header: HeaderRow) -> list[HeaderRow]:
    """Split a header row into the lists that it heads.

    A blank column may separate two tables, or be only a gap in one.
    """
    headers = _without_our_results(header.headers)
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


def _without_our_results(headers: Mapping[int, str]) -> dict[int, str]:
    """Drop the headers of CYCLE_ORDERS, which look like a history's, and of CYCLE_PLAN beside the list.

    The plan's first header may be an error or have no stored value, so the next four identify it.
    """
    if tuple(headers.values())[-3:] == ("Row", "Urgent", "Note"):
        return {}
    for column in headers:
        if tuple(headers.get(column + step) for step in range(4)) == (*_OUR_RESULTS, "Note"):
            end = next(c for c in range(column, column + len(headers) + 1) if c not in headers)
            return {c: text for c, text in headers.items() if not column - 1 <= c < end}
    return dict(headers)


def is_our_item_list(header: HeaderRow) -> bool:
    """Tell whether the row heads a result of CYCLE_ITEMS, which has been read and made annual already."""
    period = next((column for column, text in header.headers.items() if text == "demand_per"), 0)
    first = next(iter(header.headers.values()))
    return first == "id" and texts(header.grid, header.row + 1).get(period) == OUR_PERIOD


def is_our_report(header: HeaderRow) -> bool:
    return all(text in header.headers.values() for text in _OUR_RESULTS)
