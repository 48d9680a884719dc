"""Readers for options' values. Each raises ValueError with what is wrong and what to write instead."""

import codecs
import math
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from cyclewise.schema.durations import parse_days
from cyclewise.schema.fields import FIELDS
from cyclewise.schema.numbers import read_value
from cyclewise.schema.vocabulary import PERIODS
from cyclewise.year import YEAR_DAYS

# Far beyond any real cycle, and well short of where costs overflow.
_SHORTEST = 1e-6
_LONGEST = 1e7
_MOST_DAYS_AHEAD = 366
_PLAIN_NUMBERS = (int, float)  # far quicker to test for than an abstract class


class Notation(NamedTuple):
    """The options that decide how the others are read: what 1m is in days, and what 1.250 is."""

    days_per_year: float = float(YEAR_DAYS)
    decimal: str | None = None


@dataclass(frozen=True)
class PerSupplier:
    """A cost that may differ between the separate plans of `by`."""

    default: float = 0.0
    by_label: Mapping[str, float] = field(default_factory=dict)


def is_many(value: object) -> bool:
    if isinstance(value, np.ndarray):
        return value.ndim > 0
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)


def is_unset(value: object) -> bool:
    return value is None or (isinstance(value, str) and not value.strip())


def flatten(value: object) -> list[object]:
    """List the filled cells of a scalar, a row, a column or a range."""
    if isinstance(value, _PLAIN_NUMBERS):
        return [value]
    if is_many(value) and isinstance(value, Iterable):
        return [cell for part in value for cell in flatten(part)]
    return [] if is_unset(value) else [value]


def pairs(value: object) -> list[tuple[str, object]]:
    """Read `a=1; b=2`, a list of such texts, or a mapping, as keys and values. A missing key is ""."""
    found: list[tuple[str, object]] = []
    for entry in flatten(value):
        if isinstance(entry, Mapping):
            found += [("" if key is None else str(key).strip(), item) for key, item in entry.items()]
        elif isinstance(entry, str):
            parts = [part.rpartition("=") for part in re.split(r"[;\n]", entry) if part.strip()]
            found += [(key.strip(), item.strip()) for key, _, item in parts]
        else:
            found.append(("", entry))
    return found


def number(value: object, notation: Notation) -> float:
    """Read a number, which may have a currency."""
    result, unit = read_value(value, notation.decimal)
    if not math.isfinite(result) or unit in ("%", *PERIODS):
        raise ValueError(f"'{value}' is not a number. Write it in digits, such as 15 or 12.5.")
    return result


def amount(value: object, notation: Notation) -> float:
    if (result := number(value, notation)) < 0:
        raise ValueError(f"{result:g} is negative. Give 0 or more.")
    return result


def rate(value: object, notation: Notation) -> float:
    """Read 25% or 0.25. A bare 25 is refused: it is nearly always meant as 25%, but that would be a guess."""
    result, unit = read_value(value, notation.decimal)
    if unit == "%":
        return amount(result, notation) / 100
    if (result := amount(value, notation)) > 1:
        raise ValueError(
            f"{result:g} would be {result * 100:g}%. Write {result:g}% if you mean that; "
            "give a rate above 100% as text, with its % sign."
        )
    return result


def holding_rate(value: object, notation: Notation) -> float:
    if (result := rate(value, notation)) == 0:
        raise ValueError("0% would make stock free to hold. Give a yearly rate above 0, such as 25%.")
    return result


def service_level(value: object, notation: Notation) -> float:
    if not 0.5 <= (result := rate(value, notation)) < 1:
        raise ValueError(
            f"{result * 100:g}% is out of range. Give at least 50% and less than 100%, such as 95%."
        )
    return result


def days_per_year(value: object, notation: Notation) -> float:
    if not 1 <= (result := number(value, notation)) <= 366:
        raise ValueError(f"{result:g} is out of range. Give from 1 to 366 days.")
    return result


def groups(value: object) -> float:
    """Read a number of groups, which is infinite for `all`."""
    if str(value).strip().lower() == "all":
        return math.inf
    count, unit = read_value(value)
    if unit or count < 1 or not count.is_integer():
        raise ValueError(f"'{text(value)}' is not a number of groups. Give a whole number from 1, or all.")
    return count


def whole_days(value: object) -> int:
    """Read a number of calendar days, up to a year."""
    days = parse_days(value, days_per_year=YEAR_DAYS)
    if not 1 <= days <= _MOST_DAYS_AHEAD:
        raise ValueError(f"'{text(value)}' is not a number of days from 1 to {_MOST_DAYS_AHEAD}.")
    return math.ceil(days)


def per_supplier(value: object, notation: Notation) -> PerSupplier:
    costs: dict[str, float] = {}
    for label, item in pairs(value):
        if costs.setdefault(label, cost := amount(item, notation)) != cost:
            whose = f" for {label}" if label else ""
            raise ValueError(f"two costs are given{whose}. Keep one.")
    return PerSupplier(costs.pop("", 0.0), costs)


