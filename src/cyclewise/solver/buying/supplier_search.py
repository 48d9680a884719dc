"""The best plan for one supplier under buying rules.

Each round finds the cheapest set of rows, and a row for each item. That bounds every real plan, and is itself
real unless it uses a range of cycles (`cycle_rows`). Such ranges are split for the next round.
"""

import copy
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from cyclewise.errors import InputError, option_name
from cyclewise.solver.buying.cost_pieces import CostPieces
from cyclewise.solver.buying.cost_table import Choice, CostTable, Grid, as_limits
from cyclewise.solver.buying.cycle_rows import CycleRows
from cyclewise.solver.buying.cycle_sets import SetSearch
from cyclewise.solver.buying.item_terms import COST, REACH, Terms, Weights
from cyclewise.solver.buying.knapsack import cheapest, price_limits
from cyclewise.solver.buying.set_bounds import BARRED
from cyclewise.solver.checks import ENDLESS, check_finite
from cyclewise.solver.costs.menu import NEVER, Menu, menus_of
from cyclewise.solver.model import Floats, Ints, Items, Policy, columns_of
from cyclewise.solver.search_result import GAP, NO_PLAN, Found
from cyclewise.solver.work_budget import Work

# The first rows have this many single cycles. They have more while the steps between rows, times the items,
# are fewer than SMALL_TABLE.
FIRST_SINGLES = 64
FIRST_DOUBLINGS = 12
SMALL_TABLE = 2e5
# Rows that were split for one search are kept for the next, unless there are more than this.
STALE_ROWS = 1_000
# After so many rounds, a real plan near the best ranges is tried, in case it closes the gap.
ROUNDS_PER_GUESS = 4
# Beyond any of these, rows are split no further for the sake of a proof.
MOST_ROUNDS = 60
MOST_ROWS = 3_000
MOST_ENTRIES = 6e6
MOST_CHOICES = 3_000
TEST_WORK = 1e6  # for a knapsack that only tests a branch
# A group that costs nothing to hold, and waits for longer than this, is stopped only by rounding.
AGES = 1e9


class _Collector:
    """What the two collectors of sets share."""

    def __init__(self, table: CostTable, ceiling: float) -> None:
        self.table = table
        self.ceiling = ceiling
        self._work = table.grid.work

    def _limits(self, choice: Choice, worth: Floats | None) -> tuple[Floats, Floats]:
        if worth is None:
            return np.empty((0, len(choice.rows), self.table.cost.shape[1])), np.empty(0)
        return as_limits(choice.needs, worth)

    def _worth(self, rows: list[int]) -> Floats | None:
        return self.table.grid.worth[rows] if self.table.policy.by_value else None

    def least_added(self, rows: list[int]) -> float:
        """Return the least that the deliveries add to any set that starts with these rows.

        Only these rows can meet the needs of their groups. With prices on those needs, an item pays at least
        the lesser of its priced cost here and its cost on a later row. Later rows therefore save it no more
        than they would without the prices, and what the prices add here is added to every longer set.
        """
        if not self.table.depends_on_whole_set:
            return 0.0
        cost = self.table.cost[rows]
        least = cost.min(axis=0)
        placed = least < np.inf
        above_least = np.where(placed, cost - np.where(placed, least, 0), 0)
        worth = self._worth(rows)
        added = np.inf
        for choice in self.table.choices(rows, whole=False):
            if choice.shared < added:
                floor = price_limits(above_least, *self._limits(choice, worth), self._work).floor
                added = min(added, choice.shared + floor)
        return added

    def may_beat_ceiling(self, rows: list[int], later: Floats) -> bool:
        """Tell whether a set that starts with these rows could, if each item paid `later` on the others.

        Prices let part of an item meet a need. This closes the knapsack, which matters for large items.
        """
        worth = self._worth(rows)
        if worth is None or self.ceiling == np.inf:
            return True
        cost = np.vstack([self.table.cost[rows], np.where(later < BARRED, later, np.inf)])
        worth = np.vstack([worth, np.zeros(len(later))])
        for choice in self.table.choices(rows, whole=False):
            room = self.ceiling - choice.shared
            with self._work.at_most(TEST_WORK):
                packed = cheapest(cost, *as_limits(choice.needs, worth), room, self._work, gap=0)
            if packed.bound < room:
                return True
        return False


