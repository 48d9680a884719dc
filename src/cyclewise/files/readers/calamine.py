"""calamine turns a sheet's XML into values, quickly.

It trusts the sizes that a file declares, and ends the whole process if it cannot allocate them. So it never
gets the user's file, only a workbook of our own that holds the rows that we have checked.
"""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import chain
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from zipfile import ZipFile

from python_calamine import CalamineError, CalamineWorkbook

from cyclewise.errors import InputError
from cyclewise.files.ooxml.archive import damaged
from cyclewise.files.ooxml.package import Package
from cyclewise.files.ooxml.xml_text import MAIN, RELATIONSHIPS

_STRINGS_TAG = re.compile(rb"(<(?:[\w.-]+:)?sst)\s[^<>]*?(/?>)")
_FAULTS = (CalamineError, ValueError, OverflowError)
_SAMPLE_ROWS = 200


class Decoder:
    """Decodes rows of XML. Call `add` for all of them before the first call of `values`."""

    def __init__(self, package: Package, copy: ZipFile) -> None:
        self._package = package
        self._copy = copy
        self._count = 0
        self._book: CalamineWorkbook | None = None

    def add(self, rows: Iterable[bytes]) -> int:
        self._count += 1
        content = chain([b"<worksheet><sheetData>"], rows, [b"</sheetData></worksheet>"])
        self._write(f"xl/worksheets/{self._count}.xml", content)
        return self._count

    def values(self, number: int, name: str) -> tuple[int, list[list[Any]]]:
        """Decode the rows that were added under this number, from the sheet that is called `name`.

        Returns the number of the first filled row, and the rows from there on. Each starts at column A, and
        has "" for a blank.
        """
        try:
            self._book = self._book or self._open()
            sheet = self._book.get_sheet_by_name(str(number))
            rows = sheet.to_python(skip_empty_area=True)
        except BaseException as error:
            # A panic in Rust arrives as an exception that cannot be imported, and is not an Exception.
            panic = type(error).__name__ == "PanicException"
            if isinstance(error, InputError) or not (panic or isinstance(error, _FAULTS)):
                raise
            raise damaged(self._package.path, f"sheet '{name}' cannot be read") from error
        _share_repeated_text(rows)
        rows_above, columns_before = sheet.start or (0, 0)
        if columns_before:
            blanks = [""] * columns_before
            rows = [[*blanks, *row] for row in rows]
        return rows_above + 1, rows

    def close(self) -> None:
        if self._book:
            self._book.close()

    def _open(self) -> CalamineWorkbook:
        package = self._package
        if styles := package.related(package.workbook_part, "styles"):
            self._write("xl/styles.xml", package.utf8_chunks(styles))
        if strings := package.related(package.workbook_part, "sharedStrings"):
            chunks = package.utf8_chunks(strings)
            uncounted = _STRINGS_TAG.sub(rb"\1\2", next(chunks), count=1)
            self._write("xl/sharedStrings.xml", chain([uncounted], chunks))
        for name, text in _index(range(1, self._count + 1), date1904=package.date1904).items():
            self._write(name, [text.encode()])
        self._copy.close()
        return CalamineWorkbook.from_path(str(self._copy.filename))

    def _write(self, name: str, chunks: Iterable[bytes]) -> None:
        with self._copy.open(name, "w", force_zip64=True) as part:
            part.writelines(chunks)


def _share_repeated_text(rows: list[list[Any]]) -> None:
    """Keep one copy of a text that many rows repeat, such as a supplier. calamine makes one for each cell."""
    for column, sample in enumerate(zip(*rows[:_SAMPLE_ROWS], strict=True)):
        texts = [cell for cell in sample if type(cell) is str and cell]
        if len(set(texts)) == len(texts):
            continue
        first_copy: dict[str, str] = {}
        for row in rows:
            cell = row[column]
            if type(cell) is str:
                row[column] = first_copy.setdefault(cell, cell)


@contextmanager
def open_decoder(package: Package) -> Iterator[Decoder]:
    """Open a decoder on a temporary workbook.

    That workbook is not compressed, so that nothing is unpacked twice, and is on disk to spare memory.
    """
    try:
        with (
            TemporaryDirectory(prefix="cyclewise-", ignore_cleanup_errors=True) as folder,
            ZipFile(Path(folder, "cells.xlsx"), "w") as copy,
        ):
            decoder = Decoder(package, copy)
            try:
                yield decoder
            finally:
                decoder.close()
    except OSError as error:
        raise InputError(
            f"Cannot unpack {package.path} in the temporary folder: {error.strerror or error}. "
            "Free some disk space and try again."
        ) from error


def _index(numbers: range, *, date1904: bool) -> dict[str, str]:
    def links(kind: str, targets: Iterable[str]) -> str:
        listed = (
            f'<Relationship Id="r{number}" Type="{RELATIONSHIPS}/{kind}" Target="{target}"/>'
            for number, target in enumerate(targets, 1)
        )
        return f"<Relationships>{''.join(listed)}</Relationships>"

    sheets = "".join(f'<sheet name="{number}" sheetId="{number}" r:id="r{number}"/>' for number in numbers)
    return {
        "_rels/.rels": links("officeDocument", ["xl/workbook.xml"]),
        "xl/_rels/workbook.xml.rels": links("worksheet", (f"worksheets/{number}.xml" for number in numbers)),
        "xl/workbook.xml": f'<workbook xmlns="{MAIN}" xmlns:r="{RELATIONSHIPS}">'
        f'<workbookPr date1904="{date1904:d}"/><sheets>{sheets}</sheets></workbook>',
    }
