"""Search one table for its cheapest plan, or for every choice under a ceiling.

`cycle_sets` finds the sets of rows. Here each is given its deliveries' needs, and becomes a knapsack.
"""

from typing import NamedTuple

import numpy as np

from cyclewise.solver.buying.cost_table import CostTable, CycleChoice, as_limits
from cyclewise.solver.buying.cycle_sets import SetSearch
from cyclewise.solver.buying.knapsack import cheapest, price_limits
from cyclewise.solver.buying.set_bounds import BARRED, cheapest_rows
from cyclewise.solver.model import Floats, Ints

FEW_SETS = 12
MOST_CHOICES = 3_000
ROUGH_GAP = 1e-4  # relative
TEST_WORK = 1e6  # for a knapsack that only tests a branch


class Candidate(NamedTuple):
    """A choice, with a lower bound on its weighted cost."""

    bound: float
    choice: CycleChoice


class _Collector:
    """What the two collectors of sets share."""

    def __init__(self, table: CostTable, ceiling: float) -> None:
        self.table = table
        self.ceiling = ceiling
        self._work = table.grid.work

    def _limits(self, choice: CycleChoice, worth: Floats | None) -> tuple[Floats, Floats]:
        if worth is None:
            return np.empty((0, len(choice.rows), self.table.cost.shape[1])), np.empty(0)
        return as_limits(choice.needs, worth)

    def _worth(self, rows: list[int]) -> Floats | None:
        return self.table.grid.worth[rows] if self.table.policy.by_value else None

    def least_added(self, rows: list[int]) -> float:
        """Return the least that the deliveries add to any set that starts with these rows.

        Only these rows can meet the needs of their groups. With prices on those needs, an item pays at least
        the lesser of its priced cost here and its cost on a later row. Later rows therefore save it no more
        than they would without the prices, and what the prices add here is added to every longer set.
        """
        cost = self.table.cost[rows]
        least = cost.min(axis=0)
        placed = least < np.inf
        above_least = np.where(placed, cost - np.where(placed, least, 0), 0)
        worth = self._worth(rows)
        added = np.inf
        for choice in self.table.choices(rows, whole=False):
            if choice.shared < added:
                floor = price_limits(above_least, *self._limits(choice, worth), self._work).floor
                added = min(added, choice.shared + floor)
        return added

    def may_beat_ceiling(self, rows: list[int], later: Floats) -> bool:
        """Tell whether a set that starts with these rows could, if each item paid `later` on the others.

        Prices let part of an item meet a need. This closes the knapsack, which matters for large items.
        """
        worth = self._worth(rows)
        if worth is None or self.ceiling == np.inf:
            return True
        cost = np.vstack([self.table.cost[rows], np.where(later < BARRED, later, np.inf)])
        worth = np.vstack([worth, np.zeros(len(later))])
        for choice in self.table.choices(rows, whole=False):
            room = self.ceiling - choice.shared
            with self._work.at_most(TEST_WORK):
                packed = cheapest(cost, *as_limits(choice.needs, worth), room, self._work, gap=0)
            if packed.bound < room:
                return True
        return False


class _Cheapest(_Collector):
    """Keeps the cheapest plan among the sets that it is shown.

    Most sets are soon beaten by another, and the last digits of a knapsack take most of its time. So each is
    solved roughly at first, and `finish` goes back to those that could still be the cheapest.
    """

    def __init__(self, table: CostTable, gap: float) -> None:
        super().__init__(table, np.inf)
        self._gap = gap
        self.cost = np.inf
        self.rows = np.empty(0, np.intp)
        self.label = np.empty(0, np.intp)
        self._taken: set[tuple[int, ...]] = set()
        self._rough: list[Candidate] = []

    def take(self, rows: list[int], bound: float) -> None:
        if tuple(rows) in self._taken:
            return
        self._taken.add(tuple(rows))
        cost = self.table.cost.take(rows, axis=0)
        without_needs = float(cost.min(axis=0).sum())
        self._work.spend(10 * cost.size, calls=25)
        for choice in self.table.choices(rows):
            if without_needs + choice.shared < self.ceiling:
                self._rough.append(Candidate(self._solve(choice, max(self._gap, ROUGH_GAP)), choice))

    def finish(self) -> float:
        """Close the gaps that matter, and return a lower bound on all the sets that were taken."""
        floor = np.inf
        for bound, choice in sorted(self._rough, key=lambda candidate: candidate.bound):
            if bound >= self.ceiling or self._gap >= ROUGH_GAP:
                return min(floor, bound)
            floor = min(floor, max(bound, self._solve(choice, self._gap)))
        return floor

    def _solve(self, choice: CycleChoice, gap: float) -> float:
        """Keep a choice's best plan if it is under the ceiling. Return a lower bound on its cost."""
        rows = choice.rows
        uses, limits = self._limits(choice, self._worth(rows))
        packed = cheapest(self.table.cost[rows], uses, limits, self.ceiling - choice.shared, self._work, gap)
        if packed.options is not None:
            self.cost = packed.cost + choice.shared
            self.rows = np.array(rows)
            self.label = packed.options
            self.ceiling = self.cost * (1 - self._gap)
        return packed.bound + choice.shared


