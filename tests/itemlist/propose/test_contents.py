from datetime import date

import pytest

from cyclewise import InputError
from cyclewise.sheets.cells import Grid

COSTS = {"holding_rate": 0.25, "order_cost": 5}


def listing(header, cell):
    return [["SKU", "Demand", "Unit cost", header], ["A1", 500, 2, cell], ["A2", 900, 3, cell]]


@pytest.mark.parametrize(
    ("header", "cell", "field"),
    [
        ("Expiry", date(2027, 1, 1), "shelf_life"),
        ("MHD", "31.12.2027", "shelf_life"),
        ("Minimum order", "$500", "moq"),
    ],
)
def test_a_column_that_only_looks_like_a_limit_skips_no_row(read, header, cell, field):
    table = read(listing(header, cell), **COSTS)
    assert field not in table.numbers
    assert len(table.rows) == 2
    assert table.warnings[0].startswith(f"'{header}' was not read as")
    assert table.warnings[0].endswith(f"to {field}={header}.")


def test_a_cost_of_the_whole_demand_is_not_a_unit_cost(read):
    rows = [["Demand", "Cost", "Unit price"], [10, 20, 2], [30, 150, 5], [70, 210, 3]]
    assert read(rows, **COSTS).numbers["unit_cost"].tolist() == [2, 5, 3]
    assert read(rows, column="unit_cost=Cost", **COSTS).numbers["unit_cost"].tolist() == [20, 150, 210]


@pytest.mark.parametrize("ordering", ["Ordering cost", "Annual ordering cost"])
def test_the_results_of_an_order_quantity_sheet_are_not_its_costs(read, ordering):
    rows = [["Demand", "Unit cost", "Annual holding cost", ordering]]
    rows += [[demand, 8, (5 * demand) ** 0.5, round((5 * demand) ** 0.5, 2)] for demand in (100, 400, 900)]
    numbers = read(rows, **COSTS).numbers
    assert (numbers["holding_cost"].tolist(), numbers["order_cost"].tolist()) == ([2] * 3, [5] * 3)


@pytest.mark.parametrize(
    ("header", "cell", "days"),
    [
        ("Order frequency", "weekly", 7),
        ("Order frequency (days)", 14, 14),
        ("Order frequency (per year)", 5, 73),
        ("Annual order frequency", 5, 73),
    ],
)
def test_an_order_frequency_is_today_s_cycle(read, header, cell, days):
    assert read(listing(header, cell), **COSTS).numbers["current_cycle"][0] == pytest.approx(days)


@pytest.mark.parametrize(("header", "days"), [("Orders per year", 73), ("Days per order", 5)])
def test_a_named_count_of_orders_is_turned_into_a_cycle(read, header, days):
    table = read(listing(header, 5), column="current_cycle=D", **COSTS)
    assert table.numbers["current_cycle"][0] == pytest.approx(days)


def test_a_bare_frequency_is_not_guessed_at(read):
    table = read(listing("Order frequency", 12), **COSTS)
    assert "current_cycle" not in table.numbers
    assert any("days, or orders a year" in note for note in table.notes)


def test_a_holding_cost_in_percent_is_a_rate(read):
    table = read(listing("Holding cost", "20%"), order_cost=5)
    assert table.numbers["holding_cost"] == pytest.approx([0.4, 0.6])
    assert table.columns["holding_rate"] == "Holding cost"


def formatted(rows, unit, column):
    return [Grid(rows, "Items", from_file=True, unit_at=lambda _, at: unit if at == column else "")]


@pytest.mark.parametrize("header", ["Carrying cost", "Holding rate", "Holding rate %"])
def test_cells_shown_in_percent_are_rates_as_shown(read, header):
    rows = [["Demand", "Unit cost", header], [5, 2, 0.25], [7, 3, 1.2]]
    assert read(formatted(rows, "%", 3), order_cost=5).numbers["holding_cost"] == pytest.approx([0.5, 3.6])


def test_a_small_monthly_rate_under_a_percent_sign_is_in_percent(read):
    table = read(listing("Holding rate (% per month)", 0.8), order_cost=5)
    assert (table.numbers["holding_cost"][0], table.warnings) == (pytest.approx(2 * 0.096), [])


def test_usage_shown_as_money_is_not_demand_unless_named(read):
    grids = formatted([["Annual usage", "Unit cost"], [500, 2]], "$", 1)
    with pytest.raises(InputError, match=r"has no demand.*'Annual usage' .* shown as money"):
        read(grids, **COSTS)
    assert "shown as money, but was taken as units" in read(grids, column="demand=A", **COSTS).warnings[0]


@pytest.mark.parametrize("header", ["Annual usage (units)", "Annual demand"])
def test_a_header_that_says_units_is_believed_over_its_format(read, header):
    table = read(formatted([[header, "Unit cost"], [500, 2]], "$", 1), **COSTS)
    assert "shown as money" in table.warnings[0]
    assert table.numbers["demand"][0] == 500


@pytest.mark.parametrize(("header", "cell"), [("Demand type", "steady"), ("Last used", date(2026, 5, 1))])
def test_a_column_without_figures_gives_way_to_one_with_them(read, header, cell):
    table = read([[header, "Units sold 2026", "Unit cost"], [cell, 500, 2]], **COSTS)
    assert (table.columns["demand"], table.warnings) == ("Units sold 2026", [])


def test_a_column_of_errors_does_not_give_way(read):
    with pytest.raises(InputError, match="'Annual demand' shows the error #REF!"):
        read([["Annual demand", "Units sold", "Unit cost"], ["#REF!", 500, 2]], **COSTS)
