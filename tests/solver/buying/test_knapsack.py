"""The knapsack's choice and its bound, against trying every choice."""

import itertools

import numpy as np
import pytest

from cyclewise.solver.buying import knapsack
from cyclewise.solver.buying.knapsack import cheapest
from cyclewise.solver.work_budget import Work


def instance(seed, limits):
    """Return a knapsack in which cost falls nearly in step with use, so that many choices nearly tie."""
    rng = np.random.default_rng([seed, limits])
    uses = rng.uniform(1, 50, (limits, 3, 8))
    cost = 200 - uses.sum(axis=0) + rng.uniform(0, 2, (3, 8))
    cost[0, rng.integers(8)] = np.inf
    return cost, uses, uses.mean(axis=1).sum(axis=1)


def least_of(cost, uses, limits):
    choices = np.array(list(itertools.product(range(3), repeat=8)))
    within = (limits >= uses[:, choices, np.arange(8)].sum(axis=2).T).all(axis=1)
    return cost[choices[within], np.arange(8)].sum(axis=1).min()


def assert_real(packed, cost, uses, limits):
    assert cost[packed.options, np.arange(8)].sum() == pytest.approx(packed.cost, rel=1e-12)
    assert (uses[:, packed.options, np.arange(8)].sum(axis=1) <= limits).all()


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("limits", [1, 2])
def test_the_cheapest_choice_is_found_and_proven(limits, seed):
    problem = instance(seed, limits)
    packed = cheapest(*problem, np.inf, Work())
    assert_real(packed, *problem)
    assert [packed.cost, packed.bound] == pytest.approx([least_of(*problem)] * 2, rel=1e-10)
    assert cheapest(*problem, packed.cost * (1 - 1e-9), Work()).options is None


@pytest.mark.parametrize("limits", [1, 2])
@pytest.mark.parametrize("shortage", ["room", "work", "items", "gap"])
def test_the_bound_counts_the_states_that_were_given_up(shortage, limits, monkeypatch):
    work = Work()
    if shortage == "room":
        monkeypatch.setattr(knapsack, "MOST_STATES", 2)
    elif shortage != "gap":
        monkeypatch.setattr(knapsack, "HURRIED_STATES" if shortage == "work" else "HURRIED_ITEMS", 2)
        work.allow(0)
    missed = 0
    for seed in range(20):
        problem = instance(seed, limits)
        least = least_of(*problem)
        packed = cheapest(*problem, np.inf, work, 0.05 if shortage == "gap" else 0.0)
        assert packed.bound <= least * (1 + 1e-12)
        missed += least * (1 + 1e-9) < packed.cost < np.inf
    assert missed  # or else the states that were given up never mattered


def test_a_limit_that_no_choice_meets_has_no_bound():
    cost, uses, _ = instance(0, 1)
    assert cheapest(cost, uses, np.array([1.0]), np.inf, Work()) == (np.inf, np.inf, None)
