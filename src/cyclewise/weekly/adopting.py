"""Adopt a plan, so that its cycles and dates can be kept on a Schedule sheet."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from cyclewise.errors import InputError, option_name
from cyclewise.itemlist.item_table import ItemTable
from cyclewise.pipeline import Result, run
from cyclewise.planning.kept_schedule import matching_rows
from cyclewise.schema.schedule_cells import find_schedule, is_damaged_schedule, read_schedule
from cyclewise.sheets.cells import Grid

# These options belong to one export, and would be wrong for the next.
NOT_KEPT = ("start", "on", "history_from", "history_to")


class Changes(NamedTuple):
    """How many items differ from the earlier Schedule."""

    moved: int  # to another cycle
    added: int
    dropped: int


@dataclass(frozen=True, eq=False)
class Adopted:
    result: Result
    earlier: str | None  # the name of the Schedule sheet to replace
    changes: Changes | None  # None where there is no earlier Schedule that can be read


def adopt(grids: Sequence[Grid], given: Mapping[str, object] = MappingProxyType({})) -> Adopted:
    """Plan the items in these sheets, and compare the plan with any Schedule among them."""
    damaged = [grid for grid in grids if is_damaged_schedule(grid)]
    result = run([grid for grid in grids if grid not in damaged], given, for_levels=True)
    require_ids(result.table)
    earlier = find_schedule(grids)
    if earlier is None:
        return Adopted(result, None, None)
    return Adopted(result, earlier.sheet, _changes(earlier, result))


def require_ids(table: ItemTable) -> None:
    """Refuse a list in which an item has no code, since the Schedule could not find it again."""
    if all(table.ids):
        return
    sheet = f"Sheet '{table.sheet}': " if table.sheet else ""
    if any(table.ids):
        row = int(table.rows[list(table.ids).index("")])
        fault = f"{table.place(row)} has no item code. Give it one, so that the Schedule can keep its dates."
        raise InputError(sheet + fault, field="id", row=row)
    raise InputError(
        f"{sheet}A Schedule knows items by their codes, and the list has none. Add a column headed Item, or "
        f"set {option_name('column')} to id=HEADER.",
        field="id",
    )


def _changes(earlier: Grid, result: Result) -> Changes | None:
    table = result.table
    try:
        rows = read_schedule(earlier, result.options.notation, table.by_header if table.by else None)
    except InputError:  # adopting again is the cure for a spoilt Schedule
        return None
    row = matching_rows(rows, table.ids, table.by)
    kept = row >= 0
    same = np.isclose(np.array(rows.cycle)[row[kept]], result.plan.cycle_days[kept], rtol=1e-9)
    return Changes(int((~same).sum()), int((~kept).sum()), len(rows.ids) - int(kept.sum()))
