"""Least cost against stock value, with this plan and today marked: as a table, and as a chart."""

from dataclasses import replace

import numpy as np

from cyclewise.pipeline import Result
from cyclewise.planning.compare import THIS_PLAN, TODAY
from cyclewise.report.formats import money_format
from cyclewise.report.page import Page
from cyclewise.report.table import Series, Table
from cyclewise.sheets import styles
from cyclewise.sheets.layout import Chart, Sheet
from cyclewise.solver.solution import TOLERANCE

_LEAST = "Least cost"
_COLOURS = {THIS_PLAN: styles.GREEN, TODAY: styles.RED}


def tradeoff_table(result: Result) -> Table:
    """Tabulate the curve by rising stock value, and then this plan and today."""
    rows = []
    for point in result.plan.tradeoff():
        is_proven = point.lower_bound >= point.cost * (1 - TOLERANCE)
        rows.append((point.stock_value, point.cost, _LEAST if is_proven else "Best found"))
    rows += [(way.stock_value, way.cost, way.name) for way in result.plan.compare() if way.name in _COLOURS]
    stock, cost, names = zip(*rows, strict=True)
    money = money_format(result.plan.total_cost)
    return Table(
        [Series("Stock value", stock, money), Series("Annual cost", cost, money), Series("Note", names)]
    )


def tradeoff_sheet(result: Result) -> Sheet:
    stock, cost, note = tradeoff_table(result).series
    marks = {name: colour for name, colour in _COLOURS.items() if name in note.values}
    lines = np.array([name if name in marks else _LEAST for name in note.cells()])
    columns = [
        replace(cost, header=name, values=np.where(lines == name, np.array(cost.values), np.nan))
        for name in (_LEAST, *marks)
    ]
    page = Page("Trade-off")
    page.text("What less stock would cost", styles.TITLE)
    about = ["Each point on the line is a plan: the cheapest that holds no more stock, on average."]
    if result.options.max_lines is not None:
        about.append("These plans are not held to your cap on order lines.")
    page.text(" ".join([*about, *result.plan.cautions.caps]))
    page.gap()
    frame = page.reserve(20)
    page.gap()
    across, values, *_ = page.table(Table([stock, *columns, note]))
    chart = Chart("scatter", "Annual cost against stock value", across, values, frame, styles.BLUE)
    series = ((_LEAST, styles.BLUE), *marks.items())
    page.sheet.charts.append(replace(chart, category_title="Average stock value", series=series))
    return page.sheet
