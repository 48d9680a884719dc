"""Reads XML Spreadsheet 2003, the single XML file that many business systems export."""

from contextlib import suppress
from datetime import datetime
from xml.parsers import expat

from cyclewise.errors import InputError
from cyclewise.files.ooxml.archive import damaged
from cyclewise.files.ooxml.xml_tree import local, new_parser
from cyclewise.files.readers.cell_formats import as_shown, named_meaning
from cyclewise.files.readers.limits import CellBudget
from cyclewise.files.readers.sheet_cells import SheetCells
from cyclewise.sheets.cells import SHEET_ROWS, UNCALCULATED, VALUE_ERROR, Area, Cell, CellError, Grid
from cyclewise.sheets.ownership import MARK_NAME
from cyclewise.sheets.serial_dates import date_if_midnight


def read_xml_2003(text: str, budget: CellBudget) -> list[Grid]:
    book = _Workbook(budget)
    parser = new_parser(book.start, book.end, book.text.append)
    try:
        parser.Parse(text.lstrip().encode(), True)
    except InputError:
        raise
    except (expat.ExpatError, ValueError) as error:
        raise damaged(budget.path, f"line {parser.CurrentLineNumber:,} cannot be read") from error
    return [sheet.grid() for sheet in book.sheets]


class _Workbook:
    """Handles the parser's events. A row or cell with no index follows the one before it."""

    def __init__(self, budget: CellBudget) -> None:
        self.sheets: list[SheetCells] = []
        self.text: list[str] = []
        self._sheet = SheetCells("", budget)
        self._meanings: dict[str | None, str] = {}
        self._style: str | None = None
        self._row = self._next_row = self._column = self._next_column = 1
        self._kind = ""
        self._in_comment = False

    def start(self, tag: str, prefixed: dict[str, str]) -> None:
        tag = local(tag)
        attributes = {local(name): value for name, value in prefixed.items()}
        if tag == "Cell":
            self._start_cell(attributes)
        elif tag in ("Data", "Visible"):
            self._kind = attributes.get("Type", "")
            self.text.clear()
        elif tag == "Row":
            self._row = int(attributes.get("Index", self._next_row))
            self._next_column = 1
            self._next_row = self._row + 1 + int(attributes.get("Span", 0))
            if attributes.get("Hidden") == "1" and self._row <= SHEET_ROWS:
                self._sheet.hidden_rows.add(self._row)
        elif tag == "Comment":
            self._in_comment = True
        elif tag == "Worksheet":
            name = attributes.get("Name") or f"Sheet{len(self.sheets) + 1}"
            self._sheet = SheetCells(name, self._sheet.budget)
            self._next_row = 1
            self.sheets.append(self._sheet)
        elif tag == "Style":
            self._style = attributes.get("ID", "")
            self._meanings[self._style] = self._meanings.get(attributes.get("Parent"), "")
        elif tag == "NumberFormat" and "Format" in attributes:
            self._meanings[self._style or ""] = named_meaning(attributes["Format"])
        elif tag == "NamedRange" and attributes.get("Name", "").casefold() == MARK_NAME:
            self.sheets = [sheet for sheet in self.sheets if sheet is not self._sheet]

    def end(self, tag: str) -> None:
        tag = local(tag)
        if tag == "Data" and not self._in_comment:
            meaning = self._meanings.get(self._style, "")
            self._sheet.put(self._row, self._column, _value(self._kind, "".join(self.text), meaning))
            self._sheet.note_format(self._row, self._column, meaning)
        elif tag == "Comment":
            self._in_comment = False
        elif tag == "Visible":
            self._sheet.hidden = "Hidden" in "".join(self.text)

    def _start_cell(self, attributes: dict[str, str]) -> None:
        self._column = int(attributes.get("Index", self._next_column))
        self._style = attributes.get("StyleID")
        self._next_column = self._column + 1 + int(attributes.get("MergeAcross", 0))
        if down := int(attributes.get("MergeDown", 0)):
            self._sheet.merged.append(Area(self._row, self._column, self._row + down, self._next_column - 1))
        if attributes.get("Formula"):
            self._sheet.put(self._row, self._column, UNCALCULATED)  # unless a result follows


def _value(kind: str, text: str, meaning: str) -> Cell:
    """Read a cell's value. One that is not of the type it declares stays text."""
    if kind == "Error":
        return CellError(text.strip()) or VALUE_ERROR
    with suppress(ValueError):
        if kind == "Number":
            return as_shown(float(text), meaning) if meaning else float(text)
        if kind == "Boolean":
            return bool(int(text))
        if kind == "DateTime":
            moment = datetime.fromisoformat(text.strip()).replace(tzinfo=None)
            return moment.time() if moment.year < 1900 else date_if_midnight(moment)
    return text
