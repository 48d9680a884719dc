"""Give the calculation of orders what it needs to know of a plan's items. `plan` and `order` share this."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cyclewise.demand.outlook import Outlook
from cyclewise.demand.periods import Periods
from cyclewise.errors import InputError, option_name
from cyclewise.ordering.free_stock import Lots, Stock
from cyclewise.ordering.levels import level
from cyclewise.ordering.position import Position, position_of
from cyclewise.ordering.schedule import Schedule
from cyclewise.ordering.steady import Steady
from cyclewise.ordering.supply_terms import SupplyTerms
from cyclewise.ordering.working_days import WorkingDays
from cyclewise.planning.coming_demand import ComingDemand
from cyclewise.planning.subplan import Subplan, per_item
from cyclewise.schema.options import Options
from cyclewise.sheets.coded_columns import Coded
from cyclewise.solver.model import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class Situation:
    """What the reading of a list found that bears on orders, besides each item's figures."""

    stock: Stock | None = None  # with its dates; None to go by the figures on_hand, on_order and reserved
    suppliers: Sequence[str] | None = None
    unused_stock: Sequence[str] = ()  # a warning for each column or sheet that looks like stock
    idle_stock: Sequence[tuple[str, float]] = ()  # items with no demand: their ids, and units in or due in
    break_lots: Floats | None = None  # those that the Schedule fixes; NaN where it does not
    history: Periods | None = None
    has_own_spread: bool = False  # the list has a column for demand_sd


