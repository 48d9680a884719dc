"""Order lines as a table, and as the Orders sheet, which prints each supplier's on pages of its own."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from cyclewise.itemlist.item_table import ItemTable
from cyclewise.ordering.order_lines import Reason
from cyclewise.planning.order_list import OrderList
from cyclewise.report.formats import fitting_format
from cyclewise.report.item_tables import identity, sources
from cyclewise.report.lists import height_for, list_sheet
from cyclewise.report.table import Series, Table
from cyclewise.sheets import styles
from cyclewise.sheets.cells import Area
from cyclewise.sheets.layout import Block, Sheet
from cyclewise.sheets.ownership import ORDERS
from cyclewise.solver.buying.item_terms import REACH
from cyclewise.solver.model import Floats, Ints
from cyclewise.wording import counted, quantity

_MOST_PAGE_BREAKS = 1023  # Excel's limit
_PORTRAIT_WIDTH = 120
_MOST_SHADED = 60  # deliveries; each is formatted on its own, which is slow in Excel
_LETTERS_TO_A_DIGIT = 1.1  # widths are measured in digits, which are wider than most letters
_TOTAL = "Delivery total"
_PART_OF_A_UNIT = "Due, and under its level by part of a unit, which takes a whole one to cover"
_REASONS = {
    Reason.DUE: "Due, and {} under its level",
    Reason.RUNS_OUT: "Would run out before its next delivery, and needs {}",
    Reason.LATE_ORDER: "Needs {} to last until an open order arrives",
    Reason.WITH_NEXT: "Would run out, and needs {} with its next order, so that the minimum is bought once",
    Reason.NOT_DUE: "Not due, but among the next to run out",
    Reason.MISSED: "Seems to have missed its last order, and needs {} to be safe until its next delivery",
    Reason.EARLY: "Needs {} with its order of the next few days",
}


def orders_table(table: ItemTable, orders: OrderList, *, placed_only: bool = False) -> Table:
    """Tabulate the orders by supplier and date. `placed_only` leaves out items whose stock is not known."""
    lines = orders.lines
    rows = np.lexsort((lines.item, lines.day, _supplier_rank(table, orders)))
    return Table(_columns(table, orders, rows[~np.isnan(lines.units[rows])] if placed_only else rows))


def orders_sheet(
    table: ItemTable, orders: OrderList, when_empty: str, warnings: Sequence[str], notes: Sequence[str]
) -> Sheet:
    """Lay out the orders, urgent ones first in each delivery, and under them what the buyer should know.

    The columns that say why, and the page of remarks, are not on the pages that a supplier gets. Nor are Row
    and Note, which are hidden but keep their places for the programs that read them.
    """
    lines = orders.lines
    rank = _supplier_rank(table, orders)
    rows = np.lexsort((lines.item, ~lines.urgent, lines.day, rank))
    sent = _columns(table, orders, rows) + _money_columns(orders, rows)
    why = _why_columns(orders, rows)
    sheet = list_sheet(ORDERS, Table(sent + why), when_empty)
    _emphasise(sheet, [series.header for series in sent])
    _shade_deliveries(sheet, orders.delivery[rows])

    hidden = ("Row", "Note") if any(table.ids) or table.descriptions else ("Note",)
    sheet.widths = {**sheet.widths, **{at: 0 for at, each in enumerate(sent, 1) if each.header in hidden}}
    widths = [sheet.widths[column] for column in range(1, len(sent) + 1)]
    sheet.landscape = sum(widths) > _PORTRAIT_WIDTH
    breaks = (np.flatnonzero(np.diff(rank[rows])) + 3).tolist()
    last = max(len(rows), 1) + 1
    if warnings or notes:
        breaks += [last + 2] if len(rows) else []
        if warnings:
            _point_to_warnings(sheet, len(sent) + len(why) + 1, len(warnings), last + 2)
        last = _add_remarks(sheet, last + 2, widths, {"Check before you order": warnings, "Notes": notes})
    sheet.page_breaks = breaks[:_MOST_PAGE_BREAKS]
    sheet.print_area = Area(1, 1, last, len(sent))
    return sheet


def _supplier_rank(table: ItemTable, orders: OrderList) -> Ints:
    """Return the place of each line's supplier in the alphabet, with numbers first and in their order."""
    columns = [series.values for series in sources(table)]
    items = orders.lines.item
    _, examples, number = np.unique(orders.schedule.supplier[items], return_index=True, return_inverse=True)

    def key(supplier: int) -> list[tuple[float, str]]:
        names = [str(column[items[examples[supplier]]]).strip().casefold() for column in columns]
        return [(len(name) if name.isdecimal() else np.inf, name) for name in names]

    return np.asarray(np.argsort(sorted(range(len(examples)), key=key))[number])


def _columns(table: ItemTable, orders: OrderList, rows: Ints) -> list[Series]:
    """Return the columns that the sheet, the formula and the CSV file share. Users rely on their order."""
    numbers = orders.routine.numbers
    records = [orders.records[at] for at in rows.tolist()]
    items = [line.item for line in records]
    row, *names = (
        replace(each, values=[each.values[at] for at in items])
        for each in (*identity(table), *sources(table))
    )
    quantities = np.array([line.quantity for line in records], dtype=float)
    series = [Series("Date", [line.date for line in records], styles.DATE), *names]
    series.append(Series("Quantity", quantities, fitting_format(quantities)))
    if "pack_size" in numbers:
        series.append(Series("Packs", (quantities / numbers["pack_size"][items]).round(), styles.WHOLE))
    if "unit_cost" in numbers:
        series.append(Series("Value", np.array([line.value for line in records], dtype=float), styles.CENTS))
    urgent = Series("Urgent", ["yes" if line.urgent else "" for line in records])
    note = Series("Note", ["Stock not known" if line.quantity is None else line.note for line in records])
    return [*series, row, urgent, note]


