"""The buttons ask on the Columns sheet, and read histories and lookups."""

import re
from datetime import datetime

from cyclewise.excel import buttons
from tests.excel.buttons.pressing import column, press, texts

DAYS = [datetime(2026, 1, 1), datetime(2026, 7, 2), datetime(2026, 12, 31)]
SALES = [
    ["Tanggal", "Barang", "Jumlah"],
    *([day, *line] for day, line in zip(DAYS, (["A", 10], ["B", 5], ["A", 30]), strict=True)),
]
PRICES = [["Item", "Unit cost"], ["B", 2], ["A", 8]]
SETTINGS = [["cyclewise option", "Value"], ["holding_rate", 0.25], ["order_cost", 20]]


def test_group_items_opens_columns_when_a_field_is_missing(excel):
    book = excel.add_book({"Sales": SALES, "Prices": PRICES, "Settings": SETTINGS})
    assert "Sheet 'Columns' is now open" in press(excel, buttons.group_items, fails=True)
    assert book.ActiveSheet is book["Columns"]
    assert [book["Columns"][f"C{row}"] for row in range(2, 7)] == [*SALES[0], *PRICES[0]]
    book["Columns"].put([["id"], ["demand"]], "E3")
    said = press(excel, buttons.group_items)
    assert "purchases of 330 a year" in said and "with fields from 'Prices'" in said and "Assumed" not in said
    assert (column(book["Plan"], "Item"), column(book["Plan"], "Annual demand")) == (["A", "B"], [40, 5])
    assert book.ActiveSheet is book["Summary"]


def test_a_guess_is_planned_said_and_offered_for_confirming(excel):
    book = excel.add_book({"Items": [["SKU", "Demand", "Price"], ["A", 40, 8]], "Settings": SETTINGS})
    assert "Assumed, so check before you order: 'Price'" in press(excel, buttons.group_items)
    assert (book.ActiveSheet is book["Columns"], book["Columns"]["E4"]) == (True, "unit_cost (guess)")
    book["Columns"].put([["unit_cost"]], "E4")
    assert "Assumed" not in press(excel, buttons.group_items)


def test_a_message_names_the_cell_to_fill_in(excel):
    excel.add_book(
        {
            "Items": [["SKU", "Demand", "Unit cost"], ["A", 40, 8]],
            "Settings": [*SETTINGS[:2], ["order_cost", None]],
        }
    )
    said = press(excel, buttons.group_items, fails=True)
    assert "give order_cost (Settings!B3)" in said and "--" not in said


def test_check_data_keeps_picks_and_the_users_own_cells(excel):
    book = excel.add_book(
        {"Items": [["SKU", "Demand", "Price", "Net"], ["A", 40, 9, 8]], "Settings": SETTINGS}
    )
    press(excel, buttons.check_data)
    book["Columns"].put([["unit_cost"]], "E5")
    assert press(excel, buttons.check_data).startswith("OK")
    assert (bool(book["Columns"]["E4"]), book["Columns"]["E5"]) == (False, "unit_cost")
    book["Columns"].put([["ask the buyer"]], "K2")
    press(excel, buttons.check_data)
    assert "ask the buyer" in texts(book["Columns"])


def test_insert_formulas_plans_a_history_through_cycle_items(on_windows):
    sales = [["Date", "Item", "Units sold"], *SALES[1:]]
    book = on_windows.add_book({"Sales": sales, "Prices": PRICES, "Settings": SETTINGS})
    press(on_windows, buttons.insert_formulas)
    sheet = book["Formulas"]
    items = re.fullmatch(r"=CYCLE_COST\((.*)#,,,Settings!\$A:\$B\)", sheet["B2"].text)[1]
    assert sheet[items].text == "=CYCLE_ITEMS(Sales!$A:$C,Prices!$A:$B,Settings!$A:$B)"
    assert sheet["A5"].text == f"=INDEX({items}#,0,1)"
    assert "already" in press(on_windows, buttons.insert_formulas)
