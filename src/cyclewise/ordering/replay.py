"""Follow a schedule through real demand, with the same calculation that makes users' orders.

Each morning the orders that are due are placed, deliveries arrive, and then the day's demand is met or
backordered. No urgent orders are placed, so the service is that of the levels alone.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from cyclewise.demand.outlook import Outlook
from cyclewise.ordering.levels import level
from cyclewise.ordering.order_lines import order_lines
from cyclewise.ordering.past_demand import PastDemand
from cyclewise.ordering.position import Position
from cyclewise.ordering.schedule import Schedule
from cyclewise.ordering.supply_terms import SupplyTerms
from cyclewise.solver.model import Bools, Floats, Ints
from cyclewise.year import YEAR_DAYS

_ROUNDING = 1e-6  # a shortage of fewer units than this is no shortage


class Renewal(NamedTuple):
    """What was known on one day, and served until the next renewal."""

    day: int
    outlook: Outlook
    known: Bools  # the items that had sold by then


@dataclass(frozen=True, eq=False)
class Followed:
    """What became of each item. A cycle runs from one of its deliveries to the next.

    Stock and lines are measured over whole cycles, since part of a cycle would misstate both. They are NaN
    for an item that ended no cycle.
    """

    cycles: Floats
    short_cycles: Floats  # those that ended with a backorder
    demanded: Floats
    short_units: Floats  # not there on the day that they were wanted
    stock: Floats  # average units
    lines: Floats  # orders a year
    lowest_stock: Floats  # by period of the replay and then item; negative for backorders

    @property
    def item_service(self) -> Floats:
        """Each item's share of cycles that ended with nothing backordered. NaN if it ended none."""
        return 1 - self.short_cycles / np.where(self.cycles > 0, self.cycles, np.nan)

    @property
    def service(self) -> float:
        """The average of the items' service."""
        return float(np.nanmean(self.item_service)) if self.cycles.any() else np.nan

    @property
    def fill_rate(self) -> float:
        """The share of all units that were in stock when they were wanted."""
        return float(1 - self.short_units.sum() / self.demanded.sum()) if self.demanded.any() else np.nan


def follow(
    schedule: Schedule, terms: SupplyTerms, renewals: Sequence[Renewal], demand: PastDemand
) -> Followed:
    """Order on the schedule from the first renewal, on a period's first day, to the history's end."""
    # A buyer rounds up to whole units, even where no pack size says so.
    terms = replace(terms, pack=np.where(terms.pack > 0, terms.pack, demand.periods.in_whole_units()))
    edges = demand.periods.edges[demand.periods.edges >= renewals[0].day].tolist()
    by_day = {renewal.day: renewal for renewal in renewals}
    renewal = renewals[0]
    buyer = _Buyer(schedule, terms)
    store = buyer.store
    lowest_stock = np.full((len(edges) - 1, len(schedule)), np.inf)
    for period, lowest in enumerate(lowest_stock):
        for day in range(edges[period], edges[period + 1]):
            renewal = by_day.get(day, renewal)
            buyer.order(day, renewal)
            store.receive(day)
            store.sell(demand.on(day))
            np.minimum(lowest, store.net, out=lowest)
    return store.followed(lowest_stock)


class _Delivery(NamedTuple):
    items: Ints
    units: Floats
    due: Bools  # it is one of the item's own dates, so its arrival ends a cycle even if it brings nothing


