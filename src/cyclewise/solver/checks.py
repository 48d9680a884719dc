"""Requests that are refused at once, and plans that turn out to have no finite optimum."""

import numpy as np

from cyclewise.errors import InputError, option_name
from cyclewise.solver.costs.problem import DISCOUNTS
from cyclewise.solver.model import Floats, Ints, Items, Policy
from cyclewise.wording import listed
from cyclewise.year import counts_working_days, week_days

MOST_GROUPS = 100
MOST_CYCLES = 1_000
MOST_PATTERNS = 1_000
LONGEST_SAME_DAY = 1_000_000
MOST_WEEKS_SAME_DAY = 1_000
# Beyond these the squares and products in the searches would overflow or vanish.
LARGEST = 1e50
# Cycles beyond these come only from the stand-ins for "no limit".
ENDLESS = 1e20


def _refusal(option: str, fault: str) -> InputError:
    """Return an error whose message begins with the option that is at fault."""
    return InputError(f"{option_name(option)} {fault}", option=option)


def check_request(items: Items, policy: Policy) -> None:
    """Raise an InputError if the request is too large, has no meaning, or pays nothing per order."""
    _check_sizes(items, policy)
    check_costs(items, policy)
    shared = policy.group_cost or policy.joint_cost or policy.freight or policy.delivery_fee
    if not (shared or policy.min_order_value or items.price_breaks is not None or items.order_cost.any()):
        raise InputError(
            "Nothing is paid per order, so ordering all the time would be cheapest and there is nothing to "
            f"plan. Give an {option_name('order_cost')} above 0, or a {option_name('group_cost')}.",
            option="order_cost",
        )


def _check_sizes(items: Items, policy: Policy) -> None:
    if not len(items):
        raise InputError("There are no items to plan. Give at least one item with demand above 0.")
    offered = max((len(cycles) for cycles in (policy.cycles, *policy.patterns)), default=0)
    _check_entries("patterns" if policy.patterns else "cycles", offered, MOST_CYCLES)
    _check_entries("patterns", len(policy.patterns), MOST_PATTERNS)
    if policy.groups is not None and MOST_GROUPS < policy.groups < min(len(items), offered or len(items)):
        raise _refusal(
            "groups",
            f"is {policy.groups:,}, and the limit is {MOST_GROUPS}. "
            'Ask for fewer, or for "all" to have as many as pay.',
        )


def _check_entries(option: str, count: int, most: int) -> None:
    if count > most:
        cure = f"every whole day or week, use {option_name('policy')} multiples with {option_name('base')}"
        raise _refusal(option, f"has {count:,} entries, and the limit is {most:,}. Give fewer; for {cure}.")


def check_costs(items: Items, policy: Policy) -> None:
    """Refuse costs that have no meaning under this policy, or that lack the data they need."""
    if policy.joint_cost and policy.kind in ("free", "patterns"):
        raise _refusal(
            "joint_cost",
            f"needs cycles that fall due together, which {policy.kind} cycles need not do. "
            f"For groups that share deliveries, set {option_name('base')} to 1w and {option_name('nested')} "
            f"to yes, or give {option_name('cycles')}. For a cost on each group's own order, use "
            f"{option_name('group_cost')}.",
        )
    for name in DISCOUNTS:
        discount = getattr(policy, name)
        if discount is not None and discount.by_cycle and policy.kind not in ("list", "patterns"):
            raise _refusal(name, f"can differ by cycle only with {option_name('cycles')}.")
    _check_same_day(items, policy)
    if policy.service_level is not None and not 0.5 <= policy.service_level < 1:
        raise _refusal("service_level", "must be at least 50% and below 100%.")
    if policy.service_level is not None and items.demand_sd is None:
        raise _refusal("service_level", "needs each item's demand_sd. Add that column.")
    largest = max(items.demand.max(), items.holding_cost.max(), items.order_cost.max())
    if max(largest, policy.group_cost, policy.joint_cost) > LARGEST:
        raise InputError(f"A demand or cost is above {LARGEST:.0e}, too large to plan with. Check the units.")


def _check_same_day(items: Items, policy: Policy) -> None:
    if policy.freight is not None and policy.kind != "list":
        raise _refusal("freight", f"needs a list of whole days. Give {option_name('cycles')}.")
    if policy.freight is not None and items.unit_cost is None:
        raise _refusal("freight", "needs each item's unit_cost. Add that column.")
    if policy.kind != "list" or policy.nested or not (policy.joint_cost or policy.freight):
        return
    if _in_whole_working_weeks(policy):
        return
    for days in policy.cycles:
        if abs(days - round(days)) > 1e-9 * days or days > LONGEST_SAME_DAY:
            raise _refusal(
                "freight" if policy.freight else "joint_cost",
                f"needs {option_name('cycles')} in whole days, up to {LONGEST_SAME_DAY:,}, to tell which "
                f"orders fall on the same day. Change the cycle of {days:.10g} days.",
            )


def _in_whole_working_weeks(policy: Policy) -> bool:
    """Tell whether the cycles are whole weeks of a year of working days, whose week need not be whole."""
    week = week_days(policy.days_per_year)
    if not counts_working_days(policy.days_per_year) or week < 1:
        return False
    weeks = np.array(policy.cycles) / week
    return bool(weeks.max() < MOST_WEEKS_SAME_DAY and np.allclose(weeks, weeks.round(), rtol=1e-12, atol=0))


def check_finite(items: Items, group_cycles: Floats, group: Ints) -> None:
    """Raise an InputError if some group's best cycle is infinitely long or infinitely short."""
    if group_cycles[-1] > ENDLESS:
        which = listed(np.flatnonzero(group_cycles[group - 1] > ENDLESS), name=items.name)
        raise InputError(
            f"There is no best cycle for {which}: holding more costs nothing, so a longer cycle is always "
            f"cheaper. Give a holding cost above 0 (after any discount), or set {option_name('max_cycle')}.",
            option="max_cycle",
        )
    if group_cycles[0] < 1 / ENDLESS:
        which = listed(np.flatnonzero(group_cycles[group - 1] < 1 / ENDLESS), name=items.name)
        raise InputError(
            f"There is no best cycle for {which}: ordering more often costs nothing, so a shorter cycle is "
            f"always cheaper. Give an order cost above 0, or set {option_name('min_cycle')} above 0.",
            option="min_cycle",
        )
