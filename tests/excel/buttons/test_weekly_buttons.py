"""Adopt plan and Order now, on the ribbon.

Each item uses 10 units a day, has no lead time, and is ordered every 14 days, so its level is 140.
"""

from datetime import datetime

import pytest

from cyclewise.excel.buttons import adopt_plan, check_data, group_items, order_now, settings
from tests.excel.buttons.cells import Formula
from tests.excel.buttons.pressing import column, press, texts

HEADER = ["Item", "Supplier", "Annual demand", "Unit cost", "On hand"]
OPTIONS = [
    ["cyclewise option", "Value"],
    ["start", datetime(2027, 1, 4)],
    ["on", None],
    ["cycles", "14"],
    ["holding_rate", 0.25],
    ["order_cost", 20],
]


def export(a, b):
    return [HEADER, ["A", "North", 3650, 2, a], ["B", "South", 3650, 3, b]]


def ordered(book):
    """Return the quantity of each item on the Orders sheet."""
    cells = book["Orders"].cells
    at = {header: place[1] for place, header in cells.items() if header in ("Item", "Quantity")}
    lines = [row for (row, column), cell in cells.items() if column == at["Item"] and cell in ("A", "B")]
    return {cells[row, at["Item"]]: cells[row, at["Quantity"]] for row in lines}


@pytest.fixture
def book(excel):
    """A workbook whose plan was adopted for 4 January, with the figures of two weeks later."""
    book = excel.add_book({"Items": export(0, 0), "Settings": OPTIONS})
    press(excel, adopt_plan)
    book["Items"].put(export(30, 15))
    book["Settings"].put([[datetime(2027, 1, 18)]], "B3")
    return book


def test_adopting_gives_a_schedule_and_clears_this_exports_date(excel):
    book = excel.add_book({"Items": export(0, 0), "Settings": OPTIONS})
    said = press(excel, adopt_plan)
    assert "Adopted the plan" in said and "Proven optimal" in said and "differ: start." in said
    assert book.ActiveSheet is book["Schedule"] and {"Summary", "Columns"} <= set(book.tabs())
    assert column(book["Schedule"], "Cycle (days)") == [14, 14]
    assert column(book["Schedule"], "First order") == [datetime(2027, 1, 4)] * 2
    assert (book["Settings"]["A2"], book["Settings"]["B2"]) == ("start", None)


def test_a_date_that_a_formula_gives_is_not_cleared(excel):
    book = excel.add_book({"Items": export(0, 0), "Settings": OPTIONS})
    book["Settings"].put([[Formula("=TODAY()", datetime(2027, 1, 4))]], "B2")
    assert "Cleared" not in press(excel, adopt_plan)
    assert book["Settings"]["B2"].text == "=TODAY()"


def test_order_now_fills_up_to_the_level_and_changes_only_orders(excel, book):
    before = {sheet.Name: dict(sheet.cells) for sheet in book.sheets if sheet.Name != "Orders"}
    assert "2 order lines" in press(excel, order_now)
    assert ordered(book) == {"A": 110, "B": 125} and book.ActiveSheet is book["Orders"]
    assert {sheet.Name: sheet.cells for sheet in book.sheets if sheet.Name != "Orders"} == before


def test_each_supplier_starts_a_printed_page(excel, book):
    press(excel, order_now)
    rows = {cell: row for (row, _), cell in book["Orders"].cells.items() if cell in ("A", "B")}
    assert any(rows["A"] < row <= rows["B"] for row in book["Orders"].page_breaks)


def test_edits_are_followed_and_outlast_every_button_but_adopt_plan(excel, book):
    book["Schedule"].put([[2, 28, datetime(2027, 1, 18)]], "B3")
    book["Schedule"].put([["agreed with South"]], "K3")
    edited = dict(book["Schedule"].cells)
    for button in (group_items, check_data, settings, order_now):
        book["Schedule"].select("A1:D3")
        press(excel, button)
    assert book["Schedule"].cells == edited and ordered(book) == {"A": 110, "B": 265}
    tabs = book.tabs()
    assert "1 item moved" in press(excel, adopt_plan)
    assert book.tabs() == [tab for tab in tabs if tab != "Check"]
    assert column(book["Schedule"], "Cycle (days)") == [14, 14]


def test_a_bad_edit_is_named_and_selected(excel, book):
    book["Schedule"].put([["soon"]], "D3")
    assert "cell D3" in press(excel, order_now, fails=True)
    assert (book.ActiveSheet.Name, book.ActiveSheet.selected.address()) == ("Schedule", "D3")


def test_a_protected_schedule_is_not_replaced(excel, book):
    book["Schedule"].ProtectContents = True
    before = dict(book["Schedule"].cells)
    assert "'Schedule' is protected" in press(excel, adopt_plan, fails=True)
    assert book["Schedule"].cells == before


def test_without_a_schedule_it_says_to_adopt(excel):
    excel.add_book({"Items": export(0, 0), "Settings": OPTIONS})
    assert "Adopt plan" in press(excel, order_now, fails=True)


def test_selected_rows_do_not_narrow_the_orders(excel, book):
    book["Items"].select("A3:E4")
    press(excel, order_now)
    assert ordered(book) == {"A": 110, "B": 125}


def test_an_export_on_a_new_sheet_is_used_if_it_is_on_show(excel):
    book = excel.add_book({"Items": export(0, 0), "Settings": OPTIONS, "Week 3": []})
    press(excel, adopt_plan)
    book["Week 3"].put(export(50, 60))
    book["Settings"].put([[datetime(2027, 1, 18)]], "B3")
    book["Week 3"].select("A1:E3")
    assert "from sheet 'Week 3'" in press(excel, order_now)
    assert ordered(book) == {"A": 90, "B": 80}


def test_stock_pasted_on_a_sheet_of_its_own_is_not_taken_for_the_list(excel):
    rows = export(0, 0)
    stock = [[row[0], row[4]] for row in rows]
    book = excel.add_book({"Items": [row[:4] for row in rows], "Stock": stock, "Settings": OPTIONS})
    press(excel, adopt_plan)
    book["Stock"].put([[30], [15]], "B2")
    book["Settings"].put([[datetime(2027, 1, 18)]], "B3")
    book["Stock"].select("A1:B3")
    assert "not used" not in press(excel, order_now)
    assert ordered(book) == {"A": 110, "B": 125} and "stale" not in texts(book["Orders"])


def test_open_orders_on_their_own_sheet_are_not_bought_again(excel):
    book = excel.add_book({"Items": export(0, 0), "Settings": OPTIONS, "Open orders": []})
    press(excel, adopt_plan)
    book["Items"].put(export(30, 15))
    book["Settings"].put([[datetime(2027, 1, 18)]], "B3")
    book["Open orders"].put([["Item", "Open quantity", "Due date"], ["A", 40, datetime(2027, 1, 20)]])
    book["Open orders"].select("A1:C2")
    press(excel, order_now)
    assert ordered(book) == {"A": 70, "B": 125}


def test_a_schedule_that_is_kept_under_another_name_changes_no_order(excel, book):
    book["Schedule"].Name = "January"
    book["Settings"].put([[datetime(2027, 1, 18)]], "B2")
    press(excel, adopt_plan)
    book["Items"].put(export(50, 60))
    book["Settings"].put([[datetime(2027, 2, 1)]], "B3")
    assert "January" not in press(excel, order_now)
    assert ordered(book) == {"A": 90, "B": 80}
