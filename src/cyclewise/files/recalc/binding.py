"""Ties a formula's references, names and table references to the cells that they mean."""

import re
from collections.abc import Mapping

from cyclewise.files.ooxml.package import Table
from cyclewise.files.recalc.book import Book, Formula
from cyclewise.files.recalc.syntax import Call, Expression, Name, Part, Range, Reference, Unknown, parse, walk
from cyclewise.sheets.cells import SHEET_COLUMNS, SHEET_ROWS, Area

_SELECTOR = re.compile(r"\[((?:'.|[^\]\['])*)\]", re.DOTALL)
# Names that use each other can multiply without end.
_MOST_PARTS = 50_000
_DEEPEST = 100


class Binder:
    """Resolves the references of one formula."""

    def __init__(self, book: Book, formula: Formula) -> None:
        self._book = book
        self._formula = formula
        self._left = _MOST_PARTS

    def bind(
        self, expression: Expression, shift: tuple[int, int], known: Mapping[str, Expression], depth: int = 0
    ) -> Expression:
        """Resolve an expression's references. `known` has what the names of any enclosing LET stand for."""
        self._left -= len(expression)
        if self._left < 0 or depth > _DEEPEST:
            return (Unknown("its names refer to each other in a circle, or too deeply"),)
        return tuple(self._part(part, shift, known, depth + 1) for part in expression)

    def _part(self, part: Part, shift: tuple[int, int], known: Mapping[str, Expression], depth: int) -> Part:
        if isinstance(part, Reference):
            sheet = self._sheet(part.sheet)
            if sheet is None:
                return Unknown(f"there is no sheet '{part.sheet}'")
            return Range(sheet, part.area(*shift))
        if isinstance(part, Name):
            return self._name(part, known, depth)
        if not isinstance(part, Call):
            return part
        if part.function == "LET" and len(part.arguments) % 2:
            return self._let(part, shift, dict(known), depth)
        if part.function in ("ROW", "COLUMN") and not part.arguments:
            return str(self._formula.area.top if part.function == "ROW" else self._formula.area.left)
        arguments = tuple(self.bind(argument, shift, known, depth) for argument in part.arguments)
        if not part.function and len(arguments) == 1:
            return _bracketed(arguments[0])
        if part.function.startswith("CYCLE_"):
            arguments = tuple(map(_unwrapped, arguments))
        match arguments if part.function in ("SUMIF", "AVERAGEIF") else ():
            case ((Range(_, tested),), _, (Range(sheet, (top, left, _, _)),)):  # only its first cell counts
                ends = min(top + tested.height - 1, SHEET_ROWS), min(left + tested.width - 1, SHEET_COLUMNS)
                arguments = (*arguments[:2], (Range(sheet, Area(top, left, *ends)),))
        return Call(part.function, arguments)

    def _let(self, call: Call, shift: tuple[int, int], known: dict[str, Expression], depth: int) -> Part:
        for name, value in zip(call.arguments[:-1:2], call.arguments[1::2], strict=True):
            if len(name) != 1 or not isinstance(name[0], Name):
                return Unknown("its LET cannot be read")
            known[name[0].name.casefold()] = self.bind(value, shift, known, depth)
        return _bracketed(self.bind(call.arguments[-1], shift, known, depth))

    def _sheet(self, name: str | None) -> int | None:
        return self._formula.sheet if name is None else self._book.sheet_numbers.get(name.casefold())

    def _name(self, name: Name, known: Mapping[str, Expression], depth: int) -> Part:
        key = name.name.casefold()
        at = self._formula.area
        if key in known:
            self._left -= len(walk(known[key]))
            return _bracketed(known[key])
        text = self._book.names.get((self._sheet(name.sheet), key), self._book.names.get((None, key)))
        if text is not None and name.brackets is None:
            # A name's relative references are stored as seen from A1.
            return _bracketed(self.bind(parse(text), (at.top - 1, at.left - 1), {}, depth))
        tables = self._book.tables
        if not key:  # a reference such as [@Cost] means the table that the formula is in
            own = Range(self._formula.sheet, at)
            around = (
                each for each, (sheet, table) in tables.items() if own.overlaps(Range(sheet, table.area))
            )
            key = next(around, "")
        if key in tables:
            return _table_range(*tables[key], name.brackets or "[]", at.top)
        return Unknown(f"nothing is called '{name.name}'", text=name.name)


def _unwrapped(argument: Expression) -> Expression:
    """Reduce IF(r="","",r) to r. It only keeps blanks blank for xlwings Lite, and would lose r's place."""
    match argument:
        case (Call("IF", ((tested, "=", '""'), ('""',), (given,))),) if tested == given:
            return (given,)
    return argument


def _bracketed(expression: Expression) -> Part:
    return expression[0] if len(expression) == 1 else Call("", (expression,))


def _table_range(sheet: int, table: Table, brackets: str, row: int) -> Part:
    top, left, bottom, right = table.area
    first = top + table.header_rows
    last = bottom - table.total_rows
    bands = {
        "#all": (top, bottom),
        "#data": (first, last),
        "#headers": (top, first - 1),
        "#totals": (last + 1, bottom),
        "#this row": (row, row),
    }
    inside = brackets[1:-1].removeprefix("@").strip()
    texts = _SELECTOR.findall(inside) if inside.startswith("[") else [inside]
    selectors = [text.casefold() for text in texts if text]
    if brackets.startswith("[@"):
        selectors.append("#this row")
    rows = [bands[text] for text in selectors if text in bands] or [bands["#data"]]
    names = [re.sub("'(.)", r"\1", text) for text in selectors if text not in bands]
    if missing := [name for name in names if name not in table.columns]:
        return Unknown(f"its table has no column '{missing[0]}'")
    columns = [left + table.columns.index(name) for name in names] or [left, right]
    area = Area(min(band[0] for band in rows), min(columns), max(band[1] for band in rows), max(columns))
    return Range(sheet, area) if top <= area.top <= area.bottom <= bottom else "#REF!"
