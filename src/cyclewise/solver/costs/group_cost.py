"""What a group costs on its best cycle, and which cycle that is, where only its sums of a and b matter.

On a cycle of t the group pays for the holding amount a·t and the ordering amount (b + group cost) / t, each
after its discount. `a` and `b` here are arrays of any one shape, with an entry for each group.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from cyclewise.solver.costs.charges import paid, tiers_of
from cyclewise.solver.costs.line_search import CostParts, line_search
from cyclewise.solver.costs.menu import NEVER, SLACK, Menu
from cyclewise.solver.costs.problem import Problem, ratio_of
from cyclewise.solver.model import Floats, Ints, Tiers

MOST_PAIRS = 12  # up to this many pairs of tiers, it is quickest to try them all
MOST_TRIED_IN_TURN = 40  # a line search is quicker on a longer list of cycles

Number = Floats | float
Trial = tuple[Floats, Number]  # the groups' costs, and the cycles that give them


class Schedules(NamedTuple):
    """The two discounts, where both are tiers that hold on every cycle."""

    holding: Tiers
    ordering: Tiers


class TierPair(NamedTuple):
    """The straight lines of a holding tier and an ordering tier, with their two intercepts added up."""

    holding_rate: Number
    ordering_rate: Number
    fixed: Number


def schedules(problem: Problem) -> Schedules | None:
    """Return the holding and ordering tiers; None if either is a function or differs by cycle."""
    holding = tiers_of(problem.holding_discount)
    ordering = tiers_of(problem.ordering_discount)
    if holding is None or ordering is None:
        return None
    return Schedules(holding, ordering)


def cost_on(problem: Problem, a: Floats, b: Floats, days: Number) -> Floats:
    """Return the annual cost of groups with these sums on these cycles, after discounts."""
    holding = paid(problem.holding_discount, a * days, days)
    ordering = paid(problem.ordering_discount, (b + problem.group_cost) / days, days)
    return holding + ordering


def cost_parts(problem: Problem, a: Floats, b: Floats) -> CostParts:
    """Return the two parts of `cost_on`, as a line search takes them."""

    def parts(group: Ints, days: Floats) -> tuple[Floats, Floats]:
        holding = paid(problem.holding_discount, a[group] * days, days)
        ordering = paid(problem.ordering_discount, (b[group] + problem.group_cost) / days, days)
        return holding, ordering

    return parts


def least_cost(problem: Problem, menu: Menu, a: Floats, b: Floats) -> Floats:
    """Return the annual cost of groups with these sums, each on its best cycle. It is concave in (a, b)."""
    if not problem.discounted:
        problem.work.spend(12 * a.size, calls=12)
        return _undiscounted(problem, menu, a, b)[0]
    least = np.full(a.shape, np.inf)
    for cost, _ in _discounted_trials(problem, menu, a, b):
        problem.work.spend(12 * a.size, calls=12)
        np.minimum(least, cost, out=least)
    return least


def best_cycle(problem: Problem, menu: Menu, a: Floats, b: Floats) -> tuple[Floats, Floats]:
    """Return the least cost of groups with these sums, and the cycles that give it."""
    if not problem.discounted:
        return _undiscounted(problem, menu, a, b)
    return cheapest_trial(_discounted_trials(problem, menu, a, b), len(a))


def cheapest_trial(trials: Iterator[Trial], count: int) -> tuple[Floats, Floats]:
    """Return the least cost that each of `count` groups has in any trial, and its cycle in that trial."""
    least = np.full(count, np.inf)
    best = np.full(count, NEVER)
    for cost, days in trials:
        best = np.where(cost < least, days, best)
        least = np.minimum(cost, least)
    return least, best


def _undiscounted(problem: Problem, menu: Menu, a: Floats, b: Floats) -> tuple[Floats, Floats]:
    if problem.group_cost:
        b = b + problem.group_cost
    cycle = menu.best(ratio_of(a, b))
    return a * cycle + b / cycle, cycle


def _discounted_trials(problem: Problem, menu: Menu, a: Floats, b: Floats) -> Iterator[Trial]:
    """Yield costs and cycles to try. Each group's best is among them, and no cost is understated."""
    if tiers := schedules(problem):
        b = b + problem.group_cost
        for pair in tier_pairs(tiers, a, b):
            holding = a * pair.holding_rate
            ordering = b * pair.ordering_rate
            cycle = menu.best(ratio_of(holding, ordering))
            yield holding * cycle + ordering / cycle + pair.fixed, cycle
    elif cycles := cycles_to_try_in_turn(problem, menu):
        for days in cycles:
            yield cost_on(problem, a, b, days), days
    else:
        low = np.full(a.size, menu.shortest)
        high = np.full(a.size, menu.longest)
        cost, cycle = line_search(cost_parts(problem, a.ravel(), b.ravel()), menu, low, high, problem.work)
        yield cost.reshape(a.shape), cycle.reshape(a.shape)


def cycles_to_try_in_turn(problem: Problem, menu: Menu) -> list[float]:
    """Return the listed cycles if they are few or have their own discounts, and none for a line search."""
    if menu.listed is None:
        return []
    discounts = (problem.holding_discount, problem.ordering_discount)
    differ_by_cycle = any(discount.by_cycle for discount in discounts if discount is not None)
    if differ_by_cycle or len(menu.listed) <= MOST_TRIED_IN_TURN:
        return list(menu.listed.tolist())
    return []


def tier_pairs(tiers: Schedules, a: Floats, b: Floats) -> Iterator[TierPair]:
    """Yield every pair of tiers that can apply together to groups with these sums.

    A tiered charge is the lowest of its tiers' lines, so a group's least cost is its least on any pair.
    """
    holding, ordering = tiers
    holding_rates, holding_fixed = holding.lines
    ordering_rates, ordering_fixed = ordering.lines

    def pair(holding_tier: Ints | int, ordering_tier: Ints | int) -> TierPair:
        fixed = holding_fixed[holding_tier] + ordering_fixed[ordering_tier]
        return TierPair(holding_rates[holding_tier], ordering_rates[ordering_tier], fixed)

    if len(holding_rates) * len(ordering_rates) <= MOST_PAIRS:
        for holding_tier in range(len(holding_rates)):
            for ordering_tier in range(len(ordering_rates)):
                yield pair(holding_tier, ordering_tier)
        return
    # As the cycle grows, a group starts in the first holding tier and the last ordering tier, and then
    # crosses one break at a time. Its two amounts multiply to a·b, so each break fixes the other's tier.
    product = a * b
    yield pair(0, -1)
    for entered, start in enumerate(holding.starts[1:], 1):
        yield pair(entered, ordering.tier(product / start))
    for entered, end in enumerate(ordering.starts[1:]):
        yield pair(holding.tier(product * ((1 + SLACK) / end)), entered)
