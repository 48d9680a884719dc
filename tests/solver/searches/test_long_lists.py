"""Lists long enough for the searches to narrow, against slow methods that look at everything."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

from cyclewise.solver import cost_curve, solve, solving
from cyclewise.solver.model import Discount, Policy, Tiers
from tests.solver import catalogues
from tests.solver.brute_force import _group_costs, _same_day_costs, broken_rules, cost_of
from tests.solver.catalogues import ordinary, with_limits, with_spread

SHAPES = ["ordinary", "few_values", "nine_orders", "one_giant", "some_free_orders"]
WEEKS = (7.0, 14.0, 21.0, 28.0, 42.0, 56.0, 91.0, 182.0)
DISCOUNTS = {
    "holding_discount": Discount(Tiers((0, 5e3, 2e4), (1, 0.8, 0.55))),
    "ordering_discount": Discount(Tiers((0, 8e3), (1, 0.65))),
}


def proven(items, policy):
    solution = solve(items, policy)
    plan = solution.plan
    assert solution.optimal
    assert broken_rules(items, policy, plan.cycle_days, plan.base_days) == []
    assert plan.total_cost == pytest.approx(
        cost_of(items, policy, plan.cycle_days, plan.base_days), rel=1e-11
    )
    return plan.total_cost


def by_every_cut(items, groups, group_cost):
    """The paper's recursion, on sums taken directly. Entry k - 1 is for at most k groups."""
    a, b = items.demand * items.holding_cost / 2 / 365, items.order_cost * 365
    order = np.argsort(b / a)
    later = np.triu(np.ones((len(a), len(a)), dtype=bool))
    sums = [np.where(later, values[order], 0).cumsum(axis=1)[later] for values in (a, b)]
    steps = np.where(np.eye(len(a) + 1), 0, np.inf)
    steps[:-1, 1:][later] = group_cost(*sums)
    reached = [steps[0]]
    while len(reached) < groups:
        reached.append((reached[-1][:, None] + steps).min(axis=0))
    return [costs[-1] for costs in reached]


def on_any_cycle(a, b):
    days = np.maximum(np.sqrt(b / a), 1)
    return a * days + b / days


