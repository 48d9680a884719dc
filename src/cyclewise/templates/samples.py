"""Invented item lists for the templates, the same on every run."""

import math
import random
from collections.abc import Callable, Iterator
from datetime import date, timedelta
from typing import cast

from cyclewise.sheets.cells import Cell
from cyclewise.year import MEAN_YEAR_DAYS

Sample = dict[str, list[Cell]]  # by header

# A maintenance wholesaler's range: product, sizes, typical unit cost, typical yearly demand, pack, supplier.
_RANGE = (
    ("Hex bolt", ("M6", "M8", "M10", "M12", "M16"), 0.22, 42_000, 100, "Fasteners"),
    ("Lock nut", ("M6", "M8", "M10", "M12", "M16"), 0.07, 36_000, 200, "Fasteners"),
    ("Anchor bolt", ("M10", "M12", "M16", "M20"), 1.4, 2_600, 25, "Fasteners"),
    ("Ball bearing", ("6004", "6204", "6205", "6206", "6308", "6310"), 9, 3_400, 10, "Drives"),
    ("V-belt", ("A42", "A56", "B60", "B75"), 11, 700, 5, "Drives"),
    ("Gear motor", ("0.37 kW", "0.75 kW", "1.5 kW", "3 kW"), 310, 260, 1, "Drives"),
    ("Ball valve", ("DN15", "DN20", "DN25", "DN40", "DN50"), 17, 2_300, 6, "Pipework"),
    ("Flange gasket", ("DN25", "DN50", "DN80", "DN100"), 1.1, 900, 20, "Pipework"),
    ("Circulation pump", ("25-40", "25-60", "32-80"), 240, 620, 1, "Pipework"),
    ("Contactor", ("9 A", "18 A", "32 A", "65 A"), 34, 1_100, 1, "Electrical"),
    ("Cartridge fuse", ("2 A", "6 A", "16 A", "32 A"), 0.8, 1_300, 10, "Electrical"),
    ("Cable, 100 m", ("1.5 mm²", "2.5 mm²", "6 mm²"), 85, 1_900, 1, "Electrical"),
    ("Nitrile gloves, box", ("S", "M", "L", "XL"), 7.5, 9_000, 10, "Consumables"),
    ("Threadlocker", ("10 ml", "50 ml"), 12, 340, 12, "Consumables"),
    ("Chain oil", ("1 l", "5 l", "20 l"), 14, 420, 4, "Consumables"),
)
# Per supplier: the cost of an order line, and of a delivery.
_TERMS = {
    "Fasteners": (9, 35),
    "Drives": (18, 80),
    "Pipework": (14, 60),
    "Electrical": (12, 45),
    "Consumables": (8, 25),
}
_MINIMUM = {"Fasteners": 2500}

REPLAY_OPTIONS = "holding_rate=25%; order_cost=14; service_level=95%; cycles=28"  # for `monthly_sales`

_FIRST_MONDAY = date(2024, 1, 1)
_HISTORY_WEEKS = 157
_WEEKS_A_YEAR = MEAN_YEAR_DAYS / 7
_WINTER_SWING = {"Circulation pump": 0.6, "Ball valve": -0.35}  # January's sales, above the year's average
_SLOW_ITEM = "Flange gasket DN100"
_SPIKE = ("Flange gasket DN50", 70)  # and its week


def starter() -> Sample:
    return {
        "Item": ["A-100", "A-110", "B-200", "B-210", "C-300", "C-310"],
        "Annual demand": [12_000, 5_200, 2_400, 900, 350, 60],
        "Unit cost": [18.5, 42.0, 6.75, 11.2, 3.4, 8.9],
        "Holding rate": [0.25] * 6,
        "Order cost": [30, 30, 25, 25, 20, 20],
    }


def _catalogue() -> Sample:
    # Only random() is promised to give the same numbers in every Python.
    draw = random.Random(1982).random
    rows = []
    for family, (product, sizes, cost, demand, pack, supplier) in enumerate(_RANGE, 11):
        for step, size in enumerate(sizes):
            unit_cost = round(cost * 1.35 ** (step - 1) * (0.9 + 0.2 * draw()), 2)
            yearly = round(demand * 0.65**step * 6 ** (draw() - 0.5))
            order_cost, joint_cost = _TERMS[supplier]
            row: dict[str, Cell] = {
                "Item": f"{family}-{step + 1:03}",
                "Description": f"{product} {size}",
                "Supplier": supplier,
                "Annual demand": yearly,
                "Unit cost": unit_cost,
                "Order cost": order_cost,
                "Joint cost": joint_cost,
                "Pack size": pack,
                "Shelf life": "6m" if product == "Threadlocker" else None,
                "Current cycle": 30 if draw() < 0.7 else 91,
            }
            rows.append(row)
    return {header: [row[header] for row in rows] for header in rows[0]}


