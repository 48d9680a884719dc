"""Invented sales histories whose right answers are known."""

from datetime import date, timedelta

import numpy as np

FIRST = date(2024, 1, 1)  # a Monday
WEEKS = 156
START = FIRST + timedelta(weeks=WEEKS)
OPTIONS = {"holding_rate": "25%", "order_cost": 15, "base": "1w", "start": START, "service_level": "95%"}


def noisy(means, seed=0):
    """Return units by item and week, about these means."""
    return np.random.default_rng(seed).poisson(means)


def steady(rates, weeks=WEEKS):
    return np.repeat(np.array(rates, float)[:, None], weeks, axis=1)


def seasonal(rates, weeks=WEEKS):
    """Sales are 1.6 times the average in the thirteenth week of each year, and 0.4 times in the 39th."""
    return steady(rates, weeks) * (1 + 0.6 * np.sin(2 * np.pi * np.arange(weeks) / 52))


def price(item):
    return 4 + 3 * item


def sales(units, columns=None):
    """Return a line for each item and week with a sale, with any further columns by header and item."""
    columns = {"Lead time": [7] * len(units), **(columns or {})}
    lines = [
        [FIRST + timedelta(weeks=week), f"P{item}", float(units[item, week]), price(item)]
        + [cells[item] for cells in columns.values()]
        for week in range(units.shape[1])
        for item in range(len(units))
        if units[item, week] or week == 0
    ]
    return [["Date", "SKU", "Units sold", "Unit cost", *columns], *lines]
