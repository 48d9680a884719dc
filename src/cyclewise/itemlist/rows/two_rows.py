"""Recognise a list that gives each item two or more rows, which cannot be read as it stands."""

import numpy as np

from cyclewise.errors import InputError, option_name
from cyclewise.itemlist.chosen import Table
from cyclewise.itemlist.headers.field_headers import read_header
from cyclewise.itemlist.locate.finding import on_sheet
from cyclewise.sheets.cell_text import is_figure, quoted
from cyclewise.wording import listed

_ROWS = 12  # that are looked at


def refuse_two_rows_an_item(table: Table, *, unreadable: bool = False) -> None:
    """Raise InputError if each item has a row for each of several measures, or its figures a row below.

    Rows for each site look much the same, so a measure must be demand, unless the list is `unreadable`.
    """
    body = table.body
    sources = table.sources
    ids = body.labels(sources["id"].columns[0] if "id" in sources else body.left)[:_ROWS]
    if len(ids) < 4 or 2 * len(set(ids) - {""}) > len(ids) or table.header.options.where:
        return
    start = f"{on_sheet(body.grid)} has more than one row for each item"
    for column, header in table.header.headers.items():
        texts = body.labels(column)[:_ROWS]
        kinds = list(dict.fromkeys(texts))
        takes_turns = 1 < len(kinds) <= len(texts) / 2 and texts == (kinds * _ROWS)[: len(texts)]
        demands = [
            kind
            for kind in kinds
            if read_header(kind).field == "demand" or read_header(kind).meanings == {"sales"}
        ]
        measures = demands or (unreadable and texts != ids and not any(map(is_figure, kinds)))
        if takes_turns and all(kinds) and measures:
            fill = " First fill the ids down, so that every row has one." if "" in ids else ""
            raise InputError(
                f"{start}: {quoted(header)} has {listed(kinds, name=quoted)}. Pick the rows of demand with "
                f"{option_name('where')}, as in {header}={(demands or kinds)[-1]}, and give costs a column "
                f"or a sheet of their own.{fill}",
                option="where",
            )
    if "demand" in sources and all(ids[::2]) and not any(ids[1::2]):
        demand = body.numbers(sources["demand"].columns[0]).values[: len(ids)]
        if not np.isnan(demand[1::2]).any() and not np.array_equal(demand[1::2], demand[:-1:2]):
            raise InputError(
                f"{start}, as in rows {body.row_numbers[0]} and {body.row_numbers[1]}. Put each item's id "
                f"and figures in one row, or fill the ids down and set {option_name('rows')} to lines."
            )
