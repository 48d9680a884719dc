"""The best plan, and the least cost for each number of groups."""

from dataclasses import replace
from functools import partial

import numpy as np

from cyclewise.solver.buying.buying_costs import cost_purchases
from cyclewise.solver.buying.buying_rules import rule_in_use, under_rules
from cyclewise.solver.buying.item_terms import Terms
from cyclewise.solver.buying.supplier_search import Supplier
from cyclewise.solver.checks import check_finite, check_request
from cyclewise.solver.claims import gap_note, guarded
from cyclewise.solver.conflicts import no_plan
from cyclewise.solver.costing import cost_plan
from cyclewise.solver.costs.problem import Problem
from cyclewise.solver.costs.sorting import LONG_LIST
from cyclewise.solver.model import Floats, Ints, Items, Policy
from cyclewise.solver.search_result import Found, Search, gap_closed
from cyclewise.solver.searches.bands import in_bands
from cyclewise.solver.searches.policies import search_for
from cyclewise.solver.solution import TOLERANCE, CurvePoint, Solution
from cyclewise.solver.work_budget import Work, budget, portion

CURVE_SHARE = 1 / 4  # each point of a curve gets this share of a plan's work
CURVE_POINTS = 8
LEAST_CURVE_WORK = 3e7


def solve(items: Items, policy: Policy) -> Solution:
    """Return the cheapest allowed plan, with a lower bound. Raise an InputError where there is none."""
    if not rule_in_use(items, policy):
        return guarded(items, policy, _solve_without_rules(items, policy))
    work = Work()
    work.allow(budget(len(items)))
    supplier, found = plan_under_rules(items, policy, work)
    solution = solution_of(items, policy, supplier, found.cycles[found.label], found.bound)
    return guarded(items, supplier.policy, solution)


def _solve_without_rules(items: Items, policy: Policy) -> Solution:
    check_request(items, policy)
    problem = Problem.of(items, policy)
    problem.work.allow(budget(len(items)))
    found, order = _search(problem, policy)
    if found.cost == np.inf:
        raise no_plan(items, policy, partial(_fits, problem, policy))
    plan = cost_plan(items, policy, problem, found, order)
    check_finite(items, plan.group_cycles, plan.group)
    solution = Solution(plan, min(found.bound * (1 - problem.work.overestimate), plan.total_cost))
    return replace(solution, notes=_notes(solution, policy))


def plan_under_rules(
    items: Items, policy: Policy, work: Work, rule: str | None = None
) -> tuple[Supplier, Found]:
    """Return the search of the cost table and its best plan. Raise an InputError where there is none."""
    policy = under_rules(items, policy, rule)
    check_request(items, policy)
    supplier = Supplier(items, policy, work)
    if (found := supplier.plan()).cost == np.inf:
        raise no_plan(items, policy, lambda groups: supplier.best(groups).cost < np.inf)
    return supplier, found


def solution_of(
    items: Items, policy: Policy, supplier: Supplier, days: Floats, bound: float, lot: Floats | None = None
) -> Solution:
    """Cost a plan from the cost table, and write its notes. `days` and `lot` are in the supplier's order."""
    days = supplier.in_row_order(days)
    if lot is not None:
        lot = supplier.in_row_order(lot)
    plan = cost_purchases(Terms(items, policy), supplier.policy, days, supplier.policy.base, lot)
    solution = Solution(plan, min(float(bound), plan.total_cost), (), supplier.most_order_value)
    notes = []
    if policy.base != supplier.policy.base:
        notes.append("Cycles are whole days, which buying rules need. For whole weeks, set base to 1w.")
    return replace(solution, notes=(*notes, *_notes(solution, supplier.policy)))


