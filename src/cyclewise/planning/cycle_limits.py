"""Turn minimum quantities and shelf lives into limits on cycles, and find the items that cannot keep them."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from cyclewise.errors import option_name
from cyclewise.schema.fields import FIELDS, Kind, Need
from cyclewise.schema.options import Options
from cyclewise.solver.costs.menu import INSTANT, NEVER, SLACK, Menu, menus_of
from cyclewise.solver.costs.problem import fitting
from cyclewise.solver.model import Bools, Floats, Policy


class Conflict(NamedTuple):
    """Two limits of one item that no cycle can keep together."""

    shortest_field: str  # min_cycle or moq
    longest_field: str  # max_cycle or shelf_life
    reason: str  # follows the first field's header, and has {} for the second's


def with_cycle_limits(numbers: Mapping[str, Floats], options: Options) -> dict[str, Floats]:
    """Add the cycles that quantities and shelf lives imply, and drop any optional field that is all blank."""
    folded = dict(numbers)
    for field in [FIELDS[name] for name in numbers if FIELDS[name].becomes]:
        if field.name == "moq" and options.whole_packs:  # the item skips dates instead
            continue
        days = numbers[field.name]
        given = folded.get(field.becomes)
        if field.kind is Kind.QUANTITY:
            days = days / np.where(numbers["demand"] > 0, numbers["demand"], np.nan) * options.days_per_year
        if given is not None and field.need is Need.EXTRA:
            days = np.where(np.isnan(given), days, given)
        elif given is not None:  # the tighter of two limits
            days = np.fmin(given, days) if field.blank == np.inf else np.fmax(given, days)
        folded[field.becomes] = days
    return {name: values for name, values in folded.items() if not _all_blank(values)}


def _all_blank(values: Floats) -> bool:
    return bool(np.isnan(values[:1]).all() and np.isnan(values).all())  # the first item nearly always tells


def conflicting_limits(numbers: Mapping[str, Floats], options: Options) -> dict[int, Conflict]:
    """Return, by position, each item with no allowed cycle between its own shortest and longest.

    An item whose one limit lies beyond all the allowed cycles is not among them. The options are at fault
    there, so the solver refuses the list and says which option to change.
    """
    limits = with_cycle_limits(numbers, options)
    if "min_cycle" not in limits or "max_cycle" not in limits:
        return {}
    shortest = np.fmax(limits["min_cycle"], INSTANT)
    longest = np.fmin(limits["max_cycle"], NEVER)
    crossed = shortest * (1 - SLACK) > longest
    conflicts = {}
    for at in np.flatnonzero(crossed | _between_cycles(shortest, longest, options)).tolist():
        shortest_field = "min_cycle" if _is_given(numbers, "min_cycle", at, shortest[at]) else "moq"
        longest_field = "max_cycle" if _is_given(numbers, "max_cycle", at, longest[at]) else "shelf_life"
        reason = (
            f"needs at least {shortest[at]:,.5g} days between orders, but {{}} allows at most "
            f"{longest[at]:,.5g}"
        )
        if crossed[at]:
            reason += ". Change one of them so that they meet."
        else:
            option = option_name("base" if options.base else "patterns" if options.patterns else "cycles")
            reason += f", and no allowed cycle lies between. Ease one of them, or change {option}."
        conflicts[at] = Conflict(shortest_field, longest_field, reason)
    return conflicts


def unmet_limits(numbers: Mapping[str, Floats], options: Options) -> Bools:
    """Mark the items whose minimum quantity and other limits leave them no allowed cycle."""
    unmet = np.zeros(len(numbers["demand"]), bool)
    limits = with_cycle_limits(numbers, options)
    if "moq" in limits and "min_cycle" in limits:
        longest = max((menu.longest for menu in _menus(options)), default=0.0)
        unmet = limits["min_cycle"] * (1 - SLACK) > longest
        unmet[list(conflicting_limits(numbers, options))] = True
    return unmet


def _is_given(numbers: Mapping[str, Floats], field: str, at: int, days: float) -> bool:
    return field in numbers and bool(numbers[field][at] == days)


def _between_cycles(shortest: Floats, longest: Floats, options: Options) -> Bools:
    """Mark the items whose limits fall in a gap between the allowed cycles."""
    menus = _menus(options)
    in_gap = shortest <= max((menu.longest for menu in menus), default=0.0)
    in_gap &= longest >= min((menu.shortest for menu in menus), default=np.inf)
    for menu in menus:
        in_gap &= ~fitting(menu.above(shortest), shortest, longest)
    return in_gap


def _menus(options: Options) -> Sequence[Menu]:
    policy = Policy(
        options.policy,
        cycles=options.cycles,
        base=options.base,
        patterns=options.patterns,
        min_cycle=options.min_cycle,
        max_cycle=options.max_cycle,
    )
    return menus_of(policy)
