"""Find the other sheets that have the item list's headers, and tell whether they add to it or repeat it."""

from collections import Counter
from collections.abc import Iterator, Mapping
from enum import Enum, auto

import numpy as np

from cyclewise.itemlist.choose.field_choice import TableChoice
from cyclewise.itemlist.choose.whole_choice import Choice
from cyclewise.itemlist.history.timeline import read_moment, without_time
from cyclewise.itemlist.ids import match_key
from cyclewise.itemlist.locate.body import Body
from cyclewise.itemlist.locate.stacking import matching_columns, naming

_NO_DEMAND = {"purchase", "returns", "forecast", "stock"}  # topics of a sheet's name
# A copy may have been cleaned a little, and two branches may sell the same on some days by chance.
_MOST_ROWS = 0.6
_FEW_ITEMS = 0.1

Row = tuple[int, str, float]  # its day, id and quantity


class Relation(Enum):
    ADDS = auto()  # it has other lines or other items
    REPEATS = auto()
    DIFFERS = auto()  # it has other figures for the same items, which may be a branch's or out of date


def twins(choice: Choice) -> dict[str, Relation]:
    """Return the sheets that have the main table's headers and are not used, by name."""
    return dict(_twins(choice))


def with_twins(choice: Choice, sheets: list[str]) -> str:
    """Write the value of `sheet` that names these as well as the sheets that are read, in their order."""
    grid = choice.main.header.grid
    wanted = [*([part.sheet for part in grid.parts] or [str(grid.sheet)]), *sheets]
    places = {each.sheet: place for place, each in enumerate(choice.others.grids)}
    return naming(sorted(wanted, key=lambda name: places.get(name, 0)))


def _twins(choice: Choice) -> Iterator[tuple[str, Relation]]:
    main = choice.main
    if not {"id", "demand"} <= main.chosen.keys():
        return
    headers = main.header.own_headers
    if main.chosen["id"].source.columns[0] not in headers:
        return
    # Without its dates, a sheet is more likely a summary of the lines. A sheet's name may stand for them.
    fields = [main.chosen[name].source for name in ("id", "demand", "date") if name in main.chosen]
    needed = {column for source in fields for column in source.columns if column in headers}
    used = {table.sheet for table in choice.tables}
    for other in choice.others.all:
        profile = other.profile
        if not other.sheet or other.sheet in used or other.is_given or not len(profile.body):
            continue
        columns = matching_columns(headers, profile.header.headers)
        if columns is None or not needed <= columns.keys():
            continue
        if (profile.sheet_topics - main.profile.sheet_topics) & _NO_DEMAND:
            continue
        ours = _rows(main, main.profile.body, {column: column for column in columns})
        yield other.sheet, _relation(ours, _rows(main, profile.body, columns), has_lines=main.has_lines)


def _rows(main: TableChoice, body: Body, columns: Mapping[int, int]) -> Counter[Row]:
    """Count a sheet's rows that have any demand. `columns` has its column for each of the main table's."""
    ids = map(match_key, body.labels(columns[main.chosen["id"].source.columns[0]]))
    demand = [columns[column] for column in main.chosen["demand"].source.columns]
    quantities = np.sum([body.numbers(column).amounts() for column in demand], axis=0)
    days = [0] * len(body)
    dates = main.source("date")
    if dates and dates.columns[0] in columns:
        cells = list(map(without_time, body.cells(columns[dates.columns[0]])))
        moments = {cell: read_moment(cell) for cell in set(cells)}
        day_of = {cell: moment.day_first or moment.month_first for cell, moment in moments.items() if moment}
        days = [day_of.get(cell, 0) for cell in cells]
    rows = zip(days, ids, quantities.tolist(), strict=True)
    return Counter((day, text, quantity) for day, text, quantity in rows if text and quantity)


def _relation(ours: Counter[Row], theirs: Counter[Row], *, has_lines: bool) -> Relation:
    """Compare two sheets on the days that both have. Overlapping exports agree there, and branches do not."""
    shared_days = {day for day, _, _ in ours} & {day for day, _, _ in theirs}
    compared = min(sum(day in shared_days for day, _, _ in rows.elements()) for rows in (ours, theirs))
    if not theirs or (ours & theirs).total() > _MOST_ROWS * compared:
        return Relation.REPEATS
    items = {text for _, text, _ in theirs}
    shared_items = items.intersection(text for _, text, _ in ours)
    return Relation.ADDS if has_lines or len(shared_items) <= _FEW_ITEMS * len(items) else Relation.DIFFERS
