"""Date a year of orders on working days, and level the load where that costs nothing."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cache, cached_property, partial
from itertools import chain

import numpy as np

from cyclewise.ordering.due_orders import DatedGroup, Loads, due_loads
from cyclewise.ordering.levels import level
from cyclewise.ordering.order_lines import order_lines
from cyclewise.ordering.position import Position
from cyclewise.ordering.schedule import Schedule
from cyclewise.ordering.supply_terms import SupplyTerms
from cyclewise.ordering.working_days import WorkingDays, as_date
from cyclewise.planning.routine import Routine
from cyclewise.planning.subplan import Subplan, per_item
from cyclewise.solver.buying.item_terms import REACH
from cyclewise.solver.costs.menu import menus_of
from cyclewise.solver.model import Bools, Floats, Ints, Policy
from cyclewise.year import YEAR_DAYS

# Among equally quiet first days, the earliest wins: a day's wait weighs this share of an average day's load.
_WAIT = 0.002


@dataclass(frozen=True)
class Order:
    """What is ordered on one day (from one supplier, where plans are separate)."""

    date: date
    by: str | None
    groups: tuple[int, ...]
    lines: int
    value: float | None  # at the prices paid; None without unit costs
    covers_days: float  # until the shortest of these groups is next ordered
    note: str = ""  # where it misses the minimum order or free delivery, before any top-up


@dataclass(frozen=True, eq=False)
class _Run:
    """Groups that share a first day."""

    subplan: Subplan
    groups: Sequence[int]  # from 0
    cycles: Floats  # calendar days
    lines: Floats
    monthly: bool  # they keep their day of the month


@dataclass(frozen=True, eq=False)
class _GroupDates:
    days: Ints  # those of the year, and the next
    gaps: Floats  # from each day of the year to the next, in the days that cycles count
    counts: Floats  # the orders that fall on each day of the year
    monthly: bool


@dataclass(frozen=True, eq=False)
class Calendar:
    routine: Routine

    @property
    def working(self) -> WorkingDays:
        return self.routine.working

    @cached_property
    def _dates(self) -> dict[Subplan, list[_GroupDates]]:
        """Each plan's order days, by group. Runs with most lines choose their first day first."""
        working = self.working
        parts = self.routine.parts
        days = working.open_days[:-1]
        steps = days - days[0]
        slot_of = np.searchsorted(steps, np.arange(YEAR_DAYS), side="right") - 1
        waits = working.time(days) - working.time(working.first_day)
        load = np.zeros(len(days))
        found = {}
        group_dates = cache(partial(_group_dates, working))  # many suppliers share their dates
        runs = [run for part in parts for run in self._runs(part)]
        for run in sorted(runs, key=lambda run: -run.lines.sum()):
            part = run.subplan
            in_time = steps[(steps == 0) | (waits <= self._longest_wait(part))]
            first = int(days[0]) + _quietest_start(run, in_time, steps, slot_of, load)
            for group, lines in zip(run.groups, run.lines, strict=True):
                dates = group_dates(first, float(part.costed.group_cycles[group]), run.monthly)
                load[days.searchsorted(dates.days[:-1])] += lines
                found[part, group] = dates
        return {part: [found[part, group] for group in range(len(part.group_sizes))] for part in parts}

    @cached_property
    def schedule(self) -> Schedule:
        first = np.zeros(len(self.routine), np.intp)
        monthly = np.zeros(len(self.routine), bool)
        for part, dates in self._dates.items():
            first[part.positions] = np.array([each.days[0] for each in dates])[part.costed.group - 1]
            monthly[part.positions] = np.array([each.monthly for each in dates])[part.costed.group - 1]
        return self.routine.schedule(first, monthly)

    @cached_property
    def orders(self) -> list[Order]:
        due = defaultdict(list)
        for number, (part, groups) in enumerate(self._dates.items()):
            for group, dates in enumerate(groups):
                loads = self._loads(part, group, dates)
                for day, gap, load in zip(dates.days.tolist(), dates.gaps.tolist(), loads, strict=False):
                    due[day, number].append((group + 1, gap, *load))
        orders = []
        for (day, number), entries in sorted(due.items()):
            part = self.routine.parts[number]
            numbers, gaps, lines, values = zip(*entries, strict=True)
            value = None if part.items.unit_cost is None else float(sum(values))
            note = part.shortfall(value or 0.0) if part.has_thresholds else ""
            orders.append(Order(as_date(day), part.label, numbers, round(sum(lines)), value, gaps[0], note))
        return orders

    def fees(self) -> dict[str | None, float]:
        """Return the delivery fees that the year's orders pay before any top-up, by their plan's label."""
        parts = {part.label: part for part in self.routine.parts if part.policy.delivery_fee}
        paid = dict.fromkeys(parts, 0.0)
        for order in self.orders if parts else ():
            if order.by in parts and parts[order.by].missed(order.value or 0.0):
                paid[order.by] += parts[order.by].policy.delivery_fee
        return paid

    def longest_gaps(self, part: Subplan) -> Floats:
        """Return each group's longest time between orders that the working week can make."""
        return np.array(
            [
                self.working.longest_gap(part.costed.group_cycles[group], monthly=run.monthly)
                for run in self._runs(part)
                for group in run.groups
            ]
        )

    def gaps_met(self, part: Subplan) -> Floats:
        """Return each group's longest gap on this calendar, or on any if its start is left to the day."""
        gaps = np.zeros(len(part.group_sizes)) if self.working.start else self.longest_gaps(part)
        if self.working.start or self.working.holidays:
            gaps = np.maximum(gaps, [each.gaps.max() for each in self._dates[part]])
        return gaps

    @cached_property
    def fixed_levels(self) -> Floats:
        """One level for each item that serves on any of its dates, since it covers the longest gap."""
        return np.where(self.routine.group > 0, self.routine.level_for(self._longest), 0.0)

    def extra_stock(self) -> float:
        """Return the average value of stock that is added by ordering up to the fixed levels."""
        routine = self.routine
        if not routine.parts[0].has_levels or not (self._longest > routine.cycle * (1 + REACH)).any():
            return 0.0

        def lower(part: Subplan) -> Floats:
            # Stock falls through each gap, and a given day is more likely to be in a long one.
            gaps = np.array([np.average(each.gaps, weights=each.gaps) for each in self._dates[part]])
            return part.daily * (gaps - part.costed.group_cycles)[part.costed.group - 1] / 2

        higher = self.fixed_levels - routine.level_for(np.nan_to_num(routine.cycle))
        price = per_item(routine.parts, len(routine), lambda part: part.costed.orders.price)
        return float(np.nansum((higher - per_item(routine.parts, len(routine), lower)) * price))

    @cached_property
    def _longest(self) -> Floats:
        routine = self.routine
        return per_item(
            routine.parts, len(routine), lambda part: self.longest_gaps(part)[part.costed.group - 1]
        )

    def _runs(self, part: Subplan) -> list[_Run]:
        cycles = part.costed.group_cycles
        numbers = list(range(len(cycles)))
        monthly = monthly_groups(part, self.working)
        days = self.working.in_dates(cycles)
        runs = [numbers] if part.orders_together else [[number] for number in numbers]
        return [_Run(part, run, days[run], part.group_sizes[run], bool(monthly[run[0]])) for run in runs]

    def _longest_wait(self, part: Subplan) -> float:
        """Return how long a plan's first date may wait, where an urgent order could miss its terms."""
        if not part.policy.by_value:
            return math.inf
        lasts = self._stock_in_time[part.positions] / part.daily
        return float(np.fmin.reduce(lasts - part.column("lead_time"), initial=math.inf))

    @cached_property
    def _stock_in_time(self) -> Floats:
        """Each item's stock, with the open orders that arrive before a new one could."""
        working = self.working
        return self.routine.position.before(working.later(working.first_day, self.routine.terms.lead))

    def _loads(self, part: Subplan, group: int, dates: _GroupDates) -> list[tuple[float, float]]:
        """Return the lines and value of each of a group's orders."""
        if self._depends_on_stock(part):
            lines, values = self._followed[part, group]
            return list(zip(lines.tolist(), values.tolist(), strict=True))
        value = 0.0 if part.group_order_values is None else part.group_order_values[group]
        # A cycle's demand is the usual order. Against a threshold, what counts is the date's own gap.
        cycles = dates.gaps / part.costed.group_cycles[group] if part.has_thresholds else dates.counts
        return [(part.group_sizes[group], value * count) for count in cycles.tolist()]

    def _depends_on_stock(self, part: Subplan) -> bool:
        """Tell whether a date's order can be known only by following the stock from date to date."""
        varies = self.routine.coming.forecast is not None
        return varies or part.policy.whole_packs or (part.has_levels and part.policy.by_value)

    @cached_property
    def _followed(self) -> dict[tuple[Subplan, int], Loads]:
        """The lines, and the value, of a year of real orders, by plan and group.

        Nothing is topped up or held, so that the calendar shows which deliveries will need that.
        """
        routine = self.routine
        terms = replace(routine.terms, minimum=0 * routine.terms.minimum, fee=0 * routine.terms.fee)
        if routine.coming.forecast is not None and not routine.options.whole_packs:
            # `line_chance` counts the dates that slow items skip, and rounding would count them again.
            terms = replace(terms, pack=0 * terms.pack)
        positions = np.arange(len(routine))
        groups = {}
        for part in filter(self._depends_on_stock, routine.parts):
            items = positions[part.positions]
            for group, dates in enumerate(self._dates[part]):
                groups[part, group] = DatedGroup(items[part.costed.group == group + 1], dates.days)
        position = self._position_to_follow(terms)
        loads = due_loads(
            list(groups.values()), terms, routine.outlook, position, self.working, routine.line_chance
        )
        return dict(zip(groups, loads, strict=True))

    def _position_to_follow(self, terms: SupplyTerms) -> Position:
        """Return the position with the urgent orders that come before the items' first dates.

        An item whose stock is not known gets what it would have if the plan had always been kept.
        """
        routine = self.routine
        known = routine.position
        items = np.flatnonzero(np.isnan(known.free) & (routine.group > 0))
        first = self.schedule.first[items].astype(float)
        end = self.working.later(first, routine.cycle[items] + routine.terms.lead[items])
        next_cycle = routine.outlook.expected(items, routine.terms.arrival(self.working, items, first), end)
        until_first = routine.outlook.expected(items, np.array(float(self.working.first_day)), first)
        free = known.free.copy()
        free[items] = until_first + level(routine.outlook, items, first, end) - next_cycle
        if routine.stock is not None:
            today = self.working.first_day
            urgent = order_lines(self.schedule, terms, routine.outlook, known, today, until=today)
            early = urgent.day < self.schedule.first[urgent.item]
            free[urgent.item[early]] += urgent.units[early]
        return Position(free, known.changes)


