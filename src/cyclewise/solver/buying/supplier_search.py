"""The best plan for one supplier under buying rules.

Each round finds the cheapest set of rows, and a row for each item. That bounds every real plan, and is itself
real unless it uses a range of cycles (`cycle_rows`). Such ranges are split for the next round.
"""

import copy
import math
from dataclasses import replace

import numpy as np

from cyclewise.errors import InputError, option_name
from cyclewise.solver.buying.cost_table import CostTable, ItemGrid
from cyclewise.solver.buying.cycle_rows import CycleRows
from cyclewise.solver.buying.item_terms import COST, REACH, Terms, Weights
from cyclewise.solver.buying.table_search import Candidate, RowPlan, best_on_rows, choices_under
from cyclewise.solver.checks import ENDLESS, check_finite
from cyclewise.solver.costs.menu import NEVER, Menu, menus_of
from cyclewise.solver.costs.problem import ratio_of
from cyclewise.solver.model import Floats, Ints, Items, Policy, columns_of
from cyclewise.solver.search_result import GAP, NO_PLAN, Found
from cyclewise.solver.work_budget import Work

# The first rows have this many single cycles, or fewer where those would fill half of the largest table.
FIRST_SINGLES = 64
FEWEST_SINGLES = 16
FIRST_DOUBLINGS = 12
# Rows that were split for one search are kept for the next, unless there are more than this.
STALE_ROWS = 1_000
# After so many rounds, a real plan near the best ranges is tried, in case it closes the gap.
ROUNDS_PER_GUESS = 4
# Beyond any of these, rows are split no further for the sake of a proof.
MOST_ROUNDS = 60
MOST_ROWS = 3_000
MOST_ENTRIES = 1.2e7
# A group that costs nothing to hold, and waits for more days than this, is stopped only by rounding.
AGES = 1e9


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
        self._last_cycles = np.empty(0)  # the last search's, which the next one tries first
        self._split_for: tuple[int | None, Weights] | None = None  # the search for which rows were last split
        self._in_classes = classes is not None  # a whole class seldom has a long cycle
        self._most_rows = min(MOST_ROWS, int(MOST_ENTRIES / len(items)))
        self._menus = menus_of(policy)
        if self._menus:
            rows = self._first_rows(self._menus[0])
            self.grid = ItemGrid(self.terms, rows, None if classes is None else classes[self.order], work)

    def _first_rows(self, menu: Menu) -> CycleRows:
        """Return rows with enough single cycles for most plans, and ranges past any item's economic cycle."""
        terms = self.terms
        ratio = ratio_of(terms.items.holding_cost * terms.daily / 2, terms.items.order_cost)
        longest = max(math.sqrt(ratio.max() * self.policy.days_per_year), terms.shortest.max())
        reach = 2 * min(longest, menu.longest, menu.shortest * FIRST_SINGLES * 2**FIRST_DOUBLINGS)
        affordable = max(self._most_rows // 2, FEWEST_SINGLES)
        if self.policy.kind == "power-of-two":
            singles = FIRST_DOUBLINGS
        elif menu.step is None:
            singles = affordable
        elif self.policy.nested and not self._in_classes:
            # A range bounds nested cycles poorly, as it holds a multiple of every shorter cycle.
            up_to_a_year = int(min(longest, self.policy.days_per_year) / menu.step)
            singles = min(max(FIRST_SINGLES, up_to_a_year), affordable)
        else:
            singles = min(FIRST_SINGLES, affordable)
        return CycleRows.covering(menu, self.policy.nested, singles, reach)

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
            if not rows.is_range[best].any() or self._is_full():
                return float(worth.max())
            self._split(best)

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
            best = best_on_rows(self.table(weights), groups, gap, self._last_cycles)
            self._last_cycles = rows.real_cycles(best.rows)
            bound = max(bound, best.bound)
            if not rows.is_range[best.rows].any():
                return _cheaper(self._found(rows, best), found).bounded(bound)
            hurried = self.work.exhausted or round_number >= MOST_ROUNDS or self._is_full()
            if hurried or round_number % ROUNDS_PER_GUESS == 0:
                found = _cheaper(found, self._real_plan_near(rows, best, groups, weights))
            if found.cost < np.inf and (hurried or found.cost * (1 - 2 * gap) <= bound):
                return found.bounded(bound)
            # Even a full table is split while there is no plan, since none must be taken for impossible.
            self._split(best.rows)
        raise InputError(
            "No plan was found within the items' limits, though one may exist. Ease the limits on cycles, or "
            f"give a longer {option_name('base')}.",
            option="base",
        )

    def _is_full(self) -> bool:
        return len(self.grid.rows) > self._most_rows

    def _split(self, used: Ints) -> None:
        self.grid = self.grid.on(self.grid.rows.split(used, self._most_rows))

    def _real_plan_near(self, rows: CycleRows, best: RowPlan, groups: int | None, weights: Weights) -> Found:
        """Narrow a plan's ranges down to single cycles, without the other rows. That may leave no plan."""
        while rows.is_range[best.rows].any():
            likely = rows.real_cycles(best.rows)
            rows = rows.only(best.rows).split(np.arange(len(best.rows)), self._most_rows)
            best = best_on_rows(CostTable(self.grid.on(rows), self.policy, weights), groups, GAP, likely)
        return self._found(rows, best)

    def _found(self, rows: CycleRows, best: RowPlan) -> Found:
        return Found(best.cost, best.bound, rows.low[best.rows], best.label, self.policy.base)

    def candidates(self, ceiling: float, weights: Weights) -> tuple[list[Candidate], float]:
        """Return the choices of single cycles whose weighted cost may be under `ceiling`, best bound first.

        Also return a bound on all other plans. The choices' rows are those of the present `grid`.
        """
        for round_number in range(1, MOST_ROUNDS + 1):
            kept, others = choices_under(self.table(weights), self.policy.groups, ceiling)
            is_range = self.grid.rows.is_range
            vague = [each for each in kept if is_range[each.choice.rows].any()]
            if not vague or self.work.exhausted or round_number == MOST_ROUNDS or self._is_full():
                break
            self._split(np.unique([row for each in vague for row in each.choice.rows]))
        real = [each for each in kept if not is_range[each.choice.rows].any()]
        return real, min([others, *(each.bound for each in vague)])

    def in_row_order(self, values: Floats) -> Floats:
        """Put a figure for each item back in the order in which the items were given."""
        return values[np.argsort(self.order)]


def _cheaper(one: Found, other: Found) -> Found:
    return one if one.cost <= other.cost else other
