import json
import zipfile

import openpyxl
import pytest

from cyclewise.files.template_files import TEMPLATES
from tests.built import template
from tests.files.package_rules import check_package
from tests.helpers import BEST_OF_THREE, ITEMS, random_items
from tests.planning.first_principles import cheapest_listed


def stored(path):
    return {
        sheet.title: [list(row) for row in sheet.values]
        for sheet in openpyxl.load_workbook(path, data_only=True)
    }


def live_total(path):
    return next(row[1] for rows in stored(path).values() for row in rows if row[0] == "Annual cost")


def fill_starter(path, rows, **settings):
    book = openpyxl.load_workbook(path)
    for number in range(2, 2 + max(len(rows), 6)):
        for column, cell in enumerate(rows[number - 2] if number - 2 < len(rows) else [None] * 5, 1):
            book["Items"].cell(number, column).value = cell
    for name, value, _ in book["Settings"].iter_rows(max_col=3):
        value.value = settings.get(name.value, value.value)
    book.save(path)


def test_with_no_name_it_lists_them(cli):
    listed = cli("template").out
    assert all(name in listed for name in TEMPLATES)


@pytest.mark.parametrize("name", TEMPLATES)
def test_each_template_is_sound_and_has_results(cli, tmp_path, name):
    assert cli("template", name).status == 0
    check_package(tmp_path / f"{name}.xlsx")
    with zipfile.ZipFile(tmp_path / f"{name}.xlsx") as package:
        assert not any(b't="e"' in package.read(part) for part in package.namelist())


@pytest.mark.parametrize(
    ("name", "least"),  # from trying every choice of cycles, without the product
    [
        ("starter", 4674.044856),
        ("example", 20417.856898),
        ("suppliers", 26822.327933),
        ("joint", 6647.821577),
    ],
)
def test_the_command_and_the_stored_formulas_agree(cli, tmp_path, name, least):
    document = json.loads(cli("plan", template(name), "--json").out)
    sheets = stored(template(name))
    header, *rows = sheets["Items"]
    assert document["optimal"] and document["total_cost"] == pytest.approx(least, rel=1e-9)
    assert sheets["Formulas"][1][1] == pytest.approx(document["total_cost"], rel=1e-12)
    assert [row[header.index("Group")] for row in rows] == [item["group"] for item in document["items"]]
    assert sheets["Formulas"][2][1] == "OK"


@pytest.mark.parametrize("name", ["starter", "example", "history", "joint"])
def test_no_result_of_a_formula_is_taken_for_a_list(cli, name):
    document = json.loads(cli("plan", template(name), "--json").out)
    assert [text for text in document["warnings"] + document["read"]["notes"] if "Not used" in text] == []
    assert live_total(template(name)) == pytest.approx(document["total_cost"])


@pytest.mark.parametrize("name", ["starter", "example", "history", "suppliers", "joint"])
def test_one_sheet_of_a_template_holds_the_live_results(name):
    sheets = stored(template(name))
    assert len(sheets) == (5 if name == "history" else 4)
    assert sum(any(row[0] == "Annual cost" for row in rows) for rows in sheets.values()) == 1


def test_the_history_template_shows_no_formula_since_a_mac_would_show_its_errors():
    book = openpyxl.load_workbook(template("history"))
    shown = [sheet for sheet in book if sheet.sheet_state == "visible"]
    assert [sheet.title for sheet in shown] == ["Start here", "Sales", "Prices", "Settings"]
    assert not any(cell.data_type == "f" for sheet in shown for row in sheet.rows for cell in row)


def test_the_starter_filled_in_with_openpyxl_grows_and_shrinks(cli, tmp_path):
    cli("template", "starter", "-o", "mine.xlsx")
    demand, holding, ordering = random_items(0, 300)
    many = [[f"N{i}", demand[i], holding[i] * 5, 0.2, ordering[i]] for i in range(300)]
    fill_starter(tmp_path / "mine.xlsx", many, cycles="1w,4w,13w", groups=2)
    assert cli("recalc", "mine.xlsx", "-o", "mine.xlsx").status == 0
    _, cycles = cheapest_listed(demand, holding, ordering, [7, 28, 91], 2)
    assert [row[7] for row in stored(tmp_path / "mine.xlsx")["Items"][1:]] == cycles

    few = [[item, demand, cost, 0.25, order] for item, demand, cost, _, order in ITEMS[1:]]
    fill_starter(tmp_path / "mine.xlsx", few + [[None] * 5] * 293, cycles=None, base=None, groups=3)
    assert cli("recalc", "mine.xlsx").status == 0
    sheets = stored(tmp_path / "mine-calculated.xlsx")
    assert sheets["Formulas"][1][1] == pytest.approx(BEST_OF_THREE, rel=1e-9)
    assert sum(row[6] is not None for row in sheets["Items"]) == 8


def test_recalc_names_a_formula_that_fails(cli, tmp_path):
    cli("template", "starter")
    fill_starter(tmp_path / "starter.xlsx", [["A", 10, 2, 0.25, 5], ["B", "lots", 2, 0.25, 5]])
    ran = cli("recalc", "starter.xlsx")
    assert ran.status == 2
    assert "Formulas" in ran.err
    assert "row 3 (B)" in ran.err
    assert stored(tmp_path / "starter-calculated.xlsx")["Formulas"][1][1] == "#VALUE!"


def test_a_template_that_was_filled_in_is_not_overwritten_by_accident(cli, tmp_path):
    (tmp_path / "starter.xlsx").write_bytes(b"mine")
    assert cli("template", "starter").status == 2
    assert (tmp_path / "starter.xlsx").read_bytes() == b"mine"
    assert "Choose from: starter" in cli("template", "nope").err


@pytest.mark.parametrize("name", ["starter", "example", "suppliers", "joint"])
def test_rows_deleted_and_appended_with_openpyxl(cli, tmp_path, name):
    book = openpyxl.load_workbook(template(name))
    items = book["Items"]
    width = [cell.value for cell in items[1]].index(None)
    kept = [list(row) for row in items.iter_rows(min_row=2, max_row=4, max_col=width, values_only=True)]
    items.delete_rows(2, items.max_row)
    for number, row in enumerate(kept * 30):
        items.append([f"N{number}", *row[1:]])
    book.save(tmp_path / "mine.xlsx")
    assert cli("recalc", "mine.xlsx").status == 0
    document = json.loads(cli("plan", "mine.xlsx", "--json").out)
    assert len(document["items"]) == 90
    assert stored(tmp_path / "mine-calculated.xlsx")["Formulas"][1][1] == pytest.approx(
        document["total_cost"]
    )
