"""Finds what calamine does not report: errors, formulas without results, leading zeros and units."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import suppress

from cyclewise.files.readers.cell_formats import UNITS, as_shown
from cyclewise.files.readers.limits import CellBudget
from cyclewise.files.readers.sheet_cells import MOST_UNITS
from cyclewise.files.readers.sheet_xml import PREFIX, XmlCell, cells_with
from cyclewise.sheets.cells import UNCALCULATED, VALUE_ERROR, Area, Cell, CellError
from cyclewise.sheets.error_values import CLASSIC_ERRORS

_TYPE = re.compile(rb"""\st\s*=\s*["'](\w+)""")
_STYLE = re.compile(rb"""\ss\s*=\s*["'](\d{1,9})["']""")
_FORMULA = re.compile(rb"<%bf(?=[\s/>])([^<>]*)" % PREFIX)
_VALUE = re.compile(rb"<%b(?:v|(is))(?=[\s/>])[^<>]*+>\s*+([^<]*+)" % PREFIX)
_ARRAY = re.compile(
    rb"""(?=.*\st\s*=\s*["']array).*\sref\s*=\s*["']([A-Z]{1,3}\d{1,7}:[A-Z]{1,3}\d{1,7})""", re.S
)
_CLASSIC_ERROR = re.compile(f"v>(?:{'|'.join(map(re.escape, CLASSIC_ERRORS))})<".encode())


class Corrections:
    """Collects the cells whose values calamine would get wrong.

    Pass the whole sheet to `look_through` or `look_at`, then read the right values from `cells`.
    """

    def __init__(self, formats: Mapping[int, str], budget: CellBudget, *, placeholders: bool) -> None:
        self._zeros = {style: meaning for style, meaning in formats.items() if meaning.startswith("0")}
        self._units = {style: meaning for style, meaning in formats.items() if meaning in UNITS}
        self.units: list[tuple[int, int, str]] = []  # of the first cells that have one
        self._budget = budget
        self._placeholders = placeholders
        self._values: list[tuple[int, int, Cell]] = []
        self._uncalculated: list[Area] = []  # of array formulas
        self._zero_results: dict[int, list[Area]] = defaultdict(list)  # by column
        self._calculated_columns: set[int] = set()

    def look_through(self, prefix: bytes, block: bytes) -> bool:
        """Examine a plain block. Return False if it has an error that calamine refuses, such as #SPILL!."""
        cells = [cell for mark in self._marks(prefix, block) for cell in cells_with(mark, prefix, block)]
        if any(_is_newer_error(cell) for cell in cells if b"e" in cell.attributes):
            return False
        for cell in cells:
            self.look_at(cell)
        return True

    def _marks(self, prefix: bytes, block: bytes) -> Iterator[bytes]:
        """Yield patterns that together find every cell to correct. Each starts with plain text, for speed."""
        yield b'"e"'
        if b"'" in block:
            yield b"'e'"
        tag = re.escape(prefix)
        result = b"(?!)" if self._placeholders else rb"[^<\s]"  # what lets a formula be passed over
        yield rb"<%bf(?=[\s/>])(?![^<]*+(?:</%bf>)?<%bv>%b)" % (tag, tag, tag, result)
        if styles := [*self._zeros, *self._units]:
            yield rb"""s=["'](?:%b)["']""" % b"|".join(b"%d" % style for style in styles)

    def look_at(self, cell: XmlCell) -> bool:
        """Record any correction for a cell. Return True for an error, which calamine must not be given."""
        kind = _kind(cell)
        stored = _VALUE.search(cell.content)
        value = stored[2].rstrip() if stored else b""
        if formula := _FORMULA.search(cell.content):
            # Only text can be empty and still be a result.
            if not (value or (stored and (stored[1] or kind == b"str"))):
                if b"array" in formula[1]:
                    self._uncalculated.append(_area(cell, formula[1]))
                else:
                    self._values.append((cell.row, cell.column, UNCALCULATED))
                return kind == b"e"
            if self._placeholders and (kind, value) == (b"n", b"0"):
                self._zero_results[cell.column].append(_area(cell, formula[1]))
            else:
                self._calculated_columns.add(cell.column)
        if kind == b"e":
            error = CellError(value.decode(errors="replace")) or VALUE_ERROR
            self._values.append((cell.row, cell.column, error))
        elif kind == b"n" and (self._zeros or self._units) and (style := _STYLE.search(cell.attributes)):
            self._look_at_style(cell, int(style[1]), value)
        return kind == b"e"

    def _look_at_style(self, cell: XmlCell, style: int, value: bytes) -> None:
        if style in self._zeros:
            with suppress(ValueError):
                self._values.append((cell.row, cell.column, as_shown(float(value), self._zeros[style])))
        elif style in self._units:
            self.units.append((cell.row, cell.column, self._units[style]))
            if len(self.units) >= MOST_UNITS:
                self._units = {}  # the search for them ends here

    def cells(self) -> Iterator[tuple[int, int, Cell]]:
        yield from self._values
        # A 0 beside other results in its column was calculated; a column of nothing else was not.
        zeros = (
            areas for column, areas in self._zero_results.items() if column not in self._calculated_columns
        )
        for areas in (self._uncalculated, *zeros):
            for top, left, bottom, right in areas:
                self._budget.spend(max(0, (bottom - top + 1) * (right - left + 1) - 1))
                for row in range(top, bottom + 1):
                    for column in range(left, right + 1):
                        yield row, column, UNCALCULATED


def _kind(cell: XmlCell) -> bytes:
    typed = cell.attributes and _TYPE.search(cell.attributes)
    return typed[1] if typed else b"n"


def _is_newer_error(cell: XmlCell) -> bool:
    return _kind(cell) == b"e" and not _CLASSIC_ERROR.search(cell.content)


def _area(cell: XmlCell, formula_attributes: bytes) -> Area:
    """Return the cells that a formula fills."""
    if formula_attributes and (array := _ARRAY.match(formula_attributes)):
        area = Area.parse(array[1].decode())
        return Area(cell.row, cell.column, max(cell.row, area.bottom), max(cell.column, area.right))
    return Area.at(cell.row, cell.column)
