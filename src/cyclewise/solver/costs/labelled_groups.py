"""The cost and the best cycle of groups of actual items, whose limits and safety stock count too."""

from collections.abc import Iterator

import numpy as np

from cyclewise.solver.costs.group_cost import (
    Number,
    best_cycle,
    cheapest_trial,
    cost_on,
    cost_parts,
    cycles_to_try_in_turn,
    schedules,
    tier_pairs,
)
from cyclewise.solver.costs.line_search import line_search
from cyclewise.solver.costs.menu import Menu
from cyclewise.solver.costs.problem import Problem, fitting, ratio_of
from cyclewise.solver.model import Floats, Ints, sums_by

# The best cycle with safety stock is found by iteration, which stops at this relative change.
SETTLED = 1e-12
MOST_ROUNDS = 30


class Groups:
    """`count` groups of items, in which item k of `members` is in group `label[k]`.

    The attributes, and every `days`, have an entry for each group. Its limits are its items' tightest.
    """

    def __init__(self, members: Problem, label: Ints, count: int) -> None:
        self._members = members
        self._label = label
        self._count = count
        self.a = sums_by(label, members.a, count)
        self.b = sums_by(label, members.b, count)
        self.shortest = np.zeros(count)
        self.longest = np.full(count, np.inf)
        if members.shortest is not None and members.longest is not None:
            np.maximum.at(self.shortest, label, members.shortest)
            np.minimum.at(self.longest, label, members.longest)

    def cost(self, days: Floats) -> Floats:
        """Return the annual cost of each group on its cycle; inf where that cycle breaks a limit."""
        cost = cost_on(self._members, self.a, self.b, days) + self._safety(days, power=0.5)
        return np.where(fitting(days, self.shortest, self.longest), cost, np.inf)

    def marginal_holding(self, days: Floats, rate: Number) -> Floats:
        """Return what one more day adds to each group's holding cost: a·rate + Σ safety / 2√(t + lead)."""
        return self.a * rate + self._safety(days, power=-0.5) / 2

    def best(self, menu: Menu, on_base: int | None = None) -> tuple[Floats, Floats]:
        """Return the least cost of each group and the cycle that gives it. Limits must be on the menu.

        Group number `on_base`, if given, is put on the menu's shortest cycle instead.
        """
        if on_base is not None:
            _, cycles = self.best(menu)
            cycles[on_base] = menu.shortest
            return self.cost(cycles), cycles
        if self._members.plain:
            return best_cycle(self._members, menu, self.a, self.b)
        trials = ((self.cost(days), days) for days in self._cycles_to_try(menu))
        return cheapest_trial(trials, self._count)

    def _safety(self, days: Floats, power: float) -> Number:
        """Return the sum over each group of safety × (t + lead) to this power."""
        members = self._members
        if members.safety is None or members.lead is None:
            return 0.0
        terms = members.safety * (days[self._label] + members.lead) ** power
        return sums_by(self._label, terms, self._count)

    def _cycles_to_try(self, menu: Menu) -> Iterator[Floats]:
        """Yield cycles for all the groups. Each group's best is among them."""
        if tiers := schedules(self._members):
            b = self.b + self._members.group_cost
            for pair in tier_pairs(tiers, self.a, b):
                # At flat rates the cost dips only once, so the best on the menu is beside the best of all.
                days = self._unrounded(menu, pair.holding_rate, b * pair.ordering_rate)
                days = np.minimum(np.maximum(days, self.shortest), self.longest)
                yield menu.below(days)
                if not menu.continuous:
                    yield menu.above(days)
        elif cycles := cycles_to_try_in_turn(self._members, menu):
            for cycle in cycles:
                yield np.full(self._count, cycle)
        else:
            yield self._by_line_search(menu)

    def _unrounded(self, menu: Menu, holding_rate: Number, ordering: Floats) -> Floats:
        """Return the t in the menu's range at which t² = `ordering` / the marginal holding cost."""
        days = menu.within(np.sqrt(ratio_of(self.a * holding_rate, ordering)))
        if self._members.safety is None:
            return days
        # Each round leaves at most a quarter of the error in log(days).
        for _ in range(MOST_ROUNDS):
            self._members.work.spend(10 * len(self._label), calls=12)
            previous = days
            days = menu.within(np.sqrt(ratio_of(self.marginal_holding(days, holding_rate), ordering)))
            if np.abs(days / previous - 1).max() < SETTLED:
                break
        return days

    def _by_line_search(self, menu: Menu) -> Floats:
        members = self._members
        without_safety = cost_parts(members, self.a, self.b)
        by_group = np.argsort(self._label, kind="stable")
        sizes = np.bincount(self._label, minlength=self._count)
        ends = sizes.cumsum()

        def parts(group: Ints, days: Floats) -> tuple[Floats, Floats]:
            rising, falling = without_safety(group, days)
            if members.safety is None or members.lead is None:
                return rising, falling
            # These two have an entry for each item of each interval's group.
            interval = np.arange(len(group)).repeat(sizes[group])
            shift = ends[group] - sizes[group].cumsum()
            item = by_group[np.arange(len(interval)) + shift[interval]]
            safety = members.safety[item] * np.sqrt(days[:, interval] + members.lead[item])
            members.work.spend(10 * safety.size)
            return rising + [np.bincount(interval, row, len(group)) for row in safety], falling

        low = menu.within(self.shortest)
        high = np.maximum(low, menu.within(self.longest))
        return line_search(parts, menu, low, high, members.work)[1]


def each_on_its_best(problem: Problem, menu: Menu) -> tuple[Floats, Floats]:
    """Return the least cost and the best cycle of each item as a group of one."""
    if problem.plain:
        return best_cycle(problem, menu, problem.a, problem.b)
    return Groups(problem, np.arange(len(problem)), len(problem)).best(menu)
