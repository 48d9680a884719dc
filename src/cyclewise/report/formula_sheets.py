"""The sheet of live formulas, for templates and the Insert formulas button.

A spill brings no formats of its own, so the columns that it will fill are formatted beforehand.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from cyclewise.schema import live_results
from cyclewise.sheets import styles
from cyclewise.sheets.cells import Area, column_letters
from cyclewise.sheets.layout import Block, Formula, Sheet, Style

FORMULAS_NAME = "Formulas"
_Look = tuple[Style, float]  # of a column, with its width
_TEXT = Style(align="left")
_NOTE = Style(colour=styles.GREY, align="center")  # clear of the figure before it
_MONEY = Style(styles.CENTS, align="right")
_COUNT = Style(styles.WHOLE, align="right")
_DAYS = Style(styles.TENTHS, align="right")
_PLAIN = Style(align="right")  # whole numbers show no decimals, and others keep theirs
_SHARE = Style(styles.PERCENT, align="right")
_HEADING = replace(styles.HEADING, align="left")
_TOTAL_WIDTH = 14
_TOTAL_ROW = 2
_TABLE_ROW = 5  # of the tables' headers
# From left to right. The items come last, because nothing limits how many columns they have.
_HEADINGS = {
    "CYCLE_SUMMARY": "The groups",
    "CYCLE_CURVE": "What more groups would save",
    "CYCLE_COMPARE": "Beside other ways to order",
    "CYCLE_PLAN": "Each item's plan",
    "CYCLE_CHECK": "How the items were read",
    "CYCLE_ITEMS": "The items",
}


@dataclass(frozen=True)
class LiveInputs:
    """The references that live formulas read, and what is known of the columns that they will spill."""

    items: str
    options: str
    # To plan from a result of CYCLE_ITEMS: its lookup, which may be empty, and the options that it reads by.
    reading: tuple[str, str] | None = None
    separate: bool = False  # whether each supplier has a plan of its own
    packs: bool = False  # whether quantities are whole
    passed_as: str = "{0}"  # how a reference is written as an argument

    def call(self, function: str) -> str:
        return self._formula(function, self.items, "", "", self.options)

    def reading_call(self) -> str:
        return self._formula("CYCLE_ITEMS", self.items, *(self.reading or ()))

    def _formula(self, function: str, *references: str) -> str:
        arguments = [self.passed_as.format(reference) if reference else "" for reference in references]
        return f"={function}({','.join(arguments)})"


def _looks(function: str, inputs: LiveInputs) -> Sequence[_Look]:
    """Return the style and width of each column that a function spills. Separate plans add a supplier."""
    supplier = [(_TEXT, 24)] if inputs.separate else []
    quantity = _PLAIN if inputs.packs else _DAYS
    looks: Mapping[str, Sequence[_Look]] = {
        "CYCLE_PLAN": [
            (_COUNT, 8),
            (_DAYS, 9),
            (quantity, 11),
            (_MONEY, 12),
            (_NOTE, 14),
            (_PLAIN, 13),
            *[(_MONEY, 13)] * 8,
        ],
        "CYCLE_SUMMARY": [
            *supplier,
            (_COUNT, 13),
            (_DAYS, 14),
            (_COUNT, 9),
            (_MONEY, 15),
            (_DAYS, 15),
            (_MONEY, 18),
            (_DAYS, 15),
            (_COUNT, 15),
            (_COUNT, 15),
        ],
        "CYCLE_CURVE": [(_COUNT, 9), (_MONEY, 15), (_SHARE, 12), (_MONEY, 15), (_NOTE, 24)],
        "CYCLE_COMPARE": [
            (_TEXT, 34),
            (_MONEY, 15),
            (Style(f'{styles.CENTS};"costs "{styles.CENTS}" more"', align="right"), 23),
            (Style("[<1]0.0%;#,##0.00", align="right"), 13),
            (_COUNT, 13),
            (_COUNT, 15),
            (_NOTE, 22),
        ],
        "CYCLE_CHECK": [(_TEXT, 24), (_TEXT, 120)],
        "CYCLE_ITEMS": [(_TEXT, 12), (_MONEY, 26), *[(_MONEY, 14)] * 14],
    }
    return looks[function]


def add_plan(sheet: Sheet, row: int, column: int, inputs: LiveInputs) -> int:
    """Put CYCLE_PLAN on a sheet, as beside its item list. Return the next free column."""
    looks = _looks("CYCLE_PLAN", inputs)
    _add_spill(sheet, row, column, inputs.call("CYCLE_PLAN"), looks)
    return column + len(looks)


def formulas_sheet(inputs: LiveInputs, *, with_plan: bool) -> Sheet:
    """Build one sheet with the total, and below it the tables side by side, so that each can grow down."""
    functions = [name for name in _HEADINGS if with_plan or name != "CYCLE_PLAN"]
    if inputs.reading:  # the plan then comes first, beside the items' ids
        functions.sort(key=lambda name: name != "CYCLE_PLAN")
    else:
        functions.remove("CYCLE_ITEMS")
    columns = _first_columns(functions, inputs)
    formulas = _formulas(inputs, columns)
    sheet = Sheet(FORMULAS_NAME, heights={1: 30}, gridlines=False, landscape=True)

    check = Area.at(_TABLE_ROW, columns["CYCLE_CHECK"])
    details = f"  The details are in column {column_letters(check.left)}."
    sheet.blocks += [
        Block(1, 1, [["Order cycles"]], [replace(styles.TITLE, align="left")]),
        Block(_TOTAL_ROW, 1, [live_results.LABELS], [_HEADING]),
        Block(_TOTAL_ROW + 1, 3, [[details]], [replace(_NOTE, align="left")]),
    ]
    sheet.formulas += [
        Formula(_TOTAL_ROW, 2, formulas["CYCLE_COST"], replace(_MONEY, bold=True)),
        Formula(_TOTAL_ROW + 1, 2, f"={check.address(fixed=True)}", Style(bold=True, align="right")),
    ]
    if inputs.reading:
        _add_spill(sheet, _TABLE_ROW, 1, f"=INDEX({_read_items(columns)},0,1)", [(_TEXT, 16)])
    for function, column in columns.items():
        heading_column = 1 if function == functions[0] else column
        sheet.blocks.append(Block(_TABLE_ROW - 1, heading_column, [[_HEADINGS[function]]], [_HEADING]))
        _add_spill(sheet, _TABLE_ROW, column, formulas[function], _looks(function, inputs))
    sheet.heights[_TABLE_ROW - 1] = 40
    sheet.widths = {**sheet.widths, 2: max(sheet.widths[2], _TOTAL_WIDTH)}
    return sheet


def _formulas(inputs: LiveInputs, columns: Mapping[str, int]) -> dict[str, str]:
    """Write the call of each function."""
    functions = ["CYCLE_COST", *columns]
    if inputs.reading is None:
        return {function: inputs.call(function) for function in functions}
    read = replace(inputs, items=_read_items(columns))
    formulas = {function: read.call(function) for function in functions}
    formulas["CYCLE_ITEMS"] = inputs.reading_call()
    if inputs.reading == ("", inputs.options):  # the list needs no help, so its own rows can be named
        formulas["CYCLE_CHECK"] = inputs.call("CYCLE_CHECK")
    return formulas


def _read_items(columns: Mapping[str, int]) -> str:
    """Refer to what CYCLE_ITEMS spills."""
    return Area.at(_TABLE_ROW, columns["CYCLE_ITEMS"]).address(fixed=True) + "#"


def _first_columns(functions: Sequence[str], inputs: LiveInputs) -> dict[str, int]:
    """Place the tables side by side. The gaps leave room for a supplier's column, should plans separate."""
    columns = {}
    column = 2 if inputs.reading else 1  # after the ids
    for function in functions:
        columns[function] = column
        column += len(_looks(function, inputs)) + 1
    return columns


def _add_spill(sheet: Sheet, row: int, column: int, formula: str, looks: Sequence[_Look]) -> None:
    """Put a formula on the sheet, with formats for its header and its columns."""
    headers = [Style(bold=True, colour=styles.NAVY, align=style.align, wrap=True) for style, _ in looks]
    sheet.formulas.append(Formula(row, column, formula, headers[0]))
    if len(looks) > 1:
        sheet.blocks.append(Block(row, column + 1, [[None]] * (len(looks) - 1), headers[1:]))
    placed = dict(enumerate(looks, column))
    sheet.column_styles = {**sheet.column_styles, **{at: style for at, (style, _) in placed.items()}}
    sheet.widths = {**sheet.widths, **{at: width for at, (_, width) in placed.items()}}
    sheet.heights[row] = 32
