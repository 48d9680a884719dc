"""`cyclewise plan`."""

import argparse
from pathlib import Path

from cyclewise.cli.running import Asked, Printout, run_on_files
from cyclewise.cli.targets import PLAN_TAG
from cyclewise.files.plan_files import plan_file, write_report
from cyclewise.files.weekly_files import protect_schedule
from cyclewise.pipeline import Result
from cyclewise.report.export import as_json
from cyclewise.report.terminal import summary_text
from cyclewise.wording import counted, listed


def run(arguments: argparse.Namespace) -> int:
    return run_on_files(arguments, _plan, PLAN_TAG)


def _plan(source: Path, asked: Asked) -> Printout:
    target = asked.outputs.get(source)
    if target:
        protect_schedule(source, asked.request, target)
    planned = plan_file(source, asked.request, for_levels=bool(asked.levels))
    result = planned.result
    # All the searching comes before any writing, so that stopping it leaves the files as they were.
    document = as_json(result) if asked.as_document else {}
    summary = "" if asked.as_document else summary_text(result)
    facts = _facts(result)
    orders = result.plan.first_orders if asked.orders else None
    notes = []
    if target:
        notes = write_report(planned, source, target)
        if document:
            document["warnings"] += notes
        where = ": your sheets, then ours, from Summary on" if planned.keeps_sheets(target) else ""
        notes.append(f"Wrote {target}{where}")
        facts.append(f"wrote {target.name}")
    notes += asked.write_orders(result.table, orders)
    if asked.levels:
        notes += asked.write_levels(result.table, result.plan.routine, result.plan.schedule)
    return Printout("\n".join([summary, "", *notes]), ", ".join(facts), document)


def _facts(result: Result) -> list[str]:
    plan = result.plan
    facts = [
        counted(len(result.table.rows), "item"),
        counted(len(plan.groups), "group"),
        f"{plan.total_cost:,.2f} a year",
    ]
    if not plan.optimal:
        facts.append("not proven optimal")
    if assumed := list(dict(result.table.assumed)):
        facts.append(f"assumed {listed(assumed)}")
    if bad := result.table.bad_count:
        facts.append(counted(bad, "bad row"))
    if result.warnings:
        facts.append(counted(len(result.warnings), "warning"))
    return facts
