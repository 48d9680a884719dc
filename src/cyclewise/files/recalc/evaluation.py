"""One formula's value: our functions through their declarations, and all else through the engine."""

from collections.abc import Callable, Mapping
from functools import cached_property
from itertools import islice, product
from typing import TYPE_CHECKING

from cyclewise.files.recalc.book import Book, EmptyText, Values
from cyclewise.files.recalc.corrections import (
    FOR_ARRAYS_ONLY,
    REPLACED,
    for_python,
    guarded,
    with_excels_precision,
)
from cyclewise.files.recalc.signatures import SIGNATURES, may_be_array, takes_array
from cyclewise.files.recalc.syntax import (
    COUNTER,
    MOST_CELLS,
    POSITIONS,
    Call,
    CannotCalculateError,
    Expression,
    Moving,
    Part,
    Range,
    Unknown,
    counted_on,
    only_range,
    ranges_in,
    ranges_read,
    walk,
)
from cyclewise.functions.declarations import WorksheetFunction
from cyclewise.functions.formula_inputs import Argument
from cyclewise.sheets.cells import Area, CellError, Grid

if TYPE_CHECKING:
    from cyclewise.files.recalc.engine import Engine

_NOT_BY_CELL = ("CHOOSE", "EDATE", "EOMONTH", "MROUND")  # Excel treats their arrays in other ways
_MOST_REPEATS = 200_000  # of a function over the cells of an array


