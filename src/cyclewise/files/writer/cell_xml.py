"""Cells as XML, a column at a time: a column of one kind needs no work in Python for each of its cells."""

import html
import math
import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cyclewise.files.ooxml.xml_text import escape, inline_text
from cyclewise.files.writer.style_table import Styles
from cyclewise.sheets.cells import CELL_CHARACTERS, Cell, CellError
from cyclewise.sheets.error_values import CLASSIC_ERRORS, NUMBER_ERROR
from cyclewise.sheets.layout import Column, Formula, Style
from cyclewise.sheets.serial_dates import serial_number

FORMULA_STARTS = ("=", "+", "-", "@")
_MOST_EXACT = 10**15  # Excel keeps 15 digits, so a longer whole number (a bar code) is written as text
_LONG_COLUMN = 1000
_EDGES = [f"\n{start}" for start in (" ", *FORMULA_STARTS)] + [" \n", "_x"]


class Run(NamedTuple):
    """Cells down a column. After `<c` and its address, each is `before`, its own text, and `after`."""

    before: str
    texts: list[str] | None = None  # None where all the cells are alike
    after: str = ""


class CellWriter:
    def __init__(self, styles: Styles, *, date1904: bool) -> None:
        self.styles = styles
        self.date1904 = date1904

    def run(self, values: Column, style: Style) -> Run:
        number = self.styles.number(style)
        if isinstance(values, np.ndarray) and _all_plain_numbers(values):
            return Run(f' s="{number}"><v>', _digits(values), "</v></c>")
        cells = plain_cells(values)
        kinds = set(map(type, cells))
        if kinds <= {str, type(None)}:
            return self._text_run(cells, style, number)
        if kinds <= {date, type(None)}:
            return self._repeating_run(cells, style, number)
        return Run("", [self._cell(cell, style, number) for cell in cells])

    def calculated(self, formula: str, results: Column, style: Style) -> Run:
        """Write one formula down a column, with its results, so that they show before any calculation."""
        text = escape(formula.removeprefix("="))
        before = f' s="{self.styles.number(style)}"><f>{text}</f><v>'
        return Run(before, _digits(np.asarray(results, dtype=float)), "</v></c>")

    def blank(self, style: Style) -> Run:
        return Run(f' s="{self.styles.number(style)}"/>')

    def formula(self, formula: Formula, address: str, dynamic_index: int) -> Run:
        # A file stores a reference to a spill, such as $A$5#, as a call.
        text = escape(re.sub(r"(\$[A-Z]+\$\d+)#", r"_xlfn.ANCHORARRAY(\1)", formula.text.removeprefix("=")))
        number = self.styles.number(formula.style)
        return Run(f' s="{number}" cm="{dynamic_index}"><f t="array" ref="{address}">{text}</f></c>')

    def _text_run(self, cells: Sequence[Any], style: Style, number: int) -> Run:
        distinct = dict.fromkeys(cells)
        if all(distinct) and _all_plain_text(list(distinct)):
            texts = html.escape("\n".join(cells), quote=False).split("\n")
            return Run(f' s="{number}" t="inlineStr"><is><t>', texts, "</t></is></c>")
        return self._repeating_run(cells, style, number)

    def _repeating_run(self, cells: Sequence[Any], style: Style, number: int) -> Run:
        """Write cells of one kind, of which few may differ."""
        xml = {cell: self._cell(cell, style, number) for cell in dict.fromkeys(cells)}
        return Run("", [xml[cell] for cell in cells])

    def _cell(self, cell: Cell, style: Style, number: int) -> str:
        if isinstance(cell, float) and math.isfinite(cell):
            return f' s="{number}"><v>{repr(cell).removesuffix(".0")}</v></c>'
        if cell is None or cell == "":
            return f' s="{number}"/>'
        if isinstance(cell, CellError) and cell in CLASSIC_ERRORS:
            return f' s="{number}" t="e"><v>{cell}</v></c>'
        if isinstance(cell, str):
            if cell.startswith(FORMULA_STARTS):
                number = self.styles.number(style, quoted=True)
            return f' s="{number}" t="inlineStr">{inline_text(cell)}</c>'
        if isinstance(cell, bool):
            return f' s="{number}" t="b"><v>{cell:d}</v></c>'
        if isinstance(cell, int):
            exact = abs(cell) < _MOST_EXACT
            return f' s="{number}"><v>{cell}</v></c>' if exact else self._cell(str(cell), style, number)
        if isinstance(cell, date | time | timedelta):
            return self._moment(cell, style, number)
        if math.isfinite(cell):
            return self._cell(float(cell), style, number)
        return self._cell(None if math.isnan(cell) else NUMBER_ERROR, style, number)

    def _moment(self, moment: date | time | timedelta, style: Style, number: int) -> str:
        days = serial_number(moment, date1904=self.date1904)
        if days < 0:  # Excel would show only ####
            return self._cell(str(moment), style, number)
        if style.number_format in ("General", "@"):
            number = self.styles.number(replace(style, number_format=_moment_format(moment)))
        return self._cell(days, style, number)


def plain_cells(values: Column) -> list[Cell]:
    if isinstance(values, np.ndarray):
        # At a finer unit than this, numpy gives a date as a whole number.
        values = (values.astype("datetime64[us]") if values.dtype.kind == "M" else values).tolist()
    if any(issubclass(kind, np.generic) for kind in set(map(type, values))):
        return [value.item() if isinstance(value, np.generic) else value for value in values]
    return list(values)


def _moment_format(moment: date | time | timedelta) -> str:
    if isinstance(moment, datetime) and moment.time() != time():
        return "yyyy-mm-dd hh:mm"
    if isinstance(moment, date):
        return "yyyy-mm-dd"
    return "hh:mm:ss" if isinstance(moment, time) else "[h]:mm:ss"


def _all_plain_numbers(values: NDArray[Any]) -> bool:
    """Tell whether an array holds only finite numbers that are short enough for Excel to show."""
    return values.dtype.kind in "fiu" and bool(values.min() > -_MOST_EXACT and values.max() < _MOST_EXACT)


def _digits(values: NDArray[Any]) -> list[str]:
    """Convert numbers to text.

    This is the slowest step in writing a long sheet. msgspec's JSON, which spells numbers as XML does, is
    four times as fast as Python, but takes longer to import than a short sheet takes to write.
    """
    if (values == np.trunc(values)).all():
        values = values.astype(np.int64)
    if len(values) < _LONG_COLUMN:
        return list(map(repr, values.tolist()))
    import msgspec

    return msgspec.json.encode(values.tolist())[1:-1].decode().split(",")


def _all_plain_text(texts: list[str]) -> bool:
    """Tell whether escaping &, < and > is all that these texts need."""
    lines = "\n" + "\n".join(texts) + "\n"
    return (
        "".join(texts).isprintable()
        and max(map(len, texts)) <= CELL_CHARACTERS // 2
        and not any(edge in lines for edge in _EDGES)
    )
