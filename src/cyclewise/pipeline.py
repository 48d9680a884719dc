"""Read the items in some sheets and plan them. Formulas, buttons and the command line all run this."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from types import MappingProxyType

import numpy as np

from cyclewise.errors import InputError
from cyclewise.itemlist import read_items
from cyclewise.itemlist.item_table import ItemTable
from cyclewise.planning.plan import Plan
from cyclewise.planning.planner import CycleSource, keep_cycles, plan_items
from cyclewise.planning.replaying import Replay, replay
from cyclewise.planning.routine import Routine, Situation
from cyclewise.planning.unusable_terms import unasked_terms
from cyclewise.schema.column_picks import is_columns_sheet, read_picks
from cyclewise.schema.live_results import is_live_results
from cyclewise.schema.option_cells import Given, read_given
from cyclewise.schema.options import Options
from cyclewise.schema.schedule_cells import is_schedule_sheet
from cyclewise.schema.settings import split_settings
from cyclewise.sheets.cells import Grid
from cyclewise.solver.model import Bools, Floats


@dataclass(frozen=True, eq=False)
class Result:
    table: ItemTable
    options: Options
    plan: Plan
    settings_sheet: str | None = None

    @property
    def numbers(self) -> Mapping[str, Floats]:
        """The figures that were planned with: any forecast's demand, and the cycles that limits imply."""
        return self.plan.routine.numbers

    @cached_property
    def replay(self) -> Replay | None:
        """What the plan would have given on its own history, where there is enough of it."""
        return replay(self.plan.routine, self.plan.compare())

    @cached_property
    def doubts(self) -> list[str]:
        """List the warnings about the item list that the planner should check before ordering."""
        return [*self.table.warnings, *self.plan.cautions.doubts]

    @property
    def warnings(self) -> list[str]:
        return [*self.doubts, *self.plan.cautions.notes]


def read_settings(
    grids: Sequence[Grid], given: Mapping[str, object]
) -> tuple[Options, str | None, list[Grid]]:
    """Return the options in force, the name of the Settings sheet if it gave any, and the other sheets."""
    settings, others = split_settings(grids)
    stored = read_given(settings) if settings else Given()
    options = replace(stored.parse(given), picks=read_picks(others))
    data = list(filter(holds_data, others))
    return options, settings.sheet if settings and stored.values else None, data


def holds_data(grid: Grid) -> bool:
    """Tell the sheets that may hold items or lookups from our Columns, Schedule and live results."""
    return not (is_columns_sheet(grid) or is_schedule_sheet(grid) or is_live_results(grid))


def run(
    grids: Sequence[Grid], given: Mapping[str, object] = MappingProxyType({}), *, for_levels: bool = False
) -> Result:
    """Plan the items in these sheets. Options that are given win over a Settings sheet among them."""
    options, settings_sheet, others = read_settings(grids, given)
    options = replace(options, for_levels=for_levels)
    return solve_table(read_items(others, options), options, settings_sheet)


def situation_of(table: ItemTable) -> Situation:
    idle = [(item.id, float(np.nansum([item.on_hand, item.on_order]))) for item in table.idle]
    return Situation(
        table.stock,
        table.suppliers,
        table.unused_stock,
        idle_stock=[(name, units) for name, units in idle if units > 0],
        history=table.periods,
        has_own_spread="demand_sd" in table.columns,
    )


def solve_table(table: ItemTable, options: Options, settings_sheet: str | None = None) -> Result:
    unasked = unasked_terms(table.columns, options)
    with _naming_sheet(table):
        plan = plan_items(
            table.numbers, table.by, options, table.name, unasked=unasked, situation=situation_of(table)
        )
    return Result(table, options, plan, settings_sheet)


def keep_table(
    table: ItemTable, options: Options, cycles: CycleSource, stopped: Bools, break_lots: Floats
) -> tuple[Routine, list[str]]:
    """Put the items on an adopted Schedule's cycles. Also returns warnings of terms that cannot be used."""
    unasked = unasked_terms(table.columns, options)
    numbers = {**table.numbers, "demand": np.where(stopped, 0.0, table.numbers["demand"])}
    situation = replace(situation_of(table), break_lots=break_lots)
    with _naming_sheet(table):
        return keep_cycles(numbers, table.by, options, table.name, unasked, situation, cycles)


@contextmanager
def _naming_sheet(table: ItemTable) -> Iterator[None]:
    try:
        yield
    except InputError as fault:
        if table.sheet:
            fault.places.append(f"Sheet '{table.sheet}'")
        raise
