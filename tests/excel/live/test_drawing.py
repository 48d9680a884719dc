"""Every feature of a `Sheet` reaches a live sheet, and users' text stays text."""

import inspect
from dataclasses import fields
from datetime import date, datetime, time
from decimal import Decimal

import numpy as np
import pytest

from cyclewise.excel.live.drawing import draw
from cyclewise.excel.live.regional import Regional
from cyclewise.sheets.cells import Area
from cyclewise.sheets.layout import Block, Chart, DropDown, Formula, Sheet, Style
from tests.excel.buttons.application import region
from tests.excel.buttons.pressing import colour, session_of

GERMAN = region(",", ".", ";", "J", "M", "T")
NUMBERS = Block(1, 1, [["a", "b", "c"], [3.0, 2.0, 1.5]], [Style()] * 2)


def drawn(excel, layout, left_out=()):
    sheet = excel.add_book({"Out": []})["Out"]
    session = session_of(excel)
    draw(session, session.book.sheets["Out"], layout)
    assert session.left_out == list(left_out)
    return sheet


def one_column(cells, style=None):
    return Sheet("Out", [Block(1, 1, [cells], [style or Style()])])


def chart(kind, **features):
    return Chart(kind, "Cost", Area(1, 1, 3, 1), Area(1, 2, 3, 2), Area(2, 4, 11, 6), "1F3864", **features)


@pytest.mark.parametrize("number_format", ["General", "@"])
def test_text_stays_text(excel, number_format):
    cells = ["=1+1", "+44 20", "-x", "@home", "'quoted", "0012", "3-4", "1E5", "TRUE", "#N/A", "5%", " 7"]
    cells += ["two\nlines", "é" * 300, "=" + "x" * 20_000]
    sheet = drawn(excel, one_column(cells, Style(number_format)))
    assert [(type(cell), cell) for _, cell in sorted(sheet.cells.items())] == [(str, cell) for cell in cells]


def test_other_values_keep_their_worth(excel):
    cells = [Decimal("0.123456"), 2**40, True, date(2027, 1, 4), time(6), np.int64(3), None, ""]
    sheet = drawn(excel, Sheet("Out", [Block(1, 1, [cells, np.array([1.5] + [np.nan] * 7)], [Style()] * 2)]))
    kept = [0.123456, 2**40, True, datetime(2027, 1, 4), 0.25, 3]
    assert sheet.cells == {(1, 2): 1.5} | {(row, 1): cell for row, cell in enumerate(kept, 1)}


def test_long_lists_are_written_in_several_blocks(excel, monkeypatch):
    monkeypatch.setattr("cyclewise.excel.live.cell_writing.BLOCK_CELLS", 7)
    assert drawn(excel, one_column(np.arange(20))).cells == {(row + 1, 1): row for row in range(20)}


def test_every_part_of_a_style(excel):
    style = Style("0.0%", True, True, 14, "112233", "AABBCC", "right", True, True, True)
    assert all(getattr(style, each.name) != each.default for each in fields(Style))
    sheet = drawn(excel, Sheet("Out", [Block(2, 2, [[1, 2], [3, 4]], [style, Style()])]))
    for row in (2, 3):
        found = sheet.format_of(row, 2)
        assert (colour(found["colour"]), colour(found["fill"])) == ("#112233", "#AABBCC")
        wanted = {"number_format": "0.0%", "bold": True, "italic": True, "size": 14, "wrap": True}
        assert found.items() >= (wanted | {"align": -4152, "vertical": -4160, "line": 1}).items()
    assert sheet.format_of(2, 3) == {"size": 11, "vertical": -4108, "wrap": False}


def test_a_block_does_not_inherit_its_columns_style(excel):
    layout = one_column(["Title"])
    layout.column_styles = {1: Style("0.00", bold=True, fill="EEEEEE", align="right")}
    sheet = drawn(excel, layout)
    assert sheet.format_of(900, 1).items() >= {"number_format": "0.00", "bold": True}.items()
    title = sheet.format_of(1, 1)
    assert (title["bold"], title["fill"], title["align"]) == (False, None, 1)