class _Cheapest(_Collector):
    """Keeps the cheapest plan among the sets that it is shown."""

    def __init__(self, table: CostTable, gap: float) -> None:
        super().__init__(table, np.inf)
        self._gap = gap
        self.cost = np.inf
        self.rows = np.empty(0, np.intp)
        self.label = np.empty(0, np.intp)
        self.floor = np.inf  # a bound on the sets shown

    def take(self, rows: list[int], bound: float) -> None:
        cost = self.table.cost[rows]
        without_needs = float(cost.min(axis=0).sum())
        worth = self._worth(rows)
        self._work.spend(10 * cost.size, calls=25)
        for choice in self.table.choices(rows):
            room = self.ceiling - choice.shared
            if without_needs >= room:
                continue
            packed = cheapest(cost, *self._limits(choice, worth), room, self._work, self._gap)
            self.floor = min(self.floor, packed.bound + choice.shared)
            if packed.options is not None:
                self.cost = packed.cost + choice.shared
                self.rows = np.array(rows)
                self.label = packed.options
                self.ceiling = self.cost * (1 - self._gap)


class Candidate(NamedTuple):
    """A choice, with a lower bound on its weighted cost."""

    bound: float
    choice: Choice


class _Every(_Collector):
    """Keeps every choice under the ceiling. The ceiling falls if there are too many."""

    def __init__(self, table: CostTable, ceiling: float) -> None:
        super().__init__(table, ceiling)
        self.kept: list[Candidate] = []

    def take(self, rows: list[int], bound: float) -> None:
        cost = self.table.cost[rows]
        worth = self._worth(rows)
        self._work.spend(10 * cost.size, calls=25)
        for choice in self.table.choices(rows):
            floor = price_limits(cost, *self._limits(choice, worth), self._work).floor
            least = max(bound, choice.shared + floor)
            if least < self.ceiling:
                self.kept.append(Candidate(least, choice))
        if len(self.kept) > MOST_CHOICES:
            self.kept.sort(key=lambda candidate: candidate.bound)
            self.ceiling = self.kept[MOST_CHOICES // 2].bound
            del self.kept[MOST_CHOICES // 2 :]


class _OnRows(NamedTuple):
    """The best plan on some rows, which may be ranges."""

    cost: float
    bound: float
    rows: Ints  # Some may be empty. Even an empty range matters, as it can link cycles that are not nested.
    label: Ints  # each item's place in `rows`


class Supplier:
    """One plan's items, sorted so that row order changes nothing. Labels refer to that `order`.

    The policy must be `under_rules`. With `classes`, each class takes one cycle, and labels are for classes.
    """

    def __init__(self, items: Items, policy: Policy, work: Work, classes: Ints | None = None) -> None:
        columns = [each.reshape(len(items), -1).T for each in columns_of(items).values()]
        self.order = np.lexsort(np.vstack(columns))
        self.terms = Terms(items.take(self.order), policy)
        self.policy = policy
        self.work = work
        self.most_order_value: float | None = None  # set where the minimum order is out of reach
        self._table: CostTable | None = None
        self._last_cycles = np.empty(0)
        self._split_for: tuple[int | None, Weights] | None = None  # the search for which rows were last split
        self._in_classes = classes is not None  # a whole class seldom has a long cycle
        self._menus = menus_of(policy)
        if self._menus:
            rows = self._first_rows(self._menus[0])
            self.grid = Grid(self.terms, rows, None if classes is None else classes[self.order], work)

    def _first_rows(self, menu: Menu) -> CycleRows:
        """Return rows with enough single cycles for most plans, as far as that makes a small table."""
        nested = self.policy.nested
        count = len(self.order)
        own_cycles = CostPieces(self.terms).best_between(menu.shortest, menu.longest)[1]
        reach = 2 * min(float(own_cycles.max()), menu.shortest * FIRST_SINGLES * 2**FIRST_DOUBLINGS)
        if self.policy.kind == "power-of-two":
            return CycleRows.covering(menu, nested, FIRST_DOUBLINGS, reach)
        singles = FIRST_SINGLES
        if menu.listed is not None:
            singles = max(singles, int(MOST_ENTRIES / 2 / count))
        while menu.step and singles * menu.step < reach and not self._in_classes:
            steps = 2 * singles * (8 if nested else singles)
            if steps * (count + 20) > SMALL_TABLE:
                break
            singles *= 2
        return CycleRows.covering(menu, nested, singles, reach)

    def with_groups(self, groups: int | None) -> "Supplier":
        """Return the same supplier with another limit on its groups, starting from the rows found so far."""
        other = copy.copy(self)
        other.policy = replace(self.policy, groups=groups)
        return other

    def table(self, weights: Weights = COST) -> CostTable:
        """Return the table on the present rows. The last one is kept until `forget_table`."""
        if self._table is None or self._table.weights != weights or self._table.grid is not self.grid:
            self._table = None  # frees its memory first
            self._table = CostTable(self.grid, self.policy, weights)
        return self._table

    def forget_table(self) -> None:
        self._table = None

    def plan(self) -> Found:
        """Return the cheapest plan, or NO_PLAN. A minimum order out of reach is recorded, and left out."""
        minimum = self.policy.min_order_value
        purchases = float(self.terms.items.demand @ self.terms.list_price)
        found = self.best(self.policy.groups) if minimum * (1 - REACH) <= purchases else NO_PLAN
        if found.cost == np.inf and minimum and self._menus:
            self.policy = replace(self.policy, min_order_value=0.0)
            self.forget_table()
            found = self.best(self.policy.groups)
            self.most_order_value = self._most_order_value(purchases)
        if found.cost < np.inf:
            self._check_finite(found)
        return found

    def _most_order_value(self, purchases: float) -> float:
        """Return the most that the smallest delivery of any plan is worth, up to a year's purchases."""
        if self.terms.longest.min() >= NEVER and self.grid.rows.menu.longest >= ENDLESS:
            return purchases
        while True:
            rows = self.grid.rows
            can_be_first = self.table().paths.by_first_row((self.policy.groups or len(rows)) - 1) < np.inf
            worth = np.where(can_be_first, np.minimum(self.grid.most_alone, purchases), 0)
            best = worth.argmax(axis=0, keepdims=True)
            if not rows.is_range[best].any() or not self._split(best):
                return float(worth.max())

    def _check_finite(self, found: Found) -> None:
        """Raise an InputError if the longest group would wait for ever."""
        days = found.cycles[found.label]
        last = days == days.max()
        unlimited = self.terms.longest[last].min() >= NEVER and self.grid.rows.menu.longest >= ENDLESS
        if days.max() > AGES and unlimited and not self.terms.items.holding_cost[last].any():
            check_finite(self.terms.items, np.array([1.0, NEVER]), last + 1)

    def best(self, groups: int | None, weights: Weights = COST, gap: float = GAP) -> Found:
        """Return the plan of least weighted cost, to within a relative `gap`, or NO_PLAN."""
        if not self._menus:
            return NO_PLAN
        if len(self.grid.rows) > STALE_ROWS and self._split_for != (groups, weights):
            self.grid = self.grid.on(self._first_rows(self._menus[0]))
        self._split_for = groups, weights

        bound = 0.0
        found = NO_PLAN
        for round_number in range(1, 2 * MOST_ROUNDS):
            rows = self.grid.rows
            best = _search(self.table(weights), groups, gap, self._last_cycles)
            self._last_cycles = rows.real_cycles(best.rows)
            bound = max(bound, best.bound)
            if not rows.is_range[best.rows].any():
                return _cheaper(self._found(rows, best), found).bounded(bound)
            hurried = self.work.exhausted or round_number >= MOST_ROUNDS or self._is_full()
            if hurried or round_number % ROUNDS_PER_GUESS == 0:
                found = _cheaper(found, self._real_plan_near(rows, best, groups, weights))
            good_enough = found.cost < np.inf and (hurried or found.cost * (1 - 2 * gap) <= bound)
            if good_enough:
                return found.bounded(bound)
            # Even a full table is split while there is no plan, since none must be taken for impossible.
            self.grid = self.grid.on(rows.split(best.rows))
        raise InputError(
            "No plan was found within the items' limits, though one may exist. Ease the limits on cycles, or "
            f"give a longer {option_name('base')}.",
            option="base",
        )

    def _is_full(self) -> bool:
        rows = len(self.grid.rows)
        return rows > MOST_ROWS or rows * len(self.order) > MOST_ENTRIES

    def _split(self, used: Ints) -> bool:
        """Split the ranges among these rows, unless the table is as large as it may be."""
        if self._is_full():
            return False
        self.grid = self.grid.on(self.grid.rows.split(used))
        return True

    def _real_plan_near(self, rows: CycleRows, best: _OnRows, groups: int | None, weights: Weights) -> Found:
        """Narrow a plan's ranges down to single cycles, without the other rows. That may leave no plan."""
        while rows.is_range[best.rows].any():
            likely = rows.real_cycles(best.rows)
            rows = rows.only(best.rows).split(np.arange(len(best.rows)))
            best = _search(CostTable(self.grid.on(rows), self.policy, weights), groups, GAP, likely)
        return self._found(rows, best)

    def _found(self, rows: CycleRows, best: _OnRows) -> Found:
        return Found(best.cost, best.bound, rows.low[best.rows], best.label, self.policy.base)

    def candidates(self, ceiling: float, weights: Weights) -> tuple[list[Candidate], float]:
        """Return the choices of single cycles whose weighted cost may be under `ceiling`, best bound first.

        Also return a bound on all other plans. The choices' rows are those of the present `grid`.
        """
        for round_number in range(1, MOST_ROUNDS + 1):
            table = self.table(weights)
            collector = _Every(table, ceiling)
            unseen = SetSearch(table, collector).run(self.policy.groups)
            is_range = self.grid.rows.is_range
            vague = [each for each in collector.kept if is_range[each.choice.rows].any()]
            if not vague or self.work.exhausted or round_number == MOST_ROUNDS:
                break
            if not self._split(np.unique([row for each in vague for row in each.choice.rows])):
                break
        real = [each for each in collector.kept if not is_range[each.choice.rows].any()]
        real.sort(key=lambda candidate: candidate.bound)
        return real, min(unseen, collector.ceiling, *(each.bound for each in vague))

    def in_row_order(self, values: Floats) -> Floats:
        """Put a figure for each item back in the order in which the items were given."""
        return values[np.argsort(self.order)]


def _cheaper(one: Found, other: Found) -> Found:
    return one if one.cost <= other.cost else other


def _search(table: CostTable, groups: int | None, gap: float, likely: Floats) -> _OnRows:
    """Return the best plan on a table's rows. The `likely` cycles are tried first, to give a low ceiling."""
    collector = _Cheapest(table, gap)
    policy = table.policy
    unseen = np.inf
    own_rows = np.unique(table.cost.argmin(axis=0))
    independent = not (policy.nested or policy.group_cost or table.depends_on_whole_set)
    if independent and len(own_rows) <= (groups or len(own_rows)):
        collector.take(own_rows.tolist(), 0.0)
    else:
        if 0 < len(likely) <= (groups or len(likely)) and (rows := table.grid.rows.holding(likely)):
            collector.take(rows, 0.0)
        unseen = SetSearch(table, collector).run(groups)
    # Whatever the search dropped could not have cost less than its ceiling.
    bound = min(unseen, collector.floor, collector.ceiling)
    return _OnRows(collector.cost, bound, collector.rows, collector.label)
