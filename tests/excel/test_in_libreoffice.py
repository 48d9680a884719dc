"""A template's formulas and the ribbon's callbacks, through our real VBA in LibreOffice."""

import openpyxl
import pytest

from cyclewise.excel import buttons
from cyclewise.files.template_files import write_template
from cyclewise.functions.declarations import FUNCTIONS
from tests.excel.calc import calc, callbacks
from tests.excel.windows import windows

pytestmark = pytest.mark.slow

# LibreOffice shows VBA's CVErr(xlErrValue) as this text, where Excel shows #VALUE!.
ERROR_VALUE = "Error 2015"


@pytest.fixture(scope="module")
def office(tmp_path_factory):
    with calc(tmp_path_factory.mktemp("calc")) as office:
        yield office


@pytest.fixture
def opened(office, tmp_path, request):
    """A template in LibreOffice, and the same as openpyxl reads its stored results."""
    path = tmp_path / "template.xlsx"
    write_template(getattr(request, "param", "starter"), path)
    with windows() as excel, office.open(path, excel) as book:
        book.run("CyclewiseMessages.CyclewiseCollectMessages", True)
        yield book, path


def messages(book):
    return book.run("CyclewiseMessages.CyclewiseCollectedMessages").splitlines()


def spills(path):
    """Each of our formulas: its sheet, the cells that it fills, and their stored values."""
    stored = openpyxl.load_workbook(path, data_only=True)
    for sheet in openpyxl.load_workbook(path):
        for cell in (cell for row in sheet.iter_rows() for cell in row if cell.data_type == "f"):
            if "CYCLE_" in getattr(cell.value, "text", cell.value):
                address = getattr(cell.value, "ref", cell.coordinate)
                cells = stored[sheet.title][address if ":" in address else f"{address}:{address}"]
                yield sheet.title, address, [[plain(each.value) for each in row] for row in cells]


def plain(value):
    if hasattr(value, "toordinal"):
        return openpyxl.utils.datetime.to_excel(value)
    if isinstance(value, float):
        return pytest.approx(value, rel=1e-9)
    return "" if value is None else value


@pytest.mark.parametrize(
    ("opened", "called"),
    [
        ("example", {f"CYCLE_{name}" for name in ("PLAN", "COST", "SUMMARY", "CURVE", "COMPARE", "CHECK")}),
        ("partitions", {"CYCLE_PARTITION"}),
    ],
    indirect=["opened"],
    ids=["example", "partitions"],
)
def test_recalculating_a_template_gives_its_stored_results(opened, called):
    book, path = opened
    book.document.calculateAll()

    for sheet, address, stored in spills(path):
        for row, stored_row in zip(book.values(sheet, address), stored, strict=True):
            assert list(row) == stored_row, f"{sheet}!{address}"
    assert set(book.calls) >= called and messages(book) == []


def test_an_edit_reaches_the_solver_and_a_bad_one_gives_an_error_value(opened):
    book, path = opened
    book.document.calculateAll()
    rows = [list(row) for row in book.values("Items", "A1:F40") if row[0]]
    demand = rows[0].index("Annual demand")
    (before,) = book.values("Formulas", "B2")[0]
    assert before == pytest.approx(openpyxl.load_workbook(path, data_only=True)["Formulas"]["B2"].value)

    cell = book.cells("Items", f"{'ABCDEF'[demand]}2")
    cell.Value = rows[1][demand] = rows[1][demand] * 9
    (after,) = book.values("Formulas", "B2")[0]
    assert after > before and after == pytest.approx(FUNCTIONS["CYCLE_COST"](rows, 3, None, "base=1w"))

    cell.String = "lots"
    assert book.values("Formulas", "B2") == ((ERROR_VALUE,),)
    error, reason = book.values("Formulas", "A5:B5")[0]
    assert error == ERROR_VALUE and "lots" in reason and "Items" in reason


def test_a_formula_typed_in_takes_values_and_leaves_arguments_out(opened):
    book, _ = opened
    book.cells("Items", "Z1").Formula = '=CYCLE_COST({1000;2;10};;;"days_per_year=360")'
    book.cells("Items", "Z2:Z3").ArrayFormula = "=CYCLE_GROUP({1;2;10|1000;2;10};2)"
    assert book.values("Items", "Z1:Z3") == ((pytest.approx(200),), (2,), (1,))


def test_the_functions_that_the_example_lacks_reach_python_too(opened):
    book, _ = opened
    items = '{"Item";"Monthly demand";"Unit cost"|"A";100;8}'
    options = '"holding_rate=25%; order_cost=12; days_per_year=360; cycles=36"'
    book.cells("Items", "Z1:AA2").ArrayFormula = f"=CYCLE_TRADEOFF({items};;;{options})"
    book.cells("Items", "Z4:AA5").ArrayFormula = f"=CYCLE_ITEMS({items})"
    # Ten orders of 120 units: 60 are held, worth 480, for 120 a year, and ordering costs 120.
    assert book.values("Items", "Z2:AA2") == (pytest.approx((480, 240)),)
    assert book.values("Items", "Z5:AA5") == (("A", pytest.approx(1200)),)
    stocked = '{"Item";"Demand";"Holding cost";"Order cost";"On hand"|"A";1200;2;12;0}'
    for row, function in ((7, "CYCLE_CALENDAR"), (9, "CYCLE_ORDERS")):
        cells = f"Z{row}:Z{row + 1}"
        book.cells("Items", cells).ArrayFormula = f'={function}({stocked};;;"start=2027-01-04")'
        assert book.values("Items", cells)[1] == (46391,)  # that date


def test_when_python_cannot_start_the_cells_say_so(opened):
    book, _ = opened
    book.failure = "Python process exited.\nCommand: python.exe"
    book.document.calculateAll()

    error, reason = book.values("Formulas", "A5:B5")[0]
    assert error == ERROR_VALUE and "cyclewise doctor" in reason and reason.endswith("Command: python.exe")
    assert book.values("Formulas", "B2") == ((ERROR_VALUE,),)


def test_each_ribbon_callback_runs_its_button_and_restores_the_state(opened, monkeypatch):
    book, _ = opened
    before = book.run("StandIn.StateNow")
    book.run("StandIn.LeaveAMess")
    pressed = []
    monkeypatch.setattr(buttons, "press", lambda button, work: pressed.append(button))

    for callback in callbacks():
        book.click(callback)
        assert book.run("StandIn.StateNow") == before
        exec(book.commands.pop(), {})

    assert ["CyclewiseOn" + button.title().replace(" ", "") for button in pressed] == callbacks()
    assert messages(book) == []


def test_a_button_whose_python_dies_says_so_and_restores_the_state(opened):
    book, _ = opened
    before = book.run("StandIn.StateNow")
    book.run("StandIn.LeaveAMess")
    book.failure = "The remote procedure call failed."
    book.click("CyclewiseOnGroupItems")

    assert book.run("StandIn.StateNow") == before
    assert messages(book)[-1].startswith("error: cyclewise could not run Python")


def test_another_computer_s_path_is_taken_out_of_a_formula(opened):
    book, _ = opened
    formula = r"""='C:\O''Neil\cyclewise.xlam'!CYCLE_COST(T[a'#])&"[1]!CYCLE_COST("&[1]!CYCLE_COST(A:C)"""
    bare = """=CYCLE_COST(T[a'#])&"[1]!CYCLE_COST("&CYCLE_COST(A:C)"""
    assert book.run("CyclewiseFormulaText.WithBareCalls", formula) == bare
