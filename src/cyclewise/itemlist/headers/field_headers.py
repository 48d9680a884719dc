"""Work out which field a header names, how well it matches, and for what period."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

from cyclewise.itemlist.headers.scales import Scale, split_scales
from cyclewise.schema.durations import YEAR, Span
from cyclewise.schema.fields import FIELDS, Kind, kind_of
from cyclewise.schema.vocabulary import MEANING, MONTH, PERIOD_LETTERS, PERIODS
from cyclewise.schema.words import key, words
from cyclewise.year import YEAR_DAYS

# How well a header fits. Of two columns for one field the higher wins; equals are a question for the user.
EXACT = 7  # the field's own name
BEST = 6
RUN = 5  # several columns that belong together, such as months
GOOD = 4
FAIR = 3
WEAK = 2
LOOSE = 1  # some of its words are not known

_LONGEST_HEADER = 90
_BRACKETS = re.compile(r"\(.*?\)|\[.*?\]")
# A bare Expiry is a shelf life, unless its cells turn out to be dates.
_FIELD_KEYS = {key(field): field for field in FIELDS if field != "expiry"}
# These name a field of their own, but say nothing against another, as in Allocated cost per unit.
_NEUTRAL = frozenset({"reserved", "due"})
_PERIOD = "|".join(PERIODS)
_COUNTED = f"{_PERIOD}|dated|last|total|unit|quantity|volume|item"
_OF_A_QUANTITY = {"quantity", "unit", "item", "order", "fixed", "total", "delivery", "filler"}
_OF_A_BREAK = {"quantity", "moq", "min", "break", "unit", "price", "cost", "money", "purchase", "filler"}
_PRICED = "money|unit|item|dated"


class _Rule(NamedTuple):
    field: str
    rank: int
    needs: str  # meanings that must all be there; a|b is either
    may_have: str = ""
    loose: bool = False  # distinctive enough to stand words that we do not know


_RULES = (
    _Rule("id", BEST, "sku", "code|item"),
    _Rule("id", BEST, "item|stock code"),
    _Rule("id", GOOD, "code"),
    _Rule("id", FAIR, "barcode", "code|item"),
    _Rule("id", WEAK, "item"),
    _Rule("description", BEST, "description", "item|sku|name"),
    _Rule("description", GOOD, "name item|sku"),
    _Rule("description", FAIR, "name"),
    _Rule("supplier", BEST, "supplier", "name"),
    _Rule("supplier", GOOD, "supplier code"),
    _Rule("demand", BEST, "demand year|dated", f"{_COUNTED}|sales|rate|current|code", loose=True),
    _Rule("demand", BEST, "sales|sold unit|quantity|volume year|dated", f"{_COUNTED}|code"),
    _Rule("demand", GOOD, "demand", f"{_COUNTED}|sales|rate|current", loose=True),
    _Rule("demand", GOOD, "sales|sold unit|quantity|volume", f"{_COUNTED}|code"),
    _Rule("demand", FAIR, "sold", _COUNTED),
    _Rule("demand", FAIR, "unit|quantity|volume year", _COUNTED),
    _Rule("demand", WEAK, f"unit|quantity|volume|sales {_PERIOD}", _COUNTED),
    _Rule("holding_rate", BEST, "holding|lager rate|percent", f"cost|stock|value|price|unit|{_PERIOD}", True),
    _Rule("holding_cost", BEST, "holding|lager cost unit|item", f"{_PRICED}|stock|{_PERIOD}", loose=True),
    _Rule("holding_cost", GOOD, "holding|lager cost", f"{_PRICED}|stock|{_PERIOD}", loose=True),
    _Rule("holding_cost", FAIR, "holding money|unit", f"{_PRICED}|{_PERIOD}"),
    _Rule("order_cost", BEST, "order|reorder cost", "money|fixed|item|purchase|dated", loose=True),
    _Rule("joint_cost", BEST, "joint cost", "money|order|fixed|supplier"),
    _Rule("group_cost", BEST, "group cost", "money|order|fixed|supplier"),
    _Rule("min_order_value", BEST, "min order|purchase value|money", "value|money|supplier"),
    _Rule("free_delivery_from", BEST, "franco", "min|order|value|money|supplier"),
    _Rule("delivery_fee", BEST, "delivery cost", "money|fixed|supplier"),
    _Rule("unit_cost", BEST, "cost unit|item", f"{_PRICED}|purchase|price|current|last", loose=True),
    _Rule("unit_cost", BEST, "cost|purchase|supplier price", f"{_PRICED}|current|last"),
    _Rule("unit_cost", GOOD, "cost", f"{_PRICED}|purchase|current|last|supplier"),
    _Rule("unit_cost", GOOD, "cost|price pack", f"{_PRICED}|purchase|price|current|last|supplier"),
    _Rule("unit_cost", FAIR, "price|value unit", _PRICED),
    _Rule("unit_cost", WEAK, "price", _PRICED),
    _Rule("line_cost", GOOD, "cost total|fixed", "money|item|purchase|sales|sold"),
    _Rule("price_breaks", GOOD, "break", "price|cost|quantity|volume|min|unit|purchase"),
    _Rule("min_cycle", BEST, "min cycle", f"order|reorder|time|{_PERIOD}"),
    _Rule("max_cycle", BEST, "max cycle", f"order|reorder|time|{_PERIOD}"),
    _Rule("moq", BEST, "moq", "min|order|quantity|unit|supplier|item"),
    _Rule("moq", BEST, "min order|purchase|reorder quantity|unit|size", "supplier|lot"),
    _Rule("moq", GOOD, "min order|lot|purchase", "size|quantity|unit|purchase"),
    _Rule("shelf_life", BEST, "shelf", f"min|max|time|lead|item|total|{_PERIOD}"),
    _Rule("pack_size", BEST, "pack size|quantity|unit|multiple", "order|item"),
    _Rule("pack_size", GOOD, "multiple", "order|quantity|unit|purchase"),
    _Rule("pack_size", FAIR, "pack"),
    _Rule("demand_sd", BEST, "deviation demand|sales", _COUNTED),
    _Rule("demand_sd", GOOD, "deviation", _COUNTED),
    _Rule("lead_time", BEST, "lead", f"time|delivery|supplier|order|reorder|purchase|{_PERIOD}"),
    _Rule("lead_time", GOOD, "delivery|reorder time", _PERIOD),
    _Rule("on_hand", BEST, "hand", "stock|quantity|unit|current|total|item"),
    _Rule("on_hand", GOOD, "stock", "lager|quantity|unit|current|total"),
    _Rule("on_order", BEST, "onorder", "stock|quantity|unit|total|item"),
    _Rule("reserved", BEST, "reserved|backorder", "stock|quantity|unit|total|item"),
    _Rule("safety_stock", BEST, "safety stock", "lager|quantity|unit|current"),
    _Rule("service_level", BEST, "servicelevel", "percent|cycle|item", loose=True),
    _Rule("returns", BEST, "returns", "quantity|unit|total|item"),
    _Rule("due_date", BEST, "due", "date|order|purchase|delivery|supplier", loose=True),
    _Rule("due_date", GOOD, "delivery date", "order|purchase|supplier", loose=True),
    _Rule("expiry", BEST, "shelf date", "lot|min|stock|item", loose=True),
    _Rule("valid_from", BEST, "validfrom", "date|price|cost"),
    _Rule("valid_to", BEST, "validto", "date|price|cost"),
    _Rule("current_cycle", BEST, "current cycle|period", f"order|reorder|time|{_PERIOD}"),
    _Rule("current_cycle", GOOD, "order|reorder cycle", f"time|{_PERIOD}"),
    _Rule("current_cycle", GOOD, "reorder period", _PERIOD),
    _Rule("current_cycle", FAIR, "order|reorder frequency", f"current|{_PERIOD}"),
    _Rule("current_quantity", BEST, "current order|reorder|lot quantity|size", "unit"),
    _Rule("current_quantity", GOOD, "reorder quantity", "unit"),
    _Rule("current_quantity", GOOD, "lot size", "unit|order"),
)
_COMPILED = [
    (
        rule,
        [frozenset(need.split("|")) for need in rule.needs.split()],
        frozenset(re.split("[ |]", f"{rule.needs} {rule.may_have} filler per")),
    )
    for rule in _RULES
]


_YEARS = (Span("month", 12), Span("week", 52), Span("day", YEAR_DAYS), Span("quarter", 4))


@dataclass(frozen=True)
class Header:
    field: str | None = None
    rank: int = 0
    span: Span | None = None
    meanings: frozenset[str] = frozenset()
    familiar: bool = False  # every word outside brackets is one that we know
    scales: tuple[Scale, ...] = ()

    def scale(self, field: str) -> float:
        """Return the factor to multiply the column's figures by, when it is read as this field."""
        return math.prod(scale.factor for scale in self.scales if kind_of(field) in scale.kinds)


