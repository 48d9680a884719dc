"""Cells as Office's JavaScript passes them: whole numbers as `int`, and errors as text."""

import math
import re
from decimal import Decimal

import numpy as np

from cyclewise.sheets.cells import Cell, CellError
from cyclewise.sheets.error_values import ERROR_PATTERN, NUMBER_ERROR

_ERROR = re.compile(ERROR_PATTERN)


def received(cell: Cell) -> Cell:
    if type(cell) is str:
        return CellError(cell) if cell[:1] == "#" and _ERROR.fullmatch(cell) else cell or None
    return float(cell) if type(cell) is int else cell


def sendable(cell: Cell) -> Cell:
    """Convert a cell to a plain value. Office would show None as 0, and NaN as an error."""
    if isinstance(cell, float | Decimal):
        if math.isfinite(cell):
            return float(cell)
        return "" if math.isnan(cell) else str(NUMBER_ERROR)
    if isinstance(cell, np.generic):
        return sendable(cell.item())
    if isinstance(cell, str):
        return str(cell)  # an error value too, which is a kind of text
    return "" if cell is None else cell
