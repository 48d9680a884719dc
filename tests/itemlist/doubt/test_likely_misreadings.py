"""Exports whose most obvious reading is wrong. Each is read rightly, asked about, or has its guess stated."""

import math
from datetime import date, timedelta

import pytest

from cyclewise.errors import InputError
from cyclewise.itemlist import read_items
from cyclewise.schema.option_parsing import parse_options
from cyclewise.sheets.cells import Grid

HEADER = ["Date", "SKU", "Units sold", "Unit cost"]
ITEMS = {"A1": (10, 4), "B2": (20, 2.5), "C3": (5, 12)}
MONTHS = [date(2025, month, 1) for month in range(1, 13)]
A_YEAR = {name: (12 * units, cost) for name, (units, cost) in ITEMS.items()}


def lines(dates=MONTHS):
    return [[day, name, *figures] for day in dates for name, figures in ITEMS.items()]


def read(cells, *others, **options):
    grids = [Grid(cells, "Sales"), *(Grid(each, "Prices") for each in others)]
    return read_items(grids, parse_options({"holding_rate": "25%", "order_cost": 20, **options}))


def figures(table):
    pairs = zip(table.numbers["demand"].tolist(), table.numbers["unit_cost"].tolist(), strict=True)
    return {name: pytest.approx(pair) for name, pair in zip(table.ids, pairs, strict=True)}


def assumed(table):
    return dict(table.assumed)


@pytest.mark.parametrize("counter", ["No", "#", "Row"])
def test_a_price_list_is_not_matched_by_its_row_numbers(counter):
    sales = [["SKU", "Annual demand"], [1, 120], [2, 240], [3, 60]]
    table = read(sales, [[counter, "Code", "Unit cost"], [1, 3, 12], [2, 1, 4], [3, 2, 2.5]])
    assert figures(table) == {"1": (120, 4), "2": (240, 2.5), "3": (60, 12)}
    assert counter != "No" or "'Code' was taken" in assumed(table)["id"]


def test_where_picks_among_the_rows_of_a_dated_price_list():
    sales = [HEADER[:3], *(line[:3] for line in lines())]
    prices = [["SKU", "Listed", "Unit cost"]]
    for name, (_, cost) in ITEMS.items():
        prices += [[name, date(2024, 1, 1), 99], [name, date(2025, 1, 1), cost]]
    with pytest.raises(InputError, match="pick its row with where"):
        read(sales, prices)
    assert figures(read(sales, prices, where="Listed>=2025-01-01")) == A_YEAR


def test_a_line_cost_from_another_sheet_is_refused_with_the_cure():
    with pytest.raises(InputError, match="Line cost must be on the sheet with the demand"):
        read(
            [HEADER[:3], *(line[:3] for line in lines())],
            [["SKU", "Qty", "Amount"], ["A1", 5, 20]],
            column="line_cost=Prices!Amount",
        )


@pytest.mark.parametrize(
    ("coarse", "fine"), [("Item", "Material"), ("Item no", "Material"), ("Product title", "Variant SKU")]
)
def test_lines_are_added_up_by_the_id_that_tells_more_items_apart(coarse, fine):
    rows = [[10 + 10 * (at % 2), *line] for at, line in enumerate(lines())]
    table = read([[coarse, "Date", fine, *HEADER[2:]], *rows])
    assert figures(table) == A_YEAR and table.columns["id"] == fine


def test_a_name_beside_its_code_raises_no_doubt():
    table = read(
        [["Product", "Date", "Item", *HEADER[2:]], *([f"{line[1]} bolt", *line] for line in lines())]
    )
    assert len(table.ids) == 3 and not table.assumed


@pytest.mark.parametrize("weeks", [12, 30])
@pytest.mark.parametrize("written", ["2025{:02}", "2025-{:02}", "{}/2025"])
def test_numbers_under_week_are_weeks(weeks, written):
    table = read([["Week", *HEADER[1:]], *lines([written.format(week + 1) for week in range(weeks)])])
    assert figures(table)["A1"] == (10 * 365 / 7, 4) and not table.assumed


