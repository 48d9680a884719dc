"""Tries every partition, for small problems that no theorem covers."""

import numpy as np

from cyclewise.partitions.instance import Ints, Problem

MOST_PARTITIONS = 300_000
USUAL_SETS = 10  # with more sets than this, each partition takes more room, so fewer are allowed
MOST_ITEMS = 18


def best_of_all(problem: Problem) -> Ints | None:
    """Return the best labels; None if there are too many partitions to try, or every one costs inf."""
    labels = _every_partition(problem) if len(problem) <= MOST_ITEMS else None
    if labels is None:
        return None
    rows = np.arange(len(labels))
    a, b, sizes = np.zeros((3, len(labels), problem.groups))  # each is shaped [partition, set]
    for item, label in enumerate(labels.T):
        a[rows, label] += problem.a[item]
        b[rows, label] += problem.b[item]
        sizes[rows, label] += 1
    allowed = np.all((problem.least <= sizes) & (sizes <= problem.most), axis=1)
    a = a[allowed]
    b = b[allowed]
    used = sizes[allowed] > 0
    if problem.ordered:
        costs = problem.price(a, b)
    else:
        costs = np.bincount(np.nonzero(used)[0], problem.price(a[used], b[used])).astype(float)
    return labels[allowed][costs.argmin()] if costs.min() < np.inf else None


def _every_partition(problem: Problem) -> Ints | None:
    """Return the labels of every partition, shaped [partition, item]; None if there are too many."""
    labels = np.zeros((1, 0), dtype=np.intp)
    for _ in range(len(problem)):
        highest = np.full(len(labels), problem.groups)
        if problem.sets_alike:
            # An item joins a set that is in use, or opens the next.
            highest = labels.max(axis=1, initial=-1) + 1
        rows, label = np.nonzero(np.arange(problem.groups) <= highest[:, None])
        if len(rows) * max(problem.groups / USUAL_SETS, 1) > MOST_PARTITIONS:
            return None
        labels = np.column_stack([labels[rows], label])
    return labels
