"""What to order on each day: the one calculation behind first orders, later orders and the replay."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from enum import IntEnum

import numpy as np

from cyclewise.demand.outlook import Outlook
from cyclewise.ordering.cover import Cover
from cyclewise.ordering.missed_dates import missed_last_date
from cyclewise.ordering.position import Position
from cyclewise.ordering.schedule import NEVER, Schedule
from cyclewise.ordering.supply_terms import SupplyTerms, falls_short
from cyclewise.ordering.top_ups import Deliveries
from cyclewise.solver.model import Bools, Floats, Ints, sums_by
from cyclewise.year import YEAR_DAYS

# A supplier's order that is due in fewer days than this may be brought forward to join an urgent one.
_SOON = 7


class OrderReason(IntEnum):
    """Why an item needs what it does."""

    DUE = 0  # it is raised to its level, on one of its dates
    RUNS_OUT = 1  # it is not due, but would run out before its next delivery
    LATE_ORDER = 2  # it needs more than its level asks, to last until an open order arrives
    WITH_NEXT = 3  # it runs out, and its next order is added so that the least order is bought only once
    NOT_DUE = 4  # it needs nothing, and can only top up the delivery
    MISSED = 5  # its last order seems not to have been placed, so its service is at risk
    EARLY = 6  # it is due within days, and is brought forward to share an urgent delivery


@dataclass(frozen=True, eq=False)
class Lines:
    """Order lines, by day and then by item."""

    item: Ints
    day: Ints
    units: Floats  # NaN where the stock is not known; 0 on a line that is held
    position: Floats  # before the order
    level: Floats
    need: Floats  # before any rounding or top-up
    reason: Ints
    urgent: Bools  # the item would run out before its next delivery, or well may after a missed date
    top_up: Floats  # of the units, those added to reach the supplier's minimum or free delivery
    held: Bools  # the delivery is under the minimum, and waits for the supplier's next date

    def __len__(self) -> int:
        return len(self.item)

    def take(self, which: Bools | Ints) -> "Lines":
        return Lines(*(getattr(self, column.name)[which] for column in fields(self)))

    @classmethod
    def joined(cls, parts: Sequence["Lines"]) -> "Lines":
        return cls(
            *(np.concatenate([getattr(each, column.name) for each in parts]) for column in fields(cls))
        )


def order_lines(
    schedule: Schedule,
    terms: SupplyTerms,
    outlook: Outlook,
    position: Position,
    on: int,
    until: Ints | int,
    urgent: bool = True,
    waiting: Bools | bool = False,
) -> Lines:
    """Return the orders to place from the day `on`, given the position at the start of that day.

    Args:
        until: The day after the last whose orders are wanted, for all items or for each.
        urgent: Whether an item that would run out before its next delivery is ordered on the first working
            day, due or not.
        waiting: The suppliers whose last delivery before `on` was held.
    """
    book = _OrderBook(schedule, terms, outlook, position, on, waiting)
    day = int(schedule.working.open_from(on))
    found = []
    while day < NEVER:
        coming, following = schedule.next_two(day)
        is_today = coming == day
        due = is_today & (day < until)
        found.append(book.order(day, due, coming, following, urgent=urgent))
        urgent = False
        next_date = np.where(is_today, following, coming)
        day = int(next_date.min(where=next_date < until, initial=NEVER))
    return Lines.joined(found)


class _OrderBook:
    """Places one day's orders after another, and counts them towards the later positions."""

    def __init__(
        self,
        schedule: Schedule,
        terms: SupplyTerms,
        outlook: Outlook,
        position: Position,
        on: int,
        waiting: Bools | bool,
    ) -> None:
        self._schedule = schedule
        self._terms = terms
        self._outlook = outlook
        self._on = on
        self._supply = Position(position.free.astype(float), position.changes)
        self._goes_by_value = (terms.minimum > 0) | (terms.fee > 0)
        self._waiting = np.full(len(terms.minimum), waiting)  # the suppliers whose last delivery was held

    def order(self, day: int, due: Bools, coming: Ints, following: Ints, *, urgent: bool) -> Lines:
        """Order the items that are due, given each item's next two dates from the day on."""
        schedule = self._schedule
        calling = np.full(len(self._waiting), urgent)
        items = np.flatnonzero(due)
        calling[schedule.supplier[items]] = True
        # These suppliers' other items are looked at too: they may be running out, or may top up a delivery.
        watched = calling & (self._waiting | urgent)
        looked_at = watched | (calling & self._goes_by_value)
        self._waiting &= ~calling
        if looked_at.any():
            items = np.flatnonzero(due | (looked_at[schedule.supplier] & (schedule.group > 0)))
        # From here on, these are for the items that are looked at.
        due = due[items]
        coming = coming[items]
        following = following[items]

        supply = self._supply.take(items)
        cover = Cover(items, day, supply, self._on, self._terms, self._outlook, schedule.working)
        runs_out = watched[schedule.supplier[items]]
        if runs_out.any():
            runs_out &= cover.runs_out(cover.arrival(coming))
        missed = np.zeros(len(items), bool)
        if urgent:
            missed = missed_last_date(cover, schedule.before(day)[items], coming) & ~runs_out
        pressing = runs_out | missed
        # The first working day may lie past the days wanted. An urgent item due then gets its whole order.
        is_due = due | (runs_out & (coming == day))
        lines = _needs(cover, is_due, pressing, coming, following)
        if self._goes_by_value.any():
            next_date = np.where(coming == day, following, coming)
            left_small = np.zeros(len(self._waiting), bool)
            if urgent and pressing.any():
                early, left_small = self._bring_forward(cover, lines, is_due, next_date, following)
                lines = _needs(cover, is_due | early, pressing, coming, following)
                lines.reason[early & (lines.reason == OrderReason.DUE) & (lines.need > 0)] = OrderReason.EARLY
                lines.reason[early & (lines.need == 0)] = OrderReason.NOT_DUE
                next_date = np.where(early, following, next_date)
            self._fill_deliveries(cover, lines, next_date, left_small)
        lines.reason[missed & (lines.reason == OrderReason.RUNS_OUT)] = OrderReason.MISSED
        lines.urgent[:] = pressing & urgent
        self._supply.free[items] += lines.units
        return lines.take((lines.units > 0) | lines.held | (np.isnan(lines.units) & due))

    def _bring_forward(
        self, cover: Cover, lines: Lines, is_due: Bools, next_date: Ints, following: Ints
    ) -> tuple[Bools, Bools]:
        """Avoid topping up a small urgent delivery just before the supplier's regular one.

        Returns the items whose coming order is to be placed today, and the suppliers for which that would
        cost more to hold than the fee that it saves.
        """
        terms = self._terms
        count = len(terms.minimum)
        deliveries = self._deliveries(cover, next_date)
        supplier = deliveries.supplier
        next_delivery = self._next_delivery(supplier, next_date)
        values = deliveries.values(lines.units)
        under_minimum = falls_short(values, terms.minimum)
        small = np.where(
            under_minimum,
            ~deliveries.can_wait(lines.units, next_delivery),
            falls_short(values, terms.free_from) & (terms.fee > 0),
        )
        small &= next_delivery - cover.day < _SOON
        small[supplier[is_due & (lines.units > 0)]] = False  # it is a regular delivery itself

        comes_next = ~is_due & (next_date == next_delivery[supplier])
        whole = _needs(cover, comes_next, np.zeros_like(is_due), next_date, following)
        added = np.nan_to_num(whole.units - lines.units) * comes_next
        small[supplier[(added > 0) & ~_keeps_until(cover, cover.arrival(following))]] = False
        holding = sums_by(
            supplier, added * terms.holding[cover.items] * (next_date - cover.day) / YEAR_DAYS, count
        )
        left_small = small & ~under_minimum & (holding >= terms.fee)
        return comes_next & (small & ~left_small)[supplier], left_small

    def _deliveries(self, cover: Cover, next_date: Ints) -> Deliveries:
        schedule = self._schedule
        cycle = schedule.working.in_dates(schedule.cycle[cover.items])
        return Deliveries(cover, schedule.supplier[cover.items], next_date, cycle)

    def _next_delivery(self, supplier: Ints, next_date: Ints) -> Ints:
        """Return each supplier's next date, from those of its items."""
        next_delivery = np.full(len(self._waiting), NEVER)
        np.minimum.at(next_delivery, supplier, next_date)
        return next_delivery

    def _fill_deliveries(self, cover: Cover, lines: Lines, next_date: Ints, left_small: Bools) -> None:
        """Hold or top up the deliveries that miss their supplier's minimum or free delivery."""
        terms = self._terms
        supplier = self._schedule.supplier[cover.items]
        values = sums_by(supplier, terms.value(cover.items, lines.units), len(terms.minimum))
        short = self._goes_by_value & falls_short(values, np.maximum(terms.minimum, terms.free_from))
        rows = np.flatnonzero((short & ~left_small)[supplier] & ~np.isnan(lines.units))
        if not len(rows):
            return
        deliveries = self._deliveries(cover.take(rows), next_date[rows])
        next_delivery = self._next_delivery(supplier, next_date)
        units = lines.units[rows]
        held = falls_short(values, terms.minimum) & deliveries.can_wait(units, next_delivery)
        self._waiting |= held
        lines.held[rows] = held[supplier[rows]] & (units > 0)
        units = np.where(lines.held[rows], 0.0, units)

        lines.units[rows] = deliveries.with_free_delivery(deliveries.topped_up(units, terms.minimum))
        lines.top_up[rows] = lines.units[rows] - units


