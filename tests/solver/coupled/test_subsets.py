"""Joint costs and freight on a list of cycles, for more items than brute force can try."""

from dataclasses import replace

import numpy as np
import pytest

from cyclewise.solver import solve
from cyclewise.solver.costs.menu import menus_of
from cyclewise.solver.costs.problem import Problem
from cyclewise.solver.model import Discount, Policy, Tiers
from cyclewise.solver.searches.fixed_menu import MenuSearch
from tests.solver.brute_force import broken_rules, cost_of
from tests.solver.catalogues import ordinary, with_limits, with_spread
from tests.solver.searches.test_long_lists import WEEKS, by_every_choice, proven


@pytest.mark.parametrize("joint_cost", [30.0, 3000.0])
def test_a_joint_cost_matches_every_choice_of_cycles(joint_cost):
    items = with_limits(ordinary(300))
    policy = Policy("list", 4, (6.0, 10.0, 14.0, 15.0, 21.0, 30.0, 42.0, 70.0, 105.0), joint_cost=joint_cost)
    assert proven(items, policy) == pytest.approx(by_every_choice(items, policy, np.array(policy.cycles)))


def test_freight_by_ratio_and_item_by_item_agree():
    items = ordinary(500)
    load = items.demand @ items.unit_cost / 52
    policy = Policy(
        "list", 3, WEEKS[:6], joint_cost=90.0, freight=Tiers((0, load, 3 * load), (0.02, 0.015, 0.01))
    )
    uneven = replace(items, unit_cost=items.unit_cost * (1 + 1e-11 * (np.arange(500) % 2)))
    assert proven(items, policy) == pytest.approx(proven(uneven, policy), rel=1e-10)


def test_freight_on_cycles_with_a_long_common_multiple_is_proven():
    policy = Policy(
        "list", None, (7.0, 30.0, 91.0, 365.0), joint_cost=400.0, freight=Tiers((0, 8e3), (0.06, 0.03))
    )
    assert solve(ordinary(10_000), policy).optimal


def test_freight_is_counted_once_in_the_bound_with_discounts_and_limits():
    """With freight counted twice, cycles of 30, 60 and 90 days pass for optimal at 11,251."""
    items = replace(ordinary(11, seed=116), min_cycle=np.append(10.0, np.zeros(10)))
    policy = Policy(
        "list",
        3,
        (7.0, 10.0, 14.0, 20.0, 21.0, 28.0, 30.0, 42.0, 60.0, 90.0),
        joint_cost=30.0,
        freight=Tiers((0, 5000), (0.03, 0.029)),
        holding_discount=Discount(Tiers((0, 1336), (1, 0.9))),
    )
    cheaper = np.array([90.0, 42, 42, 42, 90, 42, 42, 42, 90, 90, 42])
    assert broken_rules(items, policy, cheaper) == []
    assert proven(items, policy) == pytest.approx(cost_of(items, policy, cheaper))


@pytest.mark.parametrize("count", [6, 15])
@pytest.mark.parametrize("discount", [None, Discount(Tiers((0, 1500), (1, 0.8)))])
@pytest.mark.parametrize("kind", [lambda items: items, with_limits, with_spread])
def test_every_search_on_a_menu_leaves_joint_cost_and_freight_to_its_caller(kind, discount, count):
    def bound(**day_costs):
        policy = Policy("list", 3, WEEKS, holding_discount=discount, service_level=0.95, **day_costs)
        problem = Problem.of(kind(ordinary(count)), policy)
        return MenuSearch(problem.take(problem.order()), menus_of(policy)[0])(3).bound

    assert bound(joint_cost=50.0, freight=Tiers((0, 5000), (0.03, 0.02))) == bound() < np.inf
