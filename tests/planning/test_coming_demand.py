"""Plans that rest on a forecast."""

import itertools
from datetime import timedelta
from statistics import NormalDist

import numpy as np
import pytest

from cyclewise.functions.declarations import FUNCTIONS
from cyclewise.ordering.levels import levels
from cyclewise.ordering.working_days import day_number
from cyclewise.sheets.cells import Grid
from cyclewise.weekly import order
from tests.helpers import planned
from tests.histories import OPTIONS, START, WEEKS, noisy, price, sales, seasonal, steady

RATES = [400, 150, 90, 60, 25]
NO_SERVICE = OPTIONS | {"service_level": None}


def doubled_a_year_ago():
    means = steady(RATES)
    means[:, -52:] *= 2
    return noisy(means)


@pytest.mark.parametrize(
    ("options", "times_the_old_rate"),
    [
        (OPTIONS, 2),
        (NO_SERVICE | {"forecast": "auto"}, 2),
        (OPTIONS | {"forecast": "average"}, 4 / 3),
        (NO_SERVICE, 4 / 3),
    ],
)
def test_which_demand_is_planned(options, times_the_old_rate):
    demand = planned(sales(doubled_a_year_ago()), **options).numbers["demand"]
    assert demand == pytest.approx(np.array(RATES) * times_the_old_rate * 365 / 7, rel=0.2)


def test_the_average_gives_the_textbooks_safety_stock():
    units = doubled_a_year_ago()
    plan = planned(sales(units), **OPTIONS, forecast="average").plan
    weeks_covered = (plan.cycle_days + 7) / 7
    expected = NormalDist().inv_cdf(0.95) * units.std(axis=1, ddof=1) * np.sqrt(weeks_covered)
    assert plan.safety_stock == pytest.approx(expected)


def test_the_grouping_is_the_cheapest_for_the_forecasts_figures():
    result = planned(
        sales(doubled_a_year_ago()), **OPTIONS | {"base": None, "cycles": "7,14,28,56", "groups": 2}
    )
    demand = result.numbers["demand"]
    spread = result.numbers["demand_sd"] * NormalDist().inv_cdf(0.95)

    def cost(item, days):
        stock = demand[item] * days / 730 + spread[item] * ((days + 7) / 365) ** 0.5
        return 0.25 * price(item) * stock + 15 * 365 / days

    plans = [days for days in itertools.product([7, 14, 28, 56], repeat=5) if len(set(days)) <= 2]
    least = min(sum(map(cost, range(5), days)) for days in plans)
    assert result.plan.optimal
    assert result.plan.total_cost == pytest.approx(least, rel=1e-9)


def test_levels_follow_the_season():
    options = NO_SERVICE | {"forecast": "auto", "base": None, "cycles": 7}
    plan = planned(sales(noisy(seasonal(RATES))), **options).plan
    begin = day_number(START)
    found = levels(plan.schedule, plan.routine.terms, plan.routine.outlook, begin, begin + 364)
    assert found.level[found.item == 0] == pytest.approx(seasonal(RATES, 52)[0], rel=0.15)
    values = [each.value for each in plan.calendar()]
    assert values[12] > 2.5 * values[38]


def test_order_renews_the_levels_from_each_export():
    rows = [["Item", "Group", "Cycle (days)", "First order"], *([f"P{n}", 1, 14, START] for n in range(5))]
    found = []
    for units in (noisy(steady(RATES)), doubled_a_year_ago()):
        export = Grid(sales(units, {"On hand": [0] * 5}), "Sales")
        lines = order([export, Grid(rows, "Schedule")], OPTIONS).orders.records
        found.append(np.array([line.quantity for line in sorted(lines, key=lambda line: line.item)]))
    three_weeks = 3 * np.array(RATES)
    assert (three_weeks < found[0]).all() and (found[0] < 1.5 * three_weeks).all()
    assert (2 * three_weeks < found[1]).all()
    assert (found[1] % 1 == 0).all()


