"""A formatted sheet, described once. `files` draws it in a workbook and `excel` in a live sheet."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from numpy.typing import NDArray

from cyclewise.sheets.cells import Area, Cell

# In an array of floats, NaN is a blank cell. Text is always text, never a formula.
Column = Sequence[Cell] | NDArray[Any]

# How every chart looks, in a file, in Excel and in Lite.
CHART_TITLE_POINTS = 12
GRIDLINE_COLOUR = "E3E3E3"
BAR_GAP_PERCENT = 50
HIGHLIGHT_POINTS = 10  # the size of a highlighted marker


@dataclass(frozen=True)
class Style:
    number_format: str = "General"
    bold: bool = False
    italic: bool = False
    size: float = 11
    colour: str | None = None  # RRGGBB
    fill: str | None = None
    align: Literal["left", "center", "right"] | None = None
    top: bool = False  # text sits at the top of a tall row; otherwise in the middle
    wrap: bool = False
    line_above: bool = False


@dataclass(frozen=True, eq=False)
class Block:
    """Columns of equal length side by side, each in one style. Blocks never overlap."""

    top: int
    left: int
    columns: Sequence[Column]
    styles: Sequence[Style]
    span: int = 1  # for a one-column block: each cell is merged across this many columns
    # An ordinary formula of ours that every cell holds. The columns are then its results, all numbers.
    formula: str = ""

    @property
    def area(self) -> Area:
        width = len(self.columns) * self.span
        return Area(self.top, self.left, self.top + len(self.columns[0]) - 1, self.left + width - 1)


@dataclass(frozen=True)
class Formula:
    """A dynamic-array formula, such as `=CYCLE_PLAN(A:D)`. It spills from its cell."""

    row: int
    column: int
    text: str
    style: Style = Style()


@dataclass(frozen=True)
class Chart:
    """A native chart drawn from cells of its own sheet. A line or scatter chart may have several series."""

    kind: Literal["line", "column", "bar", "scatter"]  # a bar chart lists its categories from the top down
    title: str
    categories: Area
    values: Area
    frame: Area  # the cells that it covers
    colour: str
    number_format: str = "#,##0"
    category_format: str = "General"
    category_title: str = ""
    labels: bool = False  # show each value at its point or bar
    highlight: tuple[int, str] | None = None  # a point, from 0, and its own colour
    # For several series: the header and colour of `values`, and of each column to its right.
    series: Sequence[tuple[str, str]] = ()

    @property
    def has_bars(self) -> bool:
        return self.kind in ("bar", "column")

    @property
    def has_scale(self) -> bool:
        """Whether the value axis and its gridlines are drawn. Bars that show their values need neither."""
        return not (self.has_bars and self.labels)

    @property
    def coloured_series(self) -> Sequence[tuple[str, str]]:
        """The name and colour of each series, even where there is only one."""
        return self.series or [(self.title, self.colour)]

    def column_of(self, series: int) -> Area:
        """Return the cells of one of several series."""
        column = self.values.left + series
        return self.values._replace(left=column, right=column)

    def marker_points(self, series: int) -> int:
        """Return the size of a series' markers, or 0 for none. A scatter's later series are lone points."""
        if self.kind == "scatter":
            return 12 if series else 4
        return 6 if self.kind == "line" and not self.series else 0


@dataclass(frozen=True)
class DropDown:
    """A list of suggested values for some cells. Other values may still be typed."""

    area: Area
    choices: Sequence[str]  # or, for a list in cells of the same sheet, just its reference: "=$H$2:$H$9"


@dataclass(eq=False)
class Sheet:
    """A sheet's content and layout. It prints one page wide, with its name and page number in the footer."""

    name: str
    blocks: list[Block] = field(default_factory=list)
    formulas: list[Formula] = field(default_factory=list)
    charts: list[Chart] = field(default_factory=list)
    drop_downs: list[DropDown] = field(default_factory=list)
    widths: Mapping[int, float] = field(default_factory=dict)  # by column, in characters
    heights: dict[int, float] = field(default_factory=dict)  # by row, in points
    column_styles: Mapping[int, Style] = field(default_factory=dict)  # for cells typed or spilled later
    folded: range = range(0)  # rows that start hidden, behind a + in the margin
    header_rows: int = 0  # frozen on screen and repeated in print
    filter: Area | None = None
    gridlines: bool = True
    landscape: bool = False
    one_page: bool = False  # one page tall as well
    print_area: Area | None = None
    page_breaks: Sequence[int] | None = None  # the rows that begin a page; None leaves any that the user set
    hidden: bool | None = None  # None leaves the tab as the user has it
