"""Forecasts of invented demand, against the rates that it was drawn from."""

from dataclasses import replace

import numpy as np
import pytest

from cyclewise.demand.forecasting import forecast
from cyclewise.demand.periods import Periods
from tests.demand.invented import (
    MONDAY,
    ahead,
    month_edges,
    monthly,
    wave,
    weekly,
    weekly_rates,
    weekly_sales,
)

pytestmark = pytest.mark.filterwarnings("error")


def test_constant_demand_is_forecast_exactly_for_any_days():
    made = forecast(weekly([[70] * 60, [7] * 60]))
    for after in (-400, -3, 0, 2.5, 700, 5000):
        assert ahead(made, 10.5, after) == pytest.approx([105, 10.5], rel=1e-4)
    assert made.kinds == ["Steady", "Steady"]
    assert not made.too_short and not made.unfinished and not len(made.spikes.item)


@pytest.mark.parametrize(
    ("kind", "error", "words"),
    [
        ("steady", 0.03, ""),
        ("seasonal", 0.04, "shared season"),
        ("own seasons", 0.07, "own season"),
        ("growing", 0.05, "trend"),
    ],
)
def test_the_next_quarter_is_near_its_true_rate(kind, error, words):
    rng = np.random.default_rng(1)
    rates = weekly_rates(kind, rng, 200, 169)
    made = forecast(weekly(rng.poisson(rates[:, :156])))
    assert np.abs(ahead(made, 91) / rates[:, 156:].sum(axis=1) - 1).mean() < error
    named = [method.partition(", ")[2] for method in made.methods]
    assert named.count(words) > 170


def test_a_season_falls_in_its_calendar_month():
    year = [100] * 11 + [400]
    made = forecast(monthly([year * 4]))
    edges = month_edges(60)[48:]
    assert made.expected(0, edges[:-1], edges[1:]) == pytest.approx(year, rel=0.06)
    assert not len(made.spikes.item)


@pytest.mark.parametrize("weeks", [49, 52, 57, 70])
def test_about_one_year_shows_opposite_seasons(weeks):
    rates = 50 * np.repeat([wave(weeks + 13, 52, height, 0.2) for height in (0.8, -0.8, 0)], 10, axis=0)
    made = forecast(weekly(np.random.default_rng(2).poisson(rates[:, :weeks])))
    error = np.abs(ahead(made, 91) - rates[:, weeks:].sum(axis=1))
    assert error.mean() < 0.1 * 50 * 13
    assert made.kinds == ["Seasonal"] * 20 + ["Steady"] * 10
    assert made.needs_more_history.tolist() == [weeks < 65] * 20 + [False] * 10


def test_one_year_of_wandering_is_not_taken_for_seasons():
    made = forecast(weekly(weekly_sales("wandering", 200, 52)))
    assert made.own_season.mean() < 0.02


def test_a_rise_in_under_a_year_is_not_carried_on():
    sales = np.random.default_rng(2).poisson(np.linspace(20, 200, 35), (5, 35))
    assert (ahead(forecast(weekly(sales)), 7, after=60) < 200).all()


@pytest.mark.parametrize("weeks", [52, 55, 60, 90])
@pytest.mark.parametrize("growth", [1.5, 0.7])
def test_growth_is_not_taken_for_a_season(weeks, growth):
    rates = 100 * growth ** (np.arange(weeks + 13) / 52)
    made = forecast(weekly(np.random.default_rng(3).poisson(rates[:weeks], (100, weeks))))
    assert ahead(made, 91).mean() == pytest.approx(rates[weeks:].sum(), rel=0.06)


@pytest.mark.parametrize("year", [100 * wave(52, 52), np.array([100] * 48 + [250] * 4)])
def test_a_first_year_s_season_is_not_taken_for_growth(year):
    made = forecast(weekly(np.random.default_rng(3).poisson(year, (100, 52))))
    assert ahead(made, 91).mean() == pytest.approx(year[:13].sum(), rel=0.1)


def test_a_step_in_the_level_is_followed():
    sales = np.random.default_rng(4).poisson([100] * 80 + [300] * 24)
    assert ahead(forecast(weekly(sales)), 7) == pytest.approx(300, rel=0.15)


def test_a_step_a_year_ago_is_not_taken_for_growth_and_a_season():
    made = forecast(weekly(np.random.default_rng(4).poisson([30] * 104 + [60] * 52, (20, 156))))
    assert ahead(made, 364).mean() == pytest.approx(60 * 52, rel=0.1)
    assert not any("shared season" in method for method in made.methods)


def test_lumpy_demand_is_forecast_at_its_long_run_rate():
    made = forecast(weekly(weekly_sales("lumpy", 400, 156)))
    assert ahead(made, 7).mean() == pytest.approx(0.15 * 20, rel=0.08)
    assert made.kinds.count("Lumpy") + made.kinds.count("Slow") > 380


