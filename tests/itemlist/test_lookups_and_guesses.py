"""Fields come from other sheets by id, and whatever is a guess is said."""

import pytest

from cyclewise.errors import InputError
from cyclewise.pipeline import run
from cyclewise.sheets.cells import Area, Grid

USAGE = [["SKU", "Annual demand"], ["K10", 4632], ["K20", 4056], ["K30", 3564]]
PRICES = [
    ["Article no", "Vendor", "Purchase price", "MOQ"],
    ["k30 ", "Bolt", 2, 50],
    ["K20", "Acme", 16, None],
    ["K10", "Acme", 40, 5],
    ["Z9", "Acme", 1, 1],
]
MONTHS = [
    f"Usage {month}"
    for month in ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
]


def plan(sheets, **options):
    sheets = sheets if isinstance(sheets, dict) else {"Items": sheets}
    grids = [
        each if isinstance(each, Grid) else Grid(each, name, from_file=True) for name, each in sheets.items()
    ]
    return run(grids, {"holding_rate": "25%", "order_cost": 20, **options})


def costs(result):
    return dict(zip(result.table.ids, result.table.numbers["unit_cost"].tolist(), strict=True))


def assumed(result):
    return list(dict(result.table.assumed))


def test_a_missing_cost_is_looked_up_and_optional_fields_come_too():
    result = plan({"Prices": PRICES, "Usage": USAGE}, by="supplier")
    assert (costs(result), result.warnings) == ({"K10": 40, "K20": 16, "K30": 2}, [])
    assert (result.table.by, result.table.numbers["moq"][[0, 2]].tolist()) == (
        ["Acme", "Acme", "Bolt"],
        [5, 50],
    )


def test_a_list_that_has_its_costs_looks_nothing_up():
    own = [[*row, cost] for row, cost in zip(USAGE, ["Unit cost", 1, 2, 3], strict=True)]
    assert costs(plan({"Usage": own, "Prices": PRICES})) == {"K10": 1, "K20": 2, "K30": 3}
    assert costs(plan({"Usage": own, "Prices": PRICES}, column="unit_cost=Prices!C"))["K10"] == 40


def test_every_unmatched_or_disagreeing_id_is_a_bad_row():
    usage = [*USAGE, *([f"X{number}", 5] for number in range(30))]
    result = plan(
        {"Usage": usage, "Prices": [*PRICES, ["K20", "Acme", 17, None], ["K10", "Acme", 40, None]]},
        bad_rows="skip",
    )
    reasons = {row.id: row.reason for row in result.table.skipped if row.bad}
    assert "'Prices', rows 3 and 6, has figures that disagree" in reasons.pop("K20")
    assert reasons == {
        f"X{number}": "The id is not on sheet 'Prices'. Add it there, or correct it." for number in range(30)
    }
    assert costs(result) == {"K10": 40, "K30": 2}


def test_two_price_lists_are_a_question():
    sheets = {
        "Usage": USAGE,
        "Old": [[*row[:2], 1] if at else row[:3] for at, row in enumerate(PRICES)],
        "New prices": PRICES,
    }
    with pytest.raises(InputError, match="could come from sheet 'Old' or 'New prices'"):
        plan(sheets)
    assert costs(plan(sheets, column="unit_cost='New prices'!Purchase price"))["K10"] == 40


def test_two_sheets_of_demand_are_a_question():
    with pytest.raises(InputError, match="more than one item list"):
        plan({"2025": USAGE, "2026": USAGE, "Prices": PRICES})


def test_a_key_is_found_by_its_cells_or_named():
    sheets = {"Usage": USAGE, "Цены": [["Цена", "Артикул"], *([row[2], row[0]] for row in PRICES[1:])]}
    guessed = plan(sheets, column="unit_cost=Цена")
    named = plan(sheets, column=["unit_cost=Цены!Цена", "id=Цены!Артикул", "id=SKU"])
    assert [(costs(each)["K20"], assumed(each)) for each in (guessed, named)] == [(16, [])] * 2


def test_a_key_of_small_numbers_under_an_unknown_header_is_a_guess():
    sheets = {"Usage": [USAGE[0], [1, 10], [2, 20]], "Prices": [["Артикул", "Unit cost"], [2, 4], [1, 9]]}
    assert (costs(plan(sheets)), assumed(plan(sheets))) == ({"1": 9, "2": 4}, ["id"])


def test_ids_match_whatever_zeros_pad_them():
    sheets = {"Usage": [USAGE[0], [123.0, 10]], "Prices": [["SKU", "Unit cost"], ["000123", 4]]}
    assert costs(plan(sheets)) == {"123": 4}


def test_a_lookup_with_the_column_to_plan_by_matches_on_that_too():
    usage = [["SKU", "Site", "Demand"], ["A", "North", 5], ["A", "South", 5]]
    stock = [
        ["SKU", "Site", "Unit cost", "Units in stock", "Qty on order"],
        ["A", "South", 3, 7, 1],
        ["A", "North", 2, 9, 0],
    ]
    numbers = plan({"Usage": usage, "Stock": stock}, by="Site").table.numbers
    assert [numbers[name].tolist() for name in ("unit_cost", "on_hand", "on_order")] == [
        [2, 3],
        [9, 7],
        [0, 1],
    ]


