"""Rules for what an item costs to buy, and for how many units that price is."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from cyclewise.itemlist.headers.candidates import Source
from cyclewise.itemlist.headers.field_headers import BEST, EXACT, FAIR, GOOD, LOOSE
from cyclewise.itemlist.headers.period_headers import read_slot
from cyclewise.itemlist.headers.runs import is_period
from cyclewise.itemlist.headers.topics import is_understood
from cyclewise.itemlist.profile.column_profile import ColumnProfile
from cyclewise.itemlist.profile.table_profile import (
    MOST_COMPARED,
    fixed_by,
)
from cyclewise.itemlist.propose.money_columns import (
    CONVERSION,
    COST_OF_SALES,
    evidence_of_total,
    is_a_cost,
    is_a_price_unit,
    is_for_the_whole_row,
    is_marked_up,
    is_money,
    stock_valued_by,
    unit_values,
)
from cyclewise.itemlist.propose.proposals import (
    ENOUGH,
    HINT,
    RULED_OUT,
    Evidence,
    Proposal,
    Reason,
    Step,
    proposal,
)
from cyclewise.schema.words import key


def money(evidence: Evidence) -> Iterator[Proposal]:
    """Propose each column of money, for one unit or for the row. A cost is better than a selling price."""
    if evidence.headed("holding_cost") and not evidence.headed("unit_cost"):
        return
    quantity = evidence.column("demand")
    products = [each for each in evidence.table.products if quantity in each.factors]
    in_products = {column for product in products for column in (product.total, *product.factors)}
    for column in filter(is_money, evidence.free):
        is_headed = column.is_about("cost", "price", "amount", "sales", "selling")
        if not (is_headed or column in in_products) or is_period(column.header):
            continue
        if column.is_about("quantity", "stock") and not column.is_about("price", "cost"):
            continue
        points = _points_for_money(column) if is_headed or evidence.has_lines else HINT
        if is_for_the_whole_row(evidence, column):
            yield proposal("line_cost", column.source(), points, "it holds money for the whole row")
        elif not column.is_about("cost", "price", "value", "selling") and column not in in_products:
            continue  # Sales per week is no price
        elif column.words.field != "unit_cost" or column.words.rank == LOOSE:
            yield proposal(
                "unit_cost",
                column.source(LOOSE if column.words.rank == LOOSE else 0),
                points,
                "it holds money",
            )


def lower_prices(evidence: Evidence) -> Iterator[Proposal]:
    """In any language, a figure that an item keeps, and that is always under its price, is its cost."""
    item = evidence.column("id")
    columns = evidence.free[: 4 * MOST_COMPARED]
    if item is None or evidence.headed("holding_cost") or not any(map(_is_unexplained, columns)):
        return
    figures = [each for each in columns if is_money(each) and each.distinct > 4]
    steady = [each for each in figures if not evidence.has_lines or fixed_by(item, each) > 0.9]
    unknown = list(filter(_is_unexplained, steady[:MOST_COMPARED]))
    prices = [each for each in steady[:MOST_COMPARED] if each.is_about("price") and not is_a_cost(each)]
    if any(map(is_a_cost, figures)) or not (prices or evidence.has_lines):
        return
    for column in unknown:
        is_bought = column.is_about("purchase")
        is_lower = any(is_marked_up(column.values, each.values) for each in prices or unknown)
        if is_lower and (is_bought or evidence.has_lines):
            yield proposal("unit_cost", column.source(), 2.75 if is_bought else 1.5, "it is under a price")


def _is_unexplained(column: ColumnProfile) -> bool:
    """Tell whether a header leaves it open that its column is a cost."""
    return column.topics <= {"purchase", "unit", "filler", "money"} and not column.words.field


def runs_of_money(evidence: Evidence) -> Iterator[Proposal]:
    """Where each period has its units and their value, the values add up to the row's."""
    demand = evidence.settled.get("demand")
    if demand is None or len(demand.columns) < 2 or evidence.headed("holding_cost"):
        return
    runs = defaultdict(list)
    for column in evidence.table.columns.values():
        slot = read_slot(column.header)
        if slot and column.column not in (*demand.columns, *evidence.table.header.picked):
            runs[slot.rest].append(column)
    for first, *rest in [run for run in runs.values() if len(run) == len(demand.columns)]:
        if first.is_about("amount", "cost") and not first.is_about("price", "unit", "stock", "charge"):
            columns = tuple(each.column for each in (first, *rest))
            source = Source(columns, f"{first.header} to {rest[-1].header}", 0)
            yield proposal(
                "line_cost", source, 2 if is_a_cost(first) else 1, "it has the value of each period"
            )


