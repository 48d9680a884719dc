"""Export the result for other programs, as a JSON document or as the rows of a CSV file."""

import math
from dataclasses import asdict
from typing import Any

from cyclewise.pipeline import Result
from cyclewise.planning.calendar import Order
from cyclewise.planning.order_list import OrderLine
from cyclewise.report import sentences
from cyclewise.report.item_tables import additions, items_table
from cyclewise.report.order_tables import placed_orders
from cyclewise.sheets.cells import Cell


def as_json(result: Result) -> dict[str, Any]:
    plan, table = result.plan, result.table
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
        "read": {
            "sheet": table.sheet,
            "header_row": table.header_row,
            "columns": dict(table.columns),
            "demand_per": table.demand_per,
            "notes": [*table.notes, sentences.implied(result)],
            "assumed": list(dict.fromkeys(field for field, _ in table.assumed)),
        },
        "curve": [
            {"groups": point.groups, "cost": _finite(point.cost), "optimal": point.optimal}
            for point in plan.cost_curve()
        ],
        "comparison": [
            {"name": way.name}
            | {
                key: _finite(getattr(way, key))
                for key in ("cost", "saving", "orders_per_year", "stock_value")
            }
            | ({"breaks": list(way.breaks)} if way.breaks else {})
            for way in plan.compare()
        ],
    }
    if table.history:
        first, last = (day and day.isoformat() for day in (table.history.first, table.history.last))
        document["read"]["history"] = {"from": first, "to": last, "lines": table.history.lines}
    if plan.base_days is not None:
        document["base_days"] = plan.base_days
    # Without a start date, the same input would give another document each day.
    if result.options.start:
        document["calendar"] = [_dated(order) for order in plan.calendar()]
        if "on_hand" in result.numbers:
            document["orders"] = [_order(result, order) for order in placed_orders(result)]
    return document


def _dated(order: Order | OrderLine) -> dict[str, Any]:
    entry = {key: value for key, value in asdict(order).items() if key != "note" or value}
    return entry | {"date": order.date.isoformat()}


def _order(result: Result, order: OrderLine) -> dict[str, Any]:
    entry, table = _dated(order), result.table
    at = entry.pop("item")
    return entry | {"row": int(table.rows[at]), "id": table.ids[at]}


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None


def _items(result: Result) -> list[dict[str, Any]]:
    plan, table = result.plan, result.table
    arrays = {
        "group": plan.group,
        "cycle_days": plan.cycle_days,
        "order_quantity": plan.order_quantity,
        "cost": plan.item_cost,
    }
    optional = ("pack_quantity", "pack_extra_cost", "safety_stock", "order_up_to")
    extras = {name: getattr(plan, name) for name in optional}
    columns = {"row": table.rows.tolist(), "id": table.ids}
    if table.by is not None:
        columns["by"] = table.by
    columns |= {name: values.tolist() for name, values in (arrays | extras).items() if values is not None}
    columns["demand"] = table.numbers["demand"].tolist()
    columns["unit_cost"] = [
        _finite(cost) for cost in table.numbers.get("unit_cost", plan.item_cost * math.nan).tolist()
    ]
    columns |= {name: list(map(_finite, values.tolist())) for name, values in plan.prices.items()}
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def csv_rows(result: Result) -> list[list[Cell]]:
    """Return a header and every item row in input order. A skipped row has only its number, id and reason."""
    header, *planned = items_table(result).rows()
    rows = {row: [*cells, ""] for row, cells in zip(result.table.rows.tolist(), planned, strict=True)}
    for skipped in result.table.skipped:
        known: dict[Cell, Cell] = {"Row": skipped.row, "Item": skipped.id}
        rows[skipped.row] = [*(known.pop(name, "") for name in header), skipped.reason]
    lines: list[list[Cell]] = [[*header, "Note"], *(rows[row] for row in sorted(rows))]
    if later := len(additions(result)):
        for line in lines:
            line.insert(-later, line.pop())
    return lines
