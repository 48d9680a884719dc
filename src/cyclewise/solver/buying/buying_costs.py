"""Total a plan's cost under buying rules, directly over its items and its deliveries."""

from functools import partial
from typing import NamedTuple

import numpy as np

from cyclewise.solver.buying.cycle_rows import are_nested
from cyclewise.solver.buying.item_terms import REACH, Terms
from cyclewise.solver.costing import as_groups, days_with_orders, days_worth_less, distinct
from cyclewise.solver.model import Floats, Ints, Policy, sums_by
from cyclewise.solver.solution import Costed


class SharedCosts(NamedTuple):
    """What a plan pays in a year beyond its items' own costs."""

    groups: float
    joint: float
    fees: float


def shared_costs(
    terms: Terms, policy: Policy, cycles: Floats, label: Ints, base: float | None
) -> SharedCosts:
    """Total the costs of groups and deliveries. With no `base`, the joint cost is paid on days with orders.

    The cycles rise, and each has an item.
    """
    year = policy.days_per_year
    nested = are_nested(cycles)
    joint = 0.0
    if policy.joint_cost:
        if base and not policy.nested:
            share_paid = 1 / base
        else:
            share_paid = 1 / cycles[0] if nested else days_with_orders(cycles)
        joint = policy.joint_cost * year * share_paid
    fees = 0.0
    if policy.delivery_fee:
        worth = sums_by(label, terms.worth(cycles[label]))
        free_from = policy.free_delivery_from * (1 - REACH)
        if nested:
            first_free = cycles[worth.cumsum() >= free_from].min(initial=np.inf)
            share_paid = 1 / cycles[0] - 1 / first_free
        else:
            share_paid = days_worth_less(cycles, worth, free_from)
        fees = policy.delivery_fee * year * share_paid
    return SharedCosts(policy.group_cost * year * float((1 / cycles).sum()), float(joint), float(fees))


def cost_purchases(
    terms: Terms, policy: Policy, days: Floats, base: float | None, lot: Floats | None = None
) -> Costed:
    """Total the plan that has each item on its `days`, with this `lot` or else its cheapest."""
    cycles, label = as_groups(*distinct(days))
    days = cycles[label]
    if lot is None:
        lot = terms.best_lot(days)
    stock, lines, price = terms.figures(days, lot)
    shared = shared_costs(terms, policy, cycles, label, base)

    # Groups share those costs by how often they order, and a group's items share its part equally.
    by_group = sum(shared) / cycles / (1 / cycles).sum()
    ordering = terms.items.order_cost * lines + (by_group / np.bincount(label))[label]
    holding = terms.holding(price) * stock
    forgone = terms.forgone(price)
    safety_stock = terms.safety_stock(days)
    return Costed(
        group=label + 1,
        group_cycles=cycles,
        item_cost=holding + ordering + forgone,
        holding_cost=_total(holding),
        ordering_cost=_total(ordering),
        safety_cost=0.0 if safety_stock is None else _total(terms.holding(price) * safety_stock),
        joint_cost=shared.joint,
        safety_stock=safety_stock,
        base_days=base,
        price_cost=_total(forgone),
        fee_cost=shared.fees,
        work_out_orders=partial(terms.orders, days, lot),
    )


def _total(values: Floats) -> float:
    """Add up in sorted order, so that not even the last digit depends on the order of the rows."""
    return float(np.sort(values).sum())
