"""The facts about one column. Each is worked out when a rule first asks for it."""

from collections.abc import Sequence
from functools import cached_property
from itertools import chain

import numpy as np

from cyclewise.itemlist.headers.candidates import Source
from cyclewise.itemlist.headers.field_headers import read_header
from cyclewise.itemlist.headers.topics import topics
from cyclewise.itemlist.history.timeline import Moment, read_moment
from cyclewise.itemlist.ids import match_key
from cyclewise.itemlist.locate.body import Body
from cyclewise.itemlist.locate.number_columns import Numbers, read_numbers
from cyclewise.schema.dates import date_readings
from cyclewise.sheets.cell_text import is_error, label, labels
from cyclewise.sheets.cells import Cell, is_blank
from cyclewise.sheets.coded_columns import Coded
from cyclewise.solver.checks import LARGEST
from cyclewise.solver.model import Floats, Ints

_FIRST_CELLS = 50  # enough to tell what kind of thing a column holds


class ColumnProfile:
    """A column's header and a sample of its cells. All columns of a table sample the same rows."""

    def __init__(self, body: Body, column: int, stretches: Sequence[slice]) -> None:
        self._body = body
        self._stretches = stretches
        self.column = column
        self.header = body.header.headers[column]
        self.words = read_header(self.header)
        self.topics = topics(self.header)

    def source(self, rank: float = 0) -> Source:
        """Return the column as a field's source. Its rank is 0 where the header alone names no field."""
        return Source((self.column,), self.header, rank, self.words.span)

    def is_about(self, *wanted: str) -> bool:
        """Tell whether the header touches any of these topics."""
        return not self.topics.isdisjoint(wanted)

    @cached_property
    def first_cells(self) -> list[Cell]:
        """The first cells that are neither blank nor a placeholder such as n/a."""
        end = self._stretches[-1].stop
        if end >= len(self._body):
            return self._body.sample(self.column)
        return [cell for cell in self._body.cells(self.column)[:end] if not is_blank(cell)]

    @cached_property
    def ids(self) -> set[str]:
        """The distinct texts of all its filled cells that are in memory, reduced for matching as ids."""
        return set(map(match_key, set(self._body.labels(self.column)))) - {""}

    @cached_property
    def _sampled(self) -> list[Cell]:
        cells = self._body.cells(self.column)
        return list(chain.from_iterable(cells[stretch] for stretch in self._stretches))

    @cached_property
    def _coded(self) -> Coded:
        return Coded.of(self._sampled)

    @cached_property
    def _texts(self) -> list[str]:
        return list(map(str.casefold, labels(self._sampled)))

    @cached_property
    def codes(self) -> Ints:
        """A number for each sampled cell, which is the same for the same text, and -1 for a blank."""
        return Coded.of(["", *self._texts]).codes[1:] - 1

    @cached_property
    def distinct(self) -> int:
        return len(set(self._texts) - {""})

    @cached_property
    def filled(self) -> float:
        """The share of the sampled cells that are not blank."""
        return 1 - self._texts.count("") / len(self._texts) if self._texts else 0.0

    @cached_property
    def repeated(self) -> float:
        """The share of the filled cells in the sample that repeat an earlier one."""
        count = len(self._texts) - self._texts.count("")
        return 1 - self.distinct / count if count else 0.0

    @cached_property
    def _numbers(self) -> Numbers:
        return read_numbers(self._coded.cells, self._body.header.options.decimal)

    @cached_property
    def values(self) -> Floats:
        """The sampled cells as figures, with NaN for any other."""
        return np.asarray(self._numbers.values.clip(-LARGEST, LARGEST)[self._coded.codes])

    @cached_property
    def figures(self) -> Floats:
        return self.values[np.isfinite(self.values)]

    @cached_property
    def holds_figures(self) -> bool:
        """Whether most of the filled cells are figures."""
        first = read_numbers(self.first_cells[:_FIRST_CELLS], self._body.header.options.decimal).values
        return _mostly(np.isfinite(first).tolist())

    @cached_property
    def holds_only_text(self) -> bool:
        """Whether it has cells and no figure. Errors and uncalculated formulas may stand for figures."""
        if self.holds_figures or not self.first_cells or any(map(is_error, self.first_cells)):
            return False
        return bool(np.isnan(self._body.numbers(self.column).values).all())

    @cached_property
    def is_whole(self) -> bool:
        """Whether it holds whole numbers, as counts and codes do."""
        return self.holds_figures and not (self.figures % 1).any()

    @cached_property
    def holds_long_codes(self) -> bool:
        """Whether its numbers are whole, long and close together, as customer numbers are."""
        if not self.is_whole or len(self.figures) < 3:
            return False
        least = self.figures.min()
        return bool(least >= 1e5 and 0 < np.ptp(self.figures) < least / 100)

    @cached_property
    def counts_rows(self) -> bool:
        """Whether it numbers the rows, each with one more than the last."""
        first = self.values[:_FIRST_CELLS]
        return self.is_whole and len(first) > 2 and bool((np.diff(first) == 1).all())

    @cached_property
    def written_units(self) -> set[str]:
        """The units written with its figures, such as a currency, with "" if any figure has none."""
        units = set(self._numbers.units.values())
        if np.isfinite(self._numbers.values).sum() > len(self._numbers.units):
            units.add("")
        return units

    @cached_property
    def shown_unit(self) -> str:
        """The unit that its number format shows, or ""."""
        return self._body.shown_unit(self.column)

    @cached_property
    def holds_dates(self) -> bool:
        """Whether most of its cells are whole dates. A bare number does not count."""
        cells = self.first_cells[:_FIRST_CELLS]
        return _mostly([any(date_readings(cell)) and not label(cell).isdecimal() for cell in cells])

    @cached_property
    def moments(self) -> list[Moment]:
        """Its first cells as dates or periods, if nearly all of them are. Otherwise there are none."""
        cells = self.first_cells[:_FIRST_CELLS]
        if not any(map(self._moment, cells[: _FIRST_CELLS // 5 + 1])):
            return []
        found = list(filter(None, map(self._moment, cells)))
        return found if len(found) >= 0.8 * len(cells) else []

    @cached_property
    def days(self) -> Ints:
        """The ordinal of each sampled cell's date, or 0. Day and month are in the order that reads more."""
        moments = [self._moment(cell) or Moment(0, 0) for cell in self._coded.cells]
        day_first = np.array([moment.day_first for moment in moments], np.intp)
        month_first = np.array([moment.month_first for moment in moments], np.intp)
        return max(day_first, month_first, key=np.count_nonzero)[self._coded.codes]

    def _moment(self, cell: Cell) -> Moment | None:
        return read_moment(cell, self.words.span, serials=self.is_about("date"))

    @cached_property
    def holds_names(self) -> bool:
        """Whether it holds words or codes with letters, rather than figures or dates."""
        return bool(self.first_cells) and not (self.holds_figures or self.moments)


def _mostly(votes: Sequence[bool]) -> bool:
    return 2 * sum(votes) > len(votes)
