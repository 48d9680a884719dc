"""The weekly routine on files: a workbook that keeps an adopted plan, and the orders from a fresh export."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import NamedTuple

from cyclewise.errors import InputError
from cyclewise.files.plan_files import (
    Inputs,
    Request,
    data_sheets,
    input_sheets,
    read_inputs,
    sheets_to_copy,
    write_new_book,
)
from cyclewise.files.readers import can_take_report, read_grids
from cyclewise.files.writer.csv_out import write_csv
from cyclewise.files.writer.workbook import write_into
from cyclewise.itemlist.item_table import ItemTable
from cyclewise.itemlist.survey import SurveyedColumn, survey
from cyclewise.pipeline import Result
from cyclewise.planning.order_list import OrderList
from cyclewise.planning.unusable_terms import unasked_terms
from cyclewise.report import ordered_sheet, report_sheets, schedule_sheet
from cyclewise.report.columns_sheet import has_additions
from cyclewise.report.order_tables import orders_table
from cyclewise.schema.column_picks import COLUMNS_NAME, is_columns_sheet, unheaded
from cyclewise.schema.options import Options
from cyclewise.schema.schedule_cells import SCHEDULE_NAME, find_schedule, missing_schedule
from cyclewise.schema.settings import SETTINGS_NAME, split_settings
from cyclewise.sheets.cells import Grid
from cyclewise.weekly import NOT_KEPT, Adopted, Ordered, adopt, order


class AdoptedFile(NamedTuple):
    adopted: Adopted
    inputs: Inputs


def adopt_file(source: Path, request: Request, target: Path) -> AdoptedFile:
    """Plan the file. A Schedule that writing to `target` would replace is the one to compare with."""
    inputs = read_inputs(source, request)
    grids = inputs.in_force
    if find_schedule(grids) is None and (earlier := schedule_in(target)):
        grids = [*grids, earlier]
    return AdoptedFile(adopt(grids, request.options), inputs)


def schedule_in(book: Path) -> Grid | None:
    """Return the Schedule of a workbook, if there is such a workbook and it has one."""
    if book.suffix.lower() != ".csv" and book.is_file():
        with suppress(InputError):
            return find_schedule(read_grids(book, Options()))
    return None


def protect_schedule(source: Path, request: Request, target: Path) -> None:
    """Refuse to write another file's results over the workbook that keeps the adopted plan."""
    book = request.settings
    if book and _same_file(target, book) and not _same_file(target, source) and schedule_in(book):
        raise InputError(
            f"-o {target} would replace the workbook that holds your Schedule. Give -o another name, or use "
            "'cyclewise adopt' to change the Schedule."
        )


def _same_file(one: Path, other: Path) -> bool:
    return one.exists() and other.exists() and one.samefile(other)


def write_adopted(found: AdoptedFile, source: Path, request: Request, target: Path) -> list[str]:
    """Write the report with the Schedule, Settings and Columns, and return notes for the user."""
    result = found.adopted.result
    table = result.table
    data = data_sheets(found.inputs.in_force)
    columns = _columns_to_keep(data, result)
    report = report_sheets(result)
    schedule = schedule_sheet(found.adopted)
    if not can_take_report(source):
        used, options = sheets_to_copy(result, data)
        inputs = input_sheets(used, options, table, columns, [*report, schedule], without=NOT_KEPT)
        write_new_book(target, report, [schedule, *inputs])
        return []

    lookups = [grid for grid in data if grid.lookup]
    inputs = input_sheets(lookups, result.options, None, columns, [*report, schedule], without=NOT_KEPT)
    own = found.inputs.own
    earlier = {
        SCHEDULE_NAME: find_schedule(own),
        COLUMNS_NAME: next(filter(is_columns_sheet, own), None),
        SETTINGS_NAME: split_settings(own)[0],
    }
    # The user's own Settings and Columns stay as they are, if they already say all that is to be kept.
    same_options = not (request.options or request.settings or result.options.written.keys() & set(NOT_KEPT))
    kept = [SETTINGS_NAME] if earlier[SETTINGS_NAME] and same_options else []
    if (old_columns := earlier[COLUMNS_NAME]) and has_additions(old_columns) and not request.settings:
        kept.append(COLUMNS_NAME)
    replacing = {name: str(grid.sheet) for name, grid in earlier.items() if grid}
    unmarked = [sheet for sheet in (schedule, *inputs) if sheet.name not in kept]
    return write_into(source, target, report, unmarked=unmarked, replacing=replacing)


def _columns_to_keep(data: Sequence[Grid], result: Result) -> list[SurveyedColumn]:
    """Return the rows of the Columns sheet, which later exports take as the user's own word.

    So it lists a column that was not read, or buying terms that may be left out, only if the user chose so.
    Otherwise a column of open orders that is empty today would be ignored for ever, and with no warning.
    """
    options = result.options
    picked = {pick.header for pick in options.picks}
    left_open = {"", *unasked_terms(result.table.columns, options)}
    columns = survey(data, options, result.table.assumed)
    return [
        column
        for column in columns
        if column.field not in left_open or (column.header or unheaded(column.letter)) in picked
    ]


def order_file(source: Path, request: Request, *, needs_stock: bool) -> Ordered:
    grids = read_inputs(source, request).in_force
    if request.settings and find_schedule(grids) is None:
        raise missing_schedule([*read_grids(request.settings, Options()), *grids])
    saved = date.fromtimestamp(source.stat().st_mtime)
    return order(grids, request.options, saved, needs_stock=needs_stock)


def write_ordered(ordered: Ordered, inputs: Sequence[Path], target: Path) -> list[str]:
    """Write the orders, and return notes for the user. A workbook among the inputs keeps its other sheets."""
    if target.suffix.lower() == ".csv":
        write_order_lines(ordered.table, ordered.orders, target)
        return []
    sheets = [ordered_sheet(ordered)]
    if any(_same_file(target, path) for path in inputs) or schedule_in(target):
        return write_into(target, target, sheets)
    write_new_book(target, sheets, [])
    return []


def write_order_lines(table: ItemTable, orders: OrderList, target: Path) -> None:
    """Write the orders that can be placed as a plain table. The warnings stand for its Note column."""
    write_csv(target, [row[:-1] for row in orders_table(table, orders, placed_only=True).rows()])
