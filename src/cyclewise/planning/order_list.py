"""Order lines as a buyer sees them: with prices, the worth of each delivery, and notes."""

import datetime
import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cyclewise.ordering.order_lines import Lines, OrderReason, order_lines
from cyclewise.ordering.schedule import Schedule
from cyclewise.ordering.supply_terms import falls_short
from cyclewise.ordering.working_days import as_date
from cyclewise.planning.routine import Routine
from cyclewise.planning.subplan import Subplan
from cyclewise.solver.model import Floats, Ints, sums_by
from cyclewise.wording import quantity
from cyclewise.year import YEAR_DAYS


@dataclass(frozen=True)
class OrderLine:
    date: datetime.date
    by: str | None
    item: int  # its position in the list, from 0
    quantity: float | None  # None where the stock is not known
    value: float | None  # None there too, and without a unit cost
    urgent: bool  # the item would run out before its group's next delivery, or well may after a missed date
    note: str = ""  # where the line is early or topped up, or its delivery misses a minimum or free delivery


@dataclass(frozen=True, eq=False)
class OrderList:
    """The orders from the routine's first day until the day before `until`, for all items or for each."""

    routine: Routine
    schedule: Schedule
    until: Ints | int

    @cached_property
    def _all_lines(self) -> Lines:
        routine = self.routine
        on = routine.working.first_day
        return order_lines(self.schedule, routine.terms, routine.outlook, routine.position, on, self.until)

    @cached_property
    def lines(self) -> Lines:
        """The lines to place, and those of items that are due but whose stock is not known."""
        return self._all_lines.take(~self._all_lines.held)

    @cached_property
    def held(self) -> Lines:
        return self._all_lines.take(self._all_lines.held)

    @cached_property
    def price(self) -> Floats:
        return self.routine.terms.price(self.lines.item, np.nan_to_num(self.lines.units))

    @cached_property
    def value(self) -> Floats:
        return self.lines.units * self.price

    @cached_property
    def delivery(self) -> Ints:
        """A number for each line's delivery, which is all that one supplier is sent on one day."""
        suppliers = self.schedule.supplier[self.lines.item]
        keys = self.lines.day.astype(np.int64) * len(self.routine.terms.minimum) + suppliers
        return np.unique(keys, return_inverse=True)[1]

    @cached_property
    def delivery_value(self) -> Floats:
        """What each line's whole delivery is worth."""
        return sums_by(self.delivery, np.nan_to_num(self.value))[self.delivery]

    @cached_property
    def yearly_demand(self) -> Floats:
        """The demand for each line's item in the year from its date."""
        days = self.lines.day.astype(float)
        return self.routine.outlook.expected(self.lines.item, days, days + YEAR_DAYS)

    def part_of(self, item: int) -> Subplan:
        return self.routine.parts[int(self.routine.part_number[item])]

    @cached_property
    def records(self) -> list[OrderLine]:
        """The lines by date, and then in the order of the list."""
        lines = self.lines
        dates = {day: as_date(day) for day in np.unique(lines.day).tolist()}
        labels = [part.label for part in self.routine.parts]
        columns = (
            [dates[day] for day in lines.day.tolist()],
            [labels[number] for number in self.routine.part_number[lines.item].tolist()],
            lines.item.tolist(),
            map(_figure, lines.units.tolist()),
            map(_figure, self.value.tolist()),
            lines.urgent.tolist(),
            self._notes(),
        )
        return [OrderLine(*row) for row in zip(*columns, strict=True)]

    def _notes(self) -> list[str]:
        lines = self.lines
        terms = self.routine.terms
        supplier = self.schedule.supplier[lines.item]
        short = falls_short(self.delivery_value, np.maximum(terms.minimum, terms.free_from)[supplier])
        # A delivery that ends up free was topped up for that, unless its minimum alone makes it so.
        for_free = ~short & ((terms.fee > 0) & (terms.free_from > terms.minimum))[supplier]
        notes = [""] * len(lines)
        early = lines.reason == OrderReason.EARLY
        for at in np.flatnonzero(short | early | (lines.top_up > 0)).tolist():
            said = ["Brought forward to share an urgent delivery"] if early[at] else []
            if lines.top_up[at]:
                aim = "free delivery" if for_free[at] else "the minimum order"
                said.append(f"Topped up by {quantity(lines.top_up[at])} for {aim}")
            if short[at]:
                said.append(self.part_of(lines.item[at]).shortfall(self.delivery_value[at]))
            notes[at] = ". ".join(said)
        return notes


def _figure(value: float) -> float | None:
    """Drop the last digits, which hold only rounding error."""
    return None if math.isnan(value) else float(f"{value:.15g}")
