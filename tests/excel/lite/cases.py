"""Arguments for every worksheet function, and the ways in which Excel may pass them."""

from datetime import date

import pytest

from cyclewise.errors import options_in_cells
from cyclewise.functions.declarations import FUNCTIONS
from cyclewise.schema.settings import settings_sheet
from cyclewise.sheets.cells import CellError
from cyclewise.sheets.serial_dates import serial_number
from cyclewise.templates import samples
from tests.helpers import ITEMS, with_column

START = date(2027, 1, 4)
STOCKED = with_column(ITEMS, "on_hand", [40, 900, 12, 300, 75, 200, 5])
# Blanks that change nothing, whether or not they are read as 0.
SPACIOUS = [[None] * 7, *with_column(STOCKED, "moq", [None, 50, None, None, 10, None, None]), [None] * 7]


def changed(rows, row, column, cell):
    return [
        [cell if (r, c) == (row, column) else old for c, old in enumerate(cells)]
        for r, cells in enumerate(rows)
    ]


def table(sample):
    return [list(sample), *map(list, zip(*sample.values(), strict=True))]


def settings(**values):
    """Return columns A and B of a Settings sheet, and some empty rows below."""
    blocks = settings_sheet({"start": START, **values}).blocks
    return [[block.columns[0][0], (*block.columns, [None])[1][0]] for block in blocks] + [[None, None]] * 3


_PLANS = {
    "plain": [STOCKED, [[3]], None, [["start=2027-01-04"]]],
    "harmless blanks": [SPACIOUS, [[None]], [[7], [14], [56], [None]], settings(groups=2)],
    "example": [table(samples.example()), None, None, settings(groups=4, base=7, holding_rate=0.25)],
    "suppliers": [
        table(samples.suppliers()),
        [[2]],
        [["1w, 2w, 4w"]],
        settings(by="supplier", holding_rate=0.25),
    ],
    "joint": [STOCKED, [["all"]], None, settings(policy="multiples", joint_cost=120)],
    "months": [samples.monthly_sales(), None, None, [[samples.REPLAY_OPTIONS]]],
    "error value": [changed(STOCKED, 2, 1, CellError("#N/A")), [[3]], None, settings()],
    "large figures": [changed(STOCKED, 2, 1, 6e9), [[3]], None, settings()],
    "blank cost": [changed(STOCKED, 2, 4, None), [[3]], None, settings()],
    "blank demand": [changed(STOCKED, 2, 1, None), [[3]], None, settings()],
    "true zeros": [changed(changed(STOCKED, 2, 4, 0), 3, 1, 0), [[3]], None, settings(group_cost=0)],
}
_COLUMN = [[4], [9.5], [1], [7], [2]]
# By a function's first argument. A function with another one fails until it has cases here.
_CASES = {
    "items": _PLANS,
    "rows": {"history": [*map(table, samples.history()), settings()], "with blanks": [SPACIOUS]},
    "a": {
        "plain": [_COLUMN, None, [[2]], [["clusters"]]],
        "true zeros": [[*_COLUMN, [0], [None]], None, [[2]], [["clusters"]]],
        "large figures": [_COLUMN, None, [[3]], [["clusters"]], [["1 to 999999999"]]],
    },
}
CALLS = {
    (name, case): arguments
    for name, function in FUNCTIONS.items()
    for case, arguments in _CASES[function.arguments[0].name].items()
}
WAYS = {
    "nulls": lambda cell: cell,
    "zeros": lambda cell: 0 if cell is None else cell,
    "exactly": lambda cell: "0" if cell == 0 else cell,
}


def passed(arguments, way):
    """Convert arguments as Office does: dates to serials, whole numbers to int, and errors to text."""

    def convert(cell):
        cell = serial_number(cell) if isinstance(cell, date) else cell
        whole = isinstance(cell, float) and cell.is_integer()
        return WAYS[way](int(cell) if whole else str(cell) if isinstance(cell, str) else cell)

    return [rows and [list(map(convert, row)) for row in rows] for rows in arguments]


def native(name, arguments):
    floats = [
        rows and [[float(c) if type(c) is int else c for c in row] for row in rows] for rows in arguments
    ]
    with options_in_cells({}):
        return FUNCTIONS[name](*floats)


def alike(value, *, forecast=False):
    """Convert a result to what it must equal once it has come back as JSON.

    A `forecast` is made in single precision, so its last digits, and how they round, depend on the processor.
    """
    if isinstance(value, dict):
        return {key: alike(each, forecast=forecast) for key, each in value.items()}
    if isinstance(value, list):
        return [alike(each, forecast=forecast) for each in value]
    if isinstance(value, date):
        return {"date": value.isoformat()[:10]}
    if not isinstance(value, float):
        return value
    return pytest.approx(value, rel=1e-5, abs=0.011) if forecast else pytest.approx(value, rel=1e-9, abs=1e-7)
