"""Tell a history, which has a line for each sale, issue or period, from a list with a row for each item."""

import re
from collections.abc import Container, Sequence
from dataclasses import replace

import numpy as np

from cyclewise.itemlist.headers.candidates import NAMED, Source
from cyclewise.itemlist.headers.field_headers import EXACT, GOOD, LOOSE, quantity_rank, read_header
from cyclewise.itemlist.history.timeline import DAY, Timeline, read_moment
from cyclewise.itemlist.locate.body import Body
from cyclewise.schema.durations import Span
from cyclewise.schema.fields import Kind, kind_of
from cyclewise.schema.words import key, words
from cyclewise.sheets.cell_text import labels, one_line
from cyclewise.sheets.cells import is_blank

Offered = dict[str, list[Source]]

_BARE_PERIODS = {
    "year": re.compile(r"(?:19|20)\d\d"),
    "quarter": re.compile(r"[qt]?[1-4]"),
    "month": re.compile(r"\d\d?|[^\W\d]{3,}\.?"),
    "week": re.compile(r"[a-z]* ?\d\d?"),
}
_FEW_REPEATS = 0.1  # the share of rows that may be duplicates in a list of items
_DATE = {"date", "datum", "fecha", "data"}
_DATE_WORDS = {*_DATE, "day", "week", "month", "period"}
# A date with one of these words is a fact about the item, such as when it was last counted.
_OF_THE_ITEM = {"last", "next", "count", "updated", "modified", "changed", "valid", "launch", "since"}
_OF_THE_ITEM |= {"expiry", "expiration", "expires", "letzte", "gultig", "derniere", "ultima"}
_OF_THE_ITEM |= {"validfrom", "validto"}
_COST_OF_SALES = ("cogs", "costofgoodssold", "costofsales")
_TOTALS = {
    "total",
    "amount",
    "value",
    "sales",
    "revenue",
    "subtotal",
    "importe",
    "montant",
    "valor",
    "betrag",
}


def date_columns(body: Body, offered: Offered) -> list[Source]:
    """Return the columns that could date the lines. The fullest and most exact are equally good."""
    header, named = body.header, offered.get("date", [])
    if "date" in header.options.column or (named and named[0].rank == NAMED):
        return named
    taken = {
        source.columns[0]
        for field, sources in offered.items()
        for source in sources
        if kind_of(field) is not Kind.DATE or source.rank == NAMED
    }
    found = {}
    for column in header.headers.keys() - taken - header.picked.keys():
        if _OF_THE_ITEM.intersection(words(header.headers[column])) and header.options.rows != "lines":
            continue
        cells = body.sample(column)
        serials = not _DATE_WORDS.isdisjoint(words(header.headers[column]))
        span = read_header(header.headers[column]).span
        moments = [moment for cell in cells[:50] if (moment := read_moment(cell, span, serials=serials))]
        filled = np.mean([not is_blank(cell) for cell in body.cells(column)[:2_000]]) if moments else 0
        if len(moments) >= 0.8 * min(len(cells), 50) and filled > 0.2:
            rank = EXACT if key(header.headers[column]) in _DATE else GOOD
            found[Source((column,), header.headers[column], rank)] = (
                rank,
                moments[0].span is None,
                filled > 0.98,
            )
    best = sorted((s for s in found if found[s] == max(found.values())), key=lambda source: source.columns)
    return best or _period_columns(body, taken)


def _period_columns(body: Body, taken: Container[int]) -> list[Source]:
    """Return a column of years, one of bare weeks, months or quarters, or both, as one source of dates."""
    headers = {
        c: text for c, text in body.header.headers.items() if c not in body.header.picked and c not in taken
    }
    found = {}
    for column, text in headers.items():
        cells = [one_line(cell).lower() for cell in body.sample(column)]
        for period, pattern in _BARE_PERIODS.items():
            if cells and read_header(text).meanings == {period} and all(map(pattern.fullmatch, cells)):
                found[period] = column
    finest = [found[period] for period in ("week", "month", "quarter") if period in found][:1]
    columns = [found["year"], *finest] if "year" in found else finest
    return [Source(tuple(columns), " and ".join(headers[c] for c in columns), GOOD)] if columns else []


def numbered_period(body: Body, dates: Source) -> Span | None:
    """Return the period that each row is for, if the rows name it without a date, as Week 7 or March does."""
    span = read_header(body.header.headers[dates.columns[-1]]).span
    if len(dates.columns) > 1:
        return span if span != Span("month") else None
    return None if any(read_moment(cell, span) for cell in body.sample(dates.columns[0])) else span


def names_an_item(source: Source) -> bool:
    """Tell whether a header is about the item. In lines, a bare Id or Name may be the order's."""
    return bool(read_header(source.header).meanings & {"item", "sku", "barcode", "stock"})


