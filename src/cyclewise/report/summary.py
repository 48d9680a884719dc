"""The Summary sheet: one page for a manager. The figures behind its charts are below the printed page."""

import math
from collections.abc import Sequence
from dataclasses import replace

from cyclewise.pipeline import Result
from cyclewise.planning.calendar import Order
from cyclewise.planning.compare import ALONE
from cyclewise.planning.planner import group_limit
from cyclewise.report import plan_tables, replay_words, sentences
from cyclewise.report.baselines import BASELINE_WORDS, baseline, biggest_savers, comparable_ways
from cyclewise.report.formats import money_format
from cyclewise.report.page import COLUMN_WIDTH, LEAD, Page, Tile, halves
from cyclewise.report.replay_tables import replay_table
from cyclewise.report.table import Series, Table
from cyclewise.sheets import styles
from cyclewise.sheets.cells import Area
from cyclewise.sheets.layout import Chart, Sheet
from cyclewise.wording import counted

MOST_GROUPS_SHOWN = 10
_MOST_SUPPLIERS_SHOWN = 5
_SUPPLIER_COLUMNS_SHOWN = 5
_MOST_SAVERS_SHOWN = 5
_LESS_OR_MORE = '{0}" less";{0}" more";"–"'
_THIS_PLANS_BAR = (0, styles.GREEN)


def summary_sheet(result: Result, calendar: Sequence[Order]) -> Sheet:
    page = Page("Summary", _column_width(result))
    _answer(page, result)
    _details(page, result)
    if result.table.by is None:
        _groups(page, result)
    else:
        _suppliers(page, result)
    page.heading("Beside other ways to order")
    page.table(_ways(result), wide_first=True)
    page.gap()
    curve_frame, ways_frame = halves(page.reserve(12))
    load_frame = page.reserve(10)
    replay_charts = _replay(page, result)
    _savers(page, result)
    page.gap()
    footnote = f"{sentences.options_used(result)} The Notes sheet says how the list was read."
    page.text(footnote, styles.FOOTNOTE)
    page.end_printed_part()

    page.row += 2
    page.heading("Figures behind the charts")
    curve_chart = _curve_chart(page, result, curve_frame)
    page.gap()
    load_chart = _load_chart(page, calendar, load_frame)
    page.gap()
    ways_chart = _ways_chart(page, result, ways_frame)
    page.sheet.charts += [curve_chart, ways_chart, load_chart, *replay_charts]
    return page.sheet


def _column_width(result: Result) -> float:
    """Return a width at which the largest figure does not show as ####."""
    costs = [way.cost for way in result.plan.compare() if math.isfinite(way.cost)]
    order_values = [group.order_value or 0 for group in result.plan.groups]
    longest = f"{max(costs + order_values):,.0f} more"
    return max(COLUMN_WIDTH, len(longest) + 1)


def _answer(page: Page, result: Result) -> None:
    page.text("Order cycle plan", styles.TITLE)
    answer = _joined(
        " ",
        sentences.answer(result),
        sentences.saving(result),
        sentences.proof(result),
        result.plan.cautions.whole_packs,
    )
    page.text(_joined("\n", answer, replay_words.verdict(result)), LEAD)
    # One row either way, so that users' formulas still find the figures below.
    if assumed := sentences.assumed(result):
        page.text(assumed, replace(styles.PARAGRAPH, colour=styles.RED))
    else:
        page.gap()
    page.tiles(_tiles(result))
    page.gap()


def _details(page: Page, result: Result) -> None:
    # A line each, in one cell, so that the rows below stay in place.
    details = _joined(
        "\n",
        sentences.cost_parts(result),
        sentences.one_more_group(result),
        sentences.implied(result),
        *sentences.other_notes(result),
    )
    page.text(details)
    left_out = sentences.skipped(result)
    attention = _joined(
        " ",
        f"{left_out} See the Skipped sheet." if left_out else None,
        sentences.out_of_reach(result),
        sentences.long_cycles(result),
        f"The Notes sheet has {counted(len(result.warnings), 'warning')}." if result.warnings else None,
    )
    if attention:
        is_urgent = result.doubts or result.table.bad_count
        page.text(attention, replace(styles.PARAGRAPH, colour=styles.RED if is_urgent else styles.GREY))


def _joined(separator: str, *texts: str | None) -> str:
    return separator.join(text for text in texts if text)


