"""The Summary sheet: one page for a manager."""

import math
from collections.abc import Sequence
from dataclasses import replace

from cyclewise.pipeline import Result
from cyclewise.planning.calendar import Order
from cyclewise.planning.compare import ALONE
from cyclewise.planning.planner import group_limit
from cyclewise.report import plan_tables, replay_words, sentences
from cyclewise.report.formats import money_format
from cyclewise.report.item_tables import baseline, biggest_savers
from cyclewise.report.page import COLUMNS, Page
from cyclewise.report.replay_tables import replay_table
from cyclewise.report.table import Table
from cyclewise.sheets import styles
from cyclewise.sheets.cells import Area, Cell
from cyclewise.sheets.layout import Chart, Sheet, Style
from cyclewise.wording import counted

MOST_GROUPS_SHOWN = 10
_MOST_SUPPLIERS_SHOWN = 5
_LESS_OR_MORE = '{0}" less";{0}" more";"–"'


def summary_sheet(result: Result, orders: Sequence[Order]) -> Sheet:
    # Wide enough that the largest figure never shows as ####.
    costs = [way.cost for way in result.plan.compare() if math.isfinite(way.cost)]
    largest = max(*costs, *(group.order_value or 0 for group in result.plan.groups))
    page = Page("Summary", max(14.5, len(f"{largest:,.0f}") + len(" more") + 1))
    _answer(page, result)
    if result.table.by is None:
        _groups(page, result)
    else:
        _suppliers(page, result)
    page.heading("Beside other ways to order")
    comparison = page.table(_ways(result), {0: 2})
    page.gap()
    side_by_side = page.reserve(12)
    wide = page.reserve(10)
    replay_charts = _replay(page, result)
    if savers := biggest_savers(result, 5):
        page.heading(f"Changes that save most against {_baseline_words(result)}")
        page.table(savers, {0: 5})
    page.gap()
    page.text(
        f"{sentences.options_used(result)} The Notes sheet says how the list was read.", styles.FOOTNOTE
    )
    page.sheet.print_area = Area(1, 1, page.row - 1, COLUMNS)
    page.row += 2
    page.heading("Figures behind the charts")
    curve = page.table(plan_tables.curve_table(result))
    page.gap()
    load = page.table(plan_tables.load_table(orders))
    page.sheet.charts += _charts(result, curve, comparison, load, side_by_side, wide) + replay_charts
    return page.sheet


def _replay(page: Page, result: Result) -> list[Chart]:
    """Add the replay's table, if there is one, and return the charts that go under it."""
    if result.replay is None:
        return []
    page.heading(f"Replayed on {replay_words.stretch(result.replay)}, {replay_words.footing(result.replay)}")
    names, _, _, stock, _, cost = page.table(replay_table(result), {0: 3})
    page.gap()
    pair = page.reserve(7)
    half = COLUMNS // 2
    chart = Chart("bar", "Annual cost in the replay", names, cost, pair, styles.BLUE, labels=True)
    chart = replace(chart, highlight=(0, styles.GREEN))
    if math.isnan(result.replay.plan.stock_value):
        return [chart]
    return [
        replace(chart, title="Average stock in the replay", values=stock, frame=pair._replace(right=half)),
        replace(chart, frame=pair._replace(left=half + 1)),
    ]


def _ways(result: Result) -> Table:
    """Return the comparison, with each saving shown as "less" or "more" in place of its sign."""
    name, cost, saving, share, *others = plan_tables.comparison_table(result).series
    worded = [
        replace(each, header=header, number_format=_LESS_OR_MORE.format(each.number_format))
        for each, header in ((saving, "This plan costs"), (share, "In percent"))
    ]
    return Table([name, cost, *worded, *others])


def _baseline_words(result: Result) -> str:
    before = baseline(result)
    return sentences.BASELINE_WORDS[before.name] if before else ""


