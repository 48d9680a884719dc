"""The replay's figures, against cases that can be worked out on paper and against a plain simulation."""

import math
from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from cyclewise.demand.periods import Periods
from cyclewise.ordering.past_demand import PastDemand
from cyclewise.ordering.replay import Renewal, follow
from cyclewise.ordering.schedule import Schedule
from cyclewise.ordering.steady import Steady
from cyclewise.ordering.supply_terms import SupplyTerms
from cyclewise.ordering.working_days import WorkingDays, day_number

MONDAY = day_number(date(2026, 1, 5))
WORKING = WorkingDays()


def weekly(units):
    units = np.array(units, float)
    return PastDemand(Periods(units, MONDAY + 7 * np.arange(units.shape[1] + 1)))


def schedule_of(cycles):
    count = len(cycles)
    ones = np.ones(count, np.intp)
    return Schedule(0 * ones, ones, np.array(cycles, float), MONDAY * ones, np.zeros(count, bool), WORKING)


def terms_of(leads):
    none = np.zeros(len(leads))
    by_supplier = np.zeros((3, 1))
    return SupplyTerms(
        np.array(leads, float),
        none,
        none,
        none,
        none + np.inf,
        none + 1,
        none[None],
        none[None] + 1,
        *by_supplier,
    )


def knowing(daily, safety, day=MONDAY, known=True):
    daily = np.array(daily, float)
    outlook = Steady(daily, 0 * daily, np.array(safety, float), WORKING)
    return Renewal(day, outlook, np.full(len(daily), known))


def test_steady_demand_holds_half_an_order_and_the_safety_stock():
    demand = weekly([[70] * 52, [14] * 52])
    followed = follow(schedule_of([14, 133]), terms_of([3, 10]), [knowing([10, 2], [25, 0])], demand)
    assert followed.stock == pytest.approx([25 + 140 / 2, 266 / 2])
    assert followed.lines == pytest.approx([365 / 14, 365 / 133])
    assert followed.cycles.tolist() == [25, 2]
    assert (followed.service, followed.fill_rate) == (1, 1)


def test_one_heavy_week_is_one_short_cycle():
    # Week 5 wants 140 where the level is 90: 50 wait for the next Monday's delivery.
    demand = weekly([[70] * 5 + [140] + [70] * 5])
    followed = follow(schedule_of([7]), terms_of([0]), [knowing([10], [20])], demand)
    assert followed.service == pytest.approx(9 / 10)
    assert followed.fill_rate == pytest.approx(1 - 50 / 840)
    assert followed.lowest_stock[:, 0].tolist() == pytest.approx([20] * 5 + [-50] + [20] * 5)


def test_an_item_counts_only_once_it_is_known_and_levels_change_when_renewed():
    demand = weekly([[70] * 4 + [140] * 8])
    renewals = [
        knowing([0], [0], known=False),
        knowing([10], [0], MONDAY + 28),
        knowing([20], [0], MONDAY + 49),
    ]
    followed = follow(schedule_of([7]), terms_of([0]), renewals, demand)
    assert (followed.cycles[0], followed.short_cycles[0]) == (7, 3)


def test_a_pack_that_outlasts_the_cycle_skips_dates():
    terms = replace(terms_of([0]), pack=np.array([280.0]))
    followed = follow(schedule_of([7]), terms, [knowing([10], [0])], weekly([[70] * 53]))
    assert followed.lines[0] == pytest.approx(365 / 28)
    assert followed.service == 1


def test_an_item_that_ends_no_cycle_has_no_figures():
    followed = follow(schedule_of([700]), terms_of([0]), [knowing([10], [0])], weekly([[70] * 52]))
    assert np.isnan([followed.service, followed.stock[0], followed.lines[0]]).all()


def test_a_held_delivery_is_made_up_before_anything_runs_out():
    terms = replace(terms_of([0, 0]), minimum=np.array([400.0]))
    demand = weekly([[70] * 52, [7] * 52])
    followed = follow(schedule_of([7, 28]), terms, [knowing([10, 1], [0, 0])], demand)
    assert followed.service == 1
    assert followed.lines[0] < 365 / 28


def one_item_plainly(daily, cycle, lead, level):
    """Return the cycles, the short ones, the units short and the average stock, from running totals."""
    used = [0, *np.cumsum(daily)]
    supplied = {}  # all that has arrived, by each day of arrival
    bought = math.ceil(level)
    for day in range(0, len(daily) - lead, cycle):
        bought += max(math.ceil(level + used[day] - bought - 1e-6), 0)
        supplied[day + lead] = bought
    begins = list(supplied)[:-1]
    short = sum(supplied[day] < used[day + cycle] - 1e-6 for day in begins)
    morning = {day: supplied[day - (day - lead) % cycle] - used[day] for day in range(lead, len(daily))}
    units_short = sum(max(daily[day] - max(stock, 0), 0) for day, stock in morning.items())
    held = [max(morning[day] - daily[day] / 2, 0) for day in range(lead, begins[-1] + cycle)]
    return len(begins), short, units_short, np.mean(held)


@pytest.mark.parametrize("seed", range(8))
def test_random_demand_agrees_with_a_plain_simulation(seed):
    random = np.random.default_rng(seed)
    rates = random.choice([0.05, 0.3, 4, 30], 6)
    demand = weekly(random.negative_binomial(2, 2 / (2 + 7 * rates[:, None]), (6, 40)))
    cycles = 7 * random.integers(1, 6, 6)
    leads = random.integers(0, 25, 6)
    safety = random.random(6) * rates * 10
    followed = follow(schedule_of(cycles), terms_of(leads), [knowing(rates, safety)], demand)
    daily = np.array([demand.on(day) for day in range(MONDAY, MONDAY + 280)])
    for item in range(6):
        level = rates[item] * (cycles[item] + leads[item]) + safety[item]
        found = [followed.cycles, followed.short_cycles, followed.short_units, followed.stock]
        expected = one_item_plainly(daily[:, item], cycles[item], leads[item], level)
        assert [each[item] for each in found] == pytest.approx(expected, abs=1e-5)


def test_days_add_up_to_their_periods_and_a_rare_sale_falls_on_one():
    demand = weekly([[7, 14, 21, 7], [5, 0, 0, 3]])
    days = np.array([demand.on(day) for day in range(MONDAY, MONDAY + 28)])
    assert pytest.approx(demand.periods.units) == days.reshape(4, 7, 2).sum(axis=1).T
    assert np.count_nonzero(days, axis=0).tolist() == [28, 2]
