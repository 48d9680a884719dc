"""Put the sheets of a report together, in order."""

from dataclasses import replace

import numpy as np

from cyclewise.pipeline import Result
from cyclewise.report import item_tables, plan_tables, sentences
from cyclewise.report.clean_items import clean_items
from cyclewise.report.lists import list_sheet
from cyclewise.report.orders_sheet import orders_sheet
from cyclewise.report.plan_notes import plan_notes_sheet
from cyclewise.report.replay_sheet import replay_sheet
from cyclewise.report.summary import MOST_GROUPS_SHOWN, summary_sheet
from cyclewise.report.table import Table
from cyclewise.report.tradeoff_sheet import tradeoff_sheet
from cyclewise.sheets.cells import Area
from cyclewise.sheets.layout import Sheet


def report_sheets(result: Result) -> list[Sheet]:
    table = result.table
    calendar = result.plan.calendar()
    summary = summary_sheet(result, calendar)
    sheets = [summary]
    if table.by is not None:
        sheets.append(list_sheet(f"By {sentences.plan_noun(result)}", plan_tables.suppliers_table(result)))
    if table.by is not None or len(result.plan.groups) > MOST_GROUPS_SHOWN:
        sheets.append(list_sheet("Groups", plan_tables.groups_table(result)))
    if result.options.caps and not np.isnan(result.numbers.get("unit_cost", np.nan)).any():
        sheets.append(tradeoff_sheet(result))
    if result.replay is not None:
        sheets.append(replay_sheet(result, result.replay, summary.widths[1]))
    sheets.append(_plan_sheet(result))
    sheets.append(list_sheet("Calendar", plan_tables.calendar_table(result, calendar)))
    if "on_hand" in result.numbers:
        sheets.append(_first_orders(result))
    has_item_list = bool(table.history or table.lookups)
    if has_item_list:
        sheets.append(replace(list_sheet("Item list", clean_items(table)), hidden=True))
    # With nothing to show, it is hidden and not left out, since users' programs may read it.
    skipped = list_sheet("Skipped", item_tables.skipped_table(result), "No row was skipped.")
    sheets.append(replace(skipped, hidden=not table.skipped))
    sheets.append(plan_notes_sheet(result, has_item_list=has_item_list))
    return sheets


def _plan_sheet(result: Result) -> Sheet:
    """List each item's plan. Its workings are not printed, since they would shrink the page past reading."""
    printed = item_tables.what_to_order(result)
    sheet = list_sheet("Plan", Table(printed + item_tables.workings(result)))
    sheet.print_area = Area(1, 1, 1 + len(result.table.rows), len(printed))
    return sheet


def _first_orders(result: Result) -> Sheet:
    cautions = result.plan.order_cautions
    assert cautions is not None
    warnings = [*cautions.doubts, *cautions.notes]
    empty = "Stock lasts past every first order date."
    return orders_sheet(result.table, cautions.orders, empty, warnings, cautions.asides)
