"""`excel` is the stand-in behind xlwings' Windows engine and then its macOS one: most tests run on both."""

import tempfile
from contextlib import contextmanager
from pathlib import Path
from unittest import mock

import pytest
import xlwings

from tests.excel.buttons.apple import macos
from tests.excel.buttons.application import Excel
from tests.excel.buttons.com import Com
from tests.excel.windows import _xlwings_for_windows


class _Caller:
    """What the add-in leaves in BOOK_CALLER: the active workbook, or else itself."""

    def __init__(self, excel):
        self._excel = excel

    def __getattr__(self, name):
        return getattr(self._excel.ActiveWorkbook or Com(self._excel, Name="cyclewise.xlam"), name)


@contextmanager
def _windows(excel):
    engine = _xlwings_for_windows()["_xlwindows"]
    excel.error = engine.pywintypes.com_error
    find_caller = xlwings.Book.caller

    def caller():
        engine.BOOK_CALLER = _Caller(excel)  # as the add-in does at each click
        return find_caller()

    with (
        mock.patch.object(xlwings, "_xlwindows", engine, create=True),
        mock.patch.object(engine, "BOOK_CALLER", None),
        mock.patch.object(xlwings.Book, "caller", caller),
    ):
        yield


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    return tmp_path


@pytest.fixture
def on_windows():
    with _windows(excel := Excel()):
        yield excel


@pytest.fixture
def on_macos():
    with macos(excel := Excel()):
        yield excel


@pytest.fixture(params=["windows", "macos"])
def excel(request):
    return request.getfixturevalue(f"on_{request.param}")
