"""Branch and bound over the sets of rows of a cost table.

A set is built from its shortest cycle up. A branch is dropped once a lower bound on all its sets reaches the
ceiling. Every set pays the *fixed* costs of the rows so far: their group costs, the least that the first row
makes deliveries cost, and the least loss from giving each later row an item. The bound is the higher of:

- what the items pay by the shortest path (`set_bounds`), plus the fixed costs or, if that is more, what the
  deliveries' rules are bound to add (`Collector.least_added`);
- what the items pay if each could have its best later row, plus the fixed costs, plus the least that it costs
  to keep a cover in the first group (`covers`).
"""

from collections.abc import Iterator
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
    """The sets that start with some rows."""

    rows: list[int]
    steps: int  # how many more rows may be added
    paying: Floats  # each item's least cost on the rows so far
    items_pay: float  # the least that the items pay in any of the sets, each on its cheapest row
    fixed: float  # as at the top of this module
    added: float  # the least that any of the sets costs above `items_pay`, which is at least `fixed`
    bound: float  # on the whole cost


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
        root = Branch([], steps, np.full(items, BARRED), 0.0, 0.0, 0.0, 0.0)
        self._visit_rows(root, paths, np.arange(rows), paths.by_first_row(steps - 1), np.inf)
        return self._unseen

    def _stops_at(self, bound: float) -> bool:
        """Decide whether to leave out a branch with this bound, and so all those with higher ones."""
        ceiling = self._collector.ceiling
        if bound < ceiling < np.inf and self._work.exhausted and self._visits > LEAST_VISITS:
            self._unseen = min(self._unseen, float(bound))
            return True
        return bound >= min(ceiling, BARRED / 2)

    def _visit_rows(self, branch: Branch, paths: Paths, rows: Ints, bounds: Floats, until: float) -> Ints:
        """Add each of these rows to a branch, best bound first. The branch's own last row means stopping.

        Return the rows that are left if the work spent passes `until`.
        """
        order = np.argsort(bounds, kind="stable")
        rows = rows[order]
        bounds = bounds[order]
        height = max(BLOCK // len(branch.paying), 1)
        first = 0
        while first < len(rows) and not self._stops_at(bounds[first]):
            end = min(first + height, int(bounds.searchsorted(self._collector.ceiling)))
            visited: list[int] = []
            for longer in self._with_each(branch, paths, rows[first:end]):
                if self._stops_at(longer.bound):
                    break
                if self._work.spent > until:
                    return np.setdiff1d(rows[first:], visited)
                self._visit(longer, paths)
                visited.append(longer.rows[-1])
            first = end
        return rows[:0]

    def _with_each(self, branch: Branch, paths: Paths, rows: Ints) -> Iterator[Branch]:
        """Yield the branches that these next rows make, best bound first."""
        steps = branch.steps - 1
        cost = self._paths.table[rows]
        paying = np.minimum(cost, branch.paying)
        stops = rows == branch.rows[-1] if branch.rows else np.zeros(len(rows), dtype=bool)
        self._work.spend(8 * cost.size, calls=30)

        # Sets that leave a row empty are met elsewhere, so an item must take the row, even at a loss.
        least_loss = np.maximum((cost - branch.paying).min(axis=1), 0)
        more = paths.group_cost[rows] + (least_loss if branch.rows else paths.opening[rows])
        more[stops] = 0

        at_best = paying
        by_path = np.zeros(len(rows))
        if steps:
            at_best = np.where(stops[:, None], paying, np.minimum(paying, self._least_after(rows, paths)))
            by_path = np.where(stops, 0, paths.so_far(rows, paying) + paths.onward(steps)[rows])
        by_item = at_best.sum(axis=1)
        items_pay = np.maximum(by_path, by_item)
        bounds = items_pay + branch.added + more
        if branch.rows and self._covers:
            for_cover = self._covers.least_extra(self._paths.table[branch.rows[0]] - at_best)
            bounds = np.maximum(bounds, by_item + for_cover + branch.fixed + more)

        for at in np.argsort(bounds, kind="stable").tolist():
            yield Branch(
                rows=branch.rows if stops[at] else [*branch.rows, int(rows[at])],
                steps=0 if stops[at] else steps,
                paying=paying[at],
                items_pay=items_pay[at],
                fixed=branch.fixed + more[at],
                added=branch.added + more[at],
                bound=bounds[at],
            )

    def _least_after(self, rows: Ints, paths: Paths) -> Floats:
        """Return each item's least cost on any row that could come after each of these."""
        return self._paths.least_from[paths.earliest_next[rows]]

    def _visit(self, branch: Branch, paths: Paths) -> None:
        collector = self._collector
        self._visits += 1
        if not branch.steps:
            collector.take(branch.rows, branch.bound)
            return
        if len(branch.rows) > 1:
            branch = branch._replace(added=max(branch.added, collector.least_added(branch.rows)))
            if branch.items_pay + branch.added >= collector.ceiling:
                return
        if self._work.spent > self._slow_from:
            (later,) = self._least_after(np.array(branch.rows[-1:]), paths)
            if not collector.may_beat_ceiling(branch.rows, later[np.argsort(paths.order)]):
                return
        if len(branch.rows) == 1 and (minimum := self._table.policy.min_order_value):
            worth = self._table.grid.worth[branch.rows[0], paths.order]
            self._covers = Covers.of(worth, minimum * (1 - REACH))
        self._divide(branch, paths)

    def _divide(self, branch: Branch, paths: Paths) -> None:
        """Visit each next row. Where that takes long, tighten the bounds for this branch and go on."""
        last = branch.rows[-1]
        began = self._work.spent
        patience = PATIENCE * (SPARE_STEPS + len(paths.length)) if branch.steps > 1 else np.inf
        left = None
        while True:
            so_far = branch.added + float(paths.so_far(np.array([last]), branch.paying)[0])
            rows, finish = paths.by_next_row(last, branch.steps)
            wanted = self._table.grid.rows.may_follow(branch.rows, rows) | (rows == last)
            if left is not None:
                wanted &= np.isin(rows, left)
            left = self._visit_rows(branch, paths, rows[wanted], so_far + finish[wanted], began + patience)
            if not len(left):
                return
            paths = paths.within(last, branch.steps, self._collector.ceiling - so_far)
            patience *= 2
            if paths.effort < patience:
                paths = paths.given(branch.paying)
                patience = np.inf
