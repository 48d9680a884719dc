"""Refuse a Schedule with bad edits, naming them all at once."""

from collections.abc import Iterator
from datetime import date

import numpy as np

from cyclewise.schema.schedule_cells import (
    FIRST,
    GROUP,
    ITEM,
    NOT_ORDERED,
    BadCell,
    ScheduleRows,
    bad_cells,
)
from cyclewise.solver.model import Ints
from cyclewise.weekly.schedule_match import item_keys
from cyclewise.year import YEAR_DAYS

# A first order may be put off by this many days more than its cycle. A mistyped year is further off.
_MARGIN_DAYS = 92


def refuse_bad_edits(rows: ScheduleRows, matched: Ints, on: date, days_per_year: float) -> None:
    """Check the Schedule for orders on this day. `matched` has the row of each of the export's items."""
    if faults := [*rows.faults, *_repeats(rows, matched), *_far_dates(rows, on, days_per_year)]:
        raise bad_cells(rows.sheet, faults)


def _repeats(rows: ScheduleRows, matched: Ints) -> Iterator[BadCell]:
    """Find each second row for an item, unless the item list has it twice too."""
    if not (unmatched := np.setdiff1d(np.arange(len(rows.ids)), matched).tolist()):
        return
    keys = item_keys(rows.ids, rows.by)
    numbers = dict(zip(keys, rows.rows, strict=True))
    for at in unmatched:
        label, item_id, earlier = keys[at]
        if earlier and item_id:
            fault = f"{rows.name(at)} is in row {numbers[label, item_id, 0]} too. Delete one of the two rows."
            yield BadCell(rows.rows[at], rows.columns[ITEM], fault)


def _far_dates(rows: ScheduleRows, on: date, days_per_year: float) -> Iterator[BadCell]:
    """Find the first orders that are so far off that an urgent order would buy all the stock until then."""
    waits = {at: (first - on).days for at, first in enumerate(rows.first) if first}
    # A whole plan may be adopted well before it begins.
    until_it_begins = min(max(min(waits.values(), default=0), 0), YEAR_DAYS)
    for at, wait in waits.items():
        if wait - until_it_begins > rows.cycle[at] * YEAR_DAYS / days_per_year + _MARGIN_DAYS:
            fault = (
                f"{FIRST} is {rows.first[at]}, which is far more than a cycle after {on}. Correct the date. "
                f"To pause an item, type {NOT_ORDERED} under {GROUP} until you want it again."
            )
            yield BadCell(rows.rows[at], rows.columns[FIRST], fault)
