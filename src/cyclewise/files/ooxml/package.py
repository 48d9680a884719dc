"""An .xlsx or .xlsm workbook as a package of parts, read and changed without disturbing the rest."""

import posixpath
from collections.abc import Sequence
from contextlib import suppress
from itertools import chain, count
from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import Element

from cyclewise.errors import InputError
from cyclewise.files.ooxml.archive import Archive, damaged, not_a_workbook
from cyclewise.files.ooxml.parts import CONTENT_TYPES, Parts
from cyclewise.files.ooxml.xml_text import MAIN, SPREADSHEET_TYPE, decode_characters
from cyclewise.files.ooxml.xml_tree import (
    child,
    children,
    is_true,
    local,
    relationship_id,
    section,
    whole_number,
)
from cyclewise.sheets.cells import Area

_SUFFIXES = {
    SPREADSHEET_TYPE.format("sheet.main"): ".xlsx",
    SPREADSHEET_TYPE.format("template.main"): ".xltx",
    "application/vnd.ms-excel.sheet.macroEnabled.main+xml": ".xlsm",
    "application/vnd.ms-excel.template.macroEnabled.main+xml": ".xltm",
    "application/vnd.ms-excel.addin.macroEnabled.main+xml": ".xlam",
}
_WORKBOOK_ORDER = (
    *("fileVersion", "fileSharing", "workbookPr", "AlternateContent", "revisionPtr", "workbookProtection"),
    *("bookViews", "sheets", "functionGroups", "externalReferences", "definedNames", "calcPr"),
)
_NO_TYPES = (
    b'<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">'
    b'<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
    b'<Default Extension="xml" ContentType="application/xml"/></Types>'
)


class SheetEntry(NamedTuple):
    name: str
    part: str  # "" for the rare sheet that has none (an Excel 5 module)
    kind: str  # "worksheet", "chartsheet", "dialogsheet", "xlMacrosheet"...
    hidden: bool
    sheet_id: str  # as calcChain.xml knows it
    relationship: str


class DefinedName(NamedTuple):
    name: str
    formula: str  # without an =
    sheet: int | None  # its scope, as a position in `Package.sheets`; None for the whole workbook


class Table(NamedTuple):
    name: str
    area: Area  # with its header and totals rows
    header_rows: int
    total_rows: int
    columns: Sequence[str]  # their names, case-folded


class Package(Parts):
    """`Package(path)` opens a workbook or raises InputError. There is nothing to close."""

    def __init__(self, path: Path, *, new: bool = False) -> None:
        super().__init__(path, None if new else Archive(path))
        if new:
            self.write(CONTENT_TYPES, _NO_TYPES)
            empty = f'<workbook xmlns="{MAIN}"><workbookPr/><sheets/></workbook>'.encode()
            self.add_related(
                "", "officeDocument", "xl/workbook.xml", SPREADSHEET_TYPE.format("sheet.main"), empty
            )
        part = self.related("", "officeDocument")
        if part is None and "xl/workbook.xml" in self:
            raise damaged(path, "its index is missing")
        if part is None or part.lower().endswith(".bin") or local(self.xml(part).tag) != "workbook":
            raise not_a_workbook(path)
        self.workbook_part = part

    @property
    def workbook(self) -> Element:
        return self.xml(self.workbook_part)

    @property
    def is_strict(self) -> bool:
        return any(value.startswith("http://purl.oclc.org/ooxml/") for value in self.workbook.attrib.values())

    @property
    def date1904(self) -> bool:
        return is_true(child(self.workbook, "workbookPr"), "date1904")

    @property
    def sheets(self) -> list[SheetEntry]:
        """List every sheet, of any kind, in the order of the tabs."""
        links = {link.id: link for link in self.relationships(self.workbook_part)}
        entries = []
        for sheet in children(child(self.workbook, "sheets"), "sheet"):
            name = decode_characters(sheet.get("name", ""))
            link_id = relationship_id(sheet) or ""
            link = links.get(link_id)
            if link_id and (link is None or link.target not in self):
                raise damaged(self.path, f"sheet '{name}' is missing")
            part, kind = (link.target, link.kind) if link else ("", "")
            hidden = sheet.get("state", "visible") != "visible"
            entries.append(SheetEntry(name, part, kind, hidden, sheet.get("sheetId", ""), link_id))
        return entries

    @property
    def defined_names(self) -> list[DefinedName]:
        return [
            DefinedName(
                name.get("name", ""), decode_characters(name.text or ""), whole_number(name, "localSheetId")
            )
            for name in children(child(self.workbook, "definedNames"), "definedName")
        ]

    def tables(self, sheet: SheetEntry) -> list[Table]:
        """Return a sheet's Excel tables, leaving out any whose range cannot be read."""
        tables = []
        for table in map(self.xml, self.all_related(sheet.part, "table")):
            name = table.get("displayName") or table.get("name") or ""
            header_rows = 0 if whole_number(table, "headerRowCount") == 0 else 1
            total_rows = whole_number(table, "totalsRowCount") or 0
            columns = children(child(table, "tableColumns"), "tableColumn")
            headers = [decode_characters(column.get("name", "")).casefold() for column in columns]
            with suppress(ValueError):
                area = Area.parse(table.get("ref", "")[:30])
                tables.append(Table(name, area, header_rows, total_rows, headers))
        return tables

    def edit_workbook(self, name: str) -> Element:
        """Return a section of workbook.xml for changing, such as "definedNames", creating it if need be."""
        return section(self.edit(self.workbook_part), name, _WORKBOOK_ORDER)

    def free_name(self, pattern: str, first: str = "1") -> str:
        """Return an unused name for a part, from a pattern such as "worksheets/sheet{}.xml"."""
        folder = posixpath.dirname(self.workbook_part)
        names = (
            posixpath.join(folder, pattern.format(number)) for number in chain([first], map(str, count(2)))
        )
        return next(name for name in names if name not in self)

    def drop_calculation_chain(self) -> None:
        """Remove the calculation chain, which Excel rebuilds.

        Excel reports a file as damaged if its chain names a cell that has no formula.
        """
        links = self.relationships(self.workbook_part)
        self.remove_related(self.workbook_part, [link.id for link in links if link.kind == "calcChain"])

    def calculate_on_opening(self) -> None:
        self.edit_workbook("calcPr").set("fullCalcOnLoad", "1")

    def check_can_save(self, path: Path) -> None:
        """Refuse, before any work is done, what `save` would refuse."""
        if self.is_strict:
            raise InputError(
                f"{self.path} is a Strict Open XML workbook, which can be read but not changed. "
                "In Excel, save it as an Excel Workbook (.xlsx), and use that."
            )
        # Excel will not open a workbook whose name does not match its kind.
        suffix = _SUFFIXES.get(self.content_type(self.workbook_part) or "", ".xlsx")
        if path.suffix.lower() != suffix:
            reason = "to keep its macros" if suffix.endswith("m") else "for Excel to open it"
            raise InputError(
                f"Cannot write {path}: this workbook's name must end in {suffix} {reason}. "
                f"Use -o {path.stem}{suffix}."
            )

    def save(self, path: Path) -> None:
        """Write the workbook, atomically. `path` may be the file that was opened."""
        self.check_can_save(path)
        super().save(path)
