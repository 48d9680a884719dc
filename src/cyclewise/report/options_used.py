"""The options that a plan was made with, in a planner's words."""

from cyclewise.planning.planner import group_limit
from cyclewise.schema.durations import WEEK
from cyclewise.schema.options import Options
from cyclewise.wording import counted, listed

# These are told together, as the cycles that were allowed.
_ABOUT_CYCLES = ("groups", "policy", "base", "cycles", "patterns")
# Any other option goes by its own name, with spaces for underscores.
_WORDS = {
    "min_cycle": "shortest cycle",
    "max_cycle": "longest cycle",
    "nested": "nested cycles",
    "min_order_value": "minimum order",
    "max_stock_value": "cap on stock value",
    "max_lines": "cap on order lines",
    "by": "a plan for each",
    "on": "stock counted on",
    "ahead": "days of orders listed",
    "column": "columns chosen",
    "where": "rows used",
    "rows": "rows read as",
    "decimal": "decimal mark",
}


def planned_with(options: Options, settings_sheet: str | None) -> str:
    """Write a sentence such as "Planned with up to 3 groups, in whole weeks; holding rate: 25%."."""
    limit = group_limit(options)
    groups = "any number of groups" if limit is None else f"up to {counted(limit, 'group')}"
    parts = [f"Planned with {groups}, {_cycles_allowed(options)}"]
    for name, value in options.written.items():
        if name not in _ABOUT_CYCLES:
            parts.append(f"{_WORDS.get(name, name.replace('_', ' '))}: {value}")
    source = f" Options were read from the sheet '{settings_sheet}'." if settings_sheet else ""
    return "; ".join(parts) + "." + source


def _cycles_allowed(options: Options) -> str:
    if options.policy == "free":
        return "on cycles of any length"
    if options.policy == "list":
        return f"on cycles of {listed(options.cycles, most=12, last='or', name=_days)} days"
    if options.policy == "patterns":
        return f"on the best of the lists {options.written['patterns']}"
    if options.policy == "multiples" and options.base == WEEK.days(options.days_per_year):
        return "in whole weeks"
    base = "the best base period" if options.base is None else f"{_days(options.base)} days"
    if options.policy == "multiples":
        return f"on multiples of {base}"
    return f"on 1, 2, 4, 8 or more times {base}"


def _days(days: float) -> str:
    return f"{round(days, 2):g}"
