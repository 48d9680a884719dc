"""How large each item's forecast errors are likely to be, before calibration."""

from dataclasses import dataclass

import numpy as np

from cyclewise.demand.period_grid import Grid
from cyclewise.demand.smoothing import ERROR_HALF_LIFE_MONTHS, TRIAL_MONTHS, Smoothed
from cyclewise.demand.tables import Table, column_products, fading, ratio
from cyclewise.solver.model import Bools, Floats, Ints

# An item with few sales borrows the noise of similar items, with the weight of up to this many sales.
BORROWED_SALES = 2.0
ENOUGH_SALES = 3
# With no similar items, a period's variance is taken as this share of its sales squared.
UNKNOWN_VARIATION = 0.3
# An item's drift is drawn towards the median of its kind, which has the weight of this many quarters.
BORROWED_QUARTERS = 4.0
BORROWED_QUARTERS_IF_SLOW = 100.0
LEAST_DRIFT = 0.001
MOST_DRIFT = 2.0
# The variance of the level doubles between the history's end and this many months after it.
DRIFT_MONTHS = 6.0


@dataclass(frozen=True, eq=False)
class ErrorModel:
    """The variance of the error in a forecast of m units over h periods, centred a months after the history:

        noise · m · busier · (1 + h / memory)  +  drift · m² · (6 + a) / 7.5

    The first term is the scatter of single periods, and what that scatter leaves unknown about the level.
    `busier` is the square root of m / h over the item's usual rate, so that a high season scatters more
    than in proportion (Taylor's law, with power 1.5). For slow items it is 1, as for compound Poisson
    demand. The second term is the drift of the level itself, as measured on whole quarters.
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
    sales: Table, fitted: Table, smoothed: Smoothed, grid: Grid, slow: Bools, kind: Ints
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
    return ErrorModel(noise, usual_root, smoothed.line.memory, drift)


def _scatter(noise: Table, usual_root: Table, units: Table, periods: Table | int) -> Table:
    busier = ratio(np.sqrt(ratio(units, periods)), usual_root, 1)
    variance: Table = noise * units * busier
    return variance


def _drift(smoothed: Smoothed, noise: Table, usual_root: Table, grid: Grid, slow: Bools, kind: Ints) -> Table:
    """Return the squared error of whole quarters that noise leaves unexplained, over the forecast squared."""
    trials = smoothed.trials
    foretold = trials.foretold(smoothed.line).clip(0)
    scatter = _scatter(noise, usual_root, foretold, grid.periods_in(TRIAL_MONTHS))
    unexplained = column_products((trials.sold - foretold) ** 2 - scatter, trials.weight)
    own = ratio(unexplained, column_products(foretold * foretold, trials.weight))
    usual = np.zeros_like(own)
    for one in np.unique(kind):
        usual[kind == one] = np.clip(np.median(own[kind == one]), LEAST_DRIFT, MOST_DRIFT)
    quarters = trials.weight.sum(axis=0)
    borrowed = np.where(slow, BORROWED_QUARTERS_IF_SLOW, BORROWED_QUARTERS)
    return ratio(quarters * own.clip(0, MOST_DRIFT) + borrowed * usual, quarters + borrowed)
