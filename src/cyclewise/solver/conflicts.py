"""Explain why no plan fits the limits, and name the least change that would help."""

from collections.abc import Callable

import numpy as np

from cyclewise.errors import InputError, option_name
from cyclewise.solver.costs.menu import NEVER, SLACK, Menu, cycle_range, menus_of
from cyclewise.solver.costs.problem import fitting, item_limits
from cyclewise.solver.model import Floats, Ints, Items, Policy
from cyclewise.wording import counted, listed

_SHORTEST_FROM = "its minimum quantity or Min cycle"
_LONGEST_FROM = "its shelf life or Max cycle"


def fewest_cycles(shortest: Floats, longest: Floats) -> Ints:
    """Return a largest set of items of which no two can share a cycle, shortest first.

    Every item can go on the shortest cycle of one of them, so no plan has fewer groups, and one has so many.
    """
    apart = []
    left = np.argsort(-shortest, kind="stable")
    while len(left):
        apart.append(left[0])
        left = left[longest[left] < shortest[left[0]] * (1 - SLACK)]
    return np.array(apart[::-1], dtype=np.intp)


def no_plan(items: Items, policy: Policy, fits: Callable[[int | None], bool]) -> InputError:
    """Return the error for a problem with no allowed plan. `fits` retries with another number of groups."""
    shortest, longest = item_limits(items)
    menus = menus_of(policy)
    if not menus:
        return InputError(
            f"No allowed cycle is {_span(*cycle_range(policy))}. "
            f"Lower {option_name('min_cycle')} or raise {option_name('max_cycle')}.",
            option="min_cycle",
        )
    if (crossed := np.flatnonzero(shortest * (1 - SLACK) > longest)).size:
        first = crossed[0]
        return InputError(
            f"No plan fits: {items.name(int(first))} must be ordered at least {_days(shortest[first])} apart "
            f"({_SHORTEST_FROM}) but at most {_days(longest[first])} apart ({_LONGEST_FROM}). "
            f"Change one of these limits so that they meet.{_likewise(items, crossed[1:])}"
        )
    left_out = [np.flatnonzero(~fitting(menu.above(shortest), shortest, longest)) for menu in menus]
    if all(len(some) for some in left_out):
        closest = int(np.argmin([len(some) for some in left_out]))
        return _off_the_menu(items, policy, menus[closest], left_out[closest])
    usable = [menu for menu, some in zip(menus, left_out, strict=True) if not len(some)]
    apart = min((fewest_cycles(menu.above(shortest), menu.below(longest)) for menu in usable), key=len)
    if not (policy.finds_base or (policy.nested and policy.kind != "power-of-two")):
        return _too_few_groups(items, policy, apart, len(apart))
    # A shared base period, or nesting, can call for more groups than free cycles would.
    least = max(len(apart), (policy.groups or 0) + 1)
    tries = range(least, least + 3) if policy.groups is not None and fits(None) else ()
    enough = next((groups for groups in tries if fits(groups)), None)
    if enough is not None and len(apart) > (policy.groups or 0):
        return _too_few_groups(items, policy, apart, enough)
    return _no_base(items, policy, apart, enough)


def _off_the_menu(items: Items, policy: Policy, menu: Menu, left_out: Ints) -> InputError:
    """Return the error for items whose limits contain no allowed cycle."""
    first = int(left_out[0])
    low, high = (limits[first : first + 1] for limits in item_limits(items))
    below = float(menu.below(low)[0])
    above = float(menu.above(high)[0])
    if below < low[0] and (above < high[0] or low[0] / below <= above / high[0]):
        change = f"Lower its shortest cycle ({_SHORTEST_FROM}) to {_days(below)}"
    else:
        change = f"Raise its longest cycle ({_LONGEST_FROM}) to {_days(above)}"
    shortest, longest = cycle_range(policy)
    option = {"list": "cycles", "patterns": "patterns"}.get(policy.kind, "base")
    if high[0] < shortest:
        option = "min_cycle"
    elif low[0] > longest:
        option = "max_cycle"
    return InputError(
        f"No plan fits: {items.name(first)} needs a cycle of {_span(low[0], high[0])}, and none is allowed. "
        f"{change}, or allow such a cycle with {option_name(option)}.{_likewise(items, left_out[1:])}",
        option=option,
    )


def _too_few_groups(items: Items, policy: Policy, apart: Ints, enough: int) -> InputError:
    return InputError(
        f"No plan fits in {counted(policy.groups or 0, 'group')}: no two of these items can share "
        f"an allowed cycle: {_with_limits(items, apart)}. "
        f"Raise {option_name('groups')} to {enough}, or ease their limits.",
        option="groups",
    )


def _no_base(items: Items, policy: Policy, apart: Ints, enough: int | None) -> InputError:
    """Return the error for limits that free cycles would fit, but no common base period does."""
    shortest, longest = item_limits(items)
    room = longest / np.maximum(shortest, cycle_range(policy)[0])
    tightest = np.argsort(room, kind="stable")[:2]
    culprits = np.union1d(apart, tightest[longest[tightest] < NEVER]).astype(np.intp)
    if policy.nested and policy.kind != "power-of-two":
        change = f"Raise {option_name('groups')} to {enough}" if enough else "Allow other cycles"
        return InputError(
            f"No nested cycles, each a multiple of the one before, fit the limits of "
            f"{_with_limits(items, culprits)}. {change}, or ease those limits.",
            option="groups" if enough else "nested",
        )
    change = f"Set {option_name('policy')} to free"
    if enough is not None:
        change = f"Raise {option_name('groups')} to {enough}"
    elif len(apart) > (policy.groups or len(apart)):
        change += f" with {len(apart)} groups"
    return InputError(
        f"No base period was found whose {policy.kind} cycles fit the limits of "
        f"{_with_limits(items, culprits)}. {change}, or ease those limits.",
        option="policy" if enough is None else "groups",
    )


def _days(days: float) -> str:
    text = f"{days:,.0f}" if days >= 1e4 else f"{days:.5g}"
    return "1 day" if text == "1" else f"{text} days"


def _span(low: float, high: float) -> str:
    if high >= NEVER:
        return f"at least {_days(low)}"
    if low <= 1 / NEVER * 2:
        return f"at most {_days(high)}"
    return _days(low) if low == high else f"at least {_days(low)} and at most {_days(high)}"


def _with_limits(items: Items, which: Ints) -> str:
    low, high = item_limits(items)
    return listed(which, 10, name=lambda k: f"{items.name(k)} ({_span(low[k], high[k])})")


def _likewise(items: Items, others: Ints) -> str:
    return f" The same kind of conflict affects {listed(others, name=items.name)}." if len(others) else ""
