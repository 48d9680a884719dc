"""Close the gap that prices leave between the best plan within the caps and the bound.

Under the best prices, call what a supplier's choice of cycles costs above that supplier's own bound its
*loss*. A plan within the caps costs at least the bound plus its suppliers' losses (see `cap_prices`). So only
combinations of choices whose losses add up to less than the gap can beat the best plan. Each is one knapsack,
in which an item's options are its cycles and lots, and the limits are the caps and the deliveries' needs.
"""

from typing import NamedTuple

import numpy as np

from cyclewise.solver.buying.cap_prices import ANNUAL_COST, PRICE_GAP, CapSearch, Purchase
from cyclewise.solver.buying.cost_table import CycleChoice, as_limits
from cyclewise.solver.buying.item_terms import REACH
from cyclewise.solver.buying.knapsack import cheapest
from cyclewise.solver.buying.supplier_search import Supplier
from cyclewise.solver.buying.table_search import MOST_CHOICES
from cyclewise.solver.model import Floats, Ints
from cyclewise.solver.search_result import GAP

PROVEN = 4 * GAP
NEAR = 1e-4  # a gap (relative) that is worth only a short try at a proof
SHORT_TRY = 3e8
MOST_PRICES = 60  # tried in one go
MOST_NEEDS = 16  # in one knapsack


class Options(NamedTuple):
    """One supplier's part of a knapsack. Each option is a cycle and a lot, and has a row in every table."""

    days: Floats  # of each option
    lot: Floats
    totals: Floats  # a table for each of the three totals
    barred: Floats  # inf where an item may not take an option, and otherwise 0
    shared: float  # what the supplier's groups and deliveries cost
    uses: Floats  # a table for each of its deliveries' needs
    limits: Floats


def approach(search: CapSearch, hurry_from: float, most_widenings: float = np.inf) -> None:
    """Bring the bound and the best plan together, as far as prices can.

    Once the work left is under `hurry_from`, a plan that is near the bound will do. Give up if the box of
    prices has been widened more than so many times, and there is still no plan.
    """
    work = search.work
    for _ in range(MOST_PRICES):
        if work.left < hurry_from:
            _improve(search)
            if search.within(NEAR) or (work.exhausted and search.best):
                return
        given_up = search.widenings > most_widenings and not search.best
        if given_up or search.within(PRICE_GAP) or not search.try_prices():
            break
    _improve(search)


def _improve(search: CapSearch) -> None:
    """Look for a better plan: first among the suppliers' plans that were tried, and then by moving items."""
    work = search.work
    if len(search.suppliers) > 1 and not search.within(PROVEN):
        with work.at_most(SHORT_TRY / 6):
            _mix_suppliers(search)
    for purchases in (search.best, search.priced.purchases):
        if purchases and not search.within(PROVEN):
            with work.at_most(SHORT_TRY / 4):
                _pack(search, list(map(_on_same_cycles, search.suppliers, purchases)))


def _mix_suppliers(search: CapSearch) -> None:
    tried = search.tried
    totals = np.array([[each.totals for each in purchases] for purchases in tried]).transpose(2, 0, 1)
    taken = cheapest(totals[search.aim], totals[search.capped], search.limits, search.least, search.work)
    if taken.options is not None:
        search.offer([tried[option][place] for place, option in enumerate(taken.options)])


def prove(search: CapSearch) -> None:
    """Try the combinations of choices that could beat the best plan, and raise the bound by that."""
    with search.work.at_most(SHORT_TRY if search.within(NEAR) else np.inf):
        while not search.within(PROVEN):
            before = search.least
            search.bound = max(search.bound, min(_try_combinations(search), search.least))
            # A better plan leaves fewer combinations, so another try may reach them all.
            if search.work.exhausted or search.least == before:
                return


