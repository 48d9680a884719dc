"""Make a plan from items' figures and options, whether they came from cells or from Python."""

from collections import defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import fields, replace
from functools import partial
from types import MappingProxyType
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cyclewise.errors import InputError, option_name
from cyclewise.planning.caps import Capped
from cyclewise.planning.coming_demand import ComingDemand
from cyclewise.planning.curve import usual_length
from cyclewise.planning.cycle_limits import with_cycle_limits
from cyclewise.planning.minimum_quantities import MinimumQuantities
from cyclewise.planning.plan import Plan
from cyclewise.planning.progress import in_one_step, in_steps
from cyclewise.planning.routine import Routine, Situation
from cyclewise.planning.service_levels import at_one_level
from cyclewise.planning.subplan import Subplan
from cyclewise.planning.unusable_terms import TERM_FIELDS, with_usable_terms
from cyclewise.schema.fields import BETWEEN_LABELS, FIELDS, Need
from cyclewise.schema.options import COSTS, CYCLES, OPTIONS, Options
from cyclewise.solver import CappedPlan, price, solve, solve_capped
from cyclewise.solver.buying.buying_rules import rule_in_use, under_rules
from cyclewise.solver.model import Floats, Ints, Items, Policy
from cyclewise.solver.solution import Solution
from cyclewise.wording import listed

_ITEM_FIGURES = [each.name for each in fields(Items) if each.name in FIELDS]
_POLICY_OPTIONS = [each.name for each in fields(Policy) if each.name in OPTIONS]
_PLANNED = {each.name for each in (*fields(Items), *fields(Policy))} | {"holding_rate", "policy"}
_PER_PLAN = [field.name for field in FIELDS.values() if field.per_plan]
_DOING = "finding the cheapest groups"
_ONLY_FIGURES = Situation()

# Gives the cycles of one separate plan's items, from their positions in the whole list and their rules.
CycleSource = Callable[[Ints | slice, Items, Policy], Floats]


class _Part(NamedTuple):
    """One separate plan's items and rules. Under caps it has no solution until all are solved together."""

    items: Items
    policy: Policy
    solution: Solution | None


def plan_items(
    numbers: Mapping[str, Floats],
    labels: Sequence[str] | None,
    options: Options,
    name: Callable[[int], str] = Items.name,
    warnings: Sequence[str] | None = None,
    unasked: Mapping[str, str] = MappingProxyType({}),
    situation: Situation = _ONLY_FIGURES,
) -> Plan:
    """Plan checked figures, given by field. `labels` asks for separate plans, and `name` names an item.

    `unasked` has the headers of the buying terms, by field, that may be left out if they cannot be used.
    """

    def least_cost(other_numbers: Mapping[str, Floats], other_options: Options) -> float:
        return plan_items(other_numbers, labels, other_options, name, unasked=unasked).total_cost

    coming = ComingDemand(numbers, options, situation.history, situation.has_own_spread)
    minimums = MinimumQuantities(coming.numbers, options, least_cost)
    numbers = with_cycle_limits(coming.numbers, options)
    places = _checked_places(numbers, labels, options)
    parts, unused = _plan_parts(numbers, places, options, name, unasked)
    if not options.caps:
        routine = Routine(_subplans(parts, places), numbers, options, situation, coming)
        return Plan(routine, name, minimums, warnings, unused=unused)
    parts, found = _within_caps(parts, options)
    subplans = _subplans(parts, places)
    capped = Capped(subplans, options.caps, found)
    capped = capped.or_fewer_groups(usual_length(subplans, capped=True))
    routine = Routine(capped.parts, numbers, options, situation, coming)
    return Plan(routine, name, minimums, warnings, capped, unused)


def keep_cycles(
    numbers: Mapping[str, Floats],
    labels: Sequence[str] | None,
    options: Options,
    name: Callable[[int], str],
    unasked: Mapping[str, str],
    situation: Situation,
    cycles: CycleSource,
) -> tuple[Routine, list[str]]:
    """Do as `plan_items` does, but cost the given cycles and search for none.

    Also returns a warning for each column of buying terms that cannot be used.
    """
    coming = ComingDemand(numbers, options, situation.history, situation.has_own_spread)
    numbers = with_cycle_limits(coming.numbers, options)
    places = _checked_places(numbers, labels, options)
    parts, unused = _plan_parts(numbers, places, options, name, unasked, cycles)
    return Routine(_subplans(parts, places), numbers, options, situation, coming), unused


