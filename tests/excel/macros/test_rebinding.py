"""Formulas from another computer, or from a file that cyclewise wrote, are bound to this add-in."""

import re
from pathlib import Path

import openpyxl
import pytest
from pyopenvba.apps.excel import _model
from pyopenvba.interpreter._values import error

from cyclewise.excel.addin.sources import vba_modules
from cyclewise.excel.lite.embedding import embed
from cyclewise.files.template_files import TEMPLATES
from tests.built import lite_workbook, template
from tests.excel.interpreter import Double, Host
from tests.tools import ROOT

THERE = r"C:\Users\O'Neil\AppData\Roaming\Microsoft\Excel\XLSTART\cyclewise.xlam"
PREFIX = "'" + THERE.replace("'", "''") + "'!"


@pytest.fixture(scope="module")
def bare_calls():
    host = Host()
    return lambda formula: host.run("WithBareCalls", formula)


@pytest.mark.parametrize(
    ("formula", "bare"),
    [
        ("=CYCLE_PLAN(A:D)", "=CYCLE_PLAN(A:D)"),
        (f"={PREFIX}CYCLE_PLAN(A:D,,,Settings!A:B)", "=CYCLE_PLAN(A:D,,,Settings!A:B)"),
        (f"=1-{PREFIX}CYCLE_COST(a)/\n{PREFIX}CYCLE_COST(a,1)", "=1-CYCLE_COST(a)/\nCYCLE_COST(a,1)"),
        ("=@cyclewise.xlam!CYCLE_COST('My items'!A1#)", "=@CYCLE_COST('My items'!A1#)"),
        ("='Macintosh HD:Startup:cyclewise.xlam'!CYCLE_COST(a)", "=CYCLE_COST(a)"),
        ("='https://example.com/x/Cyclewise (1).xlam'!CYCLE_COST(a)", "=CYCLE_COST(a)"),
        ("=[1]!CYCLE_GROUP(a)", "=CYCLE_GROUP(a)"),
        ("=SUM(_xludf.cycle_group(a))", "=SUM(CYCLE_GROUP(a))"),
        ('="a ""[1]!CYCLE_COST("" b"&[1]!CYCLE_COST(a)', '="a ""[1]!CYCLE_COST("" b"&CYCLE_COST(a)'),
        ("=SUM(T[[Item '#]:[It''s \"]])+[1]!CYCLE_COST(b)", "=SUM(T[[Item '#]:[It''s \"]])+CYCLE_COST(b)"),
        ("=IFERROR(#REF!,0)+#REF!+[1]!CYCLE_COST(#REF!)", "=IFERROR(#REF!,0)+#REF!+CYCLE_COST(#REF!)"),
    ],
)
def test_only_the_path_before_our_calls_is_taken_out(bare_calls, formula, bare):
    assert bare_calls(formula) == bare


@pytest.mark.parametrize(
    "formula",
    [
        '="CYCLE_PLAN(A:D)"',
        "='CYCLE_PLAN(old)'!A1",
        "=T[CYCLE_COST(a)]",
        "=CYCLE_COST+1",
        "=MY_CYCLE_COST(a)+CYCLE_COSTS(a)+CYCLE_TIME(a)",
        "=other.xlam!CYCLE_COST(a)",
        r"='C:\cyclewise.xlam\other.xlam'!CYCLE_COST(a)",
        '="never closed',
        "=A1!",
    ],
)
def test_what_only_looks_like_our_call_is_left_alone(bare_calls, formula):
    assert bare_calls(formula) == ""


MARKS = [
    'ActiveWorkbook.Names.Add "cyclewise_workbook", "=1"',
    'ActiveSheet.Names.Add "cyclewise_report", "=1"',
    'ActiveSheet.Names.Add "cyclewise_source", "=Sheet1!$A$1"',
    'Worksheets.Add.Name = "Settings (cyclewise)": Range("A1").Value = "cyclewise option"',
]


