"""What the report shows of long lists, limits, skipped rows and unproven plans.

An item with a demand of 730 and a holding cost of 1 costs t + 365 K / t a year on t days. So with an order
cost K of t² / 365 its best cycle is t days, on which it costs 2 t.
"""

import csv
import json
from datetime import date

import openpyxl
import pytest

from tests.planning.test_output_proof import doubtful  # noqa: F401
from tests.report.reports import CENTS, WHOLE, Report, close, run, table_at, values

HEADER = ["Item", "Annual demand", "Holding cost", "Order cost"]
NO_DEMAND = "No demand, so it is not ordered."
NOT_A_NUMBER = "'Annual demand' is 'abc', which is not a number. Type a number there."
RED, GREY = "B3402A", "5F6B7A"


def item(days, *more):
    return [f"P{days}", 730, 1, days**2 / 365, *more]


def rows_of(table):
    return [values(row) for row in zip(*table.values(), strict=True)]


def words(text):
    return " ".join(text.split())


@pytest.fixture
def plan(tmp_path):
    return lambda rows, **options: Report(tmp_path, rows, options)


@pytest.fixture
def check(tmp_path):
    """What CYCLE_CHECK says, which is also what the Check data button writes."""

    def findings(rows):
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        book.create_sheet("Check")["A1"] = f"=CYCLE_CHECK(Sheet!A1:F{len(rows)})"
        book.save(tmp_path / "book.xlsx")
        run("recalc", tmp_path / "book.xlsx", "-o", tmp_path / "done.xlsx")
        return list(openpyxl.load_workbook(tmp_path / "done.xlsx", data_only=True)["Check"].values)

    return findings


def test_ten_groups_fit_on_the_summary(plan):
    report = plan([HEADER, *map(item, range(10, 110, 10))], groups="all")
    assert values(report.under("The groups")["Group"]) == [*range(1, 11), "Total"]
    assert "Groups" not in report.book.sheetnames
    assert "more group" not in report.summary["A7"].value


