"""The best assignment of items to a few chosen cycles, under discounts and freight.

Each of those is a concave charge on an amount that is linear in the assignment. On a range of amounts the
chord is below the charge, and with chords every item simply takes its cheapest cycle: a lower bound. Ranges
are divided until it is met. An optimum is also best at its own marginal rates, which pins most items early.
"""

import heapq
from dataclasses import dataclass, field

import numpy as np

from cyclewise.solver.costs.problem import Problem
from cyclewise.solver.coupled.amounts import Amounts
from cyclewise.solver.coupled.preferences import TIE, preferences
from cyclewise.solver.model import Floats
from cyclewise.solver.search_result import GAP, NO_PLAN, Found

TIGHTENINGS = 4


@dataclass(order=True)
class Branch:
    """The assignments whose amounts are within `low` and `high`."""

    bound: float
    low: Floats = field(compare=False)
    high: Floats = field(compare=False)


class Assignment:
    """Branch and bound over the assignments of items to the given cycles.

    Every cycle pays its group cost, even with no items. The joint cost is left to the caller. Branches are
    worked on in batches, so the methods' `low` and `high` are shaped [branch, amount].
    """

    def __init__(self, problem: Problem, cycles: Floats) -> None:
        self._problem = problem
        self._cycles = cycles
        self._amounts = Amounts(problem, cycles)
        self._items = preferences(problem, cycles, self._amounts)
        # With an ordering discount, the group costs are in the amounts.
        self._group_costs = 0.0 if problem.ordering_discount else problem.group_cost * (1 / cycles).sum()
        self._best = NO_PLAN
        self._least_dropped = np.inf  # a bound on the branches that have been dropped
        self._waiting: list[Branch] = []

    def solve(self, incumbent: float) -> Found:
        """Return the best assignment if it beats `incumbent`, or else a bound that shows that none does."""
        problem = self._problem
        waiting = self._waiting
        if not problem.allows(self._cycles[:, None]).any(axis=0).all():
            return NO_PLAN
        all_on_every_cycle = np.tile(problem.totals[:, None], (1, 1, len(self._cycles)))
        low = self._amounts.offset[None]
        high = self._amounts.of(all_on_every_cycle) * (1 + TIE)
        self._search(*self._tightened(low, high, pin=True), incumbent)
        while waiting and waiting[0].bound < self._enough(incumbent) and not problem.work.exhausted:
            branches = [heapq.heappop(waiting) for _ in range(min(self._items.batch, len(waiting)))]
            low = np.array([branch.low for branch in branches])
            high = np.array([branch.high for branch in branches])
            self._search(*self._tightened(low, high), incumbent)
        least_waiting = waiting[0].bound if waiting else np.inf
        return self._best.bounded(min(self._least_dropped, least_waiting))

    def _enough(self, incumbent: float) -> float:
        """Return the bound at which a branch is dropped."""
        return min(incumbent, self._best.cost) * (1 - GAP)

    def _tightened(self, low: Floats, high: Floats, pin: bool = False) -> tuple[Floats, Floats]:
        """Tighten the ranges of the amounts, and drop the branches that turn out empty.

        Narrower amounts give narrower slopes, which fix more items, which narrow the amounts again.
        """
        amounts = self._amounts
        previous = np.empty(0)
        for _ in range(TIGHTENINGS):
            slopes = amounts.slopes(low, high)
            if np.array_equal(slopes, previous):
                break
            previous = slopes
            flattest, steepest = slopes
            sure, possible = self._items.reach(flattest, steepest, pin)
            low = np.maximum(low, amounts.of(sure) * (1 - TIE))
            high = np.minimum(high, amounts.of(possible) * (1 + TIE))
            self._problem.work.spend(len(low) * (amounts.factors.size + 40 * low.shape[1]), calls=25)
        not_empty = (low <= high).all(axis=1)
        return low[not_empty], high[not_empty]

    def _search(self, low: Floats, high: Floats, incumbent: float) -> None:
        """Bound each branch by its chords, and divide those that might hold a better assignment."""
        if not len(low):
            return
        amounts = self._amounts
        at_low = amounts.paid(low)
        chords = self._chord_slopes(low, high, at_low)
        cheapest = self._items.cheapest(chords)
        reached = amounts.of(cheapest.sums)
        paid = amounts.paid(reached)
        costs = cheapest.uncharged + self._group_costs + paid @ amounts.weight
        cost = float(costs.min())
        if cost < self._best.cost:
            self._best = Found(cost, cost, self._cycles, cheapest.labels(int(costs.argmin())))

        # The bound is what the same assignment pays on the chords.
        above_chord = amounts.weight * (paid - at_low - chords * (reached - low))
        bounds = costs - above_chord.sum(axis=1)
        above_chord[(reached <= low) | (reached >= high)] = 0  # a range can only be divided inside it
        promising = (bounds < self._enough(incumbent)) & (above_chord > 0).any(axis=1)
        self._least_dropped = min(self._least_dropped, float(bounds.min(where=~promising, initial=np.inf)))
        steps = len(low) * (amounts.factors.size + 60 * low.shape[1])
        self._problem.work.spend(steps, calls=40 + 8 * promising.sum())
        for case in promising.nonzero()[0]:
            worst = int(above_chord[case].argmax())
            self._divide(bounds[case], low[case], high[case], worst, reached[case, worst])

    def _chord_slopes(self, low: Floats, high: Floats, at_low: Floats) -> Floats:
        flattest, steepest = self._amounts.slopes(low, high)
        rise = self._amounts.paid(high) - at_low
        chords = np.divide(rise, high - low, out=steepest.copy(), where=high > low)
        # Rounding spoils a very short chord.
        return np.asarray(np.minimum(np.maximum(chords, flattest), steepest))

    def _divide(self, bound: float, low: Floats, high: Floats, amount: int, reached: float) -> None:
        """Queue the two parts of one branch, with the range of this amount divided near `reached`."""
        point = self._amounts.branching_point(amount, low[amount], reached, high[amount])
        up_to_point = high.copy()
        up_to_point[amount] = point
        from_point = low.copy()
        from_point[amount] = point
        heapq.heappush(self._waiting, Branch(bound, low, up_to_point))
        heapq.heappush(self._waiting, Branch(bound, from_point, high))
