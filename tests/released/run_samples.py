"""Run samples through whichever cyclewise is first on the path, by its public surface alone.

Usage: run_samples.py JOBS.pickle RESULTS.json. A job is a file, its options, and its first sheet's rows.
"""

import io
import json
import pickle
import sys
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

import cyclewise
from cyclewise.cli import main
from cyclewise.excel import functions

FORMULAS = ("PLAN", "GROUP", "COST", "SUMMARY", "CURVE", "COMPARE", "CALENDAR", "CHECK", "ORDERS")


def command(path, options):
    """Return the command's JSON, or its error."""
    flags = [part for name, value in options.items() for part in ("--" + name.replace("_", "-"), value)]
    with redirect_stdout(io.StringIO()) as printed, redirect_stderr(io.StringIO()) as error:
        try:
            status = main(["plan", str(path), "--json", *flags])
        except SystemExit as stop:  # a flag that this release lacks
            status = stop.code
    return {"error": error.getvalue()} if status else json.loads(printed.getvalue())


def formulas(rows, options):
    pairs = [list(pair) for pair in options.items()]
    found = {name: getattr(functions, f"CYCLE_{name}", None) for name in FORMULAS}
    results = {name: function(rows, None, None, pairs) for name, function in found.items() if function}
    if hasattr(functions, "CYCLE_ITEMS"):
        results["ITEMS"] = functions.CYCLE_ITEMS(rows, None, pairs)
    if hasattr(functions, "CYCLE_TRADEOFF") and "max_stock_value" in options:
        results["TRADEOFF"] = functions.CYCLE_TRADEOFF(rows, None, None, pairs)
    return {f"CYCLE_{name}": result for name, result in results.items()}


if __name__ == "__main__":
    results = {}
    for name, (path, options, rows) in pickle.loads(Path(sys.argv[1]).read_bytes()).items():
        results[name] = {"json": command(path, options), **(formulas(rows, options) if rows else {})}
    document = {"source": cyclewise.__file__, "results": results}
    Path(sys.argv[2]).write_text(json.dumps(document, default=str), encoding="utf-8")
