"""Plan without a column of buying terms that cannot be used, unless the user asked for it.

Many exports carry a minimum order or price breaks that the planner did not have in mind. Such a column, when
it is found only by its header, must not stop a list that can be planned without it.
"""

from collections.abc import Callable, Collection, Mapping
from itertools import combinations
from typing import TypeVar

from cyclewise.errors import InputError
from cyclewise.schema.options import Options
from cyclewise.wording import listed

Planned = TypeVar("Planned")

# The fields of one entry are used together or not at all.
_TERMS = (("min_order_value",), ("free_delivery_from", "delivery_fee"), ("price_breaks",))
TERM_FIELDS = frozenset(field for term in _TERMS for field in term)


def unasked_terms(headers: Mapping[str, str], options: Options) -> dict[str, str]:
    """Return the header of each column of buying terms that the user did not name, by field."""
    named = {entry.partition("!")[0] for entry in options.column} | {pick.field for pick in options.picks}
    return {field: header for field, header in headers.items() if field in TERM_FIELDS - named}


def with_usable_terms(
    plan_without: Callable[[Collection[str]], Planned], unasked: Mapping[str, str]
) -> tuple[Planned, str | None]:
    """Plan with as many of the unasked columns as can be used, and return a warning if any is left out.

    `plan_without` plans with some fields left out. If it fails even without them all, they are not the
    cause, and that last error is raised.
    """
    terms = [fields for term in _TERMS if (fields := [field for field in term if field in unasked])]
    choices = [some for count in range(len(terms) + 1) for some in combinations(terms, count)]
    faults = []
    for some in choices:
        left_out = [field for fields in some for field in fields]
        try:
            planned = plan_without(left_out)
        except InputError as fault:
            faults.append(fault)
            continue
        if not left_out:
            return planned, None
        headers = listed([f"'{unasked[field]}'" for field in left_out])
        verb = "was" if len(left_out) == 1 else "were"
        return planned, f"{headers} {verb} left out of the plan, for this reason: {faults[0]}"
    raise faults[-1]
