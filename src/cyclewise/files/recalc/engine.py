"""The formula engine, formualizer, given an expression at a time, or one for each row of a column.

It holds values only. Its own scheduling is not used, since it caps a spill at 10,000 cells.
"""

import math
import re
from collections.abc import Callable, Sequence
from datetime import date, time, timedelta
from functools import partial
from typing import Any

import formualizer

from cyclewise.files.recalc.book import Book, EmptyText, Values
from cyclewise.files.recalc.corrections import (
    OMITTED,
    REPLACED,
    as_shown,
    call_replaced,
    for_python,
    without_blanks,
)
from cyclewise.files.recalc.operands import Block, attempt, converted
from cyclewise.files.recalc.syntax import COUNTER, MOST_CELLS, CannotCalculateError, Moving, Range
from cyclewise.sheets.cells import (
    SHEET_COLUMNS,
    SHEET_ROWS,
    VALUE_ERROR,
    Area,
    Cell,
    CellError,
    Rows,
    column_letters,
)
from cyclewise.sheets.error_values import CALC_ERROR, CLASSIC_ERRORS, NUMBER_ERROR, SPILL_ERROR
from cyclewise.sheets.serial_dates import serial_number

# The engine calls an error by its letters alone: "Div" is #DIV/0! and "Na" is #N/A.
_KINDS = {error: re.sub("[^A-Z]", "", error).title() for error in (*CLASSIC_ERRORS, SPILL_ERROR, CALC_ERROR)}
_ERRORS = {kind: error for error, kind in _KINDS.items()}
_WORK = "Work"
_LENT = "\ufdd0"  # not a character, so no text starts with it: it marks the name of an array that stays here
LEFT_EMPTY = f'"{_LENT}"'
_CATCHING = re.compile(r"\b(?:OUR_|IS|COUNT|IFNA|IFS)")
_AT_ONCE = 200  # expressions
_SHORT = 32  # rows: a longer range shares the indexes of its whole columns


