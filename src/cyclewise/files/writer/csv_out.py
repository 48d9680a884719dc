"""Write rows as a CSV file that Excel opens as it is."""

import codecs
import csv
import math
from collections.abc import Iterable, Sequence
from datetime import datetime
from pathlib import Path

from cyclewise.files.atomic import write_atomically
from cyclewise.sheets.cells import Cell
from cyclewise.sheets.serial_dates import date_if_midnight

# Excel takes a field that starts so for a formula, even in quotes. An apostrophe before it keeps it text.
_FORMULA_STARTS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")


def write_csv(path: Path, rows: Iterable[Sequence[Cell]]) -> None:
    """Write rows unrounded, in UTF-8 with a byte order mark, without which Excel garbles accents."""
    with write_atomically(path) as file:
        file.write(codecs.BOM_UTF8)
        text = codecs.getwriter("utf-8")(file, "replace")
        csv.writer(text).writerows(map(_field, row) for row in rows)


def _field(cell: Cell) -> str:
    if isinstance(cell, float):
        if math.isinf(cell):
            return "#NUM!"
        return "" if math.isnan(cell) else str(cell).removesuffix(".0")
    if isinstance(cell, str):
        risky = cell.startswith(("\t", "\r")) or cell.lstrip().startswith(_FORMULA_STARTS)
        return f"'{cell}" if risky else cell
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, datetime):
        return str(date_if_midnight(cell))
    return "" if cell is None else str(cell)
