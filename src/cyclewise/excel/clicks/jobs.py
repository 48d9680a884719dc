"""The commands' jobs, on the open workbook. Each returns its message, or raises `InputError`."""

from collections.abc import Callable, Coroutine, Sequence
from typing import Any

from cyclewise import pipeline
from cyclewise.errors import InputError
from cyclewise.excel.clicks.asking import ask_about_columns, inputs_or_ask, write_columns
from cyclewise.excel.clicks.open_book import OpenBook
from cyclewise.excel.clicks.sayings import paragraphs
from cyclewise.excel.clicks.settings_cells import point_to_option
from cyclewise.report import headline, report_sheets, sentences
from cyclewise.report.check import check_sheet, inspect_data
from cyclewise.sheets.cell_text import quoted
from cyclewise.sheets.cells import Grid
from cyclewise.wording import counted, listed


async def group_items(book: OpenBook) -> str:
    async with inputs_or_ask(book) as grids:
        book.status("finding the cheapest groups")
        result = pipeline.run(grids)
    return await _report(book, grids, result)


async def check_data(book: OpenBook) -> str:
    try:
        grids = book.inputs()
    except InputError:  # in the settings: the check meets it again, as its finding
        grids = book.all()
    book.status("checking")
    inspection = inspect_data(grids, {})
    (check,) = await book.publish([check_sheet(inspection.findings)])
    verdict, detail = inspection.findings[0]
    where = f"The details are on sheet '{check}'."
    fault = inspection.fault
    if inspection.columns:
        columns = await write_columns(book, inspection.columns)
        await book.show(columns if fault and fault.option == "column" else check)
        where += f" Sheet '{columns}' shows what each column is read as, and lets you change it."
    if fault and fault.option != "column":
        await point_to_option(book, fault)
    return paragraphs(f"{verdict}. {detail}", where)


async def _report(book: OpenBook, grids: Sequence[Grid], result: pipeline.Result) -> str:
    """Draw a plan's report, offer any guess for confirming, and return the message."""
    layouts = report_sheets(result)
    names = await book.publish(layouts)
    shown = [name for name, layout in zip(names, layouts, strict=True) if not layout.hidden]
    table = result.table
    if table.assumed:
        await ask_about_columns(book, grids, table.assumed)
    lookups = f", with fields from {listed(table.lookups, name=quoted)}" if table.lookups else ""
    warnings = counted(len(result.warnings), "warning")
    return paragraphs(
        headline(result),
        result.plan.cautions.whole_packs,
        sentences.assumed(result),
        sentences.implied(result),
        sentences.skipped(result),
        " ".join(result.plan.cautions.caps),
        sentences.out_of_reach(result),
        f"Before you order, read the {warnings}." if result.warnings else None,
        f"The items are from sheet '{table.sheet}'{lookups}. The report is in: {', '.join(shown)}.",
    )


# By the label of their button.
JOBS: dict[str, Callable[[OpenBook], Coroutine[Any, Any, str]]] = {
    "Group items": group_items,
    "Check data": check_data,
}
