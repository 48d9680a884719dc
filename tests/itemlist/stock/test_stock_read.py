"""Stock, reservations, batches and open orders, wherever the export has them."""

from datetime import date

import numpy as np
import pytest

from cyclewise.itemlist import read_items
from cyclewise.schema.option_parsing import parse_options
from cyclewise.sheets.cells import Grid
from tests.itemlist.sheets import OPTIONS, by_id, day_number, read

HEADER = ["SKU", "Annual demand", "Unit cost", "On hand"]
ITEMS = [HEADER, ["A", 3650, 4, 70], ["B", 3650, 4, 70], ["C", 3650, 4, 70]]
NO_STOCK = [row[:3] for row in ITEMS]
JUNE = date(2027, 6, 1)


def lots(table, field):
    """List each lot's item, units and day."""
    found = getattr(table.stock, field)
    days = [None if np.isnan(day) else day for day in found.day.tolist()]
    return sorted(
        zip([table.ids[item] for item in found.item], found.units.tolist(), days, strict=True), key=str
    )


def with_columns(headers, *rows):
    return [[*own, *more] for own, more in zip(ITEMS, [headers, *rows], strict=True)]


def test_a_list_without_stock_has_none():
    assert read(NO_STOCK).stock is None


@pytest.mark.parametrize(
    ("header", "is_named"), [("backlog", True), ("Backlog qty", True), ("Backlog value", False)]
)
def test_a_backlog_is_named_but_not_read(header, is_named):
    table = read(with_columns([header], [1], [2], [3]))
    assert [f"reserved={header}" in sentence for sentence in table.unused_stock] == [True] * is_named
    assert not table.stock.reserved.any()


def test_reservations_and_backorders_add_up():
    table = read(with_columns(["Committed", "Backorders"], [30, 5], [None, 2], [None, None]))
    assert (table.stock.reserved.tolist(), table.unused_stock) == ([35, 2, 0], [])


def test_reservations_are_not_taken_off_stock_that_is_free_already():
    table = read([[*HEADER[:3], "Qty available", "Reserved"], ["A", 9, 4, 20, 380]])
    assert (table.stock.reserved.tolist(), lots(table, "on_hand")) == ([0], [("A", 20, None)])
    assert table.unused_stock == []


def test_lots_follow_the_items_that_are_planned():
    rows = with_columns(["On order", "PO due date"], [500, JUNE], [0, None], [100, "2027-01-08"])
    rows.insert(1, ["BAD", "many", 4, 1, 9, JUNE])
    rows[3][3] = None
    table = read(rows)
    assert lots(table, "on_order") == [("A", 500, day_number(JUNE)), ("C", 100, day_number(date(2027, 1, 8)))]
    assert table.stock.known.tolist() == [True, False, True]


def test_a_date_that_cannot_be_read_is_named_and_loses_no_item():
    table = read(with_columns(["On order", "ETA"], [5, JUNE], [5, "soon"], [5, JUNE]))
    assert ("B", 5, None) in lots(table, "on_order")
    assert "'ETA' is not a date in row 3, such as 'soon'" in table.warnings[0]


def test_due_dates_take_the_order_of_the_sheets_other_dates():
    orders = [["SKU", "Ordered on", "On order", "Due date"], ["A", "12/28/2026", 5, "06/01/2027"]]
    table = read(ITEMS, {"Orders": orders})
    assert (lots(table, "on_order"), table.warnings) == ([("A", 5, day_number(JUNE))], [])
    unclear = read(ITEMS, {"Orders": [[row[0], *row[2:]] for row in orders]})
    assert "'06/01/2027' was taken as 2027-01-06" in unclear.warnings[0]


ORDERS = [
    ["PO", "SKU", "Qty on order", "Qty received", "Status"],
    ["P1", "A", 500, 500, "Closed"],
    ["P2", "A", 100, 0, "Open"],
    ["P3", "B", 200, 150, "Partially received"],
    ["P4", "B", 300, 0, "Cancelled"],
    ["P5", "B", 10, 12, "Open"],
]


def test_only_what_is_still_to_come_is_on_order():
    table = read(ITEMS, {"Purchase orders": ORDERS})
    assert by_id(table, "on_order") == {"A": 100, "B": 50, "C": 0}
    assert (table.warnings, table.unused_stock, table.stock.known.all()) == ([], [], True)


def test_an_outstanding_quantity_is_not_reduced_again():
    orders = [["SKU", "Outstanding", "Received", "Closed"], ["A", 50, 150, "No"], ["B", 9, 0, "Yes"]]
    table = read(ITEMS, {"Orders": orders}, column="on_order=Orders!Outstanding")
    assert by_id(table, "on_order") == {"A": 50, "B": 0, "C": 0}


def test_a_filter_on_orders_drops_no_item():
    assert by_id(read(ITEMS, {"Orders": ORDERS}, where="PO=P2"), "on_order") == {"A": 100, "B": 0, "C": 0}