def _checked_places(
    numbers: Mapping[str, Floats], labels: Sequence[str] | None, options: Options
) -> Mapping[str | None, Ints | slice]:
    """Return the positions of each separate plan's items, or refuse a list that cannot be planned."""
    if not numbers["demand"].any():
        fault = "No item has any demand, so there is nothing to order. Give at least one a demand above 0."
        raise InputError(fault, field="demand")
    _refuse_unplanned(numbers, options)
    for cost in _PER_PLAN:
        _check_labels(cost, options, labels)
    return _split(numbers["demand"] > 0, labels)


def _subplans(parts: Mapping[str | None, _Part], places: Mapping[str | None, Ints | slice]) -> list[Subplan]:
    subplans = []
    for label, (items, policy, solution) in parts.items():
        assert solution is not None
        subplans.append(Subplan(label, places[label], items, policy, solution))
    return subplans


def _plan_parts(
    numbers: Mapping[str, Floats],
    places: Mapping[str | None, Ints | slice],
    options: Options,
    name: Callable[[int], str],
    unasked: Mapping[str, str],
    cycles: CycleSource | None = None,
) -> tuple[dict[str | None, _Part], list[str]]:
    """Return each separate plan by its label, and a warning for each column that some of them left out."""
    numbers, options = at_one_level(numbers, options)
    columns = {
        field: _filled(numbers[field], FIELDS[field].blank) for field in _ITEM_FIGURES if field in numbers
    }
    all_items = Items(**columns, name=name)
    unasked = {field: header for field, header in unasked.items() if field in numbers}
    unused = defaultdict(list)

    def plan_part(label: str | None) -> _Part:
        positions = places[label]
        items = all_items if isinstance(positions, slice) else all_items.take(positions)
        costs = {cost: numbers[cost][positions] for cost in _PER_PLAN if cost in numbers}
        kept = partial(cycles, positions) if cycles else None
        try:
            part, warning = with_usable_terms(
                partial(_plan_without, label, items, costs, options, kept), unasked
            )
        except InputError as fault:
            if label is not None:
                fault.places.append(f"In the plan for {label}")
            raise
        if warning:
            unused[warning].append(label)
        return part

    # Under caps the time goes to the joint search that follows, so only that shows its progress.
    planned = map(plan_part, places) if options.caps or cycles else in_steps(_DOING, plan_part, list(places))
    parts = dict(zip(places, planned, strict=True))
    return parts, [
        warning if len(whose) == len(places) else f"{listed(whose)}: {warning}"
        for warning, whose in unused.items()
    ]


def _plan_without(
    label: str | None,
    items: Items,
    cost_columns: Mapping[str, Floats],
    options: Options,
    kept: Callable[[Items, Policy], Floats] | None,
    left_out: Collection[str],
) -> _Part:
    """Make one separate plan, as if the columns of the fields in `left_out` were not there."""
    if "price_breaks" in left_out:
        items = replace(items, price_breaks=None)
    used = {cost: column for cost, column in cost_columns.items() if cost not in left_out}
    costs = {cost: _shared_cost(cost, options, label, items, used.get(cost)) for cost in _PER_PLAN}
    policy = _policy(options, costs)
    if kept:
        return _Part(items, policy, Solution(price(items, policy, kept(items, policy)), lower_bound=0.0))
    if not options.caps:
        return _Part(items, policy, solve(items, policy))
    if rule_in_use(items, policy):
        under_rules(items, policy)  # refuses terms that cannot be used
    return _Part(items, policy, None)


def _within_caps(
    parts: Mapping[str | None, _Part], options: Options
) -> tuple[dict[str | None, _Part], CappedPlan]:
    """Solve all the separate plans together. Return them, and the solver's whole answer."""
    asked = [(part.items, part.policy) for part in parts.values()]
    best = in_one_step(
        _DOING, partial(solve_capped, asked, options.max_stock_value, options.max_lines, list(parts))
    )
    solved = {
        label: _Part(items, under_rules(items, policy), solution)
        for label, (items, policy), solution in zip(parts, asked, best.solutions, strict=True)
    }
    return solved, best


