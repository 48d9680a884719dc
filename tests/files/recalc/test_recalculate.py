import re
import zipfile
from datetime import datetime

import openpyxl
import pytest
import xlsxwriter
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.formula import ArrayFormula
from openpyxl.worksheet.table import Table

import cyclewise
from cyclewise.files.recalc import recalculate
from tests.files.package_rules import check_package
from tests.helpers import BEST_OF_THREE, ITEMS, planned, random_items
from tests.libreoffice import convert

BEST = pytest.approx(BEST_OF_THREE, rel=1e-9)
PLAN = planned(ITEMS, groups=3).plan


@pytest.fixture
def book():
    """Items in 'My items'!A1:E8, also the table Stock, and an empty sheet Out."""
    book = openpyxl.Workbook()
    book.active.title = "My items"
    for row in ITEMS:
        book.active.append(row)
    book.active.add_table(Table(displayName="Stock", ref="A1:E8"))
    book.create_sheet("Out")
    return book


@pytest.fixture
def calculate(tmp_path):
    def run(book, **cells):
        for address, content in cells.items():
            book["Out"][address] = content
        book.save(tmp_path / "in.xlsx")
        report = recalculate(tmp_path / "in.xlsx", tmp_path / "out.xlsx")
        check_package(tmp_path / "out.xlsx")
        return openpyxl.load_workbook(tmp_path / "out.xlsx", data_only=True)["Out"], report

    return run


def parts(path):
    with zipfile.ZipFile(path) as package:
        return {name: package.read(name) for name in package.namelist()}


@pytest.mark.parametrize(
    "formula",
    [
        "CYCLE_COST('My items'!A1:E8,3)",
        "cycle_cost( 'My items'!$A:$E , 1+2 )",
        "CYCLE_COST('My items'!1:8,,,\"groups=3\")",
        "[1]!CYCLE_COST(Stock[#All],3)",
        "'C:\\Add ins\\cyclewise.xlam'!CYCLE_COST(Stock[[#Headers],[#Data],[id]:[order_cost]],3)",
        "_xludf.CYCLE_COST(_xlfn.HSTACK(Stock[demand],Stock[unit_cost]/4,Stock[order_cost]),3,,)",
        'CYCLE_COST(List,Count,Z99,{"bad_rows","stop";"days_per_year",365})',
        "CYCLE_COST(Growing,3)",
        "CYCLE_COST(INDIRECT(\"'My items'!A1:E\"&8),3)",
        "CYCLE_COST('My items'!A1:INDEX('My items'!E:E,8),3)",
        "CYCLE_COST(_xlfn._xlws.FILTER(Stock[#All],LEN(Stock[[#All],[id]])=2),3)",
        "_xlfn.LET(_xlpm.all,Stock[#All],_xlpm.n,3,CYCLE_COST(_xlpm.all,_xlpm.n))",
        "SUM(INDEX(CYCLE_PLAN(List,3),0,4))",
        "IFERROR(CYCLE_COST(List,0),CYCLE_COST(List,MAX(CYCLE_GROUP(List,3))))",
        "Total",
    ],
)
def test_arguments_of_every_kind(book, calculate, formula):
    names = {
        "List": "'My items'!$A$1:$E$8",
        "Count": "1",
        "Growing": "OFFSET('My items'!$A$1,0,0,COUNTA('My items'!$A:$A),5)",
        "Total": "CYCLE_COST(List,3)",
    }
    for name, text in names.items():
        book.defined_names[name] = DefinedName(name, attr_text=text)
    book["Out"].defined_names["Count"] = DefinedName("Count", attr_text="3")
    out, report = calculate(book, A1=f"={formula}")
    assert (report.failures, report.stale) == ([], [])
    assert out["A1"].value == BEST


def test_a_list_of_cycles_as_an_array_constant(book, calculate):
    out, _ = calculate(book, A1="=CYCLE_COST(Stock[#All],,{7,14,28})")
    assert out["A1"].value == planned(ITEMS, cycles="7,14,28").plan.total_cost


