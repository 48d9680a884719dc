"""A planner confirms the columns once, and next month's export reads the same way."""

import json

import openpyxl
import pytest

from cyclewise.excel.functions import CYCLE_CHECK, CYCLE_COST, CYCLE_ITEMS
from tests.helpers import save_csv

COSTS = ("--holding-rate", "25%", "--order-cost", "20")
SALES = [
    ["Tanggal", "Barang", "Jumlah", "Harga"],
    ["2026-01-01", "A", 10, 8],
    ["2026-07-02", "B", 5, 2],
    ["2026-12-31", "A", 30, 8],
]
RIGHT = {"A": [40, 8], "B": [5, 2]}


def items(done):
    assert done.status == 0, done.err
    return {item["id"]: [item["demand"], item["unit_cost"]] for item in json.loads(done.out)["items"]}


def reading(path):
    header, *rows = openpyxl.load_workbook(path)["Columns"].iter_rows(max_col=5, values_only=True)
    assert header == ("Sheet", "Column", "Header", "Examples", "Read as")
    return {row[2]: row[4] or None for row in rows if row[1]}


def pick(path, **fields):
    book = openpyxl.load_workbook(path)
    for row in book["Columns"].iter_rows(min_row=2):
        row[4].value = fields.get(row[2].value, row[4].value)
    book.save(path)


def test_a_file_in_any_language_is_confirmed_and_serves_the_next_export(cli, tmp_path):
    assert cli("check", save_csv(tmp_path / "jan.csv", SALES), *COSTS).status == 0
    book = tmp_path / "jan-check.xlsx"
    sheets = openpyxl.load_workbook(book)
    assert sheets.sheetnames == ["Check", "Columns", "Items", "Settings"]
    assert [cell.value for cell in sheets["Columns"][3][:4]] == ["Items", "B", "Barang", "A; B"]
    assert ("base", "1w") in sheets["Settings"].iter_rows(max_col=2, values_only=True)
    (drop_down,) = sheets["Columns"].data_validations.dataValidation
    assert {"demand", "date", "none"} <= {cell.value for (cell,) in sheets["Columns"][drop_down.formula1]}
    pick(book, Barang="id", Jumlah="demand", Harga="unit_cost")
    assert items(cli("plan", book, "--json")) == RIGHT
    later = save_csv(
        tmp_path / "feb.csv", [["Baru" if at == 0 else 1, *row[::-1]] for at, row in enumerate(SALES)]
    )
    done = cli("plan", later, "--settings", book, "--json", "-o", "feb.xlsx")
    assert (items(done), json.loads(done.out)["read"]["assumed"]) == (RIGHT, [])
    assert json.loads(done.out)["read"]["history"] == {"from": "2026-01-01", "to": "2026-12-31", "lines": 3}
    assert items(cli("plan", "feb.xlsx", "--json")) == RIGHT
    assert items(cli("plan", book, "--json", "--column", "unit_cost=Jumlah; demand=Harga"))["B"] == [2, 5]


def test_a_guess_stays_one_until_it_is_picked(cli, tmp_path):
    source = save_csv(tmp_path / "list.csv", [["SKU", "Annual demand", "Price", "Netto"], ["A", 40, 9, 8]])
    cli("check", source, *COSTS)
    book = tmp_path / "list-check.xlsx"
    assert reading(book) == {
        "SKU": "id",
        "Annual demand": "demand",
        "Price": "unit_cost (guess)",
        "Netto": None,
    }
    assert json.loads(cli("plan", book, "--json").out)["read"]["assumed"] == ["unit_cost"]
    printed = " ".join(cli("plan", book).out.split())
    assert "Assumed, so check before you order: 'Price'" in printed
    assert "purchases of 360 a year. The largest item is A, at 360 (40 units at 9.00)." in printed
    summary = openpyxl.load_workbook("list-check-plan.xlsx")["Summary"]
    assert "Assumed" in summary["A3"].value and summary["A5"].value == "Annual cost"
    pick(book, Netto="unit_cost")
    assert items(cli("plan", book, "--json")) == {"A": [40, 8]}
    cli("check", book, "-o", book)
    assert reading(book) == {"SKU": "id", "Annual demand": "demand", "Price": None, "Netto": "unit_cost"}
    assert openpyxl.load_workbook(book).sheetnames == ["Check", "Columns", "Items", "Settings"]
    pick(book, Netto="price")
    assert "row 5: 'price' is not a field" in cli("plan", book).err


def test_checking_changes_neither_the_plan_nor_its_doubts(cli, tmp_path):
    header = ["Name", "Created at", "Lineitem quantity", "Lineitem name", "Lineitem price", "Id"]
    lines = [
        [f"#{at // 2}", day, units, item, cost, at] for at, (day, item, units, cost) in enumerate(SALES[1:])
    ]
    source = save_csv(tmp_path / "shop.csv", [header, *lines])
    cli("check", source, *COSTS)
    for done in (cli("plan", source, *COSTS, "--json"), cli("plan", "shop-check.xlsx", "--json")):
        assert (items(done), json.loads(done.out)["read"]["assumed"]) == (
            RIGHT,
            ["unit_cost"],
        )


