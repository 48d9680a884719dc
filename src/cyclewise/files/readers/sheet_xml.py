"""Searches a worksheet's XML for what calamine does not report, and for what it cannot safely read."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from cyclewise.files.ooxml.archive import damaged
from cyclewise.files.readers.limits import check_row_size
from cyclewise.sheets.cells import Area, column_number

PREFIX = rb"(?:[\w.-]++:)?+"
_START = re.compile(rb"<([\w.-]+:|)sheetData(?:\s[^<>]*?)?(/?)>")
_ADDRESS = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]{0,7})(\d{1,10})["']""")
_ANY_ADDRESS = re.compile(rb"""\sr\s*=\s*(?:"[^"]*"|'[^']*')""")
_HIDDEN = re.compile(rb"""\shidden\s*=\s*["'](?:1|true)""")
_MERGED = re.compile(rb"""mergeCell\s+ref\s*=\s*["']([A-Z]{1,3}\d{1,7}:[A-Z]{1,3}\d{1,7})["']""")
# Only a cell with something in it counts: a format alone may be on a million rows.
_FILLED = rb"(?:\s[^<>]*+)?(?<!/)>"
_ROW_OR_CELL = re.compile(
    rb"<%b(?:row(?=[\s>/])([^<>]*+)>|c(?=[\s>/])([^<>]*+)>(?:(?<=/>)|((?:[^<]++|<(?!/?%bc[\s>]))*+)))"
    % (PREFIX, PREFIX)
)


class XmlCell(NamedTuple):
    row: int
    column: int
    attributes: bytes
    content: bytes

    def without_address(self) -> bytes:
        return b"<c%b>%b</c>" % (_ANY_ADDRESS.sub(b"", self.attributes), self.content)


def row_blocks(chunks: Iterable[bytes], path: Path) -> Iterator[tuple[bytes, bytes]]:
    """Yield a sheet's XML in blocks of whole rows, each with the sheet's namespace prefix."""
    prefix = None
    waiting = b""
    for chunk in chunks:
        waiting += chunk
        check_row_size(path, len(waiting))
        if prefix is None:
            if (start := _START.search(waiting)) is None:
                continue
            if start[2]:
                return
            prefix = start[1]
            waiting = waiting[start.end() :]
        end = waiting.rfind(b"</%bsheetData" % prefix)
        cut = end if end >= 0 else max(0, waiting.rfind(b"<%brow" % prefix))
        yield prefix, waiting[:cut]
        if end >= 0:
            return
        waiting = waiting[cut:]
    if prefix is not None:
        raise damaged(path, "a sheet is cut short")


def last_row(prefix: bytes, block: bytes, before: int) -> int:
    """Return the number of a block's last row. A row with no number follows the one before it."""
    end = len(block)
    unnumbered = 0
    while (start := block.rfind(b"<%brow" % prefix, 0, end)) >= 0:
        if address := _ADDRESS.search(block, start, block.find(b">", start, end)):
            return int(address[2]) + unnumbered
        end = start
        unnumbered = unnumbered + 1
    return before + unnumbered


def hidden_rows(prefix: bytes, block: bytes, row: int) -> Iterator[int]:
    """Yield the numbers of the hidden rows in a block that starts after `row`."""
    if b"hidden" in block:
        for attributes in re.findall(rb"<%brow(?=[\s>/])([^<>]*)" % re.escape(prefix), block):
            row = int(address[2]) if (address := _ADDRESS.search(attributes)) else row + 1
            if _HIDDEN.search(attributes):
                yield row


def merged_areas(chunks: Iterable[bytes]) -> Iterator[Area]:
    waiting = b""
    for chunk in chunks:
        whole, _, waiting = (waiting[-1000:] + chunk).rpartition(b">")
        yield from (Area.parse(address.decode()) for address in _MERGED.findall(whole))


def every_cell(block: bytes, row: int) -> Iterator[XmlCell]:
    """Yield the filled cells of a block that starts after `row`, however their XML is spelt."""
    column = 0
    for row_attributes, attributes, content in map(re.Match.groups, _ROW_OR_CELL.finditer(block)):
        address = _ADDRESS.search(attributes if row_attributes is None else row_attributes)
        if row_attributes is not None:
            row = int(address[2]) if address else row + 1
            column = 0
            continue
        column = _column(address[1]) if address else column + 1
        if content:
            yield XmlCell(int(address[2]) if address else row, column, attributes, content)


def cells_with(mark: bytes, prefix: bytes, block: bytes) -> Iterator[XmlCell]:
    """Yield the cells that match the pattern `mark`, in a block that `Extent` has found plain."""
    opening = b"<%bc " % prefix
    search = re.compile(mark).search
    cell_at = _plain_cell(prefix).match
    end = 0
    while found := search(block, end):
        marked, after_mark = found.span()
        start = block.rfind(opening, end, after_mark)
        cell = cell_at(block, start) if 0 <= start <= marked else None
        end = after_mark
        if cell and cell.end() > marked:
            letters, row, attributes, content = cell.groups()
            yield XmlCell(int(row), _column(letters), attributes, content)
            end = cell.end()


class Extent(NamedTuple):
    """A bound on the rectangle that calamine would allocate, and how many of its cells are filled."""

    rows: int = 0
    last_column: bytes = b"A"
    filled: int = 0

    @property
    def area(self) -> int:
        return self.rows * _column(self.last_column)

    def including(self, prefix: bytes, block: bytes) -> "Extent | None":
        """Return the extent with this block added, or None if the block is not plain.

        In a plain block the rows are in order, and each cell's first attribute is its address.
        """
        rows, last_column, filled = self
        closing = b"</%bc>" % prefix
        cell_at = _plain_cell(prefix).match
        last = block.rfind(b"<%bc " % prefix, 0, max(0, block.rfind(closing)))
        if last >= 0 and (cell := cell_at(block, last)):
            rows = max(rows, int(cell[2]))
        position = 0
        while outside := _outside(prefix, last_column, len(str(rows))).search(block, position):
            cell = cell_at(block, outside.start())
            if cell is None or len(cell[1]) > 2 or int(cell[2]) > rows:
                return None
            last_column = cell[1][:1].ljust(len(cell[1]), b"Z")
            position = cell.end()
        return Extent(rows, last_column, filled + block.count(closing))


def _outside(prefix: bytes, last_column: bytes, row_digits: int) -> re.Pattern[bytes]:
    """Build a pattern that matches only cells beyond the extent so far, so that Python skips the rest."""
    letters = b"[A-%c]" % last_column[0] + b"?[A-Z]" * (len(last_column) - 1)
    within = rb' r="%b[1-9]\d{0,%d}"' % (letters, row_digits - 1)
    return re.compile(rb"<%bc(?!%b)%b" % (re.escape(prefix), within, _FILLED))


@lru_cache
def _plain_cell(prefix: bytes) -> re.Pattern[bytes]:
    tag = re.escape(prefix) + b"c"
    return re.compile(
        rb'<%b r="([A-Z]{1,3})([1-9]\d{0,6})"([^<>]*+)(?<!/)>((?:[^<]++|<(?!/?%b[\s>]))*+)' % (tag, tag)
    )


@lru_cache(maxsize=1 << 14)
def _column(letters: bytes) -> int:
    return column_number(letters.decode())
