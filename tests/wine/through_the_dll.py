"""The installed add-in's calls, through xlwings' real DLL and COM. test_under_wine.py runs these in Wine."""

import os
import sys
from contextlib import contextmanager
from datetime import UTC, date, datetime
from pathlib import Path

import pytest
import win32con
import win32gui

from cyclewise.excel.addin.places import places
from cyclewise.functions.declarations import FUNCTIONS
from cyclewise.sheets.cells import CellError, Grid
from cyclewise.templates.samples import REPLAY_OPTIONS, monthly_sales
from tests.excel.windows import NOT_AVAILABLE, Currency, Range, Worksheet
from tests.helpers import BEST_OF_THREE, ITEMS
from tests.wine.addin_as_built import AddIn
from tests.wine.served_objects import served

ROWS = [[float(cell) if isinstance(cell, int) else cell for cell in row] for row in ITEMS]
ROWS[1][0] = "Болт 螺丝 😀"
# By an argument's name. Any other is left out.
GIVEN = {
    "items": [[*ROWS[0], "On hand"], *([*row, 40.0] for row in ROWS[1:])],
    "rows": ROWS,
    "groups": 3.0,
    "options": "start=2027-01-04",
    "a": [[1.0], [9.0], [2.0]],
    "cost": "eoq",
}
REPLAYED = {"items": monthly_sales(), "options": REPLAY_OPTIONS}


@pytest.fixture(scope="module")
def addin():
    return AddIn(places().addin)


@pytest.fixture(scope="module")
def excel_window():
    return win32gui.CreateWindow("Static", "Excel", 0, 0, 0, 9, 9, 0, 0, 0, None)


@pytest.fixture
def cells(excel_window):
    def serve(rows, address=None):
        sheet = Worksheet(rows, "Склад")
        sheet.Application.Hwnd = excel_window
        return served(sheet.range(address) if address else sheet.UsedRange)

    return serve


def changed(column, value):
    return [ROWS[0], [*ROWS[1][:column], value, *ROWS[1][column + 1 :]], *ROWS[2:]]


def as_excel_gets_it(result):
    if isinstance(result, list):
        return tuple(map(as_excel_gets_it, result))
    if isinstance(result, date):
        return datetime(result.year, result.month, result.day, tzinfo=UTC)
    return pytest.approx(result) if isinstance(result, float) else "" if result is None else result


def check_function(addin, name, in_excel=list, in_python=list):
    """Compare the two results, with each table of the arguments in these two forms."""

    def given(form):
        known = GIVEN | REPLAYED if name == "CYCLE_REPLAY" else GIVEN
        return {each: form(value) if isinstance(value, list) else value for each, value in known.items()}

    expected = FUNCTIONS[name](*map(given(in_python).get, addin.functions()[name][1]))
    assert not isinstance(expected[0][0] if isinstance(expected, list) else expected, CellError), expected
    while isinstance(expected, list) and len(expected) == 1:  # xlwings unwraps one row, and one cell
        (expected,) = expected
    assert addin.call(name, **given(in_excel)) == as_excel_gets_it(expected)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_every_function_gives_python_s_result_from_arrays_and_from_ranges(addin, cells, name):
    check_function(addin, name)
    check_function(addin, name, cells, lambda rows: Grid(rows, "Склад"))


def test_the_first_release_s_add_in_still_reaches_each_of_its_functions():
    first = AddIn(Path(os.environ["FIRST_RELEASE_ADDIN"]))
    assert len(first.functions()) == 9
    for name in first.functions():
        check_function(first, name)


def test_whole_columns_errors_currency_and_dates(addin, cells):
    assert addin.call("CYCLE_COST", items=cells(ROWS, "A:E"), groups=3.0) == pytest.approx(BEST_OF_THREE)
    error, *reason = addin.call("CYCLE_SUMMARY", items=cells(changed(1, NOT_AVAILABLE)))
    assert error == "#VALUE!" and "#N/A" in " ".join(reason) and "Склад" in " ".join(reason)
    exact = FUNCTIONS["CYCLE_COST"](changed(3, 0.00126789))
    assert addin.call("CYCLE_COST", items=cells(changed(3, Currency(0.00126789)))) == pytest.approx(exact)
    start = datetime(2027, 3, 1, tzinfo=UTC)
    assert addin.call("CYCLE_CALENDAR", items=ROWS, options=cells([["start", start]]))[1][0] == start


def test_a_range_whose_value_overflows_is_read_without_its_dates(addin, cells, monkeypatch):
    def overflow(_cells):
        raise OverflowError

    monkeypatch.setattr(Range, "Value", property(overflow))
    assert addin.call("CYCLE_COST", items=cells(ROWS), groups=3.0) == pytest.approx(BEST_OF_THREE)


@contextmanager
def dialog(boxes):
    """Show a window like one of Excel's dialogs, with a scroll bar and this many boxes to type in."""
    for name in ("bosa_sdm_XL9", "EDTBX"):
        kind = win32gui.WNDCLASS()
        kind.lpszClassName, kind.lpfnWndProc = name, {}
        win32gui.RegisterClass(kind)
    window = win32gui.CreateWindow("bosa_sdm_XL9", "", win32con.WS_VISIBLE, 0, 0, 9, 9, 0, 0, 0, None)
    for name in ("ScrollBar", *["EDTBX"] * boxes):
        win32gui.CreateWindow(name, "", win32con.WS_CHILD, 0, 0, 9, 9, window, 0, 0, None)
    yield
    win32gui.DestroyWindow(window)
    for name in ("bosa_sdm_XL9", "EDTBX"):
        win32gui.UnregisterClass(name, 0)


def test_only_the_function_wizard_of_the_calling_excel_stops_a_solve(addin, cells):
    elsewhere = Worksheet(ROWS)
    elsewhere.Application.Hwnd = win32gui.GetDesktopWindow()
    with dialog(boxes=5):
        assert "when you choose OK" in addin.call("CYCLE_PLAN", items=cells(ROWS))[1]
        assert addin.call("CYCLE_PLAN", items=served(elsewhere.UsedRange))[0][0] == "Group"
    with dialog(boxes=2):
        assert addin.call("CYCLE_PLAN", items=cells(ROWS))[0][0] == "Group"


def test_one_python_serves_every_call_and_another_starts_if_it_dies(addin):
    process = addin.evaluate("__import__('os').getpid()")
    assert addin.evaluate("__import__('os').getpid()") == process
    assert Path(sys.prefix).samefile(addin.evaluate("__import__('os').getcwd()"))
    with pytest.raises(Exception, match=r"^\(-\d+"):  # COM's own error
        addin.invoke("Exec", "import os; os._exit(0)")
    assert addin.call("CYCLE_COST", items=ROWS, groups=3.0) == pytest.approx(BEST_OF_THREE)
    log = (Path.home() / ".cyclewise" / "cyclewise.log").read_text("utf-8")
    assert f"[{process}] start for Excel" in log and "Болт" not in log


def test_a_click_lets_go_of_the_workbook(addin, cells):
    addin.invoke("SetAttr", addin.invoke("Module", "xlwings._xlwindows"), "BOOK_CALLER", cells(ROWS))
    released = "__import__('xlwings')._xlwindows.BOOK_CALLER is None"
    assert not addin.evaluate(released)
    addin.invoke("Exec", "import cyclewise.excel.buttons as buttons; buttons.settings()")
    assert addin.evaluate(released)


def test_the_dll_gives_windows_reason_after_its_first_line(addin):
    with pytest.raises(OSError, match=r"Could not create Python process.\nError message: \w"):
        addin.server(r"C:\gone\python.exe")