def on_whole_weeks(a, b):
    weeks = np.maximum(np.sqrt(b / a) // 7, 1)
    return np.minimum(*(a * days + b / days for days in (7 * weeks, 7 * weeks + 7)))


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("groups", [3, 10, 30, None])
@pytest.mark.parametrize("group_cost", [0.0, 40.0])
def test_free_cycles_match_the_papers_recursion(shape, groups, group_cost):
    items = getattr(catalogues, shape)(330 if groups else 530)
    least = by_every_cut(items, groups or 60, lambda a, b: on_any_cycle(a, b + group_cost * 365))[-1]
    found = proven(items, Policy(groups=groups, group_cost=group_cost))
    if groups is None and (not group_cost or shape == "nine_orders"):
        assert found <= least * (1 + 1e-12)
    else:
        assert found == pytest.approx(least, rel=1e-10)


@pytest.mark.parametrize("shape", SHAPES)
def test_the_curve_on_whole_weeks_matches_the_papers_recursion(shape):
    items = getattr(catalogues, shape)(300)
    curve = cost_curve(items, Policy("multiples", base=7.0, group_cost=10.0), 9)
    least = by_every_cut(items, 9, lambda a, b: on_whole_weeks(a, b + 3650))
    assert [point.cost for point in curve] == pytest.approx(least, rel=1e-10)
    assert [point.lower_bound for point in curve] == pytest.approx(least, rel=1e-10)


@pytest.mark.parametrize("tiers", [2, 7])
def test_discounts_match_the_least_over_every_pair_of_tiers(tiers):
    items = ordinary(200)
    schedule = Tiers((0, *np.geomspace(2e3, 4e4, tiers - 1)), tuple(np.linspace(1, 0.4, tiers)))
    pairs = list(itertools.product(zip(*schedule.lines, strict=True), repeat=2))
    least = by_every_cut(
        items,
        5,
        lambda a, b: np.min([on_any_cycle(a * p, b * q) + x + y for (p, x), (q, y) in pairs], axis=0),
    )[-1]
    for charge in (schedule, schedule.__call__):  # as tiers, and as a function about which nothing is known
        policy = Policy(groups=5, holding_discount=Discount(charge), ordering_discount=Discount(charge))
        assert proven(items, policy) == pytest.approx(least, rel=1e-10)


def by_every_choice(items, policy, cycles):
    """Every choice of cycles, with each item on its cheapest. For costs that are per item or per day."""
    table = _group_costs(items, replace(policy, group_cost=0.0), np.eye(len(items)), cycles)
    if items.min_cycle is not None:
        table[(cycles < items.min_cycle[:, None]) | (cycles > items.max_cycle[:, None])] = np.inf
    costs = []
    for count in range(1, policy.groups + 1):
        for chosen in map(list, itertools.combinations(range(len(cycles)), count)):
            shared = policy.group_cost * (365 / cycles[chosen]).sum()
            if policy.joint_cost:
                shared += _same_day_costs(items, policy, cycles[chosen], np.ones((1, count, 1), dtype=bool))[
                    0
                ]
            costs.append(table[:, chosen].min(axis=1).sum() + shared)
    return min(costs)


@pytest.mark.parametrize("seed", range(3))
def test_limits_and_safety_stock_match_every_choice_of_whole_days(seed):
    items = with_spread(with_limits(ordinary(400, seed), seed))
    policy = Policy("multiples", 3, base=2.0, max_cycle=110.0, group_cost=30.0 * seed, service_level=0.9)
    least = by_every_choice(items, policy, np.arange(2.0, 111, 2))
    assert proven(items, policy) == pytest.approx(least, rel=1e-10)


def test_free_cycles_with_limits_beat_every_list_and_match_their_own():
    items = with_limits(ordinary(1500))
    least = proven(items, Policy(groups=5))
    cycles = solve(items, Policy(groups=5)).plan.group_cycles
    assert least <= proven(items, Policy("multiples", 5, base=0.25))
    nearby = np.outer(cycles, [0.9, 0.99, 0.999, 1, 1.001, 1.01, 1.1])
    assert proven(items, Policy("list", 5, tuple(np.sort(nearby, axis=None)))) == pytest.approx(
        least, rel=1e-10
    )


@pytest.mark.parametrize("count", [60, 3500])
def test_joint_replenishment_matches_a_walk_through_every_change_of_multiplier(count):
    items = ordinary(count)
    a, b = items.demand * items.holding_cost / 2 / 365, items.order_cost * 365
    k = np.arange(1.0, np.sqrt(b / a).max() + 1)[:, None]
    changes = np.sqrt(b / a / (k * (k + 1)))
    order = np.argsort(-changes[changes >= 1])
    sum_a = a.sum() + np.broadcast_to(a, changes.shape)[changes >= 1][order].cumsum()
    sum_b = b.sum() + 50 * 365 - (b / (k * (k + 1)))[changes >= 1][order].cumsum()
    found = proven(items, Policy("multiples", None, joint_cost=50.0))
    assert found == pytest.approx(on_any_cycle(sum_a, sum_b).min(), rel=1e-10)


@pytest.mark.parametrize("kind", ["multiples", "power-of-two"])
@pytest.mark.parametrize("count", [40, 400])
@pytest.mark.parametrize("costs", [{"joint_cost": 300.0}, {"joint_cost": 300.0, **DISCOUNTS}])
def test_a_base_that_is_found_beats_every_base_given(kind, count, costs):
    items, policy = ordinary(count), Policy(kind, 4, **costs)
    least = proven(items, policy)
    # With a base given, its group is not kept free for it, so there must be one group fewer to compare.
    given = replace(policy, groups=4 - (kind == "multiples"))
    assert all(least <= proven(items, replace(given, base=base)) for base in np.geomspace(2, 40, 12))
    base = solve(items, policy).plan.base_days
    assert proven(items, replace(policy, base=base)) <= least * (1 + 1e-10)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(
    "policy", [Policy(groups=7), Policy("list", 4, WEEKS, group_cost=50.0, joint_cost=9.0)]
)
def test_the_short_cuts_for_a_very_long_list_change_nothing(shape, policy, monkeypatch):
    items = getattr(catalogues, shape)(3000)
    usual = solve(items, policy).plan
    monkeypatch.setattr(solving, "LONG_LIST", 0)
    quick = solve(items, policy).plan
    assert np.array_equal(quick.group, usual.group)
    assert quick.item_cost == pytest.approx(usual.item_cost, rel=1e-12)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(
    "policy", [Policy(groups=6), Policy("power-of-two", 3), Policy(groups=3, **DISCOUNTS)]
)
def test_row_order_changes_not_even_the_last_digit(shape, policy):
    items = getattr(catalogues, shape)(2500)
    order = np.random.default_rng(1).permutation(len(items))
    plan, shuffled = solve(items, policy).plan, solve(items.take(order), policy).plan
    assert np.array_equal(shuffled.cycle_days, plan.cycle_days[order])
    assert shuffled.total_cost == plan.total_cost


def test_a_million_items_are_one_call():
    solution = solve(ordinary(1_000_000), Policy(groups=10))
    assert solution.optimal
    assert len(solution.plan.group_cycles) == 10
