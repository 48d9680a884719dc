"""The path over cycles for items with limits or safety stock, which need not form consecutive groups.

A long or continuous menu starts as a few cycles with open gaps between them (see `open_gaps`), so that the
shortest path is a lower bound. Gaps that no cheaper path can touch are dropped, and the rest divided, at the
items' limits among other places, until a real plan meets the bound.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from cyclewise.solver.costs.labelled_groups import each_on_its_best
from cyclewise.solver.costs.menu import SLACK, Menu
from cyclewise.solver.costs.open_gaps import ends_of, gaps_among, gaps_beside, those_in_gaps
from cyclewise.solver.costs.problem import BASIC, PER_ITEM, SAME_DAY, Problem
from cyclewise.solver.costs.sorting import distinct_values
from cyclewise.solver.model import Bools, Floats, Ints
from cyclewise.solver.search_result import NO_PLAN, ROUNDING, Found, gap_closed
from cyclewise.solver.searches.cycle_path import BASE_OR_UNUSED, cycle_layers, cycles_on
from cyclewise.solver.searches.limited_plans import LimitedPlans
from cyclewise.solver.searches.limited_steps import ByIdeal, LimitedSteps
from cyclewise.solver.searches.route import Graph, Layers, Route

EVERY_CYCLE_UP_TO = 48
# A longer menu starts with cycles spaced evenly among the items' ideals, and others spaced evenly in logs.
FIRST_BY_COUNT = 12
FIRST_BY_RATIO = 20
PARTS = 3  # into how many parts a gap is divided
DIVIDED_PER_STOP = 8  # nodes whose gaps are divided in each pass, where there is no limit on groups
MOST_CYCLES = 3_000
NEARLY = 1e-3  # once the bound is this close, the gaps around the best plan are halved several times
HALVINGS = 6
# Asking for some steps takes as long as costing this many items on one, and a step itself as long as these.
ITEMS_PER_CALL = 150_000
ITEMS_PER_STEP = 20


class Cover(NamedTuple):
    """Rising cycles, which with their open gaps hold all that a cheaper plan could use."""

    cycles: Floats
    open_gap: Bools


class LimitedSearch:
    """The narrowing path over cycles. Limits must be on the menu.

    With `on_base`, the menu's shortest cycle counts as a group even if it has no items.
    """

    def __init__(self, problem: Problem, menu: Menu, on_base: bool = False) -> None:
        problem.refuse_unhandled("the narrowing path over cycles", BASIC + PER_ITEM + SAME_DAY)
        self._problem = problem
        self._menu = menu
        self._on_base = on_base
        self._sorted = ByIdeal(problem, menu)
        self._plans = LimitedPlans(problem, self._sorted, menu, on_base)

    def __call__(self, groups: int | None, incumbent: float = np.inf) -> Found:
        best = self._plans.fewest_groups(groups)
        if best.cost == np.inf:
            return NO_PLAN
        cover, graph = self._start
        layers = cycle_layers(graph.size, groups, self._on_base)
        bound = self._sorted.least_cost
        while True:
            route = graph.shortest(layers)
            bound = max(bound, route.cost)
            best = best.or_else(self._plan_near(route, cover, groups))
            if gap_closed(best.cost, bound, incumbent) or self._problem.work.exhausted:
                break
            narrowed, layers = self._narrowed(cover, layers, route, best)
            if len(narrowed.cycles) > MOST_CYCLES or np.array_equal(narrowed.cycles, cover.cycles):
                break
            cover = narrowed
            graph = self._graph(cover)
        return best.bounded(bound)

    @cached_property
    def _start(self) -> tuple[Cover, Graph]:
        """The first cycles and their graph, which the points of a cost curve share."""
        menu = self._menu
        cycles = self._first_cycles()
        live = np.ones(len(cycles) - 1, dtype=bool)
        if self._on_base and cycles[0] > menu.shortest:
            cycles = np.append(menu.shortest, cycles)
            live = np.append(False, live)
        cover = Cover(cycles, live & menu.has_between(cycles))
        return cover, self._graph(cover)

    def _first_cycles(self) -> Floats:
        """Return cycles that span every group's best.

        That is no shorter than all its items' ideals, nor longer than each would choose as a group of one.
        """
        menu = self._menu
        ideal = self._sorted.ideal
        longest = ideal[-1]
        if self._problem.group_cost:
            _, alone = each_on_its_best(self._problem, menu)
            longest = alone.max()
        every_cycle = menu.choices(ideal[0], longest, EVERY_CYCLE_UP_TO)
        if every_cycle is not None:
            return every_cycle
        by_count = ideal[np.linspace(0, len(ideal) - 1, FIRST_BY_COUNT).astype(np.intp)]
        by_ratio = np.geomspace(ideal[0], longest, FIRST_BY_RATIO)
        spread = menu.below(np.append(by_count, by_ratio))
        return distinct_values(np.append(spread, menu.above(np.array([longest]))))

    def _graph(self, cover: Cover) -> Graph:
        steps = LimitedSteps(self._sorted, cover.cycles, cover.open_gap)
        overhead = ITEMS_PER_CALL / (len(self._problem) + ITEMS_PER_STEP)
        return Graph(len(cover.cycles) + 2, steps, self._problem.work, overhead=overhead)

    def _plan_near(self, route: Route, cover: Cover, groups: int | None) -> Found:
        """Return a real plan near a path. If its cycles can move into gaps, the items choose once more."""
        found = self._plans.near(cycles_on(route, cover.cycles), groups)
        if found.cost < np.inf and cover.open_gap.any():
            found = found.or_else(self._plans.near(distinct_values(found.cycles), groups))
        return found

    def _narrowed(self, cover: Cover, layers: Layers, route: Route, best: Found) -> tuple[Cover, Layers]:
        """Keep the cycles on paths that cost at most the best plan, and divide the most promising gaps."""
        cycles = cover.cycles
        limit = max(best.cost, route.cost) * (1 + ROUNDING)
        alive, promising, spans = _promising_cycles(cover.open_gap, layers, route, limit)
        live = cover.open_gap & gaps_beside(alive)
        keep = alive | ends_of(live)
        keep[0] |= self._on_base

        dividing = live & gaps_beside(promising)
        wanted = [cycles[keep], self._cycles_within(cycles[:-1][dividing], cycles[1:][dividing])]
        if route.cost > best.cost * (1 - NEARLY):
            wanted.append(those_in_gaps(self._closing_in(cycles, best.cycles), cycles, live))
        finer = distinct_values(np.concatenate(wanted))

        if layers is not None:
            layers = _layers_in(finer, cycles, spans)
            if self._on_base:
                layers[0] = BASE_OR_UNUSED
        return Cover(finer, gaps_among(finer, cycles, live) & self._menu.has_between(finer)), layers

    def _cycles_within(self, low: Floats, high: Floats) -> Floats:
        """Return new cycles in these gaps: evenly spaced, and at the items' limits within them."""
        limits = self._problem.limits
        shares = np.arange(1, PARTS)[:, None] / PARTS
        first = limits.searchsorted(low, "right")
        last = limits.searchsorted(high)
        among = (first + (last - first) * shares).astype(np.intp)  # [share, gap]
        at_limits = limits[among[:, first < last].ravel()]
        # Enough limits divide a gap by themselves, and only its middle is added.
        few_limits = last - first < PARTS
        evenly = low * (high / low) ** shares
        # One cycle in each gap is rounded up, since all the others might round down to its start.
        rounded_up = self._menu.above(np.where(few_limits, evenly[0], np.sqrt(low * high)))
        return np.concatenate([self._menu.below(evenly[:, few_limits]).ravel(), rounded_up, at_limits])

    def _closing_in(self, cycles: Floats, best: Floats) -> Floats:
        """Return the best plan's cycles, with others that halve the gaps around them again and again."""
        either_side = best * (1 + SLACK * np.array([[-1], [1]]))
        gap = np.clip(cycles.searchsorted(either_side) - 1, 0, len(cycles) - 2)
        width = (cycles[gap + 1] / cycles[gap]).max(axis=0)
        halves = 0.5 ** np.arange(1, HALVINGS + 1)[:, None]
        return self._menu.below((best * width ** np.vstack([-halves, [[0]], halves])).ravel())


