"""What xlwings has no portable call for, through AppleScript. `Windows` has the same methods."""

import atexit
from collections.abc import Sequence
from datetime import datetime
from pathlib import Path
from typing import Any

import xlwings as xw
from appscript import k  # type: ignore[import-not-found,import-untyped,unused-ignore]

from cyclewise.excel.event_log import passed_over
from cyclewise.excel.live.regional import Regional
from cyclewise.excel.raw_values import as_rows
from cyclewise.sheets.cells import VALUE_ERROR, Cell, CellError
from cyclewise.sheets.layout import (
    BAR_GAP_PERCENT,
    CHART_TITLE_POINTS,
    GRIDLINE_COLOUR,
    HIGHLIGHT_POINTS,
    Sheet,
)

_NO_TIMEOUT = -1
_ANY_NUMBER_OF_PAGES = 9999

# As Python ends, xlwings runs whatever macro is called CleanUp. Our add-in has none, but a workbook may.
atexit.unregister(xw._xlmac.cleanup)


class MacOS:
    """The calls that the buttons make on Excel for Mac."""

    HAS_FUNCTIONS = False
    WAIT_CURSOR = k.wait_cursor

    def read_cells(self, cells: xw.Range) -> list[list[Cell]]:
        """Read a range's values, with its error cells in their places.

        Excel for Mac sends an error cell as a blank, or leaves it out and so shifts the cells after it
        (xlwings issue 1924). The text on show says where the errors are.
        """
        height, width = cells.shape
        exact, typed, shown = (
            as_rows(part.get(timeout=_NO_TIMEOUT))
            for part in (cells.api.value2, cells.api.value, cells.api.string_value)
        )
        if height == width == 1:
            return [[_cell(*(next(iter(rows[0]), k.missing_value) for rows in (exact, typed, shown)))]]
        if not len(exact) == len(typed) == len(shown) == height:
            return self._read_halves(cells)
        rows = []
        for index, texts in enumerate(shown):
            values = _aligned(exact[index], texts)
            dates = _aligned(typed[index], texts)
            if len(values) == len(dates) == len(texts) == width:
                rows.append(list(map(_cell, values, dates, texts)))
            else:
                rows += self._read_halves(cells[index, :])
        return rows

    def _read_halves(self, cells: xw.Range) -> list[list[Cell]]:
        height, width = cells.shape
        if height > 1:
            return self.read_cells(cells[: height // 2, :]) + self.read_cells(cells[height // 2 :, :])
        if width > 1:
            return [self.read_cells(cells[:, : width // 2])[0] + self.read_cells(cells[:, width // 2 :])[0]]
        return self.read_cells(cells)

    def count_filled(self, cells: xw.Range) -> int | None:
        """Count the filled cells, or return None if Excel refuses, as it may when the book's name is long."""
        with passed_over("counting cells"):
            return int(cells.sheet.book.app.api.evaluate(name=f"COUNTA({cells.get_address(external=True)})"))
        return None

    def cursor(self, app: xw.App) -> object:
        return app.api.Excel_cursor.get()

    def set_cursor(self, app: xw.App, shape: object) -> None:
        app.api.Excel_cursor.set(shape)

    def regional(self, app: xw.App) -> Regional:
        def setting(which: object) -> str:
            return str(app.api.get_international(data_type=which))

        return Regional(
            decimal=setting(k.decimal_separator),
            thousands=setting(k.thousands_separator),
            list_separator=setting(k.list_separator),
            year=setting(k.year_code),
            month=setting(k.month_code),
            day=setting(k.day_code),
        )

    def set_local_format(self, cells: xw.Range, number_format: str) -> None:
        cells.api.number_format_local.set(number_format)

    def is_read_only(self, book: xw.Book) -> bool:
        return book.api.read_only.get() is True

    def structure_is_protected(self, book: xw.Book) -> bool:
        return book.api.protect_structure.get() is True

    def is_protected(self, sheet: xw.Sheet) -> bool:
        return sheet.api.protect_contents.get() is True or sheet.api.protect_drawing_objects.get() is True

    def sheet_names(self, book: xw.Book) -> list[str]:
        """List every sheet's name, including chart sheets, which xlwings leaves out."""
        return list(book.api.sheets.name.get())

    def show(self, sheet: xw.Sheet) -> None:
        # xlwings' own call goes through System Events, for which macOS asks the user's permission.
        sheet.book.api.activate_object()
        sheet.api.activate_object()

    def hide_name(self, name: xw.Name) -> None:
        name.impl.xl.visible.set(False)  # on macOS, xlwings gives a name no `api`

    def remove_filter(self, sheet: xw.Sheet) -> None:
        if sheet.api.autofilter_mode.get() is True:
            sheet.api.autofilter_mode.set(False)

    def add_filter(self, cells: xw.Range) -> None:
        cells.api.autofilter_range()

    def group_rows(self, rows: xw.Range) -> None:
        rows.api.entire_row.group()

    def remove_folds_and_lists(self, cells: xw.Range) -> None:
        cells.api.entire_row.clear_outline()
        cells.api.validation.delete()

    def reset_sizes(self, cells: xw.Range) -> None:
        cells.api.entire_row.use_standard_height.set(True)
        cells.api.entire_column.use_standard_width.set(True)

    def freeze_rows(self, sheet: xw.Sheet, rows: int) -> None:
        """Freeze the top rows of a sheet, which must be the active one."""
        window = sheet.book.api.windows[1]
        window.freeze_panes.set(False)
        window.scroll_row.set(1)
        window.scroll_column.set(1)
        window.split_column.set(0)
        window.split_row.set(rows)
        window.freeze_panes.set(rows > 0)

    def set_up_page(self, sheet: xw.Sheet, layout: Sheet) -> None:
        page = sheet.page_setup.api
        page.page_orientation.set(k.landscape if layout.landscape else k.portrait)
        page.zoom.set(False)
        page.fit_to_pages_wide.set(1)
        page.fit_to_pages_tall.set(1 if layout.one_page else _ANY_NUMBER_OF_PAGES)
        page.print_title_rows.set(f"$1:${layout.header_rows}" if layout.header_rows else "")
        page.left_margin.set(36)
        page.right_margin.set(36)
        page.left_footer.set("&A")
        page.right_footer.set("Page &P of &N")

    def break_pages(self, sheet: xw.Sheet, rows: Sequence[int]) -> None:
        sheet.api.reset_all_page_breaks()
        for row in rows:
            sheet.range(f"{row}:{row}").api.page_break.set(k.page_break_manual)

    def suggest(self, cells: xw.Range, choices: str) -> str:
        """Add a drop-down that allows other values, and return its list as Excel understood it."""
        validation = cells.api.validation
        validation.delete()
        validation.add_data_validation(
            type=k.validate_list, alert_style=k.valid_alert_information, formula1=choices
        )
        validation.show_error.set(False)
        return str(validation.formula1.get())

    def plot_hidden_cells(self, chart: xw.Chart) -> None:
        chart.api[1].plot_visible_only.set(False)

    def style_chart(self, chart: xw.Chart, *, has_bars: bool, has_gridlines: bool) -> None:
        """Set the title's size, the gap between bars and the gridlines, and space categories evenly."""
        chart.api[1].chart_title.font_object.font_size.set(CHART_TITLE_POINTS)
        chart.category_axis.api.category_type.set(k.category_scale)
        if has_bars:
            chart.api[1].chart_groups[1].gap_width.set(BAR_GAP_PERCENT)
        axis = chart.value_axis.api
        axis.has_major_gridlines.set(has_gridlines)
        if has_gridlines:
            axis.major_gridlines.border.color.set(_colour(GRIDLINE_COLOUR))

    def format_axis(self, axis: xw.main.ChartAxis, local_format: str) -> None:
        axis.number_format = local_format

    def label_points(self, series: xw.ChartSeries, local_format: str, *, above: bool) -> None:
        """Show each point's value in its cell's format, since AppleScript formats labels only one by one."""
        series.api.has_data_labels.set(True)

    def colour_point(self, series: xw.ChartSeries, index: int, colour: str, *, marker: bool) -> None:
        point = series.api.series_points[index + 1]
        if marker:
            point.marker_background_color.set(_colour(colour))
            point.marker_foreground_color.set(_colour(colour))
            point.marker_size.set(HIGHLIGHT_POINTS)
        else:
            point.interior_object.color.set(_colour(colour))

    def scratch_folder(self) -> Path | None:
        """Return Excel's sandbox folder, if it exists. Excel asks before it opens a file anywhere else."""
        own = Path.home() / "Library/Containers/com.microsoft.Excel/Data"
        return own if own.is_dir() else None

    def new_from(self, app: xw.App, template: Path) -> None:
        app.api.open_workbook(workbook_file_name=str(template), editable=False, timeout=_NO_TIMEOUT)


def _aligned(values: Sequence[Any], texts: Sequence[Any]) -> Sequence[Any]:
    """Put back the error cells that Excel left out of a row, unless their places are uncertain."""
    if len(values) == len(texts):
        return values
    errors = [_names_an_error(text) and text not in values for text in texts]
    if sum(errors) != len(texts) - len(values):
        return values
    rest = iter(values)
    return [k.missing_value if error else next(rest) for error in errors]


def _names_an_error(text: object) -> bool:
    """Tell whether text is an error value in any language, such as #NV or #¡REF!, but not #### or #12."""
    return isinstance(text, str) and text[:1] == "#" and text[1:].lstrip("¡¿")[:1].isalpha()


def _cell(exact: Cell, typed: Cell, text: object) -> Cell:
    if exact == k.missing_value or (exact == "" and str(text).startswith("#")):
        return CellError(text) if _names_an_error(text) else VALUE_ERROR
    return typed if isinstance(typed, datetime) else exact


def _colour(rrggbb: str) -> tuple[int, ...]:
    return tuple(bytes.fromhex(rrggbb))
