"""Tables with a row per item."""

import numpy as np

from cyclewise.itemlist.item_table import ItemTable
from cyclewise.pipeline import Result
from cyclewise.planning.compare import ABC, ONE_CYCLE, TODAY, Approach
from cyclewise.report.formats import fitting_format, money_format
from cyclewise.report.table import Series, Table
from cyclewise.sheets import styles
from cyclewise.solver.model import Ints

_PRICE_HEADERS = ("Price paid", "Order at least", "Discount taken", "Discount forgone")


def decisions(result: Result) -> list[Series]:
    plan = result.plan
    return [
        Series("Group", plan.group, "0"),
        Series("Cycle (days)", plan.cycle_days, fitting_format(plan.cycle_days)),
        Series("Order quantity", plan.order_quantity, fitting_format(plan.order_quantity)),
        Series("Annual cost", plan.item_cost, styles.CENTS),
    ]


def refinements(result: Result) -> list[Series]:
    """Return the extra columns for pack sizes and stock levels, where the plan has them."""
    plan = result.plan
    columns = {
        "Quantity in whole packs": plan.pack_quantity,
        "Extra cost of packs": plan.pack_extra_cost,
        "Safety stock": plan.safety_stock,
        "Order-up-to level": plan.order_up_to,
    }
    return [
        Series(header, values, styles.CENTS if "cost" in header else fitting_format(values))
        for header, values in columns.items()
        if values is not None
    ]


def item_names(table: ItemTable, items: Ints) -> list[str]:
    """Name these items by their ids, or else their rows, and their descriptions."""
    names = [table.ids[at] or table.place(table.rows[at]) for at in items.tolist()]
    if table.descriptions is None:
        return names
    return [f"{name} {table.descriptions[at]}".strip() for name, at in zip(names, items, strict=True)]


def identity(table: ItemTable) -> list[Series]:
    texts = {"Item": table.ids if any(table.ids) else None, "Description": table.descriptions}
    series = [Series(header, values) for header, values in texts.items() if values is not None]
    return [Series("Row", table.rows, "0"), *series]


def additions(result: Result) -> list[Series]:
    """Return the columns that go after all others, including any Note."""
    plan = result.plan
    series = [Series("Orders a year", plan.item_lines, styles.TENTHS)] if result.options.whole_packs else []
    return series + [
        Series(header, values, fitting_format(values) if "least" in header else styles.CENTS)
        for header, values in zip(_PRICE_HEADERS, plan.prices.values(), strict=False)
    ]


def demand_columns(result: Result) -> list[Series]:
    """Return the Plan sheet's columns on each item's forecast and replay, where it has them."""
    coming = result.plan.routine.coming
    series = []
    if coming.forecast is not None:
        average = coming.as_read["demand"]
        series += [
            Series("Past average a year", average, fitting_format(average)),
            Series("Kind of demand", coming.forecast.kinds),
            Series("Forecast from", coming.forecast.methods),
        ]
    if result.replay is not None:
        series.append(Series("Service in the replay", result.replay.items.item_service, styles.PERCENT))
    return series


def sources(table: ItemTable) -> list[Series]:
    """Return the columns that say whose plan each item is in, and who supplies it."""
    series = []
    if table.by is not None:
        series.append(Series(table.by_header or "Plan", table.by))
    if table.suppliers is not None and table.columns.get("supplier") != table.by_header:
        series.append(Series("Supplier", table.suppliers))
    return series


def items_table(result: Result) -> Table:
    """Tabulate what to order of each item, followed by the figures that it was worked out from."""
    numbers = result.numbers
    series = identity(result.table) + sources(result.table) + decisions(result) + refinements(result)
    if "unit_cost" in numbers:
        price = result.plan.prices.get("price", numbers["unit_cost"])
        series.append(Series("Order value", result.plan.order_quantity * price, styles.CENTS))
    inputs = {
        "current_cycle": "Today's cycle (days)",
        "min_cycle": "Shortest allowed (days)",
        "max_cycle": "Longest allowed (days)",
        "demand": "Annual demand",
        "holding_cost": "Holding cost per unit",
        "order_cost": "Cost per order",
    }
    series += [
        Series(header, numbers[field], styles.CENTS if "cost" in field else fitting_format(numbers[field]))
        for field, header in inputs.items()
        if field in numbers
    ]
    return Table(series + additions(result) + demand_columns(result))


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


def baseline(result: Result) -> Approach | None:
    """Return the approach that savings are measured against, or None if the limits rule out all three.

    It is today's cycles where given, or else ABC classes, or else one cycle for all. Classes that
    nobody would run, as one item's limit holds all the others to its cycle, are ruled out too.
    """
    approaches = {way.name: way for way in result.plan.compare() if not np.isnan(way.saving)}
    return next((approaches[name] for name in (TODAY, ABC, ONE_CYCLE) if name in approaches), None)


def biggest_savers(result: Result, count: int) -> Table | None:
    """Tabulate the items that save most by moving from the baseline to this plan. None if none saves."""
    if (before := baseline(result)) is None:
        return None
    plan = result.plan
    moved = ~np.isclose(before.cycle_days, plan.cycle_days, rtol=1e-9)
    saving = np.where(moved, before.item_cost - plan.item_cost, 0)
    best = np.argsort(-saving, kind="stable")[:count]
    if not len(best := best[saving[best] > 1e-9 * plan.total_cost]):
        return None
    return Table(
        [
            Series("Item", item_names(result.table, best)),
            Series("From (days)", before.cycle_days[best], fitting_format(before.cycle_days[best])),
            Series("To (days)", plan.cycle_days[best], fitting_format(plan.cycle_days[best])),
            Series("Saves a year", saving[best], money_format(plan.total_cost)),
        ]
    )
