"""Choose the other tables that supply fields, and the column that joins each to the items."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from cyclewise.itemlist.choose.field_choice import TableChoice, choose_fields
from cyclewise.itemlist.choose.needs import COSTS, STAND_INS, missing_fields
from cyclewise.itemlist.headers.candidates import NAMED, SWITCHED_OFF, Source, named_sources
from cyclewise.itemlist.headers.field_headers import EXACT, FAIR, GOOD, LOOSE
from cyclewise.itemlist.history.ledger import match_key
from cyclewise.itemlist.locate.header_rows import (
    HeaderRow,
    header_rows,
    is_our_item_list,
    is_our_report,
    likeliest_header,
)
from cyclewise.itemlist.locate.sheet_options import for_sheet, split_sheet
from cyclewise.itemlist.profile.column_profile import ColumnProfile
from cyclewise.itemlist.profile.table_profile import TableProfile, fixed_by
from cyclewise.itemlist.propose.proposals import SURE, Layout, Proposal, proposal
from cyclewise.schema.fields import FIELDS, STOCK, Need
from cyclewise.schema.options import Options
from cyclewise.schema.words import key
from cyclewise.sheets.cells import Grid

OF_THE_DEMAND = ("demand", "demand_per", "date", "line_cost", "returns")
_OF_STOCK = ("id", *STOCK, "due_date", "expiry")
_BREAKS_SHEET = re.compile("break(?!down)|tier|staffel|discount", re.IGNORECASE)
_OF_SELLING = re.compile("customer|client|kunde|sales|selling|retail", re.IGNORECASE)
_FROM_QUANTITY = re.compile(
    r"(?:from|min|minimum|ab|order)?(?:qty|quantity|menge|quantite|cantidad|quantidade)(?:from|ab|min)?"
)


@dataclass(frozen=True, eq=False)
class Other:
    """A table besides the main one, read as a lookup."""

    table: TableChoice
    share: float  # of the main table's ids that it has; 1 where the user named its key

    def has(self, *fields: str) -> bool:
        return not self.table.chosen.keys().isdisjoint(fields)


@dataclass(frozen=True, eq=False)
class Joins:
    """The tables in use. Each field is left in just one of them, except for the id and stock."""

    main: TableChoice
    lookups: tuple[TableChoice, ...]
    rivals: Mapping[str, tuple[TableChoice, ...]]  # by field or label: the tables that offer it equally
    unused_breaks: tuple[TableChoice, ...]  # named for price breaks, but not read as such
    unused_stock: tuple[TableChoice, ...]  # with stock or open orders, but not joined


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
        return [_as_lookup(TableProfile(header), self._main) for header in headers if header not in ours]

    def with_any(self, *fields: str) -> list[Other]:
        """Return those that share the items' ids and have any of these fields."""
        return [other for other in self.all if other.share and other.has(*fields)]

    def _headers(self, grid: Grid) -> list[HeaderRow]:
        """Return the header row of another sheet, or those of the other Excel tables on the main one."""
        own = for_sheet(self.options, grid, self.grids)
        own = replace(own, column={f: text for f, text in own.column.items() if not self._is_for_main(f)})
        main = self._main.header
        if grid.sheet == main.grid.sheet and not grid.lookup:
            return [header for header in header_rows(grid, own) if header.table not in (None, main.table)]
        if grid.rest:
            grid = replace(grid.rest.whole(), sheet=grid.sheet, lookup=grid.lookup)
        found = filter(None, [likeliest_header(grid, own), *header_rows(grid, own)])
        return sorted(found, key=lambda header: (-header.fit.named_columns, -len(header.candidates)))[:1]

    def _is_for_main(self, field: str) -> bool:
        """Tell whether `column` names the main table's column for a field, rather than one of any sheet."""
        column = self.options.column
        if field == "id" and any(name.startswith("id!") for name in column):
            return False
        grid, header = split_sheet(column.get(field, ""), self.grids)
        return (
            grid is None and header != SWITCHED_OFF and bool(named_sources(header, self._main.header.headers))
        )


def _as_lookup(profile: TableProfile, main: TableChoice) -> Other:
    joined_by, share = find_key(profile, main)
    table = choose_fields(profile, Layout.ITEMS, joined_by, OF_THE_DEMAND)
    if "id" in table.chosen and (breaks := _rows_of_breaks(table)):
        table = table.using(breaks)
    return Other(table, share)


