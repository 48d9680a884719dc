"""Plain sheets: one table under a frozen, filtered header, or a column of notes."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cyclewise.report.table import Series, Table, aligned, shown
from cyclewise.sheets import styles
from cyclewise.sheets.cells import Area
from cyclewise.sheets.layout import Block, Sheet, Style

# Widths are measured in digits, which are wider than most small letters and narrower than capitals.
LETTERS_TO_A_DIGIT = 1.1
_DIGITS_TO_A_CAPITAL = 1.15
_WIDEST = 90
_PORTRAIT_WIDTH = 110
_LETTERS_IN_A_NOTE = 95  # on one line
_LINE_HEIGHT = 15
_TALLEST_ROW = 409  # Excel's limit


def list_sheet(name: str, table: Table, when_empty: str = "") -> Sheet:
    widths = {column: _width(series) for column, series in enumerate(table.series, 1)}
    sheet = Sheet(
        name, widths=widths, heights={1: 32}, header_rows=1, landscape=sum(widths.values()) > _PORTRAIT_WIDTH
    )
    for column, series in enumerate(table.series, 1):
        header, *body = series.blocks(1, column, with_total=table.has_total)
        if series.style.align == "right":
            # Set right, a header would hide under its filter button, and figures run into text after them.
            before_text = any(after.style.align == "left" for after in table.series[column : column + 1])
            header = aligned([header], "center")[0]
            if before_text:
                body = aligned(body, "center")
        sheet.blocks += [header, *body]
    if len(table):
        sheet.filter = Area(1, 1, 1 + len(table), len(table.series))
    else:
        sheet.blocks.append(Block(2, 1, [[when_empty]], [Style(italic=True, colour=styles.GREY)]))
    return sheet


def _width(series: Series) -> float:
    if isinstance(series.values, np.ndarray):
        finite = series.values[np.isfinite(series.values)]
        longest = len(shown(float(np.abs(finite).max(initial=0)), series.number_format)) + 1
    elif series.number_format is None:
        longest = math.ceil(_DIGITS_TO_A_CAPITAL * max(map(len, map(str, series.values)), default=0))
    else:
        distinct = replace(series, values=list(set(series.values))).cells()
        longest = max((len(shown(cell, series.number_format)) for cell in distinct), default=0)
    total = len(shown(series.total or "", series.number_format))
    # The header wraps onto two lines, beside its filter button.
    header = max(*map(len, series.header.split() or [""]), len(series.header) // 2 + 2) + 3
    return min(_WIDEST, max(longest + 2, total + 2, header))


def height_for(text: str, width: float, line_height: float = _LINE_HEIGHT) -> float:
    """Estimate the row height for wrapped text, since Excel does not fit rows to merged cells."""
    lines = sum(max(1, math.ceil(len(paragraph) / width)) for paragraph in text.split("\n"))
    return min(_TALLEST_ROW, line_height * lines)


def notes_sheet(name: str, title: str, sections: Sequence[tuple[str, Sequence[str]]]) -> Sheet:
    """Lay out a column of paragraphs under their headings. A section with none is left out."""
    sheet = Sheet(name, widths={1: _WIDEST, 2: 1}, heights={1: 30}, gridlines=False)
    sheet.blocks.append(Block(1, 1, [[title]], [styles.TITLE]))
    row = 2
    for heading, lines in sections:
        if lines:
            sheet.blocks += [
                Block(row + 1, 1, [[heading]], [styles.HEADING]),
                Block(row + 2, 1, [lines], [styles.PARAGRAPH]),
            ]
            for number, line in enumerate(lines, row + 2):
                if len(line) > _LETTERS_IN_A_NOTE:
                    sheet.heights[number] = height_for(line, _LETTERS_IN_A_NOTE)
            row += 2 + len(lines)
    sheet.print_area = Area(1, 1, row, 2)  # LibreOffice cuts a lone column off instead of scaling it
    return sheet
