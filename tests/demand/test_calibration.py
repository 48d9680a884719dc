"""Safety stock, tried on invented demand that it has not seen."""

from dataclasses import replace
from statistics import NormalDist

import numpy as np
import pytest

from cyclewise.demand.calibration import calibrate, least_factor, safety_stock
from cyclewise.demand.forecasting import forecast
from cyclewise.demand.past_errors import past_errors
from cyclewise.demand.periods import Periods
from tests.demand.invented import MONDAY, wave, weekly, weekly_sales

pytestmark = pytest.mark.filterwarnings("error")


def calibrated(periods, service=0.95, cycle=21.0, lead=7.0):
    count = len(periods.units)
    return calibrate(forecast(periods), np.full(count, cycle), np.full(count, lead), service)


def lasted(sales, known, service=0.95):
    """Whether each item's level lasted each of three stretches of four weeks after `known` weeks."""
    outlook = calibrated(weekly(sales[:, :known]), service)
    items = np.arange(len(sales))[:, None]
    begin = MONDAY + 7.0 * known + 28 * np.arange(3)
    level = outlook.expected(items, begin, begin + 28) + outlook.safety(items, begin, begin + 28)
    return sales[:, known : known + 12].reshape(-1, 3, 4).sum(axis=2) <= np.ceil(level)


@pytest.mark.parametrize("kind", ["steady", "seasonal", "own seasons", "growing", "wandering", "lumpy"])
def test_the_promise_is_kept(kind):
    assert 0.935 < lasted(weekly_sales(kind, 600, 142), 130).mean() < 0.98


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["steady", "wandering", "lumpy"])
def test_the_promise_is_kept_for_lists_of_three(kind):
    results = [lasted(weekly_sales(kind, 3, 52, seed), 40) for seed in range(30)]
    assert 0.93 < np.mean(results) < 0.995


def summer_winter_and_flat(weeks):
    rates = 50 * np.repeat([wave(weeks, 52, height, 0.2) for height in (0.85, -0.85, 0)], 12, axis=0)
    return np.random.default_rng(0).poisson(rates)


@pytest.mark.parametrize("weeks", [43, 52, 57, 78])
def test_seasonal_items_do_not_swell_the_safety_stock_of_flat_ones(weeks):
    end = MONDAY + 7 * weeks
    safety = calibrated(weekly(summer_winter_and_flat(weeks))).safety(np.arange(24, 36), end, end + 28)
    assert safety.mean() < 3 * NormalDist().inv_cdf(0.95) * (4 * 50) ** 0.5


@pytest.mark.parametrize("weeks", [26, 43])
def test_no_level_is_far_above_what_the_item_sold_at_its_busiest(weeks):
    sales = summer_winter_and_flat(weeks)
    outlook = calibrated(weekly(sales))
    stretch = (np.arange(36), MONDAY + 7 * weeks, MONDAY + 7 * weeks + 28)
    busiest = np.lib.stride_tricks.sliding_window_view(sales, 4, axis=1).sum(axis=2).max(axis=1)
    assert (outlook.expected(*stretch) + outlook.safety(*stretch) < 1.5 * busiest).all()


def test_one_upheaval_does_not_swell_the_factor_for_years():
    sales = weekly_sales("steady", 100, 156)
    sales[:, 100:113] *= 6
    assert calibrated(weekly(sales)).factor.max() <= 2.5 * NormalDist().inv_cdf(0.95)


def test_each_item_gets_its_own_service_level():
    service = np.repeat([0.8, 0.99], 500)
    results = lasted(weekly_sales("steady", 1000, 92), 80, service)
    assert results[:500].mean() == pytest.approx(0.82, abs=0.035)
    assert results[500:].mean() == pytest.approx(0.99, abs=0.008)


def test_safety_stock_rises_with_service_from_none_at_half():
    periods = weekly(weekly_sales("steady", 30, 60))
    end = periods.edges[-1]
    levels = [0.3, 0.5, 0.8, 0.95, 0.99, 0.9999]
    stocks = np.array([calibrated(periods, level).safety(np.arange(30), end, end + 28) for level in levels])
    assert (stocks[:2] == 0).all()
    assert (np.diff(stocks[1:], axis=0) > 0).all()


def test_normal_demand_needs_about_the_textbook_safety_stock():
    periods = weekly(np.random.default_rng(0).normal(100, 10, (500, 156)))
    end = periods.edges[-1]
    textbook = NormalDist().inv_cdf(0.95) * 10 * 4**0.5
    assert 1 < calibrated(periods).safety(np.arange(500), end, end + 28).mean() / textbook < 1.25


