"""Adopt plan and Order now, as a buyer meets them. Each item sells 10 a day unless it says otherwise."""

import csv
import os
import time
from datetime import date, datetime, timedelta

import openpyxl
import pytest

from tests.helpers import save_csv

MONDAY = date(2027, 1, 4)
OPTIONS = {"holding_rate": "25%", "order_cost": 15, "cycles": "7,21", "start": MONDAY}
USUAL = {"demand": 3650, "lead_time": 2, "on_hand": 500, "on_order": 0}
DEAR = USUAL | {"id": "Dear", "unit_cost": 90}  # weekly
CHEAP = USUAL | {"id": "007", "unit_cost": 2}  # every three weeks
SPARE = USUAL | {"id": "=Spare", "unit_cost": 3}
ITEMS = [DEAR, CHEAP, SPARE]
TOGETHER = OPTIONS | {"nested": "yes"}


def with_stock(units, items=ITEMS):
    return [item | {"on_hand": units} for item in items]


def lines(found):
    return [(line["id"], line["date"], round(line["quantity"], 6)) for line in found["orders"]]


def rows_of(sheet, book="kept.xlsx"):
    return [list(row) for row in openpyxl.load_workbook(book)[sheet].values]


def settings(book="kept.xlsx"):
    return {row[0]: row[1] for row in rows_of("Settings", book)[1:] if row[1] is not None}


def edit(**cells):
    book = openpyxl.load_workbook("kept.xlsx")
    for address, value in cells.items():
        book["Schedule"][address] = value
    book.save("kept.xlsx")


def said(found, beginning, kind="warnings"):
    (text,) = [text for text in found[kind] if text.startswith(beginning)]
    return text


def test_the_schedule_and_settings_keep_the_plan_but_not_the_day(desk):
    desk.adopt([item | {"supplier": "Acme"} for item in ITEMS], **TOGETHER, by="supplier", encoding="cp1252")
    first = datetime(2027, 1, 4)
    assert [row[:5] for row in rows_of("Schedule")] == [
        ["Item", "supplier", "Group", "Cycle (days)", "First order"],
        ["Dear", "Acme", 1, 7, first],
        ["007", "Acme", 2, 21, first],
        ["=Spare", "Acme", 2, 21, first],
    ]
    assert settings().keys() == {"holding_rate", "order_cost", "cycles", "nested", "by", "encoding"}
    assert {"Summary", "Orders", "Columns"} <= set(openpyxl.load_workbook("kept.xlsx").sheetnames)


@pytest.mark.parametrize(
    "options", [OPTIONS, TOGETHER | {"min_order_value": 9000}, OPTIONS | {"cycles": "1m"}]
)
def test_first_orders_are_order_now_on_the_first_day(desk, options):
    items = with_stock(25)
    first = desk.adopt(items, **options)["orders"]
    days = 1 + (date.fromisoformat(first[-1]["date"]) - MONDAY).days
    found = desk.order(items, MONDAY, ahead=days)["orders"]
    assert len(first) >= 3 and all(line in found for line in first)


@pytest.mark.parametrize(("weeks", "due"), [(1, 1), (2, 1), (3, 3), (520, 1), (522, 3)])
def test_dates_go_on_for_ever(desk, weeks, due):
    desk.adopt(ITEMS, **TOGETHER)
    on = MONDAY + timedelta(weeks=weeks)
    found = desk.order([DEAR | {"on_hand": 20}, *with_stock(200, ITEMS[1:])], on)
    assert lines(found) == [("Dear", str(on), 70), ("007", str(on), 30), ("=Spare", str(on), 30)][:due]


def test_ahead_sets_the_days_listed_and_on_is_today_by_default(desk):
    desk.adopt([DEAR], **OPTIONS)
    items = with_stock(90, [DEAR])
    assert lines(desk.order(items, "2027-01-09", ahead=2)) == []
    assert lines(desk.order(items, "2027-01-09", ahead=10)) == [
        ("Dear", "2027-01-11", 20),
        ("Dear", "2027-01-18", 70),
    ]
    desk.adopt([DEAR], **OPTIONS | {"start": "2020-01-06", "cycles": 1, "working_days": "Mon-Sun"})
    before = date.today()
    found = desk.run("order", desk.export(with_stock(0, [DEAR])), "--json", settings="kept.xlsx")
    assert found["orders"][0]["date"] in (str(before), str(date.today()))


