"""The shortest path through ordered nodes in at most so many steps, and the best path through each node.

A path runs from the first node to the last, and never goes back. Standing still costs nothing, which is how
it uses fewer steps than it may.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from cyclewise.solver.model import Floats
from cyclewise.solver.work_budget import Work

# The cost of each step from a run of nodes to a run of nodes, as a new array. Only forward steps are read.
Steps = Callable[[slice, slice], Floats]
Layers = list[slice] | None  # the run of nodes for each stop of a path; None for any number of stops
Leg = list[Floats]  # the steps from one layer to the next, at their ordinary costs and then any special ones

BLOCK = 256  # nodes whose steps are costed at a time, on a path with any number of stops
MOST_BLOCKS_KEPT = 4
ORDINARY, SPECIAL = range(2)  # the tables of a leg
BEFORE, AFTER = range(2)  # the rows of a sweep, for paths that have yet to take the special step or have done


@dataclass(frozen=True)
class Route:
    """A shortest path."""

    cost: float
    nodes: list[int]  # from the first node to the last; a repeat is a step not used
    special: int | None  # which step was the special one
    through: Callable[[], list[Floats]]  # per layer, the least cost of a path through each of its nodes


class Graph:
    """A graph on nodes 0 to size - 1. Where `special` costs are given, exactly one step pays them.

    `overhead` is how many steps could be costed in the time that it takes just to ask for some.
    """

    def __init__(
        self, size: int, steps: Steps, work: Work, special: Steps | None = None, overhead: float = 2_000
    ) -> None:
        self.size = size
        self._kinds = [steps] if special is None else [steps, special]
        self._work = work
        self._overhead = overhead
        self._whole: Leg | None = None  # every step, once it has been worth costing them all

    def shortest(self, layers: Layers) -> Route:
        """Return the shortest path that stops once in each layer, or in any number of steps for None."""
        if layers is None:
            return self._in_any_number_of_steps()
        stops = [slice(0, 1), *layers, slice(self.size - 1, self.size)]
        area = sum((rows.stop - rows.start) * (to.stop - to.start) for rows, to in pairwise(stops))
        if self.size**2 <= area + self._overhead * len(layers):
            self._keep_whole()
        legs = [self._leg(rows, columns) for rows, columns in pairwise(stops)]
        self._work.spend(3 * area * len(self._kinds), calls=8 * len(stops))
        forward = _sweep(legs)

        def through() -> list[Floats]:
            backward = _sweep([[table.T for table in leg] for leg in reversed(legs)])[::-1]
            halves = zip(forward[1:-1], backward[1:-1], strict=True)
            # Reversing the rows pairs each half that has the special step with one that has not.
            return [(to_node + from_node[::-1]).min(axis=0) for to_node, from_node in halves]

        places, special = _trace(legs, forward)
        nodes = [stop.start + place for stop, place in zip(stops, places, strict=True)]
        return Route(float(forward[-1][-1, 0]), nodes, special, through)

    def _leg(self, rows: slice, columns: slice) -> Leg:
        """Return the steps between two runs of nodes, with inf for going back and 0 for standing still."""
        if self._whole is not None:
            return [table[rows, columns] for table in self._whole]
        leg = [steps(rows, columns) for steps in self._kinds]
        if rows.stop > columns.start:
            height, width = leg[ORDINARY].shape
            shift = rows.start - columns.start
            not_forward = np.tri(height, width, shift, dtype=bool)
            for table in leg:
                np.copyto(table, np.inf, where=not_forward)
                np.fill_diagonal(table[max(-shift, 0) :, max(shift, 0) :], 0)
        return leg

    def _keep_whole(self) -> None:
        self._whole = self._leg(slice(0, self.size), slice(0, self.size))

    def _in_any_number_of_steps(self) -> Route:
        """With no limit on steps, the special one can always stand still, so its costs are not needed."""
        if self.size <= MOST_BLOCKS_KEPT * BLOCK:
            self._keep_whole()
        self._work.spend(self.size**2, calls=4 * self.size)
        cost = np.zeros(self.size)
        previous = [0] * self.size
        for start in range(1, self.size, BLOCK):
            stop = min(start + BLOCK, self.size)
            block = self._leg(slice(0, stop), slice(start, stop))[ORDINARY]
            for node, into in enumerate(block.T, start):
                totals = cost[:node] + into[:node]
                previous[node] = int(totals.argmin())
                cost[node] = totals[previous[node]]
        nodes = [self.size - 1]
        while nodes[-1]:
            nodes.append(previous[nodes[-1]])
        return Route(float(cost[-1]), nodes[::-1], None, lambda: [cost + self._cost_to_end()])

    def _cost_to_end(self) -> Floats:
        """Return the least cost from each node to the last, in any number of steps."""
        cost = np.zeros(self.size)
        for stop in range(self.size - 1, 0, -BLOCK):
            start = max(stop - BLOCK, 0)
            block = self._leg(slice(start, stop), slice(start, self.size))[ORDINARY]
            for node in range(stop - 1, start - 1, -1):
                onward = block[node - start, node - start + 1 :]
                cost[node] = (onward + cost[node + 1 :]).min()
        return cost


def _sweep(legs: list[Leg]) -> list[Floats]:
    """Return the least cost of reaching each layer's nodes, shaped [before or after, node].

    With no special costs there is only the first row.
    """
    has_special = len(legs[0]) > 1
    costs = [np.array([[0.0], [np.inf]] if has_special else [[0.0]])]
    for leg in legs:
        reached = (costs[-1][:, :, None] + leg[ORDINARY]).min(axis=1)
        if has_special:
            by_special = (costs[-1][BEFORE][:, None] + leg[SPECIAL]).min(axis=0)
            np.minimum(reached[AFTER], by_special, out=reached[AFTER])
        costs.append(reached)
    return costs


def _trace(legs: list[Leg], forward: list[Floats]) -> tuple[list[int], int | None]:
    """Follow the shortest path back from its end. Return its place in each layer, and its special step."""
    places = [0]
    special_step = None
    state = AFTER if len(legs[0]) > 1 else BEFORE
    for step in reversed(range(len(legs))):
        totals = forward[step][state] + legs[step][ORDINARY][:, places[-1]]
        if state == AFTER:
            by_special = forward[step][BEFORE] + legs[step][SPECIAL][:, places[-1]]
            if by_special.min() <= totals.min():
                totals = by_special
                state = BEFORE
                special_step = step
        places.append(int(totals.argmin()))
    return places[::-1], special_step
