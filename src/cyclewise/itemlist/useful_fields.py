"""Set aside the chosen columns that would count something twice, or that serve nothing where they are."""

from collections.abc import Sequence
from dataclasses import replace

from cyclewise.errors import option_name
from cyclewise.itemlist.chosen import Table
from cyclewise.itemlist.headers.candidates import NAMED
from cyclewise.itemlist.stock.stock_rows import DATED_BY, is_free_stock
from cyclewise.itemlist.stock.unused_stock import unused
from cyclewise.itemlist.values.returns import why_not_returns
from cyclewise.schema.fields import FIELDS, STOCK, spoken
from cyclewise.sheets.cell_text import quoted
from cyclewise.wording import capitalised


def with_useful_fields(tables: Sequence[Table]) -> list[Table]:
    """Return the main table and the lookup tables, each without such columns."""
    stock = next((table for table in tables if "on_hand" in table.sources), None)
    useful = [_without_idle(table, stock, is_main=table is tables[0]) for table in tables]
    for field in STOCK:
        useful = _from_one_lookup(useful, field)
    return useful


def _without(table: Table, fields: set[str]) -> Table:
    sources = {name: source for name, source in table.sources.items() if name not in fields}
    return replace(table, sources=sources)


def _without_idle(table: Table, stock: Table | None, *, is_main: bool) -> Table:
    """Drop the idle fields of one table. `stock` is the table that has the stock on hand."""
    sources = table.sources
    idle = {"valid_from", "valid_to"} if is_main else {"returns"}
    for field in [name for name, source in sources.items() if source.rank != NAMED]:
        why = ""
        if field == "returns" and is_main:
            why = why_not_returns(table, sources[field])
        elif field == "reserved" and stock and is_free_stock(stock):
            why = f"{quoted(stock.sources['on_hand'].header)} is the stock that is free"
        elif field == "reserved" and "on_hand" not in sources and (table.has_lines or "on_order" in sources):
            idle.add(field)  # it is the allocation or backorder of one line
        elif FIELDS[field].beside and table.has_lines:  # a line's dates are those of its sale
            idle.add(field)
        if why:
            idle.add(field)
            table.remarks.notes.append(
                f"{quoted(sources[field].header)} was not subtracted, since {why}. To subtract it, set "
                f"{option_name('column')} to {field}={sources[field].header}."
            )
    return _without(table, idle)


def _from_one_lookup(tables: list[Table], field: str) -> list[Table]:
    """Where several tables have a field of stock, prefer the one named, then one with dates, then the first.

    The main table keeps the field for the items that a better lookup table lacks.
    """
    offering = [table for table in tables if field in table.sources]
    if len(offering) < 2:
        return tables
    dates = DATED_BY.get(field, "")
    best = max(offering, key=lambda table: (table.sources[field].rank == NAMED, dates in table.sources))
    others = [table for table in offering if table not in (best, tables[0])]
    for table in others:
        table.remarks.unused_stock.append(
            f"{unused(table, table.sources[field].header)} They use {quoted(best.sources[field].header)} on "
            f"sheet {quoted(best.header.grid.sheet)} instead."
        )
    if best is not tables[0] and tables[0] in offering:
        best.remarks.notes.append(
            f"{capitalised(spoken(field))} is from sheet {quoted(best.header.grid.sheet)} for the items that "
            f"are on it, and from {quoted(tables[0].sources[field].header)} for the others."
        )
    return [_without(table, {field, dates}) if table in others else table for table in tables]
