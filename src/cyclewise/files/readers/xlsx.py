"""Reads .xlsx and .xlsm workbooks."""

from array import array
from collections.abc import Container, Iterator
from functools import partial
from itertools import chain
from pathlib import Path
from tempfile import SpooledTemporaryFile
from typing import IO

from cyclewise.files.ooxml.package import Package, SheetEntry
from cyclewise.files.ooxml.xml_tree import child, children, is_true, whole_number
from cyclewise.files.readers.calamine import Decoder, open_decoder
from cyclewise.files.readers.cell_formats import UNITS, style_formats
from cyclewise.files.readers.limits import CellBudget
from cyclewise.files.readers.sheet_cells import SheetCells
from cyclewise.files.readers.sheet_xml import (
    Extent,
    every_cell,
    hidden_rows,
    last_row,
    merged_areas,
    row_blocks,
)
from cyclewise.files.readers.xlsx_results import Corrections
from cyclewise.files.writer.earlier_report import marked_sheets
from cyclewise.sheets.cells import SHEET_ROWS, Cell, Grid

_SMALL_AREA = 500_000  # cells: a rectangle that is cheap however empty it is
_PACKED_WIDTH = 256
_SPOOL_BYTES = 1 << 24
_XLSXWRITER_ENGINE = "124519"


def read_xlsx(path: Path, named: tuple[str, ...] = ("",)) -> list[Grid]:
    """Read the worksheets that are not our report's, if their names begin with one of those `named`."""
    package = Package(path)
    others = [entry for entry in package.sheets if not entry.name.startswith(named)]
    return _grids(package, [*marked_sheets(package), *others], number_meanings(package))


def stored_grids(package: Package, meanings: dict[int, str]) -> dict[str | None, Grid]:
    """Read every sheet for recalculation, ours included. Numbers shown with leading zeros stay numbers."""
    units = {style: meaning for style, meaning in meanings.items() if meaning in UNITS}
    return {grid.sheet: grid for grid in _grids(package, (), units)}


def _grids(package: Package, left_out: Container[SheetEntry], formats: dict[int, str]) -> list[Grid]:
    budget = CellBudget(package.path)
    entries = [entry for entry in package.sheets if entry.kind == "worksheet" and entry not in left_out]
    with open_decoder(package) as decoder:
        sheets = [_Worksheet(package, entry, formats, budget, decoder) for entry in entries]
        return [sheet.grid() for sheet in sheets]


class _Worksheet:
    """Reads one worksheet through calamine.

    Plain, dense rows go to calamine unchanged, a block at a time, so that it never holds a long sheet whole.
    The cells of any other rows are packed together for it, and their values are then put back in place.
    """

    def __init__(
        self,
        package: Package,
        entry: SheetEntry,
        formats: dict[int, str],
        budget: CellBudget,
        decoder: Decoder,
    ) -> None:
        self._package = package
        self._entry = entry
        self._budget = budget
        self._decoder = decoder
        self._corrections = Corrections(formats, budget, placeholders=_has_placeholders(package))
        self._extent = Extent()
        self._sheet = SheetCells(entry.name, budget, hidden=entry.hidden)
        self._last_chunk = b""
        self._rows = array("q")  # of each packed cell
        self._columns = array("q")
        with SpooledTemporaryFile(_SPOOL_BYTES) as packed:
            self._usual_parts = [decoder.add([block]) for block in self._usual_rows(packed)]
            packed.seek(0)
            self._packed_part = decoder.add(
                chain([b"<row>"], iter(partial(packed.read, 1 << 20), b""), [b"</row>"])
            )

    def grid(self) -> Grid:
        sheet = self._sheet
        self._budget.check(self._extent.area)
        for part in self._usual_parts:
            sheet.put_rows(*self._decoder.values(part, sheet.name))
        sheet.put_all(self._unpacked())
        sheet.put_all(self._corrections.cells())
        for row, column, unit in self._corrections.units:
            sheet.note_format(row, column, unit)
        for table in self._package.tables(self._entry):
            sheet.add_table(table.name, table.area, table.total_rows)
        return sheet.grid()

    def _unpacked(self) -> Iterator[tuple[int, int, Cell]]:
        """Yield the row, column and value of each packed cell that has a value."""
        top, rows = self._decoder.values(self._packed_part, self._entry.name)
        for rows_before, values in enumerate(rows, top - 1):
            start = rows_before * _PACKED_WIDTH
            end = start + _PACKED_WIDTH
            cells = zip(self._rows[start:end], self._columns[start:end], values, strict=False)
            yield from (cell for cell in cells if cell[2] != "")

    def _usual_rows(self, packed: IO[bytes]) -> Iterator[bytes]:
        row = 0
        chunks = self._package.utf8_chunks(self._entry.part)
        for prefix, block in row_blocks(map(self._remembered, chunks), self._package.path):
            self._sheet.hidden_rows.update(hidden_rows(prefix, block, row))
            extent = self._extent.including(prefix, block)
            if extent and extent.filled == self._extent.filled:
                pass  # nothing but formats
            elif extent and _is_dense(extent) and self._corrections.look_through(prefix, block):
                self._extent = extent
                yield block
            else:
                packed.write(b"".join(self._packed(block, row)))
            self._budget.check(self._extent.filled + len(self._rows))
            row = last_row(prefix, block, row)
        self._sheet.merged += merged_areas(chain([self._last_chunk], chunks))  # they follow the rows

    def _remembered(self, chunk: bytes) -> bytes:
        self._last_chunk = chunk
        return chunk

    def _packed(self, block: bytes, row_before: int) -> Iterator[bytes]:
        for cell in every_cell(block, row_before):
            if not self._corrections.look_at(cell):
                self._rows.append(cell.row)
                self._columns.append(cell.column)
                yield cell.without_address()
                if len(self._rows) % _PACKED_WIDTH == 0:
                    yield b"</row><row>"


def _is_dense(extent: Extent) -> bool:
    return extent.rows <= SHEET_ROWS and extent.area <= _SMALL_AREA + 4 * extent.filled


def _has_placeholders(package: Package) -> bool:
    """Tell whether the stored results may be placeholders.

    XlsxWriter stores 0 as the result of every formula, and asks Excel to calculate on opening.
    """
    settings = child(package.workbook, "calcPr")
    engine = _XLSXWRITER_ENGINE if settings is None else settings.get("calcId", _XLSXWRITER_ENGINE)
    return is_true(settings, "fullCalcOnLoad") and engine == _XLSXWRITER_ENGINE


def number_meanings(package: Package) -> dict[int, str]:
    part = package.related(package.workbook_part, "styles")
    if part is None:
        return {}
    styles = package.xml(part)
    custom = {
        whole_number(each, "numFmtId") or 0: each.get("formatCode", "")
        for each in children(child(styles, "numFmts"), "numFmt")
    }
    used = (whole_number(each, "numFmtId") or 0 for each in children(child(styles, "cellXfs"), "xf"))
    return style_formats(used, custom)
