"""Say in a few sentences which rows and columns of a table were read, and in what units."""

from collections.abc import Mapping

import numpy as np

from cyclewise.itemlist.chosen import Table
from cyclewise.itemlist.draft import Draft
from cyclewise.itemlist.headers.candidates import Source
from cyclewise.itemlist.headers.field_headers import read_header
from cyclewise.itemlist.locate.finding import on_sheet
from cyclewise.schema.fields import FIELDS, Kind, spoken
from cyclewise.sheets.cells import column_letters
from cyclewise.wording import capitalised, counted


def how_read(table: Table, sources: Mapping[str, Source], draft: Draft | None) -> list[str]:
    """Describe the main table, which gave the `draft`, or else a lookup table."""
    grid = table.header.grid
    notes = [_about_rows(table, draft)]
    notes += [_about_column(table, name, source, draft) for name, source in sources.items()]
    read = table.body.row_numbers if draft is None or draft.history else draft.rows
    if grid.hidden_rows and len(hidden := np.intersect1d(read, list(grid.hidden_rows)).astype(int)):
        notes.append(
            f"{counted(len(hidden), 'hidden row')} {'was' if len(hidden) == 1 else 'were'} included: "
            f"{grid.rows_named(hidden)}. A filter does not pick rows; the option where does."
        )
    return notes


def _about_rows(table: Table, draft: Draft | None) -> str:
    grid = table.header.grid
    headers = f"its headers in row {table.header.row}"
    if table.header.row < grid.top:
        headers = "no headers" if grid.from_file else "three bare columns"
    if draft is None:
        return f"{on_sheet(grid)} has {headers}, and was matched to the items by id."
    if draft.history:
        return f"{on_sheet(grid)} has {headers}, and its lines were added up by item."
    return f"{on_sheet(grid)} has {headers}, and items in rows {draft.rows[0]} to {draft.rows[-1]}."


def _about_column(table: Table, name: str, source: Source, draft: Draft | None) -> str:
    first = column_letters(source.columns[0])
    last = column_letters(source.columns[-1])
    letters = f"column {first}" if first == last else f"columns {first}:{last}"
    place = f" ({letters})" if table.header.grid.placed else ""
    scale = read_header(source.header).scale(name)
    scaled = f" Its figures were multiplied by {scale:,.7g}." if scale != 1 else ""
    unit = _unit(table, name, source, draft)
    return f"{capitalised(spoken(name))} comes from '{source.header}'{place}{unit}.{scaled}"


def _unit(table: Table, name: str, source: Source, draft: Draft | None) -> str:
    field = FIELDS[name]
    if draft and name == "demand":
        return f", {'over' if draft.history else 'per'} {draft.period}"
    if field.kind is Kind.TIME:
        return f", in {source.span.period if source.span else 'day'}s"
    if field.period_power and field.kind is not Kind.QUANTITY:
        return f", per {source.span or 'year'}"
    if name in ("unit_cost", "line_cost") and table.has_lines:
        return ", weighted by quantity"
    return ""
