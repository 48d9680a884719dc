"""The days on which orders are placed, and the clock by which cycles run over them.

Days are numbered as numpy numbers them, from 1 January 1970. Times are in the days that cycles, lead times
and daily demand count: calendar days, or working days where a year has under 360.
"""

from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import ArrayLike

from cyclewise.errors import InputError, option_name
from cyclewise.schema.durations import WEEK
from cyclewise.solver.model import Bools, Floats, Ints
from cyclewise.year import YEAR_DAYS

_EPOCH = date(1970, 1, 1)
_SEVEN = np.arange(7)
_LEAP_CYCLE = 48  # months
# The tolerance keeps multiples of one base on the same day despite rounding.
_NEAR = 1e-7


@lru_cache(maxsize=4096)
def as_date(day: int) -> date:
    return _EPOCH + timedelta(int(day))


def day_number(day: date) -> int:
    return (day - _EPOCH).days


def _month_of(days: Ints) -> Ints:
    return days.astype("datetime64[D]").astype("datetime64[M]").astype(np.intp)


def _first_of(months: Ints) -> Ints:
    return months.astype("datetime64[M]").astype("datetime64[D]").astype(np.intp)


def _months_later(days: Ints, months: Ints) -> Ints:
    """Return the same day of later months, or the last day of one that is too short."""
    month = _month_of(days)
    same_day = _first_of(month + months) + days - _first_of(month)
    return np.asarray(np.minimum(same_day, _first_of(month + months + 1) - 1))


@dataclass(frozen=True)
class WorkingDays:
    start: date | None = None  # None for today
    weekdays: frozenset[int] = frozenset(range(5))
    holidays: frozenset[date] = frozenset()
    days_per_year: float = float(YEAR_DAYS)

    @cached_property
    def week(self) -> float:
        return WEEK.days(self.days_per_year)

    @cached_property
    def first_day(self) -> int:
        return day_number(self.start or date.today())

    @cached_property
    def open_days(self) -> Ints:
        """A year of working days from the first one on or after `start`, and then one more."""
        days = self.first_day + np.arange(3 * YEAR_DAYS)
        days = days[self._placed(days) == days]
        if not len(days) or days[-1] < days[0] + YEAR_DAYS:
            raise InputError(
                f"{option_name('holidays')} leaves no working day. Remove some dates.", option="holidays"
            )
        return np.asarray(days[: days.searchsorted(days[0] + YEAR_DAYS) + 1])

    @cached_property
    def _calendar(self) -> np.busdaycalendar:
        return np.busdaycalendar([day in self.weekdays for day in range(7)], sorted(self.holidays))

    def _placed(self, due: Ints) -> Ints:
        """Move each closed day to the open day before it, so that stock lasts."""
        days = np.busday_offset(due.astype("datetime64[D]"), 0, "backward", busdaycal=self._calendar)
        return np.asarray(days, np.intp)

    def open_from(self, days: ArrayLike) -> Ints:
        """Return the first working day on or after each of these days."""
        dates = np.asarray(days).astype("datetime64[D]")
        return np.asarray(np.busday_offset(dates, 0, "forward", busdaycal=self._calendar), np.intp)

    @cached_property
    def _ticks(self) -> Floats:
        """The time at which each day of a week begins, and then the week's end.

        The clock of a year of working days stands still on the other days.
        """
        runs = np.array([as_date(day).weekday() in self.weekdays for day in range(7)])
        runs |= round(self.week) != len(self.weekdays)
        return np.asarray(np.append(0, np.cumsum(runs)) * self.week / runs.sum())

    def time(self, days: ArrayLike) -> Floats:
        """Return the time on the cycles' clock at these days, which may have fractions."""
        if self.week == 7:
            return np.asarray(days, dtype=float)
        weeks, rest = np.divmod(days, 7)
        return np.asarray(weeks * self.week + np.interp(rest, np.arange(8), self._ticks))

    def _day_at(self, time: Floats) -> Ints:
        weeks, rest = np.divmod(time + _NEAR, self.week)
        return np.asarray(7 * weeks.astype(np.intp) + self._ticks[:7].searchsorted(rest, "right") - 1)

    def later(self, days: ArrayLike, span: ArrayLike) -> Floats:
        """Return the day, with its fraction, that is a span of the cycles' days after each of these."""
        time = np.add(self.time(days), span)
        if self.week == 7:
            return np.asarray(time)
        day = self._day_at(time)
        return np.asarray(day + (time - self.time(day)) / np.diff(self._ticks).max())

    def in_dates(self, span: Floats) -> Floats:
        """Turn spans of the days that cycles count, which may be working days, into calendar days."""
        return span * (7 / self.week)

    def months(self, cycle: ArrayLike) -> Ints:
        """Return each cycle's length in whole months, or 0 if it has no such length."""
        months = np.multiply(cycle, 12 / self.days_per_year)
        return np.where(np.abs(months - months.round()) < 1e-9, months.round(), 0).astype(np.intp)

    def next_order(self, first: Ints, cycle: Floats, monthly: Bools, days: ArrayLike) -> Ints:
        """Return the first order date on or after each day. The arguments broadcast against each other.

        Orders fall due on `first` and every `cycle` after it, for ever. Those that are `monthly` keep their
        day of the month. One that is due on a closed day is placed on the working day before.
        """
        # Whatever falls due before the next working day has been placed already.
        opening = self.open_from(days)
        passed = self.due_before(first, cycle, monthly, opening)
        return self._placed(np.maximum(self._due(first, cycle, monthly, passed), opening))

    def last_order(self, first: Ints, cycle: Floats, monthly: Bools, day: int) -> Ints:
        """Return the last order date of `next_order` before this day, or the day itself if there is none."""
        passed = self.due_before(first, cycle, monthly, self.open_from(day))
        return np.where(passed > 0, self._placed(self._due(first, cycle, monthly, (passed - 1).clip(0))), day)

    def _due(self, first: Ints, cycle: Floats, monthly: Bools, passed: Floats) -> Ints:
        """Return the day on which an order falls due, after this many others."""
        due = self._day_at(self.time(first) + passed * cycle)
        if monthly.any():
            due = np.where(monthly, _months_later(first, (passed * self.months(cycle)).astype(np.intp)), due)
        return due

    def due_before(self, first: Ints, cycle: Floats, monthly: Bools, days: Ints) -> Floats:
        """Count the orders of `next_order` that fall due before each day."""
        count = np.ceil((self.time(days) - self.time(first) - _NEAR) / cycle).clip(0)
        if monthly.any():
            step = self.months(cycle).clip(1)
            whole = ((_month_of(days) - _month_of(first)) // step).clip(0)
            count = np.where(monthly, whole + (_months_later(first, whole * step) < days), count)
        return np.asarray(count)

    @cached_property
    def _every_week(self) -> "WorkingDays":
        return replace(self, holidays=frozenset())

    def longest_gap(self, cycle: float, *, monthly: bool) -> float:
        """Return the longest time between two orders that the working week can make, from any first day."""
        if monthly:
            months = np.arange(_LEAP_CYCLE)
            later = _SEVEN + (_first_of(months + self.months(cycle)) - _first_of(months)).max()
        else:  # the worst case is an order that falls due at the very end of a day
            later = self._day_at(self.time(_SEVEN + 1) - 2 * _NEAR + cycle)
        placed = self._every_week._placed
        return float((self.time(placed(later)) - self.time(placed(_SEVEN))).max())
