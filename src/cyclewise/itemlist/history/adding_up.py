"""Turn a history's lines into items: net their quantities, weight their costs, and scale them to a year."""

from collections.abc import Mapping, Sequence

import numpy as np

from cyclewise.errors import InputError, option_name
from cyclewise.itemlist.chosen import Table
from cyclewise.itemlist.draft import Draft, History
from cyclewise.itemlist.headers.candidates import NAMED, Source
from cyclewise.itemlist.headers.field_headers import LOOSE
from cyclewise.itemlist.history.ledger import Ledger
from cyclewise.itemlist.history.lines import Lines, LineSource
from cyclewise.itemlist.history.selling_pattern import SellingPattern, part_filled
from cyclewise.itemlist.history.timeline import DAY, Timeline
from cyclewise.itemlist.item_rows import no_items
from cyclewise.itemlist.locate.finding import on_sheet
from cyclewise.itemlist.rows.conditions_met import RowFilter
from cyclewise.itemlist.values.column_reader import ColumnReader
from cyclewise.itemlist.values.figures import Fault, Figures
from cyclewise.itemlist.values.price_breaks import read_breaks
from cyclewise.schema.durations import YEAR
from cyclewise.schema.fields import STOCK
from cyclewise.schema.words import words
from cyclewise.sheets.cell_text import labels, quoted
from cyclewise.sheets.cells import column_letters
from cyclewise.solver.model import Floats
from cyclewise.wording import counted, listed

_SHORT_HISTORY = 90  # days
_PER_LINE = ("demand", "unit_cost", "line_cost", "cost_per")
_FEW_LINES = 1.5  # for each item
_NEVER = 10**9


def add_up_lines(
    table: Table,
    reader: ColumnReader,
    labelled: Mapping[str, Source],
    filters: Mapping[RowFilter, Source],
    keys: Sequence[str],
) -> Draft:
    """Make an item of each distinct value of the `keys`, which are among the `labelled` columns."""
    if len(reader.sources["demand"].columns) > 1:
        fault = (
            f"{option_name('rows')} is lines, but demand is a run of columns. Name one, or set it to items."
        )
        raise InputError(fault, option="rows")
    source = LineSource(table, reader, [labelled[key] for key in keys], filters)
    latest = {
        name: each for name, each in {**labelled, **reader.sources}.items() if name not in (*keys, *_PER_LINE)
    }
    if breaks := table.sources.get("price_breaks"):
        latest["price_breaks"] = breaks
    ledger = source.ledger
    for lines in source.read([*latest.values(), *reader.sources.values()]):
        _tally(source, reader, lines)
        for name, each in latest.items():
            ledger.keep_latest(name, lines.items, lines.days, lines.column(each), compare=name in STOCK)
    source.account()
    if not ledger.names:
        raise _nothing_added(table, source)
    rows, count = ledger.array("row", _NEVER), int(ledger.array("lines").sum())
    timeline = source.dates.timeline() if source.dates else None
    timeline, in_a_year, period = _coverage(table, timeline)
    sign = _sign_of_demand(table, ledger, filters)
    net = sign * (ledger.array("above 0") - ledger.array("below 0"))
    texts = {key: [names[at] for names in ledger.names] for at, key in enumerate(keys)}
    texts |= {name: labels(ledger.array(name, None).tolist()) for name in latest if name in labelled}
    demand = Figures(
        reader.sources["demand"].header, np.where(net > 1e-9 * ledger.array("above 0"), net, 0) * in_a_year
    )
    dated = None if source.dates and source.dates.numbered else timeline
    history = History(dated and dated.first, dated and dated.last, count)
    draft = Draft(
        rows,
        texts,
        {"demand": demand},
        period,
        history=history,
        bad_lines=source.bad,
        unnamed_lines=source.unnamed,
    )
    for name in [name for name in latest if name in reader.sources]:
        figures = reader.of_cells(name, ledger.array(name, None).tolist(), rows.__getitem__)
        draft.figures[name] = reader.annual(
            name, figures, timeline.bucket.in_a_year(365) if timeline else in_a_year
        )
    for name in [name for name in STOCK if name in latest]:
        if len(unsure := np.flatnonzero(ledger.array(f"{name} differs", False))):
            table.remarks.warnings.append(
                f"{quoted(latest[name].header)} differs among the latest lines of "
                f"{listed(unsure, name=lambda at: ledger.names[at][0])}, and the last was used. If they are "
                f"for different sites, plan each with {option_name('by')}."
            )
    if breaks:
        cells = ledger.array("price_breaks", None).tolist()
        draft.figures["price_breaks"] = read_breaks(breaks.header, cells, table.header.options.decimal)
    if cost := reader.sources.get("unit_cost") or reader.sources.get("line_cost"):
        draft.figures["unit_cost"] = _weighted_cost(table, ledger, cost)
    _describe(table, draft, timeline, list(latest))
    if timeline and source.dates:
        _study(table, source, draft, timeline, sign)
    return draft


