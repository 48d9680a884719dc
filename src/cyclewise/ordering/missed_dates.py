"""Tell from the stock alone that an item's last order was never placed, and that its service is at risk."""

import numpy as np

from cyclewise.ordering.cover import Cover
from cyclewise.solver.model import Bools, Ints

# Demand since the last date may plausibly exceed its forecast by this many times that stretch's safety stock.
_PLAUSIBLE_EXCESS = 1.25
# With this share of its safety stock left, an item meant for 95% service has a 20% chance of running out.
_SAFETY_AT_RISK = 0.5
# With less than this share of its cycle to go, an order of its own would gain too little.
_LEAST_CYCLE_LEFT = 0.25


def missed_last_date(cover: Cover, last: Ints, coming: Ints) -> Bools:
    """Mark the items to catch up, given each one's dates before the day and from the day on.

    The margin is the stock expected to be left when the coming order arrives. An order on the last date
    would have made it that date's safety stock. It must have fallen from there by over half a cycle's demand,
    by more than high demand explains, and to under half of the safety stock that is needed now.
    """
    missed = np.zeros(len(last), bool)
    gone = cover.day - last
    left = coming - cover.day
    some = np.flatnonzero((gone > 0) & (left >= _LEAST_CYCLE_LEFT * (gone + left)))
    if not len(some):
        return missed
    cover = cover.take(some)
    gone = gone[some]
    end = cover.arrival(coming[some])
    # Every open order counts, since one that is late was placed all the same.
    margin = cover.supply.in_all - cover.used(end)

    # A forecast does not look back, so stretches from the day on stand for those from the last date.
    fall = cover.safety(end + gone) - margin
    cycle_demand = cover.used((coming[some] + gone).astype(float)) - cover.used_so_far
    explained = cycle_demand / 2
    if cover.terms.keeps_safety:  # the user's own safety stock says nothing of how demand varies
        explained = np.maximum(explained, _PLAUSIBLE_EXCESS * cover.safety((cover.day + gone).astype(float)))
    missed[some] = (fall > explained) & (margin < _SAFETY_AT_RISK * cover.safety(end))
    return missed
