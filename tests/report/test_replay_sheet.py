"""What the report, the JSON and CYCLE_REPLAY say of the replay."""

from dataclasses import replace

import numpy as np
import openpyxl
import pytest

from cyclewise.files.writer.workbook import write_new
from cyclewise.functions.declarations import FUNCTIONS
from cyclewise.planning.compare import ABC
from cyclewise.report.assembly import report_sheets
from cyclewise.report.export import as_json, csv_rows
from cyclewise.report.replay_words import verdict
from tests import libreoffice
from tests.files.package_rules import check_package
from tests.helpers import planned
from tests.histories import OPTIONS, WEEKS, noisy, price, sales, seasonal, steady

RATES = [700, 280, 140, 70, 35, 14, 9, 3]
UNITS = noisy(seasonal(RATES))
NAMES = ["a*", "=1+1", "Nut", "nut", "Bolt", "Pin", "Rod", "Cap"]
HEADER = ["Approach", "Service", "Fill rate", "Average stock value", "Item orders a year", "Annual cost"]


@pytest.fixture(scope="module")
def result():
    return planned(sales(UNITS, {"Description": NAMES}), **OPTIONS | {"service_level": "80%"})


@pytest.fixture(scope="module")
def path(result, tmp_path_factory):
    path = tmp_path_factory.mktemp("replay") / "report.xlsx"
    write_new(path, report_sheets(result), marked=True)
    check_package(path)
    return path


def rows_under(sheet, first_cell, count):
    rows = [[cell for cell in row if cell is not None] for row in sheet.iter_rows(values_only=True)]
    top = max(number for number, row in enumerate(rows) if row[: len(first_cell)] == first_cell)
    return rows[top + 1 : top + 1 + count]


def test_the_summary_the_sheet_the_json_and_the_formula_agree(result, path):
    document = as_json(result)["replay"]
    keys = ["service", "fill_rate", "stock_value", "lines_per_year", "cost"]
    assert list(document) == ["from", "to", *keys, "comparison"]
    assert (document["from"], document["to"]) == ("2025-12-29", "2026-12-27")
    ways = [{"name": "This plan", **document}, *document["comparison"]]
    expected = [[way["name"], *(pytest.approx(way[key]) for key in keys)] for way in ways]
    book = openpyxl.load_workbook(path, data_only=True)
    assert rows_under(book["Summary"], HEADER, 2) == rows_under(book["Replay"], HEADER, 2) == expected
    options = [list(pair) for pair in (OPTIONS | {"service_level": "80%"}).items()]
    assert FUNCTIONS["CYCLE_REPLAY"](sales(UNITS), None, None, options) == [HEADER, *expected]
    assert f"would have given {document['service']:.1%} service" in book["Summary"]["A2"].value
    assert len(book["Summary"]._charts) == 5


def test_the_formula_says_what_a_replay_needs():
    ((error, *reason),) = FUNCTIONS["CYCLE_REPLAY"]([[900, 4, 5]])
    assert error == "#VALUE!" and "service_level" in reason[0]


def test_a_missed_promise_is_in_the_headline_and_the_warnings():
    growing = noisy(steady(RATES) * np.linspace(1, 4, WEEKS))
    result = planned(sales(growing), **OPTIONS, forecast="average")
    assert "falls short of your target of 95%" in verdict(result)
    assert verdict(result) in as_json(result)["warnings"]
    assert verdict(result) in report_sheets(result)[0].blocks[1].columns[0][0]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"cost": 120}, "it would have saved 120.00 a year against ABC classes."),
        (
            {"cost": -75},
            "The saving does not survive: at equal service, ABC classes would have cost 75.00 a year less.",
        ),
        ({"cost": 0}, "ABC classes would have cost the same."),
        ({"service": -0.1}, "so their costs cannot be compared."),
    ],
)
def test_what_became_of_the_saving(result, changes, words):
    own = result.replay.plan
    other = own._replace(**{name: getattr(own, name) + change for name, change in changes.items()})
    changed = replace(result)
    vars(changed)["replay"] = replace(result.replay, others={ABC: other}, is_matched=True)
    assert verdict(changed).endswith(words)


def test_the_items_that_ran_out_most_come_by_value(result, path):
    short = result.replay.items.short_units
    worst = sorted(np.flatnonzero(short), key=lambda item: -short[item] * price(item))
    rows = rows_under(openpyxl.load_workbook(path)["Replay"], ["Item", "Cycles"], len(worst))
    assert len(worst) > 2
    assert [(row[0], row[3]) for row in rows] == [
        (f"P{at} {NAMES[at]}", pytest.approx(short[at])) for at in worst
    ]


def test_each_items_forecast_comes_after_the_released_columns(result):
    header, first, *_ = csv_rows(result)
    later = ["Note", "Past average a year", "Kind of demand", "Forecast from", "Service in the replay"]
    assert header[-5:] == later
    assert first[-4] == pytest.approx(UNITS[0].sum() * 365 / (7 * WEEKS))
    assert first[-3] == "Seasonal" and "season" in first[-2]


def charted(path):
    """Return the picked item's position, and its sales, forecast and stock as the chart reads them."""
    sheet = openpyxl.load_workbook(path, data_only=True)["Replay"]
    ((_, picked),) = rows_under(sheet, ["One item's sales, forecast and stock"], 1)
    header = next(row[0].row for row in sheet.iter_rows() if row[0].value == "Period")
    columns = sheet.iter_cols(2, 4, header + 1, header + WEEKS + 26, values_only=True)
    return int(picked[1]), *(np.array(column, float) for column in columns)


def check_chart(path, result):
    item, sold, forecast, stock = charted(path)
    assert sold[:WEEKS].tolist() == UNITS[item].tolist() and np.isnan(sold[WEEKS:]).all()
    assert forecast[WEEKS:] == pytest.approx(seasonal(RATES, 26)[item], rel=0.3)
    assert stock[WEEKS - 52 : WEEKS] == pytest.approx(result.replay.items.lowest_stock[:, item], abs=0.006)
    assert np.isnan(stock[: WEEKS - 52]).all()
    return item


def test_the_chart_starts_on_the_item_that_ran_out_most(result, path):
    assert check_chart(path, result) == np.argmax(result.replay.items.short_units * price(np.arange(8)))


@pytest.mark.slow
def test_the_chart_follows_the_item_that_is_picked(result, path, tmp_path):
    book = openpyxl.load_workbook(path)
    (check,) = book["Replay"].data_validations.dataValidation
    choices = [cell.value for (cell,) in book["Replay"][check.formula1.replace("$", "")]]
    assert sorted(choices) == [f"P{item} {name}" for item, name in enumerate(NAMES)]
    book["Replay"][str(check.sqref)] = choices[3]
    book.save(tmp_path / "picked.xlsx")
    calculated = libreoffice.convert(tmp_path / "picked.xlsx", "xlsx", tmp_path / "calculated")
    assert check_chart(calculated, result) == int(choices[3][1])
