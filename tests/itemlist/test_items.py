import contextlib
import random
from datetime import date
from decimal import Decimal

import numpy as np
import pytest

from cyclewise import InputError
from cyclewise.sheets.cells import UNCALCULATED, CellError, Grid

HEADER = ["SKU", "Demand", "Holding cost", "Order cost"]
GOOD = ["A1", 100, 2, 5]
MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        (" 12 ", 12),
        ("1,234.50", 1234.5),
        ("1.234,50 €", 1234.5),
        ("$1,234,567", 1234567),
        ("1\xa0234,5", 1234.5),
        ("1'234.5", 1234.5),
        ("R$ 12,50", 12.5),
        ("0,125", 0.125),
        ("1e3", 1000),
        (Decimal("2.5"), 2.5),
    ],
)
def test_numbers_as_people_store_them(read, cell, value):
    assert read([HEADER, ["A1", 100, cell, 5]]).numbers["holding_cost"].tolist() == [value]


def test_a_number_that_reads_two_ways_is_settled_by_its_neighbours_or_asked_about(read):
    doubtful = ["A1", "1.234", 2, 5]
    with pytest.raises(InputError, match=r"row 2: '1.234' in 'Demand' could be 1.234 or 1234.*--decimal"):
        read([HEADER, doubtful])
    assert read([HEADER, doubtful], decimal="comma").numbers["demand"][0] == 1234
    assert read([HEADER, doubtful, ["B2", 7, "2,5", 5]]).numbers["demand"][0] == 1234
    assert read([Grid([HEADER, doubtful], separator=",")]).numbers["demand"][0] == 1.234


@pytest.mark.parametrize(
    ("cell", "words"),
    [
        (None, "is blank"),
        ("lots", "'lots', which is not a number"),
        (-3, "negative"),
        ("(3)", "negative"),
        (True, "not a number"),
        (date(2026, 1, 1), "not a number"),
        (CellError("#N/A"), "#N/A"),
        ("#DIV/0!", "#DIV/0!"),
        (UNCALCULATED, "no stored result"),
        ("$40", "money"),
        (float("inf"), "too large"),
    ],
)
def test_a_bad_cell_skips_its_row_with_the_reason(read, cell, words):
    rows = [HEADER, GOOD, ["B2", cell, 2, 5]]
    (skipped,) = read(rows).skipped
    assert (skipped.row, skipped.id, skipped.bad) == (3, "B2", True)
    assert "'Demand'" in skipped.reason
    assert words in skipped.reason
    with pytest.raises(InputError, match=r"Sheet 'Items', row 3 \(B2\)"):
        read(rows, bad_rows="stop")


def test_no_demand_is_no_fault_and_neither_is_a_column_that_is_not_needed(read):
    extra = ["Unit cost", "Lead time", "Pack size", "Current cycle"]
    table = read(
        [HEADER + extra, [*GOOD, "ask", "#N/A", "box", -1], ["B2", 0, None, None], ["C3", "-", 2, 5]],
        bad_rows="stop",
    )
    assert table.ids == ["A1"]
    assert [skipped.bad for skipped in table.skipped] == [False, False]


def test_ids_keep_their_zeros_and_repeats_are_warned_of(read):
    table = read([HEADER, ["007", 1, 2, 5], [1233.0, 1, 2, 5], ["007", 2, 2, 5]])
    assert table.ids == ["007", "1233", "007"]
    assert "'007'" in table.warnings[0]


