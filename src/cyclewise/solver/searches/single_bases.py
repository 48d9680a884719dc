"""The search for a base period that solves one base at a time, which suits every kind of cost.

Between two bases that have been solved, the cost lies above their chord (see `base_chord`). The search tries
the base at which some chord is lowest, until none dips below the best plan.
"""

import heapq
import math
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from cyclewise.solver.costs.charges import paid
from cyclewise.solver.costs.group_cost import schedules
from cyclewise.solver.costs.labelled_groups import Groups
from cyclewise.solver.costs.menu import APART, NEVER, cycle_range, on_base
from cyclewise.solver.costs.problem import NEXT_TO_NOTHING, Problem
from cyclewise.solver.model import Policy
from cyclewise.solver.search_result import NO_PLAN, ROUNDING, Found
from cyclewise.solver.searches.base_chord import chord
from cyclewise.solver.searches.base_ranges import BASE_GAP
from cyclewise.solver.searches.fixed_menu import MenuSearch

FIRST_INTERVALS = 4
# Limits are relaxed a little less than an interval is wide, since its two ends are solved on their own.
SHORT_OF = 1 - 2 * APART
NARROWEST = SHORT_OF**2  # an interval whose ends are closer than this holds nothing but its ends
VERY_WIDE = 100  # an interval whose ends differ by a greater factor is halved
MARGIN = 0.1  # the next base is at least this share of its interval (in logs) from both ends
MOST_SEARCHES_KEPT = 64
MOST_ITEMS_KEPT = 1e6  # in all those searches together


class Solved(NamedTuple):
    """The summary of a base that has been solved. Keeping whole plans would fill the memory."""

    bound: float
    fitting: tuple[float, ...]  # its plan's `_fitting_bases`


@dataclass(frozen=True, order=True)
class Interval:
    """The bases between two that have been solved."""

    bound: float
    low: float
    high: float
    try_next: float
    at_low: Solved = field(compare=False)
    at_high: Solved = field(compare=False)


