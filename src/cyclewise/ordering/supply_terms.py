"""The terms on which items are bought."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from cyclewise.ordering.working_days import WorkingDays
from cyclewise.solver.buying.item_terms import REACH
from cyclewise.solver.model import Bools, Floats, Ints


def falls_short(value: Floats | float, threshold: Floats | float) -> Bools:
    """Tell whether deliveries of this value miss a threshold. An empty delivery misses none."""
    return np.asarray((value > 0) & (value < threshold * (1 - REACH)))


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
        return self._least[items]

    def rounded_up(self, items: Ints, need: Floats, slack: Floats | float = 0.0) -> Floats:
        """Return the least that can be ordered to meet each need: whole packs, and at least the least.

        A need that passes whole packs by no more than `slack` gets no further pack.
        """
        least = self.least(items)
        pack = self.pack[items]
        loose = pack == 0
        units = np.maximum(need - slack, least)
        units *= (1 - REACH) / (pack + loose)
        np.ceil(units, out=units)
        units *= pack
        if loose.any():
            units += np.maximum(need, least) * loose
        return np.asarray(units * (need > 0))

    def price(self, items: Ints, units: Floats) -> Floats:
        """Return the price of each unit, at the last break that the order reaches."""
        if len(self.prices) == 1:
            return np.asarray(self.prices[0][items])
        too_few = units < self.price_starts[:, items] * (1 - REACH)
        return np.asarray(np.where(too_few, np.inf, self.prices[:, items]).min(axis=0))

    def value(self, items: Ints, units: Floats) -> Floats:
        """Return what each order adds to the worth of its delivery, which is 0 where that is unknown."""
        return np.fmax(units * self.price(items, units), 0.0)

    @cached_property
    def _least(self) -> Floats:
        return np.maximum(self.moq, self.break_lot)
