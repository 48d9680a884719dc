"""References that are known only once values are: spills, OFFSET, INDIRECT and A1:INDEX(...)."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from cyclewise.files.recalc.binding import Binder
from cyclewise.files.recalc.book import Book, Formula, Values
from cyclewise.files.recalc.operands import attempt, converted
from cyclewise.files.recalc.signatures import SIGNATURES, takes_array
from cyclewise.files.recalc.syntax import (
    Call,
    CannotCalculateError,
    Expression,
    Part,
    Range,
    Unknown,
    only_range,
    parse,
    walk,
)
from cyclewise.sheets.cells import SHEET_COLUMNS, SHEET_ROWS, Area


def hides_its_inputs(expression: Expression) -> bool:
    """Tell whether an expression may read cells that it does not name."""
    return any(
        part == ":"
        or (isinstance(part, Call) and part.function in ("OFFSET", "INDIRECT"))
        or (isinstance(part, Unknown) and part.may_read_anything)
        for part in walk(expression)
    )


def implicit_intersection(cells: Range, formula: Formula) -> Part:
    """Reduce a range to the one cell that is in the formula's own row or column."""
    top, left, bottom, right = cells.area
    row = top if top == bottom else formula.area.top
    column = left if left == right else formula.area.left
    inside = top <= row <= bottom and left <= column <= right
    return Range(cells.sheet, Area.at(row, column)) if inside else "#VALUE!"


def intersected(expression: Expression, formula: Formula, *, within_calls: bool) -> Expression:
    """Apply implicit intersection to each range that stands for one value in a non-array formula."""

    def cut(part: Part) -> Part:
        if isinstance(part, Range):
            return implicit_intersection(part, formula)
        if not (within_calls and isinstance(part, Call) and part.function in SIGNATURES):
            return part
        arguments = list(part.arguments)
        for at, given in enumerate(part.arguments):
            if part.function in ("", "IF", "IFERROR", "IFNA") or not takes_array(part.function, at):
                arguments[at] = tuple(map(cut, given))
        return Call(part.function, tuple(arguments))

    return tuple(map(cut, expression))


class Locator:
    def __init__(self, book: Book, values: Callable[[Expression], Values]) -> None:
        self._book = book
        self._values = values

    def resolved(self, expression: Expression, formula: Formula, *, ours: bool = False) -> Expression:
        """Return a formula's expression with every reference reduced to the cells that are read."""
        expression = self.located(expression, formula)
        if formula.kind in ("normal", "shared"):
            return intersected(expression, formula, within_calls=not ours)
        return expression

    def located(self, expression: Expression, formula: Formula) -> Expression:
        parts = [self._call(part, formula) if isinstance(part, Call) else part for part in expression]
        while ":" in parts:
            at = parts.index(":")
            ends = [self._indexed(part) for part in parts[max(at - 1, 0) : at + 2 : 2]]
            ranges = [end for end in ends if isinstance(end, Range)]
            if not at or len(ranges) != 2 or ranges[0].sheet != ranges[1].sheet:
                raise CannotCalculateError("one of its ranges has an end that cannot be found")
            parts[at - 1 : at + 2] = [Range(ranges[0].sheet, Area.around([cells.area for cells in ranges]))]
        return tuple(parts)

    def _call(self, call: Call, formula: Formula) -> Part:
        call = replace(call, arguments=tuple(self.located(argument, formula) for argument in call.arguments))
        first = only_range(call)
        if call.function == "INDIRECT" and len(call.arguments) == 1:
            text = str(self._values(call.arguments[0])[0][0])
            found = Binder(self._book, formula).bind(parse(text), (0, 0), {})
            return found[0] if len(found) == 1 and isinstance(found[0], Range) else "#REF!"
        if call.function == "SINGLE" and call.arguments:
            if first:
                return implicit_intersection(first, formula)
            return Call("INDEX", (call.arguments[0], ("1",), ("1",)))
        if call.function not in ("OFFSET", "INDIRECT", "ANCHORARRAY"):
            return first if first and not call.function and len(call.arguments) == 1 else call
        if first is None or call.function == "INDIRECT":
            raise CannotCalculateError(f"its {call.function} is of a kind that is not supported")
        if call.function == "OFFSET":
            return self._moved(first, call.arguments[1:], [0, 0, first.area.height, first.area.width])
        self._values((first,))  # its size is known once it is calculated
        spill = self._book.sheets[first.sheet].formulas.get((first.area.top, first.area.left))
        return Range(first.sheet, spill.area) if spill else "#REF!"

    def _indexed(self, part: Part) -> Part:
        if not (isinstance(part, Call) and part.function == "INDEX" and (whole := only_range(part))):
            return part
        steps = [(Call("", (argument,)), "-1") if argument else () for argument in part.arguments[1:3]]
        across = len(steps) == 1 and whole.area.top == whole.area.bottom
        return self._moved(whole, [(), *steps] if across else steps, [0, 0, 1, 1])

    def _moved(self, start: Range, arguments: Sequence[Expression], figures: list[int]) -> Part:
        """Move and resize a range as OFFSET does. `figures` are the defaults for OFFSET's four numbers."""
        value = 0
        for position, argument in enumerate(arguments[:4]):
            if argument:
                rows = self._values(argument)
                if len(rows) > 1 or len(rows[0]) > 1:
                    raise CannotCalculateError("one of its ranges is moved by an array")
                if isinstance(value := attempt(converted, "n", rows[0][0]), str):
                    return str(value)
                figures[position] = int(value)
        down, across, height, width = figures
        if min(height, width) < 0 or (min(height, width) == 0 and value):
            raise CannotCalculateError("its OFFSET has a size that is negative or a fraction")
        top = start.area.top + down
        left = start.area.left + across
        area = Area(top, left, top + height - 1, left + width - 1)
        inside = 1 <= area.top <= area.bottom <= SHEET_ROWS and 1 <= area.left <= area.right <= SHEET_COLUMNS
        return Range(start.sheet, area) if inside else "#REF!"
