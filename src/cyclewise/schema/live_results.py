"""Know our sheet of live formulas. Its tables are results, and must never be read as items or lookups."""

from itertools import pairwise

from cyclewise.sheets.cells import Grid

# One above the other in column A, near the top.
LABELS = ("Annual cost", "Data check")
_TOP_ROWS = 40


def is_live_results(grid: Grid) -> bool:
    first_column = [row[0] if row else None for row in grid.rows[:_TOP_ROWS]]
    return LABELS in pairwise(first_column)
