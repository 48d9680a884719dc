"""Work out what to order now, from a fresh export and the adopted Schedule."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from types import MappingProxyType

import numpy as np

from cyclewise.errors import InputError, option_name
from cyclewise.itemlist import read_items
from cyclewise.itemlist.item_table import ItemTable
from cyclewise.ordering.schedule import Schedule
from cyclewise.pipeline import keep_table, read_settings
from cyclewise.planning.demand_cautions import DemandCautions
from cyclewise.planning.order_cautions import OrderCautions
from cyclewise.planning.order_list import OrderList
from cyclewise.planning.planner import plan_items, without_absent_plans
from cyclewise.planning.routine import Routine, missing_stock
from cyclewise.planning.unusable_terms import unasked_terms
from cyclewise.schema.schedule_cells import (
    find_schedule,
    is_damaged_schedule,
    missing_schedule,
    read_schedule,
)
from cyclewise.sheets.cells import Grid
from cyclewise.weekly import stale_exports
from cyclewise.weekly.kept_schedule import KeptSchedule
from cyclewise.weekly.schedule_checks import refuse_bad_edits
from cyclewise.weekly.schedule_match import matching_rows
from cyclewise.wording import counted, listed

_WORTH_PLANNING = 0.02  # the share of the yearly cost that a fresh plan must save


@dataclass(frozen=True, eq=False)
class Ordered:
    table: ItemTable
    routine: Routine  # its options have `start` set to the day of the stock figures
    schedule: Schedule
    orders: OrderList
    warnings: list[str]  # what to check before ordering
    notes: list[str]  # what is only worth knowing


def order(
    grids: Sequence[Grid],
    given: Mapping[str, object] = MappingProxyType({}),
    saved: date | None = None,
    *,
    needs_stock: bool = True,
) -> Ordered:
    """Return the orders that are due, given sheets that hold the items, the Schedule and any Settings.

    Args:
        given: Options, which win over the Settings sheet. A `start` there is taken for `on`.
        saved: When the export's file was last saved, if that is known.
        needs_stock: False where only the levels are wanted, so that a list with no stock will do.
    """
    if (sheet := find_schedule(grids)) is None:
        raise missing_schedule(grids)
    if "start" in given and "on" not in given:
        given = {**given, "on": given["start"]}
    sound = [grid for grid in grids if not is_damaged_schedule(grid)]
    options, _, data = read_settings(sound, {**given, "start": None})
    on = options.on or date.today()
    options = replace(options, start=on, for_levels=True)
    table = read_items(data, options)

    rows = read_schedule(sheet, options.notation, table.by_header if table.by else None)
    if not any(table.ids):
        raise InputError(
            f"The export has no item codes for the Schedule. Set {option_name('column')} to id=HEADER.",
            field="id",
        )
    matched = matching_rows(rows, table.ids, table.by)
    refuse_bad_edits(rows, matched, on, options.days_per_year)
    options = without_absent_plans(options, rows.by or (), table.by or ())
    kept = KeptSchedule(rows, table, matched)
    routine, unused = keep_table(table, options, kept.cycles, kept.stopped, kept.break_lots)
    schedule = kept.schedule(routine)
    orders = OrderList(routine, schedule, routine.working.first_day + options.ahead)

    stale = stale_exports.old_history(table, on) or stale_exports.old_file(saved, on)
    if "on" not in given:
        stale += stale_exports.old_setting(on)
    demand = DemandCautions(routine.coming, table.name)
    about_list = [
        *stale_exports.short_history(table, rows.history_days),
        *(() if routine.coming.forecast else stale_exports.future_history(table, on)),
        *table.warnings,
        *_bad_rows(table),
        *unused,
        *demand.doubts,
        *kept.warnings(),
    ]
    if routine.stock is None:
        if needs_stock:
            fault = missing_stock("Orders need")
            fault.advice = " ".join(table.unused_stock)
            raise fault
        warnings = [*kept.mismatch(), *stale, *about_list]
        return Ordered(table, routine, schedule, orders, warnings, [*kept.notes(), *demand.asides])

    stale = stale or stale_exports.unchanged_stock(routine, kept.by_item(rows.on_hand), kept.began)
    cautions = OrderCautions(orders, table.name, "order")
    warnings = [
        *kept.mismatch(),
        *kept.long_orders(orders),
        *stale,
        *about_list,
        *cautions.doubts,
        *cautions.notes,
        *cautions.outlasting(),
        *_fresh_plan(routine, table),
    ]
    notes = [*cautions.asides, *cautions.no_open_orders(), *kept.notes(), *demand.asides]
    return Ordered(table, routine, schedule, orders, warnings, notes)


def _bad_rows(table: ItemTable) -> list[str]:
    if not (bad := [row for row in table.skipped if row.bad]):
        return []
    places = listed(bad, name=lambda row: table.place(row.row, row.id))
    why = bad[0].reason if table.bad_count == 1 else f"In the first: {bad[0].reason}"
    return [f"{counted(table.bad_count, 'row')} could not be read: {places}. {why}"]


def _fresh_plan(routine: Routine, table: ItemTable) -> list[str]:
    """Say what planning afresh would save, if that is worth the trouble. The orders do not depend on it."""
    options = routine.options
    kept_cost = math.fsum(part.costed.total_cost for part in routine.parts)
    try:
        unasked = unasked_terms(table.columns, options)
        fresh = plan_items(routine.numbers, table.by, options, table.name, unasked=unasked)
    except InputError as fault:
        return [f"These figures could not be planned afresh, though the orders stand. {fault}"]
    saving = kept_cost - fresh.total_cost
    if saving <= _WORTH_PLANNING * kept_cost:
        return []
    moved = np.count_nonzero(~np.isclose(fresh.cycle_days, routine.cycle, rtol=1e-9, equal_nan=True))
    return [
        f"Planning afresh would save {saving:,.2f} a year ({saving / kept_cost:.1%}), by moving "
        f"{counted(int(moved), 'item')} to other cycles. To do so, adopt the plan again."
    ]
