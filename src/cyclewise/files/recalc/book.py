"""A workbook as a calculation sees it: each sheet's values, formulas, tables and merged cells."""

import html
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, time
from functools import lru_cache
from itertools import islice

from cyclewise.files.ooxml.archive import damaged
from cyclewise.files.ooxml.package import Package, SheetEntry, Table
from cyclewise.files.ooxml.xml_text import decode_characters
from cyclewise.files.readers.sheet_xml import (
    PREFIX,
    Extent,
    XmlCell,
    cells_with,
    every_cell,
    last_row,
    row_blocks,
)
from cyclewise.files.readers.xlsx import number_meanings, stored_grids
from cyclewise.files.recalc.syntax import COUNTER, Expression, Unknown, counted_on, parse, with_counters
from cyclewise.sheets.cells import SHEET_COLUMNS, SHEET_ROWS, UNCALCULATED, Area, Cell, Grid, Rows

# Excel puts an empty <f ca="1"/> in the cells of some spills, which is no formula.
FORMULA = re.compile(rb"<%bf(?=[\s/>])(?! ca=.1./>)([^<>]*?)(?:/>|>([^<]*)</%bf>)" % (PREFIX, PREFIX))
_ATTRIBUTE = re.compile(rb"""([\w:]+)\s*=\s*(?:"([^"]*)"|'([^']*)')""")
_MERGE = re.compile(rb"""mergeCell\s[^<>]*?ref\s*=\s*["']([A-Z]{1,3}\d{1,7}:[A-Z]{1,3}\d{1,7})""")
_HIDDEN = re.compile(rb"""<%brow(\s[^<>]*?\bhidden\s*=\s*["'](?:1|true)["'][^<>]*)>""" % PREFIX)
_SUBTOTAL = re.compile(rb"(?:SUBTOTAL|AGGREGATE)\(", re.IGNORECASE)
_NO_TEXT = re.compile(rb"<t(?: [^<>]*)?(?:/>|></t>)")
_NO_DATE = re.compile(rb"<v>(-\d+(?:\.\d+)?|60)</v>")  # numbers that are misread in a date's format
_DIGITS = re.compile(r"\d+")
_AREA = re.compile(r"\$?[A-Z]{1,3}\$?\d{1,7}(:\$?[A-Z]{1,3}\$?\d{1,7})?")

Values = list[list[Cell]]


class EmptyText(str):
    """The "" of a formula, even if pasted. Unlike an empty cell, it is counted and it blocks a spill."""


def _is_empty(cell: Cell) -> bool:
    return cell is None or (type(cell) is str and not cell)


@lru_cache(maxsize=256)
def attributes(xml: bytes) -> Mapping[bytes, bytes]:
    return {name: double or single for name, double, single in _ATTRIBUTE.findall(xml)}


@dataclass(eq=False, slots=True)
class Formula:
    sheet: int
    area: Area  # the cells that it fills now
    written: Expression
    shift: tuple[int, int] = (0, 0)  # from the cell whose text it shares
    kind: str = "normal"  # or "shared", "array" (of a fixed size) or "spill"
    stored_value: Cell = None  # what the file holds in its first cell
    shows_date: bool = False
    above: "Formula | None" = None  # the one that it was filled down from, in the cell above
    stored_area: Area = field(init=False)
    stored_kind: str = field(init=False)

    def __post_init__(self) -> None:
        self.stored_area = self.area
        self.stored_kind = self.kind

    @property
    def has_result(self) -> bool:
        """Tell whether the file holds a result for this formula."""
        return self.stored_value != UNCALCULATED

    @property
    def cell(self) -> Area:
        return Area.at(self.area.top, self.area.left)


