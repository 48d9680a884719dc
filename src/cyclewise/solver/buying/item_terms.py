"""What each item's packs and price breaks make of a cycle: its stock, order lines, price and cost."""

from typing import NamedTuple

import numpy as np

from cyclewise.solver.costs.menu import NEVER
from cyclewise.solver.costs.problem import item_limits, ratio_of, safety_factor
from cyclewise.solver.model import Floats, Items, Policy
from cyclewise.solver.solution import ItemOrders

# A quantity or value this close (relative) to a threshold meets it.
REACH = 1e-9


class Weights(NamedTuple):
    """What a search minimises: a weighted sum of annual cost, stock value and order lines."""

    cost: float = 1.0
    stock: float = 0.0
    lines: float = 0.0


COST = Weights()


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
        self.items, self.daily = items, items.demand / policy.days_per_year
        self.shortest, self.longest = item_limits(items)
        self.safety = safety_factor(items, policy)
        self.lead = 0.0 if items.lead_time is None else items.lead_time
        self.pack, moq = (
            np.nan_to_num(each) if policy.whole_packs and each is not None else np.zeros(len(items))
            for each in (items.pack_size, items.moq)
        )
        self.lot = np.maximum(self._in_packs(moq), self.pack)
        self._packed = bool(self.lot.any())
        self._list_price = np.zeros(len(items)) if items.unit_cost is None else np.nan_to_num(items.unit_cost)
        self._starts, prices = breaks_of(items)
        self._prices = np.minimum.accumulate(np.vstack([self._list_price, prices]))
        self._rate = items.holding_cost / np.where(self._list_price > 0, self._list_price, np.inf)

    def _in_packs(self, units: Floats) -> Floats:
        packs = np.ceil(units * (1 - REACH) / np.where(self.pack > 0, self.pack, 1))
        return np.where(self.pack > 0, packs * self.pack, units)

    def figures(self, days: Floats) -> tuple[Floats, Floats, Floats]:
        """Return the average stock in units, the order lines a year, and the price paid."""
        bought = stock = self.daily * days
        if self._packed:
            stock = bought + np.where(bought < self.lot * (1 - REACH), self.lot, self.pack)
            bought = np.maximum(bought, self.lot)
        stock = stock / 2
        if self.safety is not None:
            stock += self.safety * np.sqrt(days + self.lead)
        price = self._list_price
        for start, lower in zip(self._starts, self._prices[1:], strict=True):
            price = np.where(bought >= start * (1 - REACH), lower, price)
        return stock, self.items.demand / bought, price

    def holding(self, price: Floats) -> Floats:
        """Return the cost of holding a unit for a year, which follows the price paid."""
        return self.items.holding_cost - self._rate * (self._list_price - price)

    def forgone(self, price: Floats) -> Floats:
        """Return what is paid in a year above each item's lowest price."""
        return np.asarray(self.items.demand * (price - self._prices[-1]))

    def _rates(self, price: Floats, weights: Weights) -> tuple[Floats, Floats]:
        per_unit = weights.cost * self.holding(price) + weights.stock * price
        return per_unit, weights.cost * self.items.order_cost + weights.lines

    def cost(self, days: Floats, weights: Weights = COST) -> Floats:
        """Return each item's weighted annual cost, whether or not its limits allow the cycle."""
        stock, lines, price = self.figures(days)
        per_unit, per_line = self._rates(price, weights)
        return stock * per_unit + lines * per_line + weights.cost * self.forgone(price)

    def value(self, days: Floats) -> Floats:
        """Return what each item adds to the worth of a delivery."""
        return (self.figures(days)[2] if len(self._starts) else self._list_price) * self.daily * days

    def best_between(self, low: float, high: float, weights: Weights = COST) -> tuple[Floats, Floats]:
        """Return each item's least cost on a cycle of any length in this range and its limits, and the cycle.

        Cost rises up to the lot, only steps down at the lot and at breaks, and has one minimum between steps.
        """
        per_unit, per_line = self._rates(self._prices, weights)
        rising, falling = per_unit * self.daily / 2, per_line * self.items.demand / self.daily
        days = np.sqrt(ratio_of(rising, falling))
        if self.safety is not None:
            for _ in range(14):  # each round leaves at most a quarter of the error in log(days)
                slope = per_unit * self.safety / (2 * np.sqrt(days + self.lead + 1 / NEVER))
                days = np.sqrt(ratio_of(rising + slope, falling))
        days = np.vstack([days, np.zeros(len(self.lot)), self.lot / self.daily, self._starts / self.daily])
        days = np.minimum(np.maximum(days, np.maximum(self.shortest, low)), np.minimum(self.longest, high))
        costs = self.cost(days, weights)
        return costs.min(axis=0), days[costs.argmin(axis=0), np.arange(len(self.lot))]

    def orders(self, days: Floats) -> ItemOrders:
        stock, lines, price = self.figures(days)
        known = np.nan if self.items.unit_cost is None else self.items.unit_cost
        quantity = self._in_packs(np.maximum(self.daily * days, self.lot))
        return ItemOrders(quantity, lines, stock, np.where(np.isnan(known), np.nan, price), self.lot)


def item_orders(items: Items, policy: Policy, days: Floats) -> ItemOrders:
    return Terms(items, policy).orders(days)
