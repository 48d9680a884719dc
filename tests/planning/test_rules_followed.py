"""Caps, minimum orders, free delivery and price breaks, against every plan and against a simulated buyer."""

from dataclasses import replace
from datetime import date

import pytest
from pytest import approx

import cyclewise
from cyclewise.excel.functions import CYCLE_CALENDAR, CYCLE_CHECK, CYCLE_ORDERS, CYCLE_PLAN, CYCLE_SUMMARY
from cyclewise.itemlist.headers.field_headers import read_header
from cyclewise.planning import planner
from tests.planning.every_plan import USUAL, as_rows, best, invented, step_at, steps, totals
from tests.planning.simulation import Simulation

OPTIONS = [list(pair) for pair in USUAL.items()]


def plan_of(items, **options):
    fields = {name: [item[name] for item in items] for name in items[0] if name != "id"}
    return cyclewise.plan(**fields, **USUAL | options)


def rules_for(items):
    free = best(items)
    value = round(3 * free.stock)
    return [
        {"max_stock_value": round(0.7 * free.stock)},
        {"max_lines": round(0.7 * free.lines)},
        {"min_order_value": value},
        {"free_delivery_from": value, "delivery_fee": 9},
        {"max_stock_value": round(0.9 * free.stock), "free_delivery_from": value // 2, "delivery_fee": 40},
    ]


@pytest.mark.parametrize("rule", range(5))
@pytest.mark.parametrize("seed", range(3))
def test_the_plan_and_its_curve_are_the_least_and_a_buyer_keeps_the_rule(document, seed, rule):
    items = invented(seed, breaks=seed == 1)
    rules = rules_for(items)[rule]
    least, found, plan = best(items, **rules), document(items, **USUAL, **rules), plan_of(items, **rules)
    assert found["optimal"] and plan.optimal and found["warnings"] == []
    assert [found["total_cost"], plan.total_cost] == approx([least.cost] * 2, rel=1e-9)
    assert plan.fee_cost == approx(least.fees)
    curve = [best(items, groups, **rules).cost for groups in (1, 2, 3)]
    assert [point.cost for point in plan.cost_curve(3)] == approx(curve)
    for item, entry in zip(items, found["items"], strict=True):  # enough to last until its first date
        first = next(order.date for order in plan.calendar() if entry["group"] in order.groups)
        item["on_hand"] = item["demand"] * (first - date(2027, 1, 4)).days / 365
    buyer = Simulation(items, found, USUAL["start"], days=168 * 3, settling=168)
    assert [buyer.stock_value, buyer.lines_per_year] == approx(
        [found["stock_value"], found["lines_per_year"]]
    )
    assert buyer.stock_value <= rules.get("max_stock_value", 1e99)
    assert buyer.lines_per_year <= rules.get("max_lines", 1e99)
    assert min(map(sum, buyer.deliveries.values())) >= rules.get("min_order_value", 0)
    paid = buyer.cost(
        0.25, 30, lambda v: rules.get("delivery_fee", 0) * (v < rules.get("free_delivery_from", 0))
    )
    forgone = sum(s.item["demand"] * (s.average_price - steps(s.item)[-1][1]) for s in buyer.shelves.values())
    assert [forgone, paid + forgone] == approx([found["price_cost"], found["total_cost"]], abs=1e-6)


@pytest.mark.parametrize("rule", range(2))
def test_a_cap_says_what_it_costs_and_marks_the_ways_that_break_it(document, rule):
    items = invented(4)
    ((name, cap),) = rules_for(items)[rule].items()
    found, least = document(items, **USUAL, **{name: cap}), best(items, **{name: cap}).cost
    kept, capped = {
        "max_stock_value": (f"the average stock within {cap:,}", "stock"),
        "max_lines": (f"order lines within {cap:,} a year", "order lines"),
    }[name]
    assert found["notes"] == [
        f"Keeping {kept} costs {least - best(items).cost:,.2f} a year.",
        f"Raising the cap on {capped} by 5% would save about "
        f"{least - best(items, **{name: cap * 1.05}).cost:,.2f} a "
        "year.",
    ]
    over = [way[("stock_value", "orders_per_year")[rule]] > cap for way in found["comparison"]]
    assert any(over) and [way.get("breaks") == [name] for way in found["comparison"]] == over
    assert "costs nothing" in plan_of(items, **{name: 1e9}).notes[0]


def test_a_cap_is_shared_by_suppliers_and_one_that_cannot_be_met_names_the_least():
    items = invented(5)
    one_each = plan_of(items, by=range(5), max_lines=70, groups=1)
    assert one_each.optimal and one_each.total_cost == approx(best(items, 5, max_lines=70).cost)
    with pytest.raises(cyclewise.InputError, match=r"least that can be met is 32\.59"):  # 5 × 365 / 56
        plan_of(items, max_lines=20)


def test_an_unproven_plan_gives_way_to_a_cheaper_one_with_fewer_groups(monkeypatch):
    real = planner.solve_capped

    def poor(parts, *others):
        found = real(parts, None, 60)
        return replace(found, solutions=[replace(each, lower_bound=0.0) for each in found.solutions])

    monkeypatch.setattr(planner, "solve_capped", poor)
    plan = plan_of(items := invented(4), max_lines=500, groups=3)
    assert not plan.optimal and plan.total_cost <= best(items, 1).cost * (1 + 1e-9)
    assert all(point.cost >= plan.total_cost for point in plan.cost_curve(3))


def test_a_minimum_out_of_reach_is_named_everywhere_and_the_others_are_planned(document):
    items = [item | {"supplier": "Big", "min_order_value": 20_000} for item in invented(0)]
    items.append(items[0] | {"id": "S", "demand": 365, "unit_cost": 2, "supplier": "Small"})
    found, rows, options = (
        document(items, **USUAL, by="supplier"),
        as_rows(items),
        [*OPTIONS, ["by", "supplier"]],
    )
    assert found["total_cost"] == approx(best(items[:5], min_order_value=20_000).cost + best(items[5:]).cost)
    said = found["warnings"][0]
    assert said.startswith("Small: The minimum order of 20,000.00") and "at most 112.00" in said
    assert [row[4] for row in CYCLE_PLAN(rows, options=options)[1:]] == [""] * 5 + [said]
    assert CYCLE_SUMMARY(rows, options=options)[-2][-1] == said
    assert ["Warning", said] in CYCLE_CHECK(rows, options=options)
    assert all(way["cost"] for way in found["comparison"])
    assert "min_order_value" in found["comparison"][-1]["breaks"]  # each item alone


@pytest.mark.parametrize(
    "rules", [{"min_order_value": 3000}, {"free_delivery_from": 3000, "delivery_fee": 5}]
)
def test_groups_share_their_dates(rules):
    plan = cyclewise.plan([90_000, 400], unit_cost=5, **USUAL | {"cycles": None, "base": 7}, **rules)
    assert len(plan.groups) == 2 and all(order.groups[0] == 1 for order in plan.calendar())
    assert any("nested" in note for note in plan.notes)


def test_orders_that_miss_a_threshold_are_pointed_out(document):
    items = [{"id": "A", "demand": 3650, "unit_cost": 10, "on_hand": 50, "min_order_value": 600}]
    found = document(items, **USUAL | {"cycles": 7})
    topped_up = "Topped up by 40 for the minimum order"
    assert [(o["value"], o["note"]) for o in found["orders"]] == [(600, topped_up)]
    assert not found["warnings"]
    assert CYCLE_ORDERS(as_rows(items), None, 7, OPTIONS)[1][-1] == topped_up
    fee = [*OPTIONS, ["free_delivery_from", 750], ["delivery_fee", 9]]
    assert CYCLE_CALENDAR(as_rows(items), None, 7, fee)[1][-1] == "Under the value for free delivery by 50.00"
    assert totals(items, (7,), free_delivery_from=750, delivery_fee=9).fees == approx(9 * 365 / 7)


def test_each_items_price_and_discounts(document):
    items = invented(1, breaks=True)
    found, spill = document(items, **USUAL), CYCLE_PLAN(as_rows(items), options=OPTIONS)
    assert spill[0][4:] == ["Note", "Price paid", "Order at least", "Discount taken", "Discount forgone"]
    values = dict.fromkeys(best(items).days, 0)
    for item, days, entry, row in zip(items, best(items).days, found["items"], spill[1:], strict=True):
        start, price = step_at(item, units := item["demand"] * days / 365)
        taken, forgone = (
            item["demand"] * each for each in (item["unit_cost"] - price, price - steps(item)[-1][1])
        )
        keys = ("price", "break_quantity", "discount_taken", "discount_forgone")
        assert [entry[key] for key in keys] == row[5:] == approx([price, start, taken, forgone])
        values[days] += units * price
    assert {group["cycle_days"]: group["order_value"] for group in found["groups"]} == approx(values)


@pytest.mark.parametrize("packs", [{}, {"whole_packs": "yes", "pack_size": 12}])
def test_no_order_misses_the_break_that_the_plan_counts_on(document, packs):
    items = [{"id": "A", "demand": 2700, "unit_cost": 5, "price_breaks": "100:4.5", "on_hand": 60}]
    found = document(items, **USUAL | {"cycles": 14}, **packs)
    buyer = Simulation([items[0] | packs], found, USUAL["start"])
    assert buyer.shelves["A"].average_price == approx(4.5) and not buyer.shelves["A"].short_days
    assert found["orders"][0]["value"] == 4.5 * (108 if packs else 100)
    if packs:
        bought = [sum(lines) for lines in buyer.deliveries.values()]
        assert [row["value"] for row in found["calendar"] if row["lines"]] == approx(bought)


@pytest.mark.parametrize(
    "breaks", ["100:4.5", {100: 4.5}, ["100:4.5", {100: 4.5}], [[(100, 4.5)], [[50, 4.9], [100, 4.5]]]]
)
def test_breaks_in_python(breaks):
    plan = cyclewise.plan([3650, 3650], unit_cost=5, price_breaks=breaks, **USUAL)
    assert plan.prices["price"].tolist() == [4.5, 4.5] and plan.price_cost == 0


@pytest.mark.parametrize(
    ("breaks", "fault"),
    [("100", "lacks a quantity"), ([None, "9:6"], "item 2 raises"), (["9:1"] * 3, "lengths")],
)
def test_bad_breaks_in_python(breaks, fault):
    with pytest.raises(cyclewise.InputError, match=fault):
        cyclewise.plan([3650, 3650], unit_cost=5, price_breaks=breaks, **USUAL)


@pytest.mark.parametrize(
    ("field", "headers"),
    [
        (
            "min_order_value",
            "Minimum order value|Mindestbestellwert|Min. order (€)|Montant minimum de commande",
        ),
        (
            "free_delivery_from",
            "Free delivery from|Free shipping over|Frei Haus ab|Franco de port|Franco (€)",
        ),
        ("delivery_fee", "Delivery fee|Delivery charge|Shipping fee|Versandkosten|Frais de livraison"),
    ],
)
def test_headers(field, headers):
    assert [header for header in headers.split("|") if read_header(header).field != field] == []
