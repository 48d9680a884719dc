"""The worksheet functions, through xlwings' real call path and as plain callables."""

import inspect
import subprocess
import sys
from dataclasses import replace
from datetime import UTC, datetime
from decimal import Decimal

import pytest

from cyclewise.errors import InputError
from cyclewise.excel import converter, functions
from cyclewise.functions import formula_inputs
from cyclewise.functions.declarations import FUNCTIONS
from cyclewise.sheets.cells import SHEET_ROWS
from cyclewise.templates.samples import REPLAY_OPTIONS, monthly_sales
from tests.excel.windows import (
    CALC,
    DIVIDED_BY_ZERO,
    MISSING,
    NOT_AVAILABLE,
    SPILL,
    ComTime,
    Currency,
    Range,
    Worksheet,
    windows,
)
from tests.helpers import BEST_OF_THREE, ITEMS, with_column
from tests.planning.first_principles import least_cost

# Excel gives every number as a float.
ROWS = [[float(cell) if isinstance(cell, int) else cell for cell in row] for row in ITEMS]
PLANNING = [name for name in FUNCTIONS if name not in ("CYCLE_PARTITION", "CYCLE_ITEMS")]


@pytest.fixture
def excel():
    with windows() as excel:
        yield excel


def items(rows=ROWS):
    return Worksheet(rows).range(f"A1:E{len(rows)}")


def least(rows, groups):
    _, demand, _, holding, ordering = zip(*rows[1:], strict=True)
    return pytest.approx(least_cost(demand, holding, ordering, groups), rel=1e-9)


def changed(row, column, value):
    rows = [list(cells) for cells in ROWS]
    rows[row][column] = value
    return rows


def test_every_declared_function_is_one_of_xlwings_with_its_help(excel):
    for name, declared in FUNCTIONS.items():
        known = getattr(excel.functions, name).__xlfunc__
        assert (known["name"], known["ret"]["doc"], known["category"]) == (name, declared.help, "cyclewise")
        assert [(each["name"], each["doc"]) for each in known["args"]] == [
            (each.name, each.help) for each in declared.arguments
        ]


def test_a_range_an_array_and_bare_columns_give_the_best_cost(excel):
    bare = tuple((row[1], row[3], row[4]) for row in ROWS[1:])
    for given in (items(), tuple(map(tuple, ROWS)), bare):
        assert excel.call("CYCLE_COST", given, 3.0) == pytest.approx(BEST_OF_THREE, rel=1e-12)


def test_the_plan_is_row_for_row_and_adds_up(excel):
    header, *rows = excel.call("CYCLE_PLAN", items(), 3.0)
    assert header == ["Group", "Cycle (days)", "Order quantity", "Annual cost", "Note"]
    assert sum(row[3] for row in rows) == pytest.approx(BEST_OF_THREE)
    assert excel.call("CYCLE_GROUP", items(), 3.0) == [["Group"], *([row[0]] for row in rows)]
    assert [row[0] for row in rows] == [1, 2, 3, 2, 3, 3, 2]


@pytest.mark.parametrize("name", PLANNING)
def test_results_hold_only_what_com_can_carry(excel, name):
    stocked = Worksheet(with_column(ROWS, "on_hand", [None, *[5.0] * 6])).range("A1:F8")
    if name == "CYCLE_REPLAY":
        result = excel.call(name, Worksheet(monthly_sales()).range("A1:Z3"), 3.0, MISSING, REPLAY_OPTIONS)
    else:
        result = excel.call(name, stocked, 3.0, MISSING, "start=2027-01-04")
    rows = result if isinstance(result, list) else [[result]]
    assert rows[0][0] != "#VALUE!"
    assert all(type(row) is list and len(row) == len(rows[0]) for row in rows)
    for cell in (cell for row in rows for cell in row):
        assert type(cell) in (float, int, str, bool) or (type(cell) is datetime and cell.tzinfo is UTC)
        assert not isinstance(cell, str) or len(cell) <= 255


def test_omitted_and_blank_arguments_mean_the_default(excel):
    sheet = Worksheet([[None, None], [None, None]], "Empty")
    default = excel.call("CYCLE_COST", items())
    assert default == excel.call("CYCLE_COST", items(), 4.0) == least(ROWS, 4)
    assert default == excel.call("CYCLE_COST", items(), *map(sheet.range, ("A1", "A1:B1", "A:B")))
    assert default == excel.call("CYCLE_COST", items(), None, "", None)


