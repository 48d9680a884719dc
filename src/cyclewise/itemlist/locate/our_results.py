"""Recognise the headers of our own formulas' results and reports, which are not the user's list."""

from collections.abc import Mapping

from cyclewise.itemlist.locate.header_row import HeaderRow
from cyclewise.itemlist.locate.row_shapes import texts

# A result of CYCLE_ITEMS has this in its column demand_per, and may have a column with this header.
OUR_PERIOD = "per year"
OUR_WARNINGS = "cyclewise warnings"
_OUR_RESULTS = ("Cycle (days)", "Order quantity", "Annual cost")


def without_our_results(headers: Mapping[int, str]) -> dict[int, str]:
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