def _days(value: object, notation: Notation) -> float:
    value = value.item() if isinstance(value, np.ndarray) and value.ndim == 0 else value
    return math.inf if isinstance(value, float) and value == math.inf else parse_days(value, *notation)


def longest(value: object, notation: Notation) -> float | None:
    return None if _days(value, notation) == math.inf else cycle(value, notation, most=math.inf)


def shortest(value: object, notation: Notation) -> float:
    """Read a shortest cycle. 0 is allowed, and lifts the usual floor of one day."""
    return days if (days := _days(value, notation)) < _SHORTEST else cycle(value, notation)


def cycle(value: object, notation: Notation, most: float = _LONGEST) -> float:
    days = _days(value, notation)
    if not _SHORTEST <= days <= most:
        raise ValueError(
            f"'{text(value)}' cannot be a cycle. Give a number of days above 0 and up to {_LONGEST:,.0f}."
        )
    return days


def cycles(value: object, notation: Notation) -> tuple[float, ...]:
    found: list[object] = []
    for cell in flatten(value):
        if isinstance(cell, str) and ";" in cell and "," in cell:
            raise ValueError(
                f"'{cell}' mixes commas and semicolons. Separate cycles with commas and write decimals "
                "with a point; for a choice between lists, use patterns."
            )
        # A space separates cycles too, except between a number and its unit.
        found += re.split(r"[,;\n]|\s+(?=[\d.])|(?<=[^\d\s.])\s+", cell) if isinstance(cell, str) else [cell]
    days = sorted({cycle(entry, notation) for entry in flatten(found)})
    if not days:
        raise ValueError("no cycle is given. List some, such as 7, 14, 28.")
    return tuple(days)


def patterns(value: object, notation: Notation) -> tuple[tuple[float, ...], ...]:
    entries = list(value) if is_many(value) and isinstance(value, Iterable) else [value]
    if not any(isinstance(entry, str) or is_many(entry) for entry in entries):
        entries = [entries]
    lists: list[object] = []
    for entry in entries:
        lists += re.split(r"[;\n]", entry) if isinstance(entry, str) else [entry]
    filled = [part for part in lists if flatten(part)] or [""]  # `cycles` refuses the blank
    return tuple(cycles(part, notation) for part in filled)


def choice(*allowed: str) -> Callable[[object], str]:
    def read(value: object) -> str:
        word = re.sub(r"[\s_]+", "-", str(value).strip().lower())
        if word not in allowed:
            raise ValueError(f"'{value}' is not one of its choices. Use {', '.join(allowed)}.")
        return word

    return read


def yes_or_no(value: object) -> bool:
    word = text(value).lower()
    if word not in ("yes", "y", "true", "1", "no", "n", "false", "0"):
        raise ValueError(f"'{text(value)}' is not one of its choices. Use yes or no.")
    return word in ("yes", "y", "true", "1")


def text(value: object) -> str:
    # A sheet or header called 2026 reaches us from a cell as 2026.0.
    return f"{value:.15g}" if isinstance(value, float) else str(value).strip()


def texts(value: object) -> tuple[str, ...]:
    return tuple(dict.fromkeys(map(text, flatten(value))))


def encoding(value: object) -> str:
    try:
        "".encode(name := codecs.lookup(text(value)).name)
    except (LookupError, ValueError):
        raise ValueError(f"'{value}' is not a text encoding. Try utf-8, cp1252 or cp1251.") from None
    return name


def columns(value: object) -> dict[str, str]:
    entries: list[tuple[str, str]] = []
    for entry in flatten(value):
        if isinstance(entry, Mapping):
            entries += [(str(name), text(header)) for name, header in entry.items()]
        else:
            # Headers may hold semicolons, line breaks and equals signs of their own.
            parts = re.split(r"[;\n](?=[\w -]+=)", str(entry).strip().rstrip(";"))
            entries += [(name, header.strip()) for name, _, header in (part.partition("=") for part in parts)]
    found: dict[str, str] = {}
    for given, header in entries:
        name = re.sub(r"[\s-]+", "_", given.strip().lower())
        if not header:
            raise ValueError(f"'{given}' names no header. Write FIELD=HEADER, such as demand=Sales 2026.")
        if name not in FIELDS:
            raise ValueError(
                f"'{given}' is not a field. Write FIELD=HEADER, with one of: {', '.join(FIELDS)}."
            )
        if name == "id" and "!" in header:  # each sheet may have a key of its own
            name = f"id!{header.partition('!')[0]}"
        if found.setdefault(name, header) != header:
            raise ValueError(f"{name} is given two headers, '{found[name]}' and '{header}'. Keep one.")
    return found
