"""Plans for all suppliers together: within caps on stock value and order lines, and cost against stock."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from cyclewise.errors import InputError, option_name
from cyclewise.solver.buying.buying_rules import check_unit_costs
from cyclewise.solver.buying.cap_closing import NEAR, approach, prove
from cyclewise.solver.buying.cap_prices import (
    ANNUAL_COST,
    ORDER_LINES,
    STOCK_VALUE,
    SUPPLIER_GAP,
    CapSearch,
    NoPlanError,
    Purchase,
    Weighted,
    best_under,
    fair_share,
    only,
    totals_of,
)
from cyclewise.solver.buying.item_terms import REACH, Weights
from cyclewise.solver.buying.supplier_search import Supplier
from cyclewise.solver.claims import guarded_within_caps
from cyclewise.solver.model import Floats, Items, Policy
from cyclewise.solver.solution import TOLERANCE, Solution
from cyclewise.solver.solving import plan_under_rules, solution_of
from cyclewise.solver.work_budget import Work, budget, portion

Parts = Sequence[tuple[Items, Policy]]
CAPS = {STOCK_VALUE: "max_stock_value", ORDER_LINES: "max_lines"}
SMALLEST_CAP = 1e-30
# A plan that is only compared with the chosen one has this share of the work.
VARIED_SHARE = 1 / 4
# With less than this share of its work left, a search settles for prices that give a plan near the bound.
HURRY_SHARE = 0.85
# Caps that are not met after the prices' box has been widened so often are tested for whether they can be.
MOST_WIDENINGS = 2
ROUGH_GAP = 0.5  # with which a supplier's search settles for its first real plan
# The trade-off goes down to about this share of the stock that the cheapest plan holds.
LEAST_STOCK_SHARE = 0.15
# It aims to take this share of a plan's work in all, by striding over up to so many of its points.
TRADEOFF_SHARE = 0.4
LONGEST_STRIDE = 4


@dataclass(frozen=True, eq=False)
class CappedPlan:
    """The best plan within the caps. Its bound holds for the total, and is shared among the solutions."""

    solutions: list[Solution]
    cap_cost: float  # a year, above the best plan without the caps
    _parts: Parts = field(repr=False)
    _search: CapSearch = field(repr=False)

    def varied(
        self, groups: int | None, max_stock_value: float | None = None, max_lines: float | None = None
    ) -> list[Solution] | None:
        """Plan again with other values of the same caps, or other groups, starting from this plan's prices.

        Return None where no plan fits. A minimum order that this plan keeps to is never left out.
        """
        search = self._search
        suppliers = [supplier.with_groups(groups) for supplier in search.suppliers]
        allowed = VARIED_SHARE * _budget(self._parts)
        search.work.allow(allowed)
        try:
            known = search.known
            if any(supplier.policy.groups != groups for supplier in search.suppliers):
                known = [best_under(suppliers, search.priced.weights, SUPPLIER_GAP)]
            varied = _within(suppliers, _caps(max_stock_value, max_lines), known, allowed)
        except (NoPlanError, InputError):
            return None
        return _solutions(self._parts, varied)

    def tradeoff(self, points: int = 12) -> list["TradeoffPoint"]:
        """Do as the function `tradeoff` does, but start from what this search has found."""
        suppliers = [supplier.with_groups(supplier.policy.groups) for supplier in self._search.suppliers]
        return _tradeoff(suppliers, self._search.known[0], points, _budget(self._parts))


@dataclass(frozen=True)
class TradeoffPoint:
    """A plan's stock value and cost, and a bound on the cost of any plan with no more stock."""

    stock_value: float
    cost: float
    lower_bound: float


