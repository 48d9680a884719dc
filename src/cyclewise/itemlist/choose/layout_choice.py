"""Tell a history, which has a line for each sale, issue or period, from a list with a row for each item.

Unless it is plainly a list, the table is read both ways. Each rule here then gives points for lines, or
takes them away.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from cyclewise.itemlist.choose.field_choice import TableChoice, choose_fields
from cyclewise.itemlist.headers.candidates import NAMED, Source
from cyclewise.itemlist.headers.field_headers import EXACT
from cyclewise.itemlist.history.timeline import Timeline
from cyclewise.itemlist.profile.column_profile import ColumnProfile
from cyclewise.itemlist.profile.table_profile import MOST_COMPARED, TableProfile
from cyclewise.itemlist.propose.date_rules import DATE, period_of_dates
from cyclewise.itemlist.propose.id_rules import labels_of_lines, names_an_item
from cyclewise.itemlist.propose.proposals import RULED_OUT, SURE, Evidence, Layout, Reason
from cyclewise.itemlist.propose.rule_book import propose
from cyclewise.schema.durations import DAY

_MANY_ROWS = 50
_MANY_REPEATS = 0.25  # as a share of the rows


class _Readings(NamedTuple):
    table: TableProfile
    items: TableChoice
    lines: TableChoice

    @property
    def stated_demand(self) -> Source | None:
        """The demand that a header or the user gives, which a list of items could have as well."""
        demand = self.items.source("demand")
        return demand if demand and demand.rank else None

    @property
    def date(self) -> Source | None:
        return self.lines.source("date")

    @property
    def has_orders(self) -> bool:
        """Whether the rows have order numbers or customers, and figures that could be those orders' own."""
        demand = self.stated_demand
        is_a_rate = demand is not None and self.table.of(demand).is_about("demand")
        return not is_a_rate and any(
            not (each.moments or each.is_about("purchase")) for each in self.table.documents
        )

    def ids_repeat(self) -> bool:
        """Tell whether items have several rows within one separate plan."""
        item = self.lines.source("id")
        names = [name.strip() for entry in self.table.options.by for name in (entry, *entry.split(";"))]
        by = [source for name in names for source in self.items.named(name)[:1]]
        return item is not None and self.table.repeats([item, *by])


def choose_layout(table: TableProfile) -> TableChoice:
    if table.options.rows:
        return choose_fields(table, Layout.LINES if table.options.rows == "lines" else Layout.ITEMS)
    items = choose_fields(table, Layout.ITEMS)
    demand = items.source("demand")
    if (demand and len(demand.columns) > 1) or not _could_be_lines(table):
        return items
    readings = _Readings(table, items, choose_fields(table, Layout.LINES))
    points = sum(reason.points for rule in _RULES for reason in rule(readings))
    return readings.lines if points > 0 else items


def _could_be_lines(table: TableProfile) -> bool:
    """Tell quickly whether any column has dates or repeating labels. No rule is for lines without them."""
    evidence = Evidence(table, Layout.LINES, {})
    labels = [*evidence.headed("id"), *(each.source for each in labels_of_lines(evidence))]
    return any(table.of(each).repeated >= _MANY_REPEATS for each in labels) or bool(propose(DATE, evidence))


def _dated_repeats(readings: _Readings) -> Iterator[Reason]:
    table = readings.table
    stated = readings.stated_demand
    if readings.date is None:
        return
    if stated and not table.of(readings.date).moments and readings.lines.score("date") < SURE:
        return  # a list that can be planned as it stands is not made a history by dates that cannot be read
    if readings.ids_repeat():
        yield Reason(3, "its items have several dated rows")
    elif "id" not in readings.lines.chosen:
        repeating = [each for each in readings.lines.rankings["id"] if table.of(each.source).repeated]
        if repeating and "id" not in readings.items.chosen and not (stated and stated.rank == EXACT):
            yield Reason(1, "its rows are dated, and some label repeats")
    elif _is_named_once(table.of(readings.lines.chosen["id"].source)):
        yield Reason(1, "each item is named once, on or above its dated rows")
    elif (
        "demand" in readings.lines.chosen
        and table.shows_sales
        and (readings.has_orders or (table.documents and not stated))
    ):
        yield Reason(1, "each row is a dated sale")


