"""A buyer adopts a plan, and runs Order now every Monday for two years."""

import math
import random
from datetime import date, timedelta

import pytest

from tests.weekly.shop import CRUMB, START, WEEKS, Shop

pytestmark = pytest.mark.slow

CLOSED = [(date(2027, 3, 29), 1), (date(2027, 5, 3), 1), (date(2027, 12, 24), 10), (date(2028, 8, 7), 5)]
HOLIDAYS = {first + timedelta(day) for first, days in CLOSED for day in range(days)}
OPTIONS = {
    "holding_rate": "25%",
    "order_cost": 15,
    "start": START,
    "by": "supplier",
    "holidays": ",".join(map(str, HOLIDAYS)),
}
WEEKLY = {"cycles": "7,14,28,56"}
SETTLED = range(56, 7 * WEEKS)  # twelve times the longest cycle


def catalogue(seed, count=24, packs=False, prefix="P"):
    pick = random.Random(seed)
    items = []
    for number in range(count):
        demand = round(pick.lognormvariate(7, 1)) + 100
        item = {"id": f"{prefix}{number}", "supplier": "ABC"[number % 3], "demand": demand}
        item |= {"unit_cost": round(pick.uniform(4, 60), 2), "lead_time": pick.choice([0, 2, 9, 20])}
        item |= {"demand_sd": round(demand * 0.02), "on_hand": math.ceil(demand * pick.uniform(0.06, 0.12))}
        if packs:
            pack = pick.choice([6, 12, 24])
            item |= {"pack_size": pack, "moq": pick.choice([0, 0, 2 * pack + 1])}
        items.append(item)
    return items


def lot(item):
    pack = item.get("pack_size", 0)
    return max(pack, math.ceil(item.get("moq", 0) / (pack or 1)) * pack)


def check_dates(shop, plan):
    """Every order is on a working day, and in the first year each is urgent or on the plan's calendar."""
    calendar = {(row["date"], row["by"], group) for row in plan["calendar"] for group in row["groups"]}
    groups = {item["id"]: item["group"] for item in plan["items"]}
    for line in shop.lines:
        day = date.fromisoformat(line["date"])
        assert day.weekday() < 5 and day not in HOLIDAYS
        if day.year == START.year and not line["urgent"]:
            assert (line["date"], line["by"], groups[line["id"]]) in calendar


@pytest.mark.parametrize(
    ("packs", "options"),
    [
        (False, WEEKLY),
        (False, {"groups": 3}),
        (False, {"cycles": "1m,2m"}),
        (True, WEEKLY | {"whole_packs": "yes", "nested": "yes", "joint_cost": 40}),
    ],
    ids=["weeks", "any cycles", "months", "packs"],
)
def test_steady_demand_never_runs_out_buys_nothing_twice_and_costs_what_was_planned(desk, packs, options):
    items = catalogue(1, packs=packs)
    plan = desk.adopt(items, **OPTIONS, **options)
    shop = Shop(items, desk.order)
    check_dates(shop, plan)
    for shelf in shop.shelves.values():
        assert not shelf.short_days
        # Each delivery finds the shelf empty, but for the rest of a lot.
        assert all(left <= lot(shelf.item) + CRUMB for day, left in shelf.left_over.items() if day > 112)
    assert all(line["date"] == str(START) for line in shop.lines if line["urgent"])
    assert shop.stock_value(SETTLED) == pytest.approx(plan["stock_value"], rel=0.03)
    cost = shop.cost(SETTLED, 0.25, 15, options.get("joint_cost", 0))
    assert cost == pytest.approx(plan["total_cost"], rel=0.03)
    assert not any(shop.warnings.values())


def test_a_surplus_is_shed(desk):
    item = {"id": "A", "supplier": "A", "demand": 3650, "unit_cost": 20, "lead_time": 2, "on_hand": 2000}
    desk.adopt([item], **OPTIONS, cycles=14)
    (shelf,) = Shop([item], desk.order).shelves.values()
    assert 200 - 2 - 14 <= shelf.orders[0][0] < 200
    assert max(units for day, units in shelf.held.items() if day > 200) < 10 * (14 + 10)


def test_varying_demand_gets_its_service(desk):
    items = catalogue(2)
    plan = desk.adopt(items, **OPTIONS, **WEEKLY, service_level="95%")
    shop = Shop(items, desk.order, varying=True)
    check_dates(shop, plan)
    left = [
        left for shelf in shop.shelves.values() for day, left in shelf.left_over.items() if day in SETTLED
    ]
    assert 0.93 <= sum(units > -CRUMB for units in left) / len(left) <= 0.98
    assert shop.stock_value(SETTLED) == pytest.approx(plan["stock_value"], rel=0.03)


