"""Find the lines that are in a history twice, as when two exports that overlap are pasted together."""

from collections.abc import Iterable
from datetime import date

import numpy as np
from numpy.typing import NDArray

from cyclewise.itemlist.chosen import Table
from cyclewise.itemlist.headers.topics import topics
from cyclewise.itemlist.history.line_count import LineCount
from cyclewise.itemlist.history.lines import LineSource, SoundLines
from cyclewise.itemlist.history.timeline import EARLIEST, LATEST
from cyclewise.itemlist.locate.body import FIRST_ROWS
from cyclewise.itemlist.rows.row_marks import WEIGHTY
from cyclewise.sheets.cell_text import labels
from cyclewise.solver.model import Bools, Ints
from cyclewise.wording import counted, percent_of

Prints = NDArray[np.uint64]  # a fingerprint for each line, the same for lines that are the same

_MIXER = np.uint64(0x9E3779B97F4A7C15)
_FEWEST_LINES = 3
_FEW = 0.01  # of the lines; a customer may well buy the same thing twice in one order


def _fingerprints(parts: Iterable[NDArray[np.uint64]]) -> Prints:
    prints = np.ones(1, np.uint64)
    for part in parts:
        prints = (prints ^ part) * _MIXER
        prints ^= prints >> np.uint64(29)
    return prints


class DoubledDays:
    """Notices, in memory that does not grow with the lines, the days whose lines all come in equal pairs."""

    def __init__(self) -> None:
        self._lines = np.zeros(LATEST - EARLIEST, np.intp)
        self._unpaired = np.zeros(LATEST - EARLIEST, np.uint64)  # in exclusive or, each pair cancels out

    def add(self, lines: SoundLines) -> None:
        dated = lines.days > 0
        days = lines.days[dated] - EARLIEST
        prints = _fingerprints(
            [lines.items[dated].astype(np.uint64), lines.quantities[dated].view(np.uint64)]
        )
        self._lines += np.bincount(days, minlength=len(self._lines))
        np.bitwise_xor.at(self._unpaired, days, prints)

    def found(self) -> Ints:
        """Return such days, if they follow one another or have too many lines to be chance."""
        days: Ints = np.flatnonzero(self._lines)
        doubled: Bools = self._unpaired[days] == 0
        in_a_row = doubled & (np.append(doubled[1:], False) | np.append(False, doubled[:-1]))
        busy = doubled & (self._lines[days] >= 2 * _FEWEST_LINES)
        return np.compress(in_a_row | busy, days + EARLIEST)


def warn_of_repeats(source: LineSource, doubled: DoubledDays) -> None:
    """Name the lines that repeat another in every cell. They are read again only if there is a sign of any.

    Without a document number, two sales may look the same, so only whole days of repeats are named.
    """
    table = source.table
    days = doubled.found()
    is_numbered = any("document" in topics(header) for header in table.unread().values())
    if not len(days) and not (is_numbered and _begins_with_repeats(table)):
        return
    columns = list(table.header.own_headers)
    found = []
    units = 0.0
    lines_read = 0
    for lines in source.read(columns):
        own = np.isin(lines.days, days) | is_numbered
        prints = _fingerprints(_cell_prints(lines, column) for column in columns)
        found.append((prints[own], lines.rows[own], lines.days[own], np.abs(lines.quantities[own])))
        units += np.abs(lines.quantities).sum()
        lines_read += len(lines.places)
    prints, rows, line_days, quantities = map(np.concatenate, zip(*found, strict=True))
    repeats = _repeats(prints)
    if repeats.sum() < _FEWEST_LINES or not quantities[repeats].any():
        return
    named = LineCount()
    named.add(rows[repeats])
    dated = line_days[repeats & (line_days > 0)]
    when = f", from {date.fromordinal(dated.min())} to {date.fromordinal(dated.max())}" if len(dated) else ""
    text = (
        f"{counted(named.count, 'line')} repeat an earlier line in every cell{when} "
        f"{named.rows(table.header.grid)}. They were added up too, and hold "
        f"{percent_of(quantities[repeats].sum(), units)} of the units. If they were pasted in twice, delete "
        "them: in Excel, use Data > Remove Duplicates."
    )
    if quantities[repeats].sum() >= WEIGHTY * units:
        table.remarks.assume("demand", text)
    else:
        table.remarks.add(text, doubt=named.count >= _FEW * lines_read)


def _begins_with_repeats(table: Table) -> bool:
    rows = [tuple(row) for row in table.body.rows[:FIRST_ROWS] if any(row)]
    return len(rows) - len(set(rows)) >= max(_FEWEST_LINES, _FEW * len(rows))


def _cell_prints(lines: SoundLines, number: int) -> Prints:
    column = lines.column(number)
    return np.array(list(map(hash, labels(column.cells))), np.int64).view(np.uint64)[column.codes]


def _repeats(prints: Prints) -> Bools:
    """Mark each line but the first of those that are the same."""
    repeats = np.ones(len(prints), bool)
    repeats[np.unique(prints, return_index=True)[1]] = False
    return repeats