@pytest.fixture
def host(request):
    host = Host()
    host.run_code(
        'Range("A1:A3").Value = 5: Range("B1").Formula = "=SUM(A1:A3)"\n'
        'Range("B2").Value = "\'=CYCLE_COST(A1:A3)"\n'
        'Range("D1").Formula2 = "=IFERROR(CYCLE_PLAN(A1:A3),A1:A3)"\n'
        'Range("F1:F3").FormulaArray = "=IFERROR(CYCLE_GROUP(A1:A3),0)"\n'
        'Range("H1").Formula2 = "=CYCLE_COST(A1:A3)"\n' + getattr(request, "param", MARKS[0])
    )
    return host


@pytest.fixture
def entered(host, monkeypatch):
    """The cells that the macros write, with the property that they write through."""
    writes, write = [], _model.Range.vba_set

    def record(cells, name, value, *others, **keywords):
        write(cells, name, value, *others, **keywords)
        writes.append((cells.vba_get("Address"), name))

    monkeypatch.setattr(_model.Range, "vba_set", record)
    return writes


ALL = [("$D$1", "Formula2"), ("$F$1:$F$3", "FormulaArray"), ("$H$1", "Formula2")]


def test_repair_enters_each_formula_again_in_its_own_kind(host, entered):
    assert host.run("CyclewiseRepair", host.book.name) == 3
    assert sorted(entered) == ALL
    assert host.excel.evaluate('Range("D1").SpillingToRange.Address') == "$D$1:$D$3"
    assert host.excel.evaluate("Application.EnableEvents And Application.DisplayAlerts")
    assert host.messages == []


@pytest.mark.parametrize("host", MARKS, indirect=True)
def test_a_file_that_cyclewise_wrote_is_bound_when_it_opens(host, entered):
    host.run("Events.host_WorkbookOpen", host.book)
    assert sorted(entered) == ALL


@pytest.mark.parametrize("host", [""], indirect=True)
def test_in_a_bound_workbook_opening_touches_only_what_shows_a_name_error(host, entered):
    host.book.answers = {"LinkSources": [host.addin.vba_get("FullName")]}
    host.run("Events.host_WorkbookOpen", host.book)
    assert entered == [("$H$1", "Formula2")]
    assert not hasattr(host.book, "ChangeLink_calls")


@pytest.mark.parametrize("host", [""], indirect=True)
def test_another_computer_s_path_leaves_formulas_and_links(host, monkeypatch):
    read, written = _model.Range.vba_get, {}

    def with_path(cells, name, *others):  # the model cannot hold a call into another file
        value = read(cells, name, *others)
        return value.replace("CYCLE_", f"{PREFIX}CYCLE_") if name in ("Formula2", "FormulaArray") else value

    monkeypatch.setattr(_model.Range, "vba_get", with_path)
    monkeypatch.setattr(
        _model.Range, "vba_set", lambda _, name, value, *a, **k: written.update({value: name})
    )
    host.book.answers = {"LinkSources": ["prices.xlsx", THERE]}
    host.run("Events.host_WorkbookOpen", host.book)

    assert len(written) == 3 and written["=CYCLE_COST(A1:A3)"] == "Formula2"
    assert host.book.ChangeLink_calls == [[THERE, host.addin.vba_get("FullName"), 1]]


def test_defined_names_are_repaired_too(host):
    host.run_code('ActiveWorkbook.Names.Add "Total", "=CYCLE_COST(Sheet1!$A$1:$A$3)"')
    assert host.run("CyclewiseRepair", host.book.name) == 4


def test_a_protected_sheet_is_named_and_excel_is_left_as_it_was(host, monkeypatch):
    def refuse(*_arguments, **_keywords):
        raise error(1004, "The cell that you are trying to change is on a protected sheet.")

    host.run_code("ActiveSheet.Protect")
    monkeypatch.setattr(_model.Range, "vba_set", refuse)
    assert host.run("CyclewiseRepair", host.book.name) == 0
    assert len(host.messages) == 1 and "Sheet1!D1 and elsewhere" in host.messages[0]
    assert host.excel.evaluate("Application.EnableEvents")