def _is_named_once(item: ColumnProfile) -> bool:
    return item.filled < 0.5 and bool(item.codes[0] >= 0)


def _undated_repeats(readings: _Readings) -> Iterator[Reason]:
    """Without dates, repeated ids may be sites, so it takes more to make them lines."""
    table = readings.table
    source = readings.lines.source("id")
    if readings.date or source is None or "demand" not in readings.lines.chosen:
        return
    item = table.of(source)
    if item.repeated < _MANY_REPEATS or not readings.ids_repeat():
        return
    labels = [each for each in table.columns.values() if each.holds_names][:MOST_COMPARED]
    if table.documents and table.shows_sales:
        yield Reason(1, "its items are on several orders")
    elif not source.rank and "line_cost" in readings.lines.chosen:
        yield Reason(1, "its rows have totals, and a label that repeats")
    elif (
        item.repeated > 0.5
        and len(item.codes) >= _MANY_ROWS
        and names_an_item(item)
        and not any(_tells_apart(item, each) for each in labels)
    ):
        yield Reason(1, "its items have many rows, which nothing tells apart")


def _tells_apart(item: ColumnProfile, other: ColumnProfile) -> bool:
    """Tell whether each of an item's rows has another value in a column, as it would for its sites."""
    pairs = (item.codes * (other.distinct + 1) + other.codes)[item.codes >= 0]
    return len(np.unique(pairs)) == len(pairs)


def _codes_differ(readings: _Readings) -> Iterator[Reason]:
    """Names and models may repeat in a list whose every row has a code of its own."""
    table = readings.table
    demand = readings.stated_demand
    code = readings.items.source("id")
    item = readings.lines.source("id")
    if not (demand and code and code.rank and item) or code.columns == item.columns:
        return
    # A bare Id may number the lines, if a header clearly names their item.
    is_named = item.rank and names_an_item(table.of(item))
    is_a_number = not names_an_item(table.of(code))
    if not table.of(item).is_about("category"):
        if is_named and (readings.has_orders or is_a_number):
            return
        if is_a_number and table.of(code).is_whole and (readings.has_orders or item.rank):
            return
    if table.of(code).filled > 0.9 and not table.repeats([code]):
        yield Reason(-4, "each row has its own item code")


def _period_is_not_the_dates(readings: _Readings) -> Iterator[Reason]:
    """Annual demand beside a date is not that day's."""
    demand = readings.lines.source("demand")
    date = readings.date
    span = readings.table.options.demand_per or (demand.span if demand else None)
    if span is None or not readings.stated_demand:
        return
    if date is None:
        if demand and demand.span:
            yield Reason(RULED_OUT, "its demand has a period of its own")
        return
    if period_of_dates(readings.table, date).period != span.period:
        yield Reason(RULED_OUT, "its demand is not for each row's date")


def _is_a_snapshot(readings: _Readings) -> Iterator[Reason]:
    """If every row has the same day, it is that of the export."""
    table = readings.table
    date = readings.date
    if not (date and readings.stated_demand) or len(date.columns) > 1 or table.header.grid.rest:
        return
    if date.rank != NAMED and not table.options.history_from:
        cells = set(table.body.cells(date.columns[0])) - {None, ""}
        if len(cells) == 1 and Timeline.span_of(cells, None) == DAY:
            yield Reason(RULED_OUT, "all its rows have one date")


def _has_a_row_for_each_site(readings: _Readings) -> Iterator[Reason]:
    """An item with one row at each site is not sold on those rows' dates, unless something says so."""
    table = readings.table
    item = readings.lines.source("id")
    demand = readings.stated_demand
    if not (item and demand and readings.date) or readings.date.rank == NAMED or table.documents:
        return
    is_of_a_delivery = table.of(readings.date).is_about("purchase", "later")
    is_a_rate = table.of(demand).is_about("demand") and readings.date.rank != EXACT
    if (is_of_a_delivery or is_a_rate) and any(
        _tells_apart(table.of(item), each) for each in table.about("place")
    ):
        yield Reason(-4, "each item has one row for each site")


_RULES = (
    _dated_repeats,
    _undated_repeats,
    _codes_differ,
    _period_is_not_the_dates,
    _is_a_snapshot,
    _has_a_row_for_each_site,
)
