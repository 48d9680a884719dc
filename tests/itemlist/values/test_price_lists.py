"""A price list gives the price in force, in the units of the demand, and drops no item unnamed."""

from datetime import date

import pytest

from tests.itemlist.sheets import by_id, doubts, read

USAGE = [["SKU", "Annual demand"], ["A", 300], ["B", 100], ["C", 600]]
DATED = [
    ["SKU", "Unit cost", "Valid from", "Valid to"],
    ["A", 3, date(2025, 1, 1), date(2026, 6, 30)],
    ["A", 4, date(2026, 7, 1), None],
    ["B", 5, date(2024, 3, 1), "31.12.9999"],
    ["C", 6, date(2026, 1, 1), date(2027, 3, 31)],
    ["C", 9, date(2027, 4, 1), None],
]


@pytest.mark.parametrize("columns", [3, 4])
@pytest.mark.parametrize(
    ("start", "costs"), [("2026-06-30", (3, 5, 6)), ("2027-03-31", (4, 5, 6)), ("2027-04-01", (4, 5, 9))]
)
def test_the_price_is_that_in_force_at_the_start(start, costs, columns):
    table = read(USAGE, {"Prices": [row[:columns] for row in DATED]}, start=start)
    assert (by_id(table, "unit_cost"), table.warnings) == (dict(zip("ABC", costs, strict=True)), [])


def test_an_item_with_no_valid_price_is_planned_and_named():
    table = read(USAGE, {"Prices": [*DATED[:2], DATED[3], DATED[5]]})
    assert by_id(table, "unit_cost") == {"A": 3, "B": 5, "C": 9}
    assert "No price on sheet 'Prices' is valid on 2027-01-04 for A and C." in table.warnings[0]


def test_breaks_are_those_in_force():
    rows = [["SKU", "Min qty", "Unit cost", "Valid from"]]
    rows += [["A", least, price, date(2026, 1, 1)] for least, price in ((1, 5), (100, 4))]
    rows += [["A", least, price, date(2027, 1, 1)] for least, price in ((1, 6), (100, 5))]
    numbers = read(USAGE[:2], {"Prices": rows}).numbers
    assert (numbers["unit_cost"].tolist(), numbers["price_breaks"].tolist()) == ([6], [[[100, 5]]])


def test_a_filter_on_the_price_list_names_the_items_that_it_drops():
    table = read(USAGE, {"Prices": DATED}, where="Valid from>=2026-01-01")
    assert table.ids == ["A", "C"]
    assert table.warnings[0].endswith("Valid from>=2026-01-01 on sheet 'Prices': 1 item, B.")


def test_a_price_by_the_case_is_divided_and_other_units_are_named():
    usage = [[*row, unit] for row, unit in zip(USAGE, ["UOM", "EA", "KG", "pcs"], strict=True)]
    prices = [["SKU", "Unit cost", "UOM", "Units per case"], ["A", 48, "CASE", 12], ["B", 9, "Bag", 1]]
    table = read(usage, {"Prices": [*prices, ["C", 4, "Each", 12]]})
    assert by_id(table, "unit_cost") == {"A": 4, "B": 9, "C": 4}
    assert "the units differ for B, which make 10% of the demand" in doubts(table)["unit_cost"]


def test_the_costs_of_dated_purchases_are_weighted_by_quantity():
    bought = [["Date", "SKU", "Quantity", "Unit cost"]]
    bought += [
        [date(2026, 3, day), "A", units, cost] for day, units, cost in ((1, 30, 4), (2, 10, 8), (3, 9, 0))
    ]
    assert by_id(read(USAGE[:2], {"Bought": bought}), "unit_cost") == {"A": 5}
