"""What one group costs on its best cycle, and which cycle that is."""

from collections.abc import Iterator

import numpy as np

from cyclewise.solver.costs.charges import paid, tiers_of
from cyclewise.solver.costs.line_search import Parts, line_search
from cyclewise.solver.costs.menu import NEVER, SLACK, Menu
from cyclewise.solver.costs.problem import Problem, fitting, ratio_of
from cyclewise.solver.model import Floats, Ints, Tiers, sums_by

MOST_PAIRS = 12

Number = Floats | float


def cost_on(problem: Problem, a: Floats, b: Floats, days: Floats | float) -> Floats:
    """Return a·t + (b + group cost)/t for groups with these sums on cycles of t days, after discounts."""
    holding = paid(problem.holding_discount, a * days, days)
    return holding + paid(problem.ordering_discount, (b + problem.group_cost) / days, days)


def least_cost(problem: Problem, menu: Menu, a: Floats, b: Floats) -> Floats:
    """Return the annual cost of groups with these sums, each on its best cycle. It is concave in (a, b)."""
    if not problem.discounted:
        problem.work.spend(12 * a.size, calls=12)
        return _undiscounted(problem, menu, a, b)[0]
    least = np.full(a.shape, np.inf)
    for cost, _ in _trials(problem, menu, a, b):
        problem.work.spend(12 * a.size, calls=12)
        np.minimum(least, cost, out=least)
    return least


def best_cycle(problem: Problem, menu: Menu, a: Floats, b: Floats) -> tuple[Floats, Floats]:
    """Return the least cost of groups with these sums, and the cycles that give it."""
    if not problem.discounted:
        return _undiscounted(problem, menu, a, b)
    return _cheapest(_trials(problem, menu, a, b), len(a))


def _undiscounted(problem: Problem, menu: Menu, a: Floats, b: Floats) -> tuple[Floats, Floats]:
    if problem.group_cost:
        b = b + problem.group_cost
    cycle = menu.best(ratio_of(a, b))
    return a * cycle + b / cycle, cycle


def _cheapest(trials: Iterator[tuple[Floats, Number]], count: int) -> tuple[Floats, Floats]:
    least, best = np.full(count, np.inf), np.full(count, NEVER)
    for cost, days in trials:
        best = np.where(cost < least, days, best)
        least = np.minimum(cost, least)
    return least, best


def schedules(problem: Problem) -> tuple[Tiers, Tiers] | None:
    """Return the holding and ordering tiers; None if either is a function or differs by cycle."""
    holding, ordering = tiers_of(problem.holding_discount), tiers_of(problem.ordering_discount)
    return (holding, ordering) if holding and ordering else None


def _trials(problem: Problem, menu: Menu, a: Floats, b: Floats) -> Iterator[tuple[Floats, Number]]:
    """Yield candidate costs and cycles. Each group's best is among them, and no cost is understated."""
    if tiers := schedules(problem):
        b = b + problem.group_cost
        for holding_rate, ordering_rate, fixed in _tier_pairs(*tiers, a, b):
            holding, ordering = a * holding_rate, b * ordering_rate
            cycle = menu.best(ratio_of(holding, ordering))
            yield holding * cycle + ordering / cycle + fixed, cycle
    elif _one_by_one(problem, menu):
        yield from ((cost_on(problem, a, b, days), days) for days in np.asarray(menu.listed).tolist())
    else:
        ends = np.full(a.size, menu.shortest), np.full(a.size, menu.longest)
        cost, cycle = line_search(_parts(problem, a.ravel(), b.ravel()), menu, *ends, problem.work)
        yield cost.reshape(a.shape), cycle.reshape(a.shape)


def _one_by_one(problem: Problem, menu: Menu) -> bool:
    """Decide whether to try every listed cycle, rather than run a line search."""
    by_cycle = any(d and d.by_cycle for d in (problem.holding_discount, problem.ordering_discount))
    return menu.listed is not None and (by_cycle or len(menu.listed) <= 40)


def _parts(problem: Problem, a: Floats, b: Floats) -> Parts:
    return lambda group, days: (
        paid(problem.holding_discount, a[group] * days, days),
        paid(problem.ordering_discount, (b[group] + problem.group_cost) / days, days),
    )


def _tier_pairs(holding: Tiers, ordering: Tiers, a: Floats, b: Floats) -> Iterator[tuple[Number, ...]]:
    """Yield (holding rate, ordering rate, fixed cost) for every pair of tiers that can apply together."""
    (rate_a, fixed_a), (rate_b, fixed_b) = holding.lines, ordering.lines
    if len(rate_a) * len(rate_b) <= MOST_PAIRS:
        for p, q in np.ndindex(len(rate_a), len(rate_b)):
            yield rate_a[p], rate_b[q], fixed_a[p] + fixed_b[q]
        return
    # The two amounts multiply to a·b on any cycle, so the start of one tier fixes the other's tier.
    product = a * b
    yield rate_a[0], rate_b[-1], fixed_a[0] + fixed_b[-1]
    for p, start in enumerate(holding.starts[1:], 1):
        other = ordering.tier(product / start)
        yield rate_a[p], rate_b[other], fixed_a[p] + fixed_b[other]
    for q, start in enumerate(ordering.starts[1:]):
        other = holding.tier(product * ((1 + SLACK) / start))
        yield rate_a[other], rate_b[q], fixed_a[other] + fixed_b[q]


