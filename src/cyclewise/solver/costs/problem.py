"""The items as the searches see them: on a cycle of t days each costs a·t + b/t + safety·√(t + lead).

The tuples of names below are for declaring what is handled (see `support`). The first four are attributes of
`Items` and `Policy`, which `Problem.of` declares. The rest are attributes of `Problem`, which the searches
declare. Give a new attribute of `Problem` a tuple of its own, so that each search must take it up by name.
"""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from statistics import NormalDist

import numpy as np

from cyclewise.solver.costs.charges import least_rate
from cyclewise.solver.costs.discount_checks import checked
from cyclewise.solver.costs.menu import INSTANT, NEVER, SLACK, Menu, span_of
from cyclewise.solver.costs.sorting import distinct_values, sort_order
from cyclewise.solver.model import Bools, Discount, Floats, Ints, Items, Policy, Tiers, columns_of
from cyclewise.solver.support import Declarable
from cyclewise.solver.work_budget import Work
from cyclewise.year import YEAR_DAYS

ITEM_FIGURES = (
    "demand",
    "holding_cost",
    "order_cost",
    "unit_cost",
    "demand_sd",
    "lead_time",
    "name",
    "pack_size",  # this and moq count only with whole_packs
    "moq",
)
POLICY_CYCLES = ("kind", "groups", "cycles", "base", "patterns", "days_per_year")
CYCLE_LIMITS = ("min_cycle", "max_cycle")
POLICY_COSTS = ("group_cost", "joint_cost", "freight", "service_level")

BASIC = ("a", "b", "group_cost", "days_per_year", "work")
DISCOUNTS = ("holding_discount", "ordering_discount")
PER_ITEM = ("shortest", "longest", "safety", "lead")
SAME_DAY = ("joint_cost", "freight", "value")  # a search on a fixed menu leaves these to its caller to add

NEXT_TO_NOTHING = 1e-100  # added to a divisor that may be 0
SAME_RATE = 1e-13  # holding rates this close (relative) differ only by rounding


