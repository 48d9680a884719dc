"""Order dates for ever, against dates stepped through in plain Python."""

import calendar
import random
from datetime import date, timedelta

import numpy as np
import pytest

from cyclewise.ordering.schedule import NEVER, Schedule
from cyclewise.ordering.working_days import WorkingDays, as_date, day_number

MONDAY = date(2027, 1, 4)


def due_dates(first, cycle, monthly):
    for count in range(10**6):
        if monthly:
            year, month = divmod(first.year * 12 + first.month - 1 + count * round(cycle * 12 / 365), 12)
            yield date(year, month + 1, min(first.day, calendar.monthrange(year, month + 1)[1]))
        else:
            yield first + timedelta(int(count * cycle + 1e-9))


def order_dates(first, cycle, monthly, is_open, end):
    """All the dates before `end`, and then one more."""
    found = set()
    for day in due_dates(first, cycle, monthly):
        while not is_open(day):
            day -= timedelta(1)
        found.add(day)
        if day >= end:
            return sorted(found)


@pytest.mark.parametrize("seed", range(8))
def test_dates_follow_from_the_first_order_and_the_cycle(seed):
    pick = random.Random(seed)
    weekdays = frozenset(pick.choice([range(5), (6, 0, 1, 2, 3), (0, 3), range(7)]))
    begin = MONDAY + timedelta(pick.choice([0, 5, 400, 4000]))
    end = begin + timedelta(200)
    holidays = frozenset(begin + timedelta(pick.randrange(220)) for _ in range(25))
    rows = [(cycle, False) for cycle in (0.5, 1, 3, 7, 10.37, 28, 500)] + [(365 / 12, True), (91.25, True)]
    rows = [(MONDAY + timedelta(pick.choice([0, 5, 27, 450])), *row) for row in rows]
    first, cycle, monthly = zip(*rows, strict=True)
    schedule = Schedule(
        np.zeros(len(rows), int),
        np.ones(len(rows), int),
        np.array(cycle),
        np.array([day_number(day) for day in first]),
        np.array(monthly),
        WorkingDays(begin, weekdays, holidays),
    )
    found = schedule.dates(day_number(begin), day_number(end))
    assert found.day.tolist() == sorted(found.day)
    for item, row in enumerate(rows):
        expected = order_dates(*row, lambda day: day.weekday() in weekdays and day not in holidays, end)
        expected = [day for day in expected if day >= begin]
        assert list(map(as_date, found.day[found.item == item])) == expected[:-1]
        assert list(map(as_date, found.following[found.item == item])) == expected[1:]
        assert as_date(schedule.on_or_after(day_number(begin))[item]) == expected[0]


def test_an_item_with_no_group_has_no_date():
    day = day_number(MONDAY)
    arrays = [0, 0], [0, 1], [np.nan, 7], [0, day], [False, False]
    schedule = Schedule(*map(np.array, arrays), WorkingDays(MONDAY))
    assert schedule.on_or_after(day + 1).tolist() == [NEVER, day + 7]
    assert schedule.dates(day, day + 8).item.tolist() == [1, 1]


def test_in_a_year_of_working_days_a_lead_time_skips_the_weekend():
    working = WorkingDays(MONDAY, days_per_year=260)
    thursday = day_number(MONDAY) + 3
    assert working.later(thursday, np.array([0, 1.5, 2, 3.25, 10])).tolist() == pytest.approx(
        [thursday + days for days in (0, 1.5, 4, 5.25, 14)], abs=1e-6
    )
