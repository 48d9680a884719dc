"""Sheets with the same headers are read as one, and are offered as one where they add to each other."""

import json
from dataclasses import replace
from datetime import date

import openpyxl
import pytest

from cyclewise.cli import main
from cyclewise.errors import InputError
from cyclewise.itemlist import find_table, read_items
from cyclewise.schema.option_parsing import parse_options
from cyclewise.sheets.cells import Area, Grid
from tests.itemlist.sheets import LINES_HEADER, NEW_YEAR, OPTIONS, by_id, days_from

DAYS = days_from(NEW_YEAR, 73)  # a fifth of a year
LIST_HEADER = ["SKU", "Annual demand", "Unit cost"]


def sales(units, days=DAYS):
    """Sell this many of A, and twice as many of B, on each day."""
    return [LINES_HEADER, *([day, item, units * n, 2] for day in days for n, item in enumerate("AB", 1))]


def book(**sheets):
    return [Grid(rows, name.replace("_", " "), from_file=True) for name, rows in sheets.items()]


def read(grids, **options):
    return read_items(grids, parse_options(OPTIONS | options))


def question(grids):
    with pytest.raises(InputError) as raised:
        read(grids)
    return raised.value.questions[0]


BRANCHES = book(Shop_north=sales(1), Shop_south=sales(3), Shop_west=sales(5))


@pytest.mark.parametrize("sheet", ["Shop north; Shop south; Shop west", "shop *", "*", "Shop west;*"])
def test_the_sheets_are_added_up(sheet):
    table = read(BRANCHES, sheet=sheet)
    assert by_id(table) == {"A": 9 * 365, "B": 18 * 365}
    assert not any("Demand comes from" in warning for warning in table.warnings)


def test_the_filled_in_answer_names_them_all():
    likely, *single = question(BRANCHES).choices
    assert likely == "Shop north; Shop south; Shop west"
    assert single == ["Shop north", "Shop south", "Shop west"]


def test_a_sheet_that_is_left_out_of_the_list_is_named():
    table = read(BRANCHES, sheet="Shop north; Shop south")
    assert by_id(table) == {"A": 4 * 365, "B": 8 * 365}
    assert any(text.endswith("to Shop north; Shop south; Shop west.") for text in table.warnings)


def test_the_other_branches_are_named_when_one_is_selected_in_excel():
    grids = [BRANCHES[0], replace(BRANCHES[1], lookup="possible")]
    assert dict(read(grids).assumed)["sheet"].endswith("to Shop north; Shop south.")


def test_a_short_sheet_beside_a_long_one_is_named_with_the_cure():
    grids = book(Earlier=sales(1, DAYS[:60]), Later=sales(1, DAYS[60:]))
    assert any(text.endswith("to Earlier; Later.") for text in read(grids).warnings)
    assert read(grids, sheet="Earlier; Later").history == (DAYS[0], DAYS[-1], 146)


def test_each_sheet_can_have_its_own_plan():
    table = read(BRANCHES[:2], sheet="*", by="Sheet")
    found = dict(zip(zip(table.by, table.ids, strict=True), table.numbers["demand"] / 365, strict=True))
    assert found == {
        ("Shop north", "A"): 1,
        ("Shop north", "B"): 2,
        ("Shop south", "A"): 3,
        ("Shop south", "B"): 6,
    }


def test_sheets_that_are_named_for_months_date_their_rows():
    def month(units):
        return [["SKU", "Units sold", "Unit cost"], ["A", units, 2], ["B", 1, 3], ["Total", units + 1, None]]

    table = read(book(Jan_2026=month(10), Feb_2026=month(20), Mar_2026=month(30)), sheet="* 2026")
    assert by_id(table) == {"A": 240, "B": 12}
    assert table.history[:2] == (date(2026, 1, 1), date(2026, 3, 31))


def test_titles_and_the_order_of_columns_may_differ_and_costs_are_still_looked_up():
    north = [["North's sales"], [], *(row[:3] for row in sales(1))]
    south = [[None, *row[2::-1]] for row in sales(3)]
    prices = [["SKU", "Unit cost"], ["A", 7], ["B", 9]]
    table = read(book(North=north, South=south, Prices=prices), sheet="North; South")
    assert (by_id(table), by_id(table, "unit_cost")) == ({"A": 1460, "B": 2920}, {"A": 7, "B": 9})


def test_a_bad_row_is_named_on_its_own_sheet():
    south = [["South's sales"], *sales(3)]
    south[5][2] = "many"
    with pytest.raises(InputError, match=r"row 6 of 'South' \(B\): 'Units sold' is 'many'"):
        read(book(North=sales(1), South=south), sheet="*", bad_rows="stop")


