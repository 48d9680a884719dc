"""Indexes formulas by the cells that they fill and by the cells that they read."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import product

import numpy as np

from cyclewise.files.recalc.book import Formula
from cyclewise.files.recalc.syntax import Range

_SMALL = 32  # cells: such a range is filed under each of them


def _size(cells: Range) -> int:
    return cells.area.height * cells.area.width


def _each_cell(cells: Range) -> Iterator[tuple[int, int, int]]:
    top, left, bottom, right = cells.area
    return product([cells.sheet], range(top, bottom + 1), range(left, right + 1))


class Writers:
    def __init__(self, formulas: Iterable[Formula]) -> None:
        self._columns: dict[int, dict[int, list[Formula]]] = defaultdict(lambda: defaultdict(list))
        self._wide: dict[int, set[Formula]] = defaultdict(set)
        for formula in sorted(formulas, key=lambda formula: formula.area):
            self._columns[formula.sheet][formula.area.left].append(formula)
            self.resized(formula)

    def resized(self, formula: Formula) -> None:
        if formula.area[:2] != formula.area[2:]:
            self._wide[formula.sheet].add(formula)

    def of(self, cells: Range) -> list[Formula]:
        top, left, bottom, right = area = cells.area
        found = sorted((f for f in self._wide[cells.sheet] if f.area.overlaps(area)), key=lambda f: f.area)
        for column, formulas in self._columns[cells.sheet].items():
            if left <= column <= right:
                first = bisect_left(formulas, top, key=_top)
                found += formulas[first : bisect_right(formulas, bottom, key=_top)]
        return found


def _top(formula: Formula) -> int:
    return formula.area.top


class Readers:
    def __init__(self, reads: Mapping[Formula, Iterable[Range]]) -> None:
        self._small: dict[tuple[int, int, int], list[Formula]] = defaultdict(list)
        large: dict[Range, list[Formula]] = defaultdict(list)
        for formula, ranges in reads.items():
            for cells in ranges:
                if _size(cells) > _SMALL:
                    large[cells].append(formula)
                else:
                    for key in _each_cell(cells):
                        self._small[key].append(formula)
        self._large = list(large.values())
        bounds = np.array([(cells.sheet, *cells.area) for cells in large], dtype=np.int64)
        self._bounds = bounds.reshape(-1, 5).T.copy()

    def take(self, cells: Range) -> list[Formula]:
        """Return the formulas that read these cells, and drop them so that none is found again."""
        top, left, bottom, right = cells.area
        if _size(cells) < len(self._small):
            keys = list(_each_cell(cells))
        else:
            on_sheet = ((sheet, row, column) for sheet, row, column in self._small if sheet == cells.sheet)
            keys = [(sheet, r, c) for sheet, r, c in on_sheet if top <= r <= bottom and left <= c <= right]
        found = [formula for key in keys for formula in self._small.pop(key, ())]
        sheets, tops, lefts, bottoms, rights = self._bounds
        share_rows = (tops <= bottom) & (bottoms >= top)
        share_columns = (lefts <= right) & (rights >= left)
        hit = (sheets == cells.sheet) & share_rows & share_columns
        sheets[hit] = -1
        return found + [formula for at in np.flatnonzero(hit) for formula in self._large[at]]
