"""The sheets and messages of Adopt plan and Order now."""

from dataclasses import replace

import numpy as np

from cyclewise.ordering.working_days import as_date
from cyclewise.report import sentences
from cyclewise.report.item_tables import by_header
from cyclewise.report.lists import list_sheet
from cyclewise.report.orders_sheet import orders_sheet, warnings_named
from cyclewise.report.table import Series, Table, figures
from cyclewise.schema import schedule_cells
from cyclewise.schema.schedule_cells import CYCLE, FIRST, GROUP, ITEM, NOT_ORDERED, SCHEDULE_NAME
from cyclewise.sheets import styles
from cyclewise.sheets.layout import Block, Sheet
from cyclewise.weekly import Adopted, Ordered
from cyclewise.weekly.stale_exports import history_days
from cyclewise.wording import counted, listed
from cyclewise.year import YEAR_DAYS

_DESCRIPTION = "Description"
_HOW_TO_EDIT = (
    "This sheet is yours to edit. Each item is ordered on its First order and every cycle after it. To move "
    "an item, copy the three shaded cells from a row of its new group. To stop one, type "
    f"{NOT_ORDERED} under Group."
)
_MOST_STOPPED_NAMED = 10


def schedule_sheet(adopted: Adopted) -> Sheet:
    """Describe the Schedule, which `schema.schedule_cells` reads back."""
    table = _schedule_table(adopted)
    sheet = list_sheet(SCHEDULE_NAME, table)
    for at, block in enumerate(sheet.blocks):
        if block.top > 1 and table.series[block.left - 1].header in (GROUP, CYCLE, FIRST):
            sheet.blocks[at] = replace(block, styles=[replace(block.styles[0], fill=styles.ENTRY)])
    help_column = len(table.series) + 2
    sheet.blocks.append(Block(1, help_column, [[_HOW_TO_EDIT]], [styles.FOOTNOTE]))
    sheet.widths = {**sheet.widths, help_column - 1: 2, help_column: 62}
    sheet.heights[1] = 40
    sheet.landscape = True
    return sheet


def _schedule_table(adopted: Adopted) -> Table:
    """Tabulate the planned items, with their dates and what Order now checks, and then the stopped ones."""
    table = adopted.result.table
    plan = adopted.result.plan
    options = adopted.result.options
    dates = {day: as_date(day) for day in np.unique(plan.schedule.first).tolist()}
    label_header = schedule_cells.label_header(by_header(table))
    series = [Series(ITEM, table.ids)]
    if table.by is not None:
        series.append(Series(label_header, table.by))
    series += [
        Series(GROUP, plan.group, "0"),
        figures(CYCLE, plan.cycle_days),
        Series(FIRST, [dates[day] for day in plan.schedule.first.tolist()], styles.DATE),
    ]
    if table.descriptions is not None:
        series.append(Series(_DESCRIPTION, table.descriptions))
    if options.caps and options.whole_packs and plan.prices:
        series.append(figures(schedule_cells.LOT, plan.routine.terms.break_lot))
    if (on_hand := plan.routine.numbers.get("on_hand")) is not None:
        series.append(figures(schedule_cells.ON_HAND, on_hand))
    if days := history_days(table):
        series.append(Series(schedule_cells.HISTORY, np.full(len(table.ids), days), styles.WHOLE))
    if not adopted.stopped:
        return Table(series)
    ids, labels, descriptions = zip(*adopted.stopped, strict=True)
    stopped = {ITEM: ids, GROUP: [NOT_ORDERED] * len(ids), _DESCRIPTION: descriptions, label_header: labels}
    blanks = [None] * len(ids)
    return Table(
        [replace(each, values=[*each.cells(), *stopped.get(each.header, blanks)]) for each in series]
    )


def adopted_message(adopted: Adopted) -> str:
    """Say in one paragraph what was adopted, and what it changed."""
    plan = adopted.result.plan
    said = [
        f"Adopted the plan: {sentences.answer(adopted.result)}",
        f"Its first orders are due on {as_date(plan.schedule.first.min())}.",
    ]
    if (changes := adopted.changes) is not None:
        said.append(f"Against the earlier Schedule, {counted(changes.moved, 'item')} moved to another cycle.")
        if changes.added or changes.dropped:
            said.append(f"It gained {counted(changes.added, 'item')} and lost {changes.dropped:,}.")
    elif adopted.earlier:
        said.append("The earlier Schedule could not be read, so the items that moved cannot be counted.")
    if adopted.stopped:
        names = listed([item.id for item in adopted.stopped], _MOST_STOPPED_NAMED)
        said.append(f"Still stopped, and left out of the plan: {names}. To restart one, delete its row.")
    return " ".join(said)


def ordered_sheet(ordered: Ordered) -> Sheet:
    table = ordered.table
    notes = [ordered_summary(ordered), *ordered.notes]
    return orders_sheet(table, ordered.orders, "Nothing is due.", ordered.warnings, notes, table.notes)


def ordered_message(ordered: Ordered) -> str:
    """Say in one paragraph what is to be ordered, and whether there are warnings to read first."""
    if not ordered.warnings:
        return ordered_summary(ordered)
    advice = f"Before you order, read {warnings_named(len(ordered.warnings))} under the orders."
    return " ".join([ordered_summary(ordered), advice, ordered.warnings[0]])


def orders_in_brief(ordered: Ordered) -> str:
    """Count and value the orders, as in "5 order lines in 2 deliveries, worth 830.00"."""
    orders = ordered.orders
    placed = ~np.isnan(orders.lines.units)
    deliveries = len(np.unique(orders.delivery[placed]))
    noun = "delivery" if deliveries == 1 else "deliveries"
    brief = f"{counted(int(placed.sum()), 'order line')} in {deliveries:,} {noun}"
    if "unit_cost" in ordered.routine.numbers:
        brief += f", worth {np.nansum(orders.value):,.2f}"
    return brief


def ordered_summary(ordered: Ordered) -> str:
    """Say what is to be ordered on which days, how much of it is urgent, and when to order next."""
    lines = ordered.orders.lines
    on = ordered.routine.working.first_day
    end = on + ordered.routine.options.ahead
    days = f"from {as_date(on)} to {as_date(end - 1)}" if end > on + 1 else f"on {as_date(on)}"
    unknown = int(np.isnan(lines.units).sum())
    said = []
    if len(lines) > unknown:
        said.append(f"To order {days}: {orders_in_brief(ordered)}.")
    elif unknown:
        said.append(f"No order can be given {days}, since the stock of the items that are due is not known.")
    else:
        said.append(f"Nothing is to be ordered {days}.")
    if urgent := int(lines.urgent.sum()):
        said.append(f"{counted(urgent, 'line')} {'is' if urgent == 1 else 'are'} urgent.")
    if (following := int(ordered.schedule.on_or_after(end).min())) < end + YEAR_DAYS:
        said.append(f"The next order date after that is {as_date(following)}.")
    return " ".join(said)
