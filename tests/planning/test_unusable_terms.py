"""A column of buying terms that nobody asked for never stops a list, and binds only its own supplier."""

import pytest

from cyclewise import InputError, plan
from cyclewise.pipeline import run
from cyclewise.sheets.cells import Grid
from tests.helpers import planned, with_column

COSTS = {"holding_rate": "25%", "order_cost": 15}
PRICED = [
    ["SKU", "Annual demand", "Unit cost", "Supplier"],
    ["A1", 5200, 4.5, "North"],
    ["A2", 1200, 12, "North"],
    ["B1", 800, 30, "South"],
]
UNPRICED = [["SKU", "Annual demand", "Holding cost"], ["A1", 5200, 1], ["A2", 1200, 3], ["B1", 800, 7]]
# Each item fits a cycle, but 10 and 25 days are not nested.
NARROW = with_column(with_column(PRICED, "Min cycle", [10, 25, 10]), "Max cycle", [10, 25, 25])
MINIMUM = {"Min order value": [500, None, None]}
BREAKS = {"Price breaks": ["500:4.2", None, None]}
FEE = {"Free delivery from": [900, 900, 900], "Delivery fee": [20, 20, 20]}


def with_columns(rows, columns):
    for header, cells in columns.items():
        rows = with_column(rows, header, cells)
    return rows


@pytest.mark.parametrize(
    ("rows", "columns", "options"),
    [
        (PRICED, {"Min order value": [500, 500, 900]}, {}),
        (PRICED, {"Min order value": [500, 500, 900]}, {"max_lines": 30}),
        (PRICED, FEE | {"Delivery fee": [20, 20, 30]}, {}),
        (PRICED, FEE | {"Delivery fee": [0, 0, 0]}, {}),
        (PRICED, BREAKS, {"cycles": "7,14", "freight": "0:6%"}),
        (PRICED, MINIMUM, {"holding_discount": "100:20%"}),
        (PRICED, MINIMUM | FEE | BREAKS, {"patterns": "7,28;10,30"}),
        (UNPRICED, MINIMUM, {}),
        (UNPRICED, FEE, {}),
        (NARROW, MINIMUM, {}),
    ],
)
def test_the_plan_is_that_of_the_list_without_the_column(rows, columns, options):
    result = planned(with_columns(rows, columns), **COSTS, **options)
    assert result.plan.total_cost == planned(rows, **COSTS, **options).plan.total_cost
    assert len(result.table.rows) == 3 and not result.plan.prices
    (warning,) = (doubt for doubt in result.doubts if "left out of the plan" in doubt)
    assert all(f"'{header}'" in warning for header in columns)


def test_other_columns_and_other_suppliers_keep_their_terms():
    mixed = with_columns(PRICED, BREAKS | {"Min order value": [4000, 5000, 9000]})
    sound = with_columns(PRICED, BREAKS | {"Min order value": [None, None, 9000]})
    result = planned(mixed, **COSTS, by="Supplier")
    assert result.plan.total_cost == planned(sound, **COSTS, by="Supplier").plan.total_cost
    assert result.plan.groups[-1].order_value >= 9000 and result.plan.prices["price"][0] == 4.2
    assert result.doubts[0].startswith("North: 'Min order value' was left out")
    assert "4000 in row 2 (A1) but 5000 in row 3 (A2)" in result.doubts[0]


def test_a_column_that_the_user_named_is_refused():
    rows = with_column(PRICED, "Min order value", [500, 500, 900])
    picks = [
        ["Sheet", "Column", "Header", "Examples", "Read as"],
        ["Items", "E", "Min order value", "", "min_order_value"],
    ]
    with pytest.raises(InputError, match="same plan"):
        planned(rows, **COSTS, column="min_order_value=E")
    with pytest.raises(InputError, match="same plan"):
        run([Grid(rows, "Items"), Grid(picks, "Columns")], COSTS)
    with pytest.raises(InputError, match="same plan"):
        plan([5200, 800], unit_cost=5, min_order_value=[500, 900], **COSTS)


def test_a_refusal_with_another_cause_names_that_cause():
    with pytest.raises(InputError, match="No plan fits in 1 group"):
        planned(with_column(NARROW, "Min order value", [500, 500, 900]), **COSTS, groups=1)


def test_one_suppliers_minimum_nests_no_other():
    rows = [
        ["SKU", "Supplier", "Annual demand", "Unit cost", "Min order value"],
        ["A", "North", 9000, 20, 1],
        ["B", "South", 9000, 20, None],
        ["C", "South", 300, 12, None],
    ]
    options = COSTS | {"by": "Supplier", "cycles": "1w,2w,1m,1q"}
    result = planned(rows, **options)
    assert result.plan.cycle_days.tolist() == [7, 7, 91.25]
    assert any(note.startswith("Cycles are nested for North,") for note in result.plan.notes)
    assert planned(rows, **options, nested="yes").plan.cycle_days.tolist() != [7, 7, 91.25]
