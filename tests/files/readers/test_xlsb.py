import struct
from datetime import date

import pytest
from python_calamine import CalamineWorkbook

from cyclewise.errors import InputError
from cyclewise.files.ooxml import archive
from cyclewise.sheets.cells import Area, CellError
from tests.files.readers.samples import filled, read, record, wide, xlsb_cell, xlsb_row, xlsb_with_cells
from tests.libreoffice import convert

ONE = struct.pack("<HI", 0, 3) + b"\x1e\1\0" + bytes(4)  # what follows the result of the formula =1
RECORDS = b"".join(
    [
        xlsb_row(2),
        xlsb_cell(7, 1, struct.pack("<I", 0)),
        xlsb_cell(6, 2, wide("Long " * 40)),
        xlsb_row(3),
        xlsb_cell(2, 1, struct.pack("<i", 42 << 2 | 2), style=1),
        xlsb_cell(2, 2, struct.pack("<i", -1234 << 2 | 3)),
        xlsb_cell(2, 3, struct.pack("<d", 1.5)[4:]),
        xlsb_cell(5, 4, struct.pack("<d", 45352), style=2),
        xlsb_row(4),
        xlsb_cell(1, 1, b""),
        xlsb_cell(4, 2, b"\1"),
        xlsb_cell(9, 3, struct.pack("<d", 1) + ONE),
        xlsb_cell(3, 4, b"\x2a"),
    ]
)
CELLS = {
    **{(2, 1): "Écrou", (2, 2): "Long " * 40, (3, 1): "00042", (3, 2): -12.34, (3, 3): 1.5},
    **{(3, 4): date(2024, 3, 1), (4, 2): True, (4, 3): 1, (4, 4): "#N/A"},
}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "items.xlsb"


@pytest.mark.parametrize("chunk", [1, 5, 1 << 20])
def test_cells_sheets_and_tables_are_read(path, monkeypatch, chunk):
    monkeypatch.setattr(archive, "_CHUNK", chunk)
    items, old = read(xlsb_with_cells(path, RECORDS))
    assert filled(items) == CELLS
    assert (items.tables, items.total_rows) == ({"Stock": Area(2, 1, 4, 2)}, {5})
    assert (items.hidden, old.sheet, old.hidden) == (False, "Old", True)


def test_calamine_reads_the_sample_alike(path):
    with CalamineWorkbook.from_path(xlsb_with_cells(path, RECORDS)) as book:
        rows = book.get_sheet_by_name("Items").to_python(skip_empty_area=False)
    differing = {(row, column) for (row, column), cell in CELLS.items() if rows[row - 1][column - 1] != cell}
    assert differing == {(3, 1), (4, 4)}  # the leading zeros and the error


@pytest.mark.slow
def test_libreoffice_reads_the_sample_alike(path, tmp_path):
    grids = read(convert(xlsb_with_cells(path, RECORDS), "xlsx", tmp_path))
    assert filled(grids[0]) == CELLS
    assert [(grid.sheet, grid.hidden) for grid in grids[:2]] == [("Items", False), ("Old", True)]


def test_formula_results_short_cells_and_far_cells(path):
    cells = xlsb_row(1) + xlsb_cell(11, 1, b"\7" + ONE) + xlsb_cell(8, 2, wide("a") + ONE)
    cells += record(16, struct.pack("<Id", 0, 2.5)) + xlsb_row(1_048_576) + xlsb_cell(10, 16_384, b"\1" + ONE)
    found = filled(read(xlsb_with_cells(path, cells))[0])
    assert found == {(1, 1): "#DIV/0!", (1, 2): "a", (1, 3): 2.5, (1_048_576, 16_384): True}
    assert isinstance(found[1, 1], CellError)


@pytest.mark.parametrize(
    "cells", [RECORDS[:-9], xlsb_cell(7, 1, b"\11\0\0\0"), xlsb_cell(4, 20_000, b"\1")], ids=len
)
def test_impossible_records_are_refused(path, cells):
    with pytest.raises(InputError, match="damaged"):
        read(xlsb_with_cells(path, cells))


def test_formulas_that_all_show_zero_are_warned_of(path):
    assert not read(xlsb_with_cells(path, RECORDS))[0].warnings
    grid = read(xlsb_with_cells(path, xlsb_row(1) + xlsb_cell(9, 1, bytes(8) + ONE)))[0]
    assert "whether they were ever calculated" in grid.warnings[0]


def test_newer_errors_keep_their_names(path):
    cells = xlsb_row(1) + xlsb_cell(3, 1, b"\x2b") + xlsb_cell(3, 2, b"\x2d")
    assert filled(read(xlsb_with_cells(path, cells))[0]) == {(1, 1): "#GETTING_DATA", (1, 2): "#SPILL!"}


def test_areas_merged_down_and_hidden_rows_are_known(tmp_path):
    hidden = record(0, struct.pack("<IIHxBxI", 1, 0, 300, 0x10, 0))
    number = xlsb_cell(5, 1, struct.pack("<d", 1))
    merged = record(176, struct.pack("<4I", 0, 1, 2, 2))
    grid = read(xlsb_with_cells(tmp_path / "items.xlsb", xlsb_row(1) + number + hidden + number + merged))[0]
    assert (grid.merged, grid.hidden_rows) == ([Area(1, 3, 2, 3)], {2})
