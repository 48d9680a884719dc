"""Read a table that has a row for each item."""

from collections.abc import Mapping, Sequence

import numpy as np

from cyclewise.errors import InputError, option_name
from cyclewise.itemlist.chosen import Table
from cyclewise.itemlist.draft import Draft
from cyclewise.itemlist.headers.candidates import Source
from cyclewise.itemlist.history.selling_pattern import SellingPattern, part_filled
from cyclewise.itemlist.locate.finding import on_sheet
from cyclewise.itemlist.remarks import Remarks
from cyclewise.itemlist.rows.conditions_met import RowFilter
from cyclewise.itemlist.rows.row_kinds import item_positions
from cyclewise.itemlist.rows.two_rows import refuse_two_rows_an_item
from cyclewise.itemlist.values.column_reader import ColumnReader
from cyclewise.itemlist.values.demand_period import DemandPeriod, demand_period
from cyclewise.itemlist.values.figures import Figures
from cyclewise.itemlist.values.price_breaks import cells_of_breaks, read_breaks
from cyclewise.schema.fields import FIELDS
from cyclewise.sheets.cell_text import quoted
from cyclewise.sheets.coded_columns import Coded
from cyclewise.solver.checks import LARGEST
from cyclewise.solver.model import Floats, Ints
from cyclewise.wording import listed, rows_named

OVERLONG = (
    "The row has more cells than there are headers, so its figures may be in the wrong columns. Put quotes "
    "around text that holds the separator."
)


def read_item_rows(
    table: Table, reader: ColumnReader, labelled: Mapping[str, Source], filters: Mapping[RowFilter, Source]
) -> Draft:
    """Read the figures of each item row, and the text of the `labelled` columns."""
    body, remarks, sources = table.body, table.remarks, table.sources
    positions = item_positions(body, sources, remarks)
    if not len(positions):
        raise no_items(table)
    kept = np.ones(len(positions), bool)
    for row_filter, source in filters.items():
        column = Coded.of(body.cells(source.columns[0]))
        kept = row_filter.apply(column._replace(codes=column.codes[positions]), kept)
        row_filter.report("row", remarks)
    left_out, positions = body.row_numbers[positions[~kept]], positions[kept]
    refuse_two_rows_an_item(table)
    for option in [name for name in ("history_from", "history_to") if getattr(table.header.options, name)]:
        cure = f"Set {option_name('rows')} to lines, or give {option_name('demand_per')}."
        remarks.warnings.append(f"{option_name(option)} was not used, as the rows were read as items. {cure}")
    period = demand_period(body, sources, positions, remarks)
    labels = {name: _picked(body.labels(source.columns[0]), positions) for name, source in labelled.items()}
    draft = Draft(body.row_numbers[positions], labels, {}, period.name, left_out=left_out)
    _read_demand(table, reader, positions, period, draft)
    for name, source in reader.sources.items():
        if name != "demand":
            draft.figures[name] = reader.annual(
                name, reader.at_rows(name, source.columns[0], positions), period.a_year
            )
    if breaks := sources.get("price_breaks"):
        cells = cells_of_breaks(table)
        draft.figures["price_breaks"] = read_breaks(
            breaks.header, [cells[at] for at in positions], table.header.options.decimal
        )
    if total := draft.figures.pop("line_cost", None):
        demand = draft.figures["demand"].values / period.a_year * len(sources["demand"].columns)
        total.values /= np.where(demand > 0, demand, np.nan)
        draft.figures["unit_cost"] = total
        remarks.notes.append(
            f"unit_cost is {quoted(total.header)} divided by {quoted(sources['demand'].header)}."
        )
    if "demand_sd" in sources and FIELDS["demand_sd"].is_used(table.header.options):
        remarks.notes.append(
            f"demand_sd is taken as that of demand per {sources['demand_sd'].span or period.name}."
        )
    overlong = next(body.blocks([])).overlong[positions]
    draft.faults = dict.fromkeys(np.flatnonzero(overlong).tolist(), OVERLONG)
    return draft


