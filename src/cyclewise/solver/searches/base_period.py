"""The best base period T, for `multiples` and `power-of-two`.

Between two periods already solved, the cost lies above their chord (see `base_chord`). The search tries the
period at which some chord is lowest, until none dips below the best plan.
"""

import heapq
import math
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from cyclewise.solver import work_budget
from cyclewise.solver.costs.charges import paid
from cyclewise.solver.costs.group_cost import Groups, schedules
from cyclewise.solver.costs.menu import NEVER, SLACK, Menu, cycle_range, on_base
from cyclewise.solver.costs.problem import BASIC, DISCOUNTS, PER_ITEM, SAME_DAY, Problem
from cyclewise.solver.model import Policy
from cyclewise.solver.search_result import GAP, NO_PLAN, ROUNDING, Found
from cyclewise.solver.searches.base_chord import chord
from cyclewise.solver.searches.base_ranges import BaseRanges
from cyclewise.solver.searches.fixed_menu import MenuSearch

# Limits are relaxed a little less than an interval is wide, since its two ends are solved on their own.
SHORT_OF = 1 - 8 * SLACK


class End(NamedTuple):
    """The summary of a solved base period. Keeping whole plans would fill the memory."""

    bound: float
    fitting: tuple[float, ...]  # the shortest and longest base on which its multipliers meet every limit


@dataclass(frozen=True, order=True)
class Interval:
    """The base periods between two that have been solved."""

    bound: float
    low: float
    high: float
    try_next: float
    ends: tuple[End, End] = field(compare=False)