def test_a_run_of_months_takes_in_the_new_one(cli, tmp_path):
    months = [f"2026-{month:02}" for month in range(1, 6)]
    cli(
        "check",
        save_csv(tmp_path / "a.csv", [["SKU", "Unit cost", *months[:4]], ["A", 2, 1, 1, 1, 1]]),
        *COSTS,
    )
    pick("a-check.xlsx", **dict.fromkeys(months, "demand"))
    later = save_csv(tmp_path / "b.csv", [["SKU", "Unit cost", *months[1:]], ["A", 2, 1, 1, 1, 5]])
    assert items(cli("plan", later, "--settings", "a-check.xlsx", "--json")) == {"A": [24, 2]}


def test_a_price_list_in_another_file_is_looked_up_and_copied(cli, tmp_path):
    sales = save_csv(
        tmp_path / "sales.csv", [["Date", "Item", "Units sold"], *(row[:3] for row in SALES[1:])]
    )
    prices = save_csv(tmp_path / "prices.csv", [["Part", "Netto"], ["b ", 2], ["a", 8]])
    assert (
        items(
            cli(
                "plan",
                sales,
                "--lookup",
                prices,
                "--column",
                "unit_cost=prices!Netto",
                *COSTS,
                "--json",
                "-o",
                "out.xlsx",
            )
        )
        == RIGHT
    )
    listed = list(openpyxl.load_workbook("out.xlsx")["Item list"].values)
    assert [row[:3] for row in listed] == [("id", "demand", "unit_cost"), ("A", 40, 8), ("B", 5, 2)]
    assert items(cli("plan", "out.xlsx", "--json")) == RIGHT


def test_the_history_template_plans_alike_by_formula_and_by_command(cli):
    cli("template", "history")
    book = openpyxl.load_workbook("history.xlsx", data_only=True)
    lines = list(book["Sales"].values)[1:]
    days = (lines[-1][0] - lines[0][0]).days + 1
    costs = {row[0]: row[3] for row in list(book["Prices"].values)[1:]}
    right = {
        item: pytest.approx([sum(line[2] for line in lines if line[1] == item) * 365 / days, cost])
        for item, cost in costs.items()
    }
    done = cli("plan", "history.xlsx", "--json")
    read = {each["id"]: [each["average_demand"], each["unit_cost"]] for each in json.loads(done.out)["items"]}
    assert (read, json.loads(done.out)["warnings"]) == (right, [])
    live = {row[0]: row[1] for row in book["Formulas"].values}
    assert live.keys() >= right.keys()
    assert live["Annual cost"] == pytest.approx(json.loads(done.out)["total_cost"])


def test_cycle_items_feeds_the_other_functions_under_the_same_options():
    options = (
        "column=demand=Jumlah; column=id=Barang; where=Barang=A|B|C; holding_rate=25%; order_cost=10; "
        "groups=all"
    )
    lines = [row[:3] for row in (*SALES, ["2026-03-01", "C", 1])]
    clean = CYCLE_ITEMS(lines, [["Item", "Unit cost"], ["A", 8], ["B", 2], ["C", 4]], options)
    assert [row[:3] for row in clean] == [
        ["id", "demand", "unit_cost"],
        ["A", 40, 8],
        ["B", 5, 2],
        ["C", 1, 4],
    ]
    assert CYCLE_COST(clean, options=options) == pytest.approx(40 + 50**0.5 + 20**0.5)
    assert CYCLE_CHECK(clean, options=options)[0][0] == "OK"


def test_cycle_items_passes_on_its_faults_and_doubts():
    # The doubt is that they cover only a fifth of a year.
    lines = [
        ["Date", "Item", "Quantity"],
        ["2026-01-01", "A", 10],
        ["2026-01-20", "B", 5],
        ["2026-03-14", "A", 30],
    ]
    clean = CYCLE_ITEMS(lines, [["Item", "Unit cost"], ["A", 8]])
    assert clean[2][:3] == ["B", 25, "Row 3: The id is not on sheet 'lookup'. Add it there, or correct it."]
    options = "holding_rate=25%; order_cost=10"
    assert (CYCLE_COST(clean, options=options), CYCLE_CHECK(clean, options=options)[0][0]) == (
        "#VALUE!",
        "1 problem, 1 warning",
    )


def test_cycle_items_reads_the_columns_sheet():
    picks = [["Sheet", "Column", "Header", "Examples", "Read as"]]
    picks += [
        ["Sales", "", header, "", field]
        for header, field in zip(SALES[0], ("date", "id", "demand", "unit_cost"), strict=True)
    ]
    assert {row[0]: row[1:3] for row in CYCLE_ITEMS(SALES, None, picks)[1:]} == RIGHT


def test_findings_that_are_not_printed_are_counted(cli, tmp_path):
    rows = [[f"P{number}", "lots" if number % 4 == 0 else 50, 2] for number in range(240)]
    save_csv(tmp_path / "long.csv", [["SKU", "Annual demand", "Unit cost"], *rows])
    printed = cli("check", "long.csv", *COSTS).out.splitlines()
    findings = openpyxl.load_workbook(tmp_path / "long-check.xlsx")["Check"].max_row
    assert printed[40] == f"The Check sheet has {findings - 40} more."
