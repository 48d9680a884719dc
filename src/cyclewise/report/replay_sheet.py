"""The Replay sheet: what the plan would have given, and a chart of any one item."""

import numpy as np

from cyclewise.ordering.working_days import as_date
from cyclewise.pipeline import Result
from cyclewise.planning.replaying import Replay
from cyclewise.report import replay_words
from cyclewise.report.item_tables import item_names
from cyclewise.report.page import LEAD, Page
from cyclewise.report.replay_tables import ran_out_most, replay_table, shortages_table
from cyclewise.sheets import styles
from cyclewise.sheets.cells import Area, Cell
from cyclewise.sheets.layout import Block, Chart, DropDown, Sheet, Style
from cyclewise.solver.model import Floats, Ints
from cyclewise.year import YEAR_DAYS

_MOST_SHORTAGES = 10
# The chart's figures for every item of a long list would be most of the workbook.
_MOST_CHARTED = 250
_MOST_PERIODS = 160  # of the history, in the chart
_SERIES = (("Sold", styles.BLUE), ("Forecast", styles.GREEN), ("Lowest stock", styles.RED))
_FIGURE = Style(styles.TENTHS, align="right")


def replay_sheet(result: Result, replay: Replay, column_width: float) -> Sheet:
    page = Page("Replay", column_width)
    page.text("What the plan would have done", styles.TITLE)
    lead = [replay_words.verdict(result), replay_words.point_of_service(result, replay)]
    page.text(" ".join(filter(None, lead)), LEAD)
    page.gap()
    page.table(replay_table(result), wide_first=True)

    short = ran_out_most(result, replay)
    page.heading("The items that ran out most, by value")
    if len(short):
        page.table(shortages_table(result, replay, short[:_MOST_SHORTAGES]), wide_first=True)
    else:
        page.text("No item ran out.")
    _item_chart(page, result, replay, _charted(result, short))
    return page.sheet


