"""What the user has confirmed on the Columns sheet.

The sheet has a row for each column of the data, under `HEADERS`. `Read as` holds a field, or nothing for a
column that is not read. A field followed by `GUESS` is our own reading, which the user has not confirmed.
"""

from collections.abc import Sequence
from typing import NamedTuple

from cyclewise.errors import InputError
from cyclewise.schema.fields import FIELDS
from cyclewise.sheets.cell_text import one_line, quoted
from cyclewise.sheets.cells import Grid

COLUMNS_NAME = "Columns"
HEADERS = ("Sheet", "Column", "Header", "Examples", "Read as")
GUESS = " (guess)"
NOT_READ = "none"  # on this sheet, and as a header in the option `column`


class Pick(NamedTuple):
    sheet: str
    header: str  # or `unheaded` of its letter
    field: str | None  # "" for a column that is not read, and None for a guess


def unheaded(letter: str) -> str:
    """Return the header that stands in for a column's missing one."""
    return f"Column {letter}"


def is_columns_sheet(grid: Grid) -> bool:
    """Tell the sheet by its first two headers, since the buttons read only those columns at first."""
    first = tuple(map(one_line, grid.rows[0][: len(HEADERS)])) if grid.rows else ()
    return len(first) >= 2 and first == HEADERS[: len(first)]


def read_picks(grids: Sequence[Grid]) -> tuple[Pick, ...]:
    """Read the Columns sheet among these. Among copies, the one that kept our name is in force."""
    found = [grid for grid in grids if is_columns_sheet(grid)]
    if not found:
        return ()
    grid = min(found, key=lambda each: each.sheet != COLUMNS_NAME)
    picks = []
    for row, cells in enumerate(grid.rows[1:], grid.top + 1):
        sheet, letter, header, _, chosen = map(one_line, (*cells, *[None] * len(HEADERS))[: len(HEADERS)])
        field = "_".join(chosen.lower().split())
        if not (letter or header):
            continue
        if chosen.endswith(GUESS):
            picks.append(Pick(sheet, header or unheaded(letter), None))
        elif field in ("", NOT_READ, *FIELDS):
            picks.append(Pick(sheet, header or unheaded(letter), "" if field == NOT_READ else field))
        else:
            raise InputError(
                f"Sheet '{grid.sheet or COLUMNS_NAME}', row {row}: {quoted(chosen)} is not a field. Choose "
                f"one from the list, or clear the cell. The fields are: {', '.join(FIELDS)}.",
                row=row,
            )
    return tuple(picks)
