"""Joint costs and freight on a list of cycles, for more items than brute force can try."""

from dataclasses import replace

import numpy as np
import pytest

from cyclewise.solver import solve
from cyclewise.solver.model import Policy, Tiers
from tests.solver.catalogues import ordinary, with_limits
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
