"""Work out which days each column in a run of periods stands for, from the headers."""

from collections.abc import Mapping, Sequence
from datetime import date

import numpy as np

from cyclewise.itemlist.headers.period_headers import DATE, NAMED_MONTH, Slot, read_slot
from cyclewise.itemlist.history.timeline import MONTHS_IN, Timeline, week_start
from cyclewise.schema.dates import ordinal
from cyclewise.schema.durations import DAY, Span
from cyclewise.schema.words import words
from cyclewise.solver.model import Ints
from cyclewise.year import YEAR_DAYS

_YEARS = range(1990, 2100)
_LONGEST_BREAK = 4  # days between daily columns, such as a long weekend


def dates_of_run(
    headers: Mapping[int, str], above: Mapping[int, str], columns: Sequence[int], span: Span
) -> Ints | None:
    """Return a day in each column's period, as an ordinal. None unless every header tells, with its year.

    The year may be in the row `above`, over the first of its columns.
    """
    readings = []
    for column in columns:
        slot = read_slot(headers[column])
        bands = [text for place, text in above.items() if columns[0] <= place <= column]
        years = [int(word) for text in bands for word in words(text) if word.isdecimal()]
        readings.append(_readings(slot, years[-1:], headers[column]) if slot else ())
    for days in zip(*readings, strict=False):
        # April to March under one year's heading is a financial year, whose dates are not known.
        is_in_order = list(days) in (sorted(days), sorted(days, reverse=True))
        if all(days) and is_in_order and _follow_on(np.sort(days), span):
            return np.array(days, np.intp)
    return None


def is_newest_first(headers: Sequence[str]) -> bool:
    """Tell whether undated headers count backwards, as Dec, Nov, Oct and Month -1, Month -2 do."""
    numbers = [slot.when[0] for slot in map(read_slot, headers) if slot and slot.when]
    falling = 2 * np.count_nonzero(np.diff(numbers) < 0) > len(numbers) - 1
    counts_back = all(_counts_back(header) for header in headers[1:-1])
    return bool(falling) != counts_back


def _counts_back(header: str) -> bool:
    before, _, after = header.rpartition("-")
    slot = read_slot(header)
    is_minus = after.strip().isdecimal() and slot is not None and len(slot.when) == 1
    has_sign = is_minus and (before.endswith(" ") or len(before) == 1)  # not Week-1, which is the first
    return has_sign or "ago" in words(header)


def _readings(slot: Slot, year_above: Sequence[int], header: str) -> tuple[int, ...]:
    """Return the ordinal of the slot's day or first day, for each way of reading it, or 0."""
    if slot.kind == DATE:
        if sum(word.isdecimal() for word in words(header)) != 2:
            return slot.when
        # Two numbers date a period only as a month and its year, which are the first two of four readings.
        return slot.when[:2] if len(slot.when) > 2 else ()
    numbers = [*slot.when, *year_above][:2]
    if len(numbers) == 1 and numbers[0] // 100 in _YEARS:  # 202601
        numbers = list(divmod(numbers[0], 100))
    if len(numbers) != 2:
        return ()
    number, year = sorted(numbers) if max(numbers) in _YEARS and slot.kind != NAMED_MONTH else numbers
    year += 2000 if year < 100 else 0
    if year not in _YEARS or not 0 < number <= 53:
        return ()
    if slot.kind == "week":
        return (week_start(year, number),)
    if slot.kind == "quarter":
        return (ordinal(year, 3 * number - 2, 1),)
    return (ordinal(year, number, 1),) if slot.kind in (NAMED_MONTH, "month") else ()


def _follow_on(days: Ints, span: Span) -> bool:
    """Tell whether these rising days are one in each of consecutive periods."""
    gaps = np.diff(days)
    if span == DAY:
        return bool(((gaps > 0) & (gaps <= _LONGEST_BREAK)).all())
    slack = 3 if span.period in MONTHS_IN else 0
    regular = (np.abs(gaps - span.days(YEAR_DAYS)) <= slack).all()
    if not regular or date.fromordinal(days[0]).year not in _YEARS:
        return False
    return len(Timeline.of(days, span).edges()) == len(days) + 1
