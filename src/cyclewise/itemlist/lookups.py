"""Bring the fields of another table to the items, by id."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import chain
from typing import cast

import numpy as np

from cyclewise.errors import InputError, option_name
from cyclewise.itemlist.chosen import Table
from cyclewise.itemlist.draft import Draft
from cyclewise.itemlist.ids import match_key, plain_id
from cyclewise.itemlist.locate.finding import on_sheet
from cyclewise.itemlist.rows.row_marks import warn_of_marks
from cyclewise.itemlist.stock.stock_rows import lists_orders
from cyclewise.itemlist.stock.stock_sheets import StockSheet, latest_count
from cyclewise.itemlist.values.average_cost import average_costs
from cyclewise.itemlist.values.column_reader import ColumnReader
from cyclewise.itemlist.values.figures import Fault, Figures
from cyclewise.itemlist.values.price_breaks import cells_of_breaks, read_breaks
from cyclewise.itemlist.values.price_in_force import rows_in_force
from cyclewise.itemlist.values.units_of_measure import compare_units
from cyclewise.itemlist.wanted import Wanted
from cyclewise.schema.fields import FIELDS, STOCK, Need
from cyclewise.schema.options import Options
from cyclewise.sheets.cell_text import quoted
from cyclewise.sheets.cells import is_blank
from cyclewise.sheets.coded_columns import Coded
from cyclewise.solver.checks import LARGEST
from cyclewise.solver.model import Bools
from cyclewise.wording import counted, listed

Matches = list[list[int]]  # for each item, the positions of its rows in the table

_MOST_NAMED = 500
# An item that a sheet of these lacks simply has none.
_OF_FEW_ITEMS = ("price_breaks", "valid_from", "valid_to", "on_order", "due_date", "reserved", "safety_stock")


def look_up(draft: Draft, wanted: Wanted, options: Options) -> Draft:
    """Give each item the table's fields, from those of its rows that meet `where` and are in force."""
    table = wanted.table
    if table.sources.keys() <= {"id"} and not (wanted.by or wanted.conditions):
        table.remarks.warnings.append(
            f"{on_sheet(table.header.grid)} has no field that the items lack. To use a column of it, give "
            f"{option_name('column')} as FIELD={table.header.grid.sheet}!HEADER."
        )
        return draft
    by_columns = {
        place: found[0].columns[0] for place, text in enumerate(options.by) if (found := table.named(text))
    }
    every_match = _matches(draft, table, by_columns)
    picked = _picked_rows(wanted)
    picked &= latest_count(table)
    matched = set(chain.from_iterable(every_match))
    draft, every_match = _without_unpicked(draft, wanted, every_match, picked)
    matches = [[at for at in rows if picked[at]] for rows in every_match]
    matches = rows_in_force(table, draft, matches)

    reader = ColumnReader(table)
    _warn_of_no_id(table, reader)
    if "price_breaks" in table.sources:
        matches = _add_breaks(draft, table, matches)
    for name in [name for name in reader.sources if name not in STOCK]:
        draft.figures[name] = _agreed_figures(table, reader, name, matches)
    _add_labels(draft, wanted, matches)
    stock = StockSheet(table, reader)
    stock.add_to(draft, matches)
    ids = table.ids
    left_out = set(map(match_key, draft.left_out_ids))
    spare = [at for at in np.flatnonzero(picked).tolist() if at not in matched]
    spare = [at for at in spare if match_key(ids[at]) not in left_out]
    if table.sources.keys() & {"unit_cost", "description"}:  # it may say that an item is discontinued
        listed_items = [item for item, rows in enumerate(matches) if rows]
        first_rows = np.array([matches[item][0] for item in listed_items], np.intp)
        warn_of_marks(wanted, first_rows, np.nan_to_num(draft.figures["demand"].values[listed_items]))
    draft.looked_up_only += stock.items_without_demand(spare, list(by_columns.values()))
    compare_units(draft, table, matches)
    _name_unmatched(draft, wanted, every_match, options)
    return draft


