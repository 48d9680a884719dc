"""The best consecutive groups, for any group cost that is concave in the sums of a and b (Theorem 1).

A plan is a path over cuts in the sorted items. The cuts in an interval lie in a triangle (see `cut_nodes`),
and a concave cost is least at a vertex. So the best path over some cuts and the corners between them is a
lower bound. Intervals that no cheaper path can touch are dropped, and the rest divided, until it is met.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from cyclewise.solver.costs.group_cost import best_cycle, cost_on, least_cost
from cyclewise.solver.costs.menu import Menu
from cyclewise.solver.costs.problem import BASIC, DISCOUNTS, SAME_DAY, Problem
from cyclewise.solver.costs.sorting import distinct_values
from cyclewise.solver.model import Bools, Floats, Ints
from cyclewise.solver.search_result import ROUNDING, Found, gap_closed
from cyclewise.solver.searches.cut_nodes import Nodes, between_ratios, cuts_within
from cyclewise.solver.searches.route import Graph, Layers, Route

EVERY_CUT_UP_TO = 130  # items
# The items are first divided into this many parts, and as many again for every so many groups.
FIRST_PARTS = 16
GROUPS_PER_FIRST_PARTS = 8
FIRST_PARTS_FOR_ANY_NUMBER = 128
PARTS = 4  # into how many parts an interval is divided after that
MOST_NODES = 12_000


class Split(NamedTuple):
    """A real plan. A repeated cut is an empty group."""

    cost: float  # from the running sums, so it may have lost some digits
    cuts: Ints
    on_base: int | None  # the group that is on the base period


class CutSearch:
    """The shortest path over cuts.

    With `on_base`, the menu's shortest cycle counts as a group even if it has no items.
    """

    def __init__(self, problem: Problem, menu: Menu, on_base: bool = False) -> None:
        problem.refuse_unhandled("the path over cuts", BASIC + DISCOUNTS + SAME_DAY)
        self._problem = problem
        self._menu = menu
        self._on_base = on_base
        self._starts: dict[int, tuple[Nodes, Graph]] = {}  # by their number of parts

    def __call__(self, groups: int | None, incumbent: float = np.inf) -> Found:
        nodes, graph = self._start(groups)
        layers = None if groups is None else [slice(0, graph.size)] * (groups - 1)
        route = graph.shortest(layers)
        best = self._split_near(route, nodes)
        while nodes.corner[route.nodes].any():
            if gap_closed(best.cost, route.cost, incumbent) or self._problem.work.exhausted:
                break
            nodes, layers = self._narrowed(nodes, layers, route, best.cost)
            if len(nodes) > MOST_NODES:
                break
            route = self._graph(nodes).shortest(layers)
            split = self._split_near(route, nodes)
            if split.cost < best.cost:
                best = split
        return self._found(best, route.cost)

    def _start(self, groups: int | None) -> tuple[Nodes, Graph]:
        """Return the first nodes and their graph, which the points of a cost curve can share."""
        problem = self._problem
        count = len(problem)
        if groups is None:
            parts = FIRST_PARTS_FOR_ANY_NUMBER
        else:
            parts = FIRST_PARTS * (1 + groups // GROUPS_PER_FIRST_PARTS)
        # Each part brings two cuts and two corners.
        if count <= max(EVERY_CUT_UP_TO, 4 * parts):
            parts = count
        if parts not in self._starts:
            ends = np.array([0, count])
            if parts == count:
                inner = np.arange(count)
            else:
                inner = cuts_within(problem.ratio, ends[:1], ends[1:], parts)
            cuts = distinct_values(np.concatenate([ends, between_ratios(problem.ratio, inner)]))
            nodes = Nodes.of(problem, cuts, np.ones(len(cuts) - 1, dtype=bool))
            self._starts[parts] = (nodes, self._graph(nodes))
        return self._starts[parts]

    def _graph(self, nodes: Nodes) -> Graph:
        problem = self._problem
        steps = partial(nodes.steps, partial(least_cost, problem, self._menu))
        if not self._on_base:
            return Graph(len(nodes), steps, problem.work)
        on_base = partial(nodes.steps, partial(cost_on, problem, days=self._menu.shortest))
        return Graph(len(nodes), steps, problem.work, special=on_base)

    def _split_near(self, route: Route, nodes: Nodes) -> Split:
        """Make a real plan of a path, by moving each of its corners to the middle of its interval."""
        problem = self._problem
        first = nodes.first[route.nodes]
        last = nodes.last[route.nodes]
        cuts = np.where(first < last, between_ratios(problem.ratio, (first + last) // 2), first)
        a_from = problem.a_from[cuts]
        b_before = problem.b_before[cuts]
        costs, _ = self._group_costs(a_from[:-1] - a_from[1:], b_before[1:] - b_before[:-1], route.special)
        return Split(float(costs[cuts[:-1] < cuts[1:]].sum()), cuts, route.special)

    def _group_costs(self, a: Floats, b: Floats, on_base: int | None) -> tuple[Floats, Floats]:
        """Return the costs and the cycles of groups with these sums."""
        costs, cycles = best_cycle(self._problem, self._menu, a, b)
        if on_base is not None:
            costs[on_base] = cost_on(self._problem, a, b, self._menu.shortest)[on_base]
            cycles[on_base] = self._menu.shortest
        return costs, cycles

    def _found(self, split: Split, bound: float) -> Found:
        """Cost the plan again from its groups' own sums, and label its items."""
        sizes = split.cuts[1:] - split.cuts[:-1]
        used = sizes > 0
        starts = split.cuts[:-1][used]
        a, b = np.zeros((2, len(sizes)))
        a[used] = np.add.reduceat(self._problem.a, starts)
        b[used] = np.add.reduceat(self._problem.b, starts)
        costs, cycles = self._group_costs(a, b, split.on_base)
        cost = float(costs[used].sum())
        label = np.arange(len(starts)).repeat(sizes[used])
        return Found(cost, min(bound, cost), cycles[used], label)

    def _narrowed(self, nodes: Nodes, layers: Layers, route: Route, cost: float) -> tuple[Nodes, Layers]:
        """Keep the nodes on paths that cost at most `cost`, and divide the most promising intervals."""
        limit = max(cost, route.cost) * (1 + ROUNDING)
        alive, dividing, spans = _promising_nodes(len(nodes), layers, route, limit)
        # An interval stays in play while any vertex of its triangle does.
        live = nodes.corner & _with_neighbours(alive)
        keep = alive | _with_neighbours(live)
        keep[[0, -1]] = True
        dividing &= live
        added = cuts_within(self._problem.ratio, nodes.first[dividing], nodes.last[dividing], PARTS)
        cuts = distinct_values(np.concatenate([nodes.first[keep], added]))

        # A new interval is live if it starts before the end of the latest live one that it has reached.
        reached = nodes.first[live].searchsorted(cuts[:-1], "right")
        live_until = np.concatenate([[0], nodes.last[live]])[reached]
        narrowed = Nodes.of(self._problem, cuts, cuts[:-1] < live_until)
        if layers is None:
            return narrowed, None
        return narrowed, _layers_in(narrowed, nodes, spans)