def test_numbers_under_quarter_are_quarters():
    table = read([["Quarter", *HEADER[1:]], *lines(["2025-1", "2025-2", "2025-3"])])
    assert figures(table)["A1"] == (40, 4)


@pytest.mark.parametrize(
    "days", [["01-31", "02-28", "03-31", "04-30", "05-30"], ["01-02", "02-03", "03-03", "04-01"]]
)
def test_a_months_first_or_last_working_day_stands_for_the_month(days):
    assert figures(read([HEADER, *lines([f"2025-{day}" for day in days])])) == A_YEAR


@pytest.mark.parametrize(
    "dates",
    [[*MONTHS[:3], *MONTHS[9:]], [MONTHS[month] + timedelta(day) for month in (0, 9) for day in range(40)]],
    ids=["months", "days"],
)
def test_a_long_time_with_no_line_is_stated(dates):
    assert (
        "and 2025-10-01, which was taken as a time of no demand"
        in assumed(read([HEADER, *lines(dates)]))["date"]
    )


def test_many_lines_with_no_date_leave_the_time_covered_in_doubt():
    table = read(
        [["Period", *HEADER[1:]], *lines([f"2025{week:02}" for week in range(1, 20)])], column="date=A"
    )
    assert "no date that can be read: 21 lines" in assumed(table)["date"]


def test_dates_set_for_an_earlier_export_are_pointed_out():
    dates = {"history_from": "2025-01-01", "history_to": "2025-06-30"}
    assert (
        "run from 2025-03-01 to 2025-08-31" in assumed(read([HEADER, *lines(MONTHS[2:8])], **dates))["date"]
    )
    assert not read([HEADER, *lines()], **dates).assumed


@pytest.mark.parametrize("where", ["Date>=2025-01-01", "Year=2025"])
def test_a_where_that_picks_dates_points_to_history_from(where):
    rows = lines([*(day.replace(year=2024) for day in MONTHS), *MONTHS])
    rows = [[*HEADER, "Year"], *([*line, line[0].year] for line in rows)]
    assert "set history_from" in assumed(read(rows, where=where))["date"]
    assert figures(read(rows, history_from="2025-01-01")) == A_YEAR


def test_a_cost_of_zero_does_not_lower_the_average():
    rows = lines()
    rows[0][3] = rows[3][3] = 0
    table = read([HEADER, *rows])
    assert figures(table) == A_YEAR and "no cost above 0 in 2 lines, of A1" in table.warnings[0]


@pytest.mark.parametrize("kind", ["Credit note", "Credit Memo", "Gutschrift", "Avoir", "Quote", "Return"])
def test_lines_that_are_no_sales_are_named_only_if_they_add_to_demand(kind):
    rows = [[*HEADER, "Type"], *([*line, "Invoice"] for line in lines())]
    cure = "(--where) to Type<>Quote" if kind == "Quote" else f"(--returns) to Type={kind}"
    assert cure in read([*rows, [MONTHS[3], "A1", 4, 4, kind]]).warnings[0]
    netted = read([*rows, [MONTHS[3], "A1", -4, 4, kind]])
    assert figures(netted)["A1"] == (116, 4) and netted.warnings == []


def test_receipts_that_where_leaves_out_raise_no_doubt():
    rows = [
        [day, name, sign * units, cost, kind]
        for day, name, units, cost in lines()
        for sign, kind in ((-1, "Issue"), (1, "Receipt"))
    ]
    table = read(
        [["Date", "SKU", "Quantity", "Unit cost", "Type"], *rows],
        where="Quantity<0",
        column="demand=Quantity",
    )
    assert figures(table) == A_YEAR and table.warnings == []


