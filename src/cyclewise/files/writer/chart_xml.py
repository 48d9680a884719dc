"""A native chart's part. It stores its values too, for viewers that do not read them from the cells."""

import math
from datetime import date
from decimal import Decimal

from cyclewise.files.ooxml.xml_text import DECLARATION, escape, escape_attribute
from cyclewise.files.writer.cell_xml import plain_cells
from cyclewise.sheets.cells import Area, Cell, quote_sheet
from cyclewise.sheets.layout import (
    BAR_GAP_PERCENT,
    CHART_TITLE_POINTS,
    GRIDLINE_COLOUR,
    HIGHLIGHT_POINTS,
    Chart,
    Sheet,
)
from cyclewise.sheets.serial_dates import serial_number

CHART = "http://schemas.openxmlformats.org/drawingml/2006/chart"
DRAWING = "http://schemas.openxmlformats.org/drawingml/2006/main"
_TITLE_COLOUR = "262626"
_TEXT_COLOUR = "595959"
_AXIS_COLOUR = "BFBFBF"
_NO_LINE = "<a:ln><a:noFill/></a:ln>"
_AXES = '<c:axId val="1"/><c:axId val="2"/>'
_MOST_NUMBER_LABELS = 15  # that fit side by side along an axis
_MOST_DATE_LABELS = 7


def chart_xml(chart: Chart, sheet: Sheet, sheet_name: str, *, date1904: bool) -> bytes:
    categories = _cells(sheet, chart.categories)
    values = _cells(sheet, chart.values)
    numbers: list[Cell] = [None if isinstance(cell, str) else cell for cell in values]
    place = f"{quote_sheet(sheet_name)}!"
    across = f"<c:cat>{_source(place, chart.categories, categories, chart.category_format, date1904)}</c:cat>"
    data = f"{across}<c:val>{_source(place, chart.values, numbers, chart.number_format, date1904)}</c:val>"
    if chart.kind == "scatter":
        plot = _scatter_plot(chart, sheet, place)
    elif chart.series:
        plot = _lines_plot(chart, sheet, place, across)
    elif chart.kind == "line":
        plot = _line_plot(chart, data)
    else:
        plot = _bar_plot(chart, data)
    legend = ""
    if chart.series:
        legend = f'<c:legend><c:legendPos val="b"/><c:overlay val="0"/>{_text_style()}</c:legend>'
    return (
        f'{DECLARATION}<c:chartSpace xmlns:c="{CHART}" xmlns:a="{DRAWING}">'
        f'<c:date1904 val="{date1904:d}"/><c:roundedCorners val="0"/>'
        f"<c:chart>{_title(chart.title, _font(CHART_TITLE_POINTS, _TITLE_COLOUR, bold=True))}"
        f'<c:autoTitleDeleted val="{not chart.title:d}"/><c:plotArea><c:layout/>'
        f"{plot}{_category_axis(chart, categories)}{_value_axis(chart, values)}"
        f"<c:spPr><a:noFill/>{_NO_LINE}</c:spPr></c:plotArea>{legend}"
        '<c:plotVisOnly val="0"/><c:dispBlanksAs val="gap"/></c:chart>'
        f"<c:spPr>{_fill('FFFFFF')}{_line(GRIDLINE_COLOUR)}</c:spPr></c:chartSpace>"
    ).encode()


def _cells(sheet: Sheet, area: Area) -> list[Cell]:
    found: dict[tuple[int, int], Cell] = {}
    for block in sheet.blocks:
        rows = range(max(area.top, block.top), min(area.bottom, block.area.bottom) + 1)
        for place, values in enumerate(block.columns):
            column = block.left + place * block.span
            if rows and area.left <= column <= area.right:
                cells = plain_cells(values[rows.start - block.top : rows.stop - block.top])
                found |= {(row, column): cell for row, cell in zip(rows, cells, strict=True)}
    columns = range(area.left, area.right + 1)
    return [found.get((row, column)) for row in range(area.top, area.bottom + 1) for column in columns]


def _source(place: str, area: Area, cells: list[Cell], number_format: str, date1904: bool) -> str:
    kind = "str" if any(isinstance(cell, str) and cell for cell in cells) else "num"
    texts = (_stored(cell, date1904) for cell in cells)
    points = "".join(f'<c:pt idx="{i}"><c:v>{text}</c:v></c:pt>' for i, text in enumerate(texts) if text)
    code = f"<c:formatCode>{escape(number_format)}</c:formatCode>" if kind == "num" else ""
    return (
        f"<c:{kind}Ref><c:f>{escape(place + area.address(fixed=True))}</c:f>"
        f'<c:{kind}Cache>{code}<c:ptCount val="{len(cells)}"/>{points}</c:{kind}Cache></c:{kind}Ref>'
    )


