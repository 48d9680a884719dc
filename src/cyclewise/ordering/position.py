"""The stock that is really free to meet demand, and when more of it arrives or expires."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cyclewise.demand.outlook import Outlook
from cyclewise.ordering.free_stock import Lots, Stock
from cyclewise.solver.model import Bools, Floats, Ints, sums_by

NO_LOTS = Lots(np.empty(0, np.intp), np.empty(0), np.empty(0))


@dataclass(frozen=True, eq=False)
class Position:
    """What each item has to meet its demand with, from the start of one day on."""

    free: Floats  # on hand less reserved, plus open orders that count at once; NaN where it is not known
    changes: Lots = NO_LOTS  # by item and then day: open orders as they arrive, less stock as it expires

    def before(self, days: Floats) -> Floats:
        """Return each item's units, counting the changes that come before its own day."""
        lots = self.changes
        if not len(lots.item):
            return self.free
        return self.free + sums_by(lots.item, lots.units * (lots.day < days[lots.item]), len(self.free))

    @cached_property
    def in_all(self) -> Floats:
        """Each item's units, however late its open orders arrive."""
        return self.before(np.full(len(self.free), np.inf))

    @cached_property
    def before_each_change(self) -> Floats:
        lots = self.changes
        return self.free[lots.item] + _running_totals(lots) - lots.units

    def take(self, items: Ints) -> "Position":
        """Keep only these items, in this order."""
        lots = self.changes
        if not len(lots.item):
            return Position(self.free[items])
        places = np.full(len(self.free), -1)
        places[items] = np.arange(len(items))
        renumbered = Lots(places[lots.item], lots.units, lots.day)
        return Position(self.free[items], _in_order(_some(renumbered, renumbered.item >= 0)))


def position_of(stock: Stock, outlook: Outlook, on: int) -> Position:
    """Work out the position from stock as it stands at the start of the day `on`.

    An open order with no date, or one that is overdue, is taken to arrive at once.
    """
    count = len(stock.known)
    expired = (stock.on_hand.day <= on) & (stock.on_hand.units > 0)
    usable = _some(stock.on_hand, ~expired)
    awaited = stock.on_order.day > on
    at_once = _some(stock.on_order, ~awaited)
    free = sums_by(usable.item, usable.units, count) + sums_by(at_once.item, at_once.units, count)

    backorders = sums_by(usable.item, np.maximum(-usable.units, 0), count)
    waste = _waste(usable, stock.reserved + backorders, outlook, on)
    arrivals = _some(stock.on_order, awaited)
    changes = Lots(
        np.append(arrivals.item, waste.item),
        np.append(arrivals.units, -waste.units),
        np.append(arrivals.day, waste.day),
    )
    return Position(np.where(stock.known, free - stock.reserved, np.nan), _in_order(changes))


def _waste(on_hand: Lots, owed: Floats, outlook: Outlook, on: int) -> Lots:
    """Return the units of each batch that will expire unused, if the first to expire is used first.

    By the time that batch k expires, the waste so far is the largest, over the batches j up to k, of the
    units in batches 1 to j less all that is used before batch j expires.
    """
    batches = _in_order(_some(on_hand, ~np.isnan(on_hand.day) & (on_hand.units > 0)))
    used = owed[batches.item] + outlook.expected(batches.item, np.array(float(on)), batches.day)
    unused = _running_totals(batches) - used
    rank = np.arange(len(batches.item)) - batches.item.searchsorted(batches.item)
    so_far = np.zeros(len(owed))
    waste = np.zeros(len(rank))
    for number in range(rank.max(initial=-1) + 1):
        rows = np.flatnonzero(rank == number)
        waste[rows] = np.maximum(unused[rows] - so_far[batches.item[rows]], 0)
        so_far[batches.item[rows]] += waste[rows]
    return _some(Lots(batches.item, waste, batches.day), waste > 0)


def _some(lots: Lots, which: Bools | Ints) -> Lots:
    return Lots(lots.item[which], lots.units[which], lots.day[which])


def _in_order(lots: Lots) -> Lots:
    return _some(lots, np.lexsort((lots.day, lots.item)))


def _running_totals(lots: Lots) -> Floats:
    """Add up each item's units as far as each of its lots, which are in order."""
    totals = np.cumsum(lots.units)
    return np.asarray(totals - (totals - lots.units)[lots.item.searchsorted(lots.item)])
