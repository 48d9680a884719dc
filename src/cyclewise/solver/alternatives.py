"""Plans to compare with, costed by the same rules: today's cycles, given classes, and each item alone."""

from dataclasses import replace
from functools import partial

import numpy as np

from cyclewise.errors import InputError
from cyclewise.solver.buying.buying_costs import cost_purchases
from cyclewise.solver.buying.buying_rules import rule_in_use, under_rules
from cyclewise.solver.buying.cost_pieces import CostPieces
from cyclewise.solver.buying.item_terms import Terms
from cyclewise.solver.buying.supplier_search import AGES, Supplier
from cyclewise.solver.checks import ENDLESS, check_costs
from cyclewise.solver.costing import cost_plan, distinct
from cyclewise.solver.costs.labelled_groups import Groups, each_on_its_best
from cyclewise.solver.costs.menu import NEVER, Menu, cycle_range, menus_of, span_of
from cyclewise.solver.costs.problem import BASIC, DISCOUNTS, PER_ITEM, SAME_DAY, Problem, ratio_of
from cyclewise.solver.model import Discount, Floats, Ints, Items, Policy, sums_by
from cyclewise.solver.search_result import Found
from cyclewise.solver.searches.policies import search_for
from cyclewise.solver.solution import Costed
from cyclewise.solver.work_budget import BUDGET, Work, budget

# Classes with safety stock are planned so many times, each from the cycles of the time before.
SAFETY_ROUNDS = 3


def price(items: Items, policy: Policy, cycle_days: Floats) -> Costed:
    """Cost a plan that has each item on the given cycle, allowed or not. Equal cycles form a group.

    The joint cost, freight and fees are paid on the days that these cycles order, whatever the policy allows.
    """
    if ruled := rule_in_use(items, policy):
        policy = under_rules(items, policy)
    check_costs(items, policy)
    days = np.asarray(cycle_days, dtype=float)
    if days.shape != (len(items),) or not (days > 0).all():
        raise InputError("To cost a plan, every item needs a cycle above 0 days.")
    days = np.minimum(days, NEVER)
    if ruled:
        return cost_purchases(Terms(items, policy), policy, days, None)
    found = Found(np.inf, 0.0, *distinct(days))
    return cost_plan(items, policy, Problem.of(items, policy), found)


def best_cycles(items: Items, policy: Policy, classes: Ints) -> Costed | None:
    """Return the plan with each class on its best allowed cycle, or None where limits forbid it.

    The policy's limit on the number of groups does not apply.
    """
    label = np.unique(classes, return_inverse=True)[1]
    if rule_in_use(items, policy):
        return _classes_under_rules(items, under_rules(items, policy), label)
    check_costs(items, policy)
    problem = Problem.of(items, policy)
    problem.refuse_unhandled("the plan for given classes", BASIC + DISCOUNTS + PER_ITEM + SAME_DAY)
    count = int(label.max()) + 1
    if policy.finds_base or policy.joint_cost or policy.freight:
        options = _classes_together(problem, policy, label, count)
    else:
        options = _classes_apart(problem, policy, label, count)
    plans = [cost_plan(items, policy, problem, found) for found in options]
    finite = [plan for plan in plans if 1 / ENDLESS < plan.group_cycles[0] <= plan.group_cycles[-1] < ENDLESS]
    return min(finite, key=lambda plan: plan.total_cost, default=None)


def _classes_under_rules(items: Items, policy: Policy, label: Ints) -> Costed | None:
    check_costs(items, policy)
    supplier = Supplier(items, policy, Work(), label)
    supplier.work.allow(budget(len(items) * 100) / 100)  # a small share for each of many suppliers
    found = supplier.best(None)
    if found.cost == np.inf or found.cycles[found.label].max() > AGES:
        return None
    return cost_purchases(Terms(items, policy), policy, found.cycles[found.label][label], policy.base)


