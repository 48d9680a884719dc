"""Each policy as a search over one or more fixed menus."""

from dataclasses import replace
from functools import cache, partial

import numpy as np

from cyclewise.solver.costs.menu import Menu, menus_of
from cyclewise.solver.costs.problem import Problem
from cyclewise.solver.coupled.subsets import SubsetSearch
from cyclewise.solver.model import Floats, Policy
from cyclewise.solver.search_result import NO_PLAN, Found, Search
from cyclewise.solver.searches.base_period import BaseSearch
from cyclewise.solver.searches.fixed_menu import MenuSearch


def search_for(problem: Problem, policy: Policy, likely_base: float | None = None) -> Search:
    """Return the search for the best plan under this policy. The items must be in `Problem.order`."""
    menus = menus_of(policy)
    if not menus:
        return partial(_best_of, [])
    if policy.finds_base:
        return BaseSearch(problem, policy, likely_base)
    menu = menus[0]
    if policy.kind in ("multiples", "power-of-two") and policy.base is not None:
        if menu.listed is not None and problem.joint_cost:
            return _by_shortest_cycle(problem, menu.listed, policy.base)
        return _on_given_base(problem, menu, policy.base)
    if policy.kind == "list" and (problem.joint_cost or problem.freight):
        fitted = problem.on_menu(menu)
        if fitted is not None and menu.listed is not None:
            return SubsetSearch(fitted, menu.listed, MenuSearch(problem, menu))
    return partial(_best_of, [MenuSearch(problem, menu) for menu in menus])


def _best_of(searches: list[MenuSearch], groups: int | None, incumbent: float) -> Found:
    """Return the best plan on any of several menus, or NO_PLAN if there is none."""
    best = NO_PLAN
    for search in searches:
        best = best.or_else(search(groups, min(incumbent, best.cost)))
    return best


def _on_given_base(problem: Problem, menu: Menu, base: float) -> Search:
    """Return the search where any joint cost is paid in every base period, whatever the plan."""
    on_menu = MenuSearch(problem, menu)

    def search(groups: int | None, incumbent: float) -> Found:
        found = on_menu(groups, incumbent)
        return replace(found.plus(problem.joint_cost / base), base=base)

    return search


def _by_shortest_cycle(problem: Problem, doublings: Floats, base: float) -> Search:
    """Return the search on powers of two, where the joint cost is paid once in the shortest cycle in use.

    Each shortest cycle is tried in turn. As it grows, the joint cost falls and all the other costs rise.
    """

    @cache
    def starting_at(shortest: float) -> Search:
        return MenuSearch(problem, Menu.of(doublings, shortest, doublings[-1]))

    def search(groups: int | None, incumbent: float) -> Found:
        best = NO_PLAN
        shortest = doublings[0]
        while shortest <= doublings[-1]:
            found = starting_at(shortest)(groups, np.inf)
            if found.bound >= best.cost:
                break
            if found.cost < np.inf:
                # A plan that starts any shorter pays a higher joint cost, and has the same bound on the rest.
                shortest = float(found.cycles[found.label].min())
            best = best.or_else(found.plus(problem.joint_cost / shortest))
            shortest *= 2
        return replace(best, base=base)

    return search