def test_the_layout_of_a_sheet(excel):
    layout = Sheet(
        "Out",
        [NUMBERS, Block(5, 1, [["one", "two"]], [Style()], span=3)],
        formulas=[Formula(8, 1, "=SUM(B1:B3)", Style(bold=True))],
        drop_downs=[DropDown(Area(1, 5, 2, 5), ["day", "week"])],
        widths={1: 20, 2: 20, 4: 20, 5: 9},
        heights={1: 30, 2: 30, 6: 12},
        header_rows=2,
        filter=Area(1, 1, 3, 2),
        gridlines=False,
        landscape=True,
        one_page=True,
        print_area=Area(1, 1, 9, 4),
        page_breaks=[5, 8],
    )
    sheet = drawn(excel, layout)
    assert sheet.page_breaks == {5: -4135, 8: -4135}
    assert sheet.merged == [Area(5, 1, 5, 3), Area(6, 1, 6, 3)]
    assert sheet["A8"].text == "=SUM(B1:B3)" and sheet.format_of(8, 1)["bold"]
    assert sheet.drop_downs == {Area(1, 5, 2, 5): {"choices": ["day", "week"], "strict": False}}
    assert (sheet.widths, sheet.heights, sheet.filter) == (layout.widths, layout.heights, layout.filter)
    window, page = sheet.window, sheet.PageSetup
    assert (window.FreezePanes, window.SplitRow, window.DisplayGridlines) == (True, 2, False)
    assert (page.Orientation, page.Zoom, page.FitToPagesWide, page.FitToPagesTall) == (2, False, 1, 1)
    assert (page.PrintArea, page.PrintTitleRows, page.LeftFooter) == ("$A$1:$D$9", "$1:$2", "&A")


def test_a_bar_chart_reads_from_the_top_down_and_starts_at_nought(excel):
    sheet = drawn(excel, Sheet("Out", [NUMBERS], charts=[chart("bar", labels=True, highlight=(1, "00AA00"))]))
    ((frame,),) = [sheet.charts]
    (series,), made = frame.Chart.series, frame.Chart
    assert frame.box == (sheet.width_of([1, 2, 3]), 15, sheet.width_of([4, 5, 6]), 150)
    assert (made.ChartType, made.ChartTitle.Text, made.HasLegend) == (57, "Cost", False)
    assert (series.XValues.area, series.values.area) == (Area(1, 1, 3, 1), Area(1, 2, 3, 2))
    assert (made.axes[1].ReversePlotOrder, made.axes[2].MinimumScale, series.HasDataLabels) == (True, 0, True)
    assert colour(series.Format.Fill.ForeColor.RGB) == "#1F3864"
    assert colour(series.points[2].Interior.Color) == "#00AA00"


def test_a_line_chart_marks_its_point(excel):
    line = chart("line", category_title="Groups", highlight=(2, "00AA00"))
    made = drawn(excel, Sheet("Out", [NUMBERS], charts=[line])).charts[0].Chart
    assert (made.ChartType, made.axes[1].AxisTitle.Text, made.axes[2].MinimumScale) == (65, "Groups", None)
    assert colour(made.series[0].points[3].MarkerBackgroundColor) == "#00AA00"


def test_several_lines_have_a_legend_and_no_markers(excel):
    rows = Block(1, 1, [["Week", 1, 2], ["Stock", 5, 4], ["Level", 6, 6]], [Style()] * 3)
    series = [("Stock", "111111"), ("Level", "222222")]
    lines = Chart(
        "line", "Stock", Area(2, 1, 3, 1), Area(2, 2, 3, 2), Area(2, 5, 9, 8), "111111", series=series
    )
    made = drawn(excel, Sheet("Out", [rows], charts=[lines])).charts[0].Chart
    assert (made.ChartType, made.HasLegend) == (4, True)
    assert [(colour(each.Format.Line.ForeColor.RGB), each.MarkerSize) for each in made.series] == [
        ("#111111", None),
        ("#222222", None),
    ]


