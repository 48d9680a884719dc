"""Invented inputs of every kind that the releases planned. Add to them freely, but change none.

Each is planned by the command, and its first sheet is also given to every worksheet function.
"""

from datetime import datetime, timedelta
from typing import NamedTuple

from tests.helpers import with_column

USUAL = {"holding_rate": "25%", "order_cost": "15", "start": "2027-01-04"}


class Sample(NamedTuple):
    content: dict[str, list] | str  # the rows of each sheet of a workbook, or the text of a CSV file
    options: dict[str, str]


def sheet(rows, /, **options):
    return Sample({"Items": rows}, USUAL | options)


def book(sheets, **options):
    return Sample(sheets, USUAL | options)


def text(lines, **options):
    return Sample("\n".join(lines), USUAL | options)


IDS = ["A1", "A2", "A3", "B1", "B2", "B3"]
DEMAND = [5281, 5886, 319, 2670, 9700, 186]
COST = [16.63, 3.77, 18.21, 16.91, 1.25, 10.52]
SUPPLIER = ["North"] * 3 + ["South"] * 3
PLAIN = [["SKU", "Annual demand", "Unit cost"], *map(list, zip(IDS, DEMAND, COST, strict=True))]
PRICES = [["SKU", "Unit cost", "Supplier"], *map(list, zip(IDS, COST, SUPPLIER, strict=True))]
MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]
COLUMNS = {
    "Supplier": SUPPLIER,
    "Description": ["Bolt", "Nut", "Hinge", "Latch", "Washer", "Rivet"],
    "Holding cost": [4.1, 0.9, 5.5, 3.2, 0.4, 2.6],
    "Order cost": [7, 14, 21, 11, 58, 26],
    "Joint cost": [40, 40, 40, 15, 15, 15],
    "MOQ": [50, None, 100, 150, None, None],
    "Shelf life": [None, 20, None, None, 90, None],
    "Pack size": [12, 50, 10, 24, 144, 5],
    "Std. deviation": [410, 520, 45, 90, 700, 30],
    "Lead time": [3, 10, 21, 5, 2, 14],
    "Review period": [30, 30, 10, 14, 45, 90],
    "On hand": [300, 20, 40, 0, 2500, 15],
    "On order": [0, 100, 0, 50, 0, 0],
    "Min order value": [2500, 2500, 2500, 1800, 1800, 1800],
    "Free delivery from": [3000, 3000, 3000, 2000, 2000, 2000],
    "Delivery fee": [25, 25, 25, 40, 40, 40],
    "Price breaks": ["250:16.20, 900:15.90", None, None, "200:16.50", None, None],
    "Selling price": [30, 7, 35, 29, 3, 20],
    "Last updated": [datetime(2026, 3, day) for day in range(1, 7)],
}


def having(*headers, rows=PLAIN):
    for header in headers:
        rows = with_column(rows, header, COLUMNS[header])
    return rows


def headed(*headers):
    return [list(headers), *PLAIN[1:]]


def sold(item, period, periods_a_year):
    """Return uneven whole units that come to about the item's annual demand."""
    return round(DEMAND[item] / periods_a_year * (0.6 + 0.2 * ((3 * period + item) % 5)))


def run_of(headers, periods_a_year):
    rows = [["SKU", "Unit cost", *headers]]
    for item, name in enumerate(IDS):
        rows.append([name, COST[item], *(sold(item, at, periods_a_year) for at in range(len(headers)))])
    return rows


def lines(dates, periods_a_year):
    rows = [["Date", "SKU", "Quantity", "Unit cost"]]
    for at, day in enumerate(dates):
        rows += [[day, name, sold(item, at, periods_a_year), COST[item]] for item, name in enumerate(IDS)]
    return rows


def as_text(rows, separator=","):
    return [separator.join(map(str, row)) for row in rows]


DAYS = [datetime(2026, 1, 5) + timedelta(days=4 * step) for step in range(60)]
SALES = lines(DAYS, 91)
UNPRICED_SALES = [row[:3] for row in SALES]
BY_MONTH = run_of(MONTHS, 12)
BY_WEEK = run_of([f"week {number}" for number in range(1, 27)], 52)
SAFETY = having("Std. deviation", "Lead time")
LIMITED = having("MOQ", "Shelf life")

