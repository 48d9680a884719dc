"""Read the date column of a history, and settle whether its dates put the day or the month first."""

import re
from collections import Counter
from datetime import date

import numpy as np

from cyclewise.errors import InputError, option_name
from cyclewise.itemlist.chosen import Table
from cyclewise.itemlist.columns.line_signs import numbered_period
from cyclewise.itemlist.headers.field_headers import read_header
from cyclewise.itemlist.history.date_doubts import DateDoubts
from cyclewise.itemlist.history.ledger import plain_id
from cyclewise.itemlist.history.timeline import DAY, Moment, Timeline, read_moment
from cyclewise.itemlist.locate.finding import on_sheet
from cyclewise.itemlist.rows.totals import says_total
from cyclewise.schema.durations import Span
from cyclewise.sheets.cell_text import one_line, quoted
from cyclewise.sheets.cells import Cell, is_blank
from cyclewise.sheets.coded_columns import Coded, RowBlock
from cyclewise.solver.model import Ints
from cyclewise.wording import counted

_TIME = re.compile(r"[T ]\d\d?:\d\d.*")
_YEAR_LAST = re.compile(r"\D*\d\d?[-/.]\d\d?[-/.]\d")
_START = date(2001, 1, 15).toordinal()  # mid-month, so that months of average length each fall in their own


class LineDates:
    """Turns the column's cells into ordinals, and remembers how many lines each day has."""

    def __init__(self, table: Table) -> None:
        self._table, self._options, source = table, table.header.options, table.sources["date"]
        self.columns, self._name = source.columns, quoted(source.header)
        self._moments: dict[Cell, Moment | None] = {}
        self._lines_on: Counter[int] = Counter()
        self._span: Span | None = None
        self._headed = read_header(source.header).span
        self.numbered = numbered_period(table.body, source)  # such periods are counted, for want of dates
        self._month_first = not self.numbered and len(self.columns) == 1 and self._is_month_first()

    def _read(self, column: Coded) -> list[Moment | None]:
        # Without their times, the texts of a long history are few.
        cells = [_TIME.sub("", cell) if isinstance(cell, str) else cell for cell in column.cells]
        for cell in [cell for cell in cells if cell not in self._moments]:
            self._moments[cell] = (
                self._next_period(cell, self.numbered) if self.numbered else read_moment(cell, self._headed)
            )
        return [self._moments[cell] for cell in cells]

    def _next_period(self, cell: Cell, span: Span) -> Moment | None:
        """Stand a new period's name in for the one after those met so far, from an arbitrary start."""
        if is_blank(cell) or says_total(one_line(cell), among_words=True):
            return None
        same = {plain_id(one_line(known)): moment for known, moment in self._moments.items() if moment}
        day = _START + round(len(same) * span.days(365.25))
        return same.get(plain_id(one_line(cell)), Moment(day, day, span))

    def _is_month_first(self) -> bool:
        """Read on until a date such as 25/01/2026 tells. Failing that, take the likelier order and say so."""
        self._read(Coded.of(self._table.body.cells(self.columns[0])))
        blocks = self._table.body.blocks(self.columns)
        while any(isinstance(cell, str) and _YEAR_LAST.match(cell) for cell in self._moments):
            votes = Counter(
                not m.day_first for m in self._moments.values() if m and not (m.day_first and m.month_first)
            )
            if votes:
                return votes[True] > votes[False]
            if (block := next(blocks, None)) is None:
                return self._likelier_order()
            self._read(self._cells(block))
        return False

    def _likelier_order(self) -> bool:
        unclear = {cell: m for cell, m in self._moments.items() if m and m.day_first != m.month_first}
        if not unclear:
            return False
        orders = [np.unique([m[order] for m in self._moments.values() if m]) for order in (0, 1)]
        first, last = self._options.history_from, self._options.history_to
        low, high = first.toordinal() if first else 0, last.toordinal() if last else np.inf
        fitting = [bool(low <= days[0] and days[-1] <= high) for days in orders]
        monthly = [Timeline.of(days, None).span != DAY for days in orders]
        for verdicts in (fitting, monthly):
            if verdicts[0] != verdicts[1]:
                return verdicts[1]
        raise InputError(
            f"{on_sheet(self._table.header.grid)}: dates such as {quoted(next(iter(unclear)))} in "
            f"{self._name} can be read with the day first or the month first. Give "
            f"{option_name('history_from')} and {option_name('history_to')} as year-month-day, or write the "
            "dates so.",
            option="history_from",
        )

    def _cells(self, block: RowBlock) -> Coded:
        """Return the block's dates. A year and a month in two columns are joined."""
        first, second = block.columns[self.columns[0]], block.columns[self.columns[-1]]
        if first is second:
            return first
        pairs, codes = np.unique(np.column_stack([first.codes, second.codes]), axis=0, return_inverse=True)
        return Coded(
            [f"{one_line(first.cells[a])} {one_line(second.cells[b])}" for a, b in pairs], codes.ravel()
        )

    def days(self, block: RowBlock) -> Ints:
        """Return each line's day as an ordinal, or 0 where it has no date that can be read."""
        column = self._cells(block)
        moments = self._read(column)
        self._span = self._span or next((moment.span for moment in moments if moment and moment.span), None)
        both = [(m.month_first, m.day_first) if m else (0, 0) for m in moments]
        days = [(a or b) if self._month_first else (b or a) for a, b in both]
        return np.array(days, np.intp)[column.codes]

    def count(self, days: Ints) -> None:
        """Note the days of some lines, whether or not `where` uses them."""
        if len(days := days[days > 0]):
            counts = np.bincount(days - days.min())
            self._lines_on.update({int(days.min() + at): int(counts[at]) for at in np.flatnonzero(counts)})

    @property
    def days_seen(self) -> Ints:
        return np.array(sorted(self._lines_on), np.intp)

    def timeline(self) -> Timeline | None:
        """Return what the lines cover, and say if that is in doubt. None if their dates do not tell."""
        options, days = self._options, self.days_seen
        if self.numbered and len(days):
            if options.history_from or options.history_to:
                raise InputError(
                    f"{self._name} has no dates to compare with {option_name('history_from')} or "
                    f"{option_name('history_to')}. Remove them, or set {option_name('column')} to date=none.",
                    option="history_from",
                )
            count = counted(len(days), self.numbered.period)
            self._table.remarks.assume(
                "date",
                f"{self._name} has no dates, so the lines were taken to cover the {count} that it names.",
            )
        span = self._span or options.demand_per or self._table.sources["demand"].span
        if not len(days) or (len(days) == 1 and not span):
            return None
        found = Timeline.of(days, span if len(days) == 1 else self._span)
        examples = {moment.span: cell for cell, moment in self._moments.items() if moment and moment.span}
        if doubt := DateDoubts(self._table, found, self._lines_on, examples).first():
            self._table.remarks.assume("date", doubt)
        return found._replace(
            first=options.history_from or found.first, last=options.history_to or found.last
        )
