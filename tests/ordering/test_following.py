"""A buyer who follows the first orders and the calendar gets what the plan says."""

import random
from statistics import mean

import pytest

from tests.planning.simulation import Simulation

START = "2027-01-04"
COSTS = {"holding_rate": "25%", "order_cost": 15, "start": START}
RULES = COSTS | {"by": "supplier", "base": "1w", "nested": "yes", "whole_packs": "yes", "joint_cost": 40}
MILK = {"id": "Milk", "demand": 36500, "unit_cost": 1, "shelf_life": 3, "pack_size": 1}
SLOW = {"id": "Slow", "demand": 12, "unit_cost": 100, "pack_size": 12}


def catalogue(seed, count=18):
    pick, items = random.Random(seed), []
    for number in range(count):
        demand, pack = round(pick.lognormvariate(6.3, 1.3)) + 40, pick.choice([6, 12, 24, 48])
        item = {"id": f"P{number}", "supplier": "ABC"[number % 3], "demand": demand, "pack_size": pack}
        item |= {"unit_cost": round(pick.uniform(4, 60), 2), "moq": pick.choice([None, None, 2 * pack + 1])}
        item |= {"on_hand": round(demand * pick.uniform(-0.01, 0.12)), "on_order": pick.choice([None, pack])}
        items.append(item | {"lead_time": pick.choice([0, 2, 9])})
    return items


@pytest.mark.parametrize("seed", range(3))
def test_whole_packs_on_nested_weeks_cost_what_is_stated(document, seed):
    plan = document(items := catalogue(seed), **RULES)
    run = Simulation(items, plan, START, days=365 * 13, settling=365)
    assert run.cost(0.25, 15, lambda _: 40) == pytest.approx(plan["total_cost"], rel=0.01)
    assert run.stock_value == pytest.approx(plan["stock_value"], rel=0.015)
    assert run.lines_per_year == pytest.approx(plan["lines_per_year"], rel=0.01)
    assert plan["comparison"][0]["stock_value"] == pytest.approx(plan["stock_value"])
    assert plan["comparison"][0]["orders_per_year"] == pytest.approx(plan["lines_per_year"])


@pytest.mark.parametrize("seed", range(4))
def test_the_calendar_counts_the_packs_that_are_ordered(document, seed):
    plan = document(items := catalogue(seed), **RULES)
    run = Simulation(items, plan, START)
    rows = {(run.day(row), row["by"]): row for row in plan["calendar"]}
    for key, row in rows.items():
        lines = run.deliveries.get(key, [])
        assert (row["lines"], row["value"]) == (len(lines), pytest.approx(sum(lines)))
    assert run.deliveries.keys() - rows.keys() <= {(0, "A"), (0, "B"), (0, "C")}  # the urgent orders
    for shelf in run.shelves.values():
        assert all(
            units % shelf.item["pack_size"] == 0 and units >= shelf.get("moq")
            for units in shelf.orders.values()
        )


@pytest.mark.parametrize("options", [RULES, COSTS | {"cycles": "7,28,56,364"}], ids=["packs", "plain"])
@pytest.mark.parametrize("seed", range(4))
def test_only_urgent_items_run_out_and_only_until_their_first_delivery(document, seed, options):
    items = catalogue(seed)
    items[0] |= {"on_hand": 1, "on_order": None, "lead_time": 9}
    plan = document(items, **options)
    urgent = {order["id"] for order in plan["orders"] if order["urgent"]}
    assert urgent and all(order["date"] == START for order in plan["orders"] if order["urgent"])
    for name, shelf in Simulation(items, plan, START).shelves.items():
        assert all(name in urgent and day < shelf.item["lead_time"] for day in shelf.short_days)
    # Without those orders, each of them would have run out.
    plan["orders"] = [order for order in plan["orders"] if not order["urgent"]]
    shelves = Simulation(items, plan, START).shelves
    assert all(shelves[name].short_days or shelves[name].get("on_hand") < 0 for name in urgent)


def test_plain_weeks_cost_exactly_what_is_stated(document):
    items = [
        {key: item[key] for key in ("id", "demand", "unit_cost")} | {"on_hand": 0} for item in catalogue(5)
    ]
    plan = document(items, **COSTS, cycles="7,14,28,56")
    run = Simulation(items, plan, START, days=56 * 9, settling=56)
    assert run.cost(0.25, 15) == pytest.approx(plan["total_cost"], rel=1e-6)
    assert run.stock_value == pytest.approx(plan["stock_value"], rel=1e-6)


@pytest.mark.parametrize(
    ("options", "most"), [({}, 1), ({"base": 7}, 0.96), ({"cycles": 10}, 1), ({"cycles": "1m"}, 1)]
)
def test_the_service_level_is_met_on_our_own_calendar(document, options, most):
    item = {"demand": 36500, "unit_cost": 10, "demand_sd": 382, "lead_time": 2, "on_hand": 300}
    items = [item | {"id": f"P{number}"} for number in range(60)]
    plan = document(items, **COSTS, **options, service_level="95%")
    shelves = Simulation(items, plan, START, seed=1).shelves.values()
    assert 0.94 <= mean(shelf.service for shelf in shelves) <= most


def test_a_shelf_life_that_weekends_break_is_named_and_the_cure_works(document):
    plan = document([MILK, SLOW], **COSTS, groups=1)
    life, packs = plan["warnings"]
    assert "(Milk) at 5 days against 3" in life and "at least 2 days shorter" in life
    assert "(Slow)" in packs and "whole_packs" in packs

    items = [MILK | {"on_hand": 0}, SLOW | {"on_hand": 0}]
    for cure in ({"working_days": "Mon-Sun"}, {"max_cycle": 1}):
        plan = document(items, **COSTS, groups=1, whole_packs="yes", **cure)
        milk, slow = Simulation(items, plan, START).shelves.values()
        assert not any("outlast" in text or "(Slow)" in text for text in plan["warnings"])
        assert milk.oldest == 3 and not milk.short_days
        assert [units for day, units in slow.orders.items() if day < 360] == [12]


