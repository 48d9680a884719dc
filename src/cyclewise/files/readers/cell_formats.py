"""What a cell's number format says about its value: a date, an id with leading zeros, or a unit."""

import re
from collections.abc import Iterable, Mapping
from datetime import timedelta

from cyclewise.sheets.cells import Cell
from cyclewise.sheets.number_formats import MONEY, PERCENT, unit_of
from cyclewise.sheets.serial_dates import date_if_midnight, from_serial

UNITS = (PERCENT, MONEY)
_BUILT_IN = {
    **dict.fromkeys([*range(14, 23), 45, 47], "d"),
    46: "[h]",
    **dict.fromkeys([9, 10], PERCENT),
    **dict.fromkeys([5, 6, 7, 8, 42, 44], MONEY),
}
_NAMED_UNITS = {"Percent": PERCENT, "Currency": MONEY, "Euro Currency": MONEY}
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general|e[+-]', re.IGNORECASE)
_ZEROS = re.compile(r"(?:\[\$-\w+\])?(0{2,30})(?:;.*)?")


def style_formats(format_ids: Iterable[int], custom: Mapping[int, str]) -> dict[int, str]:
    """Map each style's index to its meaning, if any: "date", "duration", a run of zeros or a unit."""
    meanings = {number: _meaning(code) for number, code in {**_BUILT_IN, **custom}.items()}
    return {style: meaning for style, number in enumerate(format_ids) if (meaning := meanings.get(number))}


def named_meaning(code: str) -> str:
    """Return the meaning of a format in HTML or XML 2003, where some have names such as "Short Date"."""
    if not re.fullmatch("(?:[A-Z][a-z]+[ /]?)+", code):
        return _meaning(code)
    return "date" if code.endswith(("Date", "Time")) else _NAMED_UNITS.get(code, "")


def _meaning(code: str) -> str:
    if zeros := _ZEROS.fullmatch(code):
        return zeros[1]
    bare = _LITERALS.sub("", code[:255]).partition(";")[0].lower()
    if "[" in bare:
        return "duration"
    return "date" if re.search("[dmyhs]", bare) else unit_of(code)


def as_shown(number: float, meaning: str, *, date1904: bool = False) -> Cell:
    """Convert a stored number to the date, time, duration or zero-padded id that its format shows."""
    if meaning in UNITS:
        return number
    if meaning.startswith("0"):
        padded = number >= 0 and number % 1 == 0 and number < 10 ** (len(meaning) - 1)
        return str(int(number)).zfill(len(meaning)) if padded else number
    try:
        if meaning == "duration":
            return timedelta(milliseconds=round(number * 86_400_000))
        moment = from_serial(number, date1904=date1904)
    except (OverflowError, ValueError):
        return number
    if number < 1:
        return moment.time() if number >= 0 else number
    return date_if_midnight(moment)
