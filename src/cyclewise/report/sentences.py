"""Describe the result in sentences."""

import math

import numpy as np

from cyclewise.errors import option_name
from cyclewise.pipeline import Result
from cyclewise.planning.compare import ABC, ONE_CYCLE, TODAY
from cyclewise.planning.planner import group_limit
from cyclewise.report.formats import money_format
from cyclewise.report.item_tables import baseline
from cyclewise.report.options_used import planned_with
from cyclewise.report.table import shown
from cyclewise.schema.schedule_cells import STOPPED_REASON
from cyclewise.wording import counted, listed

BASELINE_WORDS = {TODAY: "today's cycles", ABC: "ABC classes", ONE_CYCLE: "one cycle for all"}


def money(result: Result, amount: float) -> str:
    return shown(amount, money_format(result.plan.total_cost))


def headline(result: Result) -> str:
    return f"{answer(result)} {proof(result)}"


def plan_noun(result: Result) -> str:
    """Return what to call each separate plan: "supplier" if they are split by supplier, or else "plan"."""
    table = result.table
    return "supplier" if table.by is not None and table.by_header == table.columns.get("supplier") else "plan"


def answer(result: Result) -> str:
    plan, table = result.plan, result.table
    cycles = counted(max(group.group for group in plan.groups), "cycle")
    if table.by is None:
        how = f"on {cycles}"
    elif plan_noun(result) == "supplier":
        how = f"from {counted(len(set(table.by)), 'supplier')}, on up to {cycles} each"
    else:
        how = f"in {counted(len(set(table.by)), 'plan')} by {table.by_header}, on up to {cycles} each"
    cost = f"{money(result, plan.total_cost)} a year in holding and ordering costs"
    cost += " and discounts forgone" if plan.price_cost else ""
    return f"Order the {counted(len(table.rows), 'item')} {how}, for {cost}."


def proof(result: Result) -> str:
    plan = result.plan
    if plan.optimal:
        return "Proven optimal: no allowed grouping is cheaper."
    # Rounded up, so that the claim stays true.
    gap = math.ceil((1 - plan.lower_bound / plan.total_cost) * 10_000) / 10_000
    return f"This is the best plan found, not proven optimal: no allowed grouping saves more than {gap:.2%}."


def saving(result: Result) -> str | None:
    if (before := baseline(result)) is None:
        return _no_fair_comparison(result)
    words, amount = BASELINE_WORDS[before.name], money(result, abs(before.saving))
    if abs(before.saving) <= 1e-9 * before.cost:
        return f"It costs the same as {words}."
    if before.saving < 0:
        why = "as it is not proven optimal"
        if before.breaks:
            why = f"which would break {listed(before.breaks)}"
        elif result.plan.optimal:
            why = "which use more groups or other cycles than are allowed here"
        return f"It costs {amount} a year more than {words}, {why}."
    return f"It saves {amount} a year ({before.saving / before.cost:.1%}) against {words}."


def _no_fair_comparison(result: Result) -> str | None:
    costed = [way for way in result.plan.compare() if way.name in BASELINE_WORDS and not np.isnan(way.cost)]
    if not costed:
        return None
    return (
        f"No saving is claimed against {BASELINE_WORDS[costed[0].name]}: one item's limits would set the "
        "cycle of many others, and nobody would order that way."
    )


def other_notes(result: Result) -> list[str]:
    """Return the plan's notes, but for the one on whole packs, which stands beside the headline."""
    return [note for note in result.plan.notes if note != result.plan.cautions.whole_packs]


def one_more_group(result: Result) -> str | None:
    limit, plan = group_limit(result.options), result.plan
    if limit is None:
        return None
    curve = plan.cost_curve()
    if len(curve) <= limit and max(group.group for group in plan.groups) > len(curve):
        return None
    point = curve[min(limit, len(curve) - 1)]
    gain = plan.total_cost - point.cost
    more = "One more group" if result.table.by is None else f"One more group for each {plan_noun(result)}"
    if gain <= 1e-9 * plan.total_cost:
        return f"{more} would save nothing." if point.optimal else f"{more} was not found to save anything."
    least = "" if point.optimal else "at least "
    return f"{more} would save {least}{money(result, gain)} a year ({gain / plan.total_cost:.1%})."


