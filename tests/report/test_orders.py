"""The first orders by every route, against quantities worked out by hand."""

import csv
from datetime import date

import openpyxl
import pytest

import cyclewise
from cyclewise.cli import main
from cyclewise.excel.functions import CYCLE_ORDERS, CYCLE_PLAN
from tests.helpers import planned, save_csv
from tests.planning.cases import close_to

# Each sells 10 a day, and is ordered every 14 days. West, with more lines, starts a week before East.
ROWS = [
    ["id", "supplier", "demand", "unit_cost", "pack_size", "moq", "lead_time", "on_hand", "on_order"],
    ["=W1", "West", 3650, 2, 12, None, 3, 50, 20],  # needs 170, has 70
    ["W2", "West", 3650, 2, None, None, 3, -5, None],
    ["W3", "West", 3650, 2, None, 90, 0, 139, None],
    ["W4", "West", 3650, 2, 12, None, 3, 170, None],
    ["W5", "West", 3650, 2, 12, None, 3, None, 20],
    ["W6", "West", 3650, 2, 12, None, 3, 0, "soon"],
    ["007", "East", 3650, 3, 25, None, 2, 30, 0],  # needs 90 until the first delivery, and 230 until the next
]
OPTIONS = {"holding_rate": "25%", "order_cost": 15, "cycles": 14, "by": "supplier", "start": "2027-01-04"}
MONDAY, LATER = date(2027, 1, 4), date(2027, 1, 11)
EXPECTED = [
    ["Date", "Item", "supplier", "Quantity", "Packs", "Value", "Row", "Urgent", "Note"],
    [MONDAY, "007", "East", 75, 3, 225, 8, "yes", ""],
    [LATER, "007", "East", 125, 5, 375, 8, "", ""],
    [MONDAY, "=W1", "West", 108, 9, 216, 2, "", ""],
    [MONDAY, "W2", "West", 175, "", 350, 3, "yes", ""],
    [MONDAY, "W3", "West", 90, "", 180, 4, "", ""],
    [MONDAY, "W5", "West", "", "", "", 6, "", "Stock not known"],
    [MONDAY, "W6", "West", "", "", "", 7, "", "Stock not known"],
]


def command(folder, *more, rows=ROWS):
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in OPTIONS.items()]
    return main(["plan", str(save_csv(folder / "items.csv", rows)), *flags, *map(str, more)])


def test_the_formula():
    assert CYCLE_ORDERS(ROWS, options=list(map(list, OPTIONS.items()))) == close_to(EXPECTED)
    assert (
        "on_hand" in CYCLE_ORDERS([row[:7] for row in ROWS], options=list(map(list, OPTIONS.items())))[0][1]
    )


def test_the_sheet_prints_each_supplier_apart(tmp_path):
    assert command(tmp_path) == 0
    sheet = openpyxl.load_workbook(tmp_path / "items-plan.xlsx")["Orders"]
    rows = [[cell or "" for cell in row] for row in sheet.values]
    urgent_first = [*EXPECTED[:3], EXPECTED[4], EXPECTED[3], *EXPECTED[5:]]
    assert [row[1:9] for row in rows[:8]] == [row[1:] for row in urgent_first]
    assert [row[9:14] for row in rows[:7]] == [
        ["Unit price", "Delivery total", "Position", "Level", "Why"],
        [3, 225, 30, 90, "Would run out before its next delivery, and needs 60; rounded up to packs of 25."],
        [3, 375, 35, 160, "Due, and 125 under its level."],
        [2, "", -5, 170, "Due, 175 under its level, and likely to run out before this order arrives."],
        [2, "", 70, 170, "Due, and 100 under its level; rounded up to packs of 12."],
        [2, 216 + 350 + 180, 139, 140, "Due, and 1 under its level; raised to the minimum quantity of 90."],
        [2, "", "", 170, "Due, but its stock is not known."],
    ]
    # East and West each have a page. W5 and W6 are on the buyer's, and the reasons are on none.
    assert [each.id for each in sheet.row_breaks.brk] == [3, 6]
    assert sheet.print_area.endswith(f"$A$1:$K${sheet.max_row}")
    assert [letter for letter, column in sheet.column_dimensions.items() if column.hidden] == ["G", "I"]
    assert rows[0][14] == "Read the warning from row 10" and "(W5) and row 7 (W6)" in rows[10][0]
    assert (sheet["D2"].number_format, sheet["B5"].data_type) == ("#,##0", "s")


