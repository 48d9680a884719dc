"""What an item holds, orders and pays on a cycle, given its packs and price breaks.

An item with annual demand D needs q = D·t on a cycle of t years. With whole packs of P, and a lot L that is
the least it orders, it skips dates while q < L:

    average stock  = (q + L) / 2 if q < L, and (q + P) / 2 otherwise, plus any safety stock
    lines a year   = D / max(q, L)
    price          = that of the last break which max(q, L) reaches
    annual cost    = holding cost at that price × stock + order cost × lines + D × (price − lowest price)

Without whole packs, P and L are 0.
"""

from typing import NamedTuple

import numpy as np

from cyclewise.solver.costs.problem import item_limits, safety_factor
from cyclewise.solver.model import Bools, Floats, Items, Policy
from cyclewise.solver.solution import ItemOrders

# A quantity or value this close (relative) to a threshold meets it.
REACH = 1e-9


class Weights(NamedTuple):
    """What a search minimises: a weighted sum of annual cost, stock value and order lines."""

    cost: float = 1.0
    stock: float = 0.0
    lines: float = 0.0


COST = Weights()


class LotFigures(NamedTuple):
    """What follows from an item's cycle and lot."""

    stock: Floats  # average units
    lines: Floats  # a year
    price: Floats


def breaks_of(items: Items) -> tuple[Floats, Floats]:
    """Return a row of quantities and a row of prices for each break. A missing break starts at inf."""
    if items.price_breaks is None:
        return np.empty((0, len(items))), np.empty((0, len(items)))
    starts, prices = items.price_breaks.T
    given = np.isfinite(starts) & np.isfinite(prices)
    return np.where(given, starts, np.inf), np.where(given, prices, np.inf)


