"""Branch and bound over the base period and its multipliers together, for many ranges of the base at a time.

Each pass bounds a batch of ranges (`range_bounds`) and tries a real plan in each. The ranges and multipliers
that cannot beat the best plan are dropped, and the rest are divided (`range_batches`).
"""

import heapq
from dataclasses import replace
from functools import cached_property
from itertools import count

import numpy as np

from cyclewise.solver.costs.labelled_groups import each_on_its_best
from cyclewise.solver.costs.menu import APART, NEVER, SLACK, Menu, cycle_range
from cyclewise.solver.costs.problem import BASIC, Problem, ratio_of
from cyclewise.solver.model import Bools, Floats, Policy
from cyclewise.solver.search_result import GAP, NO_PLAN, ROUNDING, Found
from cyclewise.solver.searches.range_batches import HIGH, LOW, Ranges, first_ranges, narrowed
from cyclewise.solver.searches.range_bounds import NO_PATH, Groupings, RangeBounds

# The most items for which this search beats solving one base at a time.
MOST_PLAIN_ITEMS = 1_000
MOST_LIMITED_ITEMS = 100_000
MOST_LIMITED_ITEMS_APART = 30  # where each item may have a cycle to itself at no charge

LARGEST_MULTIPLIER = 1e9
TABLE = 30_000  # entries worked on at a time
RESERVE = 4e8  # work allowed beyond the budget while there is no plan
BASE_GAP = 4 * GAP  # wider than the gap of the search on each base, so that it can be closed


