"""Each feature of a sheet, as openpyxl reads it back."""

import openpyxl
import pytest

from cyclewise.files.writer.workbook import write_into, write_new
from cyclewise.sheets.cells import Area
from cyclewise.sheets.layout import Block, Chart, DropDown, Formula, Sheet, Style
from tests.files.package_rules import check_package
from tests.files.sample_sheets import parts_of, report


@pytest.fixture
def draw(tmp_path):
    def draw(*sheets):
        write_new(tmp_path / "book.xlsx", sheets, marked=False)
        check_package(tmp_path / "book.xlsx")
        return openpyxl.load_workbook(tmp_path / "book.xlsx")

    return draw


def test_every_part_of_a_style(draw):
    style = Style(
        '0.0 "<d>"', True, True, 14, "112233", "AABBCC", "right", top=True, wrap=True, line_above=True
    )
    sheet = draw(Sheet("A", [Block(2, 2, [[1.5], [2]], [style, Style()])])).active
    cell, plain = sheet["B2"], sheet["C2"]
    assert (cell.number_format, cell.fill.fgColor.rgb, cell.border.top.style) == (
        '0.0 "<d>"',
        "FFAABBCC",
        "thin",
    )
    assert (cell.font.b, cell.font.i, cell.font.sz, cell.font.color.rgb) == (True, True, 14, "FF112233")
    assert (cell.alignment.horizontal, cell.alignment.vertical, cell.alignment.wrap_text) == (
        "right",
        "top",
        True,
    )
    assert (plain.number_format, plain.font.b, plain.fill.fill_type) == ("General", False, None)


def test_layout_and_print_set_up(draw):
    summary, plan, _ = draw(*report())
    assert [str(area) for area in summary.merged_cells.ranges] == ["A1:F1"]
    assert [summary.row_dimensions[row].height for row in (1, 2, 3)] == [30, 6, None]
    assert summary.column_dimensions["B"].width == 14.71
    assert (summary.sheet_view.showGridLines, summary.print_area) == (False, "'Summary'!$A$1:$H$69")
    assert (plan.freeze_panes, plan.print_title_rows, plan.auto_filter.ref) == ("A2", "$1:$1", "A1:B4")
    pages = [(sheet.page_setup.orientation, sheet.page_setup.fitToHeight) for sheet in (summary, plan)]
    assert pages == [("portrait", 1), ("landscape", 0)]
    assert plan.sheet_properties.pageSetUpPr.fitToPage
    assert (plan.oddFooter.left.text, plan.oddFooter.right.text) == ("&A", "Page &P of &N")


def test_blocks_side_by_side_may_start_and_end_anywhere(draw):
    blocks = [Block(2, 3, [[1, 2, 3]], [Style()]), Block(1, 1, [["a", "b"]], [Style()], 2)]
    sheet = draw(Sheet("A", [*blocks, Block(9, 1, [[]], [Style()])], heights={3: 20})).active
    assert list(sheet.values) == [("a", None, None), ("b", None, 1), (None, None, 2), (None, None, 3)]


def test_drop_downs_suggest_choices_even_with_commas_or_too_many_letters(draw):
    lists = [["free", 'say "no"'], ["7, 14, 28", "1m"], [f"supplier {number}" for number in range(40)]]
    drop_downs = [DropDown(Area(row, 2, row, 2), choices) for row, choices in enumerate(lists, 1)]
    sheet = draw(Sheet("A", [Block(1, 1, [["x"], ["y"]], [Style()] * 2)], drop_downs=drop_downs)).active
    short, *others = sheet.data_validations.dataValidation
    assert (short.formula1, short.showErrorMessage) == ('"free,say ""no"""', False)
    for rule, choices in zip(others, lists[1:], strict=True):
        cells = [row[0] for row in sheet[rule.formula1.replace("$", "")]]
        assert [cell.value for cell in cells] == choices
        assert sheet.column_dimensions[cells[0].column_letter].hidden


