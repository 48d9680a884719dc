"""Section 4: the cheapest split of sorted items into runs, as a shortest path.

A node is a number of items placed, with the number of sets used of each kind (sets of one kind have the
same size limits). With one kind that is O(m n²) steps in O(m n) memory.
"""

import math
from typing import NamedTuple

import numpy as np

from cyclewise.errors import InputError
from cyclewise.partitions.instance import Floats, Ints, Problem

MOST_STEPS = 5 * 10**10
MOST_NODES = 5 * 10**7
PRICING_STEPS = 8  # pricing a run takes about as long as this many steps of the recursion


class Kind(NamedTuple):
    """Sets that have the same size limits."""

    least: int
    most: int
    labels: Ints  # the sets with these limits


def kinds_of_set(problem: Problem) -> list[Kind]:
    """Group the sets by their size limits, leaving out those that must stay empty."""
    limits = sorted(set(zip(problem.least.tolist(), problem.most.tolist(), strict=True)))
    return [
        Kind(least, most, np.flatnonzero((problem.least == least) & (problem.most == most)))
        for least, most in limits
        if most
    ]


def best_runs(problem: Problem) -> Ints | None:
    """Return the best labels for items that are already in order; None if every split costs inf."""
    if problem.groups == 1:
        return np.zeros(len(problem), dtype=np.intp)
    if problem.groups == 2 and problem.sets_alike:
        return _best_cut(problem)
    if problem.sets_alike and problem.groups >= len(problem) and not problem.least.any():
        return _any_number_of_runs(problem)
    return _counted_runs(problem)


def steps_for_runs(count: int, longest: int, paths: int) -> int:
    """Return the work of extending `paths` paths by every run of up to `longest` of `count` items."""
    return (paths + PRICING_STEPS) * longest * (2 * count - longest) // 2


def _refuse_if_too_large(problem: Problem, paths: int) -> None:
    steps = steps_for_runs(len(problem), int(problem.most.max()), paths)
    stored = paths * len(problem)
    for needed, limit, unit in ((steps, MOST_STEPS, "steps"), (stored, MOST_NODES, "stored costs")):
        if needed > limit:
            raise InputError(
                f"Splitting {len(problem):,} items into {problem.groups:,} sets needs more than the limit "
                f"of {limit:,} {unit}. Use fewer items or sets, or a lower greatest size. "
                "Sets whose size limits differ multiply the work."
            )


def runs_ending_at(problem: Problem, end: int, longest: int) -> Floats:
    """Entry k is the cost of the k + 1 items before `end`, summed from there so that none is lost."""
    run = slice(max(end - longest, 0), end)
    return problem.price(problem.a[run][::-1].cumsum(), problem.b[run][::-1].cumsum())


def _best_cut(problem: Problem) -> Ints | None:
    """Return the best split into two runs, in O(n) steps."""
    count = len(problem)
    first = np.arange(1, count + 1)  # the size of the first run, for each split
    first_costs = problem.price(problem.a.cumsum(), problem.b.cumsum())
    second_costs = np.append(runs_ending_at(problem, count, count)[-2::-1], 0)
    costs = first_costs + second_costs
    smaller = np.minimum(first, count - first)
    costs[(smaller < problem.least[0]) | (count - smaller > problem.most[0])] = np.inf
    if costs.min() == np.inf:
        return None
    cut = count - int(costs[::-1].argmin())  # the last of equal splits, so that one set beats two
    return (np.arange(count) >= cut).astype(np.intp)


def _any_number_of_runs(problem: Problem) -> Ints | None:
    """Return the best split where the number of sets is no limit, in O(n²) steps."""
    _refuse_if_too_large(problem, 1)
    count = len(problem)
    longest = int(problem.most[0])
    # Entry k of these is for the best split of the first k items.
    best = np.zeros(count + 1)
    last_size = np.zeros(count + 1, dtype=np.intp)
    for end in range(1, count + 1):
        costs = runs_ending_at(problem, end, longest)
        costs = costs + best[end - len(costs) : end][::-1]
        last_size[end] = costs.argmin() + 1
        best[end] = costs[last_size[end] - 1]
    if best[count] == np.inf:
        return None
    sizes = []
    end = count
    while end:
        sizes.append(last_size[end])
        end -= last_size[end]
    return np.repeat(np.arange(len(sizes)), sizes[::-1])


def _counted_runs(problem: Problem) -> Ints | None:
    """Return the best split that keeps to the number of sets of each kind."""
    kinds = kinds_of_set(problem)
    best = _least_costs(problem, kinds)
    finished = best[..., 0].copy()
    for axis, kind in enumerate(kinds):
        if kind.least:  # every set of this kind must be used
            np.moveaxis(finished, axis, 0)[:-1] = np.inf
    if finished.min() == np.inf:
        return None
    used = np.array(np.unravel_index(finished.argmin(), finished.shape))
    return _walk_back(problem, kinds, best, used)


def _least_costs(problem: Problem, kinds: list[Kind]) -> Floats:
    """Return the least cost of each node, shaped [sets used of each kind, ..., items still to place].

    The last axis counts the items left, and not those placed, so that it lines up with the runs' costs.
    """
    count = len(problem)
    longest = int(problem.most.max())
    shape = tuple(len(kind.labels) + 1 for kind in kinds)
    _refuse_if_too_large(problem, math.prod(shape) * len(kinds))
    best = np.full((*shape, count + 1), np.inf)
    best[(0,) * len(kinds)][count] = 0
    by_kind = [np.moveaxis(best, axis, 0) for axis in range(len(kinds))]  # views, with that kind first
    for end in range(1, count + 1):
        costs = runs_ending_at(problem, end, longest)
        left = count - end
        for kind, paths in zip(kinds, by_kind, strict=True):
            least = max(kind.least, 1)
            most = min(kind.most, end)
            if least <= most:
                totals = paths[:-1, ..., left + least : left + most + 1] + costs[least - 1 : most]
                np.minimum(paths[1:, ..., left], totals.min(axis=-1), out=paths[1:, ..., left])
    return best


def _walk_back(problem: Problem, kinds: list[Kind], best: Floats, used: Ints) -> Ints:
    """Label the runs of the shortest path that ends with so many sets `used` of each kind, last run first."""
    end = len(problem)
    labels = np.empty(end, dtype=np.intp)
    while end:
        costs = runs_ending_at(problem, end, int(problem.most.max()))
        left = len(problem) - end
        choices = []
        for axis, kind in enumerate(kinds):
            sizes = np.arange(max(kind.least, 1), min(kind.most, end) + 1)
            if used[axis] and len(sizes):
                before = used.copy()
                before[axis] -= 1
                totals = best[tuple(before)][left + sizes] + costs[sizes - 1]
                choices.append((totals.min(), axis, int(sizes[totals.argmin()])))
        _, axis, size = min(choices)
        used[axis] -= 1
        labels[end - size : end] = kinds[axis].labels[used[axis]]
        end -= size
    return labels
