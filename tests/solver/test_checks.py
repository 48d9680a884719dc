"""Requests that have no meaning, or no finite answer, are refused by name."""

import numpy as np
import pytest

from cyclewise.solver.model import Discount, Policy, Tiers
from tests.solver.catalogues import of, ordinary
from tests.solver.test_solving import refusal

FREIGHT = Tiers((0, 100), (0.05, 0.02))


@pytest.mark.parametrize("kind", ["free", "multiples", "power-of-two"])
def test_an_item_that_would_wait_for_ever_is_named(kind):
    message = refusal(of([9000, 10], [2, 0]), Policy(kind))
    assert "no best cycle for B" in message
    assert "--max-cycle" in message


def test_an_item_that_would_be_ordered_all_the_time_is_named():
    assert "no best cycle for A" in refusal(of([90, 10], 2, [0, 20]), Policy(min_cycle=0.0))


@pytest.mark.parametrize(
    ("items", "policy", "part"),
    [
        (of([1], order_cost=0), Policy(), "Nothing is paid per order"),
        (of([1]), Policy(joint_cost=5.0), "--joint-cost"),
        (of([1]), Policy("patterns", patterns=((7.0,),), joint_cost=5.0), "--joint-cost"),
        (of([1]), Policy("list", cycles=(30.4,), joint_cost=5.0), "whole days"),
        (of([1], unit_cost=1), Policy("multiples", freight=FREIGHT), "--freight"),
        (of([1]), Policy("list", cycles=(7.0,), freight=FREIGHT), "unit_cost"),
        (of([1]), Policy(service_level=0.9), "demand_sd"),
        (of([1], demand_sd=1), Policy(service_level=0.2), "at least 50%"),
        (of([1]), Policy(holding_discount=Discount(by_cycle={7.0: FREIGHT})), "differ by cycle"),
        (of([1]), Policy(holding_discount=Discount(np.square)), "is not concave"),
        (of([1]), Policy(ordering_discount=Discount(lambda x: x * np.exp(-x / 1e3))), "falls"),
        (of([1]), Policy(ordering_discount=Discount(np.log)), "at an amount of 0"),
        (of([1e60]), Policy(), "too large"),
        (ordinary(200), Policy(groups=101), "the limit is 100"),
        (of([1]), Policy("list", cycles=tuple(range(1, 1002))), "the limit is 1,000"),
    ],
)
def test_what_cannot_be_solved_is_refused_by_name(items, policy, part):
    assert part in refusal(items, policy)
