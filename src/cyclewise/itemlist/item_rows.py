"""Read a table that has a row for each item."""

import numpy as np

from cyclewise.errors import InputError, option_name
from cyclewise.itemlist.chosen import Table
from cyclewise.itemlist.draft import Draft
from cyclewise.itemlist.headers.candidates import Source
from cyclewise.itemlist.history.run_of_periods import read_demand
from cyclewise.itemlist.locate.finding import on_sheet
from cyclewise.itemlist.rows.row_kinds import item_positions
from cyclewise.itemlist.rows.row_marks import warn_of_marks
from cyclewise.itemlist.rows.two_rows import refuse_two_rows_an_item
from cyclewise.itemlist.stock.stock_rows import StockRows
from cyclewise.itemlist.values.column_reader import ColumnReader
from cyclewise.itemlist.values.demand_period import DemandPeriod, demand_period
from cyclewise.itemlist.values.figures import Figures
from cyclewise.itemlist.values.price_breaks import cells_of_breaks, read_breaks
from cyclewise.itemlist.values.units_of_measure import unit_column
from cyclewise.itemlist.wanted import Wanted
from cyclewise.schema.fields import FIELDS, STOCK
from cyclewise.sheets.cell_text import quoted
from cyclewise.sheets.coded_columns import Coded
from cyclewise.solver.model import Bools, Floats, Ints

OVERLONG = (
    "The row has more cells than there are headers, so its figures may be in the wrong columns. Put quotes "
    "around text that holds the separator."
)


def read_item_rows(wanted: Wanted, reader: ColumnReader) -> Draft:
    table = wanted.table
    body = table.body
    sources = table.sources
    options = table.header.options
    listed = item_positions(body, sources, table.remarks)
    if not len(listed):
        raise no_items(table)
    kept = _meet_conditions(wanted, listed)
    positions = listed[kept]
    refuse_two_rows_an_item(table)
    if options.returns:
        table.remarks.warnings.append(
            f"{option_name('returns')} was not used, as the rows were read as items. To add them up by id, "
            f"set {option_name('rows')} to lines."
        )

    def texts(source: Source, some: Ints = positions) -> list[str]:
        found = body.labels(source.columns[0])
        return found if len(found) == len(some) else [found[position] for position in some.tolist()]

    period = demand_period(body, sources, positions, table.remarks)
    draft = Draft(
        rows=body.row_numbers[positions],
        labels={name: texts(source) for name, source in wanted.labels.items()},
        figures={},
        period=period.name,
        by={place: texts(source) for place, source in wanted.by.items()},
        left_out=body.row_numbers[listed[~kept]],
        left_out_ids=frozenset(texts(sources["id"], listed[~kept]) if "id" in sources else ()),
    )
    units = read_demand(table, reader, positions, period, draft)
    warn_of_marks(wanted, positions, np.nan_to_num(draft.figures["demand"].values))
    if column := unit_column(table):
        draft.sold_in = [body.labels(column)[at] for at in positions.tolist()]
    _read_figures(table, reader, positions, period, draft)
    if "line_cost" in sources:
        _divide_line_cost(table, draft, units)
    if "demand_sd" in sources and FIELDS["demand_sd"].is_used(options):
        span = sources["demand_sd"].span
        basis = f"demand per {span}" if span else "the same period as the demand"
        table.remarks.notes.append(f"The standard deviation is taken to be for {basis}.")
    overlong = next(body.blocks([])).overlong[positions]
    draft.faults = dict.fromkeys(np.flatnonzero(overlong).tolist(), OVERLONG)
    return draft


def no_items(table: Table) -> InputError:
    return InputError(
        f"{on_sheet(table.header.grid)} has no items under its headers (row {table.header.row}). Add a row "
        "for each item."
    )


def _meet_conditions(wanted: Wanted, positions: Ints) -> Bools:
    kept = np.ones(len(positions), bool)
    for row_filter in wanted.filters():
        column = Coded.of(wanted.table.body.cells(row_filter.column))
        kept = row_filter.apply(column._replace(codes=column.codes[positions]), kept)
        row_filter.report("row", wanted.table.remarks)
    return kept


def _read_figures(
    table: Table, reader: ColumnReader, positions: Ints, period: DemandPeriod, draft: Draft
) -> None:
    """Read every figure of these rows but their demand."""
    stock = StockRows(table, reader, is_main=True)
    for name, source in reader.sources.items():
        if name in STOCK:
            draft.figures[name] = stock.figures(name, positions)
            if lots := stock.lots(name, draft.figures[name].values, positions):
                draft.lots[name] = lots
        elif name == "line_cost" and len(source.columns) > 1:
            periods = [reader.at_rows(name, column, positions) for column in source.columns]
            draft.figures[name] = reader.annual(name, Figures.total(source.header, periods))
        elif name not in ("demand", "returns"):
            figures = reader.at_rows(name, source.columns[0], positions)
            draft.figures[name] = reader.annual(name, figures, period.a_year)
    if breaks := table.sources.get("price_breaks"):
        cells = cells_of_breaks(table)
        picked = [cells[at] for at in positions]
        draft.figures["price_breaks"] = read_breaks(breaks.header, picked, table.header.options.decimal)


def _divide_line_cost(table: Table, draft: Draft, units: Floats) -> None:
    """Turn the cost of each row's whole quantity into the cost of one unit."""
    total = draft.figures.pop("line_cost")
    total.values /= np.where(units > 0, units, np.nan)
    draft.figures["unit_cost"] = total
    table.remarks.notes.append(
        f"Unit cost is {quoted(total.header)} divided by {quoted(table.sources['demand'].header)}."
    )
