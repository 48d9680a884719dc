"""Describe the result in sentences. One that returns None has nothing to say about this plan."""

import math

import numpy as np

from cyclewise.pipeline import Result
from cyclewise.planning.planner import group_limit
from cyclewise.report.baselines import BASELINE_WORDS, baseline
from cyclewise.report.formats import money_format
from cyclewise.report.options_used import planned_with
from cyclewise.report.table import shown
from cyclewise.schema.schedule_cells import STOPPED_REASON
from cyclewise.solver.solution import TOLERANCE
from cyclewise.wording import counted, listed, quantity

_MOST_MINIMUMS_NAMED = 3
_RULE_WORDS = {
    "max_stock_value": "the cap on stock",
    "max_lines": "the cap on order lines",
    "min_order_value": "the minimum order",
}


def money(result: Result, amount: float) -> str:
    return shown(amount, money_format(result.plan.total_cost))


def headline(result: Result) -> str:
    return f"{answer(result)} {proof(result)}"


def plan_noun(result: Result) -> str:
    """Return what to call each separate plan: "supplier" if they are split by supplier, or else "plan"."""
    table = result.table
    return "supplier" if table.by is not None and table.by_header == table.columns.get("supplier") else "plan"


def most_groups(result: Result) -> int:
    """Return the number of groups, or where plans are separate, the most that any of them has."""
    return max(group.group for group in result.plan.groups)


def answer(result: Result) -> str:
    table = result.table
    cycles = counted(most_groups(result), "cycle")
    if table.by is None:
        how = f"on {cycles}"
    elif plan_noun(result) == "supplier":
        how = f"from {counted(len(set(table.by)), 'supplier')}, on up to {cycles} each"
    else:
        how = f"in {counted(len(set(table.by)), 'plan')} by {table.by_header}, on up to {cycles} each"
    cost = f"{money(result, result.plan.total_cost)} a year in holding and ordering costs"
    if result.plan.price_cost:
        cost += " and discounts forgone"
    return f"Order the {counted(len(table.rows), 'item')} {how}, for {cost}."


def proof(result: Result) -> str:
    plan = result.plan
    if plan.optimal:
        return "Proven optimal: no allowed grouping is cheaper."
    # Rounded up to a hundredth of a percent, so that the claim stays true.
    gap = math.ceil((1 - plan.lower_bound / plan.total_cost) * 10_000) / 10_000
    return f"This is the best plan found, not proven optimal: no allowed grouping saves more than {gap:.2%}."


def saving(result: Result) -> str | None:
    before = baseline(result)
    if before is None:
        return _no_fair_comparison(result)
    words = BASELINE_WORDS[before.name]
    amount = money(result, abs(before.saving))
    if abs(before.saving) <= TOLERANCE * before.cost:
        return f"It costs the same as {words}."
    if before.saving > 0:
        return f"It saves {amount} a year ({before.saving / before.cost:.1%}) against {words}."
    if before.breaks:
        why = f"which would break {listed([_RULE_WORDS[rule] for rule in before.breaks])}"
    elif result.plan.optimal:
        why = "which use more groups or other cycles than are allowed here"
    else:
        why = "as it is not proven optimal"
    return f"It costs {amount} a year more than {words}, {why}."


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
    plan = result.plan
    limit = group_limit(result.options)
    if limit is None:
        return None
    curve = plan.cost_curve()
    if len(curve) <= limit and most_groups(result) > len(curve):  # the curve stops short of this plan
        return None
    point = curve[min(limit, len(curve) - 1)]
    gain = plan.total_cost - point.cost
    more = "One more group" if result.table.by is None else f"One more group for each {plan_noun(result)}"
    if gain <= TOLERANCE * plan.total_cost:
        return f"{more} would save nothing." if point.optimal else f"{more} was not found to save anything."
    least = "" if point.optimal else "at least "
    return f"{more} would save {least}{money(result, gain)} a year ({gain / plan.total_cost:.1%})."


