"""The best consecutive groups, for any group cost that is concave in the sums of a and b (Theorem 1).

A plan is a path over cuts in the sorted items. The points (sum of a, sum of b) of all cuts lie on a convex
curve, so those between two cuts lie in the triangle of these two and a corner, where the end slopes meet.
A concave cost is least at a vertex, so the best path over some cuts and the corners between them is a lower
bound. Intervales that no cheaper path can touch are dropped, and the rest divided, until the bound is met.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from cyclewise.solver.costs.group_cost import best_cycle, cost_on, least_cost
from cyclewise.solver.costs.menu import Menu
from cyclewise.solver.costs.problem import BASIC, DISCOUNTS, SAME_DAY, Problem
from cyclewise.solver.costs.sorting import distinct_values
from cyclewise.solver.model import Bools, Floats, Ints
from cyclewise.solver.search_result import ROUNDING, Found, gap_closed
from cyclewise.solver.searches.route import Graph, Layers, Route

EVERY_CUT_UP_TO = 130
PARTS = 4
STRIP = 15_000  # steps costed at a time, which stay in the cache
MOST_NODES = 12_000


@dataclass(frozen=True, eq=False)
class Nodes:
    """Cuts and corners in order. `first` and `last` are a corner's two cuts, and equal for a cut."""

    first: Ints
    last: Ints
    a_from: Floats
    b_before: Floats

    @cached_property
    def corner(self) -> Bools:
        return self.first < self.last

    def steps(self, cost: Callable[[Floats, Floats], Floats], rows: slice, columns: slice) -> Floats:
        """Return the cost of the group between each two nodes, in strips that skip most backward steps."""
        steps = np.full((rows.stop - rows.start, columns.stop - columns.start), np.inf)
        height = max(STRIP // steps.shape[1], 1)
        for top in range(rows.start, min(rows.stop, columns.stop), height):
            strip = slice(top, min(top + height, rows.stop))
            ahead = slice(max(top, columns.start), columns.stop)
            a = np.abs(self.a_from[strip, None] - self.a_from[ahead])
            b = np.abs(self.b_before[ahead] - self.b_before[strip, None])
            steps[top - rows.start : strip.stop - rows.start, ahead.start - columns.start :] = cost(a, b)
        return steps


class CutSearch:
    """The shortest path over cuts. With `base`, one of the groups must be on that cycle or stay empty."""

    def __init__(self, problem: Problem, menu: Menu, base: float | None = None) -> None:
        problem.refuse_unhandled("the path over cuts", BASIC + DISCOUNTS + SAME_DAY)
        self._problem, self._menu, self._base = problem, menu, base
        self._starts: dict[int, tuple[Nodes, Graph]] = {}

    def __call__(self, groups: int | None, incumbent: float = np.inf) -> Found:
        nodes, graph = self._start(groups)
        layers = None if groups is None else [slice(0, graph.size)] * (groups - 1)
        cost, plan = np.inf, None
        while True:
            route = graph.shortest(layers)
            # A real plan near the path has each corner moved to the middle of its interval.
            first, last = nodes.first[route.nodes], nodes.last[route.nodes]
            cuts = np.where(first < last, self._between_ratios((first + last) // 2), first)
            if (rounded := self._estimate(cuts, route.special)) < cost or plan is None:
                cost, plan = rounded, (cuts, route.special)
            exact = not nodes.corner[route.nodes].any()
            if exact or gap_closed(cost, route.cost, incumbent) or self._problem.work.exhausted:
                break
            nodes, layers = self._narrow(nodes, layers, route, cost)
            if len(nodes.first) > MOST_NODES:
                break
            graph = self._graph(nodes)
        assert plan is not None
        return self._found(*plan, route.cost)

    def _start(self, groups: int | None) -> tuple[Nodes, Graph]:
        count = len(self._problem)
        parts = 128 if groups is None else 16 * (1 + groups // 8)
        parts = count if count <= max(EVERY_CUT_UP_TO, 4 * parts) else parts
        if parts not in self._starts:
            ends = np.array([0, count])
            cuts = np.arange(count + 1) if parts == count else self._divide(ends[:1], ends[1:], parts)
            cuts = distinct_values(np.concatenate([ends, self._between_ratios(cuts)]))
            nodes = self._nodes(cuts, np.ones(len(cuts) - 1, dtype=bool))
            self._starts[parts] = nodes, self._graph(nodes)
        return self._starts[parts]

    def _between_ratios(self, cuts: Ints) -> Ints:
        """Move each cut back to the first item of its ratio, so that items of equal ratio stay together."""
        ratio = self._problem.ratio
        return ratio.searchsorted(ratio[np.minimum(cuts, len(ratio) - 1)])

    def _divide(self, first: Ints, last: Ints, parts: int) -> Ints:
        """Return new cuts in these intervals, spaced both by count and by ratio, as either can be skewed."""
        ratio = self._problem.ratio
        shares = np.arange(1, parts)[:, None] / parts
        low, high = np.maximum(ratio[first], ratio[last - 1] * 1e-30), ratio[last - 1]
        by_ratio = ratio.searchsorted((low ** (1 - shares) * high**shares).ravel())
        by_count = self._between_ratios((first + (last - first) * shares).astype(np.intp).ravel())
        # Where ties or rounding leave an interval whole, its last ratio is split off.
        whole = (by_ratio.reshape(parts - 1, -1) <= first).all(axis=0) | (high <= low * (1 + 1e-9))
        return np.concatenate([by_ratio, by_count, ratio.searchsorted(high[whole])])

    def _nodes(self, cuts: Ints, live: Bools) -> Nodes:
        """Return these cuts, with a corner in each live interval between them that could still be cut."""
        problem = self._problem
        self._problem.work.spend(0, calls=150)
        low, high = problem.ratio[cuts[:-1]], problem.ratio[cuts[1:] - 1]
        live = live & (low < high)
        wanted = np.ones(2 * len(cuts) - 1, dtype=bool)
        wanted[1::2] = live
        doubled = cuts.repeat(2)
        first, last = doubled[:-1][wanted], doubled[1:][wanted]
        a_from, b_before = problem.a_from[last], problem.b_before[first]
        corner, low, high = first < last, low[live], high[live]
        a = problem.a_from[first[corner]] - a_from[corner]
        b = problem.b_before[last[corner]] - b_before[corner]
        # The interval as two items, one of its lowest ratio and one of its highest, with the same sums.
        a_high = np.minimum(np.maximum(b - low * a, 0) / (high - low), a)
        a_from[corner] += a_high
        b_before[corner] += np.minimum(low * (a - a_high), b)
        return Nodes(first, last, a_from, b_before)

    def _graph(self, nodes: Nodes) -> Graph:
        problem, base = self._problem, self._base
        steps = partial(nodes.steps, partial(least_cost, problem, self._menu))
        on_base = None if base is None else partial(nodes.steps, partial(cost_on, problem, days=base))
        return Graph(len(nodes.first), steps, problem.work, on_base)

    def _estimate(self, cuts: Ints, special: int | None) -> float:
        a_from, b_before = self._problem.a_from[cuts], self._problem.b_before[cuts]
        costs, _ = self._costs(a_from[:-1] - a_from[1:], b_before[1:] - b_before[:-1], special)
        return float(costs[cuts[:-1] < cuts[1:]].sum())

    def _costs(self, a: Floats, b: Floats, special: int | None) -> tuple[Floats, Floats]:
        costs, cycles = best_cycle(self._problem, self._menu, a, b)
        if special is not None and self._base is not None:
            costs[special], cycles[special] = cost_on(self._problem, a, b, self._base)[special], self._base
        return costs, cycles

    def _found(self, cuts: Ints, special: int | None, bound: float) -> Found:
        sizes = cuts[1:] - cuts[:-1]
        used = sizes > 0
        a, b = np.zeros((2, len(sizes)))
        a[used] = np.add.reduceat(self._problem.a, cuts[:-1][used])
        b[used] = np.add.reduceat(self._problem.b, cuts[:-1][used])
        costs, cycles = self._costs(a, b, special)
        cost = float(costs[used].sum())
        return Found(cost, min(bound, cost), cycles[used], np.arange(used.sum()).repeat(sizes[used]))

    def _narrow(self, nodes: Nodes, layers: Layers, route: Route, cost: float) -> tuple[Nodes, Layers]:
        """Keep the nodes on paths that cost at most `cost`, and divide the most promising intervals."""
        size, limit = len(nodes.first), max(cost, route.cost) * (1 + ROUNDING)
        alive, dividing = np.zeros((2, size), dtype=bool)
        dividing[route.nodes] = True
        spans = []
        for layer, through in zip(layers or [slice(0, size)], route.through(), strict=True):
            within = through <= limit
            alive[layer] |= within
            # A corner that does no better than its cuts hides nothing; nor does a flat interval, then.
            dips = through[1:-1] < np.minimum(through[:-2], through[2:]) * (1 - ROUNDING)
            dividing[layer][1:-1] |= dips & within[1:-1]
            kept = within.nonzero()[0]
            spans.append((layer.start + kept[0], layer.start + kept[-1]))
        live = nodes.corner & _with_neighbours(alive)
        keep = alive | _with_neighbours(live)
        keep[[0, -1]] = True
        dividing &= live
        added = self._divide(nodes.first[dividing], nodes.last[dividing], PARTS)
        cuts = distinct_values(np.concatenate([nodes.first[keep], added]))
        interval = nodes.first[live].searchsorted(cuts[:-1], "right")
        narrowed = self._nodes(cuts, cuts[:-1] < np.concatenate([[0], nodes.last[live]])[interval])
        if layers is None:
            return narrowed, None
        low, high = np.array(spans).T
        starts = narrowed.first.searchsorted(nodes.first[np.maximum(low - 1, 0)])
        stops = narrowed.last.searchsorted(nodes.last[np.minimum(high + 1, size - 1)], "right")
        return narrowed, [slice(*ends) for ends in zip(starts.tolist(), stops.tolist(), strict=True)]


def _with_neighbours(marked: Bools) -> Bools:
    spread = marked.copy()
    spread[1:] |= marked[:-1]
    spread[:-1] |= marked[1:]
    return spread
