"""The one table of Excel's error values, and the codes that stand for them in files and in COM."""

from cyclewise.sheets.cells import CellError

# By their number in VBA's XlCVError. An .xls or .xlsb file stores that number less 2000, in one byte.
_NAMES = {
    2000: "#NULL!",
    2007: "#DIV/0!",
    2015: "#VALUE!",
    2023: "#REF!",
    2029: "#NAME?",
    2036: "#NUM!",
    2042: "#N/A",
    2043: "#GETTING_DATA",
    2045: "#SPILL!",
    2046: "#CONNECT!",
    2047: "#BLOCKED!",
    2048: "#UNKNOWN!",
    2049: "#FIELD!",
    2050: "#CALC!",
    2051: "#BUSY!",
}
_BY_CODE = {number - 2000: CellError(name) for number, name in _NAMES.items()}
# COM hands over error number n as the integer 0x800A0000 + n, signed. Every true number is a float.
_FIRST_COM_ERROR = -2146828288 + 2000

NUMBER_ERROR = CellError("#NUM!")
NOT_AVAILABLE = CellError("#N/A")
SPILL_ERROR = CellError("#SPILL!")
CALC_ERROR = CellError("#CALC!")
# The seven errors that every version of Excel, and every library, accepts as a cell's value.
CLASSIC_ERRORS = tuple(error for code, error in _BY_CODE.items() if code <= 0x2A)
# An error's name as Excel shows it in a Western language, or as LibreOffice does.
ERROR_PATTERN = r"#(?:[A-ZÀ-Ü¡¿/0_]+[!?]|N/[AD]|NV|GETTING_DATA)|Err:\d{3}"


def stored_error(code: int) -> CellError:
    """Return the error for the byte that an .xls or .xlsb cell stores, or #UNKNOWN! if it is not listed."""
    return _BY_CODE.get(code, CellError("#UNKNOWN!"))


def error_value(number: int) -> CellError | None:
    """Return the error that an integer from COM stands for, or None if it stands for none."""
    code = number - _FIRST_COM_ERROR
    return stored_error(code) if 0 <= code < 100 else None
