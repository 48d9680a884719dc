"""Tables about the plan as a whole: its groups, suppliers, alternatives and dates."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta
from itertools import groupby

import numpy as np

from cyclewise.pipeline import Result
from cyclewise.planning.calendar import Order
from cyclewise.planning.compare import Approach
from cyclewise.planning.curve import GroupCount
from cyclewise.planning.plan import Group
from cyclewise.report.baselines import baseline
from cyclewise.report.formats import money_format
from cyclewise.report.item_tables import by_header
from cyclewise.report.table import Series, Table, figures
from cyclewise.sheets import styles

CYCLES_HEADER = "Cycles (days)"
_MOST_CYCLES_LISTED = 6
_LONGEST_RUN_LISTED = 4
_WEEKS = 52
_WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")


def groups_table(result: Result) -> Table:
    plan = result.plan
    groups = plan.groups
    cycles = np.array([group.cycle_days for group in groups])
    orders = result.options.days_per_year / cycles
    money = money_format(plan.total_cost)
    series = [
        Series("Group", [group.group for group in groups], "0"),
        figures("Cycle (days)", cycles),
        Series("Items", [group.items for group in groups], styles.WHOLE, len(result.table.rows)),
        Series("Annual cost", [group.cost for group in groups], money, plan.total_cost),
        Series("Orders a year", orders, styles.TENTHS, float(orders.sum())),
    ]
    if groups[0].order_value is not None:
        series.append(Series("Order value", [group.order_value for group in groups], money))
    if groups[0].base_days is not None:
        series.append(figures("Base period (days)", np.array([group.base_days for group in groups])))
        series.append(Series("Multiplier", [group.multiplier for group in groups], styles.WHOLE))
    if result.table.by is not None:
        series.insert(0, Series(by_header(result.table), [group.by for group in groups]))
    return Table([replace(series[0], total="Total"), *series[1:]])


def suppliers_table(result: Result) -> Table:
    """Tabulate the separate plans, one to a row, costliest first."""
    plan = result.plan
    year = result.options.days_per_year
    plans = {label: list(groups) for label, groups in groupby(plan.groups, lambda group: group.by)}
    plans = dict(sorted(plans.items(), key=lambda entry: -sum(group.cost for group in entry[1])))
    money = money_format(plan.total_cost)

    def summed(header: str, per_plan: Sequence[float], number_format: str) -> Series:
        return Series(header, per_plan, number_format, sum(per_plan))

    series = [
        Series(by_header(result.table), list(plans), total="Total"),
        summed("Items", [sum(group.items for group in groups) for groups in plans.values()], styles.WHOLE),
        Series(CYCLES_HEADER, [_cycles_text(groups) for groups in plans.values()]),
        summed("Annual cost", [sum(group.cost for group in groups) for groups in plans.values()], money),
    ]
    if before := baseline(result):
        savings: dict[str | None, float] = defaultdict(float)
        item_savings = (before.item_cost - plan.item_cost).tolist()
        for label, saving in zip(result.table.by or (), item_savings, strict=True):
            savings[label] += saving
        # Rounding must not show an unchanged plan as saving "-0".
        series.append(summed("Saving", [round(savings[label], 6) + 0.0 for label in plans], money))
    orders = [sum(year / group.cycle_days for group in groups) for groups in plans.values()]
    series.append(summed("Orders a year", orders, styles.TENTHS))
    if plan.groups[0].order_value is not None:
        bought = [
            sum((group.order_value or 0) * year / group.cycle_days for group in groups)
            for groups in plans.values()
        ]
        series.append(summed("Purchases a year", bought, money))
    return Table(series)


def _cycles_text(groups: Sequence[Group]) -> str:
    days = [f"{round(group.cycle_days, 1 if group.cycle_days >= 1 else 3):g}" for group in groups]
    if len(days) > _MOST_CYCLES_LISTED:
        return f"{len(days)} from {days[0]} to {days[-1]}"
    return ", ".join(days)


def curve_table(result: Result) -> Table:
    plan = result.plan
    curve = plan.cost_curve()
    costs = np.array([point.cost if np.isfinite(point.cost) else np.nan for point in curve])
    money = money_format(plan.total_cost)
    above = costs / plan.ideal_cost - 1 if plan.ideal_cost > 0 else np.full(len(curve), np.nan)
    series = [
        Series("Groups", [point.groups for point in curve], "0"),
        Series("Annual cost", costs, money),
        Series("Above ideal", above, styles.PERCENT),
        Series("Last group saves", -np.diff(costs, prepend=np.nan) + 0.0, money),
    ]
    return _with_notes(series, [_curve_note(point) for point in curve])


def _curve_note(point: GroupCount) -> str:
    if np.isinf(point.cost):
        return "No plan fits"
    return "" if point.optimal else "Best found, not proven"


def _with_notes(series: list[Series], notes: list[str]) -> Table:
    """Make a table of the series, with a Note column if any row has a note."""
    return Table([*series, Series("Note", notes)] if any(notes) else series)


def comparison_table(result: Result, unrealistic: str = "") -> Table:
    """Tabulate the plan beside the other approaches.

    `unrealistic` is the note for one that has a cost but no saving, because nobody would order that way.
    CYCLE_COMPARE gives none, since a Note column would make it spill wider than it did.
    """
    ways = result.plan.compare()
    money = money_format(result.plan.total_cost)
    series = [
        Series("Approach", [way.name for way in ways]),
        Series("Annual cost", [way.cost for way in ways], money),
        Series("Plan saves", [way.saving for way in ways], money),
        Series("Saving (%)", [way.saving / way.cost if way.cost else None for way in ways], styles.PERCENT),
        Series("Item orders a year", [way.orders_per_year for way in ways], styles.WHOLE),
    ]
    if not np.isnan(ways[0].stock_value):
        series.append(Series("Average stock value", [way.stock_value for way in ways], money))
    return _with_notes(series, [_way_note(way, unrealistic) for way in ways])


def _way_note(way: Approach, unrealistic: str) -> str:
    if way.breaks:
        return "Under minimum" if way.breaks[0] == "min_order_value" else "Breaks the cap"
    if np.isnan(way.cost):
        return "Breaks a limit"
    return unrealistic if np.isnan(way.saving) else ""


def calendar_table(result: Result, orders: Sequence[Order]) -> Table:
    series = [
        Series("Date", [order.date for order in orders], styles.DATE),
        Series("Day", [_WEEKDAYS[order.date.weekday()] for order in orders]),
        Series("Groups due", [_number_list(order.groups) for order in orders]),
        Series("Lines", [order.lines for order in orders], styles.WHOLE),
    ]
    if result.table.by is not None:
        series.insert(2, Series(by_header(result.table), [order.by for order in orders]))
    if orders[0].value is not None:
        series.append(
            Series("Value", [order.value for order in orders], money_format(result.plan.total_cost))
        )
    series.append(figures("Covers (days)", [order.covers_days for order in orders]))
    return _with_notes(series, [order.note for order in orders])


def _number_list(numbers: Sequence[int]) -> str:
    """Write numbers as `1, 2, 5`, shortening a run of five or more to `1 to 9`."""
    runs: list[list[int]] = []
    for number in numbers:
        if runs and number == runs[-1][-1] + 1:
            runs[-1].append(number)
        else:
            runs.append([number])
    parts: list[str] = []
    for run in runs:
        parts += [f"{run[0]} to {run[-1]}"] if len(run) > _LONGEST_RUN_LISTED else map(str, run)
    return ", ".join(parts)


def load_table(orders: Sequence[Order]) -> Table:
    """Tabulate the order lines in each of the 52 weeks from the first order.

    The year's last day is left out, since as a week of its own it would look like a lull.
    """
    first = orders[0].date
    week_numbers = [(order.date - first).days // 7 for order in orders]
    lines = np.bincount(week_numbers, weights=[order.lines for order in orders], minlength=_WEEKS)[:_WEEKS]
    weeks = [first + timedelta(weeks=week) for week in range(len(lines))]
    return Table([Series("Week from", weeks, styles.DATE), Series("Order lines", lines, styles.WHOLE)])
