"""Read the date column of a history, and work out what time its lines cover."""

import re
from collections import Counter
from datetime import date
from functools import partial
from itertools import pairwise

import numpy as np

from cyclewise.errors import InputError, Question, option_name
from cyclewise.itemlist.chosen import Table
from cyclewise.itemlist.headers.field_headers import read_header
from cyclewise.itemlist.headers.topics import topics
from cyclewise.itemlist.history.date_doubts import DateDoubts
from cyclewise.itemlist.history.line_count import LineCount
from cyclewise.itemlist.history.numbered_periods import numbered_period
from cyclewise.itemlist.history.timeline import LATEST, Moment, Timeline, read_moment, without_time
from cyclewise.itemlist.ids import plain_id
from cyclewise.itemlist.locate.body import FIRST_ROWS
from cyclewise.itemlist.locate.finding import on_sheet
from cyclewise.itemlist.rows.totals import says_total
from cyclewise.itemlist.values.date_styles import DateReading, Days, read_dates
from cyclewise.schema.dates import date_readings, month_number
from cyclewise.schema.durations import DAY, Span
from cyclewise.schema.words import key
from cyclewise.sheets.cell_text import one_line, quoted
from cyclewise.sheets.cells import Cell, is_blank
from cyclewise.sheets.coded_columns import Coded, RowBlock
from cyclewise.solver.model import Bools, Ints
from cyclewise.wording import counted
from cyclewise.year import MEAN_YEAR_DAYS

_START = date(2001, 1, 15).toordinal()  # mid-month, so that months of average length each fall in their own
_MANY_UNDATED = 0.1  # as a share of the lines
_is_total = partial(says_total, among_words=True)


class LineDates:
    """Turns the column's cells into ordinals, and remembers how many lines each day has.

    Each block is read in the style that suits all the cells so far. If a later block changes what an earlier
    cell means, `misread` is set, and the lines must be read again.
    """

    def __init__(self, table: Table) -> None:
        source = table.sources["date"]
        self._table = table
        self._options = table.header.options
        self._name = quoted(source.header)
        self._headed = read_header(source.header).span
        self._moments: dict[Cell, Moment | None] = {}
        self._reading = DateReading({})
        self._lines_on: Counter[int] = Counter()
        self.columns = source.columns
        self.numbered = numbered_period(table.body, source)  # such periods are counted, for want of dates
        self._is_month_first = _order_by_month_column(table)
        self.misread = False

    def start_again(self) -> None:
        self._lines_on.clear()
        self.misread = False

    def days(self, block: RowBlock) -> Ints:
        """Return each line's day as an ordinal, or 0 where it has no date that can be read."""
        column = self._cells(block)
        cells = list(map(without_time, column.cells))
        if new := [cell for cell in dict.fromkeys(cells) if cell not in self._moments]:
            earlier = {cell: self._reading.days.get(cell) for cell in self._moments}
            self._moments |= {
                cell: None if self.numbered else read_moment(cell, self._headed) for cell in new
            }
            self._reading = self._read_all()
            self.misread |= any(self._reading.days.get(cell) != day for cell, day in earlier.items())
        return np.array([self._reading.days.get(cell, 0) for cell in cells], np.intp)[column.codes]

    def _read_all(self) -> DateReading:
        if self.numbered:
            return DateReading(_counted_periods(list(self._moments), self.numbered))
        return read_dates(self._moments, self._options, is_month_first=self._is_month_first)

    def _cells(self, block: RowBlock) -> Coded:
        """Return the block's dates. A year and a month in two columns are joined."""
        first = block.columns[self.columns[0]]
        if len(self.columns) == 1:
            return first
        second = block.columns[self.columns[-1]]
        pairs = Coded.of((first.codes.astype(np.int64) * len(second.cells) + second.codes).tolist())
        places = [divmod(int(str(pair)), len(second.cells)) for pair in pairs.cells]
        return Coded(
            [f"{one_line(first.cells[a])} {one_line(second.cells[b])}" for a, b in places], pairs.codes
        )

    def say_total(self, block: RowBlock) -> Bools:
        """Mark the lines that have a word such as Total in place of a date."""
        column = self._cells(block)
        return np.array(list(map(_is_total, column.cells)), bool)[column.codes]

    def outside(self, days: Ints) -> Bools:
        """Mark the days before `history_from` and after `history_to`."""
        if self.numbered:
            return np.zeros(len(days), bool)
        first = self._options.history_from or date.min
        last = self._options.history_to or date.max
        return (days > 0) & ((days < first.toordinal()) | (days > last.toordinal()))

    def count(self, days: Ints) -> None:
        """Note the days of some lines, whether or not `where` uses them."""
        if len(days := days[days > 0]):
            first = int(days.min())
            counts = np.bincount(days - first)
            self._lines_on.update({first + at: int(counts[at]) for at in np.flatnonzero(counts).tolist()})

    @property
    def days_seen(self) -> Ints:
        return np.array(sorted(self._lines_on), np.intp)

    def check_order(self) -> None:
        """Raise InputError if nothing tells whether the day or the month comes first."""
        days = self._reading.days
        if not (rival := self._reading.rival):
            return
        example = next(cell for cell in days if days[cell] != rival[cell])
        raise InputError(
            f"{on_sheet(self._table.header.grid)}: dates such as {quoted(example)} in {self._name} can be "
            f"read with the day first or the month first. They run from {_range(days)}, or from "
            f"{_range(rival)}. Give {option_name('history_from')} and {option_name('history_to')} as "
            "year-month-day, or write the dates so.",
            option="history_from",
            field="date",
        )

    def timeline(self, undated: LineCount, lines: int) -> Timeline | None:
        """Return what the lines cover, and say if that is in doubt. None if their dates do not tell."""
        options = self._options
        days = self.days_seen
        self._about_undated(undated, lines)
        if self._reading.guess:
            self._table.remarks.assume("date", f"{self._name} {self._reading.guess}")
        if self.numbered and len(days):
            self._about_numbered(counted(len(days), self.numbered.period))
        examples = {moment.span: cell for cell, moment in self._moments.items() if moment and moment.span}
        if self._reading.are_days:
            examples = {}
        stated = self.numbered or next(iter(examples), None)
        if len(days) == 1:
            stated = stated or options.demand_per or self._table.sources["demand"].span
            stated = stated or self._one_day(date.fromordinal(days[0]))
        if not len(days):
            return None
        found = Timeline.of(days, stated)
        first = options.history_from or found.first
        timeline = Timeline(first, options.history_to or found.last, found.span, found.first)
        doubts = DateDoubts(self._table, found, self._lines_on, examples)
        timeline = timeline._replace(missing_years=doubts.missing_years())
        if doubt := doubts.first():
            self._table.remarks.assume("date", doubt)
        return timeline

    def _one_day(self, day: date) -> Span:
        """Take lines that all have one date as that day's, but ask if it may be the date of the export."""
        remarks = self._table.remarks
        if self._options.history_from and self._options.history_to:
            return DAY
        cure = f"say what time they cover with {option_name('demand_per')}, such as month."
        if topics(self._table.sources["date"].header) & {"order", "document", "sales", "sold"}:
            remarks.assume(
                "date", f"Every line is dated {day}, so they were taken as one day's. If not, {cure}"
            )
        else:
            text = f"{on_sheet(self._table.header.grid)} has {day} in every line of {self._name}, so {cure}"
            # Lines with different times of day were made on that day, which favours it.
            has_times = len(set(self._table.body.sample(self.columns[0]))) > 1
            choices = ("day", "week", "month", "year")
            remarks.ask(Question("date", text, "demand_per", choices, is_open=not has_times))
        return DAY

    def _about_numbered(self, periods: str) -> None:
        if self._options.history_from or self._options.history_to:
            raise InputError(
                f"{self._name} has no dates to compare with {option_name('history_from')} or "
                f"{option_name('history_to')}. Remove them, or set {option_name('column')} to date=none.",
                option="history_from",
            )
        self._table.remarks.assume(
            "date",
            f"{self._name} has no dates, so the lines were taken to cover the {periods} that it names.",
        )

    def _about_undated(self, undated: LineCount, lines: int) -> None:
        """Say that some lines were added up without a date. If most were, ask what time they cover."""
        if not undated.count:
            return
        remarks = self._table.remarks
        unreadable = [cell for cell in self._moments if cell not in self._reading.days and not is_blank(cell)]
        unreadable = [cell for cell in unreadable if not _is_total(cell) and quoted(cell) != self._name]
        some = f"{counted(undated.count, 'line')} {undated.rows(self._table.header.grid)}"
        cure = f"If they are totals, remove them or leave them out with {option_name('where')}."
        if unreadable:
            cure = f"Write dates such as {quoted(unreadable[0])} as year-month-day, as in 2027-01-04."
        is_settled = self._options.history_from and self._options.history_to
        if 2 * undated.count > lines and not is_settled:
            text = (
                f"{on_sheet(self._table.header.grid)}: {self._name} has no date that can be read in most "
                f"lines: {some}. {cure} Or say what time they cover, with {option_name('history_from')} and "
                f"{option_name('history_to')}."
            )
            remarks.ask(Question("date", text, "history_from"))
            return
        text = f"Added up, though {self._name} has no date that can be read: {some}. {cure}"
        if undated.count > _MANY_UNDATED * lines:  # the time covered is not known
            remarks.assume("date", text)
        else:
            remarks.warnings.append(text)


