"""Put the sheets of a report together, in order."""

from dataclasses import replace

import numpy as np

from cyclewise.pipeline import Result
from cyclewise.report import item_tables, plan_tables, replay_words, sentences
from cyclewise.report.clean_items import clean_items
from cyclewise.report.lists import list_sheet, notes_sheet
from cyclewise.report.order_tables import orders_sheet
from cyclewise.report.replay_sheet import replay_sheet
from cyclewise.report.summary import MOST_GROUPS_SHOWN, summary_sheet
from cyclewise.report.tradeoff_sheet import tradeoff_sheet
from cyclewise.sheets.layout import Sheet

_TERMS = (
    (
        "Costs are for a year of holding and ordering, in the item list's currency. The goods' price is not"
        " in them."
    ),
    (
        "An item's annual cost includes its share of any group, joint or freight cost, so items add up to the"
        " total."
    ),
    (
        "The ideal puts every item on its own best cycle and pays no group or joint cost. No buyer could run"
        " it; it shows how much more groups could ever save."
    ),
    (
        "ABC classes hold the first 80%, the next 15% and the last 5% of yearly value, each class on its best"
        " allowed cycle. Where plans are separate, each has its own classes."
    ),
    "In the comparison, an item ordered alone pays any group or joint cost on each of its own orders.",
)
_FORECAST = (
    "Each item's demand is forecast from its own sales: their recent level, and a season or trend where the "
    "history bears one out. Promotions, lost sales and late deliveries are not forecast.",
    "The Plan sheet's quantities and safety stock are averages over the coming year, and its order-up-to "
    "level is for the start date. Order now follows the season, with a level for each date.",
    "A slow item is ordered only if it has sold since its last date, and the counts of order lines allow for "
    "that. The cost counts an order on every date, so it errs on the high side.",
)
_ITEM_LIST = "To see each item's figures as they were read, right-click a sheet's tab and unhide Item list."
_CALENDAR = (
    "An order that falls on a closed day is placed on the working day before it. Covers (days) is the time "
    "to the next order of the shortest group due.",
    (
        "Groups start on different days to level the load, unless nested cycles, a joint cost or freight "
        "reward ordering together. Until a group's first date, order only what is needed to last until "
        "then."
    ),
)
_PACKS = (
    "On each of its dates, order an item only if its stock on hand and on order is under its order-up-to "
    "level, and then the fewest packs that reach it. The calendar counts the packs that steady demand "
    "would need, from the stock given or else from none.",
)
_BREAKS = (
    "With price breaks, the total has a third part: the discounts forgone, or what is paid above each item's "
    "lowest price. Never order less than Order at least, or the price paid is lost.",
)
_ORDERS = (
    "Each first order raises the item's position to its level, which lasts until the next order arrives. The "
    "position is the free stock on the start date, with the open orders that arrive in time. An item with "
    "enough is left out. For the later dates, adopt the plan, and then use Order now with each fresh export.",
    "An urgent item would run out before its group's first delivery, so it is ordered on the first working "
    "day. It may still run out: ask the supplier to hurry.",
)


def report_sheets(result: Result) -> list[Sheet]:
    orders = result.plan.calendar()
    sheets = [summary_sheet(result, orders)]
    if result.table.by is not None:
        sheets.append(list_sheet(f"By {sentences.plan_noun(result)}", plan_tables.suppliers_table(result)))
    if result.table.by is not None or len(result.plan.groups) > MOST_GROUPS_SHOWN:
        sheets.append(list_sheet("Groups", plan_tables.groups_table(result)))
    if result.options.caps and not np.isnan(result.numbers.get("unit_cost", np.nan)).any():
        sheets.append(tradeoff_sheet(result))
    if result.replay is not None:
        sheets.append(replay_sheet(result, result.replay, sheets[0].widths[1]))
    derived = []
    if result.table.history or result.table.lookups:
        derived.append(replace(list_sheet("Item list", clean_items(result.table)), hidden=True))
    reading = [*result.table.notes, sentences.implied(result), sentences.options_used(result)]
    notes = [
        ("Warnings", result.warnings),
        ("How the list was read", [*reading, _ITEM_LIST] if derived else reading),
        (
            "The figures",
            [*sentences.caveats(result), *_TERMS, *(_BREAKS if "price_breaks" in result.numbers else ())],
        ),
        ("The forecast", _FORECAST if result.plan.routine.coming.forecast is not None else ()),
        ("The replay", replay_words.method(result)),
        ("The calendar", _CALENDAR + (_PACKS if result.options.whole_packs else ())),
        ("The first orders", _ORDERS if "on_hand" in result.numbers else ()),
    ]
    # With nothing to show, it is hidden and not left out, since users' programs may read it.
    skipped = list_sheet("Skipped", item_tables.skipped_table(result), "No row was skipped.")
    skipped.hidden = not result.table.skipped
    return [
        *sheets,
        list_sheet("Plan", item_tables.items_table(result)),
        list_sheet("Calendar", plan_tables.calendar_table(result, orders)),
        *([_first_orders(result)] if "on_hand" in result.numbers else []),
        *derived,
        skipped,
        notes_sheet("Notes", "Notes on this plan", notes),
    ]


def _first_orders(result: Result) -> Sheet:
    cautions = result.plan.order_cautions
    assert cautions is not None
    warnings = [*cautions.doubts, *cautions.notes]
    empty = "Stock lasts past every first order date."
    return orders_sheet(result.table, cautions.orders, empty, warnings, cautions.asides)
