"""The search over ranges of the base period, against brute force and against one base at a time."""

import pytest

from cyclewise.solver import solve, work_budget
from cyclewise.solver.model import Policy
from cyclewise.solver.searches import base_ranges, range_batches
from tests.solver.catalogues import ordinary, with_limits
from tests.solver.instances import instance
from tests.solver.test_against_brute_force import solved


@pytest.mark.parametrize("seed", range(20, 30))
@pytest.mark.parametrize(
    "features", ["item_limits joint_cost", "item_limits group_cost cycle_range", "joint_cost"]
)
def test_ranges_of_the_base_are_exact_from_a_coarse_start(features, seed, monkeypatch):
    monkeypatch.setattr(range_batches, "FIRST_RANGES", 1)
    monkeypatch.setattr(range_batches, "FIRST_MULTIPLIERS", 2)
    monkeypatch.setattr(base_ranges, "TABLE", 0)
    solution = solved(*instance("multiples", features, seed))
    assert solution is None or solution.optimal


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("kind", ["multiples", "power-of-two"])
def test_ranges_of_the_base_agree_with_one_base_at_a_time(kind, seed, monkeypatch):
    items, policy = with_limits(ordinary(60, seed), seed), Policy(kind, groups=4, joint_cost=50)
    together = solve(items, policy)
    monkeypatch.setattr(base_ranges, "LARGEST_MULTIPLIER", 0)
    apart = solve(items, policy)
    assert together.optimal and apart.optimal
    assert together.plan.total_cost == pytest.approx(apart.plan.total_cost, rel=1e-9)


@pytest.mark.parametrize("seed", range(6))
def test_ranges_of_the_base_give_a_true_bound_with_no_work_left(seed, monkeypatch):
    monkeypatch.setattr(work_budget, "BUDGET", 0)
    monkeypatch.setattr(work_budget, "BUDGET_PER_ITEM", 0)
    solved(*instance("multiples", "item_limits joint_cost", seed))
