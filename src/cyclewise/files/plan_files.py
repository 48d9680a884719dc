"""The main jobs on files: an item list in, and a report or a check of the data out."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from cyclewise.errors import InputError
from cyclewise.files.readers import can_take_report, read_grids
from cyclewise.files.writer.csv_out import write_csv
from cyclewise.files.writer.workbook import write_into, write_new
from cyclewise.itemlist.item_table import ItemTable
from cyclewise.itemlist.survey import SurveyedColumn, survey
from cyclewise.pipeline import Result, holds_data, read_settings, run
from cyclewise.report import report_sheets
from cyclewise.report.check import Inspection, check_sheet, inspect_data
from cyclewise.report.columns_sheet import columns_sheet, has_additions
from cyclewise.report.export import csv_rows
from cyclewise.report.input_copies import copy_name, data_copy, options_sheet
from cyclewise.schema.column_picks import COLUMNS_NAME, is_columns_sheet
from cyclewise.schema.option_cells import WHOLE_WEEKS
from cyclewise.schema.option_parsing import parse_options
from cyclewise.schema.options import Options
from cyclewise.schema.schedule_cells import SCHEDULE_NAME, is_schedule_sheet
from cyclewise.schema.settings import SETTINGS_NAME, split_settings
from cyclewise.sheets.cells import Grid
from cyclewise.sheets.layout import Sheet

EDITABLE = (".xlsx", ".xlsm")
READABLE = (*EDITABLE, ".xlsb", ".xls", ".ods", ".csv", ".tsv")


@dataclass(frozen=True)
class Request:
    """What the command line gives, besides the file."""

    options: Mapping[str, object] = field(default_factory=dict)
    lookups: Sequence[Path] = ()
    settings: Path | None = None  # a workbook whose Settings, Columns and Schedule sheets are used


class Planned(NamedTuple):
    result: Result
    grids: Sequence[Grid]  # kept only where the file itself cannot take the report

    def keeps_sheets(self, target: Path) -> bool:
        """Tell whether the report goes into a copy of the user's workbook."""
        return not self.grids and target.suffix.lower() != ".csv"


class Inputs(NamedTuple):
    in_force: list[Grid]  # the file's sheets, the lookups, and our sheets from any other workbook
    own: list[Grid]  # all of the file's sheets


def read_inputs(source: Path, request: Request) -> Inputs:
    """Read the file, the files to look fields up in, and our own sheets from any other workbook."""
    # The other options are checked once a Settings sheet has had its say.
    opening = parse_options({name: request.options.get(name) for name in ("encoding", "decimal", "sheet")})
    stored = _stored_sheets(request.settings) if request.settings else []
    if stored and not opening.encoding:
        opening = replace(opening, encoding=read_settings(stored, request.options)[0].encoding)
    own = read_grids(source, opening)
    grids = list(own)
    if stored:
        grids = data_sheets(own)
        if not any(map(is_schedule_sheet, stored)):
            grids += filter(is_schedule_sheet, own)
    for path in request.lookups:
        sheets = data_sheets(read_grids(path, opening))
        for grid in sheets:
            name = path.stem if len(sheets) == 1 else grid.sheet
            if name in [each.sheet for each in grids]:
                name = f"{path.stem} {grid.sheet or 2}"
            grids.append(replace(grid, sheet=name, lookup="given" if len(sheets) == 1 else "possible"))
    return Inputs([*grids, *stored], own)


def _stored_sheets(book: Path) -> list[Grid]:
    settings, others = split_settings(_adopted_sheets(book) or read_grids(book, Options()))
    stored = [grid for grid in others if is_columns_sheet(grid) or is_schedule_sheet(grid)]
    if not (settings or stored):
        raise InputError(f"{book} has no Settings or Columns sheet. Make them with 'cyclewise check'.")
    return [settings, *stored] if settings else stored


def _adopted_sheets(book: Path) -> list[Grid]:
    """Read only the three sheets that `adopt` wrote, if they still have their names. The data may be long."""
    if not can_take_report(book):
        return []
    from cyclewise.files.readers.xlsx import read_xlsx  # as with every format, only when it is met

    grids = read_xlsx(book, (SETTINGS_NAME, COLUMNS_NAME, SCHEDULE_NAME))
    found = split_settings(grids)[0], any(map(is_columns_sheet, grids)), any(map(is_schedule_sheet, grids))
    return grids if all(found) else []


def data_sheets(grids: Sequence[Grid]) -> list[Grid]:
    return list(filter(holds_data, split_settings(grids)[1]))


