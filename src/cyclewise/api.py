"""`cyclewise.plan`, which plans items given as Python arrays."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cyclewise.errors import InputError, option_name
from cyclewise.itemlist.locate.number_columns import Numbers, read_numbers
from cyclewise.itemlist.remarks import Remarks
from cyclewise.itemlist.values.cell_figures import NumberColumn, read_figures
from cyclewise.itemlist.values.figures import Fault, Figures
from cyclewise.itemlist.values.item_checks import CheckedItems
from cyclewise.itemlist.values.price_breaks import read_breaks
from cyclewise.planning.plan import Plan
from cyclewise.planning.planner import plan_items
from cyclewise.schema import values
from cyclewise.schema.fields import BETWEEN_LABELS, FIELDS, NO_LABEL, Field, Kind
from cyclewise.schema.option_parsing import parse_options
from cyclewise.schema.options import NO_SAFETY_STOCK, OPTIONS, Options
from cyclewise.solver.model import Ints
from cyclewise.wording import listed

_FIGURES = [field.name for field in FIELDS.values() if field.is_figure]


def plan(
    demand: ArrayLike,
    holding_cost: ArrayLike | None = None,
    order_cost: ArrayLike | None = None,
    *,
    by: Iterable[object] | None = None,
    **options: Any,
) -> Plan:
    """Group items on order cycles at the least annual cost.

    On a cycle of t years an item costs `holding_cost * demand * t / 2 + order_cost / t` a year.

    Args:
        demand: Units a year, per item. Here and below, a scalar serves all items.
        holding_cost: Per unit per year. Without it, give `unit_cost` and `holding_rate`.
        order_cost: Paid each time that the item is ordered.
        by: A label per item, such as its supplier, or a tuple of labels: each label gets a separate plan.
        **options: The command line's options (`groups=4`, `cycles=[7, 14, 28]`, `group_cost=90`), and the
            item list's other fields (`unit_cost`, `moq`, `max_cycle`, ...) with a value per item, where
            None or NaN is a blank. Times are in days. An item's `price_breaks` are text
            ("100:4.80, 500:4.50"), a mapping of quantities to prices, or a list of such pairs.

    Raises:
        InputError: An argument is at fault, or no plan fits the limits.
    """
    given = {"demand": demand, "holding_cost": holding_cost, "order_cost": order_cost, **options}
    given = {name: value for name, value in given.items() if value is not None or name not in FIELDS}
    per_item = {
        name: given.pop(name) for name in _FIGURES if name in given and _is_per_item(name, given[name])
    }
    breaks = given.pop("price_breaks", None)
    if "service_level" in per_item:
        given["service_level"] = NO_SAFETY_STOCK  # for the blanks
    parsed = parse_options(given)
    remarks = Remarks()
    for name in parsed.written:
        if OPTIONS[name].for_tables:
            fault = f"{option_name(name)} is for reading tables, and plan() takes arrays. Remove it."
            raise InputError(fault, option=name)
    figures = {name: _figures(FIELDS[name], value, parsed, remarks) for name, value in per_item.items()}
    if breaks is not None:
        cells = list(breaks) if values.is_many(breaks) else [breaks]
        figures["price_breaks"] = read_breaks("price_breaks", cells, None)
        _refuse(figures["price_breaks"].faults)
    labels = None if by is None else _labels(by)
    _check_present(figures, parsed)
    _to_one_length(figures, labels)
    checked = CheckedItems(figures, parsed, remarks, _items_named, lenient=True)
    _refuse(checked.faults)
    return plan_items(checked.numbers, labels, parsed, warnings=remarks.warnings)


def _is_per_item(name: str, value: object) -> bool:
    if name not in OPTIONS:
        return True
    # A list of texts such as "Acme=90" is the option, repeated.
    texts = isinstance(value, list | tuple) and any(isinstance(entry, str) for entry in value)
    return values.is_many(value) and not (texts and OPTIONS[name].repeatable)


def _labels(by: Iterable[object]) -> list[str]:
    if not values.is_many(by):
        raise InputError("by takes a label for each item, such as a list of their suppliers.")
    given = list(by)
    if set(map(type, given)) == {str}:  # thousands of items share a few names
        labels = {name: _label(name) for name in set(given)}
        return [labels[name] for name in given]
    return list(map(_label, given))


def _label(value: object) -> str:
    if isinstance(value, tuple):
        return BETWEEN_LABELS.join(map(_label, value))
    return NO_LABEL if values.is_unset(value) or value != value else values.text(value)


def _refuse(faults: Mapping[int, Fault]) -> None:
    if faults:
        first = min(faults)
        field, reason = faults[first]
        row = first + 1
        raise InputError(f"{field} of item {row} {reason}", field=field, row=row)


def _items_named(positions: Ints) -> str:
    return listed(positions + 1, name="item {}".format)


def _figures(field: Field, value: Any, options: Options, remarks: Remarks) -> Figures:
    """Read an argument as a column of cells would be read, and make it annual."""
    cells = []
    try:
        numbers = Numbers(np.atleast_1d(np.asarray(value, dtype=np.float64)))
    except (TypeError, ValueError, OverflowError):
        cells = list(value) if values.is_many(value) else [value]
        numbers = read_numbers([None if cell != cell else cell for cell in cells], None)
    if numbers.values.ndim > 1:
        fault = f"{field.name} has shape {numbers.values.shape}. Give one number per item, in a flat list."
        raise InputError(fault, field=field.name)
    figures = read_figures(NumberColumn(field.name, cells, numbers), field, options.days_per_year, remarks)
    for at in numbers.two_ways:
        if "," in str(cells[at]):
            reason = f"is '{cells[at]}', which can be read two ways. Give a number."
            figures.faults[at] = Fault(field.name, reason)
    _refuse(figures.check_range(field).faults)
    if field.kind is Kind.QUANTITY and options.demand_per:
        figures.values *= options.demand_per.in_a_year(options.days_per_year) ** field.period_power
    return figures


def _check_present(figures: Mapping[str, Figures], options: Options) -> None:
    def require(name: str, cure: str, *, unless: object = False) -> None:
        if name not in figures and not unless:
            raise InputError(f"{name} is missing. {cure}", field=name)

    rated = "unit_cost" in figures and ("holding_rate" in figures or options.holding_rate)
    require("demand", "Give the units used in a year.")
    require("holding_cost", f"Give it, or unit_cost and {option_name('holding_rate')}.", unless=rated)
    require("order_cost", "Give the cost of ordering an item once.", unless=options.order_cost is not None)
    require("unit_cost", "Give it: freight is charged on purchase value.", unless=not options.freight)
    require(
        "demand_sd", "Give it: service_level needs the spread of demand.", unless=not options.service_level
    )


def _to_one_length(figures: Mapping[str, Figures], labels: list[str] | None) -> None:
    """Repeat each single value for every item."""
    lengths = {name: len(each.values) for name, each in figures.items() if len(each.values) != 1}
    if labels is not None:
        lengths["by"] = len(labels)
    if len(set(lengths.values())) > 1:
        found = ", ".join(f"{name} has {length}" for name, length in lengths.items())
        raise InputError(f"The lengths differ: {found}. Give one value per item, or one for all.")
    count = next(iter(lengths.values()), 1)
    if count == 0:
        raise InputError("There are no items. Give at least one demand.", field="demand")
    for each in figures.values():
        if len(each.values) < count:
            each.values = each.values.repeat(count, axis=0)
