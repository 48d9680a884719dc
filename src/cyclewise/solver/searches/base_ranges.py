"""The base period and its multipliers together, for many ranges of the base in each pass.

Within a range, an item may take each multiplier that meets its limits anywhere in it. The paths over
multipliers at the two ends then give a chord below every plan, and below every plan with a given multiplier.
Ranges and multipliers that cannot beat the best plan are dropped, and the rest divided.
"""

import heapq
from dataclasses import replace
from functools import lru_cache
from itertools import count
from typing import NamedTuple

import numpy as np

from cyclewise.solver.costs.group_cost import each_on_its_best
from cyclewise.solver.costs.menu import NEVER, SLACK, Menu, cycle_range
from cyclewise.solver.costs.problem import BASIC, Problem, ratio_of
from cyclewise.solver.model import Bools, Floats, Ints, Policy
from cyclewise.solver.search_result import GAP, NO_PLAN, ROUNDING, Found
from cyclewise.solver.searches.base_chord import chord
from cyclewise.solver.searches.cycle_path import step_costs

# The most items, with limits and plain, for which this beats the other searches.
MOST_ITEMS = 100_000, 1_000
MOST_ITEMS_APART = 30, 0  # where each item may have a cycle to itself at no charge
FIRST_RANGES = 12
FIRST_MULTIPLIERS = 12
PARTS = 3
COARSER = 3  # how many times as wide as its range a gap may be, if the range is to be divided
DIVIDED = 2  # gaps divided in each pass, for each group
LARGEST_MULTIPLIER = 1e9
TABLE = 30_000  # entries worked on at a time
RESERVE = 4e8  # work allowed beyond the budget while there is no plan
NO_PATH = 1e150  # stands in for inf in a chord
WHOLE_NUMBERS = Menu(1.0, NEVER, step=1.0)
BOTH_ENDS = np.arange(2)[:, None]


class Ranges(NamedTuple):
    """Ranges of the base, one to a row. Each has rising multipliers from 1, padded by repeating the last."""

    bound: Floats
    ends: Floats
    multipliers: Floats
    open_gap: Bools  # whether those between each multiplier and the next are still in play

    def take(self, rows: Ints | Bools) -> "Ranges":
        return Ranges(self.bound[rows], self.ends[rows], self.multipliers[rows], self.open_gap[rows])


