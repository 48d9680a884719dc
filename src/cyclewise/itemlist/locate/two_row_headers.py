"""Join headers that take up two rows."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace

from cyclewise.itemlist.headers.field_headers import read_header
from cyclewise.itemlist.headers.runs import is_period
from cyclewise.itemlist.locate.header_row import HeaderRow
from cyclewise.itemlist.locate.row_shapes import could_be_headers, texts
from cyclewise.schema.numbers import is_placeholder
from cyclewise.schema.words import key
from cyclewise.sheets.cell_text import is_figure

_CHANGE_THE_MEANING = {"other", "sales", "hand", "safety", "returns"}


def with_neighbours(header: HeaderRow) -> HeaderRow:
    """Join a header row with the row above or below it, where the headers take up two rows.

    They may be merged over both rows, split between them, or have their units beneath.
    """
    own = header.headers
    above = header.above
    below = texts(header.grid, header.row + 1)
    if banded := _under_periods(above, own):
        return replace(header, headers=banded, above={})
    if above and could_be_headers(above) and (len(above) > 1 or min(above) > min(own)):
        header = replace(header, headers=_under(above, own, header.options.column.values()))
    if below and could_be_headers(below) and not _under_periods(own, below):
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
    headers = dict(own)
    kept = set(map(key, named))
    for column, upper in above.items():
        lower = own.get(column, "")
        both = f"{upper} {lower}".strip()
        over = read_header(upper)
        if not over.familiar or upper == lower or key(lower) in kept or is_period(lower):
            continue
        field = read_header(lower).field
        if field in ("id", "description", "supplier"):
            continue
        if read_header(both).field or (field and over.meanings & _CHANGE_THE_MEANING):
            headers[column] = both
    return dict(sorted(headers.items()))


def _is_units(header: HeaderRow, below: Mapping[int, str]) -> bool:
    """Tell whether the row below a header gives its units, such as (kg) or per month, rather than an item."""
    ids = header.candidates.get("id")
    has_id = ids is not None and ids[0].columns[0] in below
    bracketed = [text.startswith(("(", "[")) for text in below.values()]
    known = [
        read_header(text).familiar and not is_figure(text) and not (text.isalpha() and is_placeholder(text))
        for text in below.values()
    ]
    return all(bracketed) or (not has_id and all(a or b for a, b in zip(bracketed, known, strict=True)))
