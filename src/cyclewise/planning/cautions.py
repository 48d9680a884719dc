"""Find what a buyer should know before following the plan."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from cyclewise.errors import InputError, option_name
from cyclewise.planning.calendar import Calendar
from cyclewise.planning.caps import LOOSER, Capped
from cyclewise.planning.delivery_terms import DeliveryTerms
from cyclewise.planning.demand_cautions import DemandCautions
from cyclewise.planning.minimum_quantities import MinimumQuantities
from cyclewise.planning.order_cautions import OrderCautions
from cyclewise.planning.progress import in_steps
from cyclewise.planning.subplan import UNDER_FREE, UNDER_MINIMUM, Subplan, per_item
from cyclewise.schema.options import Options
from cyclewise.solver import solve
from cyclewise.solver.buying.item_terms import REACH
from cyclewise.solver.model import Floats
from cyclewise.solver.solution import TOLERANCE
from cyclewise.wording import counted, listed, naming

if TYPE_CHECKING:
    from cyclewise.planning.plan import Plan

# Rounding up by more than this share is too much to repeat on every date.
_OVERBUYING = 0.1
_NOTICEABLE = 0.02  # the share by which following the plan may differ from its figures, unremarked
# How to say that each cap is kept, and what it is a cap on.
_KEEPING = {"max_stock_value": "the average stock within {}", "max_lines": "order lines within {} a year"}
_CAPPED = {"max_stock_value": "stock", "max_lines": "order lines"}


def _money(amount: float) -> str:
    decimals = 0 if amount >= 10_000 else 2
    return f"{amount:,.{decimals}f}"


@dataclass(frozen=True, eq=False)
class Cautions:
    """Sentences about a plan, in three degrees of urgency. Each list is worked out when first asked for."""

    plan: "Plan"
    calendar: Calendar
    name: Callable[[int], str]
    capped: Capped | None
    unused: Sequence[str]  # a warning for each column that could not be used
    minimums: MinimumQuantities

    @property
    def parts(self) -> Sequence[Subplan]:
        return self.plan.routine.parts

    @property
    def options(self) -> Options:
        return self.plan.routine.options

    @property
    def orders(self) -> OrderCautions | None:
        """The cautions about the first orders, where the list has stock."""
        return self.plan.order_cautions

    @cached_property
    def doubts(self) -> list[str]:
        """The ways in which ordering these quantities on these dates would go wrong."""
        short = self._short(UNDER_MINIMUM, "On its day, Order now tops up such an order or holds it.")
        found = [
            *self.unused,
            *self._demand.stale,
            *self._demand.doubts,
            *self.out_of_reach.values(),
            *(self.orders.doubts if self.orders else ()),
            *short,
            *self._delivery_terms.fees,
            *self._shelf_lives(),
            *self._quantities(),
        ]
        return found + (self._uneven_stock() if self._levels_break_cap else [])

    @cached_property
    def _delivery_terms(self) -> DeliveryTerms:
        return DeliveryTerms(self.parts, self.calendar)

    @property
    def out_of_reach(self) -> dict[str | None, str]:
        """A sentence for each plan whose minimum order cannot be reached, by its label."""
        return self._delivery_terms.out_of_reach

    @cached_property
    def whole_packs(self) -> str | None:
        """What `whole_packs` would cost, where minimum quantities drive the plan. It is among the asides."""
        return self.minimums.note(self.plan.total_cost, self.calendar.working.week, _money)

    @cached_property
    def caps(self) -> list[str]:
        """What the caps cost, and what loosening each would save."""
        if not (capped := self.capped):
            return []
        kept = listed([_KEEPING[cap].format(f"{limit:,.15g}") for cap, limit in capped.caps.items()])
        cost = self.plan.total_cost - capped.uncapped_cost
        if cost <= TOLERANCE * self.plan.total_cost:
            return [f"Keeping {kept} costs nothing."]
        savings = in_steps("costing looser caps", capped.saving, list(capped.caps))
        return [
            f"Keeping {kept} costs {_money(cost)} a year.",
            *(
                f"Raising the cap on {_CAPPED[cap]} by {LOOSER:.0%} would save about {_money(saving)} a year."
                for cap, saving in zip(capped.caps, savings, strict=True)
            ),
        ]

    @cached_property
    def notes(self) -> list[str]:
        found = self._solver_notes()
        policies = [part.policy for part in self.parts]
        if any(
            each.kind == "multiples" and each.base and each.joint_cost and not each.nested
            for each in policies
        ):
            found.append(
                f"{option_name('joint_cost')} is charged in every base period, even one with no order. To "
                f"pay it only when a delivery comes, set {option_name('nested')} to yes."
            )
        if self.options.whole_packs and self.plan.pack_quantity is None:
            found.append(
                f"No item has a pack size. Add that column, or set {option_name('pack_size')} to 1 for "
                "whole units."
            )
        week = self.calendar.working.week
        if "shelf_life" in self.plan.routine.numbers and week < 7:
            found.append(
                f"With {option_name('days_per_year')} at {self.options.days_per_year:g}, a shelf life of "
                f"{week:.3g} days is a whole week. If goods also age on closed days, give it in weeks, as 2w."
            )
        return found + (self.orders.notes if self.orders else [])

    def _solver_notes(self) -> list[str]:
        """Give each of the solver's notes once, with the plans that it is about unless it is about all."""
        labels = defaultdict(list)
        for part in self.parts:
            for note in part.solution.notes:
                labels[note].append(part.label)
        found = []
        for note, whose in labels.items():
            is_about_all = whose == [None] or 1 < len(whose) == len(self.parts)
            found.append(note if is_about_all else f"{listed(whose, len(whose))}: {note}")
        return found

    @cached_property
    def asides(self) -> list[str]:
        """What is worth knowing, though nothing is amiss."""
        found = self._demand.asides
        found += [*self.caps, *self.options.notes, *self._whole_weeks(), *self._delivery_terms.met_by_packs]
        found += [self.whole_packs] if self.whole_packs else []
        if not self.options.nested and self._by_value:
            nested = [part.label for part in self.parts if part.policy.by_value]
            whose = "" if len(nested) == len(self.parts) else f" for {listed(nested)}"
            found.append(
                f"Cycles are nested{whose}, since a minimum order or free delivery needs shared deliveries."
            )
        found += self._short(UNDER_FREE, "Each pays the delivery fee, unless it is topped up.")
        found += [] if self._levels_break_cap else self._uneven_stock()
        return found + (self.orders.asides if self.orders else [])

    @cached_property
    def _demand(self) -> DemandCautions:
        return DemandCautions(self.plan.routine.coming, self.name)

    @property
    def _by_value(self) -> bool:
        return any(part.policy.by_value for part in self.parts)

    def _each(self, values: Callable[[Subplan], Floats | None], unordered: float = 0.0) -> Floats:
        return per_item(self.parts, len(self.plan.group), values, unordered)

    def _short(self, threshold: str, advice: str) -> list[str]:
        """Point out the calendar's deliveries that miss this threshold, where any could meet it."""
        if not self._by_value:
            return []
        hopeless = self._delivery_terms.never_reached if threshold == UNDER_MINIMUM else set()
        names = [
            f"{order.by} on {order.date}" if order.by else str(order.date)
            for order in self.calendar.orders
            if order.note.startswith(threshold) and order.by not in hopeless
        ]
        if not names:
            return []
        return [f"{threshold}: {counted(len(names), 'calendar order')} ({listed(names, 3)}). {advice}"]

    @cached_property
    def _followed_stock(self) -> float:
        """The average value of stock when each order fills up to a level that covers the longest gap."""
        return self.plan.stock_value + self.calendar.extra_stock()

    @property
    def _levels_break_cap(self) -> bool:
        cap = self.options.max_stock_value
        return cap is not None and self._followed_stock > cap * (1 + REACH)

    def _uneven_stock(self) -> list[str]:
        if not (self._levels_break_cap or self._followed_stock > self.plan.stock_value * (1 + _NOTICEABLE)):
            return []
        over = f", which is over {option_name('max_stock_value')}" if self._levels_break_cap else ""
        return [
            "Some gaps between orders are longer than the cycle, and the order-up-to levels allow for the "
            f"longest. Following them holds about {_money(self._followed_stock)} of stock{over}, not "
            f"{_money(self.plan.stock_value)}. For even gaps, set {option_name('base')} to 1w."
        ]

    @cached_property
    def _bought(self) -> Floats:
        """Each item's usual order, in whole packs where it has them."""
        plan = self.plan
        return plan.order_quantity if plan.pack_quantity is None else plan.pack_quantity

    def _shelf_lives(self) -> list[str]:
        if self.parts[0].items.max_cycle is None:
            return []
        plan = self.plan
        life = self._each(lambda part: part.items.max_cycle, np.inf)
        daily = self._each(lambda part: part.daily, np.nan)
        gaps = self._each(lambda part: self.calendar.gaps_met(part)[part.costed.group - 1])
        packs_outlast = self._bought / daily > life * (1 + REACH)
        gaps_outlast = gaps > life * (1 + REACH)
        # Stock swings between the safety stock and as far above its average.
        safety = 0.0 if plan.safety_stock is None else plan.safety_stock
        peak = 2 * self._each(lambda part: part.costed.orders.stock) - safety
        peak_outlasts = peak / daily + gaps - plan.cycle_days >= life + 1
        closed = counted(max(1, int(np.diff(self.calendar.working.open_days).max()) - 1), "day")
        limit = "the shelf life or longest cycle"
        return [
            *naming(
                packs_outlast,
                f"Whole packs would outlast {limit} of {{}}. Order less there, or ask for smaller packs.",
                self.name,
            ),
            *naming(
                gaps_outlast,
                f"The calendar's gaps between orders outlast {limit} of {{}}. Give such an item a Max cycle "
                f"at least {closed} shorter than its limit, or order on more days with "
                f"{option_name('working_days')}.",
                lambda at: f"{self.name(at)} at {gaps[at]:.4g} days against {life[at]:.4g}",
            ),
            *naming(
                peak_outlasts & ~packs_outlast & ~gaps_outlast,
                "With safety stock or the rest of a pack still on the shelf, an order could outlast "
                f"{limit} of {{}}. Give such an item a shorter Max cycle, or smaller packs.",
                self.name,
            ),
        ]

    def _quantities(self) -> list[str]:
        plan = self.plan
        cure = f"{option_name('whole_packs')} to yes"
        loose = (plan.routine.packs == 0) & (plan.group > 0)
        return [
            *naming(
                self._bought > plan.order_quantity * (1 + _OVERBUYING),
                "The quantity in whole packs cannot be ordered every time for {}: it is over "
                f"{_OVERBUYING:.0%} more than a cycle uses. Set {cure}, so that such items skip some dates.",
                self.name,
            ),
            *naming(
                loose & (self._bought < 1 - REACH),
                "The order quantity is under one unit for {}. For whole units, set "
                f"{option_name('pack_size')} to 1 and {cure}.",
                self.name,
            ),
        ]

    def _whole_weeks(self) -> list[str]:
        """Say what whole weeks would cost, where cycles were found freely and are not whole days."""
        policy = self.parts[0].policy
        cycles = np.array([group.cycle_days for group in self.plan.groups])
        odd = cycles[np.abs(cycles - cycles.round()) > 1e-6]
        if not len(odd) or not (policy.kind == "free" or policy.finds_base):
            return []
        nested = any(part.policy.joint_cost for part in self.parts)
        weekly = [
            (
                part.items,
                replace(part.policy, kind="multiples", base=self.calendar.working.week, nested=nested),
            )
            for part in self.parts
        ]
        hard = f"A cycle of {odd[0]:,.2f} days is hard to keep to"
        try:
            cost = math.fsum(
                in_steps("costing whole weeks", lambda each: solve(*each).plan.total_cost, weekly)
            )
        except InputError:
            return [
                f"{hard}, and whole weeks do not fit these limits and costs. List the cycles that you can "
                f"run in {option_name('cycles')}."
            ]
        settings = "base to 1w and nested to yes" if nested else "base to 1w"
        change = f" ({cost / self.plan.total_cost - 1:+z.1%})" if self.plan.total_cost else ""
        return [f"{hard}. Whole weeks would cost {_money(cost)} a year{change}: set {settings}."]
