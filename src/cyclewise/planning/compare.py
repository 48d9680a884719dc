"""Compare the plan with the ways that planners order without it, all costed by the same rules."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from cyclewise.planning.progress import in_steps
from cyclewise.planning.routine import Routine
from cyclewise.planning.subplan import Subplan
from cyclewise.solver import best_cycles, each_alone, price
from cyclewise.solver.buying.item_terms import REACH
from cyclewise.solver.checks import ENDLESS
from cyclewise.solver.costs.problem import item_limits, ratio_of
from cyclewise.solver.model import Floats, Ints, Items, sums_by
from cyclewise.solver.solution import Costed

THIS_PLAN = "This plan"
TODAY = "Today"
ABC = "ABC classes"
ONE_CYCLE = "One cycle for all"
ALONE = "Each item alone"
_ABC_SHARES = (0.80, 0.95)
# Nobody would run classes that owe over this share of their cost to holding items to each other's limits.
_MOST_WASTED = 0.25


@dataclass(frozen=True, eq=False)
class Approach:
    """A way to order the items. Its figures are NaN where the cycle limits rule it out."""

    name: str
    cost: float
    saving: float  # of the plan against this approach; NaN too if nobody would order this way
    orders_per_year: float  # each item counts each time that it is ordered
    stock_value: float  # on average, at the prices paid, with safety stock; NaN without unit costs
    cycle_days: Floats  # per item
    item_cost: Floats
    breaks: tuple[str, ...] = ()  # the caps and the minimum order that it does not keep to, by option


def compare(routine: Routine) -> list[Approach]:
    subplans = routine.parts
    current_days = routine.numbers.get("current_cycle")
    ways: dict[str, Callable[[Subplan], Costed | None]] = {THIS_PLAN: lambda part: part.costed}
    if current_days is not None:
        ways[TODAY] = lambda part: _today(part, current_days[part.positions])
    ways[ABC] = lambda part: best_cycles(part.items, part.binding, abc_classes(part.items))
    ways[ONE_CYCLE] = lambda part: best_cycles(part.items, part.binding, np.zeros(len(part.items), np.intp))
    ways[ALONE] = _alone
    costed = in_steps("comparing other ways", lambda way: in_steps("", way, subplans), list(ways.values()))
    return [_approach(name, routine, each) for name, each in zip(ways, costed, strict=True)]


def abc_classes(items: Items) -> Ints:
    """Return each item's ABC class: 0 for the first 80% of yearly value, 1 for the next 15%, then 2."""
    value = items.demand * items.holding_cost
    if items.unit_cost is not None and not np.isnan(items.unit_cost).any():
        value = items.demand * items.unit_cost
    # Ties go by the items' own figures, so that row order changes nothing.
    order = np.lexsort((items.order_cost, items.holding_cost, -value))
    before = np.cumsum(value[order]) - value[order]
    classes = np.empty(len(items), np.intp)
    classes[order] = np.searchsorted(np.multiply(_ABC_SHARES, value.sum()), before, side="right")
    return np.unique(classes, return_inverse=True)[1]


def stock_value(part: Subplan, costed: Costed) -> float:
    if part.items.unit_cost is None:
        return math.nan
    # Alone, an item that costs nothing to hold is bought once and for ever: no stock figure fits.
    return float(np.nansum((costed.orders.stock * costed.orders.price)[costed.cycle_days < ENDLESS]))


def _today(part: Subplan, current_days: Floats) -> Costed:
    # No saving is claimed for an item whose present cycle is unknown.
    days = np.where(np.isnan(current_days), part.costed.cycle_days, current_days)
    return price(part.items, part.policy, days)


def _alone(part: Subplan) -> Costed:
    """Cost each item on its own best cycle, paying the group and joint costs on each of its orders."""
    order_cost = part.items.order_cost + part.policy.group_cost + part.policy.joint_cost
    items = replace(part.items, order_cost=order_cost)
    policy = replace(part.policy, group_cost=0.0, joint_cost=0.0)
    return price(items, policy, each_alone(items, policy))


def _misses_minimum(part: Subplan, costed: Costed) -> bool:
    """Tell whether a group that is worth too little ever comes alone: no other cycle divides its own."""
    if not (least := part.binding.min_order_value):
        return False
    worth = np.bincount(costed.group - 1, costed.orders.price * part.quantities(costed.cycle_days))
    cycles = costed.group_cycles
    for group in np.flatnonzero(worth < least * (1 - 2 * REACH)):
        times = cycles[group] / cycles[:group]
        if (np.abs(times - np.rint(times)) > REACH).all():
            return True
    return False


def _wasted_on_limits(part: Subplan, costed: Costed) -> float:
    """Estimate the yearly cost of keeping every item of a class within the limits of all the others.

    A class with sums A and B is best on sqrt(B / A). A buyer would keep that cycle, and make an exception of
    each item whose limits forbid it. The waste is what it costs to move the whole class instead.
    """
    items = part.items
    if items.min_cycle is None and items.max_cycle is None:
        return 0.0
    year = part.policy.days_per_year
    label = costed.group - 1
    a = items.demand * items.holding_cost / (2 * year)
    b = items.order_cost * year
    shared = (part.policy.group_cost + part.policy.joint_cost) * year
    best = np.sqrt(ratio_of(sums_by(label, a), sums_by(label, b) + shared))[label]
    own = np.clip(best, *item_limits(items))
    # A class whose limits allow its best cycle wastes nothing on them, whichever cycle it is on.
    held = (sums_by(label, np.where(own == best, 0.0, 1.0)) > 0)[label]
    days = np.where(held, costed.cycle_days, own)
    return float((a * (days - own) + b * (1 / days - 1 / own)).sum())


def _approach(name: str, routine: Routine, results: Sequence[Costed | None]) -> Approach:
    subplans = routine.parts
    count = len(routine)
    caps = routine.options.caps
    lines = np.zeros(count)
    cycle_days = np.full(count, np.nan)
    item_cost = np.zeros(count)
    costs = []
    stock = 0.0
    short = False
    for part, costed in zip(subplans, results, strict=True):
        if costed is None:
            return Approach(name, math.nan, math.nan, math.nan, math.nan, *np.full((2, count), np.nan))
        cycle_days[part.positions] = costed.cycle_days
        item_cost[part.positions] = costed.item_cost
        costs.append(costed.total_cost)
        lines[part.positions] = costed.orders.lines
        stock += stock_value(part, costed)
        short = short or _misses_minimum(part, costed)
    cost = math.fsum(costs)
    saving = cost - math.fsum(part.costed.total_cost for part in subplans)
    if name in (ABC, ONE_CYCLE):
        pairs = zip(subplans, results, strict=True)
        if sum(_wasted_on_limits(part, costed) for part, costed in pairs if costed) > _MOST_WASTED * cost:
            saving = math.nan
    used = {"max_stock_value": stock, "max_lines": float(lines.sum())}
    breaks = [cap for cap in caps if used[cap] > caps[cap] * (1 + 2 * REACH)]
    if short:
        breaks.append("min_order_value")
    orders = float(routine.coming.expected_lines(cycle_days, lines).sum())
    return Approach(name, cost, saving, orders, stock, cycle_days, item_cost, tuple(breaks))
