"""Section 5: sets of prescribed sizes. They are runs of the sorted items, so only their order is sought.

That is NP-complete (Theorem 4). A recursion over the sizes placed so far takes 2^k states for k distinct
sizes, where trying every order would take k!. A state counts the sets placed of each size, as the digits of
one number. Digit j is under `shape[j]`, and is worth `strides[j]`.
"""

import math

import numpy as np
from numpy.typing import NDArray

from cyclewise.errors import InputError
from cyclewise.partitions.consecutive import Kind, kinds_of_set
from cyclewise.partitions.instance import Ints, Problem
from cyclewise.partitions.order import RunSums

MOST_DISTINCT_SIZES = 22
MOST_STATES = 2**MOST_DISTINCT_SIZES


def best_order_of_sizes(problem: Problem) -> Ints | None:
    """Return the best labels for items that are already in order; None if every split costs inf."""
    kinds = kinds_of_set(problem)
    if len(kinds) == 1:
        return np.repeat(kinds[0].labels, kinds[0].most)
    shape = [len(kind.labels) + 1 for kind in kinds]
    if math.prod(shape) > MOST_STATES:
        raise InputError(
            f"The work for prescribed sizes grows exponentially, and {problem.groups:,} sets of "
            f"{len(kinds):,} distinct sizes are too many. The limit is {MOST_DISTINCT_SIZES} distinct sizes, "
            "or fewer if they repeat: (sets of a size + 1), multiplied over the sizes, "
            f"may be at most {MOST_STATES:,}. Use fewer distinct sizes."
        )
    strides = [math.prod(shape[axis + 1 :]) for axis in range(len(shape))]
    items_placed = _by_state(shape, [kind.most for kind in kinds])
    last_kind = _best_last_kinds(problem, kinds, shape, strides, items_placed)
    if last_kind is None:
        return None

    labels = np.empty(len(problem), dtype=np.intp)
    state = len(items_placed) - 1
    while state:
        axis = last_kind[state]
        end = items_placed[state]
        state -= strides[axis]
        placed_of_kind = state // strides[axis] % shape[axis]
        labels[items_placed[state] : end] = kinds[axis].labels[placed_of_kind]
    return labels


def _best_last_kinds(
    problem: Problem, kinds: list[Kind], shape: list[int], strides: list[int], items_placed: Ints
) -> NDArray[np.int8] | None:
    """Return the kind of the last set on the cheapest way to each state; None if every split costs inf."""
    sets_placed = _by_state(shape, [1] * len(kinds))
    layers = np.split(np.argsort(sets_placed, kind="stable"), np.bincount(sets_placed).cumsum()[:-1])
    sums = RunSums(problem.a)
    best = np.full(len(items_placed), np.inf)
    best[0] = 0
    last_kind = np.zeros(len(items_placed), dtype=np.int8)
    for layer in layers[1:]:
        for axis, (kind, stride) in enumerate(zip(kinds, strides, strict=True)):
            states = layer[layer // stride % shape[axis] > 0]  # those with a set of this kind
            end = items_placed[states]
            costs = problem.price(sums(end - kind.most, end), np.full(len(end), kind.most * problem.b[0]))
            costs = costs + best[states - stride]
            better = costs < best[states]
            improved = states[better]
            best[improved] = costs[better]
            last_kind[improved] = axis
    return None if best[-1] == np.inf else last_kind


def _by_state(shape: list[int], weights: list[int]) -> Ints:
    """Return, for each state, the sum of its digits times the weights."""
    totals = np.zeros(1, dtype=np.intp)
    for digits, weight in zip(shape, weights, strict=True):
        totals = np.add.outer(totals, weight * np.arange(digits)).ravel()
    return totals
