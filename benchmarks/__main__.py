"""Runs the benchmarks and prints a Markdown table. The exit status is 1 if a target is missed."""

import argparse
import importlib
import os
import platform
import sys
import traceback
from collections.abc import Iterator
from contextlib import suppress
from importlib import metadata
from pathlib import Path

from benchmarks.measure import Figure

TOPICS = (
    "million_items",
    "exact_methods",
    "models",
    "joint_replenishment",
    "suppliers",
    "whole_cases",
    "rules_of_buying",
    "partitions",
    "workbook",
    "deciding",
    "history",
    "service_kept",
    "weekly_orders",
    "formulas",
    "filled_down",
    "lite",
    "start_up",
)
PEERS = ("ckwrap", "pandas", "scipy", "statsforecast", "stockpyl", "xlsxwriter")


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of {', '.join(TOPICS)}; default: all")
    parser.add_argument("--quick", action="store_true", help="small sizes, only to see that everything runs")
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.names if name not in TOPICS]:
        parser.error(f"there is no benchmark called {unknown[0]}; choose from {', '.join(TOPICS)}")

    print(f"{_machine()}\n")
    if arguments.quick:
        print("Quick run: the targets are meant for the full sizes, so a miss here does not count.\n")
    print("| Benchmark | Target | Measured | Holds |\n|---|---|---|---|")
    missed = False
    for name in arguments.names or TOPICS:
        for figure in _figures(name, arguments.quick):
            verdict = {True: "yes", False: "**no**", None: ""}[figure.holds]
            print(f"| {figure.what} | {figure.target} | {figure.measured} | {verdict} |", flush=True)
            excused = arguments.quick and figure.target  # a failure to run has no target, and no excuse
            missed |= figure.holds is False and not excused
    return int(missed)


def _figures(name: str, quick: bool) -> Iterator[Figure]:
    try:
        yield from importlib.import_module(f"benchmarks.{name}").run(quick)
    except Exception as fault:  # one topic's failure must not cost the others' figures
        if isinstance(fault, ModuleNotFoundError) and (fault.name or "").partition(".")[0] in PEERS:
            yield Figure(name, "", f'not run: needs {fault.name}; `pip install -e ".[bench]"`', holds=False)
        else:
            traceback.print_exc()
            yield Figure(name, "", f"failed: {type(fault).__name__}", holds=False)


def _machine() -> str:
    processor = platform.processor() or platform.machine()
    with suppress(OSError, StopIteration):
        lines = Path("/proc/cpuinfo").read_text(encoding="utf-8").splitlines()
        processor = next(line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    versions = [f"Python {platform.python_version()}"]
    for package in ("cyclewise", "numpy", "openpyxl", "xlwings", *PEERS):
        with suppress(metadata.PackageNotFoundError):
            versions.append(f"{package} {metadata.version(package)}")
    return f"{processor}, {cores} cores, {platform.system()}. {', '.join(versions)}."


if __name__ == "__main__":
    sys.exit(main())
