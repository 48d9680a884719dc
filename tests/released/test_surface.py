"""What programs, formulas and installed add-ins were written against in release 0.1.0.

Additions pass. A failure here means that somebody's work would break: mend the product, never these lists.
"""

import csv
import inspect
import json
import re
import subprocess
import sys
import tomllib
from importlib import import_module
from pathlib import Path

import openpyxl
import pytest

import cyclewise
from cyclewise.excel import buttons, functions

ROOT = Path(__file__).parents[2]
HEADER = (
    "id description supplier demand unit_cost holding_cost order_cost pack_size demand_sd lead_time "
    "current_cycle min_cycle max_cycle"
)
ITEMS = [
    HEADER.split(),
    ["P1", "Bolt", "West", 5281, 16, 4, 7, 12, 410, 3, 30, 2, 90],
    ["P2", "Nut", "East", 319, 4, 1, 14, 50, 52, 10, 30, 2, 90],
]
# A value that each option accepts. Those in one entry go together.
PLANNING_OPTIONS = [
    {"groups": "all", "min_cycle": "2", "max_cycle": "1y", "holding_rate": "25%", "order_cost": "15"},
    {"cycles": "1w,2w,1m", "group_cost": "5", "holding_discount": "100:20%", "ordering_discount": "100:9%"},
    {"policy": "list", "cycles": "7,14", "joint_cost": "5", "freight": "0:6%,8000:3%"},
    {"policy": "multiples", "base": "7", "service_level": "95%"},
    {"policy": "power-of-two", "demand_per": "month", "days_per_year": "364"},
    {"policy": "patterns", "patterns": "7,28;10,30"},
    {"policy": "free", "start": "2027-01-04", "working_days": "Mon-Sat", "holidays": "2027-12-24"},
]
TABLE_OPTIONS = [
    {"by": "supplier", "sheet": "Items", "column": "demand=demand", "encoding": "cp1252"},
    {"bad_rows": "skip", "decimal": "point"},
    {"bad_rows": "stop", "decimal": "comma"},
]
NUMERIC_FIELDS = (
    "demand unit_cost holding_cost holding_rate order_cost group_cost joint_cost min_cycle max_cycle moq "
    "shelf_life pack_size demand_sd lead_time current_cycle current_quantity"
)
OTHER_FIELDS = "id description supplier demand_per cost_per"
PLAN_COLUMNS = (
    "Group|Cycle (days)|Order quantity|Annual cost|Note|Quantity in whole packs|Extra cost of packs"
)
GROUP_COLUMNS = "Group|Cycle (days)|Items|Annual cost|Orders a year|Order value"
EVERYTHING = "base=7; service_level=95%; by=supplier; start=2027-01-04"


def missing(names, found):
    return [name for name in names.split() if name not in found]


def flags(options):
    return [part for name, value in options.items() for part in ("--" + name.replace("_", "-"), value)]


@pytest.fixture
def items_csv(tmp_path):
    (tmp_path / "items.csv").write_text("\n".join(",".join(map(str, row)) for row in ITEMS))
    return "items.csv"


def test_python_names():
    assert not missing("InputError Partition Plan partition plan", cyclewise.__all__)
    assert issubclass(cyclewise.InputError, ValueError) and isinstance(cyclewise.__version__, str)
    with pytest.raises(cyclewise.InputError):
        cyclewise.plan(-1, 1, 1)


@pytest.mark.parametrize(
    ("function", "positional", "keywords"),
    [
        ("plan", "demand holding_cost order_cost", "by"),
        ("partition", "a b groups", "set_cost partition_cost sizes min_size max_size"),
        *(
            (f"CYCLE_{name}", "items groups cycles options", "")
            for name in ("PLAN", "GROUP", "COST", "SUMMARY", "CURVE", "COMPARE", "CALENDAR", "CHECK")
        ),
        ("CYCLE_PARTITION", "a b groups cost sizes", ""),
    ],
)
def test_parameters_keep_their_names_and_order_and_only_the_first_is_required(function, positional, keywords):
    signature = inspect.signature(getattr(functions if function.isupper() else cyclewise, function))
    names = positional.split()
    assert list(signature.parameters)[: len(names)] == names
    signature.bind(None)
    signature.bind(*names)
    signature.bind(**dict.fromkeys(names + keywords.split()))


def test_the_attributes_of_a_plan_and_its_records():
    plan = cyclewise.plan([900, 50], 3, 10)
    assert isinstance(plan, cyclewise.Plan)
    assert not missing(
        "total_cost holding_cost ordering_cost safety_stock_cost freight_cost lower_bound optimal ideal_cost "
        "group cycle_days order_quantity item_cost pack_quantity pack_extra_cost safety_stock order_up_to "
        "groups base_days warnings",
        dir(plan),
    )
    assert not missing("group cycle_days items cost order_value by base_days multiplier", dir(plan.groups[0]))
    for curve in (plan.cost_curve(), plan.cost_curve(2), plan.cost_curve(groups=2)):
        assert not missing("groups cost optimal", dir(curve[0]))
    assert not missing(
        "name cost saving orders_per_year stock_value cycle_days item_cost", dir(plan.compare()[0])
    )
    assert not missing("date by groups lines value", dir(plan.calendar()[0]))


