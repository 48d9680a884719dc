"""A `Sheet` drawn in Excel. Values and formulas must arrive; the rest is mentioned if it fails."""

import xlwings as xw

from cyclewise.excel.event_log import passed_over
from cyclewise.excel.live.cell_reading import is_visible
from cyclewise.excel.live.cell_writing import write_block
from cyclewise.excel.live.charts import add_chart, remove_charts
from cyclewise.excel.live.formatting import apply_styles, make_plain, runs
from cyclewise.excel.live.session import Session
from cyclewise.sheets.cells import Area, column_letters
from cyclewise.sheets.layout import DropDown, Sheet


def draw(session: Session, sheet: xw.Sheet, layout: Sheet) -> None:
    """Draw the layout on a sheet that is already empty."""
    if layout.hidden is False and not is_visible(sheet):
        with session.cosmetic("which sheets are shown"):
            sheet.visible = True
    draw_cells(session, sheet, layout)
    # After the sizes, because a chart is placed in points.
    for number, chart in enumerate(layout.charts, 1):
        with session.cosmetic(f"the chart '{chart.title}'"):
            add_chart(session, sheet, chart, number)
    if layout.folded:
        with session.cosmetic("folded rows"):
            session.native.group_rows(rows := sheet.range(f"{layout.folded[0]}:{layout.folded[-1]}"))
            rows.rows.hidden = True
    if layout.filter:
        with session.cosmetic("filters"):
            session.native.add_filter(sheet.range(layout.filter.address()))
    if is_visible(sheet):
        with session.cosmetic("frozen headers and gridlines"):
            session.native.show(sheet)
            sheet.show_gridlines = layout.gridlines
            session.native.freeze_rows(sheet, layout.header_rows)
    with session.cosmetic("the print set-up"):
        sheet.page_setup.print_area = layout.print_area.address(fixed=True) if layout.print_area else ""
        session.native.set_up_page(sheet, layout)
    if layout.page_breaks is not None:
        with session.cosmetic("page breaks"):
            session.native.break_pages(sheet, layout.page_breaks)
    if layout.hidden:
        with session.cosmetic("which sheets are shown"):
            sheet.visible = False


def draw_cells(session: Session, sheet: xw.Sheet, layout: Sheet) -> None:
    """Write the layout's cells, then their styles, sizes and drop-downs.

    Entries come first because a cell formatted as text would keep a formula or a number as text.
    """
    blocks = [block for block in layout.blocks if len(block.columns[0])]
    for block in blocks:
        write_block(session, sheet, block)
    for formula in layout.formulas:
        sheet.range((formula.row, formula.column)).formula2 = formula.text
    if blocks:
        make_plain(session, sheet, Area.around(block.area for block in blocks))
    end = last_row(sheet) if layout.column_styles else 0
    for column, style in layout.column_styles.items():
        make_plain(session, sheet, whole := Area(1, column, end, column))
        apply_styles(session, sheet, whole, [style], {})
    for block in blocks:
        apply_styles(session, sheet, block.area, list(block.styles) * block.span, layout.column_styles)
        if block.span > 1:
            with session.cosmetic("merged cells"):
                sheet.range(block.area.address()).merge(across=True)
    for formula in layout.formulas:
        cell = Area.at(formula.row, formula.column)
        apply_styles(session, sheet, cell, [formula.style], layout.column_styles)
    with session.cosmetic("row heights"):
        for first, last, height in runs(layout.heights):
            sheet.range(f"{first}:{last}").row_height = height
    for drop_down in layout.drop_downs:
        with session.cosmetic("drop-down lists"):
            _add_drop_down(session, sheet, drop_down)
    with session.cosmetic("column widths"):
        for first, last, width in runs(layout.widths):
            sheet.range(f"{column_letters(first)}:{column_letters(last)}").column_width = width


def wipe(session: Session, sheet: xw.Sheet) -> None:
    """Empty a sheet of ours, leaving the user's notes, pictures and charts.

    Cells are cleared and not deleted, so formulas that point at them keep working.
    """
    session.native.remove_filter(sheet)  # or only the rows on show would be cleared and written
    used = sheet.used_range
    used.clear_contents()
    used.unmerge()
    with session.cosmetic("cell styles"):
        used.clear_formats()
        session.native.reset_sizes(used)
    with passed_over("removing folds"):  # left there, each click would fold them one level deeper
        used.rows.hidden = False
        session.native.remove_folds_and_lists(used)
    with session.cosmetic("the removal of old charts"):
        remove_charts(sheet)


def last_row(sheet: xw.Sheet) -> int:
    return int(sheet.range("A:A").shape[0])  # 65,536 in an .xls workbook


def _add_drop_down(session: Session, sheet: xw.Sheet, drop_down: DropDown) -> None:
    """Add a drop-down list, trying a comma and then the region's separator.

    Excel splits the list at commas or at the region's separator, and gives it back with the latter.
    """
    cells = sheet.range(drop_down.area.address())
    separator = session.regional.list_separator
    choices = [choice for choice in drop_down.choices if "," not in choice and separator not in choice]
    if choices and session.native.suggest(cells, ",".join(choices)) != separator.join(choices):
        session.native.suggest(cells, separator.join(choices))
