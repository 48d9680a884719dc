"""Settings, Check data and Repair formulas."""

import pytest

from cyclewise.excel import buttons
from cyclewise.schema.options import OPTIONS
from tests.excel.buttons.cells import Formula
from tests.excel.buttons.pressing import items, press, texts


def test_settings_has_every_option_with_help_and_drop_downs(excel):
    book = excel.add_book({"Items": items()})
    assert "starts from whole weeks" in press(excel, buttons.settings)
    sheet = book.ActiveSheet
    rows = {cell: row for (row, at), cell in sheet.cells.items() if at == 1}
    lists = {area.top: tuple(found["choices"]) for area, found in sheet.drop_downs.items()}
    for name, option in OPTIONS.items():
        assert (sheet[f"C{rows[name]}"], lists.get(rows[name], ())) == (option.help, option.choices)
    cells = dict(sheet.cells)
    book["Items"].select("A1")
    sheet.Visible = 0
    press(excel, buttons.settings)
    assert book.tabs() == ["Items", "Settings"] and book.ActiveSheet is sheet and sheet.cells == cells


def test_settings_folds_the_rarer_options_and_unfolds_one_that_is_asked_for(excel):
    book = excel.add_book({"Items": [["Item", "Demand", "Holding cost", "Order cost"], ["A", "1,234", 2, 9]]})
    press(excel, buttons.settings)
    sheet = book["Settings"]
    rows = {cell: row for (row, at), cell in sheet.cells.items() if at == 1}
    shown = [name for name in rows if name in OPTIONS and not sheet.folded.get(rows[name])]
    assert shown == [
        "holding_rate",
        "order_cost",
        "groups",
        "base",
        "service_level",
        "by",
        "start",
        "forecast",
    ]
    assert sheet.groups == [range(rows["More options"] + 1, max(rows.values()) + 1)]
    assert f"Settings!B{rows['decimal']}" in press(excel, buttons.group_items, fails=True)
    assert sheet.folded[rows["decimal"]] is False


def test_settings_adds_the_options_that_a_sheet_lacks_and_keeps_the_rest(excel):
    mine = [["Holding rate", 0.3, "from finance"], ["groups", "lots"], [None, None, Formula('=""', "")]]
    sheet = excel.add_book({"Settings": mine})["Settings"]
    before = dict(sheet.cells)
    assert "order_cost" in press(excel, buttons.settings)
    assert sheet.cells.items() >= before.items()
    added = [cell for (row, at), cell in sheet.cells.items() if at == 1 and row > 3]
    assert added == [name for name in OPTIONS if name not in ("holding_rate", "groups")]


def test_a_settings_sheet_about_something_else_is_left_alone(excel):
    book = excel.add_book({"Settings": [["Printer", "upstairs"]]})
    press(excel, buttons.settings)
    press(excel, buttons.settings)
    assert book.tabs() == ["Settings", "Settings (cyclewise)"] and len(book["Settings"].cells) == 2


def test_check_data_names_each_bad_row_and_then_clears_it(excel):
    rows = items()
    rows[4][2] = "dear"
    book = excel.add_book({"Items": rows})
    assert press(excel, buttons.check_data).startswith("1 problem")
    assert "Row 5 (P4)" in texts(book["Check"])
    book["Items"].put([[2.5]], "C5")
    assert press(excel, buttons.check_data).startswith("OK")
    assert book.tabs() == ["Items", "Check", "Columns"] and "P4" not in texts(book["Check"])


def test_check_data_reports_a_bad_option_and_leaves_the_report(excel):
    book = excel.add_book({"Items": items(), "Settings": [["groups", 2]]})
    press(excel, buttons.group_items)
    plan = dict(book["Plan"].cells)
    book["Settings"].put([["lots"]], "B1")
    press(excel, buttons.check_data)
    assert book["Check"]["A1"] == "Cannot plan" and "groups" in book["Check"]["B1"]
    assert book["Plan"].cells == plan


def test_a_bad_option_takes_group_items_to_its_cell(excel):
    book = excel.add_book({"Items": items(), "Settings": [["order_cost", 2], ["groups", "lots"]]})
    assert "lots" in press(excel, buttons.group_items, fails=True)
    assert book.ActiveSheet is book["Settings"] and book["Settings"].selected.address() == "B2"


def test_repair_reports_what_the_add_in_did(on_windows):
    on_windows.add_book({"Items": items()})
    on_windows.repairs = 3
    assert "3 formulas" in press(on_windows, buttons.repair_formulas)
    assert on_windows.repaired == ["stock.xlsx"]


@pytest.mark.parametrize("button", [buttons.insert_formulas, buttons.repair_formulas])
def test_on_macos_the_formula_buttons_point_to_group_items(on_macos, button):
    book = on_macos.add_book({"Items": items()})
    assert "Group items" in press(on_macos, button)
    assert book.tabs() == ["Items"] and not on_macos.repaired


@pytest.mark.parametrize("button", [buttons.group_items, buttons.settings, buttons.check_data])
def test_with_no_workbook_open(excel, button):
    assert "Open the workbook" in press(excel, button, fails=True)


def test_without_excel_a_button_says_so(capsys, monkeypatch):
    monkeypatch.setattr("xlwings.engines.active", None)
    buttons.group_items()
    assert "Excel is not running" in capsys.readouterr().err
