"""Branch and bound over the sets of rows of a cost table.

A set is built from its shortest cycle up. A branch is dropped once a lower bound on all its sets reaches the
ceiling. Every set pays the *fixed* costs of the rows so far: their group costs, the least that the first row
makes deliveries cost, and the least loss from giving each later row an item. The bound is the higher of:

- what the items pay by the shortest path (`set_bounds`), plus the fixed costs or, if that is more, what the
  deliveries' rules are bound to add (`Collector.least_added`);
- what the items pay if each could have its best later row, plus the fixed costs, plus the least that it costs
  to keep a cover in the first group (`covers`).

Throughout, `paying` is each item's least cost on a branch's rows so far.
"""

from heapq import heapify, heappop, heapreplace
from typing import NamedTuple, Protocol

import numpy as np

from cyclewise.solver.buying.cost_table import CostTable
from cyclewise.solver.buying.covers import Covers
from cyclewise.solver.buying.item_terms import REACH
from cyclewise.solver.buying.set_bounds import BARRED, BLOCK, Paths
from cyclewise.solver.model import Floats, Ints

# A branch's steps are measured again once it has taken this much work for each, and for some spare ones.
PATIENCE = 30.0
SPARE_STEPS = 30_000
# A search that has taken this much work also tests each branch with a knapsack.
SLOW_SEARCH = 1e7
# So many branches are visited even with no work left, in case the first ceiling came from a poor plan.
LEAST_VISITS = 10
# So many next rows are costed together at first. Each later batch is as large as all those before it.
FIRST_BATCH = 16


class Collector(Protocol):
    """Takes the sets that the search finds, and charges the costs that depend on a whole set."""

    ceiling: float  # sets that cannot cost less than this are of no interest

    def least_added(self, rows: list[int]) -> float:
        """Return the least that any set which starts with these rows costs above its items' cheapest rows."""

    def may_beat_ceiling(self, rows: list[int], later: Floats) -> bool:
        """Tell whether a set that starts with these rows could, if each item paid `later` on the others."""

    def take(self, rows: list[int], bound: float) -> None:
        """Take a whole set, whose cost is at least `bound`."""


class Branch(NamedTuple):
    """The sets that start with some rows. Branches sort by their bounds."""

    bound: float  # on the whole cost
    rows: list[int]
    steps: int  # how many more rows may be added
    items_pay: float = 0.0  # the least that the items pay in any of the sets, each on its cheapest row
    fixed: float = 0.0  # as at the top of this module
    added: float = 0.0  # the least that any of the sets costs above `items_pay`, which is at least `fixed`
    lacks_deliveries: bool = False  # whether `added` has yet to count what the last row does to deliveries


