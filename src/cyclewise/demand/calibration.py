"""Safety stock that would have kept the service level, had these forecasts been followed in the past."""

from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from cyclewise.demand.demand_kinds import OFTEN_SOLD
from cyclewise.demand.forecast import Forecast
from cyclewise.demand.past_errors import PastErrors, past_errors
from cyclewise.demand.tables import ratio
from cyclewise.solver.model import Bools, Floats, Ints
from cyclewise.year import YEAR_DAYS

# With no past errors to go by, the normal safety factor is raised by this much: real errors have long tails.
UNCHECKED_FACTOR = 1.35
# A list's own errors count as much as that guess once they cover this many independent stretches.
LIST_STRETCHES = 30
# A class of items counts as much as the wider class that it belongs to once it has this many.
CLASS_STRETCHES = 200
# Items are classed by value where the dearer ones make up these shares of the list's.
VALUE_SHARES = (0.5, 0.9)
# The future holds surprises that the past did not, so only this share of the shortages is allowed.
ALLOWED_SHORTAGES = 0.9
# Past errors are too few to measure a service level above this. The factor is scaled up from there.
HIGHEST_MEASURED = 0.99
MOST_FACTOR = 10.0
# One upheaval in the past would otherwise swell every safety stock for years.
MOST_TIMES_NORMAL = 2.5
# A level may pass what the item sold at its busiest by this share for each unit of z: half, at 95% service.
CEILING_MARGIN = 0.3
# The cube-root form of the gamma distribution holds between these coefficients of variation.
VARIATION_RANGE = (1e-3, 2.5)


@dataclass(frozen=True, eq=False)
class Calibrated:
    """An `Outlook` from a forecast and a calibrated safety factor for each item."""

    forecast: Forecast
    factor: Floats
    cover_days: Floats  # each item's cycle and lead time, or 0 if it is not ordered
    normal_factor: Floats  # z of each item's service level
    checked: bool  # False if the history was too short to try any earlier forecast on

    def expected(self, items: Ints, begin: Floats, end: Floats) -> Floats:
        """Return the units that each item is expected to use in its stretch."""
        return self.forecast.expected(items, begin, end)

    def safety(self, items: Ints, begin: Floats, end: Floats) -> Floats:
        """Return the further units that make each item's stock last its stretch at the service level."""
        expected = self.expected(items, begin, end)
        deviation = self.forecast.deviation(items, begin, end, expected)
        safety = safety_stock(expected, deviation, self.factor[items])
        busiest = np.maximum(self.forecast.at_busiest(items, end - begin), expected)
        ceiling = busiest * (1 + CEILING_MARGIN * self.normal_factor[items])
        return np.minimum(safety, ceiling - expected)

    def spread(self, begin: float) -> Floats:
        """Return the sd for which z·sd·sqrt(cover in years) is the mean safety stock of a year from `begin`.

        It is 0 for an item that is not ordered, or whose service level is 50% or less.
        """
        days = begin + np.arange(12)[:, None] * YEAR_DAYS / 12
        safety = self.safety(np.arange(len(self.factor)), days, days + self.cover_days).mean(axis=0)
        return ratio(safety, self.normal_factor * np.sqrt(self.cover_days / YEAR_DAYS))


def calibrate(
    forecast: Forecast,
    cycle_days: Floats,
    lead_days: Floats,
    service: Floats | float,
    value: Floats | None = None,
) -> Calibrated:
    """Find the safety factors that would have given each item its service level over its cycle and lead time.

    Each stretch that an earlier forecast was tried on needed some least factor. The factor for 95% service
    is about the 95th percentile of those. It is found for the list, then for each kind of demand, then for
    the dear, middling and cheap items of that kind, and each is drawn towards the one before as far as its
    own stretches are few. An item that sells in most periods gets at least the normal factor.

    `value` is the cost of a unit. An item with a cycle of 0, NaN or inf is not ordered.
    """
    count = len(forecast.kind)
    ordered = np.isfinite(cycle_days) & (cycle_days > 0)
    cover_days = np.where(ordered, cycle_days + np.nan_to_num(lead_days), 0)
    service = np.broadcast_to(service, count)
    normal = safety_factors(service)
    factor = UNCHECKED_FACTOR * normal
    errors = past_errors(forecast, cover_days)
    if errors is None:
        return Calibrated(forecast, factor, cover_days, normal, checked=False)

    needs = _Needs.of(errors, service)
    every_item = np.ones(count, dtype=bool)
    factor = needs.refine(factor, every_item, np.ones(len(errors.item), dtype=bool), LIST_STRETCHES)
    band, past_band = _value_bands(forecast, errors, value)
    for kind in np.unique(forecast.kind):
        items = forecast.kind == kind
        stretches = errors.kind == kind
        factor = needs.refine(factor, items, stretches, CLASS_STRETCHES)
        for one in np.unique(band[items]):
            factor = needs.refine(
                factor, items & (band == one), stretches & (past_band == one), CLASS_STRETCHES
            )
    # Items that sell often err together, so a calm past proves less than its many stretches suggest.
    sells_often = np.isin(forecast.kind, OFTEN_SOLD)
    factor = factor.clip(normal * sells_often, normal * MOST_TIMES_NORMAL)
    return Calibrated(forecast, factor, cover_days, normal, checked=True)


