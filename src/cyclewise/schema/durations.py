"""Read lengths of time as planners write them: 7, "2w", "1 month", "quarterly"."""

import math
import re
from typing import NamedTuple

from cyclewise.schema.numbers import read_value
from cyclewise.schema.vocabulary import MEANING, PERIOD_LETTERS, PERIODS
from cyclewise.schema.words import words
from cyclewise.year import week_days

# One option sets the cycles of all items, so it may not be a lone letter, or have two meanings.
_UNCLEAR = re.compile(r"[a-z]|bi.*", re.IGNORECASE)


class Span(NamedTuple):
    """The time that a figure is for, such as a month or 90 days."""

    period: str
    length: int = 1

    def days(self, days_per_year: float) -> float:
        week = week_days(days_per_year)
        lengths = {"day": 1, "week": week, "month": days_per_year / 12, "quarter": days_per_year / 4}
        return self.length * lengths.get(self.period, days_per_year)

    def in_a_year(self, days_per_year: float) -> float:
        return days_per_year / self.days(days_per_year)

    def __str__(self) -> str:
        return self.period if self.length == 1 else f"{self.length} {self.period}s"


DAY = Span("day")
WEEK = Span("week")
YEAR = Span("year")


def named_span(cell: object) -> Span | None:
    """Read the period in "weekly", "mensuel", "per month" or "90 days". None if the cell names none."""
    if not isinstance(cell, str) or re.match(r"\s*[-(]", cell):
        return None
    if cell.strip().lower() == "half-yearly":
        return Span("quarter", 2)
    *before, last = words(cell) or [""]
    period = PERIOD_LETTERS.get(last) or MEANING.get(last)
    count = "-".join(word for word in before if MEANING.get(word) not in ("per", "filler")) or "1"
    return Span(period, int(count)) if period in PERIODS and re.fullmatch(r"[1-9]\d{0,3}", count) else None


def parse_span(value: object) -> Span:
    """Read a period, or a whole number of them. A bare 12 is refused, since it could be days or months."""
    if span := named_span(value):
        return span
    raise ValueError(
        f"'{value}' is not a period. Use day, week, month, quarter, year, or a length such as 90d or 6m."
    )


def parse_days(value: object, days_per_year: float, decimal: str | None = None) -> float:
    """Read a length of time, zero or more, in days. Raises ValueError for anything else."""
    days, unit = read_value(value, decimal)
    if unit in PERIODS:
        days *= Span(unit).days(days_per_year)
    elif math.isnan(days) and (span := named_span(value)) and not _UNCLEAR.fullmatch(str(value).strip()):
        days = span.days(days_per_year)
    if not 0 <= days < math.inf or unit not in ("", *PERIODS):
        raise ValueError(f"'{value}' is not a length of time. Give a number of days, or 2w, 1m, 1q, 1y.")
    return days
