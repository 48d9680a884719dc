"""Read demand from a row for each item: from one column, or from a run of columns that are periods."""

from datetime import date
from typing import NamedTuple

import numpy as np

from cyclewise.demand.periods import Periods
from cyclewise.errors import option_name
from cyclewise.itemlist.chosen import Table
from cyclewise.itemlist.draft import Draft
from cyclewise.itemlist.history.run_dates import dates_of_run, is_newest_first
from cyclewise.itemlist.history.selling_pattern import SellingPattern, add_spread, part_filled
from cyclewise.itemlist.history.timeline import EPOCH, Timeline
from cyclewise.itemlist.values.column_reader import ColumnReader
from cyclewise.itemlist.values.demand_period import DemandPeriod
from cyclewise.itemlist.values.figures import Figures
from cyclewise.itemlist.values.returns import returned_units
from cyclewise.schema.durations import DAY
from cyclewise.schema.fields import FIELDS
from cyclewise.sheets.cell_text import quoted
from cyclewise.solver.model import Floats, Ints
from cyclewise.wording import listed
from cyclewise.year import YEAR_DAYS


class _Column(NamedTuple):
    figures: Figures
    day: int  # one in its period, as an ordinal; 0 if the headers do not tell

    @property
    def header(self) -> str:
        return self.figures.header


def read_demand(
    table: Table, reader: ColumnReader, positions: Ints, period: DemandPeriod, draft: Draft
) -> Floats:
    """Give the draft its annual demand, net of returns. Return each item's units over the columns read."""
    source = table.sources["demand"]
    columns, timeline = _columns(table, reader, positions)
    blank = np.isnan([column.figures.values for column in columns])
    units = np.nan_to_num([column.figures.values for column in columns])
    added = Figures.total(source.header, [column.figures for column in columns])
    total = added.values
    if len(columns) > 1 and (negative := (units < 0).any(axis=0)).any():
        rows = table.header.grid.rows_named(draft.rows[negative])
        table.remarks.notes.append(f"A negative {period.name} was netted, as returns, in {rows}.")
        total = total.clip(0)
    if returns := table.sources.get("returns"):
        returned = returned_units(table, reader.at_rows("returns", returns.columns[0], positions))
        if returns.span:
            in_a_year = returns.span.in_a_year(table.header.options.days_per_year)
            returned *= in_a_year / period.a_year * len(columns)
        units *= (1 - returned / np.where(total > 0, total, np.inf)).clip(0)
        table.remarks.notes.append(f"{quoted(returns.header)} was taken off the demand.")
        net = np.where(total > 0, (total - returned).clip(0), total)
    else:
        net = total
    demand = Figures(source.header, net / _length(columns, timeline)).check_range(FIELDS["demand"])
    demand.faults |= added.faults
    faults = period.faults | demand.require().faults
    draft.figures["demand"] = Figures(source.header, demand.values * period.a_year, faults)
    if len(gaps := draft.rows[blank.any(axis=0) & (total > 0)]):
        table.remarks.warnings.append(
            f"A blank {period.name} of demand was counted as 0 in {table.header.grid.rows_named(gaps)}."
        )
    if len(columns) > 2:
        _study(table, columns, units, period, draft)
        draft.periods = _periods(columns, units.T, timeline, period)
    return np.asarray(total)


def _columns(table: Table, reader: ColumnReader, positions: Ints) -> tuple[list[_Column], Timeline | None]:
    """Read the columns that count, oldest first. The timeline is None unless their headers date them."""
    source = table.sources["demand"]
    header = table.header
    options = header.options
    days = None
    if len(source.columns) > 1 and source.span and options.demand_per in (None, source.span):
        days = dates_of_run(header.headers, header.above, source.columns, source.span)
    columns = [
        _Column(reader.at_rows("demand", number, positions), 0 if days is None else int(days[at]))
        for at, number in enumerate(source.columns)
    ]
    if days is not None:
        columns.sort(key=lambda column: column.day)
    elif len(columns) > 2 and is_newest_first([column.header for column in columns]):
        columns.reverse()
    for column in columns:
        column.figures.refuse_too_large()
    columns = _reached(table, columns)
    if days is None or not source.span:
        _warn_of_unused_dates(table, "the rows were read as items, and no headers date their demand")
        return columns, None
    found = Timeline.of(np.array([column.day for column in columns]), source.span)
    if source.span != DAY and len(found.edges()) != len(columns) + 1:
        _warn_of_unused_dates(table, "some of the periods are empty")
        return columns, None
    return _within_dates(table, columns, found)


def _warn_of_unused_dates(table: Table, reason: str) -> None:
    for option in ("history_from", "history_to"):
        if getattr(table.header.options, option):
            table.remarks.warnings.append(
                f"{option_name(option)} was not used, as {reason}. Set {option_name('rows')} to lines, or "
                f"give {option_name('demand_per')}."
            )


