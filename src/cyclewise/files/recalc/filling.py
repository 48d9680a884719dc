"""Finds the formulas that are one formula filled down a column, so that they are calculated together."""

from collections.abc import Iterable

from cyclewise.files.recalc.book import Formula
from cyclewise.files.recalc.syntax import COUNTER, Call, CannotCalculateError, Expression, Moving, Part, Range
from cyclewise.sheets.cells import Area


def filled_runs(formulas: Iterable[Formula]) -> list[list[Formula]]:
    """Group formulas that follow each other, both in the list and down a column, and share their parts."""
    runs: list[list[Formula]] = []
    before = None
    for formula in formulas:
        if before and formula.above is before:
            runs[-1].append(formula)
        else:
            runs.append([formula])
        before = formula
    return runs


def merged(first: Expression, last: Expression, down: int) -> Expression:
    """Make one expression, with moving references, from a run's first formula and its last."""
    _check(len(first) == len(last))
    return tuple(_merged(one, other, down) for one, other in zip(first, last, strict=True))


def _merged(first: Part, last: Part, down: int) -> Part:
    _check(first not in ("#VALUE!", "#REF!"))  # it may stand for a range that the rows between do meet
    match first, last:
        case Call() as one, Call() as other:
            pairs = zip(one.arguments, other.arguments, strict=True)
            call = Call(one.function, tuple(merged(*pair, down) for pair in pairs))
            _check(call == one or not call.function.startswith("CYCLE_"))
            return call
        case Range(sheet, start), Range(_, end) if start != end:
            top = end.top - start.top
            bottom = end.bottom - start.bottom
            _check({top, bottom} <= {0, down})
            return Moving(sheet, Area.around([start, end]), start, (top // down, bottom // down))
        case str() as row, str() if row != last and row.isdecimal():  # it was ROW()
            return f"{COUNTER}{row}{COUNTER}"
    _check(first == last)
    return first


def _check(alike: bool) -> None:
    if not alike:
        raise CannotCalculateError("its rows differ")