def test_late_deliveries_are_not_bought_again(desk):
    items = catalogue(3)
    desk.adopt(items, **OPTIONS, **WEEKLY)
    on_time = Shop(items, desk.order)
    delayed = Shop(items, desk.order, late=0.3)
    assert any(shelf.short_days for shelf in delayed.shelves.values())
    assert [line["quantity"] for line in delayed.lines] == pytest.approx(
        [line["quantity"] for line in on_time.lines]
    )


def test_missed_weeks_are_caught_up_and_new_items_join_in(desk):
    items = catalogue(4)
    missed = {9, 30, 31, 77}
    launched = catalogue(5, 4, prefix="N")
    launched[3]["supplier"] = "Newcomer"
    desk.adopt(items, **OPTIONS, **WEEKLY)
    shop = Shop(items, desk.order, missed=missed, launches={20: launched})
    assert any(shelf.short_days for shelf in shop.shelves.values())
    for shelf in shop.shelves.values():
        # An item is out of stock only from a missed week until the next Monday's order has arrived.
        excused = {day for week in missed for day in range(7 * week, 7 * week + 7 + shelf.item["lead_time"])}
        assert shelf.short_days <= excused
        assert all(left <= CRUMB for day, left in shelf.left_over.items() if day > 7 * 20 + 112)
    for item in launched:
        assert any(text.startswith("New since") and item["id"] in text for text in shop.warnings[20])
        assert len(shop.shelves[item["id"]].orders) > 8


@pytest.mark.parametrize("varying", [False, True])
def test_every_delivery_reaches_its_suppliers_minimum(desk, varying):
    items = catalogue(6, packs=True)
    minimums = {"A": 9000, "B": 14000, "C": 0}
    items = [item | {"min_order_value": minimums[item["supplier"]]} for item in items]
    service = {"service_level": "95%"} if varying else {}
    plan = desk.adopt(items, **OPTIONS, **WEEKLY, **service, whole_packs="yes")
    shop = Shop(items, desk.order, varying=varying)
    assert all(value >= minimums[supplier] for (_, supplier), value in shop.deliveries().items())
    topped_up = {line["by"] for line in shop.lines if "Topped up" in line.get("note", "")}
    assert topped_up == {"A", "B"}
    for shelf in shop.shelves.values():
        assert varying or not shelf.short_days
        for _, line in shelf.orders:
            assert line["quantity"] % shelf.item["pack_size"] == 0 and line["quantity"] >= shelf.item["moq"]
    assert shop.cost(SETTLED, 0.25, 15) == pytest.approx(plan["total_cost"], rel=0.03)


def test_a_missed_week_is_caught_up_though_safety_stock_would_cover_the_expected_demand(desk):
    # A day's demand is 10, give or take 3. The safety stock of 165 is more than a cycle's 140.
    usual = {"supplier": "A", "demand": 3650, "demand_sd": 3 * math.sqrt(365), "unit_cost": 20}
    items = [usual | {"id": f"P{n}", "lead_time": 2, "on_hand": 325, "safety_stock": 165} for n in range(20)]
    missed = range(10, WEEKS, 10)
    desk.adopt(items, **OPTIONS | {"holidays": "2030-01-01"}, cycles=14)
    shop = Shop(items, desk.order, varying=True, missed=missed)
    for shelf in shop.shelves.values():
        assert [day for day, line in shelf.orders if line["urgent"]] == [7 * week + 7 for week in missed]
        assert all(shelf.left_over[7 * week + 14 + 2] > 100 for week in missed)


def test_catching_up_keeps_the_service_of_erratic_items_without_a_flood_of_urgent_lines(desk):
    # A day's demand is 10, give or take 6, and 99.9% service needs a safety stock of 152.
    usual = {"supplier": "A", "demand": 3650, "demand_sd": 6 * math.sqrt(365), "unit_cost": 20}
    items = [usual | {"id": f"P{n}", "lead_time": 53, "on_hand": 700} for n in range(20)]
    missed = range(20, WEEKS - 10, 10)
    desk.adopt(items, **OPTIONS | {"holidays": "2030-01-01"}, cycles=14, service_level="99.9%")
    shelves = Shop(items, desk.order, varying=True, missed=missed).shelves.values()
    left = [shelf.left_over[7 * week + 14 + 53] for shelf in shelves for week in missed]
    assert sum(units > 0 for units in left) / len(left) > 0.97
    urgent = [day // 7 for shelf in shelves for day, line in shelf.orders if line["urgent"]]
    assert sum(week - 1 not in missed for week in urgent) < 0.01 * len(items) * WEEKS / 2