def no_items(table: Table) -> InputError:
    return InputError(
        f"{on_sheet(table.header.grid)} has no items under its headers (row {table.header.row}). Add a row "
        "for each item."
    )


def _picked(texts: list[str], positions: Ints) -> list[str]:
    return texts if len(texts) == len(positions) else [texts[position] for position in positions.tolist()]


def _read_demand(
    table: Table, reader: ColumnReader, positions: Ints, period: DemandPeriod, draft: Draft
) -> None:
    """Read one column of demand, or average a run of them, in which a negative period is netted."""
    source, remarks = reader.sources["demand"], table.remarks
    columns = [reader.at_rows("demand", column, positions) for column in source.columns]
    columns = _periods_reached(source, columns, remarks, named="demand" in table.header.options.column)
    for figures in columns:
        figures.refuse(np.abs(figures.values) > LARGEST, "is too large ({value:.3g}). Check its unit.")
    blank = np.isnan([figures.values for figures in columns])
    periods = np.nan_to_num([figures.values for figures in columns])
    faults = {at: fault for figures in reversed(columns) for at, fault in figures.faults.items()}
    mean = np.where(blank.all(axis=0), np.nan, periods.mean(axis=0))
    mean[list(faults)] = np.nan
    if len(columns) > 1 and (returns := (periods < 0).any(axis=0)).any():
        remarks.notes.append(
            f"A negative {period.name} was netted, as returns, in {rows_named(draft.rows[returns])}."
        )
        mean = mean.clip(0)
    demand = Figures(source.header, mean, faults).check_range(FIELDS["demand"]).require()
    draft.figures["demand"] = Figures(source.header, mean * period.a_year, period.faults | demand.faults)
    if len(gaps := draft.rows[blank.any(axis=0) & (mean > 0)]):
        remarks.warnings.append(f"A blank {period.name} of demand was counted as 0 in {rows_named(gaps)}.")
    if len(columns) > 2:
        _study_run(table, [figures.header for figures in columns], periods, period, draft)


def _periods_reached(
    source: Source, columns: Sequence[Figures], remarks: Remarks, *, named: bool
) -> list[Figures]:
    """Leave out a run's empty columns, and those at its end that are 0 for all of several items."""
    filled = [figures for figures in columns if figures.faults or not np.isnan(figures.values).all()]
    if 0 < len(filled) < len(columns):
        remarks.notes.append(
            f"Demand is the average of the {len(filled)} filled columns of {quoted(source.header)}."
        )
    used = [at for at, figures in enumerate(filled) if figures.faults or np.nan_to_num(figures.values).any()]
    if (
        used
        and len(columns[0].values) > 2
        and (later := [figures.header for figures in filled[used[-1] + 1 :]])
    ):
        zeros = f"No item has demand in {listed(later, name=quoted)}"
        if named:
            remarks.warnings.append(
                f"{zeros}, which lowers the average. Leave out any periods still to come."
            )
            return filled
        cure = f"If they count, name the whole run with {option_name('column')}, as in demand=FIRST:LAST."
        remarks.assume("demand", f"{zeros}. Such periods were left out, as not yet reached. {cure}")
        return filled[: used[-1] + 1]
    return filled or [columns[0]]


def _study_run(
    table: Table, headers: Sequence[str], periods: Floats, period: DemandPeriod, draft: Draft
) -> None:
    """Work out the spread of demand, and warn where the average is not how an item sells now."""
    remarks, selling = table.remarks, periods > 0
    if part_filled(periods.sum(axis=1)):
        remarks.warnings.append(
            f"{quoted(headers[-1])} is far below the other periods, which lowers the average. If it is only "
            f"part filled, leave it out with {option_name('column')}, as in "
            f"demand={headers[0]}:{headers[-2]}."
        )
    first, last = selling.argmax(axis=0), len(headers) - 1 - selling[::-1].argmax(axis=0)
    pattern = SellingPattern(first, last, selling.sum(axis=0), len(headers))
    pattern.warn(draft, remarks)
    if "demand_sd" not in table.sources:
        pattern.add_spread(periods.T, period.a_year, f"the {len(headers)} columns of demand", draft, table)
