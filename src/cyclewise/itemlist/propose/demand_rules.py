"""Rules for the column of units used or sold, and for a column that gives each row's period."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from cyclewise.itemlist.headers.field_headers import FAIR, GOOD, LOOSE, quantity_rank
from cyclewise.itemlist.headers.topics import is_understood
from cyclewise.itemlist.profile.column_profile import ColumnProfile
from cyclewise.itemlist.profile.table_profile import fixed_by
from cyclewise.itemlist.propose.date_rules import period_of_dates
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
from cyclewise.schema.durations import Span, named_span
from cyclewise.schema.vocabulary import PERIODS
from cyclewise.schema.words import key, words
from cyclewise.sheets.number_formats import MONEY

_NO_COUNT = ("price", "cost", "charge", "measure", "money", "value", "selling", "percent", "category")
_NOT_USED = (
    "stock",
    "returns",
    "reserved",
    "backorder",
    "onorder",
    "safety",
    "min",
    "max",
    "reorder",
    "pack",
)
_ABOUT_PERIODS = {"period", "per", "demand", "sales", "time", "unit", "filler", "date"}
_DEMAND = {"demand", "demande", "demanda", "bedarf", "nachfrage", "procura"}
_OF_ACTUAL_DEMAND = {
    *("actual", "current", "sold", "demand", "sales"),
    *("quantity", "unit", "volume", "filler", "per", "date", *PERIODS),
}
_NEARLY_ALL = 0.9
_MOST_CLASSES = 20


def _may_count_units(column: ColumnProfile) -> bool:
    if (
        column.words.field
        or not column.holds_figures
        or column.is_about(*_NOT_USED, "price", "cost", "percent")
    ):
        return False
    is_all_that_went_out = column.is_about("sold") and column.words.meanings == {"total"}
    if column.is_about("quantity") or is_all_that_went_out:
        return True
    # Issues per month is a count, but Month is not.
    is_a_time = column.is_about("date", *PERIODS) and not column.is_about("sold", "demand")
    return not (is_a_time or column.is_about(*_NO_COUNT, "code", "amount"))


def quantities(evidence: Evidence) -> Iterator[Proposal]:
    """A bare quantity is demand in lines of sales. In a list of items it may as well be the stock."""
    for column in filter(_may_count_units, evidence.free):
        is_counted = column.is_about("quantity", "unit", "volume")
        went_out = column.is_about("sold", "sales", "demand")
        if is_counted and went_out:
            yield proposal("demand", column.source(), 2.5, "its header is about units that went out")
        elif column.is_about("sold", "demand") and not column.is_about("other") and not column.moments:
            source = replace(column.source(), maybe_money=not column.is_whole)
            yield proposal("demand", source, 2 if column.is_whole else 1, "its header is about what went out")
        elif went_out and column.is_whole and not column.is_about("other"):
            source = replace(column.source(), maybe_money=True)
            yield proposal("demand", source, 0.75 if evidence.has_lines else HINT, "it holds whole sales")
        elif column.is_about("quantity") or quantity_rank(column.header):
            points = 1.25 + quantity_rank(column.header) / 10
            if not (evidence.has_lines or _makes_sales(evidence, column)):
                points /= 5
            yield proposal("demand", column.source(), points, "it is a quantity")


def _makes_sales(evidence: Evidence, quantity: ColumnProfile) -> bool:
    """Tell whether a quantity gives revenue or the value used, or stands beside revenue and no stock."""
    table = evidence.table
    totals = [each.total for each in table.products if quantity in each.factors]
    if any(each.is_about("sales", "selling", "sold", "demand") for each in totals):
        return True
    has_revenue = any(
        each.is_about("amount") and each.holds_figures for each in table.about("sales", "selling")
    )
    return has_revenue and not (totals or table.about("stock", "purchase") or "stock" in table.sheet_topics)


def amounts(evidence: Evidence) -> Iterator[Proposal]:
    """An Amount is a quantity if it times a price gives a total, or if it is whole and the only one."""
    table = evidence.table
    for column in [each for each in table.about("amount") if each in evidence.free and each.holds_figures]:
        if column.words.field or column.is_about(*_NOT_USED, *_NO_COUNT) or column.shown_unit == MONEY:
            continue
        pairs = [each.factors for each in table.products if column in each.factors]
        is_priced = any(other.is_about("price", "cost") for pair in pairs for other in pair)
        if is_priced and column.is_about("demand", "sold"):
            yield proposal("demand", column.source(), 2.5, "it is an amount used, and has a price")
        elif is_priced:
            yield proposal("demand", column.source(), 1.25 if evidence.has_lines else HINT, "it has a price")
        elif column.is_whole and table.about("price", "cost") and not table.about("quantity"):
            yield proposal("demand", column.source(), ENOUGH if evidence.has_lines else HINT, "it is whole")


def _unexplained(evidence: Evidence) -> list[ColumnProfile]:
    """Return the columns of figures whose headers, perhaps in a language unknown here, rule nothing out."""
    columns = [each for each in evidence.free if _may_count_units(each) and not each.counts_rows]
    return [each for each in columns if not is_understood(each.header) and each.topics <= {"filler"}]


def factors(evidence: Evidence) -> Iterator[Proposal]:
    """Where quantity times price is amount, the quantity is the factor that is whole and changes by line."""
    item = evidence.column("id")

    def is_like_a_price(column: ColumnProfile) -> tuple[bool, bool, float]:
        is_fixed = item is not None and fixed_by(item, column) > 0.9
        return is_fixed, not column.is_whole, float(np.median(column.figures))

    for product in evidence.table.products:
        count = min(product.factors, key=is_like_a_price)
        if count in _unexplained(evidence):
            points = 1 if evidence.has_lines else HINT
            yield proposal("demand", count.source(), points, "it is the quantity of a product")


def unexplained_figures(evidence: Evidence) -> Iterator[Proposal]:
    """With nothing else to go by, whole numbers are worth naming in a question.

    Just one such column is its likely answer, unless it has as few values as a zone or a class would. If
    dated lines have a price and just one such column, which changes from line to line, it is read.
    """
    item = evidence.column("id")
    volumes = [
        each for each in evidence.table.about("volume") if each in evidence.free and _may_count_units(each)
    ]
    whole = [each for each in (*_unexplained(evidence), *volumes) if each.is_whole]
    whole = [each for each in whole if not each.holds_long_codes and not each.moments]
    is_priced = "date" in evidence.settled and evidence.table.about("price", "cost", "amount", "sales")
    for column in whole:
        points = HINT / 2
        if len(whole) == 1 and (column.repeated < 0.5 or column.distinct > _MOST_CLASSES):
            points = HINT
        if len(whole) == 1 and is_priced and item and column.distinct > 2 and fixed_by(item, column) < 0.9:
            points = ENOUGH
        yield proposal("demand", column.source(), points, "it holds whole numbers")


def _is_outcome_of(forecast: ColumnProfile, column: ColumnProfile) -> bool:
    """Tell whether a column has the actual demand that another forecasts, in about as many rows."""
    if not column.is_about("actual", "sold", "demand") or not column.topics <= _OF_ACTUAL_DEMAND:
        return False
    if not column.holds_figures:
        return False
    is_full = len(column.figures) >= _NEARLY_ALL * len(forecast.figures)
    return is_full and column.words.span in (None, forecast.words.span) and _are_alike(column, forecast)


def _are_alike(column: ColumnProfile, forecast: ColumnProfile) -> bool:
    total = np.nansum(forecast.values)
    return bool(total / 2 < np.nansum(column.values) < 2 * total)


def actuals(evidence: Evidence) -> Iterator[Proposal]:
    """Beside a forecast of demand, a column such as Actual is demand too, and in a history the better."""
    forecasts = [each for each in evidence.table.about("forecast") if each.is_about("demand", "quantity")]
    for column in evidence.free if forecasts else ():
        if any(_is_outcome_of(forecast, column) for forecast in forecasts):
            points = FAIR if evidence.has_lines else ENOUGH
            source = column.source(column.words.rank if column.words.field == "demand" else 0)
            yield proposal("demand", source, points, "it is what really happened")


def is_not_money(evidence: Evidence, proposed: Proposal) -> Reason | None:
    """Demand says units even in cells formatted as money by mistake. Usage and Sales are often values."""
    column = evidence.table.of(proposed.source)
    says_units = column.is_about("unit", "quantity") or _DEMAND & set(words(column.header))
    if not says_units and column.shown_unit == MONEY:
        return Reason(RULED_OUT, "it holds figures shown as money, not units", "warning")
    if (
        not says_units
        and evidence.has_lines
        and any(each.total is column for each in evidence.table.products)
    ):
        return Reason(-2, "it is the product of two other columns")
    return None


def is_no_code(evidence: Evidence, proposed: Proposal) -> Reason | None:
    if evidence.table.of(proposed.source).holds_long_codes:
        return Reason(RULED_OUT, "it holds long numbers that are all alike, as codes are", "warning")
    return None


def is_priced(evidence: Evidence, proposed: Proposal) -> Reason | None:
    column = evidence.table.of(proposed.source)
    if evidence.has_lines and any(column in each.factors for each in evidence.table.products):
        return Reason(1, "it times a price gives an amount")
    return None


def is_of_sales(evidence: Evidence, proposed: Proposal) -> Reason | None:
    """A quantity in lines of sales is as good as demand, unless another column's header says demand."""
    if proposed.source.rank >= LOOSE or proposed.score <= ENOUGH:
        return None
    column = evidence.table.of(proposed.source)
    has_outgoing = any(each is not column and each.holds_figures for each in evidence.table.about("sold"))
    if column.is_about("purchase") and (has_outgoing or not evidence.table.shows_sales):
        return Reason(-0.75, "its header is about units that came in")
    is_stated = any(source.rank >= FAIR for source in evidence.headed("demand"))
    if evidence.has_lines and evidence.table.shows_sales and not is_stated:
        return Reason(1.75, "the lines are sales")
    return None


