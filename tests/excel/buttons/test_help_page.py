"""Help."""

import pytest

from cyclewise.excel import buttons
from cyclewise.functions.declarations import FUNCTIONS
from cyclewise.schema.options import OPTIONS
from tests.excel.buttons.pressing import press


@pytest.mark.parametrize("has_browser", [True, False])
def test_help_is_one_local_page_and_needs_no_workbook(excel, scratch, monkeypatch, has_browser):
    opened = []
    monkeypatch.setattr("webbrowser.open", lambda address: opened.append(address) or has_browser)
    said = press(excel, buttons.show_help)
    (path,) = scratch.iterdir()
    page = path.read_text(encoding="utf-8")
    assert opened == [path.as_uri()] and (said == "" if has_browser else str(path) in said)
    assert all(name in page for name in (*OPTIONS, *FUNCTIONS)) and "://" not in page
