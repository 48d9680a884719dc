"""Puts results into a sheet's XML. Rows and cells that hold none keep their bytes."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import date, time, timedelta
from functools import cache, cached_property
from itertools import product

from cyclewise.files.ooxml.dynamic_arrays import dynamic_array_index
from cyclewise.files.ooxml.xml_text import escape, fit_cell
from cyclewise.files.readers.sheet_xml import PREFIX
from cyclewise.files.recalc.book import FORMULA, Book, Formula, attributes
from cyclewise.files.recalc.spilling import Placed
from cyclewise.files.writer.style_table import Styles
from cyclewise.sheets import styles
from cyclewise.sheets.cells import Area, Cell, CellError, column_letters, column_number
from cyclewise.sheets.layout import Style
from cyclewise.sheets.serial_dates import serial_number

_DATA = re.compile(rb"<(%b)sheetData(?:\s[^<>]*)?>" % PREFIX)
_CELL = re.compile(rb"<%bc(?=[\s/>])([^<>]*?)(?:/>|>(.*?)</%bc\s*>)" % (PREFIX, PREFIX), re.DOTALL)
# A formula's cell as Excel spells it: its opening up to any type, its address, and the formula.
_PLAIN_FORMULA = re.compile(
    rb'(<c r="(\w++)"(?: s="\d++")?+)(?: t="\w++")?+>'
    rb"(<f[^<>]*+(?:(?<=/)>|>[^<]*+</f>))(?:<v ?/>|<v>[^<]*+</v>)?</c>"
)
_NUMBER = re.compile(rb"""\sr\s*=\s*["'](\d+)""")
_COLUMN = re.compile(rb"<%bcol\s([^<>]*)>" % PREFIX)
_DIMENSION = re.compile(rb"""(<%bdimension\s[^<>]*?ref\s*=\s*["'])([A-Z]+\d+(?::[A-Z]+\d+)?)""" % PREFIX)

_Place = tuple[int, int]  # a row and a column
_Edits = dict[int, Cell]  # by column; None empties the cell


@cache
def _letters(column: int) -> bytes:
    return column_letters(column).encode()


def _xml(details: Mapping[bytes, bytes]) -> bytes:
    return b"".join(b' %b="%b"' % (name, value.replace(b'"', b"&quot;")) for name, value in details.items())


class Storer:
    def __init__(self, book: Book) -> None:
        self.package = book.package
        self._date1904 = book.package.date1904
        self._dated = book.date_styles

    @cached_property
    def spill_mark(self) -> bytes:
        return b"%d" % dynamic_array_index(self.package)

    @cached_property
    def _plain_date(self) -> bytes:
        known = Styles(self.package)
        known.save_last()
        return b"%d" % known.number(Style(styles.DATE))

    def date_style(self, style: bytes | None) -> bytes:
        return style if style and style in self._dated else self._plain_date

    def store(self, part: str, results: Mapping[Formula, Placed]) -> None:
        xml = self.package.read_utf8(part)
        cleared = _cleared_cells(results)
        changed, others = self._store_plain_results(xml, results, cleared)
        if others:
            changed = _SheetEdit(self, changed, others, cleared).apply()
        if changed != xml:
            self.package.write(part, changed)

    def _store_plain_results(
        self, xml: bytes, results: Mapping[Formula, Placed], cleared: set[_Place]
    ) -> tuple[bytes, list[Placed]]:
        """Put single numbers and texts beside their formulas, in one pass. Also returns the other results."""
        waiting: dict[bytes, Placed] = {}  # by address
        others = []
        for placed in results.values():
            row, column, _, _ = placed.area
            is_single = placed.kind in ("normal", "shared") and (row, column) not in cleared
            if is_single and isinstance(placed.values[0][0], (float, str)):
                waiting[b"%b%d" % (_letters(column), row)] = placed
            else:
                others.append(placed)

        def with_result(cell: re.Match[bytes]) -> bytes:
            opening, address, formula = cell.groups()
            placed = waiting.pop(address, None)
            if placed is None:
                return cell[0]
            kind, text = self.spelt(placed.values[0][0])
            return b"%b%b>%b<v>%b</v></c>" % (opening, kind, formula, text)

        if waiting:
            xml = _PLAIN_FORMULA.sub(with_result, xml)
        return xml, [*others, *waiting.values()]

    def spelt(self, value: Cell) -> tuple[bytes, bytes]:
        """Return a value's type attribute and its text."""
        if type(value) is float:
            return b"", repr(value or 0.0).removesuffix(".0").encode()  # -0.0 is written as 0
        if isinstance(value, str):
            kind = b' t="e"' if isinstance(value, CellError) else b' t="str"'
            return kind, escape(fit_cell(value)).encode()
        if isinstance(value, bool):
            return b' t="b"', b"%d" % value
        if isinstance(value, date | time | timedelta):
            value = serial_number(value, date1904=self._date1904)
        return self.spelt(float(value or 0))


def _cleared_cells(results: Mapping[Formula, Placed]) -> set[_Place]:
    """Return the cells that were filled by the spills which have changed their size."""
    cleared: set[_Place] = set()
    for formula, placed in results.items():
        if formula.stored_area != placed.area:
            top, left, bottom, right = formula.stored_area
            cleared.update(product(range(top, bottom + 1), range(left, right + 1)))
    return cleared


