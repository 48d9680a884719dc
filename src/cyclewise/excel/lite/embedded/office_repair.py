"""Repair formulas, in Lite.

Formulas in a workbook that was opened before Lite was installed can stay on #NAME?. Entering them again
cures that, and recalculating does not.
"""

import re

from cyclewise.excel.clicks.sayings import protected_sheet
from cyclewise.excel.lite.embedded.office_book import OfficeBook
from cyclewise.excel.lite.embedded.office_reading import Tab, read_cells
from cyclewise.functions.declarations import FUNCTIONS
from cyclewise.sheets.cells import Area
from cyclewise.wording import counted, listed

# What Excel may show before our function's name: the installed add-in, or its mark on an unknown function.
_PREFIX = r"'(?:[^']|'')*cyclewise[^']*\.xlam'!|cyclewise\.xlam!|_xldudf_|_xludf\."
_CALL = rf"(?<![\w.!])(?:{_PREFIX})*(?P<function>{'|'.join(FUNCTIONS)})(?=\()"
_PASSED_OVER = r""""(?:[^"]|"")*"|'(?:[^']|'')*'|\[[^]]*\]"""  # text, a sheet's name, or a table's column
_TOKEN = re.compile(f"{_CALL}|{_PASSED_OVER}", re.IGNORECASE)


async def repair_formulas(book: OfficeBook) -> str:
    found = [(tab, await _our_formulas(book, tab)) for tab in book.outline.tabs if tab.name in book.names]
    for tab, formulas in found:
        if formulas and tab.protected:
            raise protected_sheet(tab.name)
    entered = 0
    refused = []
    for tab, formulas in found:
        for address, formula in formulas.items():
            try:
                async with book.office.sheet(tab.name) as sheet:
                    sheet.getRange(address).formulas = [[formula]]
                entered += 1
            except Exception:  # as it does for a part of a Ctrl+Shift+Enter array
                refused.append(f"{tab.name}!{address}")
    if refused:
        book.notes.append(f"Excel would not change {listed(refused)}. Enter those formulas again by hand.")
    return f"Entered {counted(entered, 'formula')} again. If one still shows an error, click Check data."


def with_bare_calls(formula: str) -> str | None:
    """Return the formula with each of our calls under its bare name, or None if it calls none of ours."""
    if not any(token["function"] for token in _TOKEN.finditer(formula)):
        return None
    return _TOKEN.sub(lambda token: token["function"] or token[0], formula)


async def _our_formulas(book: OfficeBook, tab: Tab) -> dict[str, str]:
    """Return each formula that calls us, as it should be entered, by its address."""
    values = book.grid(tab.name).rows
    formulas = {}
    for row, entries in enumerate(await read_cells(book.office, tab, "formulas")):
        for column, entry in enumerate(entries):
            # Text that starts with = is its own value.
            is_formula = isinstance(entry, str) and entry.startswith("=") and entry != values[row][column]
            if is_formula and (bare := with_bare_calls(entry)):
                formulas[Area.at(row + 1, column + 1).address()] = bare
    return formulas
