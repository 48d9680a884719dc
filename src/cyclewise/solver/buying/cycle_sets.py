"""Branch and bound over the sets of rows of a cost table.

A set is built from its shortest cycle up. A branch is dropped once a lower bound on all its sets reaches the
ceiling. That bound is the sum of three parts:

- the least that the items can pay, by the shortest path (`set_bounds`), or by giving each its best later row;
- the group costs of the rows so far;
- what the rows so far are bound to add: each must be given an item, and the deliveries must keep their rules.
"""

from functools import cached_property
from typing import NamedTuple, Protocol

import numpy as np

from cyclewise.solver.buying.set_bounds import BARRED, Paths
from cyclewise.solver.model import Floats

# A branch's steps are measured again once it has taken this much work for each, and for some spare ones.
PATIENCE = 30.0
SPARE_STEPS = 30_000
# A search that has taken this much work also tests each branch with a knapsack.
SLOW_SEARCH = 3e6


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
    paying: Floats  # each item's least cost on those rows
    added: float  # the least that any of the sets costs above its items' cheapest rows
    steps: int  # how many more rows may be added


class SetSearch:
    """One search of a table, which shows a collector each set that may cost less than its ceiling."""

    def __init__(self, paths: Paths, collector: Collector) -> None:
        self._paths = paths
        self._collector = collector
        self._work = paths.work
        self._unseen = np.inf
        self._slow_from = self._work.spent + SLOW_SEARCH

    @cached_property
    def _least_from(self) -> Floats:
        """Each item's least cost on each row and those after it."""
        return np.minimum.accumulate(self._paths.table[::-1])[::-1]

    def run(self, groups: int | None) -> float:
        """Search the sets of at most so many rows. Return a bound on those that lack of work left unseen."""
        paths = self._paths
        most_rows = min(paths.table.shape)
        steps = min(groups or most_rows, most_rows) - 1
        bounds = paths.by_first_row(steps)
        for row in np.argsort(bounds, kind="stable").tolist():
            if self._stops_at(bounds[row]):
                break
            added = paths.opening[row] + paths.group_cost[row]
            self._visit(Branch([row], paths.table[row], added, steps), paths)
        return self._unseen

    def _stops_at(self, bound: float) -> bool:
        """Decide whether to leave out a branch with this bound, and so all those with higher ones."""
        ceiling = self._collector.ceiling
        if bound < ceiling < np.inf and self._work.exhausted:
            self._unseen = min(self._unseen, float(bound))
            return True
        return bound >= ceiling

    def _visit(self, branch: Branch, paths: Paths) -> None:
        collector = self._collector
        last = branch.rows[-1]
        self._work.spend(4 * len(branch.paying), calls=8)
        following = paths.earliest_after(last) if branch.steps else None
        if following is None:
            self._finish(branch)
            return
        later = self._least_from[following]
        by_path = paths.so_far(last, branch.paying) + paths.onward(branch.steps)[last]
        by_item = float(np.minimum(branch.paying, later).sum())
        items_pay = max(by_path, by_item)
        if len(branch.rows) > 1 and items_pay + branch.added < collector.ceiling:
            branch = branch._replace(added=max(branch.added, collector.least_added(branch.rows)))
        if items_pay + branch.added >= collector.ceiling:
            return
        is_slow = self._work.spent > self._slow_from
        if not is_slow or collector.may_beat_ceiling(branch.rows, later[np.argsort(paths.order)]):
            self._divide(branch, paths)

    def _finish(self, branch: Branch) -> None:
        """Hand over the set that has the branch's rows and no more."""
        bound = float(branch.paying.sum()) + branch.added
        if bound < min(self._collector.ceiling, BARRED / 2):
            self._collector.take(branch.rows, bound)

    def _divide(self, branch: Branch, paths: Paths) -> None:
        """Visit each next row. Where that takes long, tighten the bounds for this branch and go on."""
        last = branch.rows[-1]
        seen: set[int] = set()
        began = self._work.spent
        patience = PATIENCE * (SPARE_STEPS + len(paths.length)) if branch.steps > 1 else np.inf
        while not self._visit_next_rows(branch, paths, seen, began + patience):
            room = self._collector.ceiling - branch.added - paths.so_far(last, branch.paying)
            paths = paths.within(last, branch.steps, room)
            patience *= 2
            if paths.effort < patience:
                paths = paths.given(branch.paying)
                patience = np.inf

    def _visit_next_rows(self, branch: Branch, paths: Paths, seen: set[int], until: float) -> bool:
        """Visit the rows not yet seen, best bound first. Return False if the work spent passes `until`."""
        last = branch.rows[-1]
        rows, finish = paths.by_next_row(last, branch.steps)
        bounds = branch.added + paths.so_far(last, branch.paying) + finish
        for place in np.argsort(bounds, kind="stable").tolist():
            row = rows[place]
            if row in seen:
                continue
            if self._stops_at(bounds[place]):
                break
            if self._work.spent > until:
                return False
            seen.add(row)
            if row == last:
                self._finish(branch)
            else:
                self._visit(self._with_row(branch, row), paths)
        return True

    def _with_row(self, branch: Branch, row: int) -> Branch:
        """Add a row. Sets that leave it empty are met elsewhere, so an item must take it, even at a loss."""
        cost = self._paths.table[row]
        least_loss = max(float((cost - branch.paying).min()), 0.0)
        added = branch.added + self._paths.group_cost[row] + least_loss
        return Branch([*branch.rows, row], np.minimum(cost, branch.paying), added, branch.steps - 1)
