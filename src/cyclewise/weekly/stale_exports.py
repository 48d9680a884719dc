"""Tell when an export looks old, cut short or dated ahead, all of which make wrong orders."""

from datetime import date, timedelta

import numpy as np

from cyclewise.errors import option_name
from cyclewise.itemlist.item_table import ItemTable
from cyclewise.ordering.working_days import as_date
from cyclewise.planning.routine import Routine
from cyclewise.solver.model import Floats
from cyclewise.wording import counted

_STALE = "The export looks stale"
_CURE = "Export it again before you order."
_FILE_DAYS = 5  # last Friday's export is fresh on Monday, but last Monday's is not
_HISTORY_DAYS = 14
_MONTHLY_HISTORY_DAYS = 45  # the last whole month may have ended that long ago
_MOSTLY = 0.8
_ENOUGH_HISTORY_DAYS = 730  # shows every season twice
_MUCH_SHORTER = 0.75


def old_file(saved: date | None, on: date) -> list[str]:
    """Warn of a file that was saved well before the day of its figures, and before today."""
    if saved is None or (min(on, date.today()) - saved).days <= _FILE_DAYS:
        return []
    return [f"{_STALE}: the file was last saved on {saved}, and the orders are for {on}. {_CURE}"]


def old_history(table: ItemTable, on: date) -> list[str]:
    if table.history is None or (last := table.history.last) is None:
        return []
    if (on - last).days <= _usual_lag(last):
        return []
    return [f"{_STALE}: its history ends on {last}, which is {(on - last).days:,} days before {on}. {_CURE}"]


def future_history(table: ItemTable, on: date) -> list[str]:
    """Warn of a history of the past that has some lines dated well ahead, since they lower its average."""
    history = table.history
    if history is None or history.first is None or history.last is None:
        return []
    now = max(on, date.today())
    ahead = (history.last - now).days
    if ahead <= _usual_lag(history.last) or ahead > (now - history.first).days:
        return []
    return [
        f"The history runs on to {history.last}, and the days still to come lower its average. Set "
        f"{option_name('history_to')} to {now - timedelta(1)}, unless they hold all their demand already."
    ]


def _usual_lag(last: date) -> int:
    """Return the most days that may lie between a fresh history's last day and the day of its export."""
    ends_a_month = (last + timedelta(1)).day == 1
    return _MONTHLY_HISTORY_DAYS if ends_a_month else _HISTORY_DAYS


def history_days(table: ItemTable) -> int:
    """Return the length of the list's history, or 0 if it has none."""
    if (history := table.history) and history.first and history.last:
        return (history.last - history.first).days + 1
    return 0 if table.periods is None else int(table.periods.edges[-1] - table.periods.edges[0])


def short_history(table: ItemTable, adopted_days: float) -> list[str]:
    """Warn of a history that is much shorter than the one on which the plan was adopted."""
    days = history_days(table)
    if not 0 < days < _MUCH_SHORTER * min(adopted_days, _ENOUGH_HISTORY_DAYS):
        return []
    return [
        f"This export has {counted(days, 'day')} of history, and the plan was adopted on "
        f"{adopted_days:,.0f}. The quantities rest on this export alone, so seasons and safety stock may be "
        "misjudged. Export the whole history each time."
    ]


def unchanged_stock(routine: Routine, adopted: Floats, began: int) -> list[str]:
    """Warn where the stock is still what it was on the day `began`, though some should have been used."""
    items = np.flatnonzero((adopted > 0) & (routine.group > 0))
    days = routine.working.first_day - began
    items = items[routine.numbers["demand"][items] * days >= routine.options.days_per_year]
    same = np.count_nonzero(np.isclose(routine.numbers["on_hand"][items], adopted[items], rtol=1e-12))
    if same <= _MOSTLY * len(items):
        return []
    return [
        f"{_STALE}: the stock of {counted(int(same), 'item')} is just what it was when the plan was "
        f"adopted for {as_date(began)}. {_CURE}"
    ]


def old_setting(on: date) -> list[str]:
    """Warn of a day that was typed on the Settings sheet for an earlier export, and has been left there."""
    if (date.today() - on).days <= _FILE_DAYS:
        return []
    return [f"These orders are for {on}, which {option_name('on')} still gives. Clear it to order for today."]
