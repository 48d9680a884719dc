"""A forecast never takes the place of actual demand in silence."""

import pytest

from tests.itemlist.sheets import NEW_YEAR, by_id, days_from, doubts, read

DAYS = days_from(NEW_YEAR, 73)


def history(actual, forecast, sold=lambda day: 4 + day % 3):
    lines = [[when, "AB"[day % 2], 5.1, sold(day), 2] for day, when in enumerate(DAYS)]
    return [["Date", "SKU", forecast, actual, "Unit cost"], *lines]


@pytest.mark.parametrize("forecast", ["forecast_units", "Demand forecast", "Planned qty", "Predicted demand"])
@pytest.mark.parametrize(
    "actual", ["true_demand_units", "Actual", "Actual qty", "Observed demand", "Units sold"]
)
def test_a_history_is_planned_on_what_happened(actual, forecast):
    table = read(history(actual, forecast))
    assert table.columns["demand"] == actual
    assert by_id(table) == {"A": 5 * 184, "B": 5 * 180}


def test_a_forecast_that_is_read_for_want_of_actual_figures_says_so():
    table = read(history("Actual demand so far", "Demand forecast", lambda day: 5 if day < 40 else None))
    assert table.columns["demand"] == "Demand forecast"
    assert "'Actual demand so far'" in doubts(table)["demand"]


def test_an_actual_cost_is_no_demand():
    table = read(history("Actual freight", "Demand forecast"))
    assert (table.columns["demand"], table.assumed) == ("Demand forecast", [])


@pytest.mark.parametrize("actual", ["Usage", "Actual"])
def test_a_list_that_is_planned_on_its_forecast_names_the_actual_demand(actual):
    # The totals are equal, but the items' figures are not.
    rows = [["SKU", "Annual forecast", actual, "Unit cost"], ["A", 100, 300, 2], ["B", 300, 100, 2]]
    table = read(rows)
    assert by_id(table) == {"A": 100, "B": 300}
    assert doubts(table)["demand"].endswith(f"to demand={actual}.")
    assert read(rows, column="demand=Annual forecast").assumed == []
