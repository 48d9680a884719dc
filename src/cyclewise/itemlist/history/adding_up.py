"""Turn a history's lines into items: net their quantities, weight their costs, and scale them to a year."""

import numpy as np

from cyclewise.errors import InputError, option_name
from cyclewise.itemlist.chosen import Table
from cyclewise.itemlist.draft import Draft, History
from cyclewise.itemlist.headers.candidates import NAMED, Source
from cyclewise.itemlist.headers.field_headers import LOOSE
from cyclewise.itemlist.history.coverage import Coverage, for_missing_periods, time_covered, warn_of_coverage
from cyclewise.itemlist.history.demand_sign import sign_of_demand
from cyclewise.itemlist.history.ledger import Ledger
from cyclewise.itemlist.history.lines import LineSource
from cyclewise.itemlist.history.pasted_twice import warn_of_repeats
from cyclewise.itemlist.history.period_totals import study_periods
from cyclewise.itemlist.history.tally import COSTS_OF_A_LINE, Tally
from cyclewise.itemlist.item_rows import no_items
from cyclewise.itemlist.locate.finding import on_sheet
from cyclewise.itemlist.rows.implied_conditions import (
    implied_conditions,
    likely_conditions,
    what_was_left_out,
)
from cyclewise.itemlist.stock.stock_rows import DATED_BY, dated_lots
from cyclewise.itemlist.values.column_reader import ColumnReader
from cyclewise.itemlist.values.figures import Fault, Figures
from cyclewise.itemlist.values.price_breaks import read_breaks
from cyclewise.itemlist.wanted import Wanted
from cyclewise.schema.conditions import Condition
from cyclewise.schema.fields import spoken
from cyclewise.schema.words import words
from cyclewise.sheets.cell_text import labels, quoted
from cyclewise.wording import counted, listed, percent_of
from cyclewise.year import YEAR_DAYS

_NOT_FROM_THE_LATEST_LINE = ("id", "date", "demand", "demand_per", "returns", *COSTS_OF_A_LINE)
_FEW_LINES = 1.5  # for each item


def add_up_lines(wanted: Wanted, reader: ColumnReader, *, with_periods: bool) -> Draft:
    """Make an item of each id, within each separate plan."""
    table = wanted.table
    if len(table.sources["demand"].columns) > 1:
        fault = (
            f"{option_name('rows')} is lines, but demand is a run of columns. Name one, or set it to items."
        )
        raise InputError(fault, option="rows")
    latest = {name: each for name, each in table.sources.items() if name not in _NOT_FROM_THE_LATEST_LINE}
    source, tally = _read(wanted, reader, latest)
    wanted = source.wanted
    ledger = source.ledger
    if not len(ledger):
        raise _nothing_added(source)
    count = int(tally.appearances.lines.sum())
    timeline = source.dates.timeline(source.account.undated, count) if source.dates else None
    coverage = time_covered(table, timeline)
    sign = sign_of_demand(wanted, tally)

    net = sign * (tally.positive.units - tally.negative.units) - tally.returned.units
    is_sold = net > 1e-9 * (tally.positive.units + tally.negative.units)  # and not just a rounding error
    demand = Figures(table.sources["demand"].header, np.where(is_sold, net, 0) * coverage.in_a_year)
    if (factor := for_missing_periods(table, tally, coverage)) is not None:
        demand.values *= factor
        with_periods = False  # a period with no line is not one with no demand
    dated = None if source.dates and source.dates.numbered else coverage.timeline
    draft = Draft(
        rows=tally.appearances.first_row,
        labels={"id": [names[0] for names in ledger.names]},
        figures={"demand": demand},
        period=coverage.name,
        by={place: [names[at] for names in ledger.names] for at, place in enumerate(wanted.by, 1)},
        history=History(dated and dated.first, dated and dated.last, count),
        bad_lines=source.account.bad,
        unnamed_lines=source.account.unnamed,
        left_out_ids=source.ids_seen if wanted.conditions else frozenset(),
    )
    _add_latest(draft, wanted, reader, tally, coverage)
    if cost := table.cost:
        draft.figures["unit_cost"] = _weighted_cost(table, ledger, tally, sign, cost)
    tally.marks.report(sign)
    warn_of_repeats(source, tally.doubled)
    _add_units(draft, table, tally)
    _describe(table, draft, list(latest))
    if coverage.timeline:
        warn_of_coverage(table, coverage.timeline, is_dated=dated is not None)
    if coverage.timeline and source.dates:
        study_periods(source, tally, draft, coverage.timeline.unbroken(), sign, with_periods=with_periods)
    return draft


def _read(wanted: Wanted, reader: ColumnReader, latest: dict[str, Source]) -> tuple[LineSource, Tally]:
    """Add the lines up, and again if the whole file shows that some were misread or are no demand."""

    def add_up(implied: list[tuple[Condition, Source]]) -> tuple[LineSource, Tally]:
        source = LineSource(wanted._replace(conditions=[*wanted.conditions, *implied]), reader)
        return source, Tally(source, latest)

    likely = likely_conditions(wanted)
    source, tally = add_up(likely)
    implied = implied_conditions(wanted, tally.picked_marks)
    for condition, column in implied:
        wanted.table.remarks.assume("demand", what_was_left_out(condition, column, tally.picked_marks))
    if implied != likely:
        source, tally = add_up(implied)
    if source.dates and source.dates.misread:
        tally = Tally(source, latest)
    if source.dates:
        source.dates.check_order()
        if tally.has_subtotals():
            source.undated_are_totals = True
            tally = Tally(source, latest)
    source.report()
    return source, tally


