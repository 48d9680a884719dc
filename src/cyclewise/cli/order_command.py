"""`cyclewise order`."""

import argparse
from pathlib import Path

from cyclewise.cli.running import Asked, Printout, run_on_files
from cyclewise.cli.targets import ORDER_TAG
from cyclewise.files.weekly_files import order_file, write_ordered
from cyclewise.report.export import orders_as_json
from cyclewise.report.terminal import ordered_text
from cyclewise.report.weekly_report import orders_in_brief
from cyclewise.wording import counted


def run(arguments: argparse.Namespace) -> int:
    return run_on_files(arguments, _order, ORDER_TAG)


def _order(source: Path, asked: Asked) -> Printout:
    ordered = order_file(source, asked.request, needs_stock=bool(asked.orders or not asked.levels))
    document = orders_as_json(ordered) if asked.as_document else {}
    summary = "" if asked.as_document else ordered_text(ordered)
    facts = []
    notes = []
    if ordered.routine.stock is None:
        notes.append("The export has no stock figures, so there are levels but no orders.")
    else:
        facts.append(orders_in_brief(ordered))
        if ordered.warnings:
            facts.append(counted(len(ordered.warnings), "warning"))
        if target := asked.outputs.get(source):
            notes = write_ordered(ordered, [source, *filter(None, [asked.request.settings])], target)
            if document:
                document["warnings"] += notes
            notes.append(f"Wrote {target}")
            facts.append(f"wrote {target.name}")
    notes += asked.write_orders(ordered.table, ordered.orders)
    if asked.levels:
        notes += asked.write_levels(ordered.table, ordered.routine, ordered.schedule)
    return Printout("\n".join([summary, "", *notes]), ", ".join(facts), document)
