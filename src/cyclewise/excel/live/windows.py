"""What xlwings has no portable call for, through COM. `MacOS` has the same methods.

xlwings retries for ever when a property that it is asked to set does not exist, so every name set here
is one that all versions of Excel have.
"""

from collections.abc import Sequence
from datetime import datetime
from pathlib import Path

import xlwings as xw
from xlwings import constants

from cyclewise.excel.event_log import passed_over
from cyclewise.excel.live.regional import Regional
from cyclewise.excel.raw_values import as_rows
from cyclewise.sheets.cells import VALUE_ERROR, Cell
from cyclewise.sheets.error_values import error_value
from cyclewise.sheets.layout import (
    BAR_GAP_PERCENT,
    CHART_TITLE_POINTS,
    GRIDLINE_COLOUR,
    HIGHLIGHT_POINTS,
    Sheet,
)


class Windows:
    """The calls that the buttons make on Excel for Windows."""

    HAS_FUNCTIONS = True
    WAIT_CURSOR = constants.MousePointer.xlWait

    def read_cells(self, cells: xw.Range) -> list[list[Cell]]:
        """Read a range through both `Value`, which rounds currency, and `Value2`, which has no dates."""
        exact = typed = as_rows(cells.api.Value2)
        with passed_over("reading dates"):  # one number too large for its format fails the whole read
            typed = as_rows(cells.api.Value)
        return [list(map(_cell, *pair)) for pair in zip(exact, typed, strict=True)]

    def count_filled(self, cells: xw.Range) -> int | None:
        return int(cells.api.Application.WorksheetFunction.CountA(cells.api))

    def cursor(self, app: xw.App) -> object:
        return app.api.Cursor

    def set_cursor(self, app: xw.App, shape: object) -> None:
        app.api.Cursor = shape

    def regional(self, app: xw.App) -> Regional:
        # pywin32 gives the whole array, counted from 0, where Excel's constants count from 1.
        settings = (None, *app.api.International)
        at = constants.ApplicationInternational
        return Regional(
            decimal=settings[at.xlDecimalSeparator],
            thousands=settings[at.xlThousandsSeparator],
            list_separator=settings[at.xlListSeparator],
            year=settings[at.xlYearCode],
            month=settings[at.xlMonthCode],
            day=settings[at.xlDayCode],
        )

    def set_local_format(self, cells: xw.Range, number_format: str) -> None:
        cells.api.NumberFormatLocal = number_format

    def is_read_only(self, book: xw.Book) -> bool:
        return bool(book.api.ReadOnly)

    def structure_is_protected(self, book: xw.Book) -> bool:
        return bool(book.api.ProtectStructure)

    def is_protected(self, sheet: xw.Sheet) -> bool:
        return bool(sheet.api.ProtectContents or sheet.api.ProtectDrawingObjects)

    def sheet_names(self, book: xw.Book) -> list[str]:
        """List every sheet's name, including chart sheets, which xlwings leaves out."""
        return [sheet.Name for sheet in book.api.Sheets]

    def show(self, sheet: xw.Sheet) -> None:
        sheet.api.Parent.Activate()
        sheet.api.Select()  # unlike Activate, this ungroups sheets

    def hide_name(self, name: xw.Name) -> None:
        name.api.Visible = False

    def remove_filter(self, sheet: xw.Sheet) -> None:
        sheet.api.AutoFilterMode = False

    def add_filter(self, cells: xw.Range) -> None:
        cells.api.AutoFilter(1)  # pywin32 cannot leave the field out; without criteria it hides nothing

    def group_rows(self, rows: xw.Range) -> None:
        rows.api.EntireRow.Group()

    def remove_folds_and_lists(self, cells: xw.Range) -> None:
        cells.api.EntireRow.ClearOutline()
        cells.api.Validation.Delete()

    def reset_sizes(self, cells: xw.Range) -> None:
        cells.api.EntireRow.UseStandardHeight = True
        cells.api.EntireColumn.UseStandardWidth = True

    def freeze_rows(self, sheet: xw.Sheet, rows: int) -> None:
        """Freeze the top rows of a sheet, which must be the active one."""
        window = sheet.api.Parent.Windows(1)
        window.FreezePanes = False
        window.ScrollRow = window.ScrollColumn = 1
        window.SplitColumn = 0
        window.SplitRow = rows
        window.FreezePanes = rows > 0

    def set_up_page(self, sheet: xw.Sheet, layout: Sheet) -> None:
        page = sheet.page_setup.api
        way = constants.PageOrientation
        excel = sheet.api.Application
        excel.PrintCommunication = False  # or each setting waits for the printer's driver
        try:
            page.PrintTitleRows = f"$1:${layout.header_rows}" if layout.header_rows else ""
            page.Orientation = way.xlLandscape if layout.landscape else way.xlPortrait
            page.Zoom = False
            page.FitToPagesWide = 1
            page.FitToPagesTall = 1 if layout.one_page else False
            page.LeftMargin = page.RightMargin = 36
        finally:
            excel.PrintCommunication = True
        # Excel is known to garble the codes in footers that are set in a batch.
        page.LeftFooter = "&A"
        page.RightFooter = "Page &P of &N"

    def break_pages(self, sheet: xw.Sheet, rows: Sequence[int]) -> None:
        sheet.api.ResetAllPageBreaks()
        for row in rows:
            sheet.range(f"{row}:{row}").api.PageBreak = constants.PageBreak.xlPageBreakManual

    def suggest(self, cells: xw.Range, choices: str) -> str:
        """Add a drop-down that allows other values, and return its list as Excel understood it."""
        validation = cells.api.Validation
        validation.Delete()
        validation.Add(
            constants.DVType.xlValidateList,
            constants.DVAlertStyle.xlValidAlertInformation,
            constants.FormatConditionOperator.xlBetween,
            choices,
        )
        validation.ShowError = False
        return str(validation.Formula1)

    def plot_hidden_cells(self, chart: xw.Chart) -> None:
        chart.api[1].PlotVisibleOnly = False

    def style_chart(self, chart: xw.Chart, *, has_bars: bool, has_gridlines: bool) -> None:
        """Set the title's size, the gap between bars and the gridlines, and space categories evenly."""
        chart.api[1].ChartTitle.Font.Size = CHART_TITLE_POINTS
        # On a time scale, weekly bars would be one day wide.
        chart.category_axis.api.CategoryType = constants.CategoryType.xlCategoryScale
        if has_bars:
            chart.api[1].ChartGroups(1).GapWidth = BAR_GAP_PERCENT
        axis = chart.value_axis.api
        axis.HasMajorGridlines = has_gridlines
        if has_gridlines:
            axis.MajorGridlines.Border.Color = _colour(GRIDLINE_COLOUR)

    def format_axis(self, axis: xw.main.ChartAxis, local_format: str) -> None:
        axis.api.TickLabels.NumberFormatLocal = local_format

    def label_points(self, series: xw.ChartSeries, local_format: str, *, above: bool) -> None:
        series.api.HasDataLabels = True
        labels = series.api.DataLabels()
        if local_format != "General":
            labels.NumberFormatLocal = local_format
        if above:
            labels.Position = constants.DataLabelPosition.xlLabelPositionAbove

    def colour_point(self, series: xw.ChartSeries, index: int, colour: str, *, marker: bool) -> None:
        point = series.api.Points(index + 1)
        if marker:
            point.MarkerBackgroundColor = point.MarkerForegroundColor = _colour(colour)
            point.MarkerSize = HIGHLIGHT_POINTS
        else:
            point.Interior.Color = _colour(colour)

    def scratch_folder(self) -> Path | None:
        return None  # the usual temporary folder

    def new_from(self, app: xw.App, template: Path) -> None:
        app.api.Workbooks.Add(str(template))


def _cell(exact: Cell, typed: Cell) -> Cell:
    if isinstance(typed, datetime):
        return datetime.combine(typed.date(), typed.time()).replace(microsecond=0)
    if type(exact) is int:
        return error_value(exact) or VALUE_ERROR
    return exact


def _colour(rrggbb: str) -> int:
    return int.from_bytes(bytes.fromhex(rrggbb), "little")
