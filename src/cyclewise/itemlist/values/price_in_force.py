"""Pick, among an item's rows on a price list, those that are valid on the day that the plan starts."""

from collections import defaultdict
from datetime import date

import numpy as np

from cyclewise.itemlist.chosen import Table
from cyclewise.itemlist.draft import Draft
from cyclewise.itemlist.history.timeline import EPOCH
from cyclewise.itemlist.ids import match_key
from cyclewise.itemlist.values.row_dates import first_day, read_days
from cyclewise.sheets.cell_text import quoted
from cyclewise.solver.model import Floats
from cyclewise.wording import listed


def rows_in_force(table: Table, draft: Draft, matches: list[list[int]]) -> list[list[int]]:
    """Narrow each item's rows. Of several that are valid, the one that starts last replaces the others.

    An item with no valid row gets the one that ended last, or else the first to come, and is named.
    """
    if not table.sources.keys() & {"valid_from", "valid_to"}:
        return matches
    today = first_day(table)
    starts = np.nan_to_num(_days(table, "valid_from"), nan=-np.inf)
    ends = np.nan_to_num(_days(table, "valid_to"), nan=np.inf)
    offers = _offers(table)
    narrowed = []
    lapsed = []
    for item, rows in enumerate(matches):
        valid = [at for at in rows if starts[at] <= today <= ends[at]]
        if rows and not valid:
            lapsed.append(item)
            ended = max((ends[at] for at in rows if starts[at] <= today), default=None)
            coming = min(starts[rows])
            valid = [at for at in rows if (starts[at] == coming if ended is None else ends[at] == ended)]
        latest = defaultdict[tuple[str, ...], float](lambda: -np.inf)
        for at in valid:
            latest[offers[at]] = max(latest[offers[at]], starts[at])
        narrowed.append([at for at in valid if starts[at] == latest[offers[at]]])
    sheet = quoted(table.header.grid.sheet)
    day = date.fromordinal(today + EPOCH)
    table.remarks.notes.append(f"The prices on sheet {sheet} are those valid on {day}.")
    if lapsed := [item for item in lapsed if draft.figures["demand"].values[item] > 0]:
        table.remarks.warnings.append(
            f"No price on sheet {sheet} is valid on {day} for {listed(lapsed, name=draft.name)}. The one "
            "that ended last was used, or else the first to come. Ask for a current price."
        )
    return narrowed


def _days(table: Table, field: str) -> Floats:
    if field not in table.sources:
        return np.full(len(table.body), np.nan)
    return read_days(table, field, table.body.cells(table.sources[field].columns[0]), table.body.row_numbers)


def _offers(table: Table) -> list[tuple[str, ...]]:
    """Return each row's supplier and break quantity. A price replaces only one that has the same."""
    sources = table.sources
    columns = [sources["id"].columns[0]] if "supplier" not in sources else [sources["supplier"].columns[0]]
    if "price_breaks" in sources and len(sources["price_breaks"].columns) == 2:
        columns.append(sources["price_breaks"].columns[0])
    return list(zip(*(map(match_key, table.body.labels(column)) for column in columns), strict=True))