def _stored(cell: Cell, date1904: bool) -> str:
    if cell is None or isinstance(cell, str):
        return escape(cell or "")
    number = (
        float(cell) if isinstance(cell, float | int | Decimal) else serial_number(cell, date1904=date1904)
    )
    return repr(number).removesuffix(".0") if math.isfinite(number) else ""


def _line_plot(chart: Chart, data: str) -> str:
    stroke = f'<c:spPr><a:ln w="28575" cap="rnd">{_fill(chart.colour)}<a:round/></a:ln></c:spPr>'
    point = ""
    if chart.highlight:
        index, colour = chart.highlight
        marker = _marker(colour, HIGHLIGHT_POINTS)
        point = f'<c:dPt><c:idx val="{index}"/>{marker}<c:bubble3D val="0"/></c:dPt>'
    return (
        '<c:lineChart><c:grouping val="standard"/><c:varyColors val="0"/>'
        f"<c:ser>{_series_head(0, chart.title)}"
        f"{stroke}{_marker(chart.colour, chart.marker_points(0))}{point}{_labels(chart, 't')}"
        f'{data}<c:smooth val="0"/></c:ser>'
        f'<c:marker val="1"/>{_AXES}</c:lineChart>'
    )


def _lines_plot(chart: Chart, sheet: Sheet, place: str, categories: str) -> str:
    """Draw several series as plain lines, over the same categories."""
    series = ""
    for at, (name, colour) in enumerate(chart.series):
        column = chart.column_of(at)
        values = _source(place, column, _cells(sheet, column), chart.number_format, False)
        series += (
            f'<c:ser>{_series_head(at, name)}<c:spPr><a:ln w="19050">{_fill(colour)}</a:ln></c:spPr>'
            f'<c:marker><c:symbol val="none"/></c:marker>{categories}<c:val>{values}</c:val>'
            '<c:smooth val="0"/></c:ser>'
        )
    style = '<c:grouping val="standard"/><c:varyColors val="0"/>'
    return f'<c:lineChart>{style}{series}<c:marker val="1"/>{_AXES}</c:lineChart>'


def _series_head(at: int, name: str) -> str:
    title = f"<c:tx><c:v>{escape(name)}</c:v></c:tx>" if name else ""
    return f'<c:idx val="{at}"/><c:order val="{at}"/>{title}'


def _scatter_plot(chart: Chart, sheet: Sheet, place: str) -> str:
    series = ""
    for at, (name, colour) in enumerate(chart.series):
        column = chart.column_of(at)
        x, y = (
            _source(place, a, _cells(sheet, a), chart.number_format, False)
            for a in (chart.categories, column)
        )
        stroke = _NO_LINE if at else f'<a:ln w="28575">{_fill(colour)}</a:ln>'
        series += (
            f"<c:ser>{_series_head(at, name)}"
            f"<c:spPr>{stroke}</c:spPr>{_marker(colour, chart.marker_points(at))}"
            f'<c:xVal>{x}</c:xVal><c:yVal>{y}</c:yVal><c:smooth val="0"/></c:ser>'
        )
    style = '<c:scatterStyle val="lineMarker"/><c:varyColors val="0"/>'
    return f"<c:scatterChart>{style}{series}{_AXES}</c:scatterChart>"


def _bar_plot(chart: Chart, data: str) -> str:
    solid = '<c:invertIfNegative val="0"/>'
    point = ""
    if chart.highlight:
        index, colour = chart.highlight
        point = f'<c:dPt><c:idx val="{index}"/>{solid}<c:bubble3D val="0"/>{_shape(colour)}</c:dPt>'
    return (
        f'<c:barChart><c:barDir val="{"bar" if chart.kind == "bar" else "col"}"/>'
        f'<c:grouping val="clustered"/><c:varyColors val="0"/><c:ser>{_series_head(0, chart.title)}'
        f"{_shape(chart.colour)}{solid}{point}{_labels(chart, 'outEnd')}{data}</c:ser>"
        f'<c:gapWidth val="{BAR_GAP_PERCENT}"/>{_AXES}</c:barChart>'
    )


def _labels(chart: Chart, position: str) -> str:
    if not chart.labels:
        return ""
    return (
        f"<c:dLbls>{_number_format(chart.number_format)}<c:spPr><a:noFill/>{_NO_LINE}</c:spPr>{_text_style()}"
        f'<c:dLblPos val="{position}"/><c:showLegendKey val="0"/><c:showVal val="1"/><c:showCatName val="0"/>'
        '<c:showSerName val="0"/><c:showPercent val="0"/><c:showBubbleSize val="0"/></c:dLbls>'
    )


