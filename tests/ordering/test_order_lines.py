"""The calculation of orders, against sums by hand and against buying one pack at a time."""

import random
from datetime import date

import numpy as np
import pytest

from cyclewise.ordering.free_stock import Lots, Stock
from cyclewise.ordering.levels import levels
from cyclewise.ordering.order_lines import OrderReason, order_lines
from cyclewise.ordering.position import position_of
from cyclewise.ordering.schedule import Schedule
from cyclewise.ordering.steady import Steady
from cyclewise.ordering.supply_terms import SupplyTerms
from cyclewise.ordering.working_days import WorkingDays, day_number

MONDAY = date(2027, 1, 4)
ON = day_number(MONDAY)
# Days count from the Monday. A batch is (units, expiry), and an open order (units, arrival).
USUAL = {"daily": 10, "cycle": 28, "first": 0, "lead": 7, "pack": 0, "moq": 0, "life": np.inf, "price": 4}
USUAL |= {"safety": 0, "supplier": 0, "reserved": 0, "on_hand": 70, "batches": (), "open": ()}


def lots(by_item):
    rows = [(item, units, ON + day) for item, own in enumerate(by_item) for units, day in own]
    item, units, day = np.array(rows, dtype=float).reshape(-1, 3).T
    return Lots(item.astype(int), units, day)


def set_up(items, minimum=(0,), free_from=0, fee=0, holidays=(), keeps_safety=False):
    items = [USUAL | item for item in items]
    column = {name: np.array([item[name] for item in items], float) for name in list(USUAL)[:-2]}
    none = np.zeros(len(items))
    working = WorkingDays(MONDAY, holidays=frozenset(holidays))
    supplier = column["supplier"].astype(int)
    schedule = Schedule(
        supplier, 1 + none.astype(int), column["cycle"], ON + column["first"].astype(int), none > 0, working
    )
    by_supplier = [np.full(len(minimum), figure, float) for figure in (minimum, free_from, fee)]
    own = column["lead"], column["pack"], column["moq"], none, column["life"], column["price"] / 4
    terms = SupplyTerms(*own, none[None], column["price"][None], *by_supplier, keeps_safety)
    outlook = Steady(column["daily"], none, column["safety"], working)
    on_hand = lots([[(item["on_hand"], np.nan), *item["batches"]] for item in items])
    stock = Stock(none == 0, on_hand, lots([item["open"] for item in items]), column["reserved"])
    return schedule, terms, outlook, position_of(stock, outlook, ON)


def lines_of(items, days=7, **terms):
    return order_lines(*set_up(items, **terms), ON, ON + days)


def orders(items, days=7, **terms):
    """The item, day and units of each line that is placed."""
    lines = lines_of(items, days, **terms)
    rows = zip(lines.item.tolist(), (lines.day - ON).tolist(), lines.units.round(6).tolist(), strict=True)
    return [row for row in rows if row[2]]


@pytest.mark.parametrize(
    ("item", "units"),
    [
        ({}, 280),
        ({"on_hand": 400, "reserved": 380}, 330),
        ({"on_hand": -20}, 370),
        ({"safety": 100}, 380),
        ({"open": [(500, 148)]}, 280),
        ({"open": [(100, 4)]}, 180),
        ({"open": [(100, -9), (30, np.nan)]}, 150),
        ({"open": [(100, 34)]}, 270),  # 340 are used before it comes
        ({"open": [(100, 35)]}, 280),  # it comes with the next order
        ({"open": [(500, 20)]}, 130),
        ({"on_hand": 0, "batches": [(70, 0)]}, 350),
        ({"on_hand": 0, "batches": [(70, 7)]}, 280),
        ({"on_hand": 0, "batches": [(300, 10), (50, 12)]}, 230),
        ({"on_hand": 0, "batches": [(300, 10)], "reserved": 50}, 250),
        (
            {"on_hand": 0, "batches": [(900, 40)], "safety": 500},
            0,
        ),  # it is safety stock until the next delivery
        ({"pack": 25}, 300),
        ({"pack": 28}, 280),
        ({"pack": 25, "moq": 310}, 325),
    ],
)
def test_an_item_is_raised_to_its_level_from_the_stock_that_is_really_free(item, units):
    assert orders([item]) == ([(0, 0, units)] if units else [])


