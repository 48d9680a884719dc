"""Discounts with item limits: the gap is small, and more freedom never gives a dearer plan."""

from dataclasses import replace

import numpy as np
import pytest

from cyclewise.solver import cost_curve, solve
from cyclewise.solver.model import Discount, Policy, Tiers
from cyclewise.solver.searches import fixed_menu, tier_rows, tier_table
from tests.solver.catalogues import discount_trial, of
from tests.solver.instances import instance
from tests.solver.test_against_brute_force import solved

SLACK = 1 + 1e-9


def test_four_groups_cost_no_more_than_three():
    items = of(
        [700, 2400, 3500, 2400, 4800, 1500, 3700, 4300, 3000, 5800, 700],
        [8, 3, 3, 8, 8, 4, 1, 1, 8, 6, 2],
        max_cycle=[13, np.inf, 27, 49, 51, *[np.inf] * 6],
        min_cycle=[0] * 7 + [69, 0, 0, 0],
    )
    policy = Policy(holding_discount=Discount(Tiers((0, 600, 1700), (1, 0.8, 0.55))))
    three, four = (solve(items, replace(policy, groups=groups)).plan.total_cost for groups in (3, 4))
    assert four <= three * SLACK < 6987.5


@pytest.mark.parametrize("seed", range(4))
def test_more_groups_or_cycles_are_never_dearer(seed):
    items, policy = discount_trial(seed)
    solution = solve(items, replace(policy, groups=5))
    cost = solution.plan.total_cost
    assert solution.lower_bound > cost * 0.999
    assert all(cost <= point.cost * SLACK for point in cost_curve(items, policy, 4))
    days, even = (solve(items, replace(policy, kind="multiples", groups=5, base=base)) for base in (1.0, 2.0))
    assert days.optimal and cost <= days.plan.total_cost * SLACK <= even.plan.total_cost * SLACK**2


@pytest.mark.parametrize("steps", [1, tier_rows.SUBGRADIENT_STEPS])
@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("features", ["discounts item_limits group_cost", "discounts service_level"])
@pytest.mark.parametrize("name", ["free", "patterns", "multiples-of"])
def test_the_table_of_tiers_agrees_with_brute_force(name, features, seed, steps, monkeypatch):
    monkeypatch.setattr(fixed_menu, "FEW_ITEMS", 0)
    monkeypatch.setattr(fixed_menu, "SUBSETS_OF", 0)
    monkeypatch.setattr(tier_rows, "SUBGRADIENT_STEPS", steps)
    monkeypatch.setattr(tier_table, "FIRST_CYCLES", 8)
    solved(*instance(name, features, seed))