def test_further_groups_are_added_up_in_one_row(plan):
    cycles = range(10, 130, 10)
    report = plan([HEADER, *map(item, cycles)], groups="all", start="2027-01-04")
    each = [[days // 10, float(days), 1, 2.0 * days, 365 / days] for days in cycles]
    total = ["Total", None, 12, 1560.0, sum(365 / days for days in cycles)]
    rest = ["3 more", None, 3, 660.0, 365 / 100 + 365 / 110 + 365 / 120]
    assert rows_of(report.under("The groups")) == close([*each[:9], rest, total])
    assert rows_of(report.table("Groups")) == close([*each, total])
    assert "2 more 2 460.00 6.4 Total 12 1,560.00" in words(report.printed)
    assert len(report.under("Changes that save most")["Item"]) == 5
    # The curve stops short of this plan, so no point is marked.
    assert not report.summary._charts[0].series[0].dPt


def test_the_cheaper_suppliers_are_added_up_in_one_row(plan):
    report = plan([[*HEADER, "Supplier"], *(item(t, f"S{t}") for t in range(10, 80, 10))], by="supplier")
    dearest = [[f"S{days}", 1, str(days), 2.0 * days, 0] for days in range(70, 20, -10)]
    rest = [["The other 2 suppliers", 2, None, 60.0, 0], ["Total", 7, None, 560.0, 0]]
    assert rows_of(report.under("By supplier")) == close([*dearest, *rest])
    assert "It costs the same as ABC classes." in report.summary["A2"].value
    assert "One more group for each supplier would save nothing." in report.summary["A7"].value
    assert not any(str(line).startswith("Changes") for line in report.lines("Summary"))


def test_plans_by_another_column(plan):
    rows = [[*HEADER, "Aisle", "Supplier"], *(item(t, "X", "S") for t in range(10, 80, 10))]
    rows += [item(t, "Y", "S") for t in (0.125, 1.26, 2, 3, 4, 5)]
    report = plan(rows, by="Aisle", groups=7, min_cycle=0.01)
    assert report.summary["A2"].value.startswith(
        "Order the 13 items in 2 plans by Aisle, on up to 7 cycles each"
    )
    assert values(report.table("By plan")["Cycles (days)"]) == [
        "7 from 10 to 70",
        "0.125, 1.3, 2, 3, 4, 5",
        None,
    ]
    assert list(report.table("Plan"))[:4] == ["Row", "Item", "Aisle", "Supplier"]


def test_five_groups_due_together_are_a_range(plan):
    cycles = (7, 14, 28, 56, 112)
    listed = ",".join(map(str, cycles))
    report = plan([HEADER, *map(item, cycles)], cycles=listed, joint_cost=0.001, start="2027-01-04")
    orders = rows_of(report.table("Calendar"))
    assert orders[0] == [date(2027, 1, 4), "Mon", "1 to 5", 5, 7]
    assert orders[8] == [date(2027, 3, 1), "Mon", "1, 2, 3, 4", 4, 7]


def test_a_group_that_is_not_due_breaks_the_range(plan):
    cycles = (7, 14, 28, 56, 84, 112)
    listed = ",".join(map(str, cycles))
    report = plan([HEADER, *map(item, cycles)], cycles=listed, joint_cost=0.001, start="2027-01-04")
    assert rows_of(report.table("Calendar"))[16] == [date(2027, 4, 26), "Mon", "1, 2, 3, 4, 6", 5, 7]


def test_limits_that_rule_out_the_other_ways(plan):
    rows = [[*HEADER, "Min cycle", "Max cycle"], item(10, 5, 20), item(40, 30, 50)]
    report = plan(rows, groups=2)
    ways = rows_of(report.under("Beside other ways to order"))
    assert ways[1:3] == [
        [name, None, None, None, None, "Breaks a limit"] for name in ("ABC classes", "One cycle for all")
    ]
    assert [report.summary["C5"].value, report.summary["C4"].value] == ["Items planned", 2]
    assert "ABC" not in report.summary["A2"].value
    curve = rows_of(table_at(report.summary, report.row_of("Groups")))
    assert curve[0] == [1, None, None, None, "No plan fits"]
    assert curve[1][:4] == close([2, 100.0, 0.0, None]) and not curve[1][4]
    limits = report.table("Plan")
    assert [values(limits[f"{end} allowed (days)"]) for end in ("Shortest", "Longest")] == [[5, 30], [20, 50]]
    document = json.loads(run("plan", report.source, "--json"))
    assert [point["cost"] for point in document["curve"][:2]] == close([None, 100.0])
    assert "calendar" not in document


def test_an_approach_that_nobody_would_run_is_marked_and_not_charted(plan):
    # One cycle for all would have to be the 400 days that the last item's minimum lasts.
    report = plan([[*HEADER, "MOQ"], *[[f"P{k}", 730, 1, 100 / 365, None] for k in range(3)], item(10, 800)])
    ways = {row[0]: row for row in rows_of(report.under("Beside other ways to order"))}
    assert ways["One cycle for all"][1] > 0 and ways["One cycle for all"][-1] == "Not realistic"
    claimed = [name for name, row in ways.items() if row[2] is not None]
    bars = report.summary._charts[1].series[0].cat.strRef.strCache.pt
    assert [bar.v for bar in bars] == claimed and "One cycle for all" not in claimed


def test_the_plan_prints_what_to_order_without_its_workings(plan):
    sheet = plan([[*HEADER, "Unit cost"], item(10, 4), item(20, 4)]).book["Plan"]
    assert (sheet.print_area, sheet["G1"].value) == ("'Plan'!$A$1:$G$3", "Order value")


def test_cycles_that_a_buying_rule_made_whole_days_are_not_called_any_length(plan):
    assert "Planned with up to 4 groups, in whole days." in plan([HEADER, item(10)], max_lines=30).printed


def test_a_plan_that_buys_more_than_a_year_ahead(plan):
    report = plan([[*HEADER, "MOQ"], item(10, 1460), item(20, 1460), item(30, 730)])
    sentence = "For 2 items, the plan buys over a year's stock at a time."
    assert report.summary["A8"].value == sentence
    assert report.notes("The figures")[0].startswith(f"{sentence} To forbid it")


UNTIDY = [HEADER, ["Z", 0, 1, 1], item(10), ["B", "abc", 1, 1], item(20), ["Y", 0, 1, 1]]
LEFT_OUT = "Not planned: 1 row that could not be read and 2 rows with no demand."


def test_skipped_rows(plan, tmp_path):
    report = plan(UNTIDY)
    assert rows_of(report.table("Skipped")) == [
        [4, "B", NOT_A_NUMBER],
        [2, "Z", NO_DEMAND],
        [6, "Y", NO_DEMAND],
    ]
    assert values(report.table("Plan")["Row"]) == [3, 5]
    assert report.summary["A8"].value == f"{LEFT_OUT} See the Skipped sheet."
    assert report.summary["A8"].font.color.rgb.endswith(RED)
    assert f"\n\n{LEFT_OUT}\nrow 4 (B): {NOT_A_NUMBER}\n\n" in report.printed
    run("plan", report.source, "-o", tmp_path / "plan.csv")
    with (tmp_path / "plan.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = [[row[key] for key in ("Row", "Item", "Group", "Note")] for row in csv.DictReader(file)]
    assert rows == [
        ["2", "Z", "", NO_DEMAND],
        ["3", "P10", "1", ""],
        ["4", "B", "", NOT_A_NUMBER],
        ["5", "P20", "2", ""],
        ["6", "Y", "", NO_DEMAND],
    ]


def test_rows_with_no_demand_are_no_alarm(plan):
    note = plan(UNTIDY[:3]).summary["A8"]
    assert note.value == "Not planned: 1 row with no demand. See the Skipped sheet."
    assert note.font.color.rgb.endswith(GREY)


@pytest.mark.parametrize(("count", "ending"), [(10, ""), (11, "... and 1 more\n")])
def test_the_terminal_names_ten_bad_rows(plan, count, ending):
    rows = [HEADER, *([f"B{k}", "abc", 1, 1] for k in range(count)), *map(item, range(10, 40))]
    named = "".join(f"row {k + 2} (B{k}): {NOT_A_NUMBER}\n" for k in range(10))
    assert f"Not planned: {count} rows that could not be read.\n{named}{ending}\n" in plan(rows).printed


def test_warnings_are_counted_and_listed(plan):
    report = plan([HEADER, item(10), item(10), item(20), item(30)])
    (warning,) = report.notes("Warnings")
    assert "P10" in warning and f"Warning: {warning}" in words(report.printed)
    assert report.summary["A8"].value == "The Notes sheet has 1 warning."
    assert report.summary["A8"].font.color.rgb.endswith(RED)


def test_the_check(check):
    verdict, problem, *read = check(UNTIDY)
    assert verdict == ("1 problem", f"2 items can be planned. {LEFT_OUT}")
    assert problem == ("Row 4 (B)", NOT_A_NUMBER)
    assert {what for what, _ in read} == {"Read"}
    assert read[-1][1].startswith("Planned with up to 4 groups, on cycles of any length")
    assert check([HEADER, item(10)])[0] == ("OK", "1 item can be planned.")
    verdict, warning, *_ = check([HEADER, item(10), item(10)])
    assert (verdict[0], warning[0]) == ("1 warning", "Warning")


@pytest.mark.usefixtures("doubtful")
def test_an_unproven_plan_says_how_much_could_be_saved(plan):
    # Together on 50 days the items cost 200, and apart 160.
    report = plan([[*HEADER, "Current cycle"], item(10, 10), item(70, 70)], groups=1)
    lead, gap = report.summary["A2"].value.split(" saves more than ")
    assert lead.endswith(
        "It costs 40.00 a year more than today's cycles, as it is not proven optimal."
        " This is the best plan found, not proven optimal: no allowed grouping"
    )
    assert gap in ("0.50%.", "0.51%.")  # the bound is 0.5% lower, and the claim is rounded up
    assert "One more group would save at least 40.00 a year (20.0%)." in report.summary["A7"].value
    assert report.summary["A8"].value == "The Notes sheet has 1 warning."
    assert report.summary["A8"].font.color.rgb.endswith(GREY)
    assert set(values(table_at(report.summary, report.row_of("Groups"))["Note"])) == {
        "Best found, not proven"
    }
    assert json.loads(run("plan", report.source, *report.flags, "--json"))["lower_bound"] == close(199.0)


@pytest.mark.parametrize(("demand", "shown"), [(0.1, "#,##0.0"), (0.01, CENTS), (0.009, "#,##0.0000")])
def test_no_small_figure_shows_as_zero(plan, demand, shown):
    report = plan([HEADER, item(10), ["Rare", demand, 1, 1]])
    assert report.table("Plan")["Annual demand"][1].number_format == shown


@pytest.mark.parametrize(("order_cost", "shown"), [(4999, CENTS), (5000, WHOLE)])
def test_cents_are_dropped_from_ten_thousand(plan, order_cost, shown):
    report = plan([[*HEADER, "Supplier"], ["P", 10_000, 1, order_cost, "S"]], cycles=365, by="supplier")
    for cell in (report.summary["A4"], report.table("By supplier")["Annual cost"][0]):
        assert (cell.value, cell.number_format) == (close(5000.0 + order_cost), shown)
    assert report.summary._charts[1].series[0].dLbls.numFmt == shown


def test_costs_of_less_than_one(plan):
    # 0.1 t + 0.1 / t for t in years: 0.20 at best, and 0.25 today.
    report = plan([[*HEADER, "Current cycle"], ["P", 2, 0.1, 0.1, 730]])
    assert "It saves 0.05 a year (20.0%) against today's cycles." in report.summary["A2"].value
    assert values(table_at(report.summary, report.row_of("Groups"))["Above ideal"])[0] == close(0.0)


def test_a_saving_within_rounding_is_none(plan):
    report = plan([[*HEADER, "Current cycle"], item(10, 10.0001)])
    assert "It costs the same as today's cycles." in report.summary["A2"].value


def test_the_skipped_sheet_is_hidden_while_it_is_empty(plan):
    empty = plan([HEADER, item(10)]).book["Skipped"]
    assert (empty.sheet_state, empty["A2"].value) == ("hidden", "No row was skipped.")
    assert plan([HEADER, item(10), ["lots", 1, 1]]).book["Skipped"].sheet_state == "visible"


def test_the_copy_of_the_list_keeps_a_broken_row_broken(plan):
    report = plan([HEADER, item(10), ["B", 1, 200, 1, 5], item(20)])
    assert report.book["Items"]["A3"].value == "B,1,200,1,5"


def test_the_copy_of_the_list_keeps_a_rate_in_percent(tmp_path):
    book = openpyxl.Workbook()
    book.active.title = "Stock"
    book.active.append([*HEADER, "Unit cost"])
    book.active.append(["P", 730, 0.25, 2, 4])
    book.active["C2"].number_format = "0%"
    # Only a file that cannot take the report itself is copied.
    book.save(tmp_path / "stock.xls")
    run("plan", tmp_path / "stock.xls")
    copied = openpyxl.load_workbook(tmp_path / "stock-plan.xlsx")["Stock"][2]
    assert [cell.number_format for cell in copied] == ["General", "General", "0.0#%", "General", "General"]


def test_the_copy_of_the_list_keeps_codes_and_places(plan):
    rows = [
        ["Stock list"],
        [*HEADER, "Bin", "Weight"],
        ["1", 730, 1, 2, "007", 1.5],
        ["2", 40, 2, 3, "12", 2],
    ]
    report = plan(rows)
    assert [[cell for cell in row if cell is not None] for row in report.book["Items"].values] == rows
    assert values(report.table("Plan")["Row"]) == [3, 4]
