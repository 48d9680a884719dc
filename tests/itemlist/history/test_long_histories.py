"""A history that is read a block at a time gives what it gives in memory, wherever the blocks fall."""

import csv
import random
from datetime import date

import numpy as np
import pytest

from cyclewise.files import readers
from cyclewise.files.readers import long_text, read_grids
from cyclewise.itemlist import read_items
from cyclewise.itemlist.rows import implied_conditions, row_marks
from cyclewise.schema.option_parsing import parse_options
from tests.itemlist.sheets import LINES_HEADER, NEW_YEAR, OPTIONS, by_id, days_from, doubts

DAYS = days_from(NEW_YEAR, 120)


@pytest.fixture
def read_alike(tmp_path, monkeypatch):
    """Read rows in memory and in blocks of several sizes, and return the table that all of them give."""

    def read(rows, separator=",", **given):
        path = tmp_path / "sales.csv"
        with path.open("w", newline="", encoding="utf-8") as file:
            csv.writer(file, delimiter=separator).writerows(rows)
        options = parse_options(OPTIONS | {"service_level": "95%"} | given)
        whole = read_items(read_grids(path, options), options)
        monkeypatch.setattr(readers, "LONG_BYTES", 0)
        monkeypatch.setattr(long_text, "FIRST_ROWS", 20)
        for size in (400, 930, 2_500):
            monkeypatch.setattr(long_text, "_CHUNK_BYTES", size)
            monkeypatch.setattr(long_text, "BLOCK_BYTES", size)
            grids = read_grids(path, options)
            assert grids[0].rest
            table = read_items(grids, options)
            assert (table.ids, table.history, table.skipped) == (whole.ids, whole.history, whole.skipped)
            assert (table.suppliers, table.warnings) == (whole.suppliers, whole.warnings)
            assert table.numbers.keys() == whole.numbers.keys()
            for field, values in whole.numbers.items():
                np.testing.assert_allclose(table.numbers[field], values)
            np.testing.assert_allclose(table.periods.units, whole.periods.units)
        return whole

    return read


@pytest.mark.parametrize("seed", range(4))
def test_random_lines(read_alike, seed):
    draw = random.Random(seed)
    lines = [
        [
            draw.choice(DAYS[::9]),
            draw.choice(["A", "a ", "B", "C"]),
            draw.choice([-1, "x", *range(1, 30)]),
            draw.choice([0, 2.5, 3]),
            draw.choice(["", "Acme", "Bolt"]),
            draw.choice(["", 5, 5, 5, 9]),
            draw.choice(["Done"] * 9 + ["Cancelled"]),
        ]
        for _ in range(200)
    ]
    table = read_alike([[*LINES_HEADER, "Supplier", "On hand", "Status"], *lines])
    assert "Cancelled" in " ".join(table.warnings)


def test_the_later_line_wins_a_tie_and_stock_that_differs_is_named(read_alike):
    first = [DAYS[-1], "A", 1, 2, "Acme", 40]
    others = [[day, "B", 1, 2, "Acme", 7] for day in DAYS]
    table = read_alike(
        [[*LINES_HEADER, "Supplier", "On hand"], first, *others, [*first[:4], "Bolt", 9], *others[:1]]
    )
    assert (table.suppliers[0], by_id(table, "on_hand")) == ("Bolt", {"A": 9, "B": 7})
    assert any("differs among the latest lines of A, and" in text for text in table.warnings)


def test_the_last_day_of_history_to_counts(read_alike):
    rows = [LINES_HEADER, *([day, "A", 1 + 100 * (day == DAYS[99]), 2] for day in DAYS)]
    assert by_id(read_alike(rows, history_to=str(DAYS[99]))) == {"A": 200 * 365 / 100}


def test_a_late_date_settles_the_order_of_the_early_ones(read_alike):
    days = days_from(date(2026, 3, 1), 40)
    table = read_alike([LINES_HEADER, *([f"{day:%m/%d/%Y}", name, 1, 2] for day in days for name in "ABCDE")])
    assert table.history[:2] == (days[0], days[-1])


def test_a_late_figure_settles_the_decimal_mark(read_alike):
    lines = [[day, "A", 1, "1,250"] for day in DAYS]
    table = read_alike([LINES_HEADER, *lines, [DAYS[-1], "B", 1, "2,5"]], separator=";")
    assert by_id(table, "unit_cost") == {"A": 1.25, "B": 2.5}


def test_what_is_wrong_only_late_in_the_file_is_named(read_alike):
    lines = [[day, "A", 1, 2, "Done", "EA"] for day in DAYS]
    late = [[DAYS[-1], "A", 50, 2, "Draft", "Box"], *lines[60:90]]
    table = read_alike([[*LINES_HEADER, "Status", "UOM"], *lines, *late])
    said = " ".join(table.warnings)
    assert "'Draft'" in said and "30 lines repeat" in said and "'UOM' differs" in said
    assert "demand" in doubts(table)


@pytest.mark.parametrize("header", ["Status", "Stage", "Note"])
def test_a_status_that_first_appears_late_is_named(read_alike, monkeypatch, header):
    monkeypatch.setattr(row_marks, "FIRST_ROWS", 10)
    lines = [[day, "A", 1, 2, "Cancelled" if at >= 108 else ""] for at, day in enumerate(DAYS)]
    table = read_alike([[*LINES_HEADER, header], *lines])
    assert "'Cancelled' were counted too: 12 rows, with 10% of the units" in doubts(table)["demand"]


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(
    ("header", "kept", "other"), [("Type", "Issue", "Receipt"), ("Stage", "Sent", "Cancelled")]
)
def test_lines_are_left_out_wherever_they_are_in_the_file(
    read_alike, monkeypatch, header, kept, other, order
):
    monkeypatch.setattr(row_marks, "FIRST_ROWS", 10)
    monkeypatch.setattr(implied_conditions, "FIRST_ROWS", 10)
    lines = [[day, "A", units, 2, kind] for kind, units in ((kept, 2), (other, 3)) for day in DAYS[:73]]
    table = read_alike([[*LINES_HEADER, header], *lines[::order]])
    assert by_id(table) == {"A": 730}
    assert "They hold 60% of the units." in doubts(table)["demand"]


def test_cancellations_that_swamp_only_the_first_rows_are_counted(read_alike, monkeypatch):
    monkeypatch.setattr(implied_conditions, "FIRST_ROWS", 10)
    lines = [[day, "A", 1, 2, "Cancelled" if at < 5 else "Sent"] for at, day in enumerate(DAYS[:73])]
    table = read_alike([[*LINES_HEADER, "Status"], *lines])
    assert by_id(table) == {"A": 365}
    assert "were counted too: 5 rows" in doubts(table)["demand"]


def test_receipts_whose_quantity_is_in_another_column_are_no_bad_lines(read_alike):
    issues = [[day, "A", 2, 2, "Issue", ""] for day in DAYS[:73]]
    receipts = [[day, "A", "", 2, "Receipt", 9] for day in DAYS[:73]]
    table = read_alike([[*LINES_HEADER, "Type", "Received"], *issues, *receipts])
    assert (by_id(table), table.skipped) == ({"A": 730}, [])
