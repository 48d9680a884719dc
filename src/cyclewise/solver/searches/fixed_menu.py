"""Choose the search that suits the items, once the cycles on offer are fixed."""

from dataclasses import replace

import numpy as np

from cyclewise.solver.costs.group_cost import schedules
from cyclewise.solver.costs.labelled_groups import each_on_its_best
from cyclewise.solver.costs.menu import Menu
from cyclewise.solver.costs.problem import BASIC, PER_ITEM, SAME_DAY, Problem, ratio_of
from cyclewise.solver.coupled.subsets import SubsetSearch
from cyclewise.solver.model import Floats
from cyclewise.solver.search_result import NO_PLAN, Found, Search
from cyclewise.solver.searches.bounded import BoundedSearch
from cyclewise.solver.searches.cuts import CutSearch
from cyclewise.solver.searches.cycle_path import CyclePath
from cyclewise.solver.searches.every_split import FEW_ITEMS, EverySplit
from cyclewise.solver.searches.limited import LimitedSearch

# The path over cycles is the quickest search for plain items on up to this many cycles, if they are not many
# more than the items. With limits it is so on twice as many, if their table is small.
SHORT_MENU = 150
MORE_CYCLES_THAN_ITEMS = 30
SMALL_TABLE = 600_000  # cycles × items
SUBSETS_OF = 24  # the most cycles whose subsets are searched


class MenuSearch:
    """Finds the best plan on one menu, leaving any joint cost and freight to the caller.

    With `on_base`, the menu's shortest cycle counts as a group even if it has no items.
    """

    def __init__(self, problem: Problem, menu: Menu, on_base: bool = False) -> None:
        self._problem = problem.on_menu(menu)
        self._menu = menu
        self._on_base = on_base
        self._search: Search | None = None

    def __call__(self, groups: int | None, incumbent: float = np.inf) -> Found:
        problem = self._problem
        if problem is None:
            return NO_PLAN
        most_useful = len(problem) + self._on_base
        if self._menu.listed is not None:
            most_useful = min(most_useful, len(self._menu.listed))
        if groups is not None and groups >= most_useful:
            groups = None
        if groups is None and not (problem.group_cost or problem.discounted):
            return _each_on_its_own(problem, self._menu)
        if self._search is None:
            choose = _for_plain_items if problem.plain else _for_limits_or_safety_stock
            self._search = choose(problem, self._menu, self._on_base)
        return self._search(groups, incumbent)


def _each_on_its_own(problem: Problem, menu: Menu) -> Found:
    problem.refuse_unhandled("giving each item its own cycle", BASIC + PER_ITEM + SAME_DAY)
    problem.work.spend(15 * len(problem), calls=25)
    costs, cycles = each_on_its_best(problem, menu)
    cost = float(costs.sum())
    return Found(cost, cost, cycles, np.arange(len(problem)))


def _for_plain_items(problem: Problem, menu: Menu, on_base: bool) -> Search:
    if not problem.discounted:
        cycles = _useful_cycles(problem, menu, min(SHORT_MENU, len(problem) + MORE_CYCLES_THAN_ITEMS))
        if cycles is not None:
            return CyclePath(problem, cycles, on_base)
    search = CutSearch(problem, menu, on_base)
    cycles = _useful_cycles(problem, menu, SUBSETS_OF)
    if cycles is None:
        return search
    # No plan has more groups than cycles, and a known number of groups narrows the search much faster.
    most = len(cycles)
    return lambda groups, incumbent: search(min(groups or most, most), incumbent)


def _for_limits_or_safety_stock(problem: Problem, menu: Menu, on_base: bool) -> Search:
    if problem.safety is None and not problem.discounted:
        cycles = _useful_cycles(problem, menu, min(2 * SHORT_MENU, SMALL_TABLE // len(problem)))
        if cycles is not None:
            return CyclePath(problem, cycles, on_base)
    if len(problem) <= FEW_ITEMS and (problem.discounted or menu.listed is None):
        return EverySplit(problem, menu, on_base)
    if not problem.discounted:
        return LimitedSearch(problem, menu, on_base)
    bounded = BoundedSearch(problem, menu, on_base)
    cycles = None if on_base else _useful_cycles(problem, menu, SUBSETS_OF)
    if cycles is None:
        return bounded
    # This search would charge the joint cost and freight, which the caller adds to its bound.
    return SubsetSearch(replace(problem, joint_cost=0.0, freight=None), cycles, bounded)


def _useful_cycles(problem: Problem, menu: Menu, most: int) -> Floats | None:
    """Return the menu up to the longest cycle that any group could want; None if over `most` cycles.

    No group wants a longer cycle than each of its items would as a group of one, at the cheapest rate for
    holding and the dearest for ordering. Safety stock only shortens it.
    """
    if menu.continuous:
        return None
    longest = menu.longest
    if not (problem.group_cost or problem.discounted):
        longest = np.sqrt(problem.ratio[-1])
    elif tiers := schedules(problem):
        holding = problem.a * tiers.holding.rates[-1]
        ordering = (problem.b + problem.group_cost) * tiers.ordering.rates[0]
        longest = np.sqrt(ratio_of(holding, ordering).max())
    if problem.shortest is not None:
        longest = max(longest, problem.shortest.max())
    return menu.choices(menu.shortest, longest, most)
