"""Plans for all suppliers together: within caps on stock value and order lines, and cost against stock."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from cyclewise.errors import InputError, option_name
from cyclewise.solver.buying.buying_rules import check_unit_costs
from cyclewise.solver.buying.cap_closing import improve, prove
from cyclewise.solver.buying.cap_prices import (
    ANNUAL_COST,
    ORDER_LINES,
    STOCK_VALUE,
    CapSearch,
    NoPlanError,
    Purchase,
    Weighted,
    best_under,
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
# How near (relative) to their best the prices on the caps are brought, before the closing search.
PRICE_GAP = 1e-5
# A plan that is only compared with the chosen one has rougher prices, and this share of the work.
ROUGH_PRICE_GAP = 1e-4
ROUGH_SHARE = 1 / 4
# The trade-off goes down to about this share of the stock that the cheapest plan holds.
LEAST_STOCK_SHARE = 0.15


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
        suppliers = [supplier.with_groups(groups) for supplier in self._search.suppliers]
        self._search.work.allow(ROUGH_SHARE * _budget(self._parts))
        try:
            first = best_under(suppliers, self._search.priced.weights, ROUGH_PRICE_GAP / 10)
            search = _within(suppliers, _caps(max_stock_value, max_lines), first, ROUGH_PRICE_GAP)
        except (NoPlanError, InputError):
            return None
        return _solutions(self._parts, search)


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
    suppliers, uncapped = _uncapped(
        parts, CAPS[ORDER_LINES if max_stock_value is None else STOCK_VALUE], labels
    )
    search = _within(suppliers, _caps(max_stock_value, max_lines), uncapped, PRICE_GAP)
    cap_cost = max(search.least - float(uncapped.totals[ANNUAL_COST]), 0.0)
    solutions = guarded_within_caps(parts, _solutions(parts, search), max_stock_value, max_lines)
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
            supplier, found = plan_under_rules(items, policy, work, rule)
        except InputError as fault:
            if label is not None:
                fault.places.append(f"In the plan for {label}")
            raise
        supplier.forget_table()
        suppliers.append(supplier)
        plans.append(found)
    return suppliers, Weighted.of(suppliers, plans)


def _within(suppliers: list[Supplier], caps: Floats, first: Weighted, gap: float) -> CapSearch:
    """Return a finished search for the least cost within the caps, or raise an InputError."""
    search = CapSearch(suppliers, ANNUAL_COST, caps, first, gap)
    search.raise_bound(widenings=2)
    improve(search)
    if search.best is None:
        search.offer(_any_within(suppliers, caps))
        search.raise_bound()
        improve(search)
    prove(search)
    return search


def _solutions(parts: Parts, search: CapSearch) -> list[Solution]:
    assert search.best is not None
    proven = float(np.clip(search.bound / search.least, 0, 1)) if search.least else 1.0
    return [
        solution_of(items, policy, supplier, plan.days, proven * plan.totals[ANNUAL_COST], plan.lot)
        for (items, policy), supplier, plan in zip(parts, search.suppliers, search.best, strict=True)
    ]


def _any_within(suppliers: list[Supplier], caps: Floats) -> list[Purchase]:
    """Return a plan within the caps, whatever it costs, or raise an InputError that names the least cap."""
    least = {}
    for total in (ORDER_LINES, STOCK_VALUE):
        if caps[total] < np.inf:
            least[total] = best_under(suppliers, only(total))
            _check_cap(total, caps[total], least[total].totals[total], least[total].bound)
    if len(least) == 1:
        return least.popitem()[1].purchases

    # Both caps can be met if the least stock within the cap on lines is within its own.
    line_cap = _caps(None, caps[ORDER_LINES])
    search = CapSearch(suppliers, STOCK_VALUE, line_cap, least[STOCK_VALUE], PRICE_GAP)
    search.offer(least[ORDER_LINES].purchases)
    search.raise_bound()
    improve(search)
    if search.least > caps[STOCK_VALUE]:
        prove(search)
    assert search.best is not None
    beside = f" together with {option_name(CAPS[ORDER_LINES])}"
    _check_cap(STOCK_VALUE, caps[STOCK_VALUE], totals_of(search.best)[STOCK_VALUE], search.bound, beside)
    return search.best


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
    cost, stock, _ = uncapped.totals.tolist()
    found = [_point(uncapped)]
    # Stock falls about as the square root of its holding cost rises, so these prices space it evenly.
    for place, share in enumerate(np.linspace(1, LEAST_STOCK_SHARE, points)[1:].tolist(), 1):
        price = cost / (2 * stock or 1.0) * (share**-2 - 1)
        suppliers[0].work.allow(ROUGH_SHARE * _budget(parts))
        with portion(place / points, (place + 1) / points):
            found.append(_point(best_under(suppliers, Weights(stock=price))))
    found.sort(key=lambda point: point.stock_value)
    return [found[0], *(more for less, more in pairwise(found) if more.cost < less.cost * (1 - TOLERANCE))]


def _point(priced: Weighted) -> TradeoffPoint:
    cost, stock, _ = priced.totals.tolist()
    return TradeoffPoint(stock, cost, min(priced.bound - priced.weights.stock * stock, cost))
