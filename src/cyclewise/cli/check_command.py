"""`cyclewise check`."""

import argparse

from cyclewise.cli.progress_bar import progress_bar
from cyclewise.cli.running import request_of
from cyclewise.cli.targets import CHECK_TAG, targets
from cyclewise.files.plan_files import EDITABLE, check_file
from cyclewise.files.weekly_files import protect_schedule

_MOST_LINES = 40


def run(arguments: argparse.Namespace) -> int:
    source = arguments.file
    request = request_of(arguments)
    outputs = targets([source], arguments.output, CHECK_TAG, EDITABLE, batch=False, lookups=request.lookups)
    target = outputs[source]
    protect_schedule(source, request, target)
    with progress_bar():
        inspection, notes = check_file(source, request, target)
    for what, detail in inspection.findings[:_MOST_LINES]:
        print(f"{what}: {detail}")
    if (unshown := len(inspection.findings) - _MOST_LINES) > 0:
        print(f"The Check sheet has {unshown:,} more.")
    print(
        "",
        *notes,
        f"Wrote {target}. Confirm its Columns and Settings sheets, save it, and plan it.",
        sep="\n",
    )
    return 0