def _promising_cycles(
    open_gap: Bools, layers: Layers, route: Route, limit: float
) -> tuple[Bools, Bools, Ints]:
    """Mark the cycles on some path within the limit, and those whose gaps are worth dividing.

    The third result has a row for each layer, with its first and last node on such a path.
    """
    has_open_gap = np.concatenate([[False], ends_of(open_gap), [False]])  # by node, as are the next two
    alive, promising = np.zeros((2, len(has_open_gap)), dtype=bool)
    promising[route.nodes] = True
    # Only the best few are divided, or a group of next to no weight would have its whole range divided.
    most = 1 + len(route.nodes) // 2 if layers else DIVIDED_PER_STOP * len(route.nodes)
    spans = []
    for layer, through in zip(layers or [slice(0, len(alive))], route.through(), strict=True):
        kept = (through <= limit).nonzero()[0]
        alive[layer.start + kept] = True
        spans.append(layer.start + kept[[0, -1]])
        divisible = kept[has_open_gap[layer][kept]]
        best_few = divisible[through[divisible].argsort(kind="stable")[:most]]
        promising[layer.start + best_few] = True
    return alive[1:-1], promising[1:-1], np.array(spans)


def _layers_in(finer: Floats, cycles: Floats, spans: Ints) -> list[slice]:
    """Return each layer's span of old nodes, widened by the gap on each side, among the new nodes."""
    old_nodes = np.concatenate([[0], cycles, [np.inf]])
    new_nodes = np.concatenate([[0], finer, [np.inf]])
    low, high = spans.T
    starts = new_nodes.searchsorted(old_nodes[np.maximum(low - 1, 0)])
    stops = np.minimum(new_nodes.searchsorted(old_nodes[high + 1], "right"), len(new_nodes) - 1)
    return list(map(slice, starts.tolist(), stops.tolist()))