def test_an_order_counts_once_though_its_id_is_listed_twice():
    table = read([*ITEMS, ["A", 5, 4, 0]], {"Orders": ORDERS})
    assert table.numbers["on_order"].tolist() == [100, 50, 0, 0]


def test_batches_keep_their_expiry_and_are_converted_from_packs():
    batches = [
        ["SKU", "Best before", "Stock (cases)", "Pack size", "Safety stock"],
        ["A", JUNE, 2, 6, 30],
        ["A", None, 1, 6, 30],
        ["B", "31.12.9999", 1, 10, None],
    ]
    table = read(NO_STOCK, {"Stock": batches}, column="on_hand=Stock!Stock (cases)")
    never = day_number(date(9999, 12, 31))
    assert lots(table, "on_hand") == [("A", 12, day_number(JUNE)), ("A", 6, None), ("B", 10, never)]
    assert by_id(table, "safety_stock") == {"A": 30, "B": np.nan, "C": np.nan}
    assert table.stock.known.tolist() == [True, True, False]


def test_one_batch_that_cannot_be_read_leaves_the_stock_unknown():
    stock = [["SKU", "On hand"], ["A", 5], ["A", "#REF!"], ["B", 1], ["C", 1]]
    assert read(NO_STOCK, {"Stock": stock}).stock.known.tolist() == [False, True, True]


def test_stock_that_is_listed_week_after_week_is_the_latest():
    stock = [
        ["Date", "SKU", "On hand"],
        *([date(2026, 12, day), name, day] for day in (21, 28, 14) for name in "ABC"),
    ]
    assert by_id(read(NO_STOCK, {"Stock": stock}), "on_hand") == dict.fromkeys("ABC", 28)


def test_items_with_stock_but_no_demand_are_listed():
    sales = [["SKU", "Annual demand", "Range"], ["A", 9, "Tools"], ["B", 0, "Tools"], ["C", 9, "Toys"]]
    stock = [["SKU", "Unit cost", "On hand"], *([name, 2, 5] for name in "ABCDD"), ["Total", None, 25]]
    table = read(sales, {"Stock": stock}, where="Range=Tools")
    assert [(item.id, item.on_hand, item.unit_cost) for item in table.idle] == [("B", 5, 2), ("D", 10, 2)]


@pytest.mark.parametrize(
    "header", ["Incoming", "Quarantined qty", "Stock at depot", "Qty ordered", "PO units", "Due in"]
)
def test_a_column_like_stock_that_is_not_used_is_named(header):
    (sentence,) = read(with_columns([header], [1], [2], [3])).unused_stock
    assert sentence.startswith(f"These orders do not allow for '{header}' on sheet 'Items'.")


@pytest.mark.parametrize("header", ["Stock value", "Min stock", "Opening stock", "Stock days", "Stock Jan"])
def test_other_figures_about_stock_are_not_named(header):
    assert read(with_columns([header], [1], [2], [3])).unused_stock == []


def test_a_column_that_follows_from_those_read_is_not_named():
    table = read(with_columns(["Committed", "Available"], [30, 40], [0, 70], [5, 65]))
    assert (table.stock.reserved.tolist(), table.unused_stock) == ([30, 0, 5], [])


def read_book(sheets, items=ITEMS):
    """Read a workbook in which nothing says which sheets to use."""
    grids = [Grid(rows, name, from_file=True) for name, rows in {"Items": items, **sheets}.items()]
    return read_items(grids, parse_options(OPTIONS))


PAST = date(2026, 2, 9)


@pytest.mark.parametrize(
    ("sheet", "rows"),
    [
        ("Open POs", [["PO", "SKU", "Quantity"], ["P1", "A", 60]]),
        ("Sheet2", [["SKU", "Qty ordered", "Qty received", "Qty cancelled"], ["A", 100, 10, 30]]),
        ("Purchase orders", [["SKU", "Quantity", "Date received"], ["A", 100, PAST], ["A", 60, None]]),
        ("Purchases", [["SKU", "Quantity", "Delivery date"], ["A", 100, PAST], ["A", 60, JUNE]]),
        ("Open orders", [["SKU", "Quantity", "Delivery date"], ["A", 60, PAST]]),
        ("Open orders", [["SKU", "On order", "Status"], ["A", 5, "Closed short"], ["A", 60, "On hold"]]),
        ("Open orders", [["SKU", "On order", "Received"], ["A", 5, 1], ["A", 60, 0]]),
        ("Bestellungen", [["Artikelnummer", "Bestellmenge", "Gelieferte Menge"], ["A", 100, 40]]),
    ],
)
def test_a_sheet_of_orders_is_found_and_only_its_open_units_count(sheet, rows):
    assert by_id(read_book({sheet: rows}), "on_order") == {"A": 60, "B": 0, "C": 0}


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        ([["SKU", "Kpl"], ["A", 100]], "seems to list open orders, and was not used"),
        (
            [["SKU", "On order", "Status"], ["A", 5, "O"], ["B", 6, "C"]],
            "the codes in 'Status' are not known",
        ),
    ],
)
def test_orders_that_are_not_understood_are_named(rows, said):
    (sentence,) = read_book({"Open orders": rows}).unused_stock
    assert said in sentence


