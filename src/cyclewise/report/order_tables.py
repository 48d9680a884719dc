"""The first orders, as a table and as a sheet that prints each supplier's on pages of its own."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cyclewise.pipeline import Result
from cyclewise.planning.order_list import OrderLine
from cyclewise.report.formats import fitting_format
from cyclewise.report.item_tables import identity, sources
from cyclewise.report.lists import list_sheet
from cyclewise.report.table import Series, Table
from cyclewise.sheets import styles
from cyclewise.sheets.layout import Sheet

_MOST_PAGE_BREAKS = 1023  # Excel's limit


def placed_orders(result: Result) -> list[OrderLine]:
    """Return the orders that can be placed, leaving out the items whose stock is not known."""
    return [order for order in result.plan.orders() if order.quantity is not None]


def _by_source(result: Result, orders: Sequence[OrderLine]) -> list[tuple[list[str], OrderLine]]:
    columns = [series.values for series in sources(result)]
    named = [([str(labels[order.item]).strip().casefold() for labels in columns], order) for order in orders]
    return sorted(
        named, key=lambda each: [(len(name) if name.isdecimal() else np.inf, name) for name in each[0]]
    )


def orders_table(result: Result, orders: Sequence[OrderLine]) -> Table:
    """Tabulate these orders by supplier, and then by date."""
    orders = [order for _, order in _by_source(result, orders)]
    items = [order.item for order in orders]
    row, *names = (
        replace(each, values=[each.values[at] for at in items])
        for each in (*identity(result), *sources(result))
    )
    quantities = np.array([order.quantity for order in orders], dtype=float)
    series = [Series("Date", [order.date for order in orders], styles.DATE), *names]
    series.append(Series("Quantity", quantities, fitting_format(quantities)))
    if "pack_size" in result.numbers:
        series.append(
            Series("Packs", (quantities / result.numbers["pack_size"][items]).round(), styles.WHOLE)
        )
    if "unit_cost" in result.numbers:
        series.append(Series("Value", np.array([order.value for order in orders], dtype=float), styles.CENTS))
    urgent = Series("Urgent", ["yes" if order.urgent else "" for order in orders])
    note = Series("Note", ["Stock not known" if order.quantity is None else order.note for order in orders])
    return Table([*series, row, urgent, note])


def orders_sheet(result: Result) -> Sheet:
    orders = result.plan.orders()
    sheet = list_sheet("Orders", orders_table(result, orders), "Stock lasts past every first order date.")
    names = [name for name, _ in _by_source(result, orders)]
    sheet.page_breaks = [at + 2 for at in range(1, len(names)) if names[at] != names[at - 1]][
        :_MOST_PAGE_BREAKS
    ]
    return sheet
