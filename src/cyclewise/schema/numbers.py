"""Read numbers, for cells and options alike: 1,234.50, 1.234,50 €, (12), 25%, 2 weeks."""

import math
import re
import unicodedata
from decimal import Decimal
from numbers import Real
from typing import NamedTuple

import numpy as np

from cyclewise.schema.vocabulary import CURRENCIES, MEANING, PERIOD_LETTERS, PERIODS
from cyclewise.schema.words import key

_PARTS = re.compile(r"([^\d.,]*(?:(?<=[a-z])\.)?[^\d.,]*)([.,]?\d(?:[\d.,' ]*\d)?(?:e[+-]?\d+)?)(\D*)")
_DIGIT = re.compile("[0-9]")
_LOOKALIKES = str.maketrans({"−": "-", "–": "-", "—": "-", "’": "'", "\u200b": "", "\ufeff": ""})
_MONEY = frozenset(CURRENCIES.split()) | {"r", "fr"}
_BESIDE_A_SIGN = _MONEY | {"", "us", "c", "ca", "a", "au", "nz", "mx"}
_PLACEHOLDERS = frozenset(
    {"na", "nd", "none", "null", "nan", "nil", "no", "tbd", "tbc", "nolimit", "unlimited"}
)


def _grammar(decimal: str, thousands: str) -> re.Pattern[str]:
    # Groups of two are Indian: 12,34,567.
    grouped = rf"[1-9]\d{{0,2}}(?P<gap>[{thousands}' ])(?:\d{{3}}(?P=gap))*\d{{3}}|[1-9]\d?(?:,\d\d)+,\d{{3}}"
    return re.compile(rf"(?:{grouped}|\d*)(?:[{decimal}]\d+)?(?:e[+-]?\d+)?")


_POINT = _grammar(".", ",")
_COMMA = _grammar(",", ".")
# Most numbers are plain digits, with no three decimals that could be taken for thousands.
_PLAIN = re.compile(r"[0-9]{1,20}(\.(?![0-9]{3}$)[0-9]{1,20})?")
_FOR_POINT = str.maketrans("", "", ",' ")
_FOR_COMMA = str.maketrans(",", ".", ".' ")


class Written(NamedTuple):
    """A text's value under each decimal mark; NaN where it cannot be read so."""

    point: float
    comma: float
    unit: str = ""  # "%", a period, or a currency as it was written

    @property
    def mark(self) -> str | None:
        """Return the only decimal mark under which the text can be read, or None if both work."""
        if math.isnan(self.comma):
            return "point"
        return "comma" if math.isnan(self.point) else None

    @property
    def two_ways(self) -> bool:
        return self.mark is None and self.point != self.comma


def read_number(text: str) -> Written | None:
    """Read a text under each decimal mark. None if it is not a number."""
    text = text.strip().lower()
    if plain := _PLAIN.fullmatch(text):
        return Written(float(text), math.nan if plain[1] else float(text))
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).translate(_LOOKALIKES)
    if text.startswith("="):  # ="12", a way of keeping text as text in CSV
        text = text[1:].strip('"')
    if len(text) > 60 or not (parts := _PARTS.fullmatch(text.lstrip("'"))):
        return None
    before, digits, after = parts.groups()
    around = before + " " + re.sub(r"^[.,]-+|^\.$|/-$", "", after)  # 12,- is twelve exactly
    negative = "-" in around or ("(" in before and ")" in after)
    unit = _unit(re.sub(r"[-+()\s.]", "", around) if negative else re.sub(r"[+\s.]", "", around))
    point = float(digits.translate(_FOR_POINT)) if _POINT.fullmatch(digits) else math.nan
    comma = math.nan
    if digits.count(",") < 2 and _COMMA.fullmatch(digits):
        comma = float(digits.translate(_FOR_COMMA))
    if unit is None or (math.isnan(point) and math.isnan(comma)):
        return None
    if unit in PERIODS and before.strip("+- "):  # "week 12" is not twelve weeks
        return None
    if unit == "£" and point != comma and not math.isnan(point):
        comma = math.nan
    return Written(-point, -comma, unit) if negative else Written(point, comma, unit)


def read_value(value: object, decimal: str | None = None) -> tuple[float, str]:
    """Read a single number or text, such as an option's, as a figure and its unit. NaN if it is neither.

    A lone value has no neighbours to settle its decimal mark. Without `decimal`, 1.250 is therefore 1.25, as
    in any command or formula, and 1,250 raises ValueError.
    """
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, (int, float, Real, Decimal)) and not isinstance(value, bool):
        return float(value), ""
    written = read_number(value) if isinstance(value, str) else None
    if written is None:
        return math.nan, ""
    if written.two_ways and not decimal and "," in str(value):
        both = f"{written.point:.15g} or {written.comma:.3f}"
        raise ValueError(f"'{value}' could be {both}. Write it as one of those.")
    return getattr(written, written.mark or decimal or "point"), written.unit


def _unit(text: str) -> str | None:
    if text in ("", "%") or text in _MONEY:
        return text
    signs = [letter for letter in text if unicodedata.category(letter) == "Sc"]
    if len(signs) == 1 and text.replace(signs[0], "") in _BESIDE_A_SIGN:
        return text
    meaning = PERIOD_LETTERS.get(text) or MEANING.get(key(text)) if text.isalpha() else None
    if meaning == "unit":
        return ""
    return meaning if meaning in PERIODS else None


def is_dash(text: str) -> bool:
    """Tell whether the text is a dash, which is how accounting formats show zero."""
    return set(text.translate(_LOOKALIKES).strip().strip("$€£ \xa0")) == {"-"}


def is_placeholder(text: str) -> bool:
    """Tell whether the text is one that people type for no value, such as n/a."""
    if _DIGIT.search(text):  # as nearly every code and figure has, which saves the tests below
        return False
    return is_dash(text) or ("#" not in text and key(text) in _PLACEHOLDERS)