class Engine:
    def __init__(self, book: Book) -> None:
        self._book = book
        self._date1904 = book.package.date1904
        settings = formualizer.EvaluationConfig()
        settings.enable_parallel = False
        settings.date_system = "1904" if self._date1904 else "1900"
        mode = formualizer.WorkbookMode.Ephemeral
        config = formualizer.WorkbookConfig(mode=mode, eval_config=settings, enable_changelog=False)
        self._engine: Any = formualizer.Workbook(mode=mode, config=config)
        self._engine.set_temporal_egress("serial")
        self._engine.add_sheet(_WORK)
        for number in range(len(book.sheets)):
            self._engine.add_sheet(f"Sheet_{number}")
        # An array that is handed to a function does not have to spill.
        self._engine.register_function("HAND_OVER", self._receive)
        helpers: dict[str, Callable[..., Any]] = {"AS_SHOWN": partial(_single, as_shown)}
        helpers |= {f"AS_{kind.upper()}": partial(_single, partial(converted, kind)) for kind in "nkdytbe"}
        helpers["WITHOUT_BLANKS"] = without_blanks
        helpers |= {f"OUR_{name}": partial(call_replaced, name) for name in REPLACED}
        for name, helper in helpers.items():
            self._engine.register_function(name, partial(self._help, helper))
        self._received: Sequence[Any] = ()
        self._refusal: Exception | None = None
        self._lent: dict[str, Any] = {_LENT: OMITTED}
        self._blocks: dict[str, Block] = {}  # the latest ranges
        self._columns: dict[Range, Block] = {}
        self._loaded: set[tuple[int, int]] = set()
        self._known = {"AS_SHOWN": True}
        self._count = 0

    def knows(self, function: str) -> bool:
        if function not in self._known:
            result = self._run(f"{function}()")
            self._known[function] = not (isinstance(result, dict) and result.get("kind") in ("Name", "NImpl"))
        return self._known[function]

    def cut(self, cells: Range) -> Area:
        """Return the part of a range that the engine is given. Whole columns end in one empty row."""
        sheet = self._book.sheets[cells.sheet]
        area = cells.area
        # Whole columns must be of one length, or the engine cannot pair them.
        if area.bottom == SHEET_ROWS:
            area = area._replace(bottom=min(SHEET_ROWS, max(area.top, len(sheet.rows)) + 1))
        if area.right == SHEET_COLUMNS:
            area = area._replace(right=min(SHEET_COLUMNS, max(area.left, *map(len, sheet.rows), 1) + 1))
        return area

    def address(self, cells: Range) -> str:
        """Return a range's address in the engine, first loading any of its columns that the engine lacks."""
        sheet = self._book.sheets[cells.sheet]
        area = self.cut(cells)
        for column in range(area.left, area.right + 1):
            if (cells.sheet, column) not in self._loaded:
                self._loaded.add((cells.sheet, column))
                self._refresh(Range(cells.sheet, sheet.filled_part(Area(1, column, SHEET_ROWS, column))))
        return f"Sheet_{cells.sheet}!{_address(cells, area)}"

    def lend(self, given: Range | Rows) -> str:
        """Return a name by which our replacements get an array, so that it is not copied for each call."""
        if isinstance(given, Range):
            return f'"{_LENT}{given.sheet}!{_address(given, given.area)}"'
        self._lent[name := f"{_LENT}{len(self._lent)}"] = Block(self._plain(given))
        return f'"{name}"'

    def _block(self, name: str) -> Block:
        number, _, address = name[1:].partition("!")
        cells = Range(int(number), Area.parse(address))
        sheet = self._book.sheets[cells.sheet]
        area = self.cut(cells)
        if area.height * area.width > MOST_CELLS:
            raise CannotCalculateError(f"it reads a range of over {MOST_CELLS:,} cells")
        columns = Range(cells.sheet, area._replace(top=1, bottom=SHEET_ROWS))
        if area.height <= _SHORT or area.bottom > len(sheet.rows) + 1:
            block = Block(self._plain(sheet.values(area)))
        else:
            if len(self._columns.get(columns, ())) < area.bottom:
                self._columns[columns] = Block(self._plain(sheet.values(self.cut(columns))))
            block = self._columns[columns].window(area.top - 1, area.bottom)
        block.unseen = cells.area.height * cells.area.width - area.height * area.width
        if len(self._blocks) > 200:
            del self._blocks[next(iter(self._blocks))]
        return block

    def changed(self, cells: Range) -> None:
        self._blocks.clear()
        for columns, block in self._columns.items():
            if columns.overlaps(cells) and cells.area.top <= len(block):
                area = columns.area._replace(top=cells.area.top, bottom=cells.area.bottom)
                block[area.top - 1 : area.bottom] = self._plain(self._book.sheets[cells.sheet].values(area))
                vars(block).clear()
        self._refresh(cells)

    def _refresh(self, cells: Range) -> None:
        sheet = self._book.sheets[cells.sheet]
        area = cells.area
        for column in range(area.left, area.right + 1):
            if (cells.sheet, column) in self._loaded:
                column_cells = sheet.column(column, area.top, area.bottom)
                rows = [[cell if type(cell) is float else self._literal(cell)] for cell in column_cells]
                self._engine.set_values_batch(f"Sheet_{cells.sheet}", area.top, column, rows)

    def hold(self, rows: Rows) -> str:
        """Copy values to a new sheet in the engine, and return their address."""
        self._count += 1
        self._engine.add_sheet(name := f"Held_{self._count}")
        self._engine.set_values_batch(name, 1, 1, self._literals(rows))
        return f"{name}!{Area(1, 1, len(rows), len(rows[0])).address()}"

    def evaluate(self, *texts: str) -> list[Values]:
        """Return the value of each expression."""
        results: list[Any] = []
        for start in range(0, len(texts), _AT_ONCE):
            some = texts[start : start + _AT_ONCE]
            self._received = ()
            self._refusal = None
            self._count += 1  # or the engine would take it for the last formula, and not run it
            outcome = self._run(f"HAND_OVER({self._count},{','.join(map(for_python, some))})")
            if self._refusal:
                raise self._refusal
            if len(self._received) != len(some) and (
                len(some) > 1 or self._received or _CATCHING.search(some[0])
            ):
                # Some errors end the whole expression, before a function that would catch them.
                raise CannotCalculateError("the formula engine stops at an error in it")
            results += self._received or [outcome]
        return [_rows(result) if isinstance(result, list) else [[_cell(result)]] for result in results]

    def _help(self, helper: Callable[..., Any], *arguments: Any) -> Any:
        """Answer a call from the engine. A refusal is kept, since the engine would make it an error value."""
        try:
            result = attempt(helper, *[a if type(a) is float else self._operand(a) for a in arguments])
        except ArithmeticError:
            result = NUMBER_ERROR
        except Exception as fault:
            unfit = CannotCalculateError("one of its functions has arguments that do not fit it")
            result = VALUE_ERROR
            self._refusal = fault if isinstance(fault, CannotCalculateError) else unfit
        if isinstance(result, list):
            if len(result) > 1 or len(result[0]) > 1:
                return self._literals(result)
            result = result[0][0]
        return result if type(result) is float else self._literal(result)

    def _operand(self, value: Any) -> Any:
        if isinstance(value, str) and value.startswith(_LENT):
            if value in self._lent:
                return self._lent[value]
            self._blocks[value] = self._blocks.pop(value) if value in self._blocks else self._block(value)
            return self._blocks[value]
        return Block(_rows(value)) if isinstance(value, list) else _cell(value)

    def _run(self, text: str) -> Any:
        try:
            self._engine.set_formula(_WORK, 1, 1, f"={text}")
            return self._engine.evaluate_cell(_WORK, 1, 1)
        except (KeyboardInterrupt, SystemExit):
            raise
        except BaseException as fault:  # a panic in Rust is not an Exception
            raise CannotCalculateError("the formula engine cannot read it") from fault

    def _receive(self, _count: Any, *values: Any) -> int:
        self._received = values
        return 0

    def _plain(self, rows: Rows) -> list[list[Any]]:
        return [
            [cell if isinstance(cell, float | str) else self._literal(cell) for cell in row] for row in rows
        ]

    def _literals(self, rows: Rows) -> list[list[Any]]:
        return [[cell if type(cell) is float else self._literal(cell) for cell in row] for row in rows]

    def _literal(self, cell: Cell) -> Any:
        if isinstance(cell, CellError):
            return formualizer.LiteralValue.error(_KINDS.get(cell, "Value"), None)
        if isinstance(cell, date | time | timedelta):
            return float(serial_number(cell, date1904=self._date1904))
        if isinstance(cell, str):
            return str(cell)
        return float(cell) if type(cell) is int else cell


