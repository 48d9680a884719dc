"""Choose one option for each item at least cost, within limits on sums.

`cost` has a row for each option and a column for each item, and `uses` has such a table for each limit.

Put a price p ≥ 0 on each limit, and start each item on the option with the least cost + p·use. Any choice
then costs exactly

    floor + paid − p·excess

Here `excess` is its total use less the limits, `paid` ≥ 0 is what its items' priced costs are above their
starts', and `floor` is the start's cost + p·(the start's excess). A choice within the limits has no positive
excess, so none costs less than the floor. The closing search moves one item at a time, those nearest to a tie
first, and keeps each partial choice that could still beat the best so far.
"""

from typing import NamedTuple

import numpy as np

from cyclewise.solver.model import Bools, Floats, Ints
from cyclewise.solver.search_result import GAP
from cyclewise.solver.work_budget import Work

MOST_STATES = 4_000
# With no work left, the search keeps so many states, and stops after so many items if it has a choice.
HURRIED_STATES = 30
HURRIED_ITEMS = 100
PRICE_ROUNDS = 4  # over several limits, one at a time
NO_MOVE = 1e100  # the rate for a change of use that no item offers


class Packed(NamedTuple):
    """The best choice found under the ceiling, and a lower bound on every choice within the limits."""

    cost: float  # inf if none was found
    bound: float
    options: Ints | None


class Priced(NamedTuple):
    """Prices on the limits, and the start that they give."""

    floor: float  # inf if some limit cannot be met
    prices: Floats
    start: Ints
    excess: Floats  # the start's, for each limit


def price_limits(cost: Floats, uses: Floats, limits: Floats, work: Work) -> Priced:
    """Find prices that give a high floor. With one limit, it is the highest."""
    prices = np.zeros(len(limits))
    items = np.arange(cost.shape[1])
    start = cost.argmin(axis=0)
    excess = uses[:, start, items].sum(axis=1) - limits
    work.spend(5 * cost.size, calls=8)
    if (excess > 0).any():
        settled = 0
        for limit in list(range(len(limits))) * PRICE_ROUNDS:
            before = prices[limit]
            prices[limit] = 0
            prices[limit] = _least_price(_charged(cost, uses, prices), uses[limit], limits[limit])
            work.spend(25 * cost.size, calls=15 + 8 * len(cost))
            if prices[limit] == np.inf:
                return Priced(np.inf, prices, start, excess)
            settled = settled + 1 if prices[limit] == before else 1
            if settled == len(limits):
                break
        start = _charged(cost, uses, prices).argmin(axis=0)
        excess = uses[:, start, items].sum(axis=1) - limits
    return Priced(float(cost[start, items].sum() + prices @ excess), prices, start, excess)


def _charged(cost: Floats, uses: Floats, prices: Floats) -> Floats:
    for price, use in zip(prices.tolist(), uses, strict=True):
        if price:
            cost = cost + price * use
    return cost


def _least_price(cost: Floats, use: Floats, limit: float) -> float:
    """Return the least price on use at which the cheapest options keep within the limit; inf if none does.

    As the price rises, each item moves along the lower convex hull of its options, shedding use at each move.
    """
    items = np.arange(cost.shape[1])
    option = cost.argmin(axis=0)
    paid = cost[option, items]
    used = use[option, items]
    excess = used.sum() - limit
    if excess <= 0:
        return 0.0
    least_use = use.min(axis=0, where=cost < np.inf, initial=np.inf)
    if least_use.sum() > limit:
        return np.inf
    move_prices = [np.empty(0)]
    move_sheds = [np.empty(0)]
    while len(items := (used > least_use).nonzero()[0]):
        shed = used[items] - use.take(items, axis=1)
        extra = cost.take(items, axis=1) - paid[items]
        price = np.divide(extra, shed, out=np.full(shed.shape, np.inf), where=shed > 0)
        option = price.argmin(axis=0)
        moving = np.arange(len(items))
        move_prices.append(price[option, moving])
        move_sheds.append(shed[option, moving])
        paid[items] = cost[option, items]
        used[items] = use[option, items]
    prices = np.concatenate(move_prices)
    order = prices.argsort(kind="stable")
    enough = np.concatenate(move_sheds)[order].cumsum().searchsorted(excess)
    return max(float(prices[order[min(enough, len(order) - 1)]]), 0.0)


