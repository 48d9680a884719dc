"""Check the options given in cells, on the command line or in Python, and turn them into `Options`."""

import difflib
import re
from collections.abc import Callable, Mapping
from datetime import date
from typing import Any

from cyclewise.errors import InputError, option_name
from cyclewise.schema import values
from cyclewise.schema.options import OPTIONS, Options
from cyclewise.schema.values import Notation

# What each policy may be given with. The first policy that takes an option is the one that it selects.
_TAKES = {"list": "cycles", "patterns": "patterns", "multiples": "base", "power-of-two": "base"}


def spelling(name: object) -> str:
    """Reduce a name to how it is declared, so that `--Group-cost` and `Group cost:` are both group_cost."""
    return re.sub(r"[\s-]+", "_", str(name).strip().strip("-: ").lower())


def known_name(name: object, place: str = "") -> str:
    if (key := spelling(name)) in OPTIONS:
        return key
    close = difflib.get_close_matches(key, OPTIONS, n=1)
    cure = f"Did you mean {option_name(close[0])}?" if close else f"The options are: {', '.join(OPTIONS)}."
    raise InputError(f"{place}'{name}' is not an option. {cure}")


def parse_options(given: Mapping[str, object], places: Mapping[str, str] | None = None) -> Options:
    """Check the options given. A blank is the default. `places` says which cell each one came from."""
    named = {known_name(name): value for name, value in given.items()}
    raw = {name: value for name, value in named.items() if _is_given(name, value)}
    found: dict[str, Any] = {}
    # The options of the notation come first, since they decide how the others are read.
    for name in sorted(raw, key=lambda name: name not in Notation._fields):
        read = OPTIONS[name].read
        notation = Notation(**{key: found[key] for key in Notation._fields if key in found})
        try:
            found[name] = read(raw[name], notation) if _takes_notation(read) else read(raw[name])
        except ValueError as fault:
            place = (places or {}).get(name, "")
            raise InputError(f"{place}{option_name(name)}: {fault}", option=name) from None
    written = {name: _written(name, raw[name], found) for name in OPTIONS if name in raw}
    options = Options(**{**found, "policy": _policy(found), "written": written})
    _check_together(options)
    return options


def _takes_notation(read: Callable[..., object]) -> bool:
    return "notation" in read.__annotations__


def _is_given(name: str, value: object) -> bool:
    # An empty list of cycles allows none, which is not the same as leaving the option out.
    return bool(values.flatten(value)) or (values.is_many(value) and name in ("cycles", "patterns"))


def _policy(found: Mapping[str, Any]) -> str:
    selecting = [name for name in ("cycles", "patterns", "base") if name in found]
    if len(selecting) > 1:
        first, second = map(option_name, selecting[:2])
        raise InputError(f"{first} and {second} are two ways to say which cycles are allowed. Keep one.")
    implied = next((policy for policy, name in _TAKES.items() if name in selecting), "free")
    policy: str = found.get("policy", implied)
    if selecting and _TAKES.get(policy) != selecting[0]:
        raise InputError(
            f"{option_name(selecting[0])} does not go with {option_name('policy')} {policy}. "
            f"Remove it, or make the policy {implied}.",
            option=selecting[0],
        )
    if policy in ("list", "patterns") and not selecting:
        raise InputError(
            f"The {policy} policy needs {option_name(_TAKES[policy])}, such as 7,14,28.",
            option=_TAKES[policy],
        )
    return policy


def _check_together(options: Options) -> None:
    if options.min_cycle and options.max_cycle and options.min_cycle > options.max_cycle:
        raise InputError(
            f"{option_name('min_cycle')}, {options.min_cycle:g} days, is longer than "
            f"{option_name('max_cycle')}, {options.max_cycle:g} days. Change one of them.",
            option="min_cycle",
        )
    if options.history_from and options.history_to and options.history_from > options.history_to:
        fault = f"{option_name('history_from')} is after {option_name('history_to')}. Change one of them."
        raise InputError(fault, option="history_from")
    for name in ("holding_discount", "ordering_discount"):
        discount = getattr(options, name)
        for days in discount.by_cycle if discount else ():
            if days not in options.cycles:
                raise InputError(
                    f"{option_name(name)} has a schedule for a cycle of {days:g} days, which is not in "
                    f"{option_name('cycles')}. Add that cycle, or remove its schedule.",
                    option=name,
                )


def _written(name: str, raw: object, found: Mapping[str, Any]) -> str:
    """Write an option as text that reads back as the same value."""
    value = found[name]
    entries = values.flatten(raw)
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, bool):
        return "yes" if value else "no"
    if OPTIONS[name].placeholder == "RATE":
        text = f"{value * 100:g}%"
    else:
        text = ("; " if OPTIONS[name].repeatable else ", ").join(map(values.text, entries))
    typed = OPTIONS[name].placeholder != "RATE" and any(isinstance(entry, str) for entry in entries)
    if found.get("decimal") == "comma" and not typed:
        return re.sub(r"(\.\d{3})(?!\d)", r"\g<1>0", text)  # 1.125 would be read as 1125, but not 1.1250
    return text
