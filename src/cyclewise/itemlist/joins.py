"""Find the other tables that could supply fields, and the column that joins each to the items."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cyclewise.itemlist.columns.choosing import Table
from cyclewise.itemlist.headers.candidates import NAMED, SWITCHED_OFF, Source, named_sources
from cyclewise.itemlist.headers.field_headers import EXACT, GOOD, LOOSE
from cyclewise.itemlist.locate.header_rows import (
    HeaderRow,
    header_rows,
    is_our_item_list,
    is_our_report,
    likeliest_header,
)
from cyclewise.itemlist.locate.sheet_options import for_sheet, split_sheet
from cyclewise.itemlist.lookups import match_key
from cyclewise.schema.options import Options
from cyclewise.schema.words import key
from cyclewise.sheets.cells import Grid

_FROM_QUANTITY = re.compile(
    r"(?:from|min|minimum|ab|order)?(?:qty|quantity|menge|quantite|cantidad|quantidade)(?:from|ab|min)?"
)
OF_THE_DEMAND = ("demand", "demand_per", "date", "line_cost")


def lookup_tables(grids: Sequence[Grid], options: Options, main: Table) -> list[Table]:
    """Return a table for every other sheet, and for each other Excel table on the main one."""
    tables = []
    for grid in grids:
        own = for_sheet(options, grid, grids)
        own = replace(
            own,
            column={
                field: text
                for field, text in own.column.items()
                if not _is_for_main(field, options, grids, main)
            },
        )
        if grid.sheet == main.header.grid.sheet and not grid.lookup:
            headers = [
                header
                for header in header_rows(grid, own)
                if header.table and header.table != main.header.table
            ]
        else:
            grid = replace(grid.rest.whole(), sheet=grid.sheet, lookup=grid.lookup) if grid.rest else grid
            found = filter(None, [likeliest_header(grid, own), *header_rows(grid, own)])
            headers = sorted(found, key=lambda header: (-header.fit.named_columns, -len(header.candidates)))[
                :1
            ]
        tables += [
            _as_lookup(header)
            for header in headers
            if not (is_our_report(header) or is_our_item_list(header))
        ]
    return tables


def _is_for_main(field: str, options: Options, grids: Sequence[Grid], main: Table) -> bool:
    """Tell whether `column` names the main table's column for a field, rather than one of any sheet."""
    if field == "id" and any(name.startswith("id!") for name in options.column):
        return False
    grid, header = split_sheet(options.column.get(field, ""), grids)
    return grid is None and header != SWITCHED_OFF and bool(named_sources(header, main.header.headers))


def _as_lookup(header: HeaderRow) -> Table:
    table = Table(header)
    table.offered = {field: found for field, found in table.offered.items() if field not in OF_THE_DEMAND}
    return table


def keyed(table: Table, main: Table) -> bool:
    """Choose the column of a lookup table that holds the main table's ids. False if none does."""
    own, theirs = table.offered.get("id", []), main.offered.get("id", [])
    if not theirs or (own and own[0].rank == NAMED):
        if own:
            _pair_rows_of_breaks(table)
        return bool(theirs)
    ids = set(map(match_key, main.body.labels(theirs[0].columns[0]))) - {""}
    headed = {source.columns[0] for source in table.header.candidates.get("id", [])}
    scores = {}
    for column, header in table.header.headers.items():
        texts = table.body.labels(column)
        share = len(ids.intersection(map(match_key, set(texts)))) / max(len(ids), 1)
        clear = column in headed or key(header) == key(theirs[0].header)
        if share > (0 if clear else 0.5):
            counts_rows = all(text == str(row) for row, text in enumerate(texts, 1))
            scores[column] = (clear, share, key(header) == key(theirs[0].header), not counts_rows)
    if not scores:
        return False
    column = max(scores, key=scores.__getitem__)
    rivals = {tuple(table.body.labels(each)) for each in scores if scores[each][:3] == scores[column][:3]}
    # Small numbers can match by chance, where codes cannot.
    by_chance = not scores[column][0] and all(text.isdecimal() and len(text) < 4 for text in ids)
    rank = LOOSE if len(rivals) > 1 or by_chance else EXACT
    table.offered["id"] = [Source((column,), table.header.headers[column], rank)]
    for field in ("description", "supplier"):
        if table.offered.get(field) and table.offered[field][0].columns == (column,):
            del table.offered[field]
    _pair_rows_of_breaks(table)
    return True


def _pair_rows_of_breaks(table: Table) -> None:
    """Read a price list that repeats its ids, with a quantity that tells the rows apart, as price breaks."""
    body, offered = table.body, table.offered
    named = offered.get("price_breaks", [])
    if "unit_cost" not in offered or "price_breaks" in table.header.options.column.keys() - offered.keys():
        return
    ids = body.labels(offered["id"][0].columns[0])
    likely = [
        c
        for c, text in table.header.headers.items()
        if _FROM_QUANTITY.fullmatch(key(text)) and c not in table.header.picked
    ]
    columns = [source.columns for source in named] or [
        *(source.columns for source in offered.get("moq", [])),
        *((c,) for c in likely),
    ]
    for column in [
        each[0] for each in columns if len(each) == 1 and np.isfinite(body.numbers(each[0]).values).any()
    ]:
        if named or len(set(ids)) < len(set(zip(ids, body.labels(column), strict=True))):
            price = offered["unit_cost"][0]
            title = f"{table.header.headers[column]} and {price.header}"
            offered["price_breaks"] = [
                Source((column, price.columns[0]), title, named[0].rank if named else GOOD)
            ]
            return
