"""Move items and cycles, in search of a plan that costs less than a bound said any plan could."""

from typing import NamedTuple

import numpy as np

from cyclewise.solver.guard.allowed_cycles import (
    NUDGE,
    are_allowed,
    limits_of,
    listed_cycles,
    neighbours,
    nest_with_the_others,
)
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

_EITHER_SIDE = np.array([[-1], [1]])
_FAR = np.array([[0.25], [0.5], [2.0], [4.0]])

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
    moves = _Moves(recount, policy, solution, min(max(most, FEWEST_TRIED), MOST_TRIED))
    # Only a discount can make a plan cost less than its items do.
    trials = moves.trials(np.inf if policy.holding_discount or policy.ordering_discount else below)
    return None if trials is None else recount.cheapest(trials, below)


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


class _Refuge(NamedTuple):
    """For each item, the better of the groups beside its own, and what it would save there."""

    group: Ints
    saving: Floats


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
        self._near = neighbours(self._cycles, policy, self._listed, self._base)

    def trials(self, items_under: float) -> Trials | None:
        """Return the plans in which the items' own costs are under this amount, or None if there are none."""
        stretches = self._stretches()
        targets, replaced = self._targets()
        beside = np.minimum(np.maximum(self._label + _EITHER_SIDE, 0), len(self._cycles) - 1)
        # All the items' costs are worked out at once, as a call takes longer than its sums on a short list.
        days = np.concatenate(
            [
                self._cycles[beside],
                stretches[:, None] * self._cycles[self._label],
                targets[:, None].repeat(len(self._label), axis=1),
            ]
        )
        costs = self._recount.item_figures(days).cost
        on_stretches = costs[2 : 2 + len(stretches)]
        stretches = stretches[on_stretches.sum(axis=1) < items_under]

        # An item outside its limits in the plan itself is the concern of the plan's own recount.
        own = np.where(on_stretches[0] < np.inf, on_stretches[0], 0.0)
        savings = own - costs
        # When a group is given up, an item that does not suit the target goes to a group beside it.
        beside_savings = np.where(beside == self._label, -np.inf, savings[:2])
        refuge = _Refuge(
            np.where(beside_savings[0] >= beside_savings[1], *beside), beside_savings.max(axis=0)
        )
        on_targets = savings[len(costs) - len(targets) :]
        moved, targets = self._moves(targets, replaced, on_targets, refuge, own.sum() - items_under)
        if not len(targets) and not len(stretches):
            return None
        return self._as_trials(moved, targets, stretches)

    def _as_trials(self, moved: Ints, targets: Floats, stretches: Floats) -> Trials:
        """Return the plans with these groups and targets, followed by the stretched plans."""
        count = len(targets)
        label = np.concatenate([moved, self._label[None].repeat(len(stretches), axis=0)])
        factors = np.concatenate([np.ones(count), stretches])
        cycles = factors[:, None] * np.concatenate([self._cycles, self._cycles[-1:]])
        cycles[:count, -1] = targets
        base = np.full(len(label), self._base or np.nan)
        return Trials(cycles, label, base * factors if self._policy.finds_base else base)

    def _are_allowed(self, days: Floats) -> Bools:
        return are_allowed(days, self._policy, self._listed, self._base)

    def _stretches(self) -> Floats:
        """Return factors that keep every cycle allowed. The first is 1, for the plan as it stands."""
        factors = np.empty(0)
        if self._policy.finds_base and self._base:
            factors = np.array([1 - NUDGE, 1 + NUDGE])
            shortest, longest = limits_of(self._policy)
            factors = factors[(factors * self._base >= shortest) & (factors * self._cycles[-1] <= longest)]
        elif self._policy.nested:
            factors = self._near[:, 0] / self._cycles[0]
            factors = factors[self._are_allowed(factors[:, None] * self._cycles).all(axis=1)]
        return np.concatenate([[1.0], factors])

    def _targets(self) -> tuple[Floats, Bools]:
        """Return cycles to move items to, and for each a row that marks the group it could replace."""
        cycles = self._cycles
        before = np.concatenate([cycles[:1], cycles[:-1]])
        after = np.concatenate([cycles[1:], cycles[-1:]])
        rows = np.array([*self._near, before, after, cycles - before, cycles + before, *(_FAR * cycles)])
        allowed = self._are_allowed(rows) & (rows != cycles)
        if self._policy.nested:
            allowed &= nest_with_the_others(rows, cycles)
        kind, group = allowed.nonzero()
        some = slice(None, None, len(group) // self._most + 1)
        return rows[kind[some], group[some]], self._label == group[some, None]

    def _moves(
        self, targets: Floats, replaced: Bools, saving: Floats, refuge: _Refuge, least_saving: float
    ) -> tuple[Ints, Floats]:
        """Return the moves that save the items themselves most: each item's group after it, and its target.

        `saving` is what each item saves on each target. Items that move join the group that has the target
        cycle, or else a further group after the others.
        """
        joined = self._cycles.searchsorted(targets)
        is_new = self._cycles.take(joined, mode="clip") != targets
        joined[is_new] = len(self._cycles)
        may_join = (~is_new | (len(self._cycles) < (self._policy.groups or np.inf)))[:, None]
        gains = saving > 0
        to_refuge = replaced & (refuge.saving > saving)
        movers = np.array(
            [
                (replaced & ~to_refuge) | gains,  # a group changes its cycle, and all items choose again
                replaced,  # it does, and they do not
                gains & may_join,  # every item that gains by the target moves
                (np.arange(len(self._label)) == saving.argmax(axis=1)[:, None]) & may_join,  # one item moves
            ]
        )
        saved = np.where(movers, saving, 0.0).sum(axis=2)
        saved[0] += np.where(to_refuge & ~gains, refuge.saving, 0.0).sum(axis=1)
        saved[1:][~movers[1:].any(axis=2)] = -np.inf  # these would change nothing
        kind, target = (saved > least_saving).nonzero()
        best = (-saved[kind, target]).argsort(kind="stable")[: self._most]
        kind = kind[best]
        target = target[best]
        label = np.where(to_refuge[target] & (kind == 0)[:, None], refuge.group, self._label)
        return np.where(movers[kind, target], joined[target, None], label), targets[target]
