"""Native charts through Office.js."""

from typing import Any

from cyclewise.excel.lite.embedded.office_link import OfficeLink
from cyclewise.sheets.cells import Area
from cyclewise.sheets.layout import (
    BAR_GAP_PERCENT,
    CHART_TITLE_POINTS,
    GRIDLINE_COLOUR,
    HIGHLIGHT_POINTS,
    Chart,
)
from cyclewise.sheets.ownership import CHART_NAME

_TYPES = {"line": "Line", "column": "ColumnClustered", "bar": "BarClustered", "scatter": "XYScatterLines"}


async def add_chart(office: OfficeLink, sheet_name: str, chart: Chart, number: int) -> None:
    name = f"{CHART_NAME} {number}"
    async with office.cosmetic(sheet_name, f"the chart '{chart.title}'") as sheet:
        _plot(sheet, chart, name)
    for finish in (_axes, _colours, _labels):
        async with office.cosmetic(sheet_name, "some chart formatting") as sheet:
            finish(sheet.charts.getItem(name), chart)


def _plot(sheet: Any, chart: Chart, name: str) -> None:
    """Start from one series of columns and add the others, so that Excel has nothing to guess."""
    direction = "Rows" if chart.values.width > 1 else "Columns"
    drawn = sheet.charts.add("ColumnClustered", sheet.getRange(chart.values.address()), direction)
    drawn.name = name  # first, so that a refresh removes even a half-made chart
    drawn.plotVisibleOnly = False
    for at, (header, _) in enumerate(chart.coloured_series):
        if at == 0:
            series = drawn.series.getItemAt(0)
            series.name = header
        else:
            series = drawn.series.add(header)
            series.setValues(sheet.getRange(chart.column_of(at).address()))
        series.setXAxisValues(sheet.getRange(chart.categories.address()))
    drawn.chartType = _TYPES[chart.kind]
    drawn.title.text = chart.title
    drawn.title.format.font.size = CHART_TITLE_POINTS
    drawn.legend.visible = bool(chart.series)
    if chart.series:
        drawn.legend.position = "Bottom"
    top, left, bottom, right = chart.frame
    drawn.setPosition(Area.at(top, left).address(), Area.at(bottom, right).address())


def _axes(drawn: Any, chart: Chart) -> None:
    categories = drawn.axes.categoryAxis
    values = drawn.axes.valueAxis
    if chart.kind == "bar":
        categories.reversePlotOrder = True
    if chart.has_bars:
        values.minimum = 0  # or Excel cuts the bars short and overstates the differences
    if chart.kind != "scatter":
        categories.categoryType = "TextAxis"  # on a time scale, weekly bars would be one day wide
    if chart.category_title:
        categories.title.text = chart.category_title
    categories.numberFormat = chart.category_format
    values.numberFormat = chart.number_format
    values.majorGridlines.format.line.color = f"#{GRIDLINE_COLOUR}"
    if not chart.has_scale:
        values.majorGridlines.visible = False
        values.visible = False


def _colours(drawn: Any, chart: Chart) -> None:
    for at, (_, colour) in enumerate(chart.coloured_series):
        series = drawn.series.getItemAt(at)
        if chart.has_bars:
            series.format.fill.setSolidColor(f"#{colour}")
            series.gapWidth = BAR_GAP_PERCENT
        else:
            series.format.line.color = f"#{colour}"
        if points := chart.marker_points(at):
            _mark(series, colour, points)
    if chart.highlight:
        index, colour = chart.highlight
        point = drawn.series.getItemAt(0).points.getItemAt(index)
        if chart.has_bars:
            point.format.fill.setSolidColor(f"#{colour}")
        else:
            _mark(point, colour, HIGHLIGHT_POINTS)


def _mark(target: Any, colour: str, points: int) -> None:
    """Give round markers to a series, or to one of its points."""
    target.markerStyle = "Circle"
    target.markerSize = points
    target.markerForegroundColor = f"#{colour}"
    target.markerBackgroundColor = f"#{colour}"


def _labels(drawn: Any, chart: Chart) -> None:
    if chart.labels:
        series = drawn.series.getItemAt(0)
        series.hasDataLabels = True
        series.dataLabels.numberFormat = chart.number_format
        series.dataLabels.position = "Top" if chart.kind == "line" else "OutsideEnd"