def test_levels_need_no_stock_and_cover_the_lead_time_and_each_gap(desk):
    items = [{key: DEAR[key] for key in ("id", "demand", "unit_cost", "lead_time")}]
    options = OPTIONS | {"holidays": "2027-01-11"}
    desk.run("plan", desk.export(items), levels="planned.csv", **options)
    desk.adopt(items, **options)
    desk.run("order", "export.csv", settings="kept.xlsx", on=MONDAY, levels="kept.csv")
    for name in ("planned.csv", "kept.csv"):
        with (desk.folder / name).open(encoding="utf-8-sig") as file:
            rows = list(csv.reader(file))
        assert rows[:4] == [
            ["date", "by", "id", "order_up_to"],
            *([f"2027-01-{day:02}", "", "Dear", level] for day, level in ((4, "60"), (8, "120"), (18, "90"))),
        ]
        assert len(rows) == 1 + 53
    assert "on_hand" in desk.run("order", "export.csv", settings="kept.xlsx", status=2)


def test_new_items_join_the_cheapest_group_that_they_may_and_vanished_ones_are_named(desk):
    desk.adopt(ITEMS, **TOGETHER)
    new = [DEAR | {"id": "Gold"}, CHEAP | {"id": "Tin"}, CHEAP | {"id": "Milk", "shelf_life": 10}]
    found = desk.order(with_stock(20, [DEAR | {"id": " dear"}, CHEAP | {"demand": 0}, *new]), "2027-01-25")
    assert [(name, units) for name, _, units in lines(found)] == [
        ("dear", 70),
        ("Gold", 70),
        ("Tin", 210),
        ("Milk", 70),
    ]
    assert "3 items" in said(found, "New since") and "Tin every 21 days" in said(found, "New since")
    assert said(found, "On the Schedule but not in this export").endswith(": =Spare.")
    assert said(found, "On the Schedule but with no demand").endswith(": 007.")


def test_edits_to_the_schedule_are_followed(desk):
    desk.adopt(ITEMS, **TOGETHER)
    edit(C2="2w", D2="13 Jan 2027", B3="None", C3=None, B4=1)
    found = desk.order(with_stock(50), "2027-01-25")
    assert lines(found) == [("=Spare", "2027-01-25", 180), ("Dear", "2027-01-27", 130)]
    assert said(found, "Not ordered", "notes").endswith(": 007.")


def order_dates(desk, item_id):
    found = desk.order(with_stock(20), MONDAY, ahead=130)
    return [day for code, day, _ in lines(found) if code == item_id]


def test_a_typed_cycle_moves_no_other_items_day_of_the_month(desk):
    desk.adopt(ITEMS, holding_rate="25%", order_cost=15, base="1m", nested="yes", start=MONDAY)
    edit(C3=14)
    # 4 April is a Sunday.
    assert order_dates(desk, "Dear") == ["2027-01-04", "2027-02-04", "2027-03-04", "2027-04-02", "2027-05-04"]


def test_a_typed_month_keeps_its_day_among_groups_that_share_weeks(desk):
    desk.adopt(ITEMS, **TOGETHER)
    edit(C2="1m")
    assert order_dates(desk, "Dear") == ["2027-01-04", "2027-02-04", "2027-03-04", "2027-04-02", "2027-05-04"]


@pytest.mark.parametrize("cost", ["min_order_value", "joint_cost", "group_cost"])
def test_a_supplier_with_terms_of_its_own_may_be_missing_from_an_export(desk, cost):
    items = [DEAR | {"supplier": "North"}, CHEAP | {"supplier": "South"}]
    desk.adopt(items, **TOGETHER, by="supplier", **{cost: "South=80"})
    found = desk.order(with_stock(20, items[:1]), MONDAY)
    assert {line["id"] for line in found["orders"]} == {"Dear"}
    assert said(found, "On the Schedule but not in this export").endswith("007 (South).")
    assert not any("afresh" in warning for warning in found["warnings"])
    misspelt = desk.run("order", "export.csv", settings="kept.xlsx", status=2, **{cost: "Suoth=80"})
    assert "'Suoth', but there is no plan for it" in misspelt


