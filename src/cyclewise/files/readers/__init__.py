"""A user's file, of any format that we read, as grids of cells. The content decides, not the file's name."""

import io
import re
from pathlib import Path

from cyclewise.errors import InputError
from cyclewise.files.ooxml.archive import OLD_OFFICE_SIGNATURE, Archive, open_input, read_signature
from cyclewise.files.readers.limits import collector_paused, whole_file
from cyclewise.schema.options import Options
from cyclewise.sheets.cells import Grid

_ZIP_SIGNATURES = (b"PK\x03\x04", b"PK\x05\x06")
# Excel 2 to 4, which some old systems still export, have no container: they start with their first record.
_BARE_XLS_SIGNATURES = (b"\x09\x00\x04\x00", b"\x09\x02\x06\x00", b"\x09\x04\x06\x00", b"\x09\x08")
_MARKUP = re.compile(
    rb"[\s\xef\xbb\xbf\xfe\xff]*(?:MIME-Version:|<(?:\?xml|!doctype|!--|"
    rb"(?:html|head|meta|body|table|div|style|title|link|script|center|font|form|span|h\d|p|br?|(?:ss:)?workbook)"
    rb"[\s/>]))",
    re.I,
)
LONG_BYTES = 2 * 1024**2  # a text file over this size is read a block at a time


def read_grids(path: Path, options: Options) -> list[Grid]:
    """Read every worksheet except those of our own report, or the one grid of a text file."""
    with collector_paused():
        grids = _read(path, options)
    if not grids:
        raise InputError(
            f"{path} has no sheet of items: it holds only charts, or a report that cyclewise wrote. "
            "Use the file that has your item list."
        )
    return grids


def can_take_report(path: Path) -> bool:
    """Tell whether a file really is an .xlsx or .xlsm workbook that we can edit. Many are misnamed."""
    from cyclewise.files.ooxml.package import Package

    try:
        return path.suffix.lower() in (".xlsx", ".xlsm") and not Package(path).is_strict
    except InputError:
        return False


def _read(path: Path, options: Options) -> list[Grid]:
    # Each format is imported when it is met, so that none slows the start of another.
    with open_input(path) as file:
        signature = read_signature(file, path)
        start = signature + file.read(1000)
        size = file.seek(0, io.SEEK_END)
    if signature.startswith(_ZIP_SIGNATURES):
        return _read_zipped(path)
    if signature.startswith((OLD_OFFICE_SIGNATURE, *_BARE_XLS_SIGNATURES)):
        from cyclewise.files.readers.xls import read_xls

        return read_xls(whole_file(path), path)
    if _MARKUP.match(start.replace(b"\0", b"")):  # whatever its encoding
        from cyclewise.files.readers.markup import read_markup

        return read_markup(whole_file(path), path, options.encoding)
    if size > LONG_BYTES:
        from cyclewise.files.readers.long_text import LongFile

        return [LongFile(path, options.encoding).grid]
    from cyclewise.files.readers.delimited import read_delimited

    return [read_delimited(whole_file(path), path, options.encoding)]


def _read_zipped(path: Path) -> list[Grid]:
    archive = Archive(path)
    if "content.xml" in archive or "encrypted-package" in archive:
        from cyclewise.files.readers.ods import read_ods

        return read_ods(archive)
    if "xl/workbook.bin" in archive:
        from cyclewise.files.readers.xlsb import read_xlsb

        return read_xlsb(archive)
    del archive
    from cyclewise.files.readers.xlsx import read_xlsx

    return read_xlsx(path)
