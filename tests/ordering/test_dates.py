"""Months, working-day years, holidays, and the gaps that they make."""

import math
from datetime import date, timedelta
from itertools import pairwise

import pytest

import cyclewise
from tests.helpers import random_items

MONDAY = date(2027, 1, 4)


def calendar(cycle, start=MONDAY, **options):
    return cyclewise.plan(3650, 2, 5, cycles=cycle, start=start, **options).calendar()


@pytest.mark.parametrize("year", [365, 364, 360])
def test_months_and_quarters_keep_their_day(year):
    options = {"start": "2027-01-31", "working_days": "Mon-Sun", "days_per_year": year}
    months = calendar("1m", **options)
    assert [order.date for order in months] == [
        date(2027 + m // 12, m % 12 + 1, 1) - timedelta(1) for m in range(1, 13)
    ]
    assert [order.covers_days for order in months] == [28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31, 31]
    assert [order.date for order in calendar("1q", **options)] == [order.date for order in months[::3]]


def test_a_day_of_the_month_that_is_closed_does_not_move_the_later_ones():
    assert [order.date.day for order in calendar("1m")[:6]] == [4, 4, 4, 2, 4, 4]


def test_weeks_that_add_up_to_a_quarter_stay_on_their_weekday():
    plan = cyclewise.plan(
        10, 2, 5, base="1w", min_cycle="13w", max_cycle="13w", days_per_year=260, start=MONDAY
    )
    assert [order.date for order in plan.calendar()] == [MONDAY + timedelta(91 * k) for k in range(5)]


@pytest.mark.parametrize("year", [250, 260, 312])
def test_a_year_of_working_days_has_52_weeks(document, year):
    items = [{"id": "A", "Weekly demand": 100, "unit_cost": 10}]
    plan = document(
        items, holding_rate="25%", order_cost=15, start=MONDAY, cycles="weekly", days_per_year=year
    )
    assert [plan["items"][0][key] for key in ("demand", "order_quantity")] == pytest.approx([5200, 100])
    assert [row["date"] for row in plan["calendar"]] == [str(MONDAY + timedelta(7 * k)) for k in range(53)]
    assert [row["covers_days"] for row in plan["calendar"]] == pytest.approx([year / 52] * 53)


def test_a_cycle_of_one_working_day_is_ordered_on_each():
    orders = calendar(1, days_per_year=260)
    assert len(orders) == 261 and {order.covers_days for order in orders} == {1}


@pytest.mark.parametrize("between", [" to ", " - ", "..", "–", "/"])
def test_a_range_of_holidays_shows_in_the_days_to_cover(between):
    orders = calendar(7, holidays=f"2027-01-11{between}2027-01-22, 2027-05-03")
    assert [(order.date.day, order.covers_days) for order in orders[:3]] == [(4, 4), (8, 17), (25, 7)]


@pytest.mark.parametrize(
    "text", ["2027-02-01 to 2027-01-01", "2027-01-01 to 2037-01-01", "2027-01-01 to soon"]
)
def test_a_range_that_makes_no_sense_is_refused(text):
    with pytest.raises(cyclewise.InputError, match="holidays"):
        calendar(7, holidays=text)


@pytest.mark.parametrize("days", ["Mon-Fri", "Sun-Thu", "Mon,Thu", "Mon-Sun"])
@pytest.mark.parametrize("cycle", [0.5, 1, 3, 6.27, 7, 10, 14, 30, 45])
def test_the_level_covers_the_longest_gap_from_any_start(cycle, days):
    gaps = []
    for start in (MONDAY + timedelta(step) for step in range(7)):
        orders = calendar([cycle], start, working_days=days)
        between = [(later.date - order.date).days for order, later in pairwise(orders)]
        assert [order.covers_days for order in orders[:-1]] == between
        gaps += between
    plan = cyclewise.plan(
        3650, 2, 5, cycles=[cycle], working_days=days, demand_sd=90, lead_time=4, service_level=0.95
    )
    span = max(gaps) + 4
    assert plan.order_up_to == pytest.approx([10 * span + 1.6448536 * 90 * math.sqrt(span / 365)])


def test_a_cycle_of_years_is_covered_to_its_end():
    (order,) = calendar(7 * 900)
    assert order.covers_days == 7 * 900


def test_nested_groups_share_their_days_without_a_joint_cost():
    plan = cyclewise.plan([9000, 2500, 600], 2, 5, cycles="7,14,28", nested=True, start=MONDAY)
    assert [order.groups for order in plan.calendar()[:4]] == [(1, 2, 3), (1,), (1, 2), (1,)]


@pytest.mark.parametrize(
    "shared", [{"joint_cost": 50}, {"freight": "0:6%,900:2%"}, {"joint_cost": 9, "freight": "0:4%,500:1%"}]
)
@pytest.mark.parametrize("seed", range(4))
def test_whole_weeks_share_deliveries_however_many_working_days_a_year_has(seed, shared):
    demand, holding, ordering = random_items(seed, 6)
    options = {"unit_cost": 4 * holding, "cycles": "2w,3w,4w,6w", **shared}
    whole_days, odd = (
        cyclewise.plan(demand, holding, ordering, **options, days_per_year=days) for days in (260, 250)
    )
    assert odd.optimal and odd.total_cost == pytest.approx(whole_days.total_cost, rel=1e-9)
    assert odd.cycle_days * 260 / 250 == pytest.approx(whole_days.cycle_days)