def _needs(cover: Cover, due: Bools, runs_out: Bools, coming: Ints, following: Ints) -> Lines:
    """Return a line for each item, with what it needs until its next order arrives, rounded up."""
    reason = np.select([due, runs_out], [OrderReason.DUE, OrderReason.RUNS_OUT], OrderReason.NOT_DUE)
    end = cover.arrival(np.where(due, following, coming))
    if runs_out.any():
        farther = cover.arrival(following)
        together = (reason == OrderReason.RUNS_OUT) & _buys_least_twice(cover, end, farther)
        reason[together] = OrderReason.WITH_NEXT
        end = np.where(together, farther, end)

    need = cover.need(end)
    wanted = reason != OrderReason.NOT_DUE
    reason[need.bridges & wanted] = OrderReason.LATE_ORDER
    count = len(cover.items)
    return Lines(
        item=cover.items,
        day=np.full(count, cover.day),
        units=np.where(np.isnan(need.position), np.nan, need.units * wanted),
        position=need.position,
        level=need.level,
        need=np.where(wanted, need.exact, 0.0),
        reason=reason,
        urgent=np.zeros(count, bool),
        top_up=np.zeros(count),
        held=np.zeros(count, bool),
    )


def _buys_least_twice(cover: Cover, end: Floats, farther: Floats) -> Bools:
    """Tell where an urgent order and the next would each be raised to the least order, and one would do."""
    terms = cover.terms
    items = cover.items
    least = terms.least(items)
    need = cover.level(end) - cover.position(end)
    both = cover.level(farther) - cover.position(farther)
    rest = both - terms.rounded_up(items, need)
    return (need < least) & (rest > 0) & (rest < least) & _keeps_until(cover, farther)


def _keeps_until(cover: Cover, end: Floats) -> Bools:
    """Tell where the day's order would still be within its shelf life at `end`."""
    return cover.working.time(end) - cover.working.time(cover.soonest) <= cover.terms.life[cover.items]
