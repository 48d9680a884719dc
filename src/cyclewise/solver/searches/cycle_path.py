"""The path over a short list of cycles: each item takes the better of the chosen cycles around its own.

Think of every item as starting on the first chosen cycle. A step from cycle s to the next chosen cycle t
moves on the items that prefer t, which are those whose ratio is above s·t. Holding is paid as they move, and
ordering by the items that stay behind:

    start on s          s·(all a) + group cost / s
    step from s to t    (t − s)·(a of the items that move) + (1/s − 1/t)·(b of the others) + group cost / t
    finish on t         (all b) / t

Along a path these add up to a·t + b/t for each item on its own cycle t. An item also has to move if s is too
short for it, and has to stay if t is too long.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from cyclewise.solver.costs.menu import SLACK
from cyclewise.solver.costs.problem import BASIC, SAME_DAY, Problem
from cyclewise.solver.model import Bools, Floats, Ints
from cyclewise.solver.search_result import NO_PLAN, Found
from cyclewise.solver.searches.route import Graph, Layers, Route

NO_SAVING = 1e-200  # added to a divisor that may be 0
BASE_OR_UNUSED = slice(0, 2)  # the start and the first cycle


class CycleNodes(NamedTuple):
    """Nodes on which an item costs a·`per_a` + b·`per_b`, which for a cycle of t are t and 1/t.

    An item may take a node if its limits allow some cycle from `shortest` to `longest`. The nodes lie along
    the last axis, and any other axes are for separate paths.
    """

    per_a: Floats
    per_b: Floats
    shortest: Floats
    longest: Floats


class PathCosts(NamedTuple):
    """The costs of the parts of a path. Only the steps that go forward have a meaning."""

    start: Floats  # [..., node]
    steps: Floats  # [..., from node, to node]
    finish: Floats  # [..., node]


def path_costs(problem: Problem, nodes: CycleNodes) -> PathCosts:
    """Return the cost of starting a path on each node, of each step forward, and of finishing on each."""
    more_holding = nodes.per_a[..., None, :] - nodes.per_a[..., None]
    less_ordering = nodes.per_b[..., None] - nodes.per_b[..., None, :]
    switch = np.where(less_ordering > 0, more_holding / (np.abs(less_ordering) + NO_SAVING), np.inf)
    cut = problem.ratio.searchsorted(switch, "right")  # the first item that would rather move
    problem.work.spend(25 * cut.size, calls=40)

    opening = problem.group_cost * nodes.per_b
    start = nodes.per_a * problem.a_from[0] + opening
    finish = nodes.per_b * problem.b_before[-1]
    opening = opening[..., None, :]
    if problem.shortest is None or problem.longest is None:
        steps = more_holding * problem.a_from[cut] + less_ordering * problem.b_before[cut] + opening
        return PathCosts(start, steps, finish)

    limits = _Limits(problem, problem.shortest, problem.longest, nodes)
    a_moving, b_staying = limits.sums_across(cut)
    if limits.cap_some_node:
        start[..., limits.low > problem.longest.min()] = np.inf
        opening = np.where(limits.stranding_steps(), np.inf, opening)
    finish[..., limits.high < problem.shortest.max()] = np.inf
    return PathCosts(start, more_holding * a_moving + less_ordering * b_staying + opening, finish)


class _Limits:
    """How the items' limits bear on the steps between some nodes.

    Only the items that are barred from some node are looked at one by one. They are the *held* items.
    """

    def __init__(self, problem: Problem, shortest: Floats, longest: Floats, nodes: CycleNodes) -> None:
        self._problem = problem
        self.low = nodes.shortest * (1 - SLACK)
        self.high = nodes.longest * (1 + SLACK)
        capped = longest < self.low.max()
        self.cap_some_node = bool(capped.any())
        self._held = (shortest > self.high.min()) | capped
        self._longest = longest[self._held]
        self._too_short = shortest[self._held] > self.high[..., None]  # [..., node, held item]
        # Room for running sums over the held items, from 0, with a row for each node.
        self._sums = np.zeros((*self.high.shape, len(self._longest) + 1))

    def sums_across(self, cut: Ints) -> tuple[Floats, Floats]:
        """Return, for each step, the sum of a over the items that move and of b over those that stay.

        Every sum is of positive terms, so that rounding hides no item.
        """
        problem = self._problem
        free = replace(problem, a=problem.a * ~self._held, b=problem.b * ~self._held)
        a_moving = free.a_from[cut]
        b_staying = free.b_before[cut]
        a = problem.a[self._held]
        b = problem.b[self._held]
        held_before = np.append(0, self._held.cumsum())[cut]
        row_starts = np.arange(self.high.size).reshape(*self.high.shape, 1) * (len(a) + 1)

        # The items before the cut stay, unless the step's first node is too short for them.
        places = row_starts + held_before
        a_moving += self._summed(a * self._too_short, places)
        b_staying += self._summed(b * ~self._too_short, places)

        # Those after it move, unless its second node is too long for them. They are summed from the last.
        if self.cap_some_node:
            too_long = self._longest[::-1] < self.low[..., None]
            places = row_starts.swapaxes(-1, -2) + len(a) - held_before
            a_moving += self._summed(a[::-1] * ~too_long, places)
            b_staying += self._summed(b[::-1] * too_long, places)
        else:
            a_moving += np.append(a[::-1].cumsum()[::-1], 0)[held_before]
        return a_moving, b_staying

    def stranding_steps(self) -> Bools:
        """Mark the steps that pass over all the cycles that some item may take."""
        next_at_most = np.where(self._too_short, self._longest, np.inf).min(axis=-1)
        return np.asarray(next_at_most[..., None] < self.low[..., None, :])

    def _summed(self, values: Floats, places: Ints) -> Floats:
        """Return running sums along the rows of `values`, at these places in the flattened table."""
        np.cumsum(values, axis=-1, out=self._sums[..., 1:])
        self._problem.work.spend(4 * self._sums.size + 2 * places.size, calls=5)
        return self._sums.take(places)


class CyclePath:
    """The shortest path over cycles, exact in one pass for items with no safety stock or discounts.

    Node 0 is the start, node k is cycle k - 1, and the last node is the end. With `on_base`, the first cycle
    counts as a group even if it has no items.
    """

    def __init__(self, problem: Problem, cycles: Floats, on_base: bool = False) -> None:
        problem.refuse_unhandled("the path over cycles", (*BASIC, *SAME_DAY, "shortest", "longest"))
        self._problem = problem
        self._cycles = cycles
        self._on_base = on_base
        costs = path_costs(problem, CycleNodes(cycles, 1 / cycles, cycles, cycles))
        self.steps = np.full((len(cycles) + 2, len(cycles) + 2), np.inf)
        self.steps[0, 1:-1] = costs.start
        self.steps[1:-1, 1:-1] = costs.steps
        self.steps[1:-1, -1] = costs.finish
        self._graph = Graph(len(self.steps), lambda rows, to: self.steps[rows, to].copy(), problem.work)

    def __call__(self, groups: int | None, incumbent: float = np.inf) -> Found:
        problem = self._problem
        route = self._graph.shortest(cycle_layers(self._graph.size, groups, self._on_base))
        if route.cost == np.inf:
            return NO_PLAN
        cycles = cycles_on(route, self._cycles)
        cuts = problem.ratio.searchsorted(cycles[:-1] * cycles[1:], "right")
        edges = np.concatenate([[0], cuts, [len(problem)]])
        label = np.arange(len(cycles)).repeat(edges[1:] - edges[:-1])
        if problem.shortest is not None and problem.longest is not None:
            label = np.maximum(label, cycles.searchsorted(problem.shortest * (1 - SLACK)))
            label = np.minimum(label, cycles.searchsorted(problem.longest * (1 + SLACK), "right") - 1)
        return Found(route.cost, route.cost, cycles, label)


def cycle_layers(size: int, groups: int | None, on_base: bool) -> Layers:
    """Return the nodes allowed at each stop of a path over cycles. A stop at the start is an unused group."""
    if groups is None:
        return None
    any_cycle = slice(0, size - 1)
    first = BASE_OR_UNUSED if on_base else any_cycle
    return [first] + [any_cycle] * (groups - 1)


def cycles_on(route: Route, cycles: Floats) -> Floats:
    """Return the cycles at which a path over these cycles stops."""
    stops = sorted(set(route.nodes))[1:-1]
    return cycles[np.array(stops, dtype=np.intp) - 1]