def weekly_sales(units):
    days = [MONDAY - timedelta(7 * week) for week in range(len(units), 0, -1)]
    return [
        {"date": day, "id": "Dear", "demand": sold, "unit_cost": 90, "on_hand": 9}
        for day, sold in zip(days, units, strict=True)
    ]


@pytest.mark.parametrize(("weeks", "warned"), [(7, True), (20, False)])
def test_safety_stock_that_could_not_be_checked_is_warned_of(desk, weeks, warned):
    sales = weekly_sales([60 + week % 3 * 10 for week in range(weeks)])
    for found in desk.adopt(sales, **OPTIONS, service_level="95%"), desk.order(sales, MONDAY):
        assert any("too short to check the safety stock" in text for text in found["warnings"]) == warned


@pytest.mark.parametrize("days_ahead", [20, 60, 730])
def test_a_line_dated_ahead_does_not_lower_the_forecast(desk, days_ahead):
    today = date.today()
    sales = [DEAR | {"date": today - timedelta(day), "demand": 10, "on_hand": 0} for day in range(1, 200)]
    desk.adopt(sales, **OPTIONS | {"start": today}, forecast="auto")
    usual = desk.order(sales, today)
    found = desk.order([*sales, sales[0] | {"date": today + timedelta(days_ahead)}], today)
    assert lines(found) == lines(usual) != []
    assert "The forecast rests on the sales up to" in said(found, "The history runs on to")


def test_a_line_dated_ahead_is_warned_of_where_it_lowers_the_average(desk):
    today = date.today()
    sales = [DEAR | {"date": today - timedelta(day), "demand": 10} for day in range(1, 200)]
    desk.adopt(sales, **OPTIONS | {"start": today})
    found = desk.order([*sales, sales[0] | {"date": today + timedelta(60)}], today)
    assert f"(--history-to) to {today - timedelta(1)}" in said(found, "The history runs on to")


@pytest.mark.parametrize(("on_hand", "warned"), [(0, True), (5000, False)])
def test_an_order_for_an_item_that_has_stopped_selling_is_warned_of(desk, on_hand, warned):
    selling = weekly_sales([70] * 60)
    stopped = [sale | {"id": "Old", "on_hand": on_hand} for sale in selling[:40]]
    desk.adopt(selling + stopped, **OPTIONS, service_level="95%")
    warnings = desk.order(selling + stopped, MONDAY)["warnings"]
    assert any("though sales seem to have stopped: Old." in text for text in warnings) == warned


def test_safety_stock_alone_is_not_taken_for_a_slip_on_the_schedule(desk):
    spare = DEAR | {"demand": 4, "safety_stock": 6, "on_hand": 0}
    desk.adopt([spare], **OPTIONS)
    found = desk.order([spare], MONDAY)
    assert lines(found)[0][2] > 6
    assert not any("Over a year's demand" in text for text in found["warnings"])


@pytest.mark.parametrize(("weeks", "noted"), [(40, True), (52, False)])
def test_a_history_too_short_for_a_season_is_noted(desk, weeks, noted):
    found = desk.adopt(weekly_sales([70] * weeks), **OPTIONS, service_level="95%")
    assert any("no season is forecast" in text for text in found["notes"]) == noted


def test_the_orders_say_that_the_last_period_was_taken_for_part_of_one(desk):
    desk.adopt(weekly_sales([70] * 30), **OPTIONS, service_level="95%")
    assert said(desk.order(weekly_sales([70] * 29 + [10]), MONDAY), "The history's last period", "notes")


def test_a_group_that_was_changed_without_its_dates_is_pointed_out(desk):
    desk.adopt(ITEMS, **TOGETHER)
    edit(B4=1)
    assert "the group in B4 (=Spare)" in said(desk.order(with_stock(50), "2027-01-25"), "On sheet 'Schedule'")


