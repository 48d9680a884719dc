"""A text file that is read a block at a time, in memory that does not grow with its length."""

import sys
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from multiprocessing import parent_process
from pathlib import Path

import numpy as np

from cyclewise.errors import InputError
from cyclewise.files.ooxml.archive import open_input
from cyclewise.files.readers.byte_columns import SplitBlock, split_block
from cyclewise.files.readers.delimited import read_delimited, split_rows, swallowed_rows, text_grid
from cyclewise.files.readers.encodings import SAMPLE, evident_encoding, find_encoding, utf8_chunks
from cyclewise.files.readers.limits import MOST_LINES, check_row_size, collector_paused, whole_file
from cyclewise.files.readers.separators import find_separator
from cyclewise.sheets.cells import Grid, overruns
from cyclewise.sheets.coded_columns import Coded, RowBlock

FIRST_ROWS = 5_000
BLOCK_BYTES = 1 << 23
_CHUNK_BYTES = 1 << 20
_HEADING_LINES = 100
_MOST_SUSPECTS = 1000  # rows of one block that are named as having swallowed others


class LongFile:
    """`grid` holds the first rows. Its warnings grow if `blocks` meets a fault in a later one."""

    def __init__(self, path: Path, chosen: str | None) -> None:
        self._path = path
        self._chosen = chosen
        self._check_length()
        self._encoding = find_encoding(self._chunks(), chosen)
        start = next(self._lines(self._chunks(), 2 * _CHUNK_BYTES), b"").decode()
        self._separator, text = find_separator(start)
        self._skipped = len(start[: len(start) - len(text)].encode())
        grid = text_grid(start, self._encoding, path, FIRST_ROWS)
        self._warnings = list(grid.warnings)
        self._checked_rows = len(grid.rows)
        self.grid = replace(grid, rest=self, warnings=self._warnings)

    def whole(self) -> Grid:
        with collector_paused():
            return read_delimited(whole_file(self._path), self._path, self._chosen)

    def blocks(self, first_row: int, columns: Sequence[int], width: int) -> Iterator[RowBlock]:
        before = 0  # the rows in earlier blocks
        waiting = b""  # a row whose quote is still open
        skipped = self._skipped
        swallowing: list[int] = []
        for lines in self._lines(self._with_progress(), BLOCK_BYTES):
            lines[:skipped] = waiting
            skipped = 0
            found = split_block(lines, self._separator, columns, width)
            if found is None:
                found, suspects = self._split_slowly(lines, before, columns, width)
                swallowing += [row for row in suspects if row > self._checked_rows][:_MOST_SUSPECTS]
            lines.clear()
            coded, overlong, waiting = found
            numbers = np.arange(before + 1, before + len(overlong) + 1)
            start = max(0, first_row - 1 - before)
            before += len(overlong)
            if start < len(numbers):
                wanted = {at: _from(start, column) for at, column in coded.items()}
                yield RowBlock(numbers[start:], wanted, overlong[start:])
        split_rows(waiting.decode(), self._separator, self._path, before, final=True)  # refuses an open quote
        self._warnings += swallowed_rows(swallowing)
        self._checked_rows = before

    @collector_paused()
    def _split_slowly(
        self, lines: bytearray, before: int, columns: Sequence[int], width: int
    ) -> tuple[SplitBlock, list[int]]:
        """Split lines with the csv module. Also returns the rows that may have swallowed others."""
        rows, suspects, rest = split_rows(lines.decode(), self._separator, self._path, before)
        coded = {at: Coded.of([row[at - 1] if len(row) >= at else "" for row in rows]) for at in columns}
        overlong = np.array([len(row) > width and overruns(row, width) for row in rows], bool)
        return SplitBlock(coded, overlong, rest.encode()), suspects

    def _chunks(self) -> Iterator[bytes]:
        with open_input(self._path) as file:
            yield from iter(partial(file.read, _CHUNK_BYTES), b"")

    def _with_progress(self) -> Iterator[bytes]:
        if parent_process() or not (sys.stderr and sys.stderr.isatty()):
            yield from self._chunks()
            return
        from tqdm import tqdm

        size = self._path.stat().st_size
        name = self._path.name
        with tqdm(desc=name, total=size, unit="B", unit_scale=True, leave=False, delay=0.5) as bar:
            for chunk in self._chunks():
                yield chunk
                bar.update(len(chunk))

    def _lines(self, chunks: Iterator[bytes], size: int) -> Iterator[bytearray]:
        """Yield whole lines in UTF-8, about `size` bytes at a time. The last is given a line end too.

        The caller may change each block, so that it never has to be copied.
        """
        lines = bytearray()
        for chunk in utf8_chunks(chunks, self._encoding, self._path):
            lines += chunk
            check_row_size(self._path, len(lines))
            if len(lines) < size:
                continue
            end = lines.rfind(b"\n") + 1 or lines.rfind(b"\r", 0, -1) + 1
            if end:
                rest = lines[end:]
                del lines[end:]
                yield lines
                lines = rest
        if lines:
            yield lines if lines.endswith(b"\n") else lines + b"\n"

    def _check_length(self) -> None:
        lines = 0
        ends = None
        for chunk in self._chunks():
            if ends is None:
                both = "\n\r".encode(evident_encoding(chunk[:SAMPLE]) or "ascii")
                ends = np.frombuffer(both, f"u{len(both) // 2}")
            units = np.frombuffer(chunk, ends.dtype, len(chunk) // ends.itemsize)
            lines += int(np.count_nonzero(units == ends[0]) or np.count_nonzero(units == ends[1]))
            if lines > MOST_LINES + _HEADING_LINES:
                raise InputError(
                    f"{self._path} is too large: it has over the limit of {MOST_LINES:,} lines. "
                    "Export a shorter period, or totals by item and month."
                )


def _from(start: int, column: Coded) -> Coded:
    """Drop the first rows, and the cells that only they had, such as the header."""
    if not start:
        return column
    used = np.bincount(column.codes[start:], minlength=len(column.cells)) > 0
    cells = [column.cells[code] for code in np.flatnonzero(used).tolist()]
    return Coded(cells, (np.cumsum(used) - 1)[column.codes[start:]])
