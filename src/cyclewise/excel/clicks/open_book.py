"""The open workbook, as the buttons need it. `live/` provides it for the ribbon, and `lite/` for Lite."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property

from cyclewise.excel.clicks.exports import earlier_exports
from cyclewise.pipeline import holds_data, read_settings
from cyclewise.schema.column_picks import COLUMNS_NAME, is_columns_sheet
from cyclewise.schema.schedule_cells import SCHEDULE_NAME, is_damaged_schedule, is_schedule_sheet
from cyclewise.schema.settings import split_settings
from cyclewise.sheets.cells import Grid
from cyclewise.sheets.layout import Sheet


class OpenBook(ABC):
    """The workbook during one click. It reads the user's own sheets as they were at the click.

    The methods that change it are coroutines, because Lite must wait for Excel. They raise `InputError`,
    before changing anything, if the workbook or the sheet is protected.
    """

    def __init__(self, names: Sequence[str], notes: list[str]) -> None:
        self.names = names  # of the user's own sheets, which are all but our reports
        self.notes = notes  # said after the button's own message

    @abstractmethod
    def grid(self, name: str) -> Grid:
        """Read one of the user's sheets, from A1."""

    def corner(self, name: str) -> Grid:
        """Read at least enough of a sheet to tell whether it is Settings, Columns or our live results."""
        return self.grid(name)

    def inputs(self, *, for_orders: bool = False) -> list[Grid]:
        """Return the sheets to plan or to order from, with any Settings, Columns and Schedule."""
        return self.whole_book()

    @abstractmethod
    def status(self, doing: str) -> None:
        """Show what the button is doing, where there is a place for that."""

    @abstractmethod
    async def publish(self, layouts: Sequence[Sheet]) -> list[str]:
        """Draw report sheets in place of those that they replace, show the first, and return their names."""

    @abstractmethod
    async def give(self, layout: Sheet, in_place_of: str | None = None) -> str:
        """Draw a sheet that becomes the user's, and return its name."""

    @abstractmethod
    async def add_cells(self, layout: Sheet) -> None:
        """Draw the layout's cells on the sheet of its name, and leave the rest of that sheet alone."""

    @abstractmethod
    async def clear_constant(self, name: str, cell: str) -> bool:
        """Empty a cell unless it holds a formula, and tell whether it was emptied."""

    @abstractmethod
    def first_free_row(self, name: str, height: int) -> int:
        """Find where this many rows can be added below a sheet's entries."""

    @abstractmethod
    async def show(self, name: str, cell: str = "A1") -> None:
        """Bring a cell into view and select it, even if its sheet or its row is hidden."""

    def all(self) -> list[Grid]:
        return [self.grid(name) for name in self.names]

    def whole_book(self) -> list[Grid]:
        """Return all the user's sheets, but for exports that the one named in `sheet` has replaced."""
        grids = self.all()
        options, _, data = read_settings(grids, {})
        for chosen in data:
            if options.sheet and options.sheet.casefold() == str(chosen.sheet).casefold():
                earlier = earlier_exports(chosen, [grid for grid in data if grid is not chosen], options)
                return [grid for grid in grids if grid not in earlier]
        return grids

    @property
    def settings(self) -> Grid | None:
        """The Settings sheet that is in force."""
        corner, _ = self._corners
        return None if corner is None else self.grid(str(corner.sheet))

    @property
    def columns(self) -> Grid | None:
        """The Columns sheet that is in force."""
        _, others = self._corners
        found = [self.grid(str(corner.sheet)) for corner in others if is_columns_sheet(corner)]
        return min(filter(is_columns_sheet, found), key=lambda grid: grid.sheet != COLUMNS_NAME, default=None)

    @property
    def schedules(self) -> list[Grid]:
        """The Schedule and any copies, even if an edit has spoilt their headers."""
        named = [name for name in self.names if name.casefold().startswith(SCHEDULE_NAME.casefold())]
        return [
            grid for grid in map(self.grid, named) if is_schedule_sheet(grid) or is_damaged_schedule(grid)
        ]

    @property
    def others(self) -> list[str]:
        """The names of the sheets that may hold items."""
        _, others = self._corners
        schedules = [grid.sheet for grid in self.schedules]
        return [
            str(corner.sheet) for corner in others if holds_data(corner) and corner.sheet not in schedules
        ]

    @cached_property
    def _corners(self) -> tuple[Grid | None, list[Grid]]:
        return split_settings([self.corner(name) for name in self.names])
