"""The ways in which today's results may differ from a release's, because the release was wrong.

Keep each entry as narrow as it can be, and tell users of it in docs/upgrading.md. No entry excuses a refusal.
"""

from typing import NamedTuple

FIRST = ("a59e00d",)
SECOND = ("b41b916",)
BOTH = FIRST + SECOND


class Correction(NamedTuple):
    why: str
    releases: tuple[str, ...]
    samples: tuple[str, ...]  # names, in which * stands for any text
    places: tuple[str, ...] = ("*",)  # as a failure prints them, such as json/items/*/order_up_to


CORRECTIONS = [
    Correction(
        "The calendar gained the days that each order covers.", FIRST, ("*",), ("CYCLE_CALENDAR/*/length",)
    ),
    Correction(
        "The curve went on to more groups than there were items to fill.",
        FIRST,
        ("*",),
        ("json/curve/length", "CYCLE_CURVE/length"),
    ),
    Correction(
        "A monthly cycle drifted through the month, instead of keeping to one day of it.",
        FIRST,
        ("listed cycles",),
        ("json/calendar/*/date", "CYCLE_CALENDAR/*/[01]"),
    ),
    Correction(
        "Levels did not last through the calendar's longest gap, and so missed the service level.",
        FIRST,
        ("a service level",),
        ("json/items/*/order_up_to", "CYCLE_PLAN/*/6"),
    ),
    Correction(
        "Levels from an all-time average and the normal curve missed the service level on real demand.",
        BOTH,
        ("months with a service level", "lines with a service level"),
    ),
    Correction("A week was seven days even in a year of working days.", FIRST, ("a year of working days",)),
    Correction(
        "Columns of price breaks, minimum orders and delivery fees were ignored.",
        FIRST,
        ("price breaks", "minimum orders", "free delivery", "a remark among price breaks"),
    ),
    Correction("The first week was left out of the run.", FIRST, ("weeks under two header rows",)),
    Correction(
        "A needless doubt about the demand added a column of warnings.",
        SECOND,
        (
            "lines that meet a condition",
            "sales lines",
            "monthly lines",
            "lines with a return",
            "issues with negative signs",
            "lines with their total cost",
        ),
        ("CYCLE_ITEMS/*/length",),
    ),
    Correction(
        "Lists that the first release had read rightly were misread, or lost items.",
        SECOND,
        (
            "sites with a date received",
            "weeks under two header rows",
            "a sheet of selling prices",
            "a remark among price breaks",
            "price breaks with no unit cost",
        ),
    ),
]