@pytest.mark.parametrize("days", [7, 28, 91])
def test_the_chance_of_a_sale_is_that_of_the_weeks_drawn(days):
    made = forecast(weekly(weekly_sales("lumpy", 400, 156)))
    end = made.periods.edges[-1]
    chance = made.chance_of_sale(np.arange(400), end, end + days)
    assert chance.mean() == pytest.approx(1 - 0.85 ** (days / 7), rel=0.08)


def test_a_busy_monthly_item_sells_in_any_week():
    made = forecast(monthly(np.random.default_rng(0).poisson(500, 24)))
    end = made.periods.edges[-1]
    assert made.chance_of_sale(0, end, end + 7) > 0.99


def test_items_that_began_stopped_or_never_sold():
    made = forecast(weekly([[0] * 40 + [50] * 10, [50] * 12 + [0] * 38, [0] * 50]))
    assert made.kinds == ["New", "Stopped", "No demand"]
    began, stopped, never = ahead(made, 7)
    assert began == pytest.approx(50, rel=1e-3)
    assert stopped < 5
    assert never == 0


def test_an_item_launched_late_in_a_week_is_forecast_at_its_full_rate():
    assert ahead(forecast(weekly([0] * 30 + [3, 21, 21, 21])), 7) == pytest.approx(21, rel=1e-3)


def test_an_item_out_of_season_has_not_stopped():
    year = [0, 0, 0, 0, 90, 100, 100, 90, 0, 0, 0, 0]
    made = forecast(monthly([year * 4]))
    assert made.kinds != ["Stopped"]
    assert ahead(made, 123, after=120) == pytest.approx(380, rel=0.2)


@pytest.mark.parametrize("week", [10, 38, 39])
def test_a_spike_is_named_and_does_not_set_the_level(week):
    sales = np.random.default_rng(5).poisson(100, (3, 40))
    sales[1, week] = 3000
    made = forecast(weekly(sales))
    assert [part.tolist() for part in made.spikes[:3]] == [[1], [week], [3000]]
    assert ahead(made, 7) == pytest.approx([100] * 3, rel=0.08)


def test_a_peak_that_the_whole_list_shares_is_no_spike():
    sales = np.random.default_rng(6).poisson(100, (30, 52))
    sales[:, 48] *= 8
    assert not len(forecast(weekly(sales)).spikes.item)


def test_a_return_cancels_the_sale_before_it():
    made = forecast(weekly([[10, 10, 510, -500, 10, 10, 10, 10, 20], [-5] * 9]))
    assert ahead(made, 7) == pytest.approx([10, 0], rel=0.25)


def test_short_first_and_last_periods_count_by_their_days():
    edges = MONDAY + np.array([5, *range(7, 141, 7), 143])
    made = forecast(Periods(10.0 * np.diff(edges)[None], edges))
    assert ahead(made, 30) == pytest.approx(300, rel=1e-4)
    assert not made.unfinished


def test_an_unfinished_month_does_not_pull_the_level_down():
    sales = np.random.default_rng(7).poisson(300, (20, 18)).astype(float)
    sales[:, -1] *= 0.3
    made = forecast(monthly(sales))
    assert made.unfinished
    assert ahead(made, 365).mean() == pytest.approx(3600, rel=0.03)


@pytest.mark.parametrize("sales", [[14], [7, 21], [7, 7, 14, 21, 21]])
def test_too_little_history_gives_the_average(sales):
    made = forecast(weekly(sales))
    assert made.too_short and made.methods == ["Average"]
    assert ahead(made, 7) == pytest.approx(14)


def test_undated_and_quarterly_periods_keep_their_season():
    year = [100.0, 200, 300, 200]
    edges = (np.arange(17) * 91.25).round().astype(np.intp)
    made = forecast(Periods(np.array([year * 4]), edges, dated=False))
    starts = edges[-1] + 91.25 * np.arange(4)
    assert made.expected(0, starts, starts + 91.25) == pytest.approx(year, rel=0.08)


def test_stretches_add_up():
    made = forecast(weekly(weekly_sales("own seasons", 5, 130)))
    parts = ahead(made, 500.5, after=-20) + ahead(made, 700, after=480.5)
    assert parts == pytest.approx(ahead(made, 1200.5, after=-20))


def test_fitted_forecasts_follow_the_past_from_the_second_period():
    fitted = forecast(weekly([[0] * 5 + [30] * 14])).fitted(np.array([0]))
    assert np.isnan(fitted[0, :6]).all()
    assert fitted[0, 6:] == pytest.approx([30] * 13, rel=1e-3)


def test_the_order_of_the_rows_changes_nothing():
    periods = weekly(weekly_sales("seasonal", 40, 120))
    order = np.random.default_rng(0).permutation(40)
    assert ahead(forecast(periods.take(order)), 91) == pytest.approx(
        ahead(forecast(periods), 91)[order], 1e-4
    )


def test_the_history_is_left_as_it_was():
    sales = np.array([[10.0] * 20 + [900, -3, 10]], dtype=np.float32)
    periods = replace(weekly(sales), units=sales.copy())
    forecast(periods)
    assert (periods.units == sales).all()
