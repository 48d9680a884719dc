"""Histories of demand to follow plans through: invented ones, or those in a folder.

A folder holds `sets.csv`, with the columns name, period (day, week or month), first, split, end and
order_cost. For each name it holds NAME.items.csv (item, unit_cost, lead_days) and NAME.demand.csv.gz
(item, date, quantity). Dates are the first days of periods, and daily histories are split at a whole week.
"""

import csv
import gzip
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from cyclewise.demand.periods import Periods

# An item that sells in fewer of its periods than this takes each period's demand on one day.
OFTEN = 0.76


@dataclass(frozen=True)
class History:
    name: str
    periods: Periods  # days, weeks or months
    split: int  # the day from which the plan is followed
    unit_cost: np.ndarray
    lead_days: np.ndarray
    order_cost: float

    def take(self, items: np.ndarray) -> "History":
        return replace(
            self,
            periods=self.periods.take(items),
            unit_cost=self.unit_cost[items],
            lead_days=self.lead_days[items],
        )

    def known_on(self, day: int) -> Periods:
        """What an export made on this day would hold, with days added up in weeks."""
        known = self.periods.before(day)
        if known.edges[1] - known.edges[0] > 1:
            return known
        return Periods(known.units.reshape(len(known.units), -1, 7).sum(axis=2), known.edges[::7])

    def renewals(self) -> np.ndarray:
        """The first day of each quarter from the split, and then the end."""
        edges = self.periods.edges
        later = edges[edges >= self.split]
        step = round(91 / np.diff(edges).mean())
        return np.append(later[:-1:step], later[-1])

    def daily(self) -> np.ndarray:
        """The demand from the split on, by day and item."""
        units = self.periods.units
        edges = self.periods.edges - self.periods.edges[0]
        lengths = np.diff(edges)
        days = (units / lengths).T.repeat(lengths, axis=0)
        rng = np.random.default_rng(0)
        for item in np.flatnonzero((units > 0).mean(axis=1) < OFTEN):
            days[:, item] = 0
            days[edges[:-1] + rng.integers(lengths), item] = units[item]
        return days[self.split - self.periods.edges[0] :]


def invented(items: int) -> Iterator[History]:
    """Five years of months for each pattern, of which the last is followed."""
    rng = np.random.default_rng(1)
    edges = np.arange("2020-01", "2025-02", dtype="M8[M]").astype("M8[D]").astype(np.intp)
    years = np.arange(60) / 12
    size = rng.lognormal(4.5, 1, (items, 1))
    patterns = {
        "steady": np.ones(60),
        "one season": 1 + 0.5 * np.sin(2 * np.pi * years),
        "own seasons": 1 + 0.5 * np.sin(2 * np.pi * (years + rng.random((items, 1)))),
        "drifting": np.exp(rng.normal(0.005, 0.06, (items, 60)).cumsum(axis=1)),
        "lumpy": (rng.random((items, 60)) < 0.3) * rng.exponential(0.2, (items, 60)),
    }
    for name, pattern in patterns.items():
        units = rng.poisson(size * pattern * rng.gamma(50, 1 / 50, (items, 60))).astype(float)
        unit_cost = rng.lognormal(2, 1, items)
        yield History(name, Periods(units, edges), edges[48], unit_cost, np.full(items, 30), 20)


def in_folder(folder: Path) -> Iterator[History]:
    for about in _rows(folder / "sets.csv"):
        name = about["name"]
        if about["period"] == "month":
            starts = np.arange(about["first"][:7], about["end"][:7], dtype="M8[M]").astype("M8[D]")
        else:
            step = {"day": 1, "week": 7}[about["period"]]
            starts = np.arange(about["first"], about["end"], step, dtype="M8[D]")
        items = _rows(folder / f"{name}.items.csv")
        row_of = {item["item"]: row for row, item in enumerate(items)}
        column_of = {str(start): column for column, start in enumerate(starts)}
        units = np.zeros((len(items), len(starts)))
        for line in _rows(folder / f"{name}.demand.csv.gz"):
            units[row_of[line["item"]], column_of[line["date"]]] += float(line["quantity"])
        yield History(
            name,
            Periods(units, np.append(starts, np.datetime64(about["end"])).astype(np.intp)),
            split=int(np.datetime64(about["split"]).astype(int)),
            unit_cost=np.array([float(item["unit_cost"]) for item in items]),
            lead_days=np.array([int(item["lead_days"]) for item in items]),
            order_cost=float(about["order_cost"]),
        )


def _rows(path: Path) -> list[dict[str, str]]:
    opener = gzip.open if path.suffix == ".gz" else open
    with opener(path, "rt", encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))
