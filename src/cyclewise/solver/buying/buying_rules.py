"""Tell when buying rules apply, which cycles they use, and which requests they refuse."""

from dataclasses import replace

import numpy as np

from cyclewise.errors import InputError, option_name
from cyclewise.solver.buying.item_terms import breaks_of
from cyclewise.solver.costs.problem import CYCLE_LIMITS, DISCOUNTS, POLICY_CYCLES
from cyclewise.solver.model import Items, Policy
from cyclewise.wording import listed

RULES = ("nested", "whole_packs", "min_order_value", "free_delivery_from", "delivery_fee")
SHARED_COSTS = ("group_cost", "joint_cost", "service_level")
# Its own list, so that a cost which is added to the other searches is refused here until `Terms` charges it.
_IN_TERMS = (
    "name",
    "demand",
    "holding_cost",
    "order_cost",
    "unit_cost",
    "price_breaks",
    "demand_sd",
    "lead_time",
    "pack_size",
    "moq",
)


def rule_in_use(items: Items, policy: Policy) -> str | None:
    """Return the name of a rule that calls for the cost table, if there is one."""
    for name in RULES:
        if name != "nested" and getattr(policy, name):
            return name
    if items.price_breaks is not None:
        return "price_breaks"
    # Nesting comes last, since other rules select it. Doublings are nested already.
    if policy.nested and policy.kind != "power-of-two":
        return "nested"
    return None


def under_rules(items: Items, policy: Policy, rule: str | None = None) -> Policy:
    """Return the policy on a list or a given base. Raise an InputError for a mix that has no meaning."""
    rule = rule or rule_in_use(items, policy) or "nested"
    for other in (*DISCOUNTS, "freight", "patterns"):
        if getattr(policy, other):
            cure = f"Give {option_name('cycles')} instead." if other == "patterns" else "Leave one out."
            raise InputError(f"{option_name(other)} cannot be combined with {rule}. {cure}", option=other)
    items.refuse_unhandled("the cost table", _IN_TERMS + CYCLE_LIMITS)
    policy.refuse_unhandled("the cost table", POLICY_CYCLES + CYCLE_LIMITS + SHARED_COSTS + RULES)
    if policy.free_delivery_from and not policy.delivery_fee:
        fault = f"needs {option_name('delivery_fee')}, the fee on a delivery that is worth less."
        raise InputError(f"{option_name('free_delivery_from')} {fault}", option="delivery_fee")
    if policy.delivery_fee and not policy.free_delivery_from:
        raise InputError(
            f"{option_name('delivery_fee')} needs {option_name('free_delivery_from')}. "
            f"For a fee on every delivery, use {option_name('joint_cost')} with {option_name('nested')}.",
            option="free_delivery_from",
        )
    for name in ("min_order_value", "free_delivery_from"):
        if getattr(policy, name):
            check_unit_costs(items, name)
    _check_breaks(items)
    kind = "multiples" if policy.kind == "free" else policy.kind
    # The base is a float because the multiples of an int would outgrow numpy's.
    base = None if kind == "list" else float(policy.base or 1)
    nested = policy.nested or policy.by_value or kind == "power-of-two"
    return replace(policy, kind=kind, base=base, nested=nested)


def check_unit_costs(items: Items, rule: str) -> None:
    """Raise an InputError unless every item has the unit cost that this rule needs."""
    cure = "Add that column."
    if items.unit_cost is not None:
        if not len(blank := np.flatnonzero(np.isnan(items.unit_cost))):
            return
        cure = f"Give one for {listed(blank, name=items.name)}."
    raise InputError(f"{option_name(rule)} needs each item's unit_cost. {cure}", field="unit_cost")


def _check_breaks(items: Items) -> None:
    if items.price_breaks is None:
        return
    starts, prices = breaks_of(items)
    price = np.full(len(items), np.nan) if items.unit_cost is None else items.unit_cost
    faults = {
        "need a unit_cost, the price below the first break": np.isnan(price) & (starts < np.inf),
        "must be in order of rising quantity": (starts[1:] <= starts[:-1]) & (starts[1:] < np.inf),
        "must not raise the price": (prices > np.vstack([price, prices])[:-1]) & (starts < np.inf),
    }
    for fault, wrong in faults.items():
        if wrong.any():
            which = listed(np.flatnonzero(wrong.any(axis=0)), name=items.name)
            raise InputError(f"price_breaks {fault}. Correct {which}.", field="price_breaks")
