"""Read titles, footnotes and the sheet's name, which can change what a list's figures mean."""

import re
from itertools import islice

from cyclewise.itemlist.headers.field_headers import read_header
from cyclewise.itemlist.headers.period_headers import DATE, NAMED_MONTH, read_slot
from cyclewise.itemlist.locate.body import Body
from cyclewise.itemlist.locate.row_shapes import texts
from cyclewise.schema.dates import month_number
from cyclewise.schema.durations import YEAR, Span
from cyclewise.schema.vocabulary import MEANING, PERIODS
from cyclewise.schema.words import words
from cyclewise.sheets.cell_text import is_figure
from cyclewise.year import YEAR_DAYS

_NEAR = 8  # filled rows above the headers, and rows at the end of the list
_FEW_CELLS = 6
_DEMAND = ("demand", "sales", "sold")
_BETWEEN = {"filler", "per", "unit", "quantity", "last", "item", "total"}
_LINKS = {"is", "are", "figures", "shown", "given", "over", "history", "data", "sont", "ist", "es"}
_FOR = {"for", "за", "fur", "pour", "bulan"}
_UNTIL = re.compile(
    r"\s(?:-|to|through|thru|until|bis|au|al?|at[eé])\s|[–—]|(?<=[a-z])-(?=[a-z])", re.IGNORECASE
)


def captions(body: Body) -> list[str]:
    grid = body.grid
    header = body.header
    above = filter(None, (texts(grid, row) for row in range(header.row - 1, grid.top - 1, -1)))
    below = (texts(grid, int(row)) for row in body.row_numbers[-_NEAR:])
    lines = [
        line for line in islice(above, _NEAR) if len(line) <= 3 and not any(map(is_figure, line.values()))
    ]
    lines += [line for line in below if len(line) == 1]
    return [*(text for line in lines for text in line.values()), *filter(None, [grid.sheet])]


def texts_above(body: Body) -> list[str]:
    """Return every text in the few rows over the headers, such as a report's list of its parameters."""
    grid = body.grid
    above = filter(None, (texts(grid, row) for row in range(body.header.row - 1, grid.top - 1, -1)))
    return [text for line in islice(above, _NEAR) if len(line) <= _FEW_CELLS for text in line.values()]


def period_said(caption: str) -> Span | None:
    """Return the period of demand that a caption states, or None.

    "Monthly usage" and "Sales for the last 90 days" state one. "Monthly stock report" does not.
    """
    phrase: list[str] = []
    for word in (*words(caption), ""):
        meaning = MEANING.get(word)
        if meaning in (*_DEMAND, *PERIODS, *_BETWEEN) or (word.isdecimal() and len(word) < 4):
            phrase.append(word)
        elif word not in _LINKS:
            header = read_header(" ".join(phrase))
            # "Demand, week 12" dates the list, and "monthly demand growth" is something else.
            if header.span and header.meanings & set(_DEMAND) and "other" not in (meaning, *header.meanings):
                return header.span
            phrase = []
    return None


def is_for_one_month(caption: str) -> bool:
    """Tell whether a caption says that it is for one month, as Sales for March 2026 does."""
    found = words(caption)
    months = [
        at for at, word in enumerate(found) if len(word) > 2 and word not in MEANING and month_number(word)
    ]
    if len(months) != 1 or not months[0]:
        return False
    return found[months[0] - 1] in _FOR or MEANING.get(found[months[0] - 1]) in ("month", "period")


def lengths_covered(text: str) -> list[Span]:
    """Return the length of the range of dates or months that a text names, once for each way to read it."""
    ends = [slot for slot in map(read_slot, _UNTIL.split(text)) if slot and slot.kind in (DATE, NAMED_MONTH)]
    if len(ends) != 2 or ends[0].kind != ends[1].kind:
        return []
    first, last = (end.when for end in ends)
    if ends[0].kind == DATE:
        pairs = [(since, until) for since, until in zip(first, last, strict=False) if 0 < since <= until]
        spans = [Span("day", until - since + 1) for since, until in pairs]
    elif len(first) == len(last) == 2:
        spans = [Span("month", (last[1] - first[1]) % 100 * 12 + last[0] - first[0] + 1)]
    else:
        spans = [Span("month", (last[0] - first[0]) % 12 + 1)]
    years = [
        YEAR if abs(span.days(YEAR_DAYS) - YEAR_DAYS) < 10 else span for span in spans if span.length > 0
    ]
    return list(dict.fromkeys(years))
