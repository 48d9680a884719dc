"""From a history to a forecast: clean it, take out the season, smooth what is left, and measure the errors.

A period's sales are modelled as level × exposure. Its exposure is its length in usual periods times its
seasonal index, and is 0 before the item began to sell. So short periods, long months, seasons and new items
need no cases of their own.
"""

import numpy as np

from cyclewise.demand import cleaning, demand_kinds, seasons, smoothing
from cyclewise.demand.forecast import Forecast
from cyclewise.demand.forecast_errors import measure_errors
from cyclewise.demand.period_grid import YEARS_AHEAD, PeriodGrid
from cyclewise.demand.periods import Periods
from cyclewise.demand.seasons import Season
from cyclewise.demand.smoothing import AVERAGE, METHODS, Smoothed
from cyclewise.demand.tables import Table, ratio, single
from cyclewise.solver.model import Floats, Ints

# With fewer periods than this, no method can be told from another.
LEAST_PERIODS = 6
# However steep its fall, an item is expected to keep this share of its level.
LOWEST_SHARE = 0.25
# A trend is named if it changes the level by this share in a year.
NOTABLE_TREND = 0.05
# A part period is taken to cover at least this share of its length.
LEAST_FINISHED = 0.01


def forecast(periods: Periods) -> Forecast:
    """Forecast every item from these periods alone, of which there must be at least one."""
    grid = PeriodGrid.of(periods)
    sales = cleaning.net_of_returns(single(periods.units.T))
    count = len(sales)
    too_short = count < LEAST_PERIODS

    lengths = single(grid.lengths)
    finished = 1.0 if too_short else cleaning.finished_share(sales, lengths, grid.per_year)
    lengths[-1] *= max(finished, LEAST_FINISHED)
    spikes = cleaning.find_spikes(sales, grid.per_year)
    sales[spikes.period, spikes.item] = spikes.usual

    first = demand_kinds.first_periods(sales)
    exposure = lengths[:, None] * (np.arange(count)[:, None] >= first)
    _shorten_first_periods(exposure, sales, first)
    if too_short or not grid.shows_season:
        season = Season.flat(sales, grid.per_year)
    else:
        season = seasons.find_season(sales, exposure, grid.per_year)
    exposure *= season.past

    slow = demand_kinds.are_slow(sales, first)
    kind = demand_kinds.classify(sales, exposure, first, grid.per_year)
    smoothed = smoothing.smooth(sales, exposure, grid, slow, kind, only_average=too_short)
    one_step = _one_step(smoothed, exposure)
    errors = measure_errors(sales, one_step, smoothed, season, grid, slow, kind)
    yearly_change = np.abs(smoothed.line.slope[-1]) * grid.per_year
    return Forecast(
        periods=periods,
        grid=grid,
        too_short=too_short,
        unfinished=finished < 1,
        spikes=spikes,
        kind=kind,
        recent=smoothed.shares[METHODS.index(AVERAGE)] < 0.5,
        trending=yearly_change > NOTABLE_TREND * smoothed.line.level[-1],
        shared_season=season.shared,
        own_season=season.own,
        running_total=_running_total(smoothed, season, grid),
        sales_per_unit=_sales_per_unit(sales, exposure, errors.noise),
        busiest=np.where(slow, np.inf, _busiest_month(sales, grid)),
        errors=errors,
        one_step=one_step,
    )


def _shorten_first_periods(exposure: Table, sales: Table, first: Ints) -> None:
    """Count a new item's first period as a part one, as far as it sold less than the next."""
    items = np.flatnonzero((first > 0) & (first < len(sales) - 1))
    begun = first[items]
    exposure[begun, items] *= ratio(sales[begun, items], sales[begun + 1, items], 1).clip(LEAST_FINISHED, 1)


def _one_step(smoothed: Smoothed, exposure: Table) -> Table:
    """Return each period's forecast from the latest origin before it, or 0 before the first origin."""
    origins = smoothed.origins
    periods = np.arange(origins[0], len(exposure))
    latest = origins.searchsorted(periods, side="right") - 1
    ahead = single(periods - origins[latest] + 0.5)[:, None]
    rates = np.zeros_like(exposure)
    rates[origins[0] :] = smoothed.line.level[latest] + smoothed.line.slope[latest] * ahead
    forecasts: Table = rates.clip(0) * exposure
    return forecasts


def _running_total(smoothed: Smoothed, season: Season, grid: PeriodGrid) -> Floats:
    """Return the units expected by each edge ahead: the sum of (level + damped trend) × index × length."""
    level = smoothed.line.level[-1]
    lengths = single(np.diff(grid.ahead) / grid.days)[:, None]
    reach = smoothing.trend_reach(lengths.cumsum(axis=0) - lengths / 2, grid.per_year)
    rates = np.maximum(level + smoothed.line.slope[-1] * reach, LOWEST_SHARE * level)
    units = rates * np.tile(season.ahead, (YEARS_AHEAD, 1)) * lengths
    totals = np.zeros((len(units) + 1, len(level)))
    units.cumsum(axis=0, dtype=float, out=totals[1:])
    return totals


def _busiest_month(sales: Table, grid: PeriodGrid) -> Table:
    """Return the most that each item sold in a month, or in a period if that is longer."""
    span = min(grid.periods_in(1), len(sales))
    months = sum(sales[start : len(sales) - span + 1 + start] for start in range(span))
    return single(np.max(months, axis=0))


def _sales_per_unit(sales: Table, exposure: Table, noise: Table) -> Table:
    """Return the number of separate sales in a unit of demand, taking sales to come at random.

    If a share p of periods have a sale, there are −ln(1 − p) sales a period. That says little once nearly
    every period has one. Then the noise does better, since it is about the size of a sale.
    """
    periods = np.count_nonzero(exposure, axis=0)
    selling = np.count_nonzero(sales, axis=0)
    sales_in_all = -np.log1p(-selling / (periods + 0.5)) * periods
    by_frequency = ratio(sales_in_all, sales.sum(axis=0))
    by_noise = 1 / np.maximum(noise, 1)
    return single(np.maximum(by_frequency, by_noise))
