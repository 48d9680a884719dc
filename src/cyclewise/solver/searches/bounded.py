"""Discounts together with per-item limits or safety stock: a good plan, and a bound from easier problems.

No plan costs less than the best with the discounts but no limits or safety stock. Nor does any cost less
than the best with those, at the lowest rates that it could earn.
"""

from dataclasses import replace
from functools import partial

import numpy as np

from cyclewise.solver.costs.charges import charge_of, slope_range
from cyclewise.solver.costs.group_cost import schedules
from cyclewise.solver.costs.labelled_groups import Groups
from cyclewise.solver.costs.menu import Menu
from cyclewise.solver.costs.problem import BASIC, DISCOUNTS, PER_ITEM, SAME_DAY, Problem
from cyclewise.solver.model import Discount, Floats, Ints
from cyclewise.solver.search_result import NO_PLAN, ROUNDING, Found, Search, gap_closed
from cyclewise.solver.searches.cuts import CutSearch
from cyclewise.solver.searches.limited import LimitedSearch
from cyclewise.solver.searches.tier_table import TierTable
from cyclewise.solver.work_budget import budget

ROUNDS = 20  # of the local search
MOST_MOVES = 2e7  # items × groups
TABLE_SHARE = 1 / 5  # of a whole budget, for the table of tiers


class BoundedSearch:
    """Local search for a plan, with a bound from two relaxations. Under tiers, their table improves both.

    Limits must be on the menu. With `on_base`, its shortest cycle counts as a group even if it has no items.
    """

    def __init__(self, problem: Problem, menu: Menu, on_base: bool) -> None:
        problem.refuse_unhandled("the bounded search", BASIC + DISCOUNTS + PER_ITEM + SAME_DAY)
        self._problem = problem
        self._menu = menu
        self._on_base = on_base
        self._full_rates = LimitedSearch(problem.at_rates(1.0, 1.0), menu, on_base)
        unlimited = replace(problem, shortest=None, longest=None, safety=None, lead=None)
        self._easier: list[Search] = [
            CutSearch(unlimited, menu, on_base),
            LimitedSearch(problem.at_least_rates(menu.shortest, menu.longest), menu, on_base),
        ]

    def __call__(self, groups: int | None, incumbent: float = np.inf) -> Found:
        problem = self._problem
        # A rough plan will do to start from, and an incumbent of 0 makes the search stop at one.
        full_rates = self._full_rates(groups, incumbent=0.0)
        if full_rates.cost == np.inf:
            return NO_PLAN
        improved = partial(self._improved, groups=groups)
        best = improved(full_rates)
        bound = 0.0
        for easier in self._easier:
            found = easier(groups, np.inf)
            best = best.or_else(improved(found))
            bound = max(bound, found.bound)
            if gap_closed(best.cost, bound, incumbent) or problem.work.exhausted:
                return best.bounded(bound)
        if tiers := schedules(problem):
            table = TierTable(problem, self._menu, tiers, groups, self._on_base, improved)
            with problem.work.at_most(budget(len(problem)) * TABLE_SHARE):
                best = table.search(best, incumbent)
            bound = max(bound, best.bound)
        return best.bounded(bound)

    def _improved(self, start: Found, groups: int | None) -> Found:
        """Improve a plan by moving, in turn, each group to its best cycle and each item to its best group."""
        best = NO_PLAN
        cycles = start.cycles
        label = start.label
        for _ in range(ROUNDS):
            used, label = np.unique(label, return_inverse=True)
            grouped = Groups(self._problem, label, len(used))
            # With a group to spare, the base period can stay empty.
            on_base = int(cycles[used].argmin()) if self._on_base and len(used) == groups else None
            costs, cycles = grouped.best(self._menu, on_base)
            cost = float(costs.sum())
            if not cost < best.cost * (1 - ROUNDING):
                break
            best = Found(cost, cost, cycles, label)
            if len(label) * len(cycles) > MOST_MOVES:
                break
            label = self._best_groups(grouped, cycles)
        return best

    def _best_groups(self, grouped: Groups, cycles: Floats) -> Ints:
        """Return each item's cheapest group, at the marginal rates that the groups now pay."""
        problem = self._problem
        days = cycles[:, None]
        holding = _marginal(problem.holding_discount, grouped.a * cycles, cycles)
        ordering = _marginal(problem.ordering_discount, (grouped.b + problem.group_cost) / cycles, cycles)
        costs = problem.item_costs(days) + (holding - 1) * days * problem.a
        costs += (ordering - 1) / days * problem.b
        problem.work.spend(20 * costs.size, calls=200)
        return np.asarray(np.where(problem.allows(days), costs, np.inf).argmin(axis=0))


def _marginal(discount: Discount | None, amounts: Floats, cycles: Floats) -> Floats:
    """Return, as a column, the marginal rate that each group pays at its amount."""
    rates = []
    for amount, days in zip(amounts[:, None], cycles.tolist(), strict=True):
        flattest, _ = slope_range(charge_of(discount, days), amount, amount)
        rates.append(flattest)
    return np.array(rates)