class Evaluator:
    """Evaluates expressions. It calls `ready` before reading cells, which raises if they are out of date."""

    def __init__(
        self, book: Book, functions: Mapping[str, WorksheetFunction], ready: Callable[[Range], None]
    ) -> None:
        self._book = book
        self._functions = functions
        self._ready = ready
        # A column of formulas may each pick one cell from the same call.
        self._results: dict[Call, tuple[Values, str | None]] = {}
        self._held: dict[tuple[Call, bool], str] = {}
        self.reason: str | None = None  # why the latest of our functions failed

    @cached_property
    def _engine(self) -> "Engine":
        from cyclewise.files.recalc.engine import Engine  # most workbooks of ours never need it

        return Engine(self._book)

    def changed(self, cells: Range) -> None:
        if "_engine" in vars(self):
            self._engine.changed(cells)

    def forget(self) -> None:
        self._results.clear()
        self._held.clear()

    def values(self, expression: Expression) -> Values:
        self._prepare(expression)
        return self._values(expression)

    def filled_down(self, expression: Expression, count: int) -> list[Values]:
        """Return the values of an expression with moving references, for each of so many rows."""
        self._prepare(expression)
        return self._engine.evaluate(*islice(counted_on(self._text(expression)), count))

    def _prepare(self, expression: Expression) -> None:
        for part in walk(expression):
            if isinstance(part, Unknown):
                raise CannotCalculateError(part.reason)
        for cells in ranges_read(expression):
            self._ready(cells)

    def _values(self, expression: Expression) -> Values:
        only = expression[0] if len(expression) == 1 else None
        if isinstance(only, Range):
            return self._read(only)
        if isinstance(only, Call) and only.function in self._functions:
            return self._ours(only)
        return self._engine.evaluate(self._text(expression))[0]

    def _read(self, cells: Range) -> Values:
        sheet = self._book.sheets[cells.sheet]
        area = sheet.filled_part(cells.area)
        if area.height * area.width > MOST_CELLS:
            raise CannotCalculateError(f"it reads a range of over {MOST_CELLS:,} cells")
        return sheet.values(area)

    def _ours(self, call: Call) -> Values:
        if call not in self._results:
            function = self._functions[call.function]
            arguments = [*map(self._argument, call.arguments)]
            result = function(*arguments)
            table = result if isinstance(result, list) else [[result]]
            rows = [[EmptyText() if cell == "" else cell for cell in row] for row in table]
            reason = function.explain(*arguments) if isinstance(rows[0][0], CellError) else None
            self._results[call] = rows, reason
        rows, reason = self._results[call]
        self.reason = reason or self.reason
        return rows

    def _argument(self, expression: Expression) -> Argument:
        if not expression:
            return None
        only = expression[0] if len(expression) == 1 else None
        if isinstance(only, Range):
            sheet = self._book.sheets[only.sheet]
            return Grid(
                self._read(only), sheet.entry.name, only.area.top, only.area.left, unit_at=sheet.unit_at
            )
        if isinstance(only, str) and only.isdecimal():
            return float(only)
        return self._values(expression)

    def _text(self, expression: Expression) -> str:
        return "".join(map(self._part_text, with_excels_precision(expression)))

    def _lent_text(self, expression: Expression, is_array: bool) -> str:
        """Write an argument for one of our replacements."""
        from cyclewise.files.recalc.engine import LEFT_EMPTY

        only = expression[0] if len(expression) == 1 else None
        if isinstance(only, Range) and is_array:
            return self._engine.lend(only)
        if isinstance(only, Call) and only.function in self._functions:
            return self._hold(only, lend=True)
        return self._text(expression) or LEFT_EMPTY

    def _hold(self, call: Call, *, lend: bool) -> str:
        rows = self._ours(call)
        if (call, lend) not in self._held:
            self._held[call, lend] = (self._engine.lend if lend else self._engine.hold)(rows)
        return self._held[call, lend]

    def _part_text(self, part: Part) -> str:
        if isinstance(part, Range):
            return self._engine.address(part)
        if not isinstance(part, Call):
            return str(part)
        name = part.function
        arguments = part.arguments
        if name in self._functions:
            return self._hold(part, lend=False)
        if name in REPLACED and (name not in FOR_ARRAYS_ONLY or any(map(may_be_array, arguments[:1]))):
            lent = (self._lent_text(given, takes_array(name, at)) for at, given in enumerate(arguments))
            return f"OUR_{name}({','.join(map(for_python, lent))})"
        if name in ("SUBTOTAL", "AGGREGATE"):
            self._check_all_count(part)
        if name and not self._engine.knows(name):
            raise CannotCalculateError(f"the formula engine has no function {name}")
        if name in POSITIONS and (cells := only_range(part)):
            return self._position(name, cells)
        if name in ("ROW", "COLUMN"):
            raise CannotCalculateError(f"its {name} is of a kind that is not supported")
        texts = [self._text(argument) for argument in arguments]
        arrays = {}
        for at, given in enumerate(arguments):
            if not takes_array(name, at) and may_be_array(given):
                if COUNTER in texts[at]:  # if it is an array in any row, the rows are taken one by one
                    texts[at] = f"AS_E({for_python(texts[at])})"
                elif len(rows := self._engine.evaluate(texts[at])[0]) > 1 or len(rows[0]) > 1:
                    arrays[at] = rows
        return self._cell_by_cell(part, texts, arrays) if arrays else guarded(part, texts)

    def _check_all_count(self, call: Call) -> None:
        """Refuse a subtotal over hidden rows or other subtotals, which only Excel would leave out."""
        for cells in ranges_in((call,)):
            sheet = self._book.sheets[cells.sheet]
            if any(cells.area.top <= row <= cells.area.bottom for row in sheet.hidden_rows):
                raise CannotCalculateError(f"its {call.function} covers hidden rows")
            if any(cells.area.overlaps(cell) for cell in sheet.subtotals):
                raise CannotCalculateError(f"its {call.function} covers other subtotals")

    def _position(self, function: str, cells: Range) -> str:
        """Work out ROW, COLUMN, ROWS or COLUMNS of a range.

        The engine would answer for the range's first cell only, and it never sees a whole column.
        """
        if isinstance(cells, Moving):
            if function != "ROW" or not cells.is_cell:
                raise CannotCalculateError(f"its {function} is worked out row by row")
            return f"{COUNTER}{cells.first.top}{COUNTER}"
        if function in ("ROWS", "COLUMNS"):
            return str(cells.area.height if function == "ROWS" else cells.area.width)
        area = self._book.sheets[cells.sheet].filled_part(cells.area)
        if function == "ROW":
            return str(area.top) if area.height == 1 else f"OUR_SEQUENCE({area.height},1,{area.top})"
        return str(area.left) if area.width == 1 else f"OUR_SEQUENCE(1,{area.width},{area.left})"

    def _cell_by_cell(self, call: Call, texts: list[str], arrays: Mapping[int, Values]) -> str:
        """Apply a function to each cell of an array, since the engine gives LEN(A1:A9) only one answer."""
        height = max(map(len, arrays.values()))
        width = max(len(rows[0]) for rows in arrays.values())
        uneven = any(
            len(rows) not in (1, height) or len(rows[0]) not in (1, width) for rows in arrays.values()
        )
        known = call.function in SIGNATURES and call.function not in _NOT_BY_CELL
        if uneven or height * width > _MOST_REPEATS or not known or COUNTER in "".join(texts):
            raise CannotCalculateError(f"the formula engine cannot apply {call.function} to this array")
        sheets = {at: self._engine.hold(rows).partition("!")[0] for at, rows in arrays.items()}
        calls = []
        for row, column in product(range(height), range(width)):
            for at, rows in arrays.items():
                cell = Area.at(row % len(rows) + 1, column % len(rows[0]) + 1)
                texts[at] = f"{sheets[at]}!{cell.address()}"
            calls.append(guarded(call, texts))
        cells = [rows[0][0] for rows in self._engine.evaluate(*calls)]
        return self._engine.hold([cells[start : start + width] for start in range(0, len(cells), width)])