@dataclass(eq=False)
class Worksheet:
    entry: SheetEntry
    rows: list[Sequence[Cell]]
    unit_at: Callable[[int, int], str]
    formulas: dict[tuple[int, int], Formula] = field(default_factory=dict)
    no_spill: list[Area] = field(default_factory=list)  # merged cells and tables
    hidden_rows: list[int] = field(default_factory=list)
    subtotals: list[Area] = field(default_factory=list)

    def values(self, area: Area) -> list[list[Cell]]:
        """Return the values in an area, with None for an empty cell."""
        width = area.width
        found = [
            [None if type(cell) is str and not cell else cell for cell in row[area.left - 1 : area.right]]
            for row in self.rows[area.top - 1 : area.bottom]
        ]
        found += [[] for _ in range(area.height - len(found))]
        for row in found:
            row += [None] * (width - len(row))
        return found

    def column(self, number: int, top: int, bottom: int) -> list[Cell]:
        """Return the values in some rows of a column, with None for an empty cell."""
        cells = [row[number - 1] if number <= len(row) else None for row in self.rows[top - 1 : bottom]]
        cells = [None if type(cell) is str and not cell else cell for cell in cells]
        return cells + [None] * (bottom - top + 1 - len(cells))

    def filled_part(self, area: Area) -> Area:
        """Cut a range of whole columns or whole rows off after its last filled cell."""
        if area.right == SHEET_COLUMNS:
            area = area._replace(right=max(area.left, *map(len, self.rows[area.top - 1 : area.bottom]), 1))
        if area.bottom == SHEET_ROWS:
            bottom = max(len(self.rows), area.top)
            columns = slice(area.left - 1, area.right)
            while bottom > area.top and all(map(_is_empty, self.rows[bottom - 1][columns])):
                bottom -= 1
            area = area._replace(bottom=bottom)
        return area

    def put(self, area: Area, values: Rows) -> None:
        self.rows += [()] * (area.bottom - len(self.rows))
        for index, cells in enumerate(values, area.top - 1):
            row = self.rows[index]
            gap = [None] * (area.left - 1 - len(row))
            self.rows[index] = [*row[: area.left - 1], *gap, *cells, *row[area.right :]]


