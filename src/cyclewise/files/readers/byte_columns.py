"""Splits lines of UTF-8 into coded columns with numpy, making a string only for each distinct cell."""

import csv
from collections.abc import Sequence
from itertools import count
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cyclewise.files.readers.delimited import without_text_marks
from cyclewise.sheets.cells import SHEET_COLUMNS, overruns
from cyclewise.sheets.coded_columns import Coded
from cyclewise.solver.model import Bools, Ints

_LF, _CR, _SPACE, _QUOTE = b'\n\r "'
_LONGEST_KEY = 128  # bytes: a column with a longer cell is coded by Python
_FIRST_BYTES = np.array([(1 << 8 * size) - 1 for size in range(9)], "<u8")
_MIXER = 0x9E3779B97F4A7C15
_SLICE = 1 << 18  # bytes

Bytes = NDArray[np.uint8]


class SplitBlock(NamedTuple):
    columns: dict[int, Coded]
    overlong: Bools  # the rows that have filled cells beyond the headers
    unfinished: bytes  # a last row whose quote is still open


def split_block(lines: bytearray, separator: str, columns: Sequence[int], width: int) -> SplitBlock | None:
    """Split whole lines under `width` headers. Return None if only the csv module can be trusted to."""
    if not separator.isascii() or separator == " " or not lines.endswith(b"\n"):
        return None
    padded = b"".join([b"\n", lines, bytes(_LONGEST_KEY + 8)])  # so that every cell has a mark before it
    data = np.frombuffer(padded, np.uint8)
    if b"\r" in lines and (data[_places_of(data, _CR) + 1] != _LF).any():
        return None
    marks = _places_of(data, ord(separator), _LF)
    quotes = _places_of(data, _QUOTE) if b'"' in lines else np.zeros(0, np.intp)
    # Where no quote can start a cell, all are plain characters, such as inch marks.
    quoted = bool(np.isin(data[quotes - 1], (ord(separator), _LF, _SPACE)).any())
    if quoted:
        outside = _outside_quotes(data, marks, quotes, ord(separator))
        if outside is None:
            return None
        marks = outside
    breaks = np.flatnonzero(data[marks] == _LF)
    first = breaks[:-1]
    last = breaks[1:]
    row_marks = marks[breaks]
    if not len(last) or np.diff(row_marks).max() > SHEET_COLUMNS:
        return None
    row_ends = row_marks[1:] - (data[row_marks[1:] - 1] == _CR)

    coded = {}
    for column in columns:
        ends = np.minimum(marks[np.minimum(first + column, last)], row_ends)
        starts = np.minimum(marks[np.minimum(first + column - 1, last)] + 1, ends)
        spaced = np.flatnonzero(data[starts] == _SPACE)
        while len(spaced):
            starts[spaced] += 1
            spaced = spaced[data[starts[spaced]] == _SPACE]
        if quoted:
            enclosed = data[starts] == _QUOTE
            starts += enclosed
            ends -= enclosed
        distinct, codes = _distinct(padded, starts, ends)
        text = b"\0".join(distinct).decode()
        cells = (text.replace('""', '"') if quoted else text).split("\0")
        coded[column] = Coded(without_text_marks(cells) if '="' in text else cells, codes)

    overlong = row_ends - marks[np.minimum(first + width, last)] > np.maximum(last - first - width, 0)
    for row in np.flatnonzero(overlong).tolist():  # those with more than separators beyond the headers
        line = padded[row_marks[row] + 1 : row_ends[row]].decode()
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        overlong[row] = overruns(without_text_marks(cells), width)
    return SplitBlock(coded, overlong, bytes(lines[row_marks[-1] :]))


def _places_of(data: Bytes, byte: int, other: int | None = None) -> Ints:
    """Find where a byte stands, or either of two. A slice at a time stays in the processor's cache."""
    found = []
    for start in range(0, len(data), _SLICE):
        some = data[start : start + _SLICE]
        matches = some == byte
        if other is not None:
            matches |= some == other
        found.append(np.flatnonzero(matches) + start)
    return np.concatenate(found)


def _outside_quotes(data: Bytes, marks: Ints, quotes: Ints, separator: int) -> Ints | None:
    """Keep the marks that end a cell. Return None unless the quotes enclose whole cells, and no rows."""
    edge = np.zeros(256, bool)
    edge[[separator, _LF, _CR, _QUOTE]] = True
    if not (edge[data[quotes[::2] - 1]].all() and edge[data[quotes[1::2] + 1]].all()):
        return None
    # Each quote turns the marks that follow it from outside to inside, or back.
    runs = np.diff(np.searchsorted(marks, quotes), prepend=0, append=len(marks))
    inside = np.repeat(np.arange(len(runs)) % 2 == 1, runs)
    is_break = data[marks] == _LF
    if (inside & is_break).any():
        # A row of several lines, with as many separators in quotes as outside, may have swallowed others.
        row = np.cumsum(is_break & ~inside)
        spare = np.bincount(row, np.where(is_break, 0, np.where(inside, 1, -1)))
        if (spare[row[inside & is_break]] >= 0).any():
            return None
    outside: Ints = marks[~inside]
    return outside


def _distinct(padded: bytes, starts: Ints, ends: Ints) -> tuple[list[bytes], Ints]:
    """Return the distinct cells, and each row's place among them."""
    sizes = ends - starts
    if (longest := int(sizes.max())) > _LONGEST_KEY:
        place: dict[bytes, int] = {}
        spans = zip(starts.tolist(), ends.tolist(), strict=True)
        codes = np.array([place.setdefault(padded[start:end], len(place)) for start, end in spans])
        return list(place), codes
    # Cells are compared as 8-byte words, padded with zero bytes, which no text holds.
    word_at = np.ndarray(len(padded) - 7, "<u8", padded, strides=(1,))
    words = [
        word_at[starts + at] & _FIRST_BYTES[np.clip(sizes - at, 0, 8)] for at in range(0, longest or 1, 8)
    ]
    same = _first_equal(words)
    is_first = same == np.arange(len(same))
    keys = np.stack([word[is_first] for word in words], axis=1)
    return keys.view(f"S{8 * len(words)}").ravel().tolist(), (np.cumsum(is_first) - 1)[same]


def _first_equal(words: list[NDArray[np.uint64]]) -> Ints:
    """Find the first row that equals each. A hash only proposes it: rows that differ from it go again."""
    rows = np.arange(len(words[0]))
    same = rows.copy()
    for attempt in count(1, 2):
        bits = len(rows).bit_length() + 1
        mixer = np.uint64(_MIXER * attempt % 2**64)
        hashes = words[0] * mixer
        for word in words[1:]:
            hashes = (hashes ^ (hashes >> np.uint64(29)) ^ word) * mixer
        slots = (hashes >> np.uint64(64 - bits)).astype(np.intp)
        table = np.empty(1 << bits, np.intp)
        table[slots[::-1]] = np.arange(len(rows))[::-1]
        proposed = table[slots]
        same[rows] = rows[proposed]
        wrong = np.flatnonzero(np.logical_or.reduce([word[proposed] != word for word in words]))
        if not len(wrong):
            break
        rows = rows[wrong]
        words = [word[wrong] for word in words]
    return same
