"""A formula that is filled down gives what its rows give one at a time."""

import openpyxl
import pytest

from cyclewise.files.recalc import corrections, recalculate
from cyclewise.files.recalc.engine import Engine

ROWS = 90


def outcome(folder, formula, *, apart):
    book = openpyxl.Workbook()
    sheet = book.active
    sheet.append(["Id", "Sold", "Other", "Figure", "Next", None, "=CYCLE_CHECK(D:E)"])
    for row in range(2, ROWS + 2):
        text = formula.replace("#", str(row)).replace("^", str(row - 1)) + " " * (apart and row % 2)
        other = [None, "7", "x", True, "#N/A", 2.5, "1/2"][row % 7] if row > 60 else row / 4
        sheet.append(
            [f"P{row % 9}", row % 13, other, f"={text}", f"=IFERROR(D{row}+1,0)" + " " * (apart and row % 2)]
        )
    book.save(folder / "in.xlsx")
    report = recalculate(folder / "in.xlsx", folder / "out.xlsx")
    out = openpyxl.load_workbook(folder / "out.xlsx", data_only=True).active
    return [[cell.value for cell in out[column]] for column in "DE"], len(report.stale), len(report.warnings)


TOGETHER = [
    "B#*12+$B$2",
    'IF(C#="","B2 100%",ROUND(B#/3,1))&ROW()',
    "SUM(B$2:B#)+SUM(B#:B$91)+ROW(A#)",
    "COUNTIF($A$2:A#,A#)+MATCH(A#,A$2:A#,0)+VLOOKUP(A#,A$1:B#,2,0)",
    'SUMIFS(B:B,A:A,A#,B:B,">"&B#)',
    "ROUND(INDEX(B:B,MATCH(A#,A:A,0)),0)",
    "IFERROR(XLOOKUP(B#,C:C,A:A,,-1),0)",
    "AVERAGE(FILTER(B#:C#,ISNUMBER(B$2:C$2)))",
    "B:B*2",
    "GCD(B#,12)",
]
OTHERS = [
    "ROUND(C#,0)",
    "TRIM(C#)",
    "N(D^)+B#",
    "N(E^)+B#",
    "SUM(B$40:B#)",
    "B$30:B$50*2",
    "SUMPRODUCT(LEN(A#:B#))",
    "OFFSET(A#,0,1)",
    "ROWS(A$2:A#)",
    "SUMIF(A$1:A^,A#,D$1:D^)+1",
]


@pytest.mark.parametrize("formula", TOGETHER + OTHERS)
def test_the_same_results(tmp_path, formula, monkeypatch):
    expected, calls, evaluate = outcome(tmp_path, formula, apart=True), [], Engine.evaluate
    monkeypatch.setattr(Engine, "evaluate", lambda *arguments: calls.append(1) or evaluate(*arguments))
    assert outcome(tmp_path, formula, apart=False) == expected
    if formula in TOGETHER:
        assert (len(calls) < 5, expected[1]) == (True, 0)


def test_growing_ranges(tmp_path):
    (figures, _), *_ = outcome(tmp_path, "COUNTIF($A$2:A#,A#)*1000+SUMIF(A$2:A#,A#,B$2:B#)", apart=False)
    alike = (range(row, 1, -9) for row in range(2, ROWS + 2))
    assert figures[1:] == [len(rows) * 1000 + sum(row % 13 for row in rows) for rows in alike]


@pytest.mark.parametrize("formula", ["IF(B#>=0,POWER(B#,2),0)", "ROUND((CHOOSE(1,POWER(B#,2))),0)"])
def test_a_branch_is_calculated_once_for_each_row(tmp_path, formula, monkeypatch):
    calls = []

    def power(number, exponent):
        calls.append(number)
        return number**exponent

    monkeypatch.setitem(corrections.REPLACED, "POWER", power)
    (figures, _), *_ = outcome(tmp_path, formula, apart=False)
    assert figures[1:] == [(row % 13) ** 2 for row in range(2, ROWS + 2)]
    assert len(calls) == ROWS
