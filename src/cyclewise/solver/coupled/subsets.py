"""Which of a list of cycles to use, where their costs bear on each other: joint cost, freight, discounts.

Cycles are chosen shortest first. A choice so far is bounded by its path over cycles, the best way to finish
that path, the joint cost of the days already taken, and discounts and freight at their best rates.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from cyclewise.errors import InputError, option_name
from cyclewise.solver.costs import calendar_days
from cyclewise.solver.costs.menu import Menu
from cyclewise.solver.costs.problem import BASIC, DISCOUNTS, PER_ITEM, SAME_DAY, Problem
from cyclewise.solver.coupled.assignment import Assignment
from cyclewise.solver.model import Floats, Ints
from cyclewise.solver.search_result import GAP, NO_PLAN, Found, Search, gap_closed
from cyclewise.solver.searches.cycle_path import CyclePath
from cyclewise.solver.searches.limited_steps import ByIdeal, LimitedSteps

SEEDS = 3
Path = tuple[int, ...]  # nodes as in `CyclePath`, from the start, 0


class ChosenCycles(NamedTuple):
    """A node of the branch and bound: the cycles chosen so far, shortest first."""

    bound: float
    nodes: Path
    path: float
    joint: float  # of all but the newest node


class SubsetSearch:
    """Branch and bound over which of the listed cycles to use. Limits must be on the list.

    `relaxed` solves the same items without joint cost or freight.
    """

    def __init__(self, problem: Problem, cycles: Floats, relaxed: Search, same_day: bool = False) -> None:
        problem.refuse_unhandled("the choice of cycles", BASIC + DISCOUNTS + PER_ITEM + SAME_DAY)
        self._problem = problem if same_day else replace(problem, joint_cost=0.0)
        self._cycles, self._relaxed, self._end = cycles, relaxed, len(cycles) + 1
        period, steps = calendar_days.on_shared_days(cycles)
        self._days = [0, *steps.tolist()]  # in such periods, each of which may pay the joint cost
        self._joint_cost = self._problem.joint_cost / period
        self._least_freight = problem.least_freight(cycles[-1])
        self._path_is_exact = problem.freight is None and not problem.discounted
        self._steps = _steps(problem.at_least_rates(cycles[0], cycles[-1]), cycles)
        self._solved: dict[tuple[int, ...], Found] = {}

    def __call__(self, groups: int | None, incumbent: float = np.inf) -> Found:
        relaxed = self._relaxed(groups, np.inf)
        if relaxed.cost == np.inf:
            return NO_PLAN
        alike = not (self._problem.joint_cost or self._problem.freight)  # then the relaxed plan is a real one
        if alike and gap_closed(relaxed.cost, relaxed.bound):
            return relaxed
        most = min(groups or self._end, len(self._cycles), len(self._problem))
        self._nodes: Path = (0,)
        self._best, self._pruned_bound = relaxed if alike and not self._path_is_exact else NO_PLAN, np.inf
        # Few cycles first: they are quick to cost, and many may coincide in too many ways to count.
        for count in sorted({min(most, 4), min(most, 8), most}):
            plan = relaxed if count == most else self._relaxed(count, np.inf)
            places = self._cycles.searchsorted(np.unique(plan.cycles[plan.label])) + 1
            for nodes in [*self._nested(count), (0, *places.tolist())]:
                if len(nodes) > 1 and not (self._problem.work.exhausted and self._best.cost < np.inf):
                    self._try(nodes)
            self._local_search(count)
        self._branch(most, relaxed.bound)
        if self._best.cost == np.inf:
            raise InputError(
                f"The {option_name('cycles')} that these items need fall due together in too many ways to "
                "count a joint cost or freight. Give fewer cycles, or ones that are multiples of each other.",
                option="cycles",
            )
        if self._path_is_exact:
            plan = Assignment(self._problem, self._chosen(self._nodes)).solve(np.inf)
            self._best = replace(plan, cost=self._best.cost)
        return self._best.bounded(self._pruned_bound)

    def _days_of(self, nodes: Path) -> tuple[int, ...]:
        return tuple(self._days[node] for node in nodes[1:])

    def _chosen(self, nodes: Path) -> Floats:
        return self._cycles[[node - 1 for node in nodes[1:]]]

    def _finishes(self, steps: Floats, most: int) -> list[Floats]:
        """Return, for each k, the least cost from each node to the end with at most k more cycles."""
        finishes = [np.append(steps[:-1, -1], 0)]
        while len(finishes) <= most:
            self._problem.work.spend(2 * steps.size, calls=5)
            finishes.append(np.minimum(finishes[-1], (steps + finishes[-1]).min(axis=1)))
            if np.array_equal(finishes[-1], finishes[-2]):
                break
        return finishes + finishes[-1:] * (most + 1 - len(finishes))

    def _nested(self, most: int) -> list[tuple[int, ...]]:
        """Return starting plans: the best few in which every cycle is a multiple of the shortest."""
        plans = []
        same_day = self._problem.joint_cost or self._problem.freight
        for first in range(1, self._end if same_day else 0):
            later: Ints = np.flatnonzero(np.array(self._days[1:]) % self._days[first] == 0) + 1
            nodes = np.append(later, self._end)
            steps = self._steps[np.ix_(nodes, nodes)]
            finishes, places = self._finishes(steps, most - 1), [0]
            cost = self._steps[0, first] + finishes[-1][0] + self._joint_cost / self._days[first]
            for finish in finishes[-2::-1]:
                place = int((steps[places[-1]] + finish).argmin())
                if place == len(later) or cost == np.inf:
                    break
                places.append(place)
            plans.append((cost, (0, *later[places].tolist())))
        return [nodes for cost, nodes in sorted(plans)[:SEEDS] if cost < np.inf]

    def _local_search(self, most: int) -> None:
        """Drop, move or add one cycle while that helps, for a good incumbent if the proof is cut short."""
        tried: tuple[int, ...] = (0,)
        while self._nodes != tried and not self._path_is_exact:
            tried, chosen = self._nodes, set(self._nodes)
            fewer = [chosen - {node} for node in tried[1:]]
            moved = [chosen - {node} | {node + by} for node in tried[1:] for by in (-1, 1, -2, 2)]
            more = [chosen | {node} for node in range(1, self._end)]
            for nodes in dict.fromkeys(tuple(sorted(each)) for each in fewer + moved + more):
                allowed = nodes[0] == 0 and nodes[-1] < self._end and 1 <= len(nodes) - 1 <= most
                if allowed and not self._problem.work.exhausted:
                    self._try(nodes)

    def _joint(self, nodes: Path) -> float:
        """Return what the newest of these cycles adds to the annual joint cost."""
        if not self._problem.joint_cost or len(nodes) == 1:
            return 0.0
        *others, newest = self._days_of(nodes)
        return self._joint_cost * calendar_days.own_days(newest, tuple(others), self._problem.work)

    def _branch(self, most: int, relaxed_bound: float) -> None:
        work, finishes = self._problem.work, self._finishes(self._steps, most)
        only_the_end = np.append(np.full(self._end, np.inf), 0)
        least = relaxed_bound + self._least_freight
        waiting, seen = [ChosenCycles(least, (0,), 0.0, 0.0)], dict[object, float]()
        while waiting and not work.exhausted:
            bound, nodes, path, joint = waiting.pop()
            work.spend(0, calls=1)
            if self._pruned(bound):
                continue
            if nodes[-1] == self._end:
                self._try(nodes[:-1], bound)
                continue
            try:
                added = self._joint(nodes)
            except calendar_days.TooManyPatternsError:
                self._pruned_bound = min(self._pruned_bound, bound)
                continue
            if self._pruned(bound + added) or self._dominated(nodes, path, most, seen):
                continue
            paths, joint = path + self._steps[nodes[-1]], joint + added
            ahead = finishes[most - len(nodes)] if len(nodes) <= most else only_the_end
            bounds = np.maximum(paths + ahead + self._least_freight, least) + joint
            promising = (bounds < self._best.cost).nonzero()[0]
            promising = promising[np.argsort(-(paths + ahead)[promising], kind="stable")]
            work.spend(1_000 * len(promising), calls=12)
            rows = zip(bounds[promising].tolist(), promising.tolist(), paths[promising].tolist(), strict=True)
            waiting += [ChosenCycles(bound, (*nodes, node), path, joint) for bound, node, path in rows]
        self._pruned_bound = min([self._pruned_bound, *(choice.bound for choice in waiting)])

    def _pruned(self, bound: float) -> bool:
        """Decide whether a bound is too high to beat the incumbent, and if so record it."""
        if bound < self._best.cost * (1 - GAP):
            return False
        self._pruned_bound = min(self._pruned_bound, bound)
        return True

    def _dominated(self, nodes: Path, path: float, most: int, seen: dict[object, float]) -> bool:
        """Whether a cheaper choice has already reached this cycle, with orders on the same days."""
        if not self._path_is_exact:
            return False
        room = min(most + 1 - len(nodes), self._end - 1 - nodes[-1])
        key = (nodes[-1], room, calendar_days.without_multiples(self._days_of(nodes)))
        if seen.get(key, np.inf) <= path:
            return True
        seen[key] = path
        return False

    def _try(self, nodes: Path, bound: float | None = None) -> None:
        """Cost a whole choice, and keep it if best. Only one with a `bound` is part of the proof."""
        try:
            joint = self._joint_cost
            if joint:
                joint *= calendar_days.share_with_orders(self._days_of(nodes), self._problem.work)
            found = self._assigned(nodes, self._best.cost - joint).plus(joint)
        except calendar_days.TooManyPatternsError:
            found = replace(NO_PLAN, bound=0.0)
        if bound is not None:
            self._pruned_bound = min(self._pruned_bound, max(bound, found.bound))
        if found.cost < self._best.cost:
            self._best, self._nodes = found, nodes

    def _assigned(self, nodes: Path, incumbent: float) -> Found:
        if self._path_is_exact:
            cost = float(self._steps[nodes, (*nodes[1:], self._end)].sum())
            return replace(NO_PLAN, cost=cost, bound=cost)
        known = self._solved.get(nodes)
        if known is not None and known.bound >= incumbent * (1 - GAP):
            return known
        found = Assignment(self._problem, self._chosen(nodes)).solve(incumbent)
        self._solved[nodes] = replace(NO_PLAN, bound=found.bound)  # the curve will ask again
        return found


def _steps(problem: Problem, cycles: Floats) -> Floats:
    """Return the cost of every step of the path over these cycles; inf for those that do not go forward."""
    every = slice(0, len(cycles) + 2)
    if problem.plain:
        steps = CyclePath(problem, cycles).steps
    else:
        items = ByIdeal(problem, Menu(cycles[0], cycles[-1]))
        steps = LimitedSteps(items, cycles, np.zeros(len(cycles) - 1, dtype=bool))(every, every)
    return np.where(np.tri(len(steps), dtype=bool), np.inf, steps)