@pytest.mark.parametrize(
    ("cell", "value", "words"),
    [
        ("C3", "soon", "not a length of time"),
        ("C3", 0, "cannot be a cycle"),
        ("C3", -7, "not a length of time"),
        ("C3", datetime(2027, 1, 4), "not a length of time"),
        ("C4", None, "Cycle (days) is blank"),
        ("D2", "01/02/2027", "could be"),
        ("D2", 7, "not a date"),
        ("D4", "#REF!", "shows #REF!"),
        ("B2", 1.5, "not a group"),
        ("A3", None, "Item is blank"),
        ("A4", "DEAR", "is in row 2 too"),
        ("D1", "Start", "no header 'First order'"),
    ],
)
def test_a_bad_edit_names_its_cell_and_adopting_again_cures_it(desk, cell, value, words):
    desk.adopt(ITEMS, **OPTIONS)
    edit(**{cell: value})
    fault = desk.run("order", "export.csv", settings="kept.xlsx", status=2)
    assert f"Sheet 'Schedule', cell {cell}: " in fault and words in fault
    desk.run("adopt", "kept.xlsx", output="kept.xlsx", start=MONDAY)
    assert desk.order(with_stock(20), MONDAY)["orders"]


def test_adopting_again_says_how_many_items_moved(desk):
    assert "moved" not in desk.adopt(ITEMS, **OPTIONS)["notes"][-1]
    again = desk.adopt([DEAR, CHEAP | {"unit_cost": 99}, DEAR | {"id": "A"}, DEAR | {"id": "B"}], **OPTIONS)
    assert "1 item moved to another cycle. It gained 2 items and lost 1." in again["notes"][-1]


def test_only_adopting_again_replaces_the_schedule(desk):
    desk.adopt(ITEMS, **OPTIONS)
    edit(C2=14)
    schedule = rows_of("Schedule")
    names = openpyxl.load_workbook("kept.xlsx").sheetnames
    desk.run("plan", "kept.xlsx", output="kept.xlsx")
    desk.run("order", "export.csv", settings="kept.xlsx", on="2027-01-11", output="kept.xlsx")
    assert "Schedule" in desk.run("plan", "export.csv", settings="kept.xlsx", output="kept.xlsx", status=2)
    assert rows_of("Schedule") == schedule
    assert openpyxl.load_workbook("kept.xlsx").sheetnames == names
    assert any("from 2027-01-11 to 2027-01-17" in str(row[0]) for row in rows_of("Orders"))


def test_a_users_workbook_keeps_its_own_schedule_sheet_and_gains_the_flags(desk):
    book = openpyxl.Workbook()
    for row in [list(DEAR), *(item.values() for item in with_stock(20, ITEMS[:2]))]:
        book.active.append(list(row))
    book.create_sheet("Schedule").append(["Monday", "Ann"])
    book.create_sheet("Settings").append(["cyclewise option", "Value"])
    for row in (("holding_rate", "25%"), ("start", "2027-01-04")):
        book["Settings"].append(row)
    book.save("mine.xlsx")
    desk.run("adopt", "mine.xlsx", order_cost=15, cycles="7,21", nested="yes")
    assert rows_of("Schedule", "mine-adopted.xlsx") == [["Monday", "Ann"]]
    assert settings("mine-adopted.xlsx").keys() == {"holding_rate", "order_cost", "cycles", "nested"}
    found = desk.run("order", "mine-adopted.xlsx", "--json", on=MONDAY)
    assert lines(found) == [("Dear", "2027-01-04", 70), ("007", "2027-01-04", 210)]


def test_without_a_schedule_or_without_codes_it_says_what_to_do(desk):
    assert "Adopt a plan first" in desk.run("order", desk.export(ITEMS), status=2, **OPTIONS)
    nameless = [{"demand": 5, "unit_cost": 2}, {"demand": 9, "unit_cost": 3}]
    assert "by their codes" in desk.run("adopt", desk.export(nameless), status=2, **OPTIONS)


