"""Ask before planning a reading that leaves out most of a list."""

import math
from collections import Counter
from collections.abc import Iterator

import numpy as np

from cyclewise.errors import Question, option_name
from cyclewise.itemlist.choose.field_choice import TableChoice
from cyclewise.itemlist.choose.needs import COSTS
from cyclewise.itemlist.doubt.phrases import answer
from cyclewise.itemlist.item_table import ItemTable
from cyclewise.solver.checks import LARGEST

# In a shorter list, or with fewer bad rows, the user sees at a glance what was left out.
_FEWEST_ROWS = 10


def most_left_out(table: ItemTable, main: TableChoice) -> Iterator[Question]:
    """Ask whether to plan the rest or, where a cost at fault has a runner-up, to read that instead."""
    bad = [row for row in table.skipped if row.bad]
    draft = table.draft
    read = draft.history.lines if draft.history else len(draft.rows)
    # Lines that could not be read are not among those added up, but an item's bad row is among the rows.
    bad_lines = len(draft.bad_lines) + draft.unnamed_lines
    is_bad = np.isin(draft.rows, [row.row for row in bad])
    if not bad or read + bad_lines < _FEWEST_ROWS:
        return
    if bad_lines > read:
        share = f"{bad_lines:,} of its {read + bad_lines:,} lines"
    elif 2 * is_bad.sum() > len(is_bad):
        share = f"{is_bad.sum():,} of its {len(is_bad):,} items"
    elif (lost := _share_of_value(table, is_bad)) > 0.5:
        share = f"about {lost:.0%} of its value"
    else:
        return
    field = Counter(row.field or "id" for row in bad).most_common(1)[0][0]
    example = next(row for row in bad if (row.field or "id") == field)
    start = f"The plan of sheet '{table.sheet}'" if table.sheet else "The plan of this list"
    fault = f"{start} would leave out {share}. In {table.place(example.row, example.id)}: {example.reason}"
    skipping = f"To plan the rest, set {option_name('bad_rows')} to skip."
    naming = f"If the wrong column was read, name the right one with {option_name('column')}"
    is_ours = field in main.chosen and not main.chosen[field].is_named and field in COSTS
    rivals = main.runners_up(field, within=math.inf) if is_ours else []
    if choices := tuple(answer(main, each) for each in rivals):
        yield Question(field, f"{fault} {naming}, as in {choices[0]}. {skipping}", "column", choices)
    else:
        yield Question(field, f"{fault} {naming}. {skipping}", "bad_rows", ("skip",), is_open=True)


def _share_of_value(table: ItemTable, among: np.ndarray) -> float:
    """Return these items' share of yearly purchases. An item with no cost counts at the middle one."""
    figures = table.draft.figures
    value = np.nan_to_num(figures["demand"].values).clip(0, LARGEST)
    if "unit_cost" in figures and np.isfinite(costs := figures["unit_cost"].values).any():
        value *= np.where(np.isfinite(costs), costs, np.median(costs[np.isfinite(costs)])).clip(0, LARGEST)
    return float(value[among].sum() / value.sum()) if value.sum() else 0.0
