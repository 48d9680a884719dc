"""Where the periods fall in the year, and the periods still to come."""

from dataclasses import dataclass

import numpy as np

from cyclewise.demand.periods import Periods
from cyclewise.solver.model import Floats
from cyclewise.year import MEAN_YEAR_DAYS

# The days in a period, by the number of periods in a year, where they are not a whole number of weeks.
CALENDAR_PERIODS = {count: MEAN_YEAR_DAYS / count for count in (1, 2, 4, 12)}
# A period within this share of the usual length is a whole one: February is 8% short.
LENGTH_SLACK = 0.1
YEARS_AHEAD = 2
# Eleven months, less a little for rounding.
NEARLY_A_YEAR = 0.91


@dataclass(frozen=True, eq=False)
class PeriodGrid:
    """The periods of a history, taken as equal steps round the year."""

    per_year: int
    days: float  # in a usual period
    lengths: Floats  # of each period of the history, in usual periods
    ahead: Floats  # the edges of two years of periods that follow the history's last whole or part period

    @classmethod
    def of(cls, periods: Periods) -> "PeriodGrid":
        lengths = np.diff(periods.edges).astype(float)
        days = _usual_days(lengths)
        per_year = max(round(MEAN_YEAR_DAYS / days), 1)
        end = float(periods.edges[-1])
        cut_short = len(lengths) > 1 and lengths[-1] < (1 - LENGTH_SLACK) * days
        if cut_short:
            end += days - lengths[-1]
        steps = np.arange(YEARS_AHEAD * per_year + 1)
        ahead = end + days * steps
        if periods.dated and per_year in CALENDAR_PERIODS:
            ahead = _on_first_of_month(ahead)
        return cls(per_year, days, lengths / days, ahead)

    @property
    def years(self) -> float:
        """The length of the history, counting part periods as whole."""
        return len(self.lengths) / self.per_year

    @property
    def shows_season(self) -> bool:
        """Whether the history goes round the year, or within a month of it."""
        return self.per_year > 1 and self.years >= NEARLY_A_YEAR

    def periods_in(self, months: float) -> int:
        """Return the whole number of periods, at least one, that is nearest to so many months."""
        return max(round(months * self.per_year / 12), 1)


def _usual_days(lengths: Floats) -> float:
    """Return the length of a whole period. The first and last may be short, so they count only if alone."""
    inner = lengths[1:-1]
    days = float(np.median(inner)) if len(inner) else float(lengths.max(initial=1))
    for calendar_days in CALENDAR_PERIODS.values():
        four_weekly = len(inner) > 1 and days == 28
        if abs(days / calendar_days - 1) < LENGTH_SLACK and not four_weekly:
            return calendar_days
    return days


def _on_first_of_month(edges: Floats) -> Floats:
    """Move the edges to the first of the month, if all are within a few days of one."""
    slack = 4
    firsts = (edges + slack).astype(np.int64).astype("M8[D]").astype("M8[M]").astype("M8[D]").astype(float)
    return firsts if np.abs(firsts - edges).max() <= slack else edges
