"""One supplier's cost by row of cycles and item, and what its groups and deliveries add to that.

With nested cycles t₁ < t₂ < ..., a day on which one group is due has all the shorter ones due too. So:

- the joint cost is paid every t₁ days;
- the smallest delivery is the first group alone, and only that has to be checked against a minimum order;
- if the groups up to k are the first to be worth free delivery together, the fee is paid on a share
  1/t₁ − 1/tₖ of all days.

For a row that is a range, each of these takes the end of the range that favours the plan.
"""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from cyclewise.solver.buying.cost_pieces import CostPieces
from cyclewise.solver.buying.cycle_rows import CycleRows
from cyclewise.solver.buying.item_terms import COST, REACH, Terms, Weights
from cyclewise.solver.buying.set_bounds import BLOCK, Paths
from cyclewise.solver.costing import days_with_orders
from cyclewise.solver.costs.menu import INSTANT
from cyclewise.solver.model import Bools, Floats, Ints, Policy
from cyclewise.solver.work_budget import Work


class Need(NamedTuple):
    """The first so many groups must together be worth at least so much."""

    groups: int
    worth: float


class CycleChoice(NamedTuple):
    """A set of rows and a way to pay for its deliveries. Only each item's row is left to choose."""

    rows: list[int]
    shared: float  # the weighted group costs, joint cost and fees
    needs: list[Need]


