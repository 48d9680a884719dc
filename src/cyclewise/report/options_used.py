"""The options that a plan was made with, in a planner's words."""

from cyclewise.planning.planner import group_limit
from cyclewise.schema.durations import WEEK
from cyclewise.schema.options import Options
from cyclewise.schema.values import PerSupplier
from cyclewise.wording import counted, listed

_MOST_CYCLES_NAMED = 12
_MOST_SUPPLIERS_NAMED = 3
# These are told together, as the cycles that were allowed.
_ABOUT_CYCLES = ("groups", "policy", "base", "cycles", "patterns")
# These change nothing in a plan, or its notes tell what came of them.
_TOLD_ELSEWHERE = ("on", "ahead", "forecast", "sheet", "rows", "bad_rows", "decimal", "encoding")
# How every other option is told, with its value in place of {}.
_PHRASES = {
    "min_cycle": "a shortest cycle of {} days",
    "max_cycle": "a longest cycle of {} days",
    "nested": "nested cycles",
    "whole_packs": "whole packs",
    "pack_size": "a pack size of {} where none is given",
    "holding_rate": "a holding rate of {}",
    "order_cost": "an order cost of {}",
    "group_cost": "a group cost of {}",
    "joint_cost": "a joint cost of {}",
    "min_order_value": "a minimum order of {}",
    "free_delivery_from": "free delivery from {}",
    "delivery_fee": "a delivery fee of {}",
    "holding_discount": "a discount on holding ({})",
    "ordering_discount": "a discount on ordering ({})",
    "freight": "freight ({})",
    "service_level": "a service level of {}",
    "by": "a separate plan for each {}",
    "max_stock_value": "a cap of {} on the value of stock",
    "max_lines": "a cap of {} order lines a year",
    "start": "a start date of {}",
    "working_days": "the working days {}",
    "holidays": "your holidays",
    "column": "the columns that you named",
    "where": "only the rows that meet '{}'",
    "returns": "returns marked by '{}'",
    "history_from": "the history from {}",
    "history_to": "the history up to {}",
    "demand_per": "a demand period of '{}'",
    "days_per_year": "a year of {} days",
}


def planned_with(options: Options, settings_sheet: str | None, *, has_base: bool = False) -> str:
    """Write, for example, "Planned with up to 3 groups, in whole weeks. The plan uses nested cycles.".

    `has_base` says that every cycle is a multiple of a base period. Buying rules make free cycles whole days.
    """
    limit = group_limit(options)
    groups = "any number of groups" if limit is None else f"up to {counted(limit, 'group')}"
    sentences = [f"Planned with {groups}, {_cycles_allowed(options, has_base)}."]
    phrases = [
        _PHRASES[name].format(_value(options, name))
        for name in options.written
        if name not in _ABOUT_CYCLES + _TOLD_ELSEWHERE and getattr(options, name) is not False
    ]
    if phrases:
        sentences.append(f"The plan uses {listed(phrases, most=len(phrases))}.")
    if settings_sheet:
        sentences.append(f"Options were read from the sheet '{settings_sheet}'.")
    return " ".join(sentences)


def _value(options: Options, name: str) -> str:
    """Write an option's value: a plain figure as it was understood, and anything else as it was given."""
    value = getattr(options, name)
    written = options.written[name]
    if isinstance(value, PerSupplier):
        return _per_supplier(value)
    if name == "by":
        return listed(value)
    if isinstance(value, float) and not written.endswith("%"):
        return _figure(value)
    return written


def _per_supplier(amounts: PerSupplier) -> str:
    """Write "500", "500 for North", or "500 (but 800 for North)"."""
    own = [f"{_figure(amount)} for {supplier}" for supplier, amount in amounts.by_label.items()]
    if not own:
        return _figure(amounts.default)
    if not amounts.default:
        return listed(own, _MOST_SUPPLIERS_NAMED)
    return f"{_figure(amounts.default)} (but {listed(own, _MOST_SUPPLIERS_NAMED)})"


def _cycles_allowed(options: Options, has_base: bool) -> str:
    if options.policy == "free":
        return "in whole days" if has_base else "on cycles of any length"
    if options.policy == "list":
        return f"on cycles of {listed(options.cycles, _MOST_CYCLES_NAMED, last='or', name=_figure)} days"
    if options.policy == "patterns":
        return f"on the best of the lists {options.written['patterns']}"
    if options.policy == "multiples" and options.base == WEEK.days(options.days_per_year):
        return "in whole weeks"
    base = "the best base period" if options.base is None else f"{_figure(options.base)} days"
    if options.policy == "multiples":
        return f"on multiples of {base}"
    return f"on 1, 2, 4, 8 or more times {base}"


def _figure(number: float) -> str:
    """Write a number with up to two decimals, or with three digits if it is under 1."""
    if number < 1:
        return f"{number:.3g}"
    return f"{number:,.2f}".rstrip("0").rstrip(".")
