"""An item's cost as the least of a few smooth pieces, which gives its least cost over a range of cycles.

Each way of buying an item has one price, and on a cycle of t days its weighted cost is

    per_unit·(daily·t / 2 + safety·√(t + lead)) + falling / t + constant

The ways are to order on every date, at one of the item's prices, and to order one of its lots whenever it is
needed. The first applies from the cycle whose need reaches both that price and the item's own lot. No piece
has to end anywhere: once the need has passed a lot or the next break, another piece is at least as low.
"""

from typing import NamedTuple

import numpy as np

from cyclewise.solver.buying.item_terms import COST, REACH, Terms, Weights
from cyclewise.solver.costs.menu import INSTANT
from cyclewise.solver.costs.problem import ratio_of
from cyclewise.solver.model import Floats

# Each round leaves at most a quarter of the error in the logarithm of the best cycle.
SAFETY_ROUNDS = 14


class Piece(NamedTuple):
    """One way to buy each item, with the coefficients of its cost."""

    first_day: Floats  # the shortest cycle to which it applies
    price: Floats
    per_unit: Floats
    falling: Floats
    constant: Floats


class CostPieces:
    """The pieces of the items' weighted costs. `low`, `high` and `days` are columns of cycles."""

    def __init__(self, terms: Terms, weights: Weights = COST) -> None:
        self._terms = terms
        self._weights = weights
        self._per_line = weights.cost * terms.items.order_cost + weights.lines
        self._pieces = list(map(self._on_every_date, terms.starts, terms.prices))
        self._pieces += [self._in_lots(lot) for lot in terms.lots if lot.any()]

    def __len__(self) -> int:
        return len(self._pieces)

    def _on_every_date(self, start: Floats, price: Floats) -> Piece:
        terms = self._terms
        first_day = np.maximum(start, terms.own_lot) * (1 - REACH) / terms.daily
        per_unit = self._per_unit(price)
        falling = self._per_line * terms.items.demand / terms.daily
        constant = per_unit * terms.pack / 2 + self._weights.cost * terms.forgone(price)
        return Piece(first_day, price, per_unit, falling, constant)

    def _in_lots(self, lot: Floats) -> Piece:
        terms = self._terms
        price = terms.price_of(lot)
        per_unit = self._per_unit(price)
        lines = terms.items.demand / np.where(lot > 0, lot, np.inf)
        constant = per_unit * lot / 2 + self._per_line * lines + self._weights.cost * terms.forgone(price)
        return Piece(np.where(lot > 0, 0, np.inf), price, per_unit, np.zeros(len(lot)), constant)

    def _per_unit(self, price: Floats) -> Floats:
        return self._weights.cost * self._terms.holding(price) + self._weights.stock * price

    def _carried(self, days: Floats, safety_days: Floats) -> Floats:
        """Return half a cycle's need, plus the safety stock for `safety_days`."""
        units = self._terms.daily / 2 * days
        if (safety_stock := self._terms.safety_stock(safety_days)) is not None:
            units += safety_stock
        return units

    def _economic_cycle(self, piece: Piece, safety_slope: Floats | float = 0.0) -> Floats:
        """Return the cycle on which a piece is least, if safety stock grows by so many units a day."""
        return np.sqrt(ratio_of(piece.per_unit * (self._terms.daily / 2 + safety_slope), piece.falling))

    def on_cycles(self, days: Floats, lowest_price: Floats | None = None) -> Floats:
        """Return each item's cost on each cycle, whatever its limits, paying no less than `lowest_price`."""
        carried = self._carried(days, days)
        least = np.full(carried.shape, np.inf)
        for piece in self._pieces:
            cost = piece.per_unit * carried
            cost += piece.constant
            if piece.falling.any():
                cost += piece.falling * (1 / days)
            if piece.first_day.any():
                np.putmask(cost, days < piece.first_day, np.inf)
            if lowest_price is not None:
                np.putmask(cost, piece.price < lowest_price, np.inf)
            np.minimum(least, cost, out=least)
        return least

    def bound_between(self, low: Floats, high: Floats) -> Floats:
        """Return a lower bound on each item's cost on any cycle of each range that its limits allow.

        Safety stock is least at the start of a range. The rest of a piece is least on its economic cycle,
        or at the end of the range that is nearer to that.
        """
        terms = self._terms
        low = np.maximum(low, terms.shortest * (1 - REACH))
        high = np.minimum(high, terms.longest * (1 + REACH))
        least = np.full(low.shape, np.inf)
        for piece in self._pieces:
            start = np.minimum(np.maximum(low, piece.first_day), high)
            days = np.minimum(np.maximum(self._economic_cycle(piece), start), high)
            cost = self._cost(piece, days, start)
            least = np.minimum(least, np.where(piece.first_day <= high, cost, np.inf))
        return least

    def best_between(self, low: float, high: float) -> tuple[Floats, Floats]:
        """Return each item's least cost on a cycle of any length in this range and its limits, and the cycle.

        A piece has one minimum, where falling / t² = per_unit·(daily / 2 + safety / (2·√(t + lead))).
        """
        terms = self._terms
        end = np.minimum(terms.longest, high)
        least = np.full(len(end), np.inf)
        best = end
        for piece in self._pieces:
            days = self._economic_cycle(piece)
            if terms.safety is not None and piece.falling.any():
                for _ in range(SAFETY_ROUNDS):
                    days = self._economic_cycle(
                        piece, terms.safety / (2 * np.sqrt(days + terms.lead + INSTANT))
                    )
            start = np.maximum(np.maximum(terms.shortest, low), piece.first_day / (1 - REACH))
            days = np.minimum(np.maximum(days, start), end)
            cost = self._cost(piece, days, days)
            better = (piece.first_day <= end) & (cost < least)
            least = np.where(better, cost, least)
            best = np.where(better, days, best)
        return least, best

    def _cost(self, piece: Piece, days: Floats, safety_days: Floats) -> Floats:
        return piece.per_unit * self._carried(days, safety_days) + piece.falling / days + piece.constant
