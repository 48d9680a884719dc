"""Costs that a worksheet can ask for by name. Each is concave on the values that it accepts."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cyclewise.partitions.instance import Cost, Floats


class Values(NamedTuple):
    """The values that a cost accepts for a, or for b."""

    meaning: str
    low: float = -np.inf
    high: float = np.inf


@dataclass(frozen=True)
class NamedCost:
    """A cost, with the values that it accepts and how cells become its terms."""

    cost: Cost
    a: Values
    b: Values
    prepare: Callable[[Floats, Floats], tuple[Floats, Floats]] = lambda a, b: (a, b)  # cells to terms
    needs_b: bool = False  # otherwise b is 1 where it is left out
    ordered_sets: int | None = None  # where the cost is of a whole partition: its number of sets


def _errors(a: Floats, b: Floats) -> float:
    """Return the sum of the two errors' chances. Set 0 keeps the null hypothesis, and set 1 rejects it."""
    return float(b[0] + a[1])


def _tests(a: Floats, size: Floats) -> Floats:
    """Return a pool's expected tests: one, and one for each member if a pool of two or more is positive."""
    return np.where(size > 1, 1 - size * np.expm1(-a), 1.0)


def _log_chances(chance: Floats, b: Floats) -> tuple[Floats, Floats]:
    """Return a = -log(1 - chance), so that a pool is clear with chance exp(-A). It is always finite."""
    return -np.log1p(-np.minimum(chance, np.nextafter(1, 0))), b


def _squares(a: Floats, b: Floats) -> Floats:
    """Return −A²/B, which is a set's weighted sum of squares about its mean, less a constant."""
    return -(a**2) / b


def _centred(a: Floats, b: Floats) -> tuple[Floats, Floats]:
    """Subtract the mean from every a / b. No choice changes, and no common part swamps the rest."""
    return a - b * (a.sum() / b.sum()), b


_WEIGHT = Values("a weight above 0", np.finfo(float).tiny)
_ONE = Values("1, or left out", 1, 1)
_ANY = Values("a number")

NAMED_COSTS: Mapping[str, NamedCost] = {
    "eoq": NamedCost(
        lambda a, b: 2 * np.sqrt(a * b),
        Values("half of holding cost × demand, 0 or more", 0),
        Values("an order cost, 0 or more", 0),
    ),
    "neyman-pearson": NamedCost(
        _errors,
        Values("the chance under the null hypothesis, 0 or more", 0),
        Values("the chance under the alternative, 0 or more", 0),
        needs_b=True,
        ordered_sets=2,
    ),
    "group-testing": NamedCost(
        _tests, Values("the chance of a positive, from 0 to 1", 0, 1), _ONE, _log_chances
    ),
    "barnes-hoffman": NamedCost(_squares, _ANY, _WEIGHT, prepare=_centred),
    "clusters": NamedCost(_squares, _ANY, _WEIGHT, prepare=lambda a, b: _centred(a * b, b)),
    "directions": NamedCost(lambda a, b: -np.hypot(a, b), _ANY, _ANY, needs_b=True),
}
