"""Small lists on which a search can lose its precision or its way, and rules that keep a plan sensible."""

from dataclasses import replace

import numpy as np
import pytest

import cyclewise
from cyclewise.solver import solve, solve_capped, tradeoff, whole_plan
from tests.solver.buying.buying_instances import seeded
from tests.solver.buying.wild_instances import check_plan
from tests.solver.test_properties import problem

USUAL = {"holding_rate": 0.25, "order_cost": 15}
PACK_AND_BREAK = USUAL | {"unit_cost": 10, "pack_size": 100, "price_breaks": ["200:9"], "whole_packs": True}


def test_doublings_with_minimum_quantities_lose_no_precision():
    items = {"demand": [110, 320, 1300], "unit_cost": [21, 62, 85], "moq": [100, 100, 50]}
    plan = cyclewise.plan(**items, **USUAL, policy="power-of-two", base=7, min_order_value=500)
    assert plan.optimal and plan.total_cost == pytest.approx(3168.17, abs=0.005)


def test_two_caps_that_only_a_few_plans_meet_are_met():
    items = {"demand": [1510, 6120, 70, 100], "unit_cost": [33, 9, 6, 3]}
    rules = {"base": 7, "groups": 3, "nested": True, "joint_cost": 100, "min_order_value": 2000}
    plan = cyclewise.plan(**items, **USUAL, **rules, max_lines=19, max_stock_value=7357)
    assert plan.lines_per_year <= 19 and plan.stock_value <= 7357
    assert plan.optimal and plan.total_cost == pytest.approx(2776.36, abs=0.005)


def test_whole_days_cost_no_more_than_whole_weeks_beside_a_very_slow_item():
    items = {
        "demand": [875, 120, 5],
        "unit_cost": [0.62, 6.75, 0.65],
        "order_cost": [34, 37, 53],
        "pack_size": [None, 88, None],
        "price_breaks": [None, "22:6.547", None],
        "demand_sd": [43.8, 6, 0.2],
        "lead_time": [14, 0, 0],
    }
    rules = {"groups": 3, "whole_packs": True, "min_order_value": 152, "service_level": 0.95}
    days, weeks = (cyclewise.plan(**items, **rules, holding_rate=0.25, base=base) for base in (None, 7))
    assert days.optimal and days.total_cost < weeks.total_cost <= 265.87


@pytest.mark.parametrize(
    ("menu", "rules", "seed", "base"),
    [("weeks", "minimum packs safety", 22, 1.0), ("days", "minimum limits", 21, 0.5)],
)
def test_a_finer_base_meets_the_same_minimum_at_no_more_cost(menu, rules, seed, base):
    items, policy = problem(menu, rules, seed)
    finer = solve(items, replace(policy, base=base))
    assert finer.optimal and finer.most_order_value is None
    assert finer.plan.total_cost <= solve(items, policy).plan.total_cost * (1 + 1e-9)


def test_an_empty_range_never_links_cycles_that_are_not_nested():
    assert check_plan(14, 3)


def test_an_order_is_rounded_up_to_a_break_that_pays():
    plan = cyclewise.plan([5080], **PACK_AND_BREAK, cycles=[7, 14])
    need = 5080 * 7 / 365
    assert plan.total_cost == pytest.approx(0.25 * 9 * (need + 200) / 2 + 15 * 5080 / 200)
    assert plan.order_quantity.tolist() == [200] and plan.prices["price"].tolist() == [9]


def test_a_break_that_outlasts_the_shelf_life_is_not_taken():
    plan = cyclewise.plan([5080], **PACK_AND_BREAK, cycles=[7], shelf_life=14)
    assert plan.order_quantity.tolist() == [100] and plan.prices["price"].tolist() == [10]


def test_a_break_is_given_up_to_meet_a_cap_on_stock():
    plan = cyclewise.plan([5080], **PACK_AND_BREAK, cycles=[7], max_stock_value=1000)
    assert plan.optimal and plan.order_quantity.tolist() == [100]
    assert plan.stock_value == pytest.approx(10 * (5080 * 7 / 365 + 100) / 2)


@pytest.mark.parametrize(("minimum", "is_met"), [(3650, True), (3651, False)])
def test_a_minimum_is_met_with_no_more_than_a_year_of_purchases(minimum, is_met):
    plan = cyclewise.plan([365], unit_cost=10, **USUAL, min_order_value=minimum)
    named = any("more than a year's purchases, which come to 3,650.00" in each for each in plan.warnings)
    assert named != is_met
    assert plan.cycle_days.tolist() == [365 if is_met else 66]  # √(2 × 15 / (365 × 2.5)) years is 66.2 days


def test_plans_that_start_from_a_capped_plan_cost_the_same_as_fresh_ones():
    items, policy = seeded("multiples", "packs breaks fee", 1, count=12)
    parts = [(items, replace(policy, groups=3))]
    points = tradeoff(parts)
    cap = (points[0].stock_value + points[-1].stock_value) / 2
    capped = solve_capped(parts, cap)
    assert capped.tradeoff() == points
    for groups, other_cap in ((2, cap), (4, cap), (3, cap * 1.05), (3, cap * 10)):
        (fresh,) = solve_capped([(items, replace(policy, groups=groups))], other_cap).solutions
        (varied,) = capped.varied(groups, other_cap)
        assert varied.optimal and varied.plan.total_cost == pytest.approx(fresh.plan.total_cost, rel=1e-9)
    assert capped.varied(3, points[0].stock_value / 100) is None


def test_a_slow_tradeoff_has_fewer_points_but_the_same_ends(monkeypatch):
    parts = [seeded("multiples", "safety", 0, count=30)]
    parts = [(items, replace(policy, groups=3, base=1.0)) for items, policy in parts]
    full = tradeoff(parts)
    monkeypatch.setattr(whole_plan, "TRADEOFF_SHARE", 1e-9)
    few = tradeoff(parts)
    assert len(few) < len(full) and (few[0].cost, few[-1].cost) == (full[0].cost, full[-1].cost)
    assert np.allclose([point.lower_bound for point in few], [point.cost for point in few], rtol=1e-9)