def values_of_stock(evidence: Evidence) -> Iterator[Proposal]:
    """The value of the stock is the cost of as many units as are in stock."""
    if not evidence.headed("holding_cost") and not evidence.is_users_choice("cost_per"):
        for column in [each for each in evidence.table.about("amount") if each in evidence.free]:
            if is_money(column) and stock_valued_by(evidence, column):
                yield proposal("unit_cost", column.source(), 1.5, "it is the value of the stock")


def _points_for_money(column: ColumnProfile) -> float:
    if column.words.field == "unit_cost":  # its header and its cells disagree on what it is for
        return 2.5 if is_a_cost(column) else 1
    if is_a_cost(column):
        return 3.5 if is_understood(column.header) else 1.9
    if column.is_about("price"):
        return 1.2 if column.is_about("selling", "sales") else 1.75
    return 1


def is_for_its_quantity(evidence: Evidence, proposed: Proposal) -> Reason | None:
    """A column that is headed as a unit's cost may be the whole row's."""
    column = evidence.table.of(proposed.source)
    if proposed.field == "line_cost" or not is_for_the_whole_row(evidence, column):
        return None
    if not proposed.source.rank:  # the rule that found it has seen what it is for
        return None
    if evidence.has_lines:
        return Reason(RULED_OUT, "it grows with the quantity")
    if len(evidence.headed("unit_cost")) > 1:
        return Reason(RULED_OUT, "it holds demand times another column's price", "warning")
    return None if column.is_about("unit") else Reason(RULED_OUT, "it is a multiple of the demand")


def is_for_the_demand(evidence: Evidence, proposed: Proposal) -> Reason | None:
    """A total in a list of items may be the value of its stock, unless something ties it to the demand."""
    column = evidence.table.of(proposed.source)
    if proposed.field != "line_cost" or evidence.has_lines or proposed.source.rank >= EXACT:
        return None
    if evidence.headed("holding_cost"):
        return Reason(RULED_OUT, "no unit cost is needed")
    is_of_sales = column.is_about("sales", "sold", "selling") and "demand" in evidence.settled
    is_a_run = len(proposed.source.columns) > 1
    if is_of_sales or is_a_run or key(column.header) in COST_OF_SALES or evidence_of_total(evidence, column):
        # A unit's own price is read rather than one that has to be worked out.
        return Reason(min(0, 1 - proposed.score), "it is a total") if evidence.headed("unit_cost") else None
    if evidence.headed("on_hand"):
        return Reason(RULED_OUT, "it is more likely the value of the stock")
    return Reason(min(0, HINT - proposed.score), "it may be the value of the stock")


def is_under_its_price(evidence: Evidence, proposed: Proposal) -> Reason | None:
    """A cost is under its selling price."""
    column = evidence.table.of(proposed.source)
    if proposed.score < ENOUGH or proposed.source.rank > GOOD:
        return None
    own = unit_values(evidence, column)
    others = [each for each in evidence.table.about("price", "cost", "selling") if each is not column]
    for other in list(filter(is_money, others))[:MOST_COMPARED]:
        theirs = unit_values(evidence, other)
        if is_a_cost(column) and not is_a_cost(other) and is_marked_up(own, theirs):
            return Reason(1.5, f"it is under '{other.header}'")
        if not is_a_cost(column) and is_a_cost(other) and is_marked_up(theirs, own):
            return Reason(-min(1, proposed.score - ENOUGH), f"it is over '{other.header}'")
    return None


