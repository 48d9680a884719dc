"""Move items and cycles, in search of a plan that costs less than a bound said any plan could."""

import numpy as np

from cyclewise.solver.guard.allowed_cycles import NUDGE, are_allowed, limits_of, listed_cycles, neighbours
from cyclewise.solver.guard.recount import Recount, Room, Trials
from cyclewise.solver.model import Bools, Floats, Ints, Items, Policy
from cyclewise.solver.solution import TOLERANCE, Solution

# The effort is counted in items times the cycles or plans tried. Searches under buying rules take far longer
# than the others, so their check can be more thorough without being noticed.
EFFORT = 30_000
EFFORT_UNDER_RULES = 200_000
FEWEST_TRIED = 3
MOST_TRIED = 60
MOST_ITEMS_SAMPLED = 5_000
NO_CAPS = Room()

_PLAIN_ITEMS = (
    *("name", "demand", "holding_cost", "order_cost"),
    *("unit_cost", "pack_size", "moq", "demand_sd", "lead_time"),  # these count only with other options
)
_PLAIN_POLICY = (
    *("kind", "groups", "cycles", "base", "patterns"),
    *("days_per_year", "min_cycle", "max_cycle", "group_cost"),
)


def cheaper_cost(items: Items, policy: Policy, solution: Solution, room: Room = NO_CAPS) -> float | None:
    """Return the cost of an allowed plan that is below the solution's lower bound, if one is found.

    Under buying rules, `policy` is the one that the plan keeps to: it has its list or its base, is nested
    where its terms call for that, and lacks a minimum order that is out of reach.
    """
    below = solution.lower_bound * (1 - 2 * TOLERANCE)
    plain = not (items.unhandled(_PLAIN_ITEMS) or policy.unhandled(_PLAIN_POLICY) or policy.finds_base)
    if plain and room == NO_CAPS:
        cost = _after_best_plain_move(items, policy, solution)
        return cost if cost < below else None
    ruled = policy.nested or policy.whole_packs or items.price_breaks is not None or room != NO_CAPS
    most = (EFFORT_UNDER_RULES if ruled else EFFORT) // len(items)
    recount = Recount(items, policy, room)
    trials = _Moves(recount, policy, solution, min(max(most, FEWEST_TRIED), MOST_TRIED)).trials()
    return recount.cheapest(trials, below)


