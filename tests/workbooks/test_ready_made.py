import re
from datetime import date

import openpyxl
import pytest

from cyclewise.cli import main
from cyclewise.excel.lite.embedded.lite_formulas import EXACTLY
from tests.built import lite_workbook
from tests.excel.lite.stored import parts, properties
from tests.helpers import BEST_OF_THREE, ITEMS
from tests.open_xml import validation_errors

pytestmark = pytest.mark.slow


@pytest.fixture
def ready_made():
    return lite_workbook()


def test_it_passes_the_open_xml_validator(ready_made):
    assert validation_errors(ready_made) == []


def test_each_formula_is_bound_to_lite_and_safe_from_zeros(ready_made):
    xml = b"".join(parts(ready_made).values()).decode().replace("&amp;", "&")
    formulas = re.findall(r"<f [^>]*>([^<]*CYCLE_[^<]*)</f>", xml)
    exactly = re.escape(EXACTLY).replace(r"\{0\}", r"[\w!$:\[\]#.()]+")
    assert len(formulas) >= 6
    assert [f for f in formulas if not re.fullmatch(rf"_xldudf_CYCLE_\w+\({exactly},,,?{exactly}\)", f)] == []
    assert "cyclewise_workbook" not in xml


def test_the_file_to_paste_is_the_workbooks_code(ready_made):
    assert ready_made.with_name("main.py").read_text(encoding="utf-8") == properties(ready_made)["main.py"]


def pasted(ready_made, rows):
    """Return the workbook with a list of five columns in place of the invented one."""
    book = openpyxl.load_workbook(ready_made)
    book["Items"].delete_rows(1, book["Items"].max_row)
    for number, row in enumerate(rows, 1):
        for column, cell in enumerate(row, 1):
            book["Items"].cell(number, column).value = cell
    table = book["Items"].tables["ItemList"]
    table.ref = f"A1:E{len(rows)}"
    for column, header in zip(table.tableColumns, rows[0], strict=True):
        column.name = header
    return book


def test_recalc_and_plan_work_on_a_pasted_list(ready_made, tmp_path, capsys):
    book = pasted(ready_made, [*ITEMS, ["0", 0, 1, 1, 0], [None] * 5])
    next(value for name, value in book["Settings"].iter_rows(max_col=2) if name.value == "base").value = None
    book.save(path := tmp_path / "mine.xlsx")
    assert main(["recalc", str(path)]) == main(["plan", str(path)]) == 0
    assert f"{BEST_OF_THREE:,.2f}" in capsys.readouterr().out
    stored = openpyxl.load_workbook(tmp_path / "mine-calculated.xlsx", data_only=True)
    assert (stored["Formulas"]["B2"].value, stored["Formulas"]["B3"].value) == (
        pytest.approx(BEST_OF_THREE),
        "OK",
    )


@pytest.mark.parametrize(
    ("rows", "ids"),
    [
        ([["Supplier", "SKU", "Demand"], ["North", "A", 900], ["North", "B", 40]], ["A", "B"]),
        (
            [["Date", "SKU", "Qty"], *([date(2026, month, 1), "AB"[month % 2], 9] for month in range(1, 13))],
            ["B", "A"],
        ),
    ],
    ids=["a supplier first", "a history"],
)
def test_the_plan_is_labelled_by_id_wherever_that_column_is(ready_made, tmp_path, rows, ids):
    header, *lines = rows
    book = pasted(ready_made, [[*header, "Holding cost", "Order cost"], *([*line, 2, 20] for line in lines)])
    book.save(path := tmp_path / "mine.xlsx")
    assert main(["recalc", str(path), "-o", str(path)]) == 0
    planned = list(
        openpyxl.load_workbook(path, data_only=True)["Formulas"].iter_rows(min_row=6, values_only=True)
    )
    assert [row[0] for row in planned if row[1]] == ids


@pytest.mark.parametrize("command", ["recalc", "plan"])
def test_the_commands_keep_the_code_and_the_binding(ready_made, tmp_path, command):
    written = tmp_path / "out.xlsx"
    assert main([command, str(ready_made), "-o", str(written)]) == 0
    assert properties(written) == properties(ready_made)
    counts = [b"".join(parts(path).values()).count(b"_xldudf_") for path in (written, ready_made)]
    assert counts[0] == counts[1]
