"""Put today's items on the dates of an adopted Schedule."""

from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np

from cyclewise.errors import InputError
from cyclewise.ordering.schedule import Schedule
from cyclewise.ordering.working_days import as_date, day_number
from cyclewise.planning.calendar import are_monthly
from cyclewise.planning.routine import Routine
from cyclewise.schema.schedule_cells import GROUP, ITEM, NOT_ORDERED, ScheduleRows, bad_cell
from cyclewise.solver.buying.item_terms import REACH, item_orders
from cyclewise.solver.model import Floats, Ints, Items, Policy
from cyclewise.wording import counted, listed

_Dates = tuple[float, int]  # a cycle, and the day of its first order
_MOST_NAMED = 10


def _item_keys(ids: Sequence[str], by: Sequence[str] | None) -> list[tuple[str, str, int]]:
    """Return what tells each item from the others: its label, its id, and how often both came before."""
    labels = map(str.casefold, by or [""] * len(ids))
    seen: dict[tuple[str, str], int] = {}
    keys = []
    for pair in zip(labels, map(str.casefold, ids), strict=True):
        seen[pair] = seen.get(pair, -1) + 1
        keys.append((*pair, seen[pair]))
    return keys


def matching_rows(rows: ScheduleRows, ids: Sequence[str], by: Sequence[str] | None) -> Ints:
    """Return each item's place among the Schedule's rows, or -1 if it has none."""
    places = {key: at for at, key in enumerate(_item_keys(rows.ids, rows.by))}
    return np.array([places.get(key, -1) for key in _item_keys(ids, by)], np.intp)


class KeptSchedule:
    """Today's items, each with its row of the Schedule. One that has none joins a group in `cycles`."""

    def __init__(self, rows: ScheduleRows, ids: Sequence[str], by: Sequence[str] | None) -> None:
        self._rows = rows
        self._ids = ids
        self._by = by
        self._row = matching_rows(rows, ids, by)
        self._gone = np.setdiff1d(np.arange(len(rows.ids)), self._row).tolist()
        self._refuse_repeats()
        self._row_first = [day_number(day) if day else 0 for day in rows.first]
        self._cycle = self.by_item(rows.cycle)
        self._first = np.nan_to_num(self.by_item(self._row_first)).astype(np.intp)
        self.stopped = self.by_item(rows.group) == 0
        self.break_lots = self.by_item(rows.lot)

        # By label, how many rows of each group have each cycle and first date.
        self._groups = defaultdict[str, Counter[tuple[int, _Dates]]](Counter)
        for at, group in enumerate(rows.group):
            if group:
                self._groups[self._row_label(at)][group, self._row_dates(at)] += 1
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
        if len(new := np.flatnonzero(self._row[own] < 0)):
            # A new supplier has no dates yet, and borrows those of the one with most items.
            groups = self._groups.get(self._label(own[0])) or max(self._groups.values(), key=Counter.total)
            offered = np.array([dates for (_, dates), _ in groups.most_common()])
            choice = _cheapest(items.take(new), policy, offered[:, 0])
            self._cycle[own[new]] = offered[choice, 0]
            self._first[own[new]] = offered[choice, 1]
        return self._cycle[own]

    def schedule(self, routine: Routine) -> Schedule:
        """Return the dates of the items that `cycles` has placed. Months are told as the calendar does."""
        monthly = np.zeros(len(routine), bool)
        for part in routine.parts:
            cycles = part.costed.group_cycles
            runs = [cycles] * len(cycles) if part.orders_together else cycles[:, None]
            by_group = np.array([are_monthly(run, part.policy, routine.working) for run in runs])
            monthly[part.positions] = by_group[part.costed.group - 1]
        return routine.schedule(self._first, monthly)

    def warnings(self, skipped_ids: Sequence[str]) -> list[str]:
        """Name the new items, the vanished ones, and any row whose group belies its dates."""
        skipped = {item_id.casefold() for item_id in skipped_ids}
        gone = [at for at in self._gone if self._rows.group[at]]
        vanished = [at for at in gone if self._rows.ids[at].casefold() not in skipped]
        idle = [at for at in gone if self._rows.ids[at].casefold() in skipped]
        found = []
        if len(new := np.flatnonzero(self._row < 0)):
            found.append(
                f"New since the plan was adopted: {counted(len(new), 'item')}. Each joins the cheapest group "
                f"of its supplier: {listed(new, _MOST_NAMED, name=self._joined)}."
            )
        for rows, why in (
            (vanished, "not in this export"),
            (idle, "with no demand or a bad row in this export"),
        ):
            if rows:
                names = listed(rows, _MOST_NAMED, name=self._row_name)
                found.append(f"On the Schedule but {why}, so not ordered: {names}.")
        return found + self._misplaced()

    def notes(self) -> list[str]:
        if not len(stopped := np.flatnonzero(self.stopped)):
            return []
        names = listed(self._row[stopped], _MOST_NAMED, name=self._row_name)
        return [f"Not ordered, since their {GROUP} on the Schedule is {NOT_ORDERED}: {names}."]

    def _refuse_repeats(self) -> None:
        """Refuse a second row for an item, unless the item list has it twice too."""
        rows = self._rows
        keys = _item_keys(rows.ids, rows.by) if self._gone else []
        for at in self._gone:
            label, item_id, earlier = keys[at]
            if earlier:
                other = rows.rows[keys.index((label, item_id, 0))]
                fault = f"{self._row_name(at)} is in row {other} too. Delete one of the two rows."
                raise bad_cell(rows.sheet, rows.cell(at, ITEM), fault)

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
            label = self._row_label(at)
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

    def _label(self, item: int) -> str:
        return self._by[item].casefold() if self._by else ""

    def _row_label(self, at: int) -> str:
        return self._rows.by[at].casefold() if self._rows.by else ""

    def _row_dates(self, at: int) -> _Dates:
        return self._rows.cycle[at], self._row_first[at]

    def _row_name(self, at: int) -> str:
        rows = self._rows
        return f"{rows.ids[at]} ({rows.by[at]})" if rows.by else rows.ids[at]

    def _joined(self, item: int) -> str:
        name = self._ids[item] or "an item with no id"
        return f"{name} every {round(self._cycle[item], 1):g} days from {as_date(self._first[item])}"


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
    none = np.zeros(len(items))
    days = cycles[:, None]
    too_long = none * days if items.max_cycle is None else (days - items.max_cycle * (1 + REACH)).clip(0)
    too_short = none * days if items.min_cycle is None else (items.min_cycle * (1 - REACH) - days).clip(0)
    return np.asarray(np.lexsort((np.array(costs), too_short, too_long), axis=0)[0])
