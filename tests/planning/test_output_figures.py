"""Every figure of the JSON and the CSV output, against first principles."""

import csv
import json
import math
from datetime import date

import pytest

from cyclewise.cli import main
from tests.helpers import save_csv
from tests.planning.cases import CASES, close_to, each_case, table

FIGURES = ("cost", "saving", "orders_per_year", "stock_value")


@pytest.fixture
def output(tmp_path, capsys):
    """The JSON document and the CSV file's rows."""

    def run(rows, options):
        flags = [f"--{name.replace('_', '-')}={value}" for name, value in options.items()]
        source, target = save_csv(tmp_path / "items.csv", rows), tmp_path / "plan.csv"
        assert main(["plan", str(source), *flags, "--json", "-o", str(target)]) == 0
        with target.open(encoding="utf-8-sig", newline="") as file:
            written = [[number_or_text(cell) for cell in row] for row in csv.reader(file)]
        return json.loads(capsys.readouterr().out), written

    return run


def number_or_text(cell):
    try:
        return float(cell)
    except ValueError:
        return cell


def filled(record):
    return {key: value for key, value in record.items() if value is not None}


@each_case
def test_json(output, case):
    document, _ = output(case.rows, case.options)
    shown = [(date.fromisoformat(o["date"]), o["by"], o["groups"]) for o in document["calendar"]]
    per_item = ("by", "group", "cycle_days", "order_quantity", "cost", *case.refinements)
    expected = {
        "total_cost": case.total_cost,
        "holding_cost": case.holding_cost,
        "ordering_cost": case.total_cost - case.holding_cost,
        "lower_bound": case.total_cost,
        "optimal": True,
        "groups": [filled(group) for group in case.groups],
        "items": [
            filled({"row": line.item.row, "id": line.item.id} | {key: getattr(line, key) for key in per_item})
            | {"demand": line.item.demand, "unit_cost": line.item.price}
            for line in case.lines
        ],
        "skipped": [],
        "curve": [
            {"groups": groups, "cost": cost if cost < math.inf else None, "optimal": cost < math.inf}
            for groups, cost in enumerate(case.curve, 1)
        ],
        "comparison": [
            {"name": name} | {key: way and way[key] for key in FIGURES}
            for name, way in case.comparison.items()
        ],
        "base_days": case.options.get("base"),
        "calendar": [
            order | {"date": order["date"].isoformat(), "groups": list(order["groups"])}
            for order in case.calendar(shown)
        ],
    }
    for key, value in expected.items():
        assert document.get(key) == close_to(value), key
    assert ("base_days" in document) == ("base" in case.options)


@each_case
def test_csv(output, case):
    def row(line):
        item = line.item
        cells = {
            "Row": item.row,
            "Item": item.id,
            "Description": item.fields.get("description"),
            "supplier": line.by,
            "Group": line.group,
            "Cycle (days)": line.cycle_days,
            "Order quantity": line.order_quantity,
            "Annual cost": line.cost,
        }
        if "pack_quantity" in case.refinements:
            cells |= {
                "Quantity in whole packs": line.pack_quantity,
                "Extra cost of packs": line.pack_extra_cost,
            }
        if "safety_stock" in case.refinements:
            cells |= {"Safety stock": line.safety_stock, "Order-up-to level": line.order_up_to}
        cells["Order value"] = line.order_value
        if "current_cycle" in item.fields:
            cells["Today's cycle (days)"] = item.today or ""
        if "min_cycle" in item.fields:
            cells["Shortest allowed (days)"] = item.shortest or ""
            cells["Longest allowed (days)"] = item.longest if item.longest < math.inf else ""
        cells |= {"Annual demand": item.demand, "Holding cost per unit": item.holding}
        return filled(cells | {"Cost per order": item.order, "Note": ""})

    header, *rows = output(case.rows, case.options)[1]
    assert header == list(row(case.lines[0]))
    assert rows == close_to([list(row(line).values()) for line in case.lines])


def test_skipped_rows_keep_their_place_and_change_no_figure(output):
    case = CASES["any cycles, no prices"]
    header, first, *others = table()
    rows = [header, first, ["P8", "lots", 1, 5], ["P9", 0, 1, 5], *others]
    document, written = output(rows, {"groups": 3})
    assert document["total_cost"] == close_to(case.total_cost)
    assert [item["row"] for item in document["items"]] == [2, 5, 6, 7, 8, 9]
    bad, idle = document["skipped"]
    assert (bad["row"], bad["id"], idle["row"], idle["id"]) == (3, "P8", 4, "P9")
    assert "'lots'" in bad["reason"] and "no demand" in idle["reason"].lower()
    assert written[2:4] == [[3, "P8", *[""] * 7, bad["reason"]], [4, "P9", *[""] * 7, idle["reason"]]]
    assert [row[5] for row in [written[1], *written[4:]]] == close_to([line.cost for line in case.lines])
    assert "calendar" not in document
