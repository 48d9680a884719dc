"""Every mix of rules and caps, on endless runs and figures of very different sizes, against brute force."""

import pytest

from tests.solver.buying.wild_instances import check_caps, check_plan


@pytest.mark.parametrize("seed", range(20))
@pytest.mark.parametrize("spread", [0.5, 1.5, 3])
def test_no_plan_beats_a_proof(spread, seed):
    assert check_plan(seed, spread) is not False


@pytest.mark.parametrize("seed", range(5, 9))
@pytest.mark.parametrize("spread", [0.5, 1.5, 3])
def test_caps_that_some_plan_meets_are_met_and_no_plan_beats_the_proof(spread, seed):
    assert check_caps(seed, spread) is not False
