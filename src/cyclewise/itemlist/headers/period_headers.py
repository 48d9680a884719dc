"""Read headers that name one period of many: Jan 26, 2026-01, w/c 5 Jan, Q1, P7."""

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from cyclewise.schema.dates import date_readings, month_number, ordinal
from cyclewise.schema.vocabulary import MEANING, MONTH
from cyclewise.schema.words import words
from cyclewise.year import LEAP_YEAR

# The kinds of slot, besides a numbered day, week, month or quarter.
DATE = "date"
NAMED_MONTH = "named month"
NUMBERED = "numbered"

_DATE = re.compile(r"(?<!\d)(\d{1,4})[-/.](\d{1,2})[-/.](\d{1,4})(?:[ T]00:00(?::00)?)?(?!\d)")
_YEAR_MONTH = re.compile(r"(?<!\d)(?:(20\d\d)[-/._ ]?(\d\d?)|(\d\d?)[-/._ ](20\d\d))(?!\d)")
_PAIR = re.compile(r"(?<![\d/.-])(\d\d?)[-/.](\d\d?)(?![\d/-])")
_SERIAL = re.compile(r"[345]\d{4}")  # a date whose format was lost on the way
# Week commencing or ending, but only before a date: elsewhere "we" is a plain word.
_WEEK_EDGE = re.compile(rf"\bw[ce][\s_.:]*(?=\d|(?:{'|'.join(MONTH)})\b)", re.IGNORECASE)
_LETTERS = {"m": "month", "q": "quarter", "t": "quarter", "p": "period"}
_NUMBERED_MONTH = re.compile(r"(?<!\d)(\d\d?) ?[月월](?!\s*\d)份?")
_YEAR_MARKS = ("\N{CYRILLIC SMALL LETTER GHE}", "год")  # as Russian reports write after a year


class Slot(NamedTuple):
    kind: str
    when: tuple[int, ...]  # for a date, its ordinal under each way of reading it, or 0
    rest: tuple[str, ...]  # the header's other words


@lru_cache(maxsize=4096)
def read_slot(text: str) -> Slot | None:
    if len(text) > 60:
        return None
    text = _WEEK_EDGE.sub("week ", text)
    text = _NUMBERED_MONTH.sub(r" month \1 ", text.replace("年", " "))
    if _SERIAL.fullmatch(text):
        return Slot(DATE, date_readings(text), ())
    if match := _DATE.search(text):
        return _dated(date_readings(match[0]), text, match)
    found = words(text)
    numbers = tuple(int(word) for word in found if word.isdecimal())
    rest = [word for word in found if not word.isdecimal()]
    if len(months := _months_among(rest)) == 1:
        rest = [word for word in rest if word != months[0] and word not in _YEAR_MARKS]
        if len(numbers) == 2:  # 8 Jan 2026, or 2026 Jan 8
            return Slot(DATE, date_readings(f"{numbers[0]} {months[0]} {numbers[1]}"), tuple(rest))
        return Slot(NAMED_MONTH, (month_number(months[0]), *numbers), tuple(rest))
    pair = _PAIR.search(text)
    for word, after in pairwise(found):
        period = _LETTERS.get(word, MEANING.get(word))
        # "Week ending 06/01" is dated, though W1-26 is numbered.
        dated = pair and text[: pair.start()].endswith(" ") and period == "week"
        if period in ("day", "week", "month", "quarter", "period") and after.isdecimal() and not dated:
            rest.remove(word)
            return Slot(NUMBERED if period == "period" else period, numbers, tuple(rest))
    if (match := _YEAR_MONTH.search(text)) and 1 <= int(match[2] or match[3]) <= 12:
        return Slot("month", numbers, tuple(rest))
    if pair:  # a month and a year, or a day and a month, either way round
        a, b = map(int, pair.groups())
        # No list is from 2012 or before.
        firsts = [ordinal(year, month, 1) if year > 12 else 0 for month, year in ((a, b), (b, a))]
        return _dated((*firsts, ordinal(LEAP_YEAR, b, a), ordinal(LEAP_YEAR, a, b)), text, pair)
    # The number comes last in Demand 3, and not in Demand 3 months.
    numbered = len(numbers) == 1 and numbers[0] < 100 and found[-1].isdecimal()
    return Slot(NUMBERED, numbers, tuple(rest)) if numbered else None


def _months_among(found: Sequence[str]) -> list[str]:
    """Pick the names of months. Those of the languages that have no vocabulary must be of some length."""
    months = [word for word in found if word in MONTH]
    return months or [word for word in found if len(word) > 2 and word not in MEANING and month_number(word)]


def _dated(readings: tuple[int, ...], text: str, match: re.Match[str]) -> Slot | None:
    return Slot(DATE, readings, words(text.replace(match[0], " "))) if any(readings) else None


def as_day_of_month(slot: Slot) -> Slot:
    """Read a header such as Jan 26 as a day of the month, not as a month and its year."""
    month, day = slot.when
    return Slot(DATE, (ordinal(LEAP_YEAR, month, day),), slot.rest)
