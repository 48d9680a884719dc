"""Work out the curves of least cost: for each number of groups, and against stock value."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from cyclewise.errors import InputError
from cyclewise.planning.caps import Capped
from cyclewise.planning.progress import in_one_step, in_steps
from cyclewise.planning.subplan import Subplan
from cyclewise.solver import TradeoffPoint, cost_curve, tradeoff
from cyclewise.solver.solution import TOLERANCE

_USUAL_LENGTH = 8
_LONGEST = 40
_STOCK_POINTS = 12
_DOING = "costing each number of groups"


@dataclass(frozen=True)
class GroupCount:
    """The least cost with at most this many groups (for each supplier). Infinite where no plan fits."""

    groups: int
    cost: float
    optimal: bool


def stock_curve(
    subplans: Sequence[Subplan], known: Sequence[TradeoffPoint], capped: Capped | None
) -> list[TradeoffPoint]:
    """Return the plans by rising stock value and falling cost, including those that are known already."""
    parts = [(part.items, part.binding) for part in subplans]
    work_out: Callable[[int], list[TradeoffPoint]]
    if capped and "max_stock_value" in capped.caps:  # its search has checked the unit costs, and made a start
        work_out = capped.found.tradeoff
    else:
        work_out = partial(tradeoff, parts, labels=[part.label for part in subplans])
    try:
        found = in_one_step("costing less stock", partial(work_out, _STOCK_POINTS))
    except InputError as fault:  # it names that cap, which the user may not have given
        fault.advice = "The curve of cost against stock tries several values of max_stock_value."
        raise
    first, *others = sorted([*known, *found], key=lambda point: point.stock_value)
    curve = [first]
    for point in others:
        if point.cost < curve[-1].cost * (1 - TOLERANCE):
            curve.append(point)
    return curve


def usual_length(subplans: Sequence[Subplan], *, capped: bool) -> int:
    """Return how many points the cost curve has by default.

    It goes far enough to show what one more group would save, but not past the groups that can be filled.
    """
    limit = subplans[0].policy.groups
    # Each point costs a solve for every supplier, and under a cap it costs many.
    usual = _USUAL_LENGTH if len(subplans) == 1 and not capped else _USUAL_LENGTH // 2
    wanted = max(usual, limit + 1) if limit and limit <= _LONGEST else usual
    return min(wanted, max(max(map(_most_groups, subplans)), limit or 1))


def _most_groups(subplan: Subplan) -> int:
    policy = subplan.policy
    offered = max(map(len, (policy.cycles, *policy.patterns)))
    most = len(subplan.items)
    if policy.kind == "multiples" and policy.finds_base:
        most += 1  # a found base can be worth a group of its own, even an empty one
    return min(most, offered or _LONGEST + 1)


def total_curve(subplans: Sequence[Subplan], length: int, capped: Capped | None) -> list[GroupCount]:
    # Suppliers share one work budget, or a hard curve would take far longer than the plan.
    count = sum(len(part.items) for part in subplans)
    if capped:
        curves = [in_steps(_DOING, capped.point, range(1, length + 1))]
    else:
        curves = in_steps(
            _DOING,
            lambda part: cost_curve(part.items, part.policy, length, part.solution, len(part.items) / count),
            subplans,
        )
    totals = []
    cost = math.inf
    for groups, points in enumerate(zip(*curves, strict=True), 1):
        cost = min(cost, math.fsum(point.cost for point in points))
        bound = math.fsum(point.lower_bound for point in points)
        totals.append(GroupCount(groups, cost, cost - bound <= TOLERANCE * cost))
    return totals