class Terms:
    """The items' terms of purchase. `days` is always a cycle for each item, or a column of cycles."""

    def __init__(self, items: Items, policy: Policy) -> None:
        self.items = items
        self.daily = items.demand / policy.days_per_year
        self.shortest, self.longest = item_limits(items)
        self.safety = safety_factor(items, policy)
        self.lead = self._or_zeros(items.lead_time)

        # The list price is the first step of the price, and each break is a further one.
        self.list_price = self._or_zeros(items.unit_cost)
        starts, prices = breaks_of(items)
        self.starts = np.concatenate([np.zeros((1, len(items))), starts])
        self.prices = np.minimum.accumulate(np.concatenate([self.list_price[None], prices]))

        self.pack = self._or_zeros(items.pack_size if policy.whole_packs else None)
        moq = self._or_zeros(items.moq if policy.whole_packs else None)
        self.own_lot = np.maximum(self._in_packs(moq), self.pack)
        # The lots that each item may take, smallest first. Its own stands in for a break that it cannot use.
        self.lots = [self.own_lot]
        if policy.whole_packs:
            self.lots += [self._raised_to(start) for start in starts]

    def _or_zeros(self, figure: Floats | None) -> Floats:
        if figure is None:
            return np.zeros(len(self.items))
        return np.where(np.isnan(figure), 0.0, figure)

    def _in_packs(self, units: Floats) -> Floats:
        packed = self.pack > 0
        pack = np.where(packed, self.pack, 1.0)
        return np.where(packed, np.ceil(units * (1 - REACH) / pack) * pack, units)

    def _raised_to(self, start: Floats) -> Floats:
        """Return the lot that reaches a break, for the items that would use it within their longest cycle."""
        lot = self._in_packs(start)
        used_in_time = lot * (1 - REACH) <= self.daily * self.longest
        return np.where(used_in_time & (lot > self.own_lot), lot, self.own_lot)

    def allows(self, low: Floats, high: Floats) -> Bools:
        """Tell whether each item's limits allow any cycle from `low` to `high` days."""
        return (high >= self.shortest * (1 - REACH)) & (low <= self.longest * (1 + REACH))

    def price_of(self, units: Floats) -> Floats:
        """Return the price of each unit in an order of so many."""
        price = self.list_price
        for start, lower in zip(self.starts[1:], self.prices[1:], strict=True):
            price = np.where(units >= start * (1 - REACH), lower, price)
        return price

    def holding(self, price: Floats) -> Floats:
        """Return the cost of holding a unit for a year, which follows the price paid."""
        if len(self.prices) == 1:
            return self.items.holding_cost
        # An item with no list price has no other price either, and so pays its holding cost in full.
        unpriced = self.list_price == 0
        share_paid = (price + unpriced) / (self.list_price + unpriced)
        return np.asarray(self.items.holding_cost * share_paid)

    def forgone(self, price: Floats) -> Floats:
        """Return what is paid in a year above each item's lowest price."""
        return np.asarray(self.items.demand * (price - self.prices[-1]))

    def safety_stock(self, days: Floats) -> Floats | None:
        if self.safety is None:
            return None
        return np.asarray(self.safety * np.sqrt(days + self.lead))

    def figures(self, days: Floats, lot: Floats) -> LotFigures:
        """Apply the equations at the top of this module."""
        need = self.daily * days
        skips_dates = need < lot * (1 - REACH)
        bought = np.where(skips_dates, lot, need)
        stock = (need + np.where(skips_dates, lot, self.pack)) / 2
        if (safety_stock := self.safety_stock(days)) is not None:
            stock += safety_stock
        return LotFigures(stock, self.items.demand / bought, self.price_of(bought))

    def cost(self, figures: LotFigures, weights: Weights = COST) -> Floats:
        """Return each item's weighted annual cost."""
        stock, lines, price = figures
        cost = self.holding(price) * stock + self.items.order_cost * lines + self.forgone(price)
        if weights == COST:
            return cost
        return weights.cost * cost + weights.stock * price * stock + weights.lines * lines

    def best_lot(self, days: Floats, weights: Weights = COST) -> Floats:
        """Return each item's lot of least weighted cost. Between equals it takes the smaller.

        An item takes its cheapest lot unless a cap presses on it. It may then give up a break, but it never
        takes a lower price than its cheapest lot has. So `worth` never overstates a delivery.
        """
        if len(self.lots) == 1:
            return self.own_lot
        lots, figures = self._with_each_lot(days)
        cost = self.cost(figures, weights)
        if weights != COST:
            cost[figures.price < _of_cheapest(self.cost(figures), figures.price)] = np.inf
        return _of_cheapest(cost, lots)

    def usual_price(self, days: Floats) -> Floats:
        """Return the price that each item pays with its cheapest lot."""
        if len(self.lots) == 1:
            return self.price_of(np.maximum(self.daily * days, self.own_lot))
        _, figures = self._with_each_lot(days)
        return _of_cheapest(self.cost(figures), figures.price)

    def _with_each_lot(self, days: Floats) -> tuple[Floats, LotFigures]:
        """Return the lots and their figures, with a first axis for the lot."""
        lots = np.array(self.lots)
        if days.ndim > 1:
            lots = lots[:, None]
        return lots, self.figures(days, lots)

    def worth(self, days: Floats) -> Floats:
        """Return what each item adds to a delivery on which it is due: a cycle's need, at its usual price."""
        return self.usual_price(days) * self.daily * days

    def orders(self, days: Floats, lot: Floats) -> ItemOrders:
        stock, lines, price = self.figures(days, lot)
        known = np.nan if self.items.unit_cost is None else self.items.unit_cost
        quantity = self._in_packs(np.maximum(self.daily * days, lot))
        return ItemOrders(quantity, lines, stock, np.where(np.isnan(known), np.nan, price), lot)


def _of_cheapest(cost: Floats, values: Floats) -> Floats:
    """Return each item's value for its lot of least cost, or for the first of equals. Axis 0 is the lot."""
    least = cost[0]
    chosen = values[0]
    for other_cost, value in zip(cost[1:], values[1:], strict=True):
        chosen = np.where(other_cost < least, value, chosen)
        least = np.minimum(least, other_cost)
    return np.asarray(chosen)


def item_orders(items: Items, policy: Policy, days: Floats) -> ItemOrders:
    """Return how each item is bought on its cycle, with its cheapest lot."""
    terms = Terms(items, policy)
    return terms.orders(days, terms.best_lot(days))
