"""Total a plan's cost directly over its groups. Every plan is costed here, whichever search chose it."""

from dataclasses import replace

import numpy as np

from cyclewise.solver.buying.item_terms import item_orders
from cyclewise.solver.costs.calendar_days import (
    TooManyPatternsError,
    due_together,
    in_periods,
    on_shared_days,
    share_with_orders,
)
from cyclewise.solver.costs.charges import paid
from cyclewise.solver.costs.problem import BASIC, DISCOUNTS, PER_ITEM, SAME_DAY, Problem, safety_factor
from cyclewise.solver.model import Floats, Ints, Items, Policy, Tiers, sums_by
from cyclewise.solver.search_result import Found
from cyclewise.solver.solution import Costed
from cyclewise.solver.work_budget import Work

# Cycles this close (relative) differ only by rounding, as those of an item and its double can.
SAME = 1e-13
WALKED_DAYS = 36_500


def cost_plan(
    items: Items, policy: Policy, problem: Problem, found: Found, order: Ints | None = None
) -> Costed:
    """Total the plan that has item k on `found.cycles[found.label[k]]`, in `order` if that is given.

    With no `found.base`, the joint cost is paid on each day with orders.
    """
    problem.refuse_unhandled("the final costing", BASIC + DISCOUNTS + PER_ITEM + SAME_DAY)
    cycles, label = as_groups(found.cycles, found.label)
    period = base = found.base
    if policy.kind == "power-of-two" and base is not None:
        period = float(cycles[0])
        base = policy.base or period
    if order is None:
        plan = _costed(problem, cycles, label, period)
    else:
        plan = _costed(problem.take(order), cycles, label[order], period)
        plan.item_cost[order] = plan.item_cost.copy()
        plan = replace(plan, group=label + 1)
    if (factor := safety_factor(items, policy)) is not None:
        lead = 0.0 if items.lead_time is None else items.lead_time
        plan = replace(plan, safety_stock=factor * np.sqrt(plan.cycle_days + lead))
    return replace(plan, base_days=base, work_out_orders=lambda: item_orders(items, policy, plan.cycle_days))


def distinct(days: Floats) -> tuple[Floats, Ints]:
    """Return the different cycles, shortest first, and each item's index in them."""
    cycles = np.unique(days)
    return cycles, cycles.searchsorted(days)


def as_groups(cycles: Floats, label: Ints) -> tuple[Floats, Ints]:
    """Return the cycles in use, shortest first, and each item's index in them. Equal cycles are merged."""
    used = np.zeros(len(cycles), dtype=bool)
    used[label] = True
    if used.all() and (cycles[:-1] < cycles[1:] * (1 - SAME)).all():
        return cycles, label
    rising = np.unique(cycles[used])
    rising = rising[np.append(True, rising[:-1] < rising[1:] * (1 - SAME))]
    return rising, (rising.searchsorted(cycles, "right") - 1)[label]


def _costed(problem: Problem, cycles: Floats, label: Ints, joint_period: float | None) -> Costed:
    """Total the annual costs. With no `joint_period`, the joint cost is paid on each day with orders."""
    days = cycles[label]
    holding = problem.a * days
    ordering = np.divide(problem.b, days, out=days)
    if problem.group_cost:
        ordering += _split_evenly(problem.group_cost / cycles, label)
    for amounts, discount in ((holding, problem.holding_discount), (ordering, problem.ordering_discount)):
        if discount is not None:
            totals = sums_by(label, amounts, len(cycles))
            amounts[:] = _shared_out(paid(discount, totals, cycles), amounts, label)
    safety = joint = freight = 0.0
    if problem.safety is not None and problem.lead is not None:
        safety_costs = problem.safety * np.sqrt(cycles[label] + problem.lead)
        holding += safety_costs
        safety = float(safety_costs.sum())
    if problem.joint_cost:
        joint = problem.joint_cost * (1 / joint_period if joint_period else days_with_orders(cycles))
        ordering += _split_evenly(joint / cycles / (1 / cycles).sum(), label)
    if problem.freight is not None and problem.value is not None:
        by_group = _freight(problem.freight, cycles, sums_by(label, problem.value, len(cycles)))
        ordering += _shared_out(by_group * problem.days_per_year, problem.value, label)
        freight = float(by_group.sum()) * problem.days_per_year
    totals_paid = float(holding.sum()), float(ordering.sum())
    holding += ordering
    return Costed(label + 1, cycles, holding, *totals_paid, safety, joint, freight)


def _split_evenly(costs: Floats, label: Ints) -> Floats:
    return (costs / np.bincount(label))[label]


def _shared_out(costs: Floats, weights: Floats, label: Ints) -> Floats:
    """Share each group's cost among its items by weight, or equally if their weights are all 0."""
    weights = np.where(sums_by(label, weights, len(costs))[label] > 0, weights, 1.0)
    return weights * (costs / sums_by(label, weights, len(costs)))[label]


def days_with_orders(cycles: Floats) -> float:
    """Return the share of all days on which at least one of these rising cycles is due."""
    period, steps = in_periods(cycles)
    whole = np.unique(steps)
    try:
        return share_with_orders(tuple(whole.tolist()), Work()) / period
    except TooManyPatternsError:
        return float((_walked(whole, np.ones(len(whole))) > 0).mean()) / period


def days_worth_less(cycles: Floats, worth: Floats, threshold: float) -> float:
    """Return the share of all days with a delivery under the threshold, given each group's worth."""
    period, steps = in_periods(cycles)
    whole, place = np.unique(steps, return_inverse=True)
    load = sums_by(place, worth)
    try:
        due, share = due_together(tuple(whole.tolist()), Work())
        return float(share[due @ load < threshold].sum()) / period
    except TooManyPatternsError:
        has_delivery = _walked(whole, np.ones(len(whole))) > 0
        return float((has_delivery & (_walked(whole, load) < threshold)).mean()) / period


def _freight(rates: Tiers, cycles: Floats, value: Floats) -> Floats:
    """Return each group's freight per day. Each day's charge is shared by value among the groups due."""
    period, steps = on_shared_days(cycles)
    whole, place = np.unique(steps, return_inverse=True)
    load = sums_by(place, value, len(whole)) * whole * period
    try:
        due, share = due_together(tuple(whole.tolist()), Work())
        rate = (share * _average_rate(rates, due @ load)) @ due * whole
    except TooManyPatternsError:
        by_day = _average_rate(rates, _walked(whole, load))
        rate = np.array([by_day[min(days, WALKED_DAYS) - 1 :: days].mean() for days in whole])
    return np.asarray(rate[place] * value)


def _average_rate(rates: Tiers, load: Floats) -> Floats:
    return rates(load) / np.where(load > 0, load, 1)


def _walked(whole: Ints, load: Floats) -> Floats:
    """Return each day's load over a hundred years, for cycles that coincide in too many ways to count."""
    by_day = np.zeros(WALKED_DAYS)
    for days, value in zip(whole, load, strict=True):
        by_day[min(days, WALKED_DAYS) - 1 :: days] += value
    return by_day