def test_planning_afresh_is_advised_only_where_it_saves_over_two_percent(desk):
    def cost(price, days):
        return price * 0.25 * 10 * days / 2 + 15 * 365 / days

    desk.adopt(ITEMS, **TOGETHER)
    for price, advised in ((32, False), (40, True)):
        found = desk.order(with_stock(20, [DEAR, CHEAP | {"unit_cost": price}, SPARE]), "2027-01-25")
        saving = cost(price, 21) - cost(price, 7)
        assert saving > 0 and (saving > 0.02 * (cost(90, 7) + cost(price, 21) + cost(3, 21))) == advised
        assert any(f"save {saving:,.2f} a year" in text for text in found["warnings"]) == advised
        assert lines(found)[1] == ("007", "2027-01-25", 210)


def test_orders_stand_where_no_plan_could_be_made_afresh(desk):
    desk.adopt(ITEMS, **TOGETHER)
    found = desk.order(with_stock(20), "2027-01-25", max_stock_value=1)
    assert len(found["orders"]) == 3 and "max_stock_value" in said(found, "These figures could not")


def test_a_stale_export_is_told_by_its_stock_its_file_or_its_history(desk):
    desk.adopt(ITEMS, **OPTIONS | {"start": "2025-01-06"})
    assert desk.order(ITEMS, "2025-01-06")["warnings"] == []
    assert "3 items is just what it was" in said(desk.order(ITEMS, "2025-01-13"), "The export looks stale")
    assert desk.order(with_stock(430), "2025-01-13")["warnings"] == []

    os.utime("export.csv", (0, time.time() - 8 * 86400))
    assert "last saved" in said(
        desk.run("order", "export.csv", "--json", settings="kept.xlsx"), "The export looks"
    )

    days = [date(2024, 1, 7) + timedelta(weeks=week) for week in range(52)]
    sales = [{"date": day, "id": "Dear", "demand": 70, "unit_cost": 90, "on_hand": 9} for day in days]
    desk.adopt(sales, **OPTIONS | {"start": "2025-01-06", "history_from": "2024-01-07"})
    assert "history_from" not in settings()
    assert not any("stale" in text for text in desk.order(sales, "2025-01-06")["warnings"])
    assert "its history ends on" in said(desk.order(sales, "2025-03-03"), "The export looks stale")


def test_overstock_held_orders_and_orders_that_cannot_be_filled_are_named(desk):
    items = [
        DEAR | {"supplier": "Full", "on_hand": 7950},
        DEAR | {"id": "Wait", "supplier": "Held", "on_hand": 100, "safety_stock": 20},
        DEAR | {"id": "Milk", "supplier": "Short", "on_hand": 20, "shelf_life": 8},
    ]
    options = OPTIONS | {"cycles": 7, "by": "supplier"}
    desk.adopt(items, **options)
    edit(E2=MONDAY, E3=MONDAY, E4=MONDAY)
    found = desk.order(items, MONDAY, min_order_value=9000)
    assert [(line["id"], line["note"]) for line in found["orders"]] == [
        ("Milk", "Under the minimum order by 2,700.00")
    ]
    assert "(Short on 2027-01-04)" in said(found, "Under the minimum order")
    assert "(Held on 2027-01-04)" in said(found, "Held", "notes")
    assert "(Dear) has 7,950 where 90 would do" in said(found, "Overstocked", "notes")


def test_suppliers_in_one_plan_each_reach_the_minimum(desk):
    items = [
        DEAR | {"supplier": "North", "on_hand": 20},
        DEAR | {"id": "B", "supplier": "South", "on_hand": 20},
    ]
    found = desk.adopt(items, **OPTIONS, min_order_value=9000)
    assert [line["value"] for line in found["orders"]] == [9000, 9000]
    assert "by" in said(found, "Each supplier's order")


def test_a_rolling_run_of_months_is_read_whole_as_its_months_change(desk):
    def export(first):
        months = [
            f"{date(2026 + month // 12, month % 12 + 1, 1):%b %Y}" for month in range(first, first + 12)
        ]
        units = [100 if month < 12 else 1300 for month in range(first, first + 12)]
        return save_csv(
            desk.folder / "months.csv", [["SKU", "Unit cost", "On hand", *months], ["A", 9, 0, *units]]
        )

    desk.run("adopt", str(export(0)), output="kept.xlsx", **OPTIONS | {"cycles": 7})
    found = desk.run("order", str(export(1)), "--json", settings="kept.xlsx", on="2027-02-01")
    assert found["orders"][0]["quantity"] == pytest.approx(2400 * 7 / 365, rel=0.01)


