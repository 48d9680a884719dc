"""Compare the unit that an item is sold in with the one that another sheet prices or counts it in."""

import re

import numpy as np

from cyclewise.errors import option_name
from cyclewise.itemlist.chosen import Table
from cyclewise.itemlist.draft import Draft
from cyclewise.itemlist.headers.field_headers import read_header
from cyclewise.itemlist.values.figures import Figures
from cyclewise.schema.vocabulary import PACKS
from cyclewise.schema.words import key, words
from cyclewise.sheets.cell_text import is_figure, quoted
from cyclewise.wording import listed, percent_of

UNIT_OF_MEASURE = re.compile(
    r"uom$|^(?:base|order|stock|sales)?um$|unitofmeasure|(?:base|order|purchase|stock|sales|demand|cost|price)unit$"
    r"|^unit$|mengeneinheit$"
)
_EACH = "each"
_SPELLINGS = {
    _EACH: "ea each pc pce pcs piece pieces unit units un u und unidad unidade st stk stuck item items nos",
    "case": "case cases cs",
    "box": "box boxes bx",
    "pack": "pack packs pk pkt pac",
    "carton": "carton cartons ctn ct",
    "kg": "kg kgs kilo kilos kilogram kilograms",
    "l": "l lt ltr litre litres liter liters",
    "m": "m mtr metre metres meter meters",
}
_UNITS = {spelling: unit for unit, spellings in _SPELLINGS.items() for spelling in spellings.split()}
OF_BUYING = {"purchase", "order", "price", "cost"}


def plain_unit(text: str) -> str:
    """Reduce the name of a unit, so that EA and Pcs are the same."""
    return _UNITS.get(key(text), key(text))


def unit_column(table: Table, *, of_buying: bool = False) -> int | None:
    """Return the unread column that names each row's unit. Of several, prefer that of buying or not."""
    found = [
        (bool(read_header(header).meanings & OF_BUYING) != of_buying, column)
        for column, header in table.unread().items()
        if UNIT_OF_MEASURE.search(key(header)) and not any(map(is_figure, table.body.sample(column)))
    ]
    return min(found)[1] if found else None


def compare_units(draft: Draft, table: Table, matches: list[list[int]]) -> None:
    """Divide the price of a pack by its size, where demand counts pieces. Name other units that differ."""
    field = next((name for name in ("unit_cost", "on_hand", "on_order") if name in table.sources), None)
    column = unit_column(table, of_buying=field != "on_hand")
    if not (field and column and draft.sold_in):
        return
    header = table.sources[field].header
    if PACKS.intersection(words(header)) or (field == "unit_cost" and "cost_per" in table.sources):
        return  # it is converted already
    texts = table.body.labels(column)
    theirs = [texts[rows[0]] if rows else "" for rows in matches]
    ours = [plain_unit(text) for text in draft.sold_in]
    demand = np.nan_to_num(draft.figures["demand"].values)
    pairs = list(zip(ours, map(plain_unit, theirs), strict=True))
    differs = np.array([all(pair) and pair[0] != pair[1] for pair in pairs]) & (demand > 0)
    sheet = quoted(table.header.grid.sheet)

    if field == "unit_cost" and (sizes := draft.figures.get("pack_size")):
        packed = differs & (sizes.values > 1) & [sold == _EACH and bought in PACKS for sold, bought in pairs]
        if packed.any():
            draft.figures["cost_per"] = Figures(sizes.header, np.where(packed, sizes.values, 1))
            table.remarks.assume(
                field,
                f"Sheet {sheet} lists {listed(np.flatnonzero(packed), name=draft.name)} by the pack, but "
                f"demand counts pieces, so only for those {quoted(header)} was divided by "
                f"{quoted(sizes.header)}. Check that it is the price of a pack. Other figures on that sheet "
                "were taken as pieces.",
            )
            differs &= ~packed
    if len(items := np.flatnonzero(differs)):
        first = items[0]
        cure = "Convert it to the units of the demand."
        if field == "unit_cost":
            cure = f"Add a column of the units it buys, and name it cost_per with {option_name('column')}."
        table.remarks.assume(
            field,
            f"{quoted(header)} on sheet {sheet} was taken as it stands, though the units differ for "
            f"{listed(items, name=draft.name)}, which make {percent_of(demand[items].sum(), demand.sum())} "
            f"of the demand: {draft.name(first)} is used by the {quoted(draft.sold_in[first])} but listed by "
            f"the {quoted(theirs[first])}. {cure}",
        )
