"""Number formats chosen to suit the figures."""

import numpy as np
from numpy.typing import ArrayLike

from cyclewise.sheets import styles
from cyclewise.solver.solution import TOLERANCE

_LEAST_WITHOUT_CENTS = 10_000
_FOUR_DECIMALS = "#,##0.0000"


def money_format(total: float) -> str:
    """Choose the format for all the yearly amounts of a plan that costs this much."""
    return styles.WHOLE if total >= _LEAST_WITHOUT_CENTS else styles.CENTS


def price_format(prices: ArrayLike) -> str:
    """Choose a format that shows cents, and parts of a cent if any price has them."""
    return styles.CENTS if _have_at_most(2, prices) else _FOUR_DECIMALS


def fitting_format(values: ArrayLike) -> str:
    """Choose a format with no decimals if all values are whole, or else enough that none shows as zero."""
    numbers = np.asarray(values, dtype=np.float64)
    numbers = numbers[np.isfinite(numbers) & (numbers != 0)]
    if _have_at_most(0, numbers):
        return styles.WHOLE
    smallest = np.abs(numbers).min()
    if smallest >= 0.1:
        return styles.TENTHS
    return styles.CENTS if smallest >= 0.01 else _FOUR_DECIMALS


def _have_at_most(decimals: int, values: ArrayLike) -> bool:
    return np.allclose(values, np.round(np.asarray(values), decimals), rtol=TOLERANCE, atol=0, equal_nan=True)
