"""Each item's level and trend, from several methods weighted by how well each would have done."""

from typing import NamedTuple

import numpy as np

from cyclewise.demand.demand_kinds import DemandKind
from cyclewise.demand.period_grid import NEARLY_A_YEAR, PeriodGrid
from cyclewise.demand.tables import Table, column_products, fading, ratio, single
from cyclewise.solver.model import Bools, Ints


class Method(NamedTuple):
    half_life: float  # the age in months at which a period counts half
    trend: bool = False


AVERAGE = Method(np.inf)
METHODS = (Method(1.5), Method(4), Method(10), AVERAGE, Method(5, trend=True), Method(15, trend=True))

# A trend dies away, so that in all it adds this many months of its present growth.
TREND_MONTHS = 12
# A falling trend may not reach zero sooner than this.
SOONEST_END_MONTHS = 6

# The methods are tried from each of so many past months, on the quarter that followed.
MOST_ORIGINS = 30
LEAST_ORIGINS = 10
TRIAL_MONTHS = 3
ERROR_HALF_LIFE_MONTHS = 12

# A method's weight is exp(-score). The score is the log of its squared error, times OWN_SAY for each quarter
# that the item was tried on, plus LIST_SAY times the mean of that log over similar items.
OWN_SAY = 0.5
LIST_SAY = 10.0
# The list has half its say once its items have been tried on this many quarters in all.
LIST_QUARTERS = 20
# A method without errors is scored as if it had this share of the methods' mean.
LEAST_LOSS = 1e-4
TREND_HANDICAP = 0.5
# A slow item's method loses weight steeply if its half-life holds fewer sales than this.
LEAST_SALES = 4
FEW_SALES_PENALTY = 3.0
# An item that has stopped selling is forecast with no longer a half-life than this.
STOPPED_HALF_LIFE = 4


class Line(NamedTuple):
    """A level and a slope, in units a period without the season, for each origin and item."""

    level: Table
    slope: Table
    memory: Table  # by item, the number of equally weighted periods that would give as exact a last level


class Trials(NamedTuple):
    """The quarter that followed each origin, by origin and item."""

    sold: Table
    exposure: Table
    trend_reach: Table  # the periods of slope that a forecast for the middle of the quarter adds
    weight: Table  # in whole recent quarters; 0 until the item has sold

    def foretold(self, line: Line) -> Table:
        return (line.level + line.slope * self.trend_reach) * self.exposure


class Smoothed(NamedTuple):
    origins: Ints  # the number of periods known at each origin; the last is the whole history
    line: Line
    trials: Trials
    shares: Table  # by method of METHODS and item
    average: Table  # by item, the level of the whole history


def trend_reach(periods: Table, per_year: int) -> Table:
    """Return how many periods of slope a damped trend has added by so many periods ahead.

    That is T·(1 − exp(−periods/T)), where T is TREND_MONTHS: Gardner and McKenzie's (1985) damping.
    """
    most = TREND_MONTHS * per_year / 12
    return single(most * (1 - np.exp(-periods / most)))


