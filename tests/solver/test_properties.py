"""What must hold between any two answers, on endless runs of cycles and figures of very different sizes.

Brute force needs a last cycle and a few items. These tests need neither, so they reach what it cannot.
"""

import math
from dataclasses import replace

import numpy as np
import pytest

from cyclewise.errors import InputError
from cyclewise.solver import ideal_cost, solve, solve_capped, work_budget
from cyclewise.solver.model import Discount, Items, Policy, Tiers

CLOSE = 3e-9
UNPROVEN = 1e-3  # how much dearer than the least a plan may be, when its search is cut short
SEEDS = range(3)
RUNS = {
    "any cycles": Policy(),
    "weeks": Policy("multiples", base=7.0),
    "days": Policy("multiples", base=1.0),
    "doublings": Policy("power-of-two", base=7.0),
    "found multiples": Policy("multiples"),
    "found doublings": Policy("power-of-two"),
}
GIVEN_BASE = ("weeks", "days", "doublings")
COSTS = ("", "limits", "limits group", "safety", "safety limits joint", "discounts", "discounts limits")
RULES = ("nested limits joint", "packs breaks safety", "minimum limits", "fee packs", "minimum packs safety")
CASES = [(run, mix) for run in RUNS for mix in COSTS] + [(run, mix) for run in GIVEN_BASE for mix in RULES]


@pytest.fixture(autouse=True)
def _little_work(monkeypatch):
    """A search that is cut short must still give a true bound, and a good plan."""
    monkeypatch.setattr(work_budget, "BUDGET", 1e8)


def spread(rng, low, high, count=None):
    return np.exp(rng.uniform(np.log(low), np.log(high), count))


def problem(run, mix, seed):
    """Return items whose demands span seven orders of magnitude, and whose prices span six."""
    rng = np.random.default_rng([seed, *f"{run} {mix}".encode()])
    count = int(rng.choice([2, 3, 6, 14]))
    demand = spread(rng, 0.5, 5e6, count)
    price = spread(rng, 0.01, 1e4, count)
    items = Items(demand, price / 4, spread(rng, 0.5, 500, count), price)
    policy = replace(RUNS[run], groups=int(rng.integers(1, 5)))
    purchases = float(demand @ price)
    amount = float(np.sqrt(demand * price / 8 * items.order_cost).sum())

    def sometimes(values, blank):
        return np.where(rng.random(count) < 0.5, values, blank)

    shortest = sometimes(spread(rng, 2, 3000, count), 0.0)
    longest = sometimes(np.maximum(shortest, 7) * spread(rng, 2.1, 300, count), np.inf)
    breaks = np.stack([demand * spread(rng, 0.01, 1, count), price * 0.97], axis=1)[:, None]
    changes = {
        "limits": ({"min_cycle": shortest, "max_cycle": longest}, {}),
        "group": ({}, {"group_cost": float(spread(rng, 0.1, 1e4))}),
        "joint": ({}, {"joint_cost": float(spread(rng, 0.1, 1e4)) * (run != "any cycles")}),
        "safety": ({"demand_sd": demand * spread(rng, 0.01, 1, count)}, {"service_level": 0.95}),
        "discounts": ({}, {"holding_discount": Discount(Tiers((0.0, amount / 3), (1.0, 0.6)))}),
        "nested": ({}, {"nested": True}),
        "packs": ({"pack_size": sometimes(spread(rng, 1, 500, count).round(), 0.0)}, {"whole_packs": True}),
        "breaks": ({"price_breaks": breaks}, {}),
        "minimum": ({}, {"min_order_value": purchases * float(spread(rng, 1e-3, 0.3))}),
        "fee": ({}, {"free_delivery_from": purchases * float(spread(rng, 1e-3, 2)), "delivery_fee": 40.0}),
    }
    for name in mix.split():
        items = replace(items, **changes[name][0])
        policy = replace(policy, **changes[name][1])
    return items, policy


