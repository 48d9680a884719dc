"""Lay out a page from the top down, on eight equal columns."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from cyclewise.report.lists import LETTERS_TO_A_DIGIT, height_for
from cyclewise.report.table import Table, aligned
from cyclewise.sheets import styles
from cyclewise.sheets.cells import Area, Cell
from cyclewise.sheets.layout import Block, Sheet, Style

COLUMNS = 8
COLUMN_WIDTH = 14.5
LEAD = replace(styles.PARAGRAPH, size=12)  # of the paragraph under the title
_LINE_HEIGHT = 15.5
_TILE_FIGURE = Style(bold=True, size=18, colour=styles.NAVY, fill=styles.PALE, align="center")
_TILE_LABEL = Style(size=10, colour=styles.GREY, fill=styles.PALE, align="center")


class Tile(NamedTuple):
    """A large figure, with its label beneath."""

    label: str
    value: Cell
    number_format: str


class Page:
    def __init__(self, name: str, column_width: float = COLUMN_WIDTH) -> None:
        self._width = column_width
        widths = dict.fromkeys(range(1, COLUMNS + 1), column_width)
        self.sheet = Sheet(name, widths=widths, gridlines=False, one_page=True)
        self.row = 1  # the next free one

    def text(self, text: str, style: Style = styles.PARAGRAPH) -> None:
        self.sheet.blocks.append(Block(self.row, 1, [[text]], [style], COLUMNS))
        scale = style.size / styles.PARAGRAPH.size
        letters = COLUMNS * self._width * LETTERS_TO_A_DIGIT / scale
        self.sheet.heights[self.row] = height_for(text, letters, _LINE_HEIGHT * scale)
        self.row += 1

    def heading(self, text: str) -> None:
        self.gap()
        self.text(text, styles.HEADING)

    def gap(self) -> None:
        self.sheet.heights[self.row] = 8
        self.row += 1

    def tiles(self, tiles: Sequence[Tile]) -> None:
        """Add four tiles side by side."""
        for column, tile in zip(range(1, COLUMNS, 2), tiles, strict=True):
            look = replace(_TILE_FIGURE, number_format=tile.number_format)
            self.sheet.blocks += [
                Block(self.row, column, [[tile.value]], [look], 2),
                Block(self.row + 1, column, [[tile.label]], [_TILE_LABEL], 2),
            ]
        self.sheet.heights |= {self.row: 32, self.row + 1: 20}
        self.row += 2

    def table(self, table: Table, *, wide_first: bool = False, doubled: str = "") -> list[Area]:
        """Add a table, and return the area of each series' values.

        Each series takes one column, and the one whose header is `doubled` takes two. With `wide_first`, the
        first takes all the columns that the others leave.
        """
        spans = [2 if series.header == doubled else 1 for series in table.series]
        if wide_first:
            spans[0] = COLUMNS - sum(spans[1:])
        areas = []
        left = 1
        header_wraps = False
        for series, span in zip(table.series, spans, strict=True):
            blocks = series.blocks(self.row, left, span, with_total=table.has_total)
            if left > 1 and series.number_format is None:
                # Text set left would run into the figures before it.
                blocks = aligned(blocks, "right")
            self.sheet.blocks += blocks
            areas.append(Area(self.row + 1, left, self.row + len(table), left))
            header_wraps |= len(series.header) > self._width * span
            left += span
        self.sheet.heights[self.row] = 31 if header_wraps else 18
        self.row += 1 + len(table)
        if table.has_total:
            self.row += 1
        return areas

    def reserve(self, rows: int) -> Area:
        """Leave these rows empty for a chart, and return them."""
        self.row += rows
        return Area(self.row - rows, 1, self.row - 1, COLUMNS)

    def end_printed_part(self) -> None:
        """Leave all that follows off the printed page."""
        self.sheet.print_area = Area(1, 1, self.row - 1, COLUMNS)


def halves(frame: Area) -> tuple[Area, Area]:
    """Split the full width of a page into its left and right halves."""
    middle = COLUMNS // 2
    return frame._replace(right=middle), frame._replace(left=middle + 1)
