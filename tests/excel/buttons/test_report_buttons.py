"""Group items, from a live list to a live report."""

from datetime import date, datetime

import openpyxl
import pytest

from cyclewise.cli import main
from cyclewise.excel.buttons import check_data, group_items
from cyclewise.sheets.cells import CellError
from tests.excel.buttons.application import MANUAL
from tests.excel.buttons.cells import Formula
from tests.excel.buttons.pressing import colour, column, items, press, texts
from tests.planning.first_principles import least_cost

REPORT = ["Summary", "Plan", "Calendar", "Skipped", "Notes"]


def options(**values):
    return [["cyclewise option", "Value"], *values.items()]


def by_supplier(count=12):
    header, *rows = items(count)
    return [[*header, "Supplier"], *([*row, f"S{number % 3}"] for number, row in enumerate(rows))]


@pytest.fixture
def command_output(tmp_path):
    rows = by_supplier(30)
    rows[1][0], rows[2][0], rows[3][1], rows[4][1] = "0012", "3-4", "many", 0
    source = openpyxl.Workbook()
    source.active.title = "Items"
    for row in rows:
        source.active.append(row)
    settings = source.create_sheet("Settings")
    for row in options(groups=3, by="supplier", start=date(2027, 1, 4)):
        settings.append(row)
    source.save(tmp_path / "stock.xlsx")
    assert main(["plan", str(tmp_path / "stock.xlsx")]) == 0
    return tmp_path / "stock.xlsx", tmp_path / "stock-plan.xlsx"


def test_the_report_is_the_commands_cell_for_cell(excel, command_output):
    source, report = command_output
    book = excel.open(source)
    said = press(excel, group_items)
    assert "Proven optimal" in said and "1 row that could not be read" in said
    readable = [row for at, row in enumerate(by_supplier(30)) if at not in (0, 3, 4)]
    suppliers = [[row[1:4] for row in readable if row[4] == name] for name in ("S0", "S1", "S2")]
    least = sum(least_cost(*zip(*rows, strict=True), 3) for rows in suppliers)
    assert sum(column(book["Plan"], "Annual cost")) == pytest.approx(least)
    expected = openpyxl.load_workbook(report)
    assert book.tabs() == expected.sheetnames and book.ActiveSheet is book["Summary"]
    for sheet in expected.worksheets[2:]:
        live = book[sheet.title]
        filled = [cell for row in sheet.iter_rows() for cell in row if cell.value is not None]
        assert live.cells == {(cell.row, cell.column): cell.value for cell in filled}
        assert len(live.charts) == len(sheet._charts)
        for cell in filled:
            look = live.format_of(cell.row, cell.column)
            fill = colour(look["fill"])[1:] if "fill" in look else "000000"
            found = (look.get("number_format", "General"), look.get("bold", False), look["size"], fill)
            assert found == (cell.number_format, cell.font.b, cell.font.sz, cell.fill.fgColor.rgb[2:])


def test_a_report_written_by_the_command_is_refreshed_in_place(excel, command_output):
    book = excel.open(command_output[1])
    tabs, summary, charts = book.tabs(), dict(book["Summary"].cells), len(book["Summary"].charts)
    press(excel, group_items)
    assert (book.tabs(), book["Summary"].cells, len(book["Summary"].charts)) == (tabs, summary, charts)


def test_calls_to_excel_do_not_grow_with_the_rows(excel):
    def calls(count):
        excel.add_book({"Items": items(count), "Settings": options(cycles="7, 28")}, f"{count}.xlsx")
        before = excel.calls.total()
        press(excel, group_items)
        return excel.calls.total() - before

    few = calls(30)
    assert calls(3000) < 1.05 * few


def test_a_second_click_refreshes_the_same_sheets(excel):
    book = excel.add_book({"Items": items(12)})
    press(excel, group_items)
    sheets, charts = list(book.sheets), len(book["Summary"].charts)
    book["Plan"].filtered_out = {11, 12, 13}
    book["Summary"].ChartObjects().Add(0, 0, 9, 9).Name = "Mine"
    book["Items"].cells = {place: cell for place, cell in book["Items"].cells.items() if place[0] <= 6}
    press(excel, group_items)
    assert book.sheets == sheets and book.tabs() == ["Items", *REPORT]
    assert column(book["Plan"], "Item") == ["P1", "P2", "P3", "P4", "P5"]
    assert len(book["Summary"].charts) == charts + 1 and book["Summary"].charts[0].Name == "Mine"
    assert not any(name.Visible for name in book.names)