def quantity_rank(text: str) -> int:
    """Rank a header as a bare quantity, which is demand only in lines of sales or issues. 0 if it is none."""
    header = read_header(text)
    if not header.meanings & {"quantity", "unit"} or not header.meanings <= _OF_A_QUANTITY:
        return 0
    if "quantity" not in header.meanings:
        return LOOSE if header.familiar else 0
    return FAIR if header.familiar else WEAK


def break_pairs(headers: Mapping[int, str]) -> tuple[int, ...]:
    """Return the columns that are pairs of a quantity and its price, such as Qty 2 beside Price 2."""
    found: list[int] = []
    for column, text in headers.items():
        pair = [text, headers.get(column + 1, "")]
        quantity, price = (read_header(each) for each in pair)
        numbers = [[word for word in words(each) if word.isdecimal()] for each in pair]
        plain = quantity.familiar and price.familiar and (quantity.meanings | price.meanings) <= _OF_A_BREAK
        roles = quantity.meanings & {"quantity", "moq", "break"} and not quantity.meanings & {"price", "cost"}
        numbered = numbers[0] == numbers[1] and (numbers[0] or "break" in quantity.meanings & price.meanings)
        if plain and roles and numbered and price.meanings & {"price", "cost"}:
            found += [column, column + 1]
    return tuple(found)


