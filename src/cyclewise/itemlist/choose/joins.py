"""Choose the other tables that supply fields, and the one table that each field is read from."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from cyclewise.itemlist.choose.field_choice import TableChoice
from cyclewise.itemlist.choose.needs import COSTS, STAND_INS, missing_fields
from cyclewise.itemlist.choose.other_tables import Other, OtherTables
from cyclewise.itemlist.choose.sheet_figures import priced_share, says_the_same
from cyclewise.itemlist.headers.candidates import Source
from cyclewise.itemlist.headers.field_headers import BEST, FAIR
from cyclewise.itemlist.ids import match_key
from cyclewise.itemlist.locate.sheet_options import split_sheet
from cyclewise.itemlist.profile.table_profile import fixed_by
from cyclewise.itemlist.propose.proposals import SURE, Proposal
from cyclewise.itemlist.propose.stock_rules import is_named_for_orders
from cyclewise.itemlist.stock.stock_rows import DATED_BY
from cyclewise.itemlist.values.average_cost import quantity_column
from cyclewise.schema.fields import FIELDS, STOCK, Need
from cyclewise.schema.options import Options
from cyclewise.sheets.cells import Grid

_OF_STOCK = ("id", *STOCK, "due_date", "expiry")
_BREAKS_SHEET = re.compile("break(?!down)|tier|staffel|discount", re.IGNORECASE)
_OF_SELLING = re.compile("customer|client|kunde|sales|selling|retail", re.IGNORECASE)
_FEW_PRICED = 0.5  # shares of the items
_NEARLY_ALL_PRICED = 0.9


@dataclass(frozen=True, eq=False)
class Joins:
    """The tables in use. Each field is left in just one of them, except for the id and stock."""

    main: TableChoice
    lookups: tuple[TableChoice, ...]
    rivals: Mapping[str, tuple[TableChoice, ...]]  # by field or label: the tables that offer it equally
    unused_breaks: tuple[TableChoice, ...]  # named for price breaks, but not read as such
    unused_stock: tuple[TableChoice, ...]  # with stock or open orders, but not joined


def choose_joins(main: TableChoice, others: OtherTables, options: Options) -> Joins:
    """Use the tables that the user names or gives, and any one table that has what the main one lacks."""
    used = [other.table for other in others.all if other.is_given or other.is_named]
    rivals: dict[str, tuple[TableChoice, ...]] = {}

    def has(*fields: str) -> bool:
        return any(field in table.chosen for table in (main, *used) for field in fields)

    def look_for(name: str, offers: Sequence[Other]) -> None:
        tables = _contenders([offer.table for offer in offers], name, main)
        if len(tables) == 1 and tables[0] not in used:
            used.append(tables[0])
        elif tables and set(tables).isdisjoint(used):
            rivals[name] = tuple(tables)

    for field in missing_fields([main, *used], options):
        look_for(field, _best_offers(others.with_any(field, *STAND_INS.get(field, ())), field))
    if better := _better_cost(main, others) or _fuller_cost(main, others):
        look_for("unit_cost", [better])
        main = main.without((*COSTS, "cost_per"))
    named_for_breaks = (
        [] if has("price_breaks") or "price_breaks" in options.column else _breaks_sheets(main, others)
    )
    look_for("price_breaks", [other for other in named_for_breaks if "price_breaks" in other.table.chosen])
    for text in (*options.by, *(condition.header for condition in options.where)):
        if not find_label(text, [main, *used], others.grids)[1]:
            name = split_sheet(text, others.grids)[1]
            look_for(text, [other for other in others.all if other.share and other.table.named(name)])
    unused_breaks = () if has("price_breaks") else tuple(other.table for other in named_for_breaks)
    for_stock, unused_stock = _stock_tables(main, used, others)
    main, lookups, twice = _share_out(main, used)
    return Joins(main, (*lookups, *for_stock), rivals | twice, unused_breaks, unused_stock)


def _contenders(tables: Sequence[TableChoice], name: str, main: TableChoice) -> list[TableChoice]:
    """Put the likeliest table for a field first. It stands alone if the others only repeat what it says."""
    if len(tables) < 2 or name not in FIELDS:
        return list(tables)

    def likelihood(table: TableChoice) -> tuple[float, float]:
        return priced_share(table, main) if name in COSTS else 0, table.score(name)

    ranked = sorted(tables, key=likelihood, reverse=True)
    # Of tables that agree, the one with most fields loses least.
    for table in sorted(ranked, key=lambda each: -len(each.chosen)):
        if all(says_the_same(table, other, name, main) for other in ranked if other is not table):
            return [table]
    return ranked


def _best_offers(offers: Sequence[Other], field: str) -> list[Other]:
    """Of several sheets with a cost, keep those that price most items, surely and in one row each."""
    if field != "unit_cost":
        return list(offers)

    def merit(offer: Other) -> tuple[bool, ...]:
        item = offer.table.source("id")
        return (
            offer.share > 0.5,
            offer.table.score(*COSTS, "holding_cost") > FAIR,
            _has_one_price(offer.table),
            item is not None and not offer.table.profile.of(item).repeated,
        )

    return [offer for offer in offers if merit(offer) == max(map(merit, offers))]


def _has_one_price(table: TableChoice) -> bool:
    """Tell whether each id has one cost, or one for each quantity or date, or costs to average."""
    cost = table.source("unit_cost")
    item = table.source("id")
    if not (cost and item) or table.chosen.keys() & {"price_breaks", "valid_from", "valid_to"}:
        return True
    if quantity_column(table.header.headers, {field: each.source for field, each in table.chosen.items()}):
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


def _fuller_cost(main: TableChoice, others: OtherTables) -> Other | None:
    """Where the main table prices few items, find a sheet as clearly headed that prices nearly all."""
    own = next((main.chosen[field] for field in COSTS if field in main.chosen), None)
    if own is None or own.is_named:
        return None
    offers = {}
    for other in others.with_any("unit_cost"):
        cost = other.table.source("unit_cost")
        if cost and cost.rank >= min(own.source.rank, BEST) and _has_one_price(other.table):
            offers[other.table] = other
    if not offers or priced_share(main, main) >= _FEW_PRICED:
        return None
    full = [other for table, other in offers.items() if priced_share(table, main) > _NEARLY_ALL_PRICED]
    best = _contenders([other.table for other in _best_offers(full, "unit_cost")], "unit_cost", main)
    return offers[best[0]] if len(best) == 1 else None


def _is_clearer(other: Other, own: Proposal, main: TableChoice) -> bool:
    cost = other.table.chosen.get("unit_cost")
    if (
        cost is None
        or not _has_one_price(other.table)
        or cost.score <= own.score + (0 if other.is_given else 0.5)
    ):
        return False
    if cost.source.rank and (cost.score > FAIR or not (own.source.rank or main.has_lines)):
        return True
    # Anything less than a clear cost must not lose items that the main table can price.
    is_complete = other.share == 1 and other.table.profile.of(cost.source).filled == 1
    return is_complete and (cost.score > FAIR or not own.source.rank)


def _breaks_sheets(main: TableChoice, others: OtherTables) -> list[Other]:
    """Return the sheets that are named for price breaks, unless they hold selling prices."""
    named = [other for other in others.all if _BREAKS_SHEET.search(other.sheet or "")]
    named = [other for other in named if not _OF_SELLING.search(other.sheet or "") and other.share]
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
    for field in STOCK:
        dated_by = DATED_BY.get(field, "")
        home = next((table for table in (main, *used, *joined) if field in table.chosen), None)
        is_settled = home is not None and (home.chosen[field].is_named or dated_by in home.chosen)
        if is_settled or field in main.header.options.column:
            continue
        # A sheet that dates the stock says more than a total does.
        offers = [other for other in others.all if other.has(field) and (not home or other.has(dated_by))]
        offers = [
            each for each in offers if field in each.table.chosen and each.table not in (*used, *joined)
        ]
        matching = [other.table for other in offers if other.share]
        if len(matching) == 1:
            joined += matching
        elif field in DATED_BY or matching:
            unused += [other.table for other in offers]
    has_orders = any("on_order" in table.chosen for table in (main, *used, *joined))
    for other in () if has_orders or "on_order" in main.header.options.column else others.all:
        if is_named_for_orders(other.sheet or "") and other.table not in used:
            unused.append(other.table)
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
        is_open = decisive and not named and main not in homes
        if is_open:
            homes = _contenders(homes, fields[0], main)
        if len(homes) > 1 and (main in named or is_open):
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
