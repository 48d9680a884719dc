"""Which items a click plans."""

import pytest

from cyclewise.excel.buttons import group_items
from tests.excel.buttons.pressing import HEADERS, column, items, press


def named(prefix, count):
    return [HEADERS, *([f"{prefix}{row[0]}", *row[1:]] for row in items(count)[1:])]


def planned(book):
    return column(book["Plan"], "Item")


def test_the_list_on_the_active_sheet_is_planned_and_remembered(excel):
    book = excel.add_book({"North": named("N", 3), "Joe's": named("J", 2)})
    book["Joe's"].select("G9")
    press(excel, group_items)
    book["Joe's"].put([["new", 500, 1, 9]], "A4")
    press(excel, group_items)
    assert planned(book) == ["JP1", "JP2", "new"]
    book["North"].select("A1")
    press(excel, group_items)
    press(excel, group_items)
    assert planned(book) == ["NP1", "NP2", "NP3"]


def test_the_list_is_found_from_a_sheet_without_one(excel):
    book = excel.add_book({"Read me": [["Hello"]], "Items": items(2)})
    book["Read me"].select("A1:C3")
    assert "was not used" in press(excel, group_items)
    assert planned(book) == ["P1", "P2"]


@pytest.mark.parametrize("as_tables", [True, False])
@pytest.mark.parametrize(("at", "cell"), [("G1", "H2"), ("A9", "B10")])
def test_of_two_lists_on_a_sheet_the_one_with_the_cursor(excel, as_tables, at, cell):
    book = excel.add_book({"Items": named("A", 4)})
    sheet = book["Items"]
    sheet.put([["Code", "Demand", "Holding cost", "Setup cost"], *named("B", 2)[1:]], at)
    if as_tables:
        sheet.add_table("First", "A1:D5")
        sheet.add_table("Second", "G1:J3" if at == "G1" else "A9:D11")
    sheet.select(cell)
    press(excel, group_items)
    assert {"BP1", "BP2"} <= set(book["Plan"].cells.values()) and "AP1" not in book["Plan"].cells.values()


@pytest.mark.parametrize(
    ("selection", "rows"),
    [("A1:D4", [2, 3, 4]), ("A40:D42", [40, 41, 42]), ("B5:C6", [5, 6]), ("7:8", [7, 8]), ("A1:B3", [2, 3])],
)
def test_selected_rows_keep_their_numbers_and_the_message_says_so(excel, selection, rows):
    book = excel.add_book({"Items": items(50)})
    book["Items"].select(selection)
    for _ in range(2):
        assert "Only the selected rows" in press(excel, group_items)
        assert (column(book["Plan"], "Row"), planned(book)) == (rows, [f"P{row - 1}" for row in rows])


@pytest.mark.parametrize("selection", ["A1:D6", "A2:D6", "A:D", "B2:B4", "A:B"])
def test_a_selection_of_the_whole_list_grows_with_it(excel, selection):
    book = excel.add_book({"Items": items(5)})
    book["Items"].select(selection)
    assert "selected" not in press(excel, group_items)
    book["Items"].put([["new", 500, 1, 9]], "A7")
    press(excel, group_items)
    assert len(planned(book)) == 6


def test_the_sheet_option_wins_over_the_selection(excel):
    settings = [["cyclewise option", "Value"], ["sheet", "South"]]
    book = excel.add_book({"North": named("N", 3), "South": named("S", 1), "Settings": settings})
    book["North"].select("A1:D3")
    assert "the option sheet says 'South'" in press(excel, group_items)
    assert planned(book) == ["SP1"]


def test_a_workbook_without_a_list_is_left_as_it_is(excel):
    book = excel.add_book({"Sheet1": []})
    assert press(excel, group_items, fails=True)
    assert book.tabs() == ["Sheet1"]


def test_three_bare_columns_are_items_only_when_selected(excel):
    book = excel.add_book({"Sheet1": [row[1:] for row in items(4)[1:]]})
    assert "No item list" in press(excel, group_items, fails=True)
    book["Sheet1"].select("A1:C4")
    press(excel, group_items)
    assert column(book["Plan"], "Row") == [1, 2, 3, 4]


def test_a_dashboard_under_the_cursor_does_not_hide_the_list(excel):
    book = excel.add_book({"Dashboard": [row[:2] for row in items(2)], "Items": items(3)})
    assert "'Dashboard' cannot be planned" in press(excel, group_items)
    assert planned(book) == ["P1", "P2", "P3"]


def test_a_list_that_only_lacks_a_cost_is_not_passed_over(excel):
    book = excel.add_book({"New": [row[:3] for row in items(2)], "Old": named("X", 3)})
    assert "'New' has no order cost" in press(excel, group_items, fails=True)
    assert "Plan" not in book.tabs()
