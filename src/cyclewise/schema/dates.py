"""Read dates and days of the week, for cells and options alike."""

import re
from datetime import date, timedelta

from cyclewise.schema import values
from cyclewise.schema.month_names import MONTH_NAMES
from cyclewise.schema.vocabulary import MONTH
from cyclewise.schema.words import plain
from cyclewise.sheets.serial_dates import from_serial

_DAY_NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_TIME = re.compile(r"(?:T|,? +)\d\d?:\d\d.*")
_PART = re.compile(r"\d+|[a-z\u00c0-\u052f]+")  # Latin, Greek and Cyrillic letters
_NO_MEANING = re.compile(
    r"(?<=\d)(?:st|nd|rd|th|er)\b|\b(?:del?|of|r|г|року|(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*)\b"
)
# A comma parts two dates, but not a day from its year, as in Jan 4, 2027.
_BETWEEN_DATES = re.compile(r"[;\n]|,(?!\s*\d{4}\s*(?:[,;\n]|$))")
_BETWEEN_ENDS = re.compile(
    r"\s+(?:to|-)\s+|\s*(?:\.\.|[–—])\s*|(?<=\d{4}-\d\d-\d\d)[-:/](?=\d{4})", re.IGNORECASE
)


_MONTH_NUMBERS = {
    name: number for number, names in enumerate(MONTH_NAMES, 1) for name in names.split()
} | MONTH
_LAST_CENTURY_FROM = 70


def month_number(name: str) -> int:
    """Return the month that a word in lower case and without accents names, from 1, or 0 if it names none."""
    return _MONTH_NUMBERS.get(name, 0)


def ordinal(year: int, month: int, day: int) -> int:
    """Return the day's ordinal, or 0 if there is no such day. Two digits are a year from 1970 to 2069."""
    if year < 100:
        year += 1900 if year >= _LAST_CENTURY_FROM else 2000
    try:
        return date(year, month, day).toordinal()
    except (ValueError, OverflowError):
        return 0


def date_readings(value: object) -> tuple[int, int]:
    """Read a date with the day first and with the month first. Each is an ordinal, or 0 if it is no date."""
    if isinstance(value, date):
        return value.toordinal(), value.toordinal()
    text = _TIME.sub("", plain(str(value)).strip()[:60]).lower()
    if re.fullmatch(r"\d{5}(\.\d*)?", text):
        return date_readings(from_serial(int(text[:5])))
    parts = _PART.findall(_NO_MEANING.sub("", text))
    if match := re.fullmatch(r"((?:19|20)\d\d)(\d\d)(\d\d)", text):
        parts = list(match.groups())
    numbers = [int(part) for part in parts if part.isdecimal()]
    months = list(filter(None, map(month_number, parts)))
    if len(parts) == len(numbers) == 3 and numbers[0] <= 31:
        first, second, year = numbers
        return ordinal(year, second, first), ordinal(year, first, second)
    found = 0
    if len(parts) == len(numbers) == 3:
        found = ordinal(*numbers)
    elif len(parts) == 3 and len(numbers) == 2 and months:
        day_of_month, year = numbers if numbers[0] <= 31 else numbers[::-1]
        found = ordinal(year, months[0], day_of_month)
    return found, found


def day(value: object) -> date:
    found = sorted({date.fromordinal(reading) for reading in date_readings(value) if reading})
    if len(found) > 1:
        raise ValueError(f"'{value}' could be {found[0]} or {found[1]}. Write it as one of those.")
    if not found or not 1950 <= found[0].year <= 9000:
        raise ValueError(
            f"'{value}' is not a date that can be planned for. Write year-month-day, as in 2027-01-04."
        )
    return found[0]


def days(value: object) -> frozenset[date]:
    cells = [_BETWEEN_DATES.split(cell) if isinstance(cell, str) else cell for cell in values.flatten(value)]
    return frozenset(each for cell in values.flatten(cells) for each in _range_of_days(cell))


def _range_of_days(cell: object) -> list[date]:
    """Read one date, or a first and a last with all those between."""
    ends = _BETWEEN_ENDS.split(cell.strip(), 1) if isinstance(cell, str) else []
    if len(ends) < 2 or (any(date_readings(cell)) and not all(any(date_readings(end)) for end in ends)):
        return [day(cell)]
    first, last = map(day, ends)
    if not 0 <= (last - first).days <= 366:
        raise ValueError(
            f"'{cell}' is not a range of dates. Give the first, then the last within a year of it."
        )
    return [first + timedelta(step) for step in range((last - first).days + 1)]


def weekdays(value: object) -> frozenset[int]:
    """Read `Mon-Fri`, `Sun-Thu` or `Mon, Wed, Fri`, with Monday as 0."""
    text = re.sub(r"\s*(-|–|\bto\b)\s*", "-", ",".join(map(str, values.flatten(value))).lower())
    found: set[int] = set()
    for span in re.findall(r"[^\s,;]+", text) or [""]:
        ends = span.split("-", 1)
        first = _weekday(ends[0])
        last = _weekday(ends[-1])
        found.update((first + step) % 7 for step in range((last - first) % 7 + 1))
    return frozenset(found)


def _weekday(name: str) -> int:
    for number, full in enumerate(_DAY_NAMES):
        if len(name) >= 2 and full.startswith(name):
            return number
    raise ValueError(f"'{name}' is not a day of the week. Write, for example, Mon-Fri or Mon, Wed, Fri.")
