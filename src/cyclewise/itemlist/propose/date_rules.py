"""Rules for the column that dates the lines of a history."""

import re
from collections.abc import Iterator

import numpy as np

from cyclewise.itemlist.headers.candidates import Source
from cyclewise.itemlist.headers.field_headers import EXACT, GOOD
from cyclewise.itemlist.history.numbered_periods import numbered_period
from cyclewise.itemlist.history.timeline import Timeline
from cyclewise.itemlist.profile.column_profile import ColumnProfile
from cyclewise.itemlist.profile.table_profile import MOST_COMPARED, TableProfile, fixed_by
from cyclewise.itemlist.propose.proposals import RULED_OUT, SURE, Evidence, Proposal, Reason, Step, proposal
from cyclewise.schema.durations import Span
from cyclewise.schema.fields import Kind, kind_of
from cyclewise.schema.words import key
from cyclewise.sheets.cell_text import one_line

_BARE_PERIODS = {
    "year": re.compile(r"(?:19|20)\d\d"),
    "quarter": re.compile(r"[qt]?[1-4]"),
    "month": re.compile(r"\d\d?|[^\W\d]{3,}\.?"),
    "week": re.compile(r"[a-z]* ?\d\d?"),
}
OF_A_SALE = ("document", "order", "sales", "sold")  # the topics of a sale's own date
_JUST_DATE = {"date", "datum", "fecha", "data"}


def _dated(evidence: Evidence) -> list[ColumnProfile]:
    fitting = [
        each for each in evidence.free if not each.words.field or kind_of(each.words.field) is Kind.DATE
    ]
    return [each for each in fitting if each.moments and each.filled > 0.2][:MOST_COMPARED]


def period_of_dates(table: TableProfile, dates: Source) -> Span:
    """Return the length of time that each row's date stands for."""
    if numbered := numbered_period(table.body, dates):
        return numbered
    column = table.of(dates)
    return (
        Timeline.span_of(column.first_cells, column.words.span) if len(dates.columns) == 1 else Span("month")
    )


def dates(evidence: Evidence) -> Iterator[Proposal]:
    """Dates are known by their cells, whatever heads them."""
    if evidence.has_lines:
        for column in _dated(evidence):
            rank = EXACT if key(column.header) in _JUST_DATE else GOOD
            source = Source((column.column,), column.header, rank)
            yield proposal("date", source, rank + 1, "it holds dates")


def numbered_periods(evidence: Evidence) -> Iterator[Proposal]:
    """A column of years, one of bare weeks, months or quarters, or the two together, date lines too."""
    found = {}
    for column in evidence.free if evidence.has_lines else ():
        for period, pattern in _BARE_PERIODS.items():
            texts = (one_line(cell).lower() for cell in column.first_cells)
            if column.words.meanings == {period} and all(map(pattern.fullmatch, texts)):
                found[period] = column
    finest = [found[period] for period in ("week", "month", "quarter") if period in found][:1]
    columns = [found["year"], *finest] if "year" in found else finest
    if columns:
        title = " and ".join(column.header for column in columns)
        source = Source(tuple(column.column for column in columns), title, GOOD)
        yield proposal("date", source, SURE, "it numbers the periods")


def is_readable(evidence: Evidence, proposed: Proposal) -> Reason | None:
    """Only lines have a date. A column headed Date whose cells are no dates is the last resort."""
    if not evidence.has_lines:
        return Reason(RULED_OUT, "each row is an item")
    if proposed.source.rank == EXACT and not evidence.table.of(proposed.source).moments:
        return Reason(1 - proposed.score, "its cells cannot be read as dates")
    return None


def is_the_day_of_sale(evidence: Evidence, proposed: Proposal) -> Reason | None:
    column = evidence.table.of(proposed.source)
    if column.is_about("record"):
        points = -2 if evidence.table.options.rows == "lines" else RULED_OUT
        return Reason(points, "its header dates a record rather than a sale")
    if column.is_about("later"):
        return Reason(-1, "its header names a day after the sale")
    if column.is_about(*OF_A_SALE):
        return Reason(1, "its header names the day of a sale")
    return None


def is_exact_and_full(evidence: Evidence, proposed: Proposal) -> Reason | None:
    """Days say more than the months that were worked out from them, and every line needs its date."""
    column = evidence.table.of(proposed.source)
    if not column.moments or len(proposed.source.columns) > 1:
        return None
    lost = 1.5 * (column.moments[0].span is not None) + 2 * (1 - column.filled)
    return Reason(-lost, "it gives whole periods, or has blanks") if lost else None


def varies_for_a_customer(evidence: Evidence, proposed: Proposal) -> Reason | None:
    """A date that is fixed for each customer or item is not a sale's, if another date is not."""
    column = evidence.table.of(proposed.source)
    others = [each for each in _dated(evidence) if each is not column]
    for owner in filter(None, [evidence.column("id"), *evidence.table.about("customer")[:3]]):
        if others and fixed_by(owner, column) > 0.99 and any(fixed_by(owner, each) < 0.9 for each in others):
            return Reason(-3, f"it is fixed for each '{owner.header}'")
    return None


def has_many_days(evidence: Evidence, proposed: Proposal) -> Reason | None:
    """Sales go on from day to day. A column with few days says when lines were loaded or paid."""
    column = evidence.table.of(proposed.source)
    others = [each for each in _dated(evidence) if each is not column and not each.is_about("record")]
    if column.moments and not column.moments[0].span and others:
        most = max(len(np.unique(each.days)) for each in others)
        if 4 * len(np.unique(column.days)) < most:
            return Reason(-2, "it has few days")
    return None


def comes_first(evidence: Evidence, proposed: Proposal) -> Reason | None:
    """Demand arises on the first of a line's days."""
    column = evidence.table.of(proposed.source)
    for other in _dated(evidence) if column.moments else ():
        if other is not column and not other.is_about("record") and not other.moments[0].span:
            both = (other.days > 0) & (column.days > 0)
            if both.any() and 0 < np.median((column.days - other.days)[both]) < 90:
                return Reason(-0.5, f"it follows '{other.header}'")
    return None


DATE = Step(
    ("date",),
    (dates, numbered_periods),
    (is_readable, is_the_day_of_sale, is_exact_and_full, varies_for_a_customer, has_many_days, comes_first),
)
