"""Work out what time a history's lines cover, and so what their totals come to in a year."""

from typing import NamedTuple

import numpy as np

from cyclewise.errors import InputError, option_name
from cyclewise.itemlist.chosen import Table
from cyclewise.itemlist.headers.field_headers import read_header
from cyclewise.itemlist.history.tally import Tally
from cyclewise.itemlist.history.timeline import Timeline
from cyclewise.itemlist.locate.finding import on_sheet
from cyclewise.schema.durations import DAY, YEAR
from cyclewise.schema.vocabulary import AVERAGES
from cyclewise.schema.words import words
from cyclewise.sheets.cell_text import quoted
from cyclewise.solver.model import Floats
from cyclewise.wording import counted

_SHORT_HISTORY = 90  # days
_FEW_MISSING = 1.05  # periods for each line


class Coverage(NamedTuple):
    """The time that the lines cover."""

    timeline: Timeline | None  # None if no dates tell
    in_a_year: float  # how many times it goes into a year
    name: str  # its length in words


def time_covered(table: Table, timeline: Timeline | None) -> Coverage:
    """Return what the dates cover. Without any, use the options or the header, or else assume a year."""
    options = table.header.options
    if not timeline and options.history_from and options.history_to:
        timeline = Timeline(options.history_from, options.history_to, DAY)
    if timeline and timeline.days > 0:
        return Coverage(timeline, timeline.in_a_year(options.days_per_year), timeline.length)
    if "date" in table.sources or options.history_from or options.history_to:
        raise InputError(
            f"{on_sheet(table.header.grid)} does not tell what time its lines cover. Give "
            f"{option_name('history_from')} and {option_name('history_to')}.",
            option="history_from",
        )
    span = options.demand_per or table.sources["demand"].span
    if span is None:
        span = YEAR
        cure = f"set {option_name('history_from')} and {option_name('history_to')}"
        table.remarks.assume(
            "demand", f"The lines have no dates, and were taken as a year's. If they are not, {cure}."
        )
    return Coverage(None, span.in_a_year(options.days_per_year), str(span))


def warn_of_coverage(table: Table, timeline: Timeline, *, is_dated: bool) -> None:
    """Say if the dates overrule `demand_per`, or cover too short a time to scale up safely."""
    remarks = table.remarks
    if table.header.options.demand_per not in (None, timeline.span):
        remarks.warnings.append(
            f"{option_name('demand_per')} was not used: the dates say what the lines cover."
        )
    if is_dated and timeline.days < _SHORT_HISTORY:
        remarks.warnings.append(
            f"The history covers only {counted(timeline.days, 'day')}, so a year's demand is a rough "
            f"estimate. If it covers more, set {option_name('history_from')} and "
            f"{option_name('history_to')}."
        )


def for_missing_periods(table: Table, tally: Tally, coverage: Coverage) -> Floats | None:
    """Return the factor that turns the sum of each item's average rates into their mean over the whole time.

    It is None unless the demand is headed as an average, and items lack a line for some periods.
    """
    source = table.sources["demand"]
    if source.span is None or coverage.timeline is None:
        return None
    periods = source.span.in_a_year(table.header.options.days_per_year) / coverage.in_a_year
    factor = np.maximum(periods / np.maximum(tally.appearances.lines, 1), 1)
    found = words(source.header)
    name = quoted(source.header)
    if AVERAGES.intersection(found) and factor.max() > _FEW_MISSING:
        text = f"{name} is a rate, so each item's demand is the mean of its lines, and not their sum."
        table.remarks.assume("demand", text)
        return np.asarray(factor)
    if "per" in read_header(source.header).meanings and np.median(factor) > 2:
        table.remarks.assume(
            "demand",
            f"{name} was added up, and a {source.span} with no line was taken to have no demand. If it is a "
            f"rate, demand is about {np.median(factor):.0f} times too low: put Average in its header.",
        )
    return None
