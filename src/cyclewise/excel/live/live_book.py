"""The open workbook in desktop Excel. Reading is slow there, so each sheet is read when first needed."""

from collections.abc import Coroutine, Sequence
from typing import Any, TypeVar

from cyclewise.excel.clicks.open_book import OpenBook
from cyclewise.excel.live import publishing
from cyclewise.excel.live.cell_reading import is_empty, read_rows, read_sheet
from cyclewise.excel.live.drawing import draw, draw_cells, wipe
from cyclewise.excel.live.marks import read_mark
from cyclewise.excel.live.session import Session
from cyclewise.excel.live.source import locate
from cyclewise.sheets.cells import Area, Grid
from cyclewise.sheets.layout import Sheet

_CORNER = Area(1, 1, 200, 2)
_SETTINGS_WIDTH = 3
_T = TypeVar("_T")


def finish(work: Coroutine[Any, Any, _T]) -> _T:
    """Run work on a `LiveBook`, which never waits and so needs no event loop."""
    try:
        work.send(None)
    except StopIteration as done:
        result: _T = done.value
        return result
    raise RuntimeError("A button on the ribbon must not wait.")


class LiveBook(OpenBook):
    def __init__(self, session: Session) -> None:
        super().__init__([sheet.name for sheet in session.sheets() if not read_mark(sheet)], session.notes)
        self._session = session
        self._sheets = session.book.sheets
        self._grids: dict[str, Grid] = {}

    def grid(self, name: str) -> Grid:
        if name not in self._grids:
            self.status(f"reading {name}")
            self._grids[name] = read_sheet(self._session, self._sheets[name])
        return self._grids[name]

    def corner(self, name: str) -> Grid:
        return Grid(read_rows(self._session, self._sheets[name], _CORNER), name)

    def inputs(self, *, for_orders: bool = False) -> list[Grid]:
        return locate(self._session, self, whole_lists=for_orders, needs_stock=for_orders)

    def status(self, doing: str) -> None:
        self._session.status(doing)

    async def publish(self, layouts: Sequence[Sheet]) -> list[str]:
        drawn = publishing.publish(self._session, layouts)
        publishing.remind_to_save(self._session)
        return [sheet.name for sheet in drawn]

    async def give(self, layout: Sheet, in_place_of: str | None = None) -> str:
        if in_place_of is None:
            sheet = publishing.add_sheet(self._session, layout.name)
        else:
            sheet = self._sheets[in_place_of]
            publishing.require_unprotected(self._session, sheet)
            wipe(self._session, sheet)
        draw(self._session, sheet, layout)
        publishing.remind_to_save(self._session)
        return str(sheet.name)

    async def add_cells(self, layout: Sheet) -> None:
        sheet = self._sheets[layout.name]
        publishing.require_unprotected(self._session, sheet)
        draw_cells(self._session, sheet, layout)

    async def clear_constant(self, name: str, cell: str) -> bool:
        sheet = self._sheets[name]
        if str(sheet.range(cell).formula).startswith("="):
            return False
        publishing.require_unprotected(self._session, sheet)
        sheet.range(cell).clear_contents()
        return True

    def first_free_row(self, name: str, height: int) -> int:
        sheet = self._sheets[name]
        row = len(self.grid(name).rows) + 1
        while not is_empty(self._session, sheet, Area(row, 1, row + height - 1, _SETTINGS_WIDTH)):
            row += 1  # past formulas that show nothing
        return row

    async def show(self, name: str, cell: str = "A1") -> None:
        sheet = self._sheets[name]
        if cell != "A1" and not self._session.native.is_protected(sheet):
            with self._session.cosmetic("folded rows"):
                sheet.range(cell).rows.hidden = False
        publishing.reveal(self._session, sheet, cell)
