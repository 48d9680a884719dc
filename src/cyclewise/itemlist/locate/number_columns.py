"""Read a column of cells as numbers, in one array operation wherever the cells allow."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from numbers import Real
from typing import cast

import numpy as np

from cyclewise.schema.numbers import Written, read_number
from cyclewise.sheets.cell_text import label
from cyclewise.sheets.cells import Cell
from cyclewise.solver.checks import LARGEST
from cyclewise.solver.model import Floats, Ints

_PLAIN = {"point": re.compile(r"[0-9.\n -]*"), "comma": re.compile(r"[0-9,\n -]*")}
# A mark that cannot be a thousands separator.
_PROOF = re.compile(r"[.,](?:(?!\d{3}(?!\d))|(?<=\d{4}.)|(?<=(?<!\d)0.))")


@dataclass(eq=False)
class Numbers:
    """A column read as numbers. The dictionaries are keyed by position in the column."""

    values: Floats  # NaN for a blank, and for the cells in `unread`
    unread: dict[int, Cell] = field(default_factory=dict)
    units: dict[int, str] = field(default_factory=dict)  # see Written
    two_ways: dict[int, Written] = field(default_factory=dict)  # such as 1,234, until `settle`
    marks: set[str] = field(default_factory=set)  # the decimal marks that its text proves

    def take(self, positions: Ints) -> "Numbers":
        """Return the numbers at these positions, counted anew from 0."""
        if not (self.unread or self.units):
            return Numbers(self.values[positions])
        place = dict(zip(positions.tolist(), range(len(positions)), strict=True))
        unread = {place[at]: cell for at, cell in self.unread.items() if at in place}
        units = {place[at]: unit for at, unit in self.units.items() if at in place}
        return Numbers(self.values[positions], unread, units)

    def amounts(self) -> Floats:
        """Return the values in a form that is safe to add up, with 0 for a blank and none that is vast."""
        return np.nan_to_num(self.values).clip(-LARGEST, LARGEST)

    def settle(self, mark: str) -> None:
        for position, written in self.two_ways.items():
            self.values[position] = getattr(written, mark)
        self.two_ways = {}


def read_numbers(cells: Sequence[Cell], decimal: str | None) -> Numbers:
    kinds = set(map(type, cells))
    if kinds == {float}:
        return Numbers(np.fromiter(cast(Sequence[float], cells), float, len(cells)))
    if kinds == {str} and (numbers := _plain_text(cast(Sequence[str], cells), decimal)):
        return numbers
    return _mixed(cells, decimal)


def _plain_text(cells: Sequence[str], decimal: str | None) -> Numbers | None:
    """Quickly read a column of only digits, blanks and one kind of decimal mark. Return None for others."""
    text = "\n".join(cells)
    mark = "comma" if "," in text else "point"
    marked = mark == "comma" or "." in text
    if not _PLAIN[mark].fullmatch(text) or text.count("\n") >= len(cells):
        return None
    if marked and (decimal != mark if decimal else not _PROOF.search(text)):
        return None
    if mark == "comma":
        cells = text.replace(",", ".").split("\n")
    try:
        values = np.array([float(cell) if cell else np.nan for cell in cells])
    except ValueError:
        return None
    return Numbers(values, marks={mark} if marked else set())


def _mixed(cells: Sequence[Cell], decimal: str | None) -> Numbers:
    numbers = Numbers(np.array([cell if type(cell) is float else np.nan for cell in cells], dtype=float))
    values = numbers.values
    seen: dict[str, Written | None] = {}
    for position in np.flatnonzero(np.isnan(values)).tolist():
        cell = cells[position]
        if cell is None or cell == "":
            continue
        if isinstance(cell, str):
            if cell not in seen:
                seen[cell] = read_number(cell)
            _take_text(numbers, position, cell, seen[cell], decimal)
        elif isinstance(cell, int | Decimal | Real) and not isinstance(cell, bool):
            try:
                values[position] = float(cell)
            except OverflowError:
                values[position] = np.inf
        else:
            numbers.unread[position] = cell
    numbers.marks = {written.mark for written in seen.values() if written and written.mark}
    return numbers


def _take_text(
    numbers: Numbers, position: int, text: str, written: Written | None, decimal: str | None
) -> None:
    value = getattr(written, decimal or written.mark or "point") if written else np.nan
    if written is None or value != value:
        if label(text):
            numbers.unread[position] = text
        return
    numbers.values[position] = value
    if written.unit:
        numbers.units[position] = written.unit
    if not decimal and written.two_ways:
        numbers.two_ways[position] = written