def test_formulas_that_feed_ours_or_depend_on_them_are_calculated_and_no_others(book, calculate):
    for row in range(2, 9):
        book["My items"][f"D{row}"] = "=Stock[[#This Row],[unit_cost]]*Out!$Z$1"
    out, report = calculate(
        book,
        A1="=A2*2",
        A2="=SUM(F:F)",
        A3="=ROWS(_xlfn.ANCHORARRAY(C1))",
        A4='="CYCLE_COST("&1',
        A5='=SUM(INDIRECT("F2:F8"))',
        C1="=CYCLE_PLAN(Stock[#All],3)",
        Z1="=Z2/100",
        Z2=25,
    )
    assert (report.calculated, report.stale, report.warnings) == (1, [], [])
    assert [out[f"A{row}"].value for row in range(1, 6)] == [
        pytest.approx(2 * BEST_OF_THREE),
        BEST,
        8,
        None,
        BEST,
    ]


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("COUNTA(G:G)", 8),  # the Note column's empty texts count, as in Excel
        ("ROWS(C:C)+COLUMNS(C1:G1)", 1_048_581),
        ("SUMPRODUCT(ROW(C2:C4),C2:C4)", PLAN.group[:3] @ [2, 3, 4]),
        ("SUMPRODUCT(--ISNUMBER(C1:C8))", 7),
        ("SUMPRODUCT(ROUND(F2:F8,0))", PLAN.item_cost.round().sum()),
        ("SUMPRODUCT(1/COUNTIF(C2:C8,C2:C8))", 3),
        ("SUMIF(C:C,2,F:F)", PLAN.groups[1].cost),
        ("C2:C8*10", 20),  # one value is wanted, so it is the one in this row
    ],
)
def test_dependents_on_arrays_and_whole_columns(book, calculate, formula, expected):
    out, _ = calculate(book, A3=f"={formula}", C1="=CYCLE_PLAN(Stock[#All],3)")
    assert out["A3"].value == pytest.approx(expected)


def test_one_of_ours_may_read_anothers_spill_that_is_yet_to_grow(book, calculate):
    out, _ = calculate(book, A1="=CYCLE_COST(Stock[#All],1,D2:D4)", C1="=CYCLE_SUMMARY(Stock[#All],3)")
    cycles = [group.cycle_days for group in PLAN.groups]
    assert out["A1"].value == pytest.approx(planned(ITEMS, groups=1, cycles=cycles).plan.total_cost)


def test_a_spill_keeps_its_formula_and_grows_and_shrinks(book, calculate, tmp_path):
    calculate(book, A1="=CYCLE_SUMMARY(Stock[#All],Z1)", Z1=3)
    assert re.search(
        rb'cm="1"><f t="array" ref="A1:G5">CYCLE_SUMMARY',
        parts(tmp_path / "out.xlsx")["xl/worksheets/sheet2.xml"],
    )
    for groups in (6, 1):
        out, _ = calculate(openpyxl.load_workbook(tmp_path / "out.xlsx"), Z1=groups)
        assert [cell.value for cell in out["A"] if cell.value] == ["Group", *range(1, groups + 1), "Total"]


@pytest.mark.parametrize("obstacle", ["mine", "=1+1", "merged"])
def test_a_spill_never_overwrites_and_recovers(book, calculate, tmp_path, obstacle):
    if obstacle == "merged":
        book["Out"].merge_cells("B4:C4")
    out, report = calculate(
        book, A1="=CYCLE_PLAN(Stock[#All],3)", B4=None if obstacle == "merged" else obstacle
    )
    assert (out["A1"].value, out["A2"].value) == ("#SPILL!", None)
    assert "Out!A1: #SPILL! It needs A1:E8, but B4" in report.failures[0]
    again = openpyxl.load_workbook(tmp_path / "out.xlsx")
    if obstacle == "merged":
        again["Out"].unmerge_cells("B4:C4")
    else:
        assert again["Out"]["B4"].value == obstacle
    out, report = calculate(again, B4=None)
    assert [cell.value for cell in out["A"][1:]] == PLAN.group.tolist()


def test_what_cannot_be_calculated_is_named_and_never_read_as_blank(book, calculate):
    book["My items"]["B3"] = '=IFERROR(WEBSERVICE("x"),0)'
    out, report = calculate(
        book, A1="=CYCLE_COST(Stock[#All])", A2="=MYMACRO(C2)", A3="=A2+1", C1="=CYCLE_PLAN(Stock[#All])"
    )
    assert out["A1"].data_type == "e"
    assert "row 3 (P2)" in report.failures[0]
    assert "no stored result" in out["G3"].value
    assert [line.partition(":")[0] for line in report.stale] == ["My items!B3", "Out!A2", "Out!A3"]


def test_a_circle_is_named(book, calculate):
    out, report = calculate(book, A1="=CYCLE_COST(Stock[#All],A2)", A2="=A1/1000", C1="=CYCLE_PLAN(C:G)")
    assert out["A1"].data_type == out["C1"].data_type == "e"
    assert "circular" in report.stale[0]
    assert "circular" in report.failures[-1]


def test_dates_show_as_dates_and_users_text_stays_text(book, calculate):
    book["My items"]["A2"].value, book["My items"]["A2"].data_type = "=1+1", "s"
    out, _ = calculate(
        book,
        A1="=CYCLE_CALENDAR(Stock[#All],1,28,Y1:Z1)",
        Y1="start",
        Z1=datetime(2027, 1, 4),
        H1='=CYCLE_SUMMARY(Stock[#All],,,"by=id")',
    )
    assert out["A2"].value == datetime(2027, 1, 4)
    assert (out["H2"].value, out["H2"].data_type) == ("=1+1", "s")


