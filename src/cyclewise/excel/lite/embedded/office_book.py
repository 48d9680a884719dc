"""The open workbook in Lite. Report sheets are added, refreshed and removed by the rules of ownership."""

from collections.abc import Sequence

from cyclewise.excel.clicks import sayings
from cyclewise.excel.clicks.earlier_sheets import EarlierSheets
from cyclewise.excel.clicks.open_book import OpenBook
from cyclewise.excel.lite.embedded.office_drawing import draw, draw_cells, wipe
from cyclewise.excel.lite.embedded.office_link import OfficeLink
from cyclewise.excel.lite.embedded.office_reading import Outline, Tab, read_cells, read_grid, read_outline
from cyclewise.sheets.cells import Grid
from cyclewise.sheets.layout import Sheet
from cyclewise.sheets.ownership import MARK_NAME, Mark, free_name, kept_sheet, sheets_read


class OfficeBook(OpenBook):
    def __init__(self, office: OfficeLink, outline: Outline, grids: dict[str, Grid]) -> None:
        super().__init__(list(grids), notes=[])
        self.office = office
        self.outline = outline  # as it was at the click
        self._tabs = {tab.name: tab for tab in outline.tabs}
        self._grids = grids

    @classmethod
    async def read(cls, office: OfficeLink) -> "OfficeBook":
        outline = await read_outline(office)
        own = [tab for tab in outline.tabs if not tab.mark]
        return cls(office, outline, {tab.name: await read_grid(office, tab, outline.date1904) for tab in own})

    def grid(self, name: str) -> Grid:
        return self._grids[name]

    def status(self, doing: str) -> None:
        """Say nothing, as Office.js has no status bar."""

    async def publish(self, layouts: Sequence[Sheet]) -> list[str]:
        roles = [layout.name for layout in layouts]
        earlier = EarlierSheets(self._replaceable(roles), roles)
        # Refuse before anything changes, or half the report would be new and half old.
        for tab in earlier.all:
            _require_unprotected(tab)
        if earlier.changes_structure:
            self._require_free_structure()
        names = [await self._write_marked(layout, earlier.reused.get(layout.name)) for layout in layouts]
        await self.show(names[0])
        for _, tab in earlier.spare:
            await wipe(self.office, tab)
        in_use = await self._sheets_in_use() if earlier.spare else set()
        for role, tab in earlier.spare:
            if tab.name in in_use or await self._has_objects(tab.name):
                await self._mark_and_draw(kept_sheet(role), tab.name, is_marked=True)
            else:
                async with self.office.sheet(tab.name) as sheet:
                    sheet.delete()
        return names

    async def give(self, layout: Sheet, in_place_of: str | None = None) -> str:
        if in_place_of is None:
            name = await self._add_sheet(layout.name)
        else:
            name = in_place_of
            _require_unprotected(self._tabs[name])
            await wipe(self.office, self._tabs[name])
        await draw(self.office, name, layout, self.outline.date1904)
        return name

    async def add_cells(self, layout: Sheet) -> None:
        _require_unprotected(self._tabs[layout.name])
        await draw_cells(self.office, layout.name, layout, self.outline.date1904)

    async def clear_constant(self, name: str, cell: str) -> bool:
        async with self.office.context() as context:
            cells = context.workbook.worksheets.getItem(name).getRange(cell)
            cells.load("formulas")
            await context.sync()
            if str(cells.formulas[0][0]).startswith("="):
                return False
            _require_unprotected(self._tabs[name])
            cells.clear("Contents")
            return True

    def first_free_row(self, name: str, height: int) -> int:
        return self._tabs[name].used.bottom + 1

    async def show(self, name: str, cell: str = "A1") -> None:
        is_protected = name in self._tabs and self._tabs[name].protected
        async with self.office.cosmetic(name, "the sheet to show") as sheet:
            if name in self._tabs and self._tabs[name].hidden:
                sheet.visibility = "Visible"
            if cell != "A1" and not is_protected:
                sheet.getRange(cell).rowHidden = False
            sheet.activate()
            sheet.getRange(cell).select()

    def _replaceable(self, roles: Sequence[str]) -> list[tuple[str, Tab]]:
        """List the role and the tab of each sheet of ours that these roles replace."""
        return [
            (mark.role, tab)
            for tab in self.outline.tabs
            if (mark := tab.mark) and mark.is_replaced_by(roles)
            if mark.still_ours(tab.name, [tab.used]) and not tab.has_tables
        ]

    async def _write_marked(self, layout: Sheet, earlier: Tab | None) -> str:
        if earlier:
            name = earlier.name
            await wipe(self.office, earlier)
        else:
            name = await self._add_sheet(layout.name)
            if name != layout.name:
                self.notes.append(sayings.name_taken(layout.name, name))
        await self._mark_and_draw(layout, name, is_marked=earlier is not None)
        return name

    async def _mark_and_draw(self, layout: Sheet, name: str, *, is_marked: bool) -> None:
        """The mark comes first, so that a click after a failure reuses the sheet."""
        async with self.office.sheet(name) as sheet:
            if is_marked:
                sheet.names.getItem(MARK_NAME).delete()
            sheet.names.add(MARK_NAME, f"={Mark.of(layout, name).formula()}").visible = False
        await draw(self.office, name, layout, self.outline.date1904)

    async def _add_sheet(self, wanted: str) -> str:
        self._require_free_structure()
        name = free_name(wanted, list(self._tabs))
        async with self.office.context() as context:
            context.workbook.worksheets.add(name)
        return name

    async def _has_objects(self, name: str) -> bool:
        """Tell whether a wiped sheet holds a chart, picture or comment, which must then be the user's."""
        async with self.office.context() as context:
            sheet = context.workbook.worksheets.getItem(name)
            counts = [each.getCount() for each in (sheet.charts, sheet.shapes, sheet.comments)]
            await context.sync()
            return any(count.value for count in counts)

    async def _sheets_in_use(self) -> set[str]:
        """Find the sheets that the workbook's defined names and the formulas in its cells refer to."""
        names = list(self._tabs)
        in_use: set[str] = set()
        for formula in self.outline.defined_names.values():
            in_use |= sheets_read(formula, names)
        for tab in self.outline.tabs:
            for formula in tab.defined_names.values():
                in_use |= sheets_read(formula, names, scope=tab.name)
            for row in await read_cells(self.office, tab, "formulas"):
                for entry in row:
                    if isinstance(entry, str) and entry.startswith("="):
                        in_use |= sheets_read(entry, names)
        return in_use

    def _require_free_structure(self) -> None:
        if self.outline.protected:
            raise sayings.protected_workbook()


def _require_unprotected(tab: Tab) -> None:
    if tab.protected:
        raise sayings.protected_sheet(tab.name)
