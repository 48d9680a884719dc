"""How evenly items sold over a run of periods or a history, and where an average would mislead."""

from typing import NamedTuple

import numpy as np

from cyclewise.itemlist.chosen import Table
from cyclewise.itemlist.draft import Draft
from cyclewise.itemlist.values.figures import Figures
from cyclewise.solver.model import Bools, Floats, Ints
from cyclewise.wording import listed


def part_filled(totals: Floats) -> bool:
    """Tell whether the last period's total is far below all the others'."""
    return bool(
        len(totals) > 3
        and 0 < totals[-1] < 0.6 * np.median(totals[:-1])
        and totals[-1] < 0.75 * totals[:-1].min()
    )


class SellingPattern(NamedTuple):
    """The first and last period in which each item sold, counted from 0, and how many times it did."""

    first: Ints
    last: Ints
    sales: Ints
    periods: int

    def warn(self, draft: Draft, table: Table) -> None:
        """Name the items that sold steadily, but only from or until part way through."""
        if table.header.options.forecasts:  # a forecast follows such items
            return
        active = self.last - self.first + 1
        for idle, verb in ((self.first, "began"), (self.periods - 1 - self.last, "stopped")):
            # Sales at random times would seldom all miss so long a stretch, in any item of the list.
            unlikely = (1 - idle / self.periods) ** self.sales < min(0.001, 0.05 / len(idle))
            steady = (self.sales >= active) & (active >= 3) & (idle >= 3)
            uneven = (idle >= self.periods / 4) & (unlikely | steady)
            # An item that sells only now and then has long pauses anyway, so it gets just a note.
            regular = uneven & (2 * self.sales >= active) & (active >= 3)
            for some in (regular, uneven & ~regular):
                if names := _names(draft, some):
                    table.remarks.add(
                        f"{names} {verb} selling part way through, so the average is not how they sell now. "
                        "Plan them from later periods, or leave them out.",
                        doubt=some is regular,
                    )


def add_spread(
    totals: Floats, in_a_year: Floats | float, basis: str, draft: Draft, table: Table, periods: int = 0
) -> None:
    """Work out demand_sd from a row of totals for each item. Any `periods` beyond its columns are 0."""
    count = max(periods, totals.shape[1])
    mean = totals.sum(axis=1) / count
    squares = ((totals - mean[:, None]) ** 2).sum(axis=1) + (count - totals.shape[1]) * mean**2
    draft.figures["demand_sd"] = Figures("demand_sd", np.sqrt(squares / (count - 1) * in_a_year))
    options = table.header.options
    if options.service_level and not options.forecasts:
        table.remarks.notes.append(f"The spread of demand is worked out from {basis}.")
        if names := _names(draft, 2 * np.count_nonzero(totals, axis=1) < count):
            table.remarks.warnings.append(
                f"{names} sold nothing in most periods. Safety stock assumes steadier demand, so check "
                "theirs."
            )


def _names(draft: Draft, which: Bools) -> str:
    found = np.flatnonzero(which & (draft.figures["demand"].values > 0))
    return listed(found, name=draft.name)
