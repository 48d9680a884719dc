"""Take the user to the cell in which a question can be answered, or a fault mended."""

from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager, suppress

from cyclewise import pipeline
from cyclewise.errors import InputError
from cyclewise.excel.clicks.open_book import OpenBook
from cyclewise.excel.clicks.settings_cells import point_to_options
from cyclewise.itemlist.survey import SurveyedColumn, survey
from cyclewise.report.columns_sheet import columns_sheet, has_additions
from cyclewise.sheets.cells import Grid


@asynccontextmanager
async def inputs_or_ask(book: OpenBook, *, for_orders: bool = False) -> AsyncIterator[list[Grid]]:
    """Give the sheets to work on. If the work refuses them, open the place where that can be put right."""
    grids: list[Grid] = []
    try:
        grids = book.inputs(for_orders=for_orders)
        yield grids
    except InputError as fault:
        if fault.cell:
            await book.show(*fault.cell)
        else:
            await point_to_options(book, fault)
            if asks_for_columns(fault):
                await ask_about_columns(book, grids, ())
        raise


def asks_for_columns(fault: InputError) -> bool:
    return any(question.option == "column" for question in fault.as_questions())


async def ask_about_columns(
    book: OpenBook, grids: Sequence[Grid], assumed: Sequence[tuple[str, str]]
) -> None:
    """Open the Columns sheet at its first guess, unless choosing there would settle nothing."""
    with suppress(InputError):  # the workbook is protected: the result or the fault matters more
        options, _, data = pipeline.read_settings(grids, {})
        columns = survey(data, options, assumed)
        guessed = [row for row, column in enumerate(columns, 2) if column.doubt]
        if guessed or (columns and not assumed and not options.column):
            name = await write_columns(book, columns)
            await book.show(name, f"E{min(guessed, default=2)}")
            book.notes.append(
                f"Sheet '{name}' is now open. Under Read as, choose what each column is, which also "
                "confirms a guess. Then click again."
            )


async def write_columns(book: OpenBook, columns: Sequence[SurveyedColumn]) -> str:
    """Draw the Columns sheet, or bring it up to date unless the user has added cells to it."""
    earlier = book.columns
    if earlier and has_additions(earlier):
        return str(earlier.sheet)
    return await book.give(columns_sheet(columns), earlier.sheet if earlier else None)