def _tally(source: LineSource, reader: ColumnReader, lines: Lines) -> None:
    ledger, items, quantities = source.ledger, lines.items, lines.quantities
    np.minimum.at(ledger.array("row", _NEVER), items, lines.block.rows[lines.places])
    np.minimum.at(ledger.array("first day", _NEVER), items, np.where(lines.days > 0, lines.days, _NEVER))
    np.maximum.at(ledger.array("last day", 0), items, lines.days)
    ledger.add("lines", items, None)
    ledger.add("above 0", items, quantities.clip(0))
    ledger.add("below 0", items, -quantities.clip(max=0))
    ledger.add("lines above 0", items[quantities > 0], None)
    ledger.add("lines below 0", items[quantities < 0], None)

    def read(field: str) -> Floats:
        figures, codes = source.figures(field, lines.block)
        return np.abs(figures.values)[codes[lines.places]]

    if "unit_cost" in reader.sources:
        values = read("unit_cost") * np.abs(quantities)
        if "cost_per" in reader.sources:
            values /= np.where((units := read("cost_per")) > 0, units, np.nan)
    elif "line_cost" in reader.sources:
        values = read("line_cost") * (quantities != 0)
    else:
        return
    priced = values > 0  # exports write 0 for a cost that was not recorded
    ledger.add("lines with no cost", items[~priced & (quantities != 0)], None)
    values, priced_quantities = np.where(priced, values, 0), np.where(priced, quantities, 0)
    for name, amounts in (("value", values * np.sign(quantities)), ("priced", priced_quantities)):
        ledger.add(f"net {name}", items, amounts)
        ledger.add(f"gross {name}", items, np.abs(amounts))


def _weighted_cost(table: Table, ledger: Ledger, cost: Source) -> Figures:
    """Divide each item's net value by its net quantity, unless returns at other prices would distort that."""
    with np.errstate(all="ignore"):
        net, gross = (
            ledger.array(f"{way} value") / ledger.array(f"{way} priced") for way in ("net", "gross")
        )
    values = np.where((net > gross / 2) & (net < gross * 2), net, gross)
    fault = Fault(cost.header, "has no cost above 0 on any line of this item. Type one there.")
    unpriced = ledger.array("lines with no cost") * ~np.isnan(values)
    if unpriced.any():
        names = listed(np.flatnonzero(unpriced), name=lambda at: ledger.names[at][0])
        table.remarks.warnings.append(
            f"{quoted(cost.header)} has no cost above 0 in {counted(int(unpriced.sum()), 'line')}, of "
            f"{names}. Their quantities count, at the cost of the item's other lines."
        )
    return Figures(cost.header, values, dict.fromkeys(np.flatnonzero(np.isnan(values)).tolist(), fault))


def _sign_of_demand(table: Table, ledger: Ledger, filters: Mapping[RowFilter, Source]) -> int:
    """Return -1 if demand is written as negative, as issues from stock are. Ask if both signs are common."""
    demand, remarks = table.sources["demand"], table.remarks
    units = [ledger.array(name).sum() for name in ("above 0", "below 0")]
    lines = [int(ledger.array(name).sum()) for name in ("lines above 0", "lines below 0")]
    turned = units[1] > units[0]
    fewer, more = (0, 1) if turned else (1, 0)
    common = lines[fewer] > 1 and (units[fewer] > units[more] / 3 or lines[fewer] > max(2, lines[more] / 2))
    # Where no rows were picked, a few positive lines among issues are more likely receipts than returns.
    if (common or (turned and lines[0] and not filters)) and demand.columns not in [
        each.columns for each in filters.values()
    ]:
        name = demand.header if demand.header.isprintable() else column_letters(demand.columns[0])
        raise InputError(
            f"{on_sheet(table.header.grid)}: {quoted(demand.header)} is negative in "
            f"{counted(lines[1], 'line')} and positive in {lines[0]:,}, as in a list of all stock "
            f"movements. Say which lines are demand with {option_name('where')}, as in {name}<0 or "
            f"Type=Issue. To net them all, give {name}<>0.",
            option="where",
            field="demand",
        )
    if turned:
        remarks.notes.append(
            f"{quoted(demand.header)} is negative for what is used, so its signs were turned."
        )
    if lines[fewer]:
        remarks.notes.append(f"Returns were netted: {counted(lines[fewer], 'line')}.")
    return -1 if turned else 1


