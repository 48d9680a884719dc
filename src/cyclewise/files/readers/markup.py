"""Tells apart, and decodes, the web pages and XML that business systems save as .xls."""

import codecs
import re
from contextlib import suppress
from dataclasses import replace
from email import message_from_bytes
from pathlib import Path

from cyclewise.errors import InputError
from cyclewise.files.ooxml.archive import damaged_on
from cyclewise.files.readers.encodings import Encoding, decode, guess_warning
from cyclewise.files.readers.html_tables import read_html
from cyclewise.files.readers.limits import CellBudget
from cyclewise.files.readers.xml_2003 import read_xml_2003
from cyclewise.sheets.cells import Grid

_DECLARED = re.compile(rb"""<(?:\?xml[^<>]*encoding|meta[^<>]*charset)\s*=\s*["']?([\w-]+)""", re.I)
_WORKBOOK = re.compile(r"<(?:\w+:)?Workbook\s[^<>]*urn:schemas-microsoft-com:office:spreadsheet")


def read_markup(data: bytes, path: Path, chosen: str | None) -> list[Grid]:
    pages: list[tuple[bytes, str | None]] = [(data, None)]
    if data.lstrip()[:13].lower() == b"mime-version:":  # a single-file web page, with a part for each sheet
        with damaged_on(path, ValueError, LookupError, RecursionError):
            parts = message_from_bytes(data.lstrip()).walk()
            pages = [
                (content, part.get_content_charset())
                for part in parts
                if part.get_content_type() == "text/html"
                and isinstance(content := part.get_payload(decode=True), bytes)
            ]
    grids: list[Grid] = []
    budget = CellBudget(path)
    for page, charset in pages:
        text, encoding = _decoded(page, path, chosen, charset)
        if _WORKBOOK.search(text, 0, 5000):
            kind = "an XML Spreadsheet 2003"
            found = read_xml_2003(text, budget)
        else:
            kind = "a web page"
            found = read_html(text, len(grids), budget)
        for grid in found:
            warnings = [*grid.warnings, *guess_warning(encoding, grid.rows)]
            grids.append(replace(grid, notes=[f"Read as {kind}, in {encoding.name}."], warnings=warnings))
    if not grids:
        raise InputError(
            f"{path} is a web page or an XML file with no table of cells in it, whatever its name says. "
            "Open it in Excel and save it as an Excel Workbook (.xlsx)."
        )
    return grids


def _decoded(page: bytes, path: Path, chosen: str | None, charset: str | None) -> tuple[str, Encoding]:
    """Decode a page as it declares, unless the user says otherwise or the declaration proves false."""
    if declared := _DECLARED.search(page, 0, 5000):
        charset = charset or declared[1].decode()
    if charset and not chosen and not charset.lower().startswith("utf"):
        with suppress(InputError, LookupError, ValueError):
            name = codecs.lookup(charset).name
            if b"<a>".decode(name) == "<a>":
                return decode(page, path, "cp1252" if name == "iso8859-1" else name)  # as browsers do
    return decode(page, path, chosen)
