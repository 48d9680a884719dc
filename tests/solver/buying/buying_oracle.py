"""Buying rules by trying every assignment and counting every delivery. It shares no code with the solver."""

import itertools
import math
from functools import cache
from statistics import NormalDist

import numpy as np

NEARLY = 1 - 1e-9


def lots_of(items, policy, k):
    """Return an item's pack, and the lots that it may take: its own, and then those that reach a break."""
    if not policy.whole_packs:
        return 0, [0]
    pack = 0 if items.pack_size is None else items.pack_size[k]
    moq = 0 if items.moq is None else items.moq[k]

    def in_packs(units):
        return max(math.ceil(units * NEARLY / pack), 1) * pack if pack else units

    life = math.inf if items.max_cycle is None else items.max_cycle[k]
    most = items.demand[k] * life / policy.days_per_year
    raised = [in_packs(start) for start, _ in breaks_of(items, k)]
    return pack, [in_packs(moq), *(lot for lot in raised if in_packs(moq) < lot <= most / NEARLY)]


def breaks_of(items, k):
    pairs = [] if items.price_breaks is None else items.price_breaks[k]
    return [(start, price) for start, price in pairs if not math.isnan(start)]


def with_lot(items, policy, k, days, pack, lot):
    """Return an item's cost, stock value, lines and price."""
    demand = items.demand[k]
    year = policy.days_per_year
    need = demand * days / year
    price = lowest = items.unit_cost[k]
    for start, lowest in breaks_of(items, k):
        if max(need, lot) >= start * NEARLY:
            price = lowest
    stock = (need + (lot if need < lot * NEARLY else pack)) / 2
    if policy.service_level:
        lead = 0 if items.lead_time is None else items.lead_time[k]
        factor = NormalDist().inv_cdf(policy.service_level)
        stock += factor * items.demand_sd[k] * math.sqrt((days + lead) / year)
    lines = demand / max(need, lot)
    holding = items.holding_cost[k] * price / items.unit_cost[k] * stock
    return holding + items.order_cost[k] * lines + demand * (price - lowest), price * stock, lines, price


def ways_on(items, policy, k, days):
    """Return an item's cost, stock value, lines and worth in a delivery, for each lot that a cap may choose.

    The cheapest comes first. Outside the item's limits there are none.
    """
    if items.min_cycle is not None and days < items.min_cycle[k] * NEARLY:
        return []
    if items.max_cycle is not None and days * NEARLY > items.max_cycle[k]:
        return []
    pack, lots = lots_of(items, policy, k)
    ways = list(dict.fromkeys(with_lot(items, policy, k, days, pack, lot) for lot in lots))
    ways.sort(key=lambda way: way[0])
    usual_price = ways[0][3]
    worth = usual_price * items.demand[k] * days / policy.days_per_year
    return [(*way[:3], worth) for way in ways if way[3] >= usual_price]


def item_on(items, policy, k, days):
    """Return the figures of an item's cheapest lot; None outside its limits."""
    return next(iter(ways_on(items, policy, k, days)), None)


def totals(items, policy, days, figures=None):
    """Return the cost, stock value, lines and smallest delivery of a plan; None if a cycle breaks a rule."""
    figures = figures or [item_on(items, policy, k, cycle) for k, cycle in enumerate(days)]
    period = policy.base or 1  # in days
    periods = [round(cycle / period) for cycle in days]
    cycles = sorted(set(periods))
    nested = policy.nested or policy.min_order_value or policy.delivery_fee or policy.kind == "power-of-two"
    if None in figures or len(cycles) > (policy.groups or len(cycles)):
        return None
    if nested and any(longer % shorter for shorter, longer in itertools.pairwise(cycles)):
        return None
    costs, stocks, lines, worths = zip(*figures, strict=True)
    in_a_year = policy.days_per_year / period
    cost = sum(costs) + sum(policy.group_cost * in_a_year / cycle for cycle in cycles)
    smallest = math.inf
    if policy.kind == "multiples" and not nested:
        cost += policy.joint_cost * in_a_year
    elif policy.joint_cost or policy.min_order_value or policy.delivery_fee:
        for due, share in deliveries(tuple(cycles)).items():
            worth = sum(each for each, cycle in zip(worths, periods, strict=True) if cycle in due)
            fee = policy.delivery_fee if worth < policy.free_delivery_from * NEARLY else 0
            cost += (policy.joint_cost + fee) * in_a_year * share
            smallest = min(smallest, worth)
    return cost, sum(stocks), sum(lines), smallest


@cache
def deliveries(cycles):
    """Return the share of periods in which each set of cycles is due without the others, if it ever is.

    They are counted by inclusion and exclusion, since the calendar may be too long to walk.
    """
    span = math.lcm(*cycles)
    shares = {}
    for due in subsets(cycles)[1:]:
        rest = [cycle for cycle in cycles if cycle not in due]
        count = sum((-1) ** len(more) * (span // math.lcm(*due, *more)) for more in subsets(rest))
        if count:
            shares[due] = count / span
    return shares


def subsets(cycles):
    return [some for size in range(len(cycles) + 1) for some in itertools.combinations(cycles, size)]


def every_plan(items, policy, cycles, capped=False):
    """Return a row of `totals` for each assignment to these cycles, whatever its smallest delivery."""
    options = [
        [(days, way) for days in cycles for way in ways_on(items, policy, k, days)[: None if capped else 1]]
        for k in range(len(items))
    ]
    plans = (totals(items, policy, *zip(*each, strict=True)) for each in itertools.product(*options))
    return np.array([plan for plan in plans if plan]).reshape(-1, 4)


def figures_of(items, policy, plan):
    """Return each item's figures in a solver's plan, with the lot that it chose."""
    figures = []
    for k, (days, lot) in enumerate(zip(plan.cycle_days, plan.orders.lot, strict=True)):
        pack, lots = lots_of(items, policy, k)
        assert any(math.isclose(lot, allowed) for allowed in lots)
        figures.append((*with_lot(items, policy, k, days, pack, lot)[:3], item_on(items, policy, k, days)[3]))
    return figures


def totals_with_lots(items, policy, plan):
    """Return the cost, stock value and lines of a solver's plan."""
    *sums, _ = totals(items, policy, plan.cycle_days, figures_of(items, policy, plan))
    return np.array(sums)
