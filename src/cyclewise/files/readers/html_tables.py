"""The tables of a web page. Those that continue one list, as its printed pages do, share a sheet."""

import re
from contextlib import suppress
from dataclasses import dataclass, field, replace
from html.parser import HTMLParser
from itertools import takewhile

from cyclewise.files.ooxml.archive import damaged_on
from cyclewise.files.readers.cell_formats import as_shown, named_meaning
from cyclewise.files.readers.limits import CellBudget
from cyclewise.files.readers.separators import header_width
from cyclewise.files.readers.sheet_cells import SheetCells
from cyclewise.sheets.cells import Area, Cell, CellError, Grid

_FORMAT = re.compile(r"""mso-number-format:\s*(?:"([^"]*)"|'([^']*)'|((?:\\.|[^;}])*))""")
_CLASS = re.compile(r"\.([\w-]{1,99})\s*\{([^{}]*)")
_ESCAPE = re.compile(r"\\(?:([0-9A-F]{4})|(.))")
_HIDDEN = re.compile(r"display\s*:\s*none", re.I)
_BREAKS = ("br", "p", "div", "li", "h1", "h2", "h3", "h4", "caption")
_UNSHOWN = ("style", "script", "title", "xml")
_HEADING_ROWS = 10
_UNENDED = "The web page ends in the middle of a table. If rows are missing, export it again."

Attributes = dict[str, str | None]


@dataclass
class _Table:
    rows: list[tuple[Attributes, list[tuple[Attributes, list[str]]]]] = field(default_factory=list)
    text: list[str] | None = None  # of the cell that is open


def read_html(text: str, sheets_before: int, budget: CellBudget) -> list[Grid]:
    page = _Page(budget, sheets_before)
    warnings = []
    with damaged_on(budget.path, AssertionError, ValueError, detail="its tables cannot be read"):
        # The parser is not closed: it would search again from each < of a tag that never ends.
        page.feed(text + "<br>")
        if page.open and (page.rawdata or not re.search("</(?:body|html)", text[-1000:], re.I)):
            warnings.append(_UNENDED)
        while page.open:
            page.handle_endtag("table")
    return [replace(sheet.grid(), warnings=warnings) for sheet in page.sheets if sheet.rows]


class _Page(HTMLParser):
    def __init__(self, budget: CellBudget, sheets_before: int) -> None:
        super().__init__()
        self.sheets: list[SheetCells] = []
        self._budget = budget
        self._sheets_before = sheets_before
        self._by_shape: dict[tuple[str, ...] | int, SheetCells] = {}  # by a row of words, or by a width
        self.open: list[_Table] = []
        self._cells = 0
        self._unshown = ""
        self._outside: list[str] = []  # text between tables, such as a title
        self._classes: dict[str | None, str] = {}

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "table":
            self._unshown = ""
            self.open.append(_Table())
        elif tag in _UNSHOWN:
            self._unshown = tag
        elif tag in _BREAKS:
            self._text().append("\0")
        elif tag in ("tr", "td", "th") and self.open:
            table = self.open[-1]
            if tag == "tr" or not table.rows:
                table.rows.append((dict(attrs), []))
            table.text = None if tag == "tr" else []
            if table.text is not None:
                table.rows[-1][1].append((dict(attrs), table.text))
            self._cells += 1
            self._budget.check(5 * self._cells)  # a waiting cell takes far more room than a stored one

    def handle_data(self, data: str) -> None:
        if self._unshown == "style":
            self._classes |= {name: _meaning(style) for name, style in _CLASS.findall(data)}
        elif not self._unshown:
            self._text().append(data)

    def handle_endtag(self, tag: str) -> None:
        if tag == self._unshown:
            self._unshown = ""
        elif tag in ("td", "th", "tr") and self.open:
            self.open[-1].text = None
        elif tag == "table" and self.open:
            table = self.open.pop()
            texts = [text for _, cells in table.rows for _, text in cells if _shown(text)]
            if self.open and len(texts) <= 1:  # it only lays out the cell that it is in
                self._text().extend(texts[0] if texts else ())
            else:
                self._store(table)

    def _text(self) -> list[str]:
        text = self.open[-1].text if self.open else None
        return self._outside if text is None else text

    def _sheet_for(self, table: _Table) -> SheetCells:
        """Continue the sheet that has the same headers or, for a table without any, the same width."""
        rows = [tuple(_shown(text) for _, text in cells) for _, cells in table.rows[:_HEADING_ROWS]]
        rows = [row for row in rows if sum(map(bool, row)) > 1]
        words = list(takewhile(lambda row: header_width([list(row)]), rows))
        width = max(map(len, rows), default=0)
        shapes: list[tuple[str, ...] | int] = [row for row in words if len(row) == width] or [width]
        sheet = next((self._by_shape[shape] for shape in shapes if shape in self._by_shape), None)
        if sheet is None and (not self.sheets or (words and any(self._by_shape))):
            self.sheets.append(SheetCells(f"Sheet{self._sheets_before + len(self.sheets) + 1}", self._budget))
        sheet = sheet or self.sheets[-1]
        self._by_shape |= dict.fromkeys([*shapes, width], sheet)
        return sheet

    def _store(self, table: _Table) -> None:
        sheet = self._sheet_for(table)
        for line in filter(None, _shown(self._outside).split("\n")):
            sheet.put(len(sheet.rows) + 1, 1, line)
        self._outside = []
        covered: dict[int, int] = {}  # the last row that a cell above takes of each column
        last = len(sheet.rows) + len(table.rows)
        for row, (row_attributes, cells) in enumerate(table.rows, len(sheet.rows) + 1):
            if "hidden" in row_attributes or _HIDDEN.search(row_attributes.get("style") or ""):
                sheet.hidden_rows.add(row)
            column = 1
            for attributes, text in cells:
                while covered.get(column, 0) >= row:
                    column += 1
                bottom = min(last, row + _span(attributes.get("rowspan")) - 1)
                area = Area(row, column, bottom, column + min(_span(attributes.get("colspan")), 1000) - 1)
                if bottom > row:
                    sheet.budget.spend(area.height * area.width)
                    sheet.merged.append(area)
                    covered.update(dict.fromkeys(range(column, area.right + 1), bottom))
                if (value := self._value(sheet, attributes, _shown(text), row, column)) != "":
                    sheet.put(row, column, value)
                column = area.right + 1

    def _value(self, sheet: SheetCells, attributes: Attributes, shown: str, row: int, column: int) -> Cell:
        """Prefer the exact value that Excel keeps in an attribute to the rounded one that is shown."""
        if "x:err" in attributes:
            return CellError(attributes["x:err"] or shown)
        if exact := attributes.get("x:num"):
            with suppress(ValueError):
                number = float(exact)
                style = attributes.get("style") or ""
                meaning = _meaning(style) or self._classes.get(attributes.get("class"), "")
                sheet.note_format(row, column, meaning)
                return as_shown(number, meaning) if meaning else number
        return shown[2:-1] if re.fullmatch('="[^"]*"', shown) else shown


def _shown(text: list[str]) -> str:
    lines = (re.sub("[ \t\r\n]+", " ", line).strip() for line in "".join(text).split("\0"))
    return "\n".join(filter(None, lines))


def _span(text: str | None) -> int:
    digits = re.match(r"\s*(\d{1,7})", text) if text else None
    return max(1, int(digits[1])) if digits else 1


def _meaning(style: str) -> str:
    found = _FORMAT.search(style)
    code = found[found.lastindex or 0] if found else ""
    return named_meaning(_ESCAPE.sub(lambda escape: escape[2] or chr(int(escape[1], 16)), code))
