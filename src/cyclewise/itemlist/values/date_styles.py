"""Decide how a whole column writes its dates, since one cell such as 03/04/26 can be read in several ways."""

import re
from collections.abc import Iterable, Mapping
from datetime import date
from typing import NamedTuple

import numpy as np

from cyclewise.errors import option_name
from cyclewise.itemlist.history.timeline import Moment, Timeline, day_without_year
from cyclewise.schema.dates import ordinal
from cyclewise.schema.durations import DAY
from cyclewise.schema.options import Options
from cyclewise.sheets.cell_text import quoted
from cyclewise.sheets.cells import Cell

Moments = Mapping[Cell, Moment | None]  # each distinct cell, as it reads on its own
Days = dict[Cell, int]  # the ordinal of each cell that can be read

_YEAR_LAST = re.compile(r"\D*\d\d?[-/. ]+\d\d?[-/. ]+\d{2,4}\D*")
_THREE_PAIRS = re.compile(r"\s*(\d\d)[-/.](\d\d?)[-/.](\d\d?)\s*")
_YEAR = 366  # days
_OLDEST_LIKELY = date(2013, 1, 1).toordinal()  # nobody plans from a history that ends before this
_CURE = "If that is wrong, write the dates as year-month-day, such as 2027-01-04."


class DateReading(NamedTuple):
    days: Days
    guess: str = ""  # what was assumed, in words that follow the column's name
    rival: Days | None = None  # the reading with the month first, where that fits just as well
    are_days: bool = False  # cells that look like months, as Jan 15 does, are days in this column


def read_dates(moments: Moments, options: Options, *, is_month_first: bool | None = None) -> DateReading:
    """Read every cell in the one style that makes most sense of them all.

    `is_month_first` is what other columns say of the order, for when these cells leave it open.
    """
    usual = _day_or_month_first(moments, options, is_month_first)
    return (
        _year_first(moments, usual.days)
        or _without_year(moments, usual.days, options)
        or _swapped_back(moments, usual.days)
        or usual
    )


def _span(days: Iterable[int]) -> int:
    found = list(days)
    return max(found, default=0) - min(found, default=0)


def _are_periods(days: Days) -> bool:
    """Tell whether the dates fall regularly, as those of weeks or months do."""
    return bool(days) and Timeline.of(np.unique(list(days.values())), None).span != DAY


def _shown(cell: Cell, day: int) -> str:
    read = date.fromordinal(day)
    return f"{quoted(cell)} was read as {read.day} {read:%B %Y}"


def _day_or_month_first(moments: Moments, options: Options, is_month_first: bool | None) -> DateReading:
    """Let dates such as 25/01/2026 tell the order. Failing that, the user's dates or regular months do."""
    read = {cell: moment for cell, moment in moments.items() if moment}
    day_first = {cell: moment.day_first or moment.month_first for cell, moment in read.items()}
    month_first = {cell: moment.month_first or moment.day_first for cell, moment in read.items()}
    if day_first == month_first:
        return DateReading(day_first)
    only_day_first = [cell for cell, moment in read.items() if not moment.month_first]
    only_month_first = [cell for cell, moment in read.items() if not moment.day_first]
    days = month_first if len(only_month_first) > len(only_day_first) else day_first
    if only_day_first and only_month_first:
        unclear = next(cell for cell in read if day_first[cell] != month_first[cell])
        guess = (
            f"has the day first in {quoted(only_day_first[0])} but the month first in "
            f"{quoted(only_month_first[0])}. {_shown(unclear, days[unclear])}. {_CURE}"
        )
        return DateReading(days, guess)
    if only_day_first or only_month_first:
        return DateReading(days)
    if is_month_first is not None:
        return DateReading(month_first if is_month_first else day_first)
    low = (options.history_from or date.min).toordinal()
    high = (options.history_to or date.max).toordinal()

    def is_within(days: Days) -> bool:
        return low <= min(days.values()) and max(days.values()) <= high

    if is_within(day_first) != is_within(month_first):
        return DateReading(day_first if is_within(day_first) else month_first)
    if _are_periods(day_first) == _are_periods(month_first):
        return DateReading(day_first, rival=month_first)
    days, rival = (day_first, month_first) if _are_periods(day_first) else (month_first, day_first)
    cell = next(cell for cell in read if days[cell] != rival[cell])
    # The 10th of three months is also 1 to 3 October. Months are nearly always dated by their first days.
    if _span(rival.values()) < 12 and date.fromordinal(days[cell]).day != 1:
        guess = f"was taken to date months, not a few days in a row: {_shown(cell, days[cell])}. {_CURE}"
        return DateReading(days, guess)
    return DateReading(days)