class _Every(_Collector):
    """Keeps every choice under the ceiling. The ceiling falls if there are too many."""

    def __init__(self, table: CostTable, ceiling: float) -> None:
        super().__init__(table, ceiling)
        self.kept: list[Candidate] = []

    def take(self, rows: list[int], bound: float) -> None:
        cost = self.table.cost[rows]
        worth = self._worth(rows)
        self._work.spend(10 * cost.size, calls=25)
        for choice in self.table.choices(rows):
            floor = price_limits(cost, *self._limits(choice, worth), self._work).floor
            least = max(bound, choice.shared + floor)
            if least < self.ceiling:
                self.kept.append(Candidate(least, choice))
        if len(self.kept) > MOST_CHOICES:
            self.kept.sort(key=lambda candidate: candidate.bound)
            self.ceiling = self.kept[MOST_CHOICES // 2].bound
            del self.kept[MOST_CHOICES // 2 :]


class RowPlan(NamedTuple):
    """The best plan on some rows, which may be ranges."""

    cost: float
    bound: float
    rows: Ints  # Some may be empty. Even an empty range matters, as it can link cycles that are not nested.
    label: Ints  # each item's place in `rows`


def best_on_rows(table: CostTable, groups: int | None, gap: float, likely: Floats) -> RowPlan:
    """Return the best plan on a table's rows. The `likely` cycles are tried first, to give a low ceiling."""
    collector = _Cheapest(table, gap)
    unseen = np.inf
    if not _is_settled_by_paths(table, groups, collector):
        if 0 < len(likely) <= (groups or len(likely)) and (rows := table.grid.rows.holding(likely)):
            collector.take(rows, 0.0)
        unseen = SetSearch(table, collector).run(groups)
    floor = collector.finish()
    # Whatever the search dropped could not have cost less than its ceiling.
    bound = min(unseen, floor, collector.ceiling)
    return RowPlan(collector.cost, bound, collector.rows, collector.label)


def _is_settled_by_paths(table: CostTable, groups: int | None, collector: _Cheapest) -> bool:
    """Take the few sets with the lowest bounds, and tell whether that rules out all the others.

    It nearly always does where each item's cost is all that counts, and it is much quicker than branching.
    """
    if table.depends_on_whole_set:
        return False
    most_rows = min(groups or len(table.cost), *table.cost.shape)
    if not (table.policy.nested or table.policy.group_cost):
        own_rows = np.flatnonzero(np.bincount(cheapest_rows(table.cost)))
        if len(own_rows) <= most_rows:
            collector.take(own_rows.tolist(), 0.0)
            return True
    for bound, rows in table.paths.shortest(most_rows, FEW_SETS):
        if bound >= collector.ceiling:
            return True
        collector.take(rows, bound)
    return False


def choices_under(table: CostTable, groups: int | None, ceiling: float) -> tuple[list[Candidate], float]:
    """Return the choices whose weighted cost may be under `ceiling`, best first, and a bound on the rest."""
    collector = _Every(table, ceiling)
    unseen = SetSearch(table, collector).run(groups)
    return sorted(collector.kept, key=lambda candidate: candidate.bound), min(unseen, collector.ceiling)
