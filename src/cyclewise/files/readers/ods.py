"""OpenDocument spreadsheets. calamine hides their errors, and spells out every repeated row on opening."""

import re
from contextlib import suppress
from datetime import datetime, timedelta
from xml.parsers import expat

from cyclewise.files.ooxml.archive import (
    Archive,
    damaged_on,
    not_a_workbook,
    password_protected,
    too_large,
)
from cyclewise.files.ooxml.xml_tree import new_parser
from cyclewise.files.readers.limits import CellBudget, check_row_size
from cyclewise.files.readers.sheet_cells import SheetCells
from cyclewise.sheets.cells import (
    CELL_CHARACTERS,
    SHEET_COLUMNS,
    SHEET_ROWS,
    UNCALCULATED,
    Area,
    Cell,
    CellError,
    Grid,
)
from cyclewise.sheets.error_values import ERROR_PATTERN
from cyclewise.sheets.number_formats import MONEY, PERCENT
from cyclewise.sheets.ownership import MARK_NAME
from cyclewise.sheets.serial_dates import date_if_midnight

_MANIFEST = "META-INF/manifest.xml"
_OFFICE, _TABLE, _TEXT, _STYLE = (
    f"urn:oasis:names:tc:opendocument:xmlns:{name}:1.0 " for name in ("office", "table", "text", "style")
)
_CALC_TYPE = "urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0 value-type"
_CELLS = (_TABLE + "table-cell", _TABLE + "covered-table-cell")
_SPACES = {_TEXT + "s": " ", _TEXT + "tab": "\t", _TEXT + "line-break": "\n"}
_ERROR = re.compile(ERROR_PATTERN)
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_RANGE = re.compile(r"\$?(?:'((?:[^']|'')*)'|([^.']*))\.([$A-Z]{1,5}\d{1,7}):.*\.([$A-Z]{1,5}\d{1,7})")
_UNITS = {"percentage": PERCENT, "currency": MONEY}
_MOST_DEPTH = 100

Attributes = dict[str, str]


def read_ods(archive: Archive) -> list[Grid]:
    if _MANIFEST in archive and b"encryption-data" in next(archive.chunks(_MANIFEST), b""):
        raise password_protected(archive.path)
    content = _Content(CellBudget(archive.path))
    parser = new_parser(content.start, content.end, content.text, encoding=None, namespace_separator=" ")
    with damaged_on(
        archive.path, expat.ExpatError, ValueError, LookupError, detail="its cells cannot be read"
    ):
        for chunk in archive.chunks("content.xml"):
            content.row_bytes += len(chunk)
            check_row_size(archive.path, content.row_bytes)
            parser.Parse(chunk, False)
        parser.Parse(b"", True)
    if not content.is_spreadsheet:
        raise not_a_workbook(archive.path)
    return [sheet.grid() for sheet in content.sheets if sheet not in content.ours]