@pytest.mark.parametrize("options", [{}, {"rows": "lines"}])
@pytest.mark.parametrize("quantity", ["Units sold", "Quantity"])
def test_an_id_on_only_the_first_of_its_lines_is_filled_down(options, quantity):
    rows = [[day, name if day == MONTHS[0] else None, *ITEMS[name]] for name in ITEMS for day in MONTHS]
    assert figures(read([["Date", "SKU", quantity, "Unit cost"], *rows], **options)) == A_YEAR


@pytest.mark.parametrize(
    ("header", "cells", "doubt"),
    [
        ("Unidad de precio", [1, 100, 1000], True),
        ("Price qty", [100, 100, 100], True),
        ("Cost basis", ["each", "per 100", "per 1000"], True),
        ("Price UOM", ["E", "C", "M"], True),
        ("Price UOM", ["EA", "KG", "M"], False),
        ("List price", [100, 100, 100], False),
        ("List price", [100, 12, 1000], False),
    ],
)
def test_a_column_that_may_say_how_many_a_price_buys_is_pointed_out(header, cells, doubt):
    rows = [[name, *A_YEAR[name], cell] for name, cell in zip(ITEMS, cells, strict=True)]
    assert ("unit_cost" in assumed(read([["SKU", "Annual demand", "Unit cost", header], *rows]))) == doubt


def test_a_price_for_a_german_pack_is_divided():
    table = read([["SKU", "Annual demand", "EK-Preis je VPE", "VPE"], ["A1", 120, 48, 12]])
    assert figures(table) == {"A1": (120, 4)}


def test_quarters_among_a_named_run_of_months_are_not_added_again():
    headers = ["Jan", "Feb", "Mar", "Q1", "Apr", "May", "Jun", "Q2", "Jul", "Aug", "Sep", "Q3"]
    rows = [["SKU", "Unit cost", *headers], ["A1", 4, *[10, 10, 10, 30] * 3]]
    assert figures(read(rows, column="demand=Jan:Sep")) == {"A1": (120, 4)}


BY_SITE = [
    ["A1", "North", 120, 4],
    ["B2", "North", 240, 2.5],
    ["A1", "South", 60, 4],
    ["B2", "South", 30, 2.5],
]


@pytest.mark.parametrize(
    ("header", "dates"),
    [("Last count date", MONTHS[:4]), ("Price valid from", MONTHS[:4]), ("Date", MONTHS[:1] * 4)],
)
def test_a_date_that_is_not_a_sales_does_not_make_a_list_by_site_a_history(header, dates):
    rows = [[*row, day] for row, day in zip(BY_SITE, dates, strict=True)]
    table = read([["Item", "Site", "Demand", "Unit cost", header], *rows])
    assert table.numbers["demand"].tolist() == [120, 240, 60, 30] and table.history is None


def test_a_history_of_very_few_lines_for_each_item_is_a_guess():
    rows = [[f"P{number % 6}", 120, 4, day] for number, day in enumerate(MONTHS[:7])]
    assert (
        "set rows (--rows) to items"
        in assumed(read([["Item", "Demand", "Unit cost", "Date"], *rows]))["date"]
    )


def test_undated_lines_leave_out_the_subtotals_that_head_them():
    rows = [["North", None, 360, 3], *BY_SITE[:2], ["South", None, 90, 3], *BY_SITE[2:]]
    table = read([["SKU", "Site", "Annual demand", "Unit cost"], *rows], rows="lines")
    assert figures(table) == {"A1": (180, 4), "B2": (270, 2.5)} and "rows 2 and 5" in table.warnings[0]


@pytest.mark.parametrize(
    ("header", "cell", "named"),
    [
        ("Store", "Total", True),
        ("Scenario", "Budget", True),
        ("Payment method", "Transfer", False),
        ("Category", "Entradas", False),
    ],
)
def test_lines_that_repeat_others_are_named_but_not_a_kind_of_payment_or_product(header, cell, named):
    table = read([[*HEADER, header], *([*line, text] for line in lines() for text in ("North", cell))])
    assert [f"{header}<>{cell}" in text for text in table.warnings] == [True] * named