def plan_file(source: Path, request: Request, *, for_levels: bool = False) -> Planned:
    grids = read_inputs(source, request).in_force
    result = run(grids, request.options, for_levels=for_levels)
    return Planned(result, () if can_take_report(source) else grids)


def write_report(planned: Planned, source: Path, target: Path) -> list[str]:
    """Write the report in the format that the target's suffix names, and return notes for the user."""
    result = planned.result
    table = planned.result.table
    if target.suffix.lower() == ".csv":
        write_csv(target, csv_rows(result))
        return []
    report = report_sheets(result)
    if not planned.grids:
        return write_into(source, target, report)
    columns = (
        survey(data_sheets(planned.grids), result.options, table.assumed) if result.options.picks else []
    )
    used, options = sheets_to_copy(result, planned.grids)
    write_new_book(target, report, input_sheets(used, options, table, columns, report))
    return []


def sheets_to_copy(result: Result, grids: Sequence[Grid]) -> tuple[list[Grid], Options]:
    """Return the sheets that gave the items, for a new workbook, and the options that suit their copies."""
    table = result.table
    used = [
        table.text_grid or grid if grid.sheet == table.sheet else grid
        for grid in data_sheets(grids)
        if grid.sheet in table.sheets
    ]
    written = {
        name: text for name, text in result.options.written.items() if name != "sheet" or len(used) > 1
    }
    # The Item list sheet stands in for a long history.
    return [] if used[0].rest else used, replace(result.options, written=written)


def check_file(source: Path, request: Request, target: Path) -> tuple[Inspection, list[str]]:
    """Write the data with its Columns, Settings and Check sheets. Returns the findings, and notes."""
    grids = read_inputs(source, request).in_force
    options, _, data = read_settings(grids, request.options)
    inspection = inspect_data(grids, request.options)
    if options.policy == "free" and "policy" not in options.written and not request.settings:
        # A new Settings sheet starts from whole weeks.
        options = replace(options, written={**options.written, "base": WHOLE_WEEKS})
    check = [check_sheet(inspection.findings)]
    notes = []
    if can_take_report(source):
        own = [] if request.settings else grids
        kept = [grid for grid in own if is_columns_sheet(grid)]
        inputs = input_sheets(
            [grid for grid in data if grid.lookup], options, None, inspection.columns, check
        )
        present = {
            COLUMNS_NAME: any(map(has_additions, kept)),
            SETTINGS_NAME: split_settings(own)[0] is not None,
        }
        inputs = [sheet for sheet in inputs if not present.get(sheet.name)]
        replacing = {COLUMNS_NAME: str(kept[0].sheet)} if kept else {}
        return inspection, write_into(source, target, check, unmarked=inputs, replacing=replacing)
    try:
        data = [replace(grid.rest.whole(), sheet=grid.sheet) if grid.rest else grid for grid in data]
    except InputError:
        data = []
        notes.append(f"The data is too long for a sheet. To plan it, give --settings {target.name}.")
    write_new_book(target, check, input_sheets(data, options, inspection.table, inspection.columns, check))
    return inspection, notes


def input_sheets(
    data: Sequence[Grid],
    options: Options,
    table: ItemTable | None,
    columns: Sequence[SurveyedColumn],
    ours: Sequence[Sheet],
    without: Collection[str] = ("encoding",),
) -> list[Sheet]:
    """Copy the data, the columns' reading and the options, so that the new workbook can be planned again.

    `without` has the options to leave out. A copy of a text file has no use for its encoding.
    """
    taken = [SETTINGS_NAME, COLUMNS_NAME, *(sheet.name for sheet in ours)]
    copies = []
    names: dict[str | None, str] = {}
    for grid in data:
        names[grid.sheet] = copy_name(grid, [*taken, *names.values()])
        copies.append(
            data_copy(names[grid.sheet], grid, table if table and grid.sheet == table.sheet else None)
        )
    columns = [column._replace(sheet=names.get(column.sheet, column.sheet or "Items")) for column in columns]
    return [*([columns_sheet(columns)] if columns else []), *copies, options_sheet(options, without)]


def write_new_book(target: Path, ours: Sequence[Sheet], inputs: Sequence[Sheet]) -> None:
    if target.suffix.lower() != ".xlsx":
        raise InputError(
            f"{target.name} would be a workbook with macros, and there are none. End it in .xlsx."
        )
    write_new(target, ours, marked=True, followed_by=inputs)