def is_no_selling_price(evidence: Evidence, proposed: Proposal) -> Reason | None:
    """A unit price is what an item list's buyer pays. In lines of sales, or beside revenue, it may not be."""
    table = evidence.table
    column = table.of(proposed.source)
    if proposed.field != "unit_cost" or is_a_cost(column):
        return None
    if evidence.has_lines and table.shows_purchases and column.is_about("price"):
        is_paid = not column.is_about("selling", "sales")
        return Reason(1.3, "in lines of purchases, a price is what was paid") if is_paid else None
    totals = [each.total for each in table.products if column in each.factors]
    # A new doubt would give CYCLE_ITEMS one more column than it has had.
    gives_revenue = any(each.is_about("sales", "selling") for each in totals) and not table.options.items_only
    if proposed.source.rank == FAIR and (evidence.has_lines or gives_revenue):
        return Reason(-0.5, "it may be the selling price")
    return None


def is_no_price_unit(evidence: Evidence, proposed: Proposal) -> Reason | None:
    column = evidence.table.of(proposed.source)
    if len(evidence.table.about("price", "cost")) > 1 and column.holds_figures and is_a_price_unit(column):
        return Reason(RULED_OUT, "it says how many units a price buys")
    return None


def prices_every_item(evidence: Evidence, proposed: Proposal) -> Reason | None:
    """A column that only its cells speak for must not lose items that a headed price would keep."""
    if proposed.source.rank >= LOOSE or proposed.score < ENOUGH:
        return None
    priced = np.count_nonzero(evidence.table.values(proposed.source) > 0)
    if not priced:
        return Reason(RULED_OUT, "it has no figure above 0")
    headed = [evidence.table.values(source) for source in evidence.headed("unit_cost")[:MOST_COMPARED]]
    needed = max((np.count_nonzero(values > 0) for values in headed), default=0)
    if priced < (0.9 if evidence.has_lines else 1) * needed:
        return Reason(min(0, 1 - proposed.score), "it has blanks")
    return None


def is_seldom_zero(evidence: Evidence, proposed: Proposal) -> Reason | None:
    """Money that is 0 or blank in many lines is for something that seldom happens, or was never kept up."""
    if not evidence.has_lines or proposed.score < ENOUGH or proposed.source.rank >= BEST:
        return None
    is_given = np.abs(evidence.table.values(proposed.source)) > 0
    item = evidence.column("id")
    # A column that is headed as a cost will do if nearly every item has it on some line.
    if proposed.source.rank and item and len(np.unique(item.codes[is_given])) > 0.9 * item.distinct:
        return None
    return Reason(max(-3, ENOUGH - proposed.score), "it is often 0") if is_given.mean() < 0.75 else None


def is_the_items_own(evidence: Evidence, proposed: Proposal) -> Reason | None:
    """Of two unclear columns in lines, the one that is fixed for each item is more like a unit's cost."""
    item = evidence.column("id")
    if evidence.has_lines and item and ENOUGH <= proposed.score < 2 and proposed.field == "unit_cost":
        return Reason(0.5 * fixed_by(item, evidence.table.of(proposed.source)), "it is fixed for each item")
    return None


def price_units(evidence: Evidence) -> Iterator[Proposal]:
    """Purchasing systems export a column that says how many units a price buys."""
    price = evidence.column("unit_cost")
    if price is None or "unit" in price.words.meanings:
        return
    if not evidence.settled["unit_cost"].rank and (stock := stock_valued_by(evidence, price)):
        yield proposal("cost_per", stock.source(), GOOD, "the cost is its value")
    for column in evidence.free:
        converts = CONVERSION.search(key(column.header)) and "purchase" in price.words.meanings
        if column.holds_figures and (converts or is_a_price_unit(column)):
            yield proposal("cost_per", column.source(GOOD), GOOD, "it says how many units a price buys")


COST = Step(
    ("unit_cost", "line_cost"),
    (money, lower_prices, runs_of_money, values_of_stock),
    (
        is_for_its_quantity,
        is_for_the_demand,
        is_no_price_unit,
        is_no_selling_price,
        is_under_its_price,
        prices_every_item,
        is_seldom_zero,
        is_the_items_own,
    ),
)
COST_PER = Step(("cost_per",), (price_units,))
