"""Read the column that splits a list into separate plans, and the costs that each plan's rows share."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from cyclewise.itemlist.ids import plain_id
from cyclewise.itemlist.remarks import Remarks
from cyclewise.schema.fields import NO_LABEL
from cyclewise.sheets.cell_text import error_fault, is_error, quoted
from cyclewise.solver.model import Floats
from cyclewise.wording import listed


def label_faults(header: str, labels: Sequence[str]) -> dict[int, str]:
    """Return a fault for each item whose label is an error value, since it belongs to no plan."""
    errors = {label for label in set(labels) if is_error(label)}
    return {
        at: f"{quoted(header)} {error_fault(label)}" for at, label in enumerate(labels) if label in errors
    }


def one_spelling(labels: Sequence[str], remarks: Remarks) -> list[str]:
    """Give labels that differ only in capitals or spaces their commonest spelling, and name the blank one."""
    counts = Counter(labels)
    usual: dict[str, str] = {}
    spelt = {}
    for label in sorted(counts, key=lambda label: (-counts[label], label)):
        spelt[label] = usual.setdefault(plain_id(label), label) or NO_LABEL
    variants = [
        f"{quoted(label)} with {quoted(same)}" for label, same in spelt.items() if label and label != same
    ]
    if variants:
        remarks.notes.append(f"Planned together, differing only in capitals or spaces: {listed(variants)}.")
    if blank := counts[""]:
        remarks.warnings.append(
            f"Items with nothing to plan by ({blank:,}) have their own plan, {NO_LABEL}. If a label stands"
            " for the rows under it, fill it down."
        )
    return [spelt[label] for label in labels]


def spread(costs: Floats, labels: Sequence[str] | None) -> Floats:
    """Fill each blank cost with the first one given in the same plan.

    A supplier's cost may be on just one of its rows, and must still apply if that row is skipped.
    """
    plans = [""] * len(costs) if labels is None else list(map(plain_id, labels))
    given = {plans[at]: costs[at] for at in np.flatnonzero(~np.isnan(costs))[::-1]}
    return np.where(np.isnan(costs), [given.get(plan, np.nan) for plan in plans], costs)
