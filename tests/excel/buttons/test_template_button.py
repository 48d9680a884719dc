"""New from template."""

import pytest

from cyclewise.excel import buttons
from cyclewise.files.template_files import TEMPLATES
from tests.excel.buttons.cells import Formula
from tests.excel.buttons.pressing import column, press


@pytest.mark.parametrize("name", TEMPLATES)
def test_a_template_opens_unsaved_and_leaves_no_file(on_windows, scratch, name):
    press(on_windows, buttons.new_from_template, name)
    book = on_windows.ActiveWorkbook
    assert book.is_from_template and on_windows.repaired == [book.Name] == [f"{name}1"]
    assert any(isinstance(cell, Formula) for sheet in book.sheets for cell in sheet.cells.values())
    assert not list(scratch.iterdir())


def test_the_starter_can_be_planned_at_once(excel, scratch):
    press(excel, buttons.new_from_template)
    book = excel.ActiveWorkbook
    press(excel, buttons.group_items)
    assert column(book["Plan"], "Item") == column(book["Items"], "Item")


def test_an_unknown_template_is_a_plain_message(excel, scratch):
    assert "starter" in press(excel, buttons.new_from_template, "other", fails=True)
