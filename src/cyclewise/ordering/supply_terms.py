"""The terms on which items are bought."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from cyclewise.ordering.working_days import WorkingDays
from cyclewise.solver.buying.item_terms import REACH
from cyclewise.solver.model import Bools, Floats, Ints


def falls_short(value: Floats | float, threshold: Floats | float) -> Bools:
    """Tell whether deliveries of this value miss a threshold. An empty delivery misses none."""
    return np.greater(value, 0) & np.less(value, threshold * (1 - REACH))


@dataclass(frozen=True, eq=False)
class SupplyTerms:
    """Each item's terms, and each supplier's. Times are in the days that cycles count, and 0 means none."""

    lead: Floats
    pack: Floats
    moq: Floats
    break_lot: Floats  # the least order that earns the price which the plan counts on
    life: Floats  # the shelf life or longest cycle; inf for none
    holding: Floats  # the cost of holding one unit for a year
    price_starts: Floats  # a row of zeros, and then a row of quantities for each price break
    prices: Floats  # a row of unit costs, NaN where unknown, and then the prices from those quantities on

    minimum: Floats  # by supplier: the least that a delivery may be worth
    free_from: Floats  # by supplier: the value from which a delivery pays no fee
    fee: Floats  # by supplier

    keeps_safety: bool = False  # safety stock backs a service level, so no order is held at its expense

    def arrival(self, working: WorkingDays, items: Ints, days: ArrayLike) -> Floats:
        """Return when these items arrive, if they are ordered on these days."""
        return working.later(days, self.lead[items])

    def least(self, items: Ints) -> Floats:
        """Return the least order of each item. One under the break would lose the discount on every unit."""
        return np.maximum(self.moq[items], self.break_lot[items])

    def rounded_up(self, items: Ints, need: Floats) -> Floats:
        """Return the least that can be ordered to meet each need: whole packs, and at least the least."""
        units = np.maximum(need, self.least(items))
        pack = self.pack[items]
        packs = np.ceil(units * (1 - REACH) / np.where(pack > 0, pack, 1))
        return np.where(need > 0, np.where(pack > 0, packs * pack, units), 0.0)

    def price(self, items: Ints, units: Floats) -> Floats:
        """Return the price of each unit, at the last break that the order reaches."""
        if len(self.prices) == 1:
            return np.asarray(self.prices[0, items])
        too_few = units < self.price_starts[:, items] * (1 - REACH)
        return np.asarray(np.where(too_few, np.inf, self.prices[:, items]).min(axis=0))

    def value(self, items: Ints, units: Floats) -> Floats:
        """Return what each order adds to the worth of its delivery, which is 0 where that is unknown."""
        value = units * self.price(items, units)
        return np.where(np.isnan(value), 0.0, value)
