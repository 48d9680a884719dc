"""Unsound and oversized files are refused with a cure, and never with a traceback."""

import random
import re
import struct
import tracemalloc
import zipfile
from pathlib import Path

import pytest

from cyclewise.errors import InputError
from cyclewise.files.ooxml.archive import MOST_PARTS, OLD_OFFICE_SIGNATURE
from cyclewise.files.ooxml.package import DefinedName, Package
from cyclewise.files.writer.workbook import write_into
from tests.files.sample_sheets import parts_of, plan, replace_in, report, write_parts
from tests.files.users_workbook import users_workbook


@pytest.fixture
def path(tmp_path):
    return users_workbook(tmp_path / "items.xlsx")


def patch_directory(path, offset, layout, value):
    """Change a field of the last part's entry in the zip's directory."""
    data = bytearray(path.read_bytes())
    struct.pack_into(layout, data, data.rindex(b"PK\x01\x02") + offset, value)
    path.write_bytes(data)


def test_sheets_and_names_are_listed(path):
    package = Package(path)
    assert [(sheet.name, sheet.part) for sheet in package.sheets] == [
        ("Items", "xl/worksheets/sheet1.xml"),
        ("Notes", "xl/worksheets/sheet2.xml"),
    ]
    assert DefinedName("Rate", "0.25", None) in package.defined_names


@pytest.mark.slow
@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda path: path.unlink(), "There is no file"),
        (lambda path: (path.unlink(), path.mkdir()), "is a folder"),
        (lambda path: path.write_bytes(b""), "is empty"),
        (lambda path: path.write_bytes(path.read_bytes()[:-200]), "cut short"),
        (lambda path: path.write_bytes(b"id,demand\n"), "is not an .xlsx"),
        (lambda path: path.write_bytes(OLD_OFFICE_SIGNATURE + bytes(600)), "is not an .xlsx"),
        (lambda path: write_parts(path, {"letter.txt": b"Dear"}), "is not an .xlsx"),
        (
            lambda path: path.write_bytes(OLD_OFFICE_SIGNATURE + "EncryptedPackage".encode("utf-16-le")),
            "password",
        ),
        (lambda path: patch_directory(path, 8, "<H", 1), "password"),
        (lambda path: patch_directory(path, 24, "<L", 3 << 30), "unpacks to 3.0 GB, and the limit is 2 GB"),
        (lambda path: write_parts(path, dict.fromkeys(map(str, range(MOST_PARTS + 1)), b"")), "20,000 parts"),
        (lambda path: replace_in(path, "xl/workbook.xml", b"</sheets>", b""), "workbook.xml cannot be read"),
        (
            lambda path: replace_in(path, "xl/workbook.xml", b"<workbook ", b"<!DOCTYPE a><workbook "),
            "damaged",
        ),
        (lambda path: replace_in(path, "xl/workbook.xml", b"UTF-8", b"Klingon"), "damaged"),
        (lambda path: replace_in(path, "xl/workbook.xml", b"rId2", b"rId99"), "sheet 'Notes' is missing"),
    ],
)
def test_a_bad_file_is_named_with_its_fault(path, spoil, message):
    spoil(path)
    with pytest.raises(InputError, match=re.escape(message)) as raised:
        write_into(path, path, [plan()])
    assert "items.xlsx" in str(raised.value)


def test_a_locked_file_says_to_close_it(path, monkeypatch):
    def locked(*_):
        raise PermissionError

    monkeypatch.setattr(Path, "open", locked)
    with pytest.raises(InputError, match="Close it in Excel"):
        Package(path)


def test_a_part_far_larger_than_it_declares_is_refused_in_little_memory(path):
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive, archive.open("xl/big.xml", "w") as part:
        for _ in range(100):
            part.write(bytes(1 << 20))
    patch_directory(path, 24, "<L", 1000)
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="damaged"):
            Package(path).read("xl/big.xml")
        assert tracemalloc.get_traced_memory()[1] < 60 << 20
    finally:
        tracemalloc.stop()


def spoil_bytes(chance, path, parts):
    data = bytearray(write_parts(path, parts).read_bytes())
    for _ in range(chance.randint(1, 3)):
        data[-chance.randint(1, chance.choice([30, 2500, len(data)]))] = chance.randrange(256)
    path.write_bytes(data)


def spoil_xml(chance, path, parts):
    name = chance.choice(
        [name for name in parts if re.search("workbook|styles|Types|sheet4|^_rels|meta", name)]
    )
    spots = list(
        re.finditer(chance.choice([rb'(?<==")[^"]*', rb' [\w:]+="[^"]*"', rb"<[^<>]*/>"]), parts[name])
    )
    spot, text = chance.choice(spots), chance.choice([b"", b"", b"-1", b"99", b"x", b"../..", b"9" * 5000])
    write_parts(path, parts | {name: parts[name][: spot.start()] + text + parts[name][spot.end() :]})


@pytest.mark.slow
@pytest.mark.parametrize("spoil", [spoil_bytes, spoil_xml])
def test_a_spoilt_workbook_is_written_or_refused_but_never_crashes(path, spoil):
    write_into(path, path, report())
    chance, parts, refused = random.Random(7), parts_of(path), 0
    for _ in range(120):
        spoil(chance, path, parts)
        try:
            write_into(path, path, [plan()])
        except InputError:
            refused += 1
    assert 0 < refused < 120
