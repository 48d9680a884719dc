"""Which of a few chosen cycles each item prefers, when discounts and freight are at given marginal rates."""

from collections.abc import Callable
from typing import NamedTuple, Protocol

import numpy as np

from cyclewise.solver.costs.problem import Problem
from cyclewise.solver.coupled.amounts import HOLDING, KINDS, ORDERING, VALUE, Amounts
from cyclewise.solver.model import Bools, Floats, Ints

TIE = 1e-12  # costs this close (relative) may go either way
TINY = 1e-9  # days squared: keeps ties apart at a ratio of 0 too
MOST_CASES = 64
TABLE = 50_000  # entries worked on at a time


class Cheapest(NamedTuple):
    """The assignment in which each item is on the cycle that it prefers, for each case."""

    sums: Floats
    uncharged: Floats  # the items' costs that are in none of the amounts
    labels: Callable[[int], Ints]  # gives one case's labels


class Preferences(Protocol):
    """The items' choices. Slopes and sums are shaped as in `Amounts`, with a row for each case."""

    @property
    def batch(self) -> int:
        """How many cases to try at once."""

    def reach(self, flattest: Floats, steepest: Floats, pin: bool) -> tuple[Floats, Floats]:
        """Return the sums over the items sure to prefer each cycle within these slopes, and those that may.

        With `pin`, there is one case, and no later call has slopes outside these.
        """

    def cheapest(self, slopes: Floats) -> Cheapest:
        """Put each item on the cycle that it prefers at these slopes."""


def preferences(problem: Problem, cycles: Floats, amounts: Amounts) -> Preferences:
    """Return the quicker of two equivalent models of the items' choices that applies to this problem."""
    if problem.plain and problem.ordering_discount is None and problem.value_per_a is not None:
        return ByRatio(problem, cycles, amounts, problem.value_per_a)
    return ByItem(problem, cycles, amounts)


class ByRatio:
    """The items' choices where all have one holding rate, so that each depends only on the item's ratio.

    Let x be what a unit of a costs on a cycle, with its share of freight. An item prefers a longer cycle t to
    s if its ratio is above their *switch*, (x(t) − x(s)) / (1/s − 1/t). That is linear in the slopes.
    """

    batch = MOST_CASES

    def __init__(self, problem: Problem, cycles: Floats, amounts: Amounts, value_per_a: float) -> None:
        self._problem = problem
        self._cycles = cycles
        self._value_per_a = value_per_a
        # The part of x that is in no amount.
        self._holding = cycles if problem.holding_discount is None else np.zeros(len(cycles))
        # These are shaped [s, t]. No item switches to a cycle that is not longer.
        self._longer = cycles > cycles[:, None]
        saved = np.where(self._longer, 1 / cycles[:, None] - 1 / cycles, np.inf)
        self._fixed = np.where(self._longer, (self._holding - self._holding[:, None]) / saved, np.inf)
        # What each amount's slope adds to x, shaped [amount, cycle], and so to each switch.
        per_a = amounts.factors[:, HOLDING] + value_per_a * amounts.factors[:, VALUE]
        per_a *= amounts.weight[:, None]
        per_slope = ((per_a[:, None] - per_a[:, :, None]) / saved).reshape(len(per_a), saved.size)
        self._raising = np.maximum(per_slope, 0)
        self._lowering = np.minimum(per_slope, 0)

    def _switches(self, raising: Floats, lowering: Floats) -> Floats:
        """Return the switches, shaped [case, s, t]. A slope may differ where it raises and lowers one."""
        self._problem.work.spend(len(raising) * (self._raising.size + 50 * self._fixed.size), calls=20)
        moved = raising @ self._raising + lowering @ self._lowering
        return self._fixed + moved.reshape(-1, *self._fixed.shape)

    def _sums(self, first: Ints, last: Ints) -> Floats:
        """Return the sums over the items from `first` up to `last`, which are shaped [case, cycle]."""
        problem = self._problem
        last = np.maximum(first, last)
        a = problem.a_from[first] - problem.a_from[last]
        b = problem.b_before[last] - problem.b_before[first]
        return np.array([a, b, a * self._value_per_a]).transpose(1, 0, 2)

    def _sums_between(self, entering: Floats, leaving: Floats) -> Floats:
        """Return the sums over the items past every switch into each cycle, and short of every one out."""
        ratio = self._problem.ratio
        first = ratio.searchsorted(entering.max(axis=1, where=self._longer, initial=-1))
        return self._sums(first, ratio.searchsorted(leaving.min(axis=2)))

    def reach(self, flattest: Floats, steepest: Floats, pin: bool) -> tuple[Floats, Floats]:
        earliest = self._switches(flattest, steepest) * (1 - TIE) - TINY
        latest = self._switches(steepest, flattest) * (1 + TIE) + TINY
        return self._sums_between(latest, earliest), self._sums_between(earliest, latest)

    def cheapest(self, slopes: Floats) -> Cheapest:
        leaving = np.maximum.accumulate(self._switches(slopes, slopes).min(axis=2), axis=1)
        last = self._problem.ratio.searchsorted(leaving, "right")
        first = np.zeros_like(last)
        first[:, 1:] = last[:, :-1]
        sums = self._sums(first, last)
        uncharged = sums[:, HOLDING] @ self._holding + sums[:, ORDERING] @ (1 / self._cycles)
        sizes = last - first
        return Cheapest(sums, uncharged, lambda case: np.arange(len(self._cycles)).repeat(sizes[case]))


