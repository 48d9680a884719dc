"""Put a forecast's figures in place of a history's averages, for the grouping and for the levels."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

import numpy as np

from cyclewise.demand.calibration import Calibrated, calibrate
from cyclewise.demand.forecast import Forecast
from cyclewise.demand.forecasting import forecast
from cyclewise.demand.outlook import Outlook
from cyclewise.demand.periods import Periods
from cyclewise.ordering.working_days import WorkingDays, day_number
from cyclewise.planning.cycle_limits import unmet_limits
from cyclewise.planning.service_levels import service_levels
from cyclewise.schema.options import Options
from cyclewise.solver.model import Bools, Floats, Ints
from cyclewise.year import YEAR_DAYS

# An item that has stopped selling is grouped as if it kept this share of its average. It then keeps order
# dates in case it sells again, and its levels still follow its forecast.
LEAST_SHARE = 0.05
# Days to come that have under this share of the past's sales a day hold only orders placed in advance.
_ADVANCE_SHARE = 0.5
_QUARTER_STARTS = np.arange(4)[:, None] * YEAR_DAYS / 4


@dataclass(frozen=True, eq=False)
class OwnSafety:
    """A forecast's outlook without a service level: the only safety stock is the user's own."""

    forecast: Forecast
    own_safety: Floats

    def expected(self, items: Ints, begin: Floats, end: Floats) -> Floats:
        return self.forecast.expected(items, begin, end)

    def safety(self, items: Ints, begin: Floats, end: Floats) -> Floats:
        return np.asarray(self.own_safety[items] + np.zeros_like(end - begin))


@dataclass(frozen=True, eq=False)
class ComingDemand:
    """The items' figures as they were read, and their history if they have one."""

    as_read: Mapping[str, Floats]
    options: Options
    history: Periods | None = None
    has_own_spread: bool = False  # the list has a column for demand_sd

    @cached_property
    def working(self) -> WorkingDays:
        options = self.options
        return WorkingDays(options.start, options.working_days, options.holidays, options.days_per_year)

    @cached_property
    def periods(self) -> Periods | None:
        """The history, if it lies in the past. Periods with no dates are taken to end at `start`."""
        history = self.history
        start = self.working.first_day
        if history is None:
            return None
        if not history.dated:
            return replace(history, edges=history.edges - history.edges[-1] + start)
        history = self._without_advance_orders(history)
        # Figures that mostly lie after the start are a forecast already.
        return history if history.edges[0] + history.edges[-1] <= 2 * start else None

    @property
    def has_advance_orders(self) -> bool:
        """Whether the history's last periods were left out, since they are still to come."""
        if self.history is None or self.periods is None:
            return False
        return len(self.periods.edges) < len(self.history.edges)

    def _without_advance_orders(self, history: Periods) -> Periods:
        """End the history now, if a few lines dated ahead would make sales seem to have collapsed."""
        now = max(self.working.first_day, day_number(date.today()))
        edges = history.edges
        if not edges[1] <= now <= edges[-2]:
            return history
        past = history.before(now)
        sold_so_far = past.units.sum()
        past_rate = sold_so_far / (past.edges[-1] - edges[0])
        coming_rate = (history.units.sum() - sold_so_far) / (edges[-1] - past.edges[-1])
        return past if coming_rate < _ADVANCE_SHARE * past_rate else history

    @cached_property
    def forecast(self) -> Forecast | None:
        """The forecast in use, or None where the plan goes by the average."""
        if self.periods is None or not self.options.forecasts:
            return None
        found = forecast(self.periods)
        return None if found.too_short else found

    @cached_property
    def forecast_figures(self) -> dict[str, Floats]:
        """The coming year's demand, and the spread that keeps the service level. Empty with no forecast."""
        if self.forecast is None:
            return {}
        if not self.options.service_level:
            return {"demand": self._demand}
        return {"demand": self._demand, "demand_sd": self._for_grouping.spread(self._year_begins)}

    @property
    def is_unchecked(self) -> bool:
        """Whether safety stock comes from a forecast, but the history is too short to try that on."""
        return bool(self.forecast and self.options.service_level) and not self._for_grouping.checked

    @cached_property
    def _demand(self) -> Floats:
        return np.where(self.kept_at_average, self.as_read["demand"], self._yearly)

    @cached_property
    def _for_grouping(self) -> Calibrated:
        assert self.forecast is not None
        return self.calibrated(self.forecast, self._likely_cycles(self._demand))

    @cached_property
    def numbers(self) -> Mapping[str, Floats]:
        """The figures to plan with."""
        return {**self.as_read, **self.forecast_figures}

    @cached_property
    def kept_at_average(self) -> Bools:
        """Which items are grouped on their average, since their forecast leaves their moq no cycle."""
        return unmet_limits({**self.as_read, "demand": self._yearly}, self.options)

    def outlook(self, cycle: Floats, own_safety: Floats) -> Outlook:
        """Return the forecast's outlook for items on these cycles."""
        assert self.forecast is not None
        if self.options.service_level:
            return self.calibrated(self.forecast, cycle)
        return OwnSafety(self.forecast, own_safety)

    def calibrated(self, made: Forecast, cycle: Floats) -> Calibrated:
        """Calibrate a forecast of these items for these cycles, with their lead times and service levels."""
        numbers = self.as_read
        lead = np.nan_to_num(numbers.get("lead_time", np.zeros(len(cycle))))
        service = service_levels(numbers, self.options)
        value = numbers.get("holding_cost")
        return calibrate(made, self.working.in_dates(cycle), self.working.in_dates(lead), service, value)

    def expected_lines(self, cycle: Floats, lines: Floats) -> Floats:
        """Cut each item's order lines a year to what its sales allow.

        Nothing is ordered on a date unless something was sold in the cycle before it, so an item has at
        most (its dates in a year) × (its chance of a sale in one cycle) lines.
        """
        if self.forecast is None:
            return lines
        days = self.working.in_dates(np.where(np.isfinite(cycle), cycle, YEAR_DAYS))
        begin = self._year_begins + _QUARTER_STARTS
        chance = self.forecast.chance_of_sale(np.arange(len(cycle)), begin, begin + days).mean(axis=0)
        return np.asarray(np.fmin(lines, self.options.days_per_year / cycle * chance))

    @cached_property
    def _year_begins(self) -> float:
        """The coming year's first day. With no `start` it follows the history, so today changes no cost."""
        assert self.periods is not None
        after_history = int(self.periods.edges[-1])
        return float(max(after_history, self.working.first_day) if self.options.start else after_history)

    @cached_property
    def _yearly(self) -> Floats:
        assert self.forecast is not None
        average = self.as_read["demand"]
        begin = np.array(self._year_begins)
        expected = self.forecast.expected(np.arange(len(average)), begin, begin + YEAR_DAYS)
        return np.where(average > 0, np.maximum(expected, LEAST_SHARE * average), 0.0)

    def _likely_cycles(self, demand: Floats) -> Floats:
        """Return each item's own best cycle, √(2K / hD), within the range that is allowed.

        The spread depends a little on the cycle, and is needed before the groups are known. An item whose
        costs are not known takes the longest.
        """
        options = self.options
        year = options.days_per_year
        holding_cost = self.as_read.get("holding_cost", np.nan)
        with np.errstate(divide="ignore", invalid="ignore"):
            best = year * np.sqrt(2 * self.as_read["order_cost"] / (holding_cost * demand))
        shortest = max(options.min_cycle or 1.0, options.base or min(options.cycles, default=0.0))
        longest = min(options.max_cycle or year, max(options.cycles, default=year))
        return np.fmax(np.fmin(best, longest), shortest)