class BaseRanges:
    """One search for so many groups. Use it only where `applies` is true."""

    def __init__(self, problem: Problem, policy: Policy, groups: int | None) -> None:
        self._problem = problem
        self._multiples = policy.kind == "multiples"
        self._menu = Menu(*cycle_range(policy))
        # One more group than items can still help, as an empty base period.
        self._groups = min(groups or len(problem) + 1, len(problem) + 1)
        # The same items, with the policy's longest cycle as a limit of each.
        self._limited = _held_to(problem, self._menu.longest) if policy.max_cycle else problem
        self._best = NO_PLAN
        self._waiting: list[tuple[float, int, Ranges]] = []  # a heap of batches, by their least bounds
        self._serial = count()

    @property
    def applies(self) -> bool:
        """Whether this search handles the problem, and is the quicker one for it."""
        problem = self._problem
        if problem.unhandled((*BASIC, "joint_cost", "shortest", "longest")):
            return False
        if problem.group_cost or self._groups < len(problem) + self._multiples:
            most_items = MOST_PLAIN_ITEMS if problem.plain else MOST_LIMITED_ITEMS
        else:
            most_items = 0 if problem.plain else MOST_LIMITED_ITEMS_APART
        return len(problem) <= most_items and self._longest_useful < LARGEST_MULTIPLIER * self._menu.shortest

    @cached_property
    def _longest_useful(self) -> float:
        """No group gains by a cycle longer than each of its items would choose as a group of one."""
        _, cycles = each_on_its_best(self._problem, self._menu)
        return float(cycles.max())

    @property
    def _enough(self) -> float:
        """The bound at which a range or a multiplier is dropped."""
        return min(self._best.cost * (1 - BASE_GAP), NO_PATH / 2)

    def best(self, low: float, high: float) -> Found:
        """Return the best plan with a base in this range, and a lower bound."""
        ideal, _ = each_on_its_best(replace(self._problem, group_cost=0.0), self._menu)
        bounds_of = RangeBounds(self._limited, self._groups, self._multiples, ideal)
        self._queue(first_ranges(low, high, self._longest_useful, self._multiples))
        bound = np.inf
        while self._waiting and self._waiting[0][0] < self._enough and self._has_work_left():
            _, _, ranges = heapq.heappop(self._waiting)
            bound = min(bound, self._search(ranges, bounds_of))
        if self._waiting:
            bound = min(bound, self._waiting[0][0])
        if self._best.cost == np.inf and bound >= self._enough:
            return NO_PLAN
        return self._best.bounded(min(bound, self._enough))

    def _has_work_left(self) -> bool:
        reserve = RESERVE if self._best.cost == np.inf else 0
        return self._problem.work.left > -reserve

    def _queue(self, ranges: Ranges) -> None:
        """Queue these ranges in batches that fit the cache, each in order of its bounds."""
        order = ranges.bound.argsort(kind="stable")
        nodes = ranges.multipliers.shape[1]
        height = TABLE // nodes // (nodes + len(self._problem) // 4) + 1
        for start in range(0, len(order), height):
            batch = ranges.take(order[start : start + height])
            heapq.heappush(self._waiting, (batch.bound[0], next(self._serial), batch))

    def _search(self, ranges: Ranges, bounds_of: RangeBounds) -> float:
        """Bound a batch, and queue the parts of its promising ranges. Return a bound on its other ranges."""
        if ranges.bound[-1] >= self._enough:
            ranges = ranges.take(ranges.bound < self._enough)
        bounds, groupings = bounds_of(ranges)
        meeting = self._try(groupings, ranges.ends)
        bound = np.minimum(bounds.on_node, bounds.in_gap).min(axis=1)
        divisible = ranges.ends[:, LOW] < ranges.ends[:, HIGH] * (1 - SLACK)
        promising = (bound < self._enough) & divisible
        if promising.any():
            ranges = Ranges(bound, ranges.ends, ranges.multipliers, ranges.open_gap).take(promising)
            bounds = bounds.take(promising)
            self._queue(narrowed(ranges, bounds, meeting[promising], self._enough, self._groups))
        return float(bound[~promising].min(initial=np.inf))

    def _try(self, groupings: Groupings, ends: Floats) -> Floats:
        """Cost each range's grouping on its best base, and keep the best plan.

        With multipliers k, a plan costs a·T + b/T on a base of T, where a = Σ k·a and b = Σ b/k + joint cost.
        Return a base for each range just outside those on which its grouping meets every limit. An optimum
        often sits there.
        """
        problem = self._limited
        multipliers, label = groupings
        members = label[:, None] == np.arange(multipliers.shape[1])[:, None]  # [range, group, item]
        used = members.any(axis=2)
        multipliers, low, high = self._within_limits(multipliers, members, ends)
        a = (members @ problem.a * multipliers).sum(axis=1)
        b = ((members @ problem.b + problem.group_cost * used) / multipliers).sum(axis=1) + problem.joint_cost
        bases = np.maximum(np.minimum(np.sqrt(ratio_of(a, b)), high), low)
        off_base = (used & (multipliers > 1)).sum(axis=1)
        allowed = (low <= high * (1 + SLACK)) & (off_base <= self._groups - self._multiples)
        costs = np.where(allowed, a * bases + b / bases, np.inf)

        row = costs.argmin()
        cost = float(costs[row])
        if cost < self._best.cost * (1 - ROUNDING):
            # Of equal plans the longest base is kept: it is the one that a planner would name.
            common = float(np.gcd.reduce(multipliers[row, used[row]].astype(np.int64)))
            base = float(bases[row]) * common
            self._best = Found(cost, cost, multipliers[row] / common * base, label[row], base)
        low_is_inside = low * (1 - 2 * APART) > ends[:, LOW]
        return np.asarray(np.where(low_is_inside, low * (1 - APART), high * (1 + APART)))

    def _within_limits(
        self, multipliers: Floats, members: Bools, ends: Floats
    ) -> tuple[Floats, Floats | float, Floats | float]:
        """Return the groups' multipliers, and the shortest and longest base on which they meet every limit.

        A multiplier that stands for a gap is moved into it, if its items need that.
        """
        problem = self._limited
        if problem.shortest is None or problem.longest is None:
            return multipliers, self._menu.shortest, NEVER
        shortest = np.where(members, problem.shortest, 0).max(axis=2)
        longest = np.where(members, problem.longest, NEVER).min(axis=2)
        if self._multiples:
            most = np.maximum(longest * (1 + SLACK) // ends[:, LOW, None], 1)
            fewest = np.ceil(shortest * (1 - SLACK) / ends[:, HIGH, None])
            multipliers = np.maximum(np.minimum(multipliers, most), fewest)
        low = (shortest / multipliers).max(axis=1, initial=self._menu.shortest)
        high = (longest / multipliers).min(axis=1)
        return multipliers, low, high


def _held_to(problem: Problem, longest: float) -> Problem:
    """Return the problem with no item allowed a longer cycle than this."""
    if problem.longest is None:
        return replace(problem, shortest=np.zeros(len(problem)), longest=np.full(len(problem), longest))
    return replace(problem, longest=np.minimum(problem.longest, longest))
