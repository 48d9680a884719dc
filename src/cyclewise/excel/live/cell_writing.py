"""Values written to a live sheet, in blocks, so that Excel keeps them as they are."""

import math
from datetime import time, timedelta
from decimal import Decimal

import numpy as np
import xlwings as xw

from cyclewise.excel.live.cell_reading import BLOCK_CELLS
from cyclewise.excel.live.session import Session
from cyclewise.sheets.cells import CELL_CHARACTERS, Area, Cell, CellError
from cyclewise.sheets.layout import Block
from cyclewise.sheets.serial_dates import serial_number

_BLOCK_CHARACTERS = 8_000  # Excel refuses a whole block if one text in it is longer than about 8,200


def write_block(session: Session, sheet: xw.Sheet, block: Block) -> None:
    """Write a block as raw values, since xlwings' converters make some sixty calls for each range."""
    if block.formula:
        # As an array: given one formula for a range, Excel would shift its references from cell to cell.
        sheet.range(block.area.address()).formula = [[block.formula] * block.area.width] * block.area.height
        return
    for_excel = session.app.engine.impl.prepare_xl_data_element
    plain = (column.tolist() if isinstance(column, np.ndarray) else column for column in block.columns)
    columns = [[for_excel(_entry(cell), {}) for cell in column] for column in plain]
    long_texts = _take_long_texts(columns)
    rows = list(map(list, zip(*columns, strict=True)))
    step = max(1, BLOCK_CELLS // len(columns))
    for start in range(0, len(rows), step):
        part = rows[start : start + step]
        top = block.top + start
        area = Area(top, block.left, top + len(part) - 1, block.left + len(columns) - 1)
        sheet.range(area.address()).raw_value = part
    for row, column, text in long_texts:
        sheet.range((block.top + row, block.left + column)).raw_value = text


def _entry(cell: Cell) -> Cell:
    """Convert a cell to what must be sent for Excel to keep it unchanged.

    Excel reads what it is sent as if it were typed. Behind an apostrophe, which it does not keep, 0012 is not
    a number, 3-4 is not a date and =A1 is not a formula.
    """
    if isinstance(cell, np.generic):
        cell = cell.item()
    if isinstance(cell, str):
        return str(cell) if isinstance(cell, CellError) or not cell else f"'{cell}"[:CELL_CHARACTERS]
    if isinstance(cell, float | Decimal):
        # A Decimal would be sent as currency, and rounded.
        return "#NUM!" if math.isinf(cell) else float(cell)
    return serial_number(cell) if isinstance(cell, time | timedelta) else cell


def _take_long_texts(columns: list[list[Cell]]) -> list[tuple[int, int, str]]:
    found = []
    for index, column in enumerate(columns):
        for row, cell in enumerate(column):
            if isinstance(cell, str) and len(cell) > _BLOCK_CHARACTERS:
                found.append((row, index, cell))
                column[row] = ""
    return found
