"""The bounds on sets of cycles, and the rows that stand for ranges of cycles."""

from itertools import combinations, pairwise

import numpy as np
import pytest

from cyclewise.solver.buying import set_bounds
from cyclewise.solver.buying.cost_table import ItemGrid
from cyclewise.solver.buying.covers import Covers
from cyclewise.solver.buying.cycle_rows import CycleRows
from cyclewise.solver.buying.item_terms import COST, Terms, Weights
from cyclewise.solver.buying.set_bounds import Paths
from cyclewise.solver.costs.menu import Menu
from cyclewise.solver.work_budget import Work
from tests.solver.buying.buying_instances import seeded
from tests.solver.buying.buying_oracle import ways_on

ROWS = 9


def bounds_and_least(cost, size):
    """Return the bound on the sets that start with each row, and the true least cost of those sets."""
    paths = Paths.over(cost, np.zeros(ROWS), np.zeros(ROWS), np.triu_indices(ROWS, 1), Work())
    least = np.full(ROWS, np.inf)
    for count in range(1, size + 1):
        for rows in combinations(range(ROWS), count):
            least[rows[0]] = min(least[rows[0]], cost[list(rows)].min(axis=0).sum())
    return paths.by_first_row(size - 1), least


def barred_outside_a_run(cost, rng):
    first = rng.integers(0, 5, cost.shape[1])
    rows = np.arange(ROWS)[:, None]
    return np.where((rows < first) | (rows > first + rng.integers(3, 9, cost.shape[1])), np.inf, cost)


@pytest.mark.parametrize("seed", range(10))
def test_costs_with_one_valley_are_bounded_exactly_however_steep_its_sides(seed):
    rng = np.random.default_rng(seed)
    distance = np.abs(np.arange(ROWS)[:, None] - rng.choice([3, 4, 5], 6))
    cost = barred_outside_a_run(rng.uniform(1, 9, 6) * 1e12**distance, rng)
    bounds, least = bounds_and_least(cost, 3)
    assert bounds == pytest.approx(least, rel=1e-12)


@pytest.mark.parametrize("seed", range(10))
def test_costs_with_many_dips_are_never_overstated(seed):
    rng = np.random.default_rng(seed)
    bounds, least = bounds_and_least(barred_outside_a_run(rng.uniform(1, 9, (ROWS, 6)), rng), 3)
    assert (bounds <= least + 1e-12).all() and (np.isinf(bounds) == np.isinf(least)).all()


@pytest.mark.parametrize("seed", range(5))
def test_every_first_group_that_meets_a_minimum_holds_a_cover(seed):
    rng = np.random.default_rng(seed)
    worth, extra = rng.lognormal(0, 1.5, (2, 8))
    groups = [list(some) for size in range(9) for some in combinations(range(8), size)]
    least = min(extra[group].sum() for group in groups if worth[group].sum() >= 0.6 * worth.sum())
    assert Covers.of(worth, 0.6 * worth.sum()).least_extra(extra[None]) == pytest.approx([least])


def test_rows_cover_every_cycle_once_however_they_are_split():
    rows = CycleRows.covering(Menu(14.0, 7e6, step=7.0), True, 4, 900.0)
    for used in (-1, 6, -2, -8, 9):
        rows = rows.split(np.arange(len(rows))[[used]], most_rows=90)
        assert rows.low[0] == 14 and rows.high[-1] == 7e6
        assert all(high + 7 == low for (_, high), (low, _) in pairwise(zip(rows.low, rows.high, strict=True)))


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("weights", [COST, Weights(1, 0.4, 30), Weights(0, 1, 0)])
def test_a_range_never_costs_more_or_is_worth_less_than_a_cycle_in_it(weights, seed):
    items, policy = seeded("multiples", "packs breaks limits safety", seed, count=6)
    rows = CycleRows.covering(Menu(1.0, 200.0, step=1.0), False, 8, 200.0)
    grid = ItemGrid(Terms(items, policy), rows, None, Work())
    cost = grid.costs(weights)
    for days in range(1, 201):
        (row,) = rows.holding(np.array([float(days)]))
        for item in range(6):
            ways = np.array(ways_on(items, policy, item, days)).reshape(-1, 4)
            least = (ways[:, :3] @ weights).min(initial=np.inf)
            assert cost[row, item] <= least * (1 + 1e-12)
            assert rows.is_range[row] or cost[row, item] == pytest.approx(least)
            assert grid.worth[row, item] >= ways[:, 3].max(initial=0) * (1 - 1e-12)


def test_ranges_become_single_cycles_only_where_there_is_room():
    rows = CycleRows.covering(Menu(1.0, 400.0, step=1.0), True, 99, 400.0)
    (of_100_days,) = rows.holding(np.array([150.0]))
    assert not rows.split(np.array([of_100_days]), most_rows=1000).is_range.any()
    assert len(rows.split(np.array([of_100_days]), most_rows=150)) <= 150


@pytest.mark.parametrize("seed", range(5))
def test_the_shortest_paths_come_in_order_and_none_is_missed(seed):
    rng = np.random.default_rng(seed)
    cost = rng.uniform(1, 9, 20) + np.abs(np.arange(ROWS)[:, None] - rng.uniform(0, ROWS, 20))
    group_cost = rng.uniform(0, 3, ROWS)
    paths = Paths.over(cost, group_cost, np.zeros(ROWS), np.triu_indices(ROWS, 1), Work())
    sets = [list(rows) for count in (1, 2, 3) for rows in combinations(range(ROWS), count)]
    cheapest = sorted((cost[rows].min(axis=0).sum() + group_cost[rows].sum(), rows) for rows in sets)[:15]
    found = list(paths.shortest(3, 15))
    assert [rows for _, rows in found] == [rows for _, rows in cheapest]
    assert [length for length, _ in found] == pytest.approx([total for total, _ in cheapest])


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("dipping", [0, 3])
def test_a_step_leaves_out_only_the_items_that_add_nothing_to_it(dipping, seed, monkeypatch):
    monkeypatch.setattr(set_bounds, "BLOCK", 1)
    rng = np.random.default_rng(seed)
    cost = np.abs(np.arange(ROWS)[:, None] - rng.integers(0, ROWS, 40)) + 1.0
    cost[:, :dipping] += rng.integers(0, 3, (ROWS, dipping))  # with some ties
    home = cost.argmin(axis=0)
    source, target = np.triu_indices(ROWS, 1)
    terms = np.minimum(cost[source], cost[target])
    terms -= np.where(home <= source[:, None], cost[source], 0)
    terms -= np.where(target[:, None] < home, cost[target], 0)
    assert set_bounds.Columns.of(cost).lengths(source, target, Work()) == pytest.approx(terms.sum(axis=1))