def test_merged_cells_hidden_rows_and_totals_rows_keep_their_meaning():
    south = [["Title"], LINES_HEADER, [DAYS[0], "C", 1, 2], [DAYS[9], None, 3, 2], [DAYS[9], "C", 4, 2]]
    marked = Grid(south, "South", merged=[Area(3, 2, 4, 2)], hidden_rows=[4], total_rows=[5])
    table = read([*book(North=sales(1)), marked], sheet="*")
    assert by_id(table) == {"A": 365, "B": 730, "C": 20}
    assert any("hidden row was included: row 4 of 'South'" in note for note in table.notes)


def test_sheets_with_other_headers_are_refused():
    south = [["Date", "SKU", "Units sold", "Cost price"], *sales(3)[1:]]
    with pytest.raises(InputError, match=r"Only 'North' has 'Unit cost'\. Only 'South' has 'Cost price'"):
        read(book(North=sales(1), South=south), sheet="North; South")


@pytest.mark.parametrize("order", [1, -1])
def test_one_sheet_may_have_a_column_more(order):
    header, *lines = sales(3)
    south = [[*header, "Status"], *([*line, "Cancelled" if line[1] == "B" else "Sent"] for line in lines)]
    grids = book(North=sales(1), South=south)[::order]
    table = read(grids, sheet=question(grids).choices[0], where="Status<>Cancelled")
    assert by_id(table) == {"A": 4 * 365, "B": 2 * 365}


@pytest.mark.parametrize("rows", [[["Exported on Monday"]], [["SKU", "Unit cost"], ["A", 2]]])
def test_a_pattern_that_matches_a_sheet_of_another_kind_is_refused(rows):
    with pytest.raises(InputError, match=r"Sheet 'Other' .*[Ll]eave \w+ out of sheet"):
        read(book(North=sales(1), Other=rows), sheet="*")


def test_a_name_that_matches_no_sheet_is_refused():
    with pytest.raises(InputError, match="There is no sheet 'Shop east'"):
        read(BRANCHES, sheet="Shop north; Shop east")


def test_an_empty_sheet_is_passed_over_and_a_semicolon_may_be_part_of_a_name():
    assert by_id(read(book(May=sales(1), June=[]), sheet="*")) == {"A": 365, "B": 730}
    grids = [Grid(sales(1), "A; B"), Grid(sales(3), "A"), Grid(sales(5), "B")]
    assert by_id(read(grids, sheet="A; B")) == {"A": 365, "B": 730}


@pytest.mark.parametrize(
    "others",
    [
        {"Last_week": sales(1, days_from(date(2025, 12, 25), 73))},
        {"Returns": sales(3)},
        {"Budget": sales(3)},
    ],
)
def test_an_earlier_export_or_lines_of_another_kind_are_not_filled_in(others):
    assert question(book(Sales=sales(1), **others)).choices[0] == "Sales"


def test_exports_that_overlap_are_pointed_out_when_they_are_read_together():
    table = read(book(Old=sales(1, DAYS[:50]), New=sales(1, DAYS[40:])), sheet="*")
    assert any("20 lines repeat an earlier line" in warning for warning in table.warnings)


def test_lists_of_other_items_are_filled_in_together():
    grids = book(Tools=[LIST_HEADER, ["A", 10, 2], ["B", 20, 2]], Paint=[LIST_HEADER, ["C", 30, 2]])
    assert by_id(read(grids, sheet=question(grids).choices[0])) == {"A": 10, "B": 20, "C": 30}


def test_nothing_is_filled_in_for_other_figures_of_the_same_items():
    grids = book(One=[LIST_HEADER, ["A", 10, 2], ["B", 20, 2]], Two=[LIST_HEADER, ["A", 1, 2], ["B", 2, 2]])
    asked = question(grids)
    assert asked.choices == ("One", "Two") and asked.likely is None
    assert "give One; Two, and set rows" in asked.text
    assert by_id(read(grids, sheet="One; Two", rows="lines")) == {"A": 11, "B": 22}


def test_formulas_are_not_offered_for_several_sheets():
    with pytest.raises(InputError, match="A formula reads one sheet"):
        find_table(BRANCHES, parse_options({"sheet": "*"}))


@pytest.mark.slow
def test_an_adopted_workbook_of_branches_is_planned_again_as_it_stands(tmp_path, capsys):
    workbook = openpyxl.Workbook()
    for grid in BRANCHES:
        sheet = workbook.create_sheet(grid.sheet)
        for row in grid.rows:
            sheet.append(row)
    source = str(tmp_path / "sales.xlsx")
    adopted = str(tmp_path / "adopted.xlsx")
    workbook.save(source)
    options = ["--holding-rate", "25%", "--order-cost", "20", "--sheet", "Shop *"]
    assert main(["adopt", source, *options, "-o", adopted]) == 0
    capsys.readouterr()
    assert main(["plan", adopted, "--json"]) == 0
    items = json.loads(capsys.readouterr().out)["items"]
    assert [item["demand"] for item in items] == pytest.approx([9 * 365, 18 * 365], rel=0.01)
