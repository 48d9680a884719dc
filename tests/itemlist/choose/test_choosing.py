"""The cells decide what a column is. Each expected figure is worked out here from the invented lines."""

import random
from collections import defaultdict
from datetime import date, timedelta

import pytest

from cyclewise.errors import InputError
from cyclewise.itemlist import read_items
from cyclewise.schema.option_parsing import parse_options
from cyclewise.sheets.cells import Grid

COSTS = {"Tea": 1.5, "Juice": 2.25, "Bun": 0.8, "Pie": 3.1, "Soup": 4.4}
KINDS = {"Tea": "Drink", "Juice": "Drink", "Bun": "Food", "Pie": "Food", "Soup": "Food"}
START = date(2025, 1, 1)


def sales():
    """A line on each day of a year, with all that an export might say about it."""
    draw = random.Random(1)
    for day in range(365):
        item, units, buyer = draw.choice(list(COSTS)), draw.randint(1, 9), draw.randrange(20)
        price = 2 * COSTS[item]
        yield {
            "line": day + 1,
            "order": f"INV-{day // 2}",
            "day": START + timedelta(day),
            "shipped": START + timedelta(day + draw.randint(1, 40)),
            "joined": date(2015, 1, 1) + timedelta(150 * buyer),
            "loaded": date(2026, 3, 1 + day % 2),
            "buyer": f"C{buyer}",
            "item": item,
            "kind": KINDS[item],
            "rare code": "X1" if day == 9 else None,
            "units": units,
            "age": 20 + buyer,
            "pack": 6 + len(item),
            "price": price,
            "cost": COSTS[item],
            "amount": units * price,
            "cost of line": units * COSTS[item],
        }


def sheet(columns, name="Sheet1"):
    return Grid([list(columns.values()), *([line[key] for key in columns] for line in sales())], name)


def right(markup=1):
    units = defaultdict(int)
    for line in sales():
        units[line["item"]] += line["units"]
    return {item: pytest.approx((units[item], markup * cost)) for item, cost in COSTS.items()}


def read(*sheets, **options):
    grids = [each if isinstance(each, Grid) else Grid(each, "Items", from_file=True) for each in sheets]
    return read_items(grids, parse_options({"holding_rate": "25%", "order_cost": 15, **options}))


def figures(table):
    return dict(
        zip(table.ids, zip(table.numbers["demand"], table.numbers["unit_cost"], strict=True), strict=True)
    )


def assumed(table):
    return dict(table.assumed)


PLAIN = {"day": "Date", "item": "Product", "units": "Units sold", "cost": "Unit cost"}


@pytest.mark.parametrize(
    "headers",
    [
        "Дата|Клиент|Товар|Количество|Цена|Себестоимость",
        "日期|客户|商品名称|数量|单价|成本",
        "Tarih|Müşteri|Ürün Adı|Satış Adedi|Fiyat|Maliyet",
        "Tanggal|Pelanggan|Nama Barang|Jumlah|Harga Jual|Harga Beli",
        "Ngày|Khách hàng|Sản phẩm|Số lượng|Đơn giá|Giá vốn",
        "Data|Cliente|Prodotto|Quantità|Prezzo|Costo",
    ],
)
def test_lines_of_sales_in_other_languages_need_no_help(headers):
    keys = ("day", "buyer", "item", "units", "price", "cost")
    table = read(sheet(dict(zip(keys, headers.split("|"), strict=True))))
    assert (figures(table), table.warnings) == (right(), [])


def test_in_an_unknown_language_the_cells_alone_give_a_reading_whose_guesses_are_stated():
    keys = ("line", "day", "buyer", "kind", "item", "age", "price", "units", "amount")
    table = read(sheet({key: f"ზ{letter}" for key, letter in zip(keys, "აბგდევთიკ", strict=True)}))
    assert figures(table) == right(markup=2)
    assert assumed(table).keys() == {"id", "demand", "unit_cost"}


@pytest.mark.parametrize(
    "other",
    [{"kind": "item_type"}, {"kind": "Product line"}, {"rare code": "SKU"}, {"line": "ID"}, {"order": "No"}],
)
def test_a_category_a_blank_code_or_a_lines_number_is_not_the_id(other):
    table = read(sheet(other | PLAIN | {"item": "item_name"}))
    assert (figures(table), table.warnings) == (right(), [])


