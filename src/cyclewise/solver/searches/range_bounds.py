"""Lower bounds on the plans in each range of the base period, and on those that use each multiplier.

Within a range, an item may take each multiplier that meets its limits anywhere in it, and each node stands
for the open gaps beside it (`open_gaps`). Those choices are the same all through the range, so the cost lies
above the chord (`base_chord`) between the shortest paths over the nodes at the range's two ends. The same
holds for the shortest paths through any one node.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from cyclewise.solver.costs.menu import NEVER, SLACK, Menu
from cyclewise.solver.costs.open_gaps import stand_ins
from cyclewise.solver.costs.problem import Problem
from cyclewise.solver.model import Bools, Floats, Ints
from cyclewise.solver.searches.base_chord import chord
from cyclewise.solver.searches.cycle_path import CycleNodes, PathCosts, path_costs
from cyclewise.solver.searches.range_batches import HIGH, LOW, NodeBounds, Ranges

NO_PATH = 1e150  # stands in for inf in a chord
FEW_STOPS = 6  # only a path with more stops is worth checking for whether more of them still help

WHOLE_NUMBERS = Menu(1.0, NEVER, step=1.0)
BOTH_ENDS = np.array([[LOW], [HIGH]])


class Groupings(NamedTuple):
    """For each range, the groups of the shortest path at its cheaper end."""

    multipliers: Floats  # [range, group]
    label: Ints  # [range, item]


class RangeBounds:
    """The bounds for plans of up to `groups` groups. `ideal` is each item's least cost on any cycle.

    With `on_base`, the base period counts as a group even if it has no items.
    """

    def __init__(self, problem: Problem, groups: int, on_base: bool, ideal: Floats) -> None:
        self._problem = problem
        self._groups = groups
        self._on_base = on_base
        self._ideal = ideal

    def __call__(self, ranges: Ranges) -> tuple[NodeBounds, Groupings]:
        """Return the bounds for a batch of ranges, and a grouping that is worth trying in each."""
        problem = self._problem
        bases = ranges.ends.T[..., None]  # [end, range, 1]
        nodes = _as_cycles(ranges, bases)
        through, path = self._shortest_paths(path_costs(problem, nodes))
        through = np.minimum(through + problem.joint_cost / bases, NO_PATH)

        # A group in a gap is costed on one of the gap's two nodes. The axes are [end, kind, range, node].
        at_ends = through[:, None].repeat(2, axis=1)
        at_ends[:, 1, :, :-1] = np.minimum(through[..., :-1], through[..., 1:])
        chords, _ = chord(bases[LOW], bases[HIGH], at_ends[LOW], at_ends[HIGH])
        known = np.maximum(ranges.bound, self._each_item_apart(bases))
        on_node, in_gap = np.maximum(chords, known[:, None])

        row = np.arange(len(ranges.ends))[:, None]
        beside_path = np.zeros(ranges.open_gap.shape, dtype=bool)
        beside_path[row, path] = True
        beside_path[row, path - 1] = True

        cheaper_end = through.min(axis=2).argmin(axis=0)[:, None]
        stops = path[cheaper_end[:, 0], row[:, 0]]
        label = self._cheapest_stops(nodes, cheaper_end, row, stops)
        problem.work.spend(20 * stops.size * len(problem) + 30 * at_ends.size, calls=220)
        return NodeBounds(on_node, in_gap, beside_path), Groupings(ranges.multipliers[row, stops], label)

    def _each_item_apart(self, bases: Floats) -> Floats:
        """Return a bound for each range, from each item on its own best multiple.

        An item whose limit is many bases long meets it again and again, and is better bounded by its ideal.
        """
        problem = self._problem
        own = WHOLE_NUMBERS.best(problem.ratio / bases**2)  # [end, range, item]
        if problem.shortest is not None:
            own = np.maximum(own, np.ceil(problem.shortest * (1 - SLACK) / bases[HIGH]))
        costs = problem.item_costs(own * bases)
        costs = np.where((costs[LOW] + costs[HIGH]) / 2 < self._ideal, self._ideal, costs)
        ends = bases[..., 0]
        totals = costs.sum(axis=2) + problem.joint_cost / ends
        return chord(ends[LOW], ends[HIGH], totals[LOW], totals[HIGH])[0]

    def _shortest_paths(self, costs: PathCosts) -> tuple[Floats, Ints]:
        """Return the least cost of a path through each node, and the stops of the shortest path.

        Their shapes are [end, range, node] and [end, range, stop]. A repeated stop is a group not used.
        """
        not_forward, standing_still = _steps_not_forward(costs.start.shape[-1])
        np.copyto(costs.steps, standing_still, where=not_forward)
        forward, backward = self._sweeps(costs)
        # A path with k stops before a node has groups − 1 − k left for after it.
        stops_after = np.minimum(self._groups - 1 - np.arange(len(forward)), len(backward) - 1)
        through = (np.array(forward) + np.array(backward)[stops_after]).min(axis=0)
        return through, _traced(costs, forward)

    def _sweeps(self, costs: PathCosts) -> tuple[list[Floats], list[Floats]]:
        """Return, for each k, the least costs to each node and from it, with at most k other stops."""
        forward = [costs.start.copy()]
        backward = [costs.finish]
        if self._on_base:
            # Only a path that starts on the base period may use all its stops.
            forward[0][..., 1:] = np.inf
        # numpy takes the least along the first axis far faster than along any other.
        by_source = np.ascontiguousarray(costs.steps.transpose(2, 0, 1, 3))
        by_target = np.ascontiguousarray(costs.steps.transpose(3, 0, 1, 2))
        for _ in range(self._groups - 1):
            forward.append(np.minimum(costs.start, _one_step_on(forward[-1], by_source)))
            backward.append(_one_step_on(backward[-1], by_target))
            self._problem.work.spend(6 * costs.steps.size, calls=15)
            if len(forward) > FEW_STOPS and _settled(forward) and _settled(backward):
                break
        return forward, backward

    def _cheapest_stops(self, nodes: CycleNodes, end: Ints, row: Ints, stops: Ints) -> Ints:
        """Return each item's cheapest stop on each range's path, shaped [range, item]."""
        problem = self._problem
        at_stops = (row, stops, None)
        costs = nodes.per_a[(end, *at_stops)] * problem.a + nodes.per_b[(end, *at_stops)] * problem.b
        if problem.shortest is not None and problem.longest is not None:
            costs[nodes.longest[at_stops] * (1 + SLACK) < problem.shortest] = np.inf
            costs[nodes.shortest[at_stops] * (1 - SLACK) > problem.longest] = np.inf
        return np.asarray(costs.argmin(axis=1))


def _as_cycles(ranges: Ranges, bases: Floats) -> CycleNodes:
    """Return the nodes' costs, shaped [end, range, node], and their reach, which both ends share."""
    multipliers = ranges.multipliers
    reach_down, reach_up, scale = stand_ins(multipliers, ranges.open_gap[:, :-1])
    # The node at the far end of a gap stands for itself.
    return CycleNodes(
        per_a=multipliers * scale * bases,
        per_b=scale / multipliers / bases,
        shortest=np.minimum(reach_down + 1, multipliers) * bases[LOW],
        longest=np.maximum(reach_up - 1, multipliers) * bases[HIGH],
    )


