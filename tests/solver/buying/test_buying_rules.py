"""Nested cycles, packs, price breaks, minimum orders and fees, against trying every assignment."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from cyclewise.errors import InputError
from cyclewise.solver import best_cycles, cost_curve, each_alone, ideal_cost, price, solve, work_budget
from cyclewise.solver.buying import cycle_sets, supplier_search, table_search
from cyclewise.solver.model import Discount, Items, Policy, Tiers
from tests.solver.buying.buying_instances import CYCLES, KNOWN, MENUS, known, seeded
from tests.solver.buying.buying_oracle import NEARLY, every_plan, item_on, totals

MIXES = [
    *("nested", "packs", "breaks", "minimum", "fee", "minimum fee joint", "nested joint group limits safety"),
    *("packs joint group", "packs nested joint limits", "packs breaks limits safety group"),
    *("minimum packs breaks limits", "fee packs breaks limits safety group", "minimum fee breaks limits"),
]


@pytest.mark.parametrize(
    "case", [case for case in KNOWN if not known(case)[2]], ids=lambda case: case["rules"]
)
def test_known_optima_are_proven(case):
    solution = solve(*known(case)[:2])
    assert solution.optimal and solution.plan.total_cost == pytest.approx(case["total_cost"], rel=1e-9)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("rules", MIXES)
@pytest.mark.parametrize("menu", MENUS)
def test_each_mix_agrees_with_brute_force(menu, rules, seed):
    items, policy = seeded(menu, rules, seed)
    plans = every_plan(items, policy, CYCLES[menu])
    if not len(plans):
        with pytest.raises(InputError, match=r"No plan fits|No nested cycles"):
            solve(items, policy)
        return
    solution, enough = solve(items, policy), plans[:, 3] >= policy.min_order_value * NEARLY
    plan, least = solution.plan, plans[enough if enough.any() else ~enough, 0].min()
    assert solution.most_order_value == (None if enough.any() else pytest.approx(plans[:, 3].max()))
    assert solution.optimal and solution.lower_bound <= least * (1 + 1e-11)
    cost, stock, lines, smallest = totals(items, policy, plan.cycle_days)
    assert [plan.total_cost, plan.item_cost.sum(), cost] == pytest.approx([least] * 3, rel=1e-9)
    assert [plan.orders.stock @ plan.orders.price, plan.orders.lines.sum()] == pytest.approx([stock, lines])
    assert smallest >= policy.min_order_value * NEARLY or not enough.any()
    assert ideal_cost(items, policy) <= least * (1 + 1e-12)
    assert (
        best_cycles(items, policy, plan.group) is None
        or best_cycles(items, policy, plan.group).total_cost == pytest.approx(least)
        or not enough.any()
    )


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("rules", MIXES)
def test_an_endless_run_of_multiples_is_cut_off_safely(rules, seed, monkeypatch):
    items, policy = seeded("multiples", rules, seed, count=7)
    policy = replace(policy, groups=3, max_cycle=None)
    listed = solve(items, replace(policy, max_cycle=14.0 * 300))
    monkeypatch.setattr(supplier_search, "FIRST_SINGLES", 1)
    endless = solve(items, policy)
    assert endless.optimal and endless.plan.total_cost == pytest.approx(listed.plan.total_cost, rel=1e-9)
    monkeypatch.setattr(work_budget, "BUDGET", 0)
    monkeypatch.setattr(work_budget, "BUDGET_PER_ITEM", 0)
    hurried = solve(items, policy)
    assert hurried.lower_bound * NEARLY <= listed.plan.total_cost <= hurried.plan.total_cost / NEARLY


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("rules", ["minimum", "minimum fee joint", "fee packs breaks"])
def test_a_set_that_was_solved_roughly_is_finished_if_it_could_be_the_best(rules, seed, monkeypatch):
    items, policy = seeded("list", rules, seed, count=30)
    monkeypatch.setattr(table_search, "ROUGH_GAP", 0.0)
    least = solve(items, policy).plan.total_cost
    monkeypatch.setattr(table_search, "ROUGH_GAP", 0.5)
    solution = solve(items, policy)
    assert solution.optimal and solution.plan.total_cost == pytest.approx(least, rel=1e-9)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("paths_first", [0, 2, 1000])
def test_paths_and_branches_agree_with_every_set_of_cycles(paths_first, seed, monkeypatch):
    monkeypatch.setattr(table_search, "FEW_SETS", paths_first)
    monkeypatch.setattr(cycle_sets, "PATIENCE", 0.01)
    items, policy = seeded("list", "packs breaks limits safety", seed, count=25)
    policy = replace(policy, groups=5, cycles=tuple(7.0 * weeks for weeks in range(1, 17)))
    table = np.array(
        [[(item_on(items, policy, k, days) or [np.inf])[0] for k in range(25)] for days in policy.cycles]
    )
    least = table[list(combinations(range(16), 5))].min(axis=1).sum(axis=1).min()
    solution = solve(items, policy)
    assert solution.optimal and solution.plan.total_cost == pytest.approx(least, rel=1e-9)


@pytest.mark.parametrize("rules", MIXES)
def test_the_curve_the_comparisons_and_row_order(rules):
    items, policy = seeded("list", rules.replace("limits", ""), 0, count=40)
    solution = solve(items, policy)
    plan, order = solution.plan, np.random.default_rng(0).permutation(40)
    assert (solve(items.take(order), policy).plan.cycle_days == plan.cycle_days[order]).all()
    assert price(items, policy, plan.cycle_days).total_cost == pytest.approx(plan.total_cost)
    for groups, point in enumerate(cost_curve(items, policy, 3, solution), 1):
        assert point.cost == pytest.approx(solve(items, replace(policy, groups=groups)).plan.total_cost)
    apart = replace(policy, group_cost=0.0, joint_cost=0.0, delivery_fee=0.0, free_delivery_from=0.0)
    alone = price(items, apart, each_alone(items, policy)).total_cost
    assert alone == pytest.approx(ideal_cost(items, policy))
    assert all(price(items, apart, np.full(40, days)).total_cost >= alone for days in (1, 20, 300))


def test_a_slow_mover_skips_dates_and_packs_count_only_when_asked_for():
    items = Items(
        *np.array([[3650.0, 12], [2, 2], [5, 5]]), pack_size=np.array([24.0, 12]), moq=np.array([0, 20.0])
    )
    solution = solve(items, Policy(groups=1, whole_packs=True))
    assert "whole days" in solution.notes[0] and solution.plan.group_cycles.tolist() == [13]
    assert solution.plan.orders.quantity.tolist() == [144, 24] and solution.plan.orders.lines[1] == 0.5
    plain = solve(replace(items, pack_size=None, moq=None), Policy()).plan
    assert solve(items, Policy()).plan.total_cost == plain.total_cost
    assert plain.orders.quantity * plain.orders.lines == pytest.approx(items.demand)


def test_today_pays_for_its_own_order_days_under_any_policy():
    items, days = seeded("list", "", 0)[0], np.array([14.0, 21, 21, 42])
    policies = [*MENUS.values(), Policy("multiples"), Policy("power-of-two"), Policy(nested=True)]
    for policy in policies:
        assert price(items, replace(policy, joint_cost=10.0), days).joint_cost == pytest.approx(3650 * 4 / 42)


@pytest.mark.parametrize(
    ("figures", "options", "named"),
    [
        ({}, {"nested": True, "holding_discount": Discount(Tiers((0, 9), (1, 0.5)))}, "holding_discount"),
        ({}, {"whole_packs": True, "kind": "patterns", "patterns": ((7.0,),)}, "patterns"),
        ({}, {"delivery_fee": 5.0}, "needs free_delivery_from"),
        ({}, {"free_delivery_from": 5.0}, "needs delivery_fee"),
        ({"unit_cost": None}, {"min_order_value": 5.0}, "unit_cost"),
        ({"price_breaks": np.tile([[9.0, 1], [5, 0.5]], (4, 1, 1))}, {}, "rising quantity"),
        ({"price_breaks": np.tile([[9.0, 1e3]], (4, 1, 1))}, {}, "raise the price"),
        ({"holding_cost": np.array([0.0, 1, 1, 1])}, {"nested": True}, "no best cycle for item 1"),
    ],
)
def test_what_has_no_meaning_is_refused_by_name(figures, options, named):
    with pytest.raises(InputError, match=named):
        solve(replace(seeded("list", "", 0)[0], **figures), Policy(**options))


def test_work_can_be_watched_and_stopped(monkeypatch):
    monkeypatch.setattr(work_budget, "REPORT_EVERY", 1e4)
    items, policy = seeded("list", "packs fee", 1, count=40)
    shares = []
    with work_budget.watching(shares.append):
        watched = cost_curve(items, policy, 3)
    assert len(shares) > 5 and shares == sorted(shares) and shares[0] >= 0 and shares[-1] == 1
    assert watched == cost_curve(items, policy, 3)
    with work_budget.watching(lambda share: 1 / 0), pytest.raises(ZeroDivisionError):
        solve(items, Policy())


def test_a_base_may_be_a_whole_number():
    items = seeded("list", "", 0)[0]
    costs = [solve(items, Policy("multiples", base=base, nested=True)).plan.total_cost for base in (7, 7.0)]
    assert costs[0] == costs[1]
