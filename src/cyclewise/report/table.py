"""A table of results, which can become a formula's rows, a sheet's blocks or lines of text."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from cyclewise.report.formats import fitting_format
from cyclewise.sheets import styles
from cyclewise.sheets.cells import Cell
from cyclewise.sheets.layout import Block, Column, Style


@dataclass(frozen=True, eq=False)
class Series:
    """One column. A number that is NaN or infinite is shown as a blank."""

    header: str
    values: Column
    number_format: str | None = None  # None for text
    total: Cell = None

    @property
    def style(self) -> Style:
        if self.number_format is None:
            return Style(align="left")
        return Style(self.number_format, align="left" if self.number_format == styles.DATE else "right")

    @property
    def header_style(self) -> Style:
        return styles.HEADER if self.style.align == "left" else styles.NUMBER_HEADER

    def cells(self) -> list[Cell]:
        """Return the values as plain Python values, with "" for a blank."""
        if isinstance(self.values, np.ndarray):
            cells: list[Cell] = self.values.tolist()
            for position in np.flatnonzero(~np.isfinite(self.values)).tolist():
                cells[position] = ""
            return cells
        if set(map(type, self.values)) <= {str}:
            return list(self.values)
        return [_plain(value) for value in self.values]

    def blocks(self, top: int, left: int, span: int = 1, *, with_total: bool = False) -> list[Block]:
        values = self.values
        if self.number_format is not None and not isinstance(values, np.ndarray):
            values = [None if cell == "" else cell for cell in self.cells()]
        blocks = [Block(top, left, [[self.header]], [self.header_style], span)]
        if len(values):
            blocks.append(Block(top + 1, left, [values], [self.style], span))
        if with_total:
            look = replace(self.style, bold=True, line_above=True)
            total = None if _plain(self.total) == "" else self.total
            blocks.append(Block(top + 1 + len(values), left, [[total]], [look], span))
        return blocks


@dataclass(frozen=True, eq=False)
class Table:
    series: Sequence[Series]

    def __len__(self) -> int:
        return len(self.series[0].values)

    @property
    def has_total(self) -> bool:
        return any(series.total is not None for series in self.series)

    def rows(self) -> list[list[Cell]]:
        """Return the header row, the body rows, and the total row if there is one."""
        header: list[Cell] = [series.header for series in self.series]
        rows = [header, *map(list, zip(*(series.cells() for series in self.series), strict=True))]
        if self.has_total:
            rows.append([_plain(series.total) for series in self.series])
        return rows

    def first(self, count: int, rest: str) -> "Table":
        """Keep the first `count` rows, and sum the others into one row if there are two or more.

        `rest` labels that row, and may use {count}.
        """
        if len(self) <= count + 1:
            return self
        label, *others = self.series
        shortened = [replace(label, values=[*label.cells()[:count], rest.format(count=len(self) - count)])]
        for series in others:
            cells = series.cells()
            summed = None
            if series.total is not None:
                summed = sum(cell for cell in cells[count:] if isinstance(cell, int | float))
            shortened.append(replace(series, values=[*cells[:count], summed]))
        return Table(shortened)


def figures(header: str, values: Column) -> Series:
    """Return a column of days or units, with as many decimals as its values need."""
    return Series(header, values, fitting_format(np.asarray(values, dtype=np.float64)))


def aligned(blocks: Sequence[Block], align: Literal["center", "right"]) -> list[Block]:
    return [
        replace(block, styles=[replace(style, align=align) for style in block.styles]) for block in blocks
    ]


def _plain(value: Cell) -> Cell:
    """Return a value as plain Python, with "" for a blank."""
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or (isinstance(value, float) and not math.isfinite(value)):
        return ""
    return value


def shown(value: Cell, number_format: str | None) -> str:
    """Write a value as text, much as its number format shows it in Excel."""
    if not isinstance(value, int | float) or number_format is None:
        return str(value)
    decimals = number_format.partition(".")[2].count("0")
    kind = "%" if number_format.endswith("%") else "f"
    thousands = "," if "," in number_format else ""
    return f"{value:z{thousands}.{decimals}{kind}}"
