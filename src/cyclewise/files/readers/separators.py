"""Which character separates the cells of a text file."""

import csv
import io
import re
from contextlib import suppress
from itertools import islice

# A tie goes to the first: a comma is the likeliest of them to be part of a number or a name.
SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "vertical bars", ",": "commas"}
_DECLARED = re.compile(r'"?sep=([^\w\r\n"])"?[,;\t ]*(?:\r\n?|\n|\Z)', re.IGNORECASE)
_NUMBER = re.compile(r"[-+( $€£¥R]*\d+(?:[.,' \xa0\u202f]\d{3})*(?:[.,]\d+)?[ \xa0$€£%)]*")
_PERIOD = re.compile(r"(?:19|20)\d\d(?:\.?[01]\d)?")
_SAMPLE_ROWS = 300
_SAMPLE_CHARACTERS = 1 << 18


def find_separator(text: str) -> tuple[str, str]:
    """Return the separator, and the text without any `sep=;` line, which Excel does not show."""
    if declared := _DECLARED.match(text):
        return declared[1], text[declared.end() :]
    sample = text[:_SAMPLE_CHARACTERS]
    present = [separator for separator in SEPARATORS if separator in sample]
    return max(present or [","], key=lambda separator: _score(sample_rows(sample, separator))), text


def sample_rows(text: str, separator: str) -> list[list[str]]:
    lines = io.StringIO(text[:_SAMPLE_CHARACTERS], newline="")
    rows: list[list[str]] = []
    with suppress(csv.Error):  # the full reading reports it
        rows += islice(
            filter(any, csv.reader(lines, delimiter=separator, skipinitialspace=True)), _SAMPLE_ROWS
        )
    return rows


def header_width(rows: list[list[str]]) -> int:
    """Return the width of the widest row that could hold headers, or 0 if there is none.

    Such a row has at least two filled cells, and no numbers other than years and months.
    """
    words = (row for row in rows if not _has_figure(row) and sum(map(bool, row)) > 1)
    return max(map(len, words), default=0)


def _score(rows: list[list[str]]) -> tuple[bool, int, int]:
    """Score the rows that a separator gives; a higher score is better.

    The right separator gives a row of headers, then rows that hold numbers and are no longer than it.
    """
    split = [row for row in rows if len(row) > 1]
    width = header_width(split)
    with_numbers = sum(map(_has_number, split))
    # Headers may hold other numbers too: then the first row stands in for them.
    fitting = sum(len(row) <= (width or len(rows[0])) for row in split)
    return (
        with_numbers > 0,
        with_numbers + fitting,
        sum(_is_number(cell) for row in split for cell in row[:50]),
    )


def _has_number(row: list[str]) -> bool:
    return any(map(_is_number, row))


def _has_figure(row: list[str]) -> bool:
    return any(_is_number(cell) and not _PERIOD.fullmatch(cell) for cell in row)


def _is_number(cell: str) -> bool:
    return len(cell) < 40 and _NUMBER.fullmatch(cell.strip()) is not None
