"""One field's figures for a list of items, with the fault of each item that has none."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from cyclewise.schema.fields import Field
from cyclewise.sheets.cell_text import quoted
from cyclewise.solver.checks import LARGEST
from cyclewise.solver.model import Bools, Floats, Ints


class Fault(NamedTuple):
    """What is wrong with one figure, and what to do about it."""

    header: str
    reason: str  # follows the header, as in "is blank. Type a number there."

    def __str__(self) -> str:
        return f"{quoted(self.header)} {self.reason}"


@dataclass(eq=False)
class Figures:
    """Figures in our units, whether they came from cells or from Python."""

    header: str
    values: Floats  # NaN for a blank or a fault
    faults: dict[int, Fault] = field(default_factory=dict)  # by position

    @classmethod
    def total(cls, header: str, parts: Sequence["Figures"]) -> "Figures":
        """Add up each item's figures, with 0 for a blank unless all are blank. Its first fault is kept."""
        values = np.array([part.values for part in parts])
        faults = {at: fault for part in reversed(parts) for at, fault in part.faults.items()}
        total = np.where(np.isnan(values).all(axis=0), np.nan, np.nansum(values, axis=0))
        total[list(faults)] = np.nan
        return cls(header, total, faults)

    def refuse(self, where: Bools, reason: str) -> None:
        """Give these items a fault, whose reason may use {value}."""
        for position in where.nonzero()[0].tolist():
            self.faults.setdefault(position, Fault(self.header, reason.format(value=self.values[position])))
            self.values[position] = np.nan

    def take(self, positions: Ints) -> "Figures":
        """Return the figures at these positions, which may repeat."""
        faulty = np.flatnonzero(np.isin(positions, list(self.faults))).tolist()
        return Figures(self.header, self.values[positions], {at: self.faults[positions[at]] for at in faulty})

    def blanks(self) -> Bools:
        """Mark the items that have neither a figure nor a fault."""
        blank = np.isnan(self.values)
        blank[list(self.faults)] = False
        return blank

    def require(self) -> "Figures":
        """Make a fault of each blank."""
        self.refuse(np.isnan(self.values), "is blank. Type a number there.")
        return self

    def check_range(self, declared: Field) -> "Figures":
        """Refuse figures that no item can have. A vast upper limit is simply no limit."""
        if self.values.min(initial=0) >= 0 and self.values.max(initial=0) <= LARGEST:
            return self
        if not declared.signed:
            self.refuse(self.values < 0, "is negative ({value:.15g}). Type 0 or more.")
        if declared.blank == np.inf:
            self.values[self.values > LARGEST] = np.nan
        self.refuse_too_large()
        return self

    def refuse_too_large(self) -> None:
        self.refuse(np.abs(self.values) > LARGEST, "is too large ({value:.3g}). Check its unit.")
