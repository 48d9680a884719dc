"""Put today's items on the dates of an adopted Schedule."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cyclewise.errors import InputError
from cyclewise.itemlist.ids import match_key
from cyclewise.itemlist.item_table import ItemTable
from cyclewise.ordering.levels import level
from cyclewise.ordering.schedule import Schedule
from cyclewise.ordering.working_days import as_date, day_number
from cyclewise.planning.calendar import monthly_groups
from cyclewise.planning.order_list import OrderList
from cyclewise.planning.routine import Routine
from cyclewise.schema.schedule_cells import CYCLE, FIRST, GROUP, LOT, NOT_ORDERED, ScheduleRows
from cyclewise.solver.buying.item_terms import REACH, item_orders
from cyclewise.solver.model import Floats, Ints, Items, Policy
from cyclewise.wording import counted, listed, quantity
from cyclewise.year import YEAR_DAYS

_Dates = tuple[float, int]  # a cycle, and the day of its first order
_MOST_NAMED = 10


class KeptSchedule:
    """Today's items, each with its row of the Schedule. A new or moved one joins a group in `cycles`."""

    def __init__(self, rows: ScheduleRows, table: ItemTable, matched: Ints) -> None:
        self._rows = rows
        self._table = table
        self._row = matched
        self._labels = _label_keys(table.by, len(table.ids))
        self._row_labels = _label_keys(rows.by, len(rows.ids))
        self._row_first = [day_number(day) if day else 0 for day in rows.first]
        self._cycle = self.by_item(rows.cycle)
        self._first = np.nan_to_num(self.by_item(self._row_first)).astype(np.intp)
        self._joined: dict[int, int] = {}  # the group that each new or moved item was put in
        self.stopped = self.by_item(rows.group) == 0
        self.break_lots = self.by_item(rows.lot)
        self._moved = ~self.stopped & [
            row >= 0 and label != self._row_labels[row]
            for label, row in zip(self._labels, matched.tolist(), strict=True)
        ]

        # By label, how many rows of each group have each cycle and first date.
        self._groups = defaultdict[str, Counter[tuple[int, _Dates]]](Counter)
        for at, group in enumerate(rows.group):
            if group:
                self._groups[self._row_labels[at]][group, self._row_dates(at)] += 1
        if not self._groups:
            raise InputError(f"Every {GROUP} on sheet '{rows.sheet}' is {NOT_ORDERED}. Adopt the plan again.")

    @property
    def began(self) -> int:
        """The day of the Schedule's earliest order."""
        return min(first for groups in self._groups.values() for _, (_, first) in groups)

    def by_item(self, column: Sequence[float]) -> Floats:
        """Return a column of the Schedule in the order of today's items, with NaN for a new one."""
        return np.asarray(np.append(column, np.nan)[self._row])

    def cycles(self, positions: Ints | slice, items: Items, policy: Policy) -> Floats:
        """Return the cycles of one separate plan's items, once its new ones have joined their groups."""
        own = np.arange(len(self._row))[positions]
        joining = self._row[own] < 0
        moved = self._moved[own]
        if groups := self._groups.get(self._labels[own[0]]):
            joining |= moved
        elif moved.any():  # as when a supplier is renamed, so its items keep their dates
            groups = self._groups[self._row_labels[self._row[own[moved][0]]]]
        else:  # a new supplier has no dates yet, and borrows those of the one with most items
            groups = max(self._groups.values(), key=Counter.total)
        if len(new := np.flatnonzero(joining)):
            offered = np.array([(group, *dates) for (group, dates), _ in groups.most_common()])
            newcomers = items.take(new)
            if self._table.periods is not None and newcomers.demand_sd is not None:
                # A few weeks of sales give a spread that jumps about, and the cycle would jump with it.
                newcomers = replace(newcomers, demand_sd=np.zeros(len(new)))
            group, cycle, first = offered[_cheapest(newcomers, policy, offered[:, 1])].T
            self._cycle[own[new]] = cycle
            self._first[own[new]] = first
            self._joined.update(zip(own[new].tolist(), map(int, group), strict=True))
        return self._cycle[own]

    def schedule(self, routine: Routine) -> Schedule:
        """Return the dates of the items that `cycles` has placed. Months are told as the calendar does."""
        monthly = np.zeros(len(routine), bool)
        for part in routine.parts:
            monthly[part.positions] = monthly_groups(part, routine.working)[part.costed.group - 1]
        return routine.schedule(self._first, monthly)

    def mismatch(self) -> list[str]:
        """Warn where most of the export is not on the Schedule, which suggests the wrong file or column."""
        known = np.count_nonzero(self._row >= 0)
        if 2 * known >= len(self._row):
            return []
        example = self._table.ids[int(np.argmax(self._row < 0))]
        return [
            f"Most of this export does not match the Schedule, which has {known:,} of its "
            f"{counted(len(self._row), 'item')}. The export has codes such as '{example}', and the Schedule "
            f"such as '{self._rows.ids[0]}'. Do not order until you have checked that the two belong "
            "together. If they do, adopt the plan again."
        ]

    def long_orders(self, orders: OrderList) -> list[str]:
        """Name the lines that buy more than a year needs with no pack or MOQ to force it, and their cells."""
        lines = orders.lines
        terms = orders.routine.terms
        lot = terms.break_lot[lines.item] * (lines.need > 0)
        days = lines.day.astype(float)
        # A slow item's safety stock alone may be more than it sells in a year.
        for_a_year = level(orders.routine.outlook, lines.item, days, days + YEAR_DAYS)
        allowed = np.maximum(for_a_year, np.maximum(terms.pack, terms.moq)[lines.item])
        if not len(long := np.flatnonzero(np.maximum(lines.need, lot) > allowed * (1 + REACH))):
            return []

        def described(at: int) -> str:
            item = int(lines.item[at])
            bought = f"{quantity(lines.units[at])} of {self._table.ids[item]}"
            if item in self._joined:
                return bought
            header = CYCLE
            if lot[at] > lines.need[at] and self.break_lots[item] > 0:
                header = LOT
            elif self._first[item] - lines.day[at] > self._cycle[item]:
                header = FIRST
            return f"{bought} (cell {self._rows.cell(self._row[item], header)})"

        return [
            f"Over a year's demand is ordered: {listed(long, _MOST_NAMED, name=described)}. Before you "
            f"order, check each item's cell on sheet '{self._rows.sheet}', and its stock and lead time."
        ]

    def warnings(self) -> list[str]:
        """Name the new, moved and vanished items, and any row whose group belies its dates."""
        return [*self._new(), *self._moves(), *self._gone(), *self._misplaced()]

    def notes(self) -> list[str]:
        return [*self._stopped(), *self._never_sold(), *self._respelt()]

    def _new(self) -> list[str]:
        if not len(new := np.flatnonzero(self._row < 0).tolist()):
            return []
        names = listed(
            new,
            _MOST_NAMED,
            name=lambda at: f"{self._table.ids[at] or 'an item with no id'} {self._dates(at)}",
        )
        return [
            f"New since the plan was adopted: {counted(len(new), 'item')}. Each joins the cheapest group of "
            f"its supplier: {names}. That may change from week to week. To fix an item's dates, copy a row "
            f"of that group to the end of sheet '{self._rows.sheet}', and type the item's code in it."
        ]

    def _moves(self) -> list[str]:
        if not len(moved := np.flatnonzero(self._moved).tolist()):
            return []
        table = self._table
        rows = self._rows

        def described(item: int) -> str:
            assert table.by and rows.by
            dates = self._dates(item) if item in self._joined else "on its old dates"
            return f"{table.ids[item]} from {rows.by[self._row[item]]} to {table.by[item]}, {dates}"

        return [
            f"Moved since the plan was adopted: {listed(moved, _MOST_NAMED, name=described)}. To settle a "
            f"move, correct the item's row on sheet '{rows.sheet}'."
        ]

    def _gone(self) -> list[str]:
        rows = self._rows
        unmatched = np.setdiff1d(np.arange(len(rows.ids)), self._row).tolist()
        skipped = {match_key(each.id) for each in self._table.skipped}
        skipped |= {match_key(each.id) for each in self._table.idle}
        gone = [at for at in unmatched if rows.group[at]]
        reasons = {
            "not in this export": [at for at in gone if match_key(rows.ids[at]) not in skipped],
            "with no demand or a bad row in this export": [
                at for at in gone if match_key(rows.ids[at]) in skipped
            ],
        }
        return [
            f"On the Schedule but {why}, so not ordered: {listed(found, _MOST_NAMED, name=rows.name)}."
            for why, found in reasons.items()
            if found
        ]

    def _stopped(self) -> list[str]:
        if not len(stopped := np.flatnonzero(self.stopped)):
            return []
        names = listed(self._row[stopped], _MOST_NAMED, name=self._rows.name)
        return [f"Not ordered, since their {GROUP} on the Schedule is {NOT_ORDERED}: {names}."]

    def _never_sold(self) -> list[str]:
        """Name the items with no demand that nothing else names, since they have no stock and no row."""
        empty = [item.id for item in self._table.idle if not (item.on_hand > 0 or item.on_order > 0)]
        scheduled = set(map(match_key, self._rows.ids)) if empty else set()
        # The newest items tend to come last in a list.
        if not (unsold := [code for code in reversed(empty) if code and match_key(code) not in scheduled]):
            return []
        return [
            f"Not ordered, since they have no sales: {listed(unsold, _MOST_NAMED)}. Order a new item's first "
            "stock yourself. It joins a group once the export shows some demand for it."
        ]

    def _respelt(self) -> list[str]:
        pairs = [
            (code, self._rows.ids[row])
            for code, row in zip(self._table.ids, self._row.tolist(), strict=True)
            if row >= 0 and code.isdecimal() and code != self._rows.ids[row]
        ]
        if not pairs:
            return []
        return [
            f"The export and the Schedule differ in the leading zeros of {counted(len(pairs), 'code')}, so "
            f"{pairs[0][0]} was taken for {pairs[0][1]}. The orders have the export's codes."
        ]

    def _misplaced(self) -> list[str]:
        """Point out the rows that have one group's number and another's dates, as if half moved."""
        rows = self._rows
        usual: dict[tuple[str, int], _Dates] = {}
        for label, groups in self._groups.items():
            for (group, dates), _ in groups.most_common():
                usual.setdefault((label, group), dates)
        taken = {(label, dates) for (label, _), dates in usual.items()}
        cells = []
        for at, group in enumerate(rows.group):
            label = self._row_labels[at]
            dates = self._row_dates(at)
            if group and dates != usual[label, group] and (label, dates) in taken:
                cells.append(f"{rows.cell(at, GROUP)} ({rows.ids[at]})")
        if not cells:
            return []
        return [
            f"On sheet '{rows.sheet}', the group in {listed(cells)} has another cycle or first order than "
            "the rest of that group. The row's own cycle and date were used. To move an item, copy all three "
            "cells from a row of its new group."
        ]

    def _row_dates(self, at: int) -> _Dates:
        return self._rows.cycle[at], self._row_first[at]

    def _dates(self, item: int) -> str:
        """Describe the dates of an item that has joined a group."""
        cycle = round(self._cycle[item], 1)
        return f"every {cycle:g} days from {as_date(self._first[item])} (group {self._joined[item]})"


