"""Every field of an item list, declared once. Reading, checking and planning all follow its record."""

import math
from collections.abc import Container, Mapping
from dataclasses import dataclass
from enum import Enum, auto

NO_LABEL = "(blank)"  # the separate plan of items with nothing to plan by
BETWEEN_LABELS = " / "  # in the name of a plan by several columns


class Kind(Enum):
    """What a field's cells hold. It decides which units, scales and packs apply to them."""

    LABEL = auto()
    QUANTITY = auto()  # units of the item
    PRICE = auto()  # money for one unit
    COST = auto()  # money for an order
    RATE = auto()  # a fraction
    TIME = auto()  # days
    COUNT = auto()  # the units that make up something, such as a pack
    PERIOD = auto()  # a word such as month
    DATE = auto()
    BREAKS = auto()  # pairs of a quantity and the price from that quantity on


class Need(Enum):
    """What it means for a row when the field's cell is blank or cannot be read."""

    REQUIRED = auto()  # either makes a bad row
    OPTIONAL = auto()  # a blank is no value; a cell that cannot be read makes a bad row
    EXTRA = auto()  # neither does, since the field changes no group
    QUALIFIER = auto()  # the field serves to work out another, which takes its faults


@dataclass(frozen=True)
class Field:
    name: str
    kind: Kind
    help: str
    need: Need = Need.OPTIONAL
    zero_is_blank: bool = False  # exports write 0 where there is no such figure
    blank: float = 0.0  # what the solver is given for a blank
    period_power: float = 0  # to make a figure annual, multiply it by its periods in a year to this power
    per_plan: bool = False  # one figure serves each separate plan
    signed: bool = False  # it may be negative
    only_with: str = ""  # the option without which it decides no plan, and is not read
    extra_with: tuple[str, ...] = ()  # the fields and options with which it is read even so, as an EXTRA
    becomes: str = ""  # the cycle field that it implies, and is planned as
    beside: tuple[str, ...] = ()  # it says more about one of these fields, which its own table must have
    asked_by: str = ""  # the option without which its column is read only if the user picks it

    @property
    def is_money(self) -> bool:
        return self.kind in (Kind.PRICE, Kind.COST)

    def is_used(self, options: object) -> bool:
        """Tell whether the field's `need` holds in a plan with these options."""
        return not self.only_with or bool(getattr(options, self.only_with))

    def is_read(self, options: object, given: Container[str]) -> bool:
        """Tell whether the field serves a plan with these options and these other fields."""
        beside = (name in given if name in FIELDS else getattr(options, name) for name in self.extra_with)
        return self.is_used(options) or any(beside)

    @property
    def is_number(self) -> bool:
        return self.kind not in (Kind.LABEL, Kind.PERIOD, Kind.DATE, Kind.BREAKS)

    @property
    def is_figure(self) -> bool:
        """Tell whether each item has a number of its own for this field."""
        return self.is_number and self.need is not Need.QUALIFIER


