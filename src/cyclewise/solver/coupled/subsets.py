"""Which of a list of cycles to use, where their costs bear on each other: joint cost, freight, discounts.

Cycles are chosen shortest first (see `cycle_choices`). Another cycle never removes a day with orders, so a
plan that begins with some choice costs at least

    the joint cost of that choice + freight at its best rate + the greater of
        the choice's path, with the best way to finish it
        the least cost of any plan, without joint cost or freight
"""

from typing import NamedTuple

import numpy as np

from cyclewise.errors import InputError, option_name
from cyclewise.solver.costs import calendar_days
from cyclewise.solver.costs.problem import BASIC, DISCOUNTS, PER_ITEM, SAME_DAY, Problem
from cyclewise.solver.coupled.cycle_choices import START, CycleChoices, Path
from cyclewise.solver.model import Floats
from cyclewise.solver.search_result import GAP, NO_PLAN, Found, Search, gap_closed

# Starting plans with few cycles come first. They are quick to cost, and many cycles may coincide in too many
# ways to count.
FEW_CYCLES = (4, 8)
MOVES = (-1, 1, -2, 2)  # how far along the list the local search moves a cycle


class SubsetSearch:
    """Branch and bound over which of the listed cycles to use. Limits must be on the list.

    `relaxed` solves the same items without joint cost or freight.
    """

    def __init__(self, problem: Problem, cycles: Floats, relaxed: Search) -> None:
        problem.refuse_unhandled("the choice of cycles", BASIC + DISCOUNTS + PER_ITEM + SAME_DAY)
        self._choices = CycleChoices(problem, cycles)
        self._relaxed = relaxed

    def __call__(self, groups: int | None, incumbent: float = np.inf) -> Found:
        choices = self._choices
        relaxed = self._relaxed(groups, np.inf)
        if relaxed.cost == np.inf:
            return NO_PLAN
        tree = _Tree(choices)
        if not choices.has_day_costs:  # so the relaxed plan is a real one
            if gap_closed(relaxed.cost, relaxed.bound):
                return relaxed
            tree.best = relaxed

        most = min(groups or len(choices.cycles), len(choices.cycles), len(choices.problem))
        for count in [*(few for few in FEW_CYCLES if few < most), most]:
            plan = relaxed if count == most else self._relaxed(count, np.inf)
            tree.start_from(plan, count)
        tree.branch_and_bound(most, relaxed.bound)
        if tree.best.cost == np.inf:
            raise InputError(
                f"The {option_name('cycles')} that these items need fall due together in too many ways to "
                "count a joint cost or freight. Give fewer cycles, or ones that are multiples of each other.",
                option="cycles",
            )
        return tree.result()


class _Branch(NamedTuple):
    """The choices that begin with the cycles of `path`."""

    bound: float
    path: Path
    length: float  # the sum of the path's steps
    joint: float  # the joint cost of all but the last cycle, which is only counted when the branch is reached


