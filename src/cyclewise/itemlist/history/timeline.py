"""The dates of a history: how they are written, and what length of time they cover."""

import math
import re
from calendar import isleap
from collections.abc import Iterable
from datetime import date, datetime, timedelta
from typing import NamedTuple

import numpy as np

from cyclewise.schema.dates import date_readings, month_number, ordinal
from cyclewise.schema.durations import DAY, WEEK, Span
from cyclewise.schema.words import plain
from cyclewise.sheets.cell_text import one_line
from cyclewise.sheets.cells import Cell
from cyclewise.solver.model import Ints
from cyclewise.wording import counted
from cyclewise.year import LEAP_YEAR, YEAR_DAYS, counts_working_days

MONTHS_IN = {"month": 1, "quarter": 3, "year": 12}
_YEAR = r"(?P<year>(?:19|20)\d\d)"
_PERIODS = [
    re.compile(pattern)
    for pattern in (
        rf"{_YEAR}\W*(?P<unit>[mwq]|kw|)\W*(?P<number>\d\d?)\W*",
        rf"(?P<unit>[mwq]|kw|) ?(?P<number>\d\d?)\W+{_YEAR}",
        r"(?P<name>[^\W\d]+)\W*(?P<year>\d{4}|[1-4]\d)",
        rf"{_YEAR}\W*(?P<name>[^\W\d]*)",
    )
]
_DAY_AND_MONTH = re.compile(
    r"(\d\d?)\W*([^\W\d]+)\W*|([^\W\d]+)\W*(\d\d?)|(\d\d?)[-/](\d\d?)|(\d\d?)\.(\d\d?)\."
)
_TIME = re.compile(r"[T ]\d\d?:\d\d.*")
EARLIEST = date(1950, 1, 1).toordinal()
LATEST = date(2200, 1, 1).toordinal()
EPOCH = date(1970, 1, 1).toordinal()


class Moment(NamedTuple):
    """A date's ordinal when the day is read first and when the month is, or 0 where it cannot be read so."""

    day_first: int
    month_first: int
    span: Span | None = None  # where the cell names a whole period, which starts on that day


def read_moment(cell: Cell, headed: Span | None = None, *, serials: bool = True) -> Moment | None:
    """Read a date, or a period such as 2026-01, Jan 26 or 2026-W05.

    2026-01 is a month, unless its column is `headed` as weeks or quarters.
    Only with `serials` may a bare number of four or five digits be a year or Excel's number for a day.
    """
    text = plain(one_line(cell)).lower()
    if not text or (not serials and re.fullmatch(r"\d{1,5}([.,]\d*)?", text)):
        return None
    moment = Moment(*date_readings(cell if isinstance(cell, date) else one_line(cell)))
    if not max(moment.day_first, moment.month_first):
        spaced = re.sub("[年月]", " ", text)  # the Chinese and Japanese marks for a year and a month
        if match := next(filter(None, (pattern.fullmatch(spaced) for pattern in _PERIODS)), None):
            moment = _period(headed, **match.groupdict())
        elif serials or re.search(r"[^\W\d]", text):
            moment = Moment(*day_without_year(text))
    return moment if EARLIEST <= max(moment.day_first, moment.month_first) < LATEST else None


def day_without_year(cell: Cell) -> tuple[int, int]:
    """Read 15 Jan or 15/01 with the day first and the month first, as ordinals in a leap year, or 0."""
    match = _DAY_AND_MONTH.fullmatch(plain(cell).strip().lower()) if isinstance(cell, str) else None
    if not match:
        return 0, 0
    first, second = filter(None, match.groups())
    if first.isdecimal() and second.isdecimal():
        return ordinal(LEAP_YEAR, int(second), int(first)), ordinal(LEAP_YEAR, int(first), int(second))
    day, name = (first, second) if first.isdecimal() else (second, first)
    found = ordinal(LEAP_YEAR, month_number(name), int(day))
    return found, found


def _period(
    headed: Span | None, year: str, unit: str = "", number: str = "1", name: str | None = None
) -> Moment:
    """Make a period of the parts that one of `_PERIODS` matched. An empty `name` leaves a bare year."""
    if name is None and not unit and headed:
        unit = headed.period[0]
    span = Span("year" if name == "" else "month")
    month = month_number(name) if name else int(number)
    if unit in ("w", "kw"):
        day = week_start(int(year), int(number))
        return Moment(day, day, WEEK)
    if unit == "q":
        span = Span("quarter")
        month = 3 * month - 2
    return Moment(ordinal(int(year), month, 1), ordinal(int(year), month, 1), span)


def week_start(year: int, week: int) -> int:
    """Return the ordinal of the Monday of an ISO week."""
    fourth = date(year, 1, 4)  # always in the first week
    return fourth.toordinal() - fourth.weekday() + 7 * (week - 1)


def _months(days: Ints) -> Ints:
    return (days - EPOCH).astype("datetime64[D]").astype("datetime64[M]").astype(np.intp)


