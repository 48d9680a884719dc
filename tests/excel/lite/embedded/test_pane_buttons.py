import copy
import shutil
from datetime import date

import pytest

from cyclewise.cli import main
from cyclewise.excel.lite.embedded import office_drawing, office_reading
from cyclewise.excel.lite.embedded.pane_buttons import press
from cyclewise.schema.options import OPTIONS
from cyclewise.sheets.cells import Area
from cyclewise.sheets.serial_dates import serial_number
from tests.built import template
from tests.excel.lite.cases import changed, settings
from tests.excel.lite.clicking import assert_holds_report, book_of, click
from tests.excel.lite.office import filled, new_sheet
from tests.excel.lite.stored import opened
from tests.helpers import BEST_OF_THREE, ITEMS, with_column

SETTINGS = [["cyclewise option", "Value"], ["groups", 3], ["start", "2027-01-04"]]
SUPPLIED = with_column(ITEMS, "supplier", ["North", "South"] * 3 + ["North"])


def values(book, name):
    return list(filled(book["sheets"][name]).values())


def by_supplier():
    """Return a workbook whose report has sheets that its next report will lack."""
    book = book_of(Items=SUPPLIED, Settings=[*SETTINGS, ["by", "supplier"]])
    click("Group items", book)
    book["sheets"]["Settings"] = new_sheet(SETTINGS)
    return book


@pytest.mark.slow
@pytest.mark.parametrize("name", ["example", "history", "suppliers", "joint"])
def test_a_report_of_the_command_is_refreshed_in_place(name, tmp_path, monkeypatch):
    monkeypatch.setattr(office_drawing, "REQUEST_CHARACTERS", 300)
    monkeypatch.setattr(office_reading, "BLOCK_CELLS", 70)
    source = shutil.copy(template(name), tmp_path / "items.xlsx")
    assert main(["plan", str(source)]) == 0
    book = opened(tmp_path / "items-plan.xlsx")
    before = copy.deepcopy(book["sheets"])
    assert before["Summary"]["charts"]
    assert "Proven optimal" in click("Group items", book)
    assert_holds_report(book, source)
    assert (list(book["sheets"]), book["active"]) == (list(before), "Summary")
    assert all(book["sheets"][own] == before[own] for own in opened(source)["sheets"])


@pytest.mark.slow
def test_the_replay_has_its_list_formulas_and_chart_and_is_folded_only_once():
    book = opened(template("history"))
    for _ in range(2):
        click("Group items", book)
    replay = book["sheets"]["Replay"]
    (chart,) = replay["charts"].values()
    assert [each["name"] for each in chart["series"]] == ["Sold", "Forecast", "Lowest stock"]
    assert (chart["chartType"], chart["plotVisibleOnly"], len(replay["set"]["grouped"])) == ("Line", False, 1)
    first = Area.parse(chart["series"][0]["values"])
    assert "INDEX(" in replay["cells"][f"{first.top},{first.left}"]["formula"]
    assert any(
        key.startswith("rule") and rule["list"]["source"][0] == "=" for key, rule in replay["set"].items()
    )


def test_a_shorter_list_leaves_nothing_of_the_longer_report():
    book, fresh = book_of(Items=ITEMS, Settings=SETTINGS), book_of(Items=ITEMS[:4], Settings=SETTINGS)
    assert f"{BEST_OF_THREE:,.2f}" in click("Group items", book)
    book["sheets"]["Items"] = new_sheet(ITEMS[:4])
    assert click("Group items", book) == click("Group items", fresh)
    for name, sheet in fresh["sheets"].items():
        assert (filled(book["sheets"][name]), book["sheets"][name]["merges"]) == (
            filled(sheet),
            sheet["merges"],
        )


@pytest.mark.parametrize("text", ["0012", "=1+1", "+A", "'quoted"])
def test_text_stays_text(text):
    book = book_of(Items=changed(ITEMS, 1, 0, text))
    click("Group items", book)
    assert text in values(book, "Plan")


@pytest.mark.parametrize("change", ["added cell", "added table", "their own"])
def test_a_sheet_that_the_user_has_made_theirs_is_kept(change):
    book = book_of(Items=ITEMS)
    click("Group items", book)
    plan = book["sheets"]["Plan"]
    if change == "added cell":
        plan["cells"]["2,40"] = {"value": "ask Jo"}
    elif change == "added table":
        plan["tables"]["Mine"] = "A1:C4"
    else:
        plan = book["sheets"]["Plan"] = new_sheet([["my plan"]])
    kept = copy.deepcopy(plan)
    for _ in range(2):
        assert "Plan (cyclewise)," in click("Group items", book)
    assert book["sheets"]["Plan"] == kept


