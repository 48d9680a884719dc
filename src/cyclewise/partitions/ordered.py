"""Costs of the whole partition: tries each way to give runs, or arcs, to the sets (section 1)."""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from cyclewise.errors import InputError
from cyclewise.partitions.instance import Ints, Problem
from cyclewise.partitions.order import RunSums

MOST_PARTITIONS = 5_000_000
BATCH = 4_096  # partitions costed at a time
Shape = tuple[int, ...]  # each set's size


def best_ordered(problem: Problem, circular: bool) -> Ints | None:
    """Return the best labels for items that are already in order; None if every partition costs inf."""
    if any(total > MOST_PARTITIONS for total in itertools.accumulate(_counts(problem, circular))):
        raise InputError(
            f"A cost of the whole partition is tried on every consecutive one, and {len(problem):,} items in "
            f"{problem.groups} sets have more than the limit of {MOST_PARTITIONS:,}. Use fewer sets or "
            "items, or set_cost if the cost is a sum over the sets."
        )
    # Twice round, so that an arc over the end of the order is a run too.
    sum_a = RunSums(np.tile(problem.a, 2))
    sum_b = RunSums(np.tile(problem.b, 2))
    least = np.inf
    best = None
    layouts = _layouts(problem, circular)
    while batch := list(itertools.islice(layouts, BATCH)):
        starts, sizes = np.array(batch).transpose(1, 0, 2)  # each is shaped [partition, set]
        b = sizes * problem.b[0] if problem.same_b else sum_b(starts, starts + sizes)
        costs = problem.price(sum_a(starts, starts + sizes), b)
        if costs.min() < least:
            least = costs.min()
            best = batch[costs.argmin()]
    if best is None:
        return None
    labels = np.empty(len(problem), dtype=np.intp)
    for label, (start, size) in enumerate(zip(*best, strict=True)):
        labels[np.arange(start, start + size) % len(problem)] = label
    return labels


def _counts(problem: Problem, circular: bool) -> Iterator[int]:
    """Yield numbers that add up to the number of layouts, so that counting can stop at the limit."""
    count = len(problem)
    groups = problem.groups
    if problem.least.any() or problem.most.min() < count:
        for shape in _shapes(count, problem.least.tolist(), problem.most.tolist()):
            yield math.factorial(groups - shape.count(0))
    else:
        for used in range(1, min(count, groups) + 1):
            cuts = math.comb(count, used) if circular and used > 1 else math.comb(count - 1, used - 1)
            yield cuts * math.perm(groups, used)


def _shapes(count: int, least: list[int], most: list[int]) -> Iterator[Shape]:
    """Yield every way for sets with these limits to have sizes that add up to `count`."""
    if len(least) == 1:
        yield (count,)
        return
    low = max(least[0], count - sum(most[1:]))
    high = min(most[0], count - sum(least[1:]))
    # Even shapes first: they have the most orders, so a count past the limit shows soonest.
    even = min(max(math.ceil(count / len(least)), low), high)
    for size in itertools.chain(range(even, high + 1), range(even - 1, low - 1, -1)):
        for rest in _shapes(count - size, least[1:], most[1:]):
            yield size, *rest


def _layouts(problem: Problem, circular: bool) -> Iterator[tuple[list[int], Shape]]:
    """Yield each partition into runs (or arcs) once, as every set's first item and size."""
    count = len(problem)
    for shape in _shapes(count, problem.least.tolist(), problem.most.tolist()):
        used = [label for label, size in enumerate(shape) if size]
        for labels in itertools.permutations(used):
            # On a circle, the set laid out first is the one that holds item 0, at any place in it.
            turns = shape[labels[0]] if circular and len(used) > 1 else 1
            for back in range(turns):
                starts = [0] * len(shape)
                position = -back
                for label in labels:
                    starts[label] = position % count
                    position += shape[label]
                yield starts, shape
