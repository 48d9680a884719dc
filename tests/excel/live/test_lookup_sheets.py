"""A long sheet is read only if it may bear on the items."""

import pytest

from cyclewise.excel.buttons import group_items
from cyclewise.excel.live import live_book, lookup_sheets
from tests.excel.buttons.pressing import column, items, press

LEDGER = [
    ["Posting date", "Account code", "Description", "Amount"],
    *([f"2025-01-{row % 28 + 1:02}", f"AC{row % 7}", f"Entry {row}", row * 1.37] for row in range(60)),
]
UNPRICED = [
    ["Item", "Annual demand", "Order cost", "Holding rate"],
    ["P1", 900, 20, 0.25],
    ["P2", 40, 20, 0.25],
]


@pytest.fixture
def sheets_read(monkeypatch):
    """The names of the sheets that are read whole, where 40 rows make a sheet long."""
    monkeypatch.setattr(lookup_sheets, "LONG_ROWS", 40)
    monkeypatch.setattr(lookup_sheets, "TOP_ROWS", 20)
    names = []
    read_sheet = live_book.read_sheet

    def recorded(session, sheet):
        names.append(sheet.name)
        return read_sheet(session, sheet)

    monkeypatch.setattr(live_book, "read_sheet", recorded)
    return names


def ending_in_our_items(headers):
    """A long table of other items, whose last rows are for P1 and P2."""
    others = [[f"X{row}", row + 1.25] for row in range(60)]
    return [headers, *others, ["P1", 7], ["P2", 9]]


def test_a_long_ledger_is_not_read(excel, sheets_read):
    prices = [["Item", "Unit cost"], ["P1", 7], ["P2", 9]]
    book = excel.add_book({"Items": UNPRICED, "Prices": prices, "Ledger": LEDGER})
    book["Items"].select("A1")
    assert "with fields from 'Prices'" in press(excel, group_items)
    assert column(book["Plan"], "Item") == ["P1", "P2"]
    assert sheets_read == ["Items", "Prices"]


@pytest.mark.parametrize(
    ("name", "header"), [("Sheet2", "On hand"), ("Stock", "Quantity"), ("Open POs", "Quantity")]
)
def test_a_long_sheet_of_stock_or_orders_is_read(on_windows, sheets_read, name, header):
    book = on_windows.add_book({"Items": items(2), name: ending_in_our_items(["Item", header])})
    book["Items"].select("A1")
    press(on_windows, group_items)
    assert name in sheets_read


def test_a_long_sheet_is_read_if_the_list_cannot_do_without_it(on_windows, sheets_read):
    book = on_windows.add_book({"Items": UNPRICED, "Sheet2": ending_in_our_items(["Item", "Zq"])})
    book["Items"].select("A1")
    group_items()
    assert "Sheet2" in sheets_read


@pytest.mark.parametrize("column_option", ["on_hand=Zq", "on_hand=Sheet2!Zq"])
def test_a_long_sheet_is_read_if_the_user_names_a_column_of_it(on_windows, sheets_read, column_option):
    settings = [["cyclewise option", "Value"], ["column", column_option]]
    sheets = {"Items": items(2), "Sheet2": ending_in_our_items(["Item", "Zq"]), "Settings": settings}
    on_windows.add_book(sheets)["Items"].select("A1")
    assert "with fields from 'Sheet2'" in press(on_windows, group_items)


def test_a_dashboard_does_not_hide_a_long_history(on_windows, sheets_read):
    sales = [[f"2025-{row % 12 + 1:02}-15", f"P{row % 5}", row % 4 + 1] for row in range(60)]
    sheets = {
        "Dashboard": [row[:2] for row in items(2)],
        "Sales": [["Date", "Item", "Quantity sold"], *sales],
        "Costs": [["Item", "Holding cost", "Order cost"], *([f"P{row}", 2, 20] for row in range(5))],
    }
    on_windows.add_book(sheets)["Dashboard"].select("A1")
    assert "The items are from sheet 'Sales'" in press(on_windows, group_items)