class _Content:
    """Handles the parser's events for content.xml. Repeated empty rows and cells are counted, not stored."""

    def __init__(self, budget: CellBudget) -> None:
        self.sheets: list[SheetCells] = []
        self.ours: set[SheetCells] = set()
        self.is_spreadsheet = False
        self.row_bytes = 0
        self._budget = budget
        self._style = ""
        self._hidden_styles = set[str]()
        self._sheet: SheetCells | None = None
        self._row = self._column = self._row_repeats = 1
        self._cell: Attributes | None = None
        self._paragraphs: list[list[str]] = []
        self._depth = 0  # inside the cell
        self._in_paragraph = self._row_hidden = False
        self._skip_below = 0  # the depth of a comment or a drawing, whose text is not the cell's

    def start(self, tag: str, attributes: Attributes) -> None:
        if self._cell is not None:
            self._start_in_cell(tag, attributes)
        elif tag in _CELLS:
            self._cell = attributes
            self._paragraphs = []
        elif tag == _TABLE + "table-row":
            self._column = 1
            self._row_repeats = _count(attributes, _TABLE + "number-rows-repeated")
            self._row_hidden = attributes.get(_TABLE + "visibility", "visible") != "visible"
        elif tag == _TABLE + "table" and self.is_spreadsheet and _TABLE + "name" in attributes:
            hidden = attributes.get(_TABLE + "style-name") in self._hidden_styles
            self._sheet = SheetCells(attributes[_TABLE + "name"], self._budget, hidden=hidden)
            self._row = 1
            self.sheets.append(self._sheet)
        elif tag == _OFFICE + "spreadsheet":
            self.is_spreadsheet = True
        elif tag == _STYLE + "style":
            self._style = attributes.get(_STYLE + "name", "")
        elif tag == _STYLE + "table-properties" and attributes.get(_TABLE + "display") == "false":
            self._hidden_styles.add(self._style)
        elif tag == _TABLE + "named-expression" and self._sheet:
            if attributes.get(_TABLE + "name", "").casefold() == MARK_NAME:
                self.ours.add(self._sheet)
        elif tag == _TABLE + "database-range":
            self._add_table(attributes)

    def text(self, text: str) -> None:
        if self._in_paragraph and not self._skip_below:
            self._paragraphs[-1].append(text)

    def end(self, tag: str) -> None:
        if self._depth:
            if self._depth == self._skip_below:
                self._skip_below = 0
            self._depth -= 1
            if not self._depth:
                self._in_paragraph = False
        elif self._cell is not None:
            self._end_cell(self._cell)
            self._cell = None
        elif tag == _TABLE + "table-row":
            self._end_row()
        elif tag == _TABLE + "table":
            self._sheet = None

    def _start_in_cell(self, tag: str, attributes: Attributes) -> None:
        self._depth += 1
        if self._depth > _MOST_DEPTH:
            raise ValueError("too deep")
        if self._skip_below:
            return
        if not tag.startswith(_TEXT):
            self._skip_below = self._depth
        elif self._depth == 1:
            self._in_paragraph = True
            self._paragraphs.append([])
        elif tag in _SPACES:
            self.text(_SPACES[tag] * min(_count(attributes, _TEXT + "c"), 255))

    def _end_cell(self, attributes: Attributes) -> None:
        first = self._column
        self._column += _count(attributes, _TABLE + "number-columns-repeated")
        shown = "\n".join(map("".join, self._paragraphs))[:CELL_CHARACTERS] if self._paragraphs else None
        if self._sheet and (value := _value(attributes, shown)) != "":
            if self._column - 1 > SHEET_COLUMNS or self._row + self._row_repeats - 1 > SHEET_ROWS:
                limits = f"{SHEET_ROWS:,} rows and {SHEET_COLUMNS:,} columns"
                raise too_large(
                    self._budget.path, f"sheet '{self._sheet.name}' is over the limit of {limits}"
                )
            if (down := _count(attributes, _TABLE + "number-rows-spanned")) > 1:
                across = _count(attributes, _TABLE + "number-columns-spanned")
                self._sheet.merged.append(Area(self._row, first, self._row + down - 1, first + across - 1))
            unit = _UNITS.get(attributes.get(_OFFICE + "value-type", ""))
            for column in range(first, self._column):
                self._sheet.put(self._row, column, value)
                for row in range(self._row, self._row + min(self._row_repeats, 3)) if unit else ():
                    self._sheet.note_format(row, column, unit)

    def _end_row(self) -> None:
        if self._sheet and self._row_hidden and len(self._sheet.rows) == self._row:
            self._sheet.hidden_rows.update(range(self._row, self._row + self._row_repeats))
        if self._sheet and self._row_repeats > 1 and len(self._sheet.rows) == self._row:
            cells = self._sheet.rows[-1]
            self._budget.spend((len(cells) + 1) * (self._row_repeats - 1))
            self._sheet.rows += [cells] * (self._row_repeats - 1)
        self._row = self._row + self._row_repeats
        self.row_bytes = 0

    def _add_table(self, attributes: Attributes) -> None:
        """Record a named database range, LibreOffice's form of a table. An unnamed one is a filter."""
        name = attributes.get(_TABLE + "name", "__")
        found = _RANGE.fullmatch(attributes.get(_TABLE + "target-range-address", "")[:600])
        if found and not name.startswith("__"):
            for sheet in self.sheets:
                if sheet.name == (found[2] or (found[1] or "").replace("''", "'")):
                    sheet.add_table(name, Area.parse(f"{found[3]}:{found[4]}"))


def _count(attributes: Attributes, name: str) -> int:
    return max(1, int(attributes[name])) if name in attributes else 1


def _value(attributes: Attributes, shown: str | None) -> Cell:
    kind = attributes.get(_OFFICE + "value-type")
    formula = _TABLE + "formula" in attributes
    marked = attributes.get(_CALC_TYPE)
    # Only LibreOffice marks an error. Others store 0 or no value, and show the error's name.
    if marked == "error" or (formula and not marked and _ERROR.fullmatch(shown or "")):
        return CellError(shown or "#VALUE!")
    if kind in ("float", "percentage", "currency") and (stored := attributes.get(_OFFICE + "value")):
        number = float(stored)
        padded = shown and len(shown) > 1 and shown[0] == "0" and shown.lstrip("0") == stored.lstrip("0")
        return shown if padded and stored.isdecimal() else number
    if kind == "boolean" and (stored := attributes.get(_OFFICE + "boolean-value")):
        return stored.lower() in ("true", "1")
    if kind in ("date", "time") and (stored := attributes.get(f"{_OFFICE}{kind}-value")):
        with suppress(ValueError, OverflowError):
            return _moment(stored)
    text = attributes.get(_OFFICE + "string-value", shown)
    return UNCALCULATED if formula and text is None else text or ""


def _moment(stored: str) -> Cell:
    if duration := _DURATION.fullmatch(stored):
        days, hours, minutes, seconds = (float(part or 0) for part in duration.groups()[1:])
        span = timedelta(days, seconds, hours=hours, minutes=minutes) * (-1 if duration[1] else 1)
        return span if span.days else (datetime.min + span).time()
    return date_if_midnight(datetime.fromisoformat(stored).replace(tzinfo=None))