def test_the_attributes_of_a_partition():
    found = cyclewise.partition([1, 9, 2], groups=2, set_cost=lambda a, b: -(a**2) / b)
    assert isinstance(found, cyclewise.Partition)
    assert (found.cost, found.labels.tolist(), found.optimal) == (pytest.approx(-85.5), [0, 1, 0], True)
    assert found.theorem.startswith("Theorem") and found.warnings == ()
    fields = ["cost", "labels", "theorem", "optimal", "warnings"]
    built = cyclewise.Partition(*fields)
    assert [getattr(built, name) for name in fields] == fields


@pytest.mark.parametrize("options", PLANNING_OPTIONS + TABLE_OPTIONS, ids=" ".join)
def test_options_as_flags_in_formulas_and_as_keywords(command, items_csv, options):
    assert json.loads(command("plan", items_csv, "--json", *flags(options)))["total_cost"] > 0
    assert functions.CYCLE_COST(ITEMS, options=[list(pair) for pair in options.items()]) > 0
    if options in PLANNING_OPTIONS:
        arguments = {"holding_cost": 3, "order_cost": 10, "unit_cost": 12, "demand_sd": 20} | options
        assert cyclewise.plan([900, 50], **arguments).total_cost > 0


@pytest.mark.parametrize("field", NUMERIC_FIELDS.split())
def test_numeric_fields_as_keywords(field):
    arguments = {"demand": [900, 50], "holding_cost": 3, "order_cost": 10, "cycles": [1, 14]}
    assert cyclewise.plan(**arguments | {field: [1, 1]}).total_cost > 0


@pytest.mark.slow
@pytest.mark.parametrize("field", f"{NUMERIC_FIELDS} {OTHER_FIELDS}".split())
def test_fields_as_headers_and_in_the_column_option(command, tmp_path, field):
    cells = {"id": "P1", "demand": 900, "unit_cost": 12, "holding_cost": 3, "order_cost": 10, "demand_sd": 5}
    cells[field] = {"description": "Bolt", "demand_per": "month", "holding_rate": 0.25}.get(field, 7)
    if field == "holding_rate":
        del cells["holding_cost"]
    for header, named in ((field, []), ("Mystery", ["--column", f"{field}=Mystery"])):
        headers = [header if name == field else name for name in cells]
        (tmp_path / "items.csv").write_text(f"{','.join(headers)}\n{','.join(map(str, cells.values()))}")
        printed = command("plan", "items.csv", "--json", "--cycles", 7, "--service-level", 0.9, *named)
        assert json.loads(printed)["read"]["columns"][field] == header


@pytest.mark.parametrize(
    ("name", "options", "headers"),
    [
        ("PLAN", "", PLAN_COLUMNS),
        ("PLAN", EVERYTHING, f"{PLAN_COLUMNS}|Safety stock|Order-up-to level"),
        ("GROUP", "", "Group"),
        ("SUMMARY", "", f"{GROUP_COLUMNS}|Note"),
        ("SUMMARY", EVERYTHING, f"supplier|{GROUP_COLUMNS}|Base period (days)|Multiplier|Note"),
        ("CURVE", "", "Groups|Annual cost|Above ideal|Last group saves"),
        ("COMPARE", "", "Approach|Annual cost|Plan saves|Saving (%)|Item orders a year|Average stock value"),
        ("CALENDAR", "", "Date|Day|Groups due|Lines|Value"),
        ("CALENDAR", EVERYTHING, "Date|Day|supplier|Groups due|Lines|Value"),
    ],
)
def test_result_columns_keep_their_positions(name, options, headers):
    """Formulas pick columns by number, so a new one may only go after these."""
    expected = headers.split("|")
    assert getattr(functions, f"CYCLE_{name}")(ITEMS, None, None, options)[0][: len(expected)] == expected


def test_safety_stock_follows_the_note_where_there_are_no_packs():
    rows = [row[:7] + row[8:] for row in ITEMS]
    header = functions.CYCLE_PLAN(rows, options="service_level=95%")[0]
    assert header[4:7] == ["Note", "Safety stock", "Order-up-to level"]


def test_the_labels_that_formulas_look_up():
    approaches = ["This plan", "Today", "ABC classes", "One cycle for all", "Each item alone"]
    comparison = functions.CYCLE_COMPARE(ITEMS)
    assert [row[0] for row in comparison if row[0] in approaches] == approaches
    assert ["Items that save most", "From (days)", "To (days)", "Saves a year"] in [
        row[:4] for row in comparison
    ]
    total = functions.CYCLE_SUMMARY(ITEMS)[-1]
    assert total[0] == "Total" and total[6].startswith("Proven optimal")
    assert functions.CYCLE_CHECK([row[:7] for row in ITEMS])[0][0] == "OK"
    assert functions.CYCLE_COST(ITEMS, 0) == functions.CYCLE_PLAN(ITEMS, 0)[0][0] == "#VALUE!"


