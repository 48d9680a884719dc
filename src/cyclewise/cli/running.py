"""What `plan`, `adopt` and `order` share: their request, their further files, and running on many inputs."""

import argparse
import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from cyclewise.cli.batch import find_sources, print_outcomes, run_batch
from cyclewise.cli.progress_bar import progress_bar
from cyclewise.cli.refusals import as_document
from cyclewise.cli.targets import is_among, targets
from cyclewise.errors import InputError
from cyclewise.files.plan_files import EDITABLE, READABLE, Request
from cyclewise.files.weekly_files import write_order_lines
from cyclewise.files.writer.csv_out import write_csv
from cyclewise.itemlist.item_table import ItemTable
from cyclewise.ordering.schedule import Schedule
from cyclewise.planning.order_list import OrderList
from cyclewise.planning.routine import Routine
from cyclewise.report.export import level_rows
from cyclewise.schema.options import OPTIONS
from cyclewise.wording import counted


@dataclass(frozen=True)
class Printout:
    text: str
    brief: str  # for the closing table of a batch
    document: dict[str, Any]


@dataclass(frozen=True)
class Asked:
    """What the command line asks of each input."""

    request: Request
    outputs: Mapping[Path, Path]  # by input; empty where only JSON is wanted
    as_document: bool
    orders: Path | None
    levels: Path | None

    def write_orders(self, table: ItemTable, orders: OrderList | None) -> list[str]:
        """Write the file of --orders, if there is one, and return a line that says so."""
        if not (self.orders and orders):
            return []
        write_order_lines(table, orders, self.orders)
        placed = int(np.count_nonzero(orders.lines.units > 0))
        return [f"Wrote {self.orders}: {counted(placed, 'order line')}, {orders.lines.urgent.sum():,} urgent"]

    def write_levels(self, table: ItemTable, routine: Routine, schedule: Schedule) -> list[str]:
        """Write the file of --levels, and return a line that says so."""
        assert self.levels is not None
        write_csv(self.levels, level_rows(table, routine, schedule))
        return [f"Wrote {self.levels}: each item's levels for a year"]


Job = Callable[[Path, Asked], Printout]


def request_of(arguments: argparse.Namespace) -> Request:
    given = {name: value for name in OPTIONS if (value := getattr(arguments, name)) is not None}
    return Request(given, arguments.lookup or (), arguments.settings)


def run_on_files(arguments: argparse.Namespace, job: Job, tag: str) -> int:
    """Run a job on each file that the arguments name, print its results, and return the exit status."""
    request = request_of(arguments)
    sources, batch = find_sources(arguments.files, READABLE)
    if batch:  # a folder may hold its price list too
        helpers = {path.resolve() for path in (*request.lookups, request.settings) if path}
        sources = [source for source in sources if source.resolve() not in helpers] or sources
    outputs = {}
    if arguments.output or not arguments.json:
        outputs = targets(
            sources, arguments.output, tag, (*EDITABLE, ".csv"), batch=batch, lookups=request.lookups
        )
    asked = asked_of(arguments, sources, outputs, batch=batch)
    if not batch:
        return run_on_one(job, sources[0], asked)
    outcomes = run_batch(partial(_attempt, job, asked), sources)
    if arguments.json:
        documents = [
            each.value.document if each.value else as_document(each.error, each.questions)
            for each in outcomes
        ]
        print(
            json.dumps([{"file": str(path), **each} for path, each in zip(sources, documents, strict=True)])
        )
    return print_outcomes(outcomes, lambda printout: printout.brief, to_stderr=arguments.json)


def run_on_one(job: Job, source: Path, asked: Asked) -> int:
    with progress_bar():
        printout = _attempt(job, asked, source)
    print(json.dumps(printout.document) if asked.as_document else printout.text)
    return 0


def asked_of(
    arguments: argparse.Namespace, sources: Sequence[Path], outputs: Mapping[Path, Path], *, batch: bool
) -> Asked:
    """Gather what is asked, and refuse an --orders or --levels file that cannot be written."""
    request = request_of(arguments)
    taken = [*sources, *request.lookups, *filter(None, [request.settings]), *outputs.values()]
    for flag, path in (("--orders", arguments.orders), ("--levels", arguments.levels)):
        if path is None:
            continue
        if batch:
            raise InputError(
                f"{flag} writes one file, but there are several inputs. Give them one at a time."
            )
        if path.suffix.lower() != ".csv":
            raise InputError(f"{flag} {path} is written as CSV. End it in .csv.")
        if is_among(path, taken):
            raise InputError(f"{flag} {path} would replace an input or the plan. Give it another name.")
        taken.append(path)
    return Asked(request, outputs, arguments.json, arguments.orders, arguments.levels)


def _attempt(job: Job, asked: Asked, source: Path) -> Printout:
    try:
        return job(source, asked)
    except InputError as fault:
        if fault.option == "column":
            fault.advice = (
                "To choose from lists instead, run 'cyclewise check' on the file, and see its Columns sheet."
            )
        raise
