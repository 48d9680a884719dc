"""Lines are added up into items. Each expected figure is worked out here from the lines themselves."""

import random
import statistics
from collections import defaultdict
from datetime import date, datetime, timedelta

import pytest

from cyclewise.errors import InputError
from cyclewise.itemlist import read_items
from cyclewise.itemlist.history.timeline import read_moment
from cyclewise.pipeline import run
from cyclewise.report.check import findings
from cyclewise.schema.option_parsing import parse_options
from cyclewise.sheets.cells import Grid


def read(cells, **options):
    return read_items([Grid(cells, "Sales", from_file=True)], parse_options(options))


COSTS = {"holding_rate": "25%", "order_cost": 20}
HEADER = ["Date", "Item", "Units sold", "Unit cost"]
START = date(2026, 1, 1)
PRICES = {"K10": 40, "K20": 16, "K30": 2, "K40": 9}
# 146 days, which is two fifths of a year.
SALES = [
    (0, "K10", 1),
    (0, "K20", 1),
    (0, "K30", 1),
    (0, "K40", 1),
    (1, "K10", 15),
    (21, "K20", 24),
    (30, "K30", 2),
    (40, "K40", 27),
    (60, "K10", 21),
    (66, "K20", 38),
    (90, "K30", 11),
    (113, "K40", 21),
    (145, "K10", 4),
]
LINES = [[START + timedelta(day), item, units, PRICES[item]] for day, item, units in SALES]
RIGHT = {"K10": (102.5, 40), "K20": (157.5, 16), "K30": (35, 2), "K40": (122.5, 9)}


def items(table):
    pairs = zip(table.numbers["demand"].tolist(), table.numbers["unit_cost"].tolist(), strict=True)
    return {name: pytest.approx(pair) for name, pair in zip(table.ids, pairs, strict=True)}


def assumed(table):
    return list(dict(table.assumed))


def test_lines_become_annual_items_with_no_doubt():
    table = read([HEADER, *LINES], **COSTS)
    assert (items(table), table.warnings, table.skipped) == (RIGHT, [], [])
    assert table.history == (START, date(2026, 5, 26), 13)


def test_returns_are_netted_and_costs_weighted():
    more = [[date(2026, 1, 10), " k10", -3, 40], [date(2026, 1, 21), "K20", 10, 32]]
    table = read([HEADER, *LINES, *more], **COSTS)
    assert items(table) == RIGHT | {"K10": (95, 40), "K20": (182.5, (63 * 16 + 320) / 73)}