def _order_by_month_column(table: Table) -> bool | None:
    """Tell from a column of months beside the dates whether they put the month first. None if it does not."""
    dates = table.body.cells(table.sources["date"].columns[0])[:FIRST_ROWS]
    for column, header in table.unread().items():
        if read_header(header).meanings - {"name", "code"} != {"month"}:
            continue
        orders = {False, True}
        for cell, name in set(zip(map(without_time, dates), table.body.labels(column), strict=False)):
            month = int(name) if name.isdecimal() and len(name) < 3 else month_number(key(name))
            if month and all(readings := date_readings(cell)):
                orders &= {
                    bool(at) for at, day in enumerate(readings) if date.fromordinal(day).month == month
                }
        if len(orders) == 1:
            return orders.pop()
    return None


def _range(days: Days) -> str:
    return f"{date.fromordinal(min(days.values()))} to {date.fromordinal(max(days.values()))}"


def _counted_periods(cells: list[Cell], span: Span) -> Days:
    """Give periods such as Week 7 or March a day each, one period apart, from an arbitrary start.

    They keep their order on the sheet if it rises, perhaps over a year's end. Otherwise they are sorted.
    """
    names = {cell: plain_id(one_line(cell)) for cell in cells if not is_blank(cell) and not _is_total(cell)}
    numbers = {name: [month_number(name), *map(int, re.findall(r"\d{1,9}", name))] for name in names.values()}
    ordered = list(numbers)
    falls = sum(numbers[later] < numbers[earlier] for earlier, later in pairwise(ordered))
    if falls > 1 or (falls and numbers[ordered[-1]] > numbers[ordered[0]]):
        ordered.sort(key=numbers.__getitem__)
    days = {name: _START + round(place * span.days(MEAN_YEAR_DAYS)) for place, name in enumerate(ordered)}
    return {cell: days[name] for cell, name in names.items() if days[name] < LATEST}