class _Tree:
    """One search of the choices, with the best that it has found."""

    def __init__(self, choices: CycleChoices) -> None:
        self._choices = choices
        self._work = choices.problem.work
        self.best = NO_PLAN
        self._best_path = START
        self._least_dropped = np.inf  # a bound on the branches that have been dropped
        self._shortest_seen: dict[object, float] = {}  # see `_is_dominated`

    def result(self) -> Found:
        """Return the best plan, with a bound on every choice."""
        best = self.best
        if self._choices.path_is_exact and self._best_path != START:
            plan = self._choices.assignment(self._best_path, np.inf)
            best = Found(best.cost, best.bound, plan.cycles, plan.label)
        return best.bounded(self._least_dropped)

    def start_from(self, plan: Found, most: int) -> None:
        """Look for a good choice of up to `most` cycles, in case the proof is cut short."""
        choices = self._choices
        nested = choices.best_nested(most) if choices.has_day_costs else []
        for path in [*nested, choices.path_of(plan)]:
            if path != START and (self.best.cost == np.inf or not self._work.exhausted):
                self._try(path)
        if choices.path_is_exact:
            return  # the branch and bound is as quick as a local search
        searched = START
        while self._best_path != searched:
            searched = self._best_path
            for path in _neighbours(searched, choices.end, most):
                if not self._work.exhausted:
                    self._try(path)

    def branch_and_bound(self, most: int, relaxed_bound: float) -> None:
        """Search every choice of up to `most` cycles, depth first."""
        choices = self._choices
        least = relaxed_bound + choices.least_freight
        # Entry k is the least cost to the end from the node after a path's k cycles. After the last cycle
        # that is allowed, that node can only be the end.
        ahead = choices.finishes(choices.steps, most)[-2::-1]
        ahead.append(np.append(np.full(choices.end, np.inf), 0))
        waiting = [_Branch(least, START, 0.0, 0.0)]
        while waiting and not self._work.exhausted:
            branch = waiting.pop()
            self._work.spend(0, calls=1)
            if self._is_too_dear(branch.bound):
                continue
            if branch.path[-1] == choices.end:
                found = self._try(branch.path[:-1])
                self._drop(max(branch.bound, found.bound))
                continue
            try:
                added = choices.joint_cost_added(branch.path)
            except calendar_days.TooManyPatternsError:
                self._drop(branch.bound)
                continue
            if not (self._is_too_dear(branch.bound + added) or self._is_dominated(branch, most)):
                waiting += self._longer(branch, branch.joint + added, ahead[len(branch.path) - 1], least)
        for branch in waiting:
            self._drop(branch.bound)

    def _longer(self, branch: _Branch, joint: float, ahead: Floats, least: float) -> list[_Branch]:
        """Return the branches with one more node that might beat the best plan, with the likeliest last."""
        lengths = branch.length + self._choices.steps[branch.path[-1]]
        finished = lengths + ahead
        bounds = np.maximum(finished + self._choices.least_freight, least) + joint
        nodes = (bounds < self.best.cost).nonzero()[0]
        nodes = nodes[(-finished[nodes]).argsort(kind="stable")]
        self._work.spend(1_000 * len(nodes), calls=12)
        rows = zip(bounds[nodes].tolist(), nodes.tolist(), lengths[nodes].tolist(), strict=True)
        return [_Branch(bound, (*branch.path, node), length, joint) for bound, node, length in rows]

    def _try(self, path: Path) -> Found:
        """Cost a whole choice, and keep it if it is the best."""
        found = self._choices.costed(path, self.best.cost)
        if found.cost < self.best.cost:
            self.best = found
            self._best_path = path
        return found

    def _drop(self, bound: float) -> None:
        self._least_dropped = min(self._least_dropped, bound)

    def _is_too_dear(self, bound: float) -> bool:
        """Decide whether a branch with this bound cannot beat the best plan, and if so drop it."""
        if bound < self.best.cost * (1 - GAP):
            return False
        self._drop(bound)
        return True

    def _is_dominated(self, branch: _Branch, most: int) -> bool:
        """Decide whether a path no dearer has reached this cycle, with the same order days and room left."""
        choices = self._choices
        if not choices.path_is_exact:
            return False
        last = branch.path[-1]
        room = min(most + 1 - len(branch.path), choices.end - 1 - last)
        state = (last, room, calendar_days.without_multiples(choices.periods_of(branch.path)))
        if self._shortest_seen.get(state, np.inf) <= branch.length:
            return True
        self._shortest_seen[state] = branch.length
        return False


def _neighbours(path: Path, end: int, most: int) -> list[Path]:
    """Return the choices of 1 to `most` cycles that drop, move or add one cycle of this one."""
    chosen = set(path[1:])
    fewer = [chosen - {node} for node in path[1:]]
    moved = [(chosen - {node}) | {node + by} for node in path[1:] for by in MOVES]
    more = [chosen | {node} for node in range(1, end)]
    # A cycle that moves onto the start is dropped.
    paths = dict.fromkeys(tuple(sorted(nodes.union(START))) for nodes in fewer + moved + more)
    return [each for each in paths if each[0] == 0 and each[-1] < end and 1 <= len(each) - 1 <= most]
