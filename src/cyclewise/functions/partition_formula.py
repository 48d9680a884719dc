"""Evaluate CYCLE_PARTITION, which returns a set number for each item."""

import math
import re
from dataclasses import dataclass
from datetime import date
from typing import Any, Literal

import numpy as np

from cyclewise.errors import InputError
from cyclewise.partitions import partition
from cyclewise.partitions.instance import Floats
from cyclewise.partitions.named import NAMED_COSTS, NamedCost, Values
from cyclewise.schema import values
from cyclewise.schema.numbers import read_value
from cyclewise.sheets.cells import UNCALCULATED, Cell, CellError, Rows, is_blank

COST_NAMES = tuple(NAMED_COSTS)
_SIZE = re.compile(r"(\d{1,9})(?:\s*(?:to|\.\.|-|–)\s*(\d{1,9}))?", re.IGNORECASE)


def partition_rows(
    a: Rows, b: Rows | None, groups: Rows | None, cost: Rows | None, sizes: Rows | None
) -> list[list[Cell]]:
    """Return a cell for each cell of `a`: "Set" for a header, "" for a blank, or a set number from 1."""
    name = _cost_name(cost)
    named = NAMED_COSTS[name]
    first = _Line.of("a", a)
    second = _Line.of("b", b or [])
    if second.is_empty and named.needs_b:
        raise InputError(f"The cost {name} needs b: {named.b.meaning}, for each item.")
    header = first.has_header and (len(second.cells) <= 1 or second.has_header or is_blank(second.cells[0]))
    places = first.filled(header)
    if not places:
        raise InputError("There are no items. Give a as a column or a row of numbers.")
    terms = named.prepare(first.numbers(places, named.a), _b(first, second, places, header, named.b))

    result: list[Cell] = ["Set" if header else "", *[""] * (len(first.cells) - 1)]
    for at, label in zip(places, _labels(name, named, terms, groups, sizes), strict=True):
        result[at] = label + 1
    return [result] if first.across else [[cell] for cell in result]


@dataclass(frozen=True)
class _Line:
    """A column or a row of cells."""

    name: str
    cells: list[Cell]
    across: bool

    @classmethod
    def of(cls, name: str, rows: Rows) -> "_Line":
        width = max(map(len, rows), default=0)
        if width <= 1:
            return cls(name, [row[0] if row else None for row in rows], across=False)
        if len(rows) > 1:
            raise InputError(
                f"{name} has {len(rows):,} rows and {width:,} columns. Give one column or one row."
            )
        return cls(name, list(rows[0]), across=True)

    @property
    def is_empty(self) -> bool:
        return all(map(is_blank, self.cells))

    @property
    def has_header(self) -> bool:
        """Tell whether the first cell is a header. Text that starts like a number is a mistyped number."""
        top = self.cells[0] if self.cells else None
        text = isinstance(top, str) and not isinstance(top, CellError) and not is_blank(top)
        return text and not re.match(r"[\s$€£¥+\-.,#]*\d|#[A-Z/0]+[!?A]", str(top))

    def filled(self, skip_header: bool) -> list[int]:
        """Return the positions of the cells that are not blank."""
        start = 1 if skip_header else 0
        return [at for at in range(start, len(self.cells)) if not is_blank(self.cells[at])]

    def place(self, at: int) -> str:
        return f"{'Column' if self.across else 'Row'} {at + 1} of {self.name}"

    def numbers(self, places: list[int], accepted: Values) -> Floats:
        numbers = np.array([self._number(at) for at in places])
        if len(wrong := np.flatnonzero((numbers < accepted.low) | (numbers > accepted.high))):
            raise InputError(
                f"{self.place(places[wrong[0]])} is {numbers[wrong[0]]:g}. "
                f"For this cost, {self.name} must be {accepted.meaning}."
            )
        return numbers

    def _number(self, at: int) -> float:
        cell = self.cells[at] if at < len(self.cells) else None
        if type(cell) is float and math.isfinite(cell):
            return cell
        if is_blank(cell):
            raise InputError(
                f"{self.place(at)} is missing. Give a and b for every item, in ranges of one length."
            )
        _refuse_error(cell, self.place(at))
        try:
            figure, unit = read_value(cell)
            return figure / 100 if unit == "%" else values.number(cell, values.Notation())
        except ValueError as fault:
            raise InputError(f"{self.place(at)}: {fault}") from None


