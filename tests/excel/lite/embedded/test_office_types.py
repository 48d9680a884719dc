"""Every call that the buttons make is one that Office.js declares. This checks names and types only."""

import pytest

from cyclewise.excel.lite.embedded.pane_buttons import BUTTONS
from tests.built import lite_workbook, template
from tests.excel.lite.clicking import book_of, click
from tests.excel.lite.office import new_sheet
from tests.excel.lite.stored import opened
from tests.excel.lite.typescript import RecordedBook, type_errors
from tests.planning.every_plan import USUAL, as_rows, invented

pytestmark = pytest.mark.slow


def recorded_statements():
    statements = set()

    def press(label, book):
        click(label, book, lambda data: RecordedBook(data, statements))

    for path in (lite_workbook(), template("history")):
        book = opened(path)
        book["sheets"]["Settings"]["cells"]["1,9"] = {"value": "#NAME?", "formula": "=CYCLE_COST(A1)"}
        for label in BUTTONS:
            press(label, book)
    # A cap draws a scatter chart, on a sheet that the next report removes.
    settings = [["cyclewise option", "Value"], *USUAL.items()]
    book = book_of(Items=as_rows(invented(0)), Settings=[*settings, ["max_lines", 50]])
    book["calculation"] = "Manual"
    book["sheets"]["Items"] |= {"hidden rows": [3], "merges": ["K2:K3"]}
    book["sheets"]["Items"]["cells"]["2,11"] = {"value": "see Jo"}
    press("Group items", book)
    book["sheets"]["Settings"] = new_sheet(settings)
    press("Group items", book)
    return statements


def test_the_calls_pass_and_planted_faults_do_not(tmp_path):
    statements = recorded_statements()
    for member in ("XYScatterLines", "getRowProperties", "getMergedAreas", "shapes.getCount", ".formulas ="):
        assert any(member in statement for statement in statements), member
    sheet = 'context.workbook.worksheets.getItem("Plan")'
    planted = [f"{sheet}.showGridLines = true;", f'{sheet}.visibility = "Shown";', f"{sheet}.getRange(1);"]
    errors = type_errors(statements | set(planted), tmp_path)
    assert [error.partition(";")[0] + ";" for error in errors] == sorted(planted), errors
