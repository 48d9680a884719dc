"""The lookup functions, and those that count or add up what meets criteria."""

import math
import operator
import re
from bisect import bisect_left, bisect_right
from collections.abc import Callable
from itertools import pairwise, starmap
from typing import Any

import numpy as np

from cyclewise.files.recalc.operands import (
    NUMBER,
    REGIONAL,
    TEXT,
    Block,
    Key,
    converted,
    key,
    plain_number,
    require,
)
from cyclewise.files.recalc.syntax import CannotCalculateError
from cyclewise.sheets.cells import CellError
from cyclewise.sheets.error_values import CLASSIC_ERRORS, NOT_AVAILABLE, NUMBER_ERROR

_LOST = CellError("#REF!")
_CRITERION = re.compile(r"(<>|[<>]?=?)(.*)", re.DOTALL)
_SPELT: dict[str, Any] = {"TRUE": True, "FALSE": False} | {str(error): error for error in CLASSIC_ERRORS}
_WILDCARDS = {"*": ".*", "?": "."}
_ORDERS = ("<", "<=", ">", ">=")
_MOST_KEPT = 50  # criteria whose places are remembered


def _like(wanted: Any, among: Block) -> list[int]:
    """List the places of a value, reading * and ? in text as wildcards. In a window, list the first."""
    if among.within:
        whole, start = among.within
        places = _like(wanted, whole)
        first = bisect_left(places, start)
        return [at - start for at in places[first : first + 1] if at - start < math.prod(among.shape)]
    if key(wanted)[0] != TEXT or not re.search("[*?~]", wanted):
        return among.places.get(key(wanted), [])
    pieces = re.findall(r"~[*?~]|\*+|.", wanted.lower(), re.DOTALL)
    wild = (_WILDCARDS.get(piece[0], re.escape(piece[-1])) for piece in pieces)
    fits = re.compile("".join(wild), re.DOTALL).fullmatch
    return _where(among, lambda found: found[0] == TEXT and fits(found[2]))


def _where(among: Block, test: Callable[[Key], object]) -> list[int]:
    return sorted(at for found, places in among.places.items() if test(found) for at in places)


def _keys(among: Block) -> Any:
    return among.kept("keys", lambda: sorted(among.places))


