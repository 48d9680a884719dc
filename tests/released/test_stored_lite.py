"""A workbook that holds release b41b916's code for Lite still opens, and can be upgraded."""

import json
from pathlib import Path

import openpyxl
import pytest

from cyclewise.cli import main
from cyclewise.excel.lite.main_file import main_py
from tests.excel.lite.clicking import click
from tests.excel.lite.stored import opened, parts, properties
from tests.open_xml import validation_errors

RELEASED = Path(__file__).with_name("format2") / "lite.xlsx"
EXTENSION = "xl/webextensions/webextension1.xml"
LEAST_COST = 4674.044856  # from trying every choice of cycles, without the product


@pytest.fixture
def upgraded(tmp_path):
    assert main(["addin", "embed", str(RELEASED), "-o", str(tmp_path / "upgraded.xlsx")]) == 0
    return tmp_path / "upgraded.xlsx"


def test_an_upgrade_replaces_the_code_and_touches_no_sheet(upgraded):
    before = parts(RELEASED)
    after = parts(upgraded)
    assert {name for name in before | after if before[name] != after[name]} == {EXTENSION, "xl/workbook.xml"}
    assert properties(upgraded) == properties(RELEASED) | {"main.py": main_py()}
    for sign in (b"<we:containsCustomFunctions", b"<we:customFunctionIdList"):
        assert after[EXTENSION].count(sign) == 1


@pytest.mark.slow
def test_the_upgraded_workbook_passes_the_open_xml_validator(upgraded):
    assert validation_errors(upgraded) == []


def test_its_formulas_the_command_and_the_buttons_still_plan_it(upgraded, capsys):
    assert main(["recalc", str(upgraded), "-o", str(upgraded)]) == 0
    assert openpyxl.load_workbook(upgraded, data_only=True)["Results"]["B2"].value == pytest.approx(
        LEAST_COST
    )
    capsys.readouterr()
    assert main(["plan", str(upgraded), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["total_cost"] == pytest.approx(LEAST_COST)
    assert "4,674" in click("Group items", opened(upgraded))
