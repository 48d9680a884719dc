"""What the header and cells of a column of money show: whether it is a cost, and for how many units."""

import re
from collections.abc import Mapping

import numpy as np

from cyclewise.itemlist.headers.candidates import Source
from cyclewise.itemlist.profile.column_profile import ColumnProfile
from cyclewise.itemlist.profile.table_profile import (
    TableProfile,
    divides_evenly,
    growth,
)
from cyclewise.itemlist.propose.proposals import (
    Evidence,
)
from cyclewise.schema.words import key
from cyclewise.sheets.number_formats import PERCENT
from cyclewise.solver.model import Floats

CONVERSION = re.compile("conversion|umrechnung|conversao")
# A unit's cost has a `growth` of 0 or less, and a line's of about 1.
SOME_GROWTH = 0.15
_FULL_GROWTH = 0.85
_PRICE_UNITS = ("preiseinheit", "pe", "priceunit", "pun", "priceper", "per", "unitedeprix")
COST_OF_SALES = ("cogs", "costofgoodssold", "costofsales")
_OTHER_MONEY = (
    "charge",
    "holding",
    "lager",
    "delivery",
    "joint",
    "group",
    "code",
    "category",
    "measure",
    "safety",
    "returns",
)


def is_money(column: ColumnProfile) -> bool:
    """Tell whether a column could hold what an item or a line is worth."""
    if not column.holds_figures or column.is_about(*_OTHER_MONEY) or {"order", "cost"} <= column.topics:
        return False
    return column.words.field in (None, "unit_cost", "line_cost") and column.written_units != {PERCENT}


def is_a_cost(column: ColumnProfile) -> bool:
    """Tell whether a header is about what is paid, rather than what is charged."""
    bought = column.is_about("purchase", "supplier") and column.is_about("price")
    return (column.is_about("cost") or bought) and not column.is_about("selling")


def is_a_price_unit(column: ColumnProfile) -> bool:
    if key(column.header) not in _PRICE_UNITS:
        return False
    return bool(np.isin(column.figures, (1, 10, 100, 1_000, 10_000)).mean() > 0.5)


def cells_say_total(
    table: TableProfile, column: ColumnProfile, fields: Mapping[str, Source], *, lines: bool
) -> bool | None:
    """Tell whether the cells show money to be for a row's whole quantity. Returns None if they do not say."""
    if "demand" not in fields:
        return None
    quantity = table.of(fields["demand"])
    for product in table.products:
        if quantity in product.factors and column in (product.total, *product.factors):
            return column is product.total
    if lines and "id" in fields and _grows_like_a_total(table, column, quantity, table.of(fields["id"])):
        return True
    return divides_evenly(column.values, table.values(fields["demand"])) or None


def _grows_like_a_total(
    table: TableProfile, column: ColumnProfile, quantity: ColumnProfile, item: ColumnProfile
) -> bool:
    slope = growth(column, quantity, item)
    if column.is_about("unit"):  # it takes stronger evidence to overrule such a header
        return slope > _FULL_GROWTH
    if slope > _FULL_GROWTH / 2:
        return True
    # A cost that grows a little is the line's if, as a unit's, it would be over the selling price.
    several = quantity.values > 2
    for sales in table.about("sales", "selling") if slope > SOME_GROWTH and several.any() else ():
        is_over = column.values[several] > sales.values[several] / quantity.values[several]
        if is_over.mean() > 0.7 and growth(sales, quantity, item) > _FULL_GROWTH:
            return True
    return False


def evidence_of_total(evidence: Evidence, column: ColumnProfile) -> bool | None:
    return cells_say_total(evidence.table, column, evidence.settled, lines=evidence.has_lines)


def is_for_the_whole_row(evidence: Evidence, column: ColumnProfile) -> bool:
    """Tell whether money is for a row's whole quantity. The cells decide where they can."""
    if (verdict := evidence_of_total(evidence, column)) is not None:
        return verdict
    if column.is_about("unit", "per") or column.words.field == "unit_cost":
        return False
    is_sales = column.is_about("sales") and not column.is_about("price")
    return column.is_about("amount") or is_sales or key(column.header) in COST_OF_SALES


def stock_valued_by(evidence: Evidence, column: ColumnProfile) -> ColumnProfile | None:
    """Return the column of stock whose value a column holds, if its cells show one."""
    if (
        evidence.has_lines
        or not column.is_about("amount")
        or column.is_about("unit", "price", "sales", "selling")
    ):
        return None
    for source in evidence.headed("on_hand")[:1]:
        stock = evidence.table.of(source)
        if stock.holds_figures and divides_evenly(column.values, stock.values):
            return stock
    return None


def unit_values(evidence: Evidence, column: ColumnProfile) -> Floats:
    if "demand" in evidence.settled and is_for_the_whole_row(evidence, column):
        units = evidence.table.values(evidence.settled["demand"])
        return column.values / np.where(units > 0, units, np.nan)
    return column.values


def is_marked_up(cost: Floats, price: Floats) -> bool:
    """Tell whether one column is often under another and seldom over, by no more than a trader's margin."""
    both = (cost > 0) & (price > 0)
    shares = cost[both] / price[both]
    if len(shares) < 2:
        return False
    under = np.mean(shares < 0.995)
    over = np.mean(shares > 1.005)
    return bool(np.mean((shares > 0.2) & (shares < 1.25)) > 0.85 and under > max(0.2, 3 * over))
