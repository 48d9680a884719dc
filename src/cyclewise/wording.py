"""Counts and lists as every message writes them."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np


def counted(count: int, noun: str) -> str:
    """Write a count with its noun: "1 item", "1,200 items"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(
    things: Sequence[Any] | np.ndarray, most: int = 5, last: str = "and", name: Callable[[Any], str] = str
) -> str:
    """Write "a, b and c", or "a, b and 7 more" where there are over `most`. `name` writes each one."""
    shown = [name(thing) for thing in things[:most]]
    if len(things) > most:
        shown.append(f"{len(things) - most:,} more")
    if len(shown) < 2:
        return "".join(shown)
    return f"{', '.join(shown[:-1])} {last} {shown[-1]}"


def naming(marked: np.ndarray, sentence: str, name: Callable[[int], str]) -> list[str]:
    """Return the sentence with the marked items listed in place of {}, or no sentence if none is marked."""
    found = np.flatnonzero(marked)
    return [sentence.format(listed(found, name=name))] if len(found) else []


def quantity(units: float) -> str:
    """Write units with no more decimals than matter: "1,250", "12.5", "0.04"."""
    if abs(units) >= 100:
        return f"{units:,.0f}"
    return f"{units:z.{1 if abs(units) >= 10 else 2}f}".rstrip("0").rstrip(".")


def rows_named(rows: Sequence[int] | np.ndarray, name: Callable[[int], str] = str) -> str:
    """Write "row 4", or "rows 4, 9 and 12". `name` writes each number."""
    return f"{'row' if len(rows) == 1 else 'rows'} {listed(rows, name=name)}"


def percent_of(part: float, whole: float) -> str:
    """Write a share in whole percent, without rounding a small part away: "12%", "under 1%"."""
    share = part / whole if whole else 0.0
    return "under 1%" if 0 < share < 0.01 else f"{share:.0%}"


def capitalised(text: str) -> str:
    """Begin the text with a capital, leaving the rest as it is."""
    return text[:1].upper() + text[1:]
