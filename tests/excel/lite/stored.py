"""Read what a workbook stores, without the product's own readers."""

import base64
import bz2
import io
import json
import zipfile
from datetime import date
from xml.etree import ElementTree

import openpyxl
from openpyxl.utils.datetime import to_excel

from tests.excel.lite.office import new_sheet

_WE = "{http://schemas.microsoft.com/office/webextensions/webextension/2010/11}"


def parts(path):
    with zipfile.ZipFile(path) as book:
        return {name: book.read(name) for name in book.namelist()}


def properties(path):
    """Return the properties of the workbook's one Lite extension."""
    roots = [ElementTree.fromstring(xml) for name, xml in parts(path).items() if "webextensions/web" in name]
    (lite,) = (root for root in roots if root.find(f"{_WE}reference").get("id") == "wa200008175")
    return {each.get("name"): json.loads(each.get("value")) for each in lite.iter(f"{_WE}property")}


def packed_archive(code):
    """Return the zip of our source that a main.py holds."""
    packed = code.split('"""')[1]
    return zipfile.ZipFile(io.BytesIO(bz2.decompress(base64.b64decode(packed))))


def packed_source(code):
    """Return the text of each file that a main.py holds, by its path."""
    with packed_archive(code) as archive:
        return {name: archive.read(name).decode() for name in archive.namelist()}


def opened(path):
    """Return a workbook as the stand-in for Office holds it."""
    book, sheets = openpyxl.load_workbook(path, data_only=True), {}
    for tab in book:
        sheet = sheets[tab.title] = new_sheet()
        for cell in (cell for row in tab.iter_rows() for cell in row if cell.value not in (None, "")):
            value = to_excel(cell.value) if isinstance(cell.value, date) else cell.value
            sheet["cells"][f"{cell.row},{cell.column}"] = {"value": value, "numberFormat": cell.number_format}
        sheet["names"] = {name: f"={each.attr_text}" for name, each in tab.defined_names.items()}
        sheet["tables"] = {table.name: table.ref for table in tab.tables.values()}
        sheet["merges"] = sorted(map(str, tab.merged_cells.ranges))
        sheet["charts"] = {f"cyclewise chart {number}": {} for number, _ in enumerate(tab._charts, 1)}
        sheet["set"]["visibility"] = "Visible" if tab.sheet_state == "visible" else "Hidden"
    return {"sheets": sheets}
