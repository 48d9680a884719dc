"""An item list as it was read: the usable rows, the others, and how the columns were understood."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from cyclewise.demand.periods import Periods
from cyclewise.errors import InputError, option_name
from cyclewise.itemlist.draft import Draft, History, IdleItem, Skipped
from cyclewise.ordering.free_stock import Stock
from cyclewise.sheets.cells import Grid, Part, row_name
from cyclewise.solver.model import Floats, Ints
from cyclewise.wording import listed


@dataclass(frozen=True, eq=False)
class ItemTable:
    """An item list as read. Its per-item sequences hold the rows to plan, at least one, in input order."""

    rows: Ints  # as the user sees them
    ids: Sequence[str]  # "" where there is none
    # By field. demand, holding_cost and order_cost are always there and never NaN. Any other is there
    # only if its column was used, with NaN for a blank. Amounts are annual and times are in days.
    numbers: Mapping[str, Floats]
    descriptions: Sequence[str] | None
    suppliers: Sequence[str] | None
    by: Sequence[str] | None  # the label of each item's separate plan
    by_header: str | None
    # Demand by period. None without a history or a run of periods, and for a history unless it is needed.
    periods: Periods | None
    stock: Stock | None  # None without on_hand
    idle: Sequence[IdleItem]  # the items with no demand, whether listed with the others or only with stock
    unused_stock: Sequence[str]  # a sentence for each column or sheet of stock that orders do not allow for
    skipped: Sequence[Skipped]  # every other item row, in input order
    sheet: str | None
    header_row: int | None  # None for three bare columns
    placed: bool  # see Grid
    parts: Sequence[Part]  # the sheets that were read as one, if there were several
    columns: Mapping[str, str]  # field -> its header as the user wrote it
    label_columns: Collection[int]  # those read as text, from A = 1
    decimal_marks: Mapping[int, str | None]  # by column read as figures; None where no figure needed one
    demand_per: str  # such as month
    notes: Sequence[str]  # how it was read, a short line each: sheet and rows, each column, the period
    warnings: Sequence[str]  # those in `assumed` come first
    assumed: Sequence[tuple[str, str]]  # each a field whose column or period is a guess, and a sentence
    draft: Draft  # every item as it was read, planned or not
    text_grid: Grid | None  # the cells of a text file, for a report to copy
    lookups: Sequence[str | None]  # the other sheets that gave fields
    by_headers: Sequence[str]  # of the columns in `draft.by`

    @property
    def sheets(self) -> list[str | None]:
        """The names of all the sheets that gave the items or their fields."""
        own: list[str | None] = [part.sheet for part in self.parts]
        return [*(own or [self.sheet]), *self.lookups]

    @property
    def history(self) -> History | None:
        return self.draft.history

    @property
    def bad_count(self) -> int:
        """How many rows could not be read. `skipped` lists only the first of a history's."""
        return sum(row.bad for row in self.skipped) + self.draft.unnamed_lines

    def place(self, row: int, item_id: str = "") -> str:
        """Name a row as messages do, such as "row 4 (A-100)"."""
        place = f"row {row_name(self.parts, row)}" if self.placed else f"row {row} of the range"
        return f"{place} ({item_id})" if item_id else place

    def name(self, position: int) -> str:
        """Name the item at this position as messages do. An item of a history has many rows, so gets none."""
        if not self.history:
            return self.place(self.rows[position], self.ids[position])
        if self.by and self._has_repeated_ids:
            return f"{self.ids[position]} ({self.by[position]})"
        return self.ids[position]

    @cached_property
    def _has_repeated_ids(self) -> bool:
        return len(set(self.ids)) < len(self.ids)

    def refuse_bad_rows(self) -> None:
        bad = [row for row in self.skipped if row.bad]
        if not bad:
            return
        first = bad[0]
        rows = [row_name(self.parts, each.row) for each in bad[1:]]
        sheet = f"Sheet '{self.sheet}', " if self.sheet else "In "
        others = f"Other bad rows: {listed(rows, 10)}. " if rows else ""
        raise InputError(
            f"{sheet}{self.place(first.row, first.id)}: {first.reason} {others}To plan without bad rows, set "
            f"{option_name('bad_rows')} to skip.",
            field=first.field,
            row=first.row,
        )
