"""Say what demand a plan rests on, and what in the history deserves a second look."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from cyclewise.demand.forecast import Forecast
from cyclewise.demand.period_grid import NEARLY_A_YEAR
from cyclewise.errors import option_name
from cyclewise.ordering.working_days import as_date
from cyclewise.planning.coming_demand import ComingDemand
from cyclewise.wording import counted, listed

_QUARTER = 92  # days; safety stock is calibrated for forecasts that are renewed at least this often
_FAIR_PART = 0.1  # of the list's value
_PERIOD_NOUNS = {52: "week", 12: "month", 4: "quarter"}  # by the number in a year


def _period_named(forecast: Forecast, period: int) -> str:
    noun = _PERIOD_NOUNS.get(forecast.grid.per_year, "period")
    if not forecast.periods.dated:
        return f"{noun} {period + 1}"
    return f"the {noun} from {as_date(forecast.periods.edges[period])}"


@dataclass(frozen=True, eq=False)
class DemandCautions:
    coming: ComingDemand
    name: Callable[[int], str]

    @property
    def doubts(self) -> list[str]:
        """What to check before ordering."""
        coming = self.coming
        if coming.forecast is not None:
            found = self._spikes(coming.forecast, recent=True) + self._needs_more_history(coming.forecast)
            return [*self._advance_orders(), *found, *self._unchecked(), *self._kept_at_average()]
        if coming.periods is None or not (coming.options.forecasts and coming.options.service_level):
            return []
        return [
            "The history is too short to forecast from, so demand is its average and safety stock follows "
            "the normal curve. Real service may be lower than asked. Export a longer history if you can."
        ]

    @property
    def asides(self) -> list[str]:
        """What is worth knowing, though nothing is amiss."""
        coming = self.coming
        if coming.history is None or not coming.options.forecasts:
            return []
        if coming.periods is None:
            return [
                "Most periods of demand lie after the start, so they are averaged, and not forecast from."
            ]
        if coming.forecast is None:
            too_short = "The history is too short to forecast from, so demand is its average."
            return [] if coming.options.service_level else [too_short]
        found = [self._change(), *self._stopped(coming.forecast)]
        found += self._spikes(coming.forecast, recent=False)
        if coming.forecast.grid.years < NEARLY_A_YEAR:
            found.append(
                "The history is under eleven months long, so no season is forecast. Allow for a coming peak "
                "yourself, or export a longer history."
            )
        if coming.forecast.unfinished:
            found.append("The history's last period looks unfinished, so it counts as only part of one.")
        if coming.has_own_spread and coming.options.service_level:
            found.append(
                "Your column for the spread of demand is not used, since safety stock comes from the errors "
                f"of the forecasts. To use it, set {option_name('forecast')} to average."
            )
        return found

    def _change(self) -> str:
        """Compare the coming year with the history, weighing each item by what it costs to hold."""
        coming = self.coming
        weights = coming.as_read["holding_cost"]
        weights = weights if weights.any() else np.ones(len(weights))
        change = (coming.numbers["demand"] @ weights) / (coming.as_read["demand"] @ weights) - 1
        beside = f"{abs(change):.0%} {'above' if change > 0 else 'below'}" if abs(change) >= 0.005 else "at"
        return f"Demand is a forecast of the coming year. By value, it is {beside} the history's average."

    @property
    def stale(self) -> list[str]:
        """A warning if the history ended long before the plan starts."""
        if (forecast := self.coming.forecast) is None:
            return []
        ended = int(forecast.periods.edges[-1])
        age = self.coming.working.first_day - ended
        if age <= _QUARTER:
            return []
        return [
            f"The history ends on {as_date(ended - 1)}, {age:,} days before the first order, so the forecast "
            "may be out of date. Export your latest sales."
        ]

    def _spikes(self, forecast: Forecast, *, recent: bool) -> list[str]:
        """Name the recent or the older sales that the forecast does not follow, the most valuable first.

        A recent one may be the start of higher demand, so it is worth a warning.
        """
        spikes = forecast.spikes
        edges = forecast.periods.edges
        chosen = np.flatnonzero((edges[-1] - edges[spikes.period + 1] < _QUARTER) == recent)
        if not len(chosen):
            return []
        excess = (spikes.units - spikes.usual) * self.coming.as_read["holding_cost"][spikes.item]

        def named(at: int) -> str:
            usual = f"{spikes.usual[at]:,.0f}" if spikes.usual[at] >= 10 else f"{spikes.usual[at]:.2g}"
            sold = f"sold {spikes.units[at]:,.0f} in {_period_named(forecast, spikes.period[at])}"
            return f"{self.name(spikes.item[at])} {sold} against a usual {usual}"

        noun = "recent spike" if recent else "one-off spike"
        count = f"a {noun}" if len(chosen) == 1 else counted(len(chosen), noun)
        examples = listed(chosen[np.argsort(-excess[chosen], kind="stable")], 3, name=named)
        advice = " If such sales will go on, order for them yourself." if recent else ""
        return [f"The forecast leaves out {count} in sales: {examples}.{advice}"]

    def _advance_orders(self) -> list[str]:
        coming = self.coming
        if coming.history is None or coming.periods is None or not coming.has_advance_orders:
            return []
        return [
            f"The history runs on to {as_date(coming.history.edges[-1] - 1)}, with few sales in the days "
            f"still to come. The forecast rests on the sales up to {as_date(coming.periods.edges[-1] - 1)}. "
            "If the later lines are customers' orders, count them in a Reserved column."
        ]

    def _unchecked(self) -> list[str]:
        if not self.coming.is_unchecked:
            return []
        return [
            "The history is too short to check the safety stock on past forecasts, so it is a cautious "
            "guess. Real service may differ from what you asked. Export a longer history if you can."
        ]

    def _needs_more_history(self, forecast: Forecast) -> list[str]:
        """Ask for a longer export if the items that need one are a fair part of the list, by value."""
        figures = self.coming.as_read
        value = figures["demand"] * figures["holding_cost"]
        swinging = np.flatnonzero(forecast.needs_more_history)
        if value[swinging].sum() <= _FAIR_PART * value.sum():
            return []
        examples = listed(swinging[np.argsort(-value[swinging], kind="stable")], 3, name=self.name)
        return [
            f"Sales swing widely in {examples}, and the history is too short to show whether they do so "
            "every year. That makes forecasts less sure and safety stock higher. Export two years if you can."
        ]

    def _stopped(self, forecast: Forecast) -> list[str]:
        stopped = np.flatnonzero(forecast.stopped & (self.coming.as_read["demand"] > 0))
        if not len(stopped):
            return []
        return [
            f"Sales seem to have stopped for {listed(stopped, 3, name=self.name)}. Such an item keeps its "
            "order dates, in case it sells again."
        ]

    def _kept_at_average(self) -> list[str]:
        kept = np.flatnonzero(self.coming.kept_at_average)
        if not len(kept):
            return []
        return [
            "At the forecast demand, the minimum quantity would outlast the shelf life or longest cycle of "
            f"{listed(kept, name=self.name)}. Such an item is grouped on its past average, so check before "
            "you buy it."
        ]
