"""Replay a plan on the last part of the user's history, beside other ways to order at the same service."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import NamedTuple

import numpy as np

from cyclewise.demand.calibration import safety_factors
from cyclewise.demand.forecast import Forecast
from cyclewise.demand.forecasting import forecast
from cyclewise.demand.outlook import Outlook
from cyclewise.demand.period_grid import LENGTH_SLACK
from cyclewise.demand.periods import Periods
from cyclewise.ordering.past_demand import PastDemand
from cyclewise.ordering.replay import Followed, Renewal, follow
from cyclewise.ordering.steady import Steady
from cyclewise.ordering.working_days import as_date
from cyclewise.planning.compare import ABC, THIS_PLAN, TODAY, Approach
from cyclewise.planning.progress import in_one_step, in_steps
from cyclewise.planning.routine import Routine
from cyclewise.planning.service_levels import service_levels
from cyclewise.planning.subplan import per_item
from cyclewise.solver import price
from cyclewise.solver.model import Floats, Ints
from cyclewise.solver.solution import Solution
from cyclewise.year import YEAR_DAYS

_ABOUT_A_YEAR = 51 * 7  # a year's export seldom has a sale on both its first day and its last
_LONGEST_PERIOD = 92  # days
_RENEWALS = 4  # how many times in the replay the forecast is made
POINT = 0.01  # of service
_SCALE_STEP = 1.25  # the factor by which safety stock is raised or lowered, in search of a given service
_MOST_STEPS = 6
# With fewer cycles that ran short, matching the plan's service would charge another way for one unlucky week.
_FEWEST_SHORTAGES = 10


class Outcome(NamedTuple):
    """What a way of ordering would have given. Costs and lines are for a year."""

    service: float
    fill_rate: float
    stock_value: float  # NaN without unit costs
    lines_per_year: float
    cost: float


@dataclass(frozen=True, eq=False)
class Replay:
    first: date
    last: date
    periods: Periods  # the history up to the replay's end
    promised: float  # the average service level of the items that count in the service
    plan: Outcome
    items: Followed  # under the plan
    others: dict[str, Outcome]  # by approach
    is_matched: bool  # their safety stock is scaled to give the plan's own service
    point_cost: float  # of one more point of service, or of the last; NaN where the replay cannot tell


def replay(routine: Routine, ways: Sequence[Approach]) -> Replay | None:
    """Replay the approaches, or return None without a service level and about a year of history."""
    past = _Past.of(routine)
    if past is None:
        return None
    runs = {way.name: _Run(past, routine, way) for way in ways if math.isfinite(way.cost)}
    own = runs[THIS_PLAN]
    followed = in_one_step("replaying the plan", lambda: own.followed(1.0))
    if not followed.cycles.any():
        return None
    plan = own.outcome(1.0)
    names = [name for name in (TODAY, ABC) if name in runs and runs[name].followed(1.0).cycles.any()]
    is_matched = bool(followed.short_cycles.sum() >= _FEWEST_SHORTAGES)

    def compared(name: str) -> Outcome:
        return at_service(runs[name].outcome, plan.service) if is_matched else runs[name].outcome(1.0)

    others = in_steps("replaying other ways", compared, names)
    levels = service_levels(routine.numbers, routine.options)
    return Replay(
        first=as_date(past.renewal_days[0]),
        last=as_date(past.periods.edges[-1] - 1),
        periods=past.periods,
        promised=float(levels[followed.cycles > 0].mean()),
        plan=plan,
        items=followed,
        others=dict(zip(names, others, strict=True)),
        is_matched=is_matched,
        point_cost=_point_cost(own, plan),
    )


def _point_cost(run: "_Run", plan: Outcome) -> float:
    step = POINT if plan.service <= 1 - 2 * POINT else -POINT
    other = at_service(run.outcome, plan.service + step)
    if other.service == plan.service:
        return math.nan
    return (other.cost - plan.cost) / (other.service - plan.service) * POINT


@dataclass(frozen=True, eq=False)
class _Past:
    """The part of the history that is replayed, and what was known each time that levels were renewed."""

    routine: Routine
    periods: Periods
    renewal_days: list[int]

    @classmethod
    def of(cls, routine: Routine) -> "_Past | None":
        """Take the last year, or the last third of a history under three years."""
        coming = routine.coming
        periods = coming.periods
        if periods is None or not routine.options.service_level:
            return None
        edges = periods.edges
        if edges[-1] - edges[0] < _ABOUT_A_YEAR or np.diff(edges).max() > _LONGEST_PERIOD:
            return None
        if coming.forecast is not None and coming.forecast.unfinished:
            periods = periods.before(edges[-2])
            edges = periods.edges
        begin = edges[-1] - min(YEAR_DAYS, (edges[-1] - edges[0]) / 3)
        starts = edges[np.abs(edges - begin).argmin() : -1]
        return cls(routine, periods, starts[:: math.ceil(len(starts) / _RENEWALS)].tolist())

    @cached_property
    def demand(self) -> PastDemand:
        return PastDemand(self.periods)

    def renewals(self, cycle: Floats) -> list[Renewal]:
        """Return each renewal for items on these cycles. It sees only the periods that had ended by then."""
        renewals = []
        for number, day in enumerate(self.renewal_days):
            seen = self.periods.before(day)
            if self.routine.coming.forecast is None:
                outlook: Outlook = self._by_the_average(seen)
            else:
                outlook = self.routine.coming.calibrated(self._forecasts[number], cycle)
            renewals.append(Renewal(day, outlook, np.asarray((seen.units > 0).any(axis=1))))
        return renewals

    @cached_property
    def _forecasts(self) -> list[Forecast]:
        return [forecast(self.periods.before(day)) for day in self.renewal_days]

    def _by_the_average(self, seen: Periods) -> Steady:
        """Return the outlook of `forecast=average`: the mean so far, and z times the standard deviation."""
        routine = self.routine
        lengths = np.diff(routine.working.time(seen.edges))
        daily = (seen.units.sum(axis=1) / lengths.sum()).clip(0)
        if routine.coming.has_own_spread:
            deviation = routine.numbers["demand_sd"] / math.sqrt(routine.options.days_per_year)
        else:
            first_is_short = lengths[0] < (1 - LENGTH_SLACK) * np.median(lengths)
            whole_periods = seen.units[:, 1:] if first_is_short else seen.units
            deviation = whole_periods.std(axis=1, ddof=1) / math.sqrt(lengths[1:].mean())
        spread = deviation * safety_factors(service_levels(routine.numbers, routine.options))
        return Steady(daily, spread, np.zeros(len(daily)), routine.working)


@dataclass(frozen=True, eq=False)
class _Scaled:
    """An outlook with more or less safety stock."""

    outlook: Outlook
    scale: float

    def expected(self, items: Ints, begin: Floats, end: Floats) -> Floats:
        return self.outlook.expected(items, begin, end)

    def safety(self, items: Ints, begin: Floats, end: Floats) -> Floats:
        # A lumpy item's safety stock can be negative, and must rise with the scale too.
        safety = self.outlook.safety(items, begin, end)
        return safety + (self.scale - 1) * np.abs(safety)


class _Run:
    """One approach's cycles, replayed with its safety stock at any scale."""

    def __init__(self, past: _Past, routine: Routine, way: Approach) -> None:
        self._past = past
        self._planned = routine
        self._way = way
        self._followed: dict[float, Followed] = {}

    @cached_property
    def _routine(self) -> Routine:
        if self._way.name == THIS_PLAN:
            return self._planned
        parts = []
        for part in self._planned.parts:
            costed = price(part.items, part.policy, self._way.cycle_days[part.positions])
            parts.append(replace(part, solution=Solution(costed, lower_bound=0.0)))
        return replace(self._planned, parts=parts)

    @cached_property
    def _renewals(self) -> list[Renewal]:
        return self._past.renewals(self._routine.cycle)

    def followed(self, scale: float) -> Followed:
        """Follow the cycles, with every group's first date on the replay's first working day."""
        if scale not in self._followed:
            routine = self._routine
            first = np.full(len(routine), routine.working.open_from(self._past.renewal_days[0]))
            schedule = routine.schedule(first, monthly=np.zeros(len(routine), bool))
            renewals = [each._replace(outlook=_Scaled(each.outlook, scale)) for each in self._renewals]
            self._followed[scale] = follow(schedule, routine.terms, renewals, self._past.demand)
        return self._followed[scale]

    def outcome(self, scale: float) -> Outcome:
        """Cost the replay: the approach's own cost, with the replay's stock and lines in place of its own.

        Costs that items share, such as joint costs and freight, stay as planned. So do the figures of an
        item that ended no cycle.
        """
        numbers = self._routine.numbers
        followed = self.followed(scale)
        planned_stock = self._each("stock")
        planned_lines = self._each("lines")
        stock = np.where(followed.cycles > 0, followed.stock, planned_stock)
        lines = np.where(followed.cycles > 0, followed.lines, self._routine.lines)
        paid = self._each("price")
        with np.errstate(divide="ignore", invalid="ignore"):
            share_paid = np.nan_to_num(paid / numbers.get("unit_cost", np.nan), nan=1.0, posinf=1.0)
        added_holding = (stock - planned_stock) @ (numbers["holding_cost"] * share_paid)
        added_ordering = (lines - planned_lines) @ numbers["order_cost"]
        return Outcome(
            service=followed.service,
            fill_rate=followed.fill_rate,
            stock_value=float(np.nansum(stock * paid)) if "unit_cost" in numbers else math.nan,
            lines_per_year=float(lines.sum()),
            cost=float(self._way.cost + added_holding + added_ordering),
        )

    def _each(self, figure: str) -> Floats:
        routine = self._routine
        return per_item(routine.parts, len(routine), lambda part: getattr(part.costed.orders, figure))


def at_service(outcome: Callable[[float], Outcome], service: float) -> Outcome:
    """Scale safety stock step by step until a service is passed, and interpolate between the last two steps.

    Where no step gets there, return the first outcome that came nearest.
    """
    nearest = before = outcome(1.0)
    step = _SCALE_STEP if before.service < service else 1 / _SCALE_STEP
    for number in range(1, _MOST_STEPS + 1):
        if before.service == service:
            break
        after = outcome(step**number)
        if (after.service - service) * (before.service - service) <= 0:
            share = (service - before.service) / (after.service - before.service)
            return Outcome(*(old + share * (new - old) for old, new in zip(before, after, strict=True)))
        if abs(after.service - service) < abs(nearest.service - service):
            nearest = after
        before = after
    return nearest
