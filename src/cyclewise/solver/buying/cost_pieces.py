"""An item's cost as the least of a few smooth pieces, which gives its least cost over a range of cycles.

Each way of buying an item has one price, and on a cycle of t days its weighted cost is

    rising·t + falling / t + safety·√(t + lead) + constant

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
    rising: Floats
    falling: Floats
    safety: Floats
    constant: Floats


class CostPieces:
    """The pieces of the items' weighted costs. `low`, `high` and `days` are columns of cycles."""

    def __init__(self, terms: Terms, weights: Weights = COST) -> None:
        self._terms = terms
        self._weights = weights
        none = np.zeros(len(terms.items))
        self._pieces = []
        for start, price in zip(terms.starts, terms.prices, strict=True):
            first_day = np.maximum(start, terms.own_lot) * (1 - REACH) / terms.daily
            self._pieces.append(self._piece(first_day, price, terms.pack, None))
        for lot in terms.lots:
            if (has_lot := lot > 0).any():
                lines = terms.items.demand / np.where(has_lot, lot, np.inf)
                first_day = np.where(has_lot, none, np.inf)
                self._pieces.append(self._piece(first_day, terms.price_of(lot), lot, lines))

    def __len__(self) -> int:
        return len(self._pieces)

    def _piece(self, first_day: Floats, price: Floats, spare: Floats, lines: Floats | None) -> Piece:
        """Return the piece that holds half of `spare` in extra stock. With no `lines`, every date is one."""
        terms = self._terms
        weights = self._weights
        per_unit = weights.cost * terms.holding(price) + weights.stock * price
        per_line = weights.cost * terms.items.order_cost + weights.lines
        constant = per_unit * spare / 2 + weights.cost * terms.forgone(price)
        falling = per_line * terms.items.demand / terms.daily
        if lines is not None:
            constant += per_line * lines
            falling = np.zeros(len(price))
        safety = per_unit * (0.0 if terms.safety is None else terms.safety)
        return Piece(first_day, price, per_unit * terms.daily / 2, falling, safety, constant)

    def on_cycles(self, days: Floats, lowest_price: Floats | None = None) -> Floats:
        """Return each item's cost on each cycle, whatever its limits, paying no less than `lowest_price`."""
        root = np.sqrt(days + self._terms.lead)
        per_day = 1 / days
        least = np.full(root.shape, np.inf)
        for piece in self._pieces:
            cost = piece.rising * days
            cost += piece.constant
            if piece.falling.any():
                cost += piece.falling * per_day
            if self._terms.safety is not None:
                cost += piece.safety * root
            applies = days >= piece.first_day
            if lowest_price is not None:
                applies &= piece.price >= lowest_price
            least = np.minimum(least, np.where(applies, cost, np.inf))
        return least

    def bound_between(self, low: Floats, high: Floats) -> Floats:
        """Return a lower bound on each item's cost on any cycle of each range that its limits allow.

        Safety stock is least at the start of a range. The rest of a piece is least at √(falling / rising),
        or at the end of the range that is nearer to that.
        """
        terms = self._terms
        low = np.maximum(low, terms.shortest * (1 - REACH))
        high = np.minimum(high, terms.longest * (1 + REACH))
        least = np.full(low.shape, np.inf)
        for piece in self._pieces:
            start = np.minimum(np.maximum(low, piece.first_day), high)
            days = np.minimum(np.maximum(np.sqrt(ratio_of(piece.rising, piece.falling)), start), high)
            cost = self._cost(piece, days, start)
            least = np.minimum(least, np.where(piece.first_day <= high, cost, np.inf))
        return least

    def best_between(self, low: float, high: float) -> tuple[Floats, Floats]:
        """Return each item's least cost on a cycle of any length in this range and its limits, and the cycle.

        A piece has one minimum, where falling / t² = rising + safety / (2·√(t + lead)).
        """
        terms = self._terms
        end = np.minimum(terms.longest, high)
        least = np.full(len(end), np.inf)
        best = end
        for piece in self._pieces:
            days = np.sqrt(ratio_of(piece.rising, piece.falling))
            for _ in range(SAFETY_ROUNDS if piece.safety.any() and piece.falling.any() else 0):
                slope = piece.rising + piece.safety / (2 * np.sqrt(days + terms.lead + INSTANT))
                days = np.sqrt(ratio_of(slope, piece.falling))
            start = np.maximum(np.maximum(terms.shortest, low), piece.first_day / (1 - REACH))
            days = np.minimum(np.maximum(days, start), end)
            cost = self._cost(piece, days, days)
            better = (piece.first_day <= end) & (cost < least)
            least = np.where(better, cost, least)
            best = np.where(better, days, best)
        return least, best

    def _cost(self, piece: Piece, days: Floats, safety_days: Floats) -> Floats:
        cost = piece.rising * days + piece.falling / days + piece.constant
        return np.asarray(cost + piece.safety * np.sqrt(safety_days + self._terms.lead))