def match(wanted: Any, among: Block, order: float = 1) -> int:
    """Search as MATCH does. Unless it is exact it halves the list, passing over values of another type."""
    require(1 in among.shape, NOT_AVAILABLE)
    if not order:
        require(wanted is not None and (places := _like(wanted, among)), NOT_AVAILABLE)
        return places[0] + 1
    sought = key(0.0 if wanted is None else wanted)
    cells = among.cells
    alike = among.kept(sought[0], lambda: _where(among, lambda found: found[0] == sought[0]))
    if order < 0:
        _check_order(among.kept(("alike", sought[0]), lambda: Block([[cells[at] for at in alike]])), -1)
    low = 0
    high = len(cells) + among.unseen - 1
    best = 0
    while low <= high:
        step = bisect_left(alike, middle := (low + high) // 2)
        here = key(cells[alike[step]]) if step < len(alike) and alike[step] <= high else None
        if here == sought:
            while order > 0 and step + 1 < len(alike) and key(cells[alike[step + 1]]) == sought:
                step += 1
            return int(alike[step]) + 1
        if here and (here < sought) == (order > 0):
            low = best = alike[step] + 1
        else:
            high = middle - 1
    require(best, NOT_AVAILABLE)
    return best


def vlookup(wanted: Any, table: Block, column: float, approximate: bool = True) -> Any:
    if table.shape == (1, 1):
        raise CannotCalculateError("it looks up in a single cell")
    row = table[match(wanted, table.edge, approximate) - 1]
    require(column >= 1)
    require(int(column) <= len(row), _LOST)
    return row[int(column) - 1]


def lookup(wanted: Any, among: Block, results: Block | None = None) -> Any:
    table = among.turned if len(among[0]) > len(among) else among
    at = match(wanted, table.edge)
    require(results is None or (1 in results.shape and at <= len(results.cells)), NOT_AVAILABLE)
    return results.cells[at - 1] if results else table[at - 1][-1]


def _nearest(wanted: Any, among: Block, mode: float, search: float) -> int:
    """Search as XMATCH does, and return 0 if nothing is found."""
    if mode == 3:
        raise CannotCalculateError("it searches by a regular expression")
    mode = int(mode)
    search = int(search)
    sought = key(wanted)
    require(1 in among.shape and mode in (-1, 0, 1, 2) and abs(search) in ((1,) if mode == 2 else (1, 2)))
    if abs(search) == 2:
        _check_order(among, search)
    places = _like(wanted, among) if mode == 2 else among.places.get(sought)
    if not places and mode != 2 and sought[0] == TEXT:
        places = among.places.get(key(wanted.casefold()))
    if not places and abs(mode) == 1:
        keys = _keys(among)
        at = bisect_left(keys, sought) - (mode < 0)
        places = among.places[keys[at]] if 0 <= at < len(keys) else None
        search *= mode if abs(search) == 2 else 1
    return places[0 if search > 0 else -1] + 1 if places else 0


def _check_order(among: Block, direction: float) -> None:
    keys = (key(cell) for cell in among.cells if cell is not None)
    wrong = operator.gt if direction > 0 else operator.lt
    if among.kept(("order", direction), lambda: any(starmap(wrong, pairwise(keys)))):
        raise CannotCalculateError("it searches values that it needs in order, and they are not")


def xmatch(wanted: Any, among: Block, mode: float = 0, search: float = 1) -> Any:
    return _nearest(wanted, among, mode, search) or NOT_AVAILABLE


def xlookup(
    wanted: Any,
    among: Block,
    results: Block,
    otherwise: Any = NOT_AVAILABLE,
    mode: float = 0,
    search: float = 1,
) -> Any:
    down = len(among[0]) == 1 and len(among) == len(results)
    require(down or among.shape == (1, len(results[0])))
    if not (at := _nearest(wanted, among, mode, search)):
        return otherwise
    return [results[at - 1]] if down else [[row[at - 1]] for row in results]


def index(array: Block, row: float = 0, column: float | None = None) -> Any:
    if column is None:
        if 1 not in array.shape:
            raise CannotCalculateError("its INDEX of a table names no column")
        row, column = (0, row) if len(array) == 1 else (row, 0)
    down = int(row)
    across = int(column)
    require(min(down, across) >= 0)
    if down > len(array) or across > len(array[0]):
        return None if array.unseen and (across if len(array) > 1 else down) <= min(array.shape) else _LOST
    return [
        cells[across - 1 : across] if across else cells
        for cells in (array[down - 1 : down] if down else array)
    ]


def ranked(among: Block, rank: float, *, largest: bool) -> Any:
    figures = among.kept(
        "figures", lambda: sorted(c for c in among.cells if type(converted("v", c)) is float)
    )
    if not figures and among.shape == (1, 1):
        raise CannotCalculateError("it ranks one value that is not a number")
    require(1 <= rank <= len(figures), NUMBER_ERROR)
    return figures[-math.ceil(rank) if largest else int(rank) - 1]


def _meeting(among: Block, criterion: Any) -> np.ndarray:
    """List the places of the cells that meet a criterion, such as 7, "Acme*" or ">=10"."""
    whole, start = among.within or (among, 0)
    if (places := whole.memo.get(key(criterion))) is None:
        places = np.asarray(_search(whole, 0.0 if criterion is None else criterion), dtype=np.int64)
        if len(whole.memo) < _MOST_KEPT:
            whole.memo[key(criterion)] = places
    first, end = places.searchsorted((start, start + len(among) * len(among[0])))
    return np.subtract(places[first:end], start)  # type: ignore[no-any-return]


def _search(among: Block, wanted: Any) -> Any:
    sign = ""
    if key(wanted)[0] == TEXT:
        sign, text = next(_CRITERION.finditer(wanted)).groups()
        if not text:
            empty = [key(None), key("")] if not sign else [key(None)]
            return [] if sign in _ORDERS else _where(among, lambda found: (found in empty) != (sign == "<>"))
        wanted = _SPELT.get(text.upper(), text) if (number := plain_number(text)) is None else number
        if wanted is text and REGIONAL.fullmatch(text) and _keys(among)[0][0] == NUMBER:
            converted("n", text)  # refuses it
    sought = key(wanted)
    if sign in _ORDERS:
        keys = _keys(among)
        ranks = among.kept("ranks", lambda: np.array([bisect_left(keys, key(cell)) for cell in among.cells]))
        split = (bisect_left if sign in ("<", ">=") else bisect_right)(keys, sought)
        low, high = sorted((split, bisect_left(keys, (sought[0] + (">" in sign),))))
        return np.flatnonzero((ranks >= low) & (ranks < high))
    if sign == "<>":
        return np.delete(np.arange(len(among.cells)), _like(wanted, among))
    if sought[0] == NUMBER:  # 7 is met by the text "7" too
        read = (plain_number(cell) if isinstance(cell, str) else cell for cell in among.cells)
        return among.kept("read", lambda: Block([list(read)])).places.get(sought, [])
    return _like(wanted, among)


def _meeting_all(shape: tuple[int, int], pairs: tuple[Any, ...]) -> np.ndarray:
    require(len(pairs) % 2 == 0 and {among.shape for among in pairs[::2]} == {shape})
    places, *others = sorted(map(_meeting, pairs[::2], pairs[1::2]), key=len)
    for other in others:
        places = places[other.searchsorted(places) < other.searchsorted(places, "right")]
    return places


def countifs(first: Block, *rest: Any) -> int:
    places = _meeting_all(first.shape, (first, *rest))
    return len(places) + (first.unseen if math.prod(first.shape) - 1 in places[-1:] else 0)


def reduced(reduce: Callable[[np.ndarray], Any], figures: Block, *pairs: Any) -> Any:
    """Reduce the figures that stand where all the criteria are met, as SUMIFS does."""
    whole, start = figures.within or (figures, 0)
    places = _meeting_all(figures.shape, pairs) + start
    numbers = (cell if type(cell) is float else math.nan for cell in whole.cells)
    picked = whole.kept("numbers", lambda: np.fromiter(numbers, float))[places]
    for at in places[others := np.isnan(picked)].tolist():
        converted("v", whole.cells[at])  # an error is the result
    return float(reduce(picked[~others]))


def reduced_if(
    reduce: Callable[[np.ndarray], Any], among: Block, criterion: Any = None, figures: Block | None = None
) -> Any:
    if figures and figures.shape != among.shape:
        raise CannotCalculateError("the range that it adds up is not the size of the range that it tests")
    return reduced(reduce, figures or among, among, criterion)
