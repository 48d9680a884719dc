"""One solved list of items: the whole plan, or one supplier's part of it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from cyclewise.ordering.supply_terms import falls_short
from cyclewise.solver.buying.item_terms import breaks_of
from cyclewise.solver.model import Bools, Floats, Ints, Items, Policy
from cyclewise.solver.solution import Costed, Solution

UNDER_MINIMUM = "Under the minimum order"
UNDER_FREE = "Under the value for free delivery"


@dataclass(frozen=True, eq=False)
class Subplan:
    label: str | None
    positions: Ints | slice  # of its items in the whole list
    items: Items
    policy: Policy
    solution: Solution

    @property
    def costed(self) -> Costed:
        return self.solution.plan

    @property
    def orders_together(self) -> bool:
        """Tell whether the cost assumes that groups order on the same days."""
        return self.policy.nested or self.policy.joint_cost > 0 or self.policy.freight is not None

    @property
    def has_levels(self) -> bool:
        """Tell whether items have an order-up-to level among the plan's results."""
        return self.policy.whole_packs or self.costed.safety_stock is not None

    @property
    def binding(self) -> Policy:
        """The policy that the plan keeps to, which lacks a minimum order that is out of reach."""
        met = self.solution.most_order_value is None
        return self.policy if met else replace(self.policy, min_order_value=0.0)

    @cached_property
    def _thresholds(self) -> dict[str, float]:
        return {UNDER_MINIMUM: self.policy.min_order_value, UNDER_FREE: self.policy.free_delivery_from}

    @cached_property
    def has_thresholds(self) -> bool:
        return any(self._thresholds.values())

    def missed(self, value: float) -> str | None:
        """Return the first of the supplier's thresholds that a delivery of this value misses, if any."""
        for name, least in self._thresholds.items():
            if falls_short(value, least):
                return name
        return None

    def shortfall(self, value: float) -> str:
        """Say by how much a delivery of this value misses a threshold, if it does."""
        missed = self.missed(value)
        return f"{missed} by {self._thresholds[missed] - value:,.2f}" if missed else ""

    @cached_property
    def price_list(self) -> tuple[Floats, Floats]:
        """A row of quantities and a row of prices for the unit cost, and then for each break."""
        starts, prices = breaks_of(self.items)
        none = np.zeros(len(self.items))
        first = none + np.nan if self.items.unit_cost is None else self.items.unit_cost
        return np.vstack([none, starts]), np.vstack([first, prices])

    @cached_property
    def prices(self) -> dict[str, Floats]:
        """Each item's price, the least order that earns it, and the discounts taken and forgone in a year."""
        starts, prices = self.price_list
        paid = self.costed.orders.price
        demand = self.items.demand
        return {
            "price": paid,
            "break_quantity": np.where(prices > paid, np.inf, starts).min(axis=0),
            "discount_taken": np.nan_to_num(demand * (prices[0] - paid)),
            "discount_forgone": np.nan_to_num(demand * (paid - prices.min(axis=0))),
        }

    def quantities(self, cycle_days: Floats) -> Floats:
        return self.items.demand * cycle_days / self.policy.days_per_year

    def column(self, field: str) -> Floats:
        """Return one of the items' optional figures, with 0 where it is not given."""
        values: Floats | None = getattr(self.items, field)
        return np.broadcast_to(0.0, len(self.items)) if values is None else values

    @cached_property
    def daily(self) -> Floats:
        return self.items.demand / self.policy.days_per_year

    def group_totals(self, per_item: Floats) -> Floats:
        return np.bincount(self.costed.group - 1, per_item).astype(np.float64)

    @cached_property
    def group_sizes(self) -> Floats:
        return self.group_totals(np.ones(len(self.items)))

    @cached_property
    def group_order_values(self) -> Floats | None:
        """The average value of one order of each group, counting only the items that have a unit cost."""
        if self.items.unit_cost is None:
            return None
        price = self.items.unit_cost if self.items.price_breaks is None else self.costed.orders.price
        values = np.nan_to_num(price) * self.quantities(self.costed.cycle_days)
        return self.group_totals(values)


def per_item(
    parts: Sequence[Subplan],
    count: int,
    values: Callable[[Subplan], Floats | Bools | None],
    unordered: float = 0.0,
) -> Floats:
    """Gather a figure from each plan's items into one array for the whole list."""
    whole = np.full(count, unordered)
    for part in parts:
        whole[part.positions] = values(part)
    return whole
