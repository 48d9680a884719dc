"""Each item's demand, period by period."""

from dataclasses import dataclass, replace

import numpy as np

from cyclewise.solver.model import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class Periods:
    """Units by item and period, oldest first, net of returns. Days are numbered from 1 January 1970.

    Periods are weeks, or the months or quarters that the figures were given in. Daily lines are added up in
    weeks that end on the history's last day, so only the first week can be short.
    """

    units: Floats  # a row for each item
    edges: Ints  # the day on which each period starts, and then the day after the last one ends
    dated: bool = True  # False where the periods have no dates, so that the edges give only their lengths

    def take(self, items: Ints | slice) -> "Periods":
        """Keep only these items."""
        return replace(self, units=self.units[items])

    def before(self, day: int) -> "Periods":
        """Keep only the periods that had ended when this day began."""
        count = max(int(self.edges.searchsorted(day, side="right")) - 1, 0)
        return replace(self, units=self.units[:, :count], edges=self.edges[: count + 1])

    def in_whole_units(self) -> Bools:
        """Mark the items that were only ever sold in whole units."""
        return np.asarray((self.units == self.units.round()).all(axis=1))
