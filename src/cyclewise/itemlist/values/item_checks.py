"""The checks that every item passes, whether it came from cells or from Python."""

from collections.abc import Callable, Container, Mapping

import numpy as np

from cyclewise.errors import option_name
from cyclewise.itemlist.remarks import Remarks
from cyclewise.itemlist.values.figures import Fault, Figures
from cyclewise.itemlist.values.price_breaks import check_breaks
from cyclewise.planning.cycle_limits import conflicting_limits
from cyclewise.schema.fields import FIELDS, Field, Kind, Need
from cyclewise.schema.options import NO_SAFETY_STOCK, Options
from cyclewise.sheets.cell_text import quoted
from cyclewise.solver.model import Bools, Floats, Ints

_FREE_TO_HOLD = "is 0, so any amount could be held for nothing. Type the true figure, or leave the item out."

_PAIRED = {"delivery_fee": "free_delivery_from", "free_delivery_from": "delivery_fee"}


class CheckedItems:
    """Each field's final figures, and the first fault of each item that cannot be planned.

    `given` holds annual figures by field. `name` names some items for a warning. With `lenient`, a holding
    cost of 0 and a blank lead time are warnings instead of faults: Python callers may rely on those. Price
    breaks that are among the `unasked` fields, found only by their header, never make a bad row.
    """

    def __init__(
        self,
        given: Mapping[str, Figures],
        options: Options,
        remarks: Remarks,
        name: Callable[[Ints], str],
        *,
        lenient: bool = False,
        unasked: Container[str] = (),
    ) -> None:
        self._given = given
        self._options = options
        self._remarks = remarks
        self._name = name
        self._lenient = lenient
        self._count = len(given["demand"].values)
        self.numbers: dict[str, Floats] = {}
        self.faults: dict[int, Fault] = {}  # by position
        self.unused: set[str] = set()  # fields whose columns turned out to serve nothing
        self._keep("demand", given["demand"].require())
        self._check_holding_cost()
        if breaks := given.get("price_breaks"):
            check_breaks(breaks, self.numbers.get("unit_cost", np.full(self._count, np.nan)))
            if "price_breaks" in unasked:
                self._without_bad_breaks(breaks)
        if "order_cost" not in given:
            self.numbers["order_cost"] = np.full(self._count, options.order_cost, dtype=float)
        elif options.order_cost is not None:
            self._not_used("order_cost", given["order_cost"])
        if options.service_level and "lead_time" not in given and not lenient:
            remarks.warnings.append(
                "There is no Lead time column, so safety stock assumes same-day delivery."
            )
        self._check_other_fields()
        if options.pack_size:
            sizes = self.numbers.setdefault("pack_size", np.full(self._count, np.nan))
            sizes[np.isnan(sizes)] = options.pack_size
        if not (lenient or options.items_only):
            self._check_limits()
        # An item with no demand is not ordered, so nothing else about it matters.
        self.faults = {at: fault for at, fault in self.faults.items() if self.numbers["demand"][at] != 0}

    def _check_other_fields(self) -> None:
        """Check each field besides demand and the holding cost, or set it aside if it serves nothing."""
        given = self._given
        options = self._options
        stated = {*given, *options.written}
        for field in [FIELDS[name] for name in FIELDS if name in given]:
            if not field.is_read(options, given):
                self.unused.add(field.name)
            elif (other := _PAIRED.get(field.name)) and other not in stated:
                self.unused.add(field.name)
                self._remarks.warnings.append(
                    f"{quoted(given[field.name].header)} was not used: it needs {option_name(other)}. For a "
                    f"charge on every delivery, set {option_name('joint_cost')}."
                )
            elif field.name not in (*self.numbers, "holding_rate"):
                self._check(field, given[field.name])

    def _keep(self, field: str, figures: Figures) -> None:
        self.numbers[field] = figures.values
        self.faults = figures.faults | self.faults

    def _warn(self, where: Bools, before: str, after: str) -> None:
        """Warn of these items, naming them between two texts. Those that are not planned need no warning."""
        if where.any() and len(found := np.flatnonzero(where & (self.numbers["demand"] > 0))):
            self._remarks.warnings.append(f"{before} in {self._name(found)}, {after}")

    def _not_used(self, option: str, column: Figures) -> None:
        self._remarks.warnings.append(
            f"{option_name(option)} was not used: the column {quoted(column.header)} wins."
        )

    def _check_limits(self) -> None:
        """Give a fault to each item whose shortest and longest cycle leave it none to be ordered on."""
        for at, conflict in conflicting_limits(self.numbers, self._options).items():
            reason = conflict.reason.format(quoted(self._given[conflict.longest_field].header))
            self.faults.setdefault(at, Fault(self._given[conflict.shortest_field].header, reason))

    def _without_bad_breaks(self, breaks: Figures) -> None:
        if faults := [at for at in sorted(breaks.faults) if self.numbers["demand"][at] > 0]:
            self._remarks.warnings.append(
                f"Planned without price breaks: {self._name(np.array(faults))}. In "
                f"{self._name(np.array(faults[:1]))}, {breaks.faults[faults[0]]}"
            )
        breaks.faults = {}

    def _check_holding_cost(self) -> None:
        """Take the holding cost that is given, and unit cost times the rate where none is."""
        price = self._given.get("unit_cost")
        holding = self._given.get("holding_cost")
        if price:
            self.numbers["unit_cost"] = price.values.copy()
        if price and self._options.freight:
            self.faults = price.require().faults | self.faults
        derived = self._from_rate(price) if price else None
        holding = holding or derived
        assert holding, "the caller has checked that there is a way to the holding cost"
        if holding is not derived:
            if derived and (gaps := holding.blanks() & ~np.isnan(derived.values)).any():
                holding.values[gaps] = derived.values[gaps]
                self._warn(
                    gaps,
                    f"{quoted(holding.header)} is blank",
                    "so unit cost times the holding rate was used.",
                )
            else:
                self.unused.add("holding_rate")
                if self._options.holding_rate is not None:
                    self._not_used("holding_rate", holding)
        if self._lenient:
            self._warn(holding.values == 0, "The holding cost is 0", "so stock was taken as free to hold.")
        self._keep("holding_cost", self._without_zeros(holding.require()))

    def _from_rate(self, price: Figures) -> Figures | None:
        rate = self._options.holding_rate
        rates = self._given.get("holding_rate")
        if rates and rate is not None and "holding_cost" not in self._given:
            self._not_used("holding_rate", rates)
        if not rates and rate is None and not self._options.items_only:
            return None
        if rates:
            self._without_zeros(rates.require())
        else:
            # Where only the items are wanted, any rate will do to check their unit costs.
            rates = Figures("", np.full(self._count, rate or 1.0))
        self._without_zeros(price.require())
        return Figures(price.header, price.values * rates.values, rates.faults | price.faults)

    def _without_zeros(self, figures: Figures) -> Figures:
        if not self._lenient:
            figures.refuse(figures.values == 0, _FREE_TO_HOLD)
        return figures

    def _check(self, field: Field, figures: Figures) -> None:
        name = quoted(figures.header)
        need = field.need if field.is_used(self._options) else Need.EXTRA
        if field.per_plan and getattr(self._options, field.name).default:
            self._remarks.warnings.append(
                f"{option_name(field.name)} serves only where the column {name} is blank."
            )
        if field.zero_is_blank:
            zero = figures.values == 0
            figures.values[zero] = np.nan
            if need is not Need.EXTRA and field.kind is not Kind.COUNT:
                self._warn(zero, f"{name} is 0", "which was taken as no limit.")
        if field.name == "service_level":
            impossible = (figures.values < NO_SAFETY_STOCK) | (figures.values >= 1)
            figures.values[impossible] = np.nan
            self._warn(impossible, f"{name} is not from 50% to under 100%", "and was left blank there.")
        if need is Need.EXTRA:
            unread = np.isin(np.arange(self._count), list(figures.faults))
            self._warn(unread, f"{name} cannot be read", "and was left blank there.")
            figures.faults = {}
            if field.name == "on_order":  # a blank is none, so only a fault leaves the stock unknown
                figures.values[np.isnan(figures.values) & ~unread] = 0
        elif field.name == "lead_time" and self._lenient:
            self._warn(np.isnan(figures.values), f"{name} is blank", "which was taken as same-day delivery.")
        elif need is Need.REQUIRED:
            figures.require()
        elif len(figures.faults) > 1 and np.isnan(figures.values).all():
            cure = f" To leave the column unread, set {option_name('column')} to {field.name}=none."
            figures.faults = {
                at: fault._replace(reason=fault.reason + cure) for at, fault in figures.faults.items()
            }
        self._keep(field.name, figures)
