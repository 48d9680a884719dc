"""Steps in where the engine would differ from Excel: in arguments, in precision, or for a whole function."""

import inspect
import math
from collections.abc import Callable
from functools import cache, partial
from itertools import groupby
from typing import Any

import numpy as np

from cyclewise.files.recalc import reshaping, searching
from cyclewise.files.recalc.operands import Block, converted, paired, require
from cyclewise.files.recalc.signatures import kind_of, may_be_array
from cyclewise.files.recalc.syntax import Call, CannotCalculateError, Expression, Part, functions_in
from cyclewise.sheets.cells import CellError
from cyclewise.sheets.error_values import NOT_AVAILABLE, NUMBER_ERROR

OMITTED: Any = inspect.Parameter.empty
_COMPARING = ("<", "=", ">")
_REARRANGING = {
    "CHOOSECOLS",
    "CHOOSEROWS",
    "FILTER",
    "HSTACK",
    "SORT",
    "SORTBY",
    "TRANSPOSE",
    "UNIQUE",
    "VSTACK",
}
_BY_ZERO = CellError("#DIV/0!")


def with_excels_precision(expression: Expression) -> Expression:
    """Round what is compared or joined to text to 15 digits, as Excel does: 0.1+0.2 is 0.3."""
    if not any(part == "&" or part in _COMPARING for part in expression):
        return expression
    parts: list[Part] = []
    for is_operator, run in groupby(expression, lambda part: part == "&" or part in _COMPARING):
        operand = tuple(run)
        is_constant = len(operand) == 1 and isinstance(operand[0], str)
        if is_operator or is_constant or may_be_array(operand):
            parts += operand
        else:
            parts.append(Call("AS_SHOWN", (operand,)))
    return tuple(parts)


def guarded(call: Call, texts: list[str]) -> str:
    """Write a call to the engine's own function, with each argument converted as Excel would."""
    written = []
    for at, (given, text) in enumerate(zip(call.arguments, texts, strict=True)):
        kind = kind_of(call.function, at)
        if kind == "r" and len(given) == 1 and text.startswith(('"', "#")):
            raise CannotCalculateError(f"its {call.function} has text or an error typed as an argument")
        if kind in "kd" and not given:
            raise CannotCalculateError(f"its {call.function} has an argument that is left empty")
        if (call.function, at) == ("IF", 0):
            kind = "b"
        elif call.function == "CONCAT" and not may_be_array(given):
            kind = "t"
        elif call.function == "COUNTA" and functions_in(given) & _REARRANGING:
            text = f"WITHOUT_BLANKS({text})"
        is_typed_number = kind == "n" and text.isdecimal()
        if given and kind not in "are" and not is_typed_number:
            text = f"AS_{kind.upper()}({for_python(text)})"
        written.append(text)
    return f"{call.function}({','.join(written)})"


def for_python(text: str) -> str:
    """Write an argument for a function of ours that the engine calls.

    The engine calculates an IF or a CHOOSE there twice, the first time to see whether it gives a reference.
    A plus sign, which changes no value, tells it that it does not.
    """
    return f"+{text}" if text.lstrip("(").startswith(("IF(", "CHOOSE(")) else text


def without_blanks(value: Any) -> Any:
    """Refuse to count an array's blank cells, since accounts differ on whether Excel counts them."""
    if None in (value.cells if isinstance(value, Block) else [value]):
        raise CannotCalculateError("its COUNTA counts an array that holds blank cells")
    return value


def as_shown(value: Any) -> Any:
    return float(f"{value:.15g}") if isinstance(value, float) else value


def _to_multiple(rounding: Callable[[float], int], number: float, step: float = 1, mirror: float = 0) -> Any:
    """Round to a multiple, unless a number is one but for rounding error, as 2.1 is of 0.3."""
    step = -abs(step) if mirror and number < 0 else abs(step)
    return as_shown(rounding(as_shown(number / step)) * step) if step else 0.0


def _to_signed(rounding: Callable[[float], int], number: float, step: float = 0) -> Any:
    require(number <= 0 or step >= 0, NUMBER_ERROR)
    require(step or not number or rounding is math.ceil, _BY_ZERO)
    return _to_multiple(rounding, number, step, step < 0)


def _sum_of_products(first: Block, *others: Block) -> float:
    lines = [[converted("v", cell) for cell in array.cells] for array in (first, *others)]
    require(all(other.shape == first.shape for other in others))
    require(first.shape != (1, 1) or not any(isinstance(line[0], str) for line in lines))
    figures = ([cell if type(cell) is float else 0.0 for cell in line] for line in lines)
    return math.fsum(map(math.prod, zip(*figures, strict=True)))


