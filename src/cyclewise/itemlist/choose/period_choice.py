"""Choose the length of time that the demand figures are for, where their header does not state it."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from cyclewise.itemlist.choose.field_choice import TableChoice
from cyclewise.itemlist.headers.candidates import Source
from cyclewise.itemlist.headers.field_headers import EXACT, LOOSE, read_header
from cyclewise.itemlist.headers.period_headers import NUMBERED, read_slot
from cyclewise.itemlist.headers.topics import period_touched
from cyclewise.itemlist.locate.captions import (
    captions,
    is_for_one_month,
    lengths_covered,
    period_said,
    texts_above,
)
from cyclewise.schema.durations import YEAR, Span
from cyclewise.schema.vocabulary import AVERAGES, MEANING, PERIODS
from cyclewise.schema.words import words

_DOUBLED = {"bi", "semi", "twice", "bimonthly", "biannual"}
_PART_OF_A_YEAR = {"ytd", "qtd", "mtd"}
_MONTH = Span("month")


class Period(NamedTuple):
    """What the demand is for. The likeliest length comes first. There is none if nothing points to one."""

    spans: tuple[Span, ...] = (YEAR,)
    is_open: bool = False  # no length is ahead, so the user has to say
    is_guess: bool = False
    clue: str = ""  # the caption or header that gives the length, or that tells against it


def choose_period(table: TableChoice) -> Period:
    demand = table.source("demand")
    options = table.header.options
    if demand is None or options.demand_per or table.chosen.keys() & {"date", "demand_per"}:
        return Period()
    if _is_vague(demand):
        return Period(tuple(dict.fromkeys((_MONTH, demand.span or YEAR))), is_open=True)
    if demand.span or (table.has_lines and (options.history_from or options.history_to)):
        return Period()
    if len(demand.columns) > 1:
        return Period(_lengths_of_a_run(len(demand.columns)), is_open=True)
    if span := period_touched(demand.header):
        return Period((span,), is_guess=span != YEAR, clue=demand.header)
    is_dated = "dated" in read_header(demand.header).meanings
    around = [] if is_dated else captions(table.profile.body)
    above = [] if is_dated else texts_above(table.profile.body)
    said = {span: caption for caption in around if (span := period_said(caption))}
    if said and YEAR not in said:
        clue = next(iter(said.values()))
        return Period((*said, YEAR), is_open=len(said) > 1, is_guess=True, clue=clue)
    return (
        _by_range_of_dates([demand.header, *around, *above])
        or _by_named_month(table, demand, around)
        or _by_the_columns(table, demand, has_year=is_dated or YEAR in said)
    )


def _by_range_of_dates(texts: Sequence[str]) -> Period | None:
    """Take the period from the first text that has a first and a last date."""
    for text in texts:
        lengths = lengths_covered(text)
        if YEAR in lengths:
            return Period()
        if lengths:
            return Period((*lengths, YEAR) if len(lengths) == 1 else (YEAR,), is_guess=True, clue=text)
    return None


def _by_named_month(table: TableChoice, demand: Source, around: Sequence[str]) -> Period | None:
    """Take sales under a caption such as Sales for March as that month's."""
    # A rate of demand is often listed for a month without being that month's.
    if table.profile.of(demand).is_about("demand"):
        return None
    caption = next(filter(is_for_one_month, around), None)
    return Period((_MONTH, YEAR), is_guess=True, clue=caption) if caption else None


def _by_the_columns(table: TableChoice, demand: Source, *, has_year: bool) -> Period:
    """Settle a period that no caption gives. With `has_year`, a header or a caption has named a year."""
    if table.has_lines and not demand.rank and not table.header.options.rows:
        return Period((), is_open=True)
    if _names_other_than_a_year(demand.header):
        return Period(is_guess=True, clue=demand.header)
    # Units sold times a price may be headed Annual revenue.
    column = table.profile.of(demand)
    for total in [each.total for each in table.profile.products if column in each.factors]:
        if total.words.span:
            return Period((total.words.span,), is_guess=total.words.span != YEAR, clue=total.header)
    # The field's own name means a year's demand. Naming another column says nothing of its period.
    rank = read_header(demand.header).rank
    return Period(is_guess=rank == LOOSE or not (rank == EXACT or has_year))


def with_period(table: TableChoice, period: Period) -> TableChoice:
    """Give the table's demand the length of time that a caption states."""
    if period.is_open or period.spans[0] == YEAR:
        return table
    best, *others = table.rankings["demand"]
    best = replace(best, source=replace(best.source, span=period.spans[0]))
    return replace(table, rankings={**table.rankings, "demand": (best, *others)})


def _lengths_of_a_run(count: int) -> tuple[Span, ...]:
    """Return the periods that a run of this many columns is likely to have."""
    if count == 13:
        return Span("week", 4), Span("week"), _MONTH
    if count % 12 == 0 or count < 26:
        return _MONTH, Span("week"), Span("day")
    return Span("week"), Span("day"), _MONTH


def _is_vague(demand: Source) -> bool:
    """Tell whether a demand header can be read as more than one period.

    A "3-month average" may be one month's demand or three months', and "bi-monthly" has two meanings.
    """
    found = words(demand.header) if len(demand.columns) == 1 else ()
    periods = [before for before, word in pairwise(("", *found)) if MEANING.get(word) in PERIODS]
    counted = all(before.isdecimal() and len(before) < 4 for before in periods)
    averaged = bool(periods and counted and AVERAGES & set(found))
    return averaged or bool(_DOUBLED & {*periods, *(word for word in found if word.startswith("bi"))})


def is_overruled(table: TableChoice) -> bool:
    """Tell whether `demand_per` gives another period than the header clearly does."""
    demand = table.source("demand")
    given = table.header.options.demand_per
    return bool(demand and demand.span and given and given != demand.span and not _is_vague(demand))


def _names_other_than_a_year(header: str) -> bool:
    """Tell whether a header names part of a year, or several: Demand Q1, Sold YTD or Usage 2023-2025."""
    slot = read_slot(header)
    found = words(header)
    one_period = slot is not None and (slot.kind != NUMBERED or "h" in slot.rest)
    years = {word for word in found if len(word) == 4 and word.startswith("20")}
    several_years = len(years) > 1  # 2025-2026 may be one financial year, or two
    return one_period or several_years or bool(_PART_OF_A_YEAR & set(found))
