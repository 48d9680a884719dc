"""Tables with a row per item."""

from cyclewise.itemlist.item_table import ItemTable
from cyclewise.pipeline import Result
from cyclewise.report.table import Series, Table, figures
from cyclewise.sheets import styles
from cyclewise.solver.model import Ints

_LIMIT_HEADERS = {
    "current_cycle": "Today's cycle (days)",
    "min_cycle": "Shortest allowed (days)",
    "max_cycle": "Longest allowed (days)",
}


def item_names(table: ItemTable, items: Ints) -> list[str]:
    """Name these items by their ids, or else their rows, and their descriptions."""
    names = [table.ids[at] or table.place(table.rows[at]) for at in items.tolist()]
    if table.descriptions is None:
        return names
    return [f"{name} {table.descriptions[at]}".strip() for name, at in zip(names, items, strict=True)]


def by_header(table: ItemTable) -> str:
    """Return the header of the column that says which separate plan a row is in."""
    return table.by_header or "Plan"


def identity(table: ItemTable) -> list[Series]:
    """Return the columns that say which item each row is."""
    series = [Series("Row", table.rows, "0")]
    if any(table.ids):
        series.append(Series("Item", table.ids))
    if table.descriptions is not None:
        series.append(Series("Description", table.descriptions))
    return series


def sources(table: ItemTable) -> list[Series]:
    """Return the columns that say whose plan each item is in, and who supplies it."""
    series = []
    if table.by is not None:
        series.append(Series(by_header(table), table.by))
    if table.suppliers is not None and table.columns.get("supplier") != table.by_header:
        series.append(Series("Supplier", table.suppliers))
    return series


def decisions(result: Result) -> list[Series]:
    """Return the columns that every plan has."""
    plan = result.plan
    return [
        Series("Group", plan.group, "0"),
        figures("Cycle (days)", plan.cycle_days),
        figures("Order quantity", plan.order_quantity),
        Series("Annual cost", plan.item_cost, styles.CENTS),
    ]


def refinements(result: Result) -> list[Series]:
    """Return the extra columns for pack sizes and stock levels, where the plan has them."""
    plan = result.plan
    series = []
    if plan.pack_quantity is not None:
        series.append(figures("Quantity in whole packs", plan.pack_quantity))
    if plan.pack_extra_cost is not None:
        series.append(Series("Extra cost of packs", plan.pack_extra_cost, styles.CENTS))
    if plan.safety_stock is not None:
        series.append(figures("Safety stock", plan.safety_stock))
    if plan.order_up_to is not None:
        series.append(figures("Order-up-to level", plan.order_up_to))
    return series


def additions(result: Result) -> list[Series]:
    """Return the columns on skipped dates and price breaks. They go after any Note, which keeps its place."""
    plan = result.plan
    series = []
    if result.options.whole_packs:
        series.append(Series("Orders a year", plan.item_lines, styles.TENTHS))
    if plan.prices:
        series += [
            Series("Price paid", plan.prices["price"], styles.CENTS),
            figures("Order at least", plan.prices["break_quantity"]),
            Series("Discount taken", plan.prices["discount_taken"], styles.CENTS),
            Series("Discount forgone", plan.prices["discount_forgone"], styles.CENTS),
        ]
    return series


def demand_columns(result: Result) -> list[Series]:
    """Return the Plan sheet's columns on each item's forecast and replay, where it has them."""
    coming = result.plan.routine.coming
    series = []
    if coming.forecast is not None:
        series += [
            figures("Past average a year", coming.as_read["demand"]),
            Series("Kind of demand", coming.forecast.kinds),
            Series("Forecast from", coming.forecast.methods),
        ]
    if result.replay is not None:
        series.append(Series("Service in the replay", result.replay.items.item_service, styles.PERCENT))
    return series


def what_to_order(result: Result) -> list[Series]:
    """Return the Plan sheet's first columns, which say what to order of each item."""
    series = identity(result.table) + sources(result.table) + decisions(result) + refinements(result)
    if "unit_cost" in result.numbers:
        price = result.plan.prices.get("price", result.numbers["unit_cost"])
        series.append(Series("Order value", result.plan.order_quantity * price, styles.CENTS))
    return series


def workings(result: Result) -> list[Series]:
    """Return the Plan sheet's other columns, which have the figures that the plan was worked out from."""
    numbers = result.numbers
    series = [figures(header, numbers[field]) for field, header in _LIMIT_HEADERS.items() if field in numbers]
    series += [
        figures("Annual demand", numbers["demand"]),
        Series("Holding cost per unit", numbers["holding_cost"], styles.CENTS),
        Series("Cost per order", numbers["order_cost"], styles.CENTS),
    ]
    return series + additions(result) + demand_columns(result)


def skipped_table(result: Result) -> Table:
    """Tabulate the skipped rows, bad ones first so that they are not lost among those with no demand."""
    rows = sorted(result.table.skipped, key=lambda row: not row.bad)
    return Table(
        [
            Series("Row", [row.row for row in rows], "0"),
            Series("Item", [row.id for row in rows]),
            Series("Reason", [row.reason for row in rows]),
        ]
    )
