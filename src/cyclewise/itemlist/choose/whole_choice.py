"""Choose the best whole reading: its sheet, header row, layout, fields, joins and period."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from cyclewise.itemlist.choose.field_choice import TableChoice
from cyclewise.itemlist.choose.joins import Joins, choose_joins
from cyclewise.itemlist.choose.layout_choice import choose_layout
from cyclewise.itemlist.choose.needs import COSTS
from cyclewise.itemlist.choose.other_tables import OtherTables, find_key
from cyclewise.itemlist.choose.period_choice import Period, choose_period, with_period
from cyclewise.itemlist.locate.finding import find_headers
from cyclewise.itemlist.locate.header_row import HeaderRow
from cyclewise.itemlist.locate.our_results import is_our_item_list, is_our_report
from cyclewise.itemlist.locate.stacking import with_sheets_stacked
from cyclewise.itemlist.profile.table_profile import TableProfile
from cyclewise.itemlist.propose.proposals import SURE
from cyclewise.schema.options import Options
from cyclewise.schema.words import words
from cyclewise.sheets.cells import Grid

# A result of CYCLE_ITEMS has been read already, so the options that say how to read are not for it.
_AS_READ: dict[str, Any] = {
    name: getattr(Options(), name)
    for name in ("column", "picks", "where", "demand_per", "history_from", "history_to")
} | {"rows": "items"}
_FEWEST_IN_A_COPY = 5  # rows; shorter lists may agree by chance
_PIVOT_HEADERS = (("sum", "of"), ("count", "of"), ("average", "of"), ("suma", "de"), ("somme", "de"))


class Merit(NamedTuple):
    """How well a table would serve as the item list. Merits compare part by part, and greater is better."""

    named_demand: bool
    has_demand: bool
    named_columns: int
    has_rows: bool
    has_price: bool  # of its own, or on a sheet that shares its ids
    is_users: bool  # it is no report of ours
    known_costs: int  # how many of the holding cost and the order cost can be worked out
    is_no_pivot: bool
    states_demand: bool  # a header says so, or the lines are surely sales
    has_own_price: bool
    is_shown: bool
    has_id: bool
    is_no_purchase: bool
    is_history: bool  # a list of items beside it is likely to be a summary of its lines
    promise: int  # for a table that cannot be planned as it stands, how much of it is understood


@dataclass(frozen=True, eq=False)
class Choice:
    """The best reading of a workbook, with its runners-up."""

    joins: Joins
    period: Period
    options: Options  # as they apply to the main table
    others: OtherTables
    equals: tuple[TableChoice, ...]  # other lists that are as good
    runners_up: tuple[TableChoice, ...]  # other lists that could be planned instead

    @property
    def main(self) -> TableChoice:
        return self.joins.main

    @property
    def tables(self) -> tuple[TableChoice, ...]:
        return (self.main, *self.joins.lookups)


def choose(grids: Sequence[Grid], options: Options) -> Choice:
    grids, options = with_sheets_stacked(grids, options)
    main, equals, runners_up = choose_list(grids, options)
    main = _in_memory(main)
    own = main.header.options
    # `Warehouse; Supplier` is two columns to plan by, unless it is one column's header.
    entries = [[entry] if main.named(entry) else entry.split(";") for entry in own.by]
    own = replace(own, by=tuple(name.strip() for names in entries for name in names if name.strip()))
    period = choose_period(main)
    main = with_period(main, period)
    others = OtherTables(grids, main.header.options if is_our_item_list(main.header) else options, main)
    return Choice(choose_joins(main, others, own), period, own, others, equals, runners_up)


def choose_list(
    grids: Sequence[Grid], options: Options
) -> tuple[TableChoice, tuple[TableChoice, ...], tuple[TableChoice, ...]]:
    """Return the table with the demand, any others that are as good, and the others that could be planned."""
    tables = [choose_layout(TableProfile(_as_read(header))) for header in find_headers(grids, options)]
    # What CYCLE_ITEMS has stored may be out of date, so the lines that it came from are read instead.
    originals = [table for table in tables if not is_our_item_list(table.header)]
    if any("demand" in table.chosen for table in originals):
        tables = originals
    merits = {table: _merit(table, tables) for table in tables}
    best, *others = sorted(tables, key=lambda table: (merits[table], _size(table)), reverse=True)
    if is_our_item_list(best.header):
        return best, (), ()
    others = [table for table in others if "demand" in table.chosen and _apart(table.header, best.header)]
    others = [table for table in others if not _is_a_copy(table, best)]
    equals = [table for table in others if merits[table] == merits[best] and not _is_a_sample(table, best)]
    runners_up = [table for table in others if _is_alternative(table, best) and table not in equals]
    return best, tuple(equals), tuple(runners_up)


def _size(table: TableChoice) -> int:
    """Of two equal lists, the likelier has more items, and then fewer repeats of them."""
    item = table.source("id")
    if item is None or table.has_lines:
        return len(table.profile.body)
    return round(table.profile.of(item).distinct * 2 - len(table.profile.of(item).codes))


def _is_a_sample(table: TableChoice, best: TableChoice) -> bool:
    """Tell whether a history is so much shorter than the best that nobody would plan from it instead."""
    return table.has_lines and best.has_lines and 2 * len(table.profile.body) < len(best.profile.body)


def _is_a_copy(one: TableChoice, other: TableChoice) -> bool:
    """Tell whether two tables give the same figures for the same items, as the steps of a worked sheet do."""
    if one.chosen.keys() - {"description"} != other.chosen.keys() - {"description"}:
        return False
    if min(len(one.profile.body), len(other.profile.body)) < _FEWEST_IN_A_COPY:
        return False
    fields = [field for field in one.chosen if field != "description"]
    rows = []
    for table in (one, other):
        columns = [
            table.profile.body.labels(c) for field in fields for c in table.chosen[field].source.columns
        ]
        rows.append(Counter(row for row in zip(*columns, strict=True) if all(row[:2])))
    return rows[0] == rows[1]


def _as_read(header: HeaderRow) -> HeaderRow:
    return (
        replace(header, options=replace(header.options, **_AS_READ)) if is_our_item_list(header) else header
    )


def _in_memory(table: TableChoice) -> TableChoice:
    """Read all of a long text file if it lists items. Only a history is added up a block at a time."""
    grid = table.header.grid
    if grid.rest is None or table.has_lines or "demand" not in table.chosen:
        return table
    return choose_layout(TableProfile(replace(table.header, grid=grid.whole())))


def is_priced(table: TableChoice) -> bool:
    return not table.chosen.keys().isdisjoint((*COSTS, "holding_cost"))


def _merit(table: TableChoice, every_table: Sequence[TableChoice]) -> Merit:
    header = table.header
    options = header.options
    has_rows = len(table.profile.body) > 0
    has_demand = "demand" in table.chosen or (header.fit.has_demand and not has_rows)
    fields = set(table.chosen)
    if has_demand and not is_priced(table):
        priced = [other for other in every_table if other.header.grid is not header.grid and is_priced(other)]
        joined = next((other for other in priced if find_key(other.profile, table)[1] > 0.5), None)
        fields.update(joined.chosen if joined else ())
    has_price = not fields.isdisjoint((*COSTS, "holding_cost"))
    has_rate = "holding_rate" in fields or options.holding_rate is not None
    is_held = "holding_cost" in fields or (has_price and has_rate)
    is_ordered = "order_cost" in fields or options.order_cost is not None
    demand = table.source("demand")
    return Merit(
        named_demand=header.fit.named_demand,
        has_demand=has_demand,
        named_columns=header.fit.named_columns,
        has_rows=has_rows,
        has_price=has_price,
        is_users=not is_our_report(header),
        known_costs=is_held + is_ordered,
        is_no_pivot=not any(words(text)[:2] in _PIVOT_HEADERS for text in header.headers.values()),
        states_demand=bool(demand and demand.rank) or (table.has_lines and table.score("demand") >= SURE),
        has_own_price=is_priced(table),
        is_shown=not header.grid.hidden,
        has_id="id" in table.chosen,
        is_no_purchase=not table.profile.shows_purchases,
        is_history="date" in table.chosen,
        promise=0 if has_demand and is_priced(table) else len(table.chosen) + 2 * bool(table.hints("demand")),
    )


def _is_alternative(table: TableChoice, best: TableChoice) -> bool:
    """Tell whether a table with demand is another list that could be planned instead of the best."""
    if is_our_report(table.header) or table.profile.shows_purchases:
        return False
    unpriced = not is_priced(best) and "id" in table.chosen and table.header.grid is not best.header.grid
    return is_priced(table) or unpriced


def _apart(one: HeaderRow, other: HeaderRow) -> bool:
    """Tell whether two header rows head different lists, rather than repeat the headers of one."""
    return (
        one.grid is not other.grid
        or bool(one.table and other.table)
        or not one.headers.keys() & other.headers.keys()
    )