@pytest.mark.slow
def test_a_folder_of_exports_gets_orders_for_each(desk):
    desk.adopt(ITEMS, **TOGETHER)
    (desk.folder / "sites").mkdir()
    for name, units in (("east", 20), ("west", 900)):
        (desk.folder / desk.export(with_stock(units))).rename(desk.folder / "sites" / f"{name}.csv")
    printed = desk.run("order", "sites", settings="kept.xlsx", on="2027-01-25")
    assert "3 order lines in 1 delivery, worth 7,350.00" in printed and "wrote west-orders.xlsx" in printed


def test_stock_and_open_orders_on_their_own_sheets_are_used_or_named(desk):
    def save(name, **sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        book.save(name)

    header = ["SKU", "Annual demand", "Unit cost", "Lead time", "On hand", "Reserved", "Quarantined"]
    items = [header, *([name, 3650, 90, 2, 60, 40, 5] for name in "ABC"), ["Dead", 0, 90, 2, 700, 0, 0]]
    due = {"A": date(2027, 1, 12), "B": date(2027, 6, 1), "C": date(2027, 1, 5)}
    open_orders = [["SKU", "On order", "Due date"], *([name, 30, day] for name, day in due.items())]
    save("week.xlsx", Items=items, Purchases=open_orders)
    desk.run("adopt", "week.xlsx", output="kept.xlsx", **OPTIONS)
    found = desk.run("order", "week.xlsx", "--json", settings="kept.xlsx", on="2027-01-11", output="out.xlsx")
    assert [(name, units) for name, _, units in lines(found)] == [("A", 40), ("B", 70), ("C", 40)]
    assert "(C)" in said(found, "Open orders are overdue")
    assert "Dead has 700" in said(found, "In stock or on order", "notes")
    for book in ("kept.xlsx", "out.xlsx"):
        assert sum("'Quarantined'" in str(row[0]) for row in rows_of("Orders", book)) == 1


def test_adopting_confirms_no_column_that_the_user_left_open(desk):
    # The minimums disagree, so they cannot be used, and nothing is on order yet.
    items = [
        DEAR | {"min_order_value": 10, "on_order": None},
        CHEAP | {"min_order_value": 99, "on_order": None},
    ]
    desk.adopt(items, **TOGETHER)
    found = desk.order([item | {"on_hand": 20, "on_order": 30} for item in items], "2027-01-25")
    assert [units for _, _, units in lines(found)] == [40, 180]
    assert "left out" in said(found, "'min_order_value'")


def test_a_schedule_typed_in_the_stored_format_is_read_whatever_else_it_holds(desk):
    book = openpyxl.Workbook()
    book.active.title = "Schedule"
    for row in (
        ["First order", "Item", "Buyer", "Vendor", "Group", "Cycle (days)", "Order at least"],
        [date(2026, 12, 31), 7, "Ann", "North", 1, 365 / 12],
        [None, None, "A remark between the rows"],
        ["2027-01-07", "7", None, "South", "2", "3w", 500],
    ):
        book.active.append(row)
    book.save("kept.xlsx")
    items = [DEAR | {"id": "7", "supplier": name, "on_hand": 70} for name in ("North", "South")]
    found = desk.order(items, "2027-01-25", **OPTIONS, by="supplier")
    # 31 January and 28 February are Sundays, so those orders go out on the Fridays before.
    assert [(line["by"], line["date"], line["quantity"]) for line in found["orders"]] == [
        ("South", "2027-01-28", 500),
        ("North", "2027-01-29", 10 * (4 + 28 + 2) - 70),
    ]


def test_the_orders_for_a_workbook_with_macros_go_in_a_plain_one(desk):
    desk.adopt(with_stock(20), **OPTIONS)
    (desk.folder / "kept.xlsx").rename(desk.folder / "mine.xlsm")
    assert "Wrote mine-orders.xlsx" in desk.run("order", "mine.xlsm", on=MONDAY)


def test_a_first_order_far_in_the_future_is_a_bad_edit(desk):
    desk.adopt(ITEMS, **OPTIONS)
    edit(D3=datetime(2028, 1, 4))
    fault = desk.run("order", "export.csv", settings="kept.xlsx", on=MONDAY, status=2)
    assert "cell D3: First order is 2028-01-04" in fault and "type none under Group" in fault
    edit(D3=datetime(2027, 3, 1))
    assert ("007", "2027-01-04", 10 * (56 + 2) - 500) in lines(desk.order(ITEMS, MONDAY))


def test_a_plan_may_be_adopted_months_before_it_begins(desk):
    desk.adopt(ITEMS, **OPTIONS | {"start": "2027-09-06"})
    assert desk.order(with_stock(3000), MONDAY)["orders"] == []


def test_all_bad_cells_are_named_at_once(desk):
    desk.adopt(ITEMS, **OPTIONS)
    edit(B2="stop", C2="soon", C3="soon", D4=datetime(2072, 1, 4), A5="dear", B5=1, C5=7, D5=MONDAY)
    heading, *faults = desk.run("order", "export.csv", settings="kept.xlsx", on=MONDAY, status=2).splitlines()
    assert "5 cells to correct" in heading
    assert [text.split(":")[0] for text in faults] == ["Cell B2", "Cells C2 and C3", "Cell D4", "Cell A5"]


def test_over_a_years_demand_is_warned_of_unless_a_pack_or_moq_forces_it(desk):
    desk.adopt(ITEMS, **TOGETHER)
    edit(C3=2100, F1="Order at least", F2=9000)
    found = desk.order(with_stock(20, [DEAR, CHEAP, SPARE | {"moq": 5000}]), MONDAY)
    assert found["warnings"][0].startswith(
        "Over a year's demand is ordered: 9,000 of Dear (cell F2) and 21,000 of 007 (cell C3). "
    )


def test_codes_match_without_their_leading_zeros_where_that_is_unambiguous(desk):
    desk.adopt([CHEAP, CHEAP | {"id": "01"}, CHEAP | {"id": "001"}, DEAR], **TOGETHER)
    edit(C2=14)
    found = desk.order(with_stock(20, [CHEAP | {"id": "7"}, CHEAP | {"id": "1"}, DEAR]), MONDAY)
    assert lines(found)[0] == ("7", "2027-01-04", 140)
    assert "7 was taken for 007" in said(found, "The export and the Schedule differ", "notes")
    assert "1 item. Each joins the cheapest group of its supplier: 1 every 21" in said(found, "New since")
    assert said(found, "On the Schedule but").endswith(": 01 and 001.")


@pytest.mark.parametrize(
    ("supplier", "units", "dates"),
    [("North", 70, "every 7 days from 2027-01-04 (group 1)"), ("Renamed", 210, "on its old dates")],
)
def test_an_item_that_changed_supplier_is_said_once_to_have_moved(desk, supplier, units, dates):
    desk.adopt([DEAR | {"supplier": "North"}, CHEAP | {"supplier": "South"}], **OPTIONS, by="supplier")
    edit(E2=MONDAY, E3=MONDAY)
    found = desk.order(with_stock(20, [DEAR | {"supplier": "North"}, CHEAP | {"supplier": supplier}]), MONDAY)
    assert ("007", "2027-01-04", units) in lines(found)
    (text,) = [text for text in found["warnings"] if "007" in text]
    assert text.startswith(f"Moved since the plan was adopted: 007 from South to {supplier}, {dates}.")


def test_an_export_that_mostly_does_not_match_is_the_first_warning(desk):
    desk.adopt(ITEMS, **OPTIONS)
    found = desk.order([DEAR, CHEAP | {"id": "X1"}, CHEAP | {"id": "X2"}], "2027-01-25")
    assert found["warnings"][0].startswith("Most of this export does not match the Schedule, which has 1 of")


def test_an_item_that_has_never_sold_is_named(desk):
    desk.adopt(ITEMS, **OPTIONS)
    unsold = DEAR | {"demand": 0, "on_hand": 0}
    found = desk.order([unsold, CHEAP, SPARE, unsold | {"id": "New"}], MONDAY)
    assert "no sales: New. Order" in said(found, "Not ordered", "notes")


def test_a_stopped_item_stays_stopped_when_the_plan_is_adopted_again(desk):
    items = with_stock(20, [item | {"supplier": "Acme"} for item in ITEMS])
    alone = desk.adopt(items[2:], **OPTIONS, by="supplier")
    desk.adopt(items, **OPTIONS, by="supplier")
    edit(C2="none", C3="None", D4="a spoilt cell")
    again = desk.adopt([items[0], items[2]], **OPTIONS, by="supplier")
    assert again["total_cost"] == alone["total_cost"] and lines(again) == lines(alone)
    assert "Still stopped, and left out of the plan: Dear and 007." in again["notes"][-1]
    assert [row[:3] for row in rows_of("Schedule")[2:]] == [["Dear", "Acme", "none"], ["007", "Acme", "none"]]
    assert lines(desk.order(items, MONDAY)) == lines(alone)


@pytest.mark.parametrize(("weeks", "warned"), [(52, True), (104, False)])
def test_a_much_shorter_history_than_the_adopted_one_is_warned_of(desk, weeks, warned):
    days = [MONDAY - timedelta(1 + 7 * week) for week in range(156)]
    sales = [{"date": day, "id": "Dear", "demand": 70, "unit_cost": 90, "on_hand": 9} for day in days]
    desk.adopt(sales, **OPTIONS)
    warnings = desk.order(sales[:weeks], MONDAY)["warnings"]
    assert (
        any("364 days of history, and the plan was adopted on 1,092" in text for text in warnings) == warned
    )
    assert any("of history, and" in text for text in warnings) == warned


def test_the_terminal_begins_with_the_orders_and_leaves_out_each_columns_source(desk):
    items = [DEAR | {"id": f"P{number}", "on_hand": 20} for number in range(30)]
    desk.adopt(items, **OPTIONS)
    printed = desk.run("order", "export.csv", settings="kept.xlsx", on=MONDAY)
    assert printed.startswith("To order from") and " P29 " in printed and "comes from" not in printed


def test_a_need_for_part_of_a_unit_is_explained_and_levels_round_up_to_hundredths(desk):
    slow = {"id": "Slow", "demand": 8, "unit_cost": 9, "on_hand": 5, "safety_stock": 4.85, "pack_size": 1}
    desk.adopt(
        [slow | {"moq": 12}, slow | {"id": "Few", "on_hand": 2}],
        **TOGETHER | {"cycles": 7},
        whole_packs="yes",
    )
    desk.run("order", "export.csv", settings="kept.xlsx", on=MONDAY, output="out.xlsx", levels="levels.csv")
    header, *rows = rows_of("Orders", "out.xlsx")
    assert [row[header.index("Why")] for row in rows[:2]] == [
        "Due, and under its level by part of a unit, which takes a whole one to cover; raised to the minimum "
        "quantity of 12; that is over a year's demand.",
        "Due, and 3 under its level.",
    ]
    # The level is 4.85 + 8 * 7 / 365 = 5.0034.
    assert (desk.folder / "levels.csv").read_text("utf-8-sig").splitlines()[1].endswith(",5.01")


def test_overstock_speaks_of_open_orders_only_where_there_are_some(desk):
    desk.adopt(ITEMS, **OPTIONS)
    assert said(desk.order([DEAR | {"on_hand": 900}], MONDAY), "Overstocked (1 item)", "notes")
    assert said(desk.order([DEAR | {"on_order": 900}], MONDAY), "Overstocked, counting open", "notes")


def test_a_new_items_group_does_not_follow_the_spread_of_its_few_sales(desk):
    def sales(name, units):
        days = [MONDAY - timedelta(1 + 7 * week) for week in range(52)]
        usual = {"id": name, "unit_cost": 90 if name == "Dear" else 12, "on_hand": 9}
        return [usual | {"date": day, "demand": units[week % 2]} for week, day in enumerate(days)]

    old = sales("Dear", [70, 70]) + sales("Slow", [7, 7])
    desk.adopt(old, **TOGETHER, service_level="99%")
    for units in ([70, 70], [5, 135]):
        assert "New every 21 days" in said(desk.order(old + sales("New", units), MONDAY), "New since")