def test_a_renamed_report_sheet_is_kept_and_a_check_replaces_no_report():
    book = book_of(Items=ITEMS)
    click("Group items", book)
    kept = copy.deepcopy(book["sheets"].setdefault("May", book["sheets"].pop("Plan")))
    click("Group items", book)
    report = copy.deepcopy(book["sheets"])
    assert click("Check data", book) == click("Check data", book)
    assert book["sheets"].keys() - report.keys() == {"Check", "Columns"}
    assert (book["sheets"]["May"], book["sheets"]["Plan"]) == (kept, report["Plan"])


def test_a_sheet_that_the_new_report_lacks_is_removed():
    click("Group items", book := by_supplier())
    assert "Groups" not in book["sheets"]


@pytest.mark.parametrize("use", ["formula", "name", "shape", "chart"])
def test_a_sheet_that_the_new_report_lacks_is_emptied_if_it_is_used(use):
    book = by_supplier()
    if use == "formula":
        book["sheets"]["Settings"]["cells"]["1,5"] = {"value": 1, "formula": "=Groups!B2"}
    elif use == "name":
        book["names"] = {"first": "=Groups!$B$2"}
    else:
        book["sheets"]["Groups"][f"{use}s"] = {"Mine": {}}
    click("Group items", book)
    (left,) = values(book, "Groups")
    assert "kept because you use it" in left


@pytest.mark.parametrize("locked", ["Notes", None])
def test_protection_is_refused_before_anything_changes(locked):
    book = by_supplier()
    (book["sheets"][locked] if locked else book)["protected"] = True
    before = copy.deepcopy(book)
    assert "is protected" in click("Group items", book)
    assert book == before


def test_a_missing_column_is_asked_for_and_the_answer_is_used():
    book = book_of(Items=changed(ITEMS, 0, 1, "Zyx"), Settings=SETTINGS)
    said = click("Group items", book)
    assert ("Read as" in said, "--" in said, book["active"]) == (True, False, "Columns")
    book["sheets"]["Columns"]["cells"]["3,5"]["value"] = "demand"
    assert f"{BEST_OF_THREE:,.2f}" in click("Group items", book)


def test_a_guess_opens_the_columns_sheet_after_the_report():
    rows = [["SKU", "Demand", "Price"], ["A", 40, 8]]
    book = book_of(Items=rows, Settings=[*SETTINGS, ["holding_rate", 0.25], ["order_cost", 20]])
    assert "The report is in" in click("Group items", book)
    assert book["active"] == "Columns"
    assert any(str(cell).endswith("(guess)") for cell in values(book, "Columns"))


def test_a_missing_option_is_named_by_its_cell():
    book = book_of(Items=[row[:4] for row in ITEMS])
    assert "fill in order_cost" in click("Group items", book)
    row = next(number for number, (name, _) in enumerate(settings(), 1) if name == "order_cost")
    assert (book["active"], book["selected"]) == ("Settings", f"B{row}")
    assert book["sheets"]["Settings"]["set"]["grouped"][0][0] == "ByRows"
    assert f"order_cost (Settings!B{row})" in click("Group items", book)
    book["sheets"]["Settings"]["cells"][f"{row},2"]["value"] = 20
    assert "Proven optimal" in click("Group items", book)


@pytest.mark.parametrize("date1904", [False, True])
def test_dates_are_known_by_their_format_in_either_system(date1904):
    start = serial_number(date(2027, 1, 4), date1904=date1904)
    book = book_of(Items=ITEMS, Settings=changed(SETTINGS, 2, 1, start)) | {"date1904": date1904}
    book["sheets"]["Settings"]["cells"]["3,2"]["numberFormat"] = "d/m/yyyy"
    click("Group items", book)
    assert filled(book["sheets"]["Calendar"])[2, 1] == start
    assert any("2027-01-04" in str(cell) for cell in values(book, "Notes"))


def test_a_merged_supplier_serves_each_of_its_rows():
    rows = with_column(ITEMS, "supplier", ["North", None, None, "South", None, None, None])
    book = book_of(Items=rows, Settings=[*SETTINGS, ["by", "supplier"]])
    book["sheets"]["Items"]["merges"] = ["F2:F4", "F5:F8"]
    click("Group items", book)
    assert [values(book, "Plan").count(name) for name in ("North", "South")] == [3, 4]


def test_any_number_of_merged_areas_is_read():
    header, *_ = SUPPLIED
    rows = [[f"P{n}", 900, 2, 1, 20, None if n % 2 else f"S{n // 2 % 3}"] for n in range(1200)]
    book = book_of(Items=[header, *rows], Settings=[*SETTINGS, ["by", "supplier"]])
    book["sheets"]["Items"]["merges"] = [f"F{row}:F{row + 1}" for row in range(2, 1202, 2)]
    click("Group items", book)
    assert [values(book, "Plan").count(name) for name in ("S0", "S1", "S2")] == [400] * 3