def find_key(profile: TableProfile, main: TableChoice) -> tuple[Proposal | None, float]:
    """Find the column that holds the main table's ids, and the share of them that it has."""
    theirs = main.source("id")
    headed = profile.header.candidates.get("id", [])
    if theirs is None or (headed and headed[0].rank == NAMED):
        return None, float(theirs is not None)
    ids = _keys(main.profile.of(theirs))
    scores = {}
    for column in profile.columns.values():
        same_header = key(column.header) == key(theirs.header)
        clear = same_header or any(source.columns == (column.column,) for source in headed)
        share = len(ids & _keys(column)) / max(len(ids), 1)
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


def _keys(column: ColumnProfile) -> set[str]:
    return set(map(match_key, column.texts)) - {""}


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
    for column, text in header.headers.items():
        if _FROM_QUANTITY.fullmatch(key(text)) and column not in header.picked:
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


def choose_joins(main: TableChoice, others: OtherTables, options: Options) -> Joins:
    """Use the tables that the user names or gives, and any one table that has what the main one lacks."""
    used = list(_asked_for(others))
    rivals: dict[str, tuple[TableChoice, ...]] = {}

    def has(*fields: str) -> bool:
        return any(field in table.chosen for table in (main, *used) for field in fields)

    def look_for(name: str, offers: Sequence[Other]) -> None:
        tables = [offer.table for offer in offers]
        if len(tables) == 1 and tables[0] not in used:
            used.append(tables[0])
        elif tables and set(tables).isdisjoint(used):
            rivals[name] = tuple(tables)

    for field in missing_fields([main, *used], options):
        look_for(field, _best_offers(others.with_any(field, *STAND_INS.get(field, ())), field))
    if better := _better_cost(main, others):
        look_for("unit_cost", [better])
        main = main.without((*COSTS, "cost_per"))
    named_for_breaks = (
        [] if has("price_breaks") or "price_breaks" in options.column else _breaks_sheets(main, others)
    )
    look_for("price_breaks", [other for other in named_for_breaks if other.has("price_breaks")])
    for text in (*options.by, *(condition.header for condition in options.where)):
        if not find_label(text, [main, *used], others.grids)[1]:
            name = split_sheet(text, others.grids)[1]
            look_for(text, [other for other in others.all if other.share and other.table.named(name)])
    unused_breaks = () if has("price_breaks") else tuple(other.table for other in named_for_breaks)
    for_stock, unused_stock = _stock_tables(main, used, others)
    main, lookups, twice = _share_out(main, used)
    return Joins(main, (*lookups, *for_stock), rivals | twice, unused_breaks, unused_stock)


def _asked_for(others: OtherTables) -> Iterator[TableChoice]:
    options = others.options
    if options.column or options.picks or any(grid.lookup == "given" for grid in others.grids):
        for other in others.all:
            named = [field for field, each in other.table.chosen.items() if each.is_named and field != "id"]
            if named or other.table.header.grid.lookup == "given":
                yield other.table


def _best_offers(offers: Sequence[Other], field: str) -> list[Other]:
    """Of several sheets with a cost, keep those whose column is surely one, and that price most items."""
    if field != "unit_cost":
        return list(offers)

    def merit(offer: Other) -> tuple[bool, bool, bool]:
        return (
            offer.share > 0.5,
            offer.table.score(*COSTS, "holding_cost") > FAIR,
            _has_one_price(offer.table),
        )

    return [offer for offer in offers if merit(offer) == max(map(merit, offers))]


def _has_one_price(table: TableChoice) -> bool:
    """Tell whether each id has one cost, or one for each quantity or date, as on a price list."""
    cost = table.source("unit_cost")
    item = table.source("id")
    if not (cost and item) or table.chosen.keys() & {"price_breaks", "valid_from", "valid_to"}:
        return True
    ids = table.profile.of(item)
    return ids.repeated < 0.1 or fixed_by(ids, table.profile.of(cost)) > 0.9


def _better_cost(main: TableChoice, others: OtherTables) -> Other | None:
    """Find the one price list whose cost is clearer than what the main table has."""
    own = next((main.chosen[field] for field in COSTS if field in main.chosen), None)
    if own is None or (own.source.rank and own.score >= SURE):
        return None
    clearer = [other for other in others.with_any("unit_cost") if _is_clearer(other, own, main)]
    clearer = _best_offers(clearer, "unit_cost")
    return clearer[0] if len(clearer) == 1 else None