def test_every_cell_of_a_block_can_hold_one_formula(excel):
    sheet = drawn(excel, Sheet("Out", [Block(2, 1, [[4.0, 6.0]], [Style()], formula="=ROW()*2")]))
    assert [sheet[cell].text for cell in ("A2", "A3")] == ["=ROW()*2"] * 2


@pytest.mark.parametrize(("hidden", "shown"), [(True, False), (False, True), (None, False)])
def test_a_hidden_sheet_is_shown_again_only_if_the_layout_says_so(excel, hidden, shown):
    book = excel.add_book({"Items": [], "Out": []})
    session = session_of(excel)
    draw(session, session.book.sheets["Out"], Sheet("Out", [NUMBERS], hidden=True))
    draw(session, session.book.sheets["Out"], Sheet("Out", [NUMBERS], hidden=hidden))
    assert (bool(book["Out"].Visible), session.left_out) == (shown, [])


def test_formatting_that_fails_costs_no_value(excel):
    excel.refused = {"Bold", "SetSourceData", "Orientation"}
    layout = Sheet("Out", [NUMBERS, Block(5, 1, [["x"]], [Style(bold=True)])], charts=[chart("column")])
    sheet = drawn(excel, layout, ["cell styles", "the chart 'Cost'", "the print set-up"])
    assert (sheet["B3"], sheet["A5"]) == (1.5, "x")


def test_formats_are_written_in_the_users_region(excel):
    excel.International = GERMAN
    sheet = drawn(excel, Sheet("Out", [Block(1, 1, [[1], [2]], [Style("#,##0.00"), Style("yyyy-mm-dd")])]))
    assert [sheet.format_of(1, at)["local_format"] for at in (1, 2)] == ["#.##0,00", "JJJJ-MM-TT"]


@pytest.mark.parametrize(
    ("english", "local"),
    [
        ('0.0 "d.m.y,"', '0,0 "d.m.y,"'),
        ("[Red]0.0;General", "[Red]0,0;General"),
        ("d. mmm, yy", "T. MMM, JJ"),
    ],
)
def test_only_the_codes_of_a_format_are_translated(english, local):
    assert Regional(",", ".", ";", "J", "M", "T").translate(english) == local


@pytest.mark.parametrize("splits_at", [",", ";"])
def test_a_drop_down_has_its_choices_whichever_separator_excel_expects(excel, splits_at):
    excel.International, excel.splits_lists_at = GERMAN, splits_at
    sheet = drawn(excel, Sheet("Out", drop_downs=[DropDown(Area(1, 1, 1, 1), ["day", "week"])]))
    assert sheet.drop_downs[Area(1, 1, 1, 1)]["choices"] == ["day", "week"]


def test_both_platforms_offer_the_same_functions(on_macos):
    from cyclewise.excel.live.macos import MacOS
    from cyclewise.excel.live.windows import Windows

    def offered(platform):
        methods = inspect.getmembers(platform, inspect.isfunction)
        return {name: inspect.signature(method) for name, method in methods if name[0] != "_"}

    assert offered(MacOS) == offered(Windows) != {}


def test_every_part_of_a_style_is_drawn(excel):
    changes = {"number_format": "0.0", "bold": True, "italic": True, "size": 14, "colour": "112233"}
    changes |= {"fill": "445566", "align": "right", "top": True, "wrap": True, "line_above": True}
    assert changes.keys() == vars(Style()).keys()
    styles = [Style(), *(Style(**{name: value}) for name, value in changes.items())]
    sheet = drawn(excel, Sheet("Out", [Block(1, 1, [["a"]] * len(styles), styles)]))
    plain, *looks = (sheet.format_of(1, column) for column in range(1, len(styles) + 1))
    assert plain not in looks