class Groups:
    """Any sets of items, with their limits and safety stock. Item k of `members` is in set `label[k]`."""

    def __init__(self, members: Problem, label: Ints, count: int) -> None:
        self._members, self._label, self._count = members, label, count
        self.a, self.b = sums_by(label, members.a, count), sums_by(label, members.b, count)
        self.shortest, self.longest = np.zeros(count), np.full(count, np.inf)
        if members.shortest is not None and members.longest is not None:
            np.maximum.at(self.shortest, label, members.shortest)
            np.minimum.at(self.longest, label, members.longest)

    def _safety(self, days: Floats, power: float) -> Floats | float:
        members, label = self._members, self._label
        if members.safety is None or members.lead is None:
            return 0.0
        return sums_by(label, members.safety * (days[label] + members.lead) ** power, self._count)

    def cost(self, days: Floats) -> Floats:
        """Return the annual cost of each set on its cycle; inf where that cycle breaks a limit."""
        cost = cost_on(self._members, self.a, self.b, days) + self._safety(days, 0.5)
        return np.where(fitting(days, self.shortest, self.longest), cost, np.inf)

    def marginal_holding(self, days: Floats, rate: Number = 1.0) -> Floats:
        """Return what one more day of cycle adds to each set's holding cost, safety stock included."""
        return self.a * rate + self._safety(days, -0.5) / 2

    def best(self, menu: Menu, on_base: int | None = None) -> tuple[Floats, Floats]:
        """Return the least cost of each set and the cycle that gives it. Limits must be on the menu.

        Set number `on_base`, if given, is put on the menu's shortest cycle instead.
        """
        if on_base is not None:
            cycles = self.best(menu)[1]
            cycles[on_base] = menu.shortest
            return self.cost(cycles), cycles
        if self._members.plain:
            return best_cycle(self._members, menu, self.a, self.b)
        return _cheapest(((self.cost(days), days) for days in self._cycles_to_try(menu)), self._count)

    def _cycles_to_try(self, menu: Menu) -> Iterator[Floats]:
        tiers = schedules(self._members)
        if tiers is None:
            if _one_by_one(self._members, menu):
                yield from (np.full(self._count, days) for days in np.asarray(menu.listed))
            else:
                yield self._searched(menu)
            return
        b = self.b + self._members.group_cost
        for holding_rate, ordering_rate, _ in _tier_pairs(*tiers, self.a, b):
            days = self._unrounded(menu, holding_rate, b * ordering_rate)
            days = np.minimum(np.maximum(days, self.shortest), self.longest)
            yield menu.below(days)
            if menu.step is not None or menu.listed is not None:
                yield menu.above(days)

    def _searched(self, menu: Menu) -> Floats:
        members, without_safety = self._members, _parts(self._members, self.a, self.b)
        by_set, size = np.argsort(self._label, kind="stable"), np.bincount(self._label, minlength=self._count)
        ends = size.cumsum()

        def parts(group: Ints, days: Floats) -> tuple[Floats, Floats]:
            rising, falling = without_safety(group, days)
            if members.safety is None or members.lead is None:
                return rising, falling
            column = np.arange(len(group)).repeat(size[group])
            item = by_set[np.arange(len(column)) + (ends[group] - size[group].cumsum())[column]]
            safety = members.safety[item] * np.sqrt(days[:, column] + members.lead[item])
            members.work.spend(10 * safety.size)
            return rising + [np.bincount(column, row, len(group)) for row in safety], falling

        low = menu.within(self.shortest)
        return line_search(parts, menu, low, np.maximum(low, menu.within(self.longest)), members.work)[1]

    def _unrounded(self, menu: Menu, holding_rate: Number, ordering: Floats) -> Floats:
        days = menu.within(np.sqrt(ratio_of(self.a * holding_rate, ordering)))
        # With safety stock, each round leaves at most a quarter of the error in log(days).
        for _ in range(0 if self._members.safety is None else 30):
            self._members.work.spend(10 * len(self._label), calls=12)
            last = days
            days = menu.within(np.sqrt(ratio_of(self.marginal_holding(days, holding_rate), ordering)))
            if np.abs(days / last - 1).max() < 1e-12:
                break
        return days


def each_on_its_best(problem: Problem, menu: Menu) -> tuple[Floats, Floats]:
    """Return the least cost and the best cycle of each item as a group of one."""
    if problem.plain:
        return best_cycle(problem, menu, problem.a, problem.b)
    return Groups(problem, np.arange(len(problem)), len(problem)).best(menu)