def _coverage(table: Table, timeline: Timeline | None) -> tuple[Timeline | None, float, str]:
    """Return what the lines cover, how many times that goes into a year, and its length in words."""
    options = table.header.options
    if not timeline and options.history_from and options.history_to:
        timeline = Timeline(options.history_from, options.history_to, DAY)
    if timeline and timeline.days > 0:
        in_a_year = timeline.in_a_year(options.days_per_year)
        length = (
            counted(timeline.days, "day")
            if timeline.span == DAY
            else counted(timeline.whole_buckets * timeline.span.length, timeline.span.period)
        )
        return timeline, in_a_year, length
    if "date" in table.sources or options.history_from or options.history_to:
        raise InputError(
            f"{on_sheet(table.header.grid)} does not tell what time its lines cover. Give "
            f"{option_name('history_from')} and {option_name('history_to')}.",
            option="history_from",
        )
    span = options.demand_per or table.sources["demand"].span
    if span is None:
        cure = f"set {option_name('history_from')} and {option_name('history_to')}"
        table.remarks.assume(
            "demand", f"The lines have no dates, and were taken as a year's. If they are not, {cure}."
        )
    return None, (span or YEAR).in_a_year(options.days_per_year), str(span or YEAR)


def _describe(table: Table, draft: Draft, timeline: Timeline | None, latest: Sequence[str]) -> None:
    remarks, (first, last, lines) = table.remarks, draft.history or (None, None, 0)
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
    if taken := [name for name in latest if name in table.sources]:
        remarks.notes.append(f"Taken from each item's latest line: {listed(taken, 10)}.")
    if timeline and table.header.options.demand_per not in (None, timeline.span):
        remarks.warnings.append(
            f"{option_name('demand_per')} was not used: the dates say what the lines cover."
        )
    if first and timeline and timeline.days < _SHORT_HISTORY:
        remarks.warnings.append(
            f"The history covers only {counted(timeline.days, 'day')}, so a year's demand is a rough "
            f"estimate. If it covers more, set {option_name('history_from')} and "
            f"{option_name('history_to')}."
        )


def _may_be_items(table: Table, lines_each: float) -> bool:
    """Tell whether rows that were taken as lines could be an item list with a few repeats."""
    options, demand, date = table.header.options, table.sources["demand"], table.sources.get("date")
    if not date or date.rank == NAMED or demand.rank < LOOSE or options.rows or options.where:
        return False
    # Both an order and an item's record have a day on which they were created.
    created = "created" in words(date.header) and demand.rank < NAMED
    return lines_each < _FEW_LINES * (3 if created else 1)


def _study(table: Table, source: LineSource, draft: Draft, timeline: Timeline, sign: int) -> None:
    """Warn of items that sold for only part of the history, and work out the spread of demand."""
    ledger, options, whole = source.ledger, table.header.options, timeline.whole_buckets
    start, end = timeline.first.toordinal(), timeline.last.toordinal()
    first, last = (
        timeline.buckets(ledger.array(name, 0).clip(start, end)) for name in ("first day", "last day")
    )
    sales = np.minimum(ledger.array("lines").astype(np.intp), last - first + 1).clip(0)
    pattern = SellingPattern(
        first,
        np.where(ledger.array("last day", 0) > 0, last, whole),
        sales,
        int(timeline.buckets([end])[0]) + 1,
    )
    pattern.warn(draft, table.remarks)
    # A second reading of a long file is worth its time only for safety stock.
    if whole < 3 or (table.header.grid.rest and not options.service_level):
        return
    assert source.dates
    buckets = np.unique(timeline.buckets(source.dates.days_seen))
    buckets = buckets[(buckets >= 0) & (buckets < whole)]
    totals = np.zeros((len(draft.rows), len(buckets)))
    for lines in source.read():
        bucket = timeline.buckets(lines.days)
        inside = (lines.days >= start) & (bucket < whole)
        np.add.at(
            totals,
            (lines.items[inside], buckets.searchsorted(bucket[inside])),
            sign * lines.quantities[inside],
        )
    if timeline.span != DAY and part_filled(totals.sum(axis=0)):
        table.remarks.warnings.append(
            f"The last {timeline.span} is far below the others, which lowers the average. If it is only part "
            f"filled, end the history before it with {option_name('history_to')}."
        )
    if "demand_sd" not in table.sources:
        in_a_year = timeline.bucket.in_a_year(options.days_per_year if options.days_per_year >= 360 else 365)
        pattern.add_spread(
            totals, in_a_year, f"the totals of {whole} periods of a {timeline.bucket}", draft, table, whole
        )


def _nothing_added(table: Table, source: LineSource) -> InputError:
    if not source.bad:
        options = table.header.options
        if options.history_from or options.history_to:
            fault = (
                f"No line is dated from {option_name('history_from')} to {option_name('history_to')}. "
                "Change them."
            )
            return InputError(fault, option="history_from")
        return no_items(table)
    line = source.bad[0]
    fault = (
        f"{on_sheet(table.header.grid)} has no line that can be added up. In row {line.row}: {line.reason}"
    )
    return InputError(fault, field=line.field, row=line.row)
