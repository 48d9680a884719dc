"""What the solver answers."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

from cyclewise.solver.model import Floats, Ints

# A cost is called optimal only when proven this close (relative) to the least.
TOLERANCE = 1e-9


@dataclass(frozen=True, eq=False)
class ItemOrders:
    """How each item is bought on its cycle."""

    quantity: Floats  # when it is ordered; with whole packs, the most that one order takes
    lines: Floats  # orders a year; fewer than its dates where a pack or moq outlasts the cycle
    stock: Floats  # average units, with safety stock
    price: Floats  # paid per unit; NaN without a unit cost
    lot: Floats  # the fewest units that an order takes, which may be a price break; 0 without whole packs


@dataclass(frozen=True, eq=False)
class Costed:
    """Items on their cycles, and what that costs in a year."""

    group: Ints  # per item, from 1, shortest cycle first; no group is empty
    group_cycles: Floats  # days, per group
    item_cost: Floats  # per item, with its share of the costs paid per group or per day: adds up to the total
    holding_cost: float  # after discount; includes safety_cost
    ordering_cost: float  # after discount; includes group costs, joint_cost, freight_cost and fee_cost
    safety_cost: float = 0.0
    joint_cost: float = 0.0
    freight_cost: float = 0.0
    safety_stock: Floats | None = None  # units per item, where there is a service level
    base_days: float | None = None  # under `multiples` and `power-of-two`
    price_cost: float = 0.0  # paid above each item's lowest price
    fee_cost: float = 0.0  # delivery fees
    work_out_orders: Callable[[], ItemOrders] | None = field(default=None, repr=False)

    @cached_property
    def orders(self) -> ItemOrders:
        """Each item's quantity, lines, stock and price. They are worked out when first asked for."""
        assert self.work_out_orders is not None
        return self.work_out_orders()

    @property
    def total_cost(self) -> float:
        return self.holding_cost + self.ordering_cost + self.price_cost

    @property
    def cycle_days(self) -> Floats:
        """The cycle of each item."""
        return self.group_cycles[self.group - 1]


@dataclass(frozen=True, eq=False)
class Solution:
    """The best plan found, and a cost that no allowed plan can beat."""

    plan: Costed
    lower_bound: float
    notes: tuple[str, ...] = ()  # whole sentences for the planner
    most_order_value: float | None = None  # only where min_order_value is out of reach, and so left out

    @property
    def optimal(self) -> bool:
        return self.plan.total_cost - self.lower_bound <= TOLERANCE * abs(self.plan.total_cost)


@dataclass(frozen=True)
class CurvePoint:
    """The best cost found for some number of groups, and its bound. Both are inf where no plan fits."""

    cost: float
    lower_bound: float