def smooth(
    sales: Table, exposure: Table, grid: PeriodGrid, slow: Bools, kind: Ints, only_average: bool
) -> Smoothed:
    """Try every method from past origins, and blend them for each item by their errors."""
    count = len(sales)
    step = max(min(grid.periods_in(1), count // LEAST_ORIGINS), 1)
    origins = np.arange(count, 0, -step)[:MOST_ORIGINS][::-1]
    ages = single(origins[:, None] - np.arange(count) - 0.5)
    trials = _trials(sales, exposure, ages, step, grid)
    lines = [_fit(method, sales, exposure, ages, grid.per_year / 12) for method in METHODS]

    if only_average:
        scores = single([np.full(len(slow), 0 if method == AVERAGE else np.inf) for method in METHODS])
    else:
        sales_a_month = ratio(np.count_nonzero(sales, axis=0), np.count_nonzero(exposure, axis=0))
        sales_a_month *= grid.per_year / 12
        handicaps = single([_handicap(method, slow, sales_a_month, grid) for method in METHODS])
        scores = _scores(lines, trials, slow) + handicaps
        too_long = np.array([method.half_life > STOPPED_HALF_LIFE for method in METHODS])
        scores[np.ix_(too_long, kind == DemandKind.STOPPED)] = np.inf
    shares = np.exp(scores.min(axis=0) - scores)
    shares /= shares.sum(axis=0)
    blend = Line(
        *(np.einsum("m...i,mi->...i", np.array(parts), shares) for parts in zip(*lines, strict=True))
    )
    return Smoothed(origins, blend, trials, shares, lines[METHODS.index(AVERAGE)].level[-1])


def _trials(sales: Table, exposure: Table, ages: Table, step: int, grid: PeriodGrid) -> Trials:
    length = grid.periods_in(TRIAL_MONTHS)
    quarter = single((ages < 0) & (ages > -length))
    exposed = quarter @ exposure
    had_sold = single(ages > 0) @ sales > 0
    recency = fading(-ages[:, -1:] + 0.5, ERROR_HALF_LIFE_MONTHS * grid.per_year / 12)
    weight = (had_sold & (exposed > 0)) * recency * (step / length)
    reach = trend_reach(quarter.sum(axis=1, keepdims=True) / 2, grid.per_year)
    return Trials(quarter @ sales, exposed, reach, weight)


def _fit(method: Method, sales: Table, exposure: Table, ages: Table, month: float) -> Line:
    """Fit a level, or a level and a slope, at every origin by discounted least squares (Brown, 1963).

    With weights w = 0.5^(age / half-life), the level is Σ w·sales / Σ w·exposure. That is simple exponential
    smoothing, with no starting value to choose. With a trend, it is the weighted straight line through
    sales / exposure against age, read at age 0. `month` is the number of periods in a month.
    """
    weights = fading(ages, method.half_life * month)
    mass = weights @ exposure
    per_mass = ratio(1, mass)
    level = (weights @ sales) * per_mass
    memory = ratio(mass[-1] ** 2, weights[-1] ** 2 @ exposure)
    if not method.trend:
        return Line(level, np.zeros_like(level), memory)

    aged = weights * ages
    mean_age = (aged @ exposure) * per_mass
    age_variance = ((aged * ages) @ exposure) * per_mass - mean_age * mean_age
    # The added month keeps a few periods from giving a steep slope.
    slope = (mean_age * level - (aged @ sales) * per_mass) / (age_variance.clip(0) + month**2)
    slope = np.maximum(slope, -level / (mean_age + SOONEST_END_MONTHS * month))
    # The end of a fitted line has about three times the variance of its middle.
    return Line(level + slope * mean_age, slope, memory / 3)


def _scores(lines: list[Line], trials: Trials, slow: Bools) -> Table:
    """Score each method for each item by its errors. A slow item's own few sales have no say."""
    weight = ratio(trials.weight, trials.exposure)
    losses = single([column_products((trials.sold - trials.foretold(line)) ** 2, weight) for line in lines])
    log_loss = np.log(np.maximum(ratio(losses, losses.mean(axis=0), 1), LEAST_LOSS))
    quarters = trials.weight.sum(axis=0)
    scores = OWN_SAY * quarters * ~slow * log_loss
    for similar in (slow, ~slow):
        summed = log_loss[:, similar].clip(-1, 1) @ quarters[similar]
        scores[:, similar] += LIST_SAY * summed[:, None] / (quarters[similar].sum() + LIST_QUARTERS)
    return single(scores)


def _handicap(method: Method, slow: Bools, sales_a_month: Table, grid: PeriodGrid) -> Table:
    """Return what a method must make up in errors to earn its place.

    A slow item gets no trend. Nor does any in under a year, when a rise may be just the way up to a peak.
    """
    if method.trend:
        return np.where(slow | (grid.years < NEARLY_A_YEAR), np.inf, TREND_HANDICAP)
    too_few = ratio(LEAST_SALES / method.half_life, sales_a_month, 1)
    return single(slow * FEW_SALES_PENALTY * np.log(too_few.clip(1)))
