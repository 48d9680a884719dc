"""Native charts on a live sheet."""

from itertools import chain

import xlwings as xw

from cyclewise.excel.live.session import Session
from cyclewise.sheets.layout import Chart
from cyclewise.sheets.ownership import CHART_NAME

_TYPES = {
    "line": "line_markers",
    "column": "column_clustered",
    "bar": "bar_clustered",
    "scatter": "xy_scatter_lines",
}


def remove_charts(sheet: xw.Sheet) -> None:
    """Remove the charts that we drew on a sheet, and leave the user's own."""
    for name in [chart.name for chart in sheet.charts]:
        if name.startswith(CHART_NAME):
            sheet.charts[name].delete()


def add_chart(session: Session, sheet: xw.Sheet, chart: Chart, number: int) -> None:
    frame = sheet.range(chart.frame.address())
    drawn = sheet.charts.add(frame.left, frame.top, frame.width, frame.height, style=None)
    drawn.name = f"{CHART_NAME} {number}"  # first, so that a refresh removes even a half-made chart
    session.native.plot_hidden_cells(drawn)
    across = chart.values.right > chart.values.left
    source = chart.values
    if chart.series:  # with their headers, so that Excel need not guess where the figures begin
        source = source._replace(top=source.top - 1, right=source.left + len(chart.series) - 1)
    drawn.set_source_data(sheet.range(source.address()), "rows" if across else "columns")
    drawn.chart_type = "line" if chart.kind == "line" and chart.series else _TYPES[chart.kind]
    drawn.set_x_axis_values(sheet.range(chart.categories.address()))
    drawn.title = chart.title
    drawn.legend.visible = bool(chart.series)
    finishes = (_axes, _series) if chart.kind == "scatter" else (_axes, _series, _labels, _highlight, _trim)
    for finish in finishes:
        with session.cosmetic("some chart formatting"):
            finish(session, drawn, chart)


def _axes(session: Session, drawn: xw.Chart, chart: Chart) -> None:
    if chart.kind == "bar":
        # Reversing the bars takes the scale to the top, unless it crosses at the last one.
        drawn.category_axis.set(reverse_order=True, crosses="maximum")
    if chart.has_bars and not _has_negative_values(session, drawn, chart):
        drawn.value_axis.minimum_scale = 0  # or Excel cuts the bars short and overstates the differences
    if chart.category_title:
        drawn.category_axis.title = chart.category_title
    for axis, code in ((drawn.value_axis, chart.number_format), (drawn.category_axis, chart.category_format)):
        if code != "General":
            session.native.format_axis(axis, session.regional.translate(code))


def _has_negative_values(session: Session, drawn: xw.Chart, chart: Chart) -> bool:
    values = chain(*session.native.read_cells(drawn.parent.range(chart.values.address())))
    return any(isinstance(value, float) and value < 0 for value in values)


def _series(session: Session, drawn: xw.Chart, chart: Chart) -> None:
    if chart.has_bars:
        drawn.series[0].fill_color = f"#{chart.colour}"
        return
    for at, (_, colour) in enumerate(chart.coloured_series):
        drawn.series[at].line_color = f"#{colour}"
        if points := chart.marker_points(at):
            drawn.series[at].set(
                marker_style="circle",
                marker_size=points,
                marker_foreground_color=f"#{colour}",
                marker_background_color=f"#{colour}",
            )


def _labels(session: Session, drawn: xw.Chart, chart: Chart) -> None:
    if chart.labels:
        local = session.regional.translate(chart.number_format)
        session.native.label_points(drawn.series[0], local, above=chart.kind == "line")


def _highlight(session: Session, drawn: xw.Chart, chart: Chart) -> None:
    if chart.highlight:
        session.native.colour_point(drawn.series[0], *chart.highlight, marker=chart.kind == "line")


def _trim(session: Session, drawn: xw.Chart, chart: Chart) -> None:
    session.native.style_chart(drawn, has_bars=chart.has_bars, has_gridlines=chart.has_scale)
    if not chart.has_scale:
        drawn.value_axis.visible = False