class BaseSearch:
    """Branch and bound over the base period.

    `likely_base`, such as the best for another number of groups, is tried if the budget runs out.
    """

    def __init__(self, problem: Problem, policy: Policy, likely_base: float | None = None) -> None:
        problem.refuse_unhandled("the search for a base period", BASIC + DISCOUNTS + PER_ITEM + SAME_DAY)
        self._problem, self._policy, self._likely_base = problem, policy, likely_base
        self._shortest, self._longest = cycle_range(policy)
        # The curve comes back to the same few periods for each number of groups.
        self._searches: dict[float, MenuSearch] = {}

    def __call__(self, groups: int | None, incumbent: float = np.inf) -> Found:
        low, high = self._range(groups)
        if low > high * (1 + SLACK):
            return NO_PLAN
        self._groups, self._best = groups, NO_PLAN
        if (ranges := BaseRanges(self._problem, self._policy, groups)).applies:
            self._best = ranges.best(low, high)
            if not self._is_far_above(bound := self._best.bound):
                return self._best
        else:
            bound = self._one_by_one(low, high)
        work = self._problem.work
        left, work.left = work.left, max(work.left, work_budget.BUDGET / 10)  # a reserve for finishing off
        if self._likely_base and self._is_far_above(bound):
            self._solve(self._likely_base)
        self._polish()
        if self._is_far_above(bound):
            # The search was cut short. No plan beats the best one on free cycles.
            free = MenuSearch(self._problem, Menu(self._shortest, self._longest))(groups)
            bound = max(bound, free.bound + self._problem.joint_cost / high)
        work.left = min(left, work.left)
        return self._best.bounded(bound)

    def _is_far_above(self, bound: float) -> bool:
        return bound < self._best.cost * (1 - 1e-6) < np.inf

    def _one_by_one(self, low: float, high: float) -> float:
        """Solve one period at a time, keeping the best plan, and return the lower bound."""
        periods = np.geomspace(low, high, 5).tolist() if high * SHORT_OF**8 > low else [low]
        solved = [self._solve(period) for period in periods[::-1]][::-1]
        floor = min(end.bound for end in solved)
        intervals = sorted(map(self._interval, periods, periods[1:], solved, solved[1:]))
        work = self._problem.work
        while intervals and intervals[0].bound < self._best.cost * (1 - 4 * GAP) and not work.exhausted:
            interval = heapq.heappop(intervals)
            period, (left, right) = interval.try_next, interval.ends
            middle = self._solve(period)
            floor = min(floor, middle.bound)
            for part in ((interval.low, period, left, middle), (period, interval.high, middle, right)):
                if part[1] * SHORT_OF**2 > part[0]:
                    heapq.heappush(intervals, self._interval(*part, at_least=interval.bound))
        return min([floor, *(interval.bound for interval in intervals[:1])])

    def _range(self, groups: int | None) -> tuple[float, float]:
        """Return the shortest and the longest base period worth trying.

        No plan's best base is longer than that of all the items together, paying every shared cost.
        """
        problem, low = self._problem, self._shortest
        high = longest = self._longest
        if tiers := schedules(problem):
            ordering = problem.b_before[-1] + min(groups or len(problem), len(problem)) * problem.group_cost
            ordering = ordering * tiers[1].rates[0] + problem.joint_cost
            high = max(math.sqrt(ordering / (problem.a_from[0] * tiers[0].rates[-1] + 1e-100)), low)
        if problem.shortest is not None and problem.longest is not None:
            high, longest = max(high, problem.shortest.max()), min(longest, problem.longest.min())
        if self._policy.kind == "power-of-two" and not problem.joint_cost:
            high = min(high, 2 * low)  # a longer base offers no cycle that its half does not
        return low, float(min(high, longest))

    def _solve(self, base: float) -> End:
        if base not in self._searches:
            if len(self._searches) >= min(64, 1e6 / len(self._problem)):
                self._searches.popitem()
            self._searches[base] = self._search(self._problem, base, self._longest)
        found = self._run(self._searches[base], base)
        # Of equal plans the longest base is kept: it is the one that a planner would name.
        tied = self._best.base is not None and base > self._best.base
        if found.cost < self._best.cost * (1 + (ROUNDING if tied else -ROUNDING)):
            self._best = found
        return self._end(found)

    def _end(self, found: Found) -> End:
        return End(found.bound, self._fitting_bases(found))

    def _search(self, problem: Problem, base: float, longest: float) -> MenuSearch:
        menu = on_base(self._policy, base, base, longest)
        return MenuSearch(problem, menu, on_base=self._policy.kind == "multiples")

    def _run(self, search: MenuSearch, base: float) -> Found:
        joint = self._problem.joint_cost / base
        self._problem.work.spend(0, calls=40)
        return replace(search(self._groups, self._best.cost - joint).plus(joint), base=base)

    def _interval(self, low: float, high: float, left: End, right: End, at_least: float = 0.0) -> Interval:
        relaxed = self._relaxed(low, high, left, right)
        bound, period = np.inf, low
        if max(end.bound for end in relaxed) < np.inf:
            bound, period = map(float, chord(*np.array([low, high, relaxed[0].bound, relaxed[1].bound])))
        # However the items are grouped, holding them for one base period has to be paid for.
        bound = max(bound, paid(self._problem.holding_discount, self._problem.a_from[:1] * low, low)[0])
        margin = (high / low) ** (0.5 if high > 100 * low else 0.1)
        inner = low * margin, high / margin
        # An optimum often sits just where a multiplier meets a limit.
        meeting = [base for end in relaxed for base in end.fitting if inner[0] < base < inner[1]]
        period = meeting[0] if meeting else min(max(period, inner[0]), inner[1])
        return Interval(max(bound, at_least), low, high, period, (left, right))

    def _relaxed(self, low: float, high: float, left: End, right: End) -> tuple[End, End]:
        """Solve both ends again, allowing each multiplier that meets an item's limits anywhere between."""
        problem, width = self._problem, high / low * SHORT_OF
        shorter, longer, shortest, longest = problem, problem, np.empty(0), np.array([self._longest])
        if problem.shortest is not None and problem.longest is not None:
            shorter = replace(problem, shortest=problem.shortest / width)
            longer = replace(problem, longest=problem.longest * width)
            shortest, longest = problem.shortest, np.append(problem.longest, longest)
        # An end that gains no multiplier is solved already.
        menu, longest = on_base(self._policy, low, low, NEVER), longest[longest < NEVER]
        if (menu.above(shortest / width) < menu.above(shortest)).any():
            left = self._end(self._run(self._search(shorter, low, self._longest), low))
        menu = on_base(self._policy, high, high, NEVER)
        if (menu.below(longest * width) > menu.below(longest)).any():
            right = self._end(self._run(self._search(longer, high, self._longest * width), high))
        return left, right

    def _fitting_bases(self, plan: Found) -> tuple[float, ...]:
        """Return the shortest and longest base on which this plan's multipliers meet every limit."""
        problem = self._problem
        limited = problem.shortest is not None or self._policy.max_cycle
        if plan.base is None or plan.cost == np.inf or not limited:
            return ()
        steps = np.rint(plan.cycles / plan.base)[plan.label]
        low, high = self._shortest, self._longest / steps.max()
        if problem.shortest is not None and problem.longest is not None:
            low, high = max(low, (problem.shortest / steps).max()), min(high, (problem.longest / steps).min())
        return float(low), float(high)

    def _polish(self) -> None:
        """Recompute the best plan's base in closed form, as the cost is too flat to give all its digits."""
        problem, plan = self._problem, self._best
        if plan.base is None or plan.cost == np.inf or not (tiers := schedules(problem)):
            return
        sets = Groups(problem, plan.label, len(plan.cycles))
        used = np.bincount(plan.label, minlength=len(plan.cycles)) > 0
        holding, ordering = tiers
        per_order = (sets.b + problem.group_cost * used) / plan.cycles
        falling = ordering.lines[0][ordering.tier(per_order)] @ per_order + problem.joint_cost / plan.base
        rates = holding.lines[0][holding.tier(sets.a * plan.cycles)]
        rising = sets.marginal_holding(plan.cycles, rates) @ plan.cycles
        low, high = self._fitting_bases(plan) or (self._shortest, self._longest)
        base = min(max(plan.base * math.sqrt(falling / (rising + 1e-100)), low), high)
        found = self._run(self._search(problem, base, self._longest), base)
        if found.cost <= plan.cost * (1 + ROUNDING):
            self._best = found