class ByItem:
    """The items' choices, from a table of every item on every cycle.

    An item that is pinned to one cycle leaves the table, and is kept only in that cycle's totals.
    """

    def __init__(self, problem: Problem, cycles: Floats, amounts: Amounts) -> None:
        self._amounts = amounts
        self._work = problem.work
        self._places = np.arange(len(cycles))
        # A cost that has a discount is in the amounts instead.
        holding_rate = 0 if problem.holding_discount else 1
        ordering_rate = 0 if problem.ordering_discount else 1
        uncharged = problem.at_rates(holding_rate, ordering_rate).item_costs(cycles[:, None])
        value = np.zeros(len(problem)) if problem.value is None else problem.value

        self._open = np.arange(len(problem))  # the items that are still in the table
        self._uncharged = np.where(problem.allows(cycles[:, None]), uncharged, np.inf)  # [cycle, open item]
        self._sizes = np.array([problem.a, problem.b, value])  # [kind, open item]
        self._label = np.zeros(len(problem), dtype=np.intp)
        self._pinned_sums = np.zeros((KINDS, len(cycles)))
        self._pinned_cost = 0.0
        self._work.spend(8 * self._uncharged.size, calls=40)

    @property
    def batch(self) -> int:
        return min(max(TABLE // (self._uncharged.size + 1), 1), MOST_CASES)

    def _table(self, slopes: Floats) -> Floats:
        """Return the open items' costs at these slopes, shaped [case, cycle, item]."""
        self._work.spend(6 * len(slopes) * self._uncharged.size, calls=12)
        return np.asarray(self._uncharged + self._amounts.rates(slopes) @ self._sizes)

    def _sums(self, members: Bools) -> Floats:
        """Return the sums over the pinned items and the open ones that are marked, in a table's shape."""
        return np.asarray(self._pinned_sums + self._sizes @ members.astype(float).transpose(0, 2, 1))

    def reach(self, flattest: Floats, steepest: Floats, pin: bool) -> tuple[Floats, Floats]:
        at_worst = self._table(steepest).min(axis=1, keepdims=True)
        possible = self._table(flattest) <= at_worst * (1 + TIE)
        undecided = possible.sum(axis=1, keepdims=True, dtype=np.uint16) > 1
        sure = possible & ~undecided
        sure_sums = self._sums(sure)
        possible_sums = self._sums(possible)
        if pin:
            self._pinned_sums = sure_sums[0]
            self._pin(sure[0], possible[0], undecided[0, 0])
        return sure_sums, possible_sums

    def _pin(self, sure: Bools, possible: Bools, undecided: Bools) -> None:
        """Take the decided items out of the table, and bar the rest from cycles that they never take."""
        self._label[self._open] = self._places @ sure
        self._pinned_cost += np.where(sure, self._uncharged, 0).sum()
        self._open = self._open[undecided]
        self._sizes = self._sizes.compress(undecided, axis=-1)
        self._uncharged = np.where(possible, self._uncharged, np.inf).compress(undecided, axis=-1)

    def cheapest(self, slopes: Floats) -> Cheapest:
        label = self._table(slopes).argmin(axis=1)
        uncharged = self._pinned_cost + self._uncharged[label, np.arange(len(self._open))].sum(axis=1)

        def labels(case: int) -> Ints:
            self._label[self._open] = label[case]
            return self._label.copy()

        return Cheapest(self._sums(label[:, None] == self._places[:, None]), uncharged, labels)