def _address(cells: Range, area: Area) -> str:
    if not isinstance(cells, Moving):
        return area.address()
    top, bottom = (
        f"{COUNTER}{row}{COUNTER}" if step else row
        for row, step in zip(cells.first[::2], cells.steps, strict=True)
    )
    start = f"{column_letters(area.left)}{top}"
    return start if cells.is_cell else f"{start}:{column_letters(area.right)}{bottom}"


def _single(convert: Callable[[Any], Any], value: Any) -> Any:
    if isinstance(value, Block) and value.shape != (1, 1):
        raise CannotCalculateError("it has an array where the formula engine takes one value")
    return convert(value[0][0] if isinstance(value, Block) else value)


def _rows(rows: list[list[Any]]) -> Values:
    if not rows or not rows[0]:
        raise CannotCalculateError("the formula engine gives no result for it")
    return [[_cell(value) for value in row] for row in rows]


def _cell(value: Any) -> Cell:
    if isinstance(value, dict):
        if value.get("kind") not in _ERRORS:
            raise CannotCalculateError("the formula engine does not support all of it")
        return _ERRORS[value["kind"]]
    if isinstance(value, float) and not math.isfinite(value):
        return NUMBER_ERROR
    if isinstance(value, list):
        raise CannotCalculateError("the formula engine gives an array of arrays for it")
    if value == "":
        return EmptyText()
    return float(value) if type(value) is int else value
