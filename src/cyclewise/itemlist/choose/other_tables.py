"""Read the tables besides the main one as lookups, each with the column that joins it to the items."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from cyclewise.itemlist.choose.field_choice import TableChoice, choose_fields
from cyclewise.itemlist.headers.candidates import NAMED, Source, named_sources
from cyclewise.itemlist.headers.field_headers import EXACT, GOOD, LOOSE
from cyclewise.itemlist.locate.header_row import HeaderRow
from cyclewise.itemlist.locate.header_rows import header_rows, likeliest_header
from cyclewise.itemlist.locate.our_results import is_our_item_list, is_our_report
from cyclewise.itemlist.locate.sheet_options import for_sheet, split_sheet
from cyclewise.itemlist.profile.table_profile import TableProfile
from cyclewise.itemlist.propose.proposals import Layout, Proposal, proposal
from cyclewise.schema.column_picks import NOT_READ
from cyclewise.schema.options import Options
from cyclewise.schema.words import key, words
from cyclewise.sheets.cells import Grid

OF_THE_DEMAND = ("demand", "demand_per", "date", "line_cost", "returns")
_FROM_QUANTITY = re.compile(
    r"(?:from|min|minimum|ab|order)?(?:qty|quantity|menge|quantite|cantidad|quantidade)(?:from|ab|min)?"
)


class Other:
    """A table besides the main one. Its ids are matched to the items' only when that is needed."""

    def __init__(self, profile: TableProfile, main: TableChoice) -> None:
        self.profile = profile
        self._main = main
        self.sheet = profile.header.grid.sheet
        self.is_given = profile.header.grid.lookup == "given"

    @cached_property
    def _unjoined(self) -> TableChoice:
        return choose_fields(self.profile, Layout.ITEMS, None, OF_THE_DEMAND)

    @cached_property
    def _key(self) -> tuple[Proposal | None, float]:
        return find_key(self.profile, self._main)

    @property
    def share(self) -> float:
        """The share of the main table's ids that it has, or 1 where the user named its key."""
        return self._key[1]

    @cached_property
    def table(self) -> TableChoice:
        table = choose_fields(self.profile, Layout.ITEMS, self._key[0], OF_THE_DEMAND)
        breaks = _rows_of_breaks(table) if "id" in table.chosen else None
        return table.using(breaks) if breaks else table

    @property
    def is_named(self) -> bool:
        """Tell whether the user has named one of its columns for a field other than the id."""
        return any(each.is_named for field, each in self._unjoined.chosen.items() if field != "id")

    def has(self, *fields: str) -> bool:
        return not self._unjoined.chosen.keys().isdisjoint(fields)


class OtherTables:
    """Every other table that could be a lookup. They are looked at only when one is wanted."""

    def __init__(self, grids: Sequence[Grid], options: Options, main: TableChoice) -> None:
        self.grids = grids
        self.options = options
        self._main = main

    @cached_property
    def all(self) -> list[Other]:
        if len(self.grids) == 1 and len(self._main.header.grid.tables) < 2:
            return []
        headers = [header for grid in self.grids for header in self._headers(grid)]
        ours = [header for header in headers if is_our_report(header) or is_our_item_list(header)]
        return [Other(TableProfile(header), self._main) for header in headers if header not in ours]

    def with_any(self, *fields: str) -> list[Other]:
        """Return those that share the items' ids and have any of these fields."""
        return [other for other in self.all if other.has(*fields) and other.share]

    def _headers(self, grid: Grid) -> list[HeaderRow]:
        """Return the header row of another sheet, or those of the other Excel tables on the main one."""
        own = for_sheet(self.options, grid, self.grids)
        own = replace(own, column={f: text for f, text in own.column.items() if not self._is_for_main(f)})
        main = self._main.header
        if grid.sheet == main.grid.sheet and not grid.lookup:
            return [header for header in header_rows(grid, own) if header.table not in (None, main.table)]
        grid = grid.whole()
        found = filter(None, [likeliest_header(grid, own), *header_rows(grid, own)])
        return sorted(found, key=lambda header: (-header.fit.named_columns, -len(header.candidates)))[:1]

    def _is_for_main(self, field: str) -> bool:
        """Tell whether `column` names the main table's column for a field, rather than one of any sheet."""
        column = self.options.column
        if field == "id" and any(name.startswith("id!") for name in column):
            return False
        grid, header = split_sheet(column.get(field, ""), self.grids)
        return grid is None and header != NOT_READ and bool(named_sources(header, self._main.header.headers))


def find_key(profile: TableProfile, main: TableChoice) -> tuple[Proposal | None, float]:
    """Find the column that holds the main table's ids, and the share of them that it has."""
    theirs = main.source("id")
    headed = profile.header.candidates.get("id", [])
    if theirs is None or (headed and headed[0].rank == NAMED):
        return None, float(theirs is not None)
    ids = main.profile.of(theirs).ids
    scores = {}
    for column in profile.columns.values():
        same_header = key(column.header) == key(theirs.header)
        clear = same_header or any(source.columns == (column.column,) for source in headed)
        if not clear and column.holds_figures and not column.is_whole:
            continue
        share = len(ids & column.ids) / max(len(ids), 1)
        if share > (0 if clear else 0.5):
            numbers_rows = column.counts_rows and column.values[0] == 1
            scores[column] = (clear, share, same_header, not numbers_rows)
    if not scores:
        return None, 0.0
    best = max(scores, key=scores.__getitem__)
    clear, share, *_ = scores[best]
    equals = {
        tuple(profile.body.labels(each.column)) for each in scores if scores[each][:3] == scores[best][:3]
    }
    # Small numbers can match by chance, where codes cannot.
    by_chance = not clear and all(text.isdecimal() and len(text) < 4 for text in ids)
    rank = LOOSE if len(equals) > 1 or by_chance else EXACT
    return proposal("id", Source((best.column,), best.header, rank), rank, "it holds the items' ids"), share


def _rows_of_breaks(table: TableChoice) -> Proposal | None:
    """Read a price list that repeats its ids, with a quantity that tells the rows apart, as price breaks."""
    header = table.header
    body = table.profile.body
    price = table.source("unit_cost")
    headed = table.source("price_breaks")
    if price is None or ("price_breaks" in header.options.column and not headed):
        return None
    if table.profile.about("document", "customer") and not headed:
        return None
    likely = [source.columns for source in filter(None, [table.source("moq")])]
    # Beside dates that differ, a bare quantity is what was bought on that day.
    is_dated = any(
        column.distinct > 1 and column.words.field in (None, "date") for column in table.profile.about("date")
    )
    for column, text in header.headers.items():
        is_bought = is_dated and len(words(text)) == 1
        if _FROM_QUANTITY.fullmatch(key(text)) and column not in header.picked and not is_bought:
            likely.append((column,))
    ids = body.labels(table.chosen["id"].source.columns[0])
    for column, *more in [headed.columns] if headed else likely:
        if more or not np.isfinite(body.numbers(column).values).any():
            continue
        if headed or len(set(ids)) < len(set(zip(ids, body.labels(column), strict=True))):
            title = f"{header.headers[column]} and {price.header}"
            source = Source((column, price.columns[0]), title, headed.rank if headed else GOOD)
            return proposal("price_breaks", source, source.rank, "its rows give a price for each quantity")
    return None