@dataclass(frozen=True, eq=False)
class Routine:
    """Items on their cycles, with their terms, their coming demand and their stock on the day `start`."""

    parts: Sequence[Subplan]
    numbers: Mapping[str, Floats]
    options: Options
    situation: Situation
    coming: ComingDemand

    def __len__(self) -> int:
        return len(self.numbers["demand"])

    @property
    def working(self) -> WorkingDays:
        return self.coming.working

    @cached_property
    def cycle(self) -> Floats:
        return per_item(self.parts, len(self), lambda part: part.costed.cycle_days, np.nan)

    @cached_property
    def group(self) -> Ints:
        numbers = np.zeros(len(self), np.intp)
        for part in self.parts:
            numbers[part.positions] = part.costed.group
        return numbers

    @cached_property
    def part_number(self) -> Ints:
        """The place of each item's separate plan among `parts`."""
        numbers = np.zeros(len(self), np.intp)
        for number, part in enumerate(self.parts):
            numbers[part.positions] = number
        return numbers

    @cached_property
    def supplier(self) -> Ints:
        """A number for each item's supplier. Two separate plans never share one."""
        if self.situation.suppliers is None:
            return self.part_number
        written = Coded.of(self.situation.suppliers)
        same_name = Coded.of([str(name).strip().casefold() for name in written.cells])
        names = same_name.codes[written.codes]
        if len(self.parts) == 1:
            return names
        return Coded.of((self.part_number * len(same_name.cells) + names).tolist()).codes

    @cached_property
    def outlook(self) -> Outlook:
        """The demand to come and its safety stock, from which every level and order is made."""
        uses_own = self.options.service_level is None
        own_safety = self._figure("safety_stock") if uses_own else np.zeros(len(self))
        if self.coming.forecast is not None:
            return self.coming.outlook(self.cycle, own_safety)
        spread = per_item(self.parts, len(self), _spread)
        return Steady(self.numbers["demand"] / self.options.days_per_year, spread, own_safety, self.working)

    @cached_property
    def lines(self) -> Floats:
        """How many times a year each item is expected to be ordered."""
        return self.coming.expected_lines(self.cycle, self._costed_lines)

    @cached_property
    def line_chance(self) -> Floats:
        """The chance that a line which average demand calls for is really ordered."""
        return self.lines / np.where(self._costed_lines > 0, self._costed_lines, np.inf)

    @cached_property
    def _costed_lines(self) -> Floats:
        return per_item(self.parts, len(self), lambda part: part.costed.orders.lines)

    @cached_property
    def terms(self) -> SupplyTerms:
        rows = max(len(part.price_list[0]) for part in self.parts)
        starts = np.full((rows, len(self)), np.inf)
        prices = np.full((rows, len(self)), np.inf)
        for part in self.parts:
            own_starts, own_prices = part.price_list
            starts[: len(own_starts), part.positions] = own_starts
            prices[: len(own_prices), part.positions] = own_prices
        part_of_supplier = np.zeros(self.supplier.max() + 1, np.intp)
        part_of_supplier[self.supplier] = self.part_number
        policies = [self.parts[number].policy for number in part_of_supplier.tolist()]
        break_lots = per_item(self.parts, len(self), _break_lot)
        if (fixed := self.situation.break_lots) is not None:
            break_lots = np.where(np.isnan(fixed), break_lots, fixed)
        return SupplyTerms(
            lead=self._figure("lead_time"),
            pack=self.packs,
            moq=self._figure("moq"),
            break_lot=break_lots,
            life=self._figure("max_cycle", np.inf),
            holding=self.numbers["holding_cost"],
            price_starts=starts,
            prices=prices,
            minimum=np.array([policy.min_order_value for policy in policies]),
            free_from=np.array([policy.free_delivery_from for policy in policies]),
            fee=np.array([policy.delivery_fee for policy in policies]),
            keeps_safety=self.options.service_level is not None,
        )

    @cached_property
    def stock(self) -> Stock | None:
        """The stock as it was given, or None where the list has none."""
        if "on_hand" not in self.numbers:
            return None
        if self.situation.stock is not None:
            return self.situation.stock
        items = np.arange(len(self))
        undated = np.full(len(self), np.nan)
        return Stock(
            known=~np.isnan(self.numbers["on_hand"] + self.numbers.get("on_order", 0.0)),
            on_hand=Lots(items, self._figure("on_hand"), undated),
            on_order=Lots(items, self._figure("on_order"), undated),
            reserved=self._figure("reserved"),
        )

    @cached_property
    def position(self) -> Position:
        if self.stock is None:
            return Position(np.full(len(self), np.nan))
        return position_of(self.stock, self.outlook, self.working.first_day)

    def schedule(self, first: Ints, monthly: Bools) -> Schedule:
        """Return the schedule that has each item's first order on its day in `first`."""
        return Schedule(self.supplier, self.group, self.cycle, first, monthly, self.working)

    def level_for(self, gaps: Floats) -> Floats:
        """Return each item's level at `start`, if its next order is this many days later."""
        day = self.working.first_day
        end = self.working.later(day, gaps + self._figure("lead_time"))
        return level(self.outlook, np.arange(len(self)), day, end)

    @cached_property
    def packs(self) -> Floats:
        """Each item's pack, or 0. A forecast's levels count on whole units, where only those were sold."""
        pack = self._figure("pack_size")
        if self.coming.forecast is None:
            return pack
        return np.where(pack > 0, pack, self.coming.forecast.periods.in_whole_units())

    def _figure(self, field: str, blank: float = 0.0) -> Floats:
        if field not in self.numbers:
            return np.full(len(self), blank)
        return np.where(np.isnan(self.numbers[field]), blank, self.numbers[field])


def missing_stock(needs: str) -> InputError:
    """Return the error for a list with no stock. `needs` begins its message."""
    return InputError(
        f"{needs} each item's stock. Add an On hand column, with 0 where there is none. For one on "
        f"another sheet, set {option_name('column')} to on_hand=SHEET!HEADER.",
        field="on_hand",
    )


def _spread(part: Subplan) -> Floats:
    """Return each item's k, where the plan's safety stock is k * sqrt(cycle + lead time)."""
    if part.costed.safety_stock is None:
        return np.zeros(len(part.items))
    return np.asarray(part.costed.safety_stock / np.sqrt(part.costed.cycle_days + part.column("lead_time")))


def _break_lot(part: Subplan) -> Floats:
    """Return the least order that earns each item's price, or the larger lot that it was raised to."""
    if part.items.price_breaks is None:
        return np.zeros(len(part.items))
    lot = part.costed.orders.lot
    pack = part.column("pack_size")
    raised = (lot > pack) & (lot >= part.column("moq") + pack)
    return np.maximum(part.prices["break_quantity"], lot * raised)
