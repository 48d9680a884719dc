"""Say in a few lines which rows and columns of a table were read, and in what units."""

from collections.abc import Mapping

import numpy as np

from cyclewise.itemlist.chosen import Table
from cyclewise.itemlist.draft import Draft
from cyclewise.itemlist.headers.candidates import Source
from cyclewise.itemlist.headers.field_headers import read_header
from cyclewise.itemlist.locate.finding import on_sheet
from cyclewise.schema.fields import FIELDS, Kind
from cyclewise.sheets.cells import column_letters
from cyclewise.wording import counted, rows_named


def how_read(table: Table, sources: Mapping[str, Source], draft: Draft | None) -> list[str]:
    """Describe the main table, which gave the `draft`, or else a lookup table."""
    header, grid = table.header, table.header.grid
    headed = (
        f"headers in row {header.row}"
        if header.row >= grid.top
        else "no headers"
        if grid.from_file
        else "three bare columns"
    )
    rows = (
        "a lookup table"
        if draft is None
        else "a history"
        if draft.history
        else f"items in rows {draft.rows[0]} to {draft.rows[-1]}"
    )
    notes = [f"{on_sheet(grid)}: {headed}, {rows}."]
    for name, source in sources.items():
        field = FIELDS[name]
        first, last = column_letters(source.columns[0]), column_letters(source.columns[-1])
        letters = f"column {first}" if first == last else f"columns {first}:{last}"
        unit = f", {'over' if draft.history else 'per'} {draft.period}" if draft and name == "demand" else ""
        if field.kind is Kind.TIME:
            unit = f", in {source.span.period if source.span else 'day'}s"
        elif field.period_power and field.kind is not Kind.QUANTITY:
            unit = f", per {source.span or 'year'}"
        elif name in ("unit_cost", "line_cost") and table.has_lines:
            unit = ", weighted by quantity"
        if (scale := read_header(source.header).scale(name)) != 1:
            unit += f", times {scale:,.7g}"
        notes.append(f"{name}: '{source.header}'{f' ({letters})' if grid.placed else ''}{unit}")
    read = table.body.row_numbers if draft is None or draft.history else draft.rows
    if len(hidden := np.intersect1d(read, list(grid.hidden_rows)).astype(int)):
        notes.append(
            f"{counted(len(hidden), 'hidden row')} {'was' if len(hidden) == 1 else 'were'} included: "
            f"{rows_named(hidden)}. A filter does not pick rows; the option where does."
        )
    return notes
