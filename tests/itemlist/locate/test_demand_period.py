import pytest

from cyclewise import InputError
from cyclewise.sheets.cells import Grid

COSTS = {"holding_rate": 0.25, "order_cost": 5}
LIST = [["SKU", "Demand", "Unit cost"], ["A1", 10, 2], ["A2", 30, 2]]


def with_caption(caption, place):
    if place == "sheet":
        return [Grid(LIST, caption, from_file=True)]
    return [[caption], [], *LIST] if place == "above" else [*LIST, [], [caption]]


@pytest.mark.parametrize("place", ["above", "below", "sheet"])
@pytest.mark.parametrize(
    ("caption", "period"),
    [
        ("Monthly demand by item", "month"),
        ("Average weekly usage, 2026", "week"),
        ("Sales for the last 90 days", "90 days"),
        ("Note: demand is per month", "month"),
        ("Consommation mensuelle", "month"),
    ],
)
def test_a_period_said_beside_the_list_is_a_stated_guess(read, caption, period, place):
    table = read(with_caption(caption, place), **COSTS)
    assert table.numbers["demand"][0] == pytest.approx(
        10 * {"month": 12, "week": 365 / 7, "90 days": 365 / 90}[period]
    )
    assert f"per {period}, as '{caption}' suggests" in dict(table.assumed)["demand"]
    assert read(with_caption(caption, place), demand_per=period, **COSTS).demand_per == period
    assert read(with_caption(caption, place), demand_per="year", **COSTS).numbers["demand"][0] == 10


@pytest.mark.parametrize(
    "caption",
    [
        "Monthly stock report",
        "Items we use",
        "Annual demand",
        "Demand review, week 12",
        "Demand, week 12",
        "Usage in the last 12 months",
        "Monthly demand growth",
        "Sales from 2026-01-01 to 2026-12-31",
        "Jul 2025 - Jun 2026",
    ],
)
def test_other_captions_leave_demand_annual(read, caption):
    table = read(with_caption(caption, "above"), **COSTS)
    assert (table.demand_per, table.warnings) == ("year", [])


def test_a_header_with_a_period_wins_over_a_title(read):
    assert read([["Monthly sales"], ["Annual demand", "Unit cost"], [10, 2]], **COSTS).demand_per == "year"


@pytest.mark.parametrize(
    ("caption", "annual"),
    [("From 2026-01-01 to 2026-03-31", 3650 / 90), ("1 Jan 2026 - 30 Jun 2026", 3650 / 181), ("Jan-Jun", 20)],
)
def test_dates_that_are_not_a_year_apart_give_the_period(read, caption, annual):
    table = read(with_caption(caption, "above"), **COSTS)
    (warning,) = table.warnings
    assert table.numbers["demand"][0] == pytest.approx(annual) and f"as '{caption}' suggests" in warning


def test_dates_that_read_two_ways_give_no_period(read):
    table = read(with_caption("01/02/2026 to 06/05/2026", "above"), **COSTS)
    assert table.demand_per == "year" and "may cover some other time" in dict(table.assumed)["demand"]


def test_captions_that_disagree_are_asked_about(read):
    with pytest.raises(InputError, match="such as week, month or year"):
        read([["Monthly demand"], ["Weekly usage"], [], *LIST], **COSTS)


def test_a_range_of_months_in_the_header_gives_the_period(read):
    table = read([["Sales Jan-Jun", "Unit cost"], [10, 2]], column="demand=A", **COSTS)
    assert table.numbers["demand"][0] == 20 and "per 6 months" in dict(table.assumed)["demand"]


@pytest.mark.parametrize("header", ["Units sold YTD", "Demand H1", "Demand Q1", "March"])
def test_a_named_column_for_part_of_a_year_is_warned_of(read, header):
    (warning,) = read([[header, "Unit cost"], [10, 2]], column="demand=A", **COSTS).warnings
    assert "may cover some other time" in warning


@pytest.mark.parametrize("header", ["Period", "Per", "Demand period", "Time unit", "demand_per"])
def test_each_row_may_give_its_own_period(read, header):
    periods = ["month", "Annual", "per quarter", "73 days", "mensuel", None, "often"]
    rows = [["Demand", header, "Demand SD", "Unit cost"], *([10, period, 1, 2] for period in periods)]
    table = read(rows, service_level=0.9, **COSTS)
    assert table.numbers["demand"] == pytest.approx([120, 10, 40, 50, 120])
    assert table.numbers["demand_sd"] ** 2 == pytest.approx([12, 1, 4, 5, 12])
    assert [row.reason.split(". ")[0] for row in table.skipped] == [
        f"'{header}' is blank",
        f"'{header}' is 'often'",
    ]


@pytest.mark.parametrize(("demand", "other"), [("Annual demand", "Period"), ("Demand", "Review period")])
def test_other_periods_are_not_those_of_demand(read, demand, other):
    assert read([[demand, other, "Unit cost"], [10, "monthly", 2]], **COSTS).numbers["demand"][0] == 10


@pytest.mark.parametrize(
    "header", ["3 month average demand", "Avg usage last 12 months", "Bi-monthly demand", "Biannual demand"]
)
def test_a_header_with_two_readings_is_asked_about(read, header):
    rows = [[header, "Unit cost"], [10, 2]]
    with pytest.raises(InputError, match=r"more than one length of time.*--demand-per"):
        read(rows, **COSTS)
    table = read(rows, demand_per="month", **COSTS)
    assert (table.numbers["demand"][0], table.warnings) == (pytest.approx(120), [])


@pytest.mark.parametrize(
    ("header", "annual"),
    [
        ("Half-year demand", 20),
        ("Semiannual demand", 20),
        ("Avg monthly usage, last 6 months", 120),
        ("Average demand 2026", 10),
    ],
)
def test_a_header_with_one_reading_is_not(read, header, annual):
    assert read([[header, "Unit cost"], [10, 2]], **COSTS).numbers["demand"][0] == pytest.approx(annual)


def test_the_unit_of_a_lead_time_is_not_that_of_demand(read):
    rows = [["Demand", "Unit cost", "Lead time", "Unit"], [10, 2, 3, "weeks"]]
    assert read(rows, **COSTS).numbers["demand"][0] == 10


@pytest.mark.parametrize("header", ["Units we sold", "Quantity we use", "WC usage"])
def test_we_is_not_a_week(read, header):
    assert read([[header, "Unit cost"], [10, 2]], column="demand=A", **COSTS).numbers["demand"][0] == 10
