"""Say where the column of demand, a cost or the id is a guess. A clearly headed list has none."""

import re
from collections.abc import Iterator

import numpy as np

from cyclewise.errors import option_name
from cyclewise.itemlist.columns.choosing import Table
from cyclewise.itemlist.columns.contents import CONVERSION
from cyclewise.itemlist.columns.line_signs import grows_with_quantity, names_an_item
from cyclewise.itemlist.headers.candidates import NAMED, Source
from cyclewise.itemlist.headers.field_headers import EXACT, FAIR, GOOD, LOOSE, WEAK, read_header
from cyclewise.itemlist.locate.header_rows import is_figure
from cyclewise.itemlist.rows.row_marks import UNIT_OF_MEASURE
from cyclewise.schema.vocabulary import PACKS
from cyclewise.schema.words import key, words
from cyclewise.sheets.cell_text import one_line, quoted
from cyclewise.sheets.cells import column_letters
from cyclewise.sheets.number_formats import MONEY

_IN_BULK = re.compile(r"[a-z/ ]*1[,.]?00+[a-z ]*|c|(?:per )?(?:hundred|thousand|dozen)")
_OF_BUYING = {"purchase", "order", "price", "cost"}
_SAMPLE = 20_000  # rows


def guesses(table: Table, main: Table) -> Iterator[tuple[str, str]]:
    """Yield each field whose column is a guess, with a sentence that says what was assumed."""
    sources, cure = table.sources, f"If it is not, name that column with {option_name('column')}."
    if demand := sources.get("demand"):
        yield from (("demand", text) for text in _about_demand(table, demand))
    for field in ("unit_cost", "line_cost"):
        if field in sources and is_price_doubtful(table, strictly=main.has_lines):
            what = "a unit" if field == "unit_cost" else "the row's whole quantity"
            yield field, f"{quoted(sources[field].header)} was taken as what {what} costs you. {cure}"
    if "unit_cost" in sources:
        yield from (("unit_cost", text) for text in _about_price_unit(table, sources["unit_cost"]))
    for field in ("holding_cost", "holding_rate", "order_cost"):
        if field in sources and sources[field].rank == LOOSE:
            yield (
                field,
                (
                    f"{quoted(sources[field].header)} was taken as {field}, though not every word of it is "
                    f"understood. If it is not, set {option_name('column')} to {field}=none."
                ),
            )
    if (item := sources.get("id")) and (
        item.rank == LOOSE or (table is main and _is_line_id_doubtful(table, item))
    ):
        yield "id", f"{quoted(item.header)} was taken as the item's id. {cure}"


def _is_line_id_doubtful(table: Table, item: Source) -> bool:
    """Tell whether lines were added up by a bare Id or Name, or by a name in spite of a column of ids."""
    codes = [
        c
        for c, text in table.header.headers.items()
        if read_header(text).field == "id" and table.body.sample(c)
    ]
    return (
        table.has_lines
        and item.rank < EXACT
        and (not names_an_item(item) or (bool(codes) and item.columns[0] not in codes))
    )


def is_price_doubtful(table: Table, *, strictly: bool = False) -> bool:
    """Tell whether the cost's column may be a selling price, or another cost than the unit's.

    A unit price is what an item list's buyer pays, but in lines of sales, or `strictly`, it is in doubt.
    """
    sources = table.sources
    price = sources.get("unit_cost") or sources.get("line_cost")
    if price is None or price.rank >= EXACT:
        return False
    meanings = read_header(price.header).meanings
    if price.rank <= (FAIR if table.has_lines or strictly else WEAK):
        return True
    other_costs = [
        text
        for text in _unread(table).values()
        if "cost" in read_header(text).meanings and "total" not in read_header(text).meanings
    ]
    return price.rank <= GOOD and bool(other_costs) and meanings <= {"cost", "money", "filler"}