def example() -> Sample:
    """Return the wholesaler's items without their buying rules."""
    rules = ("Joint cost", "Pack size", "Shelf life", "On order", "Min order value", "Price breaks")
    return {header: cells for header, cells in suppliers().items() if header not in rules}


def suppliers() -> Sample:
    """Return the wholesaler's items with their stock and all their suppliers' terms."""
    catalogue = _catalogue()
    draw = random.Random(2027).random
    names_and_costs = zip(catalogue["Description"], cast(list[float], catalogue["Unit cost"]), strict=True)
    return catalogue | {
        "Lead time": [3 if supplier == "Consumables" else 7 for supplier in catalogue["Supplier"]],
        "On hand": [round(cast(int, demand) * draw() / 6) for demand in catalogue["Annual demand"]],
        "On order": [pack if draw() < 0.2 else None for pack in catalogue["Pack size"]],
        "Min order value": [_MINIMUM.get(str(supplier)) for supplier in catalogue["Supplier"]],
        "Price breaks": [
            f"2000:{cost * 0.93:.2f}, 10000:{cost * 0.88:.2f}" if str(name).startswith("Hex bolt") else None
            for name, cost in names_and_costs
        ],
    }


def history() -> tuple[Sample, Sample]:
    """Return three years of one supplier's sales, with a line for each, and those items' prices and stock.

    The pumps sell most in winter and the valves in summer. One gasket sells seldom, and another has a spike.
    """
    items = _pipework(suppliers())
    draw = random.Random(2026).random
    lines = []
    for item, description, yearly in zip(
        items["Item"], items["Description"], items["Annual demand"], strict=True
    ):
        lines += [(day, item, units) for day, units in _sales(str(description), cast(int, yearly), draw)]
    lines.sort(key=lambda line: line[0])
    days, sold, units = zip(*lines, strict=True)
    sales: Sample = {"Date": list(days), "Item": list(sold), "Units sold": list(units)}
    headers = ("Item", "Description", "Supplier", "Unit cost", "Pack size", "Lead time", "On hand")
    return sales, {header: items[header] for header in headers}


def _pipework(catalogue: Sample) -> Sample:
    """Keep only the items of the supplier Pipework."""
    rows = [row for row, supplier in enumerate(catalogue["Supplier"]) if supplier == "Pipework"]
    return {header: [cells[row] for row in rows] for header, cells in catalogue.items()}


def _sales(description: str, yearly: int, draw: Callable[[], float]) -> Iterator[tuple[date, int]]:
    """Invent an item's sales and returns, with at most one line in each week."""
    swing = _WINTER_SWING.get(description.rpartition(" ")[0], 0)
    chance = 0.2 if description == _SLOW_ITEM else 0.9
    for week in range(_HISTORY_WEEKS):
        day = _FIRST_MONDAY + timedelta(weeks=week, days=int(4 * draw()))
        season = 1 + swing * math.cos(2 * math.pi * week / _WEEKS_A_YEAR)
        quantity = max(1, round(yearly / _WEEKS_A_YEAR / chance * season * (0.6 + 0.8 * draw())))
        if (description, week) == _SPIKE:
            yield day, 8 * quantity
        elif draw() < chance:
            yield day, -1 if draw() < 0.01 else quantity


def monthly_sales() -> list[list[Cell]]:
    """Return the rows of a small list that can be replayed: two items, with two years of months."""
    months = [f"Sales {year}-{month:02}" for year in (2025, 2026) for month in range(1, 13)]
    return [
        ["Item", "Unit cost", *months],
        ["A-100", 18.5, *(1000.0 + 70 * (month % 5) for month in range(len(months)))],
        ["B-200", 6.75, *(200.0 + 30 * (month % 3) for month in range(len(months)))],
    ]


def joint() -> Sample:
    """Return the items of one supplier, which share a delivery."""
    items = _pipework(_catalogue())
    headers = ("Item", "Description", "Annual demand", "Unit cost", "Order cost")
    return {header: items[header] for header in headers}
