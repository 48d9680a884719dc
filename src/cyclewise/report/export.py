"""Export the result for other programs, as a JSON document or as the rows of a CSV file."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from cyclewise.itemlist.item_table import ItemTable
from cyclewise.ordering.levels import levels
from cyclewise.ordering.schedule import Schedule
from cyclewise.ordering.working_days import as_date
from cyclewise.pipeline import Result
from cyclewise.planning.calendar import Order
from cyclewise.planning.compare import Approach
from cyclewise.planning.order_list import OrderLine, OrderList
from cyclewise.planning.replaying import Outcome, Replay
from cyclewise.planning.routine import Routine
from cyclewise.report import replay_words, sentences
from cyclewise.report.item_tables import additions, demand_columns, what_to_order, workings
from cyclewise.report.table import Table
from cyclewise.sheets.cells import Cell
from cyclewise.weekly import Ordered
from cyclewise.year import YEAR_DAYS


def as_json(result: Result) -> dict[str, Any]:
    plan = result.plan
    table = result.table
    document: dict[str, Any] = {
        "total_cost": plan.total_cost,
        "holding_cost": plan.holding_cost,
        "ordering_cost": plan.ordering_cost,
        "price_cost": plan.price_cost,
        "stock_value": _finite(plan.stock_value),
        "lines_per_year": plan.lines_per_year,
        "lower_bound": plan.lower_bound,
        "optimal": plan.optimal,
        "groups": [
            {key: value for key, value in asdict(group).items() if value is not None} for group in plan.groups
        ],
        "items": _items(result),
        "skipped": [{"row": row.row, "id": row.id, "reason": row.reason} for row in table.skipped],
        "warnings": result.warnings,
        "notes": list(plan.notes),
        "read": _reading(result),
        "curve": [
            {"groups": point.groups, "cost": _finite(point.cost), "optimal": point.optimal}
            for point in plan.cost_curve()
        ],
        "comparison": [_approach(way) for way in plan.compare()],
    }
    if result.replay is not None:
        document["replay"] = _replay(result.replay)
        said = "warnings" if replay_words.falls_short(result.replay) else "notes"
        document[said].append(replay_words.verdict(result))
    if plan.base_days is not None:
        document["base_days"] = plan.base_days
    # Without a start date, the same input would give another document each day.
    if result.options.start:
        document["calendar"] = [_dated(order) for order in plan.calendar()]
        if "on_hand" in result.numbers:
            document["orders"] = _orders(table, plan.first_orders)
    return document


def orders_as_json(ordered: Ordered) -> dict[str, Any]:
    """Return what Order now found. A list with no stock, which only levels can do with, has no orders."""
    document: dict[str, Any] = {"warnings": list(ordered.warnings), "notes": ordered.notes}
    if ordered.routine.stock is None:
        return document
    return {"orders": _orders(ordered.table, ordered.orders), **document}


def _reading(result: Result) -> dict[str, Any]:
    table = result.table
    read: dict[str, Any] = {
        "sheet": table.sheet,
        "header_row": table.header_row,
        "columns": dict(table.columns),
        "demand_per": table.demand_per,
        "notes": [*table.notes, sentences.implied(result)],
        "assumed": list(dict.fromkeys(field for field, _ in table.assumed)),
    }
    if history := table.history:
        read["history"] = {
            "from": history.first and history.first.isoformat(),
            "to": history.last and history.last.isoformat(),
            "lines": history.lines,
        }
    return read


def _approach(way: Approach) -> dict[str, Any]:
    entry: dict[str, Any] = {
        "name": way.name,
        "cost": _finite(way.cost),
        "saving": _finite(way.saving),
        "orders_per_year": _finite(way.orders_per_year),
        "stock_value": _finite(way.stock_value),
    }
    if way.breaks:
        entry["breaks"] = list(way.breaks)
    return entry


def _replay(replay: Replay) -> dict[str, Any]:
    def figures(outcome: Outcome) -> dict[str, float | None]:
        return {name: _finite(value) for name, value in outcome._asdict().items()}

    dated = replay.periods.dated
    return {
        "from": replay.first.isoformat() if dated else None,
        "to": replay.last.isoformat() if dated else None,
        **figures(replay.plan),
        "comparison": [{"name": name, **figures(outcome)} for name, outcome in replay.others.items()],
    }


def _dated(order: Order | OrderLine) -> dict[str, Any]:
    entry = {key: value for key, value in vars(order).items() if key != "note" or value}
    return entry | {"date": order.date.isoformat()}


def _orders(table: ItemTable, orders: OrderList) -> list[dict[str, Any]]:
    """List the orders that can be placed, leaving out the items whose stock is not known."""
    entries = [_dated(line) for line in orders.records if line.quantity is not None]
    for entry in entries:
        at = entry.pop("item")
        entry |= {"row": int(table.rows[at]), "id": table.ids[at]}
    return entries


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None


def _items(result: Result) -> list[dict[str, Any]]:
    plan = result.plan
    table = result.table
    arrays = {
        "group": plan.group,
        "cycle_days": plan.cycle_days,
        "order_quantity": plan.order_quantity,
        "cost": plan.item_cost,
        "pack_quantity": plan.pack_quantity,
        "pack_extra_cost": plan.pack_extra_cost,
        "safety_stock": plan.safety_stock,
        "order_up_to": plan.order_up_to,
    }
    columns = {"row": table.rows.tolist(), "id": table.ids}
    if table.by is not None:
        columns["by"] = table.by
    columns |= {name: values.tolist() for name, values in arrays.items() if values is not None}
    columns["demand"] = result.numbers["demand"].tolist()
    if (forecast := plan.routine.coming.forecast) is not None:
        columns["average_demand"] = table.numbers["demand"].tolist()
        columns["demand_kind"] = forecast.kinds
    unit_costs = table.numbers.get("unit_cost", np.full(len(table.rows), np.nan))
    columns["unit_cost"] = list(map(_finite, unit_costs.tolist()))
    columns |= {name: list(map(_finite, values.tolist())) for name, values in plan.prices.items()}
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def csv_rows(result: Result) -> list[list[Cell]]:
    """Return a header and every item row in input order. A skipped row has only its number, id and reason."""
    header, *planned = Table(what_to_order(result) + workings(result)).rows()
    rows = {row: [*cells, ""] for row, cells in zip(result.table.rows.tolist(), planned, strict=True)}
    for skipped in result.table.skipped:
        known: dict[Cell, Cell] = {"Row": skipped.row, "Item": skipped.id}
        rows[skipped.row] = [*(known.pop(name, "") for name in header), skipped.reason]
    lines: list[list[Cell]] = [[*header, "Note"], *(rows[row] for row in sorted(rows))]
    # Note keeps the place that it was released in, before the columns that were added later.
    if later := len(additions(result)) + len(demand_columns(result)):
        for line in lines:
            line.insert(-later, line.pop())
    return lines


def level_rows(table: ItemTable, routine: Routine, schedule: Schedule) -> Iterator[Sequence[Cell]]:
    """Yield a header, and then each item's level for each of its dates in the year from the first day."""
    begin = routine.working.first_day
    found = levels(schedule, routine.terms, routine.outlook, begin, begin + YEAR_DAYS)
    dates = {day: as_date(day) for day in range(begin, begin + YEAR_DAYS)}
    yield "date", "by", "id", "order_up_to"
    # Rounding up to hundredths, once rounding error is dropped, changes no level's count of whole units.
    hundredths = np.ceil((100 * found.level).round(7)) / 100
    columns = found.day.tolist(), found.item.tolist(), hundredths.tolist()
    for day, item, level in zip(*columns, strict=True):
        yield dates[day], table.by[item] if table.by else "", table.ids[item], level
