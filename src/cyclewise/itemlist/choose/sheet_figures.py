"""Compare what several tables say about the same items."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from cyclewise.itemlist.choose.field_choice import TableChoice
from cyclewise.itemlist.choose.needs import COSTS
from cyclewise.itemlist.ids import match_key

# These change what a cost means, so equal costs agree only if both tables have them or neither does.
_TERMS_OF_A_COST = {"cost_per", "price_breaks", "valid_from", "valid_to"}


def _ids(table: TableChoice) -> set[str]:
    item = table.source("id")
    return table.profile.of(item).ids if item else set()


def priced_share(table: TableChoice, main: TableChoice) -> float:
    """Return the share of the main table's items that have a cost above 0 on some row of a table."""
    item = table.source("id")
    cost = next(filter(None, map(table.source, COSTS)), None)
    if item is None or cost is None:
        return 0.0
    body = table.profile.body
    is_priced = np.any([body.numbers(column).values > 0 for column in cost.columns], axis=0)
    priced = {
        text for text, has_cost in zip(body.labels(item.columns[0]), is_priced, strict=True) if has_cost
    }
    ids = _ids(main)
    return len(ids.intersection(map(match_key, priced))) / max(len(ids), 1)


def says_the_same(table: TableChoice, other: TableChoice, field: str, main: TableChoice) -> bool:
    """Tell whether a table repeats all that another says of the items, in this field and any they share."""
    shared = (table.chosen.keys() & other.chosen.keys()) - {"description"}
    unshared = table.chosen.keys() ^ other.chosen.keys()
    if not {"id", field} <= shared or unshared & _TERMS_OF_A_COST:
        return False
    fields = sorted(shared - {"id"})
    own = _rows_by_id(table, fields)
    theirs = _rows_by_id(other, fields)
    # The later blocks of a long history may bring more items.
    compared = theirs.keys() if main.header.grid.rest else theirs.keys() & _ids(main)
    return all(own.get(item) == theirs[item] for item in compared)


def _rows_by_id(table: TableChoice, fields: Sequence[str]) -> dict[str, list[list[str]]]:
    columns = [column for field in ("id", *fields) for column in table.chosen[field].source.columns]
    rows = defaultdict(list)
    for item, *cells in zip(*map(table.profile.body.labels, columns), strict=True):
        if any(cells):
            rows[match_key(item)].append(cells)
    return rows
