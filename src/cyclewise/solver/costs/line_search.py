"""The best cycle for many groups at once, where a caller's function leaves no formula for it.

A group's cost may dip more than once, so its cycles are cut into intervals, and each interval is cut again
until it cannot hold a lower cost. The cost in an interval has two bounds: its rising part at the start plus
its falling part at the end, and the bound of `open_gaps`.
"""

from collections.abc import Callable

import numpy as np

from cyclewise.solver.costs.menu import Menu
from cyclewise.solver.costs.open_gaps import gap_scale
from cyclewise.solver.model import Floats, Ints
from cyclewise.solver.work_budget import Work

CLOSE = 1e-12  # an interval is dropped unless it could save this share of the cost
PARTS = 4  # into how many parts an interval is cut
MOST_INTERVALS = 200_000
BATCH = 4_000  # groups searched at a time

# Takes each interval's group, and cycles shaped [point, interval]. Returns the part of the cost that rises
# with the cycle and the part that falls, both shaped like the cycles.
CostParts = Callable[[Ints, Floats], tuple[Floats, Floats]]


def line_search(parts: CostParts, menu: Menu, low: Floats, high: Floats, work: Work) -> tuple[Floats, Floats]:
    """Return the least cost of each group between its `low` and `high`, and the cycle that gives it."""
    least = np.full(len(low), np.inf)
    best = low.copy()
    for start in range(0, len(low), BATCH):
        group = np.arange(start, min(start + BATCH, len(low)))
        left = low[group]
        right = high[group]
        while len(group):
            days = _points_between(menu, left, right)
            rising, falling = parts(group, days)
            cost = rising + falling
            np.minimum.at(least, group, cost.min(axis=0))
            point, interval = (cost == least[group]).nonzero()
            best[group[interval]] = days[point, interval]

            bound = np.minimum(cost[:-1], cost[1:]) * gap_scale(days[1:] / days[:-1])
            bound = np.maximum(bound, rising[:-1] + falling[1:])
            promising = (bound < least[group] * (1 - CLOSE)) & (menu.after(days[:-1]) < days[1:])
            point, interval = promising.nonzero()
            group = group[interval]
            left = days[point, interval]
            right = days[point + 1, interval]
            work.spend(100 * days.size, calls=50)
            if len(group) > MOST_INTERVALS:
                share_in_doubt = float(1 - (bound[promising] / least[group]).min())
                work.overestimate = max(work.overestimate, share_in_doubt)
                break
    return least, best


def _points_between(menu: Menu, left: Floats, right: Floats) -> Floats:
    """Return cycles that cut each interval into parts, with its two ends. The shape is [point, interval]."""
    shares = np.arange(PARTS + 1)[:, None] / PARTS
    days = menu.below(left * (right / left) ** shares)
    days[0] = left
    days[-1] = right
    # Rounding down to the menu must not leave an interval whole.
    days[1:-1] = np.minimum(np.maximum(days[1:-1], menu.after(left)), right)
    return days
