"""Share out what the user has said about columns among the sheets that it is about."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from cyclewise.schema.column_picks import NOT_READ
from cyclewise.schema.options import Options
from cyclewise.schema.words import key
from cyclewise.sheets.cell_text import one_line
from cyclewise.sheets.cells import Grid

_TOP_ROWS = 30


def split_sheet(text: str, grids: Sequence[Grid]) -> tuple[Grid | None, str]:
    """Split `Prices!Net price` into that sheet and the header. Any other text is all header."""
    for grid in grids:
        names = [name for name in (grid.sheet, *grid.tables) if name]
        for prefix in [spelling for name in names for spelling in (f"{name}!", f"'{name}'!")]:
            if text.casefold().startswith(prefix.casefold()):
                return grid, text[len(prefix) :].strip()
    return None, text


def for_sheet(options: Options, grid: Grid, grids: Sequence[Grid]) -> Options:
    """Return the options with only the `column` entries and the picks that can be about this sheet."""
    column = {}
    # An id that is given with a sheet's name comes last, so that it wins there.
    for name, text in sorted(options.column.items(), key=lambda entry: "!" in entry[0]):
        field = name.partition("!")[0]
        (sheet, header) = split_sheet(text, grids)
        if sheet is grid or (sheet is None and (name == field or field not in options.column)):
            column[field] = header
        elif field != "id":
            column[field] = NOT_READ
    sheet_name = _picked_sheet(options, grid, grids)
    return replace(options, column=column, picks=tuple(p for p in options.picks if p.sheet == sheet_name))


def _picked_sheet(options: Options, grid: Grid, grids: Sequence[Grid]) -> str | None:
    """Find what the Columns sheet calls this one: its name, or a missing sheet's with its headers."""
    listed = Counter(pick.sheet for pick in options.picks)
    if not listed or grid.sheet in listed:
        return grid.sheet
    present = {each.sheet for each in grids}
    texts = {key(one_line(cell)) for row in grid.rows[:_TOP_ROWS] for cell in row}
    found = Counter(p.sheet for p in options.picks if p.sheet not in present and key(p.header) in texts)
    best = max(found, key=lambda sheet: found[sheet] / listed[sheet], default=None)
    return best if best is not None and 2 * found[best] >= listed[best] else None