def cheapest(
    cost: Floats, uses: Floats, limits: Floats, ceiling: float, work: Work, gap: float = GAP
) -> Packed:
    """Return the cheapest choice under `ceiling`, to within a relative `gap`."""
    priced = price_limits(cost, uses, limits, work)
    if priced.floor >= ceiling:
        return Packed(np.inf, priced.floor, None)
    if not priced.prices.any() and (priced.excess <= 0).all():
        return Packed(priced.floor, priced.floor, priced.start)
    search = _Closing(_Moves(cost, uses, priced, ceiling), priced, ceiling, work, gap)
    options, bound = search.run()
    if options is None:
        return Packed(np.inf, bound, None)
    total = float(cost[options, np.arange(len(options))].sum())
    return Packed(total, min(bound, total), options)


class _Moves:
    """What moving each item from its start would pay and change, and the order in which to try the items."""

    def __init__(self, cost: Floats, uses: Floats, priced: Priced, ceiling: float) -> None:
        items = np.arange(cost.shape[1])
        change = uses - uses[:, priced.start, items][:, None]
        self.paid = np.maximum(_charged(cost - cost[priced.start, items], change, priced.prices), 0)
        self.change = np.where(self.paid < ceiling - priced.floor, change, 0)

        moves = self.change != 0
        rate = np.divide(self.paid, np.abs(self.change), out=np.full(change.shape, NO_MOVE), where=moves)
        movable = np.flatnonzero(moves.any(axis=(0, 1)))
        from_tie = (rate.min(axis=1) / (priced.prices[:, None] + 1 / NO_MOVE)).min(axis=0)
        self.order = movable[from_tie[movable].argsort(kind="stable")]
        # An option that changes no use is never better than the start.
        self.paid[~moves.any(axis=0)] = np.inf
        self.least_paid = self.paid.min(axis=0)
        self.paid[priced.start, items] = 0

        # Entry k of these is about the items from the kth in that order on, and has a row for each limit:
        # the least that they charge to shed a unit, the least to take up a unit, and the most that they shed.
        shedding = np.where(self.change < 0, rate, NO_MOVE).min(axis=1)
        taking = np.where(self.change > 0, rate, NO_MOVE).min(axis=1)
        self.shed_rate = self._onward(np.minimum, shedding, NO_MOVE)
        # A unit of a limit that is left unused costs its price.
        self.slack_rate = np.minimum(self._onward(np.minimum, taking, NO_MOVE), priced.prices[:, None])
        self.most_shed = self._onward(np.add, -self.change.min(axis=1), 0.0)

    def _onward(self, combine: np.ufunc, by_item: Floats, last: float) -> Floats:
        backwards = np.full((len(self.order) + 1, len(by_item)), last)
        backwards[1:] = by_item.T[self.order[::-1]]
        return np.asarray(combine.accumulate(backwards)[::-1, :, None])


class _Step(NamedTuple):
    """How the states arose when one item was taken up."""

    item: int
    offered: Ints  # the item's options
    earlier: int  # how many states there were
    kept: Ints  # for each new state, its place in `offered` × `earlier` + the number of its earlier state