class SetSearch:
    """One search of a table, which shows a collector each set that may cost less than its ceiling."""

    def __init__(self, table: CostTable, collector: Collector) -> None:
        self._table = table
        self._paths = table.paths
        self._collector = collector
        self._work = table.grid.work
        self._slow_from = self._work.spent + SLOW_SEARCH
        self._unseen = np.inf
        self._visits = 0
        self._covers: Covers | None = None  # for the first row that is being searched

    def run(self, groups: int | None) -> float:
        """Search the sets of at most so many rows. Return a bound on those that lack of work left unseen."""
        paths = self._paths
        rows, items = paths.table.shape
        steps = min(groups or rows, rows, items)
        root = Branch(0.0, [], steps)
        self._visit_rows(
            root, np.full(items, BARRED), paths, np.arange(rows), paths.by_first_row(steps - 1), np.inf
        )
        return self._unseen

    def _stops_at(self, bound: float) -> bool:
        """Decide whether to leave out a branch with this bound, and so all those with higher ones."""
        ceiling = self._collector.ceiling
        if bound < ceiling < np.inf and self._work.exhausted and self._visits > LEAST_VISITS:
            self._unseen = min(self._unseen, float(bound))
            return True
        return bound >= min(ceiling, BARRED / 2)

    def _visit_rows(
        self, branch: Branch, paying: Floats, paths: Paths, rows: Ints, bounds: Floats, until: float
    ) -> Ints:
        """Add each of these rows to a branch, best bound first. The branch's own last row means stopping.

        A bound is tightened only when it is the lowest, first by its items' costs and then by its deliveries.
        Return the rows that are left if the work spent passes `until`.
        """
        order = bounds.argsort(kind="stable")
        rows = rows[order]
        bounds = np.concatenate([bounds[order], [np.inf]])
        height = max(BLOCK // len(paying), 1)
        waiting: list[Branch] = []
        first = 0
        while not self._stops_at(min(bounds[first], waiting[0].bound if waiting else np.inf)):
            if self._work.spent > until:
                return np.array([*rows[first:], *(each.rows[-1] for each in waiting)])
            if not waiting or bounds[first] < waiting[0].bound:
                batch = min(max(first, FIRST_BATCH), height)
                end = min(first + batch, int(bounds.searchsorted(self._collector.ceiling)))
                waiting += self._with_each(branch, paying, paths, rows[first:end])
                heapify(waiting)
                first = end
            elif waiting[0].lacks_deliveries:
                heapreplace(waiting, self._with_deliveries(waiting[0]))
            else:
                self._visit(heappop(waiting), paying, paths)
        return rows[:0]

    def _with_each(self, branch: Branch, paying: Floats, paths: Paths, rows: Ints) -> list[Branch]:
        """Return the branches that these next rows make, less those that cannot beat the ceiling."""
        steps = branch.steps - 1
        cost = self._paths.table[rows]
        stops = rows == (branch.rows[-1] if branch.rows else -1)
        self._work.spend(8 * cost.size, calls=30)

        more = paths.group_cost[rows]
        if branch.rows:
            # Sets that leave a row empty are met elsewhere, so an item must take the row, even at a loss.
            more += np.maximum((cost - paying).min(axis=1), 0)
        else:
            more += paths.opening[rows]
        more[stops] = 0

        at_best = np.minimum(cost, paying, out=cost)
        by_path = np.zeros(len(rows))
        if steps:
            by_path = np.where(stops, 0, paths.so_far(rows, at_best) + paths.onward(steps)[rows])
            np.minimum(at_best, self._least_after(rows, paths), out=at_best, where=~stops[:, None])
        by_item = at_best.sum(axis=1)
        items_pay = np.maximum(by_path, by_item)
        bounds = items_pay + branch.added + more
        if branch.rows and self._covers:
            for_cover = self._covers.least_extra(self._paths.table[branch.rows[0]] - at_best)
            bounds = np.maximum(bounds, by_item + for_cover + branch.fixed + more)

        has_deliveries = self._table.depends_on_whole_set and bool(branch.rows)
        branches = []
        for at in (bounds < self._collector.ceiling).nonzero()[0].tolist():
            goes_on = not stops[at]
            longer = Branch(
                bound=float(bounds[at]),
                rows=[*branch.rows, int(rows[at])] if goes_on else branch.rows,
                steps=steps if goes_on else 0,
                items_pay=items_pay[at],
                fixed=branch.fixed + more[at],
                added=branch.added + more[at],
                lacks_deliveries=has_deliveries and goes_on and steps > 0,
            )
            branches.append(longer)
        return branches

    def _least_after(self, rows: Ints, paths: Paths) -> Floats:
        """Return each item's least cost on any row that could come after each of these."""
        return self._paths.least_from[paths.earliest_next[rows]]

    def _with_deliveries(self, branch: Branch) -> Branch:
        added = max(branch.added, self._collector.least_added(branch.rows))
        bound = max(branch.bound, branch.items_pay + added)
        return branch._replace(bound=bound, added=added, lacks_deliveries=False)

    def _visit(self, branch: Branch, paying_before: Floats, paths: Paths) -> None:
        """Search a branch, given each item's least cost on its rows before the last."""
        self._visits += 1
        if not branch.steps:
            self._collector.take(branch.rows, branch.bound)
            return
        if self._work.spent > self._slow_from:
            (later,) = self._least_after(np.array(branch.rows[-1:]), paths)
            if not self._collector.may_beat_ceiling(branch.rows, later[np.argsort(paths.order)]):
                return
        if len(branch.rows) == 1 and (minimum := self._table.policy.min_order_value):
            worth = self._table.grid.worth[branch.rows[0], paths.order]
            self._covers = Covers.of(worth, minimum * (1 - REACH))
        self._divide(branch, np.minimum(paying_before, self._paths.table[branch.rows[-1]]), paths)

    def _divide(self, branch: Branch, paying: Floats, paths: Paths) -> None:
        """Visit each next row. Where that takes long, tighten the bounds for this branch and go on."""
        last = branch.rows[-1]
        began = self._work.spent
        patience = PATIENCE * (SPARE_STEPS + len(paths.steps)) if branch.steps > 1 else np.inf
        left = None
        while True:
            so_far = branch.added + float(paths.so_far(np.array([last]), paying)[0])
            rows, finish = paths.by_next_row(last, branch.steps)
            wanted = self._table.grid.rows.may_follow(branch.rows, rows) | (rows == last)
            if left is not None:
                wanted &= np.isin(rows, left)
            bounds = so_far + finish[wanted]
            left = self._visit_rows(branch, paying, paths, rows[wanted], bounds, began + patience)
            if not len(left):
                return
            paths = paths.within(last, branch.steps, self._collector.ceiling - so_far)
            patience *= 2
            if paths.effort < patience:
                paths = paths.given(paying)
                patience = np.inf