def _after_best_plain_move(items: Items, policy: Policy, solution: Solution) -> float:
    """Return the cost after moving one group to the next allowed cycle, or one item to the next group.

    With no costs but a·t + b/t, the sums of a and b are all that is needed of a group, so this is quick
    enough for searches that take a millisecond.
    """
    plan = solution.plan
    cycles = plan.group_cycles
    year = policy.days_per_year
    holding = items.demand * items.holding_cost
    a = np.bincount(plan.group, holding)[1:] / (2 * year)
    b = (np.bincount(plan.group, items.order_cost)[1:] + policy.group_cost) * year
    costs = a * cycles + b / cycles
    near = neighbours(cycles, policy, listed_cycles(policy, cycles), policy.base)
    group_saving = (costs - a * near - b / near).max()

    some = slice(None, None, len(items) // MOST_ITEMS_SAMPLED + 1)
    days = cycles.take(plan.group[some] + np.array([[-1], [-2], [0]]), mode="clip")
    item_costs = holding[some] / (2 * year) * days + items.order_cost[some] * year / days
    item_saving = (item_costs[0] - item_costs[1:]).max()
    return float(costs.sum() - max(group_saving, item_saving))


class _Moves:
    """The plans to try: each sends some items to one cycle, or stretches every cycle alike."""

    def __init__(self, recount: Recount, policy: Policy, solution: Solution, most: int) -> None:
        self._recount = recount
        self._policy = policy
        self._most = most
        self._cycles = solution.plan.group_cycles
        self._label = solution.plan.group - 1
        self._base = solution.plan.base_days
        self._listed = listed_cycles(policy, self._cycles)

    def trials(self) -> Trials:
        moved, targets = self._moves()
        stretches = self._stretches()
        count = len(targets)
        label = np.vstack([moved, np.tile(self._label, (len(stretches), 1))])
        cycles = np.tile(np.append(self._cycles, self._cycles[-1]), (len(label), 1))
        cycles[:count, -1] = targets
        cycles[count:] *= stretches[:, None]
        base = np.full(len(label), self._base or np.nan)
        if self._policy.finds_base:
            base[count:] *= stretches
        return Trials(cycles, label, base)

    def _are_allowed(self, days: Floats) -> Bools:
        return are_allowed(days, self._policy, self._listed, self._base)

    def _stretches(self) -> Floats:
        """Return factors that keep every cycle allowed. The first is 1, for the plan as it stands."""
        if self._policy.finds_base and self._base:
            factors = np.array([1.0, 1 - NUDGE, 1 + NUDGE])
            shortest, longest = limits_of(self._policy)
            fit = (factors * self._base >= shortest) & (factors * self._cycles[-1] <= longest)
            return np.asarray(factors[fit])
        if not self._policy.nested:
            return np.ones(1)
        first = self._cycles[:1]
        factors = np.append(1.0, neighbours(first, self._policy, self._listed, self._base) / first)
        fit = self._are_allowed(factors[:, None] * self._cycles).all(axis=1)
        return np.asarray(factors[fit])

    def _targets(self) -> tuple[Floats, Bools]:
        """Return cycles to move items to, and for each a row that marks the group it could replace."""
        cycles = self._cycles
        before = np.append(cycles[0], cycles[:-1])
        after = np.append(cycles[1:], cycles[-1])
        near = neighbours(cycles, self._policy, self._listed, self._base)
        far = cycles * np.array([[0.25], [0.5], [2.0], [4.0]])
        rows = np.array([*near, before, after, cycles - before, cycles + before, *far])
        kind, group = np.nonzero(self._are_allowed(rows) & (rows != cycles))
        some = slice(None, None, len(group) // self._most + 1)
        return rows[kind[some], group[some]], self._label == group[some, None]

    def _moves(self) -> tuple[Ints, Floats]:
        """Return the moves that save the items themselves most: each item's group after it, and its target.

        Items that move join the group that has the target cycle, or else a further group after the others.
        """
        targets, replaced = self._targets()
        items = np.arange(len(self._label))
        beside = np.clip(self._label + np.array([[0], [-1], [1]]), 0, len(self._cycles) - 1)
        costs = self._recount.item_figures(self._cycles[beside]).cost
        # An item outside its limits in the plan itself is the concern of the plan's own recount.
        own = np.where(costs[0] < np.inf, costs[0], 0.0)
        saving = own - self._recount.item_figures(targets[:, None]).cost

        # When a group is given up, an item that does not suit the target goes to a group beside its own.
        costs[beside == self._label] = np.inf
        refuge = beside[costs.argmin(axis=0), items]
        refuge_saving = own - costs.min(axis=0)
        to_refuge = replaced & (refuge_saving > saving)

        joined = self._cycles.searchsorted(targets)
        is_new = self._cycles.take(joined, mode="clip") != targets
        joined[is_new] = len(self._cycles)
        may_join = (~is_new | (len(self._cycles) < (self._policy.groups or np.inf)))[:, None]
        gains = saving > 0
        nobody = np.zeros_like(gains)
        kinds = [
            (replaced, nobody),  # a group changes its cycle
            ((replaced & ~to_refuge) | gains, to_refuge),  # it does, and all items choose again
            (gains & may_join, nobody),  # every item that gains by the target moves
            ((items == saving.argmax(axis=1)[:, None]) & may_join, nobody),  # one item moves
        ]
        movers, refugees = (np.vstack(rows) for rows in zip(*kinds, strict=True))
        target = np.arange(len(movers)) % max(len(targets), 1)
        saved = np.where(movers, saving[target], np.where(refugees, refuge_saving, 0.0)).sum(axis=1)
        possible = np.flatnonzero((movers | refugees).any(axis=1) & (saved > -np.inf))
        best = possible[np.argsort(-saved[possible], kind="stable")[: self._most]]
        label = np.where(refugees[best], refuge, self._label)
        return np.where(movers[best], joined[target[best], None], label), targets[target[best]]
