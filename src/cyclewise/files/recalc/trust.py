"""Which functions may overrule a stored result, and what counts as a different result."""

import math
from datetime import date, time, timedelta

from cyclewise.files.recalc.book import Book, Formula
from cyclewise.files.recalc.spilling import Placed
from cyclewise.sheets.cells import VALUE_ERROR, Cell
from cyclewise.sheets.error_values import CALC_ERROR, SPILL_ERROR
from cyclewise.sheets.serial_dates import serial_number
from cyclewise.wording import listed

# Each was exercised by benchmarks/excel_agreement.py, and gave Excel's result wherever it was not refused.
_NAMES = (
    "ABS ANCHORARRAY AND AVERAGE AVERAGEA AVERAGEIF AVERAGEIFS CEILING CEILING.MATH CHOOSE CHOOSECOLS "
    "CHOOSEROWS CLEAN COLUMN COLUMNS CONCAT CONCATENATE COUNT COUNTA COUNTBLANK COUNTIF COUNTIFS DATE DAY "
    "DAYS DROP EDATE EOMONTH EVEN EXACT EXP FALSE FILTER FIND FLOOR FLOOR.MATH GEOMEAN HLOOKUP HSTACK IF "
    "IFERROR IFNA IFS INDEX INDIRECT INT ISBLANK ISERR ISERROR ISLOGICAL ISNA ISNUMBER ISTEXT LARGE LEFT "
    "LEN LET LN LOG10 LOOKUP LOWER MATCH MAX MAXIFS MEDIAN MID MIN MINIFS MOD MONTH MROUND N NA NORM.S.INV "
    "NORMSINV NOT ODD OFFSET OR PI POWER PRODUCT PROPER RIGHT ROUND ROUNDDOWN ROUNDUP ROW ROWS SEQUENCE "
    "SIGN SINGLE SMALL SORT SORTBY SQRT STDEV STDEV.P STDEV.S STDEVP SUBSTITUTE SUBTOTAL SUM SUMIF SUMIFS "
    "SUMPRODUCT SUMSQ TAKE TEXTJOIN TRANSPOSE TRIM TRUE TRUNC UNIQUE UPPER VALUE VAR VAR.P VAR.S VARP "
    "VLOOKUP VSTACK WEEKDAY XLOOKUP XMATCH XOR YEAR"
)
CHECKED = frozenset(_NAMES.split())
_NEXT_TO_NOTHING = 1e-13  # Excel stores 0 for what rounding leaves of a subtraction


def unchecked_words(functions: frozenset[str]) -> str:
    return f"{listed(sorted(functions))}, which recalc is not known to calculate as Excel does"


def _as_stored(cell: Cell, book: Book) -> Cell:
    if isinstance(cell, date | time | timedelta):
        return serial_number(cell, date1904=book.package.date1904)
    return "" if cell is None else cell


def differ(new: Cell, old: Cell, book: Book, tolerance: float = 1e-12) -> bool:
    new = _as_stored(new, book)
    old = _as_stored(old, book)
    if isinstance(new, int | float) and isinstance(old, int | float):
        return isinstance(new, bool) != isinstance(old, bool) or not math.isclose(
            new, old, rel_tol=tolerance, abs_tol=0 if old else _NEXT_TO_NOTHING
        )
    # A file holds these two newer errors as #VALUE!, with a note elsewhere.
    return new != old and not (old == VALUE_ERROR and new in (CALC_ERROR, SPILL_ERROR))


def first_difference(placed: Placed, formula: Formula, book: Book, tolerance: float = 1e-12) -> str | None:
    """Say how a result differs from what its formula's cells hold now, or return None if it does not."""
    if placed.area != formula.area:
        return f"a result that fills {placed.area.address()}, not {formula.area.address()}"
    for rows in zip(placed.values, book.sheets[formula.sheet].values(formula.area), strict=True):
        for new, old in zip(*rows, strict=True):
            if differ(new, old, book, tolerance):
                return f"{_shown(new)}, not {_shown(old)}"
    return None


def _shown(cell: Cell) -> str:
    return f"{cell:,.12g}" if isinstance(cell, float) else f"'{'' if cell is None else cell}'"
