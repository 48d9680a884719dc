"""The guard finds what a faulty search would miss, and never a plan that is not allowed.

Every other test of the solver also runs the guard, and fails if it raises a false alarm.
"""

import ast
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from cyclewise.errors import InputError
from cyclewise.solver import guard, price, solve
from cyclewise.solver.guard.moves import cheaper_cost
from cyclewise.solver.guard.recount import Room
from cyclewise.solver.model import Policy, Tiers
from cyclewise.solver.solution import Solution
from tests.solver.catalogues import of, ordinary, with_limits
from tests.solver.instances import POLICIES, instance

WEEKS = (7.0, 14.0, 21.0, 28.0, 56.0)


def claimed(items, policy, days):
    """Return a solution that calls these cycles optimal."""
    plan = replace(price(items, policy, np.array(days, dtype=float)), base_days=policy.base)
    return Solution(plan, plan.total_cost)


def test_the_guard_imports_nothing_from_the_searches():
    imported = {
        node.module
        for path in Path(guard.__file__).parent.glob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.ImportFrom) and node.module.startswith("cyclewise")
    }
    outside = {name for name in imported if not name.startswith(guard.__name__)}
    assert outside == {"cyclewise.solver.model", "cyclewise.solver.solution"}


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    ("name", "features"),
    [
        *((name, mix) for name in POLICIES for mix in ("group_cost", "discounts item_limits service_level")),
        *((name, "joint_cost") for name in POLICIES if name not in ("free", "patterns")),
        ("list", "freight joint_cost discounts_by_cycle"),
    ],
)
def test_its_own_arithmetic_gives_an_optimum_the_same_cost(name, features, seed):
    items, policy = instance(name, features, seed)
    try:
        solution = solve(items, policy)
    except InputError:
        return  # no plan fits these limits
    too_high = replace(solution, lower_bound=solution.plan.total_cost * 1.001)
    assert cheaper_cost(items, policy, too_high) == pytest.approx(solution.plan.total_cost, rel=1e-9)


@pytest.mark.slow
@pytest.mark.parametrize("count", [30, 20_000])
@pytest.mark.parametrize("limited", [False, True])
@pytest.mark.parametrize(
    "policy", [Policy(), Policy("multiples", base=7.0), Policy("power-of-two", base=7.0)]
)
def test_a_plan_made_for_other_figures_is_caught(policy, limited, count):
    items = with_limits(ordinary(count)) if limited else ordinary(count)
    wrong = solve(replace(items, order_cost=items.order_cost * 6), policy).plan.cycle_days
    solution = claimed(items, policy, wrong)
    assert solve(items, policy).lower_bound <= cheaper_cost(items, policy, solution) < solution.lower_bound


def test_doublings_that_a_release_called_optimal_are_caught():
    """One item on 28 days, where both belong on 14."""
    items = of([9000, 8000], 2, 15, unit_cost=8)
    policy = Policy("power-of-two", base=7.0, nested=True, min_order_value=500.0)
    best = price(items, policy, np.array([14.0, 14.0])).total_cost
    assert cheaper_cost(items, policy, claimed(items, policy, [14, 28])) == pytest.approx(best)


def test_a_chain_of_nested_cycles_is_stretched_as_one():
    """Own cycles of 14 and 140 days. From 13 and 130, neither can move alone by a day and stay nested."""
    items = of([1e4, 1e4], 2, [1e4 * (14 / 365) ** 2, 1e4 * (140 / 365) ** 2], max_cycle=[14, 140])
    policy = Policy("multiples", 2, base=1.0, nested=True)
    best = price(items, policy, np.array([14.0, 140.0])).total_cost
    assert cheaper_cost(items, policy, claimed(items, policy, [13, 130])) == pytest.approx(best)


@pytest.mark.parametrize(
    ("rule", "room"),
    [
        ({"nested": True, "min_order_value": 4000.0}, Room()),
        ({"nested": True, "free_delivery_from": 4000.0, "delivery_fee": 90.0}, Room()),
        ({"freight": Tiers((0, 100), (0.9, 0.0))}, Room()),
        ({"joint_cost": 90.0}, Room()),
        ({"min_cycle": 50.0}, Room()),
        ({}, Room(lines=7.0)),
    ],
)
def test_a_change_that_a_rule_forbids_or_makes_dear_is_no_disproof(rule, room):
    """Left alone the item is best on 28 days. It is bought for 80 a day."""
    items, free = of([3650], 2, 20, unit_cost=8), Policy("list", cycles=WEEKS)
    assert cheaper_cost(items, free, claimed(items, free, [56])) is not None
    ruled = replace(free, **rule)
    assert cheaper_cost(items, ruled, claimed(items, ruled, [56]), room) is None
