"""Five invented items as rows, and their best plans from the brute force for buying rules."""

import math
import random
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from cyclewise.solver.model import Items, Policy
from tests.solver.buying import buying_oracle

CYCLES = (7, 14, 21, 28, 56)
USUAL = {
    "cycles": "7,14,21,28,56",
    "holding_rate": 0.25,
    "order_cost": 30,
    "groups": 2,
    "start": "2027-01-04",
}


class Totals(NamedTuple):
    cost: float
    stock: float
    lines: float
    fees: float
    days: tuple


def invented(seed, breaks=False):
    pick, items = random.Random(seed), []
    for number in range(5):
        demand, cost = pick.randint(300, 9000), pick.randint(200, 3000) / 100
        items.append({"id": f"P{number}", "demand": demand, "unit_cost": cost, "current_cycle": 28})
        if breaks:
            items[-1]["price_breaks"] = f"{demand // 20}:{cost * 0.99:.4f}, {demand // 5}:{cost * 0.985:.4f}"
    return items


def as_rows(items):
    return [list(items[0]), *(list(item.values()) for item in items)]


def steps(item):
    """Each quantity and its price, starting with the unit cost."""
    breaks = [each.split(":") for each in item.get("price_breaks", "").split(",") if each]
    return [(0, item["unit_cost"]), *((float(start), float(price)) for start, price in breaks)]


def step_at(item, units):
    return max(step for step in steps(item) if step[0] <= units)


def _problem(items, groups, terms):
    demand, price = (
        np.array([item[name] for item in items], dtype=float) for name in ("demand", "unit_cost")
    )
    breaks = [steps(item)[1:] for item in items]
    figures = Items(demand, price / 4, np.full(len(items), 30.0), price, price_breaks=breaks)
    return figures, Policy("list", groups, CYCLES, **terms)


def _totals(figures, policy, days):
    """None where the cycles break a rule, or a delivery is under the minimum."""
    found = buying_oracle.totals(figures, policy, days)
    if found is None or found[3] < policy.min_order_value:
        return None
    cost, stock, lines, _ = found
    without_fees = buying_oracle.totals(figures, replace(policy, delivery_fee=0), days)[0]
    return Totals(cost, stock, lines, cost - without_fees, days)


def totals(items, days, **terms):
    return _totals(*_problem(items, None, terms), days)


def best(items, groups=2, max_stock_value=math.inf, max_lines=math.inf, **terms):
    problem = _problem(items, groups, terms)
    found = (
        _totals(*problem, days) for days in product(CYCLES, repeat=len(items)) if len(set(days)) <= groups
    )
    fitting = [each for each in found if each and each.stock <= max_stock_value and each.lines <= max_lines]
    return min(fitting, default=Totals(*[math.inf] * 4, ()))
