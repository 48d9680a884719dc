"""Excel 97-2003 workbooks. xlrd reads them, since calamine hides their error cells and trusts their sizes."""

import io
import struct
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import xlrd
from xlrd.compdoc import CompDoc

from cyclewise.errors import InputError
from cyclewise.files.ooxml.archive import OLD_OFFICE_SIGNATURE, damaged_on, password_protected
from cyclewise.files.readers.cell_formats import as_shown, style_formats
from cyclewise.files.readers.limits import CellBudget
from cyclewise.files.readers.sheet_cells import ONLY_ZERO_RESULTS, SheetCells
from cyclewise.sheets.cells import Area, Cell, Grid
from cyclewise.sheets.error_values import stored_error
from cyclewise.sheets.ownership import MARK_NAME

# Record types.
_FORMULA = 0x0006
_FILE_PASSWORD = 0x002F
_RECORD = struct.Struct("<HH")
_EMPTY_TEXT = b"\3\0\0\0\0\0\xff\xff"


def read_xls(data: bytes, path: Path) -> list[Grid]:
    with damaged_on(path, Exception):  # xlrd lets through whatever a damaged file happens to cause
        stream = _workbook_stream(data, path) if data.startswith(OLD_OFFICE_SIGNATURE) else data
        if any(kind == _FILE_PASSWORD for kind, _ in islice(_records(stream), 20)):  # it is among the first
            raise password_protected(path)
        with xlrd.open_workbook(
            file_contents=stream,
            logfile=io.StringIO(),
            formatting_info=True,
            on_demand=True,
            ragged_rows=True,
        ) as book:
            return list(_grids(book, CellBudget(path), uncalculated=_looks_uncalculated(stream)))


def _workbook_stream(data: bytes, path: Path) -> bytes:
    # The "corruption" is a miscounted sector in some exports, which Excel opens. Sizes are still checked.
    container = CompDoc(data, logfile=io.StringIO(), ignore_workbook_corruption=True)
    # xlrd would follow a damaged chain of small sectors round in a circle for ever.
    container.SSAT = _ReadOnce(enumerate(container.SSAT))  # type: ignore[assignment]
    for name in ("Workbook", "Book"):
        memory, start, size = container.locate_named_stream(name)
        if memory:
            return bytes(memory[start : start + size])
    raise InputError(f"{path} is an Office file but not a workbook, or it is damaged. Choose the item list.")


class _ReadOnce(dict[int, int]):
    def __getitem__(self, sector: int) -> int:
        return self.pop(sector)


def _grids(book: xlrd.Book, budget: CellBudget, *, uncalculated: bool) -> Iterator[Grid]:
    custom = {number: each.format_str for number, each in book.format_map.items() if each.format_str}
    formats = style_formats((style.format_key for style in book.xf_list), custom)
    ours = {name.scope for name in book.name_obj_list if name.name.casefold() == MARK_NAME}
    for place in range(book.nsheets):
        if place in ours:
            continue
        source = book.sheet_by_index(place)
        sheet = SheetCells(source.name, budget, hidden=bool(source.visibility))
        budget.spend(sum(map(source.row_len, range(source.nrows))))
        for row, cells in enumerate(source.get_rows(), 1):
            sheet.rows.append([_value(cell, formats, date1904=bool(book.datemode)) for cell in cells])
            for column, cell in enumerate(cells, 1):
                sheet.note_format(row, column, formats.get(cell.xf_index or 0))
        sheet.merged = [Area(top + 1, left + 1, end, right) for top, end, left, right in source.merged_cells]
        sheet.hidden_rows = {row + 1 for row, facts in source.rowinfo_map.items() if facts.hidden}
        if uncalculated:
            sheet.warnings.append(ONLY_ZERO_RESULTS)
        book.unload_sheet(place)
        yield sheet.grid()


def _value(cell: xlrd.sheet.Cell, formats: dict[int, str], *, date1904: bool) -> Cell:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return stored_error(int(cell.value))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if isinstance(cell.value, float) and cell.xf_index in formats:
        return as_shown(cell.value, formats[cell.xf_index], date1904=date1904)
    value: Cell = cell.value
    return value


def _records(stream: bytes) -> Iterator[tuple[int, int]]:
    """Yield each record's type, and the position at which its content starts."""
    position = 0
    while position + 4 <= len(stream):
        kind, size = _RECORD.unpack_from(stream, position)
        yield kind, position + 4
        position += 4 + size


def _looks_uncalculated(stream: bytes) -> bool:
    """Tell whether every formula's result is 0 or empty text, as programs that cannot calculate store."""
    found = False
    for kind, start in _records(stream):
        if kind == _FORMULA:
            if stream[start + 6 : start + 14] not in (bytes(8), _EMPTY_TEXT):
                return False
            found = True
    return found