class ItemGrid:
    """A supplier's items against some rows of cycles, with all that does not depend on the weights.

    With `classes`, the items of a class must share a cycle, and they make up one column.
    """

    def __init__(self, terms: Terms, rows: CycleRows, classes: Ints | None, work: Work) -> None:
        self.terms = terms
        self.rows = rows
        self.work = work
        self._classes = classes
        self._prices: tuple[CycleRows, Floats] | None = None  # the last that were worked out, with their rows

    def on(self, rows: CycleRows) -> "ItemGrid":
        """Return the same items against other rows."""
        other = ItemGrid(self.terms, rows, self._classes, self.work)
        other._prices = self._prices
        return other

    def _blocks(self, wanted: Bools) -> Iterator[Ints]:
        """Yield these rows in blocks that are small enough to stay in the cache."""
        (rows,) = wanted.nonzero()
        height = max(BLOCK // len(self.terms.items), 1)
        for first in range(0, len(rows), height):
            yield rows[first : first + height]

    def _by_class(self, table: Floats) -> Floats:
        if self._classes is None:
            return table
        sums = [table[:, self._classes == each].sum(axis=1) for each in range(self._classes.max() + 1)]
        return np.column_stack(sums)

    @cached_property
    def _usual_price(self) -> Floats:
        """Each item's price with its cheapest lot. For a range, it is the highest that this could be."""
        terms = self.terms
        rows = self.rows
        price = np.empty((len(rows), len(terms.items)))
        is_new = np.ones(len(rows), dtype=bool)
        if self._prices:  # a split leaves most rows as they were
            earlier_rows, earlier = self._prices
            places = rows.places_in(earlier_rows)
            is_new = places < 0
            earlier.take(places, axis=0, out=price, mode="clip")
        for some in self._blocks(is_new & ~rows.is_range):
            price[some] = terms.usual_price(rows.low[some, None])
        for some in self._blocks(is_new & rows.is_range):
            price[some] = terms.price_of(np.maximum(terms.daily * rows.low[some, None], terms.own_lot))
        self.work.spend(20 * len(terms.lots) * price.size, calls=30 * len(terms.lots))
        self._prices = rows, price
        return price

    @cached_property
    def worth(self) -> Floats:
        """The most that each column adds to a delivery on each row, or 0 where it is barred."""
        terms = self.terms
        high = self.rows.high[:, None]
        worth = np.minimum(high, terms.longest * (1 + REACH))
        worth *= terms.daily
        worth *= self._usual_price
        worth[~terms.allows(self.rows.low[:, None], high)] = 0
        return self._by_class(worth)

    @cached_property
    def most_alone(self) -> Floats:
        """For each row, the most that a group on it can be worth."""
        return np.asarray(self.worth.sum(axis=1))

    @cached_property
    def most_together(self) -> Floats:
        """For each row, the most that the groups on it and on earlier rows can be worth together."""
        return np.asarray(np.maximum.accumulate(self.worth).sum(axis=1))

    def costs(self, weights: Weights) -> Floats:
        """Return each column's least weighted cost on each row, or inf where its limits bar the row."""
        pieces = CostPieces(self.terms, weights)
        low = self.rows.low[:, None]
        high = self.rows.high[:, None]
        may_give_up_breaks = weights != COST and len(self.terms.lots) > 1
        cost = np.empty((len(low), len(self.terms.items)))
        for some in self._blocks(~self.rows.is_range):
            cost[some] = pieces.on_cycles(low[some], self._usual_price[some] if may_give_up_breaks else None)
        for some in self._blocks(self.rows.is_range):
            cost[some] = pieces.bound_between(low[some], high[some])
        cost[~self.terms.allows(low, high)] = np.inf
        self.work.spend((4 + 6 * len(pieces)) * cost.size, calls=50 * len(pieces))
        return self._by_class(cost)


class CostTable:
    """A grid's weighted costs, and the weighted costs that a set of its rows shares."""

    def __init__(self, grid: ItemGrid, policy: Policy, weights: Weights) -> None:
        self.grid = grid
        self.policy = policy
        self.weights = weights
        self.cost = grid.costs(weights)

        # These are the weighted costs a year of paying on every day.
        year = weights.cost * policy.days_per_year
        self._daily_joint_cost = policy.joint_cost * year
        self._daily_fee = policy.delivery_fee * year

        self._group_cost = policy.group_cost * year / grid.rows.high
        self._joint_cost = self._daily_joint_cost / grid.rows.high  # by a set's first row
        if policy.base is not None and not policy.nested:
            self._joint_cost[:] = self._daily_joint_cost / policy.base
        self._joint_by_day = bool(policy.joint_cost) and policy.kind == "list" and not policy.nested

    @property
    def depends_on_whole_set(self) -> bool:
        """Whether some cost or limit is more than a sum over the rows in use."""
        return self._joint_by_day or self.policy.by_value

    @cached_property
    def paths(self) -> Paths:
        """The bounds on sets of rows. They count the least that the first row makes the deliveries cost."""
        opening = self._joint_cost.copy()
        if self._daily_fee:
            opening += self._daily_fee * np.maximum(1 / self.grid.rows.high - 1 / self._first_free_cycle, 0)
        if self.policy.min_order_value:
            opening[self.grid.most_alone < self.policy.min_order_value * (1 - REACH)] = np.inf
        return Paths.over(self.cost, self._group_cost, opening, self.grid.rows.pairs, self.grid.work)

    @cached_property
    def _first_free_cycle(self) -> Floats:
        """For each first row, a cycle under which no delivery can be worth enough to be free.

        Let all items together be worth V a day at their list prices. To meet a minimum M, the first group
        takes at least M / t₁ of that. So the groups up to a cycle t are worth at most M + (V − M / t₁)·t.
        """
        grid = self.grid
        free_from = self.policy.free_delivery_from * (1 - REACH)
        minimum = self.policy.min_order_value * (1 - REACH)
        left_a_day = float(grid.terms.daily @ grid.terms.list_price) * (1 + REACH) - minimum / grid.rows.high
        by_minimum = max(free_from - minimum, 0) / np.maximum(left_a_day, INSTANT)
        by_items = grid.rows.low[grid.most_together >= free_from].min(initial=np.inf)
        return np.asarray(np.maximum(by_minimum, by_items))

    def choices(self, rows: list[int], whole: bool = True) -> Iterator[CycleChoice]:
        """Yield the set with each group that could be the first to make a delivery free, and with none.

        Unless the set is `whole`, that group may be on a longer cycle which is yet to be added.
        """
        policy = self.policy
        shared = self._least_joint_cost(rows) + float(self._group_cost[rows].sum())
        minimum = [Need(1, policy.min_order_value)] if policy.min_order_value else []
        if not self._daily_fee or policy.free_delivery_from <= policy.min_order_value:
            yield CycleChoice(rows, shared, minimum)
            return

        low = self.grid.rows.low[rows].tolist()
        high = self.grid.rows.high[rows].tolist()
        deliveries = 1 / high[0]
        first_free = float(self._first_free_cycle[rows[0]])

        def with_fees(free_cycle: float) -> float:
            return shared + self._daily_fee * max(deliveries - 1 / max(free_cycle, first_free), 0)

        for groups, days in enumerate(low, 1):
            if high[groups - 1] >= first_free:
                free = Need(groups, policy.free_delivery_from)
                yield CycleChoice(rows, with_fees(days), [free] if groups == 1 else [*minimum, free])
        later = np.inf if whole else 2 * low[-1]
        yield CycleChoice(rows, with_fees(later), minimum)

    def _least_joint_cost(self, rows: list[int]) -> float:
        """Return the joint cost of a set. A further cycle never lowers it."""
        if not self._joint_by_day:
            return float(self._joint_cost[rows[0]])
        single = [row for row in rows if not self.grid.rows.is_range[row]]
        share = days_with_orders(self.grid.rows.low[single]) if single else 0.0
        return max(self._daily_joint_cost * share, float(self._joint_cost[rows[0]]))


def as_limits(needs: list[Need], worth: Floats) -> tuple[Floats, Floats]:
    """Return needs as a knapsack's uses and limits. Both are negated, since a knapsack has upper limits.

    `worth` has a row for each group. No item counts for more than the need, which it would meet alone.
    """
    uses = np.zeros((len(needs), *worth.shape))
    for use, need in zip(uses, needs, strict=True):
        use[: need.groups] = -np.minimum(worth[: need.groups], need.worth)
    return uses, np.array([-need.worth * (1 - REACH) for need in needs])
