import csv
import json

import openpyxl
import pytest

from tests.files.package_rules import check_package
from tests.helpers import BEST_OF_THREE, HEADER, ITEMS, save_csv, with_column
from tests.planning.first_principles import cheapest_listed, least_cost

BEST = pytest.approx(BEST_OF_THREE, rel=1e-9)
UNTIDY = [*ITEMS, ["P8", "lots", 2, 1, 5], ["P9", 0, 2, 1, 5]]


def save_workbook(path, rows, title="Stock"):
    book = openpyxl.Workbook()
    book.active.title = title
    for row in rows:
        book.active.append(row)
    book.save(path)
    return path


def test_it_prints_a_summary_and_writes_a_report_beside_the_input(cli, tmp_path):
    ran = cli("plan", "items.csv", "--groups", 3)
    assert ran.status == 0
    for words in (
        "7 items on 3 cycles",
        "4,511.18",
        "Proven optimal",
        "One more group would save",
        "holding_cost",
    ):
        assert words in ran.out
    check_package(tmp_path / "items-plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "items-plan.xlsx")
    assert len(book["Summary"]._charts) == 3
    header, *rows = book["Plan"].values
    assert sum(row[header.index("Annual cost")] for row in rows) == BEST


def test_json_accounts_for_every_row_and_writes_no_file(cli, tmp_path):
    save_csv(tmp_path / "items.csv", UNTIDY)
    document = json.loads(cli("plan", "items.csv", "--groups", 3, "--json").out)
    assert [document["total_cost"], document["lower_bound"]] == [BEST, BEST]
    assert document["holding_cost"] + document["ordering_cost"] == BEST
    assert document["optimal"] is True
    assert sum(group["cost"] for group in document["groups"]) == BEST
    assert list(document["items"][0]) == [
        "row",
        "id",
        "group",
        "cycle_days",
        "order_quantity",
        "cost",
        "demand",
        "unit_cost",
    ]
    assert [item["row"] for item in document["items"]] == list(range(2, 9))
    assert [(row["row"], row["id"]) for row in document["skipped"]] == [(9, "P8"), (10, "P9")]
    assert document["read"]["columns"]["demand"] == "demand"
    assert [path.name for path in tmp_path.iterdir()] == ["items.csv"]


def test_json_for_separate_plans_with_dates(cli, tmp_path):
    save_csv(tmp_path / "items.csv", with_column(ITEMS, "Vendor", "AABBBAA"))
    flags = (
        "--by",
        "supplier",
        "--group-cost",
        10,
        "--group-cost",
        "B=70",
        "--start",
        "2027-01-04",
        "--json",
    )
    document = json.loads(cli("plan", "items.csv", *flags).out)
    assert "".join(item["by"] for item in document["items"]) == "AABBBAA"
    assert sum(group["cost"] for group in document["groups"]) == pytest.approx(document["total_cost"])
    _, demand, _, holding, ordering = zip(*ITEMS[1:], strict=True)
    a = least_cost(*(column[:2] + column[5:] for column in (demand, holding, ordering)), 4, group_cost=10)
    b = least_cost(demand[2:5], holding[2:5], ordering[2:5], 4, group_cost=70)
    assert document["total_cost"] == pytest.approx(a + b)
    assert document["calendar"][0]["date"] == "2027-01-04"


def test_csv_output_keeps_skipped_rows_and_keeps_text_as_text(cli, tmp_path):
    save_csv(tmp_path / "items.csv", [*UNTIDY, ["=1+1", 5, 2, 1, 5]])
    assert cli("plan", "items.csv", "-o", "out.csv").status == 0
    with (tmp_path / "out.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [row["Row"] for row in rows] == [str(number) for number in range(2, 12)]
    assert "lots" in rows[7]["Note"]
    assert rows[9]["Item"] == "'=1+1"


def test_a_workbook_comes_back_with_our_sheets_and_a_second_run_replaces_them(cli, tmp_path):
    source = save_workbook(tmp_path / "stock.xlsx", ITEMS, title="Summary")
    before = source.read_bytes()
    assert cli("plan", source, "--groups", 2).status == 0
    assert source.read_bytes() == before
    report = tmp_path / "stock-plan.xlsx"
    first = openpyxl.load_workbook(report).sheetnames
    assert json.loads(cli("plan", report, "--groups", 3, "-o", report, "--json").out)["total_cost"] == BEST
    book = openpyxl.load_workbook(report)
    assert book.sheetnames == first
    assert [list(row) for row in book["Summary"].values] == ITEMS
    check_package(report)


def test_a_report_without_the_items_is_not_taken_for_an_item_list(cli, tmp_path):
    cli("plan", "items.csv")
    book = openpyxl.load_workbook(tmp_path / "items-plan.xlsx")
    del book["Items"], book["Settings"]
    book.save(tmp_path / "items-plan.xlsx")
    ran = cli("plan", "items-plan.xlsx")
    assert ran.status == 2
    assert "Use the file that has your item list" in ran.err


def test_a_csv_file_named_xlsx_gets_a_report_of_its_own(cli, tmp_path):
    save_csv(tmp_path / "export.xlsx", ITEMS)
    assert cli("plan", "export.xlsx").status == 0
    assert openpyxl.load_workbook(tmp_path / "export-plan.xlsx").sheetnames[0] == "Summary"


@pytest.mark.parametrize(
    ("rows", "flags", "words"),
    [
        ([row[:4] for row in ITEMS], [], "--order-cost"),
        ([[*row[:3], row[4]] for row in ITEMS], [], "--holding-rate"),
        ([HEADER], [], "item"),
        (UNTIDY, ["--bad-rows", "stop"], "row 9 (P8)"),
        (ITEMS, ["--groups", "0"], "--groups"),
        (ITEMS, ["--cycles", "7", "--min-cycle", "14"], "--min-cycle"),
        (ITEMS, ["--group", "3"], "--help"),
        (ITEMS, ["-o", "out.pdf"], ".xlsx"),
        (ITEMS, ["-o", "nowhere/out.xlsx"], "nowhere"),
    ],
)
def test_bad_input_gets_a_message_and_status_2(cli, tmp_path, rows, flags, words):
    save_csv(tmp_path / "items.csv", rows)
    ran = cli("plan", "items.csv", *flags)
    assert (ran.status, ran.out) == (2, "")
    assert words in ran.err
    assert "Traceback" not in ran.err
    assert [path.name for path in tmp_path.iterdir()] == ["items.csv"]


def test_a_missing_or_corrupt_file_is_named(cli, tmp_path):
    (tmp_path / "broken.xlsx").write_bytes(b"PK\x03\x04 and no more")
    for name in ("absent.xlsx", "broken.xlsx"):
        ran = cli("plan", name)
        assert ran.status == 2
        assert name in ran.err


@pytest.mark.slow
def test_in_a_batch_one_bad_file_stops_no_other_and_no_report_overwrites_another(cli, tmp_path):
    save_workbook(tmp_path / "items.xlsx", ITEMS)
    (tmp_path / "broken.xlsx").write_bytes(b"PK\x03\x04 and no more")
    ran = cli("plan", ".", "--groups", 3, "-o", "out")
    assert ran.status == 2
    assert ran.out.count("4,511.18") == 2
    assert "2 done, 1 failed" in ran.out
    assert {path.name for path in (tmp_path / "out").iterdir()} == {
        "items-csv-plan.xlsx",
        "items-xlsx-plan.xlsx",
    }


@pytest.mark.slow
def test_a_batch_in_json_is_a_list(cli):
    good, bad = json.loads(cli("plan", "items.csv", "absent.csv", "--groups", 3, "--json").out)
    assert (good["file"], good["total_cost"]) == ("items.csv", BEST)
    assert "absent.csv" in bad["error"]


@pytest.mark.slow
def test_a_report_never_lands_on_another_input(cli, tmp_path):
    other = save_workbook(tmp_path / "items-plan.xlsx", ITEMS)
    before = other.read_bytes()
    assert cli("plan", "items.csv", other).status == 0
    assert other.read_bytes() == before


def planned_items(cli, *arguments):
    document = json.loads(cli("plan", *arguments, "--json").out)
    return document["total_cost"], document["items"]


@pytest.mark.parametrize(
    ("text", "second_price"),
    [
        (
            'Stock list\nSKU,Usage,Cost,Shelf life,Bin\n007,"1,200",2.50,9w,1.10\n1E5,300,$4,,2\n'
            "=1+1,90,8,400,3\nB1,1,200,3,40,5\nB2,lots,3,,6\nTotal,1590,,,\n",
            4,
        ),
        ("SKU;Usage;Cost;Bin\n1;1.200;2,5;1.234\n2;300;1.250;7\n3;90;8 €;8\n", 1250),
    ],
)
def test_the_report_on_a_csv_file_can_be_planned_again(cli, tmp_path, text, second_price):
    (tmp_path / "stock.csv").write_text(text, encoding="utf-8")
    flags = ["--holding-rate", "22.5%", "--order-cost", "15", "--cycles", "1w,2w,1m", "--groups", "2"]
    flags += ["--demand-per", "month"]
    flags += ["--column", "demand=Usage", "--holidays", "2027-01-01", "--start", "2027-01-04"]
    assert cli("plan", "stock.csv", *flags).status == 0
    first = planned_items(cli, "stock.csv", *flags)
    holding = [0.225 * price for price in (2.5, second_price, 8)]
    least, _ = cheapest_listed([14_400, 3600, 1080], holding, [15] * 3, [7, 14, 365 / 12], 2)
    assert first[0] == pytest.approx(least)
    assert planned_items(cli, "stock-plan.xlsx") == planned_items(cli, "stock-plan.xlsx", *flags) == first

    assert cli("plan", "stock-plan.xlsx", "--groups", 1, "-o", "again.xlsx").status == 0
    check_package(tmp_path / "again.xlsx")
    book = openpyxl.load_workbook(tmp_path / "again.xlsx")
    assert book.sheetnames == ["Summary", "Plan", "Calendar", "Skipped", "Notes", "Items", "Settings"]
    row = [cell.value for cell in book["Items"][first[1][0]["row"]]]
    assert row in (["007", 1200, 2.5, "9w", "1.10"], ["1", 1200, 2.5, "1.234"])
    assert not any(cell.data_type == "f" for cells in book["Items"] for cell in cells)


def test_an_unproven_saving_from_one_more_group_is_given_as_a_least_figure(cli, monkeypatch):
    monkeypatch.setattr("cyclewise.solver.solving.CURVE_SHARE", 0)
    monkeypatch.setattr("cyclewise.solver.solving.LEAST_CURVE_WORK", 0)
    ran = cli("plan", "items.csv", "--groups", 1, "--policy", "multiples", "--joint-cost", 9)
    assert "One more group would save at least" in ran.out


@pytest.mark.slow
def test_a_folder_planned_twice_gives_the_same_reports(cli, tmp_path):
    save_workbook(tmp_path / "items.xlsx", ITEMS)
    for _ in range(2):
        assert "2 done, 0 failed" in cli("plan", ".").out
    assert sorted(path.name for path in tmp_path.glob("*-plan*")) == [
        "items-csv-plan.xlsx",
        "items-xlsx-plan.xlsx",
    ]


def test_a_csv_list_is_not_replaced_by_its_plan(cli, tmp_path):
    before = (tmp_path / "items.csv").read_bytes()
    ran = cli("plan", "items.csv", "-o", "./items.csv")
    assert (ran.status, (tmp_path / "items.csv").read_bytes()) == (2, before)
    assert "would replace your item list" in ran.err


def test_a_sheet_asked_of_a_csv_file_is_not_ignored_in_silence(cli):
    assert "(--sheet) was not used" in cli("plan", "items.csv", "--sheet", "Stock").out


def test_a_rate_known_only_by_its_format_is_one_to_every_route(cli, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Demand", "Unit cost", "Carrying cost", "Order cost"])
    book.active.append([1000, 8, 0.25, 10, None, "=CYCLE_COST(A1:D2)"])
    book.active["C2"].number_format = "0%"
    book.save(tmp_path / "stock.xlsx")
    (tmp_path / "export.xls").write_bytes((tmp_path / "stock.xlsx").read_bytes())
    cli("recalc", "stock.xlsx")
    cli("plan", "export.xls")
    stored = openpyxl.load_workbook(tmp_path / "stock-calculated.xlsx", data_only=True).active["F2"].value
    totals = [planned_items(cli, name)[0] for name in ("stock.xlsx", "export-plan.xlsx")]
    assert [stored, *totals] == pytest.approx([200] * 3)


def test_buying_for_years_ahead_is_said_where_a_manager_looks(cli, tmp_path):
    save_csv(
        tmp_path / "items.csv",
        [[*HEADER, "moq"], *([*row, None] for row in ITEMS[1:]), ["P8", 2, 1, 1, 5, 24]],
    )
    sentence = "For 1 item, the plan buys over a year's stock at a time."
    assert sentence in cli("plan", "items.csv").out
    summary = openpyxl.load_workbook(tmp_path / "items-plan.xlsx")["Summary"]
    assert any(sentence in str(cell) for row in summary.values for cell in row)