def _about_demand(table: Table, demand: Source) -> Iterator[str]:
    name = quoted(demand.header)
    if demand.rank == NAMED:
        return
    if demand.maybe_money:
        yield f"{name} was taken as units used or sold. Check that it is not their value, or stock."
    elif table.body.shown_unit(demand.columns[0]) == MONEY:
        yield f"{name} is shown as money, but was taken as units. Check it."
    elif table.has_lines and demand.rank <= LOOSE:
        cure = f"If the lines include receipts or stock, see {option_name('where')}."
        yield f"{name} was taken as units used or sold. {cure}"
    if len(demand.columns) > 2:
        yield from _about_neighbours(table, demand)


def _about_neighbours(table: Table, run: Source) -> Iterator[str]:
    """Point out an unread column next to a run whose figures are like a period's, and not their mean."""
    periods = [table.body.numbers(column).values.clip(-1e100, 1e100) for column in run.columns]
    mean, unread = np.nan_to_num(periods).mean(axis=0), _unread(table)
    for column in {run.columns[0] - 1, run.columns[-1] + 1} & unread.keys():
        apart = np.abs(table.body.numbers(column).values[mean > 0] / mean[mean > 0] - 1)
        alike = (apart < 0.6).sum() > 0.7 * len(apart) and (apart > 0.005).any()
        if alike and not read_header(unread[column]).meanings & {"other", "stock", "filler"}:
            first, last = (column_letters(end((column, *run.columns))) for end in (min, max))
            yield (
                f"{quoted(unread[column])} looks like one more period beside {quoted(run.header)}, and was "
                f"not read. If it is one, set {option_name('column')} to demand={first}:{last}."
            )


def _about_price_unit(table: Table, price: Source) -> Iterator[str]:
    sources, body, name = table.sources, table.body, quoted(price.header)
    units = [
        column
        for column, text in _unread(table).items()
        if UNIT_OF_MEASURE.search(key(text)) and not any(map(is_figure, body.sample(column)))
    ]
    cure = f"name the column that says how many with {option_name('column')}, as in cost_per=HEADER."
    if (count := sources.get("cost_per")) and count.rank < EXACT and CONVERSION.search(key(count.header)):
        yield (
            f"{name} was taken as the price of {quoted(count.header)} units. If it is not, set "
            f"{option_name('column')} to cost_per=none."
        )
    elif not count and "cost_per" not in table.header.options.column:
        signs = [f"{quoted(text)} may say otherwise" for text in _bulk_units(table)]
        if len({tuple(body.labels(column)) for column in units}) > 1:
            signs.append("items are bought in other units than they are used in")
        if PACKS.isdisjoint(words(price.header)) and "pack_size" in sources:
            bought = [c for c in units if read_header(table.header.headers[c]).meanings & _OF_BUYING]
            if any(key(one_line(cell)) in PACKS for column in bought for cell in body.sample(column)):
                signs.append("some items are bought by the pack")
        if signs:
            yield f"{name} was taken as the price of one unit, though {signs[0]}. If it buys more, {cure}"
    if (
        table.has_lines
        and {"id", "demand"} <= sources.keys()
        and grows_with_quantity(body, price, sources["demand"], sources["id"])
    ):
        yield (
            f"{name} was taken as the cost of one unit, though it grows with the quantity. If it is for the "
            "whole line, name it as line_cost."
        )


def _bulk_units(table: Table) -> Iterator[str]:
    """Yield each unread header about a price whose cells say such as 100, per 1000, or C for a hundred."""
    for column, header in _unread(table).items():
        meanings = read_header(header).meanings
        if not meanings & {"price", "cost"}:
            continue
        texts = {one_line(cell).lower() for cell in set(table.body.cells(column)[:_SAMPLE])} - {""}
        bulk, figures = set(filter(_IN_BULK.fullmatch, texts)), set(filter(is_figure, texts))
        may_be_price = len(texts) == len(figures) == 1 and "quantity" not in meanings
        if bulk and len(texts) < 8 and figures <= {"1", *bulk} and not may_be_price:
            yield header


def _unread(table: Table) -> dict[int, str]:
    read = {column for sources in table.offered.values() for column in sources[0].columns}
    return {column: text for column, text in table.header.headers.items() if column not in read}