_PRICES = ("unit_cost", "price_breaks")
_DECLARED = (
    Field("id", Kind.LABEL, "The item's code."),
    Field("description", Kind.LABEL, "The item's name, repeated in reports."),
    Field("demand", Kind.QUANTITY, "Units used or sold.", Need.REQUIRED, period_power=1),
    Field("unit_cost", Kind.PRICE, "What one unit costs to buy.", Need.REQUIRED, blank=math.nan),
    Field(
        "holding_cost", Kind.PRICE, "The cost of holding one unit for a year.", Need.REQUIRED, period_power=1
    ),
    Field(
        "holding_rate",
        Kind.RATE,
        "The yearly cost of holding stock, as a share of unit cost.",
        Need.REQUIRED,
        period_power=1,
    ),
    Field("order_cost", Kind.COST, "The cost of ordering the item once.", Need.REQUIRED),
    Field("supplier", Kind.LABEL, "Who it is bought from."),
    Field("group_cost", Kind.COST, "The supplier's cost for each order of a group.", per_plan=True),
    Field("joint_cost", Kind.COST, "The supplier's cost for each order day.", per_plan=True),
    Field("min_order_value", Kind.COST, "The least that the supplier delivers, by value.", per_plan=True),
    Field("free_delivery_from", Kind.COST, "The value from which the supplier delivers free.", per_plan=True),
    Field(
        "delivery_fee", Kind.COST, "The supplier's charge for a delivery that is worth less.", per_plan=True
    ),
    Field("min_cycle", Kind.TIME, "The shortest cycle allowed."),
    Field("max_cycle", Kind.TIME, "The longest cycle allowed.", zero_is_blank=True, blank=math.inf),
    Field("moq", Kind.QUANTITY, "The minimum order quantity.", becomes="min_cycle"),
    Field(
        "shelf_life", Kind.TIME, "How long it keeps.", zero_is_blank=True, blank=math.inf, becomes="max_cycle"
    ),
    Field(
        "pack_size",
        Kind.COUNT,
        "The units in a pack.",
        zero_is_blank=True,
        only_with="whole_packs",
        extra_with=("demand",),
    ),
    Field(
        "demand_sd",
        Kind.QUANTITY,
        "The standard deviation of demand.",
        Need.REQUIRED,
        period_power=0.5,
        only_with="service_level",
    ),
    Field(
        "lead_time",
        Kind.TIME,
        "The time from order to delivery.",
        Need.REQUIRED,
        only_with="service_level",
        extra_with=("on_hand", "whole_packs", "for_levels"),
    ),
    Field(
        "on_hand", Kind.QUANTITY, "Units in stock at the start, less any backorders.", Need.EXTRA, signed=True
    ),
    Field("on_order", Kind.QUANTITY, "Units ordered and not yet delivered.", Need.EXTRA),
    Field("current_cycle", Kind.TIME, "How often it is ordered today.", Need.EXTRA, zero_is_blank=True),
    Field(
        "current_quantity",
        Kind.QUANTITY,
        "How much is ordered at a time today.",
        Need.EXTRA,
        zero_is_blank=True,
        becomes="current_cycle",
    ),
    Field(
        "price_breaks", Kind.BREAKS, "Prices from given quantities on: 100:4.80, 500:4.50.", blank=math.nan
    ),
    Field("demand_per", Kind.PERIOD, "The time that the row's demand is for, such as month.", Need.QUALIFIER),
    Field("cost_per", Kind.COUNT, "How many units the row's cost buys, such as 100.", Need.QUALIFIER),
    Field("date", Kind.DATE, "When a line was sold or used.", Need.QUALIFIER),
    Field("line_cost", Kind.COST, "What the row's whole quantity cost.", Need.QUALIFIER),
    Field("returns", Kind.QUANTITY, "Units returned, to take off demand.", Need.QUALIFIER, signed=True),
    Field("valid_from", Kind.DATE, "The first day of the row's price.", Need.QUALIFIER, beside=_PRICES),
    Field("valid_to", Kind.DATE, "The last day of the row's price.", Need.QUALIFIER, beside=_PRICES),
    Field("reserved", Kind.QUANTITY, "Units promised to customers, backorders included.", Need.EXTRA),
    Field("due_date", Kind.DATE, "When the row's open order arrives.", Need.QUALIFIER, beside=("on_order",)),
    Field("expiry", Kind.DATE, "When the row's stock expires.", Need.QUALIFIER, beside=("on_hand",)),
    Field("safety_stock", Kind.QUANTITY, "Your own safety stock, in units.", Need.EXTRA),
    Field(
        "service_level",
        Kind.RATE,
        "The item's own chance of not running out in a cycle.",
        Need.EXTRA,
        zero_is_blank=True,
        blank=math.nan,
        asked_by="service_level",
    ),
)
FIELDS: Mapping[str, Field] = {field.name: field for field in _DECLARED}
# These add up over an item's sites, bins and open orders.
STOCK = ("on_hand", "on_order", "reserved", "safety_stock")
# A planner's words for the fields whose names are not plain English.
_SPOKEN = {
    "id": "the item's id",
    "moq": "the minimum order quantity",
    "min_cycle": "the shortest cycle",
    "max_cycle": "the longest cycle",
    "min_order_value": "the minimum order value",
    "free_delivery_from": "the value for free delivery",
    "demand_sd": "the standard deviation of demand",
    "demand_per": "the period of demand",
    "cost_per": "the number of units that a cost buys",
    "on_hand": "stock on hand",
    "on_order": "stock on order",
    "reserved": "reserved stock",
    "returns": "the quantity returned",
    "price_breaks": "the scale of price breaks",
    "valid_from": "a price's first day",
    "valid_to": "a price's last day",
}


def kind_of(name: str | None) -> Kind:
    """Return the field's kind. Any other column that is read, such as the one to plan by, is a label."""
    return FIELDS[name].kind if name and name in FIELDS else Kind.LABEL


def spoken(name: str) -> str:
    """Name a field in a sentence. Its own spelling is only for what the user has to type."""
    return _SPOKEN.get(name, name.replace("_", " "))