def _power(number: float, exponent: float) -> float:
    require(number or exponent >= 0, _BY_ZERO)
    require((number or exponent) and (number >= 0 or exponent.is_integer()), NUMBER_ERROR)
    return math.pow(number, exponent)


def _mean(figures: np.ndarray) -> Any:
    require(len(figures), _BY_ZERO)
    return figures.mean()


# The engine's IF is used for a single test, since it leaves the other branch uncalculated.
FOR_ARRAYS_ONLY = ("IF", "IFERROR", "IFNA")
REPLACED: dict[str, Callable[..., Any]] = {
    "AVERAGEIF": partial(searching.reduced_if, _mean),
    "AVERAGEIFS": partial(searching.reduced, _mean),
    "CEILING": partial(_to_signed, math.ceil),
    "CEILING.MATH": partial(_to_multiple, math.ceil),
    "CHOOSECOLS": partial(reshaping.across, reshaping.choose_rows),
    "CHOOSEROWS": reshaping.choose_rows,
    "COUNTBLANK": lambda among: searching.countifs(among, ""),
    "COUNTIF": searching.countifs,
    "COUNTIFS": searching.countifs,
    "DROP": reshaping.drop,
    "FILTER": reshaping.filtered,
    "FLOOR": partial(_to_signed, math.floor),
    "FLOOR.MATH": partial(_to_multiple, math.floor),
    "HLOOKUP": lambda wanted, table, row, near=True: searching.vlookup(wanted, table.turned, row, near),
    "HSTACK": partial(reshaping.across, reshaping.stack),
    "IF": reshaping.choose,
    "IFERROR": partial(reshaping.unless_error, None),
    "IFNA": partial(reshaping.unless_error, NOT_AVAILABLE),
    "INDEX": searching.index,
    "LARGE": partial(searching.ranked, largest=True),
    "LOOKUP": searching.lookup,
    "MATCH": searching.match,
    "MAXIFS": partial(searching.reduced, lambda found: found.max() if len(found) else 0),
    "MINIFS": partial(searching.reduced, lambda found: found.min() if len(found) else 0),
    "POWER": _power,
    "SEQUENCE": reshaping.sequence,
    "SMALL": partial(searching.ranked, largest=False),
    "SORT": reshaping.sort,
    "SORTBY": reshaping.sort_by,
    "SUMIF": partial(searching.reduced_if, np.sum),
    "SUMIFS": partial(searching.reduced, np.sum),
    "SUMPRODUCT": _sum_of_products,
    "TAKE": reshaping.take,
    "UNIQUE": reshaping.unique,
    "VALUE": lambda number: number,
    "VLOOKUP": searching.vlookup,
    "VSTACK": reshaping.stack,
    "XLOOKUP": searching.xlookup,
    "XMATCH": searching.xmatch,
}
# In these, an argument that is left empty is a blank, not the default.
_EMPTY_IS_BLANK = ("HLOOKUP", "INDEX", "MATCH", "VLOOKUP")
# Of the arguments that stand for one value, these take only so many as arrays.
_MOST_ARRAYS = {"UNIQUE": 0, "HLOOKUP": 1, "VLOOKUP": 1}


@cache
def _parameters(name: str, count: int) -> list[tuple[str, Any]]:
    """Return each argument's kind, and what stands for it if it is left empty."""
    defaults = [p.default for p in inspect.signature(REPLACED[name]).parameters.values()] + [OMITTED] * count
    return [(kind_of(name, at), OMITTED if name in _EMPTY_IS_BLANK else defaults[at]) for at in range(count)]


def call_replaced(name: str, *arguments: Any) -> Any:
    """Call one of our replacements, for each cell of any array that is given where one value is wanted."""
    ready = list(arguments)
    arrays = {}
    for at, (kind, default) in enumerate(_parameters(name, len(arguments))):
        given = arguments[at]
        if given is OMITTED and default is not OMITTED:
            ready[at] = default
        elif kind == "a" and given is OMITTED:
            ready[at] = None
        elif kind == "a":
            ready[at] = given if isinstance(given, Block) else Block([[given]])
        elif isinstance(given, Block) and given.shape != (1, 1):
            arrays[at] = given
        else:
            ready[at] = converted(kind, None if given is OMITTED else _first(given))

    if len(arrays) > _MOST_ARRAYS.get(name, len(arrays)):
        raise CannotCalculateError(f"its {name} has an array where one value is wanted")

    def one(*cells: Any) -> Any:
        for at, cell in zip(arrays, cells, strict=True):
            ready[at] = converted(kind_of(name, at), cell)
        return _first(REPLACED[name](*ready))

    return paired(one, list(arrays.values())) if arrays else REPLACED[name](*ready)


def _first(value: Any) -> Any:
    return value[0][0] if isinstance(value, list) else value
