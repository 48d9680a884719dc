"""What users stored with the third release still opens whole. See format3/README.md."""

import json
import math
import shutil
from pathlib import Path

import openpyxl

from tests.files.package_rules import check_package
from tests.released.test_stored import values

ADOPTED = Path(__file__).parent / "format3" / "adopted.xlsx"
KEPT_SHEETS = ["Schedule", "Items", "Settings"]
EXPORT = """\
Item,Supplier,Annual demand,Unit cost,Pack size,Lead time,On hand
001001,North Mill,9000,4.2,12,7,330
001002,North Mill,2400,11,6,7,90
001003,North Mill,120,35,1,7,25
B-7,Harbour Foods,5200,2.5,24,3,260
B-8,Harbour Foods,260,8,12,3,90
B-9,Harbour Foods,730,19,6,3,40
"""


def in_packs(demand, days, on_hand, pack):
    """Return the order that makes the stock last for so many days."""
    return math.ceil((demand * days / 365 - on_hand) / pack) * pack


def orders(command, book):
    Path("export.csv").write_text(EXPORT, encoding="utf-8")
    printed = command(
        "order", "export.csv", "--settings", book, "--on", "2027-01-25", "--ahead", 15, "--json"
    )
    return {line["id"]: (line["date"], line["quantity"]) for line in json.loads(printed)["orders"]}


def test_the_schedule_and_settings_give_the_orders_of_a_later_week(command):
    """North Mill is due every 21 days from 5 January, and Harbour Foods every 35 from 4 January."""
    assert orders(command, ADOPTED) == {
        "001001": ("2027-01-26", in_packs(9000, 1 + 21 + 7, 330, 12)),
        "001002": ("2027-01-26", in_packs(2400, 1 + 21 + 7, 90, 6)),
        "B-7": ("2027-02-08", in_packs(5200, 14 + 35 + 3, 260, 24)),
        "B-9": ("2027-02-08", in_packs(730, 14 + 35 + 3, 40, 6)),
    }


def test_the_edits_that_its_schedule_invites_are_followed(command):
    book = openpyxl.load_workbook(ADOPTED)
    book["Schedule"]["D2"] = "3w"
    book["Schedule"]["C3"] = "none"
    book.save("edited.xlsx")
    unedited = orders(command, ADOPTED)
    del unedited["001002"]
    assert orders(command, "edited.xlsx") == unedited


def test_planning_again_replaces_the_report_and_keeps_the_schedule(command, tmp_path):
    book = Path(shutil.copy(ADOPTED, tmp_path))
    command("plan", book, "-o", book)
    check_package(book)
    before = values(ADOPTED)
    after = values(book)
    assert sorted(after) == sorted(before)
    assert [after[name] for name in KEPT_SHEETS] == [before[name] for name in KEPT_SHEETS]
