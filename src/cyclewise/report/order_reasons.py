"""The columns of the Orders sheet that say why each line is there, and how it came to its quantity."""

import math
from typing import NamedTuple

from cyclewise.ordering.order_lines import OrderReason
from cyclewise.planning.order_list import OrderList
from cyclewise.report.formats import fitting_format
from cyclewise.report.table import Series
from cyclewise.sheets import styles
from cyclewise.solver.buying.item_terms import REACH
from cyclewise.solver.model import Floats, Ints
from cyclewise.wording import quantity

_REASONS = {
    OrderReason.DUE: "Due, and {} under its level",
    OrderReason.RUNS_OUT: "Would run out before its next delivery, and needs {}",
    OrderReason.LATE_ORDER: "Needs {} to last until an open order arrives",
    OrderReason.WITH_NEXT: (
        "Would run out, and needs {} with its next order, so that the minimum is bought once"
    ),
    OrderReason.NOT_DUE: "Not due, but among the next to run out",
    OrderReason.MISSED: (
        "Seems to have missed its last order, and needs {} to be safe until its next delivery"
    ),
    OrderReason.EARLY: "Needs {} with its order of the next few days",
}


class _Working(NamedTuple):
    """What decided one line's quantity. The figures are in units of the item."""

    reason: OrderReason
    urgent: bool
    need: float
    rounded: float  # the quantity before any top-up; NaN where the stock is not known
    yearly_demand: float
    pack: float
    moq: float
    break_lot: float


def why_columns(orders: OrderList, rows: Ints) -> list[Series]:
    """Return Position, Level and Why for these lines."""
    lines = orders.lines.take(rows)
    terms = orders.routine.terms
    columns = (
        lines.reason,
        lines.urgent,
        lines.need,
        lines.units - lines.top_up,
        orders.yearly_demand[rows],
        terms.pack[lines.item],
        terms.moq[lines.item],
        terms.break_lot[lines.item],
    )
    workings = map(_Working._make, zip(*(column.tolist() for column in columns), strict=True))
    notes = [orders.records[at].note for at in rows.tolist()]
    why = [_why(working, note) for working, note in zip(workings, notes, strict=True)]
    return [_units("Position", lines.position), _units("Level", lines.level), Series("Why", why)]


def _units(header: str, units: Floats) -> Series:
    shown = units.round(6) + 0.0  # without rounding error, which could show as -0
    return Series(header, shown, styles.WHOLE if fitting_format(shown) == styles.WHOLE else styles.TENTHS)


def _why(line: _Working, note: str) -> str:
    if math.isnan(line.rounded):
        return "Due, but its stock is not known."
    steps = [_first_step(line)]
    least = max(line.moq, line.break_lot)
    if 0 < line.need < least * (1 - REACH):
        rule = "price break" if line.break_lot > line.moq else "minimum quantity"
        steps.append(f"raised to the {rule} of {quantity(least)}")
    if line.pack not in (0, 1) and line.rounded > max(line.need, least) * (1 + REACH):
        steps.append(f"rounded up to packs of {quantity(line.pack)}")
    if line.rounded > line.yearly_demand * (1 + REACH):
        steps.append("that is over a year's demand")
    sentence = "; ".join(steps) + "."
    return f"{sentence} {note}." if note else sentence


def _first_step(line: _Working) -> str:
    if line.reason == OrderReason.DUE and line.urgent and line.need:
        return f"Due, {quantity(line.need)} under its level, and likely to run out before this order arrives"
    if line.reason == OrderReason.DUE and not line.need:
        return "Due, and has enough"
    if line.reason == OrderReason.DUE and 0 < line.need < 1 <= line.pack:
        return "Due, and under its level by part of a unit, which takes a whole one to cover"
    return _REASONS[line.reason].format(quantity(line.need))
