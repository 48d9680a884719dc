"""What the cells make plain is not asked, and what is asked comes with its likely answer."""

from datetime import date

import pytest

from cyclewise.errors import InputError
from cyclewise.itemlist import read_items
from cyclewise.schema.option_parsing import parse_options
from cyclewise.sheets.cells import Grid

PRICES = {f"P{n}": 2.5 + n for n in range(12)}
USAGE = [["SKU", "Annual demand"], *([item, 100] for item in PRICES)]


def read(sheets, given=(), **options):
    grids = [
        Grid(rows, name, from_file=True, **({"lookup": "given"} if name in given else {}))
        for name, rows in sheets.items()
    ]
    return read_items(grids, parse_options({"holding_rate": "25%", "order_cost": 15, **options}))


def likely_answers(sheets, **options):
    with pytest.raises(InputError) as raised:
        read(sheets, **options)
    return {each.field: each.likely for each in raised.value.questions if each.likely}


def costs(table):
    return dict(zip(table.ids, table.numbers["unit_cost"].tolist(), strict=True))


def price_list(prices, header="Unit cost"):
    return [["SKU", header], *map(list, prices.items())]


def monthly_lines():
    rows = [["Date", "Nimike", "Quantity", "Price"]]
    for month in range(12):
        rows.append([date(2025, month + 1, 1), ("Kahvi", "Tee", "Mehu")[month % 3], month + 2, 3 + month % 5])
    return rows


def test_the_only_names_in_dated_lines_are_the_items_as_a_stated_guess():
    table = read({"Sheet1": monthly_lines()})
    assert sorted(table.ids) == ["Kahvi", "Mehu", "Tee"]
    assert "Lines were added up by it" in dict(table.assumed)["id"]


@pytest.mark.parametrize("cells", [("Oulu", "Turku"), (4711, 815)])
def test_names_beside_another_column_that_could_be_the_item_are_asked_about(cells):
    header, *lines = monthly_lines()
    rows = [[*header, "Tunnus"], *([*line, cells[n % 2]] for n, line in enumerate(lines))]
    with pytest.raises(InputError, match=r"no id .*Nimike"):
        read({"Sheet1": rows})


def orders(priced):
    rows = [["Date", "SKU", "Units sold", "Unit cost"]]
    for month in range(1, 13):
        for n, item in enumerate(PRICES):
            rows.append([date(2025, month, 1), item, month + n, 40 + n if n < priced else "Not found"])
    return rows


def test_a_cost_for_few_items_loses_to_a_sheet_with_all():
    assert costs(read({"Orders": orders(3), "Products": price_list(PRICES)})) == PRICES


@pytest.mark.parametrize(
    ("priced", "header", "options"),
    [(9, "Unit cost", {}), (3, "Selling price", {}), (3, "Unit cost", {"column": "unit_cost=Orders!D"})],
)
def test_a_cost_is_kept_if_it_prices_most_items_or_is_clearer_or_named(priced, header, options):
    sheets = {"Orders": orders(priced), "Products": price_list(PRICES, header)}
    assert costs(read(sheets, bad_rows="skip", **options)) == {f"P{n}": 40 + n for n in range(priced)}


def test_the_price_that_multiplies_the_likely_demand_is_filled_in_with_it():
    rows = [["Nimike", "Menekki", "Arvo kpl", "Arvo yht"]]
    rows += [
        [item, 70 + 9 * n, price, (70 + 9 * n) * price] for n, (item, price) in enumerate(PRICES.items())
    ]
    answers = likely_answers({"Sheet1": rows})
    assert answers["demand"] == "demand=Menekki"
    assert answers["unit_cost"] == "unit_cost=Arvo kpl"


@pytest.mark.parametrize("given", [(), ("One", "Two")])
def test_sheets_that_agree_on_the_items_costs_are_no_question(given):
    sheets = {"Usage": USAGE, "One": price_list(PRICES | {"X": 1}), "Two": price_list(PRICES | {"X": 2})}
    assert costs(read(sheets, given)) == PRICES