@pytest.mark.parametrize(
    ("header", "is_stock"),
    [
        *(
            (text, True)
            for text in (
                "Stock on hand",
                "Current Stock",
                "Lagerbestand",
                "Estoque atual",
                "SOH",
                "Closing stock",
            )
        ),
        *(
            (text, False)
            for text in (
                "Safety stock",
                "Stock value",
                "Min stock",
                "Opening stock",
                "Stock days",
                "Stock Jan",
            )
        ),
    ],
)
def test_only_the_stock_now_is_on_hand(header, is_stock):
    assert (
        "on_hand" in plan([["SKU", "Demand", "Unit cost", header], ["A", 5, 2, 3]]).table.columns
    ) == is_stock


def test_where_can_use_a_lookups_column():
    result = plan({"Usage": [*USAGE, ["NEW", 1]], "Prices": PRICES}, where="Vendor=Acme")
    assert (list(costs(result)), [row.id for row in result.table.skipped]) == (["K10", "K20"], ["NEW"])


def test_a_price_lists_cost_wins_over_a_selling_price():
    sales = [
        ["Date", "SKU", "Units sold", "Unit price"],
        *([day, "K10", 1, 99] for day in ("2026-01-01", "2026-12-31")),
    ]
    assert assumed(plan(sales)) == ["unit_cost"]
    result = plan({"Sales": sales, "Prices": PRICES})
    assert (costs(result), assumed(result)) == ({"K10": 40}, [])


def test_sheet_may_name_an_excel_table():
    rows = [[*row, 1, None, *row, 2] for row in USAGE]
    rows[0][2] = rows[0][6] = "Unit cost"
    grid = Grid(rows, "Both", from_file=True, tables={"North": Area(1, 1, 4, 3), "South": Area(1, 5, 4, 7)})
    assert costs(plan({"Both": grid}, sheet="south"))["K10"] == 2


@pytest.mark.parametrize(
    ("header", "row", "doubts"),
    [
        (["Price per case", "Pack size"], [480, 12], []),
        (["Moving price", "Price unit"], [4000, 100], []),
        (["Purchase price", "Conversion factor"], [480, 12], ["unit_cost"]),
        (["Price", "Note"], [40, "x"], ["unit_cost"]),
        (["Costs", "Manufacturing costs"], [40, 7], ["unit_cost"]),
        (["Case cost", "Note"], [40, "x"], ["unit_cost"]),
        (["Purchase price", "Stock UOM", "Purchase UOM"], [40, "Each", "Box"], ["unit_cost"]),
    ],
)
def test_a_price_is_converted_or_said_to_be_a_guess(header, row, doubts):
    result = plan([[*USAGE[0], *header], [*USAGE[1], *row]])
    assert (costs(result), assumed(result)) == ({"K10": 40}, doubts)


@pytest.mark.parametrize("header", ["Sold-to", "Sold"])
def test_a_customer_number_is_not_demand(header):
    rows = [
        ["Material", header, "Billing Qty", "Unit cost"],
        *([f"K{n}", 7000100 + n, 9, 2] for n in range(4)),
    ]
    with pytest.raises(InputError, match="demand=Billing Qty"):
        plan(rows)


@pytest.mark.parametrize(
    ("header", "doubts"), [("Annual usage", []), ("Demand", []), ("Units sold", ["demand"])]
)
def test_a_period_that_nothing_states_is_a_guess(header, doubts):
    rows = [["SKU", header, "Unit cost"], ["K10", 5, 2]]
    assert (assumed(plan(rows)), assumed(plan(rows, demand_per="year"))) == (doubts, [])


def test_a_month_of_returns_is_netted():
    result = plan(
        [["SKU", "Unit cost", *MONTHS[:4]], ["K10", 40, 775, -3, 386, 386], ["K20", 1, 2, -9, 2, 2]]
    )
    assert (result.table.numbers["demand"].tolist(), [row.bad for row in result.table.skipped]) == (
        [4632],
        [False],
    )


def test_months_not_yet_reached_are_left_out_and_said():
    rows = [["SKU", "Unit cost", *MONTHS], *([name, 10, *[300] * 4, *[0] * 8] for name in "ABC")]
    assert (plan(rows).table.numbers["demand"][0], assumed(plan(rows))) == (3600, ["demand"])
    assert plan(rows, column="demand=C:N").table.numbers["demand"][0] == 1200


def test_new_items_dead_items_and_a_part_filled_month_are_named():
    rows = [
        ["SKU", "Unit cost", *MONTHS],
        ["OLD", 1, *[100] * 12],
        ["NEW", 1, *[0] * 9, 9, 9, 9],
        ["DEAD", 1, 9, 9, 9, *[0] * 9],
    ]
    assert [text.split(" selling")[0] for text in plan(rows).warnings] == ["NEW began", "DEAD stopped"]
    assert "'Usage Dec' is far below" in plan([rows[0], ["A", 1, *[100] * 11, 30]]).warnings[0]


