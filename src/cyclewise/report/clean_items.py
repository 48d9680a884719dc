"""The item list that reading gave, headed by field names: for CYCLE_ITEMS and the Item list sheet."""

import math
import re
from collections.abc import Container, Mapping
from types import MappingProxyType

import numpy as np

from cyclewise.itemlist.item_table import ItemTable
from cyclewise.itemlist.locate.our_results import OUR_PERIOD, OUR_WARNINGS
from cyclewise.planning.coming_demand import ComingDemand
from cyclewise.report.formats import fitting_format
from cyclewise.report.table import Series, Table
from cyclewise.schema.fields import FIELDS
from cyclewise.schema.options import Options
from cyclewise.sheets import styles
from cyclewise.sheets.cells import Cell
from cyclewise.solver.model import Floats

# CYCLE_ITEMS was released without these, and a formula that has room to spill must keep it.
_ON_REQUEST = frozenset({"reserved", "safety_stock", "service_level"})


def clean_items(
    table: ItemTable, without: Container[str] = (), forecast: Mapping[str, Floats] = MappingProxyType({})
) -> Table:
    """List every item that was read, whether or not it can be planned. Amounts are annual.

    The figures in `forecast` take the place of those that were read, for the items that can be planned.
    """
    draft = table.draft
    labels = {"id": draft.labels.get("id") or [f"Row {row}" for row in draft.rows.tolist()]}
    labels |= {name: draft.labels[name] for name in FIELDS if name in draft.labels and name != "id"}
    for number, header in enumerate(table.by_headers):
        if header.casefold() not in labels:
            labels[header] = draft.by[number]
    figures = {name: draft.figures[name].values for name in FIELDS if name in draft.figures}
    planned = np.isin(draft.rows, table.rows)
    for name in forecast.keys() & figures.keys():
        figures[name] = figures[name].copy()
        figures[name][planned] = forecast[name]
    if "reserved" in without and {"reserved", "on_hand"} <= figures.keys():
        figures["on_hand"] = figures["on_hand"] - np.nan_to_num(figures["reserved"])
    figures = {name: values for name, values in figures.items() if name not in without}
    series = [Series(name, texts) for name, texts in labels.items()]
    if (breaks := figures.pop("price_breaks", None)) is not None:
        series.append(Series("price_breaks", [_breaks_text(row) for row in breaks.tolist()]))
    for name, values in figures.items():
        series.append(Series(name, values, styles.CENTS if FIELDS[name].is_money else fitting_format(values)))
    return Table(series)


def _breaks_text(breaks: list[list[float]]) -> str:
    """Write an item's pairs of a quantity and a price, as in "100:4.8, 500:4.5". An unused pair is NaN."""
    text = ", ".join(f"{units:.15g}:{price:.15g}" for units, price in breaks if not math.isnan(units))
    return re.sub(r"\.\d{3}(?!\d)", r"\g<0>0", text)  # with a fourth decimal, no price reads as thousands


def clean_rows(table: ItemTable, options: Options) -> list[list[Cell]]:
    """Return the clean items as rows for the other functions to read, which loses no fault or warning.

    A bad row's reason stands in place of the figure at fault, so that it is a bad row there too.
    The rows hold no history, so they carry any forecast's demand and spread, and give the report's groups.
    """
    coming = ComingDemand(table.numbers, options, table.periods)
    unasked = _ON_REQUEST.difference(options.column)
    header, *rows = clean_items(table, unasked, coming.forecast_figures).rows()
    by_row = dict(zip(table.draft.rows.tolist(), rows, strict=True))
    for bad in [each for each in table.skipped if each.bad]:
        if bad.row not in by_row:  # a line of a history
            rows.append([bad.id or f"Row {bad.row}", *[""] * (len(header) - 1)])
        at = header.index(bad.field if bad.field in header[1:] else "demand")
        by_row.get(bad.row, rows[-1])[at] = f"Row {bad.row}: {bad.reason}"
    extra: dict[str, list[str]] = {"demand_per": [OUR_PERIOD] * len(rows)}
    if doubts := table.warnings:  # they are dealt out among the rows, since there may be more than rows
        extra[OUR_WARNINGS] = [" ".join(doubts[at :: len(rows)]) for at in range(len(rows))]
    return [[*header, *extra], *([*row, *cells] for row, *cells in zip(rows, *extra.values(), strict=True))]
