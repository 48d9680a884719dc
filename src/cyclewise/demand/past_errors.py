"""The errors that the forecasts would really have made, had they been made on earlier days."""

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from cyclewise.demand.cleaning import net_of_returns
from cyclewise.demand.demand_kinds import DemandKind
from cyclewise.demand.forecast import RENEWED_MONTHS, Forecast
from cyclewise.demand.forecasting import forecast
from cyclewise.demand.tables import fading, ratio
from cyclewise.solver.model import Floats, Ints

# Earlier forecasts are made for a sample of this many items, on this many days.
MOST_ITEMS = 1000
ORIGINS = 12
# The first of those days has this many periods and this share of the history behind it, and is this recent.
LEAST_PERIODS = 4
LEAST_SHARE = 0.4
MOST_YEARS = 3
# The errors of a forecast made this long ago count half.
HALF_LIFE_YEARS = 2
# Orders are rounded up to whole units, so a level of 2.01 lasts through sales of 3.
ROUNDING = 0.99


class PastErrors(NamedTuple):
    """An entry in each array for each stretch of an item that an earlier forecast was tried on."""

    item: Ints
    kind: Ints  # as it seemed then
    yearly: Floats  # the units then expected in a year
    expected: Floats
    deviation: Floats
    needed: Floats  # the least level that would have lasted the stretch
    weight: Floats
    evidence: Floats  # the share of an independent stretch that this one is, since stretches overlap


class _Earlier(NamedTuple):
    items: Ints
    forecasts: list[Forecast]


# Making the earlier forecasts is the slow part, and it is the same for any cycles.
_made: WeakKeyDictionary[Forecast, _Earlier] = WeakKeyDictionary()


def past_errors(latest: Forecast, cover_days: Floats) -> PastErrors | None:
    """Try earlier forecasts on stretches of each item's `cover_days`. Return None if there are none to try.

    Stretches start at once and in each month until the forecast is renewed. They are rounded to whole
    periods, and one that the history's end cuts short counts in proportion. A cover of 0 leaves an item out.
    """
    if latest not in _made:
        _made[latest] = _earlier_forecasts(latest)
    sample, forecasts = _made[latest]
    if not forecasts:
        return None
    grid = latest.grid
    edges = latest.periods.edges.astype(float)
    count = len(edges) - 1 - latest.unfinished
    sales = net_of_returns(latest.periods.units[sample].T)
    sold_by = np.vstack([np.zeros(len(sample)), sales.cumsum(axis=0)])
    rounding = ROUNDING * (sales == np.rint(sales)).all(axis=0)
    cover = np.rint(cover_days[sample] / grid.days).clip(1).astype(np.intp)
    season = _season_in_deviations(latest, sample, cover_days[sample])
    delays = np.unique([0, *map(grid.periods_in, range(1, RENEWED_MONTHS))])
    tried_periods = count - len(forecasts[0].grid.lengths)

    parts = []
    for earlier in forecasts:
        origin = len(earlier.grid.lengths)
        starts = origin + delays[origin + delays < count]
        items = np.flatnonzero((earlier.kind != DemandKind.NO_DEMAND) & (cover_days[sample] > 0))
        begin = starts.repeat(len(items))
        items = np.tile(items, len(starts))
        end = np.minimum(begin + cover[items], count)
        expected = earlier.expected(items, edges[begin], edges[end])
        deviation = earlier.deviation(items, edges[begin], edges[end], expected)
        # A forecast too early to know the season says little about one that knows it.
        likeness = (1 + season[items] ** 2 * (grid.shows_season and origin < grid.per_year)) ** -3
        recency = fading(np.array(count - origin), HALF_LIFE_YEARS * grid.per_year)
        independent = np.maximum(tried_periods / cover[items], 1) / (len(forecasts) * len(delays))
        parts.append(
            PastErrors(
                item=sample[items],
                kind=earlier.kind[items],
                yearly=earlier.running_total[earlier.grid.per_year, items],
                expected=expected,
                deviation=deviation,
                needed=sold_by[end, items] - sold_by[begin, items] - rounding[items],
                weight=likeness * recency * (end - begin) / cover[items],
                evidence=likeness * np.minimum(independent, 1),
            )
        )
    errors = PastErrors(*map(np.concatenate, zip(*parts, strict=True)))
    return errors if len(errors.item) else None


def _season_in_deviations(latest: Forecast, items: Ints, cover_days: Floats) -> Floats:
    """Return how far each item's busiest stretch of the year lies above its mean, in standard deviations."""
    begin = latest.grid.ahead[: latest.grid.per_year, None]
    expected = latest.expected(items, begin, begin + cover_days)
    mean = expected.mean(axis=0)
    deviation = latest.deviation(items, begin[0], begin[0] + cover_days, mean)
    return ratio(expected.max(axis=0) - mean, deviation)


def _earlier_forecasts(latest: Forecast) -> _Earlier:
    """Forecast a sample of the items from several earlier days, each from only what was known then."""
    periods = latest.periods
    # Even steps through the items by volume give a fair sample, whatever the order of the rows.
    by_volume = np.lexsort((latest.errors.noise, periods.units.sum(axis=1)))
    selling = by_volume[latest.kind[by_volume] != DemandKind.NO_DEMAND]
    sample = selling[np.linspace(0, len(selling) - 1, min(len(selling), MOST_ITEMS)).round().astype(np.intp)]

    count = len(latest.grid.lengths) - latest.unfinished
    first = max(LEAST_PERIODS, int(count * LEAST_SHARE), count - MOST_YEARS * latest.grid.per_year)
    last = count - latest.grid.periods_in(1)
    if last < first or not len(sample):
        return _Earlier(sample, [])
    origins = np.unique(np.linspace(first, last, ORIGINS).round().astype(np.intp))
    sampled = periods.take(sample)
    return _Earlier(sample, [forecast(sampled.before(day)) for day in periods.edges[origins]])
