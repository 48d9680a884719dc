"""Edge cases and notes."""

import math
from dataclasses import replace

import numpy as np
import pytest

from cyclewise.errors import InputError
from cyclewise.solver import solve
from cyclewise.solver.model import Discount, Policy
from tests.solver.catalogues import of, ordinary


def refusal(items, policy):
    with pytest.raises(InputError) as caught:
        solve(replace(items, name=lambda index: "ABCDEFGH"[index % 8]), policy)
    return str(caught.value)


def test_one_item_gets_its_economic_order_quantity():
    """Demand 1,300, holding cost 0.225 and order cost 8 give sqrt(2·8·1300 / 0.225) units an order."""
    plan = solve(of([1300], 0.225, 8), Policy(groups=30)).plan
    assert plan.group_cycles * 1300 / 365 == pytest.approx([math.sqrt(2 * 8 * 1300 / 0.225)])
    assert plan.holding_cost == pytest.approx(plan.ordering_cost)


def test_items_with_the_same_ratio_share_a_group_however_many_are_allowed():
    size = np.array([1, 3, 7, 0.1, 11])
    assert list(solve(of(900 * size, 2, 20 * size), Policy(groups=None)).plan.group) == [1] * 5


def test_a_cycle_found_freely_is_a_day_at_least_unless_min_cycle_says_otherwise():
    items = of([1e9], 2, 1)
    assert solve(items, Policy()).plan.group_cycles == [1]
    assert solve(items, Policy(min_cycle=0.25)).plan.group_cycles == [0.25]


def test_an_item_that_costs_nothing_to_hold_joins_the_slowest_group_when_groups_are_few():
    plan = solve(of([9000, 10, 10], [2, 2, 0], [20, 20, 0.01]), Policy(groups=2)).plan
    assert list(plan.group) == [1, 2, 2]


def test_an_item_that_costs_nothing_at_all_takes_no_group():
    plan = solve(of([9000, 10], [2, 0], [20, 0]), Policy(group_cost=5.0)).plan
    assert list(plan.group) == [1, 1]


def test_an_empty_base_group_is_noted():
    """Own cycles of 20 and 30 days are both met exactly by a base of 10."""
    solution = solve(of([1, 1], 2, [(20 / 365) ** 2, (30 / 365) ** 2]), Policy("multiples", 3, min_cycle=6.0))
    assert solution.plan.base_days == pytest.approx(10, rel=1e-12)
    assert "the base period's group is empty" in solution.notes[0]


def test_the_base_is_the_longest_that_serves():
    solution = solve(of([365], 2, 20), Policy("multiples"))
    assert solution.plan.base_days == pytest.approx(solution.plan.group_cycles[0])
    assert solution.notes == ()


def test_a_limit_met_but_for_rounding_is_met():
    items = of([100], min_cycle=14 * (1 + 2e-16), max_cycle=14)
    assert solve(items, Policy("multiples", base=7.0)).plan.group_cycles == [14]


def test_safety_stock_covers_the_cycle_and_the_lead_time():
    plan = solve(
        of([1000], demand_sd=50, lead_time=9), Policy("list", cycles=(64.0,), service_level=0.95)
    ).plan
    assert plan.safety_stock == pytest.approx([1.6448536 * 50 * math.sqrt(73 / 365)])
    assert plan.safety_cost == pytest.approx(2 * plan.safety_stock[0])


def test_a_function_of_one_number_serves_as_a_discount():
    items = ordinary(6)
    costs = [
        solve(items, Policy(holding_discount=Discount(root))).plan.total_cost for root in (math.sqrt, np.sqrt)
    ]
    assert costs[0] == pytest.approx(costs[1])
