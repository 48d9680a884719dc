"""Seasons: the one that a list shares, and each item's own.

A season is an index that multiplies an item's level, with 1 for a usual period. It is built in layers: the
list's broad shape, the list's single periods, the item's broad shape and the item's single periods. Each
layer is what the same time of other years showed, and counts only as far as it foretold the years left out.
This is ratio-to-moving-average decomposition, with the indices shrunk towards 1.
"""

from typing import NamedTuple

import numpy as np

from cyclewise.demand import single_year
from cyclewise.demand.tables import Table, column_products, fading, nearness, ratio, single
from cyclewise.solver.model import Bools

# A year counts half as much as one this many years nearer.
YEAR_HALF_LIFE = 3.0
# A broad shape is averaged over this many months on each side.
BROAD_MONTHS = 1.25
LOWEST_INDEX = 0.05

# What one year suggests of a shared season weighs as much as this share of a year seen twice.
FIRST_YEAR_EVIDENCE = 0.15
# Growth is measured year on year once this many months have been seen twice.
GROWTH_MONTHS = 1.5
MOST_GROWTH = 3.0
# In the shared season, items whose squared variation is well under this count alike. Noisier ones count less.
USUAL_VARIATION = 0.25

# How far items are expected to differ in following the shared season, and in repeating their own.
FOLLOWING_SD = 0.4
MOST_FOLLOWING = 2.0
REPEATING_SD = 0.3
# An item can have a season of its own only if it sells in this share of its periods.
OFTEN = 0.25
# Once this share of the year has been seen twice, that alone says how far a season of its own is believed.
CHECKED_SHARE = 0.25
# No fit is taken as perfect, since that would make it infinitely certain.
LEAST_UNEXPLAINED = 0.01


class Season(NamedTuple):
    past: Table  # the index of each period of the history, from the other years wherever there are any
    ahead: Table  # the index of each period of the year to come
    shared: Table  # by item, the standard deviation over that year of the shared layers
    own: Table  # and of its own

    @classmethod
    def flat(cls, sales: Table, per_year: int) -> "Season":
        items = sales.shape[1]
        none = np.zeros(items, np.float32)
        return cls(np.ones_like(sales), np.ones((per_year, items), np.float32), none, none)


def find_season(sales: Table, exposure: Table, per_year: int) -> Season:
    """Return each item's season, from at least nearly a year of history."""
    count = len(sales)
    if count < per_year:
        # The few periods missing from the year are taken to mirror the first ones.
        missing = per_year - count
        rows = np.append(np.arange(missing, 0, -1), np.arange(count))
        season = find_season(sales[rows], exposure[rows], per_year)
        return season._replace(past=season.past[missing:])
    has_a_year = exposure[count - per_year] > 0
    base = _without_season(sales, exposure, per_year)
    broad = BROAD_MONTHS * per_year / 12

    excess = sales - base
    shared_past, shared_ahead = _shared_season(excess, base, has_a_year, per_year, broad)
    following, precision = _regress(excess, base * shared_past[:, None])
    following = _shrink(following, precision * has_a_year, 1.0, FOLLOWING_SD).clip(0, MOST_FOLLOWING)
    past = _index(shared_past[:, None], following)
    shared = _index(shared_ahead[:, None], following)

    own = np.ones_like(shared)
    often = np.count_nonzero(sales, axis=0) >= OFTEN * np.count_nonzero(exposure, axis=0)
    eligible = has_a_year & often
    for reach in (broad, 0) if count > per_year else (broad,):
        other_years, past_years = _same_time_of_year(count, per_year, reach)
        fitted = base * past
        excess = sales - fitted
        foretold = ratio(other_years @ excess, other_years @ fitted)
        trust = _repeating(excess, fitted * foretold, eligible)
        unchecked = 1 - (count - per_year) / (CHECKED_SHARE * per_year)
        seen_once = ~other_years.any(axis=1)
        if reach and seen_once.any():
            shape, first_trust = single_year.own_shapes(excess, fitted, per_year, reach)
            foretold[seen_once] = shape[seen_once]
            trust += max(unchecked, 0) * (first_trust * eligible - trust)
        past *= _index(foretold, trust)
        own *= _index(ratio(past_years @ excess, past_years @ fitted), trust)
    return Season(past, shared * own, shared.std(axis=0), own.std(axis=0))


def _index(departure: Table, trust: Table) -> Table:
    return np.maximum(1 + trust * departure, LOWEST_INDEX)


def _same_time_of_year(count: int, per_year: int, reach: float) -> tuple[Table, Table]:
    """Return weights on the history that pick out the same time of other years, within `reach` periods.

    The first table has a row for each period of the history, and the second for each of the year to come.
    """
    periods = np.arange(count + per_year)
    apart = periods[:, None] - periods[:count]
    years = np.rint(apart / per_year)
    weights = nearness(apart - years * per_year, reach) * fading(np.abs(years), YEAR_HALF_LIFE) * (years != 0)
    seen_in_one_year_only = (periods < per_year) & (periods + per_year >= count)
    weights[seen_in_one_year_only] = 0
    return weights[:count], weights[count:]


