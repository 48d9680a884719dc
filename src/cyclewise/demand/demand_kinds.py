"""Each item's kind of demand, and when it began to sell."""

from enum import IntEnum

import numpy as np

from cyclewise.demand.tables import Table, ratio
from cyclewise.solver.model import Bools, Ints

# Syntetos, Boylan and Croston's (2005) bounds: periods between sales, and the squared variation of sizes.
SLOW_INTERVAL = 1.32
UNEVEN_SIZES = 0.49
# A run of periods without a sale is taken as no accident if its chance is below this.
UNLIKELY = 0.01
NEW_MONTHS = 6


class DemandKind(IntEnum):
    STEADY = 0
    ERRATIC = 1
    SLOW = 2
    LUMPY = 3
    NEW = 4
    STOPPED = 5
    NO_DEMAND = 6

    @property
    def label(self) -> str:
        return self.name.replace("_", " ").capitalize()


OFTEN_SOLD = (DemandKind.STEADY, DemandKind.ERRATIC)


def first_periods(sales: Table) -> Ints:
    """Return the period of each item's first sale, or 0 if the wait for it was usual for that item."""
    sold = sales > 0
    first = sold.argmax(axis=0)
    chance = _chance_of_another(sold.sum(axis=0), len(sales) - first)
    return np.where((1 - chance) ** first < UNLIKELY, first, 0)


def are_slow(sales: Table, first: Ints) -> Bools:
    """Return whether each item has often gone a period without a sale, since it began."""
    slow: Bools = len(sales) - first > SLOW_INTERVAL * np.count_nonzero(sales, axis=0)
    return slow


def classify(sales: Table, exposure: Table, first: Ints, per_year: int) -> Ints:
    """Return each item's `DemandKind`. `exposure` allows for the season, so a quiet season is not a stop."""
    count = len(sales)
    sold = sales > 0
    selling = sold.sum(axis=0)
    slow = are_slow(sales, first)
    size_variation = ratio(selling * (sales * sales).sum(axis=0), sales.sum(axis=0) ** 2) - 1
    uneven = size_variation > UNEVEN_SIZES
    kind = np.select(
        [slow & uneven, slow, uneven],
        [DemandKind.LUMPY, DemandKind.SLOW, DemandKind.ERRATIC],
        DemandKind.STEADY,
    )
    kind[(first > 0) & (count - first <= per_year * NEW_MONTHS / 12)] = DemandKind.NEW

    silent = sold[::-1].argmax(axis=0)
    since_last_sale = np.arange(count)[:, None] >= count - silent
    missed = np.minimum((exposure * since_last_sale).sum(axis=0), silent)
    chance = _chance_of_another(selling, count - first - silent)
    kind[(1 - chance) ** missed < UNLIKELY] = DemandKind.STOPPED
    kind[selling == 0] = DemandKind.NO_DEMAND
    return kind


def _chance_of_another(selling: Ints, periods: Ints) -> Table:
    """Return the chance of a sale in a period, leaving out the sale that marks the stretch's end."""
    return ratio((selling - 1).clip(0), periods + 1)