def _within_dates(table: Table, columns: list[_Column], found: Timeline) -> tuple[list[_Column], Timeline]:
    """Keep the columns whose periods reach into the time from `history_from` to `history_to`."""
    options = table.header.options
    first = max(options.history_from or date.min, found.first)
    last = min(options.history_to or date.max, found.last)
    starts = np.array([column.day for column in columns]) if found.span == DAY else found.edges()[:-1]
    ends = starts + 1 if found.span == DAY else found.edges()[1:]
    inside = (ends > first.toordinal()) & (starts <= last.toordinal())
    if first > last or not inside.any():
        _warn_of_unused_dates(table, f"the columns of demand run from {found.first} to {found.last}")
        return columns, found
    kept = [column for column, is_inside in zip(columns, inside, strict=True) if is_inside]
    if (first, last) != (found.first, found.last):
        table.remarks.notes.append(
            f"Demand is from {quoted(kept[0].header)} to {quoted(kept[-1].header)}, and was taken to cover "
            f"{first} to {last}."
        )
    return kept, Timeline(first, last, found.span, found.first)


def _length(columns: list[_Column], timeline: Timeline | None) -> float:
    """Count the columns' periods. One that the user's dates cut short counts as its part."""
    if timeline is None or timeline.span == DAY:
        return len(columns)
    whole = Timeline.of(np.array([column.day for column in columns]), timeline.span)
    return float((np.diff(timeline.edges()) / np.diff(whole.edges())).sum())


def _reached(table: Table, columns: list[_Column]) -> list[_Column]:
    """Leave out a run's empty columns, and those at its end that are 0 for all of several items."""
    remarks = table.remarks
    filled = [each for each in columns if each.figures.faults or not np.isnan(each.figures.values).all()]
    if not filled:
        return columns[:1]
    if len(filled) < len(columns):
        name = quoted(table.sources["demand"].header)
        remarks.notes.append(f"Demand is the average of the {len(filled)} filled columns of {name}.")
    used = [
        at
        for at, each in enumerate(filled)
        if each.figures.faults or np.nan_to_num(each.figures.values).any()
    ]
    if not used or len(columns[0].figures.values) <= 2 or used[-1] + 1 == len(filled):
        return filled
    zeros = f"No item has demand in {listed([each.header for each in filled[used[-1] + 1 :]], name=quoted)}"
    if "demand" in table.header.options.column:
        remarks.warnings.append(f"{zeros}, which lowers the average. Leave out any periods still to come.")
        return filled
    cure = f"If they count, name the whole run with {option_name('column')}, as in demand=FIRST:LAST."
    remarks.assume("demand", f"{zeros}. Such periods were left out, as not yet reached. {cure}")
    return filled[: used[-1] + 1]


def _study(table: Table, columns: list[_Column], units: Floats, period: DemandPeriod, draft: Draft) -> None:
    """Work out the spread of demand, and warn where the average is not how an item sells now."""
    options = table.header.options
    if part_filled(units.sum(axis=1)) and not (options.history_to or options.forecasts):
        table.remarks.warnings.append(
            f"{quoted(columns[-1].header)} is far below the other periods, which lowers the average. If it "
            f"is only part filled, leave it out with {option_name('column')}, as in "
            f"demand={columns[0].header}:{columns[-2].header}."
        )
    selling = units > 0
    first = selling.argmax(axis=0)
    last = len(columns) - 1 - selling[::-1].argmax(axis=0)
    SellingPattern(first, last, selling.sum(axis=0), len(columns)).warn(draft, table)
    if "demand_sd" not in table.sources:
        add_spread(units.T, period.a_year, f"the {len(columns)} columns of demand", draft, table)


def _periods(
    columns: list[_Column], units: Floats, timeline: Timeline | None, period: DemandPeriod
) -> Periods | None:
    """Give the columns their days, and add daily ones up in weeks that end on the last."""
    if timeline:
        edges = timeline.edges()
        if timeline.span == DAY:
            weeks = edges.searchsorted([column.day for column in columns], side="right") - 1
            units = units @ (weeks[:, None] == np.arange(len(edges) - 1))
        return Periods(units, edges - EPOCH)
    if np.ndim(period.a_year):  # each row has a period of its own
        return None
    days_each = YEAR_DAYS / float(period.a_year)
    together = max(1, round(7 / days_each))
    cuts = np.unique(np.append(0, np.arange(len(columns), 0, -together)))
    if together > 1:
        units = np.add.reduceat(units, cuts[:-1], axis=1)
    return Periods(units, np.round(cuts * days_each).astype(np.intp), dated=False)
