"""Price breaks read alike from a cell, from pairs of columns, and from a row for each break."""

import math

import pytest

from cyclewise.excel.functions import CYCLE_ITEMS
from cyclewise.itemlist import read_items
from cyclewise.schema.option_parsing import parse_options
from cyclewise.sheets.cells import Grid

HEADER, BREAKS = ["SKU", "Demand", "Unit cost"], [[100, 4.8], [500, 4.5]]


def read(sheets, **options):
    grids = [Grid(rows, name, from_file=True) for name, rows in sheets.items()]
    return read_items(grids, parse_options({"holding_rate": 0.25, "order_cost": 20, **options}))


def prices(table):
    breaks = [
        [pair for pair in row if not math.isnan(pair[0])] for row in table.numbers["price_breaks"].tolist()
    ]
    return dict(zip(table.ids, zip(table.numbers["unit_cost"].tolist(), breaks, strict=True), strict=True))


@pytest.mark.parametrize(
    "text",
    [
        "100:4.80,500:4.50",
        "100: 4.80, 500: 4.50",
        "100:4,80; 500:4,50",
        "100:4,80,500:4,50",
        "100:$4.80 500:$4.50",
        "100:4.8|500:4.5",
    ],
)
def test_breaks_in_a_cell(text):
    table = read({"Items": [[*HEADER, "Price breaks"], ["A", 9, 5, text], ["B", 9, 2, "n/a"]]})
    assert (prices(table), table.warnings) == ({"A": (5, BREAKS), "B": (2, [])}, [])


@pytest.mark.parametrize(
    ("pairs", "options"),
    [
        (["Break 1 qty", "Break 1 price", "Break 2 qty", "Break 2 price"], {}),
        (["Qty 2", "Price 2", "Qty 3", "Price 3"], {}),
        (["Staffelmenge 1", "Staffelpreis 1", "Staffelmenge 2", "Staffelpreis 2"], {}),
        (["От", "Цена", "От ", "Цена "], {"column": "price_breaks=D:G"}),
    ],
)
def test_breaks_in_pairs_of_columns(pairs, options):
    rows = [[*HEADER, *pairs], ["A", 9, 5, 100, "4,80", 500, 4.5], ["B", 9, 2, None, None, 0, 0]]
    table = read({"Items": rows}, **options)
    assert (prices(table), table.warnings) == ({"A": (5, BREAKS), "B": (2, [])}, [])


@pytest.mark.parametrize(
    ("quantity", "options"),
    [
        ("Min qty", {}),
        ("From quantity", {}),
        ("Break qty", {}),
        ("Начиная с", {"column": "price_breaks=Prices!B"}),
    ],
)
def test_a_price_list_with_a_row_for_each_break(quantity, options):
    listed = [["SKU", quantity, "Unit cost"], ["A", 500, 4.5], ["A", 1, 5], ["B", None, 2], ["a", 100, 4.8]]
    table = read({"Items": [HEADER[:2], ["A", 9], ["B", 9]], "Prices": listed}, **options)
    assert (prices(table), table.warnings) == ({"A": (5, BREAKS), "B": (2, [])}, [])


def test_a_sheet_of_breaks_serves_a_list_that_has_its_own_costs():
    listed = [["SKU", "Quantity", "Price"], ["A", 100, 4.8], ["A", 500, 4.5]]
    table = read({"Items": [HEADER, ["A", 9, 5], ["B", 9, 2]], "Price breaks": listed})
    assert (prices(table), table.warnings) == ({"A": (5, BREAKS), "B": (2, [])}, [])


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("500:4.5,100:4.8", "out of order: 100 follows 500"),
        ("100:4.8,500:4.9", "raises the price from 4.8 to 4.9 at 500 units"),
        ("100:6", "raises the price from 5 to 6"),
        ("100:0", "price of 0"),
        ("100", "lacks a quantity or a price"),
        ("100:5%", "not a number"),
        ("#N/A", "cannot be read"),
    ],
)
def test_breaks_that_cannot_be_right_are_named(text, reason):
    sheets = {"Items": [[*HEADER, "Price breaks"], ["A", 9, 5, text], ["B", 9, 2, "9:1"]]}
    unasked = read(sheets)
    assert prices(unasked) == {"A": (5, []), "B": (2, [[9, 1]])}
    assert unasked.warnings[0].startswith("Planned without price breaks: row 2.")
    assert reason in unasked.warnings[0]
    (bad,) = read(sheets, column="price_breaks=Price breaks").skipped
    assert (bad.id, bad.field) == ("A", "price_breaks") and reason in bad.reason


def test_cycle_items_writes_breaks_that_read_back():
    clean = CYCLE_ITEMS(
        [HEADER[:2], ["A", 9]], [["SKU", "Min qty", "Unit cost"], ["A", 1, 5], ["A", 1000, 4.125]]
    )
    assert prices(read({"Clean": clean}, decimal="comma")) == {"A": (5, [[1000, 4.125]])}
