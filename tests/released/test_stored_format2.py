"""What users stored with the second release still opens whole. See format2/README.md."""

import json
import shutil
from pathlib import Path

from cyclewise.excel.buttons import group_items
from cyclewise.excel.lite.main_file import main_py
from tests.excel.buttons.conftest import excel, on_macos, on_windows  # noqa: F401 (fixtures)
from tests.excel.buttons.pressing import column, press
from tests.excel.lite.stored import parts, properties
from tests.files.package_rules import check_package
from tests.planning.cases import close_to
from tests.released.test_stored import formulas, under, values

STORED = Path(__file__).parent / "format2"
USERS_SHEETS = ["Sales", "Prices", "Settings"]
REPORT_SHEETS = ["Summary", "By supplier", "Groups", "Trade-off", "Plan", "Calendar", "Orders", "Item list"]
PLAN_COLUMNS = ["Item", "Supplier", "Cycle (days)", "Order quantity", "Annual cost", "Annual demand"]


def test_the_columns_and_settings_sheets_keep_their_meaning(command):
    """Only the Columns sheet says that Moved is the demand and that Qty is not."""
    document = json.loads(command("plan", STORED / "report.xlsx", "--json"))
    columns = document["read"]["columns"]
    assert [columns[field] for field in ("demand", "unit_cost", "lead_time")] == ["Moved", "Net", "Lead time"]
    assert [item["demand"] for item in document["items"]] == close_to([4920.0, 1140.0, 2760.0, 216.0])
    stored = values(STORED / "report.xlsx")["Plan"]
    assert [item["cost"] for item in document["items"]] == close_to(under("Annual cost", stored))


def test_the_command_refreshes_a_report_in_place(command, tmp_path):
    report = Path(shutil.copy(STORED / "report.xlsx", tmp_path))
    command("plan", report, "-o", report)
    check_package(report)
    before, after = values(STORED / "report.xlsx"), values(report)
    assert [name for name in after if name in USERS_SHEETS + REPORT_SHEETS] == USERS_SHEETS + REPORT_SHEETS
    assert not [name for name in after if "(cyclewise" in name]
    assert [after[name] for name in USERS_SHEETS] == [before[name] for name in USERS_SHEETS]
    for header in PLAN_COLUMNS:
        assert under(header, after["Plan"]) == close_to(under(header, before["Plan"])), header
    picks = dict(zip(under("Header", after["Columns"]), under("Read as", after["Columns"]), strict=True))
    assert (picks["Moved"], picks["Net"], picks["Qty"]) == ("demand", "unit_cost", None)


def test_the_button_refreshes_it_alike(excel):  # noqa: F811
    book = excel.open(STORED / "report.xlsx")
    book["Summary"].select("A1")
    press(excel, group_items)
    assert not [name for name in book.tabs() if "(cyclewise" in name]
    stored = values(STORED / "report.xlsx")["Plan"]
    for header in PLAN_COLUMNS:
        assert column(book["Plan"], header) == close_to(under(header, stored)), header


def test_recalculating_gives_the_stored_results_in_their_cells(command, tmp_path):
    command("recalc", STORED / "formulas.xlsx", "-o", "again.xlsx")
    check_package(tmp_path / "again.xlsx")
    assert formulas("again.xlsx") == formulas(STORED / "formulas.xlsx")
    before, after = values(STORED / "formulas.xlsx"), values("again.xlsx")
    assert [row[:5] for row in after["Items"]] == close_to(
        [row[:5] for row in before["Items"]]
    )  # then warnings
    for title in ("Plan formula", "Orders formula", "Trade-off formula"):
        assert len(before[title]) > 4 and after[title] == close_to(before[title]), title


def test_the_code_in_a_lite_workbook_is_upgraded_and_nothing_else_changes(command):
    command("addin", "embed", STORED / "lite.xlsx", "-o", "upgraded.xlsx")
    before = properties(STORED / "lite.xlsx")
    assert "Version 0.1.0" in before["main.py"]
    assert properties("upgraded.xlsx") == before | {"main.py": main_py()}
    old, new = parts(STORED / "lite.xlsx"), parts("upgraded.xlsx")
    assert [name for name in old if "worksheets/" in name and old[name] != new[name]] == []


def test_a_lite_workbook_is_recalculated_and_planned_with_its_old_code_kept(command):
    stored = values(STORED / "lite.xlsx")["Results"][1][1]
    command("recalc", STORED / "lite.xlsx", "-o", "again.xlsx")
    assert values("again.xlsx")["Results"][1][1] == close_to(stored)
    document = json.loads(command("plan", STORED / "lite.xlsx", "-o", "planned.xlsx", "--json"))
    assert document["total_cost"] == close_to(stored)
    for written in ("again.xlsx", "planned.xlsx"):
        assert properties(written) == properties(STORED / "lite.xlsx")
        assert formulas(written).items() >= formulas(STORED / "lite.xlsx").items()
