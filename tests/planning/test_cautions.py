"""What a buyer is told before following a plan."""

import pytest

import cyclewise
from cyclewise.pipeline import run
from cyclewise.schema.settings import settings_sheet
from cyclewise.sheets.cells import Grid
from tests.helpers import ITEMS, planned


def test_odd_cycles_are_shown_beside_whole_weeks():
    plan = cyclewise.plan(36500, 2.5, 15)
    weekly = 2.5 * 700 / 2 + 15 * 365 / 7
    assert plan.warnings == ()
    assert plan.notes == (
        f"A cycle of 6.62 days is hard to keep to. Whole weeks would cost {weekly:,.2f} a year (+0.2%): set "
        "base to 1w.",
    )
    assert cyclewise.plan(36500, 2.5, 15, cycles=[6.5]).notes == ()
    assert "whole weeks do not fit" in cyclewise.plan(36500, 2.5, 150, max_cycle=6.5).notes[0]


def test_a_joint_cost_on_a_given_base_points_to_nested():
    options = {"base": 7, "joint_cost": 50}
    every_week, nested = (
        cyclewise.plan(100, 2, 5, **options),
        cyclewise.plan(100, 2, 5, **options, nested="yes"),
    )
    assert "nested" in every_week.warnings[0] and nested.warnings == ()
    assert nested.total_cost == pytest.approx(min(100 * t / 365 + 55 * 365 / t for t in range(7, 999, 7)))


def test_a_quantity_under_one_unit_is_named_until_units_are_whole():
    (warning,) = cyclewise.plan([900, 12], 2, 5, cycles=[7]).warnings
    assert "under one unit for item 2." in warning
    plan = cyclewise.plan([900, 12], 2, 5, cycles=[7], pack_size=1, whole_packs=True)
    assert plan.warnings == () and plan.order_quantity.tolist() == [18, 1]
    assert plan.item_lines == pytest.approx([365 / 7, 12])


def test_a_holiday_or_safety_stock_that_breaks_a_shelf_life_is_named():
    options = {"cycles": [7], "shelf_life": 7, "start": "2027-01-04"}
    assert cyclewise.plan(3650, 2, 5, **options).warnings == ()
    assert "at 10 days against 7" in cyclewise.plan(3650, 2, 5, **options, holidays="2027-03-01").warnings[0]
    assert (
        "safety stock" in cyclewise.plan(3650, 2, 5, **options, demand_sd=99, service_level=0.95).warnings[0]
    )


def test_a_bad_pack_size_is_a_bad_row_only_where_packs_decide_the_plan():
    rows = [["demand", "holding_cost", "order_cost", "pack_size"], [900, 2, 5, "box"], [900, 2, 5, 0]]
    assert not planned(rows).table.skipped
    result = planned(rows, whole_packs="yes", pack_size=50, cycles=7)
    assert [row.row for row in result.table.skipped] == [2] and result.plan.order_quantity.tolist() == [50]


def test_a_minimum_quantity_no_longer_limits_the_cycle_under_whole_packs():
    plan = cyclewise.plan(52, 2, 5, moq=100, pack_size=12, whole_packs=True, cycles=[7])
    assert plan.order_quantity.tolist() == [108] and plan.lines_per_year == pytest.approx(52 / 108)


@pytest.mark.parametrize(
    ("given", "cycle"), [({}, 7), ({"cycles": "1m"}, 365 / 12), ({"patterns": "10"}, 10)]
)
def test_a_new_settings_sheet_has_whole_weeks_until_other_cycles_are_given(given, cycle):
    stored = {
        block.columns[0][0]: block.columns[1][0]
        for block in settings_sheet().blocks
        if len(block.columns) > 1
    }
    result = run(
        [Grid(ITEMS[:2], "Items"), Grid([list(pair) for pair in (stored | given).items()], "Settings")]
    )
    assert result.plan.cycle_days == pytest.approx([cycle])
    assert any("base (--base) was not used" in text for text in result.plan.notes) == bool(given)


def test_a_shelf_life_in_working_days_is_pointed_out():
    options = {"base": "1w", "days_per_year": 260, "start": "2027-01-04"}
    assert (
        "a shelf life of 5 days is a whole week"
        in cyclewise.plan(520, 1, 40, shelf_life=10, **options).warnings[0]
    )
    assert cyclewise.plan(520, 1, 40, max_cycle=[10], **options).warnings == ()


def test_first_orders_in_parts_of_a_unit_are_pointed_out():
    options = {"cycles": 7, "on_hand": 0, "lead_time": 1, "start": "2027-01-04"}
    assert "part of a unit" in cyclewise.plan(500, 2, 5, **options).notes[0]
    assert cyclewise.plan(500, 2, 5, **options, pack_size=1).notes == ()
