"""A row of headers, and how much of what a plan needs it gives."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from cyclewise.itemlist.headers.candidates import NAMED, Source, candidates, picked_fields
from cyclewise.schema.options import Options
from cyclewise.sheets.cells import Area, Grid


class Fit(NamedTuple):
    """How much of what a plan needs a header row gives. Fits compare part by part, and greater is better."""

    named_demand: bool
    has_demand: bool
    named_columns: int  # how many of the fields that the user named are there
    has_price: bool  # a unit cost or a holding cost
    known_costs: int  # how many of the holding cost and the order cost can be worked out


@dataclass(frozen=True, eq=False)
class HeaderRow:
    grid: Grid
    row: int  # as the user sees it; the lower one of a header on two rows
    headers: Mapping[int, str]  # by column, left to right
    above: Mapping[int, str]
    options: Options
    table: Area | None = None  # the Excel table that it heads

    @property
    def own_headers(self) -> Mapping[int, str]:
        """The headers without the last, which we add where several sheets are read as one."""
        return dict([*self.headers.items()][:-1]) if self.grid.parts else self.headers

    @cached_property
    def candidates(self) -> dict[str, list[Source]]:
        return candidates(self.headers, self.above, self.options)

    @cached_property
    def picked(self) -> dict[int, str]:
        """The field that the Columns sheet gives for each column, or "" where it says not to read one."""
        return picked_fields(self.headers, self.options.picks)

    @cached_property
    def fit(self) -> Fit:
        """Score how much of what a plan needs these headers and the options give."""
        has = self.candidates
        options = self.options
        priced = "holding_cost" in has or "unit_cost" in has
        rated = "holding_rate" in has or options.holding_rate is not None
        held = "holding_cost" in has or (priced and rated)
        ordered = "order_cost" in has or options.order_cost is not None
        named = [field for field, sources in has.items() if sources[0].rank == NAMED]
        return Fit("demand" in named, "demand" in has, len(named), priced, [held, ordered].count(True))

    @property
    def is_list(self) -> bool:
        """Tell whether the row has both demand and a price, as an item list does."""
        return self.fit.has_demand and self.fit.has_price

    @property
    def complete(self) -> bool:
        return self.is_list and self.fit.known_costs == 2
