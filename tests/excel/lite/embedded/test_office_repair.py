import copy

import pytest

from cyclewise.excel.lite.embedded.office_repair import with_bare_calls
from tests.excel.lite.clicking import book_of, click
from tests.helpers import ITEMS


@pytest.mark.parametrize(
    ("formula", "bare"),
    [
        ("=CYCLE_PLAN(A:D)", "=CYCLE_PLAN(A:D)"),
        ('=_xldudf_CYCLE_PLAN(IF(a=0,a&"",a))', '=CYCLE_PLAN(IF(a=0,a&"",a))'),
        (r"=1-'C:\O''Neil\cyclewise.xlam'!CYCLE_COST('My items'!A1#)", "=1-CYCLE_COST('My items'!A1#)"),
        ('="_xludf.CYCLE_COST("&_xludf.cycle_cost(a)', '="_xludf.CYCLE_COST("&cycle_cost(a)'),
        ('="CYCLE_PLAN(A:D)"', None),
        ("='CYCLE_PLAN(old)'!A1+T[CYCLE_COST(a)]", None),
        ("=MY_CYCLE_COST(a)+CYCLE_COSTS(a)+other.xlam!CYCLE_COST(a)", None),
    ],
)
def test_only_what_stands_before_our_calls_is_taken_out(formula, bare):
    assert with_bare_calls(formula) == bare


@pytest.fixture
def book():
    book = book_of(Items=ITEMS, Mine=[["=CYCLE_COST(typed as text)"]])
    book["sheets"]["Mine"]["cells"] |= {
        "2,1": {"value": "#NAME?", "formula": "=_xldudf_CYCLE_COST(Items!A1:E8)"},
        "3,1": {"value": 2, "formula": "=1+1"},
    }
    return book


def test_our_formulas_are_entered_again_and_no_other_cell_is(book):
    before = copy.deepcopy(book["sheets"]["Mine"]["cells"])
    assert "Entered 1 formula again" in click("Repair formulas", book)
    assert book["sheets"]["Mine"]["cells"] == before | {
        "2,1": {"value": "#NAME?", "formula": "=CYCLE_COST(Items!A1:E8)"}
    }


def test_a_formula_that_cannot_be_entered_is_named(book):
    assert "would not change Mine!A2" in click("Repair formulas", book | {"refuses": ["formulas"]})
    book["sheets"]["Mine"]["protected"] = True
    assert "'Mine' is protected" in click("Repair formulas", book)