def test_a_first_period_headed_unlike_the_rest_is_pointed_out():
    rows = [
        ["SKU", "current", *(f"usage -{n}" for n in range(1, 6)), "Unit cost"],
        ["K10", 391, *[385] * 5, 40],
    ]
    assert any("demand=B:G" in text for _, text in plan(rows, demand_per="month").table.assumed)
    assert plan(rows, demand_per="month", column="demand=B:G").table.numbers["demand"] == pytest.approx(
        [4632]
    )


def test_columns_with_no_header_are_named_by_letter_or_guessed():
    rows = [[None, "Annual demand", "Unit cost"], ["K10", 5, 40], ["K20", 6, 16]]
    guessed, named = plan(rows), plan(rows, column="id=A")
    assert (guessed.table.ids, assumed(guessed), named.table.ids, assumed(named)) == (
        ["K10", "K20"],
        ["id"],
        ["K10", "K20"],
        [],
    )
    assert costs(plan(rows[1:], column="id=A; demand=B; unit_cost=C")) == {"K10": 40, "K20": 16}


def test_merged_cells_serve_all_their_rows_but_demand_counts_once():
    rows = [
        ["Supplier", *USAGE[0], "Unit cost"],
        ["Acme", "A", 5, 2],
        [None, "B", 6, None],
        ["Bolt", "C", None, 4],
    ]
    grid = Grid(rows, "Items", merged=[Area(2, 1, 3, 1), Area(2, 4, 3, 4), Area(3, 3, 4, 3)], hidden_rows={3})
    table = plan({"Items": grid}, by="supplier").table
    assert (table.by, table.numbers["unit_cost"].tolist(), table.skipped[0].id) == (["Acme"] * 2, [2, 2], "C")
    assert any(note.startswith("1 hidden row was included: row 3") for note in table.notes)


def test_an_item_with_no_code_is_planned_and_named():
    rows = [
        ["SKU", "Description", "Demand", "Unit cost"],
        ["A1", "Bolt", 1, 2],
        [None, "Nut", 1, 3],
        ["A3", "Pin", 7, 4],
    ]
    result = plan(rows)
    assert (result.table.ids, result.warnings) == (["A1", "", "A3"], ["Planned, though with no id: row 3."])


def test_long_ids_keep_the_digits_that_excel_shows():
    rows = [["SKU", "Demand", "Unit cost"], [1.23456789012345e18, 4, 5], ["5.01235E+12", 4, 5]]
    assert (plan(rows).table.ids[0], assumed(plan(rows))) == ("1234567890123450000", ["id"])


@pytest.mark.parametrize(
    ("header", "cells", "where"),
    [
        ("Status", ["Active", "Discontinued"], "Status<>Discontinued"),
        ("Obsolete", [False, True], "Obsolete<>TRUE"),
    ],
)
def test_discontinued_rows_are_named_until_where_leaves_them_out(header, cells, where):
    rows = [["SKU", "Demand", "Unit cost", header], ["A", 5, 2, cells[0]], ["B", 5, 2, cells[1]]]
    assert plan(rows).warnings[0].endswith(f"{where}.")
    assert (plan(rows, where=where).table.ids, plan(rows, where=where).warnings) == (["A"], [])


@pytest.mark.parametrize("by", [["Warehouse", "Supplier"], "Warehouse; supplier"])
def test_several_columns_to_plan_by(by):
    rows = [["SKU", "Warehouse", "Supplier", "Demand", "Holding cost"]]
    rows += [
        [code, site, name, 100, 2]
        for code, name in (("W1", "Acme"), ("W2", "Bolt"))
        for site in ("North", "South")
    ]
    result = plan(rows, by=by, holding_rate=None, order_cost=25, group_cost="Bolt=75")
    found = {group.by: pytest.approx(group.cost) for group in result.plan.groups}
    assert found == {"North / Acme": 100, "South / Acme": 100, "North / Bolt": 200, "South / Bolt": 200}
    assert result.warnings == []


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (
            [
                ["SKU", "Показатель", "Январь"],
                *(row for code in "AB" for row in ([code, "Цена", 2], [None, "Продано", 5])),
            ],
            "'Цена' and 'Продано'.*fill the ids down",
        ),
        ([["SKU", "A1", "B2"], ["Annual demand", 5, 6], ["Unit cost", 2, 3]], "across the page.*Transpose"),
        (
            [
                ["SKU", "Measure", "Unit cost", *MONTHS[:3]],
                *([code, kind, 2, 5, 5, 5] for code in "AB" for kind in ("Sales", "Stock")),
            ],
            "more than one row for each item.*Measure=Sales",
        ),
        (
            [
                ["SKU", "Demand", "Unit cost"],
                ["A1", 40, None],
                [None, 5, 2],
                ["B2", 60, None],
                [None, 7, 3],
            ],
            "more than one row for each item.*one row",
        ),
    ],
)
def test_a_layout_that_is_not_read_is_named_with_its_cure(rows, message):
    with pytest.raises(InputError, match=message):
        plan(rows)
