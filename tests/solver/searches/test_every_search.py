"""The searches meant for long lists, made to run on tiny ones so that brute force can check them."""

import re
from itertools import combinations

import numpy as np
import pytest

from cyclewise.solver import solve, work_budget
from cyclewise.solver.model import Discount, Policy, Tiers
from cyclewise.solver.searches import base_ranges, fixed_menu, limited
from tests.solver.catalogues import ordinary, with_limits
from tests.solver.instances import POLICIES, instance
from tests.solver.test_against_brute_force import JOINT, solved

COSTS = ("group_cost", "discounts", "item_limits", "service_level", "joint_cost", "freight")


def every_mix(name):
    """Return each set of two or more further costs and limits that has a meaning under this policy."""
    meaningless = {"joint_cost": name not in JOINT, "freight": name != "list"}
    costs = [cost for cost in COSTS if not meaningless.get(cost)]
    return [" ".join(mix) for size in range(2, len(costs) + 1) for mix in combinations(costs, size)]


@pytest.fixture
def no_short_cuts(monkeypatch):
    monkeypatch.setattr(fixed_menu, "FEW_ITEMS", 0)
    monkeypatch.setattr(fixed_menu, "SHORT_MENU", 0)
    monkeypatch.setattr(limited, "EVERY_CYCLE_UP_TO", 2)
    monkeypatch.setattr(base_ranges, "LARGEST_MULTIPLIER", 0)


@pytest.mark.usefixtures("no_short_cuts")
@pytest.mark.parametrize("seed", range(100, 103))
@pytest.mark.parametrize("features", ["group_cost", "discounts", "item_limits service_level"])
@pytest.mark.parametrize("name", POLICIES)
def test_each_search_is_exact_without_its_short_cuts(name, features, seed):
    solution = solved(*instance(name, features, seed))
    assert solution is None or solution.optimal


@pytest.mark.slow
@pytest.mark.usefixtures("no_short_cuts")
@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize(("name", "features"), [(name, mix) for name in POLICIES for mix in every_mix(name)])
def test_no_mix_of_costs_gets_a_false_bound_from_the_searches_for_long_lists(name, features, seed):
    solved(*instance(name, features, seed))


@pytest.mark.usefixtures("no_short_cuts")
@pytest.mark.parametrize("seed", range(15))
@pytest.mark.parametrize("features", ["item_limits group_cost cycle_range", "item_limits wide_weights"])
@pytest.mark.parametrize("name", ["free", "multiples-of"])
def test_the_path_over_cycles_is_exact_with_limits(name, features, seed):
    solution = solved(*instance(name, features, seed))
    assert solution is None or solution.optimal


@pytest.mark.usefixtures("no_short_cuts")
@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("features", ["group_cost", "item_limits service_level", "discounts item_limits"])
@pytest.mark.parametrize("sizes", ["vast_weights", "vast_cycles"])
@pytest.mark.parametrize("name", ["free", "list", "patterns"])
def test_no_search_loses_a_small_item_beside_a_vast_one(name, sizes, features, seed):
    solved(*instance(name, f"{sizes} {features}", seed))


@pytest.mark.usefixtures("no_short_cuts")
@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("features", ["discounts item_limits", "concave_functions service_level group_cost"])
@pytest.mark.parametrize("name", ["free", "list", "multiples-of"])
def test_discounts_with_limits_are_bounded_truly_and_exact_on_a_list(name, features, seed):
    solution = solved(*instance(name, features, seed))
    assert solution is None or solution.optimal or name != "list"


@pytest.mark.usefixtures("no_short_cuts")
@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    ("name", "features"),
    [("free", "service_level"), ("multiples", "joint_cost"), ("list", "freight joint_cost differing_rates")],
)
def test_a_search_with_no_work_left_still_gives_a_plan_and_a_true_bound(name, features, seed, monkeypatch):
    monkeypatch.setattr(work_budget, "BUDGET", 0)
    monkeypatch.setattr(work_budget, "BUDGET_PER_ITEM", 0)
    solution = solved(*instance(name, features, seed))
    assert solution.optimal or "not proven optimal" in solution.notes[-1]


def test_a_plan_that_is_only_bounded_says_by_how_much():
    policy = Policy(groups=4, holding_discount=Discount(Tiers((0, 2e4), (1, 0.5))))
    solution = solve(with_limits(ordinary(200)), policy)
    gap = 1 - solution.lower_bound / solution.plan.total_cost
    assert 1e-9 < gap < 0.1
    (stated,) = re.findall(r"no allowed plan is over ([\d.]+)% cheaper", " ".join(solution.notes))
    assert gap <= float(stated) / 100 < 1.1 * gap
    assert np.isclose(solution.plan.item_cost.sum(), solution.plan.total_cost)