def test_cycles_may_be_a_row_a_column_one_cell_or_text(excel):
    sheet = Worksheet([[7.0, 14.0, 28.0], [14.0, "1w, 2w, 4w"], [28.0]], "Cycles")
    forms = [*map(sheet.range, ("A1:C1", "A1:A3", "A:A", "1:1", "B2")), "7, 14, 28", (7.0, 14.0, 28.0)]
    costs = {excel.call("CYCLE_COST", items(), MISSING, cycles) for cycles in forms}

    def cost(row, days):
        return row[1] * row[3] * days / 365 / 2 + row[4] * 365 / days

    assert list(costs) == [pytest.approx(sum(min(cost(row, d) for d in (7, 14, 28)) for row in ROWS[1:]))]
    only = excel.call("CYCLE_COST", items(), MISSING, sheet.range("A2"))
    assert only == pytest.approx(sum(cost(row, 14) for row in ROWS[1:]))


@pytest.mark.parametrize(
    ("code", "text"),
    [(NOT_AVAILABLE, "#N/A"), (DIVIDED_BY_ZERO, "#DIV/0!"), (SPILL, "#SPILL!"), (CALC, "#CALC!")],
)
def test_an_error_cell_is_named_and_never_read_as_a_number_or_a_blank(excel, code, text):
    rows = changed(2, 1, code)
    assert text in excel.call("CYCLE_PLAN", items(rows), 3.0)[2][4]
    assert excel.call("CYCLE_COST", items(rows), 3.0) == "#VALUE!"
    error, reason = excel.call("CYCLE_SUMMARY", items(), code)
    assert error == "#VALUE!" and text in reason


def test_a_blank_cost_fails_the_total_unless_bad_rows_are_skipped(excel):
    rows = changed(2, 4, None)
    assert excel.call("CYCLE_COST", items(rows), 3.0) == "#VALUE!"
    without = least(ROWS[:2] + ROWS[3:], 3)
    assert excel.call("CYCLE_COST", items(rows), 3.0, MISSING, "bad_rows=skip") == without


def test_currency_cells_keep_every_decimal(excel):
    exact = least(changed(1, 3, 0.00126789), 3)
    assert excel.call("CYCLE_COST", items(changed(1, 3, Currency(0.00126789))), 3.0) == exact
    in_array = excel.call("CYCLE_COST", changed(1, 3, Decimal("4.1575")), Decimal(3))
    assert in_array == pytest.approx(BEST_OF_THREE)


def test_a_number_too_large_for_its_date_format_is_read_as_a_number(excel, monkeypatch):
    def overflow(_cells):
        raise OverflowError

    monkeypatch.setattr(Range, "Value", property(overflow))
    assert excel.call("CYCLE_COST", items(), 3.0) == pytest.approx(BEST_OF_THREE)


def test_a_date_cell_starts_the_calendar_even_beside_currency(excel):
    options = Worksheet([["start", ComTime(2027, 3, 1, tzinfo=UTC)], ["group_cost", Currency(5)]], "Settings")
    calendar = excel.call("CYCLE_CALENDAR", items(), 3.0, MISSING, options.range("A1:B2"))
    assert calendar[1][0] == datetime(2027, 3, 1, tzinfo=UTC)


def test_messages_give_the_sheet_and_row_that_the_user_sees(excel):
    sheet = Worksheet(changed(2, 1, "lots"), "Stock", top=11, left=3)
    error, *reason = excel.call("CYCLE_SUMMARY", sheet.range("C11:G18"))
    assert error == "#VALUE!" and "Stock" in "".join(reason) and "13" in "".join(reason)


@pytest.mark.parametrize("used", [None, f"A1:E{SHEET_ROWS}"], ids=["tidy", "formatted to the end"])
def test_whole_columns_are_read_only_as_far_as_they_are_filled(excel, used):
    sheet = Worksheet(ROWS, used=used)
    assert excel.call("CYCLE_PLAN", sheet.range("A:E"), 3.0) == excel.call("CYCLE_PLAN", items(), 3.0)
    assert sheet.cells_read <= (100_000 if used else 40)


def test_a_row_far_below_the_others_is_still_found(excel):
    sheet = Worksheet([*ROWS[:-1], *[[None] * 5] * 45_000, ROWS[-1]], used=f"A1:E{SHEET_ROWS}")
    check = excel.call("CYCLE_GROUP", sheet.range("A:E"), 3.0)
    assert len(check) == 45_008 and check[-1] != [""]


def test_blank_rows_within_a_chosen_range_keep_their_place(excel):
    assert len(excel.call("CYCLE_GROUP", Worksheet(ROWS).range("A1:E20"), 3.0)) == 20


