"""The commands' jobs, on the open workbook. Each returns its message, or raises `InputError`."""

from collections.abc import Callable, Coroutine, Sequence
from typing import Any

from cyclewise import pipeline, weekly
from cyclewise.errors import InputError
from cyclewise.excel.clicks.asking import ask_about_columns, asks_for_columns, inputs_or_ask, write_columns
from cyclewise.excel.clicks.open_book import OpenBook
from cyclewise.excel.clicks.sayings import paragraphs
from cyclewise.excel.clicks.settings_cells import clear_options, point_to_options
from cyclewise.itemlist.item_table import ItemTable
from cyclewise.itemlist.survey import survey
from cyclewise.report import (
    adopted_message,
    headline,
    ordered_message,
    ordered_sheet,
    replay_words,
    report_sheets,
    schedule_sheet,
    sentences,
)
from cyclewise.report.check import check_sheet, inspect_data
from cyclewise.sheets.cell_text import quoted
from cyclewise.sheets.cells import Grid
from cyclewise.wording import counted, listed


async def group_items(book: OpenBook) -> str:
    async with inputs_or_ask(book) as grids:
        book.status("finding the cheapest groups")
        result = pipeline.run(grids)
    names = await _publish_report(book, result)
    await _offer_guesses(book, grids, result.table)
    return paragraphs(headline(result), *_about_plan(result, names))


async def adopt_plan(book: OpenBook) -> str:
    async with inputs_or_ask(book) as grids:
        book.status("finding the cheapest groups")
        adopted = weekly.adopt(grids)
    result = adopted.result
    names = await _publish_report(book, result)
    schedule = await book.give(schedule_sheet(adopted), adopted.earlier)
    try:
        await _keep_for_next_week(book, grids, result)
    except InputError as protected:  # the plan is adopted all the same
        book.notes.append(str(protected))
    await book.show(schedule)
    await _offer_guesses(book, grids, result.table)
    return paragraphs(
        f"{adopted_message(adopted)} {sentences.proof(result)}",
        *_about_plan(result, names),
        f"Sheet '{schedule}' keeps the cycles and dates, and is yours to edit. Each week, paste in fresh "
        "stock figures and click Order now.",
    )


async def order_now(book: OpenBook) -> str:
    async with inputs_or_ask(book, for_orders=True) as grids:
        book.status("working out the orders")
        ordered = weekly.order(grids)
    (name,) = await book.publish([ordered_sheet(ordered)])
    await _offer_guesses(book, grids, ordered.table)
    return paragraphs(ordered_message(ordered), f"{_source(ordered.table)} The orders are on sheet '{name}'.")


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
        await book.show(check)
        where += f" Sheet '{columns}' shows what each column is read as, and lets you change it."
    if fault:
        await point_to_options(book, fault)
        if inspection.columns and asks_for_columns(fault):
            await book.show(columns)
    return paragraphs(f"{verdict}. {detail}", where)


async def _publish_report(book: OpenBook, result: pipeline.Result) -> list[str]:
    """Draw a plan's report, and return the names of the sheets that are on show."""
    layouts = report_sheets(result)
    names = await book.publish(layouts)
    return [name for name, layout in zip(names, layouts, strict=True) if not layout.hidden]


async def _offer_guesses(book: OpenBook, grids: Sequence[Grid], table: ItemTable) -> None:
    if table.assumed:
        await ask_about_columns(book, grids, table.assumed)


async def _keep_for_next_week(book: OpenBook, grids: Sequence[Grid], result: pipeline.Result) -> None:
    """Clear the dates that belong to this export, and record how it was read for the next one."""
    if cleared := await clear_options(book, weekly.NOT_KEPT):
        book.notes.append(f"Cleared on the Settings sheet, as next week's figures differ: {listed(cleared)}.")
    if not result.table.assumed:  # guesses are written when they are offered
        options, _, data = pipeline.read_settings(grids, {})
        await write_columns(book, survey(data, options, ()))


def _about_plan(result: pipeline.Result, report_names: Sequence[str]) -> list[str | None]:
    warnings = counted(len(result.warnings), "warning")
    return [
        result.plan.cautions.whole_packs,
        replay_words.verdict(result),
        sentences.assumed(result),
        sentences.implied(result),
        sentences.skipped(result),
        " ".join(result.plan.cautions.caps),
        sentences.out_of_reach(result),
        f"Before you order, read the {warnings}." if result.warnings else None,
        f"{_source(result.table)} The report is in: {', '.join(report_names)}.",
    ]


def _source(table: ItemTable) -> str:
    lookups = f", with fields from {listed(table.lookups, name=quoted)}" if table.lookups else ""
    return f"The items are from sheet '{table.sheet}'{lookups}."


# By the label of their button.
JOBS: dict[str, Callable[[OpenBook], Coroutine[Any, Any, str]]] = {
    "Group items": group_items,
    "Adopt plan": adopt_plan,
    "Order now": order_now,
    "Check data": check_data,
}