LISTS = {
    "plain": sheet(PLAIN),
    "own costs": Sample({"Items": having("Holding cost", "Order cost")}, {"start": "2027-01-04"}),
    "descriptions and today's cycles": sheet(having("Description", "Supplier", "Review period")),
    "columns to pass over": sheet(having("Selling price", "Last updated")),
    "packs": sheet(having("Pack size")),
    "under a title": sheet([["Stock review"], [], *PLAIN]),
    "with a total": sheet([*PLAIN, ["Total", sum(DEMAND), None]]),
    "bad rows": sheet([*PLAIN, ["C1", "lots", 2], ["C2", 0, 3], ["C3", 40, None]], bad_rows="skip"),
    "a repeated id": sheet([*PLAIN, ["A1", 400, 16.63]]),
    "no ids": sheet([row[1:] for row in PLAIN]),
    "weekly usage": sheet(headed("Item", "Weekly usage", "Cost price")),
    "thousands, priced per 100": sheet(headed("Part", "Annual usage (000s)", "Unit cost per 100")),
    "German": sheet(headed("Artikelnummer", "Jahresbedarf", "Einkaufspreis")),
    "French": sheet(headed("Référence", "Consommation annuelle", "Prix d'achat")),
    "named columns": sheet(headed("SKU", "Alpha", "Beta"), column="demand=Alpha; unit_cost=C"),
    "on the second sheet": book({"Read me": [["Ask the buyer"]], "Stock": PLAIN}),
    "a chosen sheet": book({"Old": PLAIN[:4], "New": PLAIN}, sheet="New"),
    "a Settings sheet": book(
        {"Items": PLAIN, "Settings": [["cyclewise option", "value"], ["groups", 2], ["base", "1w"]]}
    ),
    "commas": text(as_text(PLAIN)),
    "decimal commas": text([line.replace(".", ",") for line in as_text(PLAIN, ";")]),
    "currency signs": text(["SKU\tAnnual demand\tUnit cost", "A1\t5,281\t$16.63", "A2\t886\t$1,203.50"]),
    "sites with a date received": text(
        [
            "SKU,Warehouse,Demand,Unit cost,Date received",
            *("A1,North,5200,4.5,2026-03-05", "A2,North,1200,12,2026-03-19", "B1,North,800,30,2026-04-15"),
            *("A1,South,2600,4.5,2026-04-28", "B1,South,400,30,2026-05-30"),
        ]
    ),
}
RUNS = {
    "months": sheet(BY_MONTH),
    "months as dates": sheet(run_of([datetime(2026, month, 1) for month in range(1, 13)], 12)),
    "months as numbers": text(as_text(run_of([f"2026-{month:02}" for month in range(1, 10)], 12))),
    "quarters": sheet(run_of(["Q1", "Q2", "Q3", "Q4"], 4)),
    "weeks": sheet(BY_WEEK),
    "weeks under two header rows": sheet(
        [
            ["SKU", "Unit cost", "Demand history (units)", None, None, *[2026] * 23],
            [None, None, *BY_WEEK[0][2:]],
            *BY_WEEK[1:],
        ]
    ),
    "months with a service level": sheet(having("Lead time", rows=BY_MONTH), service_level="95%", base="1w"),
}
HISTORIES = {
    "sales lines": sheet(SALES),
    "sales lines as text": text(as_text(lines([f"{day:%d.%m.%Y}" for day in DAYS], 91))),
    "monthly lines": sheet(lines([datetime(2026, month, 1) for month in range(1, 13)], 12)),
    "lines with a return": sheet([*SALES, [DAYS[9], "A1", -30, 16.63]]),
    "issues with negative signs": sheet([SALES[0], *([*row[:2], -row[2], row[3]] for row in SALES[1:])]),
    "lines with their total cost": sheet(
        [[*SALES[0][:3], "Total cost"], *([*row[:3], row[2] * row[3]] for row in SALES[1:])]
    ),
    "lines that meet a condition": sheet(
        with_column(
            SALES, "Status", ["Cancelled" if at % 7 == 0 else "Sent" for at in range(len(SALES) - 1)]
        ),
        where="Status<>Cancelled",
    ),
    "lines in a given period": sheet(SALES, history_from="2026-01-01", history_to="2026-12-31"),
    "lines with a service level": sheet(SALES, service_level="95%", base="1w"),
    "undated lines": sheet([*PLAIN, ["A1", 400, 16.63]], rows="lines"),
}
LOOKUPS = {
    "lines and a price list": book({"Sales": UNPRICED_SALES, "Prices": PRICES}, by="Supplier"),
    "a list and a price list": book({"Usage": [row[:2] for row in PLAIN], "Prices": PRICES}),
    "stock on another sheet": book(
        {"Items": PLAIN, "Stock": having("On hand", rows=[row[:1] for row in PLAIN])},
        column="on_hand=Stock!On hand",
        base="1w",
    ),
    "a sheet of price breaks": book(
        {"Items": PLAIN, "Price breaks": [["SKU", "Min qty", "Unit cost"], ["A1", 250, 16.2]]}, base="1w"
    ),
    "a sheet of selling prices": book(
        {
            "Items": PLAIN,
            "Trade discounts": [["SKU", "Min qty", "Price"], ["A1", 1, 29.5], ["A1", 500, 28], ["B1", 1, 55]],
        }
    ),
}
OPTIONS = {
    "two groups": sheet(PLAIN, groups="2"),
    "any number of groups": sheet(PLAIN, groups="all"),
    "listed cycles": sheet(PLAIN, cycles="1w,2w,1m,1q"),
    "whole weeks": sheet(PLAIN, base="1w", groups="3"),
    "a found base": sheet(PLAIN, policy="multiples", joint_cost="40"),
    "doublings": sheet(PLAIN, policy="power-of-two", joint_cost="40"),
    "patterns": sheet(PLAIN, patterns="7,28,84;10,30"),
    "limits on all cycles": sheet(PLAIN, min_cycle="2w", max_cycle="6w"),
    "limits on items": sheet(LIMITED),
    "limits on items and a found base": sheet(LIMITED, policy="multiples"),
    "a group cost": sheet(PLAIN, group_cost="30"),
    "discounts": sheet(PLAIN, holding_discount="300:20%", ordering_discount="300:10%"),
    "freight": sheet(PLAIN, cycles="7,14,28", freight="0:6%,4000:3%"),
    "a service level": sheet(SAFETY, service_level="95%"),
    "a service level in whole weeks": sheet(SAFETY, service_level="95%", base="1w"),
    "by supplier": sheet(having("Supplier", "Joint cost"), by="Supplier", base="1w"),
    "a supplier's own cost": sheet(having("Supplier"), by="Supplier", group_cost="North=90"),
    "monthly demand": sheet(headed("SKU", "Demand", "Unit cost"), demand_per="month"),
    "working days": sheet(PLAIN, base="1w", working_days="Tue-Sat", holidays="2027-01-12"),
    "a year of working days": sheet(PLAIN, cycles="1w,2w,4w", days_per_year="260"),
}
BUYING = {
    "nested": sheet(PLAIN, base="1w", nested="yes", joint_cost="40"),
    "whole packs": sheet(having("Pack size", "MOQ"), base="1w", whole_packs="yes"),
    "price breaks": sheet(having("Price breaks"), base="1w"),
    "minimum orders": sheet(having("Supplier", "Min order value"), by="Supplier", base="1w"),
    "free delivery": sheet(
        having("Supplier", "Free delivery from", "Delivery fee"), by="Supplier", base="1w"
    ),
    "a cap on stock": sheet(PLAIN, base="1w", max_stock_value="4000"),
    "a cap on lines": sheet(PLAIN, base="1w", max_lines="50"),
    "a product's name beside its code": sheet(
        with_column(having("On hand"), "Product", COLUMNS["Description"]), base="1w"
    ),
    "first orders": sheet(having("On hand", "On order", "Lead time", "Pack size"), base="1w"),
    "minimum orders that differ": sheet(having("Supplier", "Min order value")),
    "price breaks with freight": sheet(having("Price breaks"), cycles="7,14", freight="0:6%"),
    "remarks under price breaks": sheet(with_column(PLAIN, "Price breaks", ["ask rep", *[None] * 5])),
    "a remark among price breaks": sheet(
        with_column(PLAIN, "Price breaks", ["250:16.20", "5% over 200", "ask rep", None, None, None])
    ),
    "price breaks with no unit cost": sheet(
        having("Holding cost", "Price breaks", rows=[row[:2] for row in PLAIN])
    ),
}
SAMPLES = LISTS | RUNS | HISTORIES | LOOKUPS | OPTIONS | BUYING
