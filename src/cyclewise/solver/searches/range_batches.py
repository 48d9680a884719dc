"""Ranges of the base period with the multipliers still in play in each, and how they are divided.

A range's *nodes* are rising multipliers from 1. The multipliers between two nodes are a gap, as in
`open_gaps`. Rows are padded to one length by repeating their last node.
"""

from typing import NamedTuple

import numpy as np

from cyclewise.solver.costs.menu import SLACK
from cyclewise.solver.model import Bools, Floats, Ints

FIRST_RANGES = 12
FIRST_MULTIPLIERS = 12
NARROWEST_START = 1 + 100 * SLACK  # a chord needs two different ends, even if only one base is allowed
PARTS = 3  # into how many parts a range or a gap is divided
COARSER = 3  # how many times as wide as its range a gap may be, if the range is to be divided
DIVIDED = 2  # gaps divided in each pass, for each group

# The ends of a range.
LOW = 0
HIGH = 1


class Ranges(NamedTuple):
    """A batch of ranges of the base, one to a row."""

    bound: Floats  # [range]
    ends: Floats  # [range, end]
    multipliers: Floats  # [range, node]
    open_gap: Bools  # [range, node]: whether the gap after the node is still in play

    def take(self, rows: Ints | Bools) -> "Ranges":
        return Ranges(self.bound[rows], self.ends[rows], self.multipliers[rows], self.open_gap[rows])


class NodeBounds(NamedTuple):
    """What is known of the plans in each range of a batch. All are shaped [range, node]."""

    on_node: Floats  # a bound on the plans that use the node
    in_gap: Floats  # a bound on the plans that use a multiplier in the gap after it
    beside_path: Bools  # whether that gap touches the shortest path at either end of the range

    def take(self, rows: Bools) -> "NodeBounds":
        return NodeBounds(self.on_node[rows], self.in_gap[rows], self.beside_path[rows])


def first_ranges(low: float, high: float, longest_useful: float, multiples: bool) -> Ranges:
    """Cover the bases from `low` to `high`, each with multipliers that reach the longest useful cycle.

    The multipliers are any whole numbers with `multiples`, and otherwise the powers of two.
    """
    shares = np.arange(FIRST_RANGES + 1) / FIRST_RANGES
    periods = low * max(high / low, NARROWEST_START) ** shares
    most = np.ceil(np.maximum(longest_useful / periods[:-1, None], 2))
    if multiples:
        places = np.arange(FIRST_MULTIPLIERS + 1.0)
        spread = np.rint(most ** (places / FIRST_MULTIPLIERS))
        multipliers = np.minimum(np.maximum(spread, places + 1), most)
        multipliers[:, 1] = 2  # so that the base period stands only for itself
        open_gap = _widths(multipliers) > 1
    else:
        powers = 2 ** np.arange(np.log2(most[0]).item() + 1)
        multipliers = powers * np.ones_like(most)
        open_gap = np.zeros(multipliers.shape, dtype=bool)
    ends = np.array([periods[:-1], periods[1:]]).T
    return Ranges(np.zeros(FIRST_RANGES), ends, multipliers, open_gap)


def narrowed(ranges: Ranges, bounds: NodeBounds, meeting: Floats, enough: float, groups: int) -> Ranges:
    """Keep the nodes and gaps whose bounds are under `enough`, and divide the best gaps and the ranges.

    Each range is also divided at its base in `meeting`, if that lies within it.
    """
    multipliers = ranges.multipliers
    live = ranges.open_gap & (bounds.in_gap < enough)
    keep = live | (bounds.on_node < enough)
    keep[:, 1:] |= live[:, :-1]
    keep[:, 1:] &= multipliers[:, 1:] > multipliers[:, :-1]  # drops the padding
    keep[:, 0] = True

    rank = np.where(live, bounds.in_gap, np.inf).argsort(axis=1, kind="stable").argsort(axis=1)
    dividing = live & (bounds.beside_path | (rank < DIVIDED * (groups + 1)))
    widths = _widths(multipliers) * dividing
    finer, open_gap = _with_gaps_divided(multipliers, keep, live, widths)

    # A range is left whole while the gaps beside its best path are far wider than it is.
    low, high = ranges.ends.T
    widest_gap = (widths / multipliers * bounds.beside_path).max(axis=1)
    whole = widest_gap > COARSER * (high / low - 1)
    row, ends = _divided(low, high, meeting, whole)
    return Ranges(ranges.bound[row], ends, finer[row], open_gap[row])


def _widths(multipliers: Floats) -> Floats:
    """Return the distance from each node to the next in its row, and 0 for the last."""
    widths = np.zeros(multipliers.shape)
    widths[:, :-1] = multipliers[:, 1:] - multipliers[:, :-1]
    return widths


def _with_gaps_divided(multipliers: Floats, keep: Bools, live: Bools, widths: Floats) -> tuple[Floats, Bools]:
    """Return the kept nodes with new ones in each gap whose width is given, and which gaps are then open."""
    # These two are shaped [range, node, part], where part 0 is the old node itself.
    offered = multipliers[..., None] + np.floor(widths[..., None] * np.arange(PARTS) / PARTS)
    wanted = np.concatenate([keep[..., None], offered[..., 1:] > offered[..., :-1]], axis=2)

    # The wanted nodes move to the front of their row, and the running maximum pads it.
    wanted = wanted.reshape(len(keep), -1)
    row = np.arange(len(keep))[:, None]
    place = (~wanted).argsort(axis=1, kind="stable")[:, : wanted.sum(axis=1).max()]
    finer = np.maximum.accumulate((offered.reshape(wanted.shape) * wanted)[row, place], axis=1)
    return finer, live[row, place // PARTS] & (_widths(finer) > 1)


def _divided(low: Floats, high: Floats, meeting: Floats, whole: Bools) -> tuple[Ints, Floats]:
    """Divide each range evenly and at `meeting`, unless it is `whole`. Return each part's row and ends."""
    evenly = low * (high / low) ** (np.arange(1, PARTS)[:, None] / PARTS)
    inner = np.minimum(np.maximum(np.concatenate([evenly, meeting[None]]), low), high)
    periods = np.concatenate([low[None], np.where(whole, low, inner), high[None]])
    periods.sort(axis=0)
    part, row = (periods[:-1] < periods[1:]).nonzero()
    return row, np.array([periods[part, row], periods[part + 1, row]]).T
