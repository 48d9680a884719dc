"""`doctor --excel`, against a stand-in for Excel that has only members that xlwings has."""

import re
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

import openpyxl
import pytest
import xlwings as xw

from cyclewise.excel.addin.sources import macro_text
from cyclewise.excel.doctor import trial
from cyclewise.functions.declarations import FUNCTIONS
from cyclewise.sheets.cells import Area
from tests.excel.computer import pretend
from tests.excel.windows import MISSING, Worksheet, windows


class Excel:
    """Calculates a formula through xlwings' call path, and notes the macros that are run."""

    def __init__(self, server):
        self.server, self.pressed, self.said, self.result = server, [], "", None
        self.tamper = lambda name, result: result
        self.writes = {"group_items()": ["Summary", "Orders"], "adopt_plan()": ["Schedule"]}
        self.writes["order_now()"] = ["Orders"]
        self.names, self.has_tab = ["Book1"], True
        self.process = mock.Mock(spec_set=["pid", "poll", "kill"], pid=7)
        self.app = mock.create_autospec(xw.App, instance=True, spec_set=True)
        self.app.configure_mock(
            version="16.0", macro=self.macro, books=mock.MagicMock(spec_set=xw.main.Books)
        )
        self.app.api = mock.Mock(spec_set=["Quit"])
        self.app.books.__iter__.side_effect = lambda: (SimpleNamespace(name=name) for name in self.names)
        self.app.books.open.side_effect = self.open

    def start(self, command):
        self.command = command
        self.names.append(Path(command[-1]).name)
        return self.process

    def open(self, path):
        self.cells = {
            sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(path, data_only=True)
        }
        self.book = mock.create_autospec(xw.Book, instance=True, spec_set=True)
        self.book.configure_mock(app=self.app, sheets=mock.MagicMock(spec_set=xw.main.Sheets))
        self.book.sheets.__getitem__.side_effect = self.sheet
        self.book.sheets.__iter__.side_effect = lambda: map(self.sheet, self.cells)
        self.book.sheets.add.side_effect = lambda name="Scratch": self.sheet(name)
        return self.book

    def sheet(self, name):
        self.cells.setdefault(name, [()])
        sheet = mock.Mock(spec_set=xw.Sheet)
        type(sheet.used_range.last_cell).row = property(lambda _: len(self.cells[name]))
        sheet.configure_mock(name=name, range=lambda address: Cells(self, name, address))
        sheet.delete.side_effect = lambda: self.cells.pop(name)
        return sheet

    def enter(self, formula):
        if formula == "=ISERR(CYCLE_COST(1))":
            self.result = [[self.server.call("CYCLE_COST", 1.0) == "#VALUE!"]]
            return
        name, arguments = re.fullmatch(r"=(\w+)\((.*)\)", formula).groups()
        result = self.tamper(name, self.server.call(name, *map(self.argument, arguments.split(","))))
        rows = result if isinstance(result, list) else [[result]]
        self.result = [[float(cell) if type(cell) is int else cell for cell in row] for row in rows]

    def argument(self, text):
        if "!" in text:
            name, address = text.replace("'", "").split("!")
            return Worksheet(self.cells[name], name).range(address)
        if text.startswith("{"):
            return [[float(cell)] for cell in text[1:-1].split(";")]
        return text.strip('"') if text.startswith('"') else float(text) if text else MISSING

    def macro(self, full_name):
        name = full_name.removeprefix("'cyclewise.xlam'!")
        assert f" {name}(" in macro_text("CyclewiseMessages.bas") + macro_text("CyclewiseRibbon.bas")

        def run(*arguments):
            if name == "CyclewiseHasTab":
                return self.has_tab
            if name == "CyclewisePress":
                self.pressed.append(arguments[0])
                if not self.said:
                    self.cells.update(dict.fromkeys(self.writes.get(arguments[0], ()), ((),)))
            return self.said

        return run