@pytest.mark.slow
def test_no_request_is_too_large_for_the_web():
    rows = [[f"P{n}", 900 + n, 2, 1, 20, "x" * 900] for n in range(6000)]
    book = book_of(Items=[[*ITEMS[0], "Description"], *rows], Settings=SETTINGS)
    assert "6,000 items" in click("Group items", book)


def test_rows_that_are_filtered_out_are_mentioned_as_on_the_ribbon():
    book = book_of(Items=ITEMS, Settings=SETTINGS)
    book["sheets"]["Items"]["hidden rows"] = [3, 4]
    click("Group items", book)
    assert any("hidden" in str(cell) for cell in values(book, "Notes"))


@pytest.mark.parametrize(
    ("refused", "named"),
    [("zoom", "the print set-up"), ("bold", "cell styles"), ("markerSize", "some chart formatting")],
)
def test_formatting_that_excel_refuses_costs_no_figure(refused, named):
    whole = book_of(Items=ITEMS, Settings=SETTINGS)
    book = copy.deepcopy(whole) | {"refuses": [refused]}
    assert click("Group items", book) == (
        f"{click('Group items', whole)}\nThe figures are complete, but Excel would not set: {named}.\n"
    )
    assert {name: filled(sheet) for name, sheet in book["sheets"].items()} == {
        name: filled(sheet) for name, sheet in whole["sheets"].items()
    }


def test_a_failure_halfway_is_a_plain_message_and_the_next_click_recovers():
    book = book_of(Items=ITEMS, Settings=SETTINGS) | {"refuses": ["values"]}
    said = click("Group items", book)
    assert "could not finish" in said and "Traceback" not in said
    del book["refuses"]
    assert "The report is in: Summary, Plan" in click("Group items", book)


def test_manual_calculation_is_caught_up():
    book = book_of(Items=ITEMS, Settings=SETTINGS) | {"calculation": "Manual"}
    assert "calculated first" in click("Group items", book)
    assert book["calculated"] == "Recalculate"


def test_settings_adds_the_options_that_an_older_sheet_lacks():
    book = book_of(Items=ITEMS, Settings=SETTINGS)
    assert "Options added from row 4" in click("Settings", book)
    cells = filled(book["sheets"]["Settings"])
    assert sorted(cell for (row, column), cell in cells.items() if column == 1 and row > 1) == sorted(OPTIONS)
    assert (cells[2, 2], book["active"]) == (3, "Settings")


def test_the_weekly_routine():
    """Each item uses 10 units a day and is ordered every 14 days, until B's cycle is edited to 28."""
    header = ["Item", "Supplier", "Annual demand", "Holding cost", "Order cost", "On hand"]
    rows = [header, ["A", "North", 3650, 1, 20, 0], ["B", "South", 3650, 1, 20, 0]]
    book = book_of(Items=rows, Settings=[*SETTINGS, ["cycles", "14"], ["on", None]])
    assert "differ: start." in click("Adopt plan", book)
    assert (book["active"], filled(book["sheets"]["Settings"]).get((3, 2))) == ("Schedule", None)

    book["sheets"]["Items"] = new_sheet(changed(changed(rows, 1, 5, 30), 2, 5, 15))
    book["sheets"]["Settings"]["cells"]["5,2"] = {"value": "2027-01-18"}
    schedule = book["sheets"]["Schedule"]["cells"]
    for column, entry in ((2, 2), (3, 28), (4, "soon")):
        schedule[f"3,{column}"]["value"] = entry
    assert "cell D3" in click("Order now", book)
    assert (book["active"], book["selected"]) == ("Schedule", "D3")

    schedule["3,4"]["value"] = serial_number(date(2027, 1, 18))
    before = copy.deepcopy(book["sheets"])
    click("Order now", book)
    assert {110, 265} <= set(values(book, "Orders")) and book["sheets"]["Orders"]["set"]["breaks"]
    assert [name for name, sheet in book["sheets"].items() if sheet != before[name]] == ["Orders"]


def test_an_export_that_is_named_in_settings_takes_no_stock_from_the_last_one():
    header = ["Item", "Annual demand", "Holding cost", "Order cost", "On hand"]
    options = [*SETTINGS, ["cycles", "14"], ["on", None], ["sheet", None]]
    book = book_of(Items=[header, ["A", 3650, 1, 20, 0]], Settings=options)
    click("Adopt plan", book)
    book["sheets"]["Week 3"] = new_sheet([header, ["A", 3650, 1, 20, 30]])
    book["sheets"]["Settings"]["cells"] |= {"5,2": {"value": "2027-01-18"}, "6,2": {"value": "Week 3"}}
    assert "from sheet 'Week 3'." in click("Order now", book)
    assert 140 - 30 in values(book, "Orders")


def test_an_older_xlwings_is_named_as_the_cause(capsys):
    with pytest.raises(StopIteration):
        press("Group items", object()).send(None)
    assert "0.37.13" in capsys.readouterr().out
