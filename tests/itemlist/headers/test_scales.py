import pytest

from cyclewise import InputError

COSTS = {"holding_rate": 0.25, "order_cost": 5}


@pytest.mark.parametrize(
    ("header", "factor"),
    [
        ("Demand (000s)", 1e3),
        ("Annual demand ('000)", 1e3),
        ("Annual_Demand_000s", 1e3),
        ("Demand in thousands", 1e3),
        ("Demand (x 1,000)", 1e3),
        ("Jahresbedarf (in Tsd. Stück)", 1e3),
        ("Demanda anual (en miles)", 1e3),
        ("Monthly demand (thousand units)", 12e3),
        ("Demand (millions)", 1e6),
        ("Demand 2000", 1),
        ("Demand per 100 days", 3.65),
    ],
)
@pytest.mark.parametrize("named", [False, True])
def test_demand_is_scaled_as_its_header_says(read, header, factor, named):
    table = read([[header, "Unit cost"], [3, 8]], column="demand=A" if named else None, **COSTS)
    assert table.numbers["demand"][0] == pytest.approx(3 * factor)


@pytest.mark.parametrize(
    ("header", "factor"),
    [
        ("Cost per 100", 0.01),
        ("Cost/1,000 pcs", 0.001),
        ("Einkaufspreis je 1.000 Stück", 0.001),
        ("Cost per thousand", 0.001),
        ("Unit cost (pence)", 0.01),
        ("Cost in cents per 100", 0.0001),
        ("Unit cost ($000)", 1000),
    ],
)
def test_costs_are_scaled_as_their_headers_say(read, header, factor):
    table = read([["Demand", header], [3, 8]], **COSTS)
    assert table.numbers["unit_cost"][0] == pytest.approx(8 * factor)
    assert any(f"multiplied by {factor:,.15g}" in note for note in table.notes)


@pytest.mark.parametrize("header", ["Demand ($000)", "Demand per 1000", "Annual usage (cents)"])
def test_a_scale_does_not_make_demand_of_something_else(read, header):
    with pytest.raises(InputError, match="has no demand"):
        read([[header, "Unit cost"], [3, 8]], **COSTS)


@pytest.mark.parametrize(
    "headers", [["Einkaufspreis", "Preiseinheit"], ["Price", "Price unit"], ["Cost", "Per"]]
)
def test_a_price_is_divided_by_the_units_that_it_buys(read, headers):
    rows = [["Demand", *headers], [5, 250, 100], [7, 3, 1], [9, 40, None]]
    table = read(rows, **COSTS)
    assert table.numbers["unit_cost"].tolist() == [2.5, 3]
    assert [(row.row, row.reason) for row in table.skipped] == [
        (4, f"'{headers[1]}' is blank. Type a number there.")
    ]
    as_given = read(rows, column=["cost_per=none", "unit_cost=B"], **COSTS)
    assert as_given.numbers["unit_cost"].tolist() == [250, 3, 40]


def test_a_cost_that_is_already_per_unit_is_not_divided_again(read):
    table = read([["Demand", "Price", "Price unit", "Unit cost"], [5, 250, 100, 2.5]], **COSTS)
    assert table.numbers["unit_cost"].tolist() == [2.5]


def test_packs_become_units(read):
    rows = [["Demand", "Cost per case", "MOQ (cases)", "Pack size"], [500, 24, 2, 12], [700, 30, None, 6]]
    table = read(rows, column="unit_cost=Cost per case", **COSTS)
    assert table.numbers["unit_cost"].tolist() == [2, 5]
    assert table.numbers["moq"].tolist() == pytest.approx([24, float("nan")], nan_ok=True)
    assert table.warnings == []


def test_a_list_that_is_all_in_packs_stays_so(read):
    table = read([["Annual demand (cases)", "Unit cost (cases)", "MOQ (cases)"], [500, 24, 2]], **COSTS)
    assert (table.numbers["unit_cost"][0], table.numbers["moq"][0], table.warnings) == (24, 2, [])


def test_hours_become_days_unless_the_cell_has_its_own_unit(read):
    table = read([["Demand", "Unit cost", "Shelf life (hrs)"], [5, 2, 72], [5, 2, "2w"]], **COSTS)
    assert table.numbers["shelf_life"] == pytest.approx([3, 14])
