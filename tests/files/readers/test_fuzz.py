"""Whatever is done to a file, reading gives grids or an InputError. Zip checksums are kept right."""

import random
import re

import pytest

from cyclewise.errors import InputError
from cyclewise.sheets.cells import SHEET_COLUMNS, SHEET_ROWS
from tests.files.readers import test_markup, test_ods, test_xlsb, test_xlsx
from tests.files.readers.samples import ods_with_rows, parts_of, read, xlsb_with_cells, xlsx_with_rows, zipped

pytestmark = pytest.mark.slow

ROUNDS = 300
PIECES = (
    b"",
    b"0",
    b"-1",
    b"99999999999",
    b"1e999",
    b"nan",
    b"XFD",
    b'"',
    b"'",
    b"<",
    b">",
    b"/",
    b"&",
    b"\xff",
)
PIECES += (b"\0", b"\xff\xff\xff\x7f", b"\n", b"\r", b",", b";", b" ", b"\xc3", b"<!--", b":")
ODS_ROWS = test_ods.row(
    test_ods.cell(test_ods.FIVE, "005", repeats=2),
    test_ods.cell(test_ods.FORMULA, 'a<text:s text:c="2"/>b'),
    test_ods.cell('office:value-type="date" office:date-value="2024-03-01"'),
    test_ods.cell('office:value-type="time" office:time-value="PT36H00M00S"'),
    repeats=2,
)
ARRAY = '<row r="5"><c r="A5"><f t="array" ref="A5:B6">1</f></c></row>'
WORKBOOKS = {
    "xlsx": lambda path: xlsx_with_rows(path, test_xlsx.ROWS + ARRAY),
    "ods": lambda path: ods_with_rows(path, ODS_ROWS * 2),
    "xlsb": lambda path: xlsb_with_cells(path, test_xlsb.RECORDS),
}


def mutated(data, rng):
    for _ in range(rng.randrange(1, 4)):
        words = [found.span() for found in re.finditer(rb"\w+", data)]
        start = rng.randrange(len(data) + 1)
        start, end = rng.choice(words) if words and rng.random() < 0.5 else (start, start + rng.randrange(3))
        elsewhere = data[rng.randrange(len(data) + 1) :][: rng.randrange(30)]
        data = data[:start] + rng.choice([*PIECES, elsewhere, rng.randbytes(end - start)]) + data[end:]
    return data


def is_read(path):
    try:
        grids = read(path)
    except InputError as error:
        assert path.name in str(error)
        return False
    for grid in grids:
        assert len(grid.rows) <= SHEET_ROWS and max(map(len, grid.rows), default=0) <= SHEET_COLUMNS
    return True


@pytest.mark.parametrize("kind", WORKBOOKS)
def test_workbooks(tmp_path, kind):
    rng, path = random.Random(kind), tmp_path / f"items.{kind}"
    parts = parts_of(WORKBOOKS[kind](path))
    names = [name for name in parts if not re.search("theme|docProps", name)]
    names += [name for name in names if "sheet1" in name] * 6
    outcomes = set()
    for name in rng.choices(names, k=ROUNDS):
        outcomes.add(is_read(zipped(path, parts | {name: mutated(parts[name], rng)})))
    assert outcomes == {True, False}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-32-be", "cp1252"])
def test_text(tmp_path, encoding):
    rng, path = random.Random(encoding), tmp_path / "items.csv"
    data = 'sep=;\r\nItem;"Coût\nunitaire"\r\n="007";1,5\r\n"a ""b""";2\r\n'.encode(encoding)
    outcomes = set()
    for _ in range(ROUNDS):
        path.write_bytes(mutated(data, rng))
        outcomes.add(is_read(path))
    assert outcomes == {True, False}


@pytest.mark.parametrize("kind", ["PAGE", "WORKBOOK", "SINGLE_FILE"])
def test_web_pages_and_xml(tmp_path, kind):
    rng, path = random.Random(kind), tmp_path / "items.xls"
    outcomes = set()
    for _ in range(ROUNDS):
        path.write_bytes(mutated(getattr(test_markup, kind).encode(), rng))
        outcomes.add(is_read(path))
    assert True in outcomes
