"""Dates are checked for sense as a column. Ten units a day must come to 3,650 a year, however written."""

from datetime import date

import pytest

from cyclewise.errors import InputError
from tests.itemlist.sheets import LINES_HEADER, NEW_YEAR, by_id, days_from, doubts, read

SPRING = days_from(date(2026, 4, 1), 91)


def sold(dates, units=10, **options):
    return read([LINES_HEADER, *([day, name, units, 4] for day in dates for name in "AB")], **options)


def is_right(table, units=3650):
    return by_id(table) == {"A": units, "B": units}


@pytest.mark.parametrize("written", ["{:%d/%m/%Y}", "{:%m/%d/%Y}"])
@pytest.mark.parametrize("kept_as", [lambda day: day, str])
def test_days_and_months_that_a_spreadsheet_swapped_are_swapped_back(written, kept_as):
    cells = [
        kept_as(date(2026, day.day, day.month)) if day.day <= 12 else written.format(day) for day in SPRING
    ]
    table = sold(cells)
    assert is_right(table) and table.history[:2] == (SPRING[0], SPRING[-1])
    assert "swapped" in doubts(table)["date"]


def test_true_dates_among_typed_ones_are_not_swapped():
    table = sold([day if day.day <= 12 else f"{day:%d/%m/%Y}" for day in SPRING])
    assert is_right(table) and table.warnings == []


def test_swapped_firsts_of_months():
    two_years = sold([date(year, 1, month) for year in (2025, 2026) for month in range(1, 13)], 100)
    assert is_right(two_years, 1200)
    assert "firsts of months" in doubts(sold([date(2026, 1, month) for month in range(1, 13)]))["date"]


def test_a_year_may_come_first():
    table = sold(f"{day:%y-%m-%d}" for day in SPRING)
    assert is_right(table) and table.warnings == []
    assert sold(f"25/{month:02}/01" for month in range(1, 13)).history[:2] == (
        date(2025, 1, 1),
        date(2025, 12, 31),
    )


@pytest.mark.parametrize(
    "days",
    [
        SPRING,
        days_from(date(2010, 12, 1), 365),
        days_from(date(1999, 12, 1), 91),
        days_from(date(2026, 3, 14), 14),
    ],
)
def test_a_year_that_comes_last_stays_so(days):
    assert sold(f"{day:%d-%m-%y}" for day in days).history[:2] == (days[0], days[-1])


@pytest.mark.parametrize("written", ["{:%d-%b}", "{0:%b} {0.day}", "{:%d/%m}", "{:%m/%d}"])
def test_dates_with_no_year_are_placed_and_said(written):
    table = sold((written.format(day) for day in days_from(date(2025, 11, 1), 120)), history_to="2026-02-28")
    assert is_right(table) and "gives no year" in doubts(table)["date"]


def test_a_year_that_the_export_skips_is_left_out():
    daily = sold([*days_from(date(2023, 1, 1), 365), *days_from(date(2025, 1, 1), 365)], service_level=0.9)
    assert is_right(daily) and "No line is dated in 2024" in doubts(daily)["date"]
    assert daily.numbers["demand_sd"].tolist() == [0, 0]
    yearly = read([["sku", "unit_cost", "qty_sold", "period"], ["A", 5, 1200, 2024], ["A", 5, 1200, 2026]])
    assert by_id(yearly) == {"A": 1200}


def test_italian_months_are_read():
    months = "gen feb mar apr mag giu lug ago set ott nov dic"
    assert is_right(sold((f"15-{month}-2026" for month in months.split()), 100), 1200)


def test_dates_in_both_orders_are_a_doubt():
    assert (
        "but the month first in '01/31/2026'"
        in doubts(sold(["13/01/2026", "01/31/2026", "02/03/2026"]))["date"]
    )


def test_dates_that_cannot_be_read_are_called_that():
    dates = [*days_from(NEW_YEAR, 60), *[f"{day} Brumaire" for day in range(1, 31)]]
    assert "Write dates such as '1 Brumaire'" in doubts(sold(dates))["date"]
    with pytest.raises(InputError, match="'Date' has no date that can be read in most lines"):
        sold(dates[57:], column="date=Date")


def test_a_few_days_in_a_row_are_not_taken_for_months_in_silence():
    lines = [[f"0{day}-10-2026", name, 10, 4] for day in (1, 2, 3) for name in "AB"]
    assert "not a few days in a row" in doubts(read([LINES_HEADER, *lines]))["date"]
    assert is_right(read([[*LINES_HEADER, "Month"], *([*line, "October"] for line in lines)]))


def test_lines_of_one_date_are_a_days_sales_or_a_question():
    lines = [[NEW_YEAR, name, 5, 4] for name in "ABAB"]
    assert is_right(read([["Invoice date", *LINES_HEADER[1:]], *lines], rows="lines"))
    with pytest.raises(InputError, match="2026-01-01 in every line") as raised:
        read([LINES_HEADER, *lines], rows="lines")
    assert raised.value.questions[0].option == "demand_per"


def test_the_month_in_which_a_lines_batch_expires_is_no_shelf_life():
    table = read(
        [[*LINES_HEADER, "Expiry"], *([day, name, 10, 4, "Sep-27"] for day in SPRING for name in "AB")]
    )
    assert is_right(table) and table.warnings == []
