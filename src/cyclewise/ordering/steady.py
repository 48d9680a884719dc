"""The outlook for demand that is the same every day."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cyclewise.ordering.working_days import WorkingDays
from cyclewise.solver.model import Floats, Ints


@dataclass(frozen=True, eq=False)
class Steady:
    """Over t days, an item uses `daily * t` and keeps a safety stock of `spread * sqrt(t) + own_safety`."""

    daily: Floats
    spread: Floats  # the standard deviation of a day's demand, times the service level's safety factor
    own_safety: Floats  # the user's own safety stock
    working: WorkingDays

    def expected(self, items: Ints, begin: Floats, end: Floats) -> Floats:
        return self.daily[items] * self._length(begin, end)

    def safety(self, items: Ints, begin: Floats, end: Floats) -> Floats:
        own = self.own_safety[items]
        if not self._varies:
            return np.broadcast_arrays(own, begin, end)[0]
        return np.asarray(self.spread[items] * np.sqrt(self._length(begin, end)) + own)

    @cached_property
    def _varies(self) -> bool:
        return bool(self.spread.any())

    def _length(self, begin: Floats, end: Floats) -> Floats:
        return np.maximum(self.working.time(end) - self.working.time(begin), 0.0)
