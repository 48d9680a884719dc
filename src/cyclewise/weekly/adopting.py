"""Adopt a plan, so that its cycles and dates can be kept on a Schedule sheet."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from cyclewise.errors import InputError, option_name
from cyclewise.itemlist import read_items
from cyclewise.itemlist.draft import Skipped, lots_of
from cyclewise.itemlist.item_table import ItemTable
from cyclewise.ordering.free_stock import Stock
from cyclewise.pipeline import Result, read_settings, solve_table
from cyclewise.planning.planner import without_absent_plans
from cyclewise.schema.options import Options
from cyclewise.schema.schedule_cells import (
    STOPPED_REASON,
    ScheduleRows,
    find_schedule,
    is_damaged_schedule,
    read_schedule,
)
from cyclewise.sheets.cells import Grid
from cyclewise.solver.model import Bools, Ints
from cyclewise.weekly.schedule_match import item_keys, matching_rows

# These options belong to one export, and would be wrong for the next.
NOT_KEPT = ("start", "on", "history_from", "history_to")


class Changes(NamedTuple):
    """How many items differ from the earlier Schedule."""

    moved: int  # to another cycle
    added: int
    dropped: int


class Stopped(NamedTuple):
    """An item that the earlier Schedule had stopped. It is left out of the plan, and stays stopped."""

    id: str
    by: str  # the label of its separate plan, or ""
    description: str


@dataclass(frozen=True, eq=False)
class Adopted:
    result: Result
    earlier: str | None  # the name of the Schedule sheet to replace
    changes: Changes | None  # None where there is no earlier Schedule that can be read
    stopped: Sequence[Stopped] = ()


def adopt(grids: Sequence[Grid], given: Mapping[str, object] = MappingProxyType({})) -> Adopted:
    """Plan the items in these sheets, and compare the plan with any Schedule among them."""
    sound = [grid for grid in grids if not is_damaged_schedule(grid)]
    options, settings_sheet, data = read_settings(sound, given)
    options = replace(options, for_levels=True)
    table = read_items(data, options)
    require_ids(table)
    earlier = find_schedule(grids)
    rows = _earlier_rows(earlier, table, options) if earlier else None
    if rows is None:
        return Adopted(solve_table(table, options, settings_sheet), earlier.sheet if earlier else None, None)

    matched = matching_rows(rows, table.ids, table.by)
    is_stopped = np.append(np.equal(rows.group, 0), False)[matched]
    if is_stopped.all():  # nothing would be left to plan, so the user must mean to begin again
        is_stopped[:] = False
    planned = _without(table, is_stopped)
    options = without_absent_plans(options, rows.by or (), planned.by or ())
    result = solve_table(planned, options, settings_sheet)
    changes = None if rows.faults else _changes(rows, matched[~is_stopped], result)
    return Adopted(result, rows.sheet, changes, _stopped(rows, table, matched, is_stopped))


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


def _earlier_rows(earlier: Grid, table: ItemTable, options: Options) -> ScheduleRows | None:
    """Read what can be read, since adopting again is the cure for a spoilt Schedule."""
    for by_header in (table.by_header if table.by else None, None):  # it may not have had separate plans
        with suppress(InputError):
            return read_schedule(earlier, options.notation, by_header)
    return None


def _without(table: ItemTable, is_stopped: Bools) -> ItemTable:
    """Move the stopped items to the rows that are skipped."""
    if not is_stopped.any():
        return table
    kept = np.flatnonzero(~is_stopped)

    def texts(column: Sequence[str]) -> list[str]:
        return [column[at] for at in kept.tolist()]

    stopped = [
        Skipped(int(table.rows[at]), table.ids[at], STOPPED_REASON, bad=False)
        for at in np.flatnonzero(is_stopped).tolist()
    ]
    if stock := table.stock:
        lots = lots_of(stock.on_hand, kept), lots_of(stock.on_order, kept)
        stock = Stock(stock.known[kept], *lots, stock.reserved[kept])
    return replace(
        table,
        rows=table.rows[kept],
        ids=texts(table.ids),
        numbers={field: values[kept] for field, values in table.numbers.items()},
        descriptions=table.descriptions and texts(table.descriptions),
        suppliers=table.suppliers and texts(table.suppliers),
        by=table.by and texts(table.by),
        periods=table.periods and table.periods.take(kept),
        stock=stock,
        skipped=sorted([*table.skipped, *stopped], key=lambda each: each.row),
    )


def _stopped(rows: ScheduleRows, table: ItemTable, matched: Ints, is_stopped: Bools) -> list[Stopped]:
    """List the stopped items, with those that this export lacks, since a later one may have them again."""
    in_export = [
        Stopped(
            table.ids[at],
            table.by[at] if table.by else "",
            table.descriptions[at] if table.descriptions else "",
        )
        for at in np.flatnonzero(is_stopped).tolist()
    ]
    unmatched = np.setdiff1d(np.flatnonzero(np.equal(rows.group, 0)), matched).tolist()
    keys = item_keys(rows.ids, rows.by)
    # A second row for an item, or one with no code, is a bad edit that is not to be kept.
    absent = [at for at in unmatched if rows.ids[at] and keys[at][2] == 0]
    return in_export + [Stopped(rows.ids[at], rows.by[at] if rows.by else "", "") for at in absent]


def _changes(rows: ScheduleRows, matched: Ints, result: Result) -> Changes:
    """Compare the plan with the earlier Schedule. `matched` has the row of each item that is planned."""
    kept = matched >= 0
    same = np.isclose(np.array(rows.cycle)[matched[kept]], result.plan.cycle_days[kept], rtol=1e-9)
    dropped = np.setdiff1d(np.flatnonzero(rows.group), matched)
    return Changes(int((~same).sum()), int((~kept).sum()), len(dropped))
