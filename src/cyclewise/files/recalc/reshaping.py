"""The functions that pick, sort and join the rows of arrays. Those on columns are these, turned."""

from collections.abc import Callable
from typing import Any

from cyclewise.files.recalc.operands import BLANK, ERROR, Block, converted, key, paired, require, stretched
from cyclewise.files.recalc.syntax import CannotCalculateError
from cyclewise.sheets.cells import SHEET_ROWS, CellError
from cyclewise.sheets.error_values import CALC_ERROR


def across(function: Callable[..., Any], *arguments: Any) -> Any:
    """Do to columns what a function does to rows."""
    result = function(*(given.turned if isinstance(given, Block) else given for given in arguments))
    return Block(result).turned if isinstance(result, list) else result


def choose(test: Block, chosen: Block | None = None, *other: Block | None) -> Any:
    """Do IF, for a test that may be an array."""
    yes, no = (given or Block([[0.0]]) for given in (chosen, *(other or [Block([[False]])])))
    if test.shape == (1, 1):
        return yes if converted("b", test[0][0]) else no
    return paired(_chosen, [test, yes, no])


def _chosen(holds: Any, one: Any, other: Any) -> Any:
    """Choose a cell. A blank one becomes 0, so AVERAGE(IF(...)) counts it."""
    cell = one if converted("b", holds) else other
    return 0.0 if cell is None else cell


def unless_error(only: CellError | None, array: Block, otherwise: Block | None = None) -> Any:
    failed = Block([isinstance(cell, CellError) and only in (None, cell) for cell in row] for row in array)
    return choose(failed, otherwise, array)


def filtered(array: Block, tests: Block, otherwise: Any = CALC_ERROR) -> Any:
    down = tests.shape == (len(array), 1) or (tests.shape == (1, 1) and 1 in array.shape)
    require(down or tests.shape == (1, len(array[0])))
    passed = [converted("b", cell) for cell in tests.cells] * (len(array) if tests.shape == (1, 1) else 1)
    if not down:
        return (
            [[cell for cell, keep in zip(row, passed, strict=True) if keep] for row in array]
            if any(passed)
            else otherwise
        )
    return [row for row, keep in zip(array, passed, strict=True) if keep] or otherwise


def _cut(part: Callable[[int], slice], array: Block, rows: float | None, columns: float | None) -> Any:
    if array.unseen and (rows or 0) < 0:
        raise CannotCalculateError("it counts rows back from the end of a whole column")
    down, along = (slice(None) if count is None else part(int(count)) for count in (rows, columns))
    kept = [row[along] for row in array[down]]
    return kept if kept and kept[0] else CALC_ERROR


def take(array: Block, rows: float | None = None, columns: float | None = None) -> Any:
    return _cut(lambda count: slice(count, None) if count < 0 else slice(count), array, rows, columns)


def drop(array: Block, rows: float | None = None, columns: float | None = None) -> Any:
    return _cut(lambda count: slice(count) if count < 0 else slice(count, None), array, rows, columns)


def _whole_numbers(*arrays: Block) -> list[int]:
    require(all(array and 1 in array.shape for array in arrays))
    return [int(converted("n", cell)) for array in arrays for cell in array.cells]


def choose_rows(array: Block, first: Block, *more: Block) -> Any:
    numbers = _whole_numbers(first, *more)
    require(all(0 < abs(number) <= len(array) for number in numbers))
    return [array[number - (number > 0)] for number in numbers]


def stack(*arrays: Block) -> Any:
    require(arrays and all(arrays))
    width = max(len(array[0]) for array in arrays)
    return [row for array in arrays for row in stretched(array, len(array), width, repeat=False)]


def unique(array: Block, by_column: bool = False, once: bool = False) -> Any:
    if by_column:
        return across(unique, array, False, once)
    alike: dict[Any, list[list[Any]]] = {}
    for row in array:
        alike.setdefault(tuple(map(key, row)), []).append(row)
    return [rows[0] for rows in alike.values() if not once or len(rows) == 1] or CALC_ERROR


def sort(array: Block, by: Block | None = None, orders: Block | None = None, by_column: bool = False) -> Any:
    if by_column:
        return across(sort, array, by, orders)
    columns, signs = (_whole_numbers(given) if given else [1] for given in (by, orders))
    require(len(signs) in (1, len(columns)) and all(0 < column <= len(array[0]) for column in columns))
    return _sorted(array, [array.turned[column - 1] for column in columns], signs * len(columns))


def sort_by(array: Block, first: Block, *rest: Block | None) -> Any:
    if first.shape == (1, len(array[0])) != (len(array), 1):
        return across(sort_by, array, first, *rest)
    lines = [line for line in (first, *rest[1::2]) if line]
    require(all(line.shape == (len(array), 1) for line in lines))
    signs = [_whole_numbers(given)[0] if given else 1 for given in (*rest[::2], None)]
    return _sorted(array, [line.cells for line in lines], signs)


def _sorted(array: Block, lines: list[list[Any]], signs: list[int]) -> Any:
    require(set(signs) <= {1, -1})
    order = list(range(len(array)))
    for line, sign in reversed(list(zip(lines, signs, strict=False))):
        if len({cell for cell in line if key(cell)[0] == ERROR}) > 1:
            raise CannotCalculateError("it sorts error values of several kinds")
        keys = [(sign * BLANK,) if cell is None else key(cell) for cell in line]  # blanks go last either way
        order.sort(key=keys.__getitem__, reverse=sign < 0)
    return [array[at] for at in order]


def sequence(rows: float = 1, columns: float = 1, start: float = 1, step: float = 1) -> Any:
    height = int(rows)
    width = int(columns)
    require(min(height, width) >= 0 and height * width <= SHEET_ROWS)
    require(height * width, CALC_ERROR)
    return [[start + step * (row * width + column) for column in range(width)] for row in range(height)]