def _tiles(result: Result) -> list[Tile]:
    plan = result.plan
    money = money_format(plan.total_cost)
    if before := baseline(result):
        second = Tile(f"Saving against {BASELINE_WORDS[before.name]}", before.saving, money)
    else:
        second = Tile("Items planned", len(result.table.rows), styles.WHOLE)
    above = plan.total_cost / plan.ideal_cost - 1 if plan.ideal_cost > 0 else None
    alone = next(way for way in plan.compare() if way.name == ALONE)
    ideal = "a cycle for each item" if math.isclose(alone.cost, plan.ideal_cost) else "the ideal (see Notes)"
    orders = sum(result.options.days_per_year / group.cycle_days for group in plan.groups)
    return [
        Tile("Annual cost", plan.total_cost, money),
        second,
        Tile(f"Dearer than {ideal}", above, styles.PERCENT),
        Tile("Group orders a year", orders, styles.WHOLE),
    ]


def _groups(page: Page, result: Result) -> None:
    page.heading("The groups")
    page.table(plan_tables.groups_table(result).first(MOST_GROUPS_SHOWN - 1, "{count:,} more"))


def _suppliers(page: Page, result: Result) -> None:
    noun = sentences.plan_noun(result)
    page.heading(f"By {noun}, costliest first")
    table = Table(plan_tables.suppliers_table(result).series[:_SUPPLIER_COLUMNS_SHOWN])
    shortened = table.first(_MOST_SUPPLIERS_SHOWN, f"The other {{count:,}} {noun}s")
    page.table(shortened, wide_first=True, doubled=plan_tables.CYCLES_HEADER)


def _ways(result: Result) -> Table:
    """Return the comparison, with each saving shown as "less" or "more" in place of its sign."""
    name, cost, saving, share, *others = plan_tables.comparison_table(result, "Not realistic").series
    worded = [
        replace(each, header=header, number_format=_LESS_OR_MORE.format(each.number_format))
        for each, header in ((saving, "This plan costs"), (share, "In percent"))
    ]
    return Table([name, cost, *worded, *others])


def _replay(page: Page, result: Result) -> list[Chart]:
    """Add the replay's table, if there is one, and return the charts that go under it."""
    if result.replay is None:
        return []
    page.heading(f"Replayed on {replay_words.stretch(result.replay)}, {replay_words.footing(result.replay)}")
    names, _, _, stock, _, cost = page.table(replay_table(result), wide_first=True)
    page.gap()
    frame = page.reserve(7)
    if math.isnan(result.replay.plan.stock_value):
        return [_bar_chart("Annual cost in the replay", names, cost, frame)]
    left, right = halves(frame)
    return [
        _bar_chart("Average stock in the replay", names, stock, left),
        _bar_chart("Annual cost in the replay", names, cost, right),
    ]


def _savers(page: Page, result: Result) -> None:
    before = baseline(result)
    if before and (savers := biggest_savers(result, _MOST_SAVERS_SHOWN)):
        page.heading(f"Changes that save most against {BASELINE_WORDS[before.name]}")
        page.table(savers, wide_first=True)


def _curve_chart(page: Page, result: Result, frame: Area) -> Chart:
    """Add the least cost for each number of groups, and return its chart with this plan marked."""
    groups, costs, *_ = page.table(plan_tables.curve_table(result))
    used = sentences.most_groups(result)
    used = min(used, group_limit(result.options) or used)
    this_plan = (used - 1, styles.GREEN) if used <= len(result.plan.cost_curve()) else None
    title = "Annual cost by number of groups"
    return Chart("line", title, groups, costs, frame, styles.BLUE, highlight=this_plan)


def _load_chart(page: Page, calendar: Sequence[Order], frame: Area) -> Chart:
    weeks, lines = page.table(plan_tables.load_table(calendar))
    return Chart("column", "Order lines a week", weeks, lines, frame, styles.BLUE, category_format="d mmm")


def _ways_chart(page: Page, result: Result, frame: Area) -> Chart:
    """Add the costs of the approaches that it is fair to compare, and return their chart."""
    ways = comparable_ways(result)
    money = money_format(result.plan.total_cost)
    series = [
        Series("Way of ordering", [way.name for way in ways]),
        Series("Annual cost", [way.cost for way in ways], money),
    ]
    names, costs = page.table(Table(series), doubled="Way of ordering")
    return replace(_bar_chart("Annual cost by way of ordering", names, costs, frame), number_format=money)


def _bar_chart(title: str, names: Area, values: Area, frame: Area) -> Chart:
    return Chart("bar", title, names, values, frame, styles.BLUE, labels=True, highlight=_THIS_PLANS_BAR)
