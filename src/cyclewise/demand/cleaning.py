"""Set aside what in a history says nothing of the demand to come: returns, spikes and a part period."""

from typing import NamedTuple

import numpy as np

from cyclewise.demand.tables import Table, ratio, single
from cyclewise.solver.model import Floats, Ints

# A spike is judged only against at least this many periods with sales.
LEAST_SALES = 8
# It takes this many such items to show that a period was busy for all.
LEAST_ITEMS = 3
# A busy period is one that this share of an item's selling periods do not exceed.
BUSY = 0.9
# A spike is so many times a busy period, and so many times further above it than the median is below it.
SPIKE_TIMES = 2.0
SPIKE_SPREADS = 6.0
# A period this large a share of a spike, next to it or in another year, shows that it was no one-off.
ECHO = 0.4

# A last period is unfinished if it has under this share of the quietest period in the year before it.
UNFINISHED_SHARE = 0.8
UNFINISHED_DEVIATIONS = 3.0
LEAST_PERIODS_BEFORE = 4


class Spikes(NamedTuple):
    """One-off spikes, with an entry in each array for each."""

    item: Ints
    period: Ints
    units: Floats  # what was sold
    usual: Floats  # what the forecast took in its place: the sales of a busy period


def net_of_returns(sales: Table) -> Table:
    """Take each period's net returns off the latest sales before it, so that no period is negative."""
    returned = np.flatnonzero((sales < 0).any(axis=0))
    if not len(returned):
        return sales
    so_far = sales[:, returned].cumsum(axis=0, dtype=float)
    kept_so_far = np.minimum.accumulate(so_far[::-1], axis=0)[::-1].clip(0)
    netted = sales.copy()
    netted[:, returned] = np.diff(kept_so_far, axis=0, prepend=0)
    return netted


def finished_share(sales: Table, lengths: Table, per_year: int) -> float:
    """Return the share of the last period that its figures seem to cover: 1 unless it looks unfinished.

    The list must be far quieter than in any period of the year before, and by more than its usual change
    from one period to the next. Each item's sales are counted in its own mean sales, so that all count alike.
    """
    activity = sales @ ratio(single(np.count_nonzero(sales, axis=0)), sales.sum(axis=0)) / lengths
    before = activity[-per_year - 1 : -1]
    if len(before) < LEAST_PERIODS_BEFORE:
        return 1.0
    last = activity[-1]
    usual = np.median(before[-LEAST_PERIODS_BEFORE:])
    usual_change = np.abs(np.diff(before)).mean()
    if last < UNFINISHED_SHARE * before.min() and usual - last > UNFINISHED_DEVIATIONS * usual_change:
        return float(last / usual)
    return 1.0


def find_spikes(sales: Table, per_year: int) -> Spikes:
    """Find the periods that stand far above all of an item's others, and that nothing explains.

    A period is explained if most items were as busy, if a neighbouring period was nearly as high, or if
    the same time of another year was.
    """
    count = len(sales)
    selling = np.count_nonzero(sales, axis=0)
    ranked = np.sort(sales.T, axis=1)
    items = np.arange(len(ranked))
    unsold = count - np.maximum(selling, 1)
    median = ranked[items, unsold + selling // 2]
    busy = ranked[items, unsold + (BUSY * (selling - 1).clip(0)).astype(np.intp)]
    # Small counts vary by their square root, however alike they have been so far.
    spread = np.maximum(busy - median, np.sqrt(median))
    limit = np.maximum(SPIKE_TIMES * busy, busy + SPIKE_SPREADS * spread)
    period, item = np.nonzero(sales > np.where(selling >= LEAST_SALES, limit, np.inf))
    units = sales[period, item]

    one_off = np.ones(len(item), dtype=bool)
    judged = np.flatnonzero(selling >= LEAST_SALES)
    if len(judged) >= LEAST_ITEMS and len(item):
        list_level = np.median(sales[:, judged] / median[judged], axis=1)
        one_off = units > limit[item] * list_level[period]
    years = np.arange(-(count // per_year) - 1, count // per_year + 2)
    for offset in np.unique(np.add.outer(years * per_year, [-1, 0, 1])):
        other = period + offset
        if offset:
            inside = (other >= 0) & (other < count)
            one_off &= ~inside | (sales[other.clip(0, count - 1), item] < ECHO * units)
    item = item[one_off]
    return Spikes(item, period[one_off], units[one_off].astype(float), busy[item].astype(float))
