"""The best of every split of a few items, for mixes of costs that no theorem covers.

A set of items is held as the bits of a number. The least cost of a set in k + 1 groups is the least, over its
parts, of the part's cost as one group plus the least cost of the rest in k groups.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from cyclewise.solver.costs.labelled_groups import Groups
from cyclewise.solver.costs.menu import Menu
from cyclewise.solver.costs.problem import BASIC, DISCOUNTS, PER_ITEM, SAME_DAY, Problem
from cyclewise.solver.model import Ints
from cyclewise.solver.search_result import NO_PLAN, Found

FEW_ITEMS = 10
EMPTY = 0  # the set with no items


class Splits(NamedTuple):
    """Every split of every set into a part and the rest. Those of set k start at `starts[k]`."""

    part: Ints
    rest: Ints
    starts: Ints


@cache
def _splits(count: int) -> Splits:
    part = np.array([EMPTY], dtype=np.intp)
    rest = np.array([EMPTY], dtype=np.intp)
    for item in range(count):
        # The item is in neither, in the part, or in the rest.
        part = np.concatenate([part, part | 1 << item, part])
        rest = np.concatenate([rest, rest, rest | 1 << item])
    whole = part | rest
    order = np.argsort(whole, kind="stable")
    return Splits(part[order], rest[order], whole[order].searchsorted(np.arange(2**count + 1)))


class EverySplit:
    """Dynamic programming over all subsets of the items.

    With `on_base`, the menu's shortest cycle counts as a group even if it has no items.
    """

    def __init__(self, problem: Problem, menu: Menu, on_base: bool) -> None:
        problem.refuse_unhandled("the search of every split", BASIC + DISCOUNTS + PER_ITEM + SAME_DAY)
        self._problem = problem
        self._base = menu.shortest
        self._on_base = on_base
        sets = np.arange(2 ** len(problem))
        self._members = (sets[:, None] >> np.arange(len(problem)) & 1).astype(bool)  # [set, item]
        label, item = self._members.nonzero()
        each_as_a_group = Groups(problem.take(item), label, len(sets))
        self._cost, self._cycle = each_as_a_group.best(menu)
        self._cost_on_base = each_as_a_group.cost(np.full(len(sets), menu.shortest))
        self._cost[EMPTY] = 0
        self._cost_on_base[EMPTY] = 0
        problem.work.spend(200 * len(item), calls=200)

    def __call__(self, groups: int | None, incumbent: float = np.inf) -> Found:
        count = len(self._problem)
        part, rest, starts = _splits(count)
        on_base = self._on_base and groups is not None
        # Entry k has each set's least cost in k + 1 groups, some of which may be empty.
        least = [self._cost_on_base if on_base else self._cost]
        for _ in range((groups or count) - 1):
            least.append(np.minimum.reduceat(least[-1][rest] + self._cost[part], starts[:-1]))
        self._problem.work.spend(6 * len(part) * len(least), calls=15 * len(least))

        left = 2**count - 1
        cost = float(least[-1][left])
        if cost == np.inf:
            return NO_PLAN
        chosen = []
        for with_fewer in least[-2::-1]:
            ways = slice(starts[left], starts[left + 1])
            way = ways.start + (with_fewer[rest[ways]] + self._cost[part[ways]]).argmin()
            chosen.append(part[way])
            left = rest[way]
        chosen.append(left)
        cycles = self._cycle[chosen]
        if on_base:
            cycles[-1] = self._base
        return Found(cost, cost, cycles, self._members[chosen].argmax(axis=0))