def test_a_years_total_among_months_is_pointed_out():
    table = read([["Month", *HEADER[1:]], *lines([*(f"{day:%Y-%m}" for day in MONTHS), "2025"])])
    assert "periods of different lengths" in assumed(table)["date"]


def test_a_heading_merged_over_the_months_is_each_months():
    months = [f"{day:%b}" for day in MONTHS]
    table = read([["SKU", "Unit cost", "Units sold"], [None, None, *months], ["A1", 4, 1000, *[10] * 11]])
    assert figures(table) == {"A1": (1110, 4)} and not table.assumed


def test_stock_that_differs_between_the_latest_lines_is_named():
    rows = [
        [*HEADER, "On hand"],
        *([*line, stock] for line in lines() for stock in (500, 500 * (line[1] != "A1"))),
    ]
    assert "differs among the latest lines of A1, and" in read(rows).warnings[-1]
    assert read([[*HEADER, "On hand"], *([*line, line[0].month] for line in lines())]).warnings == []


def test_looked_up_stock_is_added_over_bins_and_never_taken_from_another_site():
    stock = [["SKU", "Site", "On hand"], ["A1", "North", 100], ["A1", "North", 100], ["B2", None, 7]]
    table = read(
        [["SKU", "Site", "Annual demand", "Unit cost"], *BY_SITE], stock, by="Site", column="on_hand=Prices!C"
    )
    assert table.numbers["on_hand"].tolist() == pytest.approx([200, 7, math.nan, 7], nan_ok=True)
    assert "added up over the rows on sheet 'Prices' of A1" in table.warnings[0]


def test_a_price_beside_a_purchase_unit_of_cases_is_in_doubt():
    header = ["SKU", "Annual demand", "Unit cost", "Purchase UOM", "Units per case"]
    assert "bought by the pack" in assumed(read([header, ["A1", 1200, 48, "CASE", 12]]))["unit_cost"]
    assert not read([header, ["A1", 1200, 48, "EA", 12]]).assumed


def with_sheet(name, cells):
    grids = [Grid([["SKU", "Annual demand", "Unit cost"], ["A1", 1200, 4]], "Items"), Grid(cells, name)]
    return read_items(grids, parse_options({"holding_rate": "25%", "order_cost": 20}))


def test_a_sheet_of_breaks_that_is_not_wholly_read_is_named():
    header = ["SKU", "Min qty", "Unit cost"]
    assert (
        "want of an id: rows 3 and 4"
        in with_sheet("Breaks", [header, ["A1", 100, 3.9], [None, 500, 3.5], [None, 900, 3.4]]).warnings[0]
    )
    assert (
        "not read as price breaks"
        in with_sheet("Discounts", [["SKU", "Min qty", "Off"], ["A1", 9, 0.1]]).warnings[0]
    )
    selling = with_sheet("Customer discounts", [header, ["A1", 100, 3.9], ["A1", 500, 3.5]])
    assert "price_breaks" not in selling.numbers and selling.warnings == []


@pytest.mark.parametrize("cell", [100, "Yes", "see list"])
def test_a_column_of_breaks_that_holds_none_drops_no_item(cell):
    table = read([["SKU", "Annual demand", "Unit cost", "Price breaks"], ["A1", 120, 4, cell]])
    assert (
        figures(table) == {"A1": (120, 4)}
        and "was not read as the scale of price breaks" in table.warnings[0]
    )


def test_a_second_sheet_of_sales_is_a_warning():
    other = [["Date", "SKU", "Qty", "Unit cost"], *lines(MONTHS[:6])]
    assert "Not used, though also like an item list" in read([HEADER, *lines()], other).warnings[0]
