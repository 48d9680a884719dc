"""The ways in which questions and guesses name a table, a column and an answer."""

from collections.abc import Sequence

from cyclewise.errors import option_name
from cyclewise.itemlist.choose.field_choice import TableChoice
from cyclewise.itemlist.headers.candidates import named_sources
from cyclewise.itemlist.propose.proposals import Proposal
from cyclewise.schema.column_picks import unheaded
from cyclewise.schema.fields import spoken
from cyclewise.sheets.cell_text import quoted
from cyclewise.sheets.cells import column_letters
from cyclewise.wording import listed

_MOST_HEADERS = 25


def answer(table: TableChoice, proposed: Proposal, *, with_sheet: bool = False) -> str:
    """Write the value of `column` that picks a proposal: by header if that is clear, or else by letter."""
    columns = proposed.source.columns
    header = proposed.source.header
    name = column_letters(columns[0])
    is_plain = header != unheaded(name) and header.isprintable() and ";" not in header
    if len(columns) > 1:
        name = f"{name}:{column_letters(columns[-1])}"
    elif is_plain and [each.columns for each in named_sources(header, table.header.headers)] == [columns]:
        name = header
    return f"{proposed.field}={table.sheet}!{name}" if with_sheet else f"{proposed.field}={name}"


def headers_text(table: TableChoice) -> str:
    headers = listed([*table.header.headers.values()], _MOST_HEADERS, name=quoted)
    return f"Its headers (row {table.header.row}) are {headers}."


def places(tables: Sequence[TableChoice]) -> list[str]:
    """Name each list once, though it may have been found in two ways."""
    found = []
    for table in tables:
        cell = f"{column_letters(min(table.header.headers))}{table.header.row}"
        found.append(f"sheet '{table.sheet}' (from {cell})" if table.sheet else f"the one from {cell}")
    return list(dict.fromkeys(found))


def overruled_text(proposed: Proposal) -> str:
    """Say why a column was not read as its header suggests. Returns "" if the user need not be told."""
    reason = proposed.reasons[-1]
    if not reason.told_as:
        return ""
    return (
        f"{quoted(proposed.source.header)} was not read as {spoken(proposed.field)}: {reason.text}. If "
        f"that is wrong, set {option_name('column')} to {proposed.field}={proposed.source.header}."
    )
