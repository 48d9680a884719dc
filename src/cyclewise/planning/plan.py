"""The plan that callers get: its groups, costs, order quantities, comparisons and calendar."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cyclewise.errors import InputError
from cyclewise.ordering.schedule import Schedule
from cyclewise.planning.calendar import Calendar, Order
from cyclewise.planning.caps import Capped
from cyclewise.planning.cautions import Cautions
from cyclewise.planning.compare import Approach, compare, stock_value
from cyclewise.planning.curve import GroupCount, stock_curve, total_curve, usual_length
from cyclewise.planning.minimum_quantities import MinimumQuantities
from cyclewise.planning.order_cautions import OrderCautions
from cyclewise.planning.order_list import OrderLine, OrderList
from cyclewise.planning.routine import Routine, missing_stock
from cyclewise.planning.subplan import Subplan, per_item
from cyclewise.solver import TradeoffPoint, ideal_cost
from cyclewise.solver.buying.item_terms import REACH
from cyclewise.solver.model import Floats, Ints
from cyclewise.solver.solution import TOLERANCE


@dataclass(frozen=True)
class Group:
    group: int  # from 1 within each separate plan, shortest cycle first
    cycle_days: float
    items: int
    cost: float
    order_value: float | None  # at the prices paid
    by: str | None
    base_days: float | None  # under `multiples` and `power-of-two`
    multiplier: int | None


class Plan:
    """Which items go on which cycle. Costs are per year; per-item arrays are in input order.

    An item with no demand is not ordered: its group is 0, its cycle NaN, and its quantity and cost 0.
    """

    def __init__(
        self,
        routine: Routine,
        name: Callable[[int], str],
        minimums: MinimumQuantities,
        warnings: Sequence[str] | None = None,  # about the items; None if the caller shows all such doubts
        capped: Capped | None = None,
        unused: Sequence[str] = (),  # a warning for each column that could not be used
    ) -> None:
        subplans = routine.parts
        self.routine = routine  # not public: what ordering knows of the items
        self._subplans = subplans
        self._numbers = routine.numbers
        self._options = routine.options
        self._name = name
        self._minimums = minimums
        self._warnings = warnings
        self._capped = capped
        self._unused = unused
        self._calendar = Calendar(routine)
        self._count = len(routine)
        self._curves: dict[int, list[GroupCount]] = {}
        self.total_cost = self._sum(lambda part: part.costed.total_cost)
        self.holding_cost = self._sum(lambda part: part.costed.holding_cost)
        self.ordering_cost = self._sum(lambda part: part.costed.ordering_cost)
        self.price_cost = self._sum(lambda part: part.costed.price_cost)
        self.safety_stock_cost = self._sum(lambda part: part.costed.safety_cost)  # within holding_cost
        self.freight_cost = self._sum(lambda part: part.costed.freight_cost)  # within ordering_cost
        self.fee_cost = self._sum(lambda part: part.costed.fee_cost)  # within ordering_cost
        self.lower_bound = self._sum(lambda part: part.solution.lower_bound)
        self.optimal = self.total_cost - self.lower_bound <= TOLERANCE * self.total_cost
        self.base_days = subplans[0].costed.base_days if len(subplans) == 1 else None

    def __repr__(self) -> str:
        size = f"items={self._count}, groups={len(self.groups)}"
        return f"Plan({size}, total_cost={self.total_cost!r}, optimal={self.optimal})"

    @cached_property
    def group(self) -> Ints:
        return self.routine.group

    @cached_property
    def cycle_days(self) -> Floats:
        return self.routine.cycle

    @cached_property
    def order_quantity(self) -> Floats:
        """A cycle's demand. Under `whole_packs`, the packs that cover it, which not every date needs."""
        if self._options.whole_packs:
            return self._per_item(lambda part: part.costed.orders.quantity)
        return self._per_item(lambda part: part.quantities(part.costed.cycle_days))

    @cached_property
    def item_lines(self) -> Floats:
        """How many times a year each item is ordered. Under a forecast, a slow item skips some dates."""
        return self.routine.lines.copy()

    @cached_property
    def lines_per_year(self) -> float:
        return float(self.item_lines.sum())

    @cached_property
    def stock_value(self) -> float:
        """The average value of stock, with safety stock. NaN without unit costs."""
        return self._sum(lambda part: stock_value(part, part.costed))

    @cached_property
    def item_cost(self) -> Floats:
        """Each item's cost, with its share of the costs that groups pay. Adds up to `total_cost`."""
        return self._per_item(lambda part: part.costed.item_cost)

    @cached_property
    def prices(self) -> dict[str, Floats]:
        """Each item's price, break quantity and discounts, by their JSON keys. Empty without breaks."""
        has_breaks = any(part.items.price_breaks is not None for part in self._subplans)
        names = self._subplans[0].prices if has_breaks else ()
        return {name: self._per_item(lambda part: part.prices[name]) for name in names}  # noqa: B023

    @cached_property
    def safety_stock(self) -> Floats | None:
        """Each item's safety stock in units, or None without a service level."""
        if self._subplans[0].costed.safety_stock is None:
            return None
        return self._per_item(lambda part: part.costed.safety_stock)

    @cached_property
    def order_up_to(self) -> Floats | None:
        """Each item's level for stock on hand and on order. None without a service level or `whole_packs`.

        It lasts through the lead time and the longest gap that the working week makes, with safety stock.
        """
        return self._calendar.fixed_levels if self._subplans[0].has_levels else None

    @cached_property
    def pack_quantity(self) -> Floats | None:
        """The order quantity rounded up to whole packs. None without pack sizes."""
        if (size := self._numbers.get("pack_size")) is None:
            return None
        # A quantity that is whole packs but for rounding error must not gain a pack.
        packs = np.ceil(self.order_quantity / size * (1 - REACH))
        return np.where(np.isnan(size), self.order_quantity, packs * size)

    @cached_property
    def pack_extra_cost(self) -> Floats | None:
        """Each item's yearly cost of holding the units added by rounding up to whole packs.

        Half of those units are held on average. The cost is not part of `total_cost`.
        """
        if self.pack_quantity is None:
            return None
        added: Floats = (self.pack_quantity - self.order_quantity).clip(0)
        return added * self._numbers["holding_cost"] / 2

    @cached_property
    def groups(self) -> tuple[Group, ...]:
        return tuple(group for part in self._subplans for group in _groups_of(part))

    @cached_property
    def ideal_cost(self) -> float:
        """The cost with every item on its own best cycle, and no group or joint cost."""
        return self._sum(lambda part: ideal_cost(part.items, part.policy))

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        doubts = () if self._warnings is None else (*self._warnings, *self.cautions.doubts)
        return (*doubts, *self.cautions.notes)

    @property
    def notes(self) -> tuple[str, ...]:
        """What is worth knowing though nothing is amiss, such as what a cap costs."""
        return tuple(self.cautions.asides)

    @cached_property
    def cautions(self) -> Cautions:
        """The warnings by urgency, for reports. Callers use `warnings`."""
        return Cautions(self, self._calendar, self._name, self._capped, self._unused, self._minimums)

    def cost_curve(self, groups: int | None = None) -> list[GroupCount]:
        """Return the least cost with at most 1, 2, ... `groups` groups.

        By default the curve goes past this plan's limit on groups, where more can be filled.
        """
        if groups is not None and groups < 1:
            raise InputError(f"A cost curve cannot end at {groups} groups. Give 1 or more.")
        length = groups or usual_length(self._subplans, capped=bool(self._capped))
        if length not in self._curves:
            self._curves[length] = total_curve(self._subplans, length, self._capped)
        return list(self._curves[length])

    def tradeoff(self) -> list[TradeoffPoint]:
        """Return the least cost against stock value, by rising stock. The caps do not apply to it."""
        return list(self._tradeoff)

    def compare(self) -> list[Approach]:
        """Cost this plan, today's cycles if given, ABC classes, one cycle for all, and each item alone."""
        return list(self._comparison)

    def calendar(self) -> list[Order]:
        """Return a year of dated orders, in date order."""
        return list(self._calendar.orders)

    def orders(self) -> list[OrderLine]:
        """Return what to order on each group's first date, and what is urgent. It needs `on_hand`."""
        return list(self.first_orders.records)

    @property
    def schedule(self) -> Schedule:
        """Each item's dates, for ordering. It is not public."""
        return self._calendar.schedule

    @cached_property
    def first_orders(self) -> OrderList:
        """The orders up to each item's first date, for reports. Callers use `orders`."""
        if self.routine.stock is None:
            raise missing_stock("First orders need")
        return OrderList(self.routine, self.schedule, self.schedule.first + 1)

    @cached_property
    def order_cautions(self) -> OrderCautions | None:
        """The warnings about the first orders, for reports. None where the list has no stock."""
        if self.routine.stock is None:
            return None
        return OrderCautions(self.first_orders, self._name, "first order")

    @cached_property
    def _comparison(self) -> list[Approach]:
        return compare(self.routine)

    @cached_property
    def _tradeoff(self) -> list[TradeoffPoint]:
        own = TradeoffPoint(self.stock_value, self.total_cost, self.lower_bound)
        return stock_curve(self._subplans, [own] if self._options.max_lines is None else [], self._capped)

    def _sum(self, figure: Callable[[Subplan], float]) -> float:
        return math.fsum(map(figure, self._subplans))

    def _per_item(self, values: Callable[[Subplan], Floats | None], unordered: float = 0.0) -> Floats:
        return per_item(self._subplans, self._count, values, unordered)


def _groups_of(part: Subplan) -> list[Group]:
    base = part.costed.base_days
    values = part.group_order_values
    costs = part.group_totals(part.costed.item_cost)
    return [
        Group(
            group=index + 1,
            cycle_days=days,
            items=int(part.group_sizes[index]),
            cost=float(costs[index]),
            order_value=None if values is None else float(values[index]),
            by=part.label,
            base_days=base,
            multiplier=None if base is None else round(days / base),
        )
        for index, days in enumerate(part.costed.group_cycles.tolist())
    ]