@lru_cache(maxsize=32)
def _steps_not_forward(size: int) -> tuple[Bools, Floats]:
    """Return which steps do not go forward, and their costs: 0 to stand still, and inf to go back."""
    return np.tri(size, dtype=bool), np.where(np.eye(size), 0, np.inf)


def _one_step_on(reached: Floats, steps: Floats) -> Floats:
    """Extend costs shaped [end, range, node] by the best of steps shaped [node, end, range, next node]."""
    return np.asarray((reached.transpose(2, 0, 1)[..., None] + steps).min(axis=0))


def _settled(sweep: list[Floats]) -> bool:
    return bool((sweep[-1] == sweep[-2]).all())


def _traced(costs: PathCosts, forward: list[Floats]) -> Ints:
    """Follow each shortest path back from its last stop. Return its stops, shaped [end, range, stop]."""
    row = np.arange(costs.start.shape[1])
    node = (forward[-1] + costs.finish).argmin(axis=-1)
    stops = [node]
    for reached in forward[-2::-1]:
        via = reached + costs.steps[BOTH_ENDS, row, :, node]
        starts_here = costs.start[BOTH_ENDS, row, node] <= via.min(axis=-1)
        node = np.where(starts_here, node, via.argmin(axis=-1))
        stops.append(node)
    return np.array(stops[::-1]).transpose(1, 2, 0)
