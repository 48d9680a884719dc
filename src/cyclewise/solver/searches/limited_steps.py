"""The cost of each step of a path over cycles, item by item, for items with limits or safety stock.

An item's cost falls until its *ideal*, its own best cycle within its limits, and then rises. So it takes one
of the two chosen cycles around its ideal, and a step from s to t costs

    the sum of min(cost on s, cost on t) over the items whose ideals are from s to t, plus group cost / t

A cycle that stands for open gaps (see `open_gaps`) may really be anywhere in them. An item whose ideal is
within that reach is therefore counted in the steps both into the cycle and out of it, and its cost on the
cycle is subtracted once. That leaves no more than its least cost on the cycle and its two neighbours.
"""

from dataclasses import replace

import numpy as np

from cyclewise.solver.costs.labelled_groups import each_on_its_best
from cyclewise.solver.costs.menu import SLACK, Menu
from cyclewise.solver.costs.open_gaps import stand_ins
from cyclewise.solver.costs.problem import Problem
from cyclewise.solver.model import Bools, Floats
from cyclewise.solver.work_budget import Work

TABLE = 60_000  # entries worked on at a time
# Items are added in runs. Short runs meet few steps that they do not lie in, and long ones need few calls.
SHORTEST_RUN = 16
USUAL_RUN = 128
FEWEST_RUNS = 16  # of a list that is long enough for this many usual runs


class ByIdeal:
    """The items in order of their ideals. `least_cost` is their total cost, each on its ideal."""

    def __init__(self, problem: Problem, menu: Menu) -> None:
        any_cycle = Menu(menu.shortest, menu.longest)
        costs, ideal = each_on_its_best(replace(problem, group_cost=0.0), any_cycle)
        self.least_cost = float(costs.sum())
        self.order = np.argsort(ideal, kind="stable")
        self.ideal = ideal[self.order]
        self.items = problem.take(self.order)
        problem.work.spend(60 * len(problem), calls=80)


class RelaxedCycles:
    """Rising cycles, each of which stands for the open gaps beside it. With none open, costs are exact.

    A cycle admits the items that may take some cycle from its `shortest` to its `longest`.
    """

    def __init__(self, cycles: Floats, open_gap: Bools) -> None:
        self.days = cycles
        reach_down, reach_up, self.scale = stand_ins(cycles, open_gap)
        # An open gap excludes its far end; a cycle on its own admits a limit that it meets.
        self.shortest = np.minimum(reach_down * (1 + SLACK), cycles * (1 - SLACK))
        self.longest = np.maximum(reach_up * (1 - SLACK), cycles * (1 + SLACK))

    def item_costs(self, chosen: slice | Bools, items: Problem) -> Floats:
        """Return each item's cost on each chosen cycle, shaped [cycle, item]; inf where it is barred."""
        costs = items.item_costs(self.days[chosen, None])
        costs *= self.scale[chosen, None]
        if items.shortest is not None and items.longest is not None:
            barred = items.shortest > self.longest[chosen, None]
            barred |= items.longest < self.shortest[chosen, None]
            costs[barred] = np.inf
        steps_each = 10 if items.safety is None else 14
        items.work.spend(steps_each * costs.size, calls=15)
        return costs


