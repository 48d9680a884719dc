"""A lower bound on the cost at every base period between two whose costs are known.

With every multiplier fixed, cost × T is concave in T² for a base period T, and so is the least of them over
all plans. Between two periods it therefore lies above their chord, which is a cost of the form p / T + q·T.
"""

import numpy as np

from cyclewise.solver.model import Floats


def chord(low: Floats, high: Floats, left: Floats, right: Floats) -> tuple[Floats, Floats]:
    """Fit p / T + q·T through the costs at the two ends. Return its least value, and the T that gives it."""
    p, q = (left * high - right * low) * low * high, right * high - left * low
    period = np.minimum(np.maximum(np.sqrt(np.maximum(p, 0) / np.maximum(q, 1e-100)), low), high)
    # As weights on the two costs, which stays accurate when the ends are very close.
    weights = (high - period) * (high + period) * low, (period - low) * (period + low) * high
    return (weights[0] * left + weights[1] * right) / ((high - low) * (high + low) * period), period