def _charted(result: Result, short: Ints) -> Ints:
    """Return the items that can be charted: those that ran out most, and then those that cost most."""
    costliest = np.argsort(-result.plan.item_cost, kind="stable")[:_MOST_CHARTED]
    in_turn = [*short[: _MOST_CHARTED // 2].tolist(), *costliest.tolist()]
    return np.array(list(dict.fromkeys(in_turn))[:_MOST_CHARTED])


def _item_chart(page: Page, result: Result, replay: Replay, items: Ints) -> None:
    """Add a cell in which to pick an item, and a chart whose formulas take that item's row of figures."""
    names = _distinct_names(result, items)
    page.heading("One item's sales, forecast and stock")
    pick = Area(page.row, 3, page.row, 3)
    page.sheet.blocks += [
        Block(pick.top, 1, [["Pick an item here:"]], [Style(align="right")], 2),
        Block(pick.top, pick.left, [names[:1]], [Style("@", fill=styles.ENTRY, align="left")], 4),
    ]
    page.row += 1
    page.gap()
    frame = page.reserve(16)
    page.gap()
    page.text(_chart_note(len(items), len(result.table.rows)), styles.FOOTNOTE)
    page.end_printed_part()

    periods = _chart_figures(page, result, replay, items, names, pick)
    chart = Chart(
        "line",
        "Units in each period",
        periods,
        periods._replace(left=2, right=2),
        frame,
        styles.BLUE,
        category_format="mmm yy" if replay.periods.dated else "0",
        series=_SERIES,
    )
    page.sheet.charts.append(chart)


def _chart_figures(
    page: Page, result: Result, replay: Replay, items: Ints, names: list[str], pick: Area
) -> Area:
    """Add the figures behind the chart, folded away, and return the area of the periods' labels.

    First comes a row for each period, with a formula for each series. Below them, each item has a row with
    all its series end to end, from which the formulas take the row of the item in the cell `pick`.
    """
    page.heading("Figures behind the chart")
    header = page.row
    labels, series = _series(result, replay, items)
    figures = np.hstack([values for _, values in series])
    top = header + len(labels) + 2
    listed = Area(top, 1, top + len(items) - 1, 1)
    page.sheet.drop_downs.append(DropDown(pick, [f"={listed.address(fixed=True)}"]))
    page.sheet.blocks += [
        Block(top, 1, [names], [Style(align="left")]),
        Block(top, 2, list(figures.T), [Style()] * figures.shape[1]),
    ]

    # The picked item's row on the sheet, or 0. MATCH would take a * or ? in its name for a wildcard.
    found = Area(header, 7, header, 7)
    is_picked = f'{listed.address(fixed=True)}={pick.address(fixed=True)}&""'
    row_of_item = f"=SUMPRODUCT(({is_picked})*ROW({listed.address(fixed=True)}))"
    page.sheet.blocks += [
        Block(header, 1, [["Period"], *([name] for name, _ in _SERIES)], [styles.NUMBER_HEADER] * 4),
        Block(header, 6, [["Item's row"]], [Style(align="right")]),
        Block(header, found.left, [[top]], [Style("0")], formula=row_of_item),
        Block(header + 1, 1, [labels], [Style(styles.DATE if replay.periods.dated else "0")]),
    ]
    table = Area(top, 2, listed.bottom, 1 + figures.shape[1]).address(fixed=True)
    row = found.address(fixed=True)
    columns_before = 0
    for column, (first_period, values) in enumerate(series, 2):
        first_row = header + 1 + first_period
        place = f"{row}-{top - 1},ROW()-{first_row - 1}+{columns_before}"
        formula = f"=IF({row}=0,0,INDEX({table},{place}))"
        page.sheet.blocks.append(Block(first_row, column, [values[0]], [_FIGURE], formula=formula))
        columns_before += values.shape[1]

    page.sheet.folded = range(header, listed.bottom + 1)
    return Area(header + 1, 1, header + len(labels), 1)


def _chart_note(charted: int, planned: int) -> str:
    note = "Where the lowest stock of a period is under 0, the item had run out."
    if charted < planned:
        note += (
            f" The list has the {charted} items that ran out or cost most. To see others, plan fewer at a "
            "time, such as one supplier's."
        )
    return note


def _distinct_names(result: Result, items: Ints) -> list[str]:
    """Name the items, adding the row wherever Excel would take two names for the same."""
    names = item_names(result.table, items)
    folded = [name.casefold() for name in names]
    return [
        f"{name} (row {result.table.rows[at]})" if folded.count(name.casefold()) > 1 else name
        for name, at in zip(names, items.tolist(), strict=True)
    ]


def _series(result: Result, replay: Replay, items: Ints) -> tuple[list[Cell], list[tuple[int, Floats]]]:
    """Return the periods' labels, and for each series its first period and a row of figures for each item.

    The periods are the last of the history, and then half a year of those to come.
    """
    routine = result.plan.routine
    edges = replay.periods.edges
    count = len(edges) - 1
    first = max(count - _MOST_PERIODS, 0)
    length = float(np.diff(edges[1:]).mean())
    to_come = edges[-1] + length * np.arange(round(YEAR_DAYS / 2 / length) + 1)
    starts = np.append(edges[first:-1], to_come[:-1])
    ends = np.append(edges[first + 1 :], to_come[1:])

    if routine.coming.forecast is None:
        forecast = routine.outlook.expected(items[:, None], starts, ends)
    else:
        made_then = routine.coming.forecast.fitted(items)[:, first:count]
        forecast = np.hstack([made_then, routine.outlook.expected(items[:, None], to_come[:-1], to_come[1:])])
    first_forecast = int(np.isfinite(forecast).any(axis=0).argmax())
    stock = replay.items.lowest_stock[:, items].T
    series = [
        (0, replay.periods.units[items, first:]),
        (first_forecast, forecast[:, first_forecast:]),
        (count - first - stock.shape[1], stock),
    ]
    labels: list[Cell] = list(range(first + 1, first + 1 + len(starts)))
    if replay.periods.dated:
        labels = [as_date(round(day)) for day in starts.tolist()]
    return labels, [(start, np.nan_to_num(values).round(2)) for start, values in series]
