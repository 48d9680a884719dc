"""Blanks that arrive as zeros never give a wrong figure."""

from itertools import product

import pytest

from cyclewise.excel.lite.embedded.lite_formulas import call
from tests.excel.lite.cases import SPACIOUS, changed, native, passed, settings
from tests.helpers import BEST_OF_THREE, ITEMS

MONTHS = [
    ["id", "holding_cost", "order_cost", "Jan", "Feb", "Mar", "Apr", "May", "Jun"],
    ["A", 2, 30, 10, 12, 9, 14, 11, 13],
    ["B", 1, 20, None, None, None, 40, 45, 50],
    ["C", 3, 25, 5, 6, 7, 8, 9, 7],
]


@pytest.mark.parametrize(
    ("rows", "column", "cell"),
    [*product([ITEMS], range(5), [None, 0]), *product([MONTHS], range(9), [None, 0])],
)
@pytest.mark.parametrize("beside", [1, ""])
def test_a_total_is_right_or_the_check_is_not_ok(rows, column, cell, beside):
    rows = [[*row, beside if at else "Zyx"] for at, row in enumerate(changed(rows, 3, column, cell))]
    sent = [[None if each == "" else each for each in row] for row in passed([rows], "zeros")[0]]
    total, check = (call(name, sent) for name in ("CYCLE_COST", "CYCLE_CHECK"))
    if total == "#VALUE!":
        assert check[0][0] != "OK"
    else:
        assert total == pytest.approx(native("CYCLE_COST", [rows]))


def test_a_blank_cost_is_named_with_the_cure():
    check = call("CYCLE_CHECK", *passed([changed(ITEMS, 2, 4, None)], "zeros"))
    assert 'IF(A1:E99=0,A1:E99&"",A1:E99)' in check[0][1]
    assert "P2" in check[1][0] and "blank" in check[1][1]


@pytest.mark.parametrize("way", ["nulls", "zeros", "exactly"])
def test_settings_and_harmless_blanks_work_either_way(way):
    arguments = passed([SPACIOUS, [[None]], [[None]], settings(groups=3)], way)
    assert call("CYCLE_COST", *arguments) == pytest.approx(BEST_OF_THREE)
    assert call("CYCLE_CHECK", *arguments)[0][0] == "OK"


def test_an_option_of_zero_is_explained_without_a_flag():
    ((error, *message),) = call("CYCLE_PLAN", [row[:4] for row in ITEMS], None, None, [["order_cost", 0]])
    assert (error, "--" in "".join(message), "true zeros" in message[-1]) == ("#VALUE!", False, True)