def test_a_reference_to_several_areas_is_refused_rather_than_cut_short(excel):
    scattered = items()
    scattered.Areas.Count = 2
    assert excel.call("CYCLE_COST", scattered) == "#VALUE!"
    assert "one block" in excel.call("CYCLE_PLAN", scattered)[1]


def test_in_the_function_wizard_nothing_is_read(excel, monkeypatch):
    monkeypatch.setattr(converter, "in_function_wizard", lambda cells: True)
    cells = items()
    assert "when you choose OK" in excel.call("CYCLE_PLAN", cells, 3.0)[1]
    assert cells.Worksheet.cells_read == 0


def test_a_message_just_too_long_for_one_cell_is_shared_evenly_between_two():
    def refuse(*_):
        raise InputError(" ".join(["word"] * 52))

    error, *parts = replace(FUNCTIONS["CYCLE_PLAN"], evaluate=refuse)(ROWS)[0]
    assert error == "#VALUE!" and [len(part.split()) for part in parts] == [26, 26]


def test_an_unexpected_failure_is_logged_without_its_message(excel, monkeypatch):
    logged = []
    monkeypatch.setattr(converter, "note", logged.append)
    monkeypatch.setattr(formula_inputs, "solve_table", lambda *given: {}["P1"])
    assert "P1" in excel.call("CYCLE_PLAN", items(changed(1, 1, 77.125)))[1]
    assert logged == ["failure in a formula: KeyError"]


def test_a_range_that_gives_only_its_values_is_still_planned(excel):
    cells = items()
    del cells.Areas
    assert excel.call("CYCLE_COST", cells, 3.0) == pytest.approx(BEST_OF_THREE)


def test_several_formulas_on_the_same_inputs_solve_once(excel, monkeypatch):
    solves, solve = [], formula_inputs.solve_table
    monkeypatch.setattr(formula_inputs, "solve_table", lambda *given: solves.append(1) or solve(*given))
    for name in PLANNING:
        excel.call(name, items(changed(1, 1, 4321.5)), 3.0)
    assert len(solves) == 1
    excel.call("CYCLE_COST", items(changed(1, 1, 4321.25)), 3.0)
    assert len(solves) == 2


def test_plain_calls_take_the_documented_names():
    assert functions.CYCLE_COST(items=ITEMS, options="groups=3") == pytest.approx(BEST_OF_THREE)
    assert list(inspect.signature(functions.CYCLE_PLAN).parameters) == [
        "items",
        "groups",
        "cycles",
        "options",
    ]
    assert list(inspect.signature(functions.CYCLE_PARTITION).parameters) == [
        "a",
        "b",
        "groups",
        "cost",
        "sizes",
    ]
    with pytest.raises(TypeError, match="grups"):
        functions.CYCLE_COST(ITEMS, grups=3)


@pytest.mark.slow
def test_the_stand_in_for_windows_leaves_no_trace():
    script = """
import sys, xlwings
from cyclewise.templates.samples import REPLAY_OPTIONS, monthly_sales
from tests.excel.windows import windows
def state():
    engines = xlwings.engines
    loaded = [sys.modules.get(name) for name in ("pythoncom", "xlwings.udfs", "cyclewise.excel.functions")]
    return xlwings.func, engines.active, hasattr(xlwings, "udfs"), set(engines.engines_by_name), loaded
before = state()
for _ in range(2):
    with windows() as excel:
        assert excel.call("CYCLE_COST", ((1000.0, 2.0, 10.0),)) > 0
assert state() == before
"""
    root = __file__.rsplit("tests", 1)[0]
    run = subprocess.run([sys.executable, "-c", script], cwd=root, capture_output=True, check=False)
    assert (run.returncode, run.stderr) == (0, b"")


def test_a_partition_answers_beside_a_column_and_along_a_row(excel):
    column = Worksheet([["a"], [1.0], [90.0], [2.0]]).range("A:A")
    header, first, second, third = excel.call("CYCLE_PARTITION", column, MISSING, 2.0, "eoq")
    assert header == ["Set"] and first == third != second
    assert excel.call("CYCLE_PARTITION", (1.0, 90.0, 2.0), MISSING, 2.0, "eoq") == first + second + third


def test_a_holding_cost_shown_in_percent_is_a_rate_until_its_format_changes(excel):
    sheet = Worksheet([["Demand", "Unit cost", "Carrying cost", "Order cost"], [1000.0, 8.0, 0.25, 10.0]])
    sheet.number_formats[3] = "0%"
    assert excel.call("CYCLE_COST", sheet.range("A1:D2")) == pytest.approx(200)
    sheet.number_formats[3] = "0.00"
    assert excel.call("CYCLE_COST", sheet.range("A1:D2")) == pytest.approx(5000**0.5)