@lru_cache(maxsize=4096)
def read_header(text: str) -> Header:
    if not text or len(text) > _LONGEST_HEADER:
        return Header()
    rest, scales = split_scales(text)
    header = read_header(rest) if scales else Header()
    if header.field and all(kind_of(header.field) in scale.kinds for scale in scales):
        return replace(header, scales=scales)
    found = words(text)
    meanings, span = _meanings(found)
    familiar = all(
        word in MEANING or word in MONTH or word.isdecimal() or word in PERIOD_LETTERS
        for word in words(_BRACKETS.sub(" ", text))
    )
    field = _FIELD_KEYS.get(key(text))
    rank = EXACT
    if field is None:
        field, rank = _best_rule(meanings, familiar)
    if kind_of(field) is Kind.TIME and span is None:
        span = next((Span(PERIOD_LETTERS[word]) for word in found[-1:] if word in PERIOD_LETTERS), None)
    return Header(field, rank, span, meanings, familiar, scales)


def _best_rule(meanings: frozenset[str], familiar: bool) -> tuple[str | None, int]:
    for rule, needs, allowed in _COMPILED:
        if (familiar or rule.loose) and meanings <= allowed and all(need & meanings for need in needs):
            return rule.field, rule.rank if familiar else LOOSE
    if meanings & _NEUTRAL:
        return _best_rule(meanings - _NEUTRAL, familiar=False)
    return None, 0


def _meanings(found: tuple[str, ...]) -> tuple[frozenset[str], Span | None]:
    meanings: set[str] = set()
    rates: list[Span] = []
    spans: list[Span] = []
    for before, word, after in zip(("", *found), found, (*found[1:], ""), strict=False):
        meaning = MEANING.get(word, "named month" if word in MONTH else None)
        if word in PERIOD_LETTERS and (_is_count(before) or (MEANING.get(before) == "per" and not after)):
            meaning = PERIOD_LETTERS[word]
        if meaning in PERIODS and _is_count(before):
            spans.append(Span(meaning, int(before)))
            continue
        if meaning in PERIODS:
            # "Monthly demand, last year" is monthly.
            (spans if MEANING.get(before) == "last" else rates).append(Span(meaning))
            continue
        if word.isdecimal():
            meaning = _number_meaning(before, word, after)
        if meaning:
            meanings.add(meaning)
    span = min(rates or spans, key=lambda span: span.days(YEAR_DAYS), default=None)
    span = YEAR if span in _YEARS else span
    if span:
        meanings -= {"dated"}
        meanings.add(span.period)
    return frozenset(meanings), span


def _is_count(word: str) -> bool:
    return word.isdecimal() and len(word) < 4 and int(word) > 0


def _number_meaning(before: str, number: str, after: str) -> str | None:
    if len(number) == 4 and number.startswith(("19", "20")):
        return "dated"
    if MEANING.get(after) in PERIODS or after in PERIOD_LETTERS:
        return None
    # Figures in thousands, prices per 100, and one quarter or week of many.
    numbered = MEANING.get(before) in ("per", "day", "week", "month", "quarter") or before in ("q", "m", "h")
    return "other" if numbered or number.endswith("000") else None
