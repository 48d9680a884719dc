"""Which cells hold the items: those selected, those of the last report, or whichever list can be found."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from cyclewise.errors import InputError
from cyclewise.excel.clicks.exports import has_stock, try_reading
from cyclewise.excel.clicks.open_book import OpenBook
from cyclewise.excel.event_log import passed_over
from cyclewise.excel.live.cell_reading import area_of, overlap
from cyclewise.excel.live.lookup_sheets import OtherSheets
from cyclewise.excel.live.marks import SOURCE_NAME, read_name, split_reference, write_name
from cyclewise.excel.live.session import Session
from cyclewise.itemlist import find_table
from cyclewise.pipeline import read_settings
from cyclewise.schema.options import Options
from cyclewise.sheets.cells import Area, Grid, quote_sheet


class Selection(NamedTuple):
    sheet: str
    area: Area

    @property
    def is_block(self) -> bool:
        """Whether at least two rows and two columns are selected. A smaller selection points at a list."""
        return self.area.bottom > self.area.top and self.area.right > self.area.left

    def reference(self) -> str:
        return f"{quote_sheet(self.sheet)}!{self.area.address(fixed=True)}"


def locate(
    session: Session, book: OpenBook, *, whole_lists: bool = False, needs_stock: bool = False
) -> list[Grid]:
    """Return the grids to work from: the items, any Settings, Columns and Schedule, and any lookups.

    With `whole_lists`, selecting some of a list's rows selects the whole list. With `needs_stock`, the
    selection counts only on a list that has its own stock figures, since the user may just have pasted
    stock or open orders beside the list that was adopted.
    """
    settings = [grid for grid in (book.settings, book.columns) if grid]
    options = read_settings(settings, {})[0]
    for selection in _selections(session, book, options, needs_stock=needs_stock):
        grid = book.grid(selection.sheet)
        if options.sheet and options.sheet.casefold() not in map(
            str.casefold, (selection.sheet, *grid.tables)
        ):
            _pass_over(session, selection, f"the option sheet says '{options.sheet}'")
            continue
        whole = _found(grid, options)
        if whole and _stands_for(selection.area, whole, whole_lists):
            # A pointer, unlike a block, is still right when the list has grown.
            selection = selection._replace(area=Area.at(whole.top, whole.left))
        found = _list_at(session, grid, whole, selection, options)
        if found is None:
            _pass_over(session, selection, "no item list was found there")
            continue
        others = OtherSheets(session, book, found, options)
        if not selection.is_block and others.hold_the_real_list():
            session.notes.append(f"The list on '{selection.sheet}' cannot be planned, so it was not used.")
            continue
        _remember(session, book, selection)
        return [*settings, *book.schedules, found, *others.as_lookups()]
    return book.whole_book()


def _selections(
    session: Session, book: OpenBook, options: Options, *, needs_stock: bool
) -> Iterator[Selection]:
    """Yield the present selection, if it may be in a list, and then the one that was last planned."""
    now = _selected(session)
    if now and now.sheet in book.others and (not needs_stock or has_stock(book.grid(now.sheet), options)):
        yield now
    for name in book.others:
        sheet = session.book.sheets[name]
        address = split_reference(read_name(sheet, SOURCE_NAME))[1]
        if address.startswith("$"):  # not #REF!
            yield Selection(name, area_of(sheet.range(address)))


def _pass_over(session: Session, selection: Selection, reason: str) -> None:
    if selection.is_block:
        session.notes.append(f"The selection {selection.reference()} was not used: {reason}.")


def _stands_for(area: Area, whole: Area, whole_lists: bool) -> bool:
    if not area.overlaps(whole):
        return False
    if area.top > whole.top:
        return whole_lists or (area.top == whole.top + 1 and area.bottom >= whole.bottom)
    return area.bottom >= whole.bottom and area.left <= whole.left and area.right >= whole.right


def _selected(session: Session) -> Selection | None:
    with passed_over("reading the selection"):  # a chart or a picture may be selected
        cells = session.app.selection
        if cells.sheet.book.name == session.book.name:
            # Of several separate ranges, xlwings sees only the first: that is no more than a pointer.
            several = any(mark in cells.address for mark in ",;")
            return Selection(cells.sheet.name, area_of(cells[0, 0] if several else cells))
    return None


def _remember(session: Session, book: OpenBook, selection: Selection) -> None:
    with passed_over("remembering the list"):  # without it, the next click looks for the list again
        for name in book.others:
            reference = selection.reference() if name == selection.sheet else None
            write_name(session, session.book.sheets[name], SOURCE_NAME, reference)


def _list_at(
    session: Session, grid: Grid, whole: Area | None, selection: Selection, options: Options
) -> Grid | None:
    if selection.is_block:
        return _selected_block(session, grid, whole, selection.area, options)
    for area in grid.tables.values():
        if _holds(area, selection.area) and _found(table := _crop(grid, area), options):
            return table
    if not (whole and _holds(whole, selection.area)):
        with passed_over("finding the selected list"):  # Excel refuses on a protected sheet
            around = session.book.sheets[selection.sheet].range(selection.area.address()).current_region
            found = _found(region := _crop(grid, area_of(around)), options)
            if found and not (whole and found.overlaps(whole)):
                return region
    return grid if whole else None


def _selected_block(
    session: Session, grid: Grid, whole: Area | None, area: Area, options: Options
) -> Grid | None:
    """Return the selected block as a list. Rows inside a list get its headers and all its columns."""
    part = replace(_crop(grid, area), from_file=False)  # chosen by the user, so it may be three bare columns
    found = _found(part, options)
    if whole and _holds(whole, area) and (area.top > whole.top or not try_reading([part], options)):
        part = _under_headers(grid, whole, area)
        found = area
    if found is None:
        return None
    if whole is None or found.top > whole.top or found.bottom < whole.bottom:
        session.notes.append(
            f"Only the selected rows, {found.top} to {min(found.bottom, len(grid.rows))}, were used. "
            "For a whole list, select one cell in it."
        )
    return part


def _under_headers(grid: Grid, whole: Area, rows: Area) -> Grid:
    part = _crop(grid, whole._replace(bottom=min(rows.bottom, whole.bottom)))
    gap = max(0, rows.top - whole.top - 1)  # left blank, so that rows keep their numbers
    area = whole._replace(bottom=whole.top + len(part.rows) - 1)
    return replace(part, rows=[part.rows[0], *[()] * gap, *part.rows[gap + 1 :]], tables={"selection": area})


def _found(grid: Grid, options: Options) -> Area | None:
    try:
        return find_table([grid], options)[1]
    except InputError:
        return None


def _holds(outer: Area, inner: Area) -> bool:
    """Whether `inner` starts in `outer`."""
    return outer.top <= inner.top <= outer.bottom and inner.left <= outer.right and inner.right >= outer.left


def _crop(grid: Grid, area: Area) -> Grid:
    """Cut an area out of a grid that starts at A1."""
    rows = [row[area.left - 1 : area.right] for row in grid.rows[area.top - 1 : area.bottom]]
    tables = {name: table for name, table in grid.tables.items() if overlap(table, area) == table}
    return replace(grid, rows=rows, top=area.top, left=area.left, tables=tables, hidden=False)
