"""A lower bound on the cost of every set of rows of a cost table, as the length of a path over its rows.

Given rows r₁ < r₂ < ... < rₖ, each item takes the one on which its cost c is least. Call the row of its least
cost in the whole table its *home*. Two neighbours in the set, s and t, have the home between them: s < home
≤ t. If c only rose with the distance from home, the item would pay min(c(s), c(t)). Packs and price breaks
make c dip again, but it cannot get lower than that by more than all its dips added up. So the item pays at
least the sum, over each step from a row s to the next row t, of

    min(c(s), c(t))            if s < home ≤ t
    min(c(s), c(t)) − c(s)     if home ≤ s: any dip on the way up from home
    min(c(s), c(t)) − c(t)     if t < home: any dip on the way down from home

plus c(r₁) if home ≤ r₁, or c(rₖ) if rₖ < home. The sum over all items is a length for each step, and the
shortest path bounds every set. The bound is exact where no cost dips.

Only dips are ever subtracted, item by item. So a row on which an item is barred, or is very dear, costs
no precision on the paths that do not leave the item there.
"""

from collections.abc import Iterator
from functools import cached_property
from heapq import heappop, heappush
from typing import NamedTuple

import numpy as np

from cyclewise.solver.model import Bools, Floats, Ints
from cyclewise.solver.work_budget import Work

BLOCK = 16_000  # entries worked on at a time
# Stands for inf in the table, so that a barred cell less itself is 0. No real sum comes near half of it.
BARRED = 1e250


def cheapest_rows(table: Floats) -> Ints:
    """Return each column's first row of least cost. It is `argmin`, which is slow down a table's columns."""
    is_least = table == table.min(axis=0)
    return len(table) - _count_to_last(is_least[::-1])


def _count_to_last(marked: Bools) -> Ints:
    """Return how many rows each column has up to its last mark, which is 0 if it has none."""
    counts = np.arange(1, len(marked) + 1, dtype=np.min_scalar_type(len(marked)))
    return np.asarray((marked * counts[:, None]).max(axis=0, initial=0), dtype=np.intp)


class Shapes(NamedTuple):
    """Where the columns of a cost table fall and rise.

    A column adds nothing to a step that starts after its last fall, or that ends before both its first rise
    and its home. So the columns are in order of their last falls, latest first, and a step from row s to
    row t needs only those from `passed[t]` up to `falling[s]`.
    """

    order: Ints  # each column's place in the cost table
    home: Ints
    falling: Ints
    passed: Ints
    has_dips: bool


