"""Values as Excel's functions see them: how they are converted, put in order and paired up."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache
from typing import Any

from cyclewise.files.recalc.syntax import CannotCalculateError
from cyclewise.sheets.cells import VALUE_ERROR, CellError
from cyclewise.sheets.error_values import NOT_AVAILABLE

NUMBER, TEXT, LOGICAL, ERROR, BLANK = range(5)  # in the order in which Excel sorts them
Key = tuple[Any, ...]
_PLAIN = re.compile(r" *([+-]?(?:\d+\.?\d*|\.\d+)(?:E[+-]?\d\d?)?) *(%?) *", re.IGNORECASE)
# Dates, times and amounts, which Excel reads by the computer's regional settings.
REGIONAL = re.compile(
    r"(?=.*\d)(?:[\W\d]|[ap]m|(?:jan|feb|ma[ry]|apr|ju[nl]|aug|sep|oct|nov|dec)[a-z]*+)+", re.IGNORECASE
)
_MARKS = ' !"#$%&()*,./:;?@[\\]^_`{|}~+<=>'  # in Excel's order, before digits and letters
_ORDER = str.maketrans(_MARKS, "".join(map(chr, range(len(_MARKS)))), "-'")


class ResultError(Exception):
    """Ends a function, with the error value that is its result."""


def require(condition: object, error: CellError = VALUE_ERROR) -> None:
    if not condition:
        raise ResultError(error)


@lru_cache(maxsize=1 << 16, typed=True)
def key(cell: Any) -> Key:
    """Return what a value is compared by. Capitals make no difference."""
    if isinstance(cell, CellError):
        return ERROR, cell
    if isinstance(cell, str):
        return TEXT, unicodedata.normalize("NFD", cell.casefold()).translate(_ORDER), cell.lower()
    return (BLANK,) if cell is None else (LOGICAL if isinstance(cell, bool) else NUMBER, cell)


class Block(list[list[Any]]):
    """The rows of an array, with indexes that are built once however many formulas search it."""

    unseen = 0  # the empty cells of whole columns or rows, after the last one here
    within: "tuple[Block, int] | None" = None  # a longer block, and the cell of it at which this starts

    @property
    def shape(self) -> tuple[int, int]:
        return len(self), len(self[0])

    @cached_property
    def turned(self) -> "Block":
        return Block(map(list, zip(*self, strict=True)))

    @cached_property
    def edge(self) -> "Block":
        """The first column."""
        if not self.within:
            return Block(row[:1] for row in self)
        whole = self.within[0].edge
        top = self.within[1] // len(self[0])
        return whole.window(top, top + len(self))

    def window(self, top: int, end: int) -> "Block":
        block = Block(self[top:end])
        block.within = self, top * len(self[0])
        return block

    @cached_property
    def cells(self) -> list[Any]:
        return [cell for row in self for cell in row]

    @cached_property
    def places(self) -> dict[Key, list[int]]:
        found: dict[Key, list[int]] = {}
        for at, cell in enumerate(self.cells):
            found.setdefault(key(cell), []).append(at)
        return found

    @cached_property
    def memo(self) -> dict[Any, Any]:
        return {}

    def kept(self, name: Any, work: Callable[[], Any]) -> Any:
        if name not in self.memo:
            self.memo[name] = work()
        return self.memo[name]


def plain_number(text: str) -> float | None:
    found = _PLAIN.fullmatch(text)
    return float(found[1]) / (100 if found[2] else 1) if found else None


def converted(kind: str, cell: Any) -> Any:
    """Convert a value to a kind of argument, as `signatures` letters them."""
    if kind == "e" or (kind == "n" and type(cell) is float):
        return cell
    require(not isinstance(cell, CellError), cell)
    if kind == "v":
        return cell
    if kind == "t":
        if type(cell) is float and "e" in (cell := f"{cell:.15g}"):
            raise CannotCalculateError("it makes text of a very large or very small number")
        return str(cell).upper() if type(cell) is bool else cell or ""
    if kind == "b":
        require(not isinstance(cell, str) or cell.upper() in ("TRUE", "FALSE"))
        return cell.upper() == "TRUE" if isinstance(cell, str) else bool(cell)
    number = plain_number(cell) if isinstance(cell, str) else float(cell or 0)
    if number is None and REGIONAL.fullmatch(cell):
        raise CannotCalculateError("it reads a date or an amount from text, which depends on the region")
    require(number is not None and (kind in "ny" or not isinstance(cell, bool)))
    if number is not None and ((kind == "d" and number < 367) or (kind == "y" and not 1900 < number < 9999)):
        raise CannotCalculateError("it works on a date that is not in the years 1901 to 9998")
    return number


def attempt(function: Callable[..., Any], *arguments: Any) -> Any:
    try:
        return function(*arguments)
    except ResultError as result:
        return result.args[0]


def paired(function: Callable[..., Any], arrays: Sequence[Block]) -> list[list[Any]]:
    """Apply a function cell by cell. One row or column is repeated, and a short array ends in #N/A."""
    height, width = map(max, zip(*(array.shape for array in arrays), strict=True))
    rows = zip(*(stretched(array, height, width) for array in arrays), strict=True)
    return [[attempt(function, *cells) for cells in zip(*row, strict=True)] for row in rows]


def stretched(rows: list[list[Any]], height: int, width: int, *, repeat: bool = True) -> list[list[Any]]:
    filler = [NOT_AVAILABLE] * width
    rows = [row * width if repeat and len(row) == 1 else (row + filler)[:width] for row in rows[:height]]
    return rows * height if repeat and len(rows) == 1 else rows + [filler] * (height - len(rows))
