"""Read a list that names each item once, above its figures or on the first of its lines."""

from dataclasses import replace

import numpy as np

from cyclewise.itemlist.chosen import Table
from cyclewise.itemlist.locate.body import FIRST_ROWS, Body
from cyclewise.itemlist.rows.totals import says_total
from cyclewise.schema.fields import STOCK
from cyclewise.sheets.cell_text import quoted
from cyclewise.sheets.cells import Cell, is_blank
from cyclewise.solver.model import Bools
from cyclewise.wording import counted

_OF_THE_ROW = ("demand", "date", "line_cost", "returns", *STOCK)  # these are never copied to other rows


def filled_down(table: Table) -> Table:
    """Return the table with each item's id and details in all its rows, if it is such a list."""
    if "id" not in table.sources or not _is_outline(table):
        return table
    header = table.header
    if header.grid.rest:
        header = replace(header, grid=header.grid.whole())
        table = replace(table, header=header, body=Body(header))
    grid = header.grid
    named, has_figures = _named_and_figured(table)
    columns = [c for name, each in table.sources.items() if name not in _OF_THE_ROW for c in each.columns]
    rows = list(grid.rows)
    heading: list[Cell] = []
    for at, number in enumerate(table.body.row_numbers.tolist()):
        row = [*rows[number - grid.top], *[None] * table.body.right]
        if named[at]:
            heading = row
            heads_rows = at + 1 < len(named) and has_figures[at + 1] and not named[at + 1]
            if heads_rows and not has_figures[at]:
                rows[number - grid.top] = ()
        elif heading and has_figures[at] and not any(says_total(cell, among_words=False) for cell in row):
            for place in [column - grid.left for column in columns if is_blank(row[column - grid.left])]:
                row[place] = heading[place]
            rows[number - grid.top] = row[: max(len(rows[number - grid.top]), table.body.right)]
    table.remarks.notes.append(
        f"{quoted(table.sources['id'].header)} names each item once, so it was filled down into "
        f"{counted(int((has_figures & ~named).sum()), 'row')}."
    )
    header = replace(header, grid=replace(grid, rows=rows))
    body = Body(header)
    body.keep_unmerged(table.sources["demand"].columns)
    return replace(table, header=header, body=body)


def _named_and_figured(table: Table) -> tuple[Bools, Bools]:
    """Mark the rows that have an id, and those that have a quantity and, in a history, a date."""
    body = table.body
    named = np.array(table.ids, object).astype(bool)
    has_figures = np.isfinite([body.numbers(c).values for c in table.sources["demand"].columns]).any(axis=0)
    if table.has_lines and "date" in table.sources:
        has_figures &= np.array(body.labels(table.sources["date"].columns[-1]), object).astype(bool)
    return named, np.asarray(has_figures)


def _is_outline(table: Table) -> bool:
    """Tell an outline from a list that merely lacks many ids."""
    ids = table.ids[:FIRST_ROWS]
    if 4 * ids.count("") < len(ids):
        return False
    named, has_figures = (each[:FIRST_ROWS] for each in _named_and_figured(table))
    under = has_figures & ~named
    if not under.any() or not named[: under.argmax()].any():
        return False
    if description := table.sources.get("description"):
        # Under the name of a category, each row describes an item of its own.
        texts = np.array(table.body.labels(description.columns[0])[:FIRST_ROWS], object)
        pairs = set(zip(named.cumsum()[under].tolist(), texts[under].tolist(), strict=True))
        if len(pairs) > len({group for group, _ in pairs}):
            return False
    if (named & has_figures).sum() <= (named[:-1] & ~has_figures[:-1] & under[1:]).sum():
        return True  # the names are above the figures
    given = list(filter(None, ids))
    return table.has_lines and len(set(given)) == len(given) and under.sum() > max(len(given), 3)
