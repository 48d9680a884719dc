"""Deciding how to read a sheet: a refusal beside a plan, and a wide table beside a narrow one."""

from collections.abc import Iterator, Mapping
from string import ascii_lowercase

import numpy as np

from benchmarks.measure import Figure, as_long, timed
from cyclewise.errors import InputError
from cyclewise.pipeline import run as plan
from cyclewise.report import report_sheets
from cyclewise.sheets.cells import Cell, Grid

_COSTS = {"holding_rate": "25%", "order_cost": 20}
_WIDER = 4


def run(quick: bool) -> Iterator[Figure]:
    rows = 2_000 if quick else 50_000
    grid = _unknown_list(rows, 8)
    answers = {"column": ["demand=B", "unit_cost=C"], "demand_per": "year"}
    refused = timed(lambda: _is_refused(grid, {}))
    planned = timed(lambda: _is_refused(grid, answers))
    what = f"Asking about {rows:,} rows under unknown headers, against planning them once answered"
    figure = as_long(what, refused.seconds, planned.seconds, at_most=1)
    yield figure.provided(refused.result and not planned.result, "asked first")

    columns = 50 if quick else 500
    narrow = _unknown_list(100, columns)
    wide = _unknown_list(100, _WIDER * columns)
    what = f"Asking about {_WIDER * columns:,} such columns, against {columns:,}"
    seconds = [timed(lambda each=each: _is_refused(each, {})).seconds for each in (wide, narrow)]
    yield as_long(what, *seconds, at_most=1.25 * _WIDER)


def _unknown_list(rows: int, columns: int) -> Grid:
    """Make a list of codes, whole numbers and words, under headers that mean nothing."""
    rng = np.random.default_rng(1)
    headers = ["zq" + "".join(rng.choice(list(ascii_lowercase), 6)) for _ in range(columns)]
    figures = rng.integers(1, 900, (rows, columns // 2)).astype(float).tolist()
    words = ["North"] * (columns - 1 - columns // 2)
    cells: list[list[Cell]] = [[f"K{number}", *row, *words] for number, row in enumerate(figures)]
    return Grid([headers, *cells], "Export", from_file=True)


def _is_refused(grid: Grid, options: Mapping[str, object]) -> bool:
    try:
        report_sheets(plan([grid], {**_COSTS, **options}))
    except InputError:
        return True
    return False
