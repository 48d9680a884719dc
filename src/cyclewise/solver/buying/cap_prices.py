"""Prices on stock value and order lines, which bound the cost of any plan that keeps within caps on them.

A plan has three totals: annual cost, stock value and order lines, in that order, as in `Weights`. One is the
*aim*, to be made least, and the others may have caps. For any prices p ≥ 0, a plan within the caps has

    aim  ≥  aim + p·(capped totals − caps)  ≥  (the least of aim + p·capped totals over all plans) − p·caps

The least is found for each supplier alone, so the right side is a bound that is quick to work out. As a
function of p it lies below a plane for each plan tried. The next prices to try are at the highest point
under those planes (Kelley's method of cutting planes).
"""

from itertools import combinations
from typing import NamedTuple

import numpy as np

from cyclewise.solver.buying.buying_costs import shared_costs
from cyclewise.solver.buying.item_terms import COST, REACH, Weights
from cyclewise.solver.buying.supplier_search import Supplier
from cyclewise.solver.costing import distinct
from cyclewise.solver.model import Bools, Floats
from cyclewise.solver.search_result import GAP, ROUNDING, Found
from cyclewise.solver.work_budget import budget

ANNUAL_COST, STOCK_VALUE, ORDER_LINES = range(3)
# Prices are brought this near (relative) to the best bound, and each supplier's plan nearer still.
PRICE_GAP = 1e-5
SUPPLIER_GAP = 1e-6
# The first prices are sought this far (relative) around those of a similar search.
NEARBY = 0.15
# A guess at the rise in a price is taken so many times over, and is kept between these shares of the cost.
MARGIN = 1.3
LEAST_RISE = 0.1
MOST_RISE = 100
# Where the best prices lie on the edge of the box in which they are sought, it becomes this much wider.
WIDER = 4
FAIR_SHARES = 3


class Purchase(NamedTuple):
    """One supplier's plan: each item's cycle and lot, in the supplier's order, and the three totals."""

    days: Floats
    lot: Floats
    totals: Floats

    @classmethod
    def of(cls, supplier: Supplier, days: Floats, lot: Floats) -> "Purchase":
        terms = supplier.terms
        policy = supplier.policy
        figures = terms.figures(days, lot)
        shared = shared_costs(terms, policy, *distinct(days), policy.base)
        cost = terms.cost(figures).sum() + sum(shared)
        return cls(days, lot, np.array([cost, (figures.stock * figures.price).sum(), figures.lines.sum()]))


def totals_of(purchases: list[Purchase]) -> Floats:
    return np.asarray(np.sum([each.totals for each in purchases], axis=0))


class Weighted(NamedTuple):
    """Each supplier's best plan under some weights, and a bound on the weighted cost of each."""

    weights: Weights
    purchases: list[Purchase]
    bounds: list[float]

    @classmethod
    def of(cls, suppliers: list[Supplier], found: list[Found], weights: Weights = COST) -> "Weighted":
        purchases = []
        for supplier, plan in zip(suppliers, found, strict=True):
            days = plan.cycles[plan.label]
            purchases.append(Purchase.of(supplier, days, supplier.terms.best_lot(days, weights)))
        return cls(weights, purchases, [plan.bound for plan in found])

    @property
    def totals(self) -> Floats:
        return totals_of(self.purchases)

    @property
    def bound(self) -> float:
        return sum(self.bounds)


class NoPlanError(Exception):
    """Some supplier has no plan, whatever the caps."""


def fair_share(items: int, suppliers: int) -> float:
    """Return the most work for one supplier's plan, so that a hard one cannot starve the others."""
    return FAIR_SHARES * budget(items * suppliers) / suppliers


def best_under(suppliers: list[Supplier], weights: Weights, gap: float = GAP) -> Weighted:
    """Plan each supplier alone under these weights, to within a relative `gap`."""
    found = []
    for supplier in suppliers:
        with supplier.work.at_most(fair_share(len(supplier.order), len(suppliers))):
            found.append(supplier.best(supplier.policy.groups, weights, gap))
        supplier.forget_table()  # the tables of many suppliers would fill the memory
        if found[-1].cost == np.inf:
            raise NoPlanError
    return Weighted.of(suppliers, found, weights)


def only(total: int) -> Weights:
    """Return the weights that count one total and no other."""
    return Weights(*np.eye(3)[total].tolist())


