"""Where no plan fits the limits, the message names the items and the least change that would help."""

import numpy as np
import pytest

from cyclewise.solver import cost_curve, solve, solving
from cyclewise.solver.model import Policy
from tests.solver.catalogues import of, ordinary
from tests.solver.test_solving import refusal

NO_MAX = np.inf


CLASHING = of([100] * 3, min_cycle=[0, 20, 60], max_cycle=[10, 30, NO_MAX])


@pytest.mark.parametrize(
    ("items", "policy", "parts"),
    [
        (CLASHING, Policy(groups=2), ["A (at most 10 days), B (at least 20", "C (at least 60 days)", "to 3"]),
        (CLASHING, Policy("multiples", 1), ["No plan fits in 1 group:", "(--groups) to 3"]),
        (
            CLASHING,
            Policy("list", cycles=(7.0, 35.0, 70.0)),
            ["B needs", "Max cycle) to 35 days", "--cycles"],
        ),
        (CLASHING, Policy(max_cycle=50.0), ["C needs", "Min cycle) to 50 days", "--max-cycle"]),
        (CLASHING, Policy("multiples", base=14.0), ["A needs", "to 14 days", "--base"]),
        (
            of([1, 1], min_cycle=40, max_cycle=30),
            Policy(),
            ["A must be ordered at least 40 days", "affects B"],
        ),
        (
            of([1, 1], min_cycle=[10, 14], max_cycle=[11, 15]),
            Policy("power-of-two"),
            ["A (", "B (", "to free"],
        ),
        (of([1, 1], min_cycle=[10, 15], max_cycle=[10, 15]), Policy("multiples", 2), ["(--groups) to 3"]),
        (of([1]), Policy(max_cycle=0.5), ["Lower min_cycle"]),
    ],
)
def test_where_no_plan_fits_the_items_and_the_cure_are_named(items, policy, parts):
    message = refusal(items, policy)
    assert [part for part in parts if part not in message] == [], message


def test_a_very_long_list_with_no_allowed_cycle_gets_the_same_message(monkeypatch):
    monkeypatch.setattr(solving, "LONG_LIST", 0)
    assert "No allowed cycle" in refusal(ordinary(5), Policy("list", cycles=(7.0,), min_cycle=9.0))


def test_the_curve_is_infinite_until_a_plan_fits():
    curve = cost_curve(CLASHING, Policy(), 5)
    assert [point.cost == point.lower_bound == np.inf for point in curve] == [True, True, False, False, False]
    assert curve[-1].cost == pytest.approx(solve(CLASHING, Policy()).plan.total_cost)