def _add_latest(draft: Draft, wanted: Wanted, reader: ColumnReader, tally: Tally, coverage: Coverage) -> None:
    """Give each item the fields that are taken from its latest line."""
    table = wanted.table
    in_a_year = coverage.timeline.bucket.in_a_year(YEAR_DAYS) if coverage.timeline else coverage.in_a_year
    for name, latest in tally.latest.items():
        header = table.sources[name].header
        if name in wanted.labels:
            draft.labels[name] = labels(latest.cells)
        elif name in reader.sources:
            figures = reader.of_cells(name, latest.cells, draft.rows.__getitem__)
            draft.figures[name] = reader.annual(name, figures, in_a_year)
        elif name == "price_breaks":
            draft.figures[name] = read_breaks(header, latest.cells, table.header.options.decimal)
        if len(unsure := np.flatnonzero(latest.differs)):
            table.remarks.warnings.append(
                f"{quoted(header)} differs among the latest lines of {listed(unsure, name=draft.name)}, and "
                f"the last was used. If they are for different sites, plan each with {option_name('by')}."
            )
    for name, dates in DATED_BY.items():
        if name in draft.figures and dates in tally.latest:
            units = draft.figures[name].values
            draft.lots[name] = dated_lots(table, dates, units, tally.latest[dates].cells, draft.rows)


def _add_units(draft: Draft, table: Table, tally: Tally) -> None:
    """Give each item the unit of measure on its lines, and name those whose lines have several."""
    if not tally.unit_column:
        return
    draft.sold_in = labels(tally.units.cells)
    if len(mixed := np.flatnonzero(tally.units.differs)):
        demand = draft.figures["demand"].values
        table.remarks.assume(
            "demand",
            f"Quantities were added as they stand, though {quoted(table.header.headers[tally.unit_column])} "
            f"differs among the lines of {listed(mixed, name=draft.name)}, which make "
            f"{percent_of(demand[mixed].sum(), demand.sum())} of the demand. Convert them to one unit first.",
        )


def _weighted_cost(table: Table, ledger: Ledger, tally: Tally, sign: int, cost: Source) -> Figures:
    """Divide each item's net value by its net quantity, unless returns at other prices would distort that."""
    ways = ((sign, tally.positive), (-sign, tally.negative), (-1, tally.returned))
    with np.errstate(all="ignore"):
        net = sum(way * each.value for way, each in ways) / sum(way * each.priced_units for way, each in ways)
        gross = sum(each.value for _, each in ways) / sum(each.priced_units for _, each in ways)
        values = np.where((net > gross / 2) & (net < gross * 2), net, gross)
    unpriced = (tally.positive.unpriced_lines + tally.negative.unpriced_lines) * ~np.isnan(values)
    if unpriced.any():
        names = listed(np.flatnonzero(unpriced), name=ledger.id_of)
        table.remarks.warnings.append(
            f"{quoted(cost.header)} has no cost above 0 in {counted(int(unpriced.sum()), 'line')}, of "
            f"{names}. Their quantities count, at the cost of the item's other lines."
        )
    fault = Fault(cost.header, "has no cost above 0 on any line of this item. Type one there.")
    return Figures(cost.header, values, dict.fromkeys(np.flatnonzero(np.isnan(values)).tolist(), fault))


def _describe(table: Table, draft: Draft, latest: list[str]) -> None:
    remarks = table.remarks
    first, last, lines = draft.history or (None, None, 0)
    dates = f", from {first} to {last}" if first else ""
    remarks.notes.append(
        f"{counted(lines, 'line')} were added up into {counted(len(draft.rows), 'item')}{dates}."
    )
    if _may_be_items(table, lines / len(draft.rows)):
        remarks.assume(
            "date",
            f"The rows were taken as sales dated by {quoted(table.sources['date'].header)}, though each item "
            f"has few. If each row is an item with its own demand, set {option_name('rows')} to items.",
        )
    if latest:
        remarks.notes.append(f"Taken from each item's latest line: {listed(latest, 10, name=spoken)}.")


def _may_be_items(table: Table, lines_each: float) -> bool:
    """Tell whether rows that were taken as lines could be an item list with a few repeats."""
    options = table.header.options
    demand = table.sources["demand"]
    date = table.sources.get("date")
    if not date or date.rank == NAMED or demand.rank < LOOSE or options.rows or options.where:
        return False
    # Both an order and an item's record have a day on which they were created.
    created = "created" in words(date.header) and demand.rank < NAMED
    return lines_each < _FEW_LINES * (3 if created else 1)


def _nothing_added(source: LineSource) -> InputError:
    table = source.table
    if not source.account.bad:
        options = table.header.options
        if options.history_from or options.history_to:
            fault = (
                f"No line is dated from {option_name('history_from')} to {option_name('history_to')}. "
                "Change them."
            )
            return InputError(fault, option="history_from")
        return no_items(table)
    line = source.account.bad[0]
    grid = table.header.grid
    fault = (
        f"{on_sheet(grid)} has no line that can be added up. In row {grid.row_name(line.row)}: {line.reason}"
    )
    return InputError(fault, field=line.field, row=line.row)
