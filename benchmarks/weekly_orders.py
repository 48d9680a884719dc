"""`cyclewise order` against `cyclewise plan`, on one export with stock, packs and suppliers."""

import csv
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.catalogue import catalogue
from benchmarks.measure import CYCLEWISE, Figure, as_long, process

COSTS = ("--holding-rate=25%", "--base=1w", "--start=2027-01-04")
BY_SUPPLIER = ("--by=supplier", "--whole-packs=yes", "--joint-cost=40", "--nested=yes")
MODELS = {
    "whole weeks": (),
    "by supplier, in whole packs, with a minimum order": (*BY_SUPPLIER, "--min-order-value=5000"),
}


def write_export(path: Path, count: int, suppliers: int, seed: int) -> None:
    """Write the same items for any seed, with stock that lasts from one to ten weeks."""
    items = catalogue(count)
    fixed = np.random.default_rng(0)
    columns = {
        "id": [f"P{number}" for number in range(count)],
        "supplier": (suppliers * fixed.random(count) ** 3).astype(int),
        "demand": items.demand,
        "unit_cost": items.unit_cost.round(2),
        "order_cost": items.order_cost,
        "pack_size": fixed.choice([1, 6, 12, 24], count),
        "lead_time": fixed.choice([2, 7, 14], count),
        "on_hand": np.ceil(items.demand * np.random.default_rng(seed).uniform(1, 10, count) / 52),
    }
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([list(columns), *zip(*columns.values(), strict=True)])


def run(quick: bool) -> Iterator[Figure]:
    count, suppliers, repeats = (300, 5, 1) if quick else (10_000, 130, 5)
    with tempfile.TemporaryDirectory() as folder:
        first = Path(folder, "first.csv")
        later = Path(folder, "later.csv")
        kept = Path(folder, "kept.xlsx")
        write_export(first, count, suppliers, seed=1)
        write_export(later, count, suppliers, seed=2)
        for name, flags in MODELS.items():
            adopt = [*CYCLEWISE, "adopt", str(first), *COSTS, *flags, "-o", str(kept)]
            subprocess.run(adopt, check=True, stdout=subprocess.DEVNULL)
            # The two are close, so they take turns, and a slow spell of the machine falls on both.
            plans = []
            orders = []
            for _ in range(repeats):
                plans.append(process(*CYCLEWISE, "plan", later, *COSTS, *flags).seconds)
                orders.append(
                    process(*CYCLEWISE, "order", later, "--settings", kept, "--on=2027-02-01").seconds
                )
            yield as_long(f"`order` against `plan`, {count:,} items, {name}", min(orders), min(plans), 1)
