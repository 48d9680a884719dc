"""What a number format says of a figure: that it is a percentage, or money."""

import re
import unicodedata

PERCENT = "%"
MONEY = "$"

_PADDING = re.compile(r"[_*].|\[\$-[^\]]*\]")  # spacing, and a language with no currency
_LITERALS = re.compile(r'"[^"]*"|\\.')


def unit_of(number_format: object) -> str:
    """Return PERCENT or MONEY if a number format shows that unit, and otherwise ""."""
    if not isinstance(number_format, str):
        return ""
    shown = _PADDING.sub("", number_format[:255])
    if "%" in _LITERALS.sub("", shown):  # a % in quotes does not scale the figure
        return PERCENT
    return MONEY if any(unicodedata.category(letter) == "Sc" for letter in shown) else ""