def varies_by_line(evidence: Evidence, proposed: Proposal) -> Reason | None:
    """A figure that is the same in all of an item's many rows, when a quantity is not, is a fact about it."""
    item = evidence.column("id")
    column = evidence.table.of(proposed.source)
    if item is None or item.repeated < 0.25 or fixed_by(item, column) < 0.98:
        return None
    for other in evidence.table.about("quantity"):
        if _may_count_units(other) and other.distinct > 1 and fixed_by(item, other) < 0.9:
            return Reason(-min(3, proposed.score / 2), "it is fixed for each item")
    return None


def is_for_each_date(evidence: Evidence, proposed: Proposal) -> Reason | None:
    """Where an item has a row for each of many months, a year's total is only repeated beside the month's."""
    item = evidence.column("id")
    span = proposed.source.span
    if span is None or "date" not in evidence.settled or item is None or item.repeated < 0.75:
        return None
    period = period_of_dates(evidence.table, evidence.settled["date"]).period
    if span.period != period and any(each.span == Span(period) for each in evidence.headed("demand")):
        return Reason(min(0, ENOUGH - proposed.score), "it is not for each row's date")
    return None


def is_like_its_forecast(evidence: Evidence, proposed: Proposal) -> Reason | None:
    """Whole Sales of about the size of a forecast of demand are units too."""
    column = evidence.table.of(proposed.source)
    if not evidence.has_lines or not proposed.source.maybe_money or not column.is_whole:
        return None
    for forecast in evidence.table.about("forecast"):
        if forecast is not column and forecast.words.field == "demand" and _are_alike(column, forecast):
            return Reason(2, f"it is about as large as '{forecast.header}'")
    return None


