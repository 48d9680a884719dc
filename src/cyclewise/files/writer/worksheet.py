"""A sheet's own part: its view, columns, rows, merges, drop-downs and print set-up."""

from collections.abc import Iterator
from dataclasses import replace

from cyclewise.errors import InputError
from cyclewise.files.ooxml.xml_text import DECLARATION, MAIN, RELATIONSHIPS, escape, escape_attribute
from cyclewise.files.writer.cell_xml import CellWriter
from cyclewise.files.writer.row_xml import rows_xml
from cyclewise.files.writer.style_table import Styles
from cyclewise.sheets.cells import SHEET_COLUMNS, SHEET_ROWS, Area, quote_sheet
from cyclewise.sheets.layout import Block, DropDown, Sheet, Style

_AREA = "_xlnm.Print_Area"
_TITLES = "_xlnm.Print_Titles"
_FILTER = "_xlnm._FilterDatabase"
# The defined names that `built_in_names` may give a sheet.
BUILT_IN_NAMES = (_AREA, _TITLES, _FILTER)
_USUAL_WIDTH = 8.43
_PADDING = 0.71  # a stored width includes the cell's margins
_LONGEST_LIST = 255
_FOOTER = "&L&A&RPage &P of &N"


def ready_to_draw(sheet: Sheet) -> Sheet:
    """Drop a sheet's empty blocks, and add hidden cells for choices that a drop-down cannot hold."""
    filled = [block for block in sheet.blocks if block.columns and len(block.columns[0])]
    sheet = replace(sheet, blocks=filled)
    lists = _choice_lists(sheet)
    first = max([_extent(sheet).right, *sheet.widths, *sheet.column_styles]) + 2
    for column, choices in enumerate(lists, first):
        sheet.blocks.append(Block(1, column, [choices], [Style()]))
        sheet.widths = {**sheet.widths, column: 0}
    size = _extent(sheet)
    if size.bottom > SHEET_ROWS or size.right > SHEET_COLUMNS:
        raise InputError(
            f"The {sheet.name} sheet needs {size.bottom:,} rows and {size.right:,} columns, and Excel allows "
            f"{SHEET_ROWS:,} and {SHEET_COLUMNS:,}. Write a .csv file with -o, or split the item list."
        )
    return sheet


def built_in_names(sheet: Sheet, name: str) -> dict[str, str]:
    """Return the defined names in which Excel keeps a sheet's filter, print area and print titles."""
    places = {
        _FILTER: sheet.filter and sheet.filter.address(fixed=True),
        _AREA: sheet.print_area and sheet.print_area.address(fixed=True),
        _TITLES: sheet.header_rows and f"$1:${sheet.header_rows}",
    }
    return {key: f"{quote_sheet(name)}!{place}" for key, place in places.items() if place}


def worksheet_xml(
    sheet: Sheet, writer: CellWriter, *, selected: bool, code_name: str, drawing_id: str, dynamic_index: int
) -> Iterator[bytes]:
    """Yield the sheet's part in pieces. `code_name` is the name by which macros know the sheet."""
    size = _extent(sheet).address()
    named = f' codeName="{escape_attribute(code_name)}"' if code_name else ""
    outlined = ' outlineLevelRow="1"' if sheet.folded else ""
    head = [
        f'{DECLARATION}<worksheet xmlns="{MAIN}" xmlns:r="{RELATIONSHIPS}">',
        f'<sheetPr{named}><pageSetUpPr fitToPage="1"/></sheetPr><dimension ref="{size}"/>',
        _view(sheet, selected),
        f'<sheetFormatPr defaultRowHeight="15"{outlined}/>',
        _columns(sheet, writer.styles),
        "<sheetData>",
    ]
    yield "".join(head).encode()
    yield from (rows.encode() for rows in rows_xml(sheet, writer, dynamic_index))
    tail = [
        "</sheetData>",
        f'<autoFilter ref="{sheet.filter.address()}"/>' if sheet.filter else "",
        _counted("mergeCells", [f'<mergeCell ref="{area.address()}"/>' for area in _merges(sheet)]),
        _counted("dataValidations", [_drop_down(each, sheet) for each in sheet.drop_downs if each.choices]),
        _print_setup(sheet),
        # Ids such as 00123 are text on purpose, and need no green corner.
        f'<ignoredErrors><ignoredError sqref="{size}" numberStoredAsText="1"/></ignoredErrors>',
        f'<drawing r:id="{drawing_id}"/>' if drawing_id else "",
        "</worksheet>",
    ]
    yield "".join(tail).encode()


