"""Cells, and where they sit on a sheet."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, time, timedelta
from decimal import Decimal
from typing import Literal, NamedTuple

from cyclewise.sheets.coded_columns import LongText
from cyclewise.solver.model import Ints
from cyclewise.wording import rows_named

SHEET_ROWS = 1_048_576
SHEET_COLUMNS = 16_384
CELL_CHARACTERS = 32_767  # counted in UTF-16


class CellError(str):
    """An Excel error value, such as `CellError("#N/A")`. Plain text that looks like one stays text."""


VALUE_ERROR = CellError("#VALUE!")
# Not one of Excel's: a formula that was saved without its result.
UNCALCULATED = CellError("#UNCALCULATED")

Cell = str | float | int | bool | Decimal | date | time | timedelta | None
Rows = Sequence[Sequence[Cell]]


def is_blank(cell: Cell) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def overruns(row: Sequence[Cell], width: int) -> bool:
    """Tell whether a CSV row has filled cells beyond its headers, as a stray separator causes."""
    return not all(map(is_blank, row[width:]))


def column_letters(column: int) -> str:
    """Convert a column's number to its letters: 1 is A, and 27 is AA."""
    letters = ""
    while column:
        column, last = divmod(column - 1, 26)
        letters = chr(65 + last) + letters
    return letters


def column_number(letters: str) -> int:
    """Convert a column's letters to its number: A is 1, and AA is 27."""
    number = 0
    for letter in letters.upper():
        number = number * 26 + ord(letter) - 64
    return number


def quote_sheet(name: str) -> str:
    """Quote a sheet's name for use in a formula."""
    return "'" + name.replace("'", "''") + "'"


class Area(NamedTuple):
    """A rectangle of cells, counted from 1, both ends included."""

    top: int
    left: int
    bottom: int
    right: int

    @classmethod
    def parse(cls, address: str) -> "Area":
        """Read an address such as `B2` or `$B$2:$D$9`."""
        corners = address.replace("$", "").split(":")
        first, last = (corner.rstrip("0123456789") for corner in (corners[0], corners[-1]))
        top = int(corners[0][len(first) :])
        bottom = int(corners[-1][len(last) :])
        return cls(top, column_number(first), bottom, column_number(last))

    @classmethod
    def around(cls, areas: Iterable["Area"]) -> "Area":
        tops, lefts, bottoms, rights = zip(*areas, strict=True)
        return cls(min(tops), min(lefts), max(bottoms), max(rights))

    @classmethod
    def at(cls, row: int, column: int) -> "Area":
        """Return the area of a single cell."""
        return cls(row, column, row, column)

    @property
    def height(self) -> int:
        return self.bottom - self.top + 1

    @property
    def width(self) -> int:
        return self.right - self.left + 1

    def overlaps(self, other: "Area") -> bool:
        share_rows = self.top <= other.bottom and other.top <= self.bottom
        return share_rows and self.left <= other.right and other.left <= self.right

    def address(self, *, fixed: bool = False) -> str:
        mark = "$" if fixed else ""
        first = f"{mark}{column_letters(self.left)}{mark}{self.top}"
        last = f"{mark}{column_letters(self.right)}{mark}{self.bottom}"
        return first if first == last else f"{first}:{last}"


class Part(NamedTuple):
    """One of several sheets whose rows were put one under another."""

    sheet: str
    top: int  # the first of its rows, among them all
    own_top: int  # the number that this row has on its own sheet


def row_name(parts: Sequence[Part], row: int) -> str:
    """Write a row's number as the user sees it: "12", or "12 of 'North'" among several sheets."""
    for part in reversed(parts):
        if row >= part.top:
            return f"{row - part.top + part.own_top} of '{part.sheet}'"
    return str(row)


@dataclass(frozen=True, eq=False)
class Grid:
    """The cells of a sheet, a CSV file or a range. Rows may differ in length; None and "" are blank."""

    rows: Rows
    sheet: str | None = None
    top: int = 1  # the row and column, as the user sees them, of rows[0][0]
    left: int = 1
    placed: bool = True  # False for a bare array, whose rows can only be counted from its own top
    hidden: bool = False
    tables: Mapping[str, Area] = field(default_factory=dict)  # Excel tables, header in and totals row out
    total_rows: Collection[int] = ()  # the totals rows of those tables
    merged: Sequence[Area] = ()  # the merged areas that span several rows
    hidden_rows: Collection[int] = ()
    rest: LongText | None = None  # where `rows` are only the first of a long text file
    # A sheet that can only be a lookup table is "possible" or, if the user gave it as one, "given".
    lookup: Literal["", "possible", "given"] = ""
    from_file: bool = False  # a whole sheet, not a range that the user chose: it must have headers
    separator: str | None = None  # of a CSV file
    parts: Sequence[Part] = ()  # where its rows come from several sheets
    notes: Sequence[str] = ()  # how the file was read
    warnings: Sequence[str] = ()
    # By row and column, `unit_of` a cell's format. Asked of a few cells only, since Excel answers one by one.
    unit_at: Callable[[int, int], str] = lambda row, column: ""

    def row_name(self, row: int) -> str:
        return row_name(self.parts, row)

    def rows_named(self, rows: Sequence[int] | Ints) -> str:
        return rows_named(rows, self.row_name)

    def whole(self) -> "Grid":
        """Return the grid with every row in memory. Raises InputError if a sheet cannot hold them."""
        if self.rest is None:
            return self
        return replace(self.rest.whole(), sheet=self.sheet, lookup=self.lookup)
