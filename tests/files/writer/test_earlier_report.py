"""A second run replaces our sheets, and nothing that the user has made of them."""

import openpyxl
import pytest
from openpyxl.comments import Comment
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.table import Table

from cyclewise.files.ooxml.package import Package
from cyclewise.files.writer.earlier_report import marked_sheets, referred_to
from cyclewise.files.writer.workbook import write_into, write_new
from tests.files.package_rules import check_package
from tests.files.sample_sheets import parts_of, plan, replace_in, report, summary
from tests.files.users_workbook import users_workbook
from tests.libreoffice import convert

pytestmark = pytest.mark.filterwarnings("ignore:Sparkline Group extension")

ALL = ["Items", "Notes", "Summary", "Plan", "Skipped"]
PLAN_PART = "xl/worksheets/sheet4.xml"


@pytest.fixture
def path(tmp_path):
    write_into(users_workbook(tmp_path / "items.xlsx"), tmp_path / "plan.xlsx", report())
    return tmp_path / "plan.xlsx"


def edit(path, change):
    book = openpyxl.load_workbook(path)
    change(book)
    book.save(path)


def rerun(path, sheets=None):
    notes = write_into(path, path, sheets or report())
    check_package(path)
    return openpyxl.load_workbook(path), notes


def test_the_same_report_changes_nothing_and_adds_no_styles(path):
    before = parts_of(path)
    assert rerun(path)[1] == []
    assert parts_of(path) == before


def test_sheets_keep_the_places_that_the_user_gave_them(path):
    edit(path, lambda book: book.move_sheet("Plan", -2))
    book, notes = rerun(path, [summary(), plan(1), plan(9, "Skipped")])
    assert (book.sheetnames, notes) == (["Items", "Plan", "Notes", "Summary", "Skipped"], [])
    assert (book["Plan"].max_row, book["Skipped"].max_row, len(book["Summary"]._charts)) == (2, 10, 3)


def test_a_sheet_that_is_no_longer_wanted_goes_with_its_charts_and_names(path):
    def put_ours_first(book):
        book.move_sheet("Summary", -2)
        book["Items"].sheet_view.tabSelected = False
        book.active = book["Skipped"]

    edit(path, put_ours_first)
    book, _ = rerun(path, [plan()])
    assert (book.sheetnames, book.active.title) == (["Items", "Notes", "Plan"], "Plan")
    assert book["Notes"].print_area == "'Notes'!$A$1:$C$9"
    assert sum("charts/chart" in name for name in parts_of(path)) == 1


def test_a_new_report_removes_the_check_sheet_which_may_be_stale(path):
    rerun(path, [*report(), plan(2, "Check")])
    assert rerun(path)[0].sheetnames == ALL


def test_unmarked_sheets_are_the_users(tmp_path):
    write_new(tmp_path / "template.xlsx", [plan()], marked=False)
    assert rerun(tmp_path / "template.xlsx", [plan()])[0].sheetnames == ["Plan", "Plan (cyclewise)"]


@pytest.mark.parametrize(
    "change",
    [
        lambda sheet: sheet.cell(2, 3, "ordered"),
        lambda sheet: sheet.cell(9, 1, 0),
        lambda sheet: sheet.cell(2, 30, "=B2*2"),
        lambda sheet: setattr(sheet["A2"], "comment", Comment("Ask first", "Buyer")),
        lambda sheet: sheet.add_table(Table(displayName="Orders", ref="A1:B4")),
    ],
)
def test_a_sheet_that_the_user_has_added_to_is_kept(path, change):
    edit(path, lambda book: change(book["Plan"]))
    theirs = parts_of(path)[PLAN_PART]
    assert rerun(path)[1] == [
        "You have added to the sheet 'Plan', so it is kept. The new one is 'Plan (cyclewise)'."
    ]
    assert rerun(path)[0].sheetnames == [*ALL, "Plan (cyclewise)"]
    assert parts_of(path)[PLAN_PART] == theirs


@pytest.mark.parametrize(
    ("cell", "kept"),
    [
        (b"<c><v>1</v></c>", True),
        (b"<c\nr = 'C1'><v>1</v></c>", True),
        (b'<c t="inlineStr"><is><r><t>a</t></r></is></c>', True),
        (b'<c r="Z1" s="1"/>', False),
        (b'<c r="Z1"><v></v></c>', False),
    ],
)
def test_added_cells_are_seen_however_they_are_spelt_but_formatting_does_not_count(path, cell, kept):
    replace_in(path, PLAN_PART, b"</row>", cell + b"</row>")
    assert ("Plan (cyclewise)" in rerun(path)[0].sheetnames) == kept


def test_a_cell_added_at_the_foot_of_a_long_sheet_is_seen(path):
    write_into(path, path, [plan(30_000)])
    assert write_into(path, path, [plan(30_000)]) == []
    replace_in(path, PLAN_PART, b"</row></sheetData>", b"<c><v>1</v></c></row></sheetData>")
    assert "You have added" in write_into(path, path, [plan()])[0]


