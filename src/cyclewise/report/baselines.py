"""The way of ordering that a plan's saving is measured against, and the items that save most."""

import numpy as np

from cyclewise.pipeline import Result
from cyclewise.planning.compare import ABC, ONE_CYCLE, TODAY, Approach
from cyclewise.report.formats import money_format
from cyclewise.report.item_tables import item_names
from cyclewise.report.table import Series, Table, figures
from cyclewise.solver.solution import TOLERANCE

# What sentences call each approach that may be the baseline, from the most telling to the least.
BASELINE_WORDS = {TODAY: "today's cycles", ABC: "ABC classes", ONE_CYCLE: "one cycle for all"}


def baseline(result: Result) -> Approach | None:
    """Return the approach that savings are measured against, or None if the limits rule out all three.

    It is today's cycles where given, or else ABC classes, or else one cycle for all. Classes that
    nobody would run, as one item's limit holds all the others to its cycle, are ruled out too.
    """
    approaches = {way.name: way for way in comparable_ways(result)}
    return next((approaches[name] for name in BASELINE_WORDS if name in approaches), None)


def comparable_ways(result: Result) -> list[Approach]:
    """Return this plan, and then each approach against which a saving or a loss is claimed."""
    return [way for way in result.plan.compare() if not np.isnan(way.saving)]


def biggest_savers(result: Result, count: int) -> Table | None:
    """Tabulate the items that save most by moving from the baseline to this plan. None if none saves."""
    before = baseline(result)
    if before is None:
        return None
    plan = result.plan
    moved = ~np.isclose(before.cycle_days, plan.cycle_days, rtol=TOLERANCE)
    saving = np.where(moved, before.item_cost - plan.item_cost, 0)
    best = np.argsort(-saving, kind="stable")[:count]
    best = best[saving[best] > TOLERANCE * plan.total_cost]
    if not len(best):
        return None
    return Table(
        [
            Series("Item", item_names(result.table, best)),
            figures("From (days)", before.cycle_days[best]),
            figures("To (days)", plan.cycle_days[best]),
            Series("Saves a year", saving[best], money_format(plan.total_cost)),
        ]
    )
