"""The Open XML SDK finds no error in what we write, and none that we add to a user's workbook."""

import zipfile

import openpyxl
import pytest

from cyclewise.cli import main
from cyclewise.files.template_files import TEMPLATES
from tests.helpers import ITEMS, save_csv
from tests.open_xml import validation_errors
from tests.tools import ROOT

pytestmark = pytest.mark.slow


@pytest.fixture
def written(tmp_path):
    def write(*arguments, name="written.xlsx"):
        assert main([*map(str, arguments), "-o", str(tmp_path / name)]) == 0
        return tmp_path / name

    return write


@pytest.mark.parametrize("name", TEMPLATES)
def test_templates(written, name):
    assert validation_errors(written("template", name)) == []


@pytest.mark.parametrize("name", ["example", "suppliers", "joint"])
def test_reports_in_a_template(written, name):
    assert validation_errors(written("plan", written("template", name), name="plan.xlsx")) == []


def test_a_report_in_a_new_workbook(written, tmp_path):
    assert validation_errors(written("plan", save_csv(tmp_path / "items.csv", ITEMS))) == []


def test_the_add_in(written):
    assert validation_errors(written("addin", "build", name="cyclewise.xlam")) == []


def test_a_recalculated_workbook_of_the_first_release(written):
    assert validation_errors(written("recalc", ROOT / "tests/released/format1/formulas.xlsx")) == []


def test_another_program_s_workbook_gains_no_error(written, tmp_path):
    book = openpyxl.Workbook()
    for row in ITEMS:
        book.active.append(row)
    book.create_sheet("Mine")["A1"] = f"=CYCLE_PLAN(Sheet!A1:E{len(ITEMS)})"
    book.save(theirs := tmp_path / "theirs.xlsx")
    before = set(validation_errors(theirs))
    assert set(validation_errors(written("recalc", theirs))) <= before
    assert set(validation_errors(written("plan", theirs))) <= before


def test_the_validator_finds_a_planted_error(written, tmp_path):
    planted = tmp_path / "planted.xlsx"
    with zipfile.ZipFile(written("template", "starter")) as good, zipfile.ZipFile(planted, "w") as bad:
        for name in good.namelist():
            bad.writestr(name, good.read(name).replace(b'calcId="191029"', b'calcId="latest"'))
    (error,) = validation_errors(planted)
    assert "calcId" in error