def _promising_nodes(size: int, layers: Layers, route: Route, limit: float) -> tuple[Bools, Bools, Ints]:
    """Mark the nodes on some path within the limit, and those worth dividing.

    The third result has a row for each layer, with its first and last node on such a path.
    """
    alive, dividing = np.zeros((2, size), dtype=bool)
    dividing[route.nodes] = True
    spans = []
    for layer, through in zip(layers or [slice(0, size)], route.through(), strict=True):
        within = through <= limit
        alive[layer] |= within
        # A corner that does no better than its two cuts hides nothing.
        dips = through[1:-1] < np.minimum(through[:-2], through[2:]) * (1 - ROUNDING)
        dividing[layer][1:-1] |= dips & within[1:-1]
        kept = within.nonzero()[0]
        spans.append((layer.start + kept[0], layer.start + kept[-1]))
    return alive, dividing, np.array(spans)


def _layers_in(narrowed: Nodes, nodes: Nodes, spans: Ints) -> list[slice]:
    """Return each layer's span of old nodes, widened by one on each side, among the new nodes."""
    low, high = spans.T
    starts = narrowed.first.searchsorted(nodes.first[np.maximum(low - 1, 0)])
    stops = narrowed.last.searchsorted(nodes.last[np.minimum(high + 1, len(nodes) - 1)], "right")
    return list(map(slice, starts.tolist(), stops.tolist()))


def _with_neighbours(marked: Bools) -> Bools:
    spread = marked.copy()
    spread[1:] |= marked[:-1]
    spread[:-1] |= marked[1:]
    return spread
