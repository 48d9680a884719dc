"""A long list of items on a short list of cycles needs no sorting: it falls into a few bands of ratio."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from cyclewise.solver.costs.problem import BASIC, Problem, ratio_of
from cyclewise.solver.model import Floats, Ints, Policy, sums_by

MOST_CYCLES = 49
MOST_EDGES = 255  # so that a band's number fits in a byte
BLOCK = 32_768  # items compared at a time, which stay in the cache


def in_bands(problem: Problem, policy: Policy) -> tuple[Problem, Callable[[Ints], Ints]] | None:
    """Merge the items into bands of ratio. Return them in order, and what turns their labels into items'.

    An item prefers cycle s to t when its ratio is below s·t, so those between two such products agree. The
    result is None where some cost or limit might split a band, or there would be too many.
    """
    if policy.kind not in ("list", "patterns") or problem.unhandled((*BASIC, "joint_cost")):
        return None
    cycles = np.unique(np.concatenate([policy.cycles, *policy.patterns]))
    if len(cycles) > MOST_CYCLES:
        return None
    edges = np.unique(np.outer(cycles, cycles)[np.triu_indices(len(cycles), 1)])
    if len(edges) > MOST_EDGES:
        return None
    band = _bands(problem, edges)
    merged = replace(problem, a=sums_by(band, problem.a), b=sums_by(band, problem.b))
    order = merged.order()
    return merged.take(order), lambda labels: labels[np.argsort(order)][band]


def _bands(problem: Problem, edges: Floats) -> Ints:
    """Return how many of the edges each item's ratio is above. Plain comparisons beat a binary search."""
    band = np.empty(len(problem), dtype=np.intp)
    for start in range(0, len(problem), BLOCK):
        block = slice(start, start + BLOCK)
        ratio = ratio_of(problem.a[block], problem.b[block])
        passed = np.zeros(len(ratio), dtype=np.uint8)
        for edge in edges:
            passed += (ratio > edge).view(np.uint8)
        band[block] = passed
    return band
