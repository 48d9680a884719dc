"""Every policy and mix of options, against trying every assignment."""

from dataclasses import replace

import numpy as np
import pytest

from cyclewise.errors import InputError
from cyclewise.solver import cost_curve, price, solve
from cyclewise.solver.model import Items, Policy
from tests.solver.brute_force import broken_rules, cost_of, least_cost
from tests.solver.instances import POLICIES, instance

CLOSE = 1e-9
ROUNDING = 1e-11
SEEDS = range(8)

BASE_FOUND = ("multiples", "power-of-two")
NO_BASE_TO_FIND = tuple(name for name in POLICIES if name not in BASE_FOUND)
FIXED_CYCLES = tuple(name for name in NO_BASE_TO_FIND if name != "free")
JOINT = tuple(name for name in POLICIES if name not in ("free", "patterns"))
JOINT_FIXED = tuple(name for name in JOINT if name in FIXED_CYCLES)


def mixes(policies, *features):
    return [(policy, mix) for mix in features for policy in policies]


# The answer must be proven optimal.
EXACT = [
    *mixes(POLICIES, "", "group_cost", "cycle_range", "group_cost cycle_range", "ties", "ties group_cost"),
    *mixes(POLICIES, "group_cost zero_order_costs", "zero_holding_costs", "wide_weights"),
    *mixes(POLICIES, "discounts", "discounts group_cost cycle_range", "ties discounts"),
    *mixes(("free", "list", "patterns"), "wide_cycles", "wide_cycles group_cost", "zero_order_costs"),
    *mixes(JOINT, "joint_cost", "joint_cost group_cost cycle_range", "joint_cost zero_order_costs"),
    *mixes(JOINT, "discounts joint_cost"),
    *mixes(FIXED_CYCLES, "concave_functions group_cost"),
    *mixes(["list"], "discounts_by_cycle", "discounts_by_cycle group_cost joint_cost"),
    *mixes(["list"], "freight", "freight joint_cost", "freight group_cost cycle_range", "ties freight"),
    *mixes(["list"], "freight discounts joint_cost", "freight joint_cost zero_order_costs"),
    *mixes(NO_BASE_TO_FIND, "item_limits", "item_limits group_cost cycle_range", "ties item_limits"),
    *mixes(NO_BASE_TO_FIND, "service_level", "service_level group_cost item_limits"),
    *mixes(JOINT_FIXED, "item_limits joint_cost", "service_level joint_cost"),
    *mixes(
        BASE_FOUND, "item_limits", "item_limits joint_cost group_cost", "item_limits joint_cost cycle_range"
    ),
]
# There must be an answer, with a true lower bound.
BOUNDED = [
    *mixes(BASE_FOUND, "service_level joint_cost"),
    *mixes(("free", *BASE_FOUND), "concave_functions"),
]
# No theorem covers these: an answer must be honest, and a refusal must name an option.
UNCOVERED = [
    *mixes(POLICIES, "discounts item_limits", "discounts service_level"),
    *mixes(["list"], "freight differing_rates", "freight differing_rates joint_cost discounts"),
    *mixes(["list"], "freight item_limits", "freight service_level", "discounts_by_cycle item_limits"),
]


def check_solution(items, policy, solution, least):
    plan = solution.plan
    assert broken_rules(items, policy, plan.cycle_days, plan.base_days) == []
    repriced = cost_of(items, policy, plan.cycle_days, plan.base_days)
    assert plan.total_cost == pytest.approx(repriced, rel=ROUNDING)
    assert plan.item_cost.sum() == pytest.approx(repriced, rel=ROUNDING)
    assert np.all(np.diff(plan.group_cycles) > 0)
    assert set(plan.group) == set(range(1, len(plan.group_cycles) + 1))
    assert solution.lower_bound <= least * (1 + ROUNDING)
    assert least <= plan.total_cost * (1 + CLOSE), "the oracle missed a plan"
    if solution.optimal:
        assert plan.total_cost <= least * (1 + CLOSE + ROUNDING)


def solved(items, policy):
    """The checked solution, or None where no plan fits and the solver says so."""
    least = least_cost(items, policy)
    if least == np.inf:
        with pytest.raises(InputError):
            solve(items, policy)
        return None
    solution = solve(items, policy)
    check_solution(items, policy, solution, least)
    return solution


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(("name", "features"), EXACT)
def test_the_plan_is_allowed_cheapest_and_proven(name, features, seed):
    solution = solved(*instance(name, features, seed))
    assert solution is None or solution.optimal


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(("name", "features"), BOUNDED)
def test_the_plan_is_allowed_and_its_bound_is_true(name, features, seed):
    solved(*instance(name, features, seed))


@pytest.mark.slow
@pytest.mark.parametrize("seed", SEEDS[:5])
@pytest.mark.parametrize(("name", "features"), UNCOVERED)
def test_a_mix_without_a_theorem_is_bounded_or_refused_by_name(name, features, seed):
    items, policy = instance(name, features, seed)
    least = least_cost(items, policy)
    try:
        solution = solve(items, policy)
    except InputError as refusal:
        assert least == np.inf or "discount" in str(refusal) or "freight" in str(refusal)
    else:
        check_solution(items, policy, solution, least)


@pytest.mark.parametrize("seed", SEEDS[:3])
@pytest.mark.parametrize(
    ("name", "features"),
    [
        *mixes(POLICIES, "", "group_cost", "discounts", "item_limits"),
        *mixes(JOINT, "joint_cost"),
        ("list", "freight"),
    ],
)
def test_the_curve_brackets_the_least_cost_for_each_number_of_groups(name, features, seed):
    items, policy = instance(name, features, seed)
    curve = cost_curve(items, policy, 3)
    assert len(curve) == 3
    for groups, point in enumerate(curve, 1):
        least = least_cost(items, replace(policy, groups=groups))
        assert point.lower_bound <= least * (1 + ROUNDING)
        assert least <= point.cost * (1 + CLOSE)
        if (name, features) in EXACT:
            assert point.cost == pytest.approx(least, rel=CLOSE + ROUNDING)


@pytest.mark.parametrize("seed", SEEDS[:3])
@pytest.mark.parametrize(("name", "features"), mixes(POLICIES, "group_cost", "ties", "ties discounts"))
def test_row_order_does_not_change_the_plan(name, features, seed):
    items, policy = instance(name, features, seed)
    order = np.random.default_rng(seed).permutation(len(items))
    shuffled = solve(items.take(order), policy).plan.cycle_days
    assert shuffled == pytest.approx(solve(items, policy).plan.cycle_days[order], rel=CLOSE)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("features", ["group_cost discounts service_level", "joint_cost freight"])
def test_any_cycles_are_priced_by_the_same_rules(features, seed):
    items, policy = instance("list", features, seed)
    days = np.random.default_rng(seed).choice([5.0, 7, 12, 45], len(items))
    assert price(items, policy, days).total_cost == pytest.approx(cost_of(items, policy, days), rel=ROUNDING)


def test_the_oracle_finds_the_optimum_of_silvers_example():
    """Data from Silver (1976), Management Science 22, as given in stockpyl's instances."""
    demand, order_cost = np.array([1736.0, 656, 558, 170, 142]), np.array([1.87, 5.27, 7.94, 8.19, 8.87])
    items = Items(demand, np.full(5, 0.2), order_cost)
    policy = Policy("multiples", groups=None, joint_cost=10)
    assert least_cost(items, policy) == pytest.approx(218.2515857139798, rel=ROUNDING)