def line_id(body: Body, offered: Offered) -> Source | None:
    """Return the column that would tell the items apart, if the rows were lines."""
    if "id" in body.header.options.column or "id" in body.header.picked.values():
        return next(iter(offered.get("id", [])), None)
    skus = [
        Source((c,), text, LOOSE) for c, text in _free(body, offered).items() if _meanings(text) == {"sku"}
    ]
    codes = [source for source in (*offered.get("id", []), *skus) if body.is_filled(source)]
    if clear := [source for source in codes if names_an_item(source)]:
        return _finest(body, clear)
    sources = [*codes, *filter(body.is_filled, offered.get("description", []))]
    clear = [source for source in sources if names_an_item(source)]
    return next(iter(clear or [source for source in sources if repeats(body, [source])] or sources), None)


def _meanings(header: str) -> frozenset[str]:
    return read_header(header).meanings - {"item", "code", "filler"}


def _finest(body: Body, ids: Sequence[Source]) -> Source:
    """Return the best-headed id, or as a guess one that tells more items apart.

    Item may be the line's number in its order, or a family of products.
    """
    best, *others = ids
    if best.rank >= EXACT or "sku" in _meanings(best.header):
        return best
    rivals = [each for each in others if "barcode" not in _meanings(each.header) and repeats(body, [each])]
    if not rivals:
        return best
    counts = {each: len(set(map(str.casefold, body.labels(each.columns[0])))) for each in (best, *rivals)}
    finest = max(counts, key=counts.__getitem__)
    return replace(finest, rank=LOOSE) if counts[finest] > 1.2 * counts[best] else best


def repeats(body: Body, keys: Sequence[Source]) -> bool:
    """Tell whether rows share an id, within each separate plan, too often for them to be duplicates."""
    columns, seen, count = [source.columns[0] for source in keys], set[tuple[str, ...]](), 0
    for block in body.blocks(columns):
        texts = [
            np.array([text.casefold() for text in labels(coded.cells)], object)[coded.codes]
            for coded in block.columns.values()
        ]
        filled = texts[0] != ""
        seen.update(zip(*(column[filled].tolist() for column in texts), strict=True))
        count += int(filled.sum())
        if count - len(seen) > _FEW_REPEATS * count:
            return True
    return False


def is_snapshot(body: Body, dates: Source) -> bool:
    """Tell whether every row has the same day, which is then that of the export."""
    if len(dates.columns) > 1 or body.grid.rest:
        return False
    cells = set(body.cells(dates.columns[0])) - {None, ""}
    return len(cells) == 1 and Timeline.span_of(cells, None) == DAY


def quantity_columns(body: Body, offered: Offered) -> list[Source]:
    """Return the columns headed as a bare quantity, best first."""
    found = [
        Source((column,), text, rank / 10)  # below any header that says demand
        for column, text in _free(body, offered).items()
        if (rank := quantity_rank(text)) and np.isfinite(body.numbers(column).values).any()
    ]
    return sorted(found, key=lambda source: -source.rank)


def amount_columns(body: Body, offered: Offered, quantity: Source) -> list[Source]:
    """Return the columns that could hold each line's value, for lines that have no cost of their own."""
    costs = [
        Source((c,), text, GOOD) for c, text in _free(body, offered).items() if key(text) in _COST_OF_SALES
    ]
    return costs or [
        Source((column,), text, LOOSE)
        for column, text in _free(body, offered).items()
        if _TOTALS & set(words(text))
        and column != quantity.columns[0]
        and not read_header(text).meanings & {"quantity", "unit", "code"}
        and np.isfinite(body.numbers(column).values).any()
    ]


def grows_with_quantity(body: Body, cost: Source, quantity: Source, item: Source) -> bool:
    """Tell whether a cost is for each line's whole quantity: cost over quantity then varies less by item."""
    costs, counts = (np.abs(body.numbers(source.columns[0]).values[:10_000]) for source in (cost, quantity))
    both = (costs > 0) & (counts > 0) & np.isfinite(costs * counts)
    items = np.unique(np.array(body.labels(item.columns[0])[:10_000], str)[both], return_inverse=True)[1]

    def spread(values: np.ndarray) -> float:
        logs = np.log(values)
        return float(np.abs(logs - (np.bincount(items, logs) / np.bincount(items))[items]).sum())

    return bool(both.any()) and spread(costs[both] / counts[both]) < 0.8 * spread(costs[both]) - 1e-6


def _free(body: Body, offered: Offered) -> dict[int, str]:
    taken = {s.columns[0] for field, sources in offered.items() if field != "demand" for s in sources}
    return {
        c: text for c, text in body.header.headers.items() if c not in taken and c not in body.header.picked
    }
