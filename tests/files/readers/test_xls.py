"""What only an .xls file can hold."""

import struct

import pytest
import xlsxwriter

from cyclewise.errors import InputError
from tests.files.readers.samples import filled, read, xls_record
from tests.libreoffice import convert


@pytest.fixture(scope="module")
def small_xls(tmp_path_factory):
    folder = tmp_path_factory.mktemp("small")
    with xlsxwriter.Workbook(folder / "zeros.xlsx") as book:
        book.add_worksheet().write_row("A1", ["Demand", "=1-1"])
    return convert(folder / "zeros.xlsx", "xls", folder)


@pytest.mark.slow
def test_an_xls_whose_formulas_all_show_zero_is_warned_of(small_xls):
    assert "cannot tell whether they were ever calculated" in read(small_xls)[0].warnings[0]


@pytest.mark.slow
def test_an_xls_whose_sectors_run_in_a_circle_is_refused(small_xls, tmp_path):
    data = bytearray(small_xls.read_bytes())
    (small_sector_table,) = struct.unpack_from("<I", data, 60)
    struct.pack_into("<I", data, 512 * (small_sector_table + 1) + 4, 0)
    (tmp_path / "circle.xls").write_bytes(data)
    with pytest.raises(InputError, match="damaged"):
        read(tmp_path / "circle.xls")


def test_the_oldest_xls_files_are_read(tmp_path):
    number = xls_record(3, struct.pack("<HH3xd", 1, 0, 2.5))
    (tmp_path / "old.xls").write_bytes(
        xls_record(9, struct.pack("<HH", 2, 16)) + number + xls_record(10, b"")
    )
    assert filled(read(tmp_path / "old.xls")[0]) == {(2, 1): 2.5}
