"""Gather the stock of the items that are planned, and of those that have no demand."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from cyclewise.itemlist.draft import Draft, IdleItem, lots_of
from cyclewise.itemlist.ids import match_key
from cyclewise.ordering.free_stock import Lots, Stock
from cyclewise.solver.model import Floats, Ints


def planned_stock(draft: Draft, numbers: Mapping[str, Floats], kept: Ints) -> Stock | None:
    """Return the stock of the draft's items at `kept`, whose checked figures are `numbers`."""
    if "on_hand" not in numbers:
        return None
    none = np.zeros(len(kept))
    on_hand = numbers["on_hand"]
    on_order = numbers.get("on_order", none)
    lots = {name: lots_of(each, kept) for name, each in draft.lots.items()}
    return Stock(
        known=~np.isnan(on_hand + on_order),
        on_hand=_lots(on_hand, lots.get("on_hand")),
        on_order=_lots(on_order, lots.get("on_order")),
        reserved=np.nan_to_num(numbers.get("reserved", none)),
    )


def _lots(totals: Floats, dated: Lots | None) -> Lots:
    """Split each item's total into its dated lots, or else make it one lot with no date."""
    item = np.arange(len(totals))
    units = totals
    day = np.full(len(totals), np.nan)
    if dated:
        # The totals may have been converted from packs since the lots were read.
        as_read = np.bincount(dated.item, dated.units, len(totals))
        scale = np.divide(totals, as_read, out=np.ones(len(totals)), where=as_read != 0)
        undated = np.setdiff1d(item, dated.item)
        item = np.append(dated.item, undated)
        units = np.append(dated.units * scale[dated.item], totals[undated])
        day = np.append(dated.day, day[undated])
    some = np.nan_to_num(units) != 0
    return Lots(item[some], units[some], day[some])


def idle_items(draft: Draft, numbers: Mapping[str, Floats], plans: Sequence[str] | None) -> list[IdleItem]:
    """List the items with no demand. `numbers` and `plans` are for all the draft's items."""
    unknown = np.full(len(draft), np.nan)
    columns = [numbers.get(name, unknown) for name in ("on_hand", "on_order", "unit_cost")]
    ids = draft.ids
    listed = [
        IdleItem(ids[at], plans[at] if plans else None, *(float(column[at]) for column in columns))
        for at in np.flatnonzero(numbers["demand"] == 0).tolist()
    ]
    return [*listed, *_merged(draft.looked_up_only)]


def _merged(found: Sequence[IdleItem]) -> list[IdleItem]:
    """Keep the items that a sheet of stock or of costs lists, with what the other sheets say of them."""
    stocked = [item for item in found if not math.isnan(item.on_hand)]
    others = defaultdict(list)
    for item in found:
        if math.isnan(item.on_hand):
            others[match_key(item.id)].append(item)
    # A new item is often on the item master before any sheet of stock has it.
    with_stock = {match_key(item.id) for item in stocked}
    unstocked = [
        rows[0]
        for key, rows in others.items()
        if key not in with_stock and not all(math.isnan(each.unit_cost) for each in rows)
    ]
    merged = []
    for item in [*stocked, *unstocked]:
        alike = others[match_key(item.id)]
        known = [item, *(other for other in alike if item.by is None or other.by in (None, item.by))]
        merged.append(
            item._replace(
                id=max((each.id for each in known), key=len),  # one sheet may have lost its leading zeros
                on_order=_first_known(each.on_order for each in known),
                unit_cost=_first_known(each.unit_cost for each in known),
            )
        )
    return merged


def _first_known(figures: Iterable[float]) -> float:
    return next((figure for figure in figures if not math.isnan(figure)), math.nan)