@pytest.mark.parametrize(
    "dates",
    [
        {"shipped": "Ship date", "day": "Order date"},
        {"shipped": "B", "day": "A"},
        {"joined": "Datum 1", "buyer": "Customer", "day": "Datum 2"},
        {"loaded": "created_at", "day": "creation_date"},
    ],
)
def test_the_day_of_the_sale_is_told_from_other_dates(dates):
    table = read(sheet(dates | {key: PLAIN[key] for key in ("item", "units", "cost")}))
    assert (figures(table), table.columns["date"]) == (right(), dates["day"])


@pytest.mark.parametrize(
    "money",
    [
        {"price": "avg_unit_price", "cost": "cost_estimate"},
        {"price": "Unit price", "cost of line": "Cost amount", "amount": "Revenue"},
        {"amount": "Продажи", "cost of line": "Себестоимость"},
        {"price": "MRP", "cost": "Product cost (without tax)"},
    ],
)
def test_a_cost_is_under_its_selling_price(money):
    table = read(sheet({key: PLAIN[key] for key in ("day", "item", "units")} | money))
    assert (figures(table), assumed(table)) == (right(), {})


def test_an_unclear_cost_with_blanks_loses_no_item_and_is_the_runner_up():
    table = read([["SKU", "Annual demand", "Price", "cost_estimate"], ["A", 4, 10, 6], ["B", 5, 20, None]])
    assert figures(table) == {"A": (4, 10), "B": (5, 20)} and "unit_cost" in assumed(table)


def test_a_price_unit_is_not_the_price():
    rows = [
        ["Material", "Annual usage", "Mov. avg. price", "Price unit"],
        ["A", 30, 2, 1],
        ["B", 31, 450, 100],
    ]
    assert figures(read(rows)) == {"A": (30, 2), "B": (31, 4.5)}


def test_a_figure_that_is_fixed_for_each_item_is_not_its_sales():
    assert figures(read(sheet(PLAIN | {"pack": "Sales unit", "units": "Billed qty"}))) == right()


def test_a_close_runner_up_is_named_with_the_figure_that_it_would_change():
    rows = [["SKU", "Annual demand", "Costs", "Manufacturing costs"], ["A", 10, 40, 8], ["B", 30, 20, 4]]
    text = assumed(read(rows))["unit_cost"]
    assert "'Manufacturing costs' would make unit costs about 80% lower" in text
    assert text.endswith("to unit_cost=Manufacturing costs.")


def test_a_runner_up_that_would_change_nothing_is_not_named():
    rows = [["SKU", "Annual demand", "Costs", "Manufacturing costs"], ["A", 10, 40, 40], ["B", 30, 20, 20]]
    assert read(rows).warnings == []


def test_sales_are_planned_rather_than_purchases_or_a_pivot_table():
    lines = {"day": "Date", "item": "Product", "units": "Qty", "cost": "Cost"}
    pivot = Grid([["Row Labels", "Sum of Units sold", "Unit cost"], ["Tea", 5, 1], ["Pie", 6, 2]], "Pivot")
    table = read(pivot, sheet(lines | {"units": "Qty", "age": "Note"}, "Purchases"), sheet(lines, "Sales"))
    assert (table.sheet, figures(table)) == ("Sales", right())


def test_sheets_that_hold_the_same_list_are_no_question():
    rows = [["SKU", "Annual demand", "Unit cost"], *([item, 10, cost] for item, cost in COSTS.items())]
    table = read(Grid(rows, "Step 1"), Grid([rows[0], *rows[:0:-1]], "Sorted"))
    assert (table.sheet, table.warnings) == ("Step 1", [])


def test_undated_lines_with_no_known_id_are_added_up():
    rows = [["Товар", "Город", "Штук", "Сумма"]]
    rows += [[item, town, 10, 10 * cost] for town in ("Омск", "Тула") for item, cost in COSTS.items()]
    table = read(rows, column=["demand=Штук", "line_cost=Сумма"])
    assert figures(table) == {item: pytest.approx((20, cost)) for item, cost in COSTS.items()}