@pytest.mark.parametrize("seed", range(4))
def test_every_shelf_life_holds_or_is_warned_of(document, seed):
    pick = random.Random(seed)
    for item in catalogue(seed, 6):
        items = [item | {"shelf_life": pick.randint(8, 40), "on_hand": 0, "on_order": 0, "lead_time": 0}]
        plan = document(items, **COSTS, whole_packs="yes", cycles="7,14,28")
        (shelf,) = Simulation(items, plan, START).shelves.values()
        assert shelf.oldest <= items[0]["shelf_life"] + 1 or any(
            "outlast" in text for text in plan["warnings"]
        )


def test_today_costs_the_same_whichever_cycles_are_allowed(document):
    items = [
        {"id": "A", "demand": 3650, "unit_cost": 8, "current_cycle": 28},
        {"id": "B", "demand": 365, "unit_cost": 8, "current_cycle": 56},
    ]
    today = 2 * (280 + 56) / 2 + (15 + 40) * 365 / 28 + 15 * 365 / 56
    for policy in ({"base": 1}, {"base": 7, "nested": "yes"}, {"cycles": "10,30"}, {"policy": "multiples"}):
        assert document(items, **COSTS, joint_cost=40, **policy)["comparison"][1]["cost"] == pytest.approx(
            today
        )


@pytest.mark.parametrize(
    "options",
    [{"cycles": 10}, {}, {"cycles": 7, "holidays": "2027-01-14"}],
    ids=["ten days", "any cycle", "an early holiday"],
)
def test_a_first_order_covers_its_own_gap_though_that_is_short(document, options):
    items = [{"id": "A", "demand": 36500, "unit_cost": 20, "on_hand": 0}]
    plan = document(items, **COSTS | {"start": "2027-01-07", "order_cost": 40}, **options)
    assert plan["calendar"][0]["covers_days"] < plan["groups"][0]["cycle_days"]
    assert plan["orders"][0]["quantity"] == pytest.approx(100 * plan["calendar"][0]["covers_days"])


def test_a_level_for_whole_packs_covers_the_lead_time_though_no_stock_is_given(document):
    items = [{"id": "A", "demand": 36500, "unit_cost": 20, "pack_size": 10, "lead_time": 5}]
    assert document(items, **COSTS, cycles=7, whole_packs="yes")["items"][0]["order_up_to"] == 100 * (7 + 5)


@pytest.mark.parametrize("cycle", [5, 6, 10])
@pytest.mark.parametrize("level", [{"service_level": "95%"}, {"whole_packs": "yes"}])
def test_the_stock_that_uneven_gaps_add_is_stated(document, cycle, level):
    item = {"id": "A", "demand": 36500, "unit_cost": 20, "demand_sd": 300, "pack_size": 1, "lead_time": 2}
    plan = document(items := [item | {"on_hand": 400}], **COSTS, **level, cycles=cycle)
    (note,) = [text for text in plan["notes"] if "Following them holds" in text]
    stated = float(note.split("about ")[1].split()[0].replace(",", ""))
    assert Simulation(items, plan, START, settling=15).stock_value == pytest.approx(stated, rel=0.015)
    capped = document(items, **COSTS, **level, cycles=cycle, max_stock_value=0.95 * stated)
    assert "which is over max_stock_value" in capped["warnings"][0]
    assert not any("Following" in text for text in document(items, **COSTS, **level, cycles=7)["notes"])


def test_a_level_that_leaves_short_gaps_under_the_minimum_is_named(document):
    items = [{"id": "A", "demand": 36500, "unit_cost": 22, "demand_sd": 300, "lead_time": 2}]
    plan = document(items, **COSTS, service_level="95%", min_order_value=9000, cycles=5)
    short = [row["covers_days"] * 2200 < 9000 for row in plan["calendar"]]
    assert 10 < sum(short) < len(short)
    assert any(text.startswith("Under the minimum order") for text in plan["warnings"])


def test_suppliers_with_a_minimum_start_before_their_stock_runs_out(document):
    items = [
        {"id": f"P{n}", "supplier": f"S{n % 9}", "demand": 365, "unit_cost": 4, "on_hand": 12, "lead_time": 7}
        for n in range(18)
    ]
    plan = document(items, **COSTS, by="supplier", base="1w", min_order_value=500)
    assert not any(order["urgent"] for order in plan["orders"])
    assert len({order["date"] for order in plan["orders"]}) > 1
    assert not any(shelf.short_days for shelf in Simulation(items, plan, START).shelves.values())


def test_fees_that_whole_packs_bring_are_stated(document):
    items = [
        {"id": "A", "demand": 1300, "unit_cost": 10, "pack_size": 48, "on_hand": 0},
        {"id": "B", "demand": 520, "unit_cost": 20, "pack_size": 24, "on_hand": 0},
    ]
    terms = {"whole_packs": "yes", "free_delivery_from": 1300, "delivery_fee": 100, "order_cost": 2}
    plan = document(items, **COSTS | terms, cycles=21)
    paid = 100 * sum(sum(lines) < 1300 for lines in Simulation(items, plan, START).deliveries.values())
    assert f"pay {paid:,.2f} in delivery fees, where the cost counts 0.00" in plan["warnings"][0]
    assert document(items, **COSTS | terms, cycles=28)["warnings"] == []
