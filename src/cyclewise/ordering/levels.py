"""The level to which an item is raised on each of its dates."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from cyclewise.demand.outlook import Outlook
from cyclewise.ordering.schedule import Schedule
from cyclewise.ordering.supply_terms import SupplyTerms
from cyclewise.solver.model import Floats, Ints


class Levels(NamedTuple):
    """Order-up-to levels, by day and then by item."""

    item: Ints
    day: Ints
    level: Floats


def level(outlook: Outlook, items: Ints, day: ArrayLike, end: Floats) -> Floats:
    """Return the stock on hand and on order that lasts from `day` to `end`: demand plus safety stock."""
    begin = np.asarray(day, dtype=float)
    return outlook.expected(items, begin, end) + outlook.safety(items, begin, end)


def levels(schedule: Schedule, terms: SupplyTerms, outlook: Outlook, begin: int, end: int) -> Levels:
    """Return the level for each item's dates from `begin` until the day before `end`.

    Each lasts until the item's next order arrives, so it allows for a holiday or a long month.
    """
    items, days, following = schedule.dates(begin, end)
    return Levels(items, days, level(outlook, items, days, terms.arrival(schedule.working, items, following)))
