"""State the guesses in a reading. A guess is a weak winner, or one with a close runner-up that matters."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from cyclewise.errors import option_name
from cyclewise.itemlist.choose.field_choice import TableChoice
from cyclewise.itemlist.choose.needs import COSTS
from cyclewise.itemlist.choose.whole_choice import Choice
from cyclewise.itemlist.doubt.phrases import answer
from cyclewise.itemlist.doubt.price_units import about_price_unit
from cyclewise.itemlist.headers.field_headers import BEST, FAIR, LOOSE, WEAK
from cyclewise.itemlist.profile.column_profile import ColumnProfile
from cyclewise.itemlist.propose.date_rules import OF_A_SALE
from cyclewise.itemlist.propose.id_rules import names_an_item
from cyclewise.itemlist.propose.proposals import CLOSE, ENOUGH, SURE, Proposal
from cyclewise.schema.durations import YEAR
from cyclewise.schema.fields import spoken
from cyclewise.sheets.cell_text import quoted
from cyclewise.sheets.cells import column_letters
from cyclewise.sheets.number_formats import MONEY
from cyclewise.year import YEAR_DAYS

Guess = tuple[str, str]  # a field, and a sentence about it

_MATTERS = 0.05  # a runner-up is stated only if it would change a figure by more than this share
_TAKEN_AS = {
    "id": "the item's id",
    "date": "the date of each line",
    "demand": "units used or sold",
    "unit_cost": "what a unit costs you",
    "line_cost": "what the row's whole quantity costs you",
}
_FIGURE = {
    "id": "the number of items",
    "date": "the time covered",
    "demand": "demand",
    "unit_cost": "unit costs",
    "line_cost": "unit costs",
}
_MANY_ITEMS = 100


def guesses(choice: Choice, table: TableChoice) -> Iterator[Guess]:
    """Yield the guesses about one table of a reading. A clearly headed list has none."""
    for field, best in table.chosen.items():
        if best.is_named:
            continue
        rival = _close_runner_up(choice, table, best) or _rival_of_a_forecast(table, best)
        weakness = _weakness(choice, table, best)
        if rival or weakness:
            taken = f"{quoted(best.source.header)} was taken as {_TAKEN_AS.get(field, spoken(field))}."
            yield field, " ".join(filter(None, [taken, weakness, rival or _cure(field)]))
    if table is choice.main and "demand" in table.chosen:
        yield from (("demand", text) for text in (*_about_period(choice), *_about_neighbours(table)))
    if "unit_cost" in table.chosen:
        yield from (("unit_cost", text) for text in about_price_unit(table))


def _cure(field: str) -> str:
    if field in _TAKEN_AS:
        return f"If another column has that, name it with {option_name('column')}."
    return f"If it is not, set {option_name('column')} to {field}=none."


def _weakness(choice: Choice, table: TableChoice, best: Proposal) -> str:
    """Say what would be wrong if a column with little evidence for it is not the field. Otherwise ""."""
    if best.field == "demand":
        return _weakness_of_demand(table, best)
    if best.field in COSTS:
        return _weakness_of_cost(choice, table, best)
    if best.field == "id":
        return _weakness_of_id(choice, table, best)
    if best.field in ("holding_cost", "holding_rate", "order_cost") and best.source.rank == LOOSE:
        return "Not every word of it is understood, and it changes the cycles."
    return ""


def _weakness_of_demand(table: TableChoice, best: Proposal) -> str:
    column = table.profile.of(best.source)
    if best.source.maybe_money and not any(column in each.factors for each in table.profile.products):
        return "Check that it is not their value, or stock, which would change every item's demand."
    if column.shown_unit == MONEY:
        return "It is shown as money, and demand would change if it is."
    if best.score < SURE and not column.is_about("sold", "demand"):
        return _what_else_it_counts(table, column)
    return ""


def _weakness_of_cost(choice: Choice, table: TableChoice, best: Proposal) -> str:
    count = table.source("cost_per")
    if count and not count.rank:
        return f"It was divided by {quoted(count.header)}, as its value. If it is not, the cycles are wrong."
    # Beside lines of sales, a price list's Unit price may be the selling price too.
    if best.score < SURE or (choice.main.has_lines and best.score <= FAIR):
        return "If it is a selling price or another cost, the holding costs and cycles are wrong."
    return ""


def _weakness_of_id(choice: Choice, table: TableChoice, best: Proposal) -> str:
    if table is not choice.main and best.score < SURE:
        return "If it matches the ids only by chance, items get each other's figures."
    needed = SURE if names_an_item(table.profile.of(best.source)) else SURE + ENOUGH
    if table.has_lines and best.score < needed:
        return "Lines were added up by it, so it decides the items and their demand."
    if best.score < LOOSE:
        return "It only names the items, and changes no figure."
    return ""


def _what_else_it_counts(table: TableChoice, quantity: ColumnProfile) -> str:
    """Say what a bare quantity in lines may count besides demand. Returns "" if nothing suggests it."""
    profile = table.profile
    if not table.has_lines or profile.options.where:
        return ""
    if profile.shows_purchases:
        return "The lines seem to be purchases, so demand is what was bought rather than what was used."
    if not quantity.is_about("quantity", "unit"):
        return "Only its cells say so, and every item's demand depends on it."
    if "stock" in profile.sheet_topics:
        return f"If the lines include receipts or stock, demand is too high: see {option_name('where')}."
    return ""


def _close_runner_up(choice: Choice, table: TableChoice, best: Proposal) -> str:
    """Say how the closest runner-up that matters would change a figure. Returns "" if there is none."""
    is_clear = best.source.rank >= BEST and best.score >= BEST and best.field != "date"
    if best.field not in _FIGURE or is_clear or (best.field in ("id", "date") and not table.has_lines):
        return ""
    for rival in filter(partial(_is_plausible, table, best), table.runners_up(best.field, CLOSE)):
        own = _size(table, best)
        theirs = _size(table, rival)
        if own > 0 and theirs > 0 and abs(theirs / own - 1) > _MATTERS:
            cure = answer(table, rival, with_sheet=table is not choice.main)
            return (
                f"{quoted(rival.source.header)} would make {_FIGURE[best.field]} about "
                f"{_change(theirs / own)}. To use it, set {option_name('column')} to {cure}."
            )
    return ""


def _rival_of_a_forecast(table: TableChoice, best: Proposal) -> str:
    """Name the actual demand that a forecast was preferred to. Items may differ where the totals agree."""
    if best.field != "demand" or not table.profile.of(best.source).is_about("forecast"):
        return ""
    if table.header.options.items_only:
        return ""  # a warning would give CYCLE_ITEMS one more column than it has had
    for rival in table.runners_up("demand", within=math.inf):
        column = table.profile.of(rival.source)
        if column.is_about("actual", "sold", "sales", "demand") and not column.is_about("forecast"):
            return (
                f"It is a forecast, and {quoted(rival.source.header)} was not used. To plan on that, set "
                f"{option_name('column')} to {answer(table, rival)}."
            )
    return ""


def _is_plausible(table: TableChoice, best: Proposal, rival: Proposal) -> bool:
    """Tell whether anyone who saw both headers might pick the runner-up."""
    own = table.profile.of(best.source)
    theirs = table.profile.of(rival.source)
    if best.field == "id":
        return rival.score > WEAK and theirs.repeated > 0.1
    if best.field == "date":
        return theirs.is_about(*OF_A_SALE) or not own.is_about(*OF_A_SALE)
    if best.field in COSTS:
        if best.score < SURE and theirs.is_about("cost"):
            return True
        return rival.score > WEAK and (theirs.is_about("cost") or not own.is_about("cost"))
    return True


def _change(ratio: float) -> str:
    if ratio > 2:
        return f"{ratio:,.1f} times as high"
    return f"{abs(ratio - 1):.0%} {'higher' if ratio > 1 else 'lower'}"


def _size(table: TableChoice, proposed: Proposal) -> float:
    """Measure, on the sample, the figure that a proposal decides."""
    source = proposed.source
    column = table.profile.of(source)
    if proposed.field == "id":
        return column.distinct
    if proposed.field == "date":
        days = column.days[column.days > 0]
        return float(np.ptp(days)) if len(days) and column.moments and not column.moments[0].span else 0
    values = np.abs(table.profile.values(source))
    if proposed.field == "demand":
        periods = 1 if table.has_lines else (source.span or YEAR).in_a_year(YEAR_DAYS) / len(source.columns)
        return float(np.nansum(values)) * periods
    demand = table.source("demand")
    units = np.abs(table.profile.values(demand)) if demand else 1
    return float(np.nansum(values if proposed.field == "line_cost" else values * units))


def _about_period(choice: Choice) -> Iterator[str]:
    period = choice.period
    name = quoted(choice.main.chosen["demand"].source.header)
    option = option_name("demand_per")
    if not period.is_guess or period.is_open:
        return
    span = period.spans[0]
    if choice.options.items_only and choice.main.chosen["demand"].is_named and not period.clue:
        return  # a warning would give CYCLE_ITEMS one more column than it has had
    if span != YEAR:
        yield (
            f"{name} was taken as demand per {span}, as {quoted(period.clue)} suggests, and multiplied by "
            f"{span.in_a_year(choice.options.days_per_year):.3g} for a year. If it is not, set {option}."
        )
    elif not choice.main.has_lines:  # adding lines up says what time they were taken to cover
        cure = f"If it is not, set {option}, such as to 90d or 6m."
        though = f", though {quoted(period.clue)} may cover some other time" if period.clue else ""
        yield f"{name} was taken as a year's demand{though}. {cure}"


def _about_neighbours(table: TableChoice) -> Iterator[str]:
    """Point out an unread column next to a run whose figures are like a period's, and not their mean."""
    best = table.chosen["demand"]
    run = best.source
    if len(run.columns) <= 2 or best.is_named:
        return
    mean = np.nan_to_num([table.profile.columns[column].values for column in run.columns]).mean(axis=0)
    for other in table.unread():
        if other.column not in (run.columns[0] - 1, run.columns[-1] + 1):
            continue
        apart = np.abs(other.values[mean > 0] / mean[mean > 0] - 1)
        is_near = (apart < 0.6).sum() > 0.7 * len(apart)
        # Lumpy demand is seldom near its item's mean, but a period's total over many items is.
        adds_up_alike = len(apart) > _MANY_ITEMS and abs(np.nansum(other.values) / mean.sum() - 1) < 0.3
        is_same_kind = other.is_whole or not table.profile.of(run).is_whole
        alike = (is_near or (adds_up_alike and not other.topics)) and is_same_kind and (apart > 0.005).any()
        if alike and not other.is_about(
            "other", "stock", "filler", "safety", "backorder", "returns", "price"
        ):
            first = column_letters(min(other.column, *run.columns))
            last = column_letters(max(other.column, *run.columns))
            yield (
                f"{quoted(other.header)} looks like one more period beside {quoted(run.header)}, and was "
                f"not read. If it is one, set {option_name('column')} to demand={first}:{last}."
            )
