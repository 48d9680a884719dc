"""Every cell of the sheets after the Summary, and the JSON and CSV, against the worked cases."""

import csv
import json

from openpyxl.utils import get_column_letter

from tests.report import expected
from tests.report.reports import assert_table, close, run


def test_the_sheets(case, report):
    separate = ["By supplier", "Groups"] if case.by else []
    ours = ["Summary", *separate, "Plan", "Calendar", "Skipped", "Notes"]
    assert report.book.sheetnames == [*ours, "Items", "Settings"]
    assert report.lines("Skipped") == ["Row", "No row was skipped."]


def test_each_suppliers_figures_and_groups(case, report):
    if case.by:
        assert_table(report.table("By supplier"), expected.suppliers(case))
        assert_table(report.table("Groups"), expected.groups(case))
        # Sorting must not move the total.
        assert report.book["By supplier"].auto_filter.ref == f"A1:G{1 + len(case.lists)}"


def test_each_items_figures(case, report):
    columns = expected.plan(case)
    assert_table(report.table("Plan"), columns)
    assert report.book["Plan"].auto_filter.ref == f"A1:{get_column_letter(len(columns))}{1 + len(case.items)}"


def test_each_group_starts_within_its_first_cycle(case, first_dates):
    waits = [(first_dates[group.supplier, group.number] - case.first_day).days for group in case.groups]
    assert min(waits) == 0
    assert all(wait < case.calendar_days(group) for wait, group in zip(waits, case.groups, strict=True))
    if case.joint_cost or case.freight:
        assert max(waits) == 0


def test_the_calendar(case, report, first_dates):
    assert_table(report.table("Calendar"), expected.calendar(case, case.orders(first_dates)))


def test_the_notes(case, report):
    assert report.notes("Warnings") == []
    read = report.notes("How the list was read")
    assert f"The file has its headers in row 1, and items in rows 2 to {1 + len(case.items)}." in read
    assert read[-1] == expected.options(case)
    caveats = ["No saving against today is counted for 1 item with no current cycle or quantity."]
    caveats *= "today" in case.fields
    if slow := expected.long_cycles(case):
        caveats.append(f"{slow} To forbid it, set max_cycle (--max-cycle) to 1y.")
    assert report.notes("The figures")[:-2] == caveats + expected.whole_weeks(case)


def test_the_copy_of_the_inputs(case, report):
    assert [list(row) for row in report.book["Items"].values] == case.rows
    settings = {name: value for name, value, _ in list(report.book["Settings"].values)[1:] if value}
    assert settings == {name: int(text) if text.isdigit() else text for name, text in case.options.items()}


def test_the_csv_file(case, report, tmp_path):
    run("plan", report.source, *report.flags, "-o", tmp_path / "plan.csv")
    with (tmp_path / "plan.csv").open(encoding="utf-8-sig", newline="") as file:
        header, *rows = csv.reader(file)
    columns = expected.plan(case)
    assert header == [*columns, "Note"]
    cells = [[float(text) if text[:1].isdigit() else text or None for text in row] for row in rows]
    wanted = zip(*(column.values for column in columns.values()), strict=True)
    assert cells == close([[*row, None] for row in wanted])


def test_the_json(case, report, first_dates):
    document = json.loads(run("plan", report.source, *report.flags, "--json"))
    read = document.pop("read")
    assert (read["header_row"], read["columns"]["demand"]) == (1, "Annual demand")
    assert read["notes"] == report.notes("How the list was read")[:-1]
    assert document == close(
        {
            "total_cost": case.plan.cost,
            "holding_cost": case.plan.holding,
            "ordering_cost": case.plan.cost - case.plan.holding,
            "lower_bound": case.plan.cost,
            "optimal": True,
            "groups": [json_group(case, group) for group in case.groups],
            "items": json_items(case),
            "skipped": [],
            "warnings": [],
            "notes": expected.whole_weeks(case),
            "price_cost": 0,
            "stock_value": case.stock_value(case.plan) if case.priced else None,
            "lines_per_year": case.item_orders(case.plan),
            "curve": [{"groups": k, "cost": cost, "optimal": True} for k, cost in enumerate(case.curve, 1)],
            "comparison": [json_way(case, name, way) for name, way in case.ways.items()],
            "calendar": [json_order(case, *key, due) for key, due in case.orders(first_dates).items()],
        }
        | ({"base_days": case.base} if case.base and not case.by else {})
    )


def json_group(case, group):
    entry = {"group": group.number, "cycle_days": group.days, "items": len(group.items), "cost": group.cost}
    entry |= {"order_value": group.value} if case.priced else {}
    entry |= {"by": group.supplier} if case.by else {}
    return entry | ({"base_days": case.base, "multiplier": group.days / case.base} if case.base else {})


def json_items(case):
    keys = {
        "Row": "row",
        "Item": "id",
        "Group": "group",
        "Cycle (days)": "cycle_days",
        "Order quantity": "order_quantity",
        "Annual cost": "cost",
        "Quantity in whole packs": "pack_quantity",
        "Extra cost of packs": "pack_extra_cost",
        "Safety stock": "safety_stock",
        "Order-up-to level": "order_up_to",
    } | ({"Supplier": "by"} if case.by else {})
    columns = {
        keys[header]: column.values for header, column in expected.plan(case).items() if header in keys
    }
    columns["demand"] = [item.demand for item in case.items]
    columns["unit_cost"] = [item.price if case.priced else None for item in case.items]
    return [{key: cells[at] for key, cells in columns.items()} for at in range(len(case.items))]


def json_way(case, name, way):
    return {
        "name": name,
        "cost": way.cost,
        "saving": way.cost - case.plan.cost,
        "orders_per_year": case.item_orders(way),
        "stock_value": case.stock_value(way) if case.priced else None,
    }


def json_order(case, day, supplier, due):
    return {
        "date": day.isoformat(),
        "by": supplier,
        "groups": [group.number for group in due],
        "lines": sum(len(group.items) for group in due),
        "value": sum(group.value for group in due) if case.priced else None,
        "covers_days": due[0].gap,
    }