@pytest.mark.parametrize(
    "cost", ["eoq", "neyman-pearson", "group-testing", "barnes-hoffman", "clusters", "directions"]
)
def test_the_named_costs_of_a_partition(cost):
    header, *sets = functions.CYCLE_PARTITION([["a"], [0.1], [0.9]], 1, 2, cost)
    assert header == ["Set"] and all(row in ([1], [2]) for row in sets)


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ([], "plan recalc template addin doctor --version -h --help"),
        (["plan"], "-o --output --json --orders --levels"),
        (["adopt"], "-o --output --json --orders --levels --settings --lookup --start"),
        (["order"], "-o --output --json --orders --levels --settings --lookup --on --ahead"),
        (["recalc"], "-o --output"),
        (["template"], "-o --output"),
        (["addin"], "install uninstall build -o --output"),
        (["doctor"], "--excel"),
    ],
)
def test_commands_and_their_flags(command, name, words):
    assert not missing(words, re.findall(r"[-\w]+", command(*name, "--help")))


def test_the_ways_to_start_the_command():
    script = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["scripts"]["cyclewise"]
    module, function = script.split(":")
    assert callable(getattr(import_module(module), function))
    printed = subprocess.check_output([sys.executable, "-m", "cyclewise", "--version"], text=True)
    assert printed.split() == ["cyclewise", cyclewise.__version__]


def test_the_files_written_by_default_and_the_exit_status(command, items_csv, tmp_path):
    assert not missing("starter example suppliers joint partitions", command("template").split())
    command("template", "starter")
    command("recalc", "starter.xlsx")
    command("plan", items_csv, "--by", "supplier")
    command("plan", items_csv, "--groups", 0, status=2)
    assert (tmp_path / "starter-calculated.xlsx").exists()
    sheets = openpyxl.load_workbook(tmp_path / "items-plan.xlsx").sheetnames
    assert {"Summary", "By supplier", "Groups", "Plan", "Calendar", "Skipped", "Notes"} <= set(sheets)


@pytest.mark.slow
def test_json_keys(command, items_csv, tmp_path):
    with (tmp_path / items_csv).open("a") as file:
        file.write("\nP3,Pin,West,lots,1,1,1,1,1,1,1,1,9")
    options = flags(dict(pair.split("=") for pair in EVERYTHING.split("; ")))
    document, failed = json.loads(command("plan", items_csv, "absent.csv", "--json", *options, status=2))
    assert not missing("file total_cost holding_cost ordering_cost lower_bound optimal warnings", document)
    assert not missing("file error", failed)
    assert not missing("sheet header_row columns demand_per notes", document["read"])
    records = {
        "groups": "group cycle_days items cost order_value by base_days multiplier",
        "items": "row id group cycle_days order_quantity cost by pack_quantity pack_extra_cost safety_stock "
        "order_up_to",
        "skipped": "row id reason",
        "curve": "groups cost optimal",
        "comparison": "name cost saving orders_per_year stock_value",
        "calendar": "date by groups lines value",
    }
    for key, names in records.items():
        assert not missing(names, document[key][0]), key
    assert json.loads(command("plan", items_csv, "--json", "--base", 7))["base_days"] == 7


def test_csv_columns_keep_their_names_and_order(command, items_csv, tmp_path):
    command("plan", items_csv, "--service-level", 0.95, "-o", "plan.csv")
    columns = [
        *("Row", "Item", "Description", "Supplier", "Group", "Cycle (days)", "Order quantity", "Annual cost"),
        *("Quantity in whole packs", "Extra cost of packs", "Safety stock", "Order-up-to level"),
        *("Order value", "Today's cycle (days)", "Shortest allowed (days)", "Longest allowed (days)"),
        *("Annual demand", "Holding cost per unit", "Cost per order", "Note"),
    ]
    header = next(csv.reader((tmp_path / "plan.csv").read_text("utf-8-sig").splitlines()))
    assert [name for name in header if name in columns] == columns


@pytest.mark.parametrize(
    "button",
    [
        "group_items",
        "insert_formulas",
        "settings",
        "check_data",
        "repair_formulas",
        "show_help",
        "new_from_template",
    ],
)
def test_the_buttons_that_an_installed_add_in_calls(button):
    """Its VBA runs `import cyclewise.excel.buttons as buttons; buttons.NAME()`."""
    function = getattr(import_module("cyclewise.excel.buttons"), button)
    inspect.signature(function).bind()


def test_an_installed_add_in_names_a_template_by_position():
    inspect.signature(buttons.new_from_template).bind("example")
