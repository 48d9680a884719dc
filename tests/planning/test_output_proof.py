"""A plan that is not proven says so on every route, and the JSON says how the list was read."""

import json
from dataclasses import replace

import openpyxl
import pytest

import cyclewise
from cyclewise.cli import main
from cyclewise.excel.functions import CYCLE_COST, CYCLE_CURVE, CYCLE_SUMMARY
from cyclewise.solver import solving
from tests.helpers import save_csv
from tests.planning.cases import close_to

HEADER = ["id", "demand", "holding_cost", "order_cost"]


@pytest.fixture
def doubtful(monkeypatch):
    """Lowers the solver's bound by 0.5% wherever it plans two items or more."""
    real = solving.search_for

    def search_for(problem, *others):
        search, share = real(problem, *others), 0.995 if len(problem) > 1 else 1
        return lambda *given: replace(found := search(*given), bound=found.cost * share)

    monkeypatch.setattr(solving, "search_for", search_for)


def test_one_unproven_supplier_leaves_the_plan_unproven(doubtful):
    plan = cyclewise.plan(1000, 2, 10, by=["A", "B", "B"])
    assert [plan.total_cost, plan.lower_bound, plan.optimal] == close_to([600.0, 200 + 398.0, False])
    (warning,) = plan.warnings
    # In floating point the gap is a hair over 0.5%, and it is rounded up.
    assert warning == "B: This plan is not proven optimal, but no allowed plan is over 0.51% cheaper."
    assert not any(point.optimal for point in plan.cost_curve())


def test_an_unproven_plan_in_formulas_and_json(doubtful, tmp_path, capsys):
    # Formulas remember their results, so no other test may use these rows.
    rows = [HEADER, ["Unproven", 1000, 2, 10], ["Unproven", 4000, 2, 10]]
    assert CYCLE_COST(rows) == close_to(600.0)
    assert "not proven optimal" in CYCLE_SUMMARY(rows)[-1][-1]
    assert {row[-1] for row in CYCLE_CURVE(rows)[1:]} == {"Best found, not proven"}

    assert main(["plan", str(save_csv(tmp_path / "items.csv", rows)), "--json"]) == 0
    document = json.loads(capsys.readouterr().out)
    assert [document[key] for key in ("total_cost", "lower_bound", "optimal")] == close_to(
        [600.0, 597.0, False]
    )
    assert not any(point["optimal"] for point in document["curve"])
    repeated_id, proof = document["warnings"]
    assert "Unproven" in repeated_id and "not proven optimal" in proof


def test_json_says_how_the_list_was_read(tmp_path, capsys):
    book = openpyxl.Workbook()
    book.active.title = "Stock"
    for row in (["March"], [], ["SKU", "Monthly demand", "Holding cost", "Order cost"], ["P1", 100, 2, 12]):
        book.active.append(row)
    book.save(tmp_path / "stock.xlsx")
    assert main(["plan", str(tmp_path / "stock.xlsx"), "--json"]) == 0
    document = json.loads(capsys.readouterr().out)
    read = document["read"]
    assert document["total_cost"] == close_to(240.0)
    assert [read["sheet"], read["header_row"], read["demand_per"]] == ["Stock", 3, "month"]
    assert read["columns"] == dict(
        zip(HEADER, ["SKU", "Monthly demand", "Holding cost", "Order cost"], strict=True)
    )
    assert any("'Monthly demand' (column B)" in note for note in read["notes"])
