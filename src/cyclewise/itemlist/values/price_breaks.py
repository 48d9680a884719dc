"""Read price breaks from a cell, from pairs of columns, or from a price list with a row for each break."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise

import numpy as np

from cyclewise.itemlist.chosen import Table
from cyclewise.itemlist.values.figures import Fault, Figures
from cyclewise.schema import values
from cyclewise.schema.numbers import is_placeholder
from cyclewise.sheets.cell_text import one_line, quoted
from cyclewise.sheets.cells import is_blank
from cyclewise.solver.model import Floats

# A comma parts two breaks only where the next one follows it, since it may also be a decimal mark.
_BETWEEN = re.compile(r"[;|\n]|,\s+(?=[^:]*:)|(?<=\d),(?=[^:,;]*:)|\s+(?=[\d.,]+\s*:)")
_CURE = "Write each as QUANTITY:PRICE, such as 100:4.80, 500:4.50."


def cells_of_breaks(table: Table) -> Sequence[object]:
    """Return each row's breaks: its cell, or the filled pairs of its quantity and price cells."""
    columns = table.sources["price_breaks"].columns
    if len(columns) == 1:
        return table.body.cells(columns[0])
    # A cell that is no number stays as it is, so that the fault can show it.
    read = [
        [
            cell if math.isnan(value) else value
            for cell, value in zip(table.body.cells(c), table.body.numbers(c).values.tolist(), strict=True)
        ]
        for c in columns
    ]
    pairs = [
        zip(quantities, prices, strict=True) for quantities, prices in zip(read[::2], read[1::2], strict=True)
    ]
    return [[pair for pair in row if not all(map(_is_none, pair))] for row in zip(*pairs, strict=True)]


def _is_none(cell: object) -> bool:
    return (
        cell in (None, 0)
        or cell != cell
        or (isinstance(cell, str) and (is_blank(cell) or is_placeholder(cell)))
    )


def read_breaks(header: str, cells: Sequence[object], decimal: str | None) -> Figures:
    """Read each item's breaks into an array of items, breaks, and quantity and price, padded with NaN."""
    found = []
    faults = {}
    notation = values.Notation(decimal=decimal)
    for at, cell in enumerate(cells):
        try:
            found.append(_pairs(cell, notation))
        except ValueError as fault:
            found.append([])
            faults[at] = Fault(header, f"cannot be read: {fault}")
    breaks = np.full((len(cells), max([1, *map(len, found)]), 2), np.nan)
    for at, pairs in enumerate(found):
        if pairs:
            breaks[at, : len(pairs)] = pairs
    return Figures(header, breaks, faults)


def _pairs(cell: object, notation: values.Notation) -> list[tuple[float, float]]:
    entries: Iterable[object]
    if isinstance(cell, Mapping):
        entries = cell.items()
    elif values.is_many(cell) and isinstance(cell, Iterable):
        entries = cell
    elif _is_none(cell):
        return []
    else:
        entries = [part.split(":") for part in _BETWEEN.split(str(cell).strip().rstrip(",")) if part.strip()]
    pairs = [values.flatten(entry) for entry in entries]
    if odd := [pair for pair in pairs if len(pair) != 2]:
        shown = one_line(cell) if isinstance(cell, str) else ":".join(map(values.text, odd[0]))
        raise ValueError(f"{quoted(shown)} lacks a quantity or a price. {_CURE}")
    return [(values.amount(quantity, notation), values.amount(price, notation)) for quantity, price in pairs]


def check_breaks(breaks: Figures, unit_cost: Floats) -> None:
    """Give a fault to each item whose breaks are out of order, raise the price, or have no price to lower."""
    for at in np.flatnonzero(~np.isnan(breaks.values[:, 0, 0])).tolist():
        pairs = [
            (quantity, price) for quantity, price in breaks.values[at].tolist() if not math.isnan(quantity)
        ]
        if reason := _first_fault(float(unit_cost[at]), pairs):
            breaks.faults[at] = Fault(breaks.header, reason)
            breaks.values[at] = np.nan


def _first_fault(unit_cost: float, pairs: Sequence[tuple[float, float]]) -> str:
    """Say what is wrong with one item's quantities and prices, or return ""."""
    if math.isnan(unit_cost):
        return "has no unit cost to start from. Give the price below the first break."
    for (before, dearer), (quantity, price) in pairwise([(-math.inf, unit_cost), *pairs]):
        if quantity <= before:
            return f"is out of order: {quantity:.15g} follows {before:.15g}. List each quantity once, rising."
        if price > dearer * (1 + 1e-9):
            return (
                f"raises the price from {dearer:.15g} to {price:.15g} at {quantity:.15g} units. Correct it, "
                "or remove that break."
            )
        if price == 0:
            return f"has a price of 0 at {quantity:.15g} units. Correct it, or remove that break."
    return ""
