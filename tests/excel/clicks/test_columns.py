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


def test_everything_is_asked_at_once_with_the_likely_answers_filled_in(excel):
    book = excel.add_book({"Items": [["SKU", "Qty", "Value"], ["A", 400, 2.5], ["B", 90, 14.25]]})
    said = press(excel, buttons.group_items, fails=True)
    assert "\n5. " in said and "--" not in said
    assert "fill in holding_rate, order_cost and demand_per" in said
    assert (book.ActiveSheet is book["Columns"], book["Columns"]["E3"]) == (True, "demand (guess)")
    rows = {cell: row for (row, at), cell in book["Settings"].cells.items() if at == 1}
    for option, answer in {"holding_rate": 0.25, "order_cost": 20, "demand_per": "year"}.items():
        assert not book["Settings"].folded.get(rows[option])
        book["Settings"].put([[answer]], f"B{rows[option]}")
    book["Columns"].put([["demand"], ["unit_cost"]], "E3")
    assert "purchases of 2,282 a year" in press(excel, buttons.group_items)


def test_a_history_is_planned_with_fields_from_another_sheet(excel):
    book = excel.add_book({"Sales": SALES, "Prices": PRICES, "Settings": SETTINGS})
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
