"""Our sheets in the user's workbook: added, refreshed in place, and removed."""

from collections.abc import Iterator, Sequence

import xlwings as xw

from cyclewise.excel.clicks import sayings
from cyclewise.excel.clicks.earlier_sheets import EarlierSheets
from cyclewise.excel.live.cell_reading import is_empty, is_visible, sheets_in_use
from cyclewise.excel.live.drawing import draw, wipe
from cyclewise.excel.live.marks import read_mark, write_name
from cyclewise.excel.live.session import Session, calculation_paused
from cyclewise.sheets.layout import Sheet
from cyclewise.sheets.ownership import MARK_NAME, Mark, free_name, kept_sheet

_ONE_SHEET_FILES = (".csv", ".tsv", ".txt")


def publish(session: Session, layouts: Sequence[Sheet]) -> list[xw.Sheet]:
    """Draw the sheets and show the first. The sheets that they replace are reused, emptied or removed."""
    roles = [layout.name for layout in layouts]
    earlier = EarlierSheets(list(_replaceable(session, roles)), roles)
    # Refuse before anything changes, or half the report would be new and half old.
    for sheet in earlier.all:
        require_unprotected(session, sheet)
    if earlier.changes_structure:
        require_free_structure(session)
    drawn: list[xw.Sheet] = []
    with calculation_paused(session):
        for layout in layouts:
            drawn.append(earlier.reused.get(layout.name) or _add_marked(session, layout, drawn))
        for sheet in earlier.all:
            wipe(session, sheet)
        in_use = sheets_in_use(session) if earlier.spare else set()
        for role, sheet in earlier.spare:
            # Our charts have been wiped, so any note, picture or chart still there is the user's.
            if sheet.name in in_use or len(sheet.shapes) or len(sheet.charts):
                _write(session, sheet, kept_sheet(role))
            else:
                sheet.delete()
        for sheet, layout in zip(drawn, layouts, strict=True):
            _write(session, sheet, layout)
    reveal(session, drawn[0])
    return drawn


def add_sheet(session: Session, wanted: str, after: xw.Sheet | None = None) -> xw.Sheet:
    """Add a sheet under the nearest free name, by default after the last visible sheet."""
    require_free_structure(session)
    name = free_name(wanted, session.native.sheet_names(session.book))
    last = [sheet for sheet in session.sheets() if is_visible(sheet)][-1]
    session.native.show(last)  # with several sheets selected, Excel would add as many
    return session.book.sheets.add(name, after=after or last)


def reveal(session: Session, sheet: xw.Sheet, cell: str = "A1") -> None:
    with session.cosmetic("the sheet to show"):
        if not is_visible(sheet):
            sheet.visible = True
        session.native.show(sheet)
        sheet.range(cell).select()


def remind_to_save(session: Session) -> None:
    """Tell the user to use Save As if Save would not keep what was added."""
    if session.book.name.casefold().endswith(_ONE_SHEET_FILES):
        reminder = "A text file holds one sheet. To keep these, use Save As and choose .xlsx."
    elif session.native.is_read_only(session.book):
        reminder = "This workbook is read-only. To keep the changes, use Save As."
    else:
        return
    if reminder not in session.notes:
        session.notes.append(reminder)


def require_unprotected(session: Session, sheet: xw.Sheet) -> None:
    if session.native.is_protected(sheet):
        raise sayings.protected_sheet(sheet.name)


def require_free_structure(session: Session) -> None:
    if session.native.structure_is_protected(session.book):
        raise sayings.protected_workbook()


def _replaceable(session: Session, roles: Sequence[str]) -> Iterator[tuple[str, xw.Sheet]]:
    """Yield the role and the sheet of each sheet of ours that these roles replace."""
    for sheet in session.sheets():
        mark = read_mark(sheet)
        if mark and mark.is_replaced_by(roles):
            filled = (area for area in mark.margins() if not is_empty(session, sheet, area))
            if mark.still_ours(sheet.name, filled):
                yield mark.role, sheet


def _add_marked(session: Session, layout: Sheet, drawn: Sequence[xw.Sheet]) -> xw.Sheet:
    sheet = add_sheet(session, layout.name, next(filter(is_visible, reversed(drawn)), None))
    _mark(session, sheet, layout)  # at once, so that a click after a failure reuses the sheet
    if sheet.name != layout.name:
        session.notes.append(sayings.name_taken(layout.name, sheet.name))
    return sheet


def _mark(session: Session, sheet: xw.Sheet, layout: Sheet) -> None:
    with session.cosmetic("the marks that let a second click refresh these sheets"):
        write_name(session, sheet, MARK_NAME, Mark.of(layout, sheet.name).formula())


def _write(session: Session, sheet: xw.Sheet, layout: Sheet) -> None:
    session.status(f"writing {sheet.name}")
    _mark(session, sheet, layout)
    draw(session, sheet, layout)