def _month_start(month: int) -> date:
    return date(1970 + month // 12, month % 12 + 1, 1)


class Timeline(NamedTuple):
    """The days that a history covers, both included, and the period that each of its dates stands for."""

    first: date
    last: date
    span: Span
    anchor: date | None = None  # a day on which one of those periods starts, if `first` may not be one
    missing_years: tuple[int, ...] = ()  # whole calendar years between them that it does not cover

    @classmethod
    def of(cls, days: Ints, stated: Span | None) -> "Timeline":
        """Cover these ordinals, which are distinct and in order, with whole periods."""
        span = stated or _spacing(days)
        first = date.fromordinal(days[0])
        last = date.fromordinal(days[-1])
        if span.period not in MONTHS_IN:
            return cls(first, last + timedelta(span.days(YEAR_DAYS) - 1), span)
        start, end = _months(days[[0, -1]]).tolist()
        # Quarters that are dated by their last days began two months earlier.
        start -= MONTHS_IN[span.period] - 1 if first.day > 24 else 0
        end += 1 if first.day > 24 else MONTHS_IN[span.period]
        return cls(_month_start(start), _month_start(end) - timedelta(1), span)

    @staticmethod
    def span_of(cells: Iterable[Cell], headed: Span | None) -> Span:
        """Tell what period a sample of dates stands for."""
        moments = [moment for cell in cells if (moment := read_moment(cell, headed))]
        days = np.unique([moment.day_first or moment.month_first for moment in moments])
        return next((moment.span for moment in moments if moment.span), _spacing(days) if moments else DAY)

    @property
    def days(self) -> int:
        missing = sum(YEAR_DAYS + isleap(year) for year in self.missing_years)
        return (self.last - self.first).days + 1 - missing

    def unbroken(self) -> "Timeline":
        """Return the part that follows the last missing year."""
        if not self.missing_years:
            return self
        return self._replace(first=date(self.missing_years[-1] + 1, 1, 1), missing_years=())

    @property
    def length(self) -> str:
        """The time covered, in words."""
        if self.span == DAY:
            return counted(self.days, "day")
        missing = round(len(self.missing_years) * self.span.in_a_year(YEAR_DAYS))
        return counted((self.whole_buckets - missing) * self.span.length, self.span.period)

    def in_a_year(self, days_per_year: float) -> float:
        """Return how many such histories make a year. A year of working days still has 365 dates."""
        if self.span.period in MONTHS_IN and self.first.day == (self.last + timedelta(1)).day == 1:
            years = self.last.year - self.first.year - len(self.missing_years)
            return 12 / (12 * years + self.last.month - self.first.month + 1)
        return (YEAR_DAYS if counts_working_days(days_per_year) else days_per_year) / self.days

    @property
    def bucket(self) -> Span:
        """The period over which the spread of demand is measured: a week, or the dates' own if longer."""
        return WEEK if self.span == DAY else self.span

    def _starts(self, anchor: date) -> Ints:
        """Return the first day of each bucket, of which one starts on `anchor`, to past both ends."""
        ends = np.array([self.first.toordinal(), self.last.toordinal(), anchor.toordinal()])
        by_month = self.span.period in MONTHS_IN
        first, last, start = _months(ends) if by_month else ends
        step = MONTHS_IN[self.span.period] if by_month else int(self.bucket.days(YEAR_DAYS))
        starts = np.arange(first - (first - start) % step, last + step + 1, step)
        if by_month:
            return starts.astype("datetime64[M]").astype("datetime64[D]").astype(np.intp) + EPOCH
        return starts

    def bucket_starts(self) -> Ints:
        """Return the first day of each bucket, counting from the history's first, and of one more."""
        return self._starts(self.first)

    @property
    def whole_buckets(self) -> int:
        return int(self.bucket_starts().searchsorted(self.last.toordinal() + 1, side="right")) - 1

    def edges(self) -> Ints:
        """Return the first day of each period to forecast from, and the day after the last.

        Days are put in weeks that end on the last day. A period that is only partly covered is cut short.
        """
        end = self.last + timedelta(1)
        starts = self._starts(end if self.span == DAY else self.anchor or self.first)
        return np.unique(starts.clip(self.first.toordinal(), end.toordinal()))


def _spacing(days: Ints) -> Span:
    """Tell whether distinct dates stand for months or weeks, by being regular and leaving few out."""
    months = np.diff(_months(days))
    in_month = {date.fromordinal(day).day for day in days.tolist()}
    # A month's first or last working day may be up to three days from its edge.
    slack = 4 if len(days) > 3 and months.all() else 1
    ends = (_months(days + slack) > _months(days)).all()
    if len(days) > 1 and (max(in_month) <= slack or ends or (len(in_month) == 1 and len(days) > 2)):
        step = math.gcd(*months.tolist())
        for period, length in MONTHS_IN.items():
            if step == length and months.mean() <= 2 * step:
                return Span(period)
    step = math.gcd(*np.diff(days).tolist())
    if len(days) > 2 and step in (7, 14, 28) and np.diff(days).mean() <= 2 * step:
        return Span("week", step // 7)
    return DAY


def without_time(cell: Cell) -> Cell:
    """Drop the time of day, so that a long history has few distinct dates."""
    if isinstance(cell, str):
        return _TIME.sub("", cell)
    if isinstance(cell, datetime):
        return cell.date()
    return cell // 1 if isinstance(cell, float) and 10_000 < cell < 100_000 else cell
