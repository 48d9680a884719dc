"""Bring a day's deliveries up to their suppliers' minimums, and to free delivery where that pays."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cyclewise.ordering.cover import Cover
from cyclewise.ordering.supply_terms import falls_short
from cyclewise.solver.buying.item_terms import REACH
from cyclewise.solver.model import Bools, Floats, Ints, sums_by
from cyclewise.year import YEAR_DAYS

_HALVINGS = 16  # of a year, which leaves eight minutes
_RATE_DAYS = 28  # the least stretch over which the coming rate of demand is taken


@dataclass(frozen=True, eq=False)
class Deliveries:
    """All the items of some suppliers on one order day, due or not."""

    cover: Cover
    supplier: Ints
    next_date: Ints  # each item's own, after the day
    cycle: Floats  # in calendar days

    def values(self, units: Floats) -> Floats:
        """Return the worth of each supplier's delivery."""
        terms = self.cover.terms
        return sums_by(self.supplier, terms.value(self.cover.items, units), len(terms.minimum))

    def can_wait(self, units: Floats, next_delivery: Ints) -> Bools:
        """Tell for each supplier whether all that is on its order would last until its next date."""
        end = self.cover.arrival(next_delivery[self.supplier])
        keeping = self.cover.safety(end) if self.cover.terms.keeps_safety else 0.0
        pressing = (units > 0) & self.cover.runs_out(end, keeping)
        return ~np.isin(np.arange(len(next_delivery)), self.supplier[pressing])

    def topped_up(self, units: Floats, target: Floats) -> Floats:
        """Add to each delivery that is worth less than its supplier's target, if that can be reached.

        Adding one pack at a time to whichever item will run out soonest makes all last until the same day.
        So that day is found by halving, for all suppliers at once.
        """
        short = falls_short(self.values(units), target)
        if not short.any():
            return units
        plenty = self._lasting(np.full(len(target), float(YEAR_DAYS)), units)
        short &= ~falls_short(self.values(plenty), target)
        too_few = units
        enough = np.where(short[self.supplier], plenty, units)
        days = np.zeros(len(target))
        for step in YEAR_DAYS / 2 ** np.arange(1, _HALVINGS + 1):
            trial = self._lasting(days + step, units)
            missed = falls_short(self.values(trial), target)
            days += step * missed
            too_few = np.where((short & missed)[self.supplier], trial, too_few)
            enough = np.where((short & ~missed)[self.supplier], trial, enough)
        return self._last_packs(too_few, enough, target)

    def with_free_delivery(self, units: Floats) -> Floats:
        """Top up each delivery to the value for free delivery, where holding that costs less than the fee."""
        terms = self.cover.terms
        more = self.topped_up(units, np.where(terms.fee > 0, terms.free_from, 0.0))
        if more is units:
            return units
        unit_days = self._unit_days(more) - self._unit_days(units)
        cost = sums_by(self.supplier, terms.holding[self.cover.items] * unit_days / YEAR_DAYS, len(terms.fee))
        return np.where((cost < terms.fee)[self.supplier], more, units)

    def _lasting(self, days: Floats, units: Floats) -> Floats:
        """Raise the orders so that each item lasts for its supplier's number of days from the delivery."""
        need = self._rate * days[self.supplier] - self._on_arrival + self._safety
        whole = np.ceil(np.maximum(need, self._least) * (1 - REACH) / self._step) * self._step
        return np.where(need > units, np.maximum(np.minimum(whole, self._most), units), units)

    def _last_packs(self, too_few: Floats, enough: Floats, target: Floats) -> Floats:
        """Of the items that would run out on the same day, raise only as many as reach the target."""
        terms = self.cover.terms
        tied = np.flatnonzero(enough > too_few)
        lasts = (self._on_arrival - self._safety + too_few)[tied] / self._rate[tied]
        tied = tied[np.lexsort((lasts, self.supplier[tied]))]
        items = self.cover.items[tied]
        whose = self.supplier[tied]
        added = terms.value(items, enough[tied]) - terms.value(items, too_few[tied])
        added_before = np.cumsum(added) - added
        worth_before = self.values(too_few)[whose] + added_before - added_before[whose.searchsorted(whose)]
        # Reaching a price break can lower the worth, so all that follow the first to reach the target stay.
        reached = np.cumsum(~falls_short(worth_before, target[whose]))
        needed = tied[reached == reached[whose.searchsorted(whose)]]
        units = too_few.copy()
        units[needed] = enough[needed]
        return units

    def _unit_days(self, units: Floats) -> Floats:
        """Return the days, summed over its units, by which each item's surplus is bought before it need be.

        The surplus is what is left when its next order arrives. With q a cycle's demand, the first q of it
        is early by the wait w for that order, the next q by w plus a cycle, and so on.
        """
        cover = self.cover
        end = cover.arrival(self.next_date)
        surplus = np.maximum(cover.position(end) + units - cover.level(end), 0)
        per_cycle = self._rate * self.cycle
        cycles = np.floor(surplus / np.where(per_cycle > 0, per_cycle, np.inf))
        later = cycles * (surplus - per_cycle * (cycles + 1) / 2)
        return np.asarray(surplus * (self.next_date - cover.day) + later * self.cycle)

    @cached_property
    def _rate(self) -> Floats:
        """Each item's demand a day, from the delivery on."""
        cover = self.cover
        days = np.maximum(self.cycle, _RATE_DAYS)
        return cover.outlook.expected(cover.items, cover.soonest, cover.soonest + days) / days

    @cached_property
    def _on_arrival(self) -> Floats:
        """The stock when the delivery arrives, with every open order, since none is to be bought twice."""
        return self.cover.supply.in_all - self.cover.used(self.cover.soonest)

    @cached_property
    def _safety(self) -> Floats:
        return self.cover.safety(self.cover.arrival(self.next_date))

    @cached_property
    def _step(self) -> Floats:
        """A pack, or a whole unit where there are no packs."""
        pack = self.cover.terms.pack[self.cover.items]
        return np.where(pack > 0, pack, 1.0)

    @cached_property
    def _least(self) -> Floats:
        return self.cover.terms.least(self.cover.items)

    @cached_property
    def _most(self) -> Floats:
        """The largest order that is used within its shelf life, and within a year. 0 if there is none."""
        cover = self.cover
        life = np.minimum(cover.terms.life[cover.items], cover.working.days_per_year)
        room = cover.used(cover.working.later(cover.soonest, life)) - cover.supply.in_all
        most = np.floor(room * (1 + REACH) / self._step) * self._step
        helps = (most >= self._least) & (cover.terms.prices[0, cover.items] > 0) & (self._rate > 0)
        return np.where(helps, most, 0.0)