def test_the_users_sheet_with_one_of_our_names_is_safe(excel):
    book = excel.add_book({"Items": items(), "PLAN": [["mine"]]})
    assert "Plan (cyclewise)" in press(excel, group_items)
    tabs = book.tabs()
    press(excel, group_items)
    assert book.tabs() == tabs and book["PLAN"].cells == {(1, 1): "mine"}


@pytest.mark.parametrize("change", ["rename", "add a column", "add a formula that shows nothing"])
def test_a_report_sheet_that_the_user_has_made_their_own_is_kept(excel, change):
    book = excel.add_book({"Items": items()})
    press(excel, group_items)
    plan = book["Plan"]
    if change == "rename":
        plan.Name = "March"
    else:
        plan.put([["ordered" if change == "add a column" else Formula('=""', "")]], "Z2")
    kept = dict(plan.cells)
    book["Items"].put([[1]], "B2")
    press(excel, group_items)
    assert plan.cells == kept and len(book.sheets) == len(REPORT) + 2


@pytest.mark.parametrize("use", [None, "formula", "picture"])
def test_a_sheet_that_the_new_report_lacks_goes_unless_it_is_used(excel, use):
    book = excel.add_book({"Items": by_supplier(), "Settings": options(by="supplier"), "Mine": []})
    press(excel, group_items)
    press(excel, check_data)
    if use == "formula":
        book["Mine"].put([[Formula("='By supplier'!B2")]])
    elif use == "picture":
        book["By supplier"].pictures.append("logo")
    del book["Settings"].cells[2, 2]
    press(excel, group_items)
    assert "Groups" not in book.tabs() and "Check" not in book.tabs()
    assert "S1" not in texts(book["By supplier"]) if use else "By supplier" not in book.tabs()


def test_an_error_cell_is_a_skipped_row(excel):
    rows = items()
    rows[3][1] = Formula("=NA()", CellError("#N/A"))
    book = excel.add_book({"Items": rows})
    press(excel, group_items)
    assert "#N/A" in texts(book["Skipped"]) and "P3" in texts(book["Skipped"])


def test_a_missing_cost_opens_settings_at_its_cell(excel):
    book = excel.add_book({"Items": [row[:3] for row in items()]})
    assert "order_cost" in press(excel, group_items, fails=True)
    settings = book.ActiveSheet
    row, at = settings.selected[:2]
    assert (settings.Name, settings[f"A{row}"], at) == ("Settings", "order_cost", 2)
    settings.put([[15]], f"B{row}")
    press(excel, group_items)
    assert len(column(book["Plan"], "Item")) == 12


def test_manual_calculation_is_caught_up_and_stays_manual(excel):
    excel.add_book({"Items": items()})
    excel.Calculation, excel.StatusBar = MANUAL, "the user's own"
    assert "manual" in press(excel, group_items)
    assert excel.calculated == 1 and "cyclewise: writing Plan..." in excel.statuses


def test_a_protected_workbook_is_left_as_it_is(excel):
    book = excel.add_book({"Items": items()})
    book.ProtectStructure = True
    assert "Protect Workbook" in press(excel, group_items, fails=True)
    assert book.tabs() == ["Items"]


def test_a_protected_report_sheet_stops_the_whole_refresh(excel):
    book = excel.add_book({"Items": items()})
    press(excel, group_items)
    book["Notes"].ProtectContents, summary = True, dict(book["Summary"].cells)
    book["Items"].put([[1]], "B2")
    assert "'Notes' is protected" in press(excel, group_items, fails=True)
    assert book["Summary"].cells == summary


@pytest.mark.parametrize(("name", "read_only"), [("stock.xlsx", True), ("stock.csv", False)])
def test_a_workbook_that_save_would_not_keep_gets_its_report_and_a_reminder(excel, name, read_only):
    book = excel.add_book({"Items": items()}, name)
    book.ReadOnly = read_only
    assert "Save As" in press(excel, group_items) and "Plan" in book.tabs()


def test_formatting_that_excel_refuses_is_mentioned(excel):
    book = excel.add_book({"Items": items()})
    excel.refused = {"Orientation"}
    assert "would not set: the print set-up." in press(excel, group_items)
    assert isinstance(book["Calendar"]["A2"], datetime)


def test_a_failure_halfway_restores_excel_and_the_next_click_recovers(excel):
    book = excel.add_book({"Items": items()})
    press(excel, group_items)
    plan = dict(book["Plan"].cells)
    excel.refused = {"UnMerge"}
    said = press(excel, group_items, fails=True)
    assert "could not finish" in said and "Traceback" not in said
    excel.refused = set()
    press(excel, group_items)
    assert book.tabs() == ["Items", *REPORT] and book["Plan"].cells == plan
