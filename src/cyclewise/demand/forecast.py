"""What is expected of each item after its history ends."""

from dataclasses import dataclass

import numpy as np

from cyclewise.demand.cleaning import Spikes
from cyclewise.demand.demand_kinds import OFTEN_SOLD, DemandKind
from cyclewise.demand.forecast_errors import ErrorModel
from cyclewise.demand.period_grid import PeriodGrid
from cyclewise.demand.periods import Periods
from cyclewise.demand.tables import Table
from cyclewise.solver.model import Bools, Floats, Ints
from cyclewise.year import MEAN_YEAR_DAYS

MONTH_DAYS = MEAN_YEAR_DAYS / 12
# A forecast is taken to be renewed within this many months, so its errors widen no further with age.
RENEWED_MONTHS = 3
# A season is named if its index has a standard deviation above this.
NOTABLE_SEASON = 0.03
# Above this, the season is what marks the item out.
STRONG_SWING = 0.25
# It takes this long to see enough of a season come round again.
ENOUGH_YEARS = 1.25


@dataclass(frozen=True, eq=False)
class Forecast:
    """Demand for items by their positions, over stretches of days as in `Outlook`."""

    periods: Periods
    grid: PeriodGrid
    too_short: bool  # the history allowed only the plain average
    unfinished: bool  # the last period looked unfinished, and was counted as a part period
    spikes: Spikes
    kind: Ints  # each item's `DemandKind`
    recent: Bools  # whether recent periods count for more than old ones
    trending: Bools
    shared_season: Table  # the standard deviation of each item's index over the year
    own_season: Table
    running_total: Floats  # units expected by each of the grid's edges ahead, by edge and item
    sales_per_unit: Table  # how many separate sales one unit of demand stands for
    busiest: Table  # the most that was sold in a month, spikes aside, or inf for a slow item
    errors: ErrorModel
    one_step: Table  # by period and item; 0 where there was no forecast yet

    @property
    def kinds(self) -> list[str]:
        """Each item's kind of demand, in a planner's words."""
        labels = [kind.label for kind in DemandKind]
        seasonal = np.isin(self.kind, OFTEN_SOLD) & (self._season > STRONG_SWING)
        return list(map(str, np.where(seasonal, "Seasonal", np.take(labels, self.kind))))

    @property
    def stopped(self) -> Bools:
        """Which items have gone too long without a sale for chance or their season to explain."""
        return np.asarray(self.kind == DemandKind.STOPPED)

    @property
    def needs_more_history(self) -> Bools:
        """Which items swing widely, in a history too short to show whether they do so every year."""
        swinging = np.maximum(self._season, np.sqrt(self.errors.drift)) > STRONG_SWING
        return np.isin(self.kind, OFTEN_SOLD) & swinging & (self.grid.years < ENOUGH_YEARS)

    @property
    def methods(self) -> list[str]:
        """What each item's forecast mostly rests on, in a planner's words."""
        level = np.where(self.recent, "Recent level", "Average")
        trend = np.where(self.trending, ", trend", "")
        own = self.own_season > np.maximum(self.shared_season / 2, NOTABLE_SEASON)
        shared = self.shared_season > NOTABLE_SEASON
        season = np.select([own, shared], [", own season", ", shared season"], "")
        words = np.char.add(np.char.add(level, trend), season)
        return list(map(str, np.where(self.kind == DemandKind.NO_DEMAND, "None", words)))

    def expected(self, items: Ints, begin: Floats, end: Floats) -> Floats:
        """Return the units that each item is expected to use in its stretch."""
        return np.maximum(self._total_by(items, end) - self._total_by(items, begin), 0)

    def deviation(self, items: Ints, begin: Floats, end: Floats, expected: Floats) -> Floats:
        """Return the standard deviation of the error in each `expected`, before calibration."""
        days = np.maximum(end - begin, 0)
        age = np.clip((begin - self.periods.edges[-1]) / MONTH_DAYS, 0, RENEWED_MONTHS)
        return self.errors.deviation(items, expected, days / self.grid.days, age + days / 2 / MONTH_DAYS)

    def at_busiest(self, items: Ints, days: Floats) -> Floats:
        """Return what each item sells at its busiest month's pace in so many days, or at least a month.

        It is inf for a slow item, whose next sale may well be its largest.
        """
        month = self.grid.periods_in(1) * self.grid.days
        return np.multiply(self.busiest[items], np.maximum(days / month, 1), dtype=float)

    def chance_of_sale(self, items: Ints, begin: Floats, end: Floats) -> Floats:
        """Return the chance that each item sells at all in its stretch: 1 − exp(−expected sales)."""
        return -np.expm1(-self.expected(items, begin, end) * self.sales_per_unit[items])

    def fitted(self, items: Ints) -> Floats:
        """Return the forecast of each past period by item, or NaN before the item had one.

        Each level is from the periods before it, but the season and the choice of method are today's.
        """
        fitted = self.one_step[:, items].T.astype(float)
        return np.where(fitted.cumsum(axis=-1) > 0, fitted, np.nan)

    @property
    def _season(self) -> Table:
        return np.hypot(self.shared_season, self.own_season)

    def _total_by(self, items: Ints, day: Floats) -> Floats:
        """Return the units expected from the first edge ahead until `day`.

        Days beyond the two years in the table repeat the second, and days before it repeat the first.
        """
        edges = self.grid.ahead
        totals = self.running_total
        year = self.grid.per_year
        first_days = edges[year] - edges[0]
        second_days = edges[-1] - edges[year]
        years_before = np.maximum(np.ceil((edges[0] - day) / first_days), 0)
        years_after = np.maximum(np.ceil((day - edges[-1]) / second_days), 0)
        day = day + years_before * first_days - years_after * second_days
        period = np.clip(edges.searchsorted(day, side="right") - 1, 0, len(edges) - 2)
        part = (day - edges[period]) / (edges[period + 1] - edges[period])
        within = totals[period, items] * (1 - part) + totals[period + 1, items] * part
        first_year = totals[year, items]
        total: Floats = within + years_after * (totals[-1, items] - first_year) - years_before * first_year
        return total
