"""Sort items into one order whatever their rows, so that sums and ties always come out the same."""

from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from cyclewise.solver.model import Floats, Ints

PACK_FROM = 2_000  # for fewer items, `np.lexsort` is as fast
# Beyond this many, items of equal key stay in row order, which can change only the last digits of a sum.
LONG_LIST = 100_000

Value = TypeVar("Value", bound=np.generic)


def sort_order(key: Floats, *ties: Floats) -> Ints:
    """Return the order by `key` (not negative) and then `ties`, as `np.lexsort` would but faster."""
    if len(key) < PACK_FROM:
        return np.lexsort((*ties[::-1], key))
    # Sorting values is much faster than argsort, so each position rides in the last bits of its key.
    places = (1 << len(key).bit_length()) - 1
    packed = key.view(np.int64) & (np.iinfo(np.int64).max ^ places)
    packed |= np.arange(len(key))
    packed.view(np.float64).sort()
    ties_next = (packed[1:] ^ packed[:-1]) <= places
    packed &= places
    order = packed.astype(np.intp, copy=False)
    if ties_next.any():
        columns = (key, *ties) if len(key) <= LONG_LIST else (key,)
        _settle_ties(order, np.flatnonzero(ties_next), columns)
    return order


def distinct_values(values: NDArray[Value]) -> NDArray[Value]:
    """Return the distinct values in rising order, as `np.unique` would but faster for a few."""
    rising = np.sort(values, axis=None)
    is_new = np.empty(len(rising), dtype=bool)
    is_new[:1] = True
    np.not_equal(rising[1:], rising[:-1], out=is_new[1:])
    return rising[is_new]


def _settle_ties(order: Ints, tied: Ints, columns: tuple[Floats, ...]) -> None:
    """Sort in full each run of items whose truncated keys are equal, unless the items are identical.

    `tied` has each place in `order` whose truncated key equals the next one's.
    """
    left = order[tied]
    right = order[tied + 1]
    differ = np.any([column[left] != column[right] for column in columns], axis=0)
    if not differ.any():
        return
    run = np.cumsum(np.diff(tied, prepend=-2) > 1)
    mixed = np.zeros(run[-1] + 1, dtype=bool)
    mixed[run[differ]] = True
    unsettled = np.zeros(len(order), dtype=bool)
    pairs = tied[mixed[run]]
    unsettled[pairs] = True
    unsettled[pairs + 1] = True
    items = order[unsettled]
    order[unsettled] = items[np.lexsort([column[items] for column in columns[::-1]])]