@pytest.mark.parametrize("seed", range(20))
def test_random_histories_match_a_plain_sum(seed):
    draw = random.Random(seed)
    lines = [
        [
            START + timedelta(draw.randrange(400)),
            f"P{draw.randrange(6)}",
            draw.choice([-1, *range(1, 30)]),
            draw.uniform(5, 7),
        ]
        for _ in range(300)
    ]
    first, last = min(line[0] for line in lines), max(line[0] for line in lines)
    days, units, value, weekly = (
        (last - first).days + 1,
        defaultdict(int),
        defaultdict(float),
        defaultdict(int),
    )
    for day, item, quantity, cost in lines:
        units[item] += quantity
        value[item] += quantity * cost
        weekly[item, (day - first).days // 7] += quantity
    table = read([HEADER, *lines], **COSTS, service_level="95%")
    assert items(table) == {item: (units[item] * 365 / days, value[item] / units[item]) for item in units}
    spreads = [statistics.stdev(weekly[item, week] for week in range(days // 7)) for item in table.ids]
    assert table.numbers["demand_sd"] == pytest.approx([spread * (365 / 7) ** 0.5 for spread in spreads])


@pytest.mark.parametrize(
    "write",
    [
        lambda day: datetime(day.year, day.month, day.day, 10, 15),
        "{:%d/%m/%Y}".format,
        "{:%m/%d/%y} 1:05 PM".format,
        "{:%d.%m.%Y}".format,
        "{:%Y%m%d}".format,
        lambda day: float(f"{day:%Y%m%d}"),
        "{:%a, %d %b %Y}".format,
        "{0.year}年{0.month}月{0.day}日".format,
        "{:%Y-%m-%d}T10:15:00+01:00".format,
    ],
)
def test_dates_are_known_by_their_cells_in_any_language(write):
    rows = [["日期", "物料", "数量", "单价"], *([write(day), *rest] for day, *rest in LINES)]
    assert items(read(rows, **COSTS, column="id=物料; demand=数量; unit_cost=单价")) == RIGHT


@pytest.mark.parametrize(
    ("dates", "in_a_year"),
    [
        (["2026-01", "2026-02", "2026-03"], 4),
        (["Jan 26", "Feb 26", "Apr 26"], 3),
        ([202511.0, 202512.0, 202601.0], 4),
        (["01/01/2026", "01/02/2026", "01/03/2026"], 4),
        ([date(2026, 1, 31), date(2026, 2, 28), date(2026, 3, 31)], 4),
        ([date(2026, 3, 31), date(2026, 6, 30), date(2026, 9, 30)], 4 / 3),
        (["Q1 2026", "Q2 2026", "Q3 2026"], 4 / 3),
        ([date(2026, 1, 5), date(2026, 1, 12), date(2026, 1, 26)], 365 / 28),
        (["2026-W01", "2026-W02", "2026-W03"], 365 / 21),
        ([date(2026, 1, 1), date(2026, 7, 2), date(2026, 12, 31)], 1),
    ],
)
def test_dates_that_stand_for_periods_cover_them_whole(dates, in_a_year):
    table = read([HEADER, *([day, item, 10, 2] for day in dates for item in "AB")], **COSTS)
    assert table.numbers["demand"] == pytest.approx([30 * in_a_year] * 2)


@pytest.mark.parametrize("month", ["{:%B}".format, "{0.month}".format])
def test_a_year_and_a_month_in_two_columns_are_a_date(month):
    days = [date(2025, 11, 1), date(2025, 12, 1), date(2026, 1, 1), date(2026, 11, 1)]
    rows = [
        ["Year", "Month", *HEADER[1:]],
        *([day.year, month(day), item, 13, 2] for day in days for item in "AB"),
    ]
    assert read(rows, **COSTS).numbers["demand"] == pytest.approx([48, 48])


@pytest.mark.parametrize(
    ("header", "periods", "in_a_year"),
    [
        (["Month"], [["Nov"], ["Dec"], ["Jan"], ["Feb"]], 3),
        (["Week"], [[51], [52], [1], [2]], 365 / 28),
        (["Year", "Week"], [[2025, 1], [2025, 2], [2026, 1], [2026, 2]], 365 / 28),
        (["Quarter"], [["Q1"], ["Q2"], ["Q3"], ["Q4"]], 1),
        (["Year"], [[2023], [2024], [2025], [2026]], 1 / 4),
    ],
)
def test_periods_with_no_dates_are_counted(header, periods, in_a_year):
    table = read(
        [[*header, *HEADER[1:]], *([*when, item, 10, 2] for item in "AB" for when in periods)], **COSTS
    )
    assert table.numbers["demand"] == pytest.approx([40 * in_a_year] * 2)
    assert (table.history.first, assumed(table)) == (
        (None, ["date"]) if header != ["Year"] else (date(2023, 1, 1), [])
    )


@pytest.mark.parametrize(
    ("header", "cells", "doubt"),
    [
        ("Type", ["OUT", "IN"], "Type=OUT"),
        ("UOM", ["EA", "BOX"], "differs among the lines of K10"),
    ],
)
def test_a_column_that_changes_what_the_lines_mean_is_pointed_out(header, cells, doubt):
    rows = [[*HEADER, header], *([*line, cells[0]] for line in LINES[:-1]), [*LINES[-1], cells[1]]]
    assert doubt in dict(read(rows, **COSTS).assumed)["demand"]


def test_dates_that_read_both_ways_are_asked_about_and_the_range_settles_them():
    rows = [HEADER, *([day, "A", 10, 2] for day in ("02/03/2026", "05/04/2026", "07/06/2026"))]
    with pytest.raises(InputError, match="day first or the month first") as raised:
        read(rows, **COSTS)
    assert raised.value.option == "history_from"
    table = read(rows, **COSTS, history_from="2026-03-01", history_to="2026-06-08")
    assert table.numbers["demand"] == pytest.approx([30 * 365 / 100])


def test_dates_in_two_spellings_all_count():
    rows = [HEADER, *([f"2026-01-0{1 + n % 9}", "A", 1, 2] for n in range(300)), ["12/31/2026", "A", 1, 2]]
    assert read(rows, **COSTS).numbers["demand"] == pytest.approx([301])


def test_of_several_dates_the_first_is_the_sales():
    rows = [[*HEADER[1:], "Ordered", "Shipped"], *([*rest, day, day + timedelta(3)] for day, *rest in LINES)]
    table = read(rows, **COSTS)
    assert (items(table), table.columns["date"], table.warnings) == (RIGHT, "Ordered", [])
    assert items(read(rows, **COSTS, column="date=Shipped")) == RIGHT


@pytest.mark.parametrize(
    ("header", "doubts"),
    [("Total cost", []), ("COGS", []), ("Cost", ["line_cost"]), ("Amount", ["line_cost"])],
)
def test_a_lines_whole_cost_is_divided_by_its_quantity(header, doubts):
    table = read([[*HEADER[:3], header], *([*line[:3], line[2] * line[3]] for line in LINES)], **COSTS)
    assert (items(table), assumed(table)) == (RIGHT, doubts)


def test_each_lines_price_unit_is_its_own():
    lines = [[*line[:3], line[3] * per, per] for line, per in zip(LINES, [1, 100, 10] * 5, strict=False)]
    assert items(read([[*HEADER[:3], "Moving price", "Price unit"], *lines], **COSTS)) == RIGHT


MOVEMENTS = [
    ["Posting date", "Material", "Quantity", "Unit cost", "Type"],
    *([day, item, -units, cost, 261.0] for day, item, units, cost in LINES),
    *([date(2026, 1, 31), item, 500, cost, 101.0] for item, cost in PRICES.items()),
]


@pytest.mark.parametrize("where", ["Type=261", "type = 261|262", "Type<>101", "Quantity<0", "E=261"])
def test_where_picks_the_issues_and_their_signs_are_turned(where):
    table = read(MOVEMENTS, **COSTS, where=where)
    assert (items(table), assumed(table)) == (RIGHT, [])
    assert any(note.endswith(": 4 lines.") for note in table.notes)


def test_all_stock_movements_are_a_question():
    with pytest.raises(InputError, match=r"negative in 13 lines and positive in 4.*Quantity<0"):
        read(MOVEMENTS, **COSTS)


def test_movements_that_are_all_positive_are_a_guess_even_where_named():
    rows = [[*HEADER, "tipo_mov"], *([*line, "S"] for line in LINES), [START, "K10", 500, 40, "E"]]
    assert "tipo_mov=S" in dict(read(rows, **COSTS, column="demand=Units sold").assumed)["demand"]
    assert read(rows, **COSTS, where="tipo_mov=S").warnings == []


def test_a_reversal_among_issues_is_netted():
    table = read([*MOVEMENTS, [date(2026, 2, 1), "K30", 2, 2, 262.0]], **COSTS, where="Type=261|262")
    assert items(table)["K30"] == (30, 2)


def test_the_history_is_that_of_the_whole_sheet_before_where():
    assert items(read([HEADER, *LINES], **COSTS, where="Item=K30")) == {"K30": RIGHT["K30"]}


def test_where_says_what_the_column_has():
    with pytest.raises(InputError, match=r"leaves no line.*'261' and '101'"):
        read(MOVEMENTS, **COSTS, where="Type=Issue")
    assert "'2611', which no line has" in read(MOVEMENTS, **COSTS, where="Type=261|2611").warnings[-1]


def test_every_line_is_accounted_for():
    odd = [
        [START, "K10", "many", 40],
        [START, None, 5, 40],
        [None, "Grand total", 167, None],
        HEADER,
        [None, "K30", 2, None],
    ]
    table = read([HEADER, *LINES, *odd], **COSTS)
    assert [(row.row, row.field) for row in table.skipped] == [(15, "demand"), (16, "id")]
    assert "Not added up: 2 lines passed over as totals, headers or remarks (rows 17 and 18)." in table.notes
    assert ["no date that can be read: 1 line (row 19)" in text for text in table.warnings] == [True, False]
    assert (table.history.lines, items(table)["K30"]) == (14, (40, 2))


def test_a_days_total_is_no_item_but_an_oil_called_total_is():
    more = [[START, "Total", 4, None], [START, "Total Quartz 9000", 2, 5], [None, "K10 Total", 41, None]]
    assert items(read([HEADER, *LINES, *more], **COSTS)) == RIGHT | {"Total Quartz 9000": (5, 5)}


def test_options_that_do_not_apply_are_named():
    assert (
        "demand_per (--demand-per) was not used"
        in read([HEADER, *LINES], **COSTS, rows="lines", demand_per="month").warnings[0]
    )
    assert any(
        "history_to (--history-to) was not" in text
        for text in read([HEADER, *LINES[:4]], **COSTS, history_to=START).warnings
    )


def test_the_dates_given_set_the_length_and_leave_out_other_lines():
    table = read([HEADER, *LINES], **COSTS, history_from="2026-01-02", history_to="2026-04-11")
    assert items(table)["K10"] == (36 * 365 / 100, 40)
    assert any(note.startswith("Not added up: 6 lines outside") for note in table.notes)


def test_undated_repeats_stay_apart_until_rows_says_lines():
    rows = [line[1:] for line in (HEADER, *LINES)]
    apart = read(rows, **COSTS)
    assert (
        len(apart.ids) == 13 and "id" in assumed(apart) and any("--rows" in text for text in apart.warnings)
    )
    added = read(rows, **COSTS, rows="lines", demand_per="146d")
    assert (items(added), added.warnings) == (RIGHT, [])
    assert assumed(read(rows, **COSTS, rows="lines")) == ["demand"]


def test_annual_demand_beside_a_date_is_no_history():
    rows = [
        ["Item", "Last count", "Annual demand", "Unit cost"],
        ["A", START, 10, 2],
        ["A", date(2026, 3, 9), 30, 2],
    ]
    table = read(rows, **COSTS)
    assert (table.numbers["demand"].tolist(), table.history) == ([10, 30], None)


def test_an_orders_id_is_not_the_items():
    header = ["Name", "Created at", "Lineitem quantity", "Lineitem name", "Lineitem price", "Id"]
    lines = [
        [f"#{day}", day, units, item, cost, 9000.0 + at if at > 3 else None]
        for at, (day, item, units, cost) in enumerate(LINES)
    ]
    table = read([header, *lines], **COSTS)
    assert (items(table), assumed(table)) == (RIGHT, ["unit_cost"])


def test_dated_rows_with_no_known_id_are_added_up_by_the_label_that_keeps_its_price():
    table = read([["Kuupäev", "Kaup", *HEADER[2:]], *LINES], **COSTS)
    assert (items(table), assumed(table)) == (RIGHT, ["id"])


def test_dated_rows_with_only_a_category_are_a_question():
    lines = [[day, ["Tools", "Parts"][at % 2], 5, 2 + at] for at, (day, *_) in enumerate(LINES)]
    with pytest.raises(InputError, match="no id") as raised:
        read([["Date", "Category", *HEADER[2:]], *lines], **COSTS)
    assert raised.value.field == "id"


def test_lines_are_added_up_within_each_plan_and_other_fields_are_the_latest():
    lines = [
        [*line, "North" if line[2] > 10 else "South", f"Vendor {line[0].month}"] for line in reversed(LINES)
    ]
    table = read([[*HEADER, "Site", "Supplier"], *lines], **COSTS, by="Site")
    found = zip(table.ids, table.by, table.suppliers, table.numbers["demand"].tolist(), strict=True)
    assert [row[1:] for row in found if row[0] == "K10"] == [
        ("South", "Vendor 5", 12.5),
        ("North", "Vendor 3", 90),
    ]


def daily(item, first, last):
    return [[START + timedelta(day), item, 1, 2] for day in range(first, last, 2)]


@pytest.mark.parametrize(
    ("lines", "warning"),
    [
        (daily("A", 0, 60), "covers only 59 days"),
        ([*daily("A", 0, 200), [date(2016, 1, 1), "A", 1, 2]], "stray date, 2016-01-01"),
        ([*daily("A", 0, 365), *daily("NEW", 250, 365)], "NEW began selling"),
        ([*daily("A", 0, 365), *daily("OLD", 0, 150)], "OLD stopped selling"),
        (
            [[f"2026-{month:02}", "A", 100 if month < 6 else 20, 2] for month in range(1, 7)],
            "last month is far below",
        ),
    ],
)
def test_what_makes_the_average_mislead_is_named(lines, warning):
    assert any(warning in text for text in read([HEADER, *lines], **COSTS).warnings)


def test_items_that_sell_seldom_are_named_only_for_safety_stock():
    rows = [[*HEADER, "Lead time"], *([*line, 7] for line in LINES)]
    assert read(rows, **COSTS).warnings == []
    assert read(rows, **COSTS, service_level=0.9).warnings == []
    (warning,) = read(rows, **COSTS, service_level=0.9, forecast="average").warnings
    assert "sold nothing in most periods" in warning


@pytest.mark.parametrize("seed", range(150))
def test_any_cells_give_items_or_a_clear_error(seed):
    draw = random.Random(seed)
    junk = [
        None,
        "",
        "#N/A",
        -1e300,
        1e300,
        "1,234",
        True,
        "0001-01-01",
        "31/31/31",
        "2026-W99",
        "Total",
        date.max,
        0,
        "9" * 70,
    ]
    rows = [[draw.choice(junk) if draw.random() < 0.15 else cell for cell in line] for line in LINES]
    options = draw.choice(
        [
            {},
            {"rows": "lines"},
            {"service_level": 0.9},
            {"history_to": "2026-02-01"},
            {"where": "Date>2026-01-05"},
        ]
    )
    try:
        table = read([HEADER, *rows], **COSTS, **options)
    except InputError as fault:
        assert str(fault).endswith(".")
    else:
        assert all(0 < demand < float("inf") for demand in table.numbers["demand"])


@pytest.mark.parametrize("cell", ["K10", "12", 46000.0, "2026", "10.5", "A-2026-01", "May", "17670-51384-MA"])
def test_codes_and_figures_are_no_dates(cell):
    assert read_moment(cell, serials=False) is None


def test_all_bad_lines_are_counted_though_only_the_first_are_listed():
    lines = [[date(2026, 1, 1) + timedelta(n % 365), "A", None if n % 2 else 3, 2] for n in range(2400)]
    verdict, detail = findings(run([Grid([HEADER, *lines], "Sales", from_file=True)], COSTS))[0]
    assert verdict.startswith("1,200 problems")
    assert "1,200 rows that could not be read (1,000 are listed)" in detail


def test_priced_lines_on_another_sheet_are_named_beside_a_summary_of_them():
    lines = [[date(2026, month, 1), item, 3, 2] for month in range(1, 13) for item in "AB"]
    sales = Grid([["Date", "Item", "Quantity", "Cost price"], *lines], "Sales", from_file=True)
    summary = Grid([["Row Labels", "Demand", "Holding cost"], ["Tools", 72, 1]], "Pivot", from_file=True)
    table = read_items([sales, summary], parse_options({"order_cost": 20}))
    assert table.sheet == "Pivot"
    assert any("like an item list: sheet 'Sales'" in text for text in (*table.notes, *table.warnings))
