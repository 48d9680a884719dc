"""`cyclewise adopt`."""

import argparse
from pathlib import Path

from cyclewise.cli.running import Asked, Printout, asked_of, run_on_one
from cyclewise.cli.targets import ADOPT_TAG, targets
from cyclewise.files.plan_files import EDITABLE
from cyclewise.files.weekly_files import adopt_file, write_adopted
from cyclewise.report import adopted_message
from cyclewise.report.export import as_json
from cyclewise.report.terminal import adopted_text


def run(arguments: argparse.Namespace) -> int:
    sources = [arguments.file]
    outputs = targets(
        sources, arguments.output, ADOPT_TAG, EDITABLE, batch=False, lookups=arguments.lookup or ()
    )
    return run_on_one(_adopt, arguments.file, asked_of(arguments, sources, outputs, batch=False))


def _adopt(source: Path, asked: Asked) -> Printout:
    target = asked.outputs[source]
    found = adopt_file(source, asked.request, target)
    result = found.adopted.result
    document = as_json(result) if asked.as_document else {}
    summary = "" if asked.as_document else adopted_text(found.adopted)
    orders = result.plan.first_orders if asked.orders else None
    notes = write_adopted(found, source, asked.request, target)
    if document:
        document["warnings"] += notes
        document["notes"].append(adopted_message(found.adopted))
    notes.append(
        f"Wrote {target}. Each week, give it to 'cyclewise order' as --settings, with a fresh export."
    )
    notes += asked.write_orders(result.table, orders)
    if asked.levels:
        notes += asked.write_levels(result.table, result.plan.routine, result.plan.schedule)
    return Printout("\n".join([summary, "", *notes]), "", document)
