from datetime import date, timedelta

import pytest

from cyclewise import InputError

COSTS = {"holding_rate": 0.25, "order_cost": 5}


def months(spelling, count=12, step=1, first=0):
    numbers = range(first, first + count * step, step)
    return [spelling.format(on=date(2025 + k // 12, k % 12 + 1, 1), n=k % 12 + 1) for k in numbers]


def days(spelling, step, count=13, first=date(2025, 1, 6)):
    dates = [first + timedelta(step * k) for k in range(count)]
    return [spelling.format(on=on, day=on.day, n=k + 1) for k, on in enumerate(dates)]


def listing(headers):
    return [["SKU", "Unit cost", *headers], ["A1", 2, *[10] * len(headers)]]


@pytest.mark.parametrize(("count", "first"), [(12, 0), (6, 3), (12, 6), (36, 0), (84, 0)])
@pytest.mark.parametrize(
    "spelling",
    [
        *("{on:%Y-%m}", "{on:%Y/%m}", "{on:%Y%m}", "{on:%Y.%m}", "{on:%Y_%m}", "{on:%YM%m}", "{on:%Y}-{n}"),
        *("{on:%m/%Y}", "{on:%m/%y}", "{on:%y-%m}", "{on:%b-%y}", "{on:%y-%b}", "{on:%b%Y}", "{on:%Y-%b}"),
        *("{on:%Y-%m-%d}", "{on:%d/%m/%Y}", "{on:%m/%d/%Y}", "{on:%d-%b-%y}", "Demand_{on:%Y_%m}"),
        "M{n}-{on:%y}",
        "{on:%Y} Month {n}",
        "{on:%Y %b %d}",
        "Sales {on:%Y-%m}",
        "Month ending {on:%d %b %Y}",
    ],
)
def test_months_however_they_are_written(read, spelling, count, first):
    table = read(listing(months(spelling, count, first=first)), **COSTS)
    assert (table.demand_per, table.numbers["demand"][0]) == ("month", pytest.approx(120))


@pytest.mark.parametrize("first", [date(2025, 1, 6), date(2025, 11, 17)])
@pytest.mark.parametrize("step", [1, 7, 14, 28])
@pytest.mark.parametrize(
    "spelling",
    ["{day} {on:%b}", "{on:%b} {day}", "{on:%d/%m}", "{on:%m/%d}", "{on:%Y-%m-%d}", "{on:%d.%m.%Y}"],
)
def test_dates_are_as_long_as_the_gaps_between_them(read, spelling, step, first):
    table = read(listing(days(spelling, step, first=first)), **COSTS)
    assert table.numbers["demand"][0] == pytest.approx(10 * 365 / step)


@pytest.mark.parametrize(
    "spelling",
    [
        *("w/c {day} {on:%b}", "W/E {on:%d/%m/%Y}", "Week ending {on:%d %b %Y}", "w/c {on:%d/%m}"),
        *("WC {day} {on:%b}", "WE {on:%d/%m/%Y}", "we {on:%b} {day}", "WC{n}"),
        *("2025-W{n:02}", "Week {n}", "KW {n}", "W{n}-25", "2025{n:02}", "Weekly demand {n}"),
    ],
)
def test_weeks(read, spelling):
    assert read(listing(days(spelling, 7)), **COSTS).demand_per == "week"


def test_a_whole_year_of_days_is_not_thirty_one_years_of_months(read):
    headers = days("{on:%b} {day}", 1, 365, first=date(2025, 1, 1))
    assert read(listing(headers), **COSTS).demand_per == "day"


@pytest.mark.parametrize("spelling", ["{on:%d/%m}", "{on:%m/%d}", "{on:%d-%b}"])
def test_dates_without_years_may_go_on_for_more_than_one(read, spelling):
    assert read(listing(days(spelling, 7, 80)), **COSTS).demand_per == "week"


def test_each_month_beside_the_same_month_of_other_years(read):
    headers = [f"{month} {year}" for month in ("Jan", "Feb", "Mar") for year in (23, 24, 25)]
    assert read(listing(headers), **COSTS).demand_per == "month"


@pytest.mark.parametrize(
    "headers",
    [
        months("P{n}"),
        months("FY25 P{n:02}"),
        months("Period {n}"),
        months("Weekly demand {on:%b}"),
        months("Annual demand {on:%b}"),
        months("Demand {n}"),
        list(range(1, 13)),
        months("{on:%b-%y}", 4, step=3, first=2),
        days("2025-{n:02}", 7, 52),
        days("25-{n:02}", 7, 52),
        days("{on:%Y-%m-%d}", 10),
        days("{on:%d/%m/%Y}", 1, 6, first=date(2025, 3, 2)),
        days("{on:%d-%b}", 1, 5, first=date(2025, 3, 21)),
    ],
)
def test_a_run_that_does_not_tell_its_period_is_asked_about(read, headers):
    with pytest.raises(InputError, match=r"what period each covers.*--demand-per"):
        read(listing(headers), **COSTS)
    rows = listing(headers)
    rows[1][-1] = 10 + len(headers)
    assert read(rows, demand_per="4w", **COSTS).numbers["demand"][0] == pytest.approx(11 * 365 / 28)


def test_such_a_run_gives_way_to_a_column_of_demand(read):
    table = read(listing([*months("P{n}"), "Demand"]), **COSTS)
    assert (table.columns["demand"], table.warnings) == ("Demand", [])


def test_demand_over_several_lengths_of_time_is_not_a_run(read):
    table = read(listing([f"Usage {count} months" for count in (1, 3, 6, 12)]), **COSTS)
    assert (table.columns["demand"], table.numbers["demand"][0]) == ("Usage 12 months", 10)


@pytest.mark.parametrize(
    ("period", "annual"), [("quarter", 40), ("73d", 50), ("6 months", 20), ("Monthly", 120)]
)
def test_demand_for_any_length_of_time(read, period, annual):
    assert read(listing(["Demand"]), demand_per=period, **COSTS).numbers["demand"][0] == pytest.approx(annual)


@pytest.mark.parametrize("period", [12, "0d", "1.5m", "often"])
def test_a_period_that_could_be_misread_is_refused(read, period):
    with pytest.raises(InputError, match=r"--demand-per.*is not a period"):
        read(listing(["Demand"]), demand_per=period, **COSTS)


@pytest.mark.parametrize("band", ["Annual demand", "Demand, last 52 weeks", "FY26", None])
def test_the_band_over_months_does_not_change_their_length(read, band):
    assert read([[None, None, band], *listing(months("{on:%b} FY26"))], **COSTS).demand_per == "month"