def _extent(sheet: Sheet) -> Area:
    cells = [Area(1, 1, formula.row, formula.column) for formula in sheet.formulas]
    return Area.around([Area(1, 1, 1, 1), *cells, *(block.area for block in sheet.blocks)])


def _view(sheet: Sheet, selected: bool) -> str:
    flags = ("" if sheet.gridlines else ' showGridLines="0"') + (' tabSelected="1"' if selected else "")
    first = f"A{sheet.header_rows + 1}"
    frozen = (
        f'<pane ySplit="{sheet.header_rows}" topLeftCell="{first}" activePane="bottomLeft" state="frozen"/>'
        f'<selection pane="bottomLeft" activeCell="{first}" sqref="{first}"/>'
    )
    view = f'<sheetView{flags} workbookViewId="0">{frozen if sheet.header_rows else ""}</sheetView>'
    return f"<sheetViews>{view}</sheetViews>"


def _columns(sheet: Sheet, styles: Styles) -> str:
    xml = ""
    for column in sorted({*sheet.widths, *sheet.column_styles}):
        width = sheet.widths.get(column, _USUAL_WIDTH)
        stored = min(255, (width + _PADDING) * styles.width_scale)
        own_style = sheet.column_styles.get(column)
        style = f' style="{styles.number(own_style)}"' if own_style else ""
        hidden = "" if width else ' hidden="1"'
        xml += f'<col min="{column}" max="{column}" width="{stored:.2f}"{style}{hidden} customWidth="1"/>'
    return f"<cols>{xml}</cols>" if xml else ""


def _merges(sheet: Sheet) -> Iterator[Area]:
    for block in sheet.blocks:
        if block.span > 1:
            for row in range(block.top, block.area.bottom + 1):
                for left in range(block.left, block.area.right + 1, block.span):
                    yield Area(row, left, row, left + block.span - 1)


def _choice_lists(sheet: Sheet) -> list[tuple[str, ...]]:
    """Find the lists of choices that need cells, because they hold a comma or are too long to inline."""
    lists = dict.fromkeys(tuple(drop_down.choices) for drop_down in sheet.drop_downs)
    return [
        choices
        for choices in lists
        if any("," in choice for choice in choices) or len(_in_place(choices)) > _LONGEST_LIST
    ]


def _in_place(choices: tuple[str, ...]) -> str:
    return '"' + ",".join(choices).replace('"', '""') + '"'


def _drop_down(drop_down: DropDown, sheet: Sheet) -> str:
    choices = tuple(drop_down.choices)
    lists = _choice_lists(sheet)
    if choices in lists:  # `ready_to_draw` made them the last blocks
        source = sheet.blocks[lists.index(choices) - len(lists)].area.address(fixed=True)
    else:
        source = choices[0][1:] if choices[0].startswith("=$") else _in_place(choices)
    return (
        f'<dataValidation type="list" allowBlank="1" sqref="{drop_down.area.address()}">'
        f"<formula1>{escape(source)}</formula1></dataValidation>"
    )


def _print_setup(sheet: Sheet) -> str:
    orientation = "landscape" if sheet.landscape else "portrait"
    rows = sheet.page_breaks or ()
    breaks = "".join(f'<brk id="{row - 1}" max="{SHEET_COLUMNS - 1}" man="1"/>' for row in rows)
    return (
        '<pageMargins left="0.5" right="0.5" top="0.6" bottom="0.7" header="0.3" footer="0.3"/>'
        f'<pageSetup fitToWidth="1" fitToHeight="{sheet.one_page:d}" orientation="{orientation}"/>'
        f"<headerFooter><oddFooter>{escape(_FOOTER)}</oddFooter></headerFooter>"
    ) + (
        f'<rowBreaks count="{len(rows)}" manualBreakCount="{len(rows)}">{breaks}</rowBreaks>' if rows else ""
    )


def _counted(tag: str, entries: list[str]) -> str:
    return f'<{tag} count="{len(entries)}">{"".join(entries)}</{tag}>' if entries else ""
