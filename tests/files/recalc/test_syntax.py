import random

import openpyxl
import pytest

from cyclewise.files.recalc import recalculate
from cyclewise.files.recalc.syntax import Call, Name, Unknown, parse
from cyclewise.sheets.cells import SHEET_ROWS, Area
from tests.files.package_rules import check_package


def test_relative_references_move_and_fixed_ones_stay():
    (mixed,), (columns,) = parse("'It''s'!$B2:C$9"), parse("B:$D")
    assert (mixed.sheet, mixed.area(1, 2)) == ("It's", Area(3, 2, 9, 5))
    assert columns.area(5, 1) == Area(1, 3, SHEET_ROWS, 4)


def test_commas_in_text_arrays_and_tables_part_no_arguments():
    (call,) = parse('_xlfn.F("a,""b)",{1,"}";3,4},T[[#All],[a, b]],,LOG10(1E+3))')
    assert call == Call(
        "F",
        (
            ('"a,""b)"',),
            ('{1,"}";3,4}',),
            (Name(None, "T", "[[#All],[a, b]]"),),
            (),
            (Call("LOG10", (("1E+3",),)),),
        ),
    )


@pytest.mark.parametrize("text", ["[2]Prices!A1", "Jan:Dec!A1", "SUM(", 'LEN("a)', "(" * 100 + ")" * 100])
def test_what_cannot_be_followed_is_marked(text):
    (part,) = parse(text)
    assert isinstance(part, Unknown)


@pytest.mark.slow
def test_any_text_is_calculated_or_named(tmp_path):
    rng = random.Random(5)
    pieces = [
        *"(),:!#\"'[]{}+& $@1",
        "A1",
        "B:B",
        "SUM(",
        "LET(",
        "OFFSET(",
        "ROW(",
        "INDIRECT(",
        "SINGLE(",
        "x",
        "Sheet!",
        "CYCLE_COST(",
        "))",
    ]
    book = openpyxl.Workbook()
    out = book.create_sheet("Out")
    for row in range(1, 1501):
        out.cell(row, 9, "=CYCLE_COST(" + "".join(rng.choices(pieces, k=rng.randint(1, 6))) + ")")
    book.save(tmp_path / "in.xlsx")
    report = recalculate(tmp_path / "in.xlsx", tmp_path / "out.xlsx")
    check_package(tmp_path / "out.xlsx")
    results = [
        cell.value for cell in openpyxl.load_workbook(tmp_path / "out.xlsx", data_only=True)["Out"]["I"]
    ]
    assert results.count("#VALUE!") >= report.calculated / 2 > 150
    assert not any("cyclewise failed" in line for line in report.failures)