def test_sheets_that_agree_on_costs_but_not_on_packs_are_a_question():
    sheets = {"Usage": USAGE}
    for name, pack in (("One", 6), ("Two", 8)):
        sheets[name] = [["SKU", "Unit cost", "Pack size"], *([*each, pack] for each in PRICES.items())]
    assert likely_answers(sheets) == {"unit_cost": "unit_cost=One!Unit cost"}


def test_of_sheets_that_disagree_the_one_that_prices_more_items_is_filled_in():
    old = dict.fromkeys(list(PRICES)[:8], 1)
    sheets = {"Usage": USAGE, "Old": price_list(old), "New": price_list(PRICES)}
    assert likely_answers(sheets) == {"unit_cost": "unit_cost=New!Unit cost"}


def stock_list(*headers):
    lines = (
        [item, price, *(7 * n + at for at in range(len(headers)))]
        for n, (item, price) in enumerate(PRICES.items())
    )
    return [["Producto", "Precio", *headers], *lines]


def test_a_lone_quantity_is_filled_in_as_the_demand():
    assert likely_answers({"Lista": stock_list("Cantidad")})["demand"] == "demand=Cantidad"


@pytest.mark.parametrize(
    "headers", [("Cantidad inicial",), ("Cantidad restante",), ("Cantidad X", "Cantidad Z")]
)
def test_no_demand_is_filled_in_without_evidence_for_it(headers):
    assert "demand" not in likely_answers({"Lista": stock_list(*headers)})


@pytest.mark.parametrize(("values", "likely"), [(12, "demand=Zona"), (3, None)])
def test_the_only_whole_numbers_are_filled_in_unless_they_have_few_values(values, likely):
    header, *rows = stock_list()
    rows = [[*row, 5 + 7 * (n % values)] for n, row in enumerate(rows)]
    assert likely_answers({"Lista": [[*header, "Zona"], *rows]}).get("demand") == likely


def test_columns_that_are_not_filled_in_are_still_named():
    with pytest.raises(InputError, match="It may be 'Cantidad X' or 'Cantidad Z'"):
        read({"Lista": stock_list("Cantidad X", "Cantidad Z")})


def test_a_number_of_sales_is_preferred_to_the_opening_stock_on_another_sheet():
    sales = [["Fecha", "Producto vendido", "# de ventas", "Precio unitario", "Total de venta"]]
    for day, item, units in [(1, "P0", 4), (20, "P1", 7), (40, "P0", 6), (55, "P1", 2), (73, "P0", 10)]:
        when = date.fromordinal(date(2024, 12, 31).toordinal() + day)
        sales.append([when, item, units, PRICES[item], units * PRICES[item]])
    table = read({"Productos": stock_list("Cantidad inicial"), "Registro de ventas": sales})
    assert dict(zip(table.ids, table.numbers["demand"], strict=True)) == {"P0": 100, "P1": 45}


def test_leaving_out_most_of_a_list_is_never_filled_in():
    rows = [[*USAGE[0], "Unit cost"], *([*row, 2 if n < 3 else None] for n, row in enumerate(USAGE[1:]))]
    assert likely_answers({"Items": rows}) == {}


@pytest.mark.parametrize(("times", "likely"), [(True, {"date": "day"}), (False, {})])
def test_one_date_is_filled_in_as_a_day_only_if_the_lines_have_times(times, likely):
    rows = [["Date", "SKU", "Quantity", "Unit cost", "Customer"]]
    rows += [
        [f"2026-03-02 1{n}:30" if times else "2026-03-02", f"P{n % 3}", n + 1, 2, f"C{n}"] for n in range(9)
    ]
    assert likely_answers({"Sheet1": rows}) == likely


def test_a_column_on_a_sheet_that_is_missing_asks_for_that_file():
    with pytest.raises(InputError, match=r"There is no sheet 'prices'.*add that with --lookup"):
        read({"Usage": USAGE}, column="unit_cost=prices!Net")


def test_an_unread_minimum_comes_with_the_whole_value_to_type():
    prices = [["SKU", "Unit cost", "Min qty"], *([item, price, 5] for item, price in PRICES.items())]
    (warning,) = read({"Usage": USAGE, "Prices": prices}).warnings
    assert warning.endswith("to moq=Prices!Min qty.")
    assert set(read({"Usage": USAGE, "Prices": prices}, column="moq=Prices!Min qty").numbers["moq"]) == {5}