def test_a_chart_of_the_users_own_keeps_the_sheet(path):
    replace_in(path, "xl/drawings/drawing2.xml", b"cyclewise chart 3", b"Chart 4")
    assert rerun(path)[0].sheetnames == [*ALL, "Summary (cyclewise)"]


def test_a_renamed_sheet_is_the_users(path):
    edit(path, lambda book: setattr(book["Plan"], "title", "March"))
    assert rerun(path)[0].sheetnames == ["Items", "Notes", "Summary", "March", "Skipped", "Plan"]


@pytest.mark.parametrize(
    ("formula", "refers"),
    [
        ("=SUM(Plan!B:B)", True),
        ("='plan'!B2", True),
        ("=MyPlan!B2", False),
        ("='My Plan'!B2", False),
    ],
)
def test_formulas_that_read_a_replaced_sheet_are_recalculated_on_opening(path, formula, refers):
    replace_in(path, "xl/workbook.xml", b' fullCalcOnLoad="1"', b"")
    replace_in(path, "xl/worksheets/sheet1.xml", b"SUM(B2:B3)", formula[1:].encode())
    _, notes = rerun(path)
    assert ["read the sheet 'Plan'" in note for note in notes] == [True] * refers
    assert (b"fullCalcOnLoad" in parts_of(path)["xl/workbook.xml"]) == refers


def test_an_unwanted_sheet_that_the_user_refers_to_is_emptied_and_not_removed(path):
    edit(path, lambda book: book.defined_names.add(DefinedName("Bad", attr_text="Skipped!$A$2:$A$9")))
    book, _ = rerun(path, [summary(), plan()])
    assert (book.sheetnames, book["Skipped"].max_row) == (ALL, 1)
    assert rerun(path)[0]["Skipped"]["A2"].value == "P0"


def test_the_users_names_and_the_code_name_of_a_replaced_sheet_stay(path):
    def adopt(book):
        book["Plan"].defined_names.add(DefinedName("First", attr_text="Plan!$A$2"))
        book["Plan"].sheet_properties.codeName = "Sheet9"

    edit(path, adopt)
    sheet = rerun(path)[0]["Plan"]
    assert (sheet.defined_names["First"].attr_text, sheet.sheet_properties.codeName) == (
        "Plan!$A$2",
        "Sheet9",
    )


@pytest.mark.parametrize("on_ours", [False, True])
def test_the_calculation_chain_goes_only_if_it_would_be_stale(path, on_ours):
    replace_in(path, PLAN_PART, b"<v>0.5</v>", b"<f>1/2</f><v>0.5</v>")
    package, ours = Package(path), '<c r="B2" i="4"/>' * on_ours
    chain = f'<calcChain xmlns="{package.workbook.get("xmlns")}"><c r="D1" i="1"/>{ours}</calcChain>'
    kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.calcChain+xml"
    package.add_related("xl/workbook.xml", "calcChain", "xl/calcChain.xml", kind, chain.encode())
    package.save(path)
    rerun(path)
    assert ("xl/calcChain.xml" in parts_of(path)) != on_ours


@pytest.mark.slow
def test_libreoffice_reads_our_sheets_and_they_are_still_ours_once_it_has_saved_them(path, tmp_path):
    write_into(path, path, [summary(), plan(20_001), plan(2, "Skipped")])
    saved = convert(path, "xlsx", tmp_path / "saved")
    assert sum("charts/chart" in name and name.endswith(".xml") for name in parts_of(saved)) == 4
    assert b'<c r="B20002" s="' in parts_of(saved)[PLAN_PART]
    book, notes = rerun(saved)
    assert (book.sheetnames, notes, book["Plan"].max_row) == (ALL, [], 4)


@pytest.mark.parametrize(
    ("xml", "kept"),
    [
        ('<hyperlink ref="A1" location="Skipped!A1"/>', True),
        ('<worksheetSource ref="A1:B4" sheet="Skipped"/>', True),
        ('<worksheetSource ref="A1:B4" sheet="Skipped" r:id="rId9"/>', False),
        ("<formula1>&apos;Skipped&apos;!$A$2:$A$9</formula1>", True),
        ("<c:f>Skipped!$A$2:$A$9</c:f>", True),
        ('<t>location="Skipped!A1"</t>', False),
    ],
)
def test_references_outside_cells_are_found_wherever_the_chunks_are_cut(path, monkeypatch, xml, kept):
    replace_in(path, "xl/worksheets/sheet1.xml", b"</sheetData>", b"</sheetData>" + xml.encode())
    package = Package(path)
    whole = package.read_utf8("xl/worksheets/sheet1.xml")
    chunks = [whole[start : start + 7] for start in range(0, len(whole), 7)]
    ours, real = list(marked_sheets(package)), package.utf8_chunks
    monkeypatch.setattr(
        package, "utf8_chunks", lambda part: iter(chunks) if part.endswith("sheet1.xml") else real(part)
    )
    assert [entry.name for entry in referred_to(package, ours)] == ["Skipped"] * kept