@pytest.mark.slow
def test_a_long_list_with_a_running_total(calculate):
    book, items = openpyxl.Workbook(), random_items(0, 10_100)
    book.active.title = "Out"
    for row in zip(*items, strict=True):
        book.active.append(row)
    totals = {f"K{row}": f"=K{row + 1}+H{row}" for row in range(1, 1501)}
    out, _ = calculate(book, E1="=CYCLE_PLAN(A:C)", J1="=SUM(H:H)", **totals)
    plan = cyclewise.plan(*items)
    assert out["J1"].value == pytest.approx(plan.total_cost)
    assert out["K1"].value == pytest.approx(plan.item_cost[:1500].sum())


def excel_like(path):
    """With stored results, a spill, a fixed array, a shared formula and a chart."""
    with xlsxwriter.Workbook(path) as book:
        items, out = book.add_worksheet("Items"), book.add_worksheet("Out")
        for number, row in enumerate(ITEMS):
            items.write_row(number, 0, row)
        items.write_formula("G1", "=1+2", None, 3)
        items.write_formula("G2", "=MYMACRO()", None, 365)
        out.write_dynamic_array_formula("A1:A3", "=CYCLE_GROUP(Items!A1:E8,Items!G1,,J1:K1)", None, "old")
        out.write_array_formula("C1:C3", "{=CYCLE_GROUP(Items!A1:E8,3)}", None, "old")
        out.write_formula("E1", "=A2*10", None, 99)
        out.write_formula("E2", "=A3*10", None, 99)
        out.write_formula("F1", "=MYMACRO(A2)", None, 99)
        out.write_formula("H1", "=1+1", None, 5)
        out.write_row("J1", ["days_per_year"])
        out.write_formula("K1", "=Items!G2", None, 360)
        chart = book.add_chart({"type": "line"})
        chart.add_series({"values": "=Items!$B$2:$B$8"})
        items.insert_chart("J2", chart)
    content = parts(path)
    sheet = content["xl/worksheets/sheet2.xml"].replace(
        b"<f>A2*10", b'<f t="shared" ref="E1:E2" si="0">A2*10'
    )
    content["xl/worksheets/sheet2.xml"] = sheet.replace(b"<f>A3*10</f>", b'<f t="shared" si="0"/>')
    with zipfile.ZipFile(path, "w") as package:
        for name, data in content.items():
            package.writestr(name, data)
    return path


def test_only_calculated_cells_change_and_a_second_run_changes_nothing(tmp_path):
    source, once, twice = excel_like(tmp_path / "in.xlsx"), tmp_path / "once.xlsx", tmp_path / "twice.xlsx"
    report = recalculate(source, once)
    recalculate(once, twice)
    check_package(once)
    assert parts(twice) == parts(once)
    assert {name for name, data in parts(source).items() if parts(once)[name] != data} <= {
        "xl/worksheets/sheet2.xml",
        "xl/workbook.xml",
    }
    out = openpyxl.load_workbook(once, data_only=True)["Out"]
    assert [cell.value for cell in out["A"][1:]] == PLAN.group.tolist()
    assert [out[cell].value for cell in ("C3", "C4", "E1", "E2", "F1", "H1", "K1")] == [
        2,
        None,
        10,
        20,
        99,
        5,
        365,
    ]
    assert [line.partition(":")[0] for line in report.stale] == ["Items!G2", "Out!F1"]
    assert [line.partition(":")[0] for line in report.warnings] == ["Out!C1", "Out!K1"]


@pytest.mark.slow
def test_libreoffice_opens_the_result(book, calculate, tmp_path):
    book["Out"]["A1"] = ArrayFormula("A1:B2", "=CYCLE_PLAN(Stock[#All],3)")
    calculate(book)
    opened = openpyxl.load_workbook(convert(tmp_path / "out.xlsx", "xlsx", tmp_path / "saved"))
    assert opened["Out"]["A1"].value.ref == "A1:E8"


def test_a_workbook_with_none_of_our_formulas_is_refused(book, calculate):
    with pytest.raises(cyclewise.InputError, match="no CYCLE_ formula"):
        calculate(book, A1='="CYCLE_PLAN("')


def rewrite_sheets(path, change):
    content = parts(path)
    with zipfile.ZipFile(path, "w") as package:
        for name, data in content.items():
            package.writestr(name, change(data) if name.startswith("xl/worksheets/sheet") else data)


