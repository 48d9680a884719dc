"""The order of the items in which some best partition is made of runs, and sums over those runs."""

import numpy as np

from cyclewise.partitions.instance import Floats, Ints, Problem

THEOREM_1 = "Theorem 1"  # a or b keeps its sign
THEOREM_2 = "Theorem 2"  # both have mixed signs
THEOREM_3 = "Theorem 3"  # b is the same for all items


def theorem_and_order(problem: Problem) -> tuple[str, Ints]:
    """Return the theorem that applies and its order of the items, which under Theorem 2 is circular."""
    a = problem.a
    b = problem.b
    if problem.same_b:
        return THEOREM_3, np.argsort(a, kind="stable")
    # The paper sorts by a / b when only a keeps its sign too, which can miss the optimum.
    for top, bottom in ((a, b), (b, a)):
        if bottom.min() >= 0 or bottom.max() <= 0:
            return THEOREM_1, np.lexsort((b, a, _ratio(top, np.abs(bottom))))
    return THEOREM_2, np.lexsort((b, a, _ratio(a, b), b >= 0))


def _ratio(top: Floats, bottom: Floats) -> Floats:
    """Return top / bottom: infinite where only the bottom is 0, and 0 wherever the top is."""
    return np.where(top == 0, 0.0, top / bottom)


class RunSums:
    """Compensated sums of values[start:end], which do not lose small values that lie beside large ones."""

    def __init__(self, values: Floats) -> None:
        self._totals = np.concatenate([[0.0], np.cumsum(values)])
        # What each addition rounded away (Knuth's two-sum), totalled apart.
        added = np.diff(self._totals)
        lost = (self._totals[:-1] - (self._totals[1:] - added)) + (values - added)
        self._lost = np.concatenate([[0.0], np.cumsum(lost)])

    def __call__(self, start: Ints, end: Ints) -> Floats:
        return np.asarray((self._totals[end] - self._totals[start]) + (self._lost[end] - self._lost[start]))