class Columns:
    """A cost table, with each column cut in two at its home. `table` is `before_home` + `from_home`."""

    def __init__(self, table: Floats, shapes: Shapes) -> None:
        self.table = table
        self.shapes = shapes
        self.before_home = table * (np.arange(len(table))[:, None] < shapes.home)
        self.from_home = table - self.before_home
        # What the items add to a path that starts on each row, and to one that ends there.
        self.start = _sums_or_inf(self.from_home)
        self.end = _sums_or_inf(self.before_home)

    @classmethod
    def of(cls, cost: Floats) -> "Columns":
        rows = np.arange(len(cost))
        last_fall = _count_to_last(cost[1:] < cost[:-1])
        order = (-last_fall).argsort(kind="stable")
        table = cost.take(order, axis=1)
        np.minimum(table, BARRED, out=table)
        home = cheapest_rows(table)
        first_rise = len(cost) - 1 - _count_to_last((table[1:] > table[:-1])[::-1])
        quiet_until = np.minimum.accumulate(np.minimum(first_rise, home - 1))
        last_fall = last_fall[order]
        falling = (-last_fall).searchsorted(-rows)
        passed = (-quiet_until).searchsorted(-rows, "right")
        return cls(table, Shapes(order, home, falling, passed, has_dips=bool((first_rise < last_fall).any())))

    def at_most(self, paying: Floats) -> "Columns":
        """Return the columns of items that pay no more than this."""
        return Columns(np.minimum(self.table, paying), self.shapes)

    def lengths(self, source: Ints, target: Ints, work: Work) -> Floats:
        """Return what the items add to each step. The steps are in order of their first rows."""
        length = np.zeros(len(source))
        ones = np.ones(self.table.shape[1])
        first = 0
        while first < len(length) and (width := int(self.shapes.falling[source[first]])):
            some = slice(first, first + max(BLOCK // width, 1))
            items = slice(self.shapes.passed[target[some].max()], width)
            earlier, later = _as_slices(source[some], target[some])
            if self.shapes.has_dips:
                terms = np.minimum(self.table[earlier, items], self.table[later, items])
                terms -= self.from_home[earlier, items]
                terms -= self.before_home[later, items]
            else:  # only the items whose homes lie within a step add to it
                terms = np.minimum(self.before_home[earlier, items], self.from_home[later, items])
            length[some] = terms @ ones[items]
            work.spend(3 * terms.size, calls=8)
            first = some.stop
        return length


def _sums_or_inf(table: Floats) -> Floats:
    sums = table.sum(axis=1)
    sums[sums >= BARRED / 2] = np.inf
    return np.asarray(sums)


def _as_slices(source: Ints, target: Ints) -> tuple[Ints | slice, Ints | slice]:
    """Return steps from one row to a run of rows as slices, which saves copying those rows."""
    if source[0] == source[-1] and target[-1] - target[0] == len(target) - 1:
        return slice(source[0], source[0] + 1), slice(target[0], target[-1] + 1)
    return source, target


class Steps:
    """The steps from row to later row, in order of their first rows, with their lengths."""

    def __init__(self, rows: int, source: Ints, target: Ints, length: Floats, kept: Bools) -> None:
        self.source = source[kept]
        self.target = target[kept]
        self.length = length[kept]
        # The position of the first step from each row, and the rows from which there is a step.
        self.first = self.source.searchsorted(np.arange(rows + 1))
        (self.leaving,) = (self.first[1:] > self.first[:-1]).nonzero()

    def __len__(self) -> int:
        return len(self.length)


class Paths:
    """The paths over a table's rows. Each item must be allowed on one unbroken run of rows.

    `group_cost` is paid for each row in a set, and `opening` for its first row. `pairs` are the rows between
    which a path may step.
    """

    def __init__(
        self, columns: Columns, group_cost: Floats, opening: Floats, pairs: tuple[Ints, Ints], work: Work
    ) -> None:
        self.columns = columns
        self.table = columns.table
        self.order = columns.shapes.order
        self.group_cost = group_cost
        self.opening = opening
        self._pairs = pairs
        self._work = work
        self._onward = [columns.end]

    @classmethod
    def over(
        cls, cost: Floats, group_cost: Floats, opening: Floats, pairs: tuple[Ints, Ints], work: Work
    ) -> "Paths":
        work.spend(15 * cost.size, calls=40)
        return cls(Columns.of(cost), group_cost, opening, pairs, work)

    @cached_property
    def steps(self) -> Steps:
        """The steps that do not pass over all of some item's rows. A plan of one group needs none."""
        source, target = self._pairs
        length = self.group_cost[target] + self.columns.lengths(source, target, self._work)
        return Steps(len(self.table), source, target, length, kept=length < BARRED / 2)

    def onward(self, count: int) -> Floats:
        """Return the length of the shortest way to finish a path from each row, in at most so many steps."""
        known = self._onward
        while len(known) <= count and len(steps := self.steps):
            if len(known) > 1 and known[-1] is known[-2]:
                break
            via = np.minimum.reduceat(steps.length + known[-1][steps.target], steps.first[steps.leaving])
            least = known[0].copy()
            least[steps.leaving] = np.minimum(least[steps.leaving], via)
            self._work.spend(4 * len(steps), calls=8)
            known.append(known[-1] if (least == known[-1]).all() else least)
        return known[min(count, len(known) - 1)]

    def by_first_row(self, steps: int) -> Floats:
        """Return a bound on the sets that start with each row, and go on for at most so many steps."""
        return self.opening + self.group_cost + self.columns.start + self.onward(steps)

    def shortest(self, most_rows: int, count: int) -> Iterator[tuple[float, list[int]]]:
        """Yield the length and the rows of so many paths, shortest first."""
        # An unfinished path waits with the least length that it can end with, and the steps that it has left.
        queue: list[tuple[float, int, list[int]]] = []
        by_first_row = self.by_first_row(most_rows - 1)
        for row in by_first_row.argsort(kind="stable")[:count].tolist():
            heappush(queue, (by_first_row[row], most_rows - 1, [row]))
        while queue and count:
            length, steps, rows = heappop(queue)
            if length == np.inf:
                return
            if not steps:
                yield length, rows
                count -= 1
                continue
            following, finish = self.by_next_row(rows[-1], steps)
            best = finish.argsort(kind="stable")[:count]
            detours = finish[best] - finish[best[0]]
            for row, detour in zip(following[best].tolist(), detours.tolist(), strict=True):
                if row == rows[-1]:
                    heappush(queue, (length + detour, 0, rows))
                else:
                    heappush(queue, (length + detour, steps - 1, [*rows, row]))

    def so_far(self, last: Ints, paying: Floats) -> Floats:
        """Return the length of a path up to each `last` row, given what the items pay on its rows so far.

        That knowledge replaces the sum of the dips, which could only have been lower.
        """
        return np.asarray((paying - self.columns.before_home[last]).sum(axis=1))

    def by_next_row(self, last: int, count: int) -> tuple[Ints, Floats]:
        """Return each row that may follow, and the shortest finish by way of it in at most so many steps.

        The first of the rows is `last` itself, which means stopping.
        """
        steps = self.steps
        leaving = slice(steps.first[last], steps.first[last + 1])
        target = steps.target[leaving]
        finish = steps.length[leaving] + self.onward(count - 1)[target]
        self._work.spend(60 * len(target), calls=20)
        return np.concatenate([[last], target]), np.concatenate([self.columns.end[last : last + 1], finish])

    @cached_property
    def earliest_next(self) -> Ints:
        """The first row that may follow each row, or the number of rows where none may."""
        steps = self.steps
        earliest = np.full(len(self.table), len(self.table))
        earliest[steps.leaving] = steps.target[steps.first[steps.leaving]]
        return earliest

    @cached_property
    def least_from(self) -> Floats:
        """Each item's least cost on each row and those after it, and then a barred row."""
        least = np.empty((len(self.table) + 1, len(self.order)))
        least[-1] = BARRED
        np.minimum.accumulate(self.table[::-1], out=least[-2::-1])
        return least

    def within(self, row: int, count: int, room: float) -> "Paths":
        """Keep only the steps of the paths from this row, of at most so many steps, that add under `room`."""
        steps = self.steps
        kept = np.zeros(len(steps), dtype=bool)
        reached = np.full(len(self.table), np.inf)
        reached[row] = 0
        for left in reversed(range(count)):
            arrival = reached[steps.source] + steps.length
            useful = arrival + self.onward(left)[steps.target] < room
            kept |= useful
            reached[:] = np.inf
            np.minimum.at(reached, steps.target[useful], arrival[useful])
            self._work.spend(10 * len(kept), calls=12)
            if not useful.any():
                break
        fewer = Paths(self.columns, self.group_cost, self.opening, self._pairs, self._work)
        fewer.steps = Steps(len(self.table), steps.source, steps.target, steps.length, kept)
        return fewer

    @property
    def effort(self) -> float:
        """The work that measuring the steps takes."""
        return (
            3 * float(self.columns.shapes.falling[self.steps.source].sum(dtype=float)) + 10 * self.table.size
        )

    def given(self, paying: Floats) -> "Paths":
        """Measure the steps again for items that pay at most `paying`, which removes the dips above that."""
        self._work.spend(10 * self.table.size, calls=20)
        pairs = self.steps.source, self.steps.target
        return Paths(self.columns.at_most(paying), self.group_cost, self.opening, pairs, self._work)
