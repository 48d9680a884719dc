"""The Columns sheet, on which the user confirms what each column is. `schema.column_picks` reads it back."""

from collections.abc import Sequence
from dataclasses import replace

from cyclewise.itemlist.survey import SurveyedColumn
from cyclewise.report.lists import height_for
from cyclewise.schema.column_picks import COLUMNS_NAME, GUESS, HEADERS, NOT_READ
from cyclewise.schema.fields import FIELDS
from cyclewise.sheets import styles
from cyclewise.sheets.cells import Area, Grid, is_blank
from cyclewise.sheets.layout import Block, DropDown, Sheet, Style

# Columns of the sheet.
_READ_AS = 5
_NOTE = 6
_LEGEND = 8
_NOTE_WIDTH = 56
_AMBER = "FFD98A"
_HOW = "What it is. Choose it under Read as, which also confirms a guess."


def columns_sheet(columns: Sequence[SurveyedColumn]) -> Sheet:
    widths = {1: 14, 2: 9, 3: 26, 4: 44, _READ_AS: 22, _NOTE: _NOTE_WIDTH, 7: 3, _LEGEND: 19, 9: 62}
    sheet = Sheet(
        COLUMNS_NAME, widths=widths, heights={1: 22}, header_rows=1, gridlines=False, landscape=True
    )
    plain = Style("@", align="left", line_above=True)
    grey = replace(plain, colour=styles.GREY)
    sheet.blocks.append(Block(1, 1, [[header] for header in (*HEADERS, "Note")], [styles.HEADER] * _NOTE))
    for row, column in enumerate(columns, 2):
        field = column.field + GUESS if column.doubt else column.field
        cells = (column.sheet, column.letter, column.header, column.examples, field, column.doubt)
        entry = replace(plain, fill=_AMBER if column.doubt else styles.ENTRY)
        looks = [plain, plain, replace(plain, bold=True), grey, entry, replace(grey, wrap=True)]
        last = sheet.blocks[-1]
        if row > 2 and last.styles == looks:  # fewer blocks are quicker to draw in Excel
            longer = [[*above, cell] for above, cell in zip(last.columns, cells, strict=True)]
            sheet.blocks[-1] = replace(last, columns=longer)
        else:
            sheet.blocks.append(Block(row, 1, [[cell] for cell in cells], looks))
        if column.doubt:
            sheet.heights[row] = height_for(column.doubt, _NOTE_WIDTH) + 3
    names = [*FIELDS, NOT_READ]
    helps = [*(field.help for field in FIELDS.values()), "The column is not read. A blank says the same."]
    sheet.blocks.append(Block(1, _LEGEND, [["Field"], [_HOW]], [styles.HEADER] * 2))
    sheet.blocks.append(Block(2, _LEGEND, [names, helps], [Style(), Style(colour=styles.GREY)]))
    choices = Area(2, _LEGEND, len(names) + 1, _LEGEND).address(fixed=True)
    last_row = max(len(columns), 1) + 1
    sheet.drop_downs.append(DropDown(Area(2, _READ_AS, last_row, _READ_AS), [f"={choices}"]))
    sheet.print_area = Area(1, 1, last_row, _NOTE)
    return sheet


def has_additions(grid: Grid) -> bool:
    """Tell whether the user has typed outside a Columns sheet's own columns, so that it must be kept."""
    return not all(
        is_blank(cell) for row in grid.rows for cell in (*row[_NOTE : _LEGEND - 1], *row[_LEGEND + 1 :])
    )