def _search(problem: Problem, policy: Policy) -> tuple[Found, Ints | None]:
    """Return the best plan with its labels in row order, and the order in which to add up its cost.

    Adding in sorted order makes even the last digit independent of row order. A long list skips that, for
    speed, and its order is None.
    """
    long = len(problem) > LONG_LIST
    if long and (banded := in_bands(problem, policy)):
        bands, for_items = banded
        found = search_for(bands, policy)(policy.groups, np.inf)
        return found if found.cost == np.inf else replace(found, label=for_items(found.label)), None
    order = problem.order()
    search = search_for(problem.take(order), policy)
    found = search(policy.groups, np.inf)
    if found.cost == np.inf:
        return found, None
    if problem.discounted and not problem.plain and not gap_closed(found.cost, found.bound * (1 + TOLERANCE)):
        found = _or_fewer_groups(found, search, policy.groups, problem)
    del search  # it holds a sorted copy of the items
    label = np.empty(len(order), dtype=np.min_scalar_type(len(found.cycles)))  # small, to stay in the cache
    label[order] = found.label.astype(label.dtype)
    return replace(found, label=label.astype(np.intp)), None if long else order


def _or_fewer_groups(found: Found, search: Search, groups: int | None, problem: Problem) -> Found:
    """Try fewer groups until their bound rules them out, so that more groups never give a dearer plan."""
    most = min(groups or len(problem), max(len(found.cycles), CURVE_POINTS) + 1)
    for fewer in range(most - 1, 0, -1):
        if problem.work.exhausted:
            break
        problem.work.allow(budget(len(problem)))
        other = search(fewer, found.cost)
        found = found.or_else(other).bounded(found.bound)
        if other.bound >= found.cost * (1 - TOLERANCE):
            break
    return found


def _fits(problem: Problem, policy: Policy, groups: int | None) -> bool:
    """Decide, on a tenth of the usual budget, whether any plan has at most this many groups."""
    problem.work.allow(budget(len(problem)) / 10)
    return _search(problem, replace(policy, groups=groups))[0].cost < np.inf


def cost_curve(
    items: Items, policy: Policy, most_groups: int, solved: Solution | None = None, share: float = 1.0
) -> list[CurvePoint]:
    """Return the least cost for each number of groups. Entry k - 1 is for at most k groups.

    `solved` is the plan for `policy.groups`, if known. `share` is the part of a longer list that these items
    make up, and so their part of its budget.
    """
    search, work = _curve_search(items, replace(policy, groups=most_groups), solved)
    steps = max(budget(len(items) / share) * share * CURVE_SHARE, LEAST_CURVE_WORK)
    # One more group than items can still help, as an empty base period.
    useful = len(items) + 1 if policy.kind == "multiples" else len(items)
    points = []
    cost = bound = np.inf
    for groups in range(1, most_groups + 1):
        if solved and groups == policy.groups:
            cost = min(cost, solved.plan.total_cost)
            bound = solved.lower_bound
        elif groups <= useful:
            work.allow(steps)
            with portion((groups - 1) / most_groups, groups / most_groups):
                found = search(groups, np.inf)
            cost = min(cost, found.cost)
            bound = found.bound * (1 - work.overestimate)
            if work.exhausted:  # more groups will only be harder to prove
                steps /= 2
        points.append(CurvePoint(cost, min(bound, cost)))
    return points


def _curve_search(items: Items, policy: Policy, solved: Solution | None) -> tuple[Search, Work]:
    if not rule_in_use(items, policy):
        check_request(items, policy)
        problem = Problem.of(items, policy)
        base = solved.plan.base_days if solved else None
        return search_for(problem.take(problem.order()), policy, base), problem.work
    policy = under_rules(items, policy)
    check_request(items, policy)
    if solved and solved.most_order_value is not None:
        policy = replace(policy, min_order_value=0.0)
    supplier = Supplier(items, policy, Work())
    return lambda groups, _: supplier.best(groups), supplier.work


def _notes(solution: Solution, policy: Policy) -> tuple[str, ...]:
    plan = solution.plan
    notes = []
    base = plan.base_days
    if policy.base is None and base is not None and plan.group_cycles[0] > 1.5 * base:
        note = f"No item is ordered every base period ({base:.5g} days): the base period's group is empty"
        notes.append(note + ("." if policy.groups is None else ", though it counts as one of the groups."))
    if not solution.optimal:
        notes.append(gap_note(solution))
    return tuple(notes)
