"""Follow our levels through demand that they have not seen, beside the textbook formula and statsforecast.

`python -m benchmarks.service_kept FOLDER [NAME...]` does so on the histories in a folder, whose layout is in
demand_histories.py. Cycles are planned once, and levels are renewed each quarter from the history so far.
Ours are asked for 95% service. The others get a normal safety stock, with the factor tuned in hindsight to
the service that ours reached, so that stock is compared at equal service.
"""

import argparse
import time
import warnings
from collections.abc import Callable, Iterable, Iterator
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

import numpy as np

import cyclewise
from benchmarks import demand_histories
from benchmarks.demand_histories import OFTEN, History
from benchmarks.measure import Figure, as_fast
from cyclewise.demand.calibration import calibrate
from cyclewise.demand.forecasting import forecast
from cyclewise.demand.periods import Periods

SERVICE = 0.95
NORMAL_FACTOR = 1.645
# AutoETS is slow, so statsforecast is compared on a sample with this many items that need it.
PEER_ITEMS = 50

# From what is known, and orders' items and the stretches that they cover, to expected demand and a margin.
Method = Callable[[Periods, np.ndarray, np.ndarray, np.ndarray], tuple[np.ndarray, np.ndarray]]


class Levels(NamedTuple):
    """By day and item, and NaN on the days that an item is not ordered."""

    expected: np.ndarray
    margin: np.ndarray
    seconds: float


class Outcome(NamedTuple):
    service: float  # the share of cycles that end with nothing backordered, averaged over the items
    by_value: float
    stock_value: float


class Trial:
    """One history, with the cycles that a plan on its averages gives."""

    def __init__(self, history: History) -> None:
        self.history = history
        known = history.known_on(history.split)
        per_year = 365 / np.diff(known.edges).mean()
        demand = known.units.mean(axis=1) * per_year
        plan = cyclewise.plan(
            demand,
            unit_cost=history.unit_cost,
            holding_rate=0.25,
            order_cost=history.order_cost,
            base=7,
            max_cycle=364,
            service_level=SERVICE,
            demand_sd=known.units.std(axis=1) * per_year**0.5,
            lead_time=history.lead_days,
        )
        self.cycle = plan.cycle_days.round()
        self.value = demand * history.unit_cost
        self.sold_by = np.vstack([np.zeros(len(demand)), history.daily().cumsum(axis=0)])
        self.days = np.arange(len(self.sold_by) - 1)[:, None]
        self.due = self.days % self.cycle == 0

    def levels(self, method: Method) -> Levels:
        history = self.history
        expected = np.full(self.due.shape, np.nan)
        margin = expected.copy()
        day, item = np.nonzero(self.due)
        begin = day + float(history.split)
        end = begin + (self.cycle + history.lead_days)[item]
        renewals = history.renewals()
        quarter = renewals.searchsorted(begin, side="right") - 1
        started = time.process_time()
        for number, renewal in enumerate(renewals[:-1]):
            rows = quarter == number
            cells = (day[rows], item[rows])
            known = history.known_on(renewal)
            expected[cells], margin[cells] = method(known, item[rows], begin[rows], end[rows])
        return Levels(expected, margin, time.process_time() - started)

    def follow(self, levels: Levels, factor: float = 1) -> Outcome:
        """Order up to each level in whole units. Each item is judged from its first delivery on.

        All that was ordered by a day is the highest level plus sales so far, since nothing is sent back.
        """
        wanted = np.ceil(levels.expected + factor * levels.margin + self.sold_by[:-1] - 1e-6)
        placed = self.days - self.history.lead_days
        arrived = np.take_along_axis(np.fmax.accumulate(wanted), placed.clip(0), axis=0)
        net = arrived - self.sold_by[1:]
        begun = placed >= 0
        ends = begun & ((placed + 1) % self.cycle == 0)
        judged = ends.any(axis=0)
        service = (ends & (net > -1e-6)).sum(axis=0)[judged] / ends.sum(axis=0)[judged]
        stock = (net.clip(0) * begun).sum(axis=0) / begun.sum(axis=0).clip(1)
        by_value = np.average(service, weights=self.value[judged])
        return Outcome(service.mean(), by_value, stock @ self.history.unit_cost)

    def stock_for(self, service: float, levels: Levels) -> float:
        """The stock with the least safety factor, up to 32, that gives this service."""
        low = 0.0
        high = 32.0
        while high - low > 0.01:
            middle = (low + high) / 2
            if self.follow(levels, middle).service < service:
                low = middle
            else:
                high = middle
        return self.follow(levels, high).stock_value

    def ours(self, known, items, begin, end):
        lead_days = self.history.lead_days.astype(float)
        outlook = calibrate(forecast(known), self.cycle, lead_days, SERVICE, self.history.unit_cost)
        return outlook.expected(items, begin, end), outlook.safety(items, begin, end)