def _matches(draft: Draft, table: Table, by_columns: dict[int, int]) -> Matches:
    """Find each item's rows in the table, by its id and by any `by` column that the table has too."""
    shared = [place for place in by_columns if place in draft.by]
    columns = [table.sources["id"].columns[0], *(by_columns[place] for place in shared)]
    rows = defaultdict(list)
    padded = defaultdict(list)
    for position, names in enumerate(zip(*map(table.body.labels, columns), strict=True)):
        if names[0]:
            rows[tuple(map(plain_id, names))].append(position)
            padded[match_key(names[0])].append((position, names[1:]))

    def near(names: Sequence[str]) -> list[int]:
        """Match an id however it is padded, in rows that are not for another plan."""
        found = padded.get(match_key(names[0]), [])
        return [at for at, labels in found if set(map(plain_id, labels)) <= {"", *map(plain_id, names[1:])}]

    ours = zip(draft.labels["id"], *(draft.by[place] for place in shared), strict=True)
    return [rows.get(tuple(map(plain_id, names))) or near(names) for names in ours]


def _picked_rows(wanted: Wanted) -> Bools:
    table = wanted.table
    picked = np.array(table.ids, object).astype(bool)
    for row_filter in wanted.filters():
        picked = row_filter.apply(Coded.of(table.body.cells(row_filter.column)), picked)
        row_filter.report("row", table.remarks, may_leave_none=_picks_only_rows(table))
    return picked


def _picks_only_rows(table: Table) -> bool:
    """Tell whether `where` picks orders or batches here. An item that has none is still to be planned."""
    return (lists_orders(table) or "expiry" in table.sources) and "unit_cost" not in table.sources


def _without_unpicked(draft: Draft, wanted: Wanted, matches: Matches, picked: Bools) -> tuple[Draft, Matches]:
    """Leave out, by name, the items that have rows in the table but none that meets `where`."""
    table = wanted.table
    dropped = [item for item, rows in enumerate(matches) if rows and not picked[rows].any()]
    if not dropped or _picks_only_rows(table):
        return draft, matches
    conditions = "; ".join(str(condition) for condition, _ in wanted.conditions)
    if len(dropped) == len(draft):
        raise InputError(
            f"{option_name('where')} leaves no item: none has a row with {conditions} on sheet "
            f"{quoted(table.header.grid.sheet)}. Change it.",
            option="where",
        )
    # Where it chooses among an item's rows, it was hardly meant to choose among items.
    by_accident = any(0 < picked[rows].sum() < len(rows) for rows in matches)
    table.remarks.add(
        f"Not planned, for want of a row with {conditions} on sheet {quoted(table.header.grid.sheet)}: "
        f"{counted(len(dropped), 'item')}, {listed(dropped, _MOST_NAMED, name=draft.name)}.",
        doubt=by_accident,
    )
    kept = np.delete(np.arange(len(draft)), dropped)
    return draft.take(kept), [matches[item] for item in kept]


def _agreed_figures(table: Table, reader: ColumnReader, name: str, matches: Matches) -> Figures:
    """Take each item's figure from its rows. A figure wins over a blank, and two that differ are a fault."""
    body = table.body
    source = table.sources[name]
    figures = reader.annual(name, reader.at_rows(name, source.columns[0], np.arange(len(body))))
    filled = [[at for at in rows if not np.isnan(figures.values[at])] or rows[:1] for rows in matches]
    figures.values = np.append(figures.values, np.nan)  # for the items with no row
    taken = figures.take(np.array([rows[0] if rows else len(body) for rows in filled], np.intp))
    if FIELDS[name].need is Need.REQUIRED:
        taken.require()
    differing = {
        item: rows
        for item, rows in enumerate(filled)
        if len(rows) > 1 and np.ptp(figures.values[rows]) > 1e-9 * taken.values[item]
    }
    averages = average_costs(table, figures.values, differing) if name == "unit_cost" else {}
    for item, rows in enumerate(filled):
        if item in averages:
            taken.values[item] = averages[item]
        elif item in differing:
            cure = f"Keep one of them, or pick its row with {option_name('where')}."
            taken.faults[item] = Fault(source.header, f"has figures that disagree. {cure}")
            taken.values[item] = np.nan
        if item in taken.faults and rows:
            place = f"on sheet {quoted(body.grid.sheet)}, {body.grid.rows_named(body.row_numbers[rows])}"
            taken.faults[item] = Fault(source.header, f"{place}, {taken.faults[item].reason}")
    return taken


