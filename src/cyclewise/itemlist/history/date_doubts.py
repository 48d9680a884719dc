"""Say where the time that a history covers may not be what its dates suggest."""

from collections import Counter
from collections.abc import Mapping
from datetime import date

import numpy as np

from cyclewise.errors import option_name
from cyclewise.itemlist.chosen import Table
from cyclewise.itemlist.headers.field_headers import read_header
from cyclewise.itemlist.history.timeline import Timeline
from cyclewise.schema.durations import DAY, Span
from cyclewise.sheets.cell_text import quoted
from cyclewise.sheets.cells import Cell
from cyclewise.wording import listed

_PERIOD_HEADERS = ({"week"}, {"month"}, {"quarter"}, {"year"})
_MONTH = 30  # days
_BY_CHANCE = 10  # the longest gap among sales at random times is seldom this many times the average
_STRAY = 0.02  # so small a share of the lines, far from the rest, is likely to be misdated


class DateDoubts:
    """`lines_on` counts the lines by day. `examples` has a cell for each length of period that was met."""

    def __init__(
        self, table: Table, found: Timeline, lines_on: Mapping[int, int], examples: Mapping[Span, Cell]
    ) -> None:
        self._table = table
        self._options = table.header.options
        self._name = quoted(table.sources["date"].header)
        self._found = found
        self._lines_on = lines_on
        self._examples = examples

    def first(self) -> str | None:
        checks = (self._mixed_periods, self._stale_dates, self._years_left_out, self._empty_stretch)
        return next(filter(None, (check() for check in checks)), None) or self._narrowed()

    def missing_years(self) -> tuple[int, ...]:
        """Return the calendar years with no line, between years that have many. The export skips them."""
        options = self._options
        if options.history_from and options.history_to:
            return ()
        first = options.history_from or date.min
        last = options.history_to or date.max
        lines_in = Counter[int]()
        for day, lines in self._lines_on.items():
            if first <= date.fromordinal(day) <= last:
                lines_in[date.fromordinal(day).year] += lines
        few = max(int(self._found.span == DAY), _STRAY * lines_in.total())
        busy = [year for year, lines in lines_in.items() if lines > few]
        return tuple(
            year for year in range(min(busy, default=0), max(busy, default=0)) if year not in lines_in
        )

    def _years_left_out(self) -> str | None:
        if not (years := self.missing_years()):
            return None
        return (
            f"No line is dated in {listed(years, last='or')}, so that time was left out, and not counted as "
            f"one of no demand. If nothing was used then, set {option_name('history_from')} and "
            f"{option_name('history_to')}."
        )

    def _mixed_periods(self) -> str | None:
        """Point out periods of several lengths, since the longer may be totals of the others."""
        if len(self._examples) < 2 or self._options.where:
            return None
        return (
            f"{self._name} has periods of different lengths, such as "
            f"{listed([*self._examples.values()], name=quoted)}, and all were added up. Leave out any "
            f"that are totals with {option_name('where')}."
        )

    def _stale_dates(self) -> str | None:
        """Point out dates that seem to have been set for an earlier export."""
        found = self._found
        first = self._options.history_from
        last = self._options.history_to
        if not (first and last and found.last > last and (found.first - first).days > _MONTH / 2):
            return None
        return (
            f"The lines run from {found.first} to {found.last}, but {option_name('history_from')} is {first} "
            f"and {option_name('history_to')} is {last}. The days with no lines lower every item's demand. "
            "Change or clear those options."
        )

    def _empty_stretch(self) -> str | None:
        """Point out a long time with no line: up to a stray date, or amid regular ones."""
        options = self._options
        found = self._found
        days = np.array(sorted(self._lines_on), np.intp)
        if len(days) < 3 or (options.history_from and options.history_to):
            return None
        gaps = np.diff(days)
        lines = np.cumsum([self._lines_on[day] for day in days.tolist()])
        at = int(gaps.argmax())
        early = lines[at] < lines[-1] / 2
        option = "history_from" if early else "history_to"
        if gaps[at] <= max(3 * _MONTH, 3 * np.median(gaps)) or getattr(options, option):
            return None
        few = min(lines[at], lines[-1] - lines[at]) <= max(1, _STRAY * lines[-1])
        if few and gaps[at] > max((found.days - gaps[at]) / 2, 5 * np.median(gaps)):
            return (
                f"{self._name} has a stray date, {date.fromordinal(days[at if early else at + 1])}, "
                f"{gaps[at]:,} days from the rest, which lowers every item's demand. Correct it, or set "
                f"{option_name(option)}."
            )
        monthly = len({date.fromordinal(day).day for day in days.tolist()}) == 1
        sparse = len(days) < _MONTH or gaps[at] < _BY_CHANCE * gaps.mean()
        if found.span == DAY and sparse and not monthly:  # such dates may well be far apart
            return None
        return (
            f"No line is dated between {date.fromordinal(days[at])} and {date.fromordinal(days[at + 1])}, "
            "which was taken as a time of no demand. If the export skips it, or its years are financial "
            f"years, correct the dates, or keep to one side with {option_name(option)}."
        )

    def _narrowed(self) -> str | None:
        """Point out a `where` that picks dates, since it does not shorten the history."""
        table = self._table
        options = self._options
        for condition in () if options.history_from or options.history_to else options.where:
            for source in table.named(condition.header)[:1]:
                is_period = read_header(source.header).meanings in _PERIOD_HEADERS
                is_date = source.columns[0] in table.sources["date"].columns
                if (is_period or is_date) and any(condition.wanted):
                    return (
                        f"{option_name('where')} {condition} leaves lines out, but the rest were still "
                        "spread over all the dates. To use a shorter history, set "
                        f"{option_name('history_from')} and {option_name('history_to')} instead."
                    )
        return None
