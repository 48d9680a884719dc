"""Click Lite's buttons on the stand-in for Office, and compare what they leave with a report."""

import contextlib
import io
from datetime import date

import pytest

from cyclewise import pipeline
from cyclewise.errors import options_in_cells
from cyclewise.excel.lite.embedded.pane_buttons import press
from cyclewise.files.readers import read_grids
from cyclewise.report import report_sheets
from cyclewise.schema.option_places import option_places
from cyclewise.schema.options import Options
from cyclewise.schema.settings import split_settings
from cyclewise.sheets.ownership import MARK_NAME, Mark
from cyclewise.sheets.serial_dates import serial_number
from tests.excel.lite.cases import alike
from tests.excel.lite.office import Book, filled, new_sheet


def book_of(**sheets):
    return {"sheets": {name: new_sheet(rows) for name, rows in sheets.items()}}


def click(label, book, stand_in=Book):
    """Return what the button prints. The stand-in never waits, so no event loop is needed."""
    with contextlib.redirect_stdout(io.StringIO()) as said, pytest.raises(StopIteration):
        press(label, stand_in(book)).send(None)
    text = said.getvalue()
    assert book.get("refuses") or not ("would not set" in text or "could not finish" in text), text
    return text


def _report_for(path):
    """Return the report's sheets, whose messages name the options' cells as those of a button do."""
    grids = read_grids(path, Options())
    settings, _ = split_settings(grids)
    with options_in_cells(option_places(settings) if settings else {"": "on the Settings sheet"}):
        return report_sheets(pipeline.run(grids))


def assert_holds_report(book, path, *, forecast=False):
    """Check each sheet of the report for the workbook at `path`: its values, formats, charts and mark."""
    marks = {name: Mark.parse(sheet["names"].get(MARK_NAME, "")) for name, sheet in book["sheets"].items()}
    names = {mark.role: name for name, mark in marks.items() if mark}
    for layout in _report_for(path):
        sheet, values = book["sheets"][names[layout.name]], {}
        for block in layout.blocks:
            for number, (column, style) in enumerate(zip(block.columns, block.styles, strict=True)):
                left = block.left + number * block.span
                for row, cell in enumerate(column, block.top):
                    look = sheet["cells"][f"{row},{left}"]
                    assert (look["numberFormat"], look["font bold"]) == (style.number_format, style.bold)
                    if block.formula:  # the stand-in calculates nothing
                        assert look["formula"] == block.formula
                        values[row, left] = look["value"]
                    elif cell not in (None, "") and cell == cell:
                        values[row, left] = serial_number(cell) if isinstance(cell, date) else cell
        assert filled(sheet) == alike(values, forecast=forecast)
        assert sheet["set"].get("filter") == (layout.filter and layout.filter.address())
        assert sheet["set"].get("breaks", []) == [f"A{row}" for row in layout.page_breaks or ()]
        assert sheet["set"]["orientation"] == ("Landscape" if layout.landscape else "Portrait")
        assert marks[names[layout.name]] == Mark.of(layout, names[layout.name])
        assert (sheet["set"].get("visibility") == "Hidden") == bool(layout.hidden)
        assert list(map(_plotted, sheet["charts"].values())) == list(map(_described, layout.charts))


def _plotted(chart):
    first = chart["series"][0]
    return chart["title text"], chart["frame"], first["categories"], first["values"], len(chart["series"])


def _described(chart):
    areas = (chart.frame, chart.categories, chart.values)
    return chart.title, *(area.address() for area in areas), max(1, len(chart.series))