def solve_capped(
    parts: Parts,
    max_stock_value: float | None = None,
    max_lines: float | None = None,
    labels: Sequence[str | None] = (),
) -> CappedPlan:
    """Return the cheapest plans whose totals keep within the caps, or raise an InputError.

    `labels` name the parts in messages.
    """
    rule = CAPS[ORDER_LINES if max_stock_value is None else STOCK_VALUE]
    suppliers, uncapped = _uncapped(parts, rule, labels)
    search = _within(suppliers, _caps(max_stock_value, max_lines), [uncapped], _budget(parts))
    cap_cost = max(search.least - float(uncapped.totals[ANNUAL_COST]), 0.0)
    kept_to = [(items, supplier.policy) for (items, _), supplier in zip(parts, suppliers, strict=True)]
    solutions = guarded_within_caps(kept_to, _solutions(parts, search), max_stock_value, max_lines)
    return CappedPlan(solutions, cap_cost, parts, search)


def _budget(parts: Parts) -> float:
    return 2 * budget(sum(len(items) for items, _ in parts))


def _caps(max_stock_value: float | None, max_lines: float | None) -> Floats:
    """Return a cap for each of the three totals, with inf for none."""
    caps = (None, max_stock_value, max_lines)
    return np.array([np.inf if cap is None else max(cap, SMALLEST_CAP) for cap in caps])


def _uncapped(parts: Parts, rule: str, labels: Sequence[str | None]) -> tuple[list[Supplier], Weighted]:
    """Return the suppliers, which share one budget of work, and their best plans without the caps."""
    work = Work()
    work.allow(_budget(parts))
    suppliers = []
    plans = []
    for (items, policy), label in zip(parts, labels or [None] * len(parts), strict=True):
        try:
            if rule == CAPS[STOCK_VALUE]:
                check_unit_costs(items, rule)
            with work.at_most(fair_share(len(items), len(parts))):
                supplier, found = plan_under_rules(items, policy, work, rule)
        except InputError as fault:
            if label is not None:
                fault.places.append(f"In the plan for {label}")
            raise
        supplier.forget_table()
        suppliers.append(supplier)
        plans.append(found)
    return suppliers, Weighted.of(suppliers, plans)


def _within(suppliers: list[Supplier], caps: Floats, known: list[Weighted], allowed: float) -> CapSearch:
    """Return a finished search for the least cost within the caps, or raise an InputError.

    `allowed` is the work that the suppliers were given for it.
    """
    search = CapSearch(suppliers, ANNUAL_COST, caps, known)
    approach(search, HURRY_SHARE * allowed, MOST_WIDENINGS)
    if search.best is None:
        search.offer(_any_within(suppliers, caps, allowed))
        search.work.allow(allowed)
        approach(search, HURRY_SHARE * allowed)
    # The choices of many suppliers on a long list combine in far too many ways to close a small gap.
    if len(suppliers) == 1 or search.work.left >= HURRY_SHARE * allowed or not search.within(NEAR):
        prove(search)
    return search


def _solutions(parts: Parts, search: CapSearch) -> list[Solution]:
    assert search.best is not None
    proven = float(np.clip(search.bound / search.least, 0, 1)) if search.least else 1.0
    return [
        solution_of(items, policy, supplier, plan.days, proven * plan.totals[ANNUAL_COST], plan.lot)
        for (items, policy), supplier, plan in zip(parts, search.suppliers, search.best, strict=True)
    ]


def _any_within(suppliers: list[Supplier], caps: Floats, allowed: float) -> list[Purchase]:
    """Return a plan within the caps, whatever it costs, or raise an InputError that names the least cap."""
    suppliers[0].work.allow(allowed)
    least = {}
    if caps[ORDER_LINES] < np.inf:
        least[ORDER_LINES] = _few_lines(suppliers, caps[ORDER_LINES])
    if caps[STOCK_VALUE] < np.inf:
        least[STOCK_VALUE] = _least(suppliers, STOCK_VALUE, caps[STOCK_VALUE])
    if len(least) == 1:
        return least.popitem()[1].purchases

    # Both caps can be met if the least stock within the cap on lines is within its own.
    line_cap = _caps(None, caps[ORDER_LINES])
    search = CapSearch(suppliers, STOCK_VALUE, line_cap, [least[STOCK_VALUE]])
    search.offer(least[ORDER_LINES].purchases)
    approach(search, hurry_from=0)
    if search.least > caps[STOCK_VALUE]:
        prove(search)
    assert search.best is not None
    beside = f" together with {option_name(CAPS[ORDER_LINES])}"
    _check_cap(STOCK_VALUE, caps[STOCK_VALUE], totals_of(search.best)[STOCK_VALUE], search.bound, beside)
    return search.best


