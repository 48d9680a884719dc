"""Draw a `Sheet` through Office.js. Values and formulas must arrive; the rest is mentioned if it fails."""

from contextlib import suppress
from datetime import date, time, timedelta
from typing import Any

from cyclewise.excel.lite.embedded.lite_values import sendable
from cyclewise.excel.lite.embedded.office_charts import add_chart
from cyclewise.excel.lite.embedded.office_link import OfficeLink
from cyclewise.excel.lite.embedded.office_reading import Tab
from cyclewise.sheets.cells import CELL_CHARACTERS, Area, Cell, CellError, column_letters
from cyclewise.sheets.layout import Block, Sheet, Style
from cyclewise.sheets.ownership import CHART_NAME
from cyclewise.sheets.serial_dates import serial_number

REQUEST_CHARACTERS = 500_000  # the web refuses a request of over 5 MB, and a character may take 6 bytes
_BLOCKS_IN_A_REQUEST = 100  # styling one takes a dozen calls for each of its columns
# A column's width is set in points, where a layout gives it in characters.
_POINTS_PER_CHARACTER = 5.25
_PADDING_POINTS = 3.75


async def wipe(office: OfficeLink, tab: Tab) -> None:
    """Empty a sheet, leaving the user's notes, pictures and charts.

    Cells are cleared and not deleted, so formulas that point at them keep working.
    """
    async with office.sheet(tab.name) as sheet:
        sheet.autoFilter.remove()
        used = sheet.getUsedRange()
        used.unmerge()
        used.clear("Contents")
    async with office.cosmetic(tab.name, "cell styles") as sheet:
        used = sheet.getUsedRange()
        used.dataValidation.clear()
        used.format.useStandardHeight = True
        used.rowHidden = False
        used.clear("Formats")
    # There may be no folds. Left there, they would go one level deeper at each click.
    with suppress(Exception):
        async with office.sheet(tab.name) as sheet:
            sheet.getRange(f"A1:A{tab.used.bottom}").ungroup("ByRows")
    async with office.cosmetic(tab.name, "the removal of old charts") as sheet:
        for chart in tab.charts:
            if chart.startswith(CHART_NAME):
                sheet.charts.getItem(chart).delete()


async def draw(office: OfficeLink, name: str, layout: Sheet, date1904: bool) -> None:
    """Draw the layout on a sheet that is already empty."""
    await draw_cells(office, name, layout, date1904)
    # After the sizes, because a chart is placed in points.
    for number, chart in enumerate(layout.charts, 1):
        await add_chart(office, name, chart, number)
    if layout.folded:
        async with office.cosmetic(name, "folded rows") as sheet:
            rows = sheet.getRange(f"A{layout.folded[0]}:A{layout.folded[-1]}")
            rows.group("ByRows")
            rows.rowHidden = True
    if layout.filter:
        async with office.cosmetic(name, "filters") as sheet:
            sheet.autoFilter.apply(layout.filter.address())
    async with office.cosmetic(name, "frozen headers and gridlines") as sheet:
        sheet.showGridlines = layout.gridlines
        sheet.freezePanes.unfreeze()
        if layout.header_rows:
            sheet.freezePanes.freezeRows(layout.header_rows)
    async with office.cosmetic(name, "the print set-up") as sheet:  # refused where there is no printer
        _set_up_page(sheet.pageLayout, layout)
    if layout.page_breaks is not None:
        async with office.cosmetic(name, "page breaks") as sheet:
            sheet.horizontalPageBreaks.removePageBreaks()
            for row in layout.page_breaks:
                sheet.horizontalPageBreaks.add(f"A{row}")
    if layout.hidden is not None:
        async with office.cosmetic(name, "which sheets are shown") as sheet:
            sheet.visibility = "Hidden" if layout.hidden else "Visible"


