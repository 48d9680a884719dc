"""Which cycles a policy allows, worked out afresh from its definition."""

import numpy as np

from cyclewise.solver.model import Bools, Floats, Policy

# A cycle this close (relative) to a limit or to a multiple is taken to be it.
CLOSE = 1e-12
# How far (relative) a cycle of any length is moved, to see whether its cost falls.
NUDGE = 1e-3


def is_whole(numbers: Floats) -> Bools:
    return np.asarray(np.abs(numbers - np.rint(numbers)) <= CLOSE * numbers)


def limits_of(policy: Policy) -> tuple[float, float]:
    """Return the shortest and the longest cycle. One that is found freely is at least a day by default."""
    shortest = policy.min_cycle
    if shortest is None:
        shortest = 1.0 if policy.kind == "free" or policy.finds_base else 0.0
    return shortest * (1 - CLOSE), (policy.max_cycle or np.inf) * (1 + CLOSE)


def listed_cycles(policy: Policy, used: Floats) -> Floats | None:
    """Return the list, or the first pattern that holds the cycles in use. None under any other policy."""
    if policy.kind == "list":
        return np.array(policy.cycles, dtype=float)
    if policy.kind == "patterns":
        needed = set(used.tolist())
        return np.array(next((each for each in policy.patterns if needed <= set(each)), used), dtype=float)
    return None


def are_allowed(days: Floats, policy: Policy, listed: Floats | None, base: float | None) -> Bools:
    """Mark the cycles that a group may take, given the plan's list or base period."""
    shortest, longest = limits_of(policy)
    allowed = (days > 0) & (days >= shortest) & (days <= longest)
    if listed is not None:
        return allowed & np.isin(days, listed)
    if base is None:
        return allowed
    steps = np.maximum(days / base, CLOSE)
    if policy.kind == "power-of-two":
        steps = np.log2(steps) + 1
    return allowed & is_whole(steps) & (steps > 0.5)


def nest_with_the_others(days: Floats, cycles: Floats) -> Bools:
    """Mark the `days` that would keep a plan nested. Those in column k stand in for its kth cycle."""
    longer = np.maximum(days[..., None], cycles)
    shorter = np.maximum(np.minimum(days[..., None], cycles), CLOSE)
    return np.asarray((is_whole(longer / shorter) | np.eye(len(cycles), dtype=bool)).all(axis=-1))


def neighbours(cycles: Floats, policy: Policy, listed: Floats | None, base: float | None) -> Floats:
    """Return a row with the allowed cycle below each of these, and a row with the one above.

    Where there is none, the cycle itself stands in.
    """
    if listed is not None:
        near = listed.take(listed.searchsorted(cycles) + np.array([[-1], [1]]), mode="clip")
    elif base is None:
        near = cycles * np.array([[1 - NUDGE], [1 + NUDGE]])
    elif policy.kind == "power-of-two":
        near = cycles * np.array([[0.5], [2.0]])
    else:
        near = cycles + np.array([[-base], [base]])
    shortest, longest = limits_of(policy)
    if policy.base:
        shortest = max(shortest, policy.base * (1 - CLOSE))
    return np.where((near > 0) & (near >= shortest) & (near <= longest), near, cycles)
