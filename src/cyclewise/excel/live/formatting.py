"""Styles on a live sheet: one call for each run of columns that agree on something."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import groupby
from typing import TypeVar

import xlwings as xw

from cyclewise.excel.live.session import Session
from cyclewise.sheets.cells import Area
from cyclewise.sheets.layout import Style

_PLAIN = Style()
_LINE = {"line_style": "continuous", "weight": "thin", "color": "#7F7F7F"}
_T = TypeVar("_T")


def make_plain(session: Session, sheet: xw.Sheet, area: Area) -> None:
    """Give cells the default style's size, alignment and wrapping.

    Cleared cells follow the workbook's Normal style, and text with a line break turns wrapping on.
    """
    with session.cosmetic("cell styles"):
        cells = sheet.range(area.address())
        cells.font.size = _PLAIN.size
        cells.vertical_alignment = "center"
        cells.wrap_text = False


def apply_styles(
    session: Session, sheet: xw.Sheet, area: Area, styles: Sequence[Style], beneath: Mapping[int, Style]
) -> None:
    """Style plain cells. `styles` has one for each column of `area`; `beneath` has those of whole columns."""

    def changes(part: Callable[[Style], _T]) -> Iterator[tuple[xw.Range, _T]]:
        """Yield each run of columns in which this part of the style must change, with its new value."""
        wanted = {column: part(style) for column, style in enumerate(styles, area.left)}
        differing = {at: value for at, value in wanted.items() if value != part(beneath.get(at, _PLAIN))}
        for left, right, value in runs(differing):
            yield sheet.range(area._replace(left=left, right=right).address()), value

    with session.cosmetic("number formats"):
        for cells, code in changes(lambda style: style.number_format):
            if (local := session.regional.translate(code)) == code:
                cells.number_format = code
            else:
                session.native.set_local_format(cells, local)
    # Grouped so that white text never loses its fill because Excel refused something else.
    with session.cosmetic("cell styles"):
        for cells, fill in changes(lambda style: style.fill):
            cells.color = f"#{fill}" if fill else None
        for cells, colour in changes(lambda style: style.colour):
            cells.font.color = f"#{colour or '000000'}"
    with session.cosmetic("cell styles"):
        for cells, bold in changes(lambda style: style.bold):
            cells.font.bold = bold
        for cells, italic in changes(lambda style: style.italic):
            cells.font.italic = italic
        for cells, size in changes(lambda style: style.size):
            cells.font.size = size
    with session.cosmetic("cell styles"):
        for cells, wrap in changes(lambda style: style.wrap):
            cells.wrap_text = wrap
        for cells, align in changes(lambda style: style.align):
            cells.horizontal_alignment = align or "general"
        for cells, top in changes(lambda style: style.top):
            cells.vertical_alignment = "top" if top else "center"
    with session.cosmetic("cell styles"):
        for cells, line_above in changes(lambda style: style.line_above):
            sides = ["edge_top", "inside_horizontal"] if area.bottom > area.top else ["edge_top"]
            cells.borders.set(sides, **(_LINE if line_above else {"line_style": None}))


def runs(values: Mapping[int, _T]) -> Iterator[tuple[int, int, _T]]:
    """Yield the first place, last place and value of each run of neighbours with an equal value."""
    # Along a run of neighbours, the place less its rank stays the same.
    keys = {place: (place - rank, values[place]) for rank, place in enumerate(sorted(values))}
    for (_, value), run in groupby(keys, lambda place: keys[place]):
        places = list(run)
        yield places[0], places[-1], value