class _Store:
    """Each item's stock, and the running counts of what has happened to it."""

    def __init__(self, count: int) -> None:
        self.stocked = np.zeros(count, bool)  # the item has had its first date
        self.net = np.zeros(count)  # on hand, less backorders
        self.position = np.zeros(count)  # the same, with what is on order
        self._on_the_way = defaultdict[int, list[_Delivery]](list)
        self._counted = np.zeros(count, bool)  # the item's first cycle has begun
        self._demanded = np.zeros(count)
        self._short_units = np.zeros(count)
        self._cycles = np.zeros(count)
        self._short_cycles = np.zeros(count)
        self._cycle_began = np.zeros(count)
        self._held_in_cycle = np.zeros(count)  # unit-days
        self._lines_in_cycle = np.zeros(count)
        self._days = np.zeros(count)  # this and the next two are over the cycles that have ended
        self._held = np.zeros(count)
        self._lines = np.zeros(count)

    def open_with(self, items: Ints, units: Floats) -> None:
        self.stocked[items] = True
        self.net[items] = units
        self.position[items] = units

    def expect(self, delivery: _Delivery, arrivals: Ints) -> None:
        self.position[delivery.items] += delivery.units
        for day in np.unique(arrivals).tolist():
            self._on_the_way[day].append(_Delivery(*(column[arrivals == day] for column in delivery)))

    def receive(self, day: int) -> None:
        for items, units, due in self._on_the_way.pop(day, ()):
            self._lines_in_cycle[items] += units > 0
            self._next_cycle(items[due], day)
            self.net[items] += units

    def sell(self, units: Floats) -> None:
        units = units * self.stocked
        wanted = np.maximum(units, 0) * self._counted
        self._demanded += wanted
        self._short_units += np.maximum(wanted - np.maximum(self.net, 0), 0)
        # Stock falls through the day, so its average is what there is at midday.
        self._held_in_cycle += np.maximum(self.net - units / 2, 0)
        self.net -= units
        self.position -= units

    def _next_cycle(self, items: Ints, day: int) -> None:
        ending = items[self._counted[items]]
        self._cycles[ending] += 1
        self._short_cycles[ending] += self.net[ending] < -_ROUNDING
        self._days[ending] += day - self._cycle_began[ending]
        self._held[ending] += self._held_in_cycle[ending]
        self._lines[ending] += self._lines_in_cycle[ending]
        self._counted[items] = True
        self._cycle_began[items] = day
        self._held_in_cycle[items] = 0
        self._lines_in_cycle[items] = 0

    def followed(self, lowest_stock: Floats) -> Followed:
        days = np.where(self._cycles > 0, self._days, np.nan)
        return Followed(
            cycles=self._cycles,
            short_cycles=self._short_cycles,
            demanded=self._demanded,
            short_units=np.where(self._short_units > _ROUNDING, self._short_units, 0.0),
            stock=self._held / days,
            lines=self._lines / days * YEAR_DAYS,
            lowest_stock=lowest_stock,
        )


class _Buyer:
    """Places the orders that are due, knowing the stock on each morning and nothing of what is to come."""

    def __init__(self, schedule: Schedule, terms: SupplyTerms) -> None:
        self.store = _Store(len(schedule))
        self._schedule = schedule
        self._terms = terms
        self._next_date = int(schedule.first.min())
        self._waiting = np.zeros(len(terms.minimum), bool)  # the suppliers whose last delivery was held

    def order(self, day: int, renewal: Renewal) -> None:
        if day < self._next_date:
            return
        schedule = self._schedule
        store = self.store
        coming, following = schedule.next_two(day)
        self._next_date = int(np.where(coming == day, following, coming).min())
        due = (coming == day) & renewal.known
        if len(new := np.flatnonzero(due & ~store.stocked)):
            store.open_with(new, self._usual_stock(new, day, following[new], renewal.outlook))

        position = Position(np.where(store.stocked, store.position, np.nan))
        lines = order_lines(
            schedule,
            self._terms,
            renewal.outlook,
            position,
            day,
            day + 1,
            urgent=False,
            waiting=self._waiting,
        )
        self._waiting[schedule.supplier[due]] = False
        self._waiting[schedule.supplier[lines.item[lines.held]]] = True

        units = np.zeros(len(schedule))
        units[lines.item] = np.nan_to_num(lines.units)
        items = np.flatnonzero(due | (units > 0))
        arrivals = self._terms.arrival(schedule.working, items, day).round().astype(np.intp)
        store.expect(_Delivery(items, units[items], due[items]), arrivals)

    def _usual_stock(self, items: Ints, day: int, following: Ints, outlook: Outlook) -> Floats:
        """Return the stock that items start with: what they would have, on average, just after ordering.

        That is the level, and half of the pack or least order by which an order can pass it.
        """
        terms = self._terms
        wanted = level(outlook, items, day, terms.arrival(self._schedule.working, items, following))
        pack = terms.pack[items]
        least = terms.least(items)
        outlasts_cycle = least > outlook.expected(items, np.array(float(day)), following.astype(float))
        usual = wanted + np.where(outlasts_cycle, np.maximum(least, pack), pack) / 2
        return np.where(pack > 0, np.ceil(usual - 0.5), usual)