def _without_season(sales: Table, exposure: Table, per_year: int) -> Table:
    """Return what each period would have sold with no season: the average of the year centred on it.

    Near either end the nearest whole year is used, carried on at the list's rate of growth.
    """
    count = len(sales)
    periods = np.arange(count)
    start = np.clip(periods - (per_year - 1) / 2, 0, count - per_year)[:, None]
    year_around = single(np.minimum(periods + 1 - start, start + per_year - periods).clip(0, 1))
    grown = exposure * _list_growth(sales, exposure, per_year)[:, None]
    base: Table = grown * ratio(year_around @ sales, year_around @ grown)
    return base


def _list_growth(sales: Table, exposure: Table, per_year: int) -> Table:
    """Return a smooth curve of the growth of the items that sold from the start, each counting alike.

    Its rates at the start and at the end compare periods a year apart, once there are enough of those.
    """
    count = len(sales)
    weight = ratio(exposure.sum(axis=0), sales.sum(axis=0)) * (exposure[0] > 0)
    sold = sales @ weight
    exposed = exposure @ single(weight > 0)
    span = min(count - per_year, per_year)

    def rate_from(start: int) -> float:
        early = slice(start, start + span)
        late = slice(start + per_year, start + per_year + span)
        change = ratio(sold[late].sum() * exposed[early].sum(), sold[early].sum() * exposed[late].sum(), 1)
        return float(np.log(change.clip(1 / MOST_GROWTH, MOST_GROWTH)) / per_year)

    if span < GROWTH_MONTHS * per_year / 12:
        rates = np.full(count, single_year.growth_within_year(ratio(sold, exposed), per_year))
    else:
        half_year = (per_year - 1) / 2
        ends = [rate_from(0), rate_from(count - span - per_year)]
        if span == per_year:
            # A step up a year ago also lifts one year over the last, so the last year must bear the rate out.
            last_year = single_year.growth_within_year(ratio(sold, exposed)[-per_year:], per_year)
            ends[1] = float(np.median([0, ends[1], last_year]))
        rates = np.interp(np.arange(count), [half_year, count - half_year], ends)
    return single(np.exp(rates.cumsum()))


def _shared_season(
    excess: Table, base: Table, counted: Bools, per_year: int, broad: float
) -> tuple[Table, Table]:
    """Return the list's departure from a usual period, over the history and over the year to come.

    Before any year can check another, a layer is believed only as far as the items agree on it.
    """
    count = len(base)
    mean = base.mean(axis=0)
    variation = ratio(column_products(excess, excess) / count, mean * mean)
    weight = ratio(single(counted), mean * (variation + USUAL_VARIATION))
    list_base = base @ weight
    weighted = excess * weight
    periods = np.arange(count, dtype=float)
    near = nearness(periods[:, None] - periods, broad)
    broad_shape = (near / near.sum(axis=1, keepdims=True)) @ weighted

    other_years, past_years = _same_time_of_year(count, per_year, 0)
    past = np.zeros(count, np.float32)
    ahead = np.zeros(per_year, np.float32)
    for layer in (broad_shape, weighted - broad_shape):
        list_excess = layer.sum(axis=1)
        agreement = (1 - ratio(np.vdot(layer, layer), list_excess @ list_excess, 1)).clip(0, 1)
        seen = ratio(list_excess, list_base)
        foretold = ratio(other_years @ list_excess, other_years @ list_base)
        first_trust = single_year.MOST_TRUST * agreement
        prior = FIRST_YEAR_EVIDENCE * per_year * (seen * seen).mean()
        trust = ratio(foretold @ seen + prior * first_trust, foretold @ foretold + prior)
        trust = trust.clip(0, 1)
        past += trust * np.where(other_years.any(axis=1), foretold, agreement * seen)
        ahead += trust * ratio(past_years @ list_excess, past_years @ list_base)
    return past, ahead


def _repeating(excess: Table, foretold: Table, eligible: Bools) -> Table:
    """Return the share of each item's own layer to believe, drawn towards the share usual in the list."""
    share, precision = _regress(excess, foretold)
    precision = precision * eligible
    say = precision / (1 + precision * REPEATING_SD**2)
    usual = float(say @ share) / (float(say.sum()) + REPEATING_SD**-2)
    return np.where(eligible, _shrink(share, precision, usual, REPEATING_SD).clip(0, 1), 0)


def _regress(seen: Table, foretold: Table) -> tuple[Table, Table]:
    """Return each item's least-squares slope of `seen` on `foretold`, and one over its variance."""
    both = column_products(seen, foretold)
    signal = column_products(foretold, foretold)
    slope = ratio(both, signal)
    counted = foretold != 0
    total = column_products(seen * counted, seen)
    unexplained = np.maximum(total - slope * both, LEAST_UNEXPLAINED * total)
    # Neighbouring periods err together, so two count as one.
    freedom = single(counted.sum(axis=0) / 2 - 1).clip(0)
    return slope, ratio(signal * freedom, unexplained)


def _shrink(estimate: Table, precision: Table, prior: float, prior_sd: float) -> Table:
    """Return the mean of an estimate and a prior belief, each weighted by one over its variance."""
    prior_precision = prior_sd**-2
    return single((estimate * precision + prior * prior_precision) / (precision + prior_precision))