@pytest.mark.parametrize(
    ("stock", "items", "pages_sent"),
    [
        ((None, 0), ["W", "E"], 1),
        ((0, 0), ["E", "W"], 2),
        ((None, None), ["E", "W"], 0),
    ],
)
def test_no_supplier_gets_a_line_whose_stock_is_not_known(tmp_path, stock, items, pages_sent):
    east, west = stock
    rows = [ROWS[0], ["E", "East", 3650, 2, None, None, 0, east, 0], ["W", "West", 3650, 2, 1, 0, 0, west, 0]]
    rows.append(["Full", "West", 3650, 2, 1, 0, 0, 9000, 0])
    assert command(tmp_path, rows=rows) == 0
    sheet = openpyxl.load_workbook(tmp_path / "items-plan.xlsx")["Orders"]
    listed = [cell.value for cell in sheet["B"][1:] if cell.value]
    assert list(dict.fromkeys(listed)) == items
    ends = [each.id for each in sheet.row_breaks.brk]
    assert len(ends) == pages_sent
    assert all(sheet.cell(row, 4).value for row in range(2, max(ends, default=0)))


def test_the_csv_file_has_only_orders_that_can_be_placed(tmp_path, capsys):
    assert command(tmp_path, "--orders", tmp_path / "orders.csv") == 0
    printed = " ".join(capsys.readouterr().out.split())
    assert "5 order lines, 2 urgent" in printed and "(W5) and row 7 (W6), so no first order" in printed
    with (tmp_path / "orders.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.reader(file))
    assert rows == [[str(cell).replace("=", "'=") for cell in row[:-1]] for row in EXPECTED[:6]]


@pytest.mark.parametrize(("name", "columns"), [("items.csv", 9), ("orders.xlsx", 9), ("orders.csv", 7)])
def test_nothing_is_written_where_the_orders_cannot_be(tmp_path, name, columns):
    assert command(tmp_path, "--orders", tmp_path / name, rows=[row[:columns] for row in ROWS]) == 2
    assert [path.name for path in tmp_path.iterdir()] == ["items.csv"]


def test_stock_columns_change_no_plan():
    bare, stocked = planned([row[:6] for row in ROWS], **OPTIONS), planned(ROWS, **OPTIONS)
    assert stocked.plan.item_cost.tolist() == bare.plan.item_cost.tolist()
    assert stocked.plan.calendar() == bare.plan.calendar()


def test_python_counts_demand_from_a_closed_start_and_adds_safety_stock():
    plan = cyclewise.plan(
        3650, 2, 5, cycles=[7], start="2027-01-02", on_hand=60, lead_time=2, demand_sd=73, service_level=0.95
    )
    (order,) = plan.orders()
    assert (order.date, order.item, order.value, order.urgent) == (MONDAY, 0, None, False)
    assert order.quantity == pytest.approx(10 * (2 + 7 + 2) + 1.6448536 * 73 * (9 / 365) ** 0.5 - 60)


def test_how_often_packs_are_ordered_comes_after_every_other_column(tmp_path):
    assert (
        command(
            tmp_path,
            "--whole-packs=yes",
            "-o",
            tmp_path / "plan.csv",
            rows=[ROWS[0], ["S", "West", 24, 2, 12, 0, 0, 0, 0]],
        )
        == 0
    )
    with (tmp_path / "plan.csv").open(encoding="utf-8-sig") as file:
        (row,) = csv.DictReader(file)
    assert list(row)[-2:] == ["Note", "Orders a year"]
    assert [row[key] for key in ("Order quantity", "Order value", "Orders a year")] == ["12", "24", "2"]
    assert (
        CYCLE_PLAN(ROWS, options="holding_rate=25%; order_cost=9; whole_packs=yes")[0][-1] == "Orders a year"
    )
