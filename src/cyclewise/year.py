"""The lengths of a year and of a week, in days."""

YEAR_DAYS = 365
# With leap days, for seasons and histories that run over several years.
MEAN_YEAR_DAYS = 365.25
WEEKS_IN_A_WORKING_YEAR = 52
LEAP_YEAR = 2024  # for a day and month with no year
_SHORTEST_CALENDAR_YEAR = 360


def counts_working_days(days_per_year: float) -> bool:
    """Tell whether a year is so short that its days are working days."""
    return days_per_year < _SHORTEST_CALENDAR_YEAR


def week_days(days_per_year: float) -> float:
    """Return the days in a week: seven, or a 52nd of a year of working days."""
    if counts_working_days(days_per_year):
        return days_per_year / WEEKS_IN_A_WORKING_YEAR
    return 7