class SingleBases:
    """One search for so many groups. `best` is the best plan on any base that it has solved.

    `searches` holds the search on each base, and may be shared with other numbers of groups.
    """

    def __init__(
        self, problem: Problem, policy: Policy, groups: int | None, searches: dict[float, MenuSearch]
    ) -> None:
        self._problem = problem
        self._policy = policy
        self._groups = groups
        self._searches = searches
        self._shortest, self._longest = cycle_range(policy)
        self.best = NO_PLAN

    def search(self, low: float, high: float) -> float:
        """Search the bases from `low` to `high`, and return a lower bound on every plan with one of them."""
        bases = [low]
        if high * NARROWEST**FIRST_INTERVALS > low:
            bases = np.geomspace(low, high, FIRST_INTERVALS + 1).tolist()
        # Long bases have few multipliers, so they are the quickest way to a first plan.
        solved = [self.solve(base) for base in reversed(bases)][::-1]
        bound = min(each.bound for each in solved)
        waiting = sorted(map(self._interval, bases, bases[1:], solved, solved[1:]))
        work = self._problem.work
        while waiting and waiting[0].bound < self.best.cost * (1 - BASE_GAP) and not work.exhausted:
            whole = heapq.heappop(waiting)
            base = whole.try_next
            at_base = self.solve(base)
            bound = min(bound, at_base.bound)
            if base * NARROWEST > whole.low:
                heapq.heappush(waiting, self._interval(whole.low, base, whole.at_low, at_base, whole.bound))
            if whole.high * NARROWEST > base:
                heapq.heappush(waiting, self._interval(base, whole.high, at_base, whole.at_high, whole.bound))
        return min(bound, waiting[0].bound) if waiting else bound

    def solve(self, base: float) -> Solved:
        """Find the best plan on this base, and keep it if it is the best so far."""
        if base not in self._searches:
            if len(self._searches) >= min(MOST_SEARCHES_KEPT, MOST_ITEMS_KEPT / len(self._problem)):
                self._searches.popitem()
            self._searches[base] = self._search_on(base, self._problem, self._longest)
        found = self._run(self._searches[base], base)
        # Of equal plans the longest base is kept: it is the one that a planner would name.
        wins_ties = self.best.base is not None and base > self.best.base
        allowance = ROUNDING if wins_ties else -ROUNDING
        if found.cost < self.best.cost * (1 + allowance):
            self.best = found
        return self._summary(found)

    def polish(self) -> None:
        """Work out the best plan's base again by formula, as the cost is too flat to give all its digits.

        Stretching every cycle by x turns the cost into rising·x + falling/x, least at x = √(falling/rising).
        """
        problem = self._problem
        plan = self.best
        tiers = schedules(problem)
        if plan.base is None or plan.cost == np.inf or tiers is None:
            return
        groups = Groups(problem, plan.label, len(plan.cycles))
        used = np.bincount(plan.label, minlength=len(plan.cycles)) > 0
        ordering = (groups.b + problem.group_cost * used) / plan.cycles
        ordering_rates = np.take(tiers.ordering.rates, tiers.ordering.tier(ordering))
        holding_rates = np.take(tiers.holding.rates, tiers.holding.tier(groups.a * plan.cycles))
        falling = ordering_rates @ ordering + problem.joint_cost / plan.base
        rising = groups.marginal_holding(plan.cycles, holding_rates) @ plan.cycles
        base = plan.base * math.sqrt(falling / (rising + NEXT_TO_NOTHING))

        low, high = self._fitting_bases(plan) or (self._shortest, self._longest)
        base = min(max(base, low), high)
        found = self._run(self._search_on(base, problem, self._longest), base)
        if found.cost <= plan.cost * (1 + ROUNDING):
            self.best = found

    def _search_on(self, base: float, problem: Problem, longest: float) -> MenuSearch:
        menu = on_base(self._policy, base, base, longest)
        return MenuSearch(problem, menu, on_base=self._policy.kind == "multiples")

    def _run(self, search: MenuSearch, base: float) -> Found:
        """Return the search's best plan, with the joint cost of this base added."""
        joint = self._problem.joint_cost / base
        self._problem.work.spend(0, calls=40)
        found = search(self._groups, self.best.cost - joint)
        return replace(found.plus(joint), base=base)

    def _summary(self, found: Found) -> Solved:
        return Solved(found.bound, self._fitting_bases(found))

    def _fitting_bases(self, plan: Found) -> tuple[float, ...]:
        """Return the shortest and longest base on which this plan's multipliers meet every limit, if any."""
        problem = self._problem
        limited = problem.shortest is not None or self._policy.max_cycle
        if plan.base is None or plan.cost == np.inf or not limited:
            return ()
        multipliers = np.rint(plan.cycles / plan.base)[plan.label]
        low = self._shortest
        high = self._longest / multipliers.max()
        if problem.shortest is not None and problem.longest is not None:
            low = max(low, (problem.shortest / multipliers).max())
            high = min(high, (problem.longest / multipliers).min())
        return float(low), float(high)

    def _interval(
        self, low: float, high: float, at_low: Solved, at_high: Solved, known_bound: float = 0.0
    ) -> Interval:
        """Bound the bases between two that have been solved, and choose which of them to try next."""
        width = high / low * SHORT_OF
        left = self._relaxed_low(low, width) or at_low
        right = self._relaxed_high(high, width) or at_high
        bound = np.inf
        lowest_at = low
        if max(left.bound, right.bound) < np.inf:
            bound, lowest_at = map(float, chord(*np.array([low, high, left.bound, right.bound])))
        # However the items are grouped, holding them for one base period has to be paid for.
        holding = paid(self._problem.holding_discount, self._problem.a_from[:1] * low, low)[0]
        try_next = _next_base(low, high, lowest_at, left.fitting + right.fitting)
        return Interval(max(bound, holding, known_bound), low, high, try_next, at_low, at_high)

    def _relaxed_low(self, base: float, width: float) -> Solved | None:
        """Solve an interval's low end again, with each multiplier that is long enough at its high end.

        The chord holds only if both ends have every multiplier that an item may take anywhere between them.
        The result is None if no item gains one.
        """
        problem = self._problem
        if problem.shortest is None:
            return None
        menu = on_base(self._policy, base, base, NEVER)
        shortest = problem.shortest / width
        if not (menu.above(shortest) < menu.above(problem.shortest)).any():
            return None
        search = self._search_on(base, replace(problem, shortest=shortest), self._longest)
        return self._summary(self._run(search, base))

    def _relaxed_high(self, base: float, width: float) -> Solved | None:
        """Likewise solve its high end again, with each multiplier that is short enough at its low end."""
        problem = self._problem
        limits = np.array([self._longest])
        if problem.longest is not None:
            limits = np.append(problem.longest, limits)
            problem = replace(problem, longest=problem.longest * width)
        limits = limits[limits < NEVER]
        menu = on_base(self._policy, base, base, NEVER)
        if not (menu.below(limits * width) > menu.below(limits)).any():
            return None
        search = self._search_on(base, problem, self._longest * width)
        return self._summary(self._run(search, base))


def _next_base(low: float, high: float, lowest_at: float, meeting: tuple[float, ...]) -> float:
    """Return a base well inside an interval, near where its chord is lowest.

    One of `meeting`, where a multiplier meets a limit, comes first, since an optimum often sits just there.
    """
    share = 0.5 if high > VERY_WIDE * low else MARGIN
    margin = (high / low) ** share
    first = low * margin
    last = high / margin
    for base in meeting:
        if first < base < last:
            return base
    return float(min(max(lowest_at, first), last))