def _add_labels(draft: Draft, wanted: Wanted, matches: Matches) -> None:
    body = wanted.table.body

    def texts_of(column: int) -> list[list[str]]:
        texts = body.labels(column)
        return [[texts[at] for at in rows if texts[at]] or [""] for rows in matches]

    for name, source in wanted.labels.items():
        if name != "id":
            draft.labels[name] = [texts[0] for texts in texts_of(source.columns[0])]
    for place, source in wanted.by.items():
        found = texts_of(source.columns[0])
        draft.by[place] = [texts[0] for texts in found]
        for item in [item for item, texts in enumerate(found) if len(set(map(plain_id, texts))) > 1]:
            draft.faults[item] = (
                f"{quoted(source.header)} on sheet {quoted(body.grid.sheet)}, "
                f"{body.grid.rows_named(body.row_numbers[matches[item]])}, disagrees. Keep one of them."
            )


def _name_unmatched(draft: Draft, wanted: Wanted, matches: Matches, options: Options) -> None:
    """Make a bad row of each item that the table lacks, if the plan needs the table, or else warn of them."""
    table = wanted.table
    sheet = quoted(table.header.grid.sheet)
    demand = draft.figures["demand"].values
    unmatched = [item for item, rows in enumerate(matches) if not rows and demand[item] != 0]
    fields = [FIELDS[name] for name in table.sources]
    has_needed = any(field.need is Need.REQUIRED and field.is_used(options) for field in fields)
    if has_needed or wanted.by or (wanted.conditions and not _picks_only_rows(table)):
        reason = f"The id is not on sheet {sheet}. Add it there, or correct it."
        draft.faults |= dict.fromkeys(unmatched, reason)
        return
    for_all = table.sources.keys() - {"id", *_OF_FEW_ITEMS}
    if "on_hand" in for_all and not np.isnan(draft.figures["on_hand"].values[unmatched]).any():
        for_all -= {"on_hand", "expiry"}  # they have their stock from the list of items
    unmatched = [item for item in unmatched if item not in draft.faults]  # those are not planned at all
    if unmatched and for_all and not lists_orders(table):
        names = listed(unmatched, _MOST_NAMED, name=lambda item: quoted(draft.name(item)))
        table.remarks.warnings.append(f"Not on sheet {sheet}, so planned without its fields: {names}.")


def _add_breaks(draft: Draft, table: Table, matches: Matches) -> Matches:
    """Join the breaks of each item's rows. Returns those of its first break, for its other fields."""
    source = table.sources["price_breaks"]
    cells = cells_of_breaks(table)
    if len(source.columns) == 2:
        quantities = np.nan_to_num(table.body.numbers(source.columns[0]).values).tolist()
        matches = [sorted(found, key=quantities.__getitem__) for found in matches]
        # A row with no quantity, or with 0 or 1, gives the unit cost and is no break.
        blank = [is_blank(cell) or cell in (0, 1, "0", "1") for cell in table.body.cells(source.columns[0])]
        joined: list[object] = [
            list(
                dict.fromkeys(pair for at in found if not blank[at] for pair in cast(list[object], cells[at]))
            )
            for found in matches
        ]
        matches = [[at for at in found if quantities[at] == quantities[found[0]]] for found in matches]
    else:
        joined = [next((cells[at] for at in found if cells[at]), None) for found in matches]
    draft.figures["price_breaks"] = read_breaks(source.header, joined, table.header.options.decimal)
    return matches


def _warn_of_no_id(table: Table, reader: ColumnReader) -> None:
    """Name the rows with figures but no id, as when a price list names an item on its first break only."""
    body = table.body
    ids = table.ids
    priced = [each for name, each in table.sources.items() if name in (*reader.sources, "price_breaks")]
    columns = {column for each in priced for column in each.columns}
    figures = [body.numbers(column).values for column in columns]
    filled = np.isfinite(figures).any(axis=0)
    unnamed = filled & ~np.array(ids, bool)
    if len(body) > 2 and unnamed[-1]:  # the last row may be a total
        sums = [(values[-1], np.nansum(values[:-1].clip(-LARGEST, LARGEST))) for values in figures]
        unnamed[-1] = not any(last > 0 and abs(last - total) < 1e-6 * last for last, total in sums)
    if len(rows := body.row_numbers[unnamed]):
        table.remarks.warnings.append(
            f"Not used, for want of an id: {body.grid.rows_named(rows)} on sheet "
            f"{quoted(body.grid.sheet)}. If such a row is for the item above it, fill the ids down."
        )
