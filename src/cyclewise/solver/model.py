"""What the solver is asked: the items, the cycles allowed, and the costs beyond holding and ordering."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from cyclewise.solver.support import Declarable
from cyclewise.year import YEAR_DAYS

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Bools = NDArray[np.bool_]
PolicyName = Literal["free", "list", "multiples", "power-of-two", "patterns"]


def columns_of(record: Any) -> dict[str, Any]:
    """Return the attributes of a dataclass that hold one value per item, by name."""
    names = record.__dataclass_fields__
    return {name: value for name in names if isinstance(value := getattr(record, name), np.ndarray)}


def sums_by(label: Ints, values: Floats, count: int = 0) -> Floats:
    """Return the sum of the values that have each label, for at least `count` labels."""
    return np.asarray(np.bincount(label, values, count), dtype=float)


@dataclass(frozen=True, eq=False)
class Items(Declarable):
    """One or more items, already checked: demand is above zero and nothing is negative or NaN."""

    demand: Floats  # units a year
    holding_cost: Floats  # per unit per year
    order_cost: Floats
    unit_cost: Floats | None = None
    min_cycle: Floats | None = None  # days; 0 for no limit
    max_cycle: Floats | None = None  # days; inf for no limit
    demand_sd: Floats | None = None  # of a year's demand
    lead_time: Floats | None = None  # days
    name: Callable[[int], str] = lambda index: f"item {index + 1}"  # for messages
    pack_size: Floats | None = None  # units; 0 or NaN for none. This and moq count only with whole_packs.
    moq: Floats | None = None
    price_breaks: Floats | None = None  # shaped (items, breaks, 2): quantity and price, padded with NaN

    def __len__(self) -> int:
        return len(self.demand)

    def take(self, index: Ints) -> "Items":
        """Return the items at these positions, keeping their names."""
        arrays = {key: values[index] for key, values in columns_of(self).items()}
        return replace(self, **arrays, name=lambda position: self.name(int(index[position])))


@dataclass(frozen=True)
class Tiers:
    """A concave charge: `rates[k]` is paid on the part of an amount from `starts[k]` to the next start.

    Starts rise from 0 and rates never rise. A 20% discount above 1,000 is `Tiers((0, 1000), (1, 0.8))`.
    """

    starts: tuple[float, ...]
    rates: tuple[float, ...]
    fixed: float = 0.0  # paid on any amount

    @cached_property
    def lines(self) -> tuple[Floats, Floats]:
        """The slope and intercept of each tier's straight line. The charge is the lowest of these lines."""
        slopes = np.array(self.rates, dtype=float)
        steps = -np.diff(slopes, prepend=slopes[0]) * self.starts
        return slopes, self.fixed + np.cumsum(steps)

    @cached_property
    def breaks(self) -> Floats:
        return np.array(self.starts[1:], dtype=float)

    def tier(self, amount: Floats) -> Ints:
        """Return the index of the tier in which each amount ends."""
        return self.breaks.searchsorted(amount)

    def __call__(self, amount: Floats) -> Floats:
        slopes, intercepts = self.lines
        tier = self.tier(amount)
        return slopes[tier] * amount + intercepts[tier]


# An annual amount in, what is paid for it out: `Tiers`, or a Python caller's concave function.
Charge = Callable[[Floats], Floats]


@dataclass(frozen=True)
class Discount:
    """What is paid for a group's annual amount, as in the paper's equation (6).

    On a cycle to which no entry applies, the amount is paid in full.
    """

    every_cycle: Charge | None = None
    by_cycle: Mapping[float, Charge] = field(default_factory=dict)  # keyed by days; `list` only


@dataclass(frozen=True)
class Policy(Declarable):
    """The cycles allowed and the further costs. Cycles are in days, and lists of them rise."""

    kind: PolicyName = "free"
    groups: int | None = 4  # None for no limit
    cycles: tuple[float, ...] = ()
    base: float | None = None
    patterns: tuple[tuple[float, ...], ...] = ()
    min_cycle: float | None = None  # None: one day, for a cycle or base that is found freely
    max_cycle: float | None = None
    group_cost: float = 0.0
    joint_cost: float = 0.0
    holding_discount: Discount | None = None
    ordering_discount: Discount | None = None
    freight: Tiers | None = None
    service_level: float | None = None
    days_per_year: float = float(YEAR_DAYS)
    nested: bool = False
    whole_packs: bool = False
    min_order_value: float = 0.0
    free_delivery_from: float = 0.0
    delivery_fee: float = 0.0

    @property
    def by_value(self) -> bool:
        """Whether the supplier's terms depend on what a delivery is worth."""
        return bool(self.min_order_value or self.delivery_fee)

    @property
    def finds_base(self) -> bool:
        return self.kind in ("multiples", "power-of-two") and self.base is None
