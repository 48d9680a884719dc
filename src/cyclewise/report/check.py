"""Report how the inputs were read and each problem with them, for CYCLE_CHECK and the Check data button."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from cyclewise.errors import InputError
from cyclewise.itemlist import read_items
from cyclewise.itemlist.item_table import ItemTable
from cyclewise.itemlist.survey import SurveyedColumn, survey
from cyclewise.pipeline import Result, read_settings, solve_table
from cyclewise.report import sentences
from cyclewise.report.lists import height_for
from cyclewise.sheets import styles
from cyclewise.sheets.cells import Grid
from cyclewise.sheets.layout import Block, Sheet
from cyclewise.wording import capitalised, counted

_DETAIL_WIDTH = 100
_MOST_FITTED = 200  # rows; each height is set on its own, which is slow in Excel


def findings(result: Result) -> list[tuple[str, str]]:
    """Return a label and a detail for the verdict, and then for each problem, warning and note."""
    table = result.table
    problems = [(capitalised(table.place(row.row, row.id)), row.reason) for row in table.skipped if row.bad]
    doubts = [("Warning", doubt) for doubt in result.doubts]
    found = {"problem": table.bad_count, "warning": len(doubts)}
    counts = [counted(count, noun) for noun, count in found.items() if count]
    planned = f"{counted(len(table.rows), 'item')} can be planned. {sentences.skipped(result) or ''}"
    notes = [("Note", warning) for warning in (*result.plan.warnings, *result.plan.notes)]
    if not result.plan.optimal:
        notes.append(("Note", sentences.proof(result)))
    read = [("Read", line) for line in sentences.how_it_was_read(result)]
    verdict = (", ".join(counts) or "OK", planned.strip())
    return [verdict, *problems, *doubts, *notes, *read]


class Inspection(NamedTuple):
    """What Check data finds. Input that cannot be planned is a finding too."""

    findings: list[tuple[str, str]]
    columns: list[SurveyedColumn]
    table: ItemTable | None = None
    fault: InputError | None = None


def inspect_data(grids: Sequence[Grid], given: Mapping[str, object]) -> Inspection:
    table = None
    columns = []
    try:
        options, settings_sheet, others = read_settings(grids, given)
        try:
            table = read_items(others, replace(options, bad_rows="skip"))
        finally:
            columns = survey(others, options, table.assumed if table else ())
        return Inspection(findings(solve_table(table, options, settings_sheet)), columns, table)
    except InputError as fault:
        return Inspection([("Cannot plan", fault.itemised())], columns, table, fault)


def check_sheet(found: Sequence[tuple[str, str]]) -> Sheet:
    """Build the Check sheet from the findings."""
    (verdict, detail), *rest = found
    look = replace(styles.HEADER, fill=styles.GREEN if verdict == "OK" else styles.RED)
    sheet = Sheet("Check", widths={1: 30, 2: _DETAIL_WIDTH}, header_rows=1, gridlines=False, landscape=True)
    sheet.blocks.append(Block(1, 1, [[verdict], [detail]], [look, look]))
    sheet.heights[1] = height_for(detail, _DETAIL_WIDTH) + 10
    if rest:
        sheet.blocks.append(Block(2, 1, list(zip(*rest, strict=True)), [styles.PARAGRAPH] * 2))
    for row, (_, text) in enumerate(rest[:_MOST_FITTED], 2):
        if len(text) > _DETAIL_WIDTH:
            sheet.heights[row] = height_for(text, _DETAIL_WIDTH)
    return sheet
