"""The Notes sheet: the warnings, how the list was read, and what the report's figures mean."""

import numpy as np

from cyclewise.errors import option_name
from cyclewise.pipeline import Result
from cyclewise.report import replay_words, sentences
from cyclewise.report.lists import notes_sheet
from cyclewise.sheets.layout import Sheet
from cyclewise.wording import counted

_ITEM_LIST = "To see each item's figures as they were read, right-click a sheet's tab and unhide Item list."
_LEFT_OUT = {
    "unit_cost": "Stock and order values leave out {} with no unit cost.",
    "current_cycle": "No saving against today is counted for {} with no current cycle or quantity.",
}
_COSTS = (
    "Costs are for a year of holding and ordering, in the item list's currency. They do not include the "
    "price of the goods.",
    "An item's annual cost includes its share of any delivery charges, so the items add up to the total.",
)
_BREAKS = (
    "With price breaks, the total also counts the discounts forgone, which is what you pay above each item's "
    "lowest price. To get an item's price, order no less than the Plan sheet shows under Order at least."
)
_COMPARISON = (
    "ABC classes hold the first 80%, the next 15% and the last 5% of yearly value, and each class is put on "
    "its best allowed cycle. Where plans are separate, each has its own classes.",
    "Each item alone gives every item its own best cycle, and has it pay any delivery charge by itself.",
    "The ideal also gives every item its own best cycle, but pays no delivery charges. No buyer could run "
    "it. It shows the most that more groups could ever save.",
)
_FORECAST = (
    "Each item's demand is forecast from its own sales: their recent level, and a season or trend where the "
    "history bears one out. Promotions, lost sales and late deliveries are not forecast.",
    "The Plan sheet's quantities and safety stock are averages over the coming year, and its order-up-to "
    "level is for the start date. Order now follows the season, with a level for each date.",
    "A slow item is ordered only if it has sold since its last date, and the counts of order lines allow for "
    "that. The cost counts an order on every date, so it errs on the high side.",
)
_CALENDAR = (
    "An order that falls on a closed day is placed on the working day before it. Covers (days) is the time "
    "until the first of that day's groups is due again.",
    "Groups start on different days to spread the work, unless they share deliveries. Until a group's first "
    "date, order only what is needed to last until then.",
)
_PACKS = (
    "On each of its dates, order an item only if its stock on hand and on order is under its order-up-to "
    "level, and then order the fewest packs that reach it. The calendar counts the packs that steady demand "
    "would need. It starts from your stock, or from none if you gave none."
)
_FIRST_ORDERS = (
    "An item's position is its free stock on the start date, with the open orders that arrive in time. Its "
    "level is enough to last until its next order arrives. Each first order raises the position to the "
    "level, so an item that has enough is left out.",
    "An urgent item would run out before its group's first delivery, so it is ordered on the first working "
    "day. It may still run out, so ask the supplier to hurry.",
    "For the later dates, adopt the plan, and then use Order now with each fresh export.",
)


def plan_notes_sheet(result: Result, *, has_item_list: bool) -> Sheet:
    reading = sentences.how_it_was_read(result)
    if has_item_list:
        reading.append(_ITEM_LIST)
    figures = [*_caveats(result), *result.plan.notes, *_COSTS]
    if "price_breaks" in result.numbers:
        figures.append(_BREAKS)
    calendar = list(_CALENDAR)
    if result.options.whole_packs:
        calendar.append(_PACKS)
    is_forecast = result.plan.routine.coming.forecast is not None
    sections = [
        ("Warnings", result.warnings),
        ("How the list was read", reading),
        ("The figures", figures),
        ("The other ways to order", _COMPARISON),
        ("The forecast", _FORECAST if is_forecast else ()),
        ("The replay", replay_words.method(result)),
        ("The calendar", calendar),
        ("The first orders", _FIRST_ORDERS if "on_hand" in result.numbers else ()),
    ]
    return notes_sheet("Notes", "Notes on this plan", sections)


def _caveats(result: Result) -> list[str]:
    """List what qualifies the figures: the items that a total leaves out, and cycles of over a year."""
    caveats = []
    for field, sentence in _LEFT_OUT.items():
        if field in result.numbers and (blanks := int(np.isnan(result.numbers[field]).sum())):
            caveats.append(sentence.format(counted(blanks, "item")))
    if slow := sentences.long_cycles(result):
        caveats.append(f"{slow} To forbid it, set {option_name('max_cycle')} to 1y.")
    return caveats