def test_a_list_by_site_with_a_day_of_delivery_is_no_history():
    rows = [["SKU", "Warehouse", "Demand", "Unit cost", "Date received"]]
    rows += [
        [item, site, 100, 2, START + timedelta(9 * n)] for n, (item, site) in enumerate(["AN", "BN", "AS"])
    ]
    table = read(rows)
    assert (table.numbers["demand"].tolist(), table.history) == ([100] * 3, None)


def test_a_row_of_data_with_many_words_is_not_the_headers():
    rows = [["Ref", "Country", "Vendor", "Item Description", "Booked", "Qty", "Pack Price", "Site", "Form"]]
    for month in range(1, 13):
        rows.append(
            [f"R{month}", "Peru", "Acme", f"Gauze {month % 3}", f"2025-{month:02}-01", 10, 4.5, "N", "Box"]
        )
    table = read(rows, column="unit_cost=Pack Price")
    assert (table.header_row, table.numbers["demand"].tolist()) == (1, [40] * 3)


def test_a_year_over_later_weeks_does_not_cut_their_run():
    upper = ["SKU", "Unit cost", "Demand history (units)", None, None, *[2026] * 7]
    lower = [None, None, *(f"week {week}" for week in range(1, 11))]
    table = read([upper, lower, ["A", 4, 0, 0, 0, *[100] * 7]])
    assert table.numbers["demand"] == pytest.approx([70 * 365 / 7])


ITEMS = [["SKU", "Annual demand", "Unit cost"], ["A", 5200, 4.5], ["B", 800, 30]]


def test_breaks_that_are_dearer_than_the_cost_are_selling_prices():
    breaks = [["SKU", "Min qty", "Price"], ["A", 1, 9.5], ["A", 500, 8.9], ["B", 1, 55], ["B", 100, 50]]
    table = read(ITEMS, Grid(breaks, "Trade discounts"))
    assert (table.ids, table.lookups, table.warnings) == (["A", "B"], [], [])


@pytest.mark.parametrize(
    ("name", "headers", "on_order"),
    [
        ("Open orders", ["SKU", "Qty", "Unit cost"], "Qty"),
        ("Sheet2", ["SKU", "On order", "MOQ"], "On order"),
        ("Open orders", ["SKU", "Qty ordered", "Outstanding"], "Outstanding"),
        ("Open sales orders", ["SKU", "Qty", "Unit cost"], None),
    ],
)
def test_a_sheet_of_open_orders_gives_only_what_is_on_order(name, headers, on_order):
    table = read(ITEMS, Grid([headers, ["A", 60, 20]], name))
    assert table.columns.get("on_order") == on_order
    assert (table.numbers["unit_cost"].tolist(), "moq" in table.columns) == ([4.5, 30], False)


def test_naming_the_demand_does_not_settle_its_period():
    rows = [["Item", "Units sold", "Unit cost"], ["A", 40, 3]]
    assert "a year's demand" in assumed(read(rows, column="demand=Units sold"))["demand"]


def asked(*sheets, **options):
    with pytest.raises(InputError) as raised:
        read(*sheets, **options)
    return raised.value.questions


def test_all_questions_come_at_once_and_their_likely_answers_give_a_plan():
    rows = [["Code", "Quantity", "Value"], ["A", 40, 120], ["B", 10, 5]]
    questions = asked(rows, holding_rate=None)
    assert [(each.field, each.option, *each.choices[:1]) for each in questions] == [
        ("demand", "column", "demand=Quantity"),
        ("unit_cost", "column", "line_cost=Value"),
        ("holding_rate", "holding_rate", "25%"),
        ("demand_per", "demand_per"),
    ]
    answers = defaultdict(list)
    for question in questions[:-1]:
        answers[question.option].append(question.choices[0])
    table = read(
        rows, **{option: values if option == "column" else values[0] for option, values in answers.items()}
    )
    assert figures(table) == {"A": (40, 3), "B": (10, 0.5)}
    assert "a year's demand" in assumed(table)["demand"]