def _money_columns(orders: OrderList, rows: Ints) -> list[Series]:
    """Return each line's price, and on the last line of each delivery its total."""
    if "unit_cost" not in orders.routine.numbers:
        return []
    price = orders.price[rows]
    is_last = np.diff(orders.delivery[rows], append=-1) != 0
    in_cents = np.allclose(price, price.round(2), rtol=1e-9, atol=0, equal_nan=True)
    return [
        Series("Unit price", price, styles.CENTS if in_cents else "#,##0.0000"),
        Series(_TOTAL, np.where(is_last, orders.delivery_value[rows], np.nan), styles.CENTS),
    ]


def _why_columns(orders: OrderList, rows: Ints) -> list[Series]:
    lines = orders.lines.take(rows)
    terms = orders.routine.terms
    columns = (
        lines.reason,
        lines.need,
        lines.units - lines.top_up,
        orders.yearly_demand[rows],
        terms.pack[lines.item],
        terms.moq[lines.item],
        terms.break_lot[lines.item],
    )
    reasons = [_why(*line) for line in zip(*(column.tolist() for column in columns), strict=True)]
    notes = [orders.records[at].note for at in rows.tolist()]
    why = [f"{reason} {note}." if note else reason for reason, note in zip(reasons, notes, strict=True)]
    return [_units("Position", lines.position), _units("Level", lines.level), Series("Why", why)]


def _units(header: str, units: Floats) -> Series:
    shown = units.round(6) + 0.0  # without rounding error, which could show as -0
    return Series(header, shown, styles.WHOLE if fitting_format(shown) == styles.WHOLE else styles.TENTHS)


def _why(
    reason: Reason, need: float, rounded: float, yearly: float, pack: float, moq: float, lot: float
) -> str:
    """Say how a line came to `rounded`, its quantity before any top-up. `yearly` is a year's demand."""
    if rounded != rounded:
        return "Due, but its stock is not known."
    steps = [
        _REASONS[reason].format(quantity(need)) if need or reason != Reason.DUE else "Due, and has enough"
    ]
    if reason == Reason.DUE and 0 < need < 1 <= pack:
        steps = [_PART_OF_A_UNIT]
    if 0 < need < max(moq, lot) * (1 - REACH):
        steps.append(
            f"raised to the {'price break' if lot > moq else 'minimum quantity'} of {quantity(max(moq, lot))}"
        )
    if pack not in (0, 1) and rounded > max(need, moq, lot) * (1 + REACH):
        steps.append(f"rounded up to packs of {quantity(pack)}")
    if rounded > yearly * (1 + REACH):
        steps.append("that is over a year's demand")
    return "; ".join(steps) + "."


def _emphasise(sheet: Sheet, sent: Sequence[str]) -> None:
    """Make urgency and totals stand out, and set apart the columns that are not printed."""
    for at, block in enumerate(sheet.blocks):
        (style,) = block.styles
        header = sent[block.left - 1] if block.left <= len(sent) else None
        if header is None:
            style = replace(style, fill=styles.GREY) if block.top == 1 else replace(style, colour=styles.GREY)
        elif block.top > 1 and header == "Urgent":
            style = replace(style, bold=True, colour=styles.RED, align="center")
        elif header == "Urgent":
            style = replace(style, align="center")
        elif block.top > 1 and header in ("Quantity", _TOTAL):
            style = replace(style, bold=True, align="right")
        sheet.blocks[at] = replace(block, styles=[style])


def _shade_deliveries(sheet: Sheet, delivery: Ints) -> None:
    """Shade every other delivery, so that it is plain which lines each total adds up."""
    starts = np.flatnonzero(np.diff(delivery, prepend=-1)).tolist()
    if not 1 < len(starts) <= _MOST_SHADED:
        return
    body = [block for block in sheet.blocks if block.top > 1]
    sheet.blocks = [block for block in sheet.blocks if block.top == 1]
    for number, (start, end) in enumerate(pairwise([*starts, len(delivery)])):
        looks = [replace(block.styles[0], fill=styles.PALE if number % 2 else None) for block in body]
        sheet.blocks.append(Block(2 + start, 1, [block.columns[0][start:end] for block in body], looks))


def _point_to_warnings(sheet: Sheet, column: int, count: int, row: int) -> None:
    """Say in the frozen header that there are warnings, since a long list hides them."""
    text = f"Read the {counted(count, 'warning')} from row {row:,}"
    sheet.blocks.append(Block(1, column, [[text]], [replace(styles.HEADER, fill=styles.RED)]))
    sheet.widths = {**sheet.widths, column: 22}


def _add_remarks(sheet: Sheet, row: int, widths: Sequence[float], sections: dict[str, Sequence[str]]) -> int:
    """Write paragraphs across the printed columns from this row on, and return the last row used."""
    for heading, paragraphs in sections.items():
        if paragraphs:
            sheet.blocks.append(Block(row, 1, [[heading]], [styles.HEADING], len(widths)))
            sheet.blocks.append(Block(row + 1, 1, [paragraphs], [styles.PARAGRAPH], len(widths)))
            for number, text in enumerate(paragraphs, row + 1):
                sheet.heights[number] = height_for(text, sum(widths) * _LETTERS_TO_A_DIGIT) + 4
            row += len(paragraphs) + 2
    return row - 2
