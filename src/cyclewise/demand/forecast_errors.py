"""How large each item's forecast errors are likely to be, before calibration."""

from dataclasses import dataclass

import numpy as np

from cyclewise.demand.period_grid import PeriodGrid
from cyclewise.demand.seasons import Season
from cyclewise.demand.smoothing import ERROR_HALF_LIFE_MONTHS, TRIAL_MONTHS, Smoothed
from cyclewise.demand.tables import Table, column_products, fading, ratio, single
from cyclewise.solver.model import Bools, Floats, Ints

# An item with few sales borrows the noise of similar items, with the weight of up to this many sales.
BORROWED_SALES = 2.0
ENOUGH_SALES = 3
# With no similar items, a period's variance is taken as this share of its sales squared.
UNKNOWN_VARIATION = 0.3
# The drifts that an item may have: a quarter's level is then off by 3% to 100%.
DRIFTS = np.geomspace(0.001, 1, 12)
# Their shares of a list are found in so many rounds, as if so many more items were spread evenly.
ROUNDS = 4
EVEN_ITEMS = 2
# An item's drift is scaled by its average over its present level, within these bounds.
RETURN_TO_AVERAGE = (0.25, 4.0)
# A season seen in only one year may be off by these shares of its swing.
OWN_SEASON_DOUBT = 0.25
SHARED_SEASON_DOUBT = 0.15
# The variance of the level doubles between the history's end and this many months after it.
DRIFT_MONTHS = 6.0


@dataclass(frozen=True, eq=False)
class ErrorModel:
    """The variance of the error in a forecast of m units over h periods, centred a months after the history:

        noise · m · busier · (1 + h / memory)  +  drift · m² · (6 + a) / 7.5

    The first term is the scatter of single periods, and what that scatter leaves unknown about the level.
    `busier` is the square root of m / h over the item's usual rate, so that a high season scatters more
    than in proportion (Taylor's law, with power 1.5). For slow items it is 1, as for compound Poisson
    demand. The second term is the drift of the level itself, as measured on whole quarters, plus the doubt
    about a season that no second year has confirmed.
    """

    noise: Table
    usual_root: Table  # the square root of the usual rate, or 0 for a slow item
    memory: Table
    drift: Table

    def deviation(self, items: Ints, units: Floats, periods: Floats, months_on: Floats) -> Floats:
        """Return the standard deviation of the error in each forecast of `units`."""
        scatter = _scatter(self.noise[items], self.usual_root[items], units, periods)
        unknown_level = periods / np.maximum(self.memory[items], 1)
        wandering = (DRIFT_MONTHS + months_on) / (DRIFT_MONTHS + TRIAL_MONTHS / 2)
        variance = scatter * (1 + unknown_level) + self.drift[items] * units**2 * wandering
        return np.sqrt(variance, dtype=float)


def measure_errors(
    sales: Table, fitted: Table, smoothed: Smoothed, season: Season, grid: PeriodGrid, slow: Bools, kind: Ints
) -> ErrorModel:
    """Measure the noise on the forecasts of single periods, and the drift on those of quarters."""
    weights = fading(np.arange(len(sales), 0, -1), ERROR_HALF_LIFE_MONTHS * grid.per_year / 12)
    # A first sale had no forecast to miss. It counts only for a slow item, which has few others.
    judged = sales * (slow | (fitted > 0))
    judged[: smoothed.origins[0]] = 0
    own_noise = ratio(weights @ (judged - fitted) ** 2, weights @ judged)
    selling = weights @ (judged > 0)

    sale_size = ratio(column_products(sales, sales), sales.sum(axis=0))
    measured = ~slow & (selling > ENOUGH_SALES)
    variation = np.median(own_noise[measured] / sale_size[measured]) if measured.any() else UNKNOWN_VARIATION
    borrowed_noise = sale_size * np.where(slow, 1, variation)
    borrowed = BORROWED_SALES / (1 + selling / ENOUGH_SALES)
    noise = (selling * own_noise + borrowed * borrowed_noise) / (selling + borrowed)

    usual_root = ratio(weights @ (fitted * np.sqrt(fitted)), weights @ fitted) * ~slow
    drift = _drift(smoothed, noise, usual_root, grid, slow, kind)
    seen_once = max(2 - grid.years, 0)
    drift += seen_once * ((OWN_SEASON_DOUBT * season.own) ** 2 + (SHARED_SEASON_DOUBT * season.shared) ** 2)
    return ErrorModel(noise, usual_root, smoothed.line.memory, drift)


def _scatter(noise: Table, usual_root: Table, units: Table, periods: Table | int) -> Table:
    busier = ratio(np.sqrt(ratio(units, periods)), usual_root, 1)
    variance: Table = noise * units * busier
    return variance


def _drift(
    smoothed: Smoothed, noise: Table, usual_root: Table, grid: PeriodGrid, slow: Bools, kind: Ints
) -> Table:
    """Return the squared error of whole quarters that noise leaves unexplained, over their size squared.

    A slow item's own errors are nearly all noise, so it takes the median of its kind.
    """
    trials = smoothed.trials
    foretold = trials.foretold(smoothed.line).clip(0)
    scatter = _scatter(noise, usual_root, foretold, grid.periods_in(TRIAL_MONTHS))
    # Measured against the forecast alone, a rise from near nothing would be a boundless error.
    size = column_products(np.where(slow, foretold**2, (foretold**2 + trials.sold**2) / 2), trials.weight)
    error = ratio(column_products((trials.sold - foretold) ** 2, trials.weight), size)
    explained = ratio(column_products(scatter, trials.weight), size)
    quarters = trials.weight.sum(axis=0)

    # An item far above its average has less room to rise than one far below it.
    room = ratio(smoothed.average, smoothed.line.level[-1], 1).clip(*RETURN_TO_AVERAGE)
    drift = np.zeros_like(error)
    for one in np.unique(kind):
        alike = kind == one
        usual = np.median(error[alike] - explained[alike]).clip(DRIFTS[0], DRIFTS[-1])
        own = _likely_drift(error[alike], explained[alike], quarters[alike])
        drift[alike] = np.where(slow[alike], usual, own * room[alike])
    return drift


def _likely_drift(error: Table, explained: Table, quarters: Table) -> Table:
    """Return each item's expected drift, given its mean squared error over so many quarters.

    The errors are taken as normal, with variance explained + drift. The prior over DRIFTS is fitted to all
    the items by expectation-maximisation (empirical Bayes). It can have several peaks, so a calm item in a
    list of wild ones keeps its own small drift.
    """
    variance = explained + DRIFTS[:, None]
    log_likelihood = -quarters / 2 * (np.log(variance) + error / variance)
    likelihood = np.exp(log_likelihood - log_likelihood.max(axis=0))
    prior = np.ones((len(DRIFTS), 1))
    for _ in range(ROUNDS):
        belief = likelihood * prior
        belief /= belief.sum(axis=0)
        prior = belief.sum(axis=1, keepdims=True) + EVEN_ITEMS / len(DRIFTS)
    return single(DRIFTS @ belief)