def test_a_question_about_the_values_comes_with_the_others():
    rows = [["SKU", "Demand 2025", "Demand 2026", "Unit cost"], ["A", "1.234", "1.250", 2]]
    assert [each.option for each in asked(rows, order_cost=None)] == ["order_cost", "column", "decimal"]


def test_undated_lines_of_orders_are_asked_for_their_period_alone():
    lines = sheet({"order": "Invoice", "item": "Product", "units": "Qty", "cost": "Cost"})
    assert [each.option for each in asked(lines)] == ["demand_per"]
    assert figures(read(lines, demand_per="year")) == right()


def test_a_cost_that_is_nowhere_points_to_another_file():
    (question,) = asked([["SKU", "Annual demand"], ["A", 5]])
    assert "--lookup" in question.text and question.choices == ()


@pytest.mark.parametrize(
    ("rows", "share"),
    [
        ([[f"P{n}", 10, 2 if n < 4 else None] for n in range(12)], "8 of its 12 items"),
        ([[f"P{n}", 990 if n == 0 else 10, 2 if n else "ask"] for n in range(12)], "about 90% of its value"),
    ],
)
def test_a_reading_that_leaves_out_most_is_a_question(rows, share):
    (question,) = asked([ITEMS[0], *rows])
    assert (question.field, question.option) == ("unit_cost", "bad_rows") and share in question.text
    assert len(read([ITEMS[0], *rows], bad_rows="skip").ids) == sum(row[2] == 2 for row in rows)


SOLD = [23, 19, 18, 7, 11]


@pytest.mark.parametrize("header", ["HPP", "Cost", "COGS"])
def test_a_cost_that_divides_evenly_by_the_units_sold_is_their_total(header):
    rows = [[item, units, units * cost] for (item, cost), units in zip(COSTS.items(), SOLD, strict=True)]
    table = read([["SKU", "Annual demand", header], *rows])
    assert table.numbers["unit_cost"] == pytest.approx(list(COSTS.values()))


def test_a_unit_cost_that_divides_evenly_is_kept_and_doubted():
    rows = [[item, units, units * cost] for (item, cost), units in zip(COSTS.items(), SOLD, strict=True)]
    table = read([ITEMS[0], *rows])
    assert table.numbers["unit_cost"][0] == 34.5 and "line_cost" in assumed(table)["unit_cost"]


def test_round_costs_beside_round_quantities_are_not_totals():
    rows = [[f"P{n}", units, 1000 * (n + 1)] for n, units in enumerate([10, 20, 50, 100, 200, 500])]
    table = read([["SKU", "Annual demand", "Cost"], *rows])
    assert (table.numbers["unit_cost"][0], table.warnings) == (1000, [])