def test_slow_items_are_not_counted_on_every_date():
    units = noisy(steady([0.1] * 60))
    options = OPTIONS | {"base": None, "cycles": 28, "history_to": START - timedelta(1)}
    result = planned(sales(units), **options)
    cycles_with_a_sale = (units.reshape(60, -1, 4).sum(axis=2) > 0).sum()
    a_year = cycles_with_a_sale * 365 / (7 * WEEKS)
    assert result.plan.lines_per_year == pytest.approx(a_year, rel=0.15)
    assert result.plan.compare()[0].orders_per_year == pytest.approx(result.plan.lines_per_year)
    assert sum(each.lines for each in result.plan.calendar()) == pytest.approx(a_year, rel=0.2)


def stopped_half_way():
    units = noisy(steady(RATES))
    units[4, WEEKS // 2 :] = 0
    return units


def test_an_item_that_stopped_selling_keeps_its_dates_and_needs_next_to_nothing():
    plan = planned(sales(stopped_half_way()), **OPTIONS, max_cycle="8w").plan
    assert plan.group[4] > 0 and plan.order_up_to[4] < 25
    assert any("seem to have stopped" in note and "P4" in note for note in plan.notes)


@pytest.mark.parametrize(
    ("columns", "options"), [({}, {"max_cycle": "26w"}), ({"Shelf life": [180] * 5}, {})]
)
def test_a_falling_forecast_never_makes_a_list_be_refused(columns, options):
    result = planned(sales(stopped_half_way(), {"MOQ": [100] * 5, **columns}), **OPTIONS, **options)
    assert len(result.table.rows) == 5
    assert result.numbers["demand"][4] == result.table.numbers["demand"][4]
    assert any("grouped on its past average" in each and "P4" in each for each in result.warnings)


@pytest.mark.parametrize(("week", "is_a_warning"), [(60, False), (150, True)])
def test_a_spike_is_named_and_sets_no_level(week, is_a_warning):
    units = noisy(steady(RATES))
    units[2, week] = 5000
    result = planned(sales(units), **OPTIONS)
    assert result.numbers["demand"][2] == pytest.approx(90 * 365 / 7, rel=0.1)
    said = result.warnings if is_a_warning else result.plan.notes
    assert any("spike" in each and "P2" in each and "5,000" in each for each in said)


@pytest.mark.parametrize(
    ("means", "asks"), [(seasonal(RATES, 52), True), (seasonal(RATES, 80), False), (steady(RATES, 52), False)]
)
def test_a_longer_export_is_asked_for_where_one_year_swings_widely(means, asks):
    result = planned(sales(noisy(means)), **OPTIONS)
    assert any("Export two years" in each and "P0" in each for each in result.warnings) == asks


def test_too_short_a_history_gives_the_average_and_says_so():
    rows = sales(noisy(steady(RATES, 4)))
    result = planned(rows, **OPTIONS)
    assert result.plan.total_cost == planned(rows, **OPTIONS, forecast="average").plan.total_cost
    assert any("too short to forecast" in each for each in result.warnings)


def test_an_old_history_is_named():
    result = planned(sales(noisy(steady(RATES))), **OPTIONS | {"start": START + timedelta(4000)})
    assert result.numbers["demand"] == pytest.approx(np.array(RATES) * 365 / 7, rel=0.1)
    assert any("4,000 days before the first order" in each for each in result.warnings)


def test_months_to_come_are_the_users_own_forecast():
    months = [f"2027-{month:02}" for month in range(1, 13)]
    result = planned([["SKU", "Unit cost", *months], ["A", 5, *range(10, 130, 10)]], **OPTIONS)
    assert result.numbers["demand"].tolist() == [780]
    assert any("lie after the start" in each for each in result.plan.notes)


def test_a_list_with_no_history_is_planned_as_it_is_under_auto():
    rows = [["SKU", "Annual demand", "Unit cost"], ["A", 900, 5], ["B", 50, 2]]
    plan = planned(rows, **NO_SERVICE, forecast="auto").plan
    assert (plan.total_cost, plan.notes) == (planned(rows, **NO_SERVICE).plan.total_cost, ())


def test_formulas_give_the_reports_cost_directly_and_through_the_clean_list():
    rows = sales(doubled_a_year_ago())
    options = [list(pair) for pair in OPTIONS.items()]
    clean = FUNCTIONS["CYCLE_ITEMS"](rows, None, options)
    costs = [FUNCTIONS["CYCLE_COST"](items, None, None, options) for items in (rows, clean)]
    assert costs == pytest.approx([planned(rows, **OPTIONS).plan.total_cost] * 2)