def test_a_cancelled_order_in_the_list_of_items_is_not_a_cancelled_item():
    table = read(with_columns(["On order", "PO status"], [5, "Open"], [5, "Cancelled"], [5, "Closed"]))
    assert (by_id(table, "on_order"), table.warnings) == ({"A": 5, "B": 0, "C": 0}, [])


def test_batches_replace_the_total_of_the_items_that_have_them():
    table = read_book({"Batches": [["SKU", "Qty", "Expiry"], ["A", 30, JUNE]]})
    assert lots(table, "on_hand") == [("A", 30, day_number(JUNE)), ("B", 70, None), ("C", 70, None)]
    assert table.warnings == []


def test_stock_in_quarantine_does_not_count():
    stock = [
        ["SKU", "Status", "Qty"],
        ["A", "Free", 30],
        ["A", "Quarantine", 9],
        ["B", "Free", 1],
        ["C", "Blocked", 2],
    ]
    assert by_id(read_book({"Stock": stock}, NO_STOCK), "on_hand") == {"A": 30, "B": 1, "C": 0}


def test_receipts_are_not_the_stock():
    receipts = [["Date", "SKU", "Qty"], [PAST, "A", 30]]
    assert read_book({"Stock": receipts}, NO_STOCK).stock is None


def test_reservations_and_safety_stock_may_have_sheets_of_their_own():
    sheets = {"Picks": [["SKU", "Reserved"], ["A", 3]], "Levels": [["SKU", "Safety stock"], ["B", 8]]}
    table = read_book(sheets)
    assert (table.stock.reserved.tolist(), table.numbers["safety_stock"][1], table.warnings) == (
        [3, 0, 0],
        8,
        [],
    )


@pytest.mark.parametrize(("second", "warnings"), [("South", 0), ("North", 1)])
def test_adding_up_stock_is_a_doubt_only_if_the_rows_look_alike(second, warnings):
    stock = [["SKU", "Warehouse", "On hand"], ["A", "North", 5], ["A", second, 5]]
    table = read(NO_STOCK[:2], {"Stock": stock})
    assert (by_id(table, "on_hand"), len(table.warnings)) == ({"A": 10}, warnings)


def test_due_dates_that_lost_their_format_are_read_and_others_are_named():
    table = read(with_columns(["On order", "ETA"], [5, 46539], [0, None], [0, None]))
    assert lots(table, "on_order") == [("A", 5, day_number(JUNE))]
    (sentence,) = read(with_columns(["On order", "ETA"], [5, "wk 3"], [0, None], [0, None])).unused_stock
    assert sentence.startswith("These orders do not allow for 'ETA'")


def test_an_item_with_no_sales_takes_its_id_and_cost_from_the_list_of_items():
    sheets = {
        "Master": [["SKU", "Unit cost"], ["001", 2], ["002", 9], ["003", 5]],
        "Stock": [["SKU", "On hand"], [1, 4], [2, 0]],
    }
    table = read_book(sheets, [HEADER[:2], ["001", 50], ["GONE", 5]])
    assert [(item.id, item.unit_cost) for item in table.idle] == [("002", 9), ("003", 5)]
    assert table.idle[0].on_hand == 0
    assert ([row.id for row in table.skipped], table.warnings) == (["GONE"], [])


def test_an_item_with_no_sales_takes_its_id_from_a_master_that_alone_has_the_supplier():
    sheets = {
        "Master": [["SKU", "Unit cost", "Vendor"], ["001", 2, "Acme"], ["002", 9, "Acme"]],
        "Stock": [["SKU", "On hand"], [1, 4], [2, 0]],
    }
    table = read([HEADER[:2], ["001", 50]], sheets, by="Vendor")
    assert [(item.id, item.on_hand, item.unit_cost) for item in table.idle] == [("002", 0, 9)]


@pytest.mark.parametrize("header", ["Qty on PO", "Qty. on Purch. Order", "On purchase order"])
def test_other_words_for_on_order(header):
    assert by_id(read(with_columns([header], [1], [2], [3])), "on_order") == {"A": 1, "B": 2, "C": 3}


def test_batches_that_were_added_on_many_dates_all_count():
    stock = [
        ["Date added", "SKU", "On hand"],
        *([date(2026, 12, day), name, 5] for day in (7, 14) for name in "ABC"),
    ]
    assert by_id(read(NO_STOCK, {"Stock": stock}), "on_hand") == dict.fromkeys("ABC", 10)
