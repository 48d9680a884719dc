"""The Orders sheet, which prints each supplier's orders on pages of their own."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from cyclewise.itemlist.item_table import ItemTable
from cyclewise.planning.order_list import OrderList
from cyclewise.report.formats import price_format
from cyclewise.report.lists import LETTERS_TO_A_DIGIT, height_for, list_sheet
from cyclewise.report.order_reasons import why_columns
from cyclewise.report.order_tables import order_columns, supplier_rank
from cyclewise.report.table import Series, Table
from cyclewise.sheets import styles
from cyclewise.sheets.cells import Area
from cyclewise.sheets.layout import Block, Sheet
from cyclewise.sheets.ownership import ORDERS
from cyclewise.solver.model import Ints

_FIRST_LINE = 2  # its row
_MOST_PAGE_BREAKS = 1023  # Excel's limit
_PORTRAIT_WIDTH = 120
_MOST_SHADED = 60  # deliveries; each is formatted on its own, which is slow in Excel
_TOTAL = "Delivery total"


def orders_sheet(
    table: ItemTable,
    orders: OrderList,
    when_empty: str,
    warnings: Sequence[str],
    notes: Sequence[str],
    reading: Sequence[str] = (),
) -> Sheet:
    """Lay out the orders, urgent ones first in each delivery, and under them what the buyer should know.

    The columns that say why are not printed, nor the sentences in `reading`. Row and Note are hidden, but
    keep their places for the programs that read them. The last page is the buyer's own. It has the remarks,
    and above them the lines that cannot be sent because their stock is not known.
    """
    lines = orders.lines
    unknown = np.isnan(lines.units)
    supplier = supplier_rank(table, orders)
    rows = np.lexsort((lines.item, ~lines.urgent, lines.day, supplier, unknown))
    placed = rows[: len(rows) - int(unknown.sum())]
    sent = order_columns(table, orders, rows) + _money_columns(orders, rows, placed)
    why = why_columns(orders, rows)
    sheet = list_sheet(ORDERS, Table(sent + why), when_empty)
    _emphasise(sheet, [series.header for series in sent])
    _shade_deliveries(sheet, np.where(unknown, -1, orders.delivery)[rows])

    has_names = any(table.ids) or table.descriptions
    hidden = ("Row", "Note") if has_names else ("Note",)
    sheet.widths = {**sheet.widths, **{at: 0 for at, each in enumerate(sent, 1) if each.header in hidden}}
    widths = [sheet.widths[column] for column in range(1, len(sent) + 1)]
    sheet.landscape = sum(widths) > _PORTRAIT_WIDTH

    last_line = max(len(rows), 1) + 1
    first_remark = last_line + 2
    if warnings:
        _point_to_warnings(sheet, len(sent) + len(why) + 1, len(warnings), first_remark)
    last_row = _add_remarks(sheet, first_remark, widths, {"Check before you order": warnings, "Notes": notes})
    sheet.print_area = Area(1, 1, last_row, len(sent))
    _add_remarks(sheet, last_row + 2, widths, {"How the export was read": reading})

    breaks = (np.flatnonzero(np.diff(supplier[placed])) + _FIRST_LINE + 1).tolist()
    buyers_page = _FIRST_LINE + len(placed) if unknown.any() else first_remark
    if len(placed) and buyers_page <= last_row:
        breaks.append(buyers_page)
    sheet.page_breaks = breaks[:_MOST_PAGE_BREAKS]
    return sheet


def warnings_named(count: int) -> str:
    """Write "the warning" or "the 3 warnings"."""
    return "the warning" if count == 1 else f"the {count:,} warnings"


def _money_columns(orders: OrderList, rows: Ints, placed: Ints) -> list[Series]:
    """Return each line's price, and on the last line of each delivery its total. `placed` begins `rows`."""
    if "unit_cost" not in orders.routine.numbers:
        return []
    price = orders.price[rows]
    ends = np.flatnonzero(np.diff(orders.delivery[placed], append=-1))
    totals = np.full(len(rows), np.nan)
    totals[ends] = orders.delivery_value[placed[ends]]
    return [Series("Unit price", price, price_format(price)), Series(_TOTAL, totals, styles.CENTS)]


def _emphasise(sheet: Sheet, sent: Sequence[str]) -> None:
    """Make urgency and totals stand out, and set apart the columns that are not printed."""
    for at, block in enumerate(sheet.blocks):
        (style,) = block.styles
        is_header = block.top == 1
        if block.left > len(sent):
            style = replace(style, fill=styles.GREY) if is_header else replace(style, colour=styles.GREY)
        elif sent[block.left - 1] == "Urgent":
            style = replace(style, align="center")
            if not is_header:
                style = replace(style, bold=True, colour=styles.RED)
        elif sent[block.left - 1] in ("Quantity", _TOTAL) and not is_header:
            style = replace(style, bold=True, align="right")
        sheet.blocks[at] = replace(block, styles=[style])


def _shade_deliveries(sheet: Sheet, delivery: Ints) -> None:
    """Shade every other delivery, so that it is plain which lines each total adds up."""
    changes = (np.flatnonzero(np.diff(delivery)) + 1).tolist()
    if not 0 < len(changes) < _MOST_SHADED:
        return
    body = [block for block in sheet.blocks if block.top > 1]
    sheet.blocks = [block for block in sheet.blocks if block.top == 1]
    for number, (start, end) in enumerate(pairwise([0, *changes, len(delivery)])):
        looks = [replace(block.styles[0], fill=styles.PALE if number % 2 else None) for block in body]
        columns = [block.columns[0][start:end] for block in body]
        sheet.blocks.append(Block(_FIRST_LINE + start, 1, columns, looks))


def _point_to_warnings(sheet: Sheet, column: int, count: int, row: int) -> None:
    """Say in the frozen header that there are warnings, since a long list hides them."""
    text = f"Read {warnings_named(count)} from row {row:,}"
    sheet.blocks.append(Block(1, column, [[text]], [replace(styles.HEADER, fill=styles.RED)]))
    sheet.widths = {**sheet.widths, column: 22}


def _add_remarks(
    sheet: Sheet, row: int, widths: Sequence[float], sections: Mapping[str, Sequence[str]]
) -> int:
    """Write paragraphs across the printed columns from this row on, and return the last row in use."""
    for heading, paragraphs in sections.items():
        if paragraphs:
            sheet.blocks.append(Block(row, 1, [[heading]], [styles.HEADING], len(widths)))
            sheet.blocks.append(Block(row + 1, 1, [paragraphs], [styles.PARAGRAPH], len(widths)))
            for number, text in enumerate(paragraphs, row + 1):
                sheet.heights[number] = height_for(text, sum(widths) * LETTERS_TO_A_DIGIT) + 4
            row += len(paragraphs) + 2
    return row - 2