def _few_lines(suppliers: list[Supplier], cap: float) -> Weighted:
    """Return plans within a cap on lines. Any will do, and the fewest are slow to find on endless cycles."""
    rough = best_under(suppliers, only(ORDER_LINES), ROUGH_GAP)
    return rough if rough.totals[ORDER_LINES] <= cap else _least(suppliers, ORDER_LINES, cap)


def _least(suppliers: list[Supplier], total: int, cap: float) -> Weighted:
    """Return the plans with the least of one total, or raise an InputError if that is over its cap."""
    least = best_under(suppliers, only(total))
    _check_cap(total, cap, least.totals[total], least.bound)
    return least


def _check_cap(total: int, cap: float, least: float, bound: float, beside: str = "") -> None:
    """Raise an InputError if the least total that was found is over its cap. None is under `bound`."""
    if least <= cap * (1 + REACH):
        return
    fault = "No plan keeps" if bound > cap else "No plan was found"
    which = "that can be met" if bound >= least * (1 - 1e3 * TOLERANCE) else "for which a plan was found"
    rounded_up = math.ceil(least * (1 - REACH / 2) * 100) / 100
    raise InputError(
        f"{fault} within {option_name(CAPS[total])} of {cap:,.2f}{beside}. The least {which} is "
        f"{rounded_up:,.2f}. Raise it, or allow more cycles or groups.",
        option=CAPS[total],
    )


def tradeoff(parts: Parts, points: int = 12, labels: Sequence[str | None] = ()) -> list[TradeoffPoint]:
    """Return up to so many plans by rising stock value, from near the least stock to the least cost.

    Each is the best at some price on stock, so no plan with as little stock is cheaper.
    """
    with portion(0, 1 / points):
        suppliers, uncapped = _uncapped(parts, CAPS[STOCK_VALUE], labels)
    return _tradeoff(suppliers, uncapped, points, _budget(parts))


def _tradeoff(
    suppliers: list[Supplier], uncapped: Weighted, points: int, allowed: float
) -> list[TradeoffPoint]:
    """Work out the points. Where each takes long, leave out some at even steps, rather than their proofs."""
    work = suppliers[0].work
    began = work.spent
    cost, stock, _ = uncapped.totals.tolist()
    # Stock falls about as the square root of its holding cost rises, so these prices space it evenly.
    prices = cost / (2 * stock or 1.0) * (np.linspace(1, LEAST_STOCK_SHARE, points) ** -2 - 1)
    found = [_point(uncapped)]
    place = 0
    stride = 1
    while place < points - 1:
        following = place + stride
        if points - 1 - following < stride / 2:  # a point so near the last would add little
            following = points - 1
        work.allow(allowed / 2)
        with portion((place + 1) / points, (following + 1) / points):
            found.append(_point(best_under(suppliers, Weights(stock=float(prices[following])))))
        place = following
        usual_work = (work.spent - began) / (len(found) - 1)
        stride = min(int(usual_work * points / (TRADEOFF_SHARE * allowed)) + 1, LONGEST_STRIDE)
    found.sort(key=lambda point: point.stock_value)
    return [found[0], *(more for less, more in pairwise(found) if more.cost < less.cost * (1 - TOLERANCE))]


def _point(priced: Weighted) -> TradeoffPoint:
    cost, stock, _ = priced.totals.tolist()
    return TradeoffPoint(stock, cost, min(priced.bound - priced.weights.stock * stock, cost))
