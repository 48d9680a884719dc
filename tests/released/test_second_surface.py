"""What the second release (b41b916) added to the public surface. The first's is in test_surface.py.

Additions pass. A failure here means that somebody's work would break: mend the product, never these lists.
The keys of the JSON and the columns of every formula are held by test_same_results.py.
"""

import csv
import inspect
import json
import re

import pytest

import cyclewise
from cyclewise.excel import functions
from cyclewise.schema.fields import FIELDS
from tests.helpers import save_csv
from tests.released.samples import SALES, having
from tests.released.test_surface import flags, missing

COSTS = {"holding_rate": "25%", "order_cost": "15"}
STOCKED = having("On hand", "Lead time")
# A value that each option accepts. Those in one entry go together.
PLANNING_OPTIONS = [
    {"nested": "yes", "whole_packs": "yes", "pack_size": "6"},
    {"min_order_value": "500", "free_delivery_from": "900", "delivery_fee": "20"},
    {"max_stock_value": "90000", "max_lines": "400"},
]
HISTORY_OPTIONS = {
    "where": "Quantity>0",
    "rows": "lines",
    "history_from": "2026-01-01",
    "history_to": "2026-12-31",
}
KEYWORD_FIELDS = {
    "on_hand": [5, 0],
    "on_order": [5, 0],
    "min_order_value": [300, 300],
    "price_breaks": ["100:11.50", {100: 11.5}],
}


def test_the_version_is_above_that_of_both_releases():
    """Otherwise pip would take the old code to be up to date."""
    assert tuple(map(int, cyclewise.__version__.split(".")[:2])) > (0, 1)


@pytest.mark.parametrize(
    ("name", "positional"),
    [
        ("CYCLE_ITEMS", "rows lookup options"),
        ("CYCLE_ORDERS", "items groups cycles options"),
        ("CYCLE_TRADEOFF", "items groups cycles options"),
    ],
)
def test_parameters_keep_their_names_and_order_and_only_the_first_is_required(name, positional):
    signature = inspect.signature(getattr(functions, name))
    assert list(signature.parameters)[: len(positional.split())] == positional.split()
    signature.bind(None)


def test_the_attributes_of_a_plan_and_its_records():
    plan = cyclewise.plan([900, 50], unit_cost=12, base=7, **COSTS, **KEYWORD_FIELDS)
    assert not missing("price_cost fee_cost stock_value lines_per_year item_lines notes", dir(plan))
    assert not missing("price break_quantity discount_taken discount_forgone", plan.prices)
    assert not missing("stock_value cost lower_bound", dir(plan.tradeoff()[0]))
    assert not missing("breaks", dir(plan.compare()[0]))
    assert not missing("covers_days note", dir(plan.calendar()[0]))
    assert not missing("date by item quantity value urgent note", dir(plan.orders()[0]))


def test_an_error_says_what_is_at_fault():
    with pytest.raises(cyclewise.InputError) as caught:
        cyclewise.plan([5, -1], 1, 1)
    assert (caught.value.option, caught.value.field, caught.value.row) == (None, "demand", 2)


@pytest.mark.parametrize("options", PLANNING_OPTIONS, ids=" ".join)
def test_options_as_flags_in_formulas_and_as_keywords(command, tmp_path, options):
    options = COSTS | {"base": "1w"} | options
    save_csv(tmp_path / "items.csv", STOCKED)
    cost = json.loads(command("plan", "items.csv", "--json", *flags(options)))["total_cost"]
    assert functions.CYCLE_COST(STOCKED, options=[list(pair) for pair in options.items()]) == cost
    _, demand, unit_cost, *_ = zip(*STOCKED[1:], strict=True)
    assert cyclewise.plan(demand, unit_cost=unit_cost, **options).total_cost == cost


def test_the_options_of_a_history(command, tmp_path):
    save_csv(tmp_path / "sales.csv", SALES)
    document = json.loads(command("plan", "sales.csv", "--json", *flags(COSTS | HISTORY_OPTIONS)))
    assert document["read"]["history"] == {"from": "2026-01-01", "to": "2026-12-31", "lines": len(SALES) - 1}


def test_the_names_of_fields_that_settings_and_columns_sheets_hold():
    assert not missing(
        "min_order_value free_delivery_from delivery_fee on_hand on_order price_breaks date line_cost", FIELDS
    )


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ([], "check"),
        (["plan"], "--orders --lookup --settings"),
        (["check"], "-o --output --lookup --settings --holding-rate"),
        (["addin"], "embed"),
    ],
)
def test_commands_and_their_flags(command, name, words):
    assert not missing(words, re.findall(r"[-\w]+", command(*name, "--help")))


def test_the_files_written_by_default(command, tmp_path):
    assert not missing("history", command("template").split())
    command("template", "starter")
    command("check", "starter.xlsx")
    command("addin", "embed", "starter.xlsx")
    assert (tmp_path / "starter-check.xlsx").exists() and (tmp_path / "starter-lite.xlsx").exists()


def test_the_columns_of_the_orders_file_keep_their_positions(command, tmp_path):
    save_csv(tmp_path / "items.csv", STOCKED)
    command("plan", "items.csv", *flags(COSTS), "--start", "2027-01-04", "--orders", "orders.csv")
    header = next(csv.reader((tmp_path / "orders.csv").read_text("utf-8-sig").splitlines()))
    released = ["Date", "Item", "Quantity", "Value", "Row", "Urgent"]
    assert header[: len(released)] == released
