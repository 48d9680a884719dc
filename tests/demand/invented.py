"""Invented histories whose right answers are known."""

import numpy as np

from cyclewise.demand.periods import Periods

MONDAY = int(np.datetime64("2021-01-04").astype(int))


def weekly(units):
    units = np.atleast_2d(np.asarray(units, dtype=float))
    return Periods(units, MONDAY + 7 * np.arange(units.shape[1] + 1))


def month_edges(count):
    return (np.datetime64("2021-01") + np.arange(count + 1)).astype("M8[D]").astype(np.intp)


def monthly(units):
    units = np.atleast_2d(np.asarray(units, dtype=float))
    return Periods(units, month_edges(units.shape[1]))


def wave(count, per_year, height=0.5, shift=0.0):
    return 1 + height * np.sin(2 * np.pi * (np.arange(count) / per_year + shift))


def ahead(made, days, after=0):
    """Each item's expected units in so many days, starting `after` days from the history's end."""
    begin = made.periods.edges[-1] + after
    return made.expected(np.arange(len(made.kind)), begin, begin + days)


def weekly_rates(kind, rng, items, weeks):
    size = rng.uniform(20, 200, (items, 1))
    shapes = {
        "steady": np.ones(weeks),
        "seasonal": wave(weeks, 52),
        "own seasons": wave(weeks, 52, shift=rng.random((items, 1))),
        "growing": 1 + np.arange(weeks) / 104,
        "wandering": np.exp(rng.normal(0, 0.04, (items, weeks)).cumsum(axis=1)),
    }
    return size * shapes[kind]


def weekly_sales(kind, items, weeks, seed=0):
    rng = np.random.default_rng(seed)
    if kind == "lumpy":
        return (rng.random((items, weeks)) < 0.15) * rng.geometric(0.05, (items, weeks))
    return rng.poisson(weekly_rates(kind, rng, items, weeks) * rng.gamma(25, 1 / 25, (items, weeks)))