class Book:
    def __init__(self, package: Package) -> None:
        self.package = package
        meanings = number_meanings(package)
        stored = stored_grids(package, meanings)
        grids = ((entry, stored.get(entry.name, Grid([]))) for entry in package.sheets)
        self.sheets = [Worksheet(entry, list(grid.rows), grid.unit_at) for entry, grid in grids]
        self.sheet_numbers = {sheet.entry.name.casefold(): number for number, sheet in enumerate(self.sheets)}
        self.names = {(name.sheet, name.name.casefold()): name.formula for name in package.defined_names}
        self.date_styles = {b"%d" % style for style, meaning in meanings.items() if meaning == "date"}
        self._above: dict[int, tuple[Formula, str, Iterator[str] | None]] = {}  # the latest, by column
        strings = package.related(package.workbook_part, "sharedStrings")
        shares_one = strings and _NO_TEXT.search(package.read_utf8(strings))
        self._shared_text = b'|t="s"' if shares_one else b""
        self.tables: dict[str, tuple[int, Table]] = {}  # each with its sheet's number
        for number, sheet in enumerate(self.sheets):
            if sheet.entry.kind == "worksheet":
                self._read_formulas(number, sheet)
                for table in package.tables(sheet.entry):
                    sheet.no_spill.append(table.area)
                    self.tables[table.name.casefold()] = number, table

    def formulas(self) -> Iterator[Formula]:
        return (formula for sheet in self.sheets for formula in sheet.formulas.values())

    def place(self, formula: Formula) -> str:
        return f"{self.sheets[formula.sheet].entry.name}!{formula.cell.address()}"

    def _read_formulas(self, number: int, sheet: Worksheet) -> None:
        xml = self.package.read_utf8(sheet.entry.part)
        row = 0
        sheet.no_spill += [Area.parse(found.decode()) for found in _MERGE.findall(xml)]
        hidden = _HIDDEN.findall(xml) if b"hidden" in xml else []
        sheet.hidden_rows += [int(r) for found in hidden if (r := attributes(found).get(b"r", b"")).isdigit()]
        shared: dict[bytes, Formula] = {}
        plain = None  # the extent of the latest blocks, if they are plain
        self._above.clear()
        chunks = (xml[start : start + (1 << 18)] for start in range(0, len(xml), 1 << 18))
        for prefix, block in row_blocks(chunks, self.package.path):
            # Formulas, and the values that the reader cannot tell: empty text, and numbers that are no date.
            wanted = rb"<%b(?:f[\s/>]|v ?/>|v>(?:<|-|60<))%b" % (re.escape(prefix), self._shared_text)
            if re.search(wanted, block):
                plain = (plain or Extent()).including(prefix, block)
                for cell in cells_with(wanted, prefix, block) if plain else every_cell(block, row):
                    self._read_cell(number, cell, shared)
            row = last_row(prefix, block, row)

    def _read_cell(self, number: int, cell: XmlCell, shared: dict[bytes, Formula]) -> None:
        sheet = self.sheets[number]
        details = attributes(cell.attributes) if cell.attributes else {}
        row = sheet.rows[cell.row - 1] if 0 < cell.row <= len(sheet.rows) else ()
        if _is_empty(value := row[cell.column - 1] if cell.column <= len(row) else None):
            value = EmptyText() if details.get(b"t") in (b"str", b"s") else None
            sheet.put(Area.at(cell.row, cell.column), [[value]])
        elif isinstance(value, (date, time)) and (stored := _NO_DATE.search(cell.content)):
            sheet.put(Area.at(cell.row, cell.column), [[value := float(stored[1])]])
        if found := FORMULA.search(cell.content):
            formula = sheet.formulas[cell.row, cell.column] = self._formula(number, cell, found, shared)
            above = sheet.formulas.get((cell.row - 1, cell.column))
            if (
                above
                and above.written is formula.written
                and formula.shift == (above.shift[0] + 1, above.shift[1])
            ):
                formula.above = above
            formula.stored_value = value
            formula.shows_date = details.get(b"s") in self.date_styles
            if b"(" in cell.content and _SUBTOTAL.search(cell.content):
                sheet.subtotals.append(formula.cell)

    def _plain(self, sheet: int, area: Area, text: str) -> Formula:
        """Read an ordinary formula. One that is the formula above it, filled down, shares its parts."""
        first, first_text, following = self._above.get(area.left, (None, "", None))
        if (
            first
            and not following
            and _DIGITS.sub("", text) == _DIGITS.sub("", first_text)
            and COUNTER not in text
        ):
            following = islice(counted_on(with_counters(first_text)), 1, None)
            self._above[area.left] = first, first_text, following
        is_next = (area.top - 1, area.left) in self.sheets[sheet].formulas
        if first and following and is_next and text == next(following):
            return Formula(sheet, area, first.written, (area.top - first.area.top, 0))
        self._above[area.left] = (formula := Formula(sheet, area, parse(text))), text, None
        return formula

    def _formula(
        self, sheet: int, cell: XmlCell, found: re.Match[bytes], shared: dict[bytes, Formula]
    ) -> Formula:
        details = attributes(found[1]) if found[1] else {}
        kind = details[b"t"].decode(errors="replace") if b"t" in details else "normal"
        area = Area.at(cell.row, cell.column)
        text = found[2].decode(errors="replace") if found[2] else ""
        if "&" in text or "_x" in text:
            text = decode_characters(html.unescape(text))
        if kind == "normal" and area.top <= SHEET_ROWS and area.left <= SHEET_COLUMNS:
            return self._plain(sheet, area, text)
        self._above.pop(cell.column, None)
        if kind == "shared" and not found[2]:
            if (first := shared.get(details.get(b"si", b""))) is None:
                return Formula(sheet, area, (Unknown("its formula is missing"),))
            shift = (cell.row - first.area.top, cell.column - first.area.left)
            return Formula(sheet, area, first.written, shift, kind)
        written = parse(text)
        if kind == "dataTable":
            written = (Unknown("it is a what-if data table", may_read_anything=True),)
        address = details.get(b"ref", b"").decode(errors="replace")
        if kind in ("array", "dataTable") and _AREA.fullmatch(address):
            stated = Area.parse(address)
            # A program that moves a cell may leave its formula's range behind, which then says nothing.
            if (stated.top, stated.left) == (cell.row, cell.column) and min(stated.height, stated.width) > 0:
                area = stated
        if area.bottom > SHEET_ROWS or area.right > SHEET_COLUMNS:
            raise damaged(self.package.path, "a formula reaches beyond Excel's last cell")
        if kind == "array" and b"cm" in attributes(cell.attributes):
            kind = "spill"
        formula = Formula(sheet, area, written, kind=kind)
        if kind == "shared":
            shared[details.get(b"si", b"")] = formula
        return formula