@pytest.mark.parametrize("seed", range(30))
def test_an_order_is_the_least_that_lasts_through_batches_and_open_orders(seed):
    pick = random.Random(seed)
    item = {"on_hand": pick.randint(0, 50), "reserved": pick.choice([0, 40])}
    for kind in ("batches", "open"):
        item[kind] = [(pick.randint(1, 150), pick.randint(-3, 45)) for _ in range(pick.randint(0, 3))]
    item["open"] = [(units, day) for units, day in item["open"] if day > 0]

    # Use the oldest stock first, a day at a time, and note the worst backlog once an order could be here.
    shelf = sorted([day, units] for units, day in [*item["batches"], (item["on_hand"], np.inf)])
    backlog = item["reserved"]
    worst = 0
    for day in range(35):
        shelf += [[np.inf, units] for units, arrival in item["open"] if arrival == day]
        backlog += 10
        for batch in shelf:
            taken = min(batch[1], backlog) if batch[0] > day else 0
            batch[1] -= taken
            backlog -= taken
        worst = max(worst, backlog) if day >= 7 else 0
    # Beside another item, so that neither takes the other's lots.
    other = {"batches": [(5, 2), (7, 50)], "open": [(9, 12)]}
    assert sum(units for which, _, units in orders([other, item]) if which == 1) == worst


def test_a_level_covers_its_own_gap():
    schedule, terms, outlook, _ = set_up([{"cycle": 7, "safety": 5}], holidays=[date(2027, 1, 11)])
    found = levels(schedule, terms, outlook, ON, ON + 15)
    assert (found.day - ON).tolist() == [0, 4, 14]
    assert found.level.tolist() == [10 * (gap + 7) + 5 for gap in (4, 10, 7)]


def test_an_urgent_order_counts_towards_the_next():
    lines = lines_of([{"first": 3, "on_hand": 80}, {"first": 3, "on_hand": 100}])
    assert orders([{"first": 3, "on_hand": 80}]) == [(0, 0, 20), (0, 3, 280)]
    assert (lines.item.tolist(), lines.urgent.tolist()) == ([0, 0, 1], [True, False, False])


def test_stock_that_is_only_rounded_in_the_export_is_not_urgent():
    assert orders([{"first": 14, "daily": 10.001, "on_hand": 210}]) == []


def test_an_urgent_order_past_the_days_asked_for_is_a_whole_one():
    closed = [date(2027, 1, 4), date(2027, 1, 5)]
    assert orders([{"first": 2}, {"first": 2, "on_hand": 90}], days=1, holidays=closed) == [(0, 2, 300)]


def test_a_minimum_quantity_is_not_bought_twice_unless_one_order_would_spoil():
    item = {"first": 7, "cycle": 112, "moq": 1000}
    assert orders([item], days=8) == [(0, 0, 1190)]
    assert lines_of([item]).reason.tolist() == [OrderReason.WITH_NEXT]
    assert orders([item | {"life": 115}], days=8) == [(0, 0, 1000), (0, 7, 1000)]
    assert orders([item | {"moq": 2000}], days=8) == [(0, 0, 2000)]