def test_a_formula_is_a_dynamic_array_over_formatted_columns(draw, tmp_path):
    text = '=CYCLE_PLAN(A:D,,,"a<b")'
    sheet = draw(Sheet("A", formulas=[Formula(2, 6, text)], column_styles={7: Style("0.0")})).active
    assert (sheet["F2"].value.text, sheet["F2"].value.ref) == (text, "F2")
    assert sheet.column_dimensions["G"].number_format == "0.0"
    assert b'cm="1"' in parts_of(tmp_path / "book.xlsx")["xl/worksheets/sheet1.xml"]


def test_charts_point_at_their_cells_and_store_the_values(draw):
    line, bars, columns = draw(*report())["Summary"]._charts
    assert (line.tagname, bars.barDir, columns.barDir) == ("lineChart", "bar", "col")
    costs = line.series[0].val.numRef
    assert costs.f == "'Summary'!$B$40:$B$44"
    assert [float(point.v) for point in costs.numCache.pt] == [5200.5, 4100.25, 3900, 3850, 3840]
    assert [point.v for point in bars.series[0].cat.strRef.strCache.pt] == [
        "This plan",
        "Today",
        "ABC classes",
    ]
    assert float(columns.series[0].cat.numRef.numCache.pt[0].v) == 46391  # 4 January 2027
    assert (bars.title.tx.rich.p[0].r[0].t, bars.series[0].dPt[0].idx) == ("R&D", 2)
    assert (bars.x_axis.scaling.orientation, bars.y_axis.scaling.min) == ("maxMin", 0)
    assert (bars.anchor._from.col, bars.anchor._from.row, bars.anchor.to.col) == (4, 2, 8)


def test_names_that_excel_forbids_are_mended(draw):
    wanted = ["a/b: [c]?", "History", "x" * 40, "X" * 40, "'Bob's'", "R&D"]
    names = draw(*(Sheet(name, header_rows=1) for name in wanted)).sheetnames
    assert names[:3] == ["a b   c", "History (cyclewise)", "x" * 31]
    assert names[3:] == ["X" * 30, "Bob's", "R&D"]


def test_the_same_sheets_give_the_same_bytes(tmp_path):
    for name in ("a.xlsx", "b.xlsx"):
        write_new(tmp_path / name, report(), marked=True)
    assert (tmp_path / "a.xlsx").read_bytes() == (tmp_path / "b.xlsx").read_bytes()


def test_a_calculated_block_holds_its_formula_and_its_results(draw, tmp_path):
    doubled = Block(1, 2, [[2, 5.0]], [Style()], formula="=IF(ROW()<3,2,0)*INDEX($A$1:$A$2,ROW())")
    sheet = draw(Sheet("A", [Block(1, 1, [[1, 2.5]], [Style()]), doubled])).active
    assert [sheet["B1"].value, sheet["B2"].value] == [doubled.formula] * 2
    stored = openpyxl.load_workbook(tmp_path / "book.xlsx", data_only=True).active
    assert [stored["B1"].value, stored["B2"].value] == [2, 5]


def test_a_line_chart_with_several_series_has_gaps_where_cells_are_blank(draw):
    block = Block(1, 1, [[1, 2, 3], [4, 5, None], [None, 7, 8]], [Style()] * 3)
    series = [("Sold", "112233"), ("Stock", "445566")]
    chart = Chart("line", "", Area(1, 1, 3, 1), Area(1, 2, 3, 2), Area(5, 1, 15, 6), "112233", series=series)
    (drawn,) = draw(Sheet("A", [block], charts=[chart])).active._charts
    assert [each.tx.v for each in drawn.series] == ["Sold", "Stock"]
    points = [[(point.idx, point.v) for point in each.val.numRef.numCache.pt] for each in drawn.series]
    assert points == [[(0, 4), (1, 5)], [(1, 7), (2, 8)]]


def test_a_sheet_is_hidden_and_shown_again_as_its_layout_says(tmp_path):
    path = tmp_path / "book.xlsx"
    cell = [Block(1, 1, [["x"]], [Style()])]
    write_new(path, [Sheet("A", cell), Sheet("B", cell, hidden=True)], marked=True)
    states = [openpyxl.load_workbook(path)["B"].sheet_state]
    for hidden in (None, False):
        write_into(path, path, [Sheet("A", cell), Sheet("B", cell, hidden=hidden)])
        states.append(openpyxl.load_workbook(path)["B"].sheet_state)
    assert states == ["hidden", "hidden", "visible"]