def _alone_under_rules(items: Items, policy: Policy) -> tuple[Floats, Floats]:
    """Return each item's least cost and best cycle. A slow mover in packs would take any short cycle."""
    policy = under_rules(items, policy)
    low, high = cycle_range(policy)
    return CostPieces(Terms(items, policy)).best_between(max(low, min(span_of(policy)[0], 1.0)), high)


def _classes_apart(problem: Problem, policy: Policy, label: Ints, count: int) -> list[Found]:
    """Return the best cycles for the classes on each menu, where no class's cycle affects another's cost."""
    options = []
    for menu in menus_of(policy):
        if (fitted := problem.on_menu(menu)) is not None:
            costs, cycles = Groups(fitted, label, count).best(menu)
            if costs.max() < np.inf:
                options.append(Found(costs.sum(), 0.0, cycles, label, policy.base))
    return options


def _classes_together(problem: Problem, policy: Policy, label: Ints, count: int) -> list[Found]:
    """Return candidate plans for classes whose cycles affect each other, planning each class as one item."""
    sets = Groups(problem, label, count)
    total = partial(sums_by, label, count=count)
    value = None if problem.value is None else total(problem.value)
    merged = replace(problem, a=sets.a, b=sets.b, value=value)
    if problem.shortest is not None:
        merged = replace(merged, shortest=sets.shortest, longest=sets.longest)
    groups = policy.groups and max(policy.groups, count)
    options = []
    cycles = Menu(*span_of(policy)).best(ratio_of(sets.a, sets.b))
    for _ in range(1 if problem.safety is None else SAFETY_ROUNDS):
        if problem.safety is not None and problem.lead is not None:
            # Safety stocks with different lead times do not add up, but one can match their slope nearby.
            slope = problem.safety / np.sqrt(cycles[label] + problem.lead)
            lead = total(slope * problem.lead) / np.where(total(slope) > 0, total(slope), 1)
            merged = replace(merged, safety=total(slope) * np.sqrt(cycles + lead), lead=lead)
        order = merged.order()
        merged.work.allow(BUDGET / 10)
        found = search_for(merged.take(order), policy)(groups, np.inf)
        if found.cost == np.inf:
            break
        cycles = found.cycles[found.label[np.argsort(order)]]
        options.append(replace(found, cycles=cycles, label=label))
    return options


def each_alone(items: Items, policy: Policy) -> Floats:
    """Return each item's own best cycle in days, of any length within the limits; inf if there is none.

    An item earns the discounts that its own amounts reach, except those tied to one listed cycle.
    """
    if rule_in_use(items, policy):
        cycles = _alone_under_rules(items, policy)[1]
        return np.where(cycles > ENDLESS, np.inf, cycles)
    problem = Problem.of(items, policy)
    problem.refuse_unhandled("the plan for each item alone", BASIC + DISCOUNTS + PER_ITEM + SAME_DAY)
    holding = problem.holding_discount and Discount(problem.holding_discount.every_cycle)
    ordering = problem.ordering_discount and Discount(problem.ordering_discount.every_cycle)
    problem = replace(problem, group_cost=0.0, holding_discount=holding, ordering_discount=ordering)
    cycles = each_on_its_best(problem, Menu(*cycle_range(policy)))[1]
    return np.where(cycles > ENDLESS, np.inf, cycles)


def ideal_cost(items: Items, policy: Policy) -> float:
    """Return the annual total with each item on its own best cycle, paying nothing per group or per day.

    No plan costs less. To keep that true, discounts and freight are at the best rates within reach.
    """
    if rule_in_use(items, policy):
        return float(_alone_under_rules(items, policy)[0].sum())
    problem = Problem.of(items, policy)
    problem.refuse_unhandled("the ideal cost", BASIC + DISCOUNTS + PER_ITEM + SAME_DAY)
    shortest, longest = span_of(policy)
    alone = replace(problem.at_least_rates(shortest, longest), group_cost=0.0)
    costs, _ = each_on_its_best(alone, Menu(*cycle_range(policy)))
    return float(costs.sum()) + problem.least_freight(longest)
