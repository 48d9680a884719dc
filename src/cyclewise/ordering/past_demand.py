"""A history's demand, day by day."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from cyclewise.demand.demand_kinds import SLOW_INTERVAL
from cyclewise.demand.periods import Periods
from cyclewise.solver.model import Bools, Floats

# Multiples of this, less their whole parts, spread evenly between 0 and 1 and follow no weekly rhythm.
_GOLDEN = (5**0.5 - 1) / 2


@dataclass(frozen=True, eq=False)
class PastDemand:
    """A period's units are spread evenly over its days, or all fall on one if the item seldom sells.

    That day depends only on the item's own figures, so the order of the rows changes nothing.
    """

    periods: Periods
    # Days are asked for in order, so the latest period's sales are kept.
    _latest: dict[int, tuple[Floats, Floats, Floats]] = field(default_factory=dict, init=False, repr=False)

    def on(self, day: int) -> Floats:
        """Return each item's units on a day of the history."""
        period = int(self.periods.edges.searchsorted(day, side="right")) - 1
        if period not in self._latest:
            self._latest.clear()
            self._latest[period] = self._sales_in(period)
        each_day, lump, sale_day = self._latest[period]
        return np.asarray(each_day + lump * (sale_day == day))

    def _sales_in(self, period: int) -> tuple[Floats, Floats, Floats]:
        """Return the units sold on every day of a period, those sold on one day alone, and that day."""
        edges = self.periods.edges
        length = edges[period + 1] - edges[period]
        units = self.periods.units[:, period]
        sale_day = edges[period] + np.floor((units + period) * _GOLDEN % 1 * length)
        seldom = self._seldom_sells
        return np.where(seldom, 0.0, units / length), np.where(seldom, units, 0.0), sale_day

    @cached_property
    def _seldom_sells(self) -> Bools:
        sold = self.periods.units > 0
        since_first_sale = sold.shape[1] - sold.argmax(axis=1)
        return np.asarray(since_first_sale > SLOW_INTERVAL * sold.sum(axis=1))
