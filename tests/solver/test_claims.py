"""A bound that the guard disproves is withdrawn, and a stated gap is never too small."""

import re
from dataclasses import replace

import numpy as np
import pytest

import cyclewise
from cyclewise.report import sentences
from cyclewise.solver import claims, price, solve, solving
from cyclewise.solver.claims import gap_note, guarded_within_caps, withdrawn
from cyclewise.solver.model import Policy
from cyclewise.solver.solution import Solution
from tests.helpers import BEST_OF_THREE, ITEMS, planned
from tests.solver.catalogues import of


@pytest.fixture
def faulty_search(monkeypatch):
    """Make the search put its first item in the last group, and still claim a proof."""
    real = solving._search

    def search(problem, policy):
        found, order = real(problem, policy)
        label = np.append(found.cycles.argmax(), found.label[1:])
        return replace(found, label=label, bound=np.inf), order

    monkeypatch.setattr(solving, "_search", search)


@pytest.mark.usefixtures("faulty_search")
def test_a_user_gets_a_true_bound_and_no_claim(monkeypatch):
    monkeypatch.setattr(claims, "withdrawn", withdrawn)
    result = planned(ITEMS, groups=3)
    plan = result.plan
    assert not plan.optimal and 0.95 * BEST_OF_THREE < plan.lower_bound <= BEST_OF_THREE < plan.total_cost
    assert "not proven optimal" in sentences.proof(result)
    assert any("a check found an allowed plan" in warning for warning in plan.warnings)


@pytest.mark.usefixtures("faulty_search")
def test_in_tests_a_false_proof_is_a_failure():
    with pytest.raises(pytest.fail.Exception, match="under the bound"):
        cyclewise.plan([9000, 800, 10], 2, 20, groups=2)


def test_under_caps_a_change_counts_only_if_the_other_plans_leave_room(monkeypatch):
    monkeypatch.setattr(claims, "withdrawn", withdrawn)
    items = of([3650], 2, 20, unit_cost=8)  # best on 28 days; a week's stock is worth 280 on average
    policy = Policy("list", cycles=(7.0, 14.0, 28.0))
    plan = price(items, policy, np.array([7.0]))
    parts, weekly = [(items, policy)] * 2, [Solution(plan, plan.total_cost)] * 2
    assert all(each.optimal for each in guarded_within_caps(parts, weekly, 839, None))
    after = guarded_within_caps(parts, weekly, 841, None)
    assert not any(each.optimal for each in after)
    assert sum(each.lower_bound for each in after) <= 2 * solve(items, policy).plan.total_cost


@pytest.mark.parametrize(
    ("gap", "in_note", "in_headline"),
    [(0.01201, "1.3", "1.21"), (0.19901, "20", "19.91"), (1.01e-7, "0.000011", "0.01")],
)
def test_a_stated_gap_is_rounded_up(gap, in_note, in_headline):
    result = planned(ITEMS)
    plan = result.plan
    plan.lower_bound, plan.optimal = plan.total_cost * (1 - gap), False
    assert re.findall(r"([\d.]+)%", sentences.proof(result)) == [in_headline]
    costed = solve(of([100]), Policy()).plan
    assert re.findall(r"([\d.]+)%", gap_note(Solution(costed, costed.total_cost * (1 - gap)))) == [in_note]
