"""`cyclewise recalc`."""

import argparse
import sys
from collections.abc import Mapping
from functools import partial
from pathlib import Path

from cyclewise.cli.batch import find_sources, print_outcomes, run_batch
from cyclewise.cli.progress_bar import progress_bar
from cyclewise.cli.targets import RECALC_TAG, targets
from cyclewise.files.plan_files import EDITABLE
from cyclewise.files.recalc import Recalculated, recalculate
from cyclewise.wording import counted


def run(arguments: argparse.Namespace) -> int:
    sources, batch = find_sources(arguments.files, EDITABLE)
    outputs = targets(sources, arguments.output, RECALC_TAG, EDITABLE, batch=batch)
    job = partial(_recalculate, outputs=outputs)
    if batch:
        outcomes = run_batch(job, sources)
        done = {outcome.path: outcome.value for outcome in outcomes if outcome.value}
        status = print_outcomes(outcomes, lambda value: _brief(*value))
    else:
        with progress_bar():
            done = {sources[0]: job(sources[0])}
            status = 0
        print(_brief(*done[sources[0]]))
    for source, (result, _) in done.items():
        where = f"{source.name}: " if batch else ""
        for title, lines in (
            ("Error", result.failures),
            ("Not calculated", result.stale),
            ("Warning", result.warnings),
        ):
            for line in lines:
                print(f"{title}: {where}{line}", file=sys.stderr)
    return status or (2 if any(result.failures for result, _ in done.values()) else 0)


def _recalculate(source: Path, outputs: Mapping[Path, Path]) -> tuple[Recalculated, Path]:
    return recalculate(source, outputs[source]), outputs[source]


def _brief(result: Recalculated, target: Path) -> str:
    errors = f", {result.failed:,} with an error" if result.failed else ""
    stale = " Some other formulas could not be calculated." if result.stale else ""
    return f"Calculated {counted(result.calculated, 'CYCLE_ formula')}{errors}.{stale} Wrote {target}"