class BaseRanges:
    """One search for so many groups. Use it only where `applies` is true."""

    def __init__(self, problem: Problem, policy: Policy, groups: int | None) -> None:
        self._multiples, self._menu = policy.kind == "multiples", Menu(*cycle_range(policy))
        self._groups, self._best = min(groups or len(problem) + 1, len(problem) + 1), NO_PLAN
        self._waiting: list[tuple[float, int, Ranges]] = []
        self._serial = count()
        self._shortest, self._longest = np.zeros(len(problem)), np.full(len(problem), self._menu.longest)
        if problem.shortest is not None and problem.longest is not None:
            self._shortest, self._longest = problem.shortest, np.minimum(problem.longest, self._longest)
        self._problem = problem
        if policy.max_cycle:
            self._problem = replace(problem, shortest=self._shortest, longest=self._longest)
        handled = not problem.unhandled((*BASIC, "joint_cost", "shortest", "longest"))
        grouped = bool(problem.group_cost) or self._groups < len(problem) + self._multiples
        self.applies = (
            handled and len(problem) <= (MOST_ITEMS if grouped else MOST_ITEMS_APART)[problem.plain]
        )
        if self.applies:
            self._top = each_on_its_best(problem, self._menu)[1].max()  # no group gains by a longer cycle
            self._ideal = each_on_its_best(replace(problem, group_cost=0.0), self._menu)[0]
            self.applies = self._top < LARGEST_MULTIPLIER * self._menu.shortest

    def best(self, low: float, high: float) -> Found:
        """Return the best plan with a base in this range, and a lower bound."""
        work, floor, waiting = self._problem.work, np.inf, self._waiting
        self._add(self._first(low, high))
        while waiting and waiting[0][0] < self._enough:
            if work.left <= (0 if self._best.cost < np.inf else -RESERVE):
                break
            ranges = heapq.heappop(waiting)[2]
            if ranges.bound[-1] >= self._enough:
                ranges = ranges.take(ranges.bound < self._enough)
            bounds, beside, meeting = self._bounds(ranges)
            bound, ends = bounds.min(axis=(0, 2)), ranges.ends
            promising = (bound < self._enough) & (ends[:, 0] < ends[:, 1] * (1 - SLACK))
            floor = min(floor, bound[~promising].min(initial=np.inf))
            if promising.any():
                ranges, bounds = ranges.take(promising), bounds[:, promising]
                self._add(self._narrowed(ranges, bounds, beside[promising], meeting[promising]))
        floor = min([floor, *(bound for bound, _, _ in waiting[:1])])
        if self._best.cost == np.inf and floor >= self._enough:
            return NO_PLAN
        return self._best.bounded(min(floor, self._enough))

    def _add(self, ranges: Ranges) -> None:
        """Queue these ranges in batches that fit the cache."""
        order, width = ranges.bound.argsort(kind="stable"), ranges.multipliers.shape[1]
        height = TABLE // width // (width + len(self._problem) // 4) + 1
        for start in range(0, len(order), height):
            some = ranges.take(order[start : start + height])
            heapq.heappush(self._waiting, (some.bound[0], next(self._serial), some))

    @property
    def _enough(self) -> float:
        return min(self._best.cost * (1 - 4 * GAP), NO_PATH / 2)

    def _first(self, low: float, high: float) -> Ranges:
        periods = low * max(high / low, 1 + 100 * SLACK) ** (np.arange(FIRST_RANGES + 1) / FIRST_RANGES)
        most = np.ceil(np.maximum(self._top / periods[:-1, None], 2))
        if self._multiples:
            places = np.arange(FIRST_MULTIPLIERS + 1.0)
            multipliers = np.minimum(np.maximum(np.rint(most ** (places / places[-1])), places + 1), most)
            multipliers[:, 1] = 2
        else:
            multipliers = 2 ** np.arange(np.log2(most[0]).item() + 1) * np.ones_like(most)
        open_gap = (_widths(multipliers) > 1) & self._multiples
        return Ranges(np.zeros(len(most)), np.array([periods[:-1], periods[1:]]).T, multipliers, open_gap)

    def _bounds(self, ranges: Ranges) -> tuple[Floats, Bools, Floats]:
        """Return bounds on the plans with each multiplier and with the gap after it, and where to divide.

        That is in the gaps beside the best paths, and at a base for each range. A multiplier stands for the
        open gaps beside it, as in `LimitedSteps`.
        """
        problem, (_, ends, multipliers, open_gap) = self._problem, ranges
        up, down = multipliers.copy(), multipliers.copy()
        np.copyto(up[:, :-1], multipliers[:, 1:], where=open_gap[:, :-1])
        np.copyto(down[:, 1:], multipliers[:, :-1], where=open_gap[:, :-1])
        widest = np.maximum(up / multipliers, multipliers / down)
        scale, bases = 2 * np.sqrt(widest) / (1 + widest), ends.T[..., None]
        reach = np.minimum(down + 1, multipliers) * bases[0], np.maximum(up - 1, multipliers) * bases[1]
        days, often = multipliers * scale * bases, scale / multipliers / bases
        through, path = self._paths(*step_costs(problem, days, often, *reach))
        through = np.minimum(through + problem.joint_cost / bases, NO_PATH)
        rows, beside = np.arange(len(ends))[:, None], np.zeros(open_gap.shape, dtype=bool)
        beside[rows, path] = beside[rows, path - 1] = True
        end = through.min(axis=2).argmin(axis=0)[:, None]
        path = path[end[:, 0], rows[:, 0]]
        costs = days[end, rows, path, None] * problem.a + often[end, rows, path, None] * problem.b
        if not problem.plain:
            costs[reach[1][rows, path, None] * (1 + SLACK) < self._shortest] = np.inf
            costs[reach[0][rows, path, None] * (1 - SLACK) > self._longest] = np.inf
        meeting = self._try(costs.argmin(axis=1), multipliers[rows, path], ends)
        both = through[:, None].repeat(2, axis=1)
        both[:, 1, :, :-1] = np.minimum(through[..., :-1], through[..., 1:])
        problem.work.spend(20 * costs.size + 30 * both.size, calls=220)
        least = np.maximum(ranges.bound, self._apart(bases))[:, None]
        return np.maximum(chord(bases[0], bases[1], both[0], both[1])[0], least), beside, meeting

    def _apart(self, bases: Floats) -> Floats:
        """Return a bound for each range from each item on its own best multiple.

        An item whose limit is many bases long meets it again and again, and is better bounded by its ideal.
        """
        problem = self._problem
        own = WHOLE_NUMBERS.best(problem.ratio / bases**2)
        if not problem.plain:
            own = np.maximum(own, np.ceil(self._shortest * (1 - SLACK) / bases[1]))
        costs = problem.item_costs(own * bases)
        costs = np.where((costs[0] + costs[1]) / 2 < self._ideal, self._ideal, costs).sum(axis=2)
        ends = bases[..., 0]
        return chord(*ends, *(costs + problem.joint_cost / ends))[0]

    def _paths(self, start: Floats, steps: Floats, finish: Floats) -> tuple[Floats, Ints]:
        """Return the least cost of a path through each multiplier, and the stops of the shortest path."""
        size = start.shape[-1]
        not_forward, standing = _not_forward(size)
        np.copyto(steps, standing, where=not_forward)
        # numpy is far quicker to take the least along the first axis.
        by_source = np.ascontiguousarray(steps.transpose(2, 0, 1, 3))
        by_target = np.ascontiguousarray(steps.transpose(3, 0, 1, 2))
        forward, backward = [start.copy()], [finish]
        if self._multiples:  # the first group is on the base period, or is left empty
            forward[0][..., 1:] = np.inf
        for _ in range(self._groups - 1):
            forward.append(
                np.minimum(start, (forward[-1].transpose(2, 0, 1)[..., None] + by_source).min(axis=0))
            )
            backward.append((backward[-1].transpose(2, 0, 1)[..., None] + by_target).min(axis=0))
            self._problem.work.spend(6 * steps.size, calls=15)
            if (
                len(forward) > 6
                and (forward[-1] == forward[-2]).all()
                and (backward[-1] == backward[-2]).all()
            ):
                break
        further = np.minimum(self._groups - 1 - np.arange(len(forward)), len(backward) - 1)
        through = (np.array(forward) + np.array(backward)[further]).min(axis=0)
        end, row = BOTH_ENDS, np.arange(start.shape[1])
        path = [(forward[-1] + finish).argmin(axis=-1)]
        for reached in forward[-2::-1]:
            via = reached + steps[end, row, :, path[-1]]
            path.append(
                np.where(start[end, row, path[-1]] <= via.min(axis=-1), path[-1], via.argmin(axis=-1))
            )
        return through, np.array(path[::-1]).transpose(1, 2, 0)

    def _try(self, label: Ints, multipliers: Floats, ends: Floats) -> Floats:
        """Cost each row's groups on their best base, and keep the best plan.

        Return the bases just outside those on which each row's multipliers meet every limit.
        """
        problem, members = self._problem, label[:, None] == np.arange(multipliers.shape[1])[:, None]
        used = members.any(axis=2)
        low, high = self._menu.shortest, NEVER
        if not problem.plain:
            shortest = np.where(members, self._shortest, 0).max(axis=2)
            longest = np.where(members, self._longest, NEVER).min(axis=2)
            if self._multiples:  # one that stands for a gap may have to move into it
                multipliers = np.minimum(multipliers, np.maximum(longest * (1 + SLACK) // ends[:, :1], 1))
                multipliers = np.maximum(multipliers, np.ceil(shortest * (1 - SLACK) / ends[:, 1:]))
            low = (shortest / multipliers).max(axis=1, initial=self._menu.shortest)
            high = (longest / multipliers).min(axis=1)
        a = (members @ problem.a * multipliers).sum(axis=1)
        b = ((members @ problem.b + problem.group_cost * used) / multipliers).sum(axis=1) + problem.joint_cost
        bases = np.maximum(np.minimum(np.sqrt(ratio_of(a, b)), high), low)
        off_base = (used & (multipliers > 1)).sum(axis=1)
        allowed = (low <= high * (1 + SLACK)) & (off_base <= self._groups - self._multiples)
        costs = np.where(allowed, a * bases + b / bases, np.inf)
        if costs[row := costs.argmin()] < self._best.cost * (1 - ROUNDING):
            # Of equal plans the longest base is kept: it is the one that a planner would name.
            common = float(np.gcd.reduce(multipliers[row, used[row]].astype(np.int64)))
            cost, base = float(costs[row]), float(bases[row]) * common
            self._best = Found(cost, cost, multipliers[row] / common * base, label[row], base)
        inside = low * (1 - 8 * SLACK) > ends[:, 0]
        return np.asarray(np.where(inside, low * (1 - 4 * SLACK), high * (1 + 4 * SLACK)))

    def _narrowed(self, ranges: Ranges, bounds: Floats, beside: Bools, meeting: Floats) -> Ranges:
        """Keep the multipliers and gaps that might beat the best plan, and divide the most promising gaps."""
        multipliers, live = ranges.multipliers, ranges.open_gap & (bounds[1] < self._enough)
        keep = live | (bounds[0] < self._enough)
        keep[:, 1:] |= live[:, :-1]
        keep[:, 1:] &= multipliers[:, 1:] > multipliers[:, :-1]
        keep[:, 0] = True
        rank = np.where(live, bounds[1], np.inf).argsort(axis=1, kind="stable").argsort(axis=1)
        widths = _widths(multipliers) * (live & (beside | (rank < DIVIDED * (self._groups + 1))))
        finer = multipliers[..., None] + np.floor(widths[..., None] * np.arange(PARTS) / PARTS)
        kept = np.concatenate([keep[..., None], finer[..., 1:] > finer[..., :-1]], axis=2).reshape(
            len(keep), -1
        )
        order = np.argsort(~kept, axis=1, kind="stable")[:, : kept.sum(axis=1).max()]
        rows = np.arange(len(keep))[:, None]
        finer = np.maximum.accumulate((finer.reshape(kept.shape) * kept)[rows, order], axis=1)
        open_gap = live[rows, order // PARTS] & (_widths(finer) > 1)
        # A range is left whole while the gaps beside its best path are far wider than it is.
        bound, (low, high) = bounds.min(axis=(0, 2)), ranges.ends.T
        widest = (widths / multipliers * beside).max(axis=1)
        return _divided(
            Ranges(bound, ranges.ends, finer, open_gap), meeting, widest > COARSER * (high / low - 1)
        )


@lru_cache(maxsize=64)
def _not_forward(size: int) -> tuple[Bools, Floats]:
    """Return which steps do not go forward, and their costs: 0 to stand still, and inf to go back."""
    return np.tri(size, dtype=bool), np.where(np.eye(size), 0, np.inf)


def _widths(multipliers: Floats) -> Floats:
    """Return the distance from each multiplier to the next in its row, and 0 for the last."""
    widths = np.zeros(multipliers.shape)
    widths[:, :-1] = multipliers[:, 1:] - multipliers[:, :-1]
    return widths


def _divided(ranges: Ranges, meeting: Floats, whole: Bools) -> Ranges:
    """Divide each range evenly, and where a multiplier meets a limit, since an optimum often sits there."""
    low, high = ranges.ends.T
    inner = low * (high / low) ** (np.arange(1, PARTS)[:, None] / PARTS)
    inner = np.where(whole, low, np.minimum(np.maximum([*inner, meeting], low), high))
    periods = np.sort([low, *inner, high], axis=0)
    part, row = (periods[:-1] < periods[1:]).nonzero()
    return ranges.take(row)._replace(ends=np.array([periods[part, row], periods[part + 1, row]]).T)
