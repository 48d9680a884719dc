"""The amounts on which discounts and freight are charged, once the cycles in use are chosen.

Let A, B and V be the sums of a, b and value over the items on a cycle of t. The amounts are

    for a holding discount      A·t, on each cycle
    for an ordering discount    (B + group cost) / t, on each cycle
    for freight                 the sum of V·t over each set of cycles that falls due together
"""

import numpy as np

from cyclewise.solver.costs.calendar_days import TooManyPatternsError, due_together, on_shared_days
from cyclewise.solver.costs.charges import charge_of, charged, slope_range
from cyclewise.solver.costs.problem import Problem
from cyclewise.solver.model import Charge, Floats, Tiers

KINDS = 3
HOLDING, ORDERING, VALUE = range(KINDS)  # the sums of a, b and value
MOST_FACTORS = 2_000_000


class Amounts:
    """Each amount is its `offset` plus `factors` times the sums. Its charge is paid `weight` times a year.

    Many cases are tried at once. Sums are shaped [case, kind, cycle], and amounts and slopes [case, amount].
    """

    def __init__(self, problem: Problem, cycles: Floats) -> None:
        self._charges: list[tuple[Charge, slice]] = []  # each with the run of amounts that it applies to
        self.factors = np.empty((0, KINDS, len(cycles)))  # [amount, kind, cycle]
        self.offset = np.empty(0)
        self.weight = np.empty(0)
        once = np.ones(1)
        alone = list(zip(cycles.tolist(), np.eye(len(cycles))[:, None], strict=True))
        if problem.holding_discount is not None:
            for days, own in alone:
                self._add(charge_of(problem.holding_discount, days), HOLDING, own * days, once)
        if problem.ordering_discount is not None:
            for days, own in alone:
                self._add(charge_of(problem.ordering_discount, days), ORDERING, own / days, once)
                self.offset[-1] = problem.group_cost / days
        if problem.freight is not None:
            period, steps = on_shared_days(cycles)
            due, share = due_together(tuple(steps.tolist()), problem.work)
            if due.size * len(cycles) > MOST_FACTORS:
                problem.work.spend(100 * due.size)
                raise TooManyPatternsError
            self._add(problem.freight, VALUE, due * cycles, share * problem.days_per_year / period)
        self._flat_factors = self.factors.reshape(len(self.weight), KINDS * len(cycles))
        problem.work.spend(100 * self.factors.size, calls=60)

    def _add(self, charge: Charge, kind: int, factors: Floats, weight: Floats) -> None:
        """Add amounts with these factors, shaped [amount, cycle], on one kind of sum."""
        start = len(self.weight)
        if self._charges and self._charges[-1][0] is charge:
            _, same_charge = self._charges.pop()
            start = same_charge.start
        rows = np.zeros((len(weight), *self.factors.shape[1:]))
        rows[:, kind] = factors
        self.factors = np.concatenate([self.factors, rows])
        self.weight = np.concatenate([self.weight, weight])
        self.offset = np.concatenate([self.offset, np.zeros(len(weight))])
        self._charges.append((charge, slice(start, len(self.weight))))

    def of(self, sums: Floats) -> Floats:
        """Return the amounts that these sums make."""
        return self.offset + sums.reshape(len(sums), -1) @ self._flat_factors.T

    def paid(self, amounts: Floats) -> Floats:
        """Return the charge on each amount."""
        paid = np.empty(amounts.shape)
        for charge, some in self._charges:
            paid[:, some] = charged(charge, amounts[:, some])
        return paid

    def slopes(self, low: Floats, high: Floats) -> Floats:
        """Return the least and the greatest slope of each charge on these ranges, along a new first axis."""
        slopes = np.empty((2, *low.shape))
        for charge, some in self._charges:
            slopes[:, :, some] = slope_range(charge, low[:, some], high[:, some])
        return slopes

    def rates(self, slopes: Floats) -> Floats:
        """Return what a unit of each sum costs a year at these slopes, shaped [case, cycle, kind]."""
        rates = (slopes * self.weight) @ self._flat_factors
        return rates.reshape(len(slopes), KINDS, -1).transpose(0, 2, 1)

    def branching_point(self, index: int, low: float, amount: float, high: float) -> float:
        """Return where to divide a range: the start of a tier nearest to `amount`, or else `amount`."""
        charge = next(charge for charge, some in self._charges if index < some.stop)
        if not isinstance(charge, Tiers):
            return amount
        starts = [start for start in charge.starts if low < start < high]
        return min(starts, key=lambda start: abs(start - amount), default=amount)
