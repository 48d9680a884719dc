"""All the allowed cycles, however many, as a finite number of rows.

A row is a single cycle, or a range of them. The rows of an endless run of multiples or doublings end in a
range that has no end. A range is always costed at no more than any cycle in it, so the best plan on the rows
is a lower bound on every real plan. If that plan uses only single cycles, it is real, and so it is optimal.
If not, the ranges that it uses are split and the search is repeated.
"""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from cyclewise.solver.costs.menu import SLACK, Menu
from cyclewise.solver.model import Bools, Floats, Ints

# A range ends this far (relative) below the next row. It is more than a menu's slack.
JUST_BELOW = 4 * SLACK
# A range is split into so many parts, unless it has few enough cycles to take each singly.
PARTS = 12
# So many cycles are few enough, if there is room for them. Nested rows have far fewer steps between them.
FEW_CYCLES = 64
FEW_NESTED_CYCLES = 256
# A range that spans more doublings than this gives up only so many at a time.
DOUBLINGS = 6
# How far around a range others are split with it, in units of the square root of its width.
NEIGHBOURHOOD = 0.5
PAIRS_AT_A_TIME = 200_000


@dataclass(frozen=True, eq=False)
class CycleRows:
    """Row k holds the menu's cycles from `low[k]` to `high[k]` days. Rows rise, and do not overlap."""

    menu: Menu
    nested: bool
    low: Floats
    high: Floats

    @classmethod
    def covering(cls, menu: Menu, nested: bool, singles: int, reach: float) -> "CycleRows":
        """Cover a whole menu: its first cycles singly, then doublings as far as `reach`, then the rest."""
        if menu.listed is not None:
            low = menu.listed[: singles + 1]
            return _with_doublings(menu, nested, low, _doublings(low[-1], reach))
        assert menu.step is not None
        last = menu.above(np.array([menu.shortest + menu.step * singles]))[0]
        doublings = _doublings(last, reach)
        return _multiples(menu.shortest, menu.longest, menu.step, nested, singles, doublings)

    def __len__(self) -> int:
        return len(self.low)

    @cached_property
    def is_range(self) -> Bools:
        return self.high > self.low

    def real_cycles(self, rows: Ints) -> Floats:
        """Return a cycle in or near each of these rows, such that all of them could be in one plan."""
        if not self.is_range[rows].any():
            return self.low[rows]
        middle = np.sqrt(self.low[rows] * np.minimum(self.high[rows], 2 * self.low[rows]))
        cycles = np.where(self.is_range[rows], self.menu.below(middle), self.low[rows])
        for place in range(1, len(cycles) if self.nested else 0):
            cycles[place] = cycles[place - 1] * max(np.rint(cycles[place] / cycles[place - 1]), 2)
        return cycles

    def holding(self, cycles: Floats) -> list[int]:
        """Return the rows that hold these nested or rising cycles, less any that no row holds."""
        rows = self.low.searchsorted(cycles * (1 + SLACK), "right") - 1
        held = (rows >= 0) & (cycles <= self.high[rows] * (1 + SLACK))
        return sorted(set(rows[held].tolist()))

    def places_in(self, other: "CycleRows") -> Ints:
        """Return each row's position among the other rows, or -1 where they have none just like it."""
        place = np.minimum(other.low.searchsorted(self.low), len(other) - 1)
        return np.where((other.low[place] == self.low) & (other.high[place] == self.high), place, -1)

    def may_follow(self, chosen: list[int], later: Ints) -> Bools:
        """Tell which later rows can be nested with all the chosen rows, given that they can with the last."""
        if not (self.nested and len(chosen) > 1 and self.is_range[chosen].any()):
            return np.ones(len(later), dtype=bool)
        return np.asarray(self._hold_multiples(np.array(chosen), later).all(axis=0))

    def _hold_multiples(self, earlier: Ints, later: Ints) -> Bools:
        """Tell, for each earlier row, which later rows hold a multiple of some length in it."""
        times = np.ceil(self.low[later] * (1 - SLACK) / self.high[earlier, None])
        return np.asarray(np.maximum(times, 2) * self.low[earlier, None] <= self.high[later] * (1 + SLACK))

    def only(self, rows: Ints) -> "CycleRows":
        """Return these rows alone. They no longer cover the menu, so they bound nothing."""
        return replace(self, low=self.low[rows], high=self.high[rows])

    def split(self, used: Ints, most_rows: int) -> "CycleRows":
        """Split the ranges among these rows, and the ranges near them that are about as wide.

        A range of relative width w understates a group's cost by a share of about w, while the cost rises
        with the square of the distance from its best cycle. So ranges within about √w would be chosen next.
        No range is split into more than PARTS if that could make over `most_rows` in all.
        """
        width = np.log(self.high / self.low)
        chosen = np.zeros(len(self), dtype=bool)
        for row in used[self.is_range[used]]:
            chosen[row] = True
            if width[row] < 1:
                factor = np.exp(NEIGHBOURHOOD * np.sqrt(width[row]))
                near = (self.high * factor > self.low[row]) & (self.low < self.high[row] * factor)
                chosen |= near & (width > width[row] / 2) & (width < 1)
        room_for_each = (most_rows - len(self)) // max(int(chosen.sum()), 1)
        few = max(min(FEW_NESTED_CYCLES if self.nested else FEW_CYCLES, room_for_each), PARTS)
        lows = [self.low[~chosen]]
        highs = [self.high[~chosen]]
        for low, high in zip(self.low[chosen].tolist(), self.high[chosen].tolist(), strict=True):
            part_lows, part_highs = _ranges_from(self.menu, self._cuts(low, high, few), high)
            lows.append(part_lows)
            highs.append(part_highs)
        return replace(self, low=np.sort(np.concatenate(lows)), high=np.sort(np.concatenate(highs)))

    def _cuts(self, low: float, high: float, few: int) -> Floats:
        """Return the first cycles of the parts of one range, which are all its cycles if it has so few."""
        if high > low * 2**DOUBLINGS:
            return self.menu.above(low * 2.0 ** np.arange(DOUBLINGS + 1))
        if (each := self.menu.choices(low, high, few)) is not None:
            return each
        return self.menu.above(low * (high / low) ** np.linspace(0, 1, PARTS + 1)[:-1])

    @cached_property
    def pairs(self) -> tuple[Ints, Ints]:
        """Each row, in order, with each later row that may come next in a plan.

        Where cycles are nested, the later row must hold a multiple of some length in the earlier one.
        """
        if not self.nested:
            source, target = np.triu_indices(len(self), 1)
            return source, target
        rows = np.arange(len(self))
        sources = []
        targets = []
        height = max(PAIRS_AT_A_TIME // len(self), 1)
        for first in range(0, len(self), height):
            source, target = np.nonzero(self._hold_multiples(rows[first : first + height], rows[first:]))
            later = target > source
            sources.append(source[later] + first)
            targets.append(target[later] + first)
        return np.concatenate(sources), np.concatenate(targets)


def _doublings(start: float, reach: float) -> int:
    return int(np.ceil(np.log2(max(reach / start, 1))))


def _with_doublings(menu: Menu, nested: bool, low: Floats, doublings: int) -> CycleRows:
    low = np.append(low, menu.above(low[-1] * 2 ** np.arange(1.0, doublings + 1)))
    return CycleRows(menu, nested, *_ranges_from(menu, low, menu.longest))


@lru_cache(maxsize=64)
def _multiples(
    shortest: float, longest: float, step: float, nested: bool, singles: int, doublings: int
) -> CycleRows:
    """Return the first rows of a run of multiples. Most suppliers share them, and so their `pairs`."""
    menu = Menu(shortest, longest, step)
    low = menu.above(shortest + step * np.arange(singles + 1.0))
    return _with_doublings(menu, nested, low, doublings)


def are_nested(cycles: Floats) -> bool:
    """Tell whether each of these rising cycles is a whole multiple of the one before."""
    times = cycles[1:] / cycles[:-1]
    return bool((np.abs(times - np.rint(times)) <= 2 * SLACK * times).all())


def _ranges_from(menu: Menu, starts: Floats, end: float) -> tuple[Floats, Floats]:
    """Return the first and last cycles of the ranges that begin at `starts` and together reach `end`."""
    low = np.unique(np.minimum(starts, end))
    high = np.append(menu.below(low[1:] * (1 - JUST_BELOW)), end)
    # Far out, a menu's cycles are too close to tell apart, and one stands for its neighbours.
    return low, np.where(high > low * (1 + PARTS * JUST_BELOW), high, low)