def test_after_protected_view_the_repair_waits_for_the_workbook_to_be_active(host, entered):
    host.application.ProtectedViewWindows = Double(Count=lambda: 1)
    host.run("Events.host_WorkbookOpen", host.book)
    assert entered == []
    host.run("Events.host_WorkbookActivate", host.book)
    host.run("Events.host_WorkbookActivate", host.book)
    assert sorted(entered) == ALL


def test_on_a_mac_opening_keeps_the_stored_results(host, entered):
    host.application.OperatingSystem = "Macintosh (Intel) Version 15.1"
    host.run("Events.host_WorkbookOpen", host.book)
    assert entered == []


def test_someone_else_s_workbook_is_not_changed_and_starts_no_python():
    host = Host()
    host.run_code(
        'Range("A1").Value = "cycle_days": Range("A2").Formula = "=1+1": ActiveWorkbook.Saved = True'
    )
    host.run("Events.Workbook_Open")
    assert host.book.saved and host.messages == host.seen.started == []


@pytest.mark.parametrize("host", ['Worksheets.Add.Name = "Settings"'], indirect=True)
def test_a_workbook_with_no_link_or_mark_is_not_read_until_repair_formulas(host, entered, monkeypatch):
    asked, read = [], _model.Range.vba_get
    monkeypatch.setattr(
        _model.Range, "vba_get", lambda cells, name, *others: asked.append(name) or read(cells, name, *others)
    )
    host.book.answers = {"LinkSources": ["prices.xlsx"]}
    host.run("Events.host_WorkbookOpen", host.book)
    assert entered == [] and asked == ["Value2"]  # the heading of its Settings sheet
    assert host.run("CyclewiseRepair", host.book.name) == 3


def test_no_macro_searches_since_that_would_end_another_macro_s_search():
    code = re.sub(r"'.*", "", "".join(vba_modules().values()))
    assert not re.search(r"\.(Find|FindNext|Replace)\b", code)


def is_recognised(path):
    """Tell whether the macros take a workbook with this file's names and headings for ours."""
    host, stored = Host(), openpyxl.load_workbook(path)
    for name in stored.defined_names:
        host.run_code(f'ActiveWorkbook.Names.Add "{name}", "=1"')
    for sheet in stored:
        first = sheet["A1"].value
        heading = str(getattr(first, "text", first)).replace('"', '""')  # a formula is given as its text
        host.run_code(f'Worksheets.Add.Name = "{sheet.title}": Range("A1").Value = "\'{heading}"')
    host.run_code('Range("Z1").Formula2 = "=CYCLE_COST(A1:A3)": ActiveWorkbook.Saved = True')
    host.run("Events.host_WorkbookOpen", host.book)
    return not host.book.saved


@pytest.mark.parametrize("name", TEMPLATES)
def test_every_template_is_recognised(name):
    path = template(name)
    assert openpyxl.load_workbook(path).defined_names["cyclewise_workbook"].hidden
    assert is_recognised(path)


def test_a_workbook_for_lite_is_left_to_lite(tmp_path):
    assert not is_recognised(lite_workbook())
    assert not is_recognised(ROOT / "tests/released/format2/lite.xlsx")
    embed(template("starter"), tmp_path / "embedded.xlsx")
    assert not is_recognised(tmp_path / "embedded.xlsx")


def test_the_first_release_s_workbooks_are_recognised_and_others_are_not(tmp_path):
    assert is_recognised(Path(__file__).parents[2] / "released" / "format1" / "formulas.xlsx")
    partitions = openpyxl.Workbook()
    partitions.active.title = "Barnes-Hoffman"
    for heading, ours in (("Sets of given sizes: Barnes and Hoffman", True), ("Suppliers", False)):
        partitions.active["A1"] = heading
        partitions.save(tmp_path / "sets.xlsx")
        assert is_recognised(tmp_path / "sets.xlsx") == ours