def _label_keys(labels: Sequence[str] | None, count: int) -> list[str]:
    if labels is None:
        return [""] * count
    keys = {label: match_key(label) for label in set(labels)}
    return [keys[label] for label in labels]


def _cheapest(items: Items, policy: Policy, cycles: Floats) -> Ints:
    """Return the place of each item's cheapest cycle among these, within its limits if any of them is."""
    costs = []
    for cycle in cycles.tolist():
        orders = item_orders(items, policy, np.full(len(items), cycle))
        cost = orders.stock * items.holding_cost + orders.lines * items.order_cost
        if items.unit_cost is not None:
            # A discount is saved on every unit, and on the cost of holding it.
            discount = np.nan_to_num(items.unit_cost - orders.price)
            rate = items.holding_cost / np.where(items.unit_cost > 0, items.unit_cost, np.inf)
            cost -= discount * (items.demand + orders.stock * rate)
        costs.append(cost)
    longest = np.full(len(items), np.inf) if items.max_cycle is None else items.max_cycle
    shortest = np.zeros(len(items)) if items.min_cycle is None else items.min_cycle
    too_long = (cycles[:, None] - longest * (1 + REACH)).clip(0)
    too_short = (shortest * (1 - REACH) - cycles[:, None]).clip(0)
    return np.asarray(np.lexsort((np.array(costs), too_short, too_long), axis=0)[0])