def monthly_groups(part: Subplan, working: WorkingDays) -> Bools:
    """Mark the groups that keep their day of the month.

    Groups that share deliveries do so all together or not at all. A cycle that the plan could not have chosen
    was typed on the Schedule, so it goes its own way and moves no other group's dates.
    """
    cycles = part.costed.group_cycles
    if not working.months(cycles).any():
        return np.zeros(len(cycles), bool)
    monthly = np.array([_are_monthly(alone, part.policy, working) for alone in cycles[:, None]])
    if part.orders_together:
        allowed = np.zeros(len(cycles), bool)
        for menu in menus_of(part.policy):
            allowed |= np.isclose(menu.above(cycles), cycles, rtol=REACH)
        monthly[allowed] = _are_monthly(cycles[allowed], part.policy, working)
    return monthly


def _are_monthly(cycles: Floats, policy: Policy, working: WorkingDays) -> bool:
    """Tell whether groups that share their days keep a day of the month, which needs whole months.

    Where a cycle is whole weeks too, the other cycles that are allowed decide.
    """

    def is_weeks(days: float) -> bool:
        return abs(math.remainder(days, working.week)) < REACH

    if not working.months(cycles).all():
        return False
    offered = [policy.base] if policy.base else chain(policy.cycles, *policy.patterns)
    weekly = any(is_weeks(days) and not working.months(days) for days in offered)
    return not (weekly and any(map(is_weeks, cycles)))


