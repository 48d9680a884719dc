"""Items as they were read, before the checks that decide which of them can be planned."""

from dataclasses import dataclass, field, replace
from datetime import date
from typing import NamedTuple

import numpy as np

from cyclewise.demand.periods import Periods
from cyclewise.itemlist.values.figures import Figures
from cyclewise.ordering.free_stock import Lots
from cyclewise.solver.model import Ints


@dataclass(frozen=True)
class Skipped:
    row: int
    id: str
    reason: str  # names the column and the cure, but not the row
    bad: bool  # False for a row that is sound but has no demand
    field: str | None = None  # the one at fault


class History(NamedTuple):
    """The lines that were added up, and the days that they cover if those are known."""

    first: date | None
    last: date | None
    lines: int


class IdleItem(NamedTuple):
    """An item that is listed, perhaps only with its stock, but has no demand. An unknown figure is NaN."""

    id: str
    by: str | None  # the label of its separate plan, where that is known
    on_hand: float
    on_order: float
    unit_cost: float


@dataclass(eq=False)
class Draft:
    rows: Ints  # each item's row, or its first line's
    labels: dict[str, list[str]]  # by field
    figures: dict[str, Figures]  # annual, by field
    period: str  # what the demand was given for
    by: dict[int, list[str]] = field(default_factory=dict)  # the labels to plan by, by place in that option
    faults: dict[int, str] = field(default_factory=dict)  # by position: those that are not one figure's
    periods: Periods | None = None
    lots: dict[str, Lots] = field(default_factory=dict)  # by field: the dated parts of some items' stock
    sold_in: list[str] | None = None  # the unit of measure of each item's demand, if the sheet gives it
    history: History | None = None
    bad_lines: list[Skipped] = field(default_factory=list)
    unnamed_lines: int = 0  # bad ones too, past the most that are named
    left_out: Ints = field(default_factory=lambda: np.empty(0, np.intp))  # the item rows that `where` drops
    left_out_ids: frozenset[str] = frozenset()  # these include every id that `where` drops
    looked_up_only: list[IdleItem] = field(default_factory=list)  # from each lookup table: its other items

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def ids(self) -> list[str]:
        return self.labels.get("id") or [""] * len(self)

    def name(self, position: int) -> str:
        """Name an item in a sentence: by its id, or else by its row."""
        ids = self.labels.get("id")
        return (ids and ids[position]) or f"the item in row {self.rows[position]}"

    def take(self, positions: Ints) -> "Draft":
        """Keep the items at these positions, and record the others as left out."""
        kept = positions.tolist()

        def some(texts: list[str]) -> list[str]:
            return [texts[at] for at in kept]

        return replace(
            self,
            rows=self.rows[positions],
            labels={name: some(texts) for name, texts in self.labels.items()},
            figures={name: figures.take(positions) for name, figures in self.figures.items()},
            by={place: some(texts) for place, texts in self.by.items()},
            faults={new: self.faults[old] for new, old in enumerate(kept) if old in self.faults},
            periods=self.periods and self.periods.take(positions),
            lots={name: lots_of(lots, positions) for name, lots in self.lots.items()},
            sold_in=self.sold_in and some(self.sold_in),
            left_out=np.append(self.left_out, np.delete(self.rows, positions)),
            left_out_ids=self.left_out_ids | set(self.ids),
        )


def lots_of(lots: Lots, positions: Ints) -> Lots:
    """Keep the lots of the items at these rising positions, and number those items from 0."""
    own = np.isin(lots.item, positions)
    return Lots(positions.searchsorted(lots.item[own]), lots.units[own], lots.day[own])
