"""Insert formulas and Repair formulas."""

from collections.abc import Sequence
from dataclasses import replace

import xlwings as xw

from cyclewise import pipeline
from cyclewise.errors import InputError
from cyclewise.excel.clicks.exports import try_reading
from cyclewise.excel.clicks.settings_cells import complete_settings, naming_cells, point_to_options
from cyclewise.excel.live.cell_reading import can_spill, is_empty
from cyclewise.excel.live.drawing import draw, draw_cells
from cyclewise.excel.live.live_book import LiveBook, finish
from cyclewise.excel.live.publishing import add_sheet, remind_to_save, reveal
from cyclewise.excel.live.references import items_reference
from cyclewise.excel.live.session import Session, calculation_paused, run_macro
from cyclewise.excel.live.source import locate
from cyclewise.itemlist import find_table, read_items
from cyclewise.report.formula_sheets import LiveInputs, add_plan, formulas_sheet
from cyclewise.schema.options import OPTIONS, READING, Options
from cyclewise.sheets.cells import SHEET_ROWS, Area, Grid, column_letters, quote_sheet
from cyclewise.sheets.layout import Sheet
from cyclewise.wording import counted

_NO_FUNCTIONS = (
    "Excel for Mac cannot run worksheet functions written in Python, so CYCLE_ formulas do not calculate "
    "here. Group items does the whole job: click it again whenever the items or settings change."
)
_NO_SPILLS = (
    "This Excel cannot spill a formula over several cells, which needs Excel 2021 or Microsoft 365. "
    "Group items gives the same results."
)


def insert(session: Session) -> str:
    if not session.native.HAS_FUNCTIONS:
        return _NO_FUNCTIONS
    sheets = LiveBook(session)
    with naming_cells(sheets):
        return _insert(session, sheets)


def _insert(session: Session, sheets: LiveBook) -> str:
    options, _, grids = pipeline.read_settings(locate(session, sheets, whole_lists=True), {})
    grid, area = find_table(grids, options)
    items = session.book.sheets[grid.sheet]
    if not can_spill(items.range("A1")):
        raise InputError(_NO_SPILLS)
    area, has_plan = _without_our_formulas(items, area)
    reference, growth = items_reference(session, items, sheets.grid(items.name), area)
    settings = f"{quote_sheet(finish(complete_settings(sheets)).sheet)}!$A:$B"
    reading = _reading(session, sheets, grids, options, settings)
    inputs = LiveInputs(reference, settings, reading, separate=bool(options.by), packs=options.whole_packs)
    layout = formulas_sheet(inputs, with_plan=True)
    session.status("inserting formulas")
    with calculation_paused(session):
        sheet, said = _formulas_sheet(session, layout)
        if not (has_plan or reading) and (cell := _plan_beside(session, items, area, inputs)):
            said += f" Each item's plan is beside it, from {items.name}!{cell}."
    reveal(session, sheet)
    remind_to_save(session)
    try:
        read_items(grids, options)
    except InputError as fault:
        session.notes.append(f"The formulas show an error until this is settled. {fault}")
        finish(point_to_options(LiveBook(session), fault))
    return f"{said}\n\n{growth}"


def _reading(
    session: Session, sheets: LiveBook, grids: Sequence[Grid], options: Options, settings: str
) -> tuple[str, str] | None:
    """Return the lookup and the options for CYCLE_ITEMS, if the list cannot be planned as it stands."""
    table = try_reading(grids, options)
    unpicked = try_reading(grids, replace(options, picks=())) if options.picks else table
    picked = bool(
        table and (not unpicked or (unpicked.columns, unpicked.assumed) != (table.columns, table.assumed))
    )
    if table is None or not (table.history or table.lookups or picked):
        return None
    lookup = ""
    if table.lookups:
        width = max(map(len, sheets.grid(str(table.lookups[0])).rows))
        lookup = f"{quote_sheet(str(table.lookups[0]))}!$A:${column_letters(width)}"
    if len(table.lookups) > 1:
        session.notes.append(
            f"The formulas look fields up on '{table.lookups[0]}' alone. Group items uses the others too."
        )
    in_settings = [name for name in options.written if name == "by" or OPTIONS[name].section == READING]
    if picked and sheets.columns and not in_settings:
        return lookup, f"{quote_sheet(str(sheets.columns.sheet))}!$A:$E"
    if picked:
        named = "; ".join(f"{field}={header}" for field, header in table.columns.items())
        session.notes.append(
            f"The formulas read Settings, and not Columns. In Settings, set column to: {named}"
        )
    return lookup, settings


def repair(session: Session) -> str:
    if not session.native.HAS_FUNCTIONS:
        return _NO_FUNCTIONS
    session.status("repairing formulas")
    count = int(run_macro(session.app, "CyclewiseRepair", session.book.name))
    if count:
        return f"{counted(count, 'formula')} now {'uses' if count == 1 else 'use'} this computer's add-in."
    return "No formula was changed. If a CYCLE_ formula shows an error, click Check data."


def _without_our_formulas(sheet: xw.Sheet, area: Area) -> tuple[Area, bool]:
    """Cut a plan that spills beside the list from its area, and tell whether there was one.

    A reference that took in the plan would be circular.
    """
    right = sheet.used_range.last_cell.column + 1
    headers = sheet.range(Area(area.top, 1, area.top, right).address()).formula[0]
    for column, text in enumerate(headers, 1):
        if column > area.left and str(text).startswith("=") and "CYCLE_" in str(text).upper():
            while column - 1 > area.left and not headers[column - 2]:
                column -= 1
            return area._replace(right=min(area.right, column - 1)), True
    return area, False


def _formulas_sheet(session: Session, layout: Sheet) -> tuple[xw.Sheet, str]:
    """Find or add the sheet of formulas, and return it with a sentence that says which.

    The sheet is the user's to change from then on, so it is never marked or drawn again.
    """
    # The total tells which list a sheet plans, unless it plans from CYCLE_ITEMS, which comes last.
    last = layout.formulas[-1]
    telling = last if "CYCLE_ITEMS" in last.text else layout.formulas[0]
    for sheet in session.sheets():
        if _plain(sheet.range((telling.row, telling.column)).formula2) == _plain(telling.text):
            return sheet, f"The formulas are already on sheet '{sheet.name}', and keep themselves up to date."
    sheet = add_sheet(session, layout.name)
    draw(session, sheet, layout)
    return sheet, f"Live formulas are on sheet '{sheet.name}'."


def _plain(formula: str) -> str:
    return str(formula).replace("'", "")  # Excel drops the quotes that a sheet's name does not need


def _plan_beside(session: Session, sheet: xw.Sheet, area: Area, inputs: LiveInputs) -> str | None:
    """Put CYCLE_PLAN beside the list if the columns there are empty, and return its address.

    A blank column between them keeps an Excel table from swallowing the formula.
    """
    layout = Sheet(sheet.name)
    end = add_plan(layout, area.top, area.right + 2, inputs)
    columns = Area(1, area.right + 1, SHEET_ROWS, end)
    if session.native.is_protected(sheet) or not is_empty(session, sheet, columns):
        return None
    draw_cells(session, sheet, replace(layout, heights={}))
    return Area.at(area.top, area.right + 2).address()
