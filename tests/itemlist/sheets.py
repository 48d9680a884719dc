"""Shortcuts for the tests of reading values."""

from datetime import date, timedelta

import pytest

from cyclewise.itemlist import read_items
from cyclewise.schema.option_parsing import parse_options
from cyclewise.sheets.cells import Grid

LINES_HEADER = ["Date", "SKU", "Units sold", "Unit cost"]
NEW_YEAR = date(2026, 1, 1)
OPTIONS = {"holding_rate": "25%", "order_cost": 20, "start": "2027-01-04"}


def read(rows, lookups=None, /, **options):
    """Read a sheet, with any other sheets by name as if they had been given with --lookup."""
    grids = [Grid(rows, "Items", from_file=True)]
    grids += [Grid(cells, name, from_file=True, lookup="given") for name, cells in (lookups or {}).items()]
    return read_items(grids, parse_options(OPTIONS | options))


def by_id(table, field="demand"):
    return pytest.approx(dict(zip(table.ids, table.numbers[field].tolist(), strict=True)), nan_ok=True)


def doubts(table):
    return dict(table.assumed)


def days_from(first, count, step=1):
    return [first + timedelta(step * day) for day in range(count)]


def day_number(day):
    return (day - date(1970, 1, 1)).days
