"""The buttons in Lite's task pane, which shows what they print."""

from collections.abc import Awaitable, Callable
from typing import Any

from cyclewise.errors import InputError
from cyclewise.excel.clicks.jobs import JOBS
from cyclewise.excel.clicks.sayings import CALCULATED_FIRST, could_not_finish, formatting_refused, paragraphs
from cyclewise.excel.clicks.settings_cells import naming_cells, show_settings
from cyclewise.excel.lite.embedded.office_book import OfficeBook
from cyclewise.excel.lite.embedded.office_link import OfficeLink
from cyclewise.excel.lite.embedded.office_repair import repair_formulas

BUTTONS: dict[str, Callable[[OfficeBook], Awaitable[str | None]]] = {
    **JOBS,
    "Settings": show_settings,
    "Repair formulas": repair_formulas,
}


async def press(label: str, workbook: Any) -> None:
    if not hasattr(workbook, "officejs"):
        print("The buttons need xlwings 0.37.13 or later. Say so in requirements.txt, and restart Lite.")
        return
    try:
        print(await _work(label, OfficeLink(workbook)))
    except Exception as error:  # a traceback helps no planner
        print(could_not_finish(label, error, "restart Lite, and report this if it happens again"))


async def _work(label: str, office: OfficeLink) -> str:
    calculated = CALCULATED_FIRST if await _catch_up(office) else None
    book = await OfficeBook.read(office)
    try:
        with naming_cells(book):
            said = await BUTTONS[label](book)
    except InputError as fault:
        said = fault.itemised()
    return paragraphs(said, calculated, *book.notes, formatting_refused(office.left_out))


async def _catch_up(office: OfficeLink) -> bool:
    """Calculate the workbook if its calculation is manual, and tell whether it was."""
    async with office.context() as context:
        excel = context.workbook.application
        excel.load("calculationMode")
        await context.sync()
        is_manual: bool = excel.calculationMode == "Manual"
        if is_manual:
            excel.calculate("Recalculate")
    return is_manual