def _refuse_unplanned(numbers: Mapping[str, Floats], options: Options) -> None:
    """Refuse a field or a cost that is declared, but that the solver has no place for."""
    given = [name for name in numbers if FIELDS[name].need is not Need.EXTRA and not FIELDS[name].becomes]
    given += [name for name in options.written if OPTIONS[name].section in (CYCLES, COSTS)]
    for name in given:
        if name not in _PLANNED:
            raise InputError(f"cyclewise cannot plan with {name} yet. Leave it out.", field=name)


def group_limit(options: Options) -> int | None:
    if options.groups is None:
        return None if options.policy in ("list", "patterns") else Policy.groups
    return None if np.isinf(options.groups) else int(options.groups)


def _filled(values: Floats, blank: float) -> Floats:
    gaps = np.isnan(values)
    return np.where(gaps, blank, values) if gaps.any() else values


def _split(ordered: NDArray[np.bool_], labels: Sequence[str] | None) -> Mapping[str | None, Ints | slice]:
    if labels is None:
        return {None: slice(None) if ordered.all() else np.flatnonzero(ordered)}
    members = defaultdict(list)
    for position in np.flatnonzero(ordered).tolist():
        members[labels[position]].append(position)
    # Numbers first, in their own order: supplier 90 comes before supplier 105.
    order = sorted(
        members, key=lambda label: (len(label) if label.isdecimal() else np.inf, label.casefold(), label)
    )
    return {label: np.array(members[label]) for label in order}


def _names(label: str) -> list[str]:
    """Return the names that a plan goes by. One by warehouse and supplier also has the supplier's."""
    return [label.casefold(), *label.casefold().split(BETWEEN_LABELS)]


def without_absent_plans(options: Options, earlier: Collection[str], labels: Collection[str]) -> Options:
    """Drop the costs named for an earlier plan that has no items today. Such a name is not misspelt."""
    absent = _all_names(earlier) - _all_names(labels)
    costs = {}
    for cost in _PER_PLAN:
        given = getattr(options, cost)
        kept = {label: value for label, value in given.by_label.items() if label.casefold() not in absent}
        costs[cost] = replace(given, by_label=kept)
    return replace(options, **costs)


def _all_names(labels: Collection[str]) -> set[str]:
    return {name for label in set(labels) for name in _names(label)}


def _check_labels(cost: str, options: Options, labels: Sequence[str] | None) -> None:
    named = getattr(options, cost).by_label
    known = _all_names(labels or ()) if named else set()
    for label in named:
        if label.casefold() not in known:
            cure = (
                "Spell it as the item list does." if labels else f"Add {option_name('by')}, or give one cost."
            )
            raise InputError(
                f"{option_name(cost)} has a cost for '{label}', but there is no plan for it. {cure}",
                option=cost,
            )


def _shared_cost(
    cost: str, options: Options, label: str | None, items: Items, column: Floats | None
) -> float:
    """Find one plan's cost. One named for the supplier wins; then the item list's column, then the option."""
    given = getattr(options, cost)
    for named, value in given.by_label.items():
        if named.casefold() in _names(label or ""):
            return float(value)
    if column is None:
        return float(given.default)
    if not len(filled := np.flatnonzero(~np.isnan(column))):
        return float(given.default)
    first = filled[0]
    if len(others := filled[column[filled] != column[first]]):
        cure = "Give one cost for each supplier." if label else f"Give one cost, or use {option_name('by')}."
        if cost not in TERM_FIELDS:
            cure += f" To leave the column out, set {option_name('column')} to {cost}=none."
        raise InputError(
            f"{cost} is {column[first]:g} in {items.name(first)} but {column[others[0]]:g} in "
            f"{items.name(others[0])}, and they are in the same plan. {cure}",
            field=cost,
        )
    return float(column[first])


def _policy(options: Options, costs: Mapping[str, float]) -> Policy:
    """Give each attribute of the policy the option of the same name."""
    same = {name: getattr(options, name) for name in _POLICY_OPTIONS}
    same["nested"] = options.nested or bool(costs["min_order_value"] or costs["delivery_fee"])
    return Policy(**{**same, **costs, "kind": options.policy, "groups": group_limit(options)})
