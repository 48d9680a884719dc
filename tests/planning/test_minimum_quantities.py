"""Where minimum quantities drive a plan, it says what whole packs would cost, and boasts of no saving."""

import math

import pytest

from cyclewise.report import report_sheets, sentences
from cyclewise.report.export import as_json
from cyclewise.report.terminal import summary_text
from tests.helpers import planned, with_column

OPTIONS = {"holding_rate": "25%", "order_cost": 15, "base": "1w"}


def with_minimums(*minimums, header="MOQ"):
    figures = zip("ABCD", (50_000, 5000, 400, 1), minimums, strict=True)
    rows = [[name, demand, 20, minimum] for name, demand, minimum in figures]
    return [["SKU", "Annual demand", "Unit cost", header], *rows]


@pytest.mark.parametrize(
    ("minimums", "options", "effect"),
    [
        ((12, 12, 12, 24), {}, "put 1 item on a cycle of over a year."),
        ((12, 12, 380, 0), {"groups": 2}, "lengthen the cycles, which adds"),
    ],
)
def test_the_cost_in_whole_packs_stands_beside_the_headline(minimums, options, effect):
    rows = with_minimums(*minimums)
    result = planned(rows, **OPTIONS, **options)
    in_packs = planned(rows, **OPTIONS, **options, whole_packs="yes").plan
    (note,) = (note for note in result.plan.notes if "whole_packs" in note)
    assert effect in note and f"costs {in_packs.total_cost:,.2f} a year" in note
    assert f"({in_packs.total_cost / result.plan.total_cost - 1:+z.1%})" in note
    printed = " ".join(summary_text(result).split())
    assert f"{sentences.proof(result)} {note}" in printed and printed.count(note) == 1
    cells = [cell for block in report_sheets(result)[0].blocks for column in block.columns for cell in column]
    assert any(f"{sentences.proof(result)} {note}" in str(cell) for cell in cells)
    assert not any("whole_packs" in note for note in in_packs.notes)


def test_without_a_base_the_cost_is_for_whole_weeks_or_else_whole_days():
    rows, costs = with_minimums(12, 12, 12, 24), {"holding_rate": "25%", "order_cost": 15}
    weekly = planned(rows, **OPTIONS, whole_packs="yes").plan.total_cost
    note = planned(rows, **costs).plan.cautions.whole_packs
    assert "base to 1w" in note and f"{weekly:,.2f}" in note
    rows = with_column(rows, "Shelf life", [3, None, None, None])
    daily = planned(rows, **costs, whole_packs="yes").plan.total_cost
    note = planned(rows, **costs).plan.cautions.whole_packs
    assert "base" not in note and f"{daily:,.2f}" in note


def test_minimums_that_change_little_get_no_note():
    assert not any(
        "whole_packs" in note for note in planned(with_minimums(12, 12, 60, 0), **OPTIONS).plan.notes
    )


def test_no_cost_is_given_where_whole_packs_cannot_be_used():
    result = planned(with_minimums(12, 12, 12, 24), **OPTIONS, holding_discount="100:10%")
    assert "cannot be combined with whole_packs" in result.plan.cautions.whole_packs


def test_no_saving_is_claimed_against_classes_that_one_item_holds_back():
    """D's minimum lasts 24 years, and C shares its class."""
    result = planned(with_minimums(12, 12, 12, 24), **OPTIONS)
    ways = {way["name"]: way for way in as_json(result)["comparison"]}
    assert ways["ABC classes"]["cost"] > 20_000
    assert ways["ABC classes"]["saving"] is ways["One cycle for all"]["saving"] is None
    assert sentences.saving(result).startswith("No saving is claimed against ABC classes")


def test_a_short_shelf_life_can_make_a_comparison_as_unfair():
    result = planned(
        with_minimums(None, None, None, 1, header="Shelf life"), holding_rate="25%", order_cost=15
    )
    assert math.isnan(next(way.saving for way in result.plan.compare() if way.name == "One cycle for all"))


def test_a_limit_that_costs_a_class_little_leaves_the_saving():
    result = planned(with_minimums(12, 12, 75, 0), **OPTIONS)
    assert sentences.saving(result).startswith("It saves")
