"""Caps over all suppliers, and cost against stock value, against trying every assignment."""

import re
from dataclasses import replace

import numpy as np
import pytest

from cyclewise.errors import InputError
from cyclewise.solver import solve_capped, tradeoff, work_budget
from cyclewise.solver.model import Policy
from tests.solver.buying.buying_instances import CYCLES, KNOWN, known, seeded
from tests.solver.buying.buying_oracle import NEARLY, every_plan, totals_with_lots

MIXES = ["", "group joint", "packs breaks safety", "nested limits", "minimum packs", "fee breaks group"]


def summed(plan):
    return tuple(map(sum, zip(*((s.plan.total_cost, s.lower_bound) for s in plan.solutions), strict=True)))


def suppliers(rules, seed, sizes):
    """Return the parts, and the cost, stock value and lines of every plan for them all."""
    parts, plans = [], np.zeros((1, 3))
    for place, count in enumerate(sizes):
        menu = list(CYCLES)[(seed + place) % 3]
        items, policy = seeded(menu, rules, 10 * seed + place, count)
        parts.append((items, replace(policy, groups=policy.groups and max(policy.groups, 2))))
        own = every_plan(*parts[-1], CYCLES[menu], capped=True)
        enough = own[:, 3] >= policy.min_order_value * NEARLY
        plans = (plans[:, None] + (own[enough] if enough.any() else own)[:, :3]).reshape(-1, 3)
    return parts, plans


@pytest.mark.parametrize("case", [case for case in KNOWN if known(case)[2]], ids=lambda case: case["rules"])
def test_known_optima_are_proven(case):
    items, policy, caps = known(case)
    (solution,) = solve_capped([(items, policy)], **caps).solutions
    assert solution.optimal and solution.plan.total_cost == pytest.approx(case["total_cost"], rel=1e-9)


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("sizes", [(4,), (3, 2, 1)], ids=str)
@pytest.mark.parametrize("rules", MIXES)
def test_caps_agree_with_brute_force(rules, sizes, seed):
    parts, plans = suppliers(rules, seed, sizes)
    if not len(plans):
        return
    free, rng = plans[plans[:, 0].argmin()], np.random.default_rng(seed)
    for given in ([1], [2], [1, 2], [1, 2], [1, 2]):
        caps = np.full(3, np.inf)
        caps[given] = (plans.min(axis=0) + (free - plans.min(axis=0)) * rng.uniform(-0.1, len(given), 3))[
            given
        ]
        asked = [None if cap == np.inf else cap for cap in caps[1:]]
        within = plans[(plans * NEARLY <= caps).all(axis=1), 0]
        if not len(within):
            with pytest.raises(InputError, match="least that can be met") as refusal:
                solve_capped(parts, *asked)
            row = 1 if refusal.value.option == "max_stock_value" else 2
            able = plans[plans[:, 2] * NEARLY <= caps[2]] if "together" in str(refusal.value) else plans
            named = float(re.search(r"met is ([\d,]+\.\d\d)", str(refusal.value))[1].replace(",", ""))
            assert -1e-5 < named - able[:, row].min() < 0.0101
            continue
        plan = solve_capped(parts, *asked)
        real = sum(totals_with_lots(*p, s.plan) for p, s in zip(parts, plan.solutions, strict=True))
        assert (real * NEARLY <= caps).all() and all(each.optimal for each in plan.solutions)
        assert [real[0], *summed(plan)] == pytest.approx([within.min()] * 3, rel=1e-9)
        assert plan.cap_cost == pytest.approx(within.min() - free[0], abs=1e-6)


@pytest.mark.parametrize("rules", MIXES)
def test_each_point_of_the_tradeoff_is_the_cheapest_for_its_stock(rules):
    parts, plans = suppliers(rules, 1, (3, 2))
    points = tradeoff(parts)
    assert points[-1].cost == pytest.approx(plans[:, 0].min())
    for point in points:
        least = plans[plans[:, 1] * NEARLY <= point.stock_value, 0].min()
        assert [point.cost, point.lower_bound] == pytest.approx([least] * 2, rel=1e-8)


@pytest.mark.parametrize("rules", MIXES)
def test_with_no_work_left_the_caps_hold_and_the_bound_is_true(rules, monkeypatch):
    monkeypatch.setattr(work_budget, "BUDGET", 0)
    monkeypatch.setattr(work_budget, "BUDGET_PER_ITEM", 0)
    parts, plans = suppliers(rules, 1, (3, 2))
    cap = (plans[plans[:, 0].argmin(), 1] + plans[:, 1].min()) / 2
    cost, bound = summed(solve_capped(parts, cap))
    assert bound * NEARLY <= plans[plans[:, 1] * NEARLY <= cap, 0].min() <= cost / NEARLY


def test_a_looser_cap_costs_less_and_row_order_changes_nothing():
    items, policy = seeded("list", "packs", 0, count=200)[0], Policy("multiples", base=7.0, whole_packs=True)
    lines = solve_capped([(items, policy)]).solutions[0].plan.orders.lines.sum() * 0.6
    plan, eased = (solve_capped([(items, policy)], max_lines=lines + more) for more in (0, 20))
    assert plan.cap_cost > eased.cap_cost > 0
    backwards = solve_capped([(items.take(np.arange(200)[::-1]), policy)], max_lines=lines)
    assert (backwards.solutions[0].plan.cycle_days[::-1] == plan.solutions[0].plan.cycle_days).all()


def test_a_fault_names_its_supplier():
    items, policy = seeded("list", "", 0)
    with pytest.raises(InputError, match=r"In the plan for Bolt: max_stock_value .* unit_cost"):
        solve_capped(
            [(items, policy), (replace(items, unit_cost=None), policy)], 1e6, labels=["Acme", "Bolt"]
        )
