"""Theorem 2, sharpened: with any signs, some best partition is made of arcs of the circle of angles.

A concave cost is least at a vertex of the hull of the partitions' sums. A vertex minimises some linear cost,
which sends each item to the set j with the least c_j · (a, b), and those regions of the plane are convex
cones. So the circle is cut somewhere and the rest is a shortest path: O(m n³), against (8)'s O(m n⁴).
"""

from dataclasses import replace

import numpy as np

from cyclewise.errors import InputError
from cyclewise.partitions.consecutive import (
    MOST_STEPS,
    PRICING_STEPS,
    best_runs,
    runs_ending_at,
    steps_for_runs,
)
from cyclewise.partitions.instance import Floats, Ints, Problem

MOST_TABLED_ITEMS = 4000  # the table of every arc's cost then takes up to 290 MB
BLOCK = 64  # rows of that table worked on at a time
HALF_TURN_SLACK = 1e-9  # radians, for rounding in the angles


def best_arcs(problem: Problem) -> Ints | None:
    """Return the best labels for items in circular order, none with a = b = 0; None if all cost inf."""
    count = len(problem)
    groups = problem.groups
    starts = _starts_worth_trying(problem)
    if groups == 1:
        starts = starts[:1]
    tabled = groups > 2 and len(starts) > 2 and count <= MOST_TABLED_ITEMS
    steps = len(starts) * _steps_for_one_start(count, groups, tabled)
    if steps > MOST_STEPS:
        raise InputError(
            f"Where a and b both have mixed signs, splitting {count:,} items into {groups:,} "
            f"sets takes {steps:,} steps, and the limit is {MOST_STEPS:,}. Use fewer items or sets."
        )
    if tabled:
        starts = [_best_start(problem, starts)]
    found = (_cut_at(problem, start) for start in starts)
    return min((labels for labels in found if labels is not None), key=problem.total, default=None)


def _steps_for_one_start(count: int, groups: int, tabled: bool) -> int:
    if tabled:
        return (groups - 2) * count**2
    if groups <= 2:
        return 4 * PRICING_STEPS * count
    return steps_for_runs(count, count, groups)


def _starts_worth_trying(problem: Problem) -> list[int]:
    """Return the places to cut the circle: those in the half of it that has the fewest items.

    No cone is wider than half a turn, so some set starts in every half of the circle.
    """
    a = problem.a / np.abs(problem.a).max()
    b = problem.b / np.abs(problem.b).max()
    # How far round the circle each item is. The running maximum keeps that rising, despite rounding.
    angle = np.where(problem.b < 0, np.arctan2(-b, a), 2 * np.pi - np.arctan2(b, a))
    angle = np.maximum.accumulate(angle)
    twice_round = np.append(angle, angle + 2 * np.pi)
    opposite = twice_round.searchsorted(angle + np.pi + HALF_TURN_SLACK)
    first = int((opposite - np.arange(len(a))).argmin())
    return list(range(first + 1, opposite[first] + 1))


def _cut_at(problem: Problem, start: int) -> Ints | None:
    """Return the best labels among those in which a set starts at this item."""
    labels = best_runs(replace(problem, a=np.roll(problem.a, -start), b=np.roll(problem.b, -start)))
    return None if labels is None else np.roll(labels, start)


def _best_start(problem: Problem, starts: list[int]) -> int:
    """Return the start with the cheapest path. All starts use the same arcs, which are priced once."""
    count = len(problem)
    arcs = _arc_costs(problem, starts[0], count + len(starts))
    totals = []
    for shift in range(len(starts)):
        edges = arcs[shift : shift + count + 1, shift : shift + count + 1]
        best = edges[:, 0].copy()  # the least cost up to each cut, so far in one set
        for _ in range(problem.groups - 2):
            # From the far end, so that each block still reads the layer before; an arc never runs backwards.
            for top in range(count + 1, 0, -BLOCK):
                rows = slice(max(top - BLOCK, 0), top)
                best[rows] = (edges[rows, :top] + best[:top]).min(axis=1)
        totals.append((edges[count] + best).min())
    return starts[int(np.argmin(totals))]


def _arc_costs(problem: Problem, first: int, cuts: int) -> Floats:
    """Entry [end, start] is the cost of the items between two cuts, counted from cut `first`."""
    count = len(problem)
    item = (first + np.arange(cuts)) % count
    unrolled = replace(problem, a=problem.a[item], b=problem.b[item])
    arcs = np.full((cuts, cuts), np.inf)
    np.fill_diagonal(arcs, 0)
    for end in range(1, cuts):
        arcs[end, max(end - count, 0) : end] = runs_ending_at(unrolled, end, count)[::-1]
    return arcs
