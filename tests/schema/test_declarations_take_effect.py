"""Every field and option changes some result, so none can be declared and then ignored."""

import csv
import json

import pytest

from cyclewise.cli import main
from cyclewise.errors import InputError
from cyclewise.pipeline import run
from cyclewise.schema.fields import FIELDS, Field, Kind
from cyclewise.schema.options import OPTIONS
from cyclewise.sheets.cells import Grid
from tests.helpers import planned, save_csv

ITEMS = {"demand": [5200, 900, 60, 2400], "unit_cost": [18.5, 11.2, 3.4, 6.75]}
COSTS = {"holding_rate": "25%", "order_cost": "15", "start": "2027-01-04"}
SAFE = {"service_level": "95%", "demand_sd": [400, 90, 9, 100]}
STOCKED = {"on_hand": [10] * 4}
RISING = {f"Week {week}": [week * 10] * 4 for week in range(1, 31)} | {"demand": [None] * 4}
WEEKS = {"cycles": "7,14,28"}
DATED = {"id": ["A", "B", "A", "B"], "date": ["2026-01-05", "2026-02-17", "2026-04-21", "2026-06-30"]}

# For each name, a value to try and what else it needs. A list is a column, and anything else is an option.
FIELD_TRIALS = {
    "id": (["A", "B", "C", "D"], {}),
    "description": (["Bolt", "Nut", "Pin", "Rod"], {"id": ["A", "B", "C", "D"]}),
    "demand": ([1, 2, 3, 4], {}),
    "unit_cost": ([1, 2, 3, 4], {}),
    "holding_cost": ([1, 2, 3, 4], {}),
    "holding_rate": ([0.1] * 4, {}),
    "order_cost": ([50] * 4, {}),
    "supplier": (["North", "North", "South", "South"], {}),
    "group_cost": ([40] * 4, {}),
    "joint_cost": ([40] * 4, WEEKS),
    "min_order_value": ([9000] * 4, {}),
    "free_delivery_from": ([9000] * 4, {"delivery_fee": [40] * 4}),
    "delivery_fee": ([40] * 4, {"free_delivery_from": [9000] * 4}),
    "min_cycle": ([60] * 4, {}),
    "max_cycle": ([10] * 4, {}),
    "moq": ([1000] * 4, {}),
    "shelf_life": ([10] * 4, {}),
    "pack_size": ([48] * 4, {}),
    "service_level": (["99%"] * 4, SAFE),
    "demand_sd": ([1, 2, 3, 4], SAFE),
    "lead_time": ([14] * 4, SAFE),
    "on_hand": ([10] * 4, {}),
    "on_order": ([10] * 4, {"on_hand": [0] * 4}),
    "reserved": ([10] * 4, STOCKED),
    "safety_stock": ([10] * 4, STOCKED),
    "expiry": (["2026-12-01"] * 4, STOCKED),
    "due_date": (["2028-06-01"] * 4, STOCKED | {"on_order": [10] * 4}),
    "returns": ([10] * 4, {}),
    "current_cycle": ([30] * 4, {}),
    "current_quantity": ([100] * 4, {}),
    "demand_per": (["month"] * 4, {}),
    "cost_per": ([100] * 4, {}),
    "price_breaks": (["500:3"] * 4, WEEKS),
    "date": (DATED["date"], {"id": DATED["id"]}),
    "line_cost": ([10, 20, 30, 40], {"holding_cost": [1, 2, 3, 4], "column": "unit_cost=none"}),
}
OPTION_TRIALS = {
    "groups": ("1", {}),
    "cycles": ("7,28", {}),
    "policy": ("power-of-two", {}),
    "base": ("7", {}),
    "patterns": ("7,28;10,30", {}),
    "min_cycle": ("60", {}),
    "max_cycle": ("10", {}),
    "nested": ("yes", {}),
    "whole_packs": ("yes", {"pack_size": [48] * 4}),
    "pack_size": ("48", {}),
    "holding_rate": ("10%", {}),
    "order_cost": ("50", {}),
    "group_cost": ("40", {}),
    "joint_cost": ("40", WEEKS),
    "min_order_value": ("9000", {}),
    "free_delivery_from": ("9000", {"delivery_fee": [40] * 4}),
    "delivery_fee": ("40", {"free_delivery_from": [9000] * 4}),
    "max_stock_value": ("1500", {}),
    "max_lines": ("20", {}),
    "holding_discount": ("100:20%", {}),
    "ordering_discount": ("100:20%", {}),
    "freight": ("0:6%,800:3%", WEEKS),
    "service_level": ("99%", SAFE),
    "forecast": ("auto", RISING),
    "by": ("supplier", {"supplier": ["North", "North", "South", "South"]}),
    "start": ("2027-02-01", {}),
    "working_days": ("Mon,Thu", {}),
    "holidays": ("2027-01-04", {}),
    "column": ("demand=Other", {"Other": [1, 2, 3, 4]}),
    "where": ("demand>100", {}),
    "returns": ("demand=60", DATED),
    "rows": ("items", DATED),
    "history_from": ("2025-01-01", DATED),
    "history_to": ("2026-12-31", DATED),
    "demand_per": ("month", {}),
    "days_per_year": ("360", {}),
    "bad_rows": ("stop", {"demand": [1, 2, 3, "lots"]}),
    "decimal": ("comma", {"demand": ["1,250", "2,500", "3,750", "4,125"], "unit_cost": [1, 2, 3, 4]}),
    "encoding": ("cp1252", {"id": ["É1", "É2", "É3", "É4"]}),
}


