"""Each item's order dates, for ever."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from cyclewise.ordering.working_days import WorkingDays
from cyclewise.solver.model import Bools, Floats, Ints

NEVER = 2**30  # the next date of an item that is not ordered


class Dates(NamedTuple):
    """Order dates, by day and then by item."""

    item: Ints
    day: Ints
    following: Ints  # the item's next date after that day


class _Series(NamedTuple):
    """The different runs of dates in a schedule. Thousands of items share a few of them."""

    first: Ints
    cycle: Floats
    monthly: Bools
    of_item: Ints  # each item's run; one past the last for an item that is not ordered


@dataclass(frozen=True, eq=False)
class Schedule:
    """When each item is ordered, and from whom. Days are numbered from 1 January 1970."""

    supplier: Ints  # from 0; all that one supplier has due on one day is a delivery
    group: Ints  # from 1; 0 for an item that is not ordered
    cycle: Floats
    first: Ints  # the day of its first order
    monthly: Bools  # its dates keep their day of the month
    working: WorkingDays

    def __len__(self) -> int:
        return len(self.group)

    def on_or_after(self, day: int) -> Ints:
        """Return each item's first order date on or after this day."""
        return self._by_item(self._next(day))

    def before(self, day: int) -> Ints:
        """Return each item's last order date before this day. One that has had none gets no earlier day."""
        series = self._series
        return self._by_item(self.working.last_order(series.first, series.cycle, series.monthly, day))

    def next_two(self, day: int) -> tuple[Ints, Ints]:
        """Return each item's first order date on or after this day, and the date after that."""
        coming = self._next(day)
        return self._by_item(coming), self._by_item(self._next(coming + 1))

    def dates(self, begin: int, end: int) -> Dates:
        """Return every item's order dates from the day `begin` until the day before `end`."""
        found = [np.empty((3, 0), np.intp)]
        items = np.arange(len(self))
        coming = self._next(begin)
        while len(items := items[self._by_item(coming, items) < end]):
            following = self._next(coming + 1)
            found.append(np.array([items, self._by_item(coming, items), self._by_item(following, items)]))
            coming = np.minimum(following, end)
        item, day, following = np.concatenate(found, axis=1)
        order = np.lexsort((item, day))
        return Dates(item[order], day[order], following[order])

    def _next(self, days: Ints | int) -> Ints:
        series = self._series
        return self.working.next_order(series.first, series.cycle, series.monthly, days)

    def _by_item(self, days: Ints, items: Ints | slice = slice(None)) -> Ints:
        return np.asarray(np.append(days, NEVER)[self._series.of_item[items]])

    @cached_property
    def _series(self) -> _Series:
        ordered = np.flatnonzero(self.group)
        cycles, cycle_number = np.unique(self.cycle[ordered], return_inverse=True)
        keys = (self.first[ordered].astype(np.int64) * len(cycles) + cycle_number) * 2 + self.monthly[ordered]
        _, examples, numbers = np.unique(keys, return_index=True, return_inverse=True)
        of_item = np.full(len(self), len(examples))
        of_item[ordered] = numbers
        examples = ordered[examples]
        return _Series(self.first[examples], self.cycle[examples], self.monthly[examples], of_item)
