"""The best choice of a few rows from a table of costs, where each row chosen has a fixed cost.

Each item takes its cheapest chosen row. Give each item any *offer*, which is its Lagrange multiplier, and let

    a row's gain = the sum over the items of max(offer − cost on the row, 0), less the row's fixed cost

Then any choice of rows costs at least the sum of the offers less the gains of its rows. Taking the largest
gains bounds every choice. Subgradient steps look for the offers with the highest bound, and branch and bound
closes the gap that is left.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from cyclewise.solver.costs.problem import Problem
from cyclewise.solver.model import Bools, Floats, Ints
from cyclewise.solver.search_result import GAP, NO_PLAN, Found, gap_closed
from cyclewise.solver.searches.limited_steps import every_minimum

SUBGRADIENT_STEPS = 120
# The offers move by this share of the step that would close the gap, times a stride that grows after each
# better bound and shrinks after each worse one.
STEP_SHARE = 0.3
STRIDE_GROWTH = 1.1
STRIDE_SHRINKAGE = 0.93
LONGEST_STRIDE = 1.5
MOMENTUM = 0.6  # the share of the last direction that is kept
LEAST_WEIGHT = 1e-12  # of an item that costs nothing, as a share of the best plan's cost
SHORTEST_DIRECTION = 1e-4  # squared, as a share of the least weight, so that no step is vast
MOST_BRANCHES = 1_500
PENALTY = 1e3  # times a whole plan's cost, on an item whose limits do not allow a row's own cycle


class Rows(NamedTuple):
    """The table. Each row is a cycle with a pair of tiers."""

    cost: Floats  # [row, item]
    fixed: Floats
    cycles: Floats
    counts: Bools  # whether the row uses up one of the groups


class OfferBound(NamedTuple):
    """Some offers, and what they prove."""

    offers: Floats
    bound: float  # on every choice
    with_row: Floats  # on the choices that have each row


class RowChoice:
    """The choice of at most `most` rows that count. `best` is the best real plan so far.

    `improved` turns any grouping into a real plan, or NO_PLAN.
    """

    def __init__(
        self, problem: Problem, rows: Rows, most: int, best: Found, improved: Callable[[Found], Found]
    ) -> None:
        self._problem = problem
        self._work = problem.work
        self._rows = rows
        self._most = most
        self._improved = improved
        self.best = best
        self._least_in_table = np.inf  # of the choices tried, at the table's costs, which may be too low
        self._branches_left = MOST_BRANCHES
        self._least_left_out = np.inf  # a bound on the branches for which there was no time

    def best_offers(self, offers: Floats | None, incumbent: float) -> OfferBound:
        """Improve these offers by subgradient steps. With None, start from shares of the best plan's cost."""
        rows = self._rows
        weight = rows.cost.min(axis=0) + self.best.cost * LEAST_WEIGHT
        if offers is None:
            offers = weight * (self.best.cost / weight.sum())
        best = OfferBound(offers, -np.inf, rows.fixed)
        stride = 1.0
        direction = np.zeros(len(offers))
        for _ in range(SUBGRADIENT_STEPS):
            self._work.spend(0, calls=25)
            gains = self._gains(slice(None), offers)
            chosen, displaced = self._largest(gains)
            bound = float(offers.sum() - gains[chosen].sum())
            if bound > best.bound:
                # A choice with some other row has that row's gain in place of the one that it displaces.
                best = OfferBound(offers, bound, bound + np.maximum(rows.counts * displaced - gains, 0))
                stride = min(stride * STRIDE_GROWTH, LONGEST_STRIDE)
                self._try(chosen)
            else:
                stride *= STRIDE_SHRINKAGE

            # An item's offer rises if no chosen row takes it, and falls if several do.
            takers = (rows.cost[chosen] < offers).sum(axis=0)
            direction = MOMENTUM * direction + (1 - MOMENTUM) * (1 - takers)
            closed = gap_closed(self.best.cost, best.bound, incumbent)
            if closed or self._work.exhausted or not direction.any():
                break
            gap = self._cost_to_beat - best.bound
            length = max(direction**2 @ weight, SHORTEST_DIRECTION * weight.min())
            offers = offers + STEP_SHARE * stride * gap / length * weight * direction
        return best

    def branch_and_bound(self, rows: Ints, offers: Floats) -> float:
        """Search the choices among these rows, and return a bound on them."""
        self._least_in_table = self.best.cost
        self._branch([], np.full(len(offers), np.inf), rows, offers, self._most)
        return min(self._least_left_out, self._least_in_table)

    @property
    def _cost_to_beat(self) -> float:
        return min(self.best.cost, self._least_in_table)

    def _gains(self, rows: Ints | slice, offers: Floats) -> Floats:
        cost = self._rows.cost[rows]
        self._work.spend(cost.size, calls=10)
        capped = every_minimum(cost, offers[None], self._work)[:, 0]
        return np.asarray(offers.sum() - capped - self._rows.fixed[rows])

    def _largest(self, gains: Floats) -> tuple[Ints, float]:
        """Return the allowed choice that gains most, and what it would lose to make room for another row."""
        counts = self._rows.counts
        counted = np.where(counts, np.maximum(gains, 0), 0)
        top = np.argsort(-counted, kind="stable")[: self._most]
        chosen = np.append(top[counted[top] > 0], np.flatnonzero(~counts & (gains > 0)))
        displaced = counted[top[-1]] if len(top) else 0.0
        return chosen, float(displaced)

    def _try(self, chosen: Ints) -> None:
        """Make a real plan of these rows, if they are the cheapest in the table so far."""
        cost = self._rows.cost[chosen]
        total = cost.min(axis=0, initial=np.inf).sum() + self._rows.fixed[chosen].sum()
        if not total < self._least_in_table:
            return
        self._least_in_table = float(total)
        cycles = self._rows.cycles[chosen]
        allowed = self._problem.allows(cycles[:, None])
        row = np.where(allowed, cost, cost + PENALTY * total).argmin(axis=0)
        cycles, group_of_row = np.unique(cycles, return_inverse=True)
        grouping = replace(NO_PLAN, cycles=cycles, label=group_of_row[row])
        self.best = self.best.or_else(self._improved(grouping))

    def _branch(self, chosen: list[int], paying: Floats, rows: Ints, offers: Floats, room: int) -> None:
        """Add each of `rows` to those chosen, in order of gain, with only the later ones still to come.

        `paying` is each item's least cost on the chosen rows, and `room` is how many more rows may count.
        """
        table = self._rows
        self._branches_left -= 1
        if chosen:
            self._try(np.array(chosen))
        if not room:
            rows = rows[~table.counts[rows]]
        # With no offer above what its item pays already, a chosen row only loses its fixed cost.
        offers = np.minimum(offers, paying)
        before_gains = offers.sum() + table.fixed[chosen].sum()
        gains = self._gains(rows, offers)
        order = np.argsort(-gains, kind="stable")
        rows = rows[order]
        gains = gains[order]
        counts = table.counts[rows]
        helping = np.maximum(gains, 0)

        for place, row in enumerate(rows.tolist()):
            later = slice(place + 1, None)
            room_after = room - int(counts[place])
            to_come = helping[later][counts[later]][:room_after].sum() + helping[later][~counts[later]].sum()
            bound = before_gains - gains[place] - to_come
            if bound >= self._cost_to_beat * (1 - GAP):
                if counts[place:].all():
                    return  # the later rows can only have higher bounds
            elif self._branches_left <= 0 or self._work.exhausted:
                self._least_left_out = min(self._least_left_out, bound)
            elif (table.cost[row] < paying).any():
                with_row = np.minimum(paying, table.cost[row])
                self._branch([*chosen, row], with_row, rows[later], offers, room_after)
