"""Convert columns that count in packs, or in hundreds, where demand counts single units."""

import numpy as np

from cyclewise.itemlist.chosen import Table
from cyclewise.itemlist.remarks import Remarks
from cyclewise.itemlist.values.figures import Figures
from cyclewise.schema.fields import Kind, kind_of
from cyclewise.schema.vocabulary import PACKS
from cyclewise.schema.words import words
from cyclewise.sheets.cell_text import quoted
from cyclewise.wording import listed


def convert_packs(given: dict[str, Figures], remarks: Remarks) -> None:
    """Divide each price by the units that it is for, and multiply each quantity. This uses up cost_per."""
    for field, count in _counted_by(given, remarks).items():
        figures = given[field]
        is_price = kind_of(field) is Kind.PRICE
        units = Figures(given[count].header, given[count].values.copy(), dict(given[count].faults)).require()
        units.refuse(units.values == 0, "is 0. Type how many units it is.")
        figures.faults |= {at: why for at, why in units.faults.items() if figures.values[at] > 0}
        figures.values *= np.where(figures.values > 0, units.values, 1) ** (-1 if is_price else 1)
        if field == "unit_cost" and (breaks := given.get("price_breaks")):
            breaks.values[:, :, 1] /= np.nan_to_num(units.values, nan=1)[:, None]
            remarks.notes.append(
                f"The prices in {quoted(breaks.header)} are divided likewise. Its quantities are units."
            )
        how = "divided" if is_price else "multiplied"
        remarks.notes.append(f"{quoted(figures.header)} is {how} by {quoted(units.header)}.")
    given.pop("cost_per", None)


def warn_of_breaks_in_packs(table: Table) -> None:
    """Say so if the quantities of price breaks are headed as packs, since they are not converted."""
    breaks = table.sources.get("price_breaks")
    quantities = [table.header.headers[column] for column in breaks.columns[::2]] if breaks else []
    for header in [header for header in quantities if PACKS.intersection(words(header))][:1]:
        table.remarks.assume(
            "price_breaks",
            f"The quantities in {quoted(header)} were taken as units. If they count packs, convert them.",
        )


def _counted_by(given: dict[str, Figures], remarks: Remarks) -> dict[str, str]:
    """For each field that needs it, name the field that says how many units its figures count at a time."""
    counts = {"unit_cost": "cost_per"} if {"unit_cost", "cost_per"} <= given.keys() else {}
    fields = [name for name in given if kind_of(name) in (Kind.PRICE, Kind.QUANTITY) and name not in counts]
    in_packs = [name for name in fields if PACKS & set(words(given[name].header))]
    if "demand" in in_packs:
        others = [given[name].header for name in (*fields, "pack_size") if name in given.keys() - in_packs]
        if others:
            remarks.warnings.append(
                f"{quoted(given['demand'].header)} counts packs, and so does the plan. Check that"
                f" {listed(others, name=quoted)} also count whole packs."
            )
    elif "pack_size" in given:
        counts |= dict.fromkeys(in_packs, "pack_size")
    elif in_packs:
        names = listed([given[name].header for name in in_packs], name=quoted)
        remarks.assume(
            in_packs[0],
            f"A pack in {names} was taken as one unit of demand. If it holds more, add a Pack size column.",
        )
    return counts