class Cells:
    def __init__(self, excel, sheet, address):
        self.excel, self.sheet, self.address = excel, sheet, address

    def __getattribute__(self, name):
        assert name in ("excel", "sheet", "address") or hasattr(xw.Range, name)
        return super().__getattribute__(name)

    formula2 = property(lambda self: "", lambda self, formula: self.excel.enter(formula))

    @property
    def value(self):
        if self.sheet == "Scratch":
            return self.excel.result
        return Worksheet(self.excel.cells[self.sheet]).range(self.address).Value

    @value.setter
    def value(self, rows):
        self.excel.cells[self.sheet] = rows

    @property
    def shape(self):
        return 1, Area.parse(self.address).right

    def options(self, **_options):
        return self

    def expand(self, _direction):
        width = [*self.excel.cells[self.sheet][0], None].index(None)
        return Cells(self.excel, self.sheet, Area(1, 1, 1, width).address())


@pytest.fixture
def excel(monkeypatch):
    with windows() as server:
        excel = Excel(server)
        monkeypatch.setattr(xw, "apps", {excel.process.pid: excel.app})
        monkeypatch.setattr(trial, "subprocess", SimpleNamespace(Popen=excel.start))
        monkeypatch.setattr(trial, "excel_program", lambda: "EXCEL.EXE")
        monkeypatch.setattr(trial, "_PATIENCE", 0.1)
        yield excel


@pytest.fixture
def here(monkeypatch, tmp_path):
    return pretend(monkeypatch, tmp_path, "win32")


def failures(findings):
    return [finding.title for finding in findings if not finding.ok]


def test_each_function_and_button_is_run_and_excel_is_closed(excel, here):
    findings = trial.try_in_excel(here)

    assert failures(findings) == []
    assert all(any(name in finding.title for finding in findings) for name in (*FUNCTIONS, *trial.BUTTONS))
    assert set(excel.pressed) == set(re.findall(r'"(\w+\(\))"', macro_text("CyclewiseRibbon.bas")))
    assert excel.command[:2] == ["EXCEL.EXE", "/x"]
    excel.process.kill.assert_not_called()
    excel.app.books.__getitem__.assert_called_once_with("cyclewise-doctor.xlsx")
    excel.app.api.Quit.assert_called_once()


def test_a_wrong_cell_and_a_button_s_error_are_reported(excel, here):
    excel.tamper = lambda name, result: "#NAME?" if name == "CYCLE_COST" else result
    excel.said = "note: Done.\nerror: cyclewise could not run Python.\n"
    cost, *pressed = failures(trial.try_in_excel(here))

    assert cost.startswith("CYCLE_COST fails: Excel shows ['#NAME?']")
    assert pressed == [
        f"The {label} button fails: cyclewise could not run Python." for label in trial.BUTTONS
    ]


def test_a_weekly_button_that_writes_nothing_is_reported(excel, here):
    del excel.writes["adopt_plan()"], excel.writes["order_now()"]
    assert failures(trial.try_in_excel(here)) == [
        "The Adopt plan button fails: it wrote no Schedule sheet",
        "The Order now button fails: it wrote no Orders sheet",
    ]


def test_an_excel_that_cannot_be_driven_is_a_finding_and_is_still_closed(excel, here):
    excel.app.books.open.side_effect = OSError("Call was rejected by callee.")
    assert failures(trial.try_in_excel(here)) == ["Excel could not be driven: Call was rejected by callee."]
    excel.app.api.Quit.assert_called_once()


@pytest.mark.parametrize("loads_macros", [True, False])
def test_an_excel_that_does_not_load_the_tab_by_itself_fails(excel, here, loads_macros):
    excel.has_tab = False
    if not loads_macros:
        excel.app.macro = mock.Mock(side_effect=OSError("Cannot run the macro"))
    assert failures(trial.try_in_excel(here)) == ["Excel 16.0 did not load the cyclewise tab"]
    assert excel.pressed == []
    excel.app.api.Quit.assert_called_once()


def test_an_excel_that_never_answers_is_ended(excel, here):
    xw.apps.clear()
    excel.process.poll.return_value = None
    (failure,) = failures(trial.try_in_excel(here))
    assert "did not open the example" in failure
    excel.process.kill.assert_called_once()
