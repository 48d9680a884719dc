"""How a few cycles can stand for all those between them, so that a search over the few gives a bound.

Let f(t) be one group's cost on a cycle of t. Then t·f(t) is concave in t², even with safety stock and concave
discounts, so it lies above its chords. On any cycle from s to w·s, that gives

    f(t) ≥ min(f(s), f(w·s)) × 2√w / (1 + w)

So a group in a gap between two cycles can be moved to one of them, if costs there are scaled down by that
factor and the items' limits are relaxed to let it in. A gap is *open* while it has cycles that are still in
play. In each array here the last axis is the rising cycles, or the gaps between them, which are one fewer.
"""

from typing import NamedTuple

import numpy as np

from cyclewise.solver.model import Bools, Floats


class StandIns(NamedTuple):
    """For each cycle, the far ends of the open gaps beside it, and the factor on its costs.

    Where a gap is closed, the cycle reaches only itself on that side.
    """

    reach_down: Floats
    reach_up: Floats
    scale: Floats


def gap_scale(width: Floats) -> Floats:
    """Return 2√w / (1 + w), for gaps whose long end is w times their short end."""
    scale: Floats = 2 * np.sqrt(width) / (1 + width)
    return scale


def stand_ins(cycles: Floats, open_gap: Bools) -> StandIns:
    """Make each cycle stand for the open gaps beside it."""
    reach_down = cycles.copy()
    reach_up = cycles.copy()
    np.copyto(reach_down[..., 1:], cycles[..., :-1], where=open_gap)
    np.copyto(reach_up[..., :-1], cycles[..., 1:], where=open_gap)
    widest = np.maximum(cycles / reach_down, reach_up / cycles)
    return StandIns(reach_down, reach_up, gap_scale(widest))


def ends_of(gaps: Bools) -> Bools:
    """Mark the cycles at either end of each marked gap."""
    ends = np.zeros((*gaps.shape[:-1], gaps.shape[-1] + 1), dtype=bool)
    ends[..., :-1] = gaps
    ends[..., 1:] |= gaps
    return ends


def gaps_beside(marked: Bools) -> Bools:
    """Mark the gaps on either side of each marked cycle."""
    return marked[..., :-1] | marked[..., 1:]


def those_in_gaps(days: Floats, cycles: Floats, gaps: Bools) -> Floats:
    """Return those of `days` that lie in a marked gap between `cycles`, or at its long end."""
    with_outside = np.concatenate([[False], gaps, [False]])
    inside: Bools = with_outside[cycles.searchsorted(days)]
    return days[inside]


def gaps_among(finer: Floats, cycles: Floats, gaps: Bools) -> Bools:
    """Mark each gap between the `finer` cycles that starts in a marked gap between `cycles`."""
    beyond_the_last = np.zeros((*gaps.shape[:-1], 1), dtype=bool)
    old_gap = cycles.searchsorted(finer[:-1], "right") - 1
    return np.concatenate([gaps, beyond_the_last], axis=-1)[..., old_gap]
