"""Add up each item's stock and open orders over its rows on a lookup sheet."""

from collections import defaultdict
from itertools import chain

import numpy as np

from cyclewise.errors import option_name
from cyclewise.itemlist.chosen import Table
from cyclewise.itemlist.draft import Draft, IdleItem
from cyclewise.itemlist.headers.field_headers import read_header
from cyclewise.itemlist.headers.topics import topics
from cyclewise.itemlist.history.timeline import read_moment
from cyclewise.itemlist.ids import match_key
from cyclewise.itemlist.rows.mark_words import is_status_header
from cyclewise.itemlist.rows.totals import says_total
from cyclewise.itemlist.stock.stock_rows import StockRows, lists_orders
from cyclewise.itemlist.values.column_reader import ColumnReader
from cyclewise.itemlist.values.date_styles import read_dates
from cyclewise.itemlist.values.figures import Figures
from cyclewise.ordering.free_stock import Lots
from cyclewise.schema.fields import BETWEEN_LABELS, STOCK
from cyclewise.schema.words import words
from cyclewise.sheets.cell_text import quoted
from cyclewise.solver.model import Bools
from cyclewise.wording import listed

_DAY_OF_A_COUNT = {"date", "day", "week", "month", "period", "stock", "filler"}


def latest_count(table: Table) -> Bools:
    """Mark the rows that count. Where most items' stock is listed on each of many dates, only the last do."""
    body = table.body
    ids = table.ids
    items = len(set(ids))
    if "on_hand" not in table.sources or "expiry" in table.sources or len(ids) < 1.5 * items:
        return np.ones(len(ids), bool)
    for column, header in table.unread().items():
        meanings = read_header(header).meanings
        if not meanings or not meanings <= _DAY_OF_A_COUNT or meanings <= {"stock", "filler"}:
            continue
        if "purchase" in topics(header) or "added" in words(header):  # it dates a batch's arrival
            continue
        cells = body.cells(column)
        moments = {cell: read_moment(cell) for cell in set(cells)}
        dated = [cell for cell, moment in moments.items() if moment]
        if len(dated) < 2 or len(set(zip(ids, cells, strict=True))) < 0.6 * items * len(dated):
            continue
        days = read_dates(moments, table.header.options).days
        last: dict[str, int] = defaultdict(int)
        for text, cell in zip(ids, cells, strict=True):
            last[text] = max(last[text], days.get(cell, 0))
        table.remarks.notes.append(
            f"Sheet {quoted(body.grid.sheet)} lists the stock on many dates, so each item's latest "
            f"{quoted(header)} was used."
        )
        return np.array([days.get(cell, 0) == last[text] for text, cell in zip(ids, cells, strict=True)])
    return np.ones(len(ids), bool)


class StockSheet:
    """The stock in each row of a lookup table."""

    def __init__(self, table: Table, reader: ColumnReader) -> None:
        self._table = table
        self._reader = StockRows(table, reader, is_main=False)
        self._rows = np.arange(len(table.body))
        self._figures = {
            name: self._reader.figures(name, self._rows) for name in STOCK if name in table.sources
        }

    def add_to(self, draft: Draft, matches: list[list[int]]) -> None:
        """Give each item the stock in its rows. One that has none keeps any figure that it has already."""
        for name, figures in self._figures.items():
            own = [self._counted(name, rows) for rows in matches]
            if name == "on_order":
                own = _each_row_once(own)
            items = np.repeat(np.arange(len(own)), [len(rows) for rows in own])
            rows = np.fromiter(chain.from_iterable(own), np.intp)
            total = Figures(figures.header, np.full(len(own), np.nan))
            total.values[items] = np.bincount(items, figures.values[rows], len(own))[items]
            total.faults = {
                item: figures.faults[row]
                for item, row in zip(items.tolist(), rows.tolist(), strict=True)
                if row in figures.faults
            }
            if earlier := draft.figures.get(name):
                absent = np.array([not rows for rows in matches], bool)
                total.values[absent] = earlier.values[absent]
            draft.figures[name] = total
            draft.lots.pop(name, None)
            if lots := self._reader.lots(name, figures.values, self._rows):
                draft.lots[name] = Lots(items, lots.units[rows], lots.day[rows])
            self._warn_of_repeats(name, draft, own)

    def _counted(self, name: str, rows: list[int]) -> list[int]:
        """Return those of an item's rows to add up. A figure of the whole item may be on each of them."""
        figures = self._figures[name]
        filled = [at for at in rows if not np.isnan(figures.values[at]) or at in figures.faults]
        sources = self._table.sources
        beside_batches = name == "on_order" and "expiry" in sources and "due_date" not in sources
        beside_orders = name != "on_order" and "due_date" in sources and "expiry" not in sources
        may_repeat = name == "safety_stock" or beside_batches or beside_orders
        if may_repeat and len(filled) > 1 and np.ptp(figures.values[filled]) == 0:
            return filled[:1]
        return filled

    def _warn_of_repeats(self, name: str, draft: Draft, own: list[list[int]]) -> None:
        table = self._table
        if lists_orders(table) or table.sources.keys() & {"expiry", "due_date"}:
            return  # several rows for an item are what such a sheet is for
        places = [
            table.body.labels(column)
            for column, header in table.unread().items()
            if topics(header) & {"place", "lot"} or is_status_header(header)
        ]
        if several := [item for item, rows in enumerate(own) if len(rows) > 1]:
            told_apart = all(
                len({tuple(texts[at] for texts in places) for at in own[item]}) == len(own[item])
                for item in several
            )
            table.remarks.add(
                f"{quoted(table.sources[name].header)} was added up over the rows on sheet "
                f"{quoted(table.header.grid.sheet)} of {listed(several, name=draft.name)}. If they are "
                f"repeats, or for different dates, pick one with {option_name('where')}.",
                doubt=not told_apart,
            )

    def items_without_demand(self, rows: list[int], by_columns: list[int]) -> list[IdleItem]:
        """Add up these rows, which belong to no item with demand, by id and separate plan."""
        table = self._table
        ids = table.ids
        groups = defaultdict(list)
        for at in rows:
            if ids[at] and not says_total(ids[at], among_words=False):
                plan = BETWEEN_LABELS.join(table.body.labels(column)[at] for column in by_columns)
                groups[match_key(ids[at]), plan].append(at)
        cost = table.sources.get("unit_cost")
        in_bulk = "cost_per" in table.sources
        return [
            IdleItem(
                ids[own[0]],
                plan or None,
                self._sum("on_hand", own),
                self._sum("on_order", own),
                float(table.body.numbers(cost.columns[0]).values[own[0]]) if cost and not in_bulk else np.nan,
            )
            for (_, plan), own in groups.items()
        ]

    def _sum(self, name: str, rows: list[int]) -> float:
        counted = self._counted(name, rows) if name in self._figures else []
        return float(self._figures[name].values[counted].sum()) if counted else np.nan


def _each_row_once(matches: list[list[int]]) -> list[list[int]]:
    """Where two items have the same id, give its orders to the first, so that they do not count twice."""
    owners: dict[int, int] = {}
    return [[at for at in rows if owners.setdefault(at, item) == item] for item, rows in enumerate(matches)]
