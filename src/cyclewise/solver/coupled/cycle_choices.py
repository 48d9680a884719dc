"""What a choice of cycles from a list costs, and the parts of a lower bound on it.

A choice is a path over the cycles, as in `CyclePath`: node 0 is the start, node k is cycle k - 1, and the
last node is the end. Its steps are costed with discounts at their best rates. Its joint cost and its freight
depend on the days on which its cycles fall due, so they are added to the path.
"""

from dataclasses import replace

import numpy as np

from cyclewise.solver.costs import calendar_days
from cyclewise.solver.costs.menu import Menu
from cyclewise.solver.costs.problem import Problem
from cyclewise.solver.coupled.assignment import Assignment
from cyclewise.solver.model import Floats, Ints
from cyclewise.solver.search_result import GAP, NO_PLAN, Found
from cyclewise.solver.searches.cycle_path import CyclePath
from cyclewise.solver.searches.limited_steps import ByIdeal, LimitedSteps

NESTED_TRIED = 3  # starting plans whose cycles are multiples of their shortest
Path = tuple[int, ...]  # the start, and then rising nodes
START: Path = (0,)


class CycleChoices:
    """The choices from one list of cycles. Limits must be on the list."""

    def __init__(self, problem: Problem, cycles: Floats) -> None:
        self.problem = problem
        self.cycles = cycles
        self.end = len(cycles) + 1
        self.has_day_costs = bool(problem.joint_cost or problem.freight)
        # Whether a path's steps and its joint cost are its whole cost.
        self.path_is_exact = problem.freight is None and not problem.discounted
        self.steps = _steps(problem.at_least_rates(cycles[0], cycles[-1]), cycles)  # [from node, to node]
        self.least_freight = problem.least_freight(cycles[-1])
        period, periods = calendar_days.on_shared_days(cycles)
        self._periods = [0, *periods.tolist()]  # each node's cycle, as a number of periods
        self._joint_every_period = problem.joint_cost / period
        self._known_bounds: dict[Path, float] = {}  # the cost curve asks about the same choices again

    def path_of(self, plan: Found) -> Path:
        """Return the choice that has the cycles which a plan uses."""
        nodes = self.cycles.searchsorted(np.unique(plan.cycles[plan.label])) + 1
        return (*START, *nodes.tolist())

    def periods_of(self, path: Path) -> tuple[int, ...]:
        """Return the chosen cycles as whole numbers of the period that the list shares."""
        return tuple(self._periods[node] for node in path[1:])

    def assignment(self, path: Path, incumbent: float) -> Found:
        """Return the best plan on these cycles, without the joint cost, if it beats `incumbent`."""
        cycles = self.cycles[[node - 1 for node in path[1:]]]
        return Assignment(self.problem, cycles).solve(incumbent)

    def costed(self, path: Path, incumbent: float) -> Found:
        """Return a whole choice's cost if it beats `incumbent`, and a bound on it.

        Where the path is exact the result has no labels, since only the best choice needs its `assignment`.
        """
        try:
            joint = self._joint_every_period
            if joint:
                joint *= calendar_days.share_with_orders(self.periods_of(path), self.problem.work)
            return self._without_joint_cost(path, incumbent - joint).plus(joint)
        except calendar_days.TooManyPatternsError:
            return replace(NO_PLAN, bound=0.0)

    def _without_joint_cost(self, path: Path, incumbent: float) -> Found:
        if self.path_is_exact:
            cost = float(self.steps[path, (*path[1:], self.end)].sum())
            return replace(NO_PLAN, cost=cost, bound=cost)
        known = self._known_bounds.get(path)
        if known is not None and known >= incumbent * (1 - GAP):
            return replace(NO_PLAN, bound=known)
        found = self.assignment(path, incumbent)
        self._known_bounds[path] = found.bound
        return found

    def joint_cost_added(self, path: Path) -> float:
        """Return what the last of these cycles adds to the annual joint cost of the others."""
        if not self._joint_every_period or path == START:
            return 0.0
        *others, last = self.periods_of(path)
        return self._joint_every_period * calendar_days.own_days(last, tuple(others), self.problem.work)

    def finishes(self, steps: Floats, most: int) -> list[Floats]:
        """Return, for each k up to `most`, the least cost from each node to the end with k more cycles."""
        finishes = [np.append(steps[:-1, -1], 0)]
        while len(finishes) <= most:
            self.problem.work.spend(2 * steps.size, calls=5)
            finishes.append(np.minimum(finishes[-1], (steps + finishes[-1]).min(axis=1)))
            if np.array_equal(finishes[-1], finishes[-2]):
                break
        return finishes + finishes[-1:] * (most + 1 - len(finishes))

    def best_nested(self, most: int) -> list[Path]:
        """Return the best few choices of up to `most` cycles that are all multiples of their shortest."""
        choices = sorted(self._best_nested_from(first, most) for first in range(1, self.end))
        return [path for cost, path in choices[:NESTED_TRIED] if cost < np.inf]

    def _best_nested_from(self, first: int, most: int) -> tuple[float, Path]:
        """Return the best choice of this node and its multiples, after its cost without freight."""
        multiples: Ints = np.flatnonzero(np.array(self._periods[1:]) % self._periods[first] == 0) + 1
        nodes = np.append(multiples, self.end)
        steps = self.steps[np.ix_(nodes, nodes)]
        finishes = self.finishes(steps, most - 1)
        cost = self.steps[0, first] + finishes[-1][0] + self._joint_every_period / self._periods[first]
        places = [0]
        for finish in finishes[-2::-1]:
            place = int((steps[places[-1]] + finish).argmin())
            if nodes[place] == self.end or cost == np.inf:
                break
            places.append(place)
        return cost, (*START, *multiples[places].tolist())


def _steps(problem: Problem, cycles: Floats) -> Floats:
    """Return the cost of every step of the path over these cycles; inf for those that do not go forward."""
    if problem.plain:
        steps = CyclePath(problem, cycles).steps
    else:
        items = ByIdeal(problem, Menu(cycles[0], cycles[-1]))
        no_gaps = np.zeros(len(cycles) - 1, dtype=bool)
        every_node = slice(0, len(cycles) + 2)
        steps = LimitedSteps(items, cycles, no_gaps)(every_node, every_node)
    return np.where(np.tri(len(steps), dtype=bool), np.inf, steps)
