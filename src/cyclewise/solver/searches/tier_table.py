"""Tiered discounts with item limits or safety stock, as a choice of rows from a table of costs.

A tiered charge is the lowest of its tiers' straight lines. So a group is a cycle and a pair of tiers, on
which each item has a cost of its own and the lines' intercepts are a fixed cost. Each such row stands for the
open gaps beside its cycle (`open_gaps`), so the best choice of rows (`tier_rows`) is a lower bound. Rows that
cannot be in a cheaper plan are dropped, and the gaps beside the rest are divided.
"""

from collections.abc import Callable
from dataclasses import replace
from itertools import product

import numpy as np

from cyclewise.solver.costs.group_cost import Schedules
from cyclewise.solver.costs.labelled_groups import each_on_its_best
from cyclewise.solver.costs.menu import Menu
from cyclewise.solver.costs.open_gaps import ends_of, gaps_among, gaps_beside, those_in_gaps
from cyclewise.solver.costs.problem import Problem
from cyclewise.solver.costs.sorting import distinct_values
from cyclewise.solver.model import Bools, Floats
from cyclewise.solver.search_result import GAP, Found, gap_closed
from cyclewise.solver.searches.limited_steps import RelaxedCycles
from cyclewise.solver.searches.tier_rows import RowChoice, Rows

FIRST_CYCLES = 32
MOST_LIMITS_ADDED = 64  # as cycles, in each round
ROUNDS = 4
MOST_CYCLES_DIVIDED = 960
MOST_ENTRIES = 1e7


class TierTable:
    """One search for so many groups. `improved` turns any grouping into a real plan, or NO_PLAN.

    With `on_base`, the menu's shortest cycle counts as a group even if it has no items. Below, `live` marks
    the rows still in play, shaped [pair of tiers, cycle], and `gaps` the open gaps, shaped [pair, gap].
    """

    def __init__(
        self,
        problem: Problem,
        menu: Menu,
        tiers: Schedules,
        groups: int | None,
        on_base: bool,
        improved: Callable[[Found], Found],
    ) -> None:
        self._problem = problem
        self._menu = menu
        self._improved = improved
        # For each pair of tiers, the problem at its flat rates, and the sum of its two intercepts.
        self._flat = [
            problem.at_rates(*rates) for rates in product(tiers.holding.rates, tiers.ordering.rates)
        ]
        _, holding_intercepts = tiers.holding.lines
        _, ordering_intercepts = tiers.ordering.lines
        self._intercepts = np.add.outer(holding_intercepts, ordering_intercepts).ravel()
        # The base period takes up one group in any case, so its rows are not counted.
        self._on_base = on_base and groups is not None
        self._most_rows = (groups or len(problem)) - self._on_base

    def search(self, best: Found, incumbent: float) -> Found:
        """Return a plan no dearer than `best`, and a lower bound."""
        problem = self._problem
        cycles = self._first_cycles()
        live = np.ones((len(self._flat), len(cycles)), dtype=bool)
        gaps = gaps_beside(live)
        bound = 0.0
        offers = None
        for rounds_left in reversed(range(ROUNDS)):
            if live.sum() * len(problem) > MOST_ENTRIES:
                break
            gaps &= self._menu.has_between(cycles)
            rows = self._rows(cycles, gaps, live)
            if (rows.cost.min(axis=0, initial=np.inf) == np.inf).any():
                # Some item needs a row that was dropped, so there is no cheaper plan.
                return best.bounded(best.cost)
            choice = RowChoice(problem, rows, self._most_rows, best, self._improved)
            offers, least, with_row = choice.best_offers(offers, incumbent)
            best = choice.best
            bound = max(bound, least)
            if gap_closed(best.cost, bound, incumbent) or problem.work.exhausted:
                break

            kept = with_row < best.cost * (1 - GAP)
            live[live] = kept
            gaps &= gaps_beside(live)
            if not rounds_left or not gaps.any() or len(cycles) > MOST_CYCLES_DIVIDED:
                bound = max(bound, choice.branch_and_bound(np.flatnonzero(kept), offers))
                return choice.best.bounded(bound)
            cycles, gaps, live = self._divided(cycles, gaps, live)
        return best.bounded(bound)

    def _first_cycles(self) -> Floats:
        """Return cycles that span every group's best, at any rates, and lie on some of the items' limits.

        A group's best lies among those of its items alone, with the group cost and without it.
        """
        menu = self._menu
        alone = [*self._flat, *(replace(flat, group_cost=0.0) for flat in self._flat)]
        own = np.array([each_on_its_best(flat, menu)[1] for flat in alone])
        self._problem.work.spend(60 * len(self._problem), calls=80)
        spread = np.geomspace(own.min(), own.max(), FIRST_CYCLES)
        if self._on_base:
            spread = np.append(spread, menu.shortest)
        limits = _sample_of(self._problem.limits.clip(own.min(), own.max()))
        return distinct_values(np.append(menu.below(spread), limits))

    def _rows(self, cycles: Floats, gaps: Bools, live: Bools) -> Rows:
        """Cost the live rows."""
        costs = []
        group_costs = []
        for flat, open_gap, wanted in zip(self._flat, gaps, live, strict=True):
            relaxed = RelaxedCycles(cycles, open_gap)
            costs.append(relaxed.item_costs(wanted, flat))
            group_costs.append(flat.group_cost * relaxed.scale / cycles)
        fixed = np.array(group_costs) + self._intercepts[:, None]
        _, place = live.nonzero()
        counts = (cycles[place] > self._menu.shortest) | (not self._on_base)
        return Rows(np.vstack(costs), fixed[live], cycles[place], counts)

    def _divided(self, cycles: Floats, gaps: Bools, live: Bools) -> tuple[Floats, Bools, Bools]:
        """Divide each open gap in two, and at some of the limits within it."""
        menu = self._menu
        open_for_some = np.asarray(gaps.any(axis=0))
        middles = np.sqrt(cycles[:-1] * cycles[1:])[open_for_some]
        limits = _sample_of(those_in_gaps(self._problem.limits, cycles, open_for_some))
        finer = distinct_values(np.concatenate([cycles, menu.below(middles), menu.above(middles), limits]))
        finer_gaps = gaps_among(finer, cycles, gaps)
        finer_live = ends_of(finer_gaps)
        finer_live[:, finer.searchsorted(cycles)] |= live
        return finer, finer_gaps, finer_live


def _sample_of(limits: Floats) -> Floats:
    """Return the distinct limits, or an even sample of them if there are many."""
    distinct = distinct_values(limits)
    return distinct[:: len(distinct) // MOST_LIMITS_ADDED + 1]
