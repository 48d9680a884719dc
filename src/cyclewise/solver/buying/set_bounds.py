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

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from cyclewise.solver.model import Bools, Floats, Ints
from cyclewise.solver.work_budget import Work

BLOCK = 16_000  # entries worked on at a time
# Stands for inf in the table, so that a barred cell less itself is 0. No real sum comes near half of it.
BARRED = 1e250


class Columns:
    """A cost table, with each column cut in two at its home. `table` is `before_home` + `from_home`."""

    def __init__(self, table: Floats, home: Ints) -> None:
        self.table = table
        self.home = home
        self.before_home = table * (np.arange(len(table))[:, None] < home)
        self.from_home = table - self.before_home
        # What the items add to a path that starts on each row, and to one that ends there.
        self.start = _sums_or_inf(self.from_home)
        self.end = _sums_or_inf(self.before_home)


def _sums_or_inf(table: Floats) -> Floats:
    sums = table.sum(axis=1)
    return np.where(sums < BARRED / 2, sums, np.inf)


def _as_slices(source: Ints, target: Ints) -> tuple[Ints | slice, Ints | slice]:
    """Return steps from one row to a run of rows as slices, which saves copying those rows."""
    if source[0] == source[-1] and target[-1] - target[0] == len(target) - 1:
        return slice(source[0], source[0] + 1), slice(target[0], target[-1] + 1)
    return source, target


@dataclass(frozen=True, eq=False)
class Paths:
    """The steps from row to later row, in order of their first rows, with their lengths.

    Each item must be allowed on one unbroken run of rows.
    """

    columns: Columns
    order: Ints  # each column's place in the cost table
    # For each row, how many of the first columns have a cost that falls after it. No other adds to a step.
    falling: Ints
    group_cost: Floats  # paid for each row in a set
    opening: Floats  # paid for its first row
    work: Work
    source: Ints
    target: Ints
    length: Floats
    _shortest: list[Floats] = field(default_factory=list, init=False)

    @classmethod
    def over(
        cls, cost: Floats, group_cost: Floats, opening: Floats, pairs: tuple[Ints, Ints], work: Work
    ) -> "Paths":
        """Measure the steps between these pairs of rows."""
        rows = np.arange(len(cost))
        last_fall = ((cost[1:] < cost[:-1]) * rows[1:, None]).max(axis=0, initial=0)
        order = np.argsort(-last_fall, kind="stable")
        falling = (-last_fall[order]).searchsorted(-rows)
        table = cost.take(order, axis=1)
        np.minimum(table, BARRED, out=table)
        columns = Columns(table, table.argmin(axis=0))
        work.spend(20 * table.size, calls=40)
        return cls(columns, order, falling, group_cost, opening, work, *pairs, np.empty(0))._measured()

    @property
    def table(self) -> Floats:
        return self.columns.table

    def _measured(self) -> "Paths":
        """Return the paths with each step's length, less the steps that pass over all of an item's rows."""
        columns = self.columns
        length = self.group_cost[self.target]
        ones = np.ones(len(self.order))
        first = 0
        while first < len(length) and (width := int(self.falling[self.source[first]])):
            some = slice(first, first + max(BLOCK // width, 1))
            source, target = _as_slices(self.source[some], self.target[some])
            terms = np.minimum(columns.table[source, :width], columns.table[target, :width])
            terms -= columns.from_home[source, :width]
            terms -= columns.before_home[target, :width]
            length[some] += terms @ ones[:width]
            self.work.spend(3 * terms.size, calls=8)
            first = some.stop
        return replace(self, length=length)._only(length < BARRED / 2)

    def _only(self, steps: Bools) -> "Paths":
        return replace(self, source=self.source[steps], target=self.target[steps], length=self.length[steps])

    @cached_property
    def _first_step(self) -> Ints:
        """The position of the first step from each row."""
        return self.source.searchsorted(np.arange(len(self.table) + 1))

    @cached_property
    def _leaving(self) -> Ints:
        """The rows from which there is a step."""
        return np.flatnonzero(self._first_step[1:] > self._first_step[:-1])

    def onward(self, steps: int) -> Floats:
        """Return the length of the shortest way to finish a path from each row, in at most so many steps."""
        known = self._shortest
        if not known:
            known.append(self.columns.end)
        while len(known) <= steps and len(self.length):
            if len(known) > 1 and known[-1] is known[-2]:
                break
            leaving = self._leaving
            via = np.minimum.reduceat(self.length + known[-1][self.target], self._first_step[leaving])
            least = known[0].copy()
            least[leaving] = np.minimum(least[leaving], via)
            self.work.spend(4 * len(self.length), calls=8)
            known.append(known[-1] if (least == known[-1]).all() else least)
        return known[min(steps, len(known) - 1)]

    def by_first_row(self, steps: int) -> Floats:
        """Return a bound on the sets that start with each row, and go on for at most so many steps."""
        return self.opening + self.group_cost + self.columns.start + self.onward(steps)

    def so_far(self, last: Ints, paying: Floats) -> Floats:
        """Return the length of a path up to each `last` row, given what the items pay on its rows so far.

        That knowledge replaces the sum of the dips, which could only have been lower.
        """
        return np.asarray((paying - self.columns.before_home[last]).sum(axis=1))

    def by_next_row(self, last: int, steps: int) -> tuple[Ints, Floats]:
        """Return each row that may follow, and the shortest finish by way of it. `last` means stopping."""
        leaving = slice(self._first_step[last], self._first_step[last + 1])
        target = self.target[leaving]
        finish = self.length[leaving] + self.onward(steps - 1)[target]
        self.work.spend(60 * len(target), calls=20)
        return np.append(last, target), np.append(self.columns.end[last], finish)

    @cached_property
    def earliest_next(self) -> Ints:
        """The first row that may follow each row, or the number of rows where none may."""
        earliest = np.full(len(self.table), len(self.table))
        earliest[self._leaving] = self.target[self._first_step[self._leaving]]
        return earliest

    @cached_property
    def least_from(self) -> Floats:
        """Each item's least cost on each row and those after it, and then a barred row."""
        backwards = np.vstack([np.full(len(self.order), BARRED), self.table[::-1]])
        return np.minimum.accumulate(backwards, out=backwards)[::-1]

    def within(self, row: int, steps: int, room: float) -> "Paths":
        """Keep only the steps of paths from this row that add less than `room`."""
        kept = np.zeros(len(self.length), dtype=bool)
        reached = np.full(len(self.table), np.inf)
        reached[row] = 0
        for left in reversed(range(steps)):
            arrival = reached[self.source] + self.length
            useful = arrival + self.onward(left)[self.target] < room
            kept |= useful
            reached[:] = np.inf
            np.minimum.at(reached, self.target[useful], arrival[useful])
            self.work.spend(10 * len(kept), calls=12)
            if not useful.any():
                break
        return self._only(kept)

    @property
    def effort(self) -> float:
        """The work that measuring the steps takes."""
        return 3 * float(self.falling[self.source].sum(dtype=float)) + 10 * self.table.size

    def given(self, paying: Floats) -> "Paths":
        """Measure the steps again for items that pay at most `paying`, which removes the dips above that."""
        self.work.spend(10 * self.table.size, calls=20)
        return replace(self, columns=Columns(np.minimum(self.table, paying), self.columns.home))._measured()
