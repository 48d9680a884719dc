"""Tell a row of headers from a row of data by the kinds of its cells, in any language."""

import re
from collections.abc import Mapping, Sequence

from cyclewise.sheets.cell_text import is_error, is_figure, one_line
from cyclewise.sheets.cells import Cell, Grid

_FIRST_YEAR = 2000
_YEAR_OR_DATE = re.compile(r"20\d\d|[345]\d{4}|20\d{4}|\d\d?\.\d\d?\.\d{2,4}|\d\d?\.20\d\d|20\d\d\.[01]\d")
_DATE_SHAPE = re.compile(r"\d{1,4}([-/.])(?:\d\d?|[A-Za-z]{3})\1\d{2,4}(?!\d)")


def texts(grid: Grid, row: int) -> dict[int, str]:
    """Return the text of a row's filled cells by column, leaving out error values."""
    index = row - grid.top
    cells = grid.rows[index] if 0 <= index < len(grid.rows) else ()
    filled = (
        (column, cell) for column, cell in enumerate(cells, grid.left) if cell is not None and cell != ""
    )
    return {column: text for column, cell in filled if not is_error(cell) and (text := one_line(cell))}


def is_mostly_amounts(cells: Sequence[Cell]) -> bool:
    """Tell quickly that a row is data: most of its cells are numbers too small to be years or dates.

    Periods that are numbered 1, 2, 3 are not amounts.
    """
    small = [cell for cell in cells if type(cell) is float and cell < _FIRST_YEAR]
    return 2 * len(small) > len(cells) and small[:3] != [1, 2, 3]


def could_be_headers(found: Mapping[int, str]) -> bool:
    """Tell whether a row could be headers: it has words, and few figures but years, dates or 1, 2, 3."""
    figures = [text for text in found.values() if is_figure(text)]
    plain = [text for text in figures if not _YEAR_OR_DATE.fullmatch(text)]
    return len(figures) < len(found) and (_numbers_periods(figures) or 4 * len(plain) <= len(found))


def heads(row: Mapping[int, str], below: Mapping[int, str], *, surely: bool) -> bool:
    """Tell whether a row of words heads the next, rather than being one more row of data like it.

    A header is a word over a figure or a date. Data has a figure over a figure, or a date over a date.
    Unless `surely`, a row with neither sign may be a header.
    """
    unlike = 0
    alike = 0
    for column in row.keys() & below.keys():
        upper = _kind(row[column])
        lower = _kind(below[column])
        if lower != "words" and upper != lower:
            unlike += 1
        elif lower == "date" or (lower == "figure" and not _YEAR_OR_DATE.fullmatch(row[column])):
            alike += 1
    if _numbers_periods([text for text in row.values() if is_figure(text)]):
        alike = 0
    return unlike > alike if surely or alike else True


def _kind(text: str) -> str:
    if _DATE_SHAPE.match(text):
        return "date"
    return "figure" if is_figure(text) else "words"


def _numbers_periods(figures: Sequence[str]) -> bool:
    """Tell whether these figures, apart from years and dates, count 1, 2, 3, 4 and so on."""
    plain = [text for text in figures if not _YEAR_OR_DATE.fullmatch(text)]
    return len(plain) > 3 and plain == [str(number) for number in range(1, len(plain) + 1)]
