"""One workbook, saved in each format, gives the same grids."""

import random
import struct
from contextlib import suppress
from datetime import date, datetime, time

import pytest
import xlsxwriter

from cyclewise.errors import InputError
from cyclewise.files.ooxml.archive import OLD_OFFICE_SIGNATURE
from cyclewise.files.readers import can_take_report, read_grids
from cyclewise.files.writer.workbook import write_into, write_new
from cyclewise.schema.options import Options
from cyclewise.sheets.cells import Area, CellError
from tests.files.readers.samples import filled, parts_of, read, xls_record, zipped
from tests.files.sample_sheets import summary
from tests.libreoffice import convert

CELLS = {
    (3, 6): "Acme",
    **{(3, 2): "Item", (3, 3): "Demand", (4, 2): "00042", (4, 3): 1200.5, (5, 2): "Écrou  M4\nzinc"},
    **{(5, 3): "#DIV/0!", (6, 2): "007", (6, 3): 0.25, (7, 2): "Total"},
    **{(9, 1): date(2024, 3, 1), (9, 2): datetime(2024, 3, 1, 6), (9, 3): time(6), (9, 4): True, (9, 5): 3},
}


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("original")
    with xlsxwriter.Workbook(folder / "bare.xlsx") as book:
        sheet = book.add_worksheet("Stock d'été")
        columns = [{"header": "Item", "total_string": "Total"}, {"header": "Demand"}]
        sheet.add_table("B3:C7", {"name": "Stock", "columns": columns, "total_row": True})
        formats = {"B4": "00000", "C6": "0%", "A9": "mmm yy", "B9": "yyyy-mm-dd hh:mm", "C9": "hh:mm"}
        values = {"B4": 42, "C4": 1200.5, "B5": CELLS[5, 2], "B6": "007", "C6": 0.25, "D9": True}
        for address, value in (values | {"A9": CELLS[9, 1], "B9": CELLS[9, 2], "C9": time(6)}).items():
            sheet.write(address, value, book.add_format({"num_format": formats.get(address, "General")}))
        sheet.write_formula("C5", "=1/0", None, "#DIV/0!")
        sheet.write_formula("E9", "=1+2", None, 3)
        sheet.write_comment("C4", "Not part of the cell")
        sheet.merge_range("F3:G5", "Acme")
        sheet.merge_range("F6:G6", "")
        sheet.set_row(5, options={"hidden": True})
        book.add_worksheet("Old").hide()
    write_into(folder / "bare.xlsx", folder / "items.xlsx", [summary()])
    return folder / "items.xlsx"


@pytest.fixture(scope="module", params=["xlsx", "xls", "ods"])
def saved(request, original):
    return original if request.param == "xlsx" else convert(original, request.param, original.parent)


def test_cells_keep_their_places_and_meanings(saved):
    cells = filled(read(saved)[0])
    assert cells == CELLS
    assert [place for place, cell in cells.items() if isinstance(cell, CellError)] == [(5, 3)]


def test_every_sheet_but_our_report_is_read(saved):
    grids = read(saved, sheet="Old")
    assert [(grid.sheet, grid.hidden) for grid in grids] == [("Stock d'été", False), ("Old", True)]
    assert all(grid.from_file and not grid.warnings for grid in grids)


def test_tables_are_found_where_the_format_has_them(saved):
    grid = read(saved)[0]
    expected = {".xlsx": ({"Stock": Area(3, 2, 6, 3)}, {7}), ".ods": ({"Stock": Area(3, 2, 7, 3)}, set())}
    assert (grid.tables, grid.total_rows) == expected.get(saved.suffix, ({}, set()))


def test_areas_merged_down_and_hidden_rows_are_known(saved):
    grid = read(saved)[0]
    assert (grid.merged, grid.hidden_rows) == ([Area(3, 6, 5, 7)], {6})


def test_only_a_real_xlsx_can_take_the_report(saved, tmp_path):
    (tmp_path / "named.xlsx").write_bytes(saved.read_bytes())
    assert can_take_report(tmp_path / "named.xlsx") == (saved.suffix == ".xlsx")


def test_a_strict_workbook_is_read_but_cannot_take_the_report(original, tmp_path):
    def strict(part):
        old, new = b"http://schemas.openxmlformats.org/", b"http://purl.oclc.org/ooxml/"
        for kind in (b"spreadsheetml/", b"officeDocument/"):
            part = part.replace(old + kind + b"2006/", new + kind)
        return part.replace(b'<c r="E9">', b'<c r="H9" t="d"><v>2024-03-01</v></c><c r="E9">')

    path = zipped(tmp_path / "strict.xlsx", {name: strict(part) for name, part in parts_of(original).items()})
    assert filled(read(path)[0]) == CELLS | {(9, 8): date(2024, 3, 1)}
    assert not can_take_report(path)


def test_the_content_decides_and_not_the_name(saved, tmp_path):
    (tmp_path / "items.csv").write_bytes(saved.read_bytes())
    assert filled(read(tmp_path / "items.csv")[0]) == CELLS


@pytest.mark.parametrize("share", [0.01, 0.3, 0.6, 0.9])
def test_a_file_cut_short_is_refused(saved, tmp_path, share):
    data = saved.read_bytes()
    (tmp_path / saved.name).write_bytes(data[: int(len(data) * share)])
    with pytest.raises(InputError, match="damaged or incomplete"):
        read(tmp_path / saved.name)


def test_damage_anywhere_gives_cells_or_a_plain_message(saved, tmp_path):
    rng, path, refused = random.Random(5), tmp_path / saved.name, 0
    for _ in range(100):
        data = bytearray(saved.read_bytes())
        for _ in range(rng.randrange(1, 9)):
            data[rng.randrange(len(data))] = rng.choice([0, 127, 255, rng.randrange(256)])
        path.write_bytes(data)
        refused += 1
        with suppress(InputError):
            grids = read(path)
            refused -= 1
            # The zipped formats have checksums, so their cells are never wrong.
            assert saved.suffix == ".xls" or filled(grids[0]) == CELLS
    assert refused > 5


def test_text_named_as_a_workbook_is_read_as_text(tmp_path):
    (tmp_path / "export.xls").write_bytes(b"Item\tDemand\r\nA\t5\r\n")
    assert read(tmp_path / "export.xls")[0].rows == [["Item", "Demand"], ["A", "5"]]


def test_a_report_alone_is_no_item_list(tmp_path):
    write_new(tmp_path / "plan.xlsx", [summary()], marked=True)
    with pytest.raises(InputError, match="a report that cyclewise wrote"):
        read_grids(tmp_path / "plan.xlsx", Options())


def test_passwords_are_named_as_the_cause(saved, tmp_path):
    path = tmp_path / saved.name
    if saved.suffix == ".xlsx":
        path.write_bytes(OLD_OFFICE_SIGNATURE + bytes(504) + "EncryptedPackage".encode("utf-16-le"))
    elif saved.suffix == ".ods":
        zipped(path, parts_of(saved) | {"META-INF/manifest.xml": "<manifest:encryption-data/>"})
    else:
        path.write_bytes(xls_record(0x809, struct.pack("<HH12x", 0x600, 5)) + xls_record(0x2F, bytes(6)))
    with pytest.raises(InputError, match="protected by a password"):
        read(path)


def test_a_percentage_is_known_by_its_format(saved):
    grid = read(saved)[0]
    assert (grid.unit_at(6, 3), grid.unit_at(4, 3)) == ("%", "")
