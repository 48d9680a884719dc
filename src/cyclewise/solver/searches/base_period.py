"""The best base period, for `multiples` and `power-of-two`.

The search is over ranges of the base (`base_ranges`) where that applies, and otherwise over one base at a
time (`single_bases`). If it runs out of work, a reserve goes to improving its plan and its bound.
"""

import math

import numpy as np

from cyclewise.solver import work_budget
from cyclewise.solver.costs.group_cost import schedules
from cyclewise.solver.costs.menu import SLACK, Menu, cycle_range
from cyclewise.solver.costs.problem import BASIC, DISCOUNTS, NEXT_TO_NOTHING, PER_ITEM, SAME_DAY, Problem
from cyclewise.solver.model import Policy
from cyclewise.solver.search_result import NO_PLAN, Found
from cyclewise.solver.searches.base_ranges import BaseRanges
from cyclewise.solver.searches.fixed_menu import MenuSearch
from cyclewise.solver.searches.single_bases import SingleBases

WIDE_GAP = 1e-6  # a wider gap than this is worth spending the reserve on
RESERVE_SHARE = 1 / 10  # of a whole budget


class BaseSearch:
    """Branch and bound over the base period.

    `likely_base`, such as the best for another number of groups, is tried if the budget runs out.
    """

    def __init__(self, problem: Problem, policy: Policy, likely_base: float | None = None) -> None:
        problem.refuse_unhandled("the search for a base period", BASIC + DISCOUNTS + PER_ITEM + SAME_DAY)
        self._problem = problem
        self._policy = policy
        self._likely_base = likely_base
        self._any_cycle = Menu(*cycle_range(policy))
        # The cost curve comes back to the same few bases for each number of groups.
        self._searches: dict[float, MenuSearch] = {}

    def __call__(self, groups: int | None, incumbent: float = np.inf) -> Found:
        low, high = self._bases_worth_trying(groups)
        if low > high * (1 + SLACK):
            return NO_PLAN
        ranges = BaseRanges(self._problem, self._policy, groups)
        bases = SingleBases(self._problem, self._policy, groups, self._searches)
        if ranges.applies:
            bases.best = ranges.best(low, high)
            bound = bases.best.bound
            if not _is_far_above(bases.best, bound):
                return bases.best
        else:
            bound = bases.search(low, high)

        work = self._problem.work
        left = work.left
        work.left = max(left, work_budget.BUDGET * RESERVE_SHARE)
        if self._likely_base and _is_far_above(bases.best, bound):
            bases.solve(self._likely_base)
        bases.polish()
        if _is_far_above(bases.best, bound):
            # No plan beats the best one on free cycles, with the least joint cost that any base pays.
            free = MenuSearch(self._problem, self._any_cycle)(groups)
            bound = max(bound, free.bound + self._problem.joint_cost / high)
        work.left = min(left, work.left)
        return bases.best.bounded(bound)

    def _bases_worth_trying(self, groups: int | None) -> tuple[float, float]:
        """Return the shortest and the longest base period that a best plan can need.

        Unless an item's shortest cycle calls for it, no plan's best base is longer than that of all the items
        together, paying every shared cost, at the dearest rate for ordering and the cheapest for holding.
        """
        problem = self._problem
        low = self._any_cycle.shortest
        high = self._any_cycle.longest
        if tiers := schedules(problem):
            most_groups = min(groups or len(problem), len(problem))
            ordering = (problem.b_before[-1] + most_groups * problem.group_cost) * tiers.ordering.rates[0]
            holding = problem.a_from[0] * tiers.holding.rates[-1]
            high = max(math.sqrt((ordering + problem.joint_cost) / (holding + NEXT_TO_NOTHING)), low)
        if problem.shortest is not None and problem.longest is not None:
            high = min(max(high, problem.shortest.max()), problem.longest.min())
        if self._policy.kind == "power-of-two" and not problem.joint_cost:
            high = min(high, 2 * low)  # a longer base offers no cycle that its half does not
        return low, float(min(high, self._any_cycle.longest))


def _is_far_above(plan: Found, bound: float) -> bool:
    return bound < plan.cost * (1 - WIDE_GAP) < np.inf
