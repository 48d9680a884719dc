import re

import openpyxl
import pytest

from cyclewise.cli import main
from cyclewise.excel.lite.embedded.lite_formulas import EXACTLY
from tests.built import lite_workbook
from tests.excel.lite.stored import parts, properties
from tests.helpers import BEST_OF_THREE, ITEMS
from tests.open_xml import validation_errors


@pytest.fixture
def ready_made():
    return lite_workbook()


def test_it_passes_the_open_xml_validator(ready_made):
    assert validation_errors(ready_made) == []


def test_each_formula_is_bound_to_lite_and_safe_from_zeros(ready_made):
    xml = b"".join(parts(ready_made).values()).decode().replace("&amp;", "&")
    formulas = re.findall(r"<f [^>]*>([^<]*CYCLE_[^<]*)</f>", xml)
    exactly = re.escape(EXACTLY).replace(r"\{0\}", r"[\w!$:\[\]#]+")
    assert len(formulas) >= 6
    assert [f for f in formulas if not re.fullmatch(rf"_xldudf_CYCLE_\w+\({exactly},,,{exactly}\)", f)] == []
    assert "cyclewise_workbook" not in xml


def test_the_file_to_paste_is_the_workbooks_code(ready_made):
    assert ready_made.with_name("main.py").read_text(encoding="utf-8") == properties(ready_made)["main.py"]


def test_recalc_and_plan_work_on_a_pasted_list(ready_made, tmp_path, capsys):
    book = openpyxl.load_workbook(ready_made)
    rows = [*ITEMS, ["0", 0, 1, 1, 0], [None] * 5]
    for number, row in enumerate(rows, 1):
        for column, cell in enumerate(row, 1):
            book["Items"].cell(number, column).value = cell
    next(value for name, value in book["Settings"].iter_rows(max_col=2) if name.value == "base").value = None
    book["Items"].tables["ItemList"].ref = f"A1:E{len(rows)}"
    book.save(path := tmp_path / "mine.xlsx")
    assert main(["recalc", str(path)]) == main(["plan", str(path)]) == 0
    assert f"{BEST_OF_THREE:,.2f}" in capsys.readouterr().out
    stored = openpyxl.load_workbook(tmp_path / "mine-calculated.xlsx", data_only=True)
    assert stored["Results"]["B2"].value == pytest.approx(BEST_OF_THREE)
    assert stored["Data check"]["A3"].value == "OK"
    assert [cell.value for cell in stored["Item plan"]["A"][: len(ITEMS)]] == [row[0] for row in ITEMS]


@pytest.mark.parametrize("command", ["recalc", "plan"])
def test_the_commands_keep_the_code_and_the_binding(ready_made, tmp_path, command):
    written = tmp_path / "out.xlsx"
    assert main([command, str(ready_made), "-o", str(written)]) == 0
    assert properties(written) == properties(ready_made)
    counts = [b"".join(parts(path).values()).count(b"_xldudf_") for path in (written, ready_made)]
    assert counts[0] == counts[1]