def implied(result: Result) -> str:
    """State the yearly purchases and the largest item that the figures imply, so that a misreading shows."""
    table, demand = result.table, result.table.numbers["demand"]
    if "unit_cost" not in result.numbers:
        largest = int(demand.argmax())
        size = f"a demand of {_figure(demand.sum())} units a year"
        detail = f"at {_figure(demand[largest])}"
    else:
        prices = np.nan_to_num(result.numbers["unit_cost"])
        largest = int((demand * prices).argmax())
        size = f"purchases of {_figure((demand * prices).sum())} a year"
        each = f"{_figure(demand[largest])} units at {prices[largest]:,.{2 if prices[largest] >= 1 else 4}f}"
        detail = f"at {_figure(demand[largest] * prices[largest])} ({each})"
    name = table.ids[largest] or table.place(table.rows[largest])
    source = "The figures imply" if result.plan.routine.coming.forecast is None else "Past sales imply"
    return f"{source} {size}. The largest item is {name}, {detail}."


def _figure(amount: float) -> str:
    return f"{amount:,.0f}" if amount >= 100 else f"{amount:.3g}"


def assumed(result: Result) -> str | None:
    """State the guesses that the plan rests on. None for a clearly headed list."""
    texts = [text for _, text in result.table.assumed]
    return f"Assumed, so check before you order: {' '.join(texts)}" if texts else None


def cost_parts(result: Result) -> str:
    plan = result.plan
    safety = f" (safety stock {money(result, plan.safety_stock_cost)})" if plan.safety_stock_cost else ""
    freight = f" (freight {money(result, plan.freight_cost)})" if plan.freight_cost else ""
    freight += f" (delivery fees {money(result, plan.fee_cost)})" if plan.fee_cost else ""
    text = (
        f"Holding costs {money(result, plan.holding_cost)}{safety} and ordering"
        f" {money(result, plan.ordering_cost)}{freight}."
    )
    if result.options.whole_packs:
        text += " Both are for whole packs: a slow item skips the dates on which its stock still lasts."
    elif plan.pack_extra_cost is not None:
        text += f" Rounding up to whole packs adds {money(result, plan.pack_extra_cost.sum())}."
    if plan.prices:
        text += (
            f" Price breaks that the plan passes up add {money(result, plan.price_cost)}, and those that it "
            f"takes save {money(result, plan.prices['discount_taken'].sum())}."
        )
    return text


def out_of_reach(result: Result) -> str | None:
    """Name the first few plans whose minimum order cannot be reached, and count the others."""
    found = list(result.plan.cautions.out_of_reach.values())
    more = [f"The warnings name {len(found) - 3:,} more."] if len(found) > 3 else []
    return " ".join(found[:3] + more) or None


def skipped(result: Result) -> str | None:
    table = result.table
    unread, named = "that could not be read", sum(row.bad for row in table.skipped)
    if named < table.bad_count:
        unread += f" ({named:,} are listed)"
    stopped = sum(row.reason == STOPPED_REASON for row in table.skipped)
    counts = {
        unread: table.bad_count,
        "with no demand": len(table.skipped) - named - stopped,
        "stopped on the Schedule": stopped,
    }
    parts = [f"{counted(count, 'row')} {why}" for why, count in counts.items() if count]
    return f"Not planned: {listed(parts)}." if parts else None


def options_used(result: Result) -> str:
    return planned_with(result.options, result.settings_sheet)


def caveats(result: Result) -> list[str]:
    """List the warnings that qualify the figures: items left out of totals, and cycles over a year."""
    gaps = {
        "unit_cost": "Stock and order values leave out {} with no unit cost.",
        "current_cycle": "No saving against today is counted for {} with no current cycle or quantity.",
    }
    blanks = {field: int(np.isnan(result.numbers[field]).sum()) for field in gaps if field in result.numbers}
    found = [gaps[field].format(counted(count, "item")) for field, count in blanks.items() if count]
    if slow := long_cycles(result):
        found.append(f"{slow} To forbid it, set {option_name('max_cycle')} to 1y.")
    return [*found, *result.plan.notes]


def long_cycles(result: Result) -> str | None:
    slow = int((result.plan.cycle_days > result.options.days_per_year).sum())
    return f"The plan buys more than a year's stock at a time of {counted(slow, 'item')}." if slow else None