def test_a_delivery_number_is_not_the_id():
    rows = [["ASN #", "Date", "Description", "Qty", "Unit cost"]]
    rows += [[f"DN{n // 2}", START + timedelta(n // 2), "ABC"[n % 3], 1, n // 2 + 1] for n in range(60)]
    assert sorted(read(rows).ids) == ["A", "B", "C"]


def test_small_tables_under_a_short_history_do_not_hide_its_dates():
    rows = [["Tanggal", "Barang", "Jumlah", "HPP"]]
    rows += [[date(2025, month, 1), "AB"[month % 2], 5, 2] for month in range(1, 7)]
    rows += [[], ["Jenis", "Catatan", "Info"], *([f"Note {n}"] for n in range(8))]
    assert figures(read(rows)) == {"A": (30, 2), "B": (30, 2)}


def test_an_amount_that_has_a_price_is_a_quantity():
    rows = [
        [item, units, cost, units * cost] for (item, cost), units in zip(COSTS.items(), SOLD, strict=True)
    ]
    table = read([["Code", "Amount of use", "Unit price", "Amount"], *rows], demand_per="year")
    assert table.numbers["demand"].tolist() == SOLD


def test_revenue_gives_the_period_and_shows_a_selling_price():
    rows = [
        [item, units, cost, units * cost] for (item, cost), units in zip(COSTS.items(), SOLD, strict=True)
    ]
    table = read([["SKU", "Units sold", "Price per unit", "Annual revenue"], *rows])
    assert list(assumed(table)) == ["unit_cost"]


@pytest.mark.parametrize(
    ("months", "measures"),
    [
        (["Jan 2026", "Feb 2026", "Mar 2026"], ["Units", "Revenue"]),
        (["Июнь 2025", "Июль 2025", "Август 2025"], ["Количество", "Выручка"]),
        (["2026年1月", "2026年2月", "2026年3月"], ["数量", "金额"]),
    ],
)
def test_months_over_their_units_and_value_are_two_runs(months, measures):
    upper = [None, *(cell for month in months for cell in (month, None))]
    table = read([upper, ["SKU", *measures * 3], ["A", 10, 20, 20, 70, None, None], ["B", 1, 5, 1, 5, 1, 5]])
    assert figures(table) == {"A": pytest.approx((120, 3)), "B": pytest.approx((12, 5))}


def test_the_dates_among_a_reports_parameters_give_the_period():
    title = ["Periode", "17 Juni 2026 - 17 Juni 2026", "Total", 4556]
    table = read([title, [], ["SKU", "Jumlah terjual", "Unit cost"], ["A", 2, 3]])
    assert figures(table) == {"A": (730, 3)}


def test_a_figure_that_is_always_under_the_price_is_the_cost_in_any_language():
    table = read(sheet({"day": "Date", "item": "Product", "units": "Qty", "price": "HJ", "cost": "HNA"}))
    assert (figures(table), list(assumed(table))) == (right(), ["unit_cost"])


def test_a_cost_in_an_unknown_currency_is_no_guess_beside_its_selling_price():
    table = read(sheet(PLAIN | {"cost": "Unit_Cost_XYZ", "price": "Unit_Retail_Price_XYZ"}))
    assert (figures(table), table.warnings) == (right(), [])


def test_a_product_index_is_an_id_and_a_channel_is_not():
    rows = [["Date", "Channel", "Product index", "Qty", "Unit cost"]]
    rows += [[START + timedelta(n), "AB"[n % 2], n % 5 + 1, 1, n + 1] for n in range(40)]
    assert read(rows).ids == ["1", "2", "3", "4", "5"]
    assert [each.field for each in asked([[*row[:2], *row[3:]] for row in rows])] == ["id"]


def test_the_months_usage_is_added_up_rather_than_the_years_that_is_repeated_beside_it():
    rows = [["Item", "Month", "Annual usage", "Monthly usage", "Unit cost"]]
    rows += [[item, f"2025-{month:02}", 78, month, 2] for item in "AB" for month in range(1, 13)]
    assert figures(read(rows)) == {"A": (78, 2), "B": (78, 2)}


def test_two_tables_side_by_side_that_share_a_key_are_not_read_row_for_row():
    rows = [["Order id", "Revenue", None, "Order id", "SKU", "Annual demand", "Sales value"]]
    rows += [[1, 999, None, 2, "A", 10, 30], [2, 888, None, 2, "B", 20, 100]]
    assert figures(read(rows)) == {"A": (10, 3), "B": (20, 5)}


@pytest.mark.parametrize("header", ["Cups", "Volume"])
def test_the_only_whole_numbers_in_priced_lines_are_a_guess_at_the_demand(header):
    table = read(sheet(PLAIN | {"units": header}))
    assert (figures(table), list(assumed(table))) == (right(), ["demand"])


def test_what_came_in_is_no_rival_to_what_went_out():
    table = read(sheet(PLAIN | {"age": "Qty in", "units": "Qty out"}))
    assert (figures(table), table.warnings) == (right(), [])


@pytest.mark.parametrize("label", ["Model", "Product type", "Item group", "Bin"])
@pytest.mark.parametrize("code", ["Code", "ID", "SKU"])
def test_a_dated_list_whose_rows_each_have_a_code_is_not_added_up_by_a_label(code, label):
    rows = [[f"P{n}", f"M{n % 10}", START + timedelta(n), 100 + n, 2 + n % 10] for n in range(40)]
    table = read([[code, label, "Order date", "Demand", "Unit cost"], *rows])
    assert (table.numbers["demand"].tolist(), table.warnings) == (list(range(100, 140)), [])


@pytest.mark.parametrize("other", ["Cost centre", "Exchange rate", "Obsolescence cost"])
def test_other_figures_about_money_do_not_displace_a_price(other):
    rows = [["SKU", "Annual demand", "Unit price", other], ["A", 5, 40, 3], ["B", 6, 90, 4]]
    table = read(rows)
    assert (table.numbers["unit_cost"].tolist(), table.warnings) == ([40, 90], [])


@pytest.mark.parametrize(("fixed", "field"), [(1, "line_cost"), (6, "unit_cost")])
def test_a_cost_that_rises_with_the_quantity_is_the_lines_or_is_doubted(fixed, field):
    rows = [[line["day"], line["item"], line["units"], (fixed + line["units"]) * 1.37] for line in sales()]
    table = read([["Date", "Item", "Units sold", "Cost"], *rows])
    assert table.columns[field] == "Cost" and field in assumed(table)


def test_a_few_numbered_sales_are_lines_though_no_item_repeats():
    rows = [[f"S{n}", START + timedelta(n), f"P{n}", 2, 5] for n in range(5)]
    table = read([["Sale_ID", "Date", "Product_ID", "Quantity_Sold", "Unit cost"], *rows])
    assert table.numbers["demand"] == pytest.approx([2 * 365 / 5] * 5)


def test_in_purchases_the_price_paid_beats_the_list_price():
    columns = {"day": "Data da Compra", "item": "Produto", "kind": "Fornecedor", "units": "Qtd"}
    assert figures(read(sheet(columns | {"price": "PrecoOriginal", "cost": "PrecoPago"}))) == right()


def test_a_cost_that_rises_a_little_and_is_over_the_price_of_a_unit_is_the_lines():
    rows = [[line["day"], line["item"], line["units"]] for line in sales()]
    rows = [[*row, (6 + row[2]) * 1.37, 3 * row[2]] for row in rows]
    assert read([["Date", "Item", "Qty", "Cost", "Revenue"], *rows]).columns["line_cost"] == "Cost"


@pytest.mark.parametrize("seldom", ["Cost", "Cancellation amount", "Amount 2"])
def test_money_that_is_mostly_zero_gives_way(seldom):
    rows = [
        [line["day"], line["item"], line["units"], 7 * (line["item"] == "Tea"), line["price"]]
        for line in sales()
    ]
    assert figures(read([["Date", "Item", "Qty", seldom, "Unit price"], *rows])) == right(markup=2)


def test_a_cost_that_leaves_out_most_items_is_asked_about_with_its_runner_up():
    rows = [[f"P{n}", 10, 2 if n < 4 else None, 3] for n in range(12)]
    (question,) = asked([[*ITEMS[0], "Unit price"], *rows])
    assert (question.option, question.choices) == ("column", ("unit_cost=Unit price",))


def test_the_value_of_the_stock_gives_a_units_cost_and_is_never_the_demands():
    rows = [[item, 100, units, units * cost] for (item, cost), units in zip(COSTS.items(), SOLD, strict=True)]
    table = read([["SKU", "Annual demand", "Stock", "Total value"], *rows])
    assert table.numbers["unit_cost"] == pytest.approx(list(COSTS.values()))
    assert table.numbers["on_hand"].tolist() == SOLD and "divided by 'Stock'" in assumed(table)["unit_cost"]
    unrelated = [[*row[:3], 7.01 + at] for at, row in enumerate(rows)]
    assert asked([["SKU", "Annual demand", "Stock", "Total value"], *unrelated])[0].choices == ()


def test_a_summary_of_one_months_sales_needs_no_help():
    rows = [
        ["Анализ за март 2026"],
        [],
        ["Название", "Количество", "Выручка"],
        ["Чай", 10, 25],
        ["Кофе", 3, 7],
    ]
    assert figures(read([*rows, ["Итого", 13, 32]])) == {
        "Чай": (120, 2.5),
        "Кофе": pytest.approx((36, 7 / 3)),
    }


def test_a_sales_key_is_not_the_products():
    columns = {
        "order": "ClaveVenta",
        "item": "ClaveProdV",
        "units": "CantidadV",
        "cost": "Costo",
        "day": "Fecha",
    }
    assert figures(read(sheet(columns))) == right()


@pytest.mark.parametrize(("header", "annual"), [("Avg usage per day", 15 * 365), ("Usage per day", 30)])
def test_a_rate_on_a_few_days_is_averaged_or_doubted(header, annual):
    rows = [[START, "A", 10, 2], [date(2025, 12, 31), "A", 20, 2], [date(2025, 5, 5), "B", 1, 2]]
    table = read([["Date", "Item", header, "Unit cost"], *rows])
    assert table.numbers["demand"][0] == pytest.approx(annual) and "is a rate" in " ".join(table.warnings)


def test_a_count_of_sales_is_no_cost_and_a_foreign_period_is_applied():
    rows = [["id_barang", "jumlah_terjual_per_minggu", "penjualan_per_kunjungan"], ["A", 7, 5], ["B", 14, 4]]
    assert [each.field for each in asked(rows)][:1] == ["unit_cost"]
    table = read(rows, column="unit_cost=C")
    assert table.numbers["demand"].tolist() == [365, 730] and "per week" in assumed(table)["demand"]


@pytest.mark.parametrize("header", ["Berat Produk", "Ukuran Produk"])
def test_a_fact_about_the_item_is_not_its_id(header):
    rows = [
        [line["day"], f"{line['line'] % 30} gr", line["item"], line["units"], line["cost"]]
        for line in sales()
    ]
    assert figures(read([["Tanggal", header, "Nama Produk", "Jumlah", "HPP"], *rows])) == right()


def test_whole_sales_beside_their_forecast_are_the_demand():
    rows = [[line["day"], line["item"], line["units"], 6, line["cost"]] for line in sales()]
    assert figures(read([["Date", "SKU", "Sales", "Forecast", "Unit cost"], *rows])) == right()


def test_a_flag_of_cancelled_lines_is_named_despite_some_errors_in_it():
    flags = [True, False, False, False, False, False, False, False, False, "#N/A"]
    rows = [[START + timedelta(n), "AB"[n % 2], 1, 2, flags[n % 10]] for n in range(100)]
    assert "CANCELADO<>TRUE" in assumed(read([["Date", "Item", "Qty", "Cost", "CANCELADO"], *rows]))["demand"]


def test_opening_stock_is_no_demand_however_few_the_sales():
    rows = [[START, f"P{n % 3}", 40, 2, "Opening Stock"] for n in range(20)]
    rows += [
        [START, "P0", 9, 2, "Receipt"],
        [START, "P0", -3, 2, "Sale"],
        [date(2025, 12, 31), "P0", -4, 2, "Sale"],
    ]
    assert figures(read([["Date", "Item", "Quantity", "Unit cost", "Type"], *rows])) == {"P0": (7, 2)}


def test_a_price_list_is_preferred_to_the_costs_at_each_site():
    usage = [["SKU", "Annual demand"], ["A", 5], ["B", 6]]
    sites = [["SKU", "Site", "Unit cost"], *([item, site, 2] for item in "AB" for site in "NS")]
    table = read(usage, Grid(sites, "Sites"), Grid([["SKU", "Unit cost"], ["A", 2], ["B", 2]], "Products"))
    assert table.lookups == ["Products"]


def test_a_total_of_what_went_out_is_demand():
    table = read([["ID", "Unit cost", "Total outbound"], ["A", 2, 50], ["B", 3, 7]], demand_per="year")
    assert figures(table) == {"A": (50, 2), "B": (7, 3)}


def test_a_lumpy_period_beside_a_run_is_pointed_out_and_its_mean_is_not():
    draw = random.Random(2)
    periods = [[draw.choice([0, 0, 0, 9]) for _ in range(7)] for _ in range(600)]
    rows = [[f"P{n}", *units, sum(units) / 7, 2] for n, units in enumerate(periods)]
    table = read(
        [["SKU", "latest", *(f"usage -{n}" for n in range(1, 7)), "x", "Cost"], *rows], demand_per="month"
    )
    (text,) = [text for _, text in table.assumed if "one more period" in text]
    assert text.endswith("demand=B:H.")