@dataclass(frozen=True, eq=False)
class Problem(Declarable):
    """The items and their shared costs. Costs are per year and times are in days.

    A cost per order is therefore held multiplied by the days in a year.
    """

    a: Floats
    b: Floats
    group_cost: float = 0.0
    joint_cost: float = 0.0
    holding_discount: Discount | None = None
    ordering_discount: Discount | None = None
    freight: Tiers | None = None
    days_per_year: float = float(YEAR_DAYS)
    shortest: Floats | None = None  # per item; both limits are there, or neither
    longest: Floats | None = None
    safety: Floats | None = None  # likewise, with lead
    lead: Floats | None = None
    value: Floats | None = None  # purchases a day, where there is freight
    work: Work = field(default_factory=Work)

    @classmethod
    def of(cls, items: Items, policy: Policy) -> "Problem":
        """Convert items and a policy, refusing any attribute that is not handled here.

        a = annual demand × holding cost / (2 × days per year), and b = order cost × days per year.
        """
        items.refuse_unhandled("the solver", ITEM_FIGURES + CYCLE_LIMITS)
        handled: tuple[str, ...] = POLICY_CYCLES + CYCLE_LIMITS + POLICY_COSTS + DISCOUNTS
        if policy.kind == "power-of-two":
            handled += ("nested",)  # which such cycles always are
        policy.refuse_unhandled("the solver", handled)
        year = policy.days_per_year
        a = np.multiply(items.demand, items.holding_cost, dtype=float)
        a /= 2 * year
        b = np.multiply(items.order_cost, year, dtype=float)
        problem = cls(a, b, policy.group_cost * year, policy.joint_cost * year, days_per_year=year)
        if policy.holding_discount or policy.ordering_discount:
            problem = problem._with_checked_discounts(policy)
        if policy.freight is not None and items.unit_cost is not None:
            problem = replace(problem, freight=policy.freight, value=items.unit_cost * items.demand / year)
        spread = safety_factor(items, policy)
        if spread is not None and spread.any():
            lead = np.zeros(len(items)) if items.lead_time is None else items.lead_time
            problem = replace(problem, safety=spread * items.holding_cost, lead=lead)
        if items.min_cycle is None and items.max_cycle is None:
            return problem
        shortest, longest = item_limits(items)
        return replace(problem, shortest=shortest, longest=longest)

    def _with_checked_discounts(self, policy: Policy) -> "Problem":
        shortest, longest = span_of(policy)
        a = float(self.a.sum())
        b = float(self.b.sum()) + self.group_cost
        typical = math.sqrt(a * b) or 1.0  # both amounts of all the items on their one best cycle
        holding = checked(policy.holding_discount, "holding_discount", typical, a * longest)
        ordering = checked(policy.ordering_discount, "ordering_discount", typical, b / shortest)
        return replace(self, holding_discount=holding, ordering_discount=ordering)

    def __len__(self) -> int:
        return len(self.a)

    def take(self, index: Ints | slice) -> "Problem":
        """Return the same problem for the items at these positions."""
        columns = columns_of(self).items()
        if isinstance(index, slice):
            return replace(self, **{name: values[index] for name, values in columns})
        # On a long list, `take` is a quarter faster than indexing.
        return replace(self, **{name: values.take(index) for name, values in columns})

    def order(self) -> Ints:
        """Return the positions of the items by rising b / a. Every search expects them in this order."""
        return sort_order(ratio_of(self.a, self.b), *columns_of(self).values())

    @property
    def plain(self) -> bool:
        """Whether a group's cost depends only on its sums of a and b."""
        return self.shortest is None and self.safety is None

    @property
    def discounted(self) -> bool:
        return self.holding_discount is not None or self.ordering_discount is not None

    @cached_property
    def ratio(self) -> Floats:
        """Each item's b / a, the square of its own best cycle."""
        ratio = ratio_of(self.a, self.b)
        if ratio[0] == 0:
            # Items that cost nothing on any cycle go with their neighbour, not in a group of their own.
            first = ((self.a > 0) | (self.b > 0)).argmax()
            ratio[:first] = ratio[first]
        return ratio

    @cached_property
    def a_from(self) -> Floats:
        """Entry k is the sum of a over items k and later.

        This and `b_before` start where their terms are smallest, so that rounding never hides a small item.
        """
        sums = np.zeros(len(self) + 1)
        np.cumsum(self.a[::-1], out=sums[-2::-1])
        return sums

    @cached_property
    def b_before(self) -> Floats:
        """Entry k is the sum of b over the items before k."""
        sums = np.zeros(len(self) + 1)
        np.cumsum(self.b, out=sums[1:])
        return sums

    @cached_property
    def limits(self) -> Floats:
        """Every cycle that is some item's shortest or longest, in rising order."""
        if self.shortest is None or self.longest is None:
            return np.empty(0)
        return distinct_values(np.concatenate([self.shortest, self.longest]))

    @cached_property
    def totals(self) -> Floats:
        """The sums of a, b and value."""
        value = 0.0 if self.value is None else self.value.sum()
        return np.array([self.a.sum(), self.b.sum(), value])

    @cached_property
    def value_per_a(self) -> float | None:
        """The ratio of purchase value to a, if it is the same for all items; otherwise None."""
        if self.value is None:
            return 0.0
        a, _, value = self.totals
        factor = float(value / (a or 1))
        return factor if np.allclose(self.value, factor * self.a, rtol=SAME_RATE, atol=0) else None

    def allows(self, days: Floats) -> Bools:
        """Whether these cycles, shaped as for `item_costs`, are within the items' limits."""
        if self.shortest is None or self.longest is None:
            return np.ones(days.shape, dtype=bool)
        return fitting(days, self.shortest, self.longest)

    def item_costs(self, days: Floats) -> Floats:
        """Return each item's annual cost before discounts and shared costs.

        `days` has a cycle for each item, or is a column of cycles, which gives a row of costs for each.
        """
        costs = self.a * days + self.b / days
        if self.safety is not None and self.lead is not None:
            costs += self.safety * np.sqrt(days + self.lead)
        return costs

    def at_rates(self, holding: float, ordering: float) -> "Problem":
        """Return the problem with flat rates in place of the discounts. The items stay in order."""
        return replace(
            self,
            a=self.a * holding,
            b=self.b * ordering,
            group_cost=self.group_cost * ordering,
            holding_discount=None,
            ordering_discount=None,
        )

    def at_least_rates(self, shortest: float, longest: float) -> "Problem":
        """Return the problem at the lowest flat rates that a plan with cycles in this range could earn."""
        if not self.discounted:
            return self
        holding = least_rate(self.holding_discount, self.a.sum() * longest)
        ordering = least_rate(self.ordering_discount, (self.b.sum() + self.group_cost) / shortest)
        return self.at_rates(holding, ordering)

    def least_freight(self, longest: float) -> float:
        """Return annual freight at the rate of the fullest day that cycles up to `longest` can make."""
        if self.freight is None or self.value is None:
            return 0.0
        fullest_load = np.array(self.value.sum() * longest)
        return float(self.freight(fullest_load)) / longest * self.days_per_year

    def on_menu(self, menu: Menu) -> "Problem | None":
        """Return the problem with each limit tightened to the menu; None if an item then has no cycle."""
        if menu.empty:
            return None
        if self.shortest is None or self.longest is None:
            return self
        shortest = menu.above(self.shortest)
        longest = menu.below(self.longest)
        if not fitting(shortest, self.shortest, self.longest).all():
            return None
        if shortest.max() <= menu.shortest and longest.min() >= menu.longest:
            return replace(self, shortest=None, longest=None)
        return replace(self, shortest=shortest, longest=np.maximum(shortest, longest))


def ratio_of(a: Floats, b: Floats) -> Floats:
    """Return b / a, the square of the best cycle. It is huge, not infinite, where holding costs nothing."""
    ratio = a + NEXT_TO_NOTHING
    return np.divide(b, ratio, out=ratio)


def fitting(days: Floats, shortest: Floats, longest: Floats) -> Bools:
    """Return whether each cycle is within its limits, but for rounding."""
    return (days >= shortest * (1 - SLACK)) & (days <= longest * (1 + SLACK))


def item_limits(items: Items) -> tuple[Floats, Floats]:
    """Return each item's shortest and longest cycle in days, with INSTANT and NEVER where it has none."""
    shortest = np.zeros(len(items)) if items.min_cycle is None else items.min_cycle
    longest = np.full(len(items), NEVER) if items.max_cycle is None else items.max_cycle
    return np.minimum(np.maximum(shortest, INSTANT), NEVER), np.minimum(longest, NEVER)


def safety_factor(items: Items, policy: Policy) -> Floats | None:
    """Return each item's k, in safety stock = k·√(cycle + lead time) units; None with no service level."""
    if policy.service_level is None or items.demand_sd is None:
        return None
    return items.demand_sd * (NormalDist().inv_cdf(policy.service_level) / math.sqrt(policy.days_per_year))