def test_safety_stock_follows_the_season_and_widens_with_age_for_a_quarter():
    seasonal = calibrated(weekly(weekly_sales("seasonal", 50, 156)))
    end = MONDAY + 7 * 156
    assert seasonal.safety(0, end + 77, end + 105) > 1.5 * seasonal.safety(0, end + 259, end + 287)
    plain = calibrated(weekly(weekly_sales("wandering", 50, 40))).forecast
    begin = MONDAY + 7 * 40 + np.array([0.0, 92, 3000])
    fresh, stale, ancient = plain.deviation(np.zeros(3, int), begin, begin + 28, np.full(3, 400.0))
    assert fresh < stale == ancient


def test_the_spread_gives_the_mean_safety_stock_of_the_year():
    outlook = calibrated(weekly(weekly_sales("seasonal", 20, 120)))
    days = MONDAY + 7 * 120 + np.arange(365.0)[:, None]
    mean = outlook.safety(np.arange(20), days, days + 28).mean(axis=0)
    textbook = NormalDist().inv_cdf(0.95) * outlook.spread(days[0, 0]) * (28 / 365) ** 0.5
    assert textbook == pytest.approx(mean, rel=0.02)


def test_no_later_figure_reaches_an_earlier_forecast():
    sales = weekly_sales("seasonal", 30, 156).astype(float)
    changed = sales.copy()
    changed[:, 110:] = weekly_sales("lumpy", 30, 46) * 50 - 3
    day = MONDAY + 7 * 110 + 3
    one, other = (calibrated(weekly(units).before(day)) for units in (sales, changed))
    assert (one.safety(np.arange(30), day, day + 28) == other.safety(np.arange(30), day, day + 28)).all()


def test_the_past_errors_are_those_of_forecasts_from_the_history_so_far():
    periods = weekly(weekly_sales("seasonal", 5, 120))
    errors = past_errors(forecast(periods), np.full(5, 28.0))
    day = periods.edges[48]  # the first origin, 40% of the way through
    items = errors.item[:5]
    assert errors.expected[:5] == pytest.approx(forecast(periods.before(day)).expected(items, day, day + 28))
    assert np.ceil(errors.needed[:5]) == pytest.approx(periods.units[items, 48:52].sum(axis=1))


@pytest.mark.parametrize("variation", [0.1, 0.5, 1.0, 2.0])
def test_safety_stock_is_the_gamma_quantile(variation):
    draws = np.random.default_rng(0).gamma(variation**-2, 100 * variation**2, 200_000)
    expected, deviation = np.array([100.0]), np.array([100 * variation])
    level = expected + safety_stock(expected, deviation, NormalDist().inv_cdf(0.95))
    assert (draws <= level).mean() == pytest.approx(0.95, abs=0.004 * max(variation, 1))
    assert least_factor(expected, deviation, level) == pytest.approx(NormalDist().inv_cdf(0.95))


def test_a_short_history_is_not_checked_but_has_safety_stock():
    outlook = calibrated(weekly([[10, 30, 20]]))
    assert not outlook.checked
    assert outlook.safety(0, MONDAY + 21, MONDAY + 49) > 20


@pytest.mark.parametrize("seed", range(40))
def test_any_history_gives_finite_figures(seed):
    rng = np.random.default_rng(seed)
    items, count = rng.integers(1, 12), rng.choice([1, 2, 4, 5, 7, 12, 13, 25, 52, 53, 110])
    units = rng.lognormal(0, 2, (items, count)) * 10.0 ** rng.integers(-4, 9, (items, 1))
    units *= rng.random((items, count)) < rng.choice([0, 0.05, 0.5, 1], (items, 1))
    units *= rng.choice([1, -1], (items, count), p=[0.95, 0.05])
    edges = (np.arange(count + 1) * rng.choice([1, 7, 14, 28, 30.4, 91.3, 365])).astype(np.intp)
    periods = replace(Periods(units, edges), dated=bool(seed % 2))
    cycles = rng.choice([0, np.nan, np.inf, 1, 28, 700], items)
    outlook = calibrate(forecast(periods), cycles, rng.choice([0, 400], items), 0.95, rng.random(items))
    begin = edges[-1] + np.array([[-10.0], [0], [900]])
    for days in (0, 30):
        for figure in (outlook.expected, outlook.safety, outlook.forecast.chance_of_sale):
            values = figure(np.arange(items), begin, begin + days)
            assert np.isfinite(values).all() and (values >= 0).all()
    assert np.isfinite(outlook.spread(edges[-1])).all()
