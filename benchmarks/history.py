"""`cyclewise plan` on a CSV file with a line for each sale, beside pandas reading and summing it."""

import sys
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.measure import CYCLEWISE, Figure, Process, as_long, process

_PANDAS = """
import sys, pandas
lines = pandas.read_csv(sys.argv[1])
lines["Value"] = lines["Quantity"] * lines["Unit cost"]
lines.groupby("SKU")[["Quantity", "Value"]].sum()
"""
_BATCH = 100_000


def run(quick: bool) -> Iterator[Figure]:
    import_module("pandas")  # so that its absence is reported as such
    lines, items = (60_000, 1_000) if quick else (1_000_000, 20_000)
    with TemporaryDirectory() as folder:
        path = write_history(Path(folder, "sales.csv"), lines, items)
        ours, theirs = _plan(path, repeats=3), process(sys.executable, "-c", _PANDAS, path, repeats=3)
        what = f"`cyclewise plan`, {lines:,} CSV lines of {items:,} items, against pandas' read and sum"
        yield as_long(what, ours.seconds, theirs.seconds, at_most=4)
        longer = _plan(write_history(path, 4 * lines, items), repeats=1)
    yield from _memory(ours, longer)
    yield from _forecast_and_replayed(lines, items // 2)


def _forecast_and_replayed(lines: int, items: int) -> Iterator[Figure]:
    service = ("--service-level", "95%")
    with TemporaryDirectory() as folder:
        path = write_history(Path(folder, "sales.csv"), lines, items)
        plain = _plan(path, repeats=3)
        replayed = _plan(path, *service, repeats=3)
        longer = _plan(write_history(path, 4 * lines, items), *service, repeats=1)
    what = f"{lines:,} lines of {items:,} items forecast, calibrated and replayed, against the plain plan"
    yield as_long(what, replayed.seconds, plain.seconds, at_most=4)
    yield from _memory(replayed, longer)


def _memory(usual: Process, longer: Process) -> Iterator[Figure]:
    if usual.peak_bytes:
        growth = longer.peak_bytes / usual.peak_bytes
        measured = f"{growth:.1f}× ({longer.peak_bytes / 1e6:.0f} MB against {usual.peak_bytes / 1e6:.0f} MB)"
        yield Figure("The same, peak memory with 4 times the lines", "at most 1.3×", measured, growth <= 1.3)


def write_history(path: Path, lines: int, items: int) -> Path:
    """Write two years of sales in date order. A tenth of the descriptions need quotation marks."""
    rng = np.random.default_rng(1)
    names = [f"Hex bolt M{n % 24} x {n} zinc" if n % 10 else f'"Pipe, {n} x 3"" steel"' for n in range(items)]
    costs = [f"{cost + 0.05:.2f}" for cost in rng.lognormal(2, 1, items)]
    popularity = rng.lognormal(0, 1, items)
    with path.open("w", encoding="utf-8", newline="") as file:
        file.write("Date,Invoice,SKU,Description,Quantity,Unit cost\r\n")
        for start in range(0, lines, _BATCH):
            numbers = np.arange(start, min(start + _BATCH, lines))
            days = (np.datetime64("2025-01-01") + numbers * 730 // lines).astype(str).tolist()
            sold = rng.choice(items, len(numbers), p=popularity / popularity.sum()).tolist()
            sales = zip(numbers.tolist(), days, sold, rng.geometric(0.1, len(numbers)).tolist(), strict=True)
            file.writelines(
                f"{day},INV{number // 4:07},K{item:06},{names[item]},{quantity},{costs[item]}\r\n"
                for number, day, item, quantity in sales
            )
    return path


def _plan(path: Path, *more: str, repeats: int) -> Process:
    options = ("--holding-rate", "25%", "--order-cost", 20, "-o", path.with_name("plan.xlsx"))
    return process(*CYCLEWISE, "plan", path, *options, *more, repeats=repeats)
