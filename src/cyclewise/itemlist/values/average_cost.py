"""Average an item's cost over a sheet of its purchases or batches, each of which has a cost of its own."""

from collections.abc import Mapping

import numpy as np

from cyclewise.errors import option_name
from cyclewise.itemlist.chosen import Table
from cyclewise.itemlist.headers.candidates import Source
from cyclewise.itemlist.headers.field_headers import quantity_rank
from cyclewise.itemlist.headers.topics import topics
from cyclewise.sheets.cell_text import quoted
from cyclewise.solver.model import Floats

_OF_A_PRICE_LIST = {"price_breaks", "valid_from", "valid_to", "cost_per"}


def quantity_column(headers: Mapping[int, str], sources: Mapping[str, Source]) -> int | None:
    """Return the column of units, if each row is a dated purchase or batch. A price list has none."""
    if sources.keys() & _OF_A_PRICE_LIST or not any("date" in topics(text) for text in headers.values()):
        return None
    read = {column for source in sources.values() for column in source.columns}
    bare = [column for column, text in headers.items() if column not in read and quantity_rank(text)]
    stock = [sources[field].columns[0] for field in ("on_hand", "on_order") if field in sources]
    return next(iter([*bare, *stock]), None)


def average_costs(table: Table, costs: Floats, rows_of: Mapping[int, list[int]]) -> dict[int, float]:
    """Weight the costs in each item's rows by their units. This is empty if the table is a price list."""
    column = quantity_column(table.header.headers, table.sources)
    if column is None or not rows_of:
        return {}
    units = table.body.numbers(column).amounts().clip(0)
    averages = {}
    for item, rows in rows_of.items():
        priced = [at for at in rows if costs[at] > 0]  # exports write 0 for a cost that was not recorded
        weights = units[priced] if units[priced].any() else None
        averages[item] = float(np.average(costs[priced], weights=weights))
    table.remarks.assume(
        "unit_cost",
        f"{quoted(table.sources['unit_cost'].header)} differs among an item's rows on sheet "
        f"{quoted(table.header.grid.sheet)}, so it was weighted by {quoted(table.header.headers[column])}. "
        f"To use only some of the rows, such as the latest, set {option_name('where')}.",
    )
    return averages
