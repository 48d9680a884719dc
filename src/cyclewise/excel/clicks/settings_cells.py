"""The Settings button, and the way to an option's cell when a message asks for it."""

from collections.abc import Sequence
from contextlib import AbstractContextManager, suppress
from typing import NamedTuple

from cyclewise.errors import InputError, options_in_cells
from cyclewise.excel.clicks.open_book import OpenBook
from cyclewise.schema.option_parsing import spelling
from cyclewise.schema.option_places import option_places
from cyclewise.schema.options import OPTIONS
from cyclewise.schema.settings import add_option, settings_sheet
from cyclewise.sheets.cells import Grid, is_blank
from cyclewise.sheets.layout import Sheet
from cyclewise.wording import listed


class SettingsPlace(NamedTuple):
    sheet: str
    rows: dict[str, int]  # by option


async def show_settings(book: OpenBook) -> None:
    place = await complete_settings(book)
    await book.show(place.sheet)


async def complete_settings(book: OpenBook) -> SettingsPlace:
    """Make the Settings sheet, or add any options that it lacks."""
    if book.settings is None:
        layout = settings_sheet()
        name = await book.give(layout)
        book.notes.append(
            f"The new sheet '{name}' starts from whole weeks. For cycles of any length, clear base."
        )
        return SettingsPlace(name, _rows_drawn(layout))
    place = SettingsPlace(str(book.settings.sheet), _option_rows(book.settings))
    try:
        place.rows.update(await _add_missing(book, place))
    except InputError as protected:  # the options that it has are still of use
        book.notes.append(str(protected))
    return place


def naming_cells(book: OpenBook) -> AbstractContextManager[None]:
    """Return a context in which messages name each option's cell on the Settings sheet."""
    with suppress(InputError):  # there are several: the button's own work will say so
        if book.settings:
            return options_in_cells(option_places(book.settings))
    return options_in_cells({"": "on the Settings sheet"})


async def point_to_options(book: OpenBook, fault: InputError) -> None:
    """Unfold the options that the fault asks for, select the first, and say so."""
    # A missing sheet may mean that this is not the list at all.
    asked = [each.option for each in fault.as_questions() if each.option not in ("sheet", "column")]
    options = list(dict.fromkeys(asked))
    if not options:
        return
    with suppress(InputError):  # the workbook is protected: the fault itself matters more
        place = await complete_settings(book)
        for option in reversed(options):
            await book.show(place.sheet, f"B{place.rows.get(option, 1)}")
        book.notes.append(
            f"On sheet '{place.sheet}', fill in {listed(options)} in column B. Then click again."
        )


async def clear_options(book: OpenBook, names: Sequence[str]) -> list[str]:
    """Empty those of these options that were typed in, and return their names. A formula is left."""
    settings = book.settings
    if settings is None:
        return []
    cleared = []
    for name, row in _option_rows(settings).items():
        is_given = name in names and not all(map(is_blank, settings.rows[row - 1][1:2]))
        if is_given and await book.clear_constant(str(settings.sheet), f"B{row}"):
            cleared.append(name)
    return cleared


def _option_rows(settings: Grid) -> dict[str, int]:
    return {spelling(row[0]): number for number, row in enumerate(settings.rows, settings.top) if row}


def _rows_drawn(layout: Sheet) -> dict[str, int]:
    return {spelling(block.columns[0][0]): block.top for block in layout.blocks if block.left == 1}


async def _add_missing(book: OpenBook, place: SettingsPlace) -> dict[str, int]:
    """Add the options that the sheet lacks below its entries, and return their rows."""
    missing = [option for name, option in OPTIONS.items() if name not in place.rows]
    if not missing:
        return {}
    first = book.first_free_row(place.sheet, len(missing))
    layout = Sheet(place.sheet)
    for row, option in enumerate(missing, first):
        add_option(layout, row, option)
    await book.add_cells(layout)
    book.notes.append(f"Options added from row {first}: {', '.join(option.name for option in missing)}.")
    return _rows_drawn(layout)
