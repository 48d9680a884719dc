import pytest

from cyclewise.pipeline import run
from cyclewise.sheets.cells import Grid

COSTS = {"holding_rate": 0.25, "order_cost": 5}


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([["Demand", "Unit cost"], [1, 2], [2, 2], [4, 2], [7, 2]], "looks like a total: row 5"),
        (
            [["Unit cost", "Jan actual", "Feb actual", "Mar forecast", "Apr forecast"], [2, 1, 1, 1, 1]],
            "alone",
        ),
        ([["Demand (dozens)", "Unit cost"], [5, 2]], "(dozens) was not understood"),
        ([["Demand lunar", "Unit cost"], [5, 2]], "taken as a year's demand"),
        ([["Bedarf pro Arbeitstag", "Unit cost"], [5, 2]], "--days-per-year"),
        ([["Unit cost", "Jan", "Feb", "Mar"], [2, 5, 5, 5]], "not their value, or stock"),
        ([["Demand", "Price", "COGS"], [5, 9, 2]], "'Price' was taken as what a unit costs you"),
        ([["Demand", "Unit cost", "Currency"], [5, 2, "usd"], [5, 300, "JPY"]], "has JPY and USD"),
        ([["Figures in thousands"], ["Demand", "Unit cost"], [5, 2]], "Add (000s) to the header"),
        ([["Usage 2023-2025", "Unit cost"], [5, 2]], "may cover some other time"),
        ([["Demand", "Unit cost", "MOQ value"], [5, 2, 300]], "to min_order_value=MOQ value."),
        ([["Demand", "Unit cost", "Delivery charge"], [5, 2, 30]], "it needs free_delivery_from"),
        ([["Demand", "Unit cost", "Franco"], [5, 2, "yes"]], "text, not amounts"),
        ([["Demand", "Storage cost per pallet"], [5, 2]], "holding_cost=none"),
        ([["Unit cost", "Jan", "Feb"], [2, 5, 0], [3, 6, "-"], [4, 8, 0]], "No item has demand in 'Feb'"),
        ([["Unit cost", "8 Jan", "9 Jan", "12 Jan", "13 Jan"], [2, 5, 5, 5, 5]], "--days-per-year"),
        ([["Demand", "Unit cost (pence)"], [5, 200]], "divided by 100"),
        ([["Demand (cases)", "Unit cost"], [5, 2]], "counts packs, and so does the plan"),
        ([["Demand", "Unit cost", "MOQ (cases)"], [5, 2, 1]], "add a Pack size column"),
        (
            [["SKU", "Month", "Demand", "Unit cost"], ["A1", "Jan", 5, 2], ["A1", "Feb", 7, 2]],
            "cover the 2 months",
        ),
        ([["Demand", "Unit cost", "Min Qty"], [5, 2, 50]], "'Min Qty' (column C) was not used"),
        (
            [["SKU", "Demand", "Unit cost", None, "Supplier", "MOQ"], ["A1", 5, 2, None, "North", 1]],
            "moq=none",
        ),
        ([["Demand", "Unit cost", "Annual holding cost"], [500, 2, 90]], "more to hold"),
        ([["Demand", "Unit cost", "Holding cost"], [5, 2, 0.25], [5, 9, 0.25]], "If it is a rate"),
        ([["Demand", "Unit cost"], ["48,000", "2,5"]], "'48,000' is read as 48"),
        (
            [["SKU", "Demand", "Unit cost"], ["A1", 5, 2], ["Total so far", 99, 2]],
            "looks like a total: row 3",
        ),
    ],
)
def test_what_may_be_misread_is_warned_of(read, rows, words):
    assert any(words in warning for warning in read(rows, **COSTS).warnings)


def test_a_plain_list_has_no_warning(read):
    rows = [["SKU", None, "Annual demand (units)", "Unit cost ($)", "Min stock"], ["A1", None, 5, 2, 9]]
    assert read(rows, **COSTS).warnings == []


def test_naming_one_branchs_sheet_does_not_hide_the_others():
    header = ["Date", "SKU", "Units sold", "Unit cost"]
    lines = [["2026-01-01", "A", 4, 2], ["2026-05-07", "B", 3, 5], ["2026-12-31", "A", 6, 2]]
    grids = [
        Grid([header, *lines], "North"),
        Grid([["South's sales"], header, *lines], "South"),
        Grid([["SKU", "Note"], ["A", "Fragile"]], "Remarks"),
    ]
    result = run(grids, COSTS | {"sheet": "North"})
    assert result.numbers["demand"].tolist() == [10, 3]
    (warning,) = result.table.warnings
    assert "sheet 'North' alone" in warning and "also on 'South'. " in warning
    assert warning.endswith("to North; South.")