@pytest.mark.parametrize(
    "change",
    [
        lambda xml: re.sub(rb"<(/?)(?=[a-z])", rb"<\1x:", xml).replace(b"xmlns=", b"xmlns:x="),
        lambda xml: re.sub(rb'(<c|<row) r="\w+"', rb"\1", xml),
        lambda xml: xml.replace(b"><", b">\n <").replace(b"<v>\n </v>", b"<v/>").replace(b'"', b"'"),
    ],
    ids=["prefixed", "no addresses", "indented"],
)
def test_sheets_as_other_programs_write_them(book, tmp_path, change):
    book["Out"].append(["=CYCLE_GROUP('My items'!A:E,3)", "mine"])
    book["Out"].append([""])
    book.save(tmp_path / "in.xlsx")
    rewrite_sheets(tmp_path / "in.xlsx", change)
    assert recalculate(tmp_path / "in.xlsx", tmp_path / "out.xlsx").failures == []
    out = openpyxl.load_workbook(tmp_path / "out.xlsx", data_only=True)["Out"]
    assert [cell.value for cell in out["A"][1:]] == PLAN.group.tolist()
    assert out["B1"].value == "mine"


@pytest.mark.parametrize("start", [datetime(2027, 1, 4), "=DATE(2027,1,4)"])
@pytest.mark.parametrize("epoch", [MAC_EPOCH, WINDOWS_EPOCH])
def test_dates_in_either_system(book, calculate, epoch, start):
    book.epoch = epoch
    book["Out"]["Z1"].number_format = "yyyy-mm-dd"
    out, _ = calculate(
        book, A1="=CYCLE_CALENDAR(Stock[#All],1,28,Y1:Z1)", H1="=YEAR(A2)", Y1="start", Z1=start
    )
    assert (out["A2"].value, out["H1"].value) == (datetime(2027, 1, 4), 2027)


def test_a_dependent_follows_a_spill_that_shrinks(book, calculate, tmp_path):
    calculate(book, A1="=CYCLE_SUMMARY(Stock[#All],Z1)", J1="=COUNT(B:B)", J2='=A7&""', Z1=6)
    out, _ = calculate(openpyxl.load_workbook(tmp_path / "out.xlsx"), Z1=2)
    assert (out["J1"].value, out["J2"].value) == (2, None)


def test_formulas_as_xlwings_lite_stores_them(tmp_path):
    items = 'IF(Stock[#All]="","",Stock[#All])'
    formulas = {
        "H1": f"_xldudf_CYCLE_PLAN({items},3)",
        "N1": f'_xldudf_CYCLE_COST({items},IF(Z1="","",Z1),IF(Z2="","",Z2),IF(Y3:Z4="","",Y3:Z4))',
        "O1": '_xldudf_CYCLE_COST(IF(_xlfn.ANCHORARRAY(Q1)="","",_xlfn.ANCHORARRAY(Q1)),3)',
        "Q1": f"_xldudf_CYCLE_ITEMS({items})",
    }
    with xlsxwriter.Workbook(tmp_path / "in.xlsx") as book:
        sheet = book.add_worksheet()
        columns = [{"header": name} for name in ITEMS[0]]
        sheet.add_table("A1:E8", {"name": "Stock", "columns": columns, "data": ITEMS[1:]})
        sheet.write("Z1", 3)
        for address, formula in formulas.items():
            sheet.write_dynamic_array_formula(address, formula)
    report = recalculate(tmp_path / "in.xlsx", tmp_path / "out.xlsx")
    assert (report.calculated, report.failures, report.stale, report.warnings) == (4, [], [], [])
    out = openpyxl.load_workbook(tmp_path / "out.xlsx", data_only=True).active
    assert [cell.value for cell in out["H"][1:]] == PLAN.group.tolist()
    assert (out["N1"].value, out["O1"].value) == (BEST, BEST)
    written = openpyxl.load_workbook(tmp_path / "out.xlsx").active
    assert {address: written[address].value.text[1:] for address in formulas} == formulas


@pytest.mark.parametrize(
    "items", ["C1#", "_xlfn.ANCHORARRAY(C1)", "C:K", "CYCLE_ITEMS(Stock[#All])", 'IF(C:K="","",C:K)']
)
def test_other_functions_read_the_spill_of_cycle_items(book, calculate, items):
    out, report = calculate(book, A1=f"=CYCLE_COST({items},3)", C1="=CYCLE_ITEMS(Stock[#All])")
    assert (out["A1"].value, report.failures, report.warnings) == (BEST, [], [])


def test_ids_that_differ_only_in_capitals_are_one_item(book, calculate):
    for row in [("new", 700), ("NEW", 500), ("old", 600)]:
        book["Out"].append(row)
    demand = "SUMIFS(B1:B3,A1:A3,_xlfn.UNIQUE(A1:A3))"
    out, _ = calculate(book, D1=f"=CYCLE_COST(_xlfn.LET(d,{demand},_xlfn.HSTACK(d,d*0+2.5,d*0+20)),2)")
    assert round(out["D1"].value, 2) == 591.36
