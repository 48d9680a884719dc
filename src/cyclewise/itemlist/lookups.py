"""Bring the fields of other tables to the items, by id."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import cast

import numpy as np

from cyclewise.errors import option_name
from cyclewise.itemlist.chosen import Table
from cyclewise.itemlist.draft import Draft
from cyclewise.itemlist.headers.candidates import Source
from cyclewise.itemlist.history.ledger import plain_id
from cyclewise.itemlist.values.column_reader import ColumnReader
from cyclewise.itemlist.values.figures import Fault
from cyclewise.itemlist.values.price_breaks import cells_of_breaks, read_breaks
from cyclewise.schema.fields import FIELDS, STOCK, Need
from cyclewise.sheets.cell_text import quoted
from cyclewise.sheets.cells import is_blank
from cyclewise.wording import listed, rows_named


def match_key(text: str) -> str:
    """Reduce an id for matching. One export may pad a number with zeros where another does not."""
    return (text.lstrip("0") or "0") if text.isdecimal() else plain_id(text)


def _matches(draft: Draft, table: Table, by: Sequence[str]) -> list[list[int]]:
    """Find each item's rows in the table, by its id and by any `by` column that the table has too."""
    body, shared = table.body, [(f"by {n}", table.named(text)[:1]) for n, text in enumerate(by)]
    shared = [(name, found) for name, found in shared if found and name in draft.labels]
    theirs = [
        body.labels(table.sources["id"].columns[0]),
        *(body.labels(found[0].columns[0]) for _, found in shared),
    ]
    ours = [draft.labels["id"], *(draft.labels[name] for name, _ in shared)]
    rows, padded = defaultdict(list), defaultdict(list)
    for position, names in enumerate(zip(*theirs, strict=True)):
        if names[0]:
            rows[tuple(map(plain_id, names))].append(position)
            padded[match_key(names[0])].append((position, names[1:]))

    def near(names: Sequence[str]) -> list[int]:
        """Match an id however it is padded, in rows that are not for another plan."""
        found = padded.get(match_key(names[0]), [])
        return [at for at, labels in found if set(map(plain_id, labels)) <= {"", *map(plain_id, names[1:])}]

    return [rows.get(tuple(map(plain_id, names))) or near(names) for names in zip(*ours, strict=True)]


def _add_breaks(draft: Draft, table: Table, matches: list[list[int]]) -> list[list[int]]:
    """Join the breaks of each item's rows. Returns those of its first break, for its other fields."""
    source, cells = table.sources["price_breaks"], cells_of_breaks(table)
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
    body, ids = table.body, table.body.labels(table.sources["id"].columns[0])
    priced = [each for name, each in table.sources.items() if name in (*reader.sources, "price_breaks")]
    columns = {column for each in priced for column in each.columns}
    filled = np.isfinite([body.numbers(column).values for column in columns]).any(axis=0)
    if len(rows := body.row_numbers[filled & ~np.array(ids, bool)]):
        table.remarks.warnings.append(
            f"Not used, for want of an id: {rows_named(rows)} on sheet {quoted(body.grid.sheet)}. If such a "
            "row is for the item above it, fill the ids down."
        )


def look_up(
    draft: Draft, table: Table, labelled: Mapping[str, Source], by: Sequence[str], *, needed: bool
) -> None:
    """Give each item the table's fields, from those of its rows that meet `where`, if any do.

    With `needed`, an id that the table lacks is a bad row.
    """
    body, sheet, picked = table.body, quoted(table.header.grid.sheet), table.picked_rows()
    matches = [[at for at in found if picked[at]] or found[:1] for found in _matches(draft, table, by)]
    reader = ColumnReader(table)
    _warn_of_no_id(table, reader)
    if "price_breaks" in table.sources:
        matches = _add_breaks(draft, table, matches)
    for name, source in reader.sources.items():
        figures = reader.annual(name, reader.at_rows(name, source.columns[0], np.arange(len(body))))
        # A row with a figure wins over a blank one, and two different figures are a fault.
        filled = [[at for at in found if not np.isnan(figures.values[at])] or found[:1] for found in matches]
        figures.values = np.append(figures.values, np.nan)
        taken = figures.take(np.array([found[0] if found else len(body) for found in filled], np.intp))
        if FIELDS[name].need is Need.REQUIRED:
            taken.require()
        for at, found in enumerate(filled):
            if len(found) > 1 and name in STOCK:
                taken.values[at] = figures.values[found].sum()
            elif len(found) > 1 and np.ptp(figures.values[found]) > 1e-9 * taken.values[at]:
                cure = f"Keep one of them, or pick its row with {option_name('where')}."
                taken.faults[at] = Fault(source.header, f"has figures that disagree. {cure}")
                taken.values[at] = np.nan
            if at in taken.faults and found:
                place = f"on sheet {sheet}, {rows_named(body.row_numbers[found])}, {taken.faults[at].reason}"
                taken.faults[at] = Fault(source.header, place)
        draft.figures[name] = taken
        if name in STOCK and (several := [at for at, found in enumerate(filled) if len(found) > 1]):
            table.remarks.warnings.append(
                f"{quoted(source.header)} was added up over the rows on sheet {sheet} of "
                f"{listed(several, name=draft.labels['id'].__getitem__)}. If they are repeats, or for "
                f"different dates, pick one with {option_name('where')}."
            )
    for name, source in labelled.items():
        texts = body.labels(source.columns[0])
        found_texts = [list(dict.fromkeys(filter(None, (texts[at] for at in found)))) for found in matches]
        draft.labels[name] = [next(iter(found), "") for found in found_texts]
        for at in [
            at
            for at, found in enumerate(found_texts)
            if name.startswith("by ") and len(set(map(plain_id, found))) > 1
        ]:
            rows = rows_named(body.row_numbers[matches[at]])
            draft.faults[at] = (
                f"{quoted(source.header)} on sheet {sheet}, {rows}, disagrees. Keep one of them."
            )
    unmatched = [
        at for at, found in enumerate(matches) if not found and draft.figures["demand"].values[at] != 0
    ]
    if needed:
        draft.faults |= dict.fromkeys(
            unmatched, f"The id is not on sheet {sheet}. Add it there, or correct it."
        )
    elif unmatched and table.sources.keys() - {"id", "price_breaks"}:
        names = listed(unmatched, 500, name=lambda at: quoted(draft.labels["id"][at]))
        table.remarks.warnings.append(f"Not on sheet {sheet}, so planned without its fields: {names}.")