def _year_first(moments: Moments, usual: Days) -> DateReading | None:
    """Read 26-01-02 as 2 January 2026, if the year's being last would scatter the dates or age them."""
    parts = {cell: match for cell in moments if (match := _THREE_PAIRS.fullmatch(str(cell)))}
    days: Days = {cell: day for cell, match in parts.items() if (day := ordinal(*map(int, match.groups())))}
    others = [usual[cell] for cell in parts if cell in usual]
    if not days or len(days) < len(others):
        return None
    if min(days.values()) < _OLDEST_LIKELY or max(days.values()) > date.today().toordinal() + 2 * _YEAR:
        return None
    scattered = _span(others) > max(3 * _YEAR, 4 * _span(days.values()))
    aged = max(others, default=0) < _OLDEST_LIKELY and _are_periods(days)
    if not (scattered or aged):
        return None
    cell = next(iter(days))
    is_plain = _span(others) > 20 * _YEAR
    guess = "" if is_plain else f"was taken to have the year first: {_shown(cell, days[cell])}. {_CURE}"
    return DateReading(usual | days, guess)


def _without_year(moments: Moments, usual: Days, options: Options) -> DateReading | None:
    """Put dates such as 15 Jan in the twelve months that follow the longest stretch with none."""
    both = {cell: found for cell in moments if any(found := day_without_year(cell))}
    order = int(sum(not found[0] for found in both.values()) > sum(not found[1] for found in both.values()))
    days = {cell: date.fromordinal(found[order]) for cell, found in both.items() if found[order]}
    # Jan 26 is a month and its year, unless such cells would be strewn over many years.
    as_months = [usual[cell] for cell in days if (moment := moments[cell]) and moment.span]
    if 2 * len(days) <= len(moments) or (len(as_months) == len(days) and _span(as_months) < 60 * len(days)):
        return None
    distinct = sorted(set(days.values()))
    gaps = np.diff([day.toordinal() for day in distinct], append=distinct[0].toordinal() + _YEAR)
    # With no clear break, the dates are a calendar year's.
    last = distinct[int(gaps.argmax()) if gaps.max() > 2 * max(gaps[-1], 15) else -1]
    limit = options.history_to or date.today()
    year = limit.year - ((last.month, last.day) > (limit.month, limit.day))
    placed: Days = {
        cell: ordinal(year - (day > last), day.month, day.day) or ordinal(year - (day > last), 2, 28)
        for cell, day in days.items()
    }
    guess = (
        f"gives no year, so its dates were taken to run from {date.fromordinal(min(placed.values()))} to "
        f"{date.fromordinal(max(placed.values()))}. If they cover more than a year, export them with their "
        f"years. If they end at another time, set {option_name('history_to')}."
    )
    return DateReading(usual | placed, guess, are_days=True)


def _swapped_back(moments: Moments, usual: Days) -> DateReading | None:
    """Undo what a spreadsheet does to another country's dates.

    It turns 03/04/2026 into the wrong date, and leaves 13/04/2026 as text. So no real date is past the 12th.
    """
    typed = {cell: day for cell, day in usual.items() if _YEAR_LAST.fullmatch(str(cell))}
    real = {cell: date.fromordinal(day) for cell, day in usual.items() if cell not in typed}
    if any(day.day > 12 for day in real.values()) or any(each and each.span for each in moments.values()):
        return None
    swapped: Days = {cell: ordinal(day.year, day.day, day.month) for cell, day in real.items()}
    changed = [cell for cell in swapped if swapped[cell] != usual[cell]]
    if not changed or any(date.fromordinal(day).day <= 12 for day in typed.values()):
        return None
    example = _shown(changed[0], swapped[changed[0]])
    days = usual | swapped
    if typed:
        is_swapped = 4 * len(typed) >= len(real) and _span(days.values()) <= _span(usual.values())
    elif len(real) > 2 and _are_periods(days) and not _are_periods(usual):
        is_swapped = _span(usual.values()) > 12  # one year of months looks just like 1 to 12 January
        if not is_swapped and len(real) > 5 and all(day.month == 1 for day in real.values()):
            guess = (
                "runs over only the first days of January. If they are the firsts of months, whose day and "
                "month another spreadsheet has swapped, correct them: demand is about 30 times too high."
            )
            return DateReading(usual, guess)
    else:
        is_swapped = len(real) > 24 and _span(days.values()) < _span(usual.values()) / 2
    if not is_swapped:
        return None
    guess = f"seems to have had its days and months swapped by another spreadsheet, so {example}. {_CURE}"
    return DateReading(days, guess)
