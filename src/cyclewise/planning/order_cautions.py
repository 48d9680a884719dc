"""Find what a buyer should know before placing some orders."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cyclewise.errors import option_name
from cyclewise.ordering.cover import Cover
from cyclewise.ordering.free_stock import Stock
from cyclewise.ordering.order_lines import Lines, OrderReason
from cyclewise.ordering.supply_terms import falls_short
from cyclewise.ordering.working_days import as_date
from cyclewise.planning.order_list import OrderList
from cyclewise.planning.routine import Routine
from cyclewise.planning.subplan import UNDER_FREE, UNDER_MINIMUM
from cyclewise.solver.buying.item_terms import REACH
from cyclewise.solver.model import Bools, Ints
from cyclewise.wording import counted, listed, naming, quantity

# An item is overstocked with over twice its level, if that is also four weeks' demand more than it needs.
_TIMES_THE_LEVEL = 2
_DAYS_TO_SPARE = 28
_MOST_OVERSTOCKED = 10  # that are named


@dataclass(frozen=True, eq=False)
class OrderCautions:
    """Sentences about a list of orders, in three degrees of urgency."""

    orders: OrderList
    name: Callable[[int], str]
    noun: str  # what the orders are called: "order" or "first order"

    @cached_property
    def doubts(self) -> list[str]:
        """The ways in which placing these orders could go wrong."""
        advice = (
            "Such an order cannot wait, and cannot be topped up within shelf lives or a year's demand. Ask "
            "the supplier to take it as it is."
        )
        return [
            *self._routine.situation.unused_stock,
            *self._short(UNDER_MINIMUM, advice),
            *self._overdue(),
            *self._no_longer_sold(),
            *self._several_suppliers(),
        ]

    @cached_property
    def notes(self) -> list[str]:
        """The items that get no order, though they may need one."""
        routine = self._routine
        return naming(
            np.isnan(routine.position.free) & (routine.group > 0),
            f"The stock on hand or on order is blank or cannot be read for {{}}, so no {self.noun} is given "
            "there. Type the figure, or 0 for none.",
            self.name,
        )

    @cached_property
    def asides(self) -> list[str]:
        """What is worth knowing, though nothing is amiss."""
        routine = self._routine
        found = [
            *self._held(),
            *self._brought_forward(),
            *self._topped_up(),
            *self._short(UNDER_FREE, "Each pays the delivery fee."),
            *self._expiring(),
            *self._overstocked(),
            *self._idle(),
        ]
        if instant := np.count_nonzero((routine.terms.lead == 0) & (routine.group > 0)):
            found.append(
                f"{self.noun.capitalize()}s assume same-day delivery for {counted(int(instant), 'item')} "
                "with no lead time."
            )
        units = self.orders.lines.units
        if (np.abs(units - units.round()) > REACH * units).any():
            found.append(
                f"Some {self.noun}s are for part of a unit. For whole units, set "
                f"{option_name('pack_size')} to 1."
            )
        if routine.options.service_level is not None and "safety_stock" in routine.numbers:
            found.append(
                f"Your own safety stock is not used, since {option_name('service_level')} sets the safety "
                "stock. Clear that option to use yours."
            )
        return found

    def outlasting(self) -> list[str]:
        """Name the items whose order will not be used within its shelf life."""
        routine = self._routine
        lines = self.orders.lines.take(np.isfinite(routine.terms.life[self.orders.lines.item]))
        arrival = routine.terms.arrival(routine.working, lines.item, lines.day)
        # A day's grace, so that an order of just one shelf life is not named.
        expiry = routine.working.later(arrival, routine.terms.life[lines.item]) + 1
        used = routine.outlook.expected(lines.item, lines.day.astype(float), expiry)
        return naming(
            self._among(lines.item[lines.position + lines.units > used]),
            "With the stock that is left, the order could outlast the shelf life or longest cycle of {}. "
            "Order less there, or give the item a shorter cycle on the Schedule.",
            self.name,
        )

    def no_open_orders(self) -> list[str]:
        routine = self._routine
        if "on_order" in routine.numbers or not routine.terms.lead.any():
            return []
        return [
            "The export shows no open orders. If some are on their way, add an On order column, or they will "
            "be bought again."
        ]

    @property
    def _routine(self) -> Routine:
        return self.orders.routine

    @property
    def _stock(self) -> Stock:
        assert self._routine.stock is not None
        return self._routine.stock

    def _among(self, items: Ints) -> Bools:
        return np.isin(np.arange(len(self._routine)), items)

    def _deliveries(self, lines: Lines) -> list[str]:
        """Name each delivery that these lines belong to, as in "Acme on 2027-01-04"."""
        suppliers = self._routine.situation.suppliers
        keys = zip(self.orders.schedule.supplier[lines.item].tolist(), lines.day.tolist(), strict=True)
        names = []
        for (_, day), item in dict(zip(keys, lines.item.tolist(), strict=True)).items():
            whose = self.orders.part_of(item).label or (suppliers and suppliers[item])
            names.append(f"{whose} on {as_date(day)}" if whose else str(as_date(day)))
        return names

    def _counted(self, lines: Lines) -> str:
        names = self._deliveries(lines)
        return f"{counted(len(names), self.noun)} ({listed(names, 3)})"

    def _short(self, threshold: str, advice: str) -> list[str]:
        """Point out the deliveries that miss this threshold, and no earlier one."""
        orders = self.orders
        terms = self._routine.terms
        supplier = orders.schedule.supplier[orders.lines.item]
        short = falls_short(orders.delivery_value, terms.minimum[supplier])
        if threshold == UNDER_FREE:
            paying = falls_short(orders.delivery_value, terms.free_from[supplier]) & (terms.fee[supplier] > 0)
            short = paying & ~short
        return [f"{threshold}: {self._counted(orders.lines.take(short))}. {advice}"] if short.any() else []

    def _held(self) -> list[str]:
        if not len(held := self.orders.held):
            return []
        return [
            f"Held until the supplier's next date: {self._counted(held)}. Such an order is under the "
            "minimum, and nothing on it will run out by waiting."
        ]

    def _brought_forward(self) -> list[str]:
        lines = self.orders.lines
        if not len(early := lines.take(lines.reason == OrderReason.EARLY)):
            return []
        return [
            f"Brought forward by a few days: {self._counted(early)}. The urgent lines alone would miss the "
            "minimum order or free delivery."
        ]

    def _topped_up(self) -> list[str]:
        lines = self.orders.lines
        if not len(added := lines.take(lines.top_up > 0)):
            return []
        return [f"Topped up for the minimum order or free delivery: {self._counted(added)}."]

    def _several_suppliers(self) -> list[str]:
        """Warn where a plan counts on one delivery for items that come from several suppliers."""
        routine = self._routine
        by_value = np.array([part.policy.by_value for part in routine.parts])[routine.part_number]
        items = np.flatnonzero(by_value & (routine.group > 0))
        if len(np.unique(routine.supplier[items])) == len(np.unique(routine.part_number[items])):
            return []
        return [
            "Each supplier's order is brought up to the minimum order or free delivery separately, but the "
            f"cycles were chosen as if all came together. Add supplier to {option_name('by')}, and plan "
            "again."
        ]

    def _overdue(self) -> list[str]:
        stock = self._stock
        late = (stock.on_order.day < self._routine.working.first_day) & (stock.on_order.units > 0)
        return naming(
            self._among(stock.on_order.item[late]),
            "Open orders are overdue for {}, and are counted as arriving at once. Chase the supplier. If "
            "they have arrived or will never come, export the stock and open orders again.",
            self.name,
        )

    def _no_longer_sold(self) -> list[str]:
        if (forecast := self._routine.coming.forecast) is None:
            return []
        lines = self.orders.lines
        return naming(
            self._among(lines.item[lines.units > 0]) & forecast.stopped,
            "Ordered, though sales seem to have stopped: {}. If such an item is no longer sold, leave out "
            "its line, and type none as its Group on the Schedule.",
            self.name,
        )

    def _expiring(self) -> list[str]:
        routine = self._routine
        batches = self._stock.on_hand
        changes = routine.position.changes
        expired = (batches.day <= routine.working.first_day) & (batches.units > 0)
        return naming(
            self._among(np.append(batches.item[expired], changes.item[changes.units < 0])),
            "Stock has expired, or will before it is used, for {}. It is not counted from its expiry date.",
            self.name,
        )

    def _overstocked(self) -> list[str]:
        """Name the items with far more stock than they need, those with most money tied up first."""
        routine = self._routine
        terms = routine.terms
        today = routine.working.first_day
        items = np.flatnonzero(routine.group)
        supply = routine.position.take(items)
        cover = Cover(items, today, supply, today, terms, routine.outlook, routine.working)
        level = cover.level(cover.arrival(self.orders.schedule.next_two(today)[1][items]))
        lot = np.maximum(terms.least(items), terms.pack[items])
        spare = supply.in_all - level - lot
        is_over = spare > np.maximum(
            (_TIMES_THE_LEVEL - 1) * level, cover.used(np.array(float(today + _DAYS_TO_SPARE)))
        )
        if not len(over := np.flatnonzero(is_over)):
            return []
        over = over[np.argsort(-(spare * terms.holding[items])[over], kind="stable")]

        def described(at: int) -> str:
            units = supply.in_all[at]
            enough = np.ceil(level[at] * (1 - REACH)) if units.is_integer() else level[at]
            return f"{self.name(items[at])} has {quantity(units)} where {quantity(enough)} would do"

        names = listed(over, _MOST_OVERSTOCKED, name=described)
        on_order = self._stock.on_order
        has_open_orders = np.isin(items[over], on_order.item[on_order.units > 0]).any()
        heading = "Overstocked, counting open orders" if has_open_orders else "Overstocked"
        return [f"{heading} ({counted(len(over), 'item')}): {names}."]

    def _idle(self) -> list[str]:
        if not (idle := sorted(self._routine.situation.idle_stock, key=lambda each: -each[1])):
            return []
        names = listed(idle, _MOST_OVERSTOCKED, name=lambda each: f"{each[0]} has {quantity(each[1])}")
        return [f"In stock or on order, but with no demand ({counted(len(idle), 'item')}): {names}."]
