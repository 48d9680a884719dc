"""The nodes of the path over cuts: some cuts in the sorted items, and a corner for those between two of them.

Cut k comes before item k. It is the point (sum of a from k on, sum of b before k), so a group's sums are the
differences between its two cuts. The items are in order of b / a, so these points lie on a convex curve. All
the cuts in an interval then lie in a triangle: its two ends, and the *corner* where the end slopes meet.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cyclewise.solver.costs.problem import Problem
from cyclewise.solver.model import Bools, Floats, Ints

STRIP = 15_000  # steps costed at a time, which stay in the cache
LEAST_RATIO = 1e-30  # as a share of an interval's greatest, since a ratio of 0 has no logarithm
SAME_RATIO = 1e-9  # ratios this close (relative) cannot be told apart by spacing cuts between them


@dataclass(frozen=True, eq=False)
class Nodes:
    """Cuts and corners in order. `first` and `last` are a corner's two cuts, and equal for a cut."""

    first: Ints
    last: Ints
    a_from: Floats
    b_before: Floats

    @classmethod
    def of(cls, problem: Problem, cuts: Ints, live: Bools) -> "Nodes":
        """Return these cuts, with a corner in each live interval between them that could still be cut."""
        problem.work.spend(0, calls=150)
        low = problem.ratio[cuts[:-1]]
        high = problem.ratio[cuts[1:] - 1]
        live = live & (low < high)
        # Cuts and intervals alternate, and only the live intervals are wanted.
        wanted = np.ones(2 * len(cuts) - 1, dtype=bool)
        wanted[1::2] = live
        doubled = cuts.repeat(2)
        first = doubled[:-1][wanted]
        last = doubled[1:][wanted]
        a_from = problem.a_from[last]
        b_before = problem.b_before[first]

        # An interval has the same sums as two items, one of its lowest ratio and one of its highest:
        # b = low·(a − a_high) + high·a_high. Its corner is the cut between those two.
        corner = first < last
        low = low[live]
        high = high[live]
        a = problem.a_from[first[corner]] - a_from[corner]
        b = problem.b_before[last[corner]] - b_before[corner]
        a_high = np.minimum(np.maximum(b - low * a, 0) / (high - low), a)
        a_from[corner] += a_high
        b_before[corner] += np.minimum(low * (a - a_high), b)
        return cls(first, last, a_from, b_before)

    def __len__(self) -> int:
        return len(self.first)

    @cached_property
    def corner(self) -> Bools:
        return self.first < self.last

    def steps(self, cost: Callable[[Floats, Floats], Floats], rows: slice, columns: slice) -> Floats:
        """Return the cost of the group between each two nodes, in strips that skip most backward steps."""
        steps = np.full((rows.stop - rows.start, columns.stop - columns.start), np.inf)
        height = max(STRIP // steps.shape[1], 1)
        for top in range(rows.start, min(rows.stop, columns.stop), height):
            strip = slice(top, min(top + height, rows.stop))
            ahead = slice(max(top, columns.start), columns.stop)
            # A backward step is never read, but its sums must not be negative.
            a = np.abs(self.a_from[strip, None] - self.a_from[ahead])
            b = np.abs(self.b_before[ahead] - self.b_before[strip, None])
            steps[top - rows.start : strip.stop - rows.start, ahead.start - columns.start :] = cost(a, b)
        return steps


def between_ratios(ratio: Floats, cuts: Ints) -> Ints:
    """Move each cut back to the first item of its ratio, so that items of equal ratio stay together."""
    return ratio.searchsorted(ratio[np.minimum(cuts, len(ratio) - 1)])


def cuts_within(ratio: Floats, first: Ints, last: Ints, parts: int) -> Ints:
    """Return new cuts in these intervals, spaced both by count and by ratio, as either can be skewed."""
    shares = np.arange(1, parts)[:, None] / parts
    high = ratio[last - 1]
    low = np.maximum(ratio[first], high * LEAST_RATIO)
    by_ratio = ratio.searchsorted(low ** (1 - shares) * high**shares)  # [share, interval]
    by_count = between_ratios(ratio, (first + (last - first) * shares).astype(np.intp).ravel())
    # Where ties or rounding leave an interval whole, its last ratio is split off.
    whole = (by_ratio <= first).all(axis=0) | (high <= low * (1 + SAME_RATIO))
    return np.concatenate([by_ratio.ravel(), by_count, ratio.searchsorted(high[whole])])
