"""Find demand given as a run of columns: one for each month, week, quarter or day."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date
from itertools import pairwise
from typing import NamedTuple

from cyclewise.itemlist.headers.field_headers import read_header
from cyclewise.itemlist.headers.period_headers import (
    DATE,
    NAMED_MONTH,
    NUMBERED,
    Slot,
    as_day_of_month,
    read_slot,
)
from cyclewise.itemlist.headers.topics import topics
from cyclewise.schema.durations import YEAR, Span
from cyclewise.schema.vocabulary import MEANING
from cyclewise.schema.words import words

# The days between dated columns. Four weeks come first, since only February is that short.
_GAPS = {
    Span("week", 4): (28, 28),
    Span("month"): (28, 31),
    Span("quarter"): (89, 92),
    Span("week", 2): (14, 14),
    Span("week"): (7, 7),
    Span("day"): (1, 1),
}
_FEWEST_UNCLEAR = 4  # Demand 1 and Demand 2 are two candidates, not a run
_NOT_DEMAND = {"hand", "onhand", "closing", "revenue", "turnover", "value", "umsatz", "facturacion"}
_ANNUAL = {"annual", "annualised", "annualized", "yearly", "annuel", "annuelle", "anual", "jahres"}
_SAYS_UNITS = {"demand", "sold", "unit", "quantity", "volume"}
_PERIODS = ("week", "month", "year")
_MAY_SAY = _SAYS_UNITS | {
    "sales",
    "filler",
    "per",
    "total",
    "current",
    "last",
    "dated",
    "date",
    "forecast",
    "record",
    *_PERIODS,
}


class Run(NamedTuple):
    columns: tuple[int, ...]
    span: Span | None  # of each column; None where the headers do not tell
    says_units: bool  # its headers say demand or units, not just Jan or Jan sales
    repeats: bool = False  # a month comes twice: two runs that the headers do not tell apart


def find_runs(headers: Mapping[int, str], above: Mapping[int, str]) -> list[Run]:
    """Return the runs that could be demand. `above`, the row over the headers, may say what they hold."""
    alike: dict[tuple[str, tuple[str, ...]], dict[int, Slot]] = defaultdict(dict)
    years: dict[int, tuple[str, ...]] = {}
    band = ""
    # A title over the whole list can say as much as a band over the months.
    title = " ".join(word for text in above.values() for word in words(text) if word in _NOT_DEMAND)
    title = title if len(above) == 1 else ""
    weekly = any(re.fullmatch(r"20\d\d(1[3-9]|[2-5]\d)", text) for text in headers.values())  # 202537
    for column, text in headers.items():
        slot = read_slot(re.sub(r"^(20\d\d)(\d\d)$", r"\1 week \2", text) if weekly else text)
        band = above.get(column, band) if slot else ""
        if slot:
            years[column] = tuple(word for word in words(band) if word.isdecimal())
            heading = band if band or slot.rest else title
            known = tuple(word for word in words(heading) if word in MEANING)
            alike[slot.kind, slot.rest + known][column] = slot
    runs = []
    for (kind, rest), slots in alike.items():
        header = read_header(" ".join(rest))
        about = header.meanings if header.familiar else topics(" ".join(rest))
        says_units = bool(about & _SAYS_UNITS)
        is_known = header.familiar or says_units or "sales" in about or not rest
        if about <= _MAY_SAY and is_known and len(slots) > 1:
            columns = _with_lookalikes(headers, list(slots))
            span = _span(list(slots.values())) if len(columns) == len(slots) else None
            if kind == NUMBERED and header.span != YEAR:  # FY26 P1 is not a year
                span = header.span
            elif _says_otherwise(next(iter(slots.values())), span):
                span = None
            if (span is None or kind == NUMBERED) and len(columns) < _FEWEST_UNCLEAR:
                continue
            repeats = len({(slot.when, years[column]) for column, slot in slots.items()}) < len(slots)
            runs.append(Run(columns, span, says_units, repeats))
    return runs


def is_period(header: str) -> bool:
    return read_slot(header) is not None


def span_of(headers: Sequence[str]) -> Span | None:
    """Return the period of each column in a run that the user named, or None if the headers do not tell."""
    slots = [slot for slot in map(read_slot, headers) if slot]
    alike = len(slots) == len(headers) > 1 and len({slot.kind for slot in slots}) == 1
    return _span(slots) if alike else None


def skips_days(headers: Sequence[str]) -> bool:
    """Tell whether a run of daily columns leaves out some days, such as weekends."""
    slots = [slot for slot in map(read_slot, headers) if slot and slot.kind in (DATE, NAMED_MONTH)]
    dated = [as_day_of_month(slot) if slot.kind == NAMED_MONTH else slot for slot in slots]
    readings = _readings(dated)
    return bool(readings) and all(
        any(1 < later - earlier < 7 for earlier, later in pairwise(days))
        for days in readings
        if any(later - earlier == 1 for earlier, later in pairwise(days))
    )


def _with_lookalikes(headers: Mapping[int, str], columns: Sequence[int]) -> tuple[int, ...]:
    """Return the run's columns, with any whose headers have the same shape but name no period.

    These show that the run was misread: 2026-01 to 2026-12 are not months if 2026-13 follows.
    """
    shapes = {column: re.sub(r"\d+", "0", text) for column, text in headers.items()}
    own = {shapes[column] for column in columns} - {"0"}
    return tuple(
        c for c, text in headers.items() if c in columns or (shapes[c] in own and not is_period(text))
    )


def _says_otherwise(slot: Slot, span: Span | None) -> bool:
    """Tell whether a header's other words name a period that conflicts with the run's.

    "Weekly demand Jan" does, since it may be for a week or a month. "Jan FY26" does not.
    """
    said = read_header(" ".join(slot.rest)).span
    return said not in (None, span) and (said != YEAR or not _ANNUAL.isdisjoint(slot.rest))


def _span(slots: Sequence[Slot]) -> Span | None:
    kind = slots[0].kind
    if kind == NAMED_MONTH and _are_days(slots):
        return _by_gaps([as_day_of_month(slot) for slot in slots])
    if kind == NAMED_MONTH:
        # Mar, Jun, Sep may be months or quarters, and 24 Mar, 25 Mar days or years.
        steps = {(later.when[0] - earlier.when[0]) % 12 for earlier, later in pairwise(slots)}
        return None if steps <= {0, 3, 6, 9} else Span("month")
    if kind == DATE:
        return _by_gaps(slots)
    return None if kind == NUMBERED else Span(kind)


def _are_days(slots: Sequence[Slot]) -> bool:
    """Tell whether the numbers beside month names are days rather than years.

    6 Jan, 13 Jan and 20 Jan are days. Jan 25, Jan 26 and Feb 26 are months with their years.
    """
    if any(len(slot.when) != 2 or slot.when[1] > 31 for slot in slots):
        return False
    numbers = {slot.when[1] for slot in slots}
    as_months = sorted({12 * year + month for month, year in (slot.when for slot in slots)})
    unbroken = as_months[-1] - as_months[0] + 1 == len(as_months)
    return len(numbers) > 1 and not unbroken and (min(numbers) < 10 or max(numbers) - min(numbers) > 5)


def _readings(slots: Sequence[Slot]) -> list[tuple[int, ...]]:
    """Return the columns' dates as ordinals, once for each way of reading dates that fits them all."""
    return [days for days in zip(*(slot.when for slot in slots), strict=False) if all(days)]


def _by_gaps(slots: Sequence[Slot]) -> Span | None:
    """Return the period between the dates, or None if there is none or two ways of reading them disagree."""
    found = {days: span for days in _readings(slots) if (span := _spacing(days))}
    # 1/1, 1/2, 1/3 are the firsts of months far more often than the first days of January.
    firsts = [span for days, span in found.items() if all(date.fromordinal(day).day == 1 for day in days)]
    spans = set(firsts or found.values())
    return spans.pop() if len(spans) == 1 else None


def _spacing(days: Sequence[int]) -> Span | None:
    gaps = [abs(later - earlier) for earlier, later in pairwise(dict.fromkeys(days))]
    for span, (least, most) in _GAPS.items():
        # A year's end, a weekend or a missing column may break the step, but not often.
        if len(gaps) > 1 and 3 * sum(least <= gap <= most for gap in gaps) >= 2 * len(gaps):
            return span
    return None