def _answer(page: Page, result: Result) -> None:
    page.text("Order cycle plan", styles.TITLE)
    answer = (
        sentences.answer(result),
        sentences.saving(result),
        sentences.proof(result),
        result.plan.cautions.whole_packs,
    )
    lead = (" ".join(filter(None, answer)), replay_words.verdict(result))
    page.text("\n".join(filter(None, lead)), Style(size=12, wrap=True, top=True, align="left"))
    # One row either way, so that users' formulas still find the figures below.
    if assumed := sentences.assumed(result):
        page.text(assumed, Style(colour=styles.RED, wrap=True, top=True, align="left"))
    else:
        page.gap()
    page.tiles(_tiles(result))
    page.gap()
    # A line each, in one cell, so that the rows below stay in place.
    details = (
        sentences.cost_parts(result),
        sentences.one_more_group(result),
        sentences.implied(result),
        *sentences.other_notes(result),
    )
    page.text("\n".join(filter(None, details)))
    attention = [f"{left_out} See the Skipped sheet."] if (left_out := sentences.skipped(result)) else []
    attention += filter(None, [sentences.out_of_reach(result), sentences.long_cycles(result)])
    if result.warnings:
        attention.append(f"The Notes sheet has {counted(len(result.warnings), 'warning')}.")
    if attention:
        urgent = result.doubts or any(row.bad for row in result.table.skipped)
        colour = styles.RED if urgent else styles.GREY
        page.text(" ".join(attention), Style(colour=colour, wrap=True, top=True, align="left"))


def _tiles(result: Result) -> list[tuple[str, Cell, str]]:
    plan, before = result.plan, baseline(result)
    money = money_format(plan.total_cost)
    orders = sum(result.options.days_per_year / group.cycle_days for group in plan.groups)
    above = plan.total_cost / plan.ideal_cost - 1 if plan.ideal_cost > 0 else None
    alone = next(way for way in plan.compare() if way.name == ALONE)
    ideal = "a cycle for each item" if math.isclose(alone.cost, plan.ideal_cost) else "the ideal (see Notes)"
    second: tuple[str, Cell, str] = ("Items planned", len(result.table.rows), styles.WHOLE)
    if before:
        second = (f"Saving against {_baseline_words(result)}", before.saving, money)
    return [
        ("Annual cost", plan.total_cost, money),
        second,
        (f"Dearer than {ideal}", above, styles.PERCENT),
        ("Group orders a year", orders, styles.WHOLE),
    ]


def _groups(page: Page, result: Result) -> None:
    page.heading("The groups")
    page.table(plan_tables.groups_table(result).first(MOST_GROUPS_SHOWN - 1, "{count:,} more"))


def _suppliers(page: Page, result: Result) -> None:
    noun = sentences.plan_noun(result)
    page.heading(f"By {noun}, costliest first")
    table = Table(plan_tables.suppliers_table(result).series[:5])
    page.table(table.first(_MOST_SUPPLIERS_SHOWN, f"The other {{count:,}} {noun}s"), {0: 3, 2: 2})


def _charts(
    result: Result,
    curve: Sequence[Area],
    comparison: Sequence[Area],
    load: Sequence[Area],
    pair: Area,
    wide: Area,
) -> list[Chart]:
    plan = result.plan
    used = min(group_limit(result.options) or len(plan.groups), max(group.group for group in plan.groups))
    this_plan = (used - 1, styles.GREEN) if used <= len(plan.cost_curve()) else None
    money, half = money_format(plan.total_cost), COLUMNS // 2
    return [
        Chart(
            "line",
            "Annual cost by number of groups",
            curve[0],
            curve[1],
            pair._replace(right=half),
            styles.BLUE,
            highlight=this_plan,
        ),
        Chart(
            "bar",
            "Annual cost by way of ordering",
            comparison[0],
            comparison[1],
            pair._replace(left=half + 1),
            styles.BLUE,
            number_format=money,
            labels=True,
            highlight=(0, styles.GREEN),
        ),
        Chart("column", "Order lines a week", load[0], load[1], wide, styles.BLUE, category_format="d mmm"),
    ]
