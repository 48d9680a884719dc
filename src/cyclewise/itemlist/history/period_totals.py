"""Read a history again, now that its dates are known, for each item's demand period by period."""

import numpy as np

from cyclewise.demand.periods import Periods
from cyclewise.errors import option_name
from cyclewise.itemlist.chosen import Table
from cyclewise.itemlist.draft import Draft
from cyclewise.itemlist.history.lines import LineSource, SoundLines
from cyclewise.itemlist.history.selling_pattern import SellingPattern, add_spread, part_filled
from cyclewise.itemlist.history.tally import Tally
from cyclewise.itemlist.history.timeline import EPOCH, Timeline
from cyclewise.schema.durations import DAY
from cyclewise.solver.model import Ints
from cyclewise.year import YEAR_DAYS, counts_working_days

# Ten years of weeks. Older demand says nothing of next year's, and a stray date must not exhaust memory.
_MOST_PERIODS = 522
_FEWEST_PERIODS = 3


class PeriodTotals:
    """Net units by item in some periods, each from a day in `starts` up to the matching one in `ends`."""

    def __init__(self, items: int, starts: Ints, ends: Ints) -> None:
        self.units = np.zeros((items, len(starts)))
        self.starts = starts
        self.ends = ends
        # By day, so that a line's period is found without a search. The last entry is for all later days.
        days = np.arange(starts[0] - 1, ends[-1] + 1)
        period = starts.searchsorted(days, side="right") - 1
        self._period_of_day = np.where((period >= 0) & (days < ends[period]), period, -1)

    @classmethod
    def for_forecasts(cls, items: int, timeline: Timeline) -> "PeriodTotals":
        edges = timeline.edges()[-_MOST_PERIODS - 1 :]
        return cls(items, edges[:-1], edges[1:])

    def add(self, lines: SoundLines, sign: int) -> None:
        period = self._period_of_day.take(lines.days - (self.starts[0] - 1), mode="clip")
        inside = period >= 0
        units = sign * lines.quantities - lines.returned
        places = lines.items[inside] * len(self.starts) + period[inside]
        np.add.at(self.units.reshape(-1), places, units[inside])

    def periods(self, timeline: Timeline, *, dated: bool) -> Periods:
        """Return the totals that `for_forecasts` gathered.

        Where a date stands for a whole period and the user's dates cut that date off, the rest of the
        period is left out too, since its demand is unknown.
        """
        edges = np.append(self.starts, self.ends[-1]) - EPOCH
        first = 0
        end = len(self.starts)
        if timeline.span != DAY and end > 2:
            unknown = (np.diff(edges) < 0.9 * timeline.span.days(YEAR_DAYS)) & ~self.units.any(axis=0)
            first += int(unknown[0])
            end -= int(unknown[-1])
        return Periods(self.units[:, first:end], edges[first : end + 1], dated)


def study_periods(
    source: LineSource, tally: Tally, draft: Draft, timeline: Timeline, sign: int, *, with_periods: bool
) -> None:
    """Give the draft its spread of demand and its periods. `sign` is -1 where demand is written negative."""
    table = source.table
    assert source.dates
    _warn_of_uneven_selling(table, tally, draft, timeline, sign)
    whole = timeline.whole_buckets
    if whole < _FEWEST_PERIODS:
        return
    # A second reading of a long file is worth its time only for safety stock or a forecast.
    with_spread = "demand_sd" not in table.sources and (with_periods or not table.header.grid.rest)
    spread = _whole_buckets(len(draft), timeline, source.dates.days_seen) if with_spread else None
    history = PeriodTotals.for_forecasts(len(draft), timeline) if with_periods else None
    if wanted := [totals for totals in (spread, history) if totals]:
        for lines in source.read():
            for totals in wanted:
                totals.add(lines, sign)
    if spread:
        year = table.header.options.days_per_year
        in_a_year = timeline.bucket.in_a_year(YEAR_DAYS if counts_working_days(year) else year)
        basis = f"the totals of {whole} periods of a {timeline.bucket}"
        add_spread(spread.units, in_a_year, basis, draft, table, whole)
    if history:
        draft.periods = history.periods(timeline, dated=not source.dates.numbered)


def _whole_buckets(items: int, timeline: Timeline, days_seen: Ints) -> PeriodTotals:
    """Return empty totals for the first whole bucket, and for each other one that has any line."""
    starts = timeline.bucket_starts()[: timeline.whole_buckets + 1]
    seen = starts.searchsorted(days_seen, side="right") - 1
    seen = np.unique(np.append(0, seen[(seen >= 0) & (seen < len(starts) - 1)]))
    return PeriodTotals(items, starts[seen], starts[seen + 1])


def _warn_of_uneven_selling(table: Table, tally: Tally, draft: Draft, timeline: Timeline, sign: int) -> None:
    starts = timeline.bucket_starts()
    whole = timeline.whole_buckets
    seen = tally.appearances

    def bucket(days: Ints) -> Ints:
        inside = days.clip(timeline.first.toordinal(), timeline.last.toordinal())
        return starts.searchsorted(inside, side="right") - 1

    first = bucket(seen.first_day)
    last = bucket(seen.last_day)
    sales = np.minimum(seen.lines.astype(np.intp), last - first + 1).clip(0)
    periods = int(starts.searchsorted(timeline.last.toordinal(), side="right"))
    SellingPattern(first, np.where(seen.last_day > 0, last, whole), sales, periods).warn(draft, table)
    is_averaged = timeline.span != DAY and not table.header.options.forecasts
    if is_averaged and part_filled(sign * tally.by_day.between(starts[: whole + 1])):
        table.remarks.warnings.append(
            f"The last {timeline.span} is far below the others, which lowers the average. If it is only part "
            f"filled, end the history before it with {option_name('history_to')}."
        )