def _is_clearer(other: Other, own: Proposal, main: TableChoice) -> bool:
    cost = other.table.chosen["unit_cost"]
    is_given = other.table.header.grid.lookup == "given"
    if not _has_one_price(other.table) or cost.score <= own.score + (0 if is_given else 0.5):
        return False
    if cost.source.rank and (cost.score > FAIR or not (own.source.rank or main.has_lines)):
        return True
    # Anything less than a clear cost must not lose items that the main table can price.
    is_complete = other.share == 1 and other.table.profile.of(cost.source).filled == 1
    return is_complete and (cost.score > FAIR or not own.source.rank)


def _breaks_sheets(main: TableChoice, others: OtherTables) -> list[Other]:
    """Return the sheets that are named for price breaks, unless they hold selling prices."""
    names = {grid.sheet for grid in others.grids if _BREAKS_SHEET.search(grid.sheet or "")}
    names = {name for name in names if not _OF_SELLING.search(name or "")}
    named = [other for other in (others.all if names else ()) if other.share and other.table.sheet in names]
    return [other for other in named if not _is_dearer(other.table, main)]


def _is_dearer(breaks: TableChoice, main: TableChoice) -> bool:
    """Tell whether most items have a price above their unit cost, which a supplier's breaks would not."""
    costs = dict(_prices(main))
    highest: dict[str, float] = {}
    for item, price in _prices(breaks):
        highest[item] = max(price, highest.get(item, 0))
    dearer = [price > 1.05 * costs[item] for item, price in highest.items() if item in costs]
    return 2 * sum(dearer) > len(dearer)


def _prices(table: TableChoice) -> Iterator[tuple[str, float]]:
    item = table.source("id")
    cost = table.source("unit_cost")
    if item and cost:
        body = table.profile.body
        prices = body.numbers(cost.columns[0]).values.tolist()
        pairs = zip(body.labels(item.columns[0]), prices, strict=True)
        yield from ((match_key(text), price) for text, price in pairs if price > 0)


def _stock_tables(
    main: TableChoice, used: Sequence[TableChoice], others: OtherTables
) -> tuple[list[TableChoice], tuple[TableChoice, ...]]:
    """Return the tables to join for their stock alone, and those with stock that cannot be joined."""
    joined: list[TableChoice] = []
    unused: list[TableChoice] = []
    for field, dated_by in (("on_hand", "expiry"), ("on_order", "due_date")):
        home = next((table for table in (main, *used, *joined) if field in table.chosen), None)
        if field in main.header.options.column or (
            home and (home.chosen[field].is_named or dated_by in home.chosen)
        ):
            continue
        # A sheet that dates the stock says more than a total does.
        offers = [
            other for other in others.all if other.has(dated_by if home else field) and other.has(field)
        ]
        offers = [other for other in offers if other.table not in (*used, *joined)]
        matching = [other.table for other in offers if other.share]
        if len(matching) == 1:
            joined += matching
        else:
            unused += [other.table for other in offers]
    only_stock = [table.without(table.chosen.keys() - _OF_STOCK) for table in joined]
    return only_stock, tuple(table for table in dict.fromkeys(unused) if table not in joined)


def _share_out(
    main: TableChoice, lookups: Sequence[TableChoice]
) -> tuple[TableChoice, list[TableChoice], dict[str, tuple[TableChoice, ...]]]:
    """Leave each field in the table that the user named it in, or else in the first that has it.

    Also returns the fields that two tables have an equal claim to.
    """
    tables = [main, *lookups]
    lost: dict[TableChoice, set[str]] = {table: set() for table in tables}
    rivals = {}
    for fields in (COSTS, *((name,) for name in FIELDS if name not in (*COSTS, "id"))):
        claims = [
            (table, table.chosen[field]) for table in tables for field in fields if field in table.chosen
        ]
        named = [table for table, claim in claims if claim.is_named]
        homes = named or [table for table, _ in claims]
        decisive = FIELDS[fields[0]].is_money and FIELDS[fields[0]].need is Need.REQUIRED
        if len(homes) > 1 and (main in named or (decisive and not named and main not in homes)):
            rivals[fields[0]] = tuple(homes)
        for table, _ in claims:
            if table is not homes[0]:
                lost[table].update(fields, ["cost_per"] if fields == COSTS else [])
    main, *others = (table.without(lost[table]) for table in tables)
    return main, others, rivals


def find_label(
    text: str, tables: Sequence[TableChoice], grids: Sequence[Grid]
) -> tuple[TableChoice, list[Source]]:
    """Find the column that `by` or `where` names, in the first table that has it."""
    grid, name = split_sheet(text, grids)
    for table in tables:
        if (grid is None or table.sheet == grid.sheet) and (found := table.named(name)):
            return table, found
    return tables[0], []