def _b(first: _Line, second: _Line, places: list[int], header: bool, accepted: Values) -> Floats:
    if second.is_empty:
        return np.ones(len(places))
    if len(second.cells) == 1:
        return second.numbers([0], accepted).repeat(len(places))
    # Raises for a cell of b with no a beside it.
    first.numbers(sorted(set(second.filled(header)) - set(places)), accepted)
    return second.numbers(places, accepted)


def _refuse_error(cell: object, place: str) -> None:
    if isinstance(cell, CellError):
        fault = "is a formula with no stored result" if cell == UNCALCULATED else f"shows {cell}"
        raise InputError(f"{place} {fault}. Mend that cell.")


def _filled(name: str, rows: Rows | None) -> list[object]:
    cells = values.flatten(rows)
    for cell in cells:
        _refuse_error(cell, f"The {name} argument")
    return cells


def _cost_name(cost: Rows | None) -> str:
    given = " ".join(map(str, _filled("cost", cost)))
    for name in COST_NAMES:
        if re.sub(r"[\W_]", "", given.lower()) == name.replace("-", ""):
            return name
    fault = f"'{given[:40]}' is not a cost that CYCLE_PARTITION knows" if given else "The cost is missing"
    raise InputError(f"{fault}. Give one of these, in quotes: {', '.join(COST_NAMES)}.")


def _groups(groups: Rows | None) -> int | Literal["all"] | None:
    cells = _filled("groups", groups)
    if not cells:
        return None
    try:
        count = values.groups(cells[0] if len(cells) == 1 else ", ".join(map(str, cells[:3])) + "…")
    except ValueError as fault:
        raise InputError(f"The groups argument: {fault}") from None
    return "all" if count == math.inf else int(count)


def _sizes(sizes: Rows | None) -> dict[str, Any]:
    """Read the sizes argument as keywords for `partition`.

    An entry is a size such as 4, or a least and a greatest such as "2 to 5". A single entry serves every set.
    """
    limits = []
    for cell in _filled("sizes", sizes):
        if isinstance(cell, date):
            raise InputError("The sizes argument holds a date. Excel reads 2-5 as one: write 2 to 5 instead.")
        for entry in re.findall(r"[^,;\n]*[^,;\s][^,;\n]*", values.text(cell)):
            if not (match := _SIZE.fullmatch(entry.strip())):
                raise InputError(
                    f"'{entry.strip()[:40]}' is not a size. Give a whole number of items for each set, "
                    "such as 4, or a least and a greatest, such as 2 to 5."
                )
            limits.append((int(match[1]), int(match[2] or match[1])))
    if not limits:
        return {}
    least, most = limits[0] if len(limits) == 1 else zip(*limits, strict=True)
    return {"sizes": least} if least == most else {"min_size": least, "max_size": most}


def _labels(
    name: str, named: NamedCost, terms: tuple[Floats, Floats], groups: Rows | None, sizes: Rows | None
) -> list[int]:
    count = _groups(groups)
    options = _sizes(sizes)
    if options and np.ptp(terms[1]):
        raise InputError("Sizes can only be given where b is the same for every item. Leave out b, or sizes.")
    if named.ordered_sets and count not in (None, named.ordered_sets):
        raise InputError(
            f"The cost {name} makes {named.ordered_sets} sets. Give that as groups, or leave it out."
        )
    options["partition_cost" if named.ordered_sets else "set_cost"] = named.cost
    best = partition(*terms, **options, groups=named.ordered_sets or count)
    if not best.optimal:
        raise InputError(f"These sets cannot be proven best. {' '.join(best.warnings)} Rescale a and b.")
    labels: list[int] = best.labels.tolist()
    return labels
