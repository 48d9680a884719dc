"""What minimum orders and delivery fees come to on real orders in whole packs."""

import pytest

import cyclewise

# A pack of 24 is worth 1,200, and lasts for about three months. A week's need is worth 96.
SLOW = {"unit_cost": 50, "holding_rate": 0.25, "order_cost": 15, "pack_size": 24, "whole_packs": True}


def test_fees_that_no_real_order_pays_are_taken_off_in_a_warning():
    plan = cyclewise.plan([100], **SLOW, cycles=7, free_delivery_from=1000, delivery_fee=20)
    holding = 0.25 * 50 * (100 * 7 / 365 + 24) / 2
    ordering = 15 * 100 / 24
    assert plan.optimal and plan.total_cost == pytest.approx(holding + ordering + 20 * 365 / 7)
    (warning,) = [each for each in plan.warnings if "fees" in each]
    assert "pay 0.00 in delivery fees, where the cost counts 1,042.86" in warning
    assert f"the plan costs {holding + ordering:,.2f} a year" in warning


def test_only_the_suppliers_whose_fees_differ_are_named():
    plan = cyclewise.plan(
        [100, 90_000], **SLOW, by=["Slow", "Fast"], cycles=7, free_delivery_from=1000, delivery_fee=20
    )
    (warning,) = [each for each in plan.warnings if "fees" in each]
    assert "orders from Slow pay 0.00" in warning


def test_a_minimum_that_every_real_order_meets_is_not_out_of_reach():
    plan = cyclewise.plan([100], **SLOW, cycles=7, min_order_value=1000)
    assert not [each for each in plan.warnings if "minimum" in each]
    assert any("at least 1,200.00, which meets the minimum order of 1,000.00" in each for each in plan.notes)


def test_a_minimum_that_a_whole_pack_misses_is_still_out_of_reach():
    plan = cyclewise.plan([100], **SLOW, cycles=7, min_order_value=1300)
    assert "cannot be reached: within the limits on cycles the average order" in plan.warnings[0]


def test_a_minimum_that_is_left_out_promises_no_top_ups():
    costs = {"unit_cost": 2, "holding_rate": 0.25, "order_cost": 15}
    plan = cyclewise.plan([2400, 600], **costs, base=7, min_order_value=8000)
    (warning,) = [each for each in plan.warnings if "minimum" in each]
    assert warning.endswith("This plan leaves the minimum out.")


def test_a_minimum_that_only_some_real_orders_meet_says_how_many():
    plan = cyclewise.plan([100, 70], **SLOW | {"unit_cost": [50, 5]}, cycles=7, min_order_value=1000)
    values = [order.value for order in plan.calendar() if order.value]
    assert "cannot always be reached" in plan.warnings[0]
    assert (
        f"{sum(value >= 1200 for value in values)} of the calendar's {len(values)} orders" in plan.warnings[0]
    )