def _group_dates(working: WorkingDays, first: int, cycle: float, monthly: bool) -> _GroupDates:
    series = np.array([first]), np.array([cycle]), np.array([monthly])
    days = np.unique(working.next_order(*series, working.open_days))
    gaps = np.diff(working.time(days)).round(9)
    return _GroupDates(days, gaps, np.diff(working.due_before(*series, days)), monthly)


def _orders_by_day(cycle: float) -> Floats:
    """Count the orders on each day of the year, when they fall at 0, cycle, 2 x cycle and so on."""
    return np.diff(np.ceil((np.arange(YEAR_DAYS + 1) - 1e-7) / cycle).clip(0))


def _quietest_start(run: _Run, allowed: Ints, steps: Ints, slot_of: Ints, load: Floats) -> int:
    if not load.any():
        return 0
    pattern = sum(
        (_orders_by_day(cycle) > 0) * lines for cycle, lines in zip(run.cycles, run.lines, strict=True)
    )
    hits = np.flatnonzero(pattern)
    starts = allowed[allowed < run.cycles.min()]
    days = starts[:, None] + hits
    weights = np.asarray(pattern)[hits] * (days < YEAR_DAYS)
    # The days around count too, or busy days would bunch into busy weeks.
    week = steps // 7
    crowding = load + (np.bincount(week, load) / np.bincount(week).clip(1))[week]
    met = (crowding[slot_of[days.clip(max=YEAR_DAYS - 1)]] * weights).sum(axis=1) / weights.sum(axis=1)
    return int(starts[np.argmin(met + _WAIT * load.mean() * starts)])