def has_happened(evidence: Evidence, proposed: Proposal) -> Reason | None:
    """In a history, what was sold is better than what was forecast."""
    column = evidence.table.of(proposed.source)
    if not evidence.has_lines or not column.is_about("forecast"):
        return None
    if any(_is_outcome_of(column, each) for each in evidence.free):
        return Reason(min(0, ENOUGH - proposed.score), "it is a forecast, beside what really happened")
    return Reason(-min(2, proposed.score / 2), "it is a forecast")


def periods_of_rows(evidence: Evidence) -> Iterator[Proposal]:
    """A column of words such as month, beside demand, says what each row's demand is for."""
    demand = evidence.settled.get("demand")
    if demand is None or demand.span or evidence.table.options.demand_per:
        return
    for column in evidence.free:
        header = column.words
        fits = (header.familiar and header.meanings <= _ABOUT_PERIODS) or key(column.header).endswith("basis")
        # Away from the demand, Unit or Per may belong to a lead time.
        near = column.column == demand.columns[-1] + 1 or header.meanings & {"demand", "sales", "period"}
        if fits and near and np.mean([named_span(cell) is not None for cell in column.first_cells]) > 0.5:
            yield proposal("demand_per", column.source(GOOD), GOOD, "it holds lengths of time")


def is_for_items(evidence: Evidence, proposed: Proposal) -> Reason | None:
    return Reason(RULED_OUT, "lines take their period from their dates") if evidence.has_lines else None


DEMAND = Step(
    ("demand",),
    (quantities, amounts, factors, unexplained_figures, actuals),
    (
        is_not_money,
        is_no_code,
        is_of_sales,
        is_priced,
        varies_by_line,
        is_for_each_date,
        is_like_its_forecast,
        has_happened,
    ),
)
DEMAND_PER = Step(("demand_per",), (periods_of_rows,), (is_for_items,))
