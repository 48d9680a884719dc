"""The replay of a plan on its own history."""

from datetime import date, timedelta
from statistics import NormalDist

import numpy as np
import pytest

from cyclewise.planning.compare import ABC, TODAY
from cyclewise.planning.replaying import Outcome, at_service
from tests.helpers import planned
from tests.histories import FIRST, OPTIONS, START, WEEKS, noisy, price, sales, seasonal, steady

RATES = [700, 280, 140, 70, 35, 14]
FORTNIGHTLY = OPTIONS | {"base": None, "cycles": 14}


@pytest.mark.parametrize(("weeks", "replayed"), [(208, 52), (156, 52), (90, 30), (52, 17)])
def test_it_covers_the_last_year_or_the_last_third(weeks, replayed):
    end = FIRST + timedelta(weeks=weeks)
    replay = planned(sales(noisy(steady(RATES, weeks))), **OPTIONS | {"start": end}).replay
    assert (replay.first, replay.last) == (end - timedelta(weeks=replayed), end - timedelta(1))


def test_it_needs_a_service_level_and_a_year():
    assert planned(sales(noisy(steady(RATES, 48))), **OPTIONS).replay is None
    assert planned(sales(noisy(steady(RATES))), **OPTIONS | {"service_level": None}).replay is None


def test_demand_that_never_varies_replays_at_the_planned_figures():
    rows = sales(steady(RATES), {"Current cycle": [28] * 6})
    replay = planned(rows, **FORTNIGHTLY, forecast="average", joint_cost=40).replay
    for outcome, days in ((replay.plan, 14), (replay.others[TODAY], 28)):
        stock = sum(rate / 7 * days / 2 * price(item) for item, rate in enumerate(RATES))
        cost = 0.25 * stock + (6 * 15 + 40) * 365 / days
        assert outcome == pytest.approx(Outcome(1, 1, stock, 6 * 365 / days, cost))


@pytest.mark.parametrize("method", ["auto", "average"])
def test_no_later_sale_reaches_an_earlier_order(method):
    units = noisy(seasonal(RATES))
    changed = units.copy()
    changed[:, -20:] *= 3
    before, after = (
        planned(sales(each), **FORTNIGHTLY, forecast=method).replay.items.lowest_stock
        for each in (units, changed)
    )
    assert (before[:-20] == after[:-20]).all()
    assert (before[-20] > after[-20]).all()


@pytest.mark.parametrize("shape", [steady, seasonal])
def test_the_promise_is_kept_and_the_others_are_held_to_the_same_service(shape):
    rates = np.geomspace(600, 5, 40)
    replay = planned(sales(noisy(shape(rates)), {"Current cycle": [91] * 40}), **OPTIONS).replay
    assert 0.93 <= replay.plan.service <= 0.985
    assert list(replay.others) == [TODAY, ABC]
    assert [each.service for each in replay.others.values()] == pytest.approx([replay.plan.service] * 2)
    assert replay.others[TODAY].cost > 1.5 * replay.plan.cost


def test_one_unlucky_week_makes_no_saving():
    """A burst that only the weekly cycle runs short on must not raise all of that approach's safety stock."""
    units = np.random.default_rng(0).normal(100, 10, (3, WEEKS))
    calm = planned(sales(units, {"Current cycle": [7] * 3}), **OPTIONS | {"base": None, "cycles": 91}).replay
    units[0, -10] += 45
    burst = planned(sales(units, {"Current cycle": [7] * 3}), **OPTIONS | {"base": None, "cycles": 91}).replay
    assert not burst.is_matched
    assert burst.others[TODAY].service < burst.plan.service == 1
    assert burst.others[TODAY].stock_value == pytest.approx(calm.others[TODAY].stock_value, rel=0.05)


def test_a_point_of_service_costs_what_the_normal_curve_says():
    units = np.random.default_rng(1).normal(200, 30, (60, WEEKS))
    replay = planned(sales(units), **FORTNIGHTLY, forecast="average").replay
    z = NormalDist().inv_cdf
    more_units = (z(replay.plan.service + 0.01) - z(replay.plan.service)) * 30 * 3**0.5
    expected = more_units * 0.25 * sum(map(price, range(60)))
    assert replay.point_cost == pytest.approx(expected, rel=0.4)


def test_the_order_of_the_rows_changes_nothing():
    header, *lines = sales(noisy(seasonal([300, 40, 2, 0.3, 0.2])))
    options = OPTIONS | {"history_to": START - timedelta(1)}
    one, other = (planned([header, *rows], **options).replay.plan for rows in (lines, lines[::-1]))
    assert one == pytest.approx(other, rel=1e-4)


def test_months_in_columns_are_replayed():
    months = [date(2024 + number // 12, number % 12 + 1, 1) for number in range(36)]
    rows = [
        ["SKU", "Unit cost", *months],
        *([f"P{n}", 9, *row] for n, row in enumerate(noisy(steady(RATES, 36)).tolist())),
    ]
    replay = planned(rows, **OPTIONS | {"start": date(2027, 1, 4)}).replay
    assert (replay.first, replay.last) == (date(2026, 1, 1), date(2026, 12, 31))


def straight(scale):
    return Outcome(min(0.8 + scale / 10, 0.97), 1, 100 * scale, 5, 40 + 10 * scale)


@pytest.mark.parametrize(("service", "scale"), [(0.9, 1), (0.94, 1.4), (0.85, 0.5)])
def test_a_given_service_is_found_between_steps(service, scale):
    assert at_service(straight, service) == pytest.approx(straight(scale))


def test_a_service_out_of_reach_gives_the_least_stock_that_comes_nearest():
    assert at_service(straight, 0.99) == straight(1.25**3)
