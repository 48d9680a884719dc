"""Excel's dates, which a cell stores as a count of days."""

from datetime import date, datetime, time, timedelta

_DAY = timedelta(days=1)
_DAY_ZERO = {False: datetime(1899, 12, 30), True: datetime(1904, 1, 1)}
_FALSE_LEAP_DAY = 60  # Excel counts a 29 February 1900 that never was


def from_serial(serial: float, *, date1904: bool = False) -> datetime:
    """Return the moment that a cell's number stands for, to the millisecond."""
    if not date1904 and serial < _FALSE_LEAP_DAY:
        serial += 1
    return _DAY_ZERO[date1904] + timedelta(milliseconds=round(serial * 86_400_000))


def date_if_midnight(moment: datetime) -> date:
    """Drop the time of a moment that has none, since a cell does not tell a date from its midnight."""
    return moment.date() if moment.time() == time() else moment


def serial_number(moment: date | time | timedelta, *, date1904: bool = False) -> float:
    """Return the days that a cell stores for a date, time or duration. It is negative before day zero."""
    if isinstance(moment, timedelta):
        return moment / _DAY
    if isinstance(moment, time):
        return (moment.hour * 3600 + moment.minute * 60 + moment.second + moment.microsecond / 1e6) / 86_400
    days = moment.toordinal() - _DAY_ZERO[date1904].toordinal()
    if not date1904 and days <= _FALSE_LEAP_DAY:
        days -= 1
    return days + serial_number(moment.time()) if isinstance(moment, datetime) else days