class CapSearch:
    """The best plan so far within the caps, the best bound so far, and the search for prices that raise it.

    `caps` has an entry for each total, which is inf for no cap. The search begins with the `known` plans,
    whose weights are 1 on the aim and 0 on any total with no cap.
    """

    def __init__(self, suppliers: list[Supplier], aim: int, caps: Floats, known: list[Weighted]) -> None:
        self.suppliers = suppliers
        self.work = suppliers[0].work
        self.aim = aim
        self.capped = np.flatnonzero(caps < np.inf)
        self.limits = caps[self.capped] * (1 + REACH)

        self.known: list[Weighted] = []
        self.tried: list[list[Purchase]] = []  # those plans, and any others
        self.best: list[Purchase] | None = None
        self.least = np.inf  # the aim of the best plan
        self.bound = -np.inf
        self.priced = known[0]  # the plans under the prices that give the best bound
        self._reached = -np.inf  # what the bound would be if each supplier's own search had left no gap
        for priced in known:
            self._learn_from(priced)

        # Prices are sought in a box, around those of the known plans and as far above as seems to be needed.
        prices = np.array([priced.weights for priced in known])[:, self.capped]
        self._lowest = prices.min(axis=0) * (1 - NEARBY)
        self._highest = prices.max(axis=0) * (1 + NEARBY) + self._likely_rise(prices.max(axis=0) > 0)
        self.widenings = 0

    def _likely_rise(self, has_price: Bools) -> Floats:
        """Guess how much higher each price must be to meet its cap. One that is 0 always gets some room.

        An economic order quantity goes with the square root of its costs, and half of its cost is holding and
        half ordering. So cutting a total from u to its cap c takes ((u / c)² − 1) × weighted cost / 2u.
        """
        use = self.priced.totals[self.capped]
        weighted_cost = float(self.priced.totals @ self.priced.weights) or 1.0
        share = np.clip(
            MARGIN * ((use / self.limits) ** 2 - 1), np.where(has_price, 0, LEAST_RISE), MOST_RISE
        )
        return np.asarray(share * weighted_cost / (2 * np.maximum(use, self.limits)))

    def offer(self, purchases: list[Purchase]) -> None:
        """Take note of a plan, which becomes the best if it keeps within the caps and has the least aim."""
        self.tried.append(purchases)
        totals = totals_of(purchases)
        if (totals[self.capped] <= self.limits * (1 + ROUNDING)).all() and totals[self.aim] < self.least:
            self.best = purchases
            self.least = float(totals[self.aim])

    def _learn_from(self, priced: Weighted) -> None:
        self.known.append(priced)
        self.offer(priced.purchases)
        bound = self.bound_from(priced)
        own_gaps = float(priced.totals @ priced.weights) - priced.bound
        self._reached = max(self._reached, bound + own_gaps)
        if bound > self.bound:
            self.bound = bound
            self.priced = priced

    def bound_from(self, priced: Weighted) -> float:
        """Return the bound at the top of this module."""
        charge = float(np.array(priced.weights)[self.capped] @ self.limits)
        return priced.bound - charge * (1 + ROUNDING)

    def within(self, gap: float) -> bool:
        """Tell whether the best plan is proven to be within this relative gap of the least."""
        return self.bound >= self.least * (1 - gap)

    def try_prices(self) -> bool:
        """Try the most promising prices, or widen the box. Return False if none could raise the bound."""
        width = self._highest - self._lowest
        top, point = self._most_promising()
        too_low = point > 1 - REACH
        too_high = (point < REACH) & (self._lowest > 0)
        if top - self._reached > PRICE_GAP * abs(top):
            weights = np.eye(3)[self.aim]
            weights[self.capped] = self._lowest + point * width
            priced = best_under(self.suppliers, Weights(*weights.tolist()), SUPPLIER_GAP)
            self._learn_from(priced)
            over_cap = priced.totals[self.capped] > self.limits
            too_low &= over_cap
            too_high &= ~over_cap
        elif not (too_low | too_high).any():
            return False
        self._highest += too_low * width * (WIDER - 1)
        self._lowest = np.maximum(self._lowest - too_high * width * (WIDER - 1), 0)
        self.widenings += int(too_low.any())
        return True

    def _most_promising(self) -> tuple[float, Floats]:
        """Return the highest that the bound could be in the box of prices, and where, as shares of it."""
        totals = np.array([priced.totals for priced in self.known])
        excess = totals[:, self.capped] - self.limits
        heights = totals[:, self.aim] + excess @ self._lowest
        slopes = excess * (self._highest - self._lowest)
        scale = self.priced.totals[self.aim] or 1.0
        top, point = _highest_point(heights / scale, slopes / scale)
        return top * scale, point


def _highest_point(heights: Floats, slopes: Floats) -> tuple[float, Floats]:
    """Return the highest point under some planes, on the unit interval or square, by trying every vertex."""
    size = slopes.shape[1]
    # Each row is an equation in the point and its height: first the planes, and then the sides of the box.
    sides = np.eye(size, size + 1)
    equations = np.vstack([np.column_stack([-slopes, np.ones(len(slopes))]), sides, sides])
    levels = np.concatenate([heights, np.zeros(size), np.ones(size)])
    meeting = np.array(list(combinations(range(len(equations)), size + 1)))
    meeting = meeting[np.abs(np.linalg.det(equations[meeting])) > ROUNDING]
    points = np.linalg.solve(equations[meeting], levels[meeting, None])[:, :size, 0].clip(0, 1)
    values = (heights + points @ slopes.T).min(axis=1)
    return float(values.max()), points[values.argmax()]