async def draw_cells(office: OfficeLink, name: str, layout: Sheet, date1904: bool) -> None:
    """Write the layout's cells, then their styles, sizes and drop-downs.

    Entries come first because a cell formatted as text would keep a formula or a number as text.
    """
    blocks = [block for block in layout.blocks if len(block.columns[0])]
    await _write(office, name, blocks, date1904)
    for column, style in layout.column_styles.items():
        async with office.cosmetic(name, "cell styles") as sheet:
            letters = column_letters(column)
            _style(sheet.getRange(f"{letters}:{letters}"), style)
    for start in range(0, len(blocks), _BLOCKS_IN_A_REQUEST):
        async with office.cosmetic(name, "cell styles") as sheet:
            for block in blocks[start : start + _BLOCKS_IN_A_REQUEST]:
                _style_block(sheet, block)
    async with office.cosmetic(name, "row heights and column widths") as sheet:
        for row, height in layout.heights.items():
            sheet.getRange(f"A{row}").format.rowHeight = height
        for column, width in layout.widths.items():
            points = _POINTS_PER_CHARACTER * width + _PADDING_POINTS if width else 0  # which hides it
            sheet.getRange(Area.at(1, column).address()).format.columnWidth = points
    async with office.cosmetic(name, "drop-down lists") as sheet:
        for drop_down in layout.drop_downs:
            check = sheet.getRange(drop_down.area.address()).dataValidation
            source = ",".join(choice for choice in drop_down.choices if "," not in choice)
            check.rule = {"list": {"inCellDropDown": True, "source": source}}
            check.errorAlert = {"showAlert": False, "style": "Information", "title": "", "message": ""}


async def _write(office: OfficeLink, name: str, blocks: list[Block], date1904: bool) -> None:
    async with office.context() as context:
        sheet = context.workbook.worksheets.getItem(name)
        waiting = 0
        for block in blocks:
            rows = _entries(block, date1904)
            row_size = max(len(str(row)) for row in rows)
            step = max(1, REQUEST_CHARACTERS // row_size)
            for start in range(0, len(rows), step):
                part = rows[start : start + step]
                top = block.top + start
                area = Area(top, block.left, top + len(part) - 1, block.left + len(block.columns) - 1)
                setattr(sheet.getRange(area.address()), "formulas" if block.formula else "values", part)
                waiting += row_size * len(part)
                if waiting > REQUEST_CHARACTERS // 2:
                    await context.sync()
                    waiting = 0


def _entries(block: Block, date1904: bool) -> list[list[Cell]]:
    if block.formula:
        return [[block.formula] * block.area.width] * block.area.height
    return [[_entry(cell, date1904) for cell in row] for row in zip(*block.columns, strict=True)]


def _entry(cell: Cell, date1904: bool) -> Cell:
    """Excel reads an entry as if it were typed. Behind an apostrophe, 0012 and =A1 stay text."""
    if isinstance(cell, str) and cell and not isinstance(cell, CellError):
        return f"'{cell}"[:CELL_CHARACTERS]
    if isinstance(cell, date | time | timedelta):
        return serial_number(cell, date1904=date1904)
    return sendable(cell)


def _style_block(sheet: Any, block: Block) -> None:
    for number, style in enumerate(block.styles):
        left = block.left + number * block.span
        cells = sheet.getRange(block.area._replace(left=left, right=left + block.span - 1).address())
        _style(cells, style)
        if style.line_above and block.area.height > 1:
            cells.format.borders.getItem("InsideHorizontal").style = "Continuous"
        if block.span > 1:
            cells.merge(True)


def _style(cells: Any, style: Style) -> None:
    cells.numberFormat = [[style.number_format]]
    look = cells.format
    font = look.font
    font.bold = style.bold
    font.italic = style.italic
    font.size = style.size
    font.color = f"#{style.colour or '000000'}"
    look.wrapText = style.wrap
    look.horizontalAlignment = (style.align or "general").title()
    look.verticalAlignment = "Top" if style.top else "Center"
    if style.fill:
        look.fill.color = f"#{style.fill}"
    if style.line_above:
        look.borders.getItem("EdgeTop").style = "Continuous"


def _set_up_page(page: Any, layout: Sheet) -> None:
    page.zoom = {"horizontalFitToPages": 1, "verticalFitToPages": int(layout.one_page)}
    page.orientation = "Landscape" if layout.landscape else "Portrait"
    if layout.header_rows:
        page.setPrintTitleRows(f"$1:${layout.header_rows}")
    if layout.print_area:
        page.setPrintArea(layout.print_area.address())
    footer = page.headersFooters.defaultForAllPages
    footer.leftFooter = "&A"
    footer.rightFooter = "Page &P of &N"