class LimitedSteps:
    """The steps of a path, for a `Graph`. Node 0 is the start, node k is cycle k - 1, and then the end."""

    def __init__(self, sorted_items: ByIdeal, cycles: Floats, open_gap: Bools) -> None:
        self._items = sorted_items.items
        self._cycles = RelaxedCycles(cycles, open_gap)
        # A step from cycle s to cycle t has the items from `_first[s]` up to `_last[t]`.
        self._first = sorted_items.ideal.searchsorted(self._cycles.shortest, "right")
        self._last = sorted_items.ideal.searchsorted(self._cycles.longest)

    def __call__(self, rows: slice, columns: slice) -> Floats:
        cycles = self._cycles
        count = len(self._items)
        sources = self._cycles_at(rows)
        targets = self._cycles_at(columns)
        from_start = rows.start == 0
        to_end = columns.stop == len(cycles.days) + 2
        # There is a row and a column to spare on each side, for the start and the end.
        steps = np.zeros((sources.stop - sources.start + 2, targets.stop - targets.start + 2))

        first = 0 if from_start else self._first[sources].min(initial=count)
        last = count if to_end else self._last[targets].max(initial=0)
        fitting_the_table = max(TABLE // max(steps.shape), SHORTEST_RUN)
        run = min(fitting_the_table, max(count // FEWEST_RUNS, USUAL_RUN))
        for start in range(first, last, run):
            self._add_items(steps, sources, targets, start, min(start + run, last))
        steps[:, 1:-1] += self._items.group_cost * (cycles.scale / cycles.days)[targets]
        steps[0, -1] = np.inf  # a path needs a cycle

        top = min(rows.start, 1)
        side = min(columns.start, 1)
        return steps[top : top + rows.stop - rows.start, side : side + columns.stop - columns.start]

    def _cycles_at(self, nodes: slice) -> slice:
        return slice(max(nodes.start - 1, 0), min(nodes.stop - 1, len(self._cycles.days)))

    def _add_items(self, steps: Floats, sources: slice, targets: slice, start: int, stop: int) -> None:
        """Add the items from `start` to `stop` to each step that has them, at the cheaper of its cycles."""
        items = self._items.take(slice(start, stop))
        place = np.arange(start, stop)
        # Only the first sources have any of these items, and the very first have them all.
        full_rows, rows = self._first[sources].searchsorted([start, stop - 1], "right").tolist()
        sources = slice(sources.start, sources.start + rows)
        # The first targets have none of them, the next have some, and the rest have them all.
        skipped, first_full = self._last[targets].searchsorted([start + 1, stop]).tolist()
        targets = slice(targets.start + skipped, targets.stop)
        part_columns = first_full - skipped

        before = self._cycles.item_costs(sources, items)
        after = self._cycles.item_costs(targets, items)
        # An item outside a step costs nothing on that side, so that the minimum leaves it out.
        before[full_rows:][place < self._first[sources][full_rows:, None]] = 0
        after[:part_columns][place >= self._last[targets][:part_columns, None]] = 0
        steps[0, 1 + skipped : -1] += after.sum(axis=1)
        steps[1 : 1 + rows, -1] += before.sum(axis=1)
        between = steps[1 : 1 + rows, 1 + skipped : -1]
        _add_minima(between, before, after, full_rows, part_columns, items.work)

        # The items within a source's reach were in the step into it as well.
        reaching = int(self._last[sources].searchsorted(start + 1))
        counted_twice = np.where(place < self._last[sources][reaching:, None], before[reaching:], 0)
        steps[1 + reaching : 1 + rows] -= counted_twice.sum(axis=1)[:, None]
        items.work.spend(2 * between.size, calls=60)


def _add_minima(
    steps: Floats, before: Floats, after: Floats, full_rows: int, part_columns: int, work: Work
) -> None:
    """Add `every_minimum` to the steps, with a short cut for those that have all the items if they are many.

    Those are in the first `full_rows` rows, after the first `part_columns` columns.
    """
    full_entries = full_rows * after[part_columns:].size
    if full_entries < TABLE / 4:
        steps += every_minimum(before, after, work)
        return
    steps[full_rows:] += every_minimum(before[full_rows:], after, work)
    steps[:full_rows, :part_columns] += every_minimum(before[:full_rows], after[:part_columns], work)
    steps[:full_rows, part_columns:] += _mostly_decided(before[:full_rows], after[part_columns:], work)


def _mostly_decided(before: Floats, after: Floats, work: Work) -> Floats:
    """Return what `every_minimum` does, faster where most items take the same side in every pair."""
    stay = before.max(axis=0) <= after.min(axis=0)
    move = ~stay & (after.max(axis=0) <= before.min(axis=0))
    undecided = ~(stay | move)
    sums: Floats = before.sum(axis=1, where=stay)[:, None] + after.sum(axis=1, where=move)
    return sums + every_minimum(before.compress(undecided, axis=1), after.compress(undecided, axis=1), work)


def every_minimum(before: Floats, after: Floats, work: Work) -> Floats:
    """Return, for each row of `before` and row of `after`, the sum over the items of the lesser cost."""
    sums = np.empty((len(before), len(after)))
    height = max(min(TABLE // max(after.size, 1), len(before)), 1)
    # One buffer stays in the cache, and a product with ones adds up faster than `sum`.
    buffer = np.empty((height, *after.shape))
    ones = np.ones(after.shape[1])
    for start in range(0, len(before), height):
        rows = before[start : start + height, None]
        lesser = np.minimum(rows, after, out=buffer[: len(rows)])
        np.matmul(lesser, ones, out=sums[start : start + height])
    work.spend(len(before) * after.size + 30 * sums.size, calls=3 + 3 * len(before) // height)
    return sums
