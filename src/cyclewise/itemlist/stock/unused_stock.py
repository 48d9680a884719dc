"""Name the columns that look like stock or open orders, but that the orders do not allow for."""

import re
from collections.abc import Iterator

import numpy as np

from cyclewise.errors import option_name
from cyclewise.itemlist.chosen import Table
from cyclewise.itemlist.headers.field_headers import read_header
from cyclewise.itemlist.headers.runs import is_period
from cyclewise.itemlist.stock.stock_rows import (
    DATED_BY,
    HELD_BACK,
    further_reservations,
    is_free_stock,
    lists_orders,
)
from cyclewise.schema.words import key, words
from cyclewise.sheets.cell_text import quoted
from cyclewise.solver.model import Floats

_FIELD_MEANT = {
    "onorder": "on_order",
    "reserved": "reserved",
    "backorder": "reserved",
    "safety": "safety_stock",
    "hand": "on_hand",
    "stock": "on_hand",
}
_ON_THE_WAY = re.compile(
    "incoming|inbound|outstanding|open(?:order|po|purchase)|poq(?:ty|uant)|zulauf|transit"
)
_ORDERED = {"po", "ordered", "due", "pending", "bestellt", "commandee"}
_WORKED_OUT = re.compile("suggest|propos|recommend|target|required|ideal|excess|diff|turn|forecast|project")
_NOT_UNITS = {"value", "money", "cost", "price", "percent", "rate", "code", "date", "time", "lead", "other"}
_NOT_NOW = {"min", "max", "day", "week", "month", "year", "dated", "last", "reorder", "holding"}


def unused_columns(table: Table, *, is_main: bool) -> Iterator[str]:
    """Yield a sentence for each such column, unless the user has said not to read it."""
    for column, header in table.unread().items():
        dates = read_header(header).field
        is_unread = column not in table.header.picked and dates not in (
            *table.sources,
            *table.header.options.column,
        )
        dated = [name for name in table.sources if DATED_BY.get(name, "") == dates]
        if dated and is_unread and not table.has_lines and table.body.sample(column):
            yield f"{unused(table, header)} Write its dates as year-month-day, such as 2027-01-04."
    if not is_main and lists_orders(table):
        return  # its other quantities are those ordered and received
    added = further_reservations(table)
    for column, header in table.unread().items():
        field = _field_meant(header, is_per_item=not table.has_lines)
        if not field or column in table.header.picked or column in added:
            continue
        if table.header.options.column.get(field) or not table.body.numbers(column).amounts().any():
            continue
        if read_header(header).field == "reserved" and is_free_stock(table):
            continue
        if not _follows_from_the_rest(table, column):
            name = header if is_main else f"{table.header.grid.sheet}!{header}"
            yield f"{unused(table, header)} To use it, set {option_name('column')} to {field}={name}."


def unused(table: Table, header: str) -> str:
    sheet = table.header.grid.sheet
    place = f" on sheet {quoted(sheet)}" if sheet else ""
    return f"These orders do not allow for {quoted(header)}{place}."


def _field_meant(header: str, *, is_per_item: bool) -> str | None:
    """Return the field of stock that a header hints at. On a line of sales, Ordered is the customer's."""
    meanings = read_header(header).meanings
    if "backlog" in words(header):  # it may be the customers' or the supplier's, so it is never read unasked
        meanings = (meanings - {"other"}) | {"backorder"}
    if meanings & (_NOT_UNITS | _NOT_NOW) or is_period(header) or _WORKED_OUT.search(key(header)):
        return None
    if _ON_THE_WAY.search(key(header)) or (is_per_item and _ORDERED.intersection(words(header))):
        return "on_order"
    if HELD_BACK.search(key(header)):
        return "reserved"
    return next((field for meaning, field in _FIELD_MEANT.items() if meaning in meanings), None)


def _follows_from_the_rest(table: Table, column: int) -> bool:
    """Tell whether a column only combines those that are read, as Available is on hand less reserved."""

    def units(field: str) -> Floats:
        source = table.sources.get(field)
        return table.body.numbers(source.columns[0]).amounts() if source else np.zeros(len(table.body))

    on_hand = units("on_hand")
    on_order = units("on_order")
    reserved = units("reserved")
    free = on_hand - reserved
    combinations = (on_hand, free, free.clip(0), free + on_order, on_hand + on_order)
    return any(np.allclose(table.body.numbers(column).amounts(), each) for each in combinations)
