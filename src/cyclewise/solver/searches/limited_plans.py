"""Real plans for items with limits or safety stock, made from cycles that may not quite suit them."""

import numpy as np

from cyclewise.solver.conflicts import fewest_cycles
from cyclewise.solver.costs.labelled_groups import Groups
from cyclewise.solver.costs.menu import Menu
from cyclewise.solver.costs.problem import Problem, fitting
from cyclewise.solver.model import Floats, Ints
from cyclewise.solver.search_result import NO_PLAN, Found
from cyclewise.solver.searches.limited_steps import ByIdeal


class LimitedPlans:
    """Makes plans on one menu. With `on_base`, its shortest cycle counts as a group even with no items."""

    def __init__(self, problem: Problem, sorted_items: ByIdeal, menu: Menu, on_base: bool) -> None:
        self._problem = problem
        self._sorted = sorted_items
        self._menu = menu
        self._on_base = on_base

    def fewest_groups(self, groups: int | None) -> Found:
        """Return a plan with as few groups as the limits allow; NO_PLAN if that is over `groups`."""
        problem = self._problem
        if problem.shortest is None or problem.longest is None:
            return self.near(np.array([self._menu.shortest]), groups)
        return self.near(problem.shortest[fewest_cycles(problem.shortest, problem.longest)], groups)

    def near(self, cycles: Floats, groups: int | None) -> Found:
        """Move the items to the best of these rising cycles, and then each group to its own best cycle.

        The result is NO_PLAN if that breaks a limit, or has too many groups.
        """
        if not len(cycles):
            return NO_PLAN
        label = self._labels(cycles)
        used = np.bincount(label, minlength=len(cycles)).nonzero()[0]
        # With a group to spare, the base period can stay empty.
        on_base = used[0] if self._on_base and len(used) == groups else None
        costs, cycles = Groups(self._problem, label, len(cycles)).best(self._menu, on_base)
        cost = float(costs[used].sum())
        if cost == np.inf or (groups is not None and len(used) > groups):
            return NO_PLAN
        return Found(cost, cost, cycles[used], used.searchsorted(label))

    def _labels(self, cycles: Floats) -> Ints:
        """Return each item's cheapest cycle among these, or the nearest if none is within its limits."""
        problem = self._problem
        after_ideal = np.empty(len(problem), dtype=np.intp)
        after_ideal[self._sorted.order] = cycles.searchsorted(self._sorted.ideal)
        shorter = np.maximum(after_ideal - 1, 0)
        longer = np.minimum(after_ideal, len(cycles) - 1)
        days = cycles[np.array([shorter, longer])]
        on_shorter, on_longer = problem.item_costs(days)
        take_longer = on_longer < on_shorter
        if problem.shortest is not None and problem.longest is not None:
            shorter_fits, longer_fits = fitting(days, problem.shortest, problem.longest)
            longer_is_nearer = days[1] / problem.longest < problem.shortest / days[0]
            take_longer = np.where(shorter_fits, longer_fits & take_longer, longer_fits | longer_is_nearer)
        problem.work.spend(80 * len(problem), calls=100)
        return np.asarray(np.where(take_longer, longer, shorter))