class _SheetEdit:
    """Rewrites the rows that results fall in, however their XML is spelt."""

    def __init__(self, storer: Storer, xml: bytes, results: list[Placed], cleared: set[_Place]) -> None:
        self._storer = storer
        self._xml = xml
        self._anchors = {(placed.area.top, placed.area.left): placed for placed in results}
        self._edits: dict[int, _Edits] = defaultdict(dict)
        for row, column in cleared:
            self._edits[row][column] = None
        for placed in results:
            for row, cells in enumerate(placed.values, placed.area.top):
                self._edits[row].update(enumerate(cells, placed.area.left))
        self._start = next(_DATA.finditer(xml))
        self._prefix = self._start[1]
        self._columns = [attributes(found) for found in _COLUMN.findall(xml, 0, self._start.start())]
        self._column_styles: dict[int, bytes | None] = {}

    def apply(self) -> bytes:
        end = self._xml.rindex(b"</%bsheetData" % self._prefix)
        head = _DIMENSION.sub(self._widened, self._xml[: self._start.end()], count=1)
        return b"".join([head, *self._rows(end), self._xml[end:]])

    def _widened(self, found: re.Match[bytes]) -> bytes:
        areas = [Area.parse(found[2].decode()), *(placed.area for placed in self._anchors.values())]
        return found[1] + Area.around(areas).address().encode()

    def _rows(self, end: int) -> Iterator[bytes]:
        waiting = sorted(self._edits, reverse=True)
        copied = self._start.end()
        number = 0
        row_tag = re.compile(rb"<%brow(?=[\s/>])([^<>]*+)>" % re.escape(self._prefix))
        for found in row_tag.finditer(self._xml, copied, end):
            number = int(stated[1]) if (stated := _NUMBER.search(found[1])) else number + 1
            while waiting and waiting[-1] <= number:
                yield self._xml[copied : found.start()]
                row = waiting.pop()
                copied = found.start()
                if row == number:
                    inside = copied = found.end()
                    if not found[1].endswith(b"/"):
                        inside = self._xml.index(b"</%brow" % self._prefix, copied)
                        copied = self._xml.index(b">", inside) + 1
                    yield self._row(row, attributes(found[1]), self._xml[found.end() : inside])
                else:
                    yield self._row(row, {}, b"")
            if not waiting:
                break
        yield self._xml[copied:end]
        yield from (self._row(row, {}, b"") for row in reversed(waiting))

    def _row(self, row: int, details: Mapping[bytes, bytes], content: bytes) -> bytes:
        edits = self._edits[row]
        column = 0
        after = 0  # the end of the last cell
        row_style = details.get(b"s") if details.get(b"customFormat") in (b"1", b"true") else None
        cells: dict[int, bytes] = {}
        for found in _CELL.finditer(content):
            own = attributes(found[1])
            after = found.end()
            column = column_number(own[b"r"].decode().rstrip("0123456789")) if b"r" in own else column + 1
            if column in edits:
                cells[column] = self._cell(row, column, own.get(b"s"), found[2] or b"")
            elif b"r" in own:
                cells[column] = found[0]
            else:  # it would move if a neighbour went
                at = found.start(1) - found.start()
                cells[column] = found[0][:at] + b' r="%b%d"' % (_letters(column), row) + found[0][at:]
        for column in edits.keys() - cells.keys():
            if edits[column] is not None:
                cells[column] = self._cell(row, column, row_style or self._column_style(column), b"")
        if not details and not cells:
            return b""
        details = {b"r": b"%d" % row} | {name: value for name, value in details.items() if name != b"spans"}
        inside = b"".join(cells[column] for column in sorted(cells)) + content[after:]
        return b"<%brow%b>%b</%brow>" % (self._prefix, _xml(details), inside, self._prefix)

    def _column_style(self, column: int) -> bytes | None:
        if column not in self._column_styles:
            found = (
                c.get(b"style")
                for c in self._columns
                if int(c.get(b"min", 0)) <= column <= int(c.get(b"max", 0))
            )
            self._column_styles[column] = next(found, None)
        return self._column_styles[column]

    def _cell(self, row: int, column: int, style: bytes | None, content: bytes) -> bytes:
        value = self._edits[row][column]
        tag = self._prefix
        placed = self._anchors.get((row, column))
        formula = FORMULA.search(content)
        if formula and not placed:  # typed into a spill's old cells: it is the user's
            return b"%b>%b</%bc>" % (self._opening(row, column, style), formula[0], tag)
        if isinstance(value, date):
            style = self._storer.date_style(style)
        start = self._opening(row, column, style)
        if value is None:
            return b"" if style in (None, self._column_style(column)) else start + b"/>"
        kind, text = self._storer.spelt(value)
        written = formula[0] if formula else b""
        if formula and placed and placed.kind == "spill":
            kind += b' cm="%b"' % self._storer.spill_mark
            details = {b"t": b"array", b"ref": placed.area.address().encode()}
            details |= {name: given for name, given in attributes(formula[1]).items() if name not in details}
            written = b"<%bf%b>%b</%bf>" % (tag, _xml(details), formula[2], tag)
        return b"%b%b>%b<%bv>%b</%bv></%bc>" % (start, kind, written, tag, text, tag, tag)

    def _opening(self, row: int, column: int, style: bytes | None) -> bytes:
        """Return a cell's opening tag, without its closing bracket."""
        styled = b' s="%b"' % style if style else b""
        return b'<%bc r="%b%d"%b' % (self._prefix, _letters(column), row, styled)
