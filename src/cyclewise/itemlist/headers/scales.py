"""Read the scale that a header gives its figures: Demand (000s), Price per 100, Cost (pence)."""

import re
from typing import NamedTuple

from cyclewise.schema.fields import Kind
from cyclewise.schema.words import plain

_UNIT_COSTS = (Kind.PRICE,)
_COSTS = (Kind.PRICE, Kind.COST)
_AMOUNTS = (*_COSTS, Kind.QUANTITY)
_PER = r"(?:/|\b(?:per|par|pro|je|por)\b)\s*"
_IN = r"(?:\b(?:in|en|em)\s+)?"
_THOUSAND = r"1[,.' ]?000(?![\d,.])"


class Scale(NamedTuple):
    pattern: re.Pattern[str]
    factor: float
    kinds: tuple[Kind, ...]  # of the fields that it has a meaning for


def _scale(pattern: str, factor: float, kinds: tuple[Kind, ...]) -> Scale:
    return Scale(re.compile(pattern, re.IGNORECASE), factor, kinds)


THOUSANDS = _scale(
    rf"{_IN}(?:(?<![\w,.'’])['’]?000'?s?\b|\b(?:thousands?|milliers|milhares|tausend|tsd)\b)"
    rf"|\b(?:x\s*|in\s+){_THOUSAND}s?|\b{_THOUSAND}s\b|\ben miles\b",
    1e3,
    _AMOUNTS,
)
PENCE = _scale(rf"{_IN}(?<!per )\b(?:pence|cents|centimes|centavos|centimos)\b", 1e-2, _COSTS)
_SCALES = (
    _scale(rf"{_PER}(?:{_THOUSAND}|thousand\b|mille?\b)", 1e-3, _UNIT_COSTS),
    _scale(rf"{_PER}(?:100(?![\d,.' ]?\d)|hundred\b)", 1e-2, _UNIT_COSTS),
    PENCE,
    _scale(rf"{_IN}\b(?:millions|millionen|millones|milhoes|mio)\b", 1e6, _AMOUNTS),
    THOUSANDS,
    _scale(rf"{_IN}\b(?:hours|hrs|heures|stunden|horas)\b", 1 / 24, (Kind.TIME,)),
)


def split_scales(header: str) -> tuple[str, tuple[Scale, ...]]:
    """Return the header without its scales, and those scales."""
    rest = plain(header).replace("_", " ")
    found = []
    for scale in _SCALES:
        rest, count = scale.pattern.subn(" ", rest)
        if count:
            found.append(scale)
    return (rest if found else header), tuple(found)
