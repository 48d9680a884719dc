"""How far some items' stock will last, as seen on one order day."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from cyclewise.demand.outlook import Outlook
from cyclewise.ordering.levels import level
from cyclewise.ordering.position import Position
from cyclewise.ordering.supply_terms import SupplyTerms
from cyclewise.ordering.working_days import WorkingDays
from cyclewise.solver.model import Bools, Floats, Ints

# Stock that runs out this many days early is only rounded in the export, and is no reason for an order.
_MOMENT = 0.01
# A need this small, as a share of the stock and level, is rounding error and must not cost a pack.
_NOTHING = 1e-9


class Need(NamedTuple):
    """What items must be ordered to last until a later delivery."""

    position: Floats
    level: Floats
    exact: Floats  # 0 where the position is enough
    units: Floats  # rounded up to what can be ordered
    bridges: Bools  # it is more than the level asks, to last until an open order arrives


@dataclass(frozen=True, eq=False)
class Cover:
    """Some items on an order day. Every array that its methods take or give has a figure for each of them."""

    items: Ints
    day: int | Floats  # one for all, or each item's own
    supply: Position  # theirs alone, with all that was ordered since `on`
    on: int  # the day of the stock figures
    terms: SupplyTerms
    outlook: Outlook
    working: WorkingDays

    def take(self, some: Ints) -> "Cover":
        """Keep only some of the items, given by their places among these. They must share their day."""
        supply = self.supply.take(some)
        return Cover(self.items[some], self.day, supply, self.on, self.terms, self.outlook, self.working)

    def arrival(self, days: ArrayLike) -> Floats:
        """Return when the items arrive, if they are ordered on these days."""
        return self.terms.arrival(self.working, self.items, days)

    @cached_property
    def soonest(self) -> Floats:
        """When the day's own orders arrive."""
        return self.arrival(self.day)

    def used(self, end: Floats) -> Floats:
        """Return the demand expected from the day of the stock figures until `end`."""
        return self.outlook.expected(self.items, np.array(float(self.on)), end)

    @cached_property
    def used_so_far(self) -> Floats:
        return self.used(np.asarray(self.day, float))

    def safety(self, end: Floats) -> Floats:
        return self.outlook.safety(self.items, np.asarray(self.day, float), end)

    def level(self, end: Floats) -> Floats:
        return level(self.outlook, self.items, self.day, end)

    def position(self, end: Floats) -> Floats:
        """Return the stock that is free on the day, with the open orders that arrive before `end`."""
        return self.supply.before(end) - self.used_so_far

    def need(self, end: Floats) -> Need:
        """Return the orders that raise the position to the level, and leave no gap before `end`."""
        position = self.position(end)
        level = self.level(end)
        exact = level - position
        slack = _NOTHING * (level + np.abs(position) + self.used_so_far)
        bridges = np.zeros(len(exact), bool)
        if len(self.supply.changes.item):
            gap = self.gap_to_bridge(end)
            bridges = gap > np.maximum(exact, 0) + slack
            exact = np.maximum(exact, gap)
        # Multiplying is quicker than choosing, and abs turns -0 into 0.
        exact = np.abs(exact * (exact > slack))
        return Need(position, level, exact, self.terms.rounded_up(self.items, exact, slack), bridges)

    def gap_to_bridge(self, end: Floats) -> Floats:
        """Return the most that demand outruns the stock just before an open order arrives.

        Only arrivals between `soonest` and `end` count. A negative figure is stock to spare.
        """
        gap = np.full(len(self.items), -np.inf)
        lots = self.supply.changes
        within = np.flatnonzero((lots.day > self.soonest[lots.item]) & (lots.day < end[lots.item]))
        if len(within):
            whose = lots.item[within]
            used = self.outlook.expected(self.items[whose], np.array(float(self.on)), lots.day[within])
            np.fmax.at(gap, whose, used - self.supply.before_each_change[within])
        return gap

    def runs_out(self, end: Floats, keeping: Floats | float = 0.0) -> Bools:
        """Tell which items would run out before `end`, or fall under the stock that they are `keeping`."""
        shortage = np.maximum(self.used(end) - self.supply.before(end), self.gap_to_bridge(end))
        return shortage + keeping > self.outlook.expected(self.items, end, end + _MOMENT)
