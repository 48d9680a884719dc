"""Running totals for each item of a history. Their size does not grow with the number of lines."""

from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cyclewise.itemlist.history.timeline import EARLIEST, LATEST
from cyclewise.itemlist.ids import plain_id
from cyclewise.sheets.cell_text import labels
from cyclewise.sheets.cells import Cell
from cyclewise.sheets.coded_columns import Coded
from cyclewise.solver.model import Bools, Floats, Ints

NEVER = 10**9  # later than any day or row


class Ledger:
    """Numbers the items of a history as they first appear."""

    def __init__(self) -> None:
        self.names: list[tuple[str, ...]] = []  # each item's id and `by` labels, as first written
        self._numbers: dict[tuple[str, ...], int] = {}  # by plain names
        self._as_written: dict[tuple[str, ...], int] = {}

    def __len__(self) -> int:
        return len(self.names)

    def id_of(self, item: int) -> str:
        return self.names[item][0]

    def items(self, keys: Sequence[Coded], lines: Ints) -> Ints:
        """Return the item of each of these lines, adding those that are new."""
        combined = keys[0].codes[lines]
        for column in keys[1:]:
            pairs = combined.astype(np.int64) * len(column.cells) + column.codes[lines]
            combined = np.unique(pairs, return_inverse=True)[1]
        first = np.full(combined.max(initial=0) + 1, len(lines))
        np.minimum.at(first, combined, np.arange(len(lines)))
        order = np.argsort(first)[: np.count_nonzero(first < len(lines))]
        texts = [np.array(labels(column.cells), object)[column.codes[lines[first[order]]]] for column in keys]
        numbers = np.zeros(len(first), np.intp)
        known = self._as_written.get  # most items of a block have been met before
        numbers[order] = [known(names) or self._number(names) for names in zip(*texts, strict=True)]
        return numbers[combined]

    def _number(self, names: tuple[str, ...]) -> int:
        if names not in self._as_written:
            number = self._numbers.setdefault(tuple(map(plain_id, names)), len(self.names))
            if number == len(self.names):
                self.names.append(names)
            self._as_written[names] = number
        return self._as_written[names]


def _by_item(start: object) -> Any:
    """Declare an array with an entry for each item, in which a new item has the value `start`."""
    return field(default_factory=lambda: np.full(0, start), metadata={"start": start})


@dataclass(eq=False)
class _Growing:
    def make_room(self, count: int) -> None:
        """Lengthen every array to this many items."""
        for each in fields(self):
            known = getattr(self, each.name)
            setattr(self, each.name, np.append(known, np.full(count - len(known), each.metadata["start"])))


@dataclass(eq=False)
class Movements(_Growing):
    """The lines that move stock one way, such as those with a positive quantity. No total is negative."""

    lines: Floats = _by_item(0.0)
    units: Floats = _by_item(0.0)
    priced_units: Floats = _by_item(0.0)  # those on lines that have a cost
    value: Floats = _by_item(0.0)  # what those units cost
    unpriced_lines: Floats = _by_item(0.0)

    def add(self, count: int, items: Ints, units: Floats, prices: Floats | None) -> None:
        """Add the lines whose `units` are above 0. `prices` has the cost of one unit on each line."""
        self.make_room(count)
        own = np.flatnonzero(units > 0)
        items = items[own]
        units = units[own]
        self.lines += np.bincount(items, minlength=count)
        self.units += np.bincount(items, units, count)
        if prices is None:
            return
        priced = prices[own] > 0  # exports write 0 for a cost that was not recorded
        self.priced_units += np.bincount(items, units * priced, count)
        self.value += np.bincount(items, units * np.where(priced, prices[own], 0), count)
        self.unpriced_lines += np.bincount(items[~priced], minlength=count)


@dataclass(eq=False)
class Appearances(_Growing):
    """Where and when each item's lines are."""

    lines: Floats = _by_item(0.0)
    first_row: Ints = _by_item(NEVER)
    first_day: Ints = _by_item(NEVER)
    last_day: Ints = _by_item(0)
    undated_lines: Floats = _by_item(0.0)
    undated_units: Floats = _by_item(0.0)  # with their signs

    def add(self, count: int, items: Ints, rows: Ints, days: Ints, units: Floats) -> None:
        self.make_room(count)
        undated = days == 0
        self.lines += np.bincount(items, minlength=count)
        np.minimum.at(self.first_row, items, rows)
        np.minimum.at(self.first_day, items, np.where(undated, NEVER, days))
        np.maximum.at(self.last_day, items, days)
        self.undated_lines += np.bincount(items[undated], minlength=count)
        self.undated_units += np.bincount(items[undated], units[undated], count)


@dataclass(eq=False)
class LatestCells(_Growing):
    """Each item's last filled cell of one column, among the lines of the latest day that has one."""

    day: Ints = _by_item(-1)
    cell: NDArray[np.object_] = _by_item(None)
    text: NDArray[np.object_] = _by_item(None)
    differs: Bools = _by_item(False)  # another line of that day has a different cell

    @property
    def cells(self) -> list[Cell]:
        return list(self.cell)

    def add(self, count: int, items: Ints, days: Ints, column: Coded, *, compare: bool) -> None:
        """Take in some lines, each with a code in `column`. Only with `compare` is `differs` kept."""
        self.make_room(count)
        texts = np.array(labels(column.cells), object)
        filled = texts.astype(bool)[column.codes]
        # A line's day and its place in the block, as one number to maximise.
        latest = np.full(count, -1, np.int64)
        ranks = days[filled].astype(np.int64) * len(items) + np.flatnonzero(filled)
        np.maximum.at(latest, items[filled], ranks)
        day, line = np.divmod(latest, max(len(items), 1))
        newer = np.flatnonzero((latest >= 0) & (day >= self.day))
        codes = column.codes[line[newer]]
        same_day = day[newer] == self.day[newer]
        self.day[newer] = day[newer]
        self.cell[newer] = np.array(column.cells, object)[codes]
        if compare:
            self.differs[newer] = same_day & (self.differs[newer] | (self.text[newer] != texts[codes]))
            self.text[newer] = texts[codes]
            rivals = np.flatnonzero(filled & (days == self.day[items]))
            different = texts[column.codes[rivals]] != self.text[items[rivals]]
            self.differs[items[rivals[different]]] = True


class DayTotals:
    """The net quantity on each day, over all items."""

    def __init__(self) -> None:
        self._quantities = np.zeros(LATEST - EARLIEST)

    def add(self, days: Ints, quantities: Floats) -> None:
        dated = days > 0
        self._quantities += np.bincount(days[dated] - EARLIEST, quantities[dated], len(self._quantities))

    def between(self, edges: Ints) -> Floats:
        """Return the quantity from each of these days up to the next of them."""
        before = np.append(0, self._quantities.cumsum())
        return np.diff(before.take(edges - EARLIEST, mode="clip"))
