"""Which of the largest items must be in the first group for it to meet a minimum order.

Prices on a minimum let part of an item meet it, which gives a weak bound where a few items are most of what
is bought. So the largest items are taken whole. A *cover* is a set of them that meets the minimum with the
help of all the smaller items, and that has no item to spare. The first group of every plan holds some cover.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from cyclewise.solver.model import Floats, Ints
from cyclewise.solver.search_result import ROUNDING

LARGEST = 10  # items, of which every subset is tried


@cache
def _subsets(count: int) -> Floats:
    """Return a row of zeros and ones for each subset of so many things."""
    return ((np.arange(2**count)[:, None] >> np.arange(count)) & 1).astype(float)


class Covers(NamedTuple):
    items: Ints  # the largest
    members: Floats  # a row for each cover, with 1 for each of those items that is in it

    @classmethod
    def of(cls, worth: Floats, minimum: float) -> "Covers | None":
        """Return the covers, given what each item is worth in the first group; None if none is needed."""
        by_worth = np.argsort(-worth, kind="stable")
        lacking = minimum * (1 - ROUNDING) - worth[by_worth[LARGEST:]].sum()
        if lacking <= 0:
            return None
        items = by_worth[:LARGEST]
        items = items[worth[items] > 0]
        subsets = _subsets(len(items))
        total = subsets @ worth[items]
        # The last member of a subset is its smallest. Without it, the subset is an earlier row.
        numbers = np.arange(len(subsets))
        without_smallest = numbers - (1 << np.log2(numbers.clip(1)).astype(np.intp))
        return cls(items, subsets[(total >= lacking) & (total[without_smallest.clip(0)] < lacking)])

    def least_extra(self, extra: Floats) -> Floats:
        """Return the least that a cover adds, for each row of what the items add in the first group."""
        return np.asarray((extra[:, self.items] @ self.members.T).min(axis=1, initial=np.inf))