def bracket(items, policy):
    """Return a cost that no plan beats, and one that some plan has. Both are infinite if none fits."""
    try:
        solution = solve(items, policy)
    except InputError as refusal:
        assert str(refusal).startswith("No ")
        return math.inf, math.inf
    if solution.most_order_value is not None:  # the minimum was left out, so no plan meets it
        return math.inf, math.inf
    assert ideal_cost(items, policy) <= solution.plan.total_cost * (1 + CLOSE)
    return solution.lower_bound, solution.plan.total_cost


def looser_problems(items, policy):
    """Yield problems that allow every plan that this one does, at no greater cost."""
    yield "another group", items, replace(policy, groups=policy.groups + 1)
    if policy.base:
        yield "a shorter base", items, replace(policy, base=policy.base / 2, joint_cost=policy.joint_cost / 2)
    if policy.base and policy.kind == "power-of-two" and not policy.holding_discount:
        yield "every nested multiple", items, replace(policy, kind="multiples", nested=True)
    if items.min_cycle is not None:
        yield (
            "wider limits",
            replace(items, min_cycle=items.min_cycle / 3, max_cycle=items.max_cycle * 3),
            policy,
        )
    if policy.by_value:
        halved = {name: getattr(policy, name) / 2 for name in ("min_order_value", "free_delivery_from")}
        yield "lower thresholds", items, replace(policy, **halved)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(("run", "mix"), CASES)
def test_a_looser_problem_never_costs_more(run, mix, seed):
    items, policy = problem(run, mix, seed)
    _, cost = bracket(items, policy)
    for change, other_items, other_policy in looser_problems(items, policy):
        assert bracket(other_items, other_policy)[0] <= cost * (1 + CLOSE), change


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(("run", "mix"), CASES)
def test_a_rule_that_does_not_bind_changes_nothing(run, mix, seed):
    items, policy = problem(run, mix, seed)
    bound, cost = bracket(items, policy)
    if cost == math.inf:
        return
    plan = solve(items, policy).plan
    days = plan.cycle_days
    idle = {"a longest cycle": bracket(items, replace(policy, max_cycle=float(days.max()) * 5))}
    if items.min_cycle is None and items.price_breaks is None:  # a limit also bars the longer-lasting breaks
        idle["limits on items"] = bracket(replace(items, min_cycle=days / 2, max_cycle=days * 2), policy)
    if policy.base and not policy.holding_discount:
        (capped,) = solve_capped([(items, policy)], 1e30, 1e30).solutions
        idle["caps"] = capped.lower_bound, capped.plan.total_cost
    if run == "doublings" and not (policy.holding_discount or policy.by_value):
        idle["a minimum order"] = bracket(items, replace(policy, min_order_value=1e-9))
    for rule, (other_bound, other_cost) in idle.items():
        assert other_bound <= cost * (1 + CLOSE) and bound <= other_cost * (1 + CLOSE), rule


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("mix", [*COSTS, *RULES])
def test_the_plan_in_whole_days_is_no_dearer_than_in_whole_weeks_even_if_unproven(mix, seed):
    items, weeks = problem("weeks", mix, seed)
    days = replace(weeks, base=1.0, joint_cost=weeks.joint_cost / 7)
    assert bracket(items, days)[1] <= bracket(items, weeks)[1] * (1 + UNPROVEN)


@pytest.mark.parametrize("rate", [1e-9, 1e12])
@pytest.mark.parametrize(("run", "mix"), [(run, mix) for run, mix in CASES if "discounts" not in mix])
def test_the_unit_of_money_changes_nothing(run, mix, rate):
    items, policy = problem(run, mix, seed=len(SEEDS))
    bound, cost = bracket(items, policy)
    money = {name: getattr(items, name) * rate for name in ("holding_cost", "order_cost", "unit_cost")}
    if items.price_breaks is not None:
        money["price_breaks"] = items.price_breaks * [1, rate]
    terms = ("group_cost", "joint_cost", "min_order_value", "free_delivery_from", "delivery_fee")
    shared = {name: getattr(policy, name) * rate for name in terms}
    other_bound, other_cost = bracket(replace(items, **money), replace(policy, **shared))
    assert other_bound / rate <= cost * (1 + CLOSE) and bound <= other_cost / rate * (1 + CLOSE)
