"""Read each row's stock, reservations and open orders, with the dates on which they expire or arrive."""

import re
from collections.abc import Sequence

import numpy as np

from cyclewise.itemlist.chosen import Table
from cyclewise.itemlist.headers.candidates import NAMED
from cyclewise.itemlist.headers.field_headers import read_header
from cyclewise.itemlist.rows.mark_words import is_about_an_order, is_kind_header, is_status_header
from cyclewise.itemlist.stock.purchase_lines import closed_lines, leave_nothing, still_to_come
from cyclewise.itemlist.values.column_reader import ColumnReader
from cyclewise.itemlist.values.figures import Figures
from cyclewise.itemlist.values.row_dates import read_days
from cyclewise.ordering.free_stock import Lots
from cyclewise.schema.fields import FIELDS
from cyclewise.schema.words import key
from cyclewise.sheets.cell_text import quoted
from cyclewise.sheets.cells import Cell
from cyclewise.solver.model import Bools, Floats, Ints
from cyclewise.wording import listed

DATED_BY = {"on_hand": "expiry", "on_order": "due_date"}
HELD_BACK = re.compile("quarantin|defect|blocked|damaged|onhold|gesperrt|expired|bloque")
_FREE = re.compile("availab|free|disponi|verfugbar")


def is_free_stock(table: Table) -> bool:
    """Tell whether the column of stock is headed as what is available, and so is net of reservations."""
    return "on_hand" in table.sources and _FREE.search(key(table.sources["on_hand"].header)) is not None


def lists_orders(table: Table) -> bool:
    """Tell whether a lookup table has a row for each line of a purchase order, and not for each item."""
    return "on_order" in table.sources and "on_hand" not in table.sources


def further_reservations(table: Table) -> dict[int, str]:
    """Return the other columns of units promised to customers, such as Backorders beside Committed."""
    chosen = table.sources.get("reserved")
    if not chosen or chosen.rank == NAMED or table.has_lines:
        return {}
    # Two columns that are headed alike are one figure twice, or a total and its part.
    found = {"backorder" in read_header(chosen.header).meanings}
    columns = {}
    for column, text in table.unread().items():
        header = read_header(text)
        is_backorder = "backorder" in header.meanings
        if header.field == "reserved" and is_backorder not in found and column not in table.header.picked:
            found.add(is_backorder)
            columns[column] = text
    return columns


def dated_lots(table: Table, dates: str, units: Floats, cells: Sequence[Cell], rows: Ints) -> Lots:
    """Make one lot of each figure, dated by its cell of the field `dates`."""
    return Lots(np.arange(len(units)), units.copy(), read_days(table, dates, cells, rows))


def _unusable_batches(table: Table) -> Bools:
    """Mark the rows whose status says that their stock is held back, as in quarantine, and say so."""
    marked = np.zeros(len(table.body), bool)
    for column, header in table.unread().items():
        if column in table.header.picked or not (is_status_header(header) or is_kind_header(header)):
            continue
        texts = table.body.labels(column)
        if held := sorted(text for text in set(texts) if HELD_BACK.match(key(text))):
            marked |= np.isin(np.array(texts, object), held)
            table.remarks.notes.append(
                f"Stock whose {quoted(header)} is {listed(held, last='or', name=quoted)} was not counted."
            )
    return marked


class StockRows:
    """Reads the fields of stock from the rows of one table that are in memory."""

    def __init__(self, table: Table, reader: ColumnReader, *, is_main: bool) -> None:
        self._table = table
        self._reader = reader
        self._is_main = is_main

    def figures(self, field: str, positions: Ints) -> Figures:
        table = self._table
        source = table.sources[field]
        figures = self._reader.at_rows(field, source.columns[0], positions)
        if field == "on_order" and not self._is_main and lists_orders(table):
            still_to_come(table, figures, positions)
        elif field == "on_order":
            for column in [column for column, header in table.unread().items() if is_about_an_order(header)]:
                leave_nothing(figures, closed_lines(table, column)[positions])
        if field == "on_hand" and not self._is_main:
            figures.values[_unusable_batches(table)[positions]] = 0
        if field == "reserved":
            for column, header in further_reservations(table).items():
                more = np.nan_to_num(table.body.numbers(column).values[positions])
                figures.values = np.nan_to_num(figures.values) + more
                table.remarks.notes.append(f"{quoted(header)} was added to {quoted(source.header)}.")
        return figures.check_range(FIELDS[field])

    def lots(self, field: str, units: Floats, positions: Ints) -> Lots | None:
        """Make a dated lot of the units in each of these rows. None if the table does not date the field."""
        body = self._table.body
        dates = self._table.sources.get(DATED_BY.get(field, ""))
        if not dates:
            return None
        column = body.cells(dates.columns[0])
        cells = [column[at] for at in positions.tolist()]
        return dated_lots(self._table, DATED_BY[field], units, cells, body.row_numbers[positions])