class _Closing:
    """The closing search. A state is a whole choice, in which the items not yet taken up are on their starts.

    All costs here are measured from the floor.
    """

    def __init__(self, moves: _Moves, priced: Priced, ceiling: float, work: Work, gap: float) -> None:
        self._moves = moves
        self._priced = priced
        self._work = work
        self._gap = gap
        self._ceiling = ceiling
        self._paid = np.zeros(1)
        self._excess = priced.excess[:, None]  # by limit and state
        self._steps: list[_Step] = []
        self._best = ceiling - priced.floor
        self._best_state: tuple[int, _Step] | None = None  # with the number of steps before its own
        self._dropped = np.inf  # the least bound of any state that was given up
        work.spend(60 * moves.change.size, calls=50)

    def run(self) -> tuple[Ints | None, float]:
        """Return the best choice under the ceiling, if one is found, and a lower bound on all choices."""
        # Leaving the first item on its start puts the start itself to the test.
        self._take_up(0, self._priced.start[:1], 0)
        least_paid = self._moves.least_paid.tolist()
        for done, item in enumerate(self._moves.order.tolist(), 1):
            if not len(self._paid):
                break
            if least_paid[item] < self._best:
                (offered,) = (self._moves.paid[:, item] < self._best).nonzero()
                self._take_up(item, offered, done)
        options = self._best_options()
        least = self._ceiling if options is None else self._priced.floor + self._best
        return options, min(least, self._priced.floor + self._dropped)

    def _take_up(self, item: int, offered: Ints, done: int) -> None:
        """Extend every state by each of an item's options. The first `done` items are then settled."""
        moves = self._moves
        count = len(self._paid)
        # The new states are in order of option, and then of earlier state.
        paid = (moves.paid[offered, item, None] + self._paid).ravel()
        excess = (moves.change[:, offered, item, None] + self._excess[:, None]).reshape(-1, len(paid))
        self._work.spend(120 * excess.size, calls=25)

        cost = paid - self._priced.prices @ excess
        cost_within = np.where((excess <= 0).all(axis=0), cost, np.inf)
        best = int(cost_within.argmin())
        if cost_within[best] < self._best:
            self._best = float(cost_within[best])
            self._best_state = len(self._steps), _Step(item, offered, count, np.array([best]))

        # For each limit, an excess must be shed, and a slack must be taken up or be paid for.
        to_come = np.maximum(excess * moves.shed_rate[done], -excess * moves.slack_rate[done])
        bounds = paid + to_come.max(axis=0)
        can_fit = (excess <= moves.most_shed[done]).all(axis=0)
        kept = self._worth_keeping(_undominated(can_fit & (bounds < self._best), cost, excess), bounds, done)
        self._steps.append(_Step(item, offered, count, kept))
        self._paid = paid[kept]
        self._excess = excess.take(kept, axis=1)

    def _worth_keeping(self, states: Ints, bounds: Floats, done: int) -> Ints:
        """Give up the states that cannot gain the gap, and any for which there is no room or no work left."""
        most = MOST_STATES
        if self._work.exhausted:
            most = 0 if done > HURRIED_ITEMS and self._best < np.inf else HURRIED_STATES
        worthwhile = self._best * (1 - self._gap) - self._gap * abs(self._priced.floor)
        most = min(most, int(np.count_nonzero(bounds[states] < worthwhile)))
        if len(states) <= most:
            return states
        states = states[bounds[states].argsort(kind="stable")]
        self._dropped = min(self._dropped, float(bounds[states[most]]))
        return states[:most]

    def _best_options(self) -> Ints | None:
        if self._best_state is None:
            return None
        depth, last = self._best_state
        options = self._priced.start.copy()
        chosen: dict[int, int] = {}
        state = 0
        for step in [last, *reversed(self._steps[:depth])]:
            place, state = divmod(int(step.kept[state]), step.earlier)
            chosen.setdefault(step.item, step.offered[place])
        options[list(chosen)] = list(chosen.values())
        return options


def _undominated(promising: Bools, cost: Floats, excess: Floats) -> Ints:
    """Return the promising states. Under a single limit, leave out any that another beats on cost and use."""
    states = promising.nonzero()[0]
    if len(excess) > 1 or len(states) < 2:
        return states
    states = states[excess[0, states].argsort(kind="stable")]
    cost = cost[states]
    cheaper = cost[1:] < np.minimum.accumulate(cost[:-1])
    return np.concatenate([states[:1], states[1:][cheaper]])