def safety_stock(expected: Floats, deviation: Floats, factor: Floats) -> Floats:
    """Return how far a quantile of a gamma distribution lies above its mean, or 0 if below.

    With c = deviation / expected, that is deviation · ((1 − c²/9 + factor·c/3)³ − 1) / c, by Wilson and
    Hilferty's (1931) cube root. For steady demand it is nearly factor · deviation, and for lumpy it is more.
    """
    variation = _variation(expected, deviation)
    root = 1 - variation**2 / 9 + factor * variation / 3
    return np.maximum(deviation * (root**3 - 1) / variation, 0)


def least_factor(expected: Floats, deviation: Floats, level: Floats) -> Floats:
    """Return the least factor, from 0 up, with which the forecast and its `safety_stock` reach this level."""
    variation = _variation(expected, deviation)
    root = np.cbrt(1 + variation * ratio(level - expected, deviation, np.inf))
    factor = (root - 1 + variation**2 / 9) * 3 / variation
    return np.where(level > expected, np.minimum(factor, MOST_FACTOR), 0)


def _variation(expected: Floats, deviation: Floats) -> Floats:
    return ratio(deviation, expected).clip(*VARIATION_RANGE)


def safety_factors(service: Floats) -> Floats:
    """Return the z of each service level: the standard deviations of normal demand that give it."""
    levels, position = np.unique(service, return_inverse=True)
    return np.array([max(NormalDist().inv_cdf(level), 0.0) for level in levels])[position]


@dataclass(frozen=True, eq=False)
class _Needs:
    """The factor that each past stretch needed, and the percentile of them that each item asks for."""

    errors: PastErrors
    factor: Floats
    rising: Ints  # the stretches in order of their factors
    share: Floats  # by item
    scale: Floats  # by item: 1, or more for a service level too high to measure

    @classmethod
    def of(cls, errors: PastErrors, service: Floats) -> "_Needs":
        factor = least_factor(errors.expected, errors.deviation, errors.needed)
        measured = np.minimum(service, HIGHEST_MEASURED)
        scale = ratio(safety_factors(service), safety_factors(measured))
        return cls(errors, factor, factor.argsort(), 1 - ALLOWED_SHORTAGES * (1 - measured), scale)

    def refine(self, factor: Floats, items: Bools, stretches: Bools, half_say: float) -> Floats:
        """Move these items' factors towards what these stretches needed, half way if there are `half_say`."""
        rising = self.rising[stretches[self.rising]]
        if not len(rising):
            return factor
        covered = self.errors.weight[rising].cumsum()
        percentile = self.factor[rising[covered.searchsorted(self.share[items] * covered[-1])]]
        evidence = self.errors.evidence[rising].sum()
        refined = factor.copy()
        refined[items] += (percentile * self.scale[items] - factor[items]) * evidence / (evidence + half_say)
        return refined


def _value_bands(forecast: Forecast, errors: PastErrors, value: Floats | None) -> tuple[Ints, Ints]:
    """Class the items, and the past stretches, by the value of a year's forecast at the time.

    Classing the past by what sold later would put every upward surprise among the dear items.
    """
    unit_value = np.ones(len(forecast.kind)) if value is None else np.nan_to_num(value)
    yearly = forecast.running_total[forecast.grid.per_year] * unit_value
    falling = np.sort(yearly)[::-1]
    bounds = falling[falling.cumsum().searchsorted(np.multiply(VALUE_SHARES, falling.sum()))]
    return np.digitize(yearly, bounds), np.digitize(errors.yearly * unit_value[errors.item], bounds)
