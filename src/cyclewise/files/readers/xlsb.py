"""Reads .xlsb workbooks record by record, since calamine hides their error cells."""

import struct
from collections.abc import Iterator

from cyclewise.files.ooxml.archive import Archive, damaged_on
from cyclewise.files.ooxml.parts import Parts
from cyclewise.files.readers.cell_formats import as_shown, style_formats
from cyclewise.files.readers.limits import CellBudget
from cyclewise.files.readers.sheet_cells import ONLY_ZERO_RESULTS, SheetCells
from cyclewise.files.readers.xlsb_records import records, short_number, text_at
from cyclewise.sheets.cells import Area, Cell, Grid
from cyclewise.sheets.error_values import stored_error
from cyclewise.sheets.ownership import MARK_NAME

_WORKBOOK = "xl/workbook.bin"
# Record types. A formula's record starts as that of a plain cell with its result does.
_ROW = 0
_BLANK = 1
_SHORT_NUMBER = 2
_SHARED_TEXT = 7
_RICH_TEXT = 62
_ERRORS = (3, 11)
_BOOLEANS = (4, 10)
_NUMBERS = (5, 9)
_TEXTS = (6, 8)
_FORMULAS = (8, 9, 10, 11)
_LAST_CELL = 11
_LAST_COLUMNLESS = 18  # 12 to 18 are 1 to 7 again, for the next column along
_STRING = 19
_NAME = 39
_FORMAT = 44
_STYLE = 47
_MERGED = 176
_END_OF_CELLS = 146
_PROPERTIES = 153
_SHEET = 156
_TABLE = 343
_CELL_STYLES = 617
_END_OF_CELL_STYLES = 618
_ZERO_HEIGHT = 0x10  # among a row's flags
_CELL = struct.Struct("<II")
_INTEGER = struct.Struct("<i")
_DOUBLE = struct.Struct("<d")


def read_xlsb(archive: Archive) -> list[Grid]:
    with damaged_on(archive.path, ValueError, LookupError, struct.error, detail="its cells cannot be read"):
        return list(_Workbook(Parts(archive.path, archive)).grids())


class _Workbook:
    def __init__(self, parts: Parts) -> None:
        self._parts = parts
        self._budget = CellBudget(parts.path)
        self._date1904 = False
        self._formats = self._read_formats()
        self._strings: list[str] = []
        for kind, record in self._related("sharedStrings"):
            if kind == _STRING:
                self._budget.check(len(self._strings))
                self._strings.append(text_at(record, 1)[0])

    def grids(self) -> Iterator[Grid]:
        sheets = []
        ours = set()
        for kind, record in records(self._parts.chunks(_WORKBOOK)):
            if kind == _SHEET:
                link_id, end = text_at(record, 8)
                sheets.append((text_at(record, end)[0], link_id, record[0] != 0))
            elif kind == _PROPERTIES:
                self._date1904 = bool(record[0] & 1)
            elif kind == _NAME and text_at(record, 9)[0].casefold() == MARK_NAME:
                ours.add(_INTEGER.unpack_from(record, 5)[0])
        if not sheets:
            raise ValueError("no sheets")
        links = {link.id: link for link in self._parts.relationships(_WORKBOOK)}
        for place, (name, link_id, hidden) in enumerate(sheets):
            if link_id and links[link_id].kind == "worksheet" and place not in ours:
                sheet = SheetCells(name, self._budget, hidden=hidden)
                self._add_cells(sheet, links[link_id].target)
                self._add_tables(sheet, links[link_id].target)
                yield sheet.grid()

    def _add_cells(self, sheet: SheetCells, part: str) -> None:
        row = 0
        column = -1
        ended = False
        results = set()  # of the formulas: True for any but 0 or nothing
        for kind, record in records(self._parts.chunks(part)):  # to the end, where the checksum is checked
            if kind == _ROW and not ended:
                row = _INTEGER.unpack_from(record)[0]
                column = -1
                if record[11] & _ZERO_HEIGHT:
                    sheet.hidden_rows.add(row + 1)
            elif kind == _MERGED:
                top, bottom, left, right = struct.unpack_from("<4I", record)
                sheet.merged.append(Area(top + 1, left + 1, bottom + 1, right + 1))
            elif (kind <= _LAST_COLUMNLESS or kind == _RICH_TEXT) and not ended:
                if _LAST_CELL < kind <= _LAST_COLUMNLESS:
                    kind = kind - _LAST_CELL
                    record = _INTEGER.pack(column + 1) + record
                column, style = _CELL.unpack_from(record)
                if kind != _BLANK:
                    value = self._value(kind, record)
                    if kind in _FORMULAS:
                        results.add(bool(value))
                    if isinstance(value, float) and (meaning := self._formats.get(style & 0xFF_FFFF)):
                        value = as_shown(value, meaning, date1904=self._date1904)
                        sheet.note_format(row + 1, column + 1, meaning)
                    sheet.put(row + 1, column + 1, value)
            elif kind == _END_OF_CELLS:
                ended = True
        if not ended:
            raise ValueError("a sheet is cut short")
        if results == {False}:
            sheet.warnings.append(ONLY_ZERO_RESULTS)

    def _value(self, kind: int, record: bytes) -> Cell:
        if kind == _SHORT_NUMBER:
            return short_number(_INTEGER.unpack_from(record, 8)[0])
        if kind == _SHARED_TEXT:
            return self._strings[int(_CELL.unpack_from(record, 4)[1])]
        if kind in _NUMBERS:
            return float(_DOUBLE.unpack_from(record, 8)[0])
        if kind in _ERRORS:
            return stored_error(record[8])
        if kind in _BOOLEANS:
            return bool(record[8])
        return text_at(record, 8 if kind in _TEXTS else 9)[0]

    def _add_tables(self, sheet: SheetCells, part: str) -> None:
        for table in self._parts.all_related(part, "table"):
            for kind, record in records(self._parts.chunks(table)):
                if kind == _TABLE:
                    top, bottom, left, right, total_rows = struct.unpack_from("<4I12xI", record)
                    name, end = text_at(record, 64)
                    area = Area(top + 1, left + 1, bottom + 1, right + 1)
                    sheet.add_table(text_at(record, end)[0] or name, area, total_rows)

    def _read_formats(self) -> dict[int, str]:
        custom = {}
        used = []
        in_cell_styles = False
        for kind, record in self._related("styles"):
            if kind == _FORMAT:
                custom[int.from_bytes(record[:2], "little")] = text_at(record, 2)[0]
            elif kind in (_CELL_STYLES, _END_OF_CELL_STYLES):
                in_cell_styles = kind == _CELL_STYLES
            elif kind == _STYLE and in_cell_styles:
                used.append(int.from_bytes(record[2:4], "little"))
        return style_formats(used, custom)

    def _related(self, kind: str) -> Iterator[tuple[int, bytes]]:
        part = self._parts.related(_WORKBOOK, kind)
        return records(self._parts.chunks(part) if part else ())
