"""How a formula refers to an item list, so that rows added later are planned too."""

import xlwings as xw

from cyclewise.excel.live.cell_reading import is_empty
from cyclewise.excel.live.drawing import last_row
from cyclewise.excel.live.session import Session
from cyclewise.sheets.cells import Area, Grid, column_letters, quote_sheet

_SPARE_ROWS = 1_000


def items_reference(session: Session, sheet: xw.Sheet, grid: Grid, area: Area) -> tuple[str, str]:
    """Return a reference to the item list, and a sentence that says which new rows it will include."""
    for name, table in grid.tables.items():
        if table == area:
            return f"{name}[[#Headers],[#Data]]", f"They read table {name}, and grow with it."
    prefix = f"{quote_sheet(sheet.name)}!"
    end = last_row(sheet)
    below = area._replace(top=area.bottom + 1, bottom=end)
    if not is_empty(session, sheet, below):
        return prefix + area.address(fixed=True), (
            f"They read {area.address()} only, because there is more below the list. "
            "Insert new rows inside it."
        )
    if area.top == 1:
        columns = f"${column_letters(area.left)}:${column_letters(area.right)}"
        return prefix + columns, f"They read columns {columns.replace('$', '')}, so new rows are included."
    # Whole columns would take in the titles, and a plan beside the list could not line up with its rows.
    roomy = area._replace(bottom=min(end, area.bottom + _SPARE_ROWS))
    return prefix + roomy.address(fixed=True), f"New rows are included down to row {roomy.bottom:,}."
