"""Each planned item's demand by period, from lines and from runs of columns."""

import random
from datetime import date, timedelta
from itertools import pairwise

import numpy as np
import pytest

from tests.itemlist.sheets import LINES_HEADER, NEW_YEAR, by_id, day_number, days_from, read

SAFE = {"service_level": "95%"}


def edges(table):
    return [date(1970, 1, 1) + timedelta(day) for day in table.periods.edges.tolist()]


@pytest.mark.parametrize("seed", range(5))
def test_daily_lines_are_netted_in_weeks_that_end_on_the_last_day(seed):
    draw = random.Random(seed)
    lines = [
        [
            NEW_YEAR + timedelta(draw.randrange(100)),
            f"P{draw.randrange(4)}",
            draw.choice([-1, 4, 9, 20, 7]),
            2,
        ]
        for _ in range(300)
    ]
    table = read([LINES_HEADER, [date(2026, 2, 1), "NO COST", 5, None], *lines], **SAFE)
    days = edges(table)
    assert days[0] == min(line[0] for line in lines)
    assert days[-1] == max(line[0] for line in lines) + timedelta(1)
    assert set(np.diff(table.periods.edges)[1:]) == {7}
    assert table.periods.units.tolist() == [
        [
            sum(units for day, name, units, _ in lines if name == item and begin <= day < end)
            for begin, end in pairwise(days)
        ]
        for item in table.ids
    ]


def test_a_plain_plan_of_lines_makes_no_periods():
    assert read([LINES_HEADER, *([day, "A", 1, 2] for day in days_from(NEW_YEAR, 99))]).periods is None


def test_the_dates_given_bound_the_periods_and_both_are_included():
    rows = [LINES_HEADER, *([day, "A", day.day, 2] for day in days_from(NEW_YEAR, 60))]
    table = read(rows, **SAFE, history_from="2026-01-03", history_to="2026-01-25")
    assert [day.day for day in edges(table)] == [3, 5, 12, 19, 26]
    assert table.periods.units.tolist() == [[3 + 4, 56, 105, 154]]
    assert by_id(table) == {"A": sum(range(3, 26)) * 365 / 23}


def test_a_month_that_is_cut_short_keeps_its_true_edges():
    rows = [LINES_HEADER, *([f"2026-{month:02}", "A", month, 2] for month in range(1, 6))]
    table = read(rows, **SAFE, history_to="2026-05-10")
    assert edges(table) == [*(date(2026, month, 1) for month in range(1, 6)), date(2026, 5, 11)]
    assert table.periods.units.tolist() == [[1, 2, 3, 4, 5]]


def test_a_week_whose_line_is_cut_off_is_not_a_week_of_no_demand():
    rows = [LINES_HEADER, *([day, "A", 7, 2] for day in days_from(date(2026, 1, 5), 6, 7))]
    table = read(rows, **SAFE, history_from="2026-01-08")
    assert edges(table) == days_from(date(2026, 1, 12), 6, 7)
    assert table.periods.units.tolist() == [[7] * 5]


@pytest.mark.parametrize(
    ("months", "units"), [("Nov Dec Jan Feb", [1, 2, 3, 4]), ("Apr Feb Jan Mar", [3, 2, 4, 1])]
)
def test_periods_without_dates_are_put_in_order(months, units):
    lines = [[month, "A", count, 2] for count, month in enumerate(months.split(), 1)]
    periods = read([["Month", *LINES_HEADER[1:]], *lines], **SAFE).periods
    assert (periods.units.tolist(), periods.dated) == ([units], False)


def run_of(headers, **options):
    rows = [["SKU", "Unit cost", *headers], ["DEAD", 2, *[0] * len(headers)]]
    return read([*rows, ["A", 2, *range(10, 10 + len(headers))]], **options)


@pytest.mark.parametrize(
    ("headers", "first", "end"),
    [
        (["Nov 25", "Dec 25", "Jan 26"], date(2025, 11, 1), date(2026, 2, 1)),
        (["2025-11", "2025-12", "2026-01"], date(2025, 11, 1), date(2026, 2, 1)),
        (["202511", "202512", "202601"], date(2025, 11, 1), date(2026, 2, 1)),
        (["30/11/2025", "31/12/2025", "31/01/2026", "28/02/2026"], date(2025, 11, 1), date(2026, 3, 1)),
        (["01/01/2026", "02/01/2026", "03/01/2026"], date(2026, 1, 1), date(2026, 4, 1)),
        (["Q4 2025", "Q1 2026", "Q2 2026"], date(2025, 10, 1), date(2026, 7, 1)),
        (["2026-W02", "2026-W03", "2026-W04"], date(2026, 1, 5), date(2026, 1, 26)),
    ],
)
def test_a_run_is_dated_by_its_headers_in_either_order(headers, first, end):
    forward = run_of(headers)
    units = list(range(10, 10 + len(headers)))
    assert (edges(forward)[0], edges(forward)[-1], forward.periods.dated) == (first, end, True)
    assert forward.periods.units.tolist() == [units]
    assert run_of(headers[::-1]).periods.units.tolist() == [units[::-1]]


@pytest.mark.parametrize(
    ("headers", "units"),
    [
        (["Nov", "Dec", "Jan", "Feb"], [10, 11, 12, 13]),
        (["Feb", "Jan", "Dec", "Nov"], [13, 12, 11, 10]),
        (["M-1", "M-2", "M-3", "M-4"], [13, 12, 11, 10]),
    ],
)
def test_a_run_with_no_years_gives_only_the_lengths_of_its_periods(headers, units):
    periods = run_of(headers).periods
    assert (periods.units.tolist(), periods.dated) == ([units], False)
    assert set(np.diff(periods.edges)) <= {30, 31}


def test_daily_columns_are_added_up_in_weeks():
    periods = run_of([str(day) for day in days_from(NEW_YEAR, 16)]).periods
    assert periods.units.tolist() == [[10 + 11, sum(range(12, 19)), sum(range(19, 26))]]
    assert periods.edges[-1] == day_number(date(2026, 1, 17))


def test_the_dates_given_bound_a_dated_run():
    table = run_of(
        [f"2026-{month:02}" for month in range(1, 7)], history_from="2026-02-01", history_to="2026-04-15"
    )
    assert (table.periods.units.tolist(), edges(table)[-1]) == ([[11, 12, 13]], date(2026, 4, 16))
    assert by_id(table) == {"A": 36 / 2.5 * 12}


def test_an_items_own_service_level_is_read_only_where_it_is_asked_for():
    rows = [
        ["SKU", "Demand", "Unit cost", "demand_sd", "Service level"],
        *([name, 9, 2, 1, level] for name, level in zip("ABC", ["99%", None, 0.9], strict=True)),
    ]
    assert "service_level" not in read(rows).numbers
    for options in (SAFE, {"column": "service_level=Service level"}):
        assert by_id(read(rows, **options), "service_level") == {"A": 0.99, "B": np.nan, "C": 0.9}


def test_a_financial_year_keeps_its_order():
    months = ["Oct", "Nov", "Dec", "Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep"]
    periods = read([[None, None, 2026], ["SKU", "Unit cost", *months], ["A", 2, *range(10, 22)]]).periods
    assert (periods.units.tolist(), periods.dated) == ([list(range(10, 22))], False)