def pack_by_pack(items, minimum):
    """Order what is due, and then add a pack at a time of whichever item will run out soonest."""

    def lasts(at):
        return (items[at]["on_hand"] + units[at]) / items[at]["daily"] - 7

    def packs(item, need):
        return -(-max(need, item["moq"]) // item["pack"]) * item["pack"] if need > 0 else 0

    def raised(at):
        return packs(items[at], units[at] + 1)

    def fits(at):
        return items[at]["on_hand"] + raised(at) <= items[at]["daily"] * (7 + min(items[at]["life"], 365))

    needs = [0 if item["first"] else item["daily"] * 35 - item["on_hand"] for item in items]
    units = list(map(packs, items, needs))
    plain = units.copy()
    while sum(each * item["price"] for each, item in zip(units, items, strict=True)) < minimum:
        if not (room := list(filter(fits, range(len(items))))):
            return plain
        soonest = min(room, key=lasts)
        units[soonest] = raised(soonest)
    return units


@pytest.mark.parametrize("seed", range(20))
def test_each_supplier_is_topped_up_with_the_items_that_will_run_out_soonest(seed):
    pick = random.Random(seed)
    items = []
    for number in range(15):
        daily = pick.uniform(0.3, 12)
        first = 0 if number < 6 else 28
        item = {"supplier": number % 3, "first": first, "daily": daily, "price": pick.randint(1, 9)}
        item |= {"on_hand": daily * (first + pick.uniform(7, 30)), "life": pick.choice([40, 70, np.inf])}
        items.append(item | {"pack": pick.choice([1, 6, 24]), "moq": pick.choice([0, 0, 50])})
    minimum = [pick.choice([0, 3000, 6000, 40000]) for _ in range(3)]
    found = {item: units for item, _, units in orders(items, minimum=minimum)}
    for supplier in range(3):
        own = [found.get(number, 0) for number in range(supplier, 15, 3)]
        assert own == pack_by_pack(items[supplier::3], minimum[supplier])


def test_like_items_are_topped_up_no_further_than_the_minimum():
    found = orders([{"pack": 10}] * 4, minimum=[4 * 1120 + 50])
    assert [units for _, _, units in found] == [290, 290, 280, 280]


def test_a_short_delivery_is_held_for_the_suppliers_next_date():
    weekly = {"cycle": 7, "on_hand": 140, "price": 10}
    monthly = {"on_hand": 300}
    lines = lines_of([weekly, monthly], minimum=[800])
    assert (lines.item.tolist(), lines.held.tolist(), lines.units.tolist()) == ([1], [True], [0])
    # It goes with the next delivery, though it is not due then, whether that is listed now or next week.
    assert orders([weekly, monthly], days=8, minimum=[800]) == [(0, 7, 70), (1, 7, 50)]
    a_week_on = [weekly | {"on_hand": 70}, monthly | {"first": 21, "on_hand": 230}]
    assert orders(a_week_on, minimum=[800]) == [(0, 0, 70), (1, 0, 50)]


def test_a_hold_may_use_the_users_own_safety_stock_but_not_that_of_a_service_level():
    item = {"on_hand": 400, "safety": 100}
    assert orders([item], minimum=[400]) == []
    assert orders([item], minimum=[400], keeps_safety=True) == [(0, 0, 100)]


@pytest.mark.parametrize(("fee", "units"), [(26, 280), (27, 590)])
def test_free_delivery_is_worth_a_top_up_that_costs_less_to_hold(fee, units):
    # 280 of the 310 further units are bought 28 days early, and 30 are 56 days early, at 1 a year.
    assert 26 < (280 * 28 + 30 * 56) / 365 < 27
    assert orders([{}], free_from=590 * 4, fee=fee) == [(0, 0, units)]


def test_a_level_under_the_expected_demand_is_kept_beside_open_orders():
    # A forecast may give a slow item less than its average.
    assert orders([{"safety": -30}, {"open": [(100, 4)]}]) == [(0, 0, 250), (1, 0, 180)]


@pytest.mark.parametrize(
    ("item", "units"),
    [
        ({"on_hand": 300}, 280),  # it was at 370 a week ago, and was not raised to its level of 650
        ({"on_hand": 580}, 0),  # it was raised
        ({"on_hand": 450}, 0),  # it was raised, and has sold 200 for the 70 expected
        ({"on_hand": 300, "open": [(280, 40)]}, 0),  # the order is only late
        ({"on_hand": 1000, "safety": 1000}, 0),  # it was missed, but most of the safety stock is left
        ({"on_hand": 300, "first": 21}, 0),  # it has had no date to miss
        ({"on_hand": 120, "first": -25}, 0),  # its next date is three days off
    ],
)
def test_a_missed_date_is_caught_up_before_the_safety_stock_is_gone(item, units):
    lines = lines_of([{"first": -7, "safety": 300} | item], days=1)
    assert lines.units.tolist() == ([units] if units else [])
    assert lines.urgent.all() and (lines.reason == OrderReason.MISSED).all()


TOMORROW = [{"first": 1, "on_hand": 75}, {"first": 1, "on_hand": 100}, {"first": 15, "on_hand": 220}]


@pytest.mark.parametrize("terms", [{"minimum": [1000]}, {"free_from": 1000, "fee": 25}])
def test_an_order_that_is_due_soon_joins_a_small_urgent_one(terms):
    assert orders(TOMORROW, **terms) == [(0, 0, 360 - 75), (1, 0, 360 - 100)]
    assert lines_of(TOMORROW, **terms).urgent.tolist() == [True, False]


def test_a_small_urgent_order_pays_a_fee_that_is_less_than_holding_the_next_order():
    # 540 units would be held a day longer, at 1 a year.
    assert orders(TOMORROW, free_from=100, fee=1.4) == [(0, 0, 5), (0, 1, 280), (1, 1, 260)]
    assert len(orders(TOMORROW, free_from=100, fee=1.5)) == 2


def test_no_order_is_brought_forward_to_spoil_or_for_an_urgent_one_that_is_large_enough():
    assert {day for _, day, _ in orders([item | {"life": 28} for item in TOMORROW], minimum=[100])} == {0, 1}
    assert orders(TOMORROW, minimum=[20]) == [(0, 0, 5), (0, 1, 280), (1, 1, 260)]
