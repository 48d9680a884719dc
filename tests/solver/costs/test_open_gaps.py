"""The bound on a group's cost between two cycles, on which four searches rest."""

import numpy as np
import pytest

from cyclewise.solver.costs.open_gaps import gap_scale, gaps_among, stand_ins, those_in_gaps

CYCLES = np.array([1.0, 4.0, 8.0, 72.0])
OPEN = np.array([True, False, True])


@pytest.mark.parametrize("seed", range(5))
def test_no_cycle_in_a_gap_beats_the_bound_from_its_ends(seed):
    rng = np.random.default_rng(seed)
    a, b, safety, lead, start = 10 ** rng.uniform(-2, 3, (5, 500))
    width = 1 + 10 ** rng.uniform(-3, 2, 500)
    days = start * width ** np.linspace(0, 1, 101)[:, None]
    holding = np.minimum(a * days, 50 + a * days / 2)
    ordering = (b / days) ** 0.8
    cost = holding + ordering + safety * np.sqrt(days + lead)
    assert (cost >= np.minimum(cost[0], cost[-1]) * gap_scale(width)).all()


def test_the_bound_is_met_where_the_best_cycle_is_in_the_middle():
    """t + 36/t is 13 on cycles of 4 and 9, and 12 on a cycle of 6."""
    assert 13 * gap_scale(np.array(9 / 4)) == pytest.approx(12)


def test_a_cycle_stands_only_for_the_open_gaps_beside_it():
    reach_down, reach_up, scale = stand_ins(CYCLES, OPEN)
    assert reach_down.tolist() == [1, 1, 8, 8]
    assert reach_up.tolist() == [4, 4, 72, 72]
    assert scale == pytest.approx([0.8, 0.8, 0.6, 0.6])


def test_finer_cycles_keep_to_the_open_gaps():
    finer = np.array([1.0, 2, 4, 6, 8, 9, 72, 80])
    assert those_in_gaps(finer, CYCLES, OPEN).tolist() == [2, 4, 9, 72]
    assert gaps_among(finer, CYCLES, OPEN).tolist() == [True, True, False, False, True, True, False]
