"""The tables that the forecasts work on: a row for each period, a column for each item."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

# Single precision is ample for a forecast, and twice as fast.
Table = NDArray[np.floating[Any]]
TINY = 1e-20


def single(values: Any) -> Table:
    """Return a copy of the values in single precision."""
    return np.array(values, dtype=np.float32, order="C")


def ratio(top: Any, bottom: Any, otherwise: float = 0.0) -> NDArray[Any]:
    """Divide by figures that are not negative, giving `otherwise` where they are zero."""
    quotient: NDArray[Any] = np.where(bottom > TINY, top / np.maximum(bottom, TINY), otherwise)
    return quotient


def fading(ages: Any, half_life: float) -> Table:
    """Return weights that halve with each `half_life` of age, and are 0 for what has not yet happened."""
    halvings = np.clip(ages / half_life, 0, 40)
    return single(0.5**halvings * (ages >= 0))


def nearness(apart: Any, reach: float) -> Table:
    """Return weights that fall in a straight line from 1, to 0 just beyond `reach`."""
    return single(np.maximum(1 - np.abs(apart) / (reach + 1), 0))


def column_products(one: Table, other: Table) -> Table:
    """Return the sum down each column of the two tables' products, without making a third table."""
    sums: Table = np.einsum("ti,ti->i", one, other)
    return sums
