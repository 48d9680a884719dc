"""Find each of an export's items among the rows of the Schedule."""

from collections import Counter
from collections.abc import Callable, Hashable, Mapping, Sequence

import numpy as np

from cyclewise.itemlist.ids import match_key
from cyclewise.schema.schedule_cells import ScheduleRows
from cyclewise.solver.model import Ints

ItemKey = tuple[str, str, int]


def item_keys(ids: Sequence[str], by: Sequence[str] | None) -> list[ItemKey]:
    """Return what tells each item from the others: its label, its id, and how often both came before."""
    labels = map(str.casefold, by or [""] * len(ids))
    seen: dict[tuple[str, str], int] = {}
    keys = []
    for pair in zip(labels, map(str.casefold, ids), strict=True):
        seen[pair] = seen.get(pair, -1) + 1
        keys.append((*pair, seen[pair]))
    return keys


def matching_rows(rows: ScheduleRows, ids: Sequence[str], by: Sequence[str] | None) -> Ints:
    """Return each item's place among the Schedule's rows, or -1 if it has none.

    What is left after the exact matches is matched without leading zeros, and then by id alone, for an item
    that has changed supplier. These looser matches count only where one item meets one row.
    """
    row_keys = item_keys(rows.ids, rows.by)
    keys = item_keys(ids, by)
    places = {key: at for at, key in enumerate(row_keys)}
    found = np.array([places.get(key, -1) for key in keys], np.intp)
    for loose in (_label_and_id, _id_alone):
        items = _lone({at: keys[at] for at in np.flatnonzero(found < 0).tolist()}, loose)
        if not items:
            continue
        free_rows = np.setdiff1d(np.arange(len(row_keys)), found).tolist()
        for key, row in _lone({at: row_keys[at] for at in free_rows}, loose).items():
            if key in items:
                found[items[key]] = row
    return found


def _label_and_id(key: ItemKey) -> Hashable:
    return match_key(key[0]), match_key(key[1])


def _id_alone(key: ItemKey) -> Hashable:
    return match_key(key[1])


def _lone(keys: Mapping[int, ItemKey], loose: Callable[[ItemKey], Hashable]) -> dict[Hashable, int]:
    """Return the places of the keys that stay unlike all the others when loosened, by their loose form."""
    loosened = {at: loose(key) for at, key in keys.items()}
    counts = Counter(loosened.values())
    return {key: at for at, key in loosened.items() if counts[key] == 1}
