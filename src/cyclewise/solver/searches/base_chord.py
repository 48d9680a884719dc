"""A lower bound on the cost at every base period between two whose costs are known.

With every multiplier fixed, cost × T is concave in T² for a base period T, and so is the least of them over
all plans. Between two periods it therefore lies above their chord, which is a cost of the form p / T + q·T.
"""

import numpy as np

from cyclewise.solver.costs.problem import NEXT_TO_NOTHING
from cyclewise.solver.model import Floats


def chord(low: Floats, high: Floats, at_low: Floats, at_high: Floats) -> tuple[Floats, Floats]:
    """Fit p / T + q·T through the costs at the two ends. Return its least value, and the T that gives it."""
    # Both are high² − low² times too large, which leaves the best period √(p / q) as it is.
    p = (at_low * high - at_high * low) * low * high
    q = at_high * high - at_low * low
    period = np.sqrt(np.maximum(p, 0) / np.maximum(q, NEXT_TO_NOTHING))
    period = np.minimum(np.maximum(period, low), high)
    # The value is taken as weights on the two costs, which stays accurate when the ends are very close.
    low_weight = (high - period) * (high + period) * low
    high_weight = (period - low) * (period + low) * high
    divisor = (high - low) * (high + low) * period
    return (low_weight * at_low + high_weight * at_high) / divisor, period
