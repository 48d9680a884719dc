"""Cells as the text that the user sees in them."""

import re
import unicodedata
from collections.abc import Sequence
from datetime import datetime, time
from decimal import Decimal
from typing import cast

from cyclewise.sheets.cells import UNCALCULATED, Cell, CellError
from cyclewise.sheets.error_values import ERROR_PATTERN

_ERROR = re.compile(f"{ERROR_PATTERN}|##+")  # a column that is too narrow shows ####
_FIGURE = re.compile(r"[-+($€£\s]*\d[\d.,'\s]*[)%$€£\s]*")
_SHOWN = 40  # characters


def label(cell: Cell) -> str:
    if isinstance(cell, str):
        text = cell.strip()
        return text if text.isascii() else unicodedata.normalize("NFC", text.strip("\u200b\ufeff").strip())
    if cell is None or cell != cell:
        return ""
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, float | Decimal):
        number = float(cell)
        # By way of its shortest spelling, or a long code would end in digits that Excel never showed.
        whole = number.is_integer() and abs(number) < 1e21
        return str(int(Decimal(repr(number)))) if whole else f"{number:.15g}"
    if isinstance(cell, datetime) and cell.time() == time():
        return str(cell.date())
    return str(cell)


def labels(cells: Sequence[Cell]) -> list[str]:
    try:
        texts = cast(Sequence[str], cells)
        if "".join(texts).isascii():
            return list(map(str.strip, texts))
    except TypeError:
        pass
    return [
        str(int(cell)) if type(cell) is float and cell.is_integer() and abs(cell) < 1e15 else label(cell)
        for cell in cells
    ]


def one_line(cell: Cell) -> str:
    return " ".join(label(cell).split())


def quoted(cell: Cell) -> str:
    """Quote a cell's text for a message, on one line and shortened if it is long."""
    text = one_line(cell)
    return f"'{text if len(text) <= _SHOWN else text[: _SHOWN - 3] + '...'}'"


def is_code(cell: Cell) -> bool:
    """Tell whether a cell is one word with a digit in it, such as A-100, rather than a name."""
    return re.fullmatch(r"\S*\d\S*", one_line(cell)) is not None


def is_figure(cell: Cell) -> bool:
    """Tell whether a cell looks like a number, perhaps with a sign, a currency or a percent sign."""
    return _FIGURE.fullmatch(one_line(cell)) is not None


def is_error(cell: Cell) -> bool:
    """Tell whether a cell is an error, or the text of one as CSV files and add-ins give it."""
    return isinstance(cell, CellError) or (
        isinstance(cell, str) and (cell == UNCALCULATED or _ERROR.fullmatch(cell.strip()) is not None)
    )


def error_fault(cell: Cell) -> str:
    """Say what is wrong with an error cell and what to do, in words that follow its column's name."""
    if cell == UNCALCULATED:
        return "is a formula with no stored result. Open the workbook in Excel, calculate it and save it."
    return f"shows the error {label(cell)}. Correct that cell."
