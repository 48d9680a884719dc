"""Least cost against stock value, in a formula, on its sheet and in its chart; and the rules' sentences."""

import pytest
from pytest import approx

from cyclewise.excel.functions import CYCLE_TRADEOFF
from tests.open_xml import validation_errors
from tests.planning.every_plan import USUAL, as_rows, best, invented, steps, totals
from tests.report.reports import Report

ITEMS = invented(1, breaks=True)
RULES = {"max_stock_value": round(0.7 * best(ITEMS).stock)}


def test_each_point_is_the_least_cost_for_its_stock():
    options = [list(pair) for pair in (USUAL | RULES).items()]
    header, *curve, plan, today = CYCLE_TRADEOFF(as_rows(ITEMS), options=options)
    assert header == ["Stock value", "Annual cost", "Note"] and len(curve) > 3 and curve == sorted(curve)
    for stock, cost, note in curve:
        assert (cost, note) == (approx(best(ITEMS, max_stock_value=stock + 1e-6).cost), "Least cost")
    assert curve[-1][1] == approx(best(ITEMS).cost)
    assert plan == approx([*best(ITEMS, **RULES)[1::-1], "This plan"])
    assert today == approx([*totals(ITEMS, (28,) * 5)[1::-1], "Today"])


def test_a_list_without_unit_costs_is_told_why_it_has_no_curve():
    said = CYCLE_TRADEOFF([[900, 4, 5]])[0][1]
    assert "needs each item's unit_cost" in said and "cost against stock" in said


def test_the_chart_marks_this_plan_and_today(tmp_path):
    report, least = Report(tmp_path, as_rows(ITEMS), USUAL | RULES), best(ITEMS, **RULES)
    (chart,) = report.book["Trade-off"]._charts
    points = {}
    for series in chart.series:
        x, y = ({p.idx: float(p.v) for p in side.numRef.numCache.pt} for side in (series.xVal, series.yVal))
        points[series.tx.v] = [(x[at], y[at]) for at in y]
    assert points["This plan"] == [approx(least[1::-1])]
    assert points["Today"] == [approx(totals(ITEMS, (28,) * 5)[1::-1])]
    assert all(y == approx(best(ITEMS, max_stock_value=x + 1e-6).cost) for x, y in points["Least cost"])
    assert "Breaks the cap" in [cell.value for cell in report.summary["H"]]


@pytest.mark.slow
def test_the_chart_is_valid(tmp_path):
    assert not validation_errors(Report(tmp_path, as_rows(ITEMS), USUAL | RULES).path)


def test_the_three_parts_of_the_total_and_the_fees(tmp_path):
    fee = {"free_delivery_from": 1e6, "delivery_fee": 9}
    report, least = Report(tmp_path, as_rows(ITEMS), USUAL | fee), best(ITEMS, **fee)
    holding, ordering = least.stock / 4, 30 * least.lines + least.fees
    forgone = least.cost - holding - ordering
    taken = sum(item["demand"] * (item["unit_cost"] - steps(item)[-1][1]) for item in ITEMS) - forgone
    assert (
        f"Holding stock costs {holding:,.2f}. "
        f"Ordering costs {ordering:,.2f}, including {least.fees:,.2f} for delivery fees. "
        f"Price breaks that the plan passes up add {forgone:,.2f}, and those that it takes save "
        f"{taken:,.2f}."
    ) in " ".join(report.printed.split())
    header, *rows = report.book["Plan"].values
    assert sum(row[header.index("Order value")] for row in rows) == approx(2 * least.stock)
    assert "Trade-off" not in report.book.sheetnames