@pytest.mark.parametrize(
    ("headers", "cells", "options", "annual"),
    [
        (["Daily demand"], [2], {}, 730),
        (["Weekly demand"], [7], {"days_per_year": 364}, 364),
        (["Demand"], [10], {"demand_per": "month"}, 120),
        (["Daily demand", "Annual demand"], [1, 360], {}, 360),
        (["Stock quantity", "Sales value", "Units sold"], [5, 900, 30], {}, 30),
        (MONTHS, range(1, 13), {}, 78),
        ([*MONTHS, "Total"], [*range(1, 13), 78], {}, 78),
        (MONTHS[:6], [10] * 6, {}, 120),
        (MONTHS, [10] * 3 + [None] * 9, {}, 120),
        ([date(2025 + m // 12, m % 12 + 1, 1) for m in range(24)], [10] * 24, {}, 120),
        (["6-Jan", "13-Jan", "20-Jan", "27-Jan"], [7] * 4, {}, 365),
        ([f"Jan {day}" for day in range(1, 15)], [2] * 14, {}, 730),
        ([202500 + week for week in range(1, 53)], [7] * 52, {}, 365),
        ([f"Week {week}" for week in range(1, 9)], [7] * 8, {}, 365),
        ([f"{m} {kind}" for kind in ("stock", "demand") for m in MONTHS], [99] * 12 + [1] * 12, {}, 12),
        (["p1", "p2", "p3"], [1, 2, 3], {"column": "demand=p1:p3", "demand_per": "month"}, 24),
        (["Qty", "Qty"], [1, 2], {"column": "demand=E"}, 2),
    ],
)
def test_demand_is_made_annual(read, headers, cells, options, annual):
    table = read([["SKU", "Holding cost", "Order cost", *headers], ["A1", 2, 5, *cells]], **options)
    assert table.numbers["demand"] == pytest.approx([annual])


@pytest.mark.parametrize(
    ("headers", "cells", "options", "holding"),
    [
        (["Unit cost"], [8], {"holding_rate": "25%"}, 2),
        (["Unit cost", "Holding rate"], [8, "25%"], {"holding_rate": "90%"}, 2),
        (["Unit cost", "Holding rate"], [8, None], {"holding_rate": "25%"}, 2),
        (["Unit cost", "Holding cost (%)"], [8, 25], {}, 2),
        (["Unit cost", "Holding rate", "Holding cost"], [8, 0.5, 3], {}, 3),
        (["Unit price", "Unit cost"], [80, 8], {"holding_rate": 0.25}, 2),
        (["Holding cost per unit per month"], [0.5], {}, 6),
    ],
)
def test_holding_cost(read, headers, cells, options, holding):
    table = read([["SKU", "Demand", "Order cost", *headers], ["A1", 9, 5, *cells]], **options)
    assert table.numbers["holding_cost"] == pytest.approx([holding])


def test_both_rows_of_a_header_count_even_if_the_lower_would_do(read):
    rows = [
        ["Item", "Monthly", "Selling", "Unit", "Min order"],
        ["code", "demand", "price", "cost", "qty"],
        ["A1", 100, 9, 2, 50],
    ]
    table = read(rows, holding_rate=0.5, order_cost=5)
    assert [table.numbers[field][0] for field in ("demand", "holding_cost", "moq")] == [1200, 1, 50]


def test_a_second_table_with_another_period_is_not_the_first_again(read):
    table = read([["SKU", "Demand per month", *HEADER[2:]], GOOD, [], HEADER, ["B2", 9, 2, 5]])
    assert table.ids == ["A1"]
    assert "another table" in table.warnings[0]


def test_limits_in_their_units(read):
    extra = ["Shelf life (weeks)", "Min cycle", "MOQ"]
    table = read(
        [
            HEADER + extra,
            [*GOOD, 30, "monthly", 50],
            ["B2", 9, 2, 5, "10 days", None, "n/a"],
            ["C3", 9, 2, 5, 0, 3, None],
            ["D4", 9, 2, 5, "long"],
        ],
        days_per_year=360,
    )
    np.testing.assert_array_equal(
        [table.numbers[field] for field in ("shelf_life", "min_cycle", "moq")],
        [[210, 10, np.nan], [30, np.nan, 3], [50, np.nan, np.nan]],
    )
    assert [skipped.id for skipped in table.skipped] == ["D4"]
    assert "taken as no limit" in table.warnings[0]
    assert "moq" not in read([[*HEADER, "MOQ"], [*GOOD, 50]], column="moq=none").numbers


def test_the_spread_of_demand_is_scaled_to_a_year_or_worked_out(read):
    given = read(
        [
            ["Monthly demand", "Holding cost", "Order cost", "Demand SD", "Lead time (weeks)"],
            [10, 2, 5, 3, 2],
        ],
        service_level=0.95,
    )
    assert [given.numbers["demand_sd"][0], given.numbers["lead_time"][0]] == pytest.approx([3 * 12**0.5, 14])
    worked_out = read([["Holding cost", "Order cost", *MONTHS[:3]], [2, 5, 8, 10, 12]], service_level=0.95)
    assert worked_out.numbers["demand_sd"] == pytest.approx([2 * 12**0.5])


def test_separate_plans_by_any_column(read):
    sites = ["North", "north ", None, "North", CellError("#N/A")]
    table = read([[*HEADER, "Site"], *([f"A{n}", 9, 2, 5, site] for n, site in enumerate(sites))], by="site")
    assert table.by == ["North", "North", "(blank)", "North"]
    assert [skipped.id for skipped in table.skipped] == ["A4"]


def test_a_suppliers_cost_outlives_the_skipped_row_that_it_is_on(read):
    rows = [
        [*HEADER, "Vendor", "Group cost"],
        ["Z9", 0, 2, 5, "North", 40],
        [*GOOD, "NORTH"],
        [*GOOD, "South"],
    ]
    table = read(rows, by="supplier", group_cost=10)
    np.testing.assert_array_equal(table.numbers["group_cost"], [40, np.nan])
    assert "--group-cost) serves only where" in table.warnings[0]


def test_a_csv_row_pushed_out_of_line_is_not_planned(read):
    rows = [["SKU", "Name", *HEADER[1:]], ["A1", "Bolt", "9", "2", "5"], ["B2", "Nut", "10", "9", "2", "5"]]
    assert [skipped.id for skipped in read([Grid(rows, separator=",")]).skipped] == ["B2"]


def test_the_list_is_found_among_other_sheets(read):
    others = [
        Grid([["Notes"]], "Read me"),
        Grid([["SKU", "Demand"], ["A1", 5]], "Sales"),
        Grid([HEADER], "Blank"),
    ]
    assert (
        read([*others, Grid([HEADER, GOOD], "Old", hidden=True), Grid([HEADER, GOOD], "Stock")]).sheet
        == "Stock"
    )
    twins = [Grid([HEADER, GOOD], name) for name in ("North", "South")]
    with pytest.raises(InputError, match=r"'North'.*'South'.*--sheet"):
        read(twins)
    assert read(twins, sheet="south").sheet == "South"


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        ([[*HEADER, "Demand"], [*GOOD, 1]], {}, "as in demand=B"),
        (
            [["Demand 2025", "Demand 2026", *HEADER[2:]], [1, 2, 3, 4]],
            {},
            "'Demand 2025'.* or 'Demand 2026'.*--column",
        ),
        ([["SKU", "Quantity", *HEADER[2:]], GOOD], {}, "no demand.*demand=Quantity"),
        ([["SKU", "Demand", "Unit cost"], GOOD[:3]], {}, "--holding-rate.*--order-cost"),
        ([["SKU", "Demand", "Unit cost", "Holding rate"], ["A1", 9, 2, 25]], {"order_cost": 5}, "2500%"),
        ([["Stock on hand"], [*HEADER[2:], *MONTHS], [2, 5, *[1] * 12]], {}, "no demand"),
        ([HEADER, GOOD], {"column": "demand=Sold"}, "no column 'Sold'"),
        ([HEADER, GOOD], {"sheet": "Data"}, "no sheet 'Data'.*'Items'"),
        ([HEADER, GOOD], {"by": "supplier"}, "no column 'supplier'"),
        ([HEADER, GOOD], {"service_level": 0.9}, "no standard deviation of demand"),
        ([HEADER, ["A1", 0, 2, 5]], {}, "no item with any demand"),
        ([HEADER, ["A1", 9, 0, 5]], {}, r"row 2 \(A1\).*held for nothing"),
        ([HEADER], {}, "no items under its headers"),
        ([GOOD[1:], GOOD[1:]], {}, "no row has headers"),
        ([], {}, "has no items"),
    ],
)
def test_what_cannot_be_read_names_the_cure(read, rows, options, message):
    with pytest.raises(InputError, match=message):
        read(rows, **options)


@pytest.mark.slow
def test_in_any_table_each_coded_row_is_planned_skipped_or_named(read):
    rng = random.Random(2)
    junk = [
        None,
        "",
        " ",
        0,
        -1,
        1e308,
        True,
        "Total",
        "Demand",
        "1,234",
        "25%",
        "2w",
        "€",
        "#N/A",
        UNCALCULATED,
        date(2026, 1, 1),
        "Jan",
        "{x}",
        "\0",
        "²",
        "1e999",
    ]
    words = [
        "MOQ",
        "Unit cost",
        "Holding rate",
        "Supplier",
        "Shelf life",
        "Pack size",
        "Jan",
        "Feb",
        None,
        2026.0,
        "{0}",
    ]
    tables = 0
    for _ in range(1500):
        header = [*HEADER, *rng.choices(words, k=rng.randint(0, 3))]
        rows = [
            [
                rng.choice(junk) if rng.random() < 0.15 else cell
                for cell in [f"P{n}", *(rng.randint(1, 99) / 100 for _ in header[1:])]
            ]
            for n in range(6)
        ]
        with contextlib.suppress(InputError):
            table = read([header, *(row[: rng.choice([9, 9, 9, 2])] for row in rows)])
            tables += 1
            assert all(
                np.isfinite(table.numbers[field]).all() for field in ("demand", "holding_cost", "order_cost")
            )
            lost = {n + 2 for n, row in enumerate(rows) if row[0] == f"P{n}"} - {
                *table.rows,
                *(s.row for s in table.skipped),
            }
            assert not lost or "another table" in " ".join([*table.notes, *table.warnings]), rows
    assert tables > 1000