def textbook(known, items, begin, end):
    """The mean and standard deviation of the whole history."""
    periods = (end - begin) / np.diff(known.edges).mean()
    mean = known.units.mean(axis=1)[items]
    deviation = known.units.std(axis=1, ddof=1)[items]
    return mean * periods, deviation * np.sqrt(periods)


def statsforecast(known, items, begin, end):
    """TSB for slow items, else AutoETS, and the spread of its residuals. Weekly seasons go through MSTL."""
    from statsforecast.models import MSTL, TSB, AutoETS

    days = np.diff(known.edges).mean()
    if days > 7:
        often_model = AutoETS(season_length=12)
    else:
        often_model = MSTL(season_length=52) if known.units.shape[1] > 104 else AutoETS()
    first = (begin - known.edges[-1]) / days
    last = (end - known.edges[-1]) / days
    expected = np.zeros(len(items))
    deviation = np.zeros(len(items))
    by_item = items.argsort()
    present, firsts = np.unique(items[by_item], return_index=True)
    for item, rows in zip(present, np.split(by_item, firsts[1:]), strict=True):
        units = known.units[item]
        model = often_model if (units > 0).mean() >= OFTEN else TSB(alpha_d=0.1, alpha_p=0.1)
        with warnings.catch_warnings(action="ignore"):
            made = model.forecast(units, h=int(last[rows].max()) + 1, fitted=True)
        totals = np.append(0, made["mean"].clip(0).cumsum())
        steps = np.arange(len(totals))
        expected[rows] = np.interp(last[rows], steps, totals) - np.interp(first[rows], steps, totals)
        deviation[rows] = np.sqrt(np.nanmean((units - made["fitted"]) ** 2) * (last - first)[rows])
    return expected, deviation


def run(quick: bool) -> Iterator[Figure]:
    return compare(list(demand_histories.invented(60 if quick else 500)), 3 if quick else PEER_ITEMS)


def compare(histories: Iterable[History], peer_items: int) -> Iterator[Figure]:
    samples = []
    for history in histories:
        selling = np.flatnonzero(history.known_on(history.split).units.any(axis=1))
        yield from _against_textbook(Trial(history.take(selling)))
        if peer_items:
            shuffled = np.random.default_rng(0).permutation(selling)
            often = (history.known_on(history.split).units[shuffled] > 0).mean(axis=1) >= OFTEN
            samples.append(history.take(shuffled[often.cumsum() <= peer_items]))
    for sample in samples:
        yield from _against_statsforecast(Trial(sample))


def _against_textbook(trial: Trial) -> Iterator[Figure]:
    what = f"{trial.history.name.capitalize()}, {len(trial.cycle):,} items"
    ours = trial.follow(trial.levels(trial.ours))
    plain = trial.levels(textbook)
    untuned = trial.follow(plain, NORMAL_FACTOR).service
    measured = f"{ours.service:.1%}, and {ours.by_value:.1%} by value; the textbook gave {untuned:.1%}"
    kept = bool(0.93 <= ours.service <= 0.98 and ours.by_value >= 0.93)
    yield Figure(f"{what}: service, asked for 95%", "93% to 98%", measured, kept)
    stock = ours.stock_value / trial.stock_for(ours.service, plain)
    yield Figure(
        "The same, stock against the textbook", "at most 1.05×", f"{stock:.2f}×", bool(stock <= 1.05)
    )


def _against_statsforecast(trial: Trial) -> Iterator[Figure]:
    what = f"{trial.history.name.capitalize()}, {len(trial.cycle):,} items"
    import_module("statsforecast.models")  # so that loading it is not timed
    our_levels = trial.levels(trial.ours)
    their_levels = trial.levels(statsforecast)
    ours = trial.follow(our_levels)
    untuned = trial.follow(their_levels, NORMAL_FACTOR).service
    stock = ours.stock_value / trial.stock_for(ours.service, their_levels)
    measured = f"{stock:.2f}× at {ours.service:.1%} service; untuned, it gave {untuned:.1%}"
    yield Figure(f"{what}: stock against statsforecast", "", measured)
    yield as_fast("The same, in processor time", our_levels.seconds, their_levels.seconds)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.service_kept", description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("names", nargs="*", metavar="NAME", help="the histories to follow; default: all")
    parser.add_argument("--peer-items", type=int, default=PEER_ITEMS, help="0 leaves statsforecast out")
    arguments = parser.parse_args()
    histories = demand_histories.in_folder(arguments.folder)
    chosen = (history for history in histories if history.name in arguments.names or not arguments.names)
    for figure in compare(chosen, arguments.peer_items):
        print(f"{figure.what}: {figure.measured}", flush=True)


if __name__ == "__main__":
    main()
