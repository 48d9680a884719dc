"""The orders that groups need on their own dates, where nothing is urgent, held or topped up.

No item's order then depends on another's. So all groups take their first date together, then their second,
and so on, which is far quicker than going through the year day by day.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cyclewise.demand.outlook import Outlook
from cyclewise.ordering.cover import Cover
from cyclewise.ordering.position import Position
from cyclewise.ordering.supply_terms import SupplyTerms
from cyclewise.ordering.working_days import WorkingDays
from cyclewise.solver.model import Floats, Ints


class DatedGroup(NamedTuple):
    items: Ints
    days: Ints  # those on which it is ordered, and then the next


class Loads(NamedTuple):
    """What one group orders on each of its days."""

    lines: Floats
    value: Floats


def due_loads(
    groups: Sequence[DatedGroup],
    terms: SupplyTerms,
    outlook: Outlook,
    position: Position,
    working: WorkingDays,
    line_chance: Floats,
) -> list[Loads]:
    """Follow the stock from its position on the first day, and return each group's lines and value.

    Each order of an item counts as `line_chance` of a line.
    """
    # With the groups that have most dates first, those that have dates left are always the leading ones.
    counts = np.array([len(group.days) - 1 for group in groups])
    ranking = np.argsort(-counts, kind="stable")
    ranked = [groups[number] for number in ranking]
    days = np.zeros((counts.max() + 1, len(groups)))
    for column, group in enumerate(ranked):
        days[: len(group.days), column] = group.days
    sizes = np.array([len(group.items) for group in ranked])
    starts = np.append(0, sizes.cumsum())
    items = np.concatenate([group.items for group in ranked])
    supply = position.take(items)
    line_chance = line_chance[items]

    lines = np.zeros_like(days)
    values = np.zeros_like(days)
    for turn in range(counts.max()):
        left = np.count_nonzero(counts > turn)
        if starts[left] < len(items):
            items = items[: starts[left]]
            supply = supply.take(np.arange(len(items)))
        day, following = days[turn : turn + 2, :left].repeat(sizes[:left], axis=1)
        cover = Cover(items, day, supply, working.first_day, terms, outlook, working)
        units = cover.need(cover.arrival(following)).units
        supply = Position(supply.free + units, supply.changes)
        lines[turn, :left] = np.add.reduceat((units > 0) * line_chance[: len(items)], starts[:left])
        values[turn, :left] = np.add.reduceat(terms.value(items, units), starts[:left])
    columns = ranking.argsort()
    return [Loads(lines[:count, at], values[:count, at]) for count, at in zip(counts, columns, strict=True)]