def outcome(folder, capsys, given):
    """Return the results, without the parts that merely repeat what was given."""
    columns = ITEMS | {name: cells for name, cells in given.items() if isinstance(cells, list)}
    options = COSTS | {name: value for name, value in given.items() if not isinstance(value, list)}
    source = save_csv(folder / "items.csv", [list(columns), *zip(*columns.values(), strict=True)])
    flags = [text for name, value in options.items() for text in (OPTIONS[name].flag, value)]
    if main(["plan", str(source), *flags, "--json", "-o", str(folder / "plan.csv")]):
        return "refused"
    document = json.loads(capsys.readouterr().out)
    results = [document.get(key) for key in ("total_cost", "items", "comparison", "calendar", "orders")]
    with (folder / "plan.csv").open(encoding="utf-8-sig") as file:
        return results, [(row.get("Description"), row.get("Supplier")) for row in csv.DictReader(file)]


def changes_a_result(folder, capsys, name, value, needs):
    before = outcome(folder, capsys, needs)
    after = outcome(folder, capsys, needs | {name: value})
    return before != "refused" and after != before and (after == "refused") == (name == "bad_rows")


# Prices by date need a second sheet, and have tests of their own.
@pytest.mark.parametrize("name", [name for name in FIELDS if name not in ("valid_from", "valid_to")])
def test_every_field_changes_a_result(tmp_path, capsys, name):
    assert changes_a_result(tmp_path, capsys, name, *FIELD_TRIALS[name])


@pytest.mark.parametrize("name", [name for name in OPTIONS if name not in ("sheet", "on", "ahead")])
def test_every_option_changes_a_result(tmp_path, capsys, name):
    assert changes_a_result(tmp_path, capsys, name, *OPTION_TRIALS[name])


def test_sheet_changes_a_result():
    grids = [
        Grid([["demand", "holding_cost"], [demand, 2]], name) for name, demand in (("A", 100), ("B", 400))
    ]
    costs = [run(grids, {"order_cost": 25, "sheet": name}).plan.total_cost for name in "AB"]
    assert costs == pytest.approx([100, 200])


def test_a_field_that_nothing_plans_with_is_refused(monkeypatch):
    monkeypatch.setitem(FIELDS, "shelf_life", Field("shelf_life", Kind.TIME, "Declared, but with no effect."))
    with pytest.raises(InputError, match="cannot plan with shelf_life"):
        planned([["demand", "holding_cost", "order_cost", "shelf_life"], [100, 2, 25, 80]])