def implied(result: Result) -> str:
    """State the yearly purchases and the largest item that the figures imply, so that a misreading shows."""
    table = result.table
    demand = table.numbers["demand"]
    if "unit_cost" in result.numbers:
        prices = np.nan_to_num(result.numbers["unit_cost"])
        purchases = demand * prices
        largest = int(purchases.argmax())
        decimals = 2 if prices[largest] >= 1 else 4
        size = f"purchases of {quantity(purchases.sum())} a year"
        units = f"{quantity(demand[largest])} units at {prices[largest]:,.{decimals}f}"
        detail = f"{quantity(purchases[largest])} ({units})"
    else:
        largest = int(demand.argmax())
        size = f"a demand of {quantity(demand.sum())} units a year"
        detail = quantity(demand[largest])
    name = table.ids[largest] or table.place(table.rows[largest])
    source = "The figures imply" if result.plan.routine.coming.forecast is None else "Past sales imply"
    return f"{source} {size}. The largest item is {name}, at {detail}."


def assumed(result: Result) -> str | None:
    """State the guesses that the plan rests on. A clearly headed list has none."""
    texts = [text for _, text in result.table.assumed]
    return f"Assumed, so check before you order: {' '.join(texts)}" if texts else None


def cost_parts(result: Result) -> str:
    plan = result.plan
    holding = _with_parts(result, plan.holding_cost, {"safety stock": plan.safety_stock_cost})
    ordering = _with_parts(
        result, plan.ordering_cost, {"freight": plan.freight_cost, "delivery fees": plan.fee_cost}
    )
    said = [f"Holding stock costs {holding}.", f"Ordering costs {ordering}."]
    if result.options.whole_packs:
        said.append("Both are for whole packs, so a slow item skips the dates on which it still has enough.")
    elif plan.pack_extra_cost is not None:
        said.append(f"Rounding up to whole packs adds {money(result, plan.pack_extra_cost.sum())}.")
    if plan.prices:
        said.append(
            f"Price breaks that the plan passes up add {money(result, plan.price_cost)}, and those that it "
            f"takes save {money(result, plan.prices['discount_taken'].sum())}."
        )
    return " ".join(said)


def _with_parts(result: Result, total: float, parts: dict[str, float]) -> str:
    """Write, for example, "500.00, including 120.00 for safety stock". A part of 0 is left out."""
    named = [f"{money(result, amount)} for {name}" for name, amount in parts.items() if amount]
    if not named:
        return money(result, total)
    return f"{money(result, total)}, including {listed(named)}"


def out_of_reach(result: Result) -> str | None:
    """Name the first few plans whose minimum order cannot be reached, and count the others."""
    found = list(result.plan.cautions.out_of_reach.values())
    said = found[:_MOST_MINIMUMS_NAMED]
    if len(found) > len(said):
        said.append(f"The warnings name {len(found) - len(said):,} more.")
    return " ".join(said) or None


def skipped(result: Result) -> str | None:
    table = result.table
    named = sum(row.bad for row in table.skipped)
    stopped = sum(row.reason == STOPPED_REASON for row in table.skipped)
    unread = "that could not be read"
    if named < table.bad_count:
        unread += f" ({named:,} are listed)"
    counts = {
        unread: table.bad_count,
        "with no demand": len(table.skipped) - named - stopped,
        "stopped on the Schedule": stopped,
    }
    parts = [f"{counted(count, 'row')} {why}" for why, count in counts.items() if count]
    return f"Not planned: {listed(parts)}." if parts else None


def options_used(result: Result) -> str:
    has_base = all(group.base_days is not None for group in result.plan.groups)
    return planned_with(result.options, result.settings_sheet, has_base=has_base)


def how_it_was_read(result: Result) -> list[str]:
    """List the sheets and columns that were read, what they imply, and the options."""
    return [*result.table.notes, implied(result), options_used(result)]


def long_cycles(result: Result) -> str | None:
    slow = int((result.plan.cycle_days > result.options.days_per_year).sum())
    return f"For {counted(slow, 'item')}, the plan buys over a year's stock at a time." if slow else None