def _try_combinations(search: CapSearch) -> float:
    """Offer the best plan of each combination, lowest bound first. Return a bound on all plans."""
    priced = search.priced
    start = search.bound_from(priced)
    floor = search.least
    # Each combination so far has a bound, and a row of `picks`: its position in each supplier's `choices`.
    bounds = np.array([start])
    picks = np.zeros((1, 0), dtype=np.intp)
    choices = []
    for supplier, own_bound in zip(search.suppliers, priced.bounds, strict=True):
        if search.work.exhausted:
            return start
        candidates, others = supplier.candidates(own_bound + search.least - start, priced.weights)
        supplier.forget_table()
        choices.append([each.choice for each in candidates])
        floor = min(floor, start + others - own_bound)
        losses = np.maximum([each.bound - own_bound for each in candidates], 0)
        sums = (bounds[:, None] + losses).ravel()
        order = np.argsort(sums, kind="stable")[: np.count_nonzero(sums < search.least)]
        if not len(order):
            return floor
        if len(order) > MOST_CHOICES:
            if search.within(NEAR):
                return start
            floor = min(floor, float(sums[order[MOST_CHOICES]]))
            order = order[:MOST_CHOICES]
        bounds = sums[order]
        picks = np.column_stack([picks[order // len(candidates)], order % len(candidates)])

    for bound, pick in zip(bounds.tolist(), picks.tolist(), strict=True):
        chosen = [own[each] for own, each in zip(choices, pick, strict=True)]
        too_many_needs = sum(len(choice.needs) for choice in chosen) > MOST_NEEDS
        if bound >= search.least * (1 - GAP) or search.work.exhausted or too_many_needs:
            return min(floor, bound)
        packed = _pack(search, list(map(_on_choice, search.suppliers, chosen)))
        floor = min(floor, max(bound, packed))
    return floor


def _options(supplier: Supplier, cycles: Floats) -> Options:
    """Return every cycle with every lot, cycle by cycle, with nothing shared and no needs."""
    terms = supplier.terms
    lots = np.array(terms.lots)
    days = cycles.repeat(len(lots))[:, None]
    lot = np.tile(lots, (len(cycles), 1))
    figures = terms.figures(days, lot)
    totals = np.array([terms.cost(figures), figures.stock * figures.price, figures.lines])

    allowed = terms.allows(days, days)
    if len(lots) > 1:
        # A raised lot is an option of its own only where it makes the item skip dates.
        is_own = np.arange(len(days))[:, None] % len(lots) == 0
        allowed &= is_own | ((lot > terms.own_lot) & (terms.daily * days < lot * (1 - REACH)))
        allowed &= figures.price >= terms.usual_price(cycles[:, None]).repeat(len(lots), axis=0)
    barred = np.where(allowed, 0, np.inf)
    supplier.work.spend(40 * lot.size, calls=100)
    return Options(days[:, 0], lot, totals, barred, 0.0, np.empty((0, *lot.shape)), np.empty(0))


def _on_choice(supplier: Supplier, choice: CycleChoice) -> Options:
    """Return the options that a choice leaves open."""
    options = _options(supplier, supplier.grid.rows.low[choice.rows])
    if choice.needs:
        uses, limits = as_limits(choice.needs, supplier.grid.worth[choice.rows])
        options = options._replace(uses=uses.repeat(len(supplier.terms.lots), axis=1), limits=limits)
    return options._replace(shared=choice.shared)


def _on_same_cycles(supplier: Supplier, purchase: Purchase) -> Options:
    """Return the options that keep a plan's cycles, and its groups too if its deliveries have rules."""
    terms = supplier.terms
    options = _options(supplier, np.unique(purchase.days))
    if supplier.policy.by_value:
        options.barred[options.days[:, None] != purchase.days] = np.inf
    own_costs = terms.cost(terms.figures(purchase.days, purchase.lot)).sum()
    return options._replace(shared=float(purchase.totals[ANNUAL_COST] - own_costs))


def _pack(search: CapSearch, parts: list[Options]) -> float:
    """Offer the best plan on these options, and return a bound on it."""
    ends = np.cumsum([part.lot.shape[1] for part in parts])
    shape = (max(len(part.days) for part in parts), ends[-1])
    limits = np.concatenate([search.limits, *(part.limits for part in parts)])
    aim = np.full(shape, np.inf)
    uses = np.zeros((len(limits), *shape))
    first_need = len(search.limits)
    for part, end in zip(parts, ends, strict=True):
        rows = slice(len(part.days))
        items = slice(end - part.lot.shape[1], end)
        aim[rows, items] = part.totals[search.aim] + part.barred
        uses[: len(search.limits), rows, items] = part.totals[search.capped]
        uses[first_need : first_need + len(part.limits), rows, items] = part.uses
        first_need += len(part.limits)

    shared = sum(part.shared for part in parts) if search.aim == ANNUAL_COST else 0.0
    packed = cheapest(aim, uses, limits, search.least - shared, search.work)
    if packed.options is not None:
        search.offer(list(map(_purchase, search.suppliers, parts, np.split(packed.options, ends[:-1]))))
    return packed.bound + shared


def _purchase(supplier: Supplier, options: Options, taken: Ints) -> Purchase:
    return Purchase.of(supplier, options.days[taken], options.lot[taken, np.arange(len(taken))])