def _category_axis(chart: Chart, categories: list[Cell]) -> str:
    down = chart.kind == "bar"
    # Dates and numbers are thinned out, so that they need not slant to fit. Names are not.
    named = down or any(isinstance(cell, str) and cell for cell in categories)
    most = _MOST_DATE_LABELS if any(isinstance(cell, date) for cell in categories) else _MOST_NUMBER_LABELS
    skip = "" if named else f'<c:tickLblSkip val="{math.ceil(len(categories) / most) or 1}"/>'
    tag = "catAx"
    code = chart.category_format
    rest = f'<c:auto val="0"/><c:lblAlgn val="ctr"/><c:lblOffset val="100"/>{skip}<c:noMultiLvlLbl val="1"/>'
    if chart.kind == "scatter":
        tag = "valAx"
        code = chart.number_format
        rest = '<c:crossBetween val="midCat"/>'
    return (
        f'<c:{tag}><c:axId val="1"/><c:scaling><c:orientation val="{"maxMin" if down else "minMax"}"/>'
        f'</c:scaling><c:delete val="0"/><c:axPos val="{"l" if down else "b"}"/>'
        f"{_title(chart.category_title, _font(9, _TEXT_COLOUR))}{_number_format(code)}"
        '<c:majorTickMark val="none"/><c:minorTickMark val="none"/><c:tickLblPos val="low"/>'
        f"<c:spPr>{_line(_AXIS_COLOUR)}</c:spPr>{_text_style()}"
        f'<c:crossAx val="2"/><c:crosses val="autoZero"/>{rest}</c:{tag}>'
    )


def _value_axis(chart: Chart, values: list[Cell]) -> str:
    across = chart.kind == "bar"
    bare = not chart.has_scale
    grid = "" if bare else f"<c:majorGridlines><c:spPr>{_line(GRIDLINE_COLOUR)}</c:spPr></c:majorGridlines>"
    return (
        f'<c:valAx><c:axId val="2"/><c:scaling><c:orientation val="minMax"/>{_bounds(chart, values)}'
        f'</c:scaling><c:delete val="{bare:d}"/><c:axPos val="{"b" if across else "l"}"/>{grid}'
        f"{_number_format(chart.number_format)}"
        '<c:majorTickMark val="none"/><c:minorTickMark val="none"/><c:tickLblPos val="nextTo"/>'
        f'<c:spPr>{_NO_LINE}</c:spPr>{_text_style()}<c:crossAx val="1"/>'
        f'<c:crosses val="{"max" if across else "autoZero"}"/><c:crossBetween val="between"/></c:valAx>'
    )


def _bounds(chart: Chart, values: list[Cell]) -> str:
    numbers = [value for value in values if isinstance(value, float | int) and math.isfinite(value)]
    if not chart.has_bars or not numbers or min(numbers) < 0 or not max(numbers):
        return ""
    room_for_labels = f'<c:max val="{max(numbers) * 1.25:.6g}"/>' if chart.labels else ""
    # Left to itself, Excel cuts the foot off bars of like length, which exaggerates their differences.
    return f'{room_for_labels}<c:min val="0"/>'


def _title(text: str, font: str) -> str:
    if not text:
        return ""
    return (
        f"<c:title><c:tx><c:rich><a:bodyPr/><a:lstStyle/><a:p><a:pPr><a:defRPr {font}</a:defRPr></a:pPr>"
        f"<a:r><a:rPr {font}</a:rPr><a:t>{escape(text)}</a:t></a:r></a:p></c:rich></c:tx>"
        '<c:overlay val="0"/></c:title>'
    )


def _text_style() -> str:
    return (
        f"<c:txPr><a:bodyPr/><a:lstStyle/><a:p><a:pPr><a:defRPr {_font(9, _TEXT_COLOUR)}</a:defRPr></a:pPr>"
        '<a:endParaRPr lang="en-US"/></a:p></c:txPr>'
    )


def _font(size: int, colour: str, *, bold: bool = False) -> str:
    """Write the attributes and children of a text run's properties, for the caller to wrap in a tag."""
    return f'sz="{size * 100}" b="{bold:d}">{_fill(colour)}<a:latin typeface="Calibri"/>'


def _number_format(code: str) -> str:
    return f'<c:numFmt formatCode="{escape_attribute(code)}" sourceLinked="0"/>'


def _marker(colour: str, size: int) -> str:
    return f'<c:marker><c:symbol val="circle"/><c:size val="{size}"/>{_shape(colour)}</c:marker>'


def _shape(colour: str) -> str:
    return f"<c:spPr>{_fill(colour)}{_NO_LINE}</c:spPr>"


def _line(colour: str) -> str:
    return f'<a:ln w="9525">{_fill(colour)}</a:ln>'


def _fill(colour: str) -> str:
    return f'<a:solidFill><a:srgbClr val="{colour}"/></a:solidFill>'
