"""A live sheet becomes the same grid on Windows and macOS."""

import random
from datetime import datetime

import pytest

from cyclewise.excel.live.cell_reading import BLOCK_CELLS, read_sheet
from cyclewise.sheets.cells import SHEET_ROWS, Area, CellError
from tests.excel.buttons.cells import Currency, Formula
from tests.excel.buttons.pressing import items, session_of


def read(excel, name="Items"):
    session = session_of(excel)
    return read_sheet(session, session.book.sheets[name])


def kinds(rows):
    return [[(cell or None, isinstance(cell, CellError)) for cell in row] for row in rows]


def test_cells_keep_their_kind_and_place(excel):
    sheet = excel.add_book({"Items": []})["Items"]
    sheet.put([["0012", 2.5, True, datetime(2027, 1, 4), Formula("=1+2", 3.0)]], "B3")
    grid = read(excel)
    assert (grid.sheet, grid.top, grid.left) == ("Items", 1, 1)
    assert grid.rows == [[], [], [None, "0012", 2.5, True, datetime(2027, 1, 4), 3.0]]


def test_a_currency_cell_keeps_every_decimal(excel):
    excel.add_book({"Items": [["Cost"], [Currency(0.0123456)]]})
    assert read(excel).rows[1] == [0.0123456]


@pytest.mark.parametrize("seed", range(12))
def test_errors_stay_errors_and_move_no_other_cell(excel, seed):
    pick = random.Random(seed)
    cells = [CellError("#N/A"), CellError("#SPILL!"), CellError("#DIV/0!"), "#N/A", "#12", "#top", 1.5, 7.0]
    width, height = pick.randint(1, 4), pick.randint(1, 9)
    rows = [pick.choices(cells, k=width) for _ in range(height)]
    excel.add_book({"Items": rows})
    found = read(excel).rows
    assert [[isinstance(cell, CellError) or cell for cell in row] for row in found] == [
        [isinstance(cell, CellError) or cell for cell in row] for row in rows
    ]


def test_an_error_keeps_its_name(excel):
    rows = [[1.0, CellError("#DIV/0!"), 2.0], [CellError("#SPILL!"), 3.0, CellError("#N/A")]]
    excel.add_book({"Items": rows})
    assert kinds(read(excel).rows) == kinds(rows)


def test_a_number_too_large_for_its_date_format_is_still_read(on_windows):
    on_windows.add_book({"Items": [[1e12, 2.0]]})
    on_windows.refused = {"Value"}
    assert read(on_windows).rows == [[1e12, 2.0]]


def test_tables_come_without_their_totals_row(excel):
    sheet = excel.add_book({"Items": items(5)})["Items"]
    sheet.add_table("Stock", "A1:D6", totals=True)
    grid = read(excel)
    assert (grid.tables, grid.total_rows) == ({"Stock": Area(1, 1, 5, 4)}, [6])


@pytest.mark.parametrize(("visibility", "hidden"), [(-1, False), (0, True), (2, True)])
def test_hidden_sheets_are_known_as_such(excel, visibility, hidden):
    excel.add_book({"Front": [], "Items": items()})["Items"].Visible = visibility
    assert read(excel).hidden is hidden


def test_an_empty_sheet_has_no_rows(excel):
    excel.add_book({"Items": []})
    assert read(excel).rows == []


@pytest.mark.slow
@pytest.mark.parametrize("last_column", [4, 16_384])
def test_formatting_down_to_the_last_row_is_not_read(excel, last_column):
    sheet = excel.add_book({"Items": items(50)})["Items"]
    sheet.formats.append((Area(2, 1, SHEET_ROWS, last_column), "bold", True))
    assert len(read(excel).rows) == 51
    assert excel.cells_read <= 3 * BLOCK_CELLS  # a block is read as values, dates and, on macOS, text


def test_blocks_join_up_around_far_cells(excel, monkeypatch):
    monkeypatch.setattr("cyclewise.excel.live.cell_reading.BLOCK_CELLS", 600)
    sheet = excel.add_book({"Items": items(40)})["Items"]
    sheet.put([["far right"]], "ZZ7")
    sheet.put([["far below"]], "B9000")
    rows = read(excel).rows
    found = {(r, c): cell for r, row in enumerate(rows, 1) for c, cell in enumerate(row, 1) if cell}
    assert found == sheet.cells


def test_a_cell_s_format_gives_its_unit(excel):
    excel.add_book({"Items": [["Rate", "Value", "Count"], [0.25, 9.0, 3.0]]})
    sheet = session_of(excel).book.sheets["Items"]
    sheet.range("A2").number_format, sheet.range("B2").number_format = "0%", "$#,##0"
    assert [read(excel).unit_at(2, column) for column in (1, 2, 3)] == ["%", "$", ""]


def merged_sheet(excel):
    sheet = excel.add_book({"Items": [["Supplier", "Item"], ["Acme", "K1"]]})["Items"]
    for address, cell in {"B3": "K2", "A4": "Bolt", "B4": "K3", "B5": "K4", "B7": "K5"}.items():
        sheet.put([[cell]], address)
    sheet.merged, sheet.filtered_out = [Area(2, 1, 3, 1)], {4, 6}


def test_areas_merged_down_and_hidden_rows_are_known(excel):
    merged_sheet(excel)
    grid = read(excel)
    assert (grid.merged, grid.hidden_rows, grid.warnings) == ([Area(2, 1, 3, 1)], {4}, [])


def test_a_plain_sheet_costs_one_question_about_each(on_windows):
    on_windows.add_book({"Items": items(500)})
    read(on_windows)
    assert (on_windows.calls["MergeCells"], on_windows.calls["MergeArea"]) == (1, 0)


def test_the_cells_are_read_when_excel_will_not_say_what_is_merged_or_hidden(excel):
    merged_sheet(excel)
    excel.refused = {"MergeCells", "Evaluate"}
    grid = read(excel)
    assert (len(grid.rows), grid.merged, grid.hidden_rows) == (7, [], set())


def test_too_many_merged_cells_are_warned_of(excel, monkeypatch):
    monkeypatch.setattr("cyclewise.excel.live.cell_reading.MOST_MERGE_QUESTIONS", 1)
    merged_sheet(excel)
    assert "too many merged cells" in read(excel).warnings[0]
