"""Order lines as the table that the Orders sheet, CYCLE_ORDERS and the CSV file share."""

from dataclasses import replace

import numpy as np

from cyclewise.itemlist.item_table import ItemTable
from cyclewise.planning.order_list import OrderList
from cyclewise.report.item_tables import identity, sources
from cyclewise.report.table import Series, Table, figures
from cyclewise.sheets import styles
from cyclewise.solver.model import Ints


def orders_table(table: ItemTable, orders: OrderList, *, placed_only: bool = False) -> Table:
    """Tabulate the orders by supplier and date. `placed_only` leaves out items whose stock is not known."""
    lines = orders.lines
    rows = np.lexsort((lines.item, lines.day, supplier_rank(table, orders)))
    if placed_only:
        rows = rows[~np.isnan(lines.units[rows])]
    return Table(order_columns(table, orders, rows))


def supplier_rank(table: ItemTable, orders: OrderList) -> Ints:
    """Return the place of each line's supplier in the alphabet, with numbers first and in their order."""
    columns = [series.values for series in sources(table)]
    items = orders.lines.item
    _, examples, number = np.unique(orders.schedule.supplier[items], return_index=True, return_inverse=True)

    def key(supplier: int) -> list[tuple[float, str]]:
        names = [str(column[items[examples[supplier]]]).strip().casefold() for column in columns]
        return [(len(name) if name.isdecimal() else np.inf, name) for name in names]

    return np.asarray(np.argsort(sorted(range(len(examples)), key=key))[number])


def order_columns(table: ItemTable, orders: OrderList, rows: Ints) -> list[Series]:
    """Return the columns for these lines. Users' programs rely on their order."""
    numbers = orders.routine.numbers
    records = [orders.records[at] for at in rows.tolist()]
    items = [line.item for line in records]
    row, *labels = identity(table) + sources(table)
    row = replace(row, values=table.rows[items])
    names = [replace(each, values=[each.values[at] for at in items]) for each in labels]
    quantities = np.array([line.quantity for line in records], dtype=float)
    series = [Series("Date", [line.date for line in records], styles.DATE), *names]
    series.append(figures("Quantity", quantities))
    if "pack_size" in numbers:
        series.append(Series("Packs", (quantities / numbers["pack_size"][items]).round(), styles.WHOLE))
    if "unit_cost" in numbers:
        series.append(Series("Value", np.array([line.value for line in records], dtype=float), styles.CENTS))
    urgent = Series("Urgent", ["yes" if line.urgent else "" for line in records])
    note = Series("Note", ["Stock not known" if line.quantity is None else line.note for line in records])
    return [*series, row, urgent, note]
