"""A plan within caps on its totals, and the same plan with other numbers of groups or looser caps."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from cyclewise.planning.progress import in_one_step
from cyclewise.planning.subplan import Subplan
from cyclewise.solver import CappedPlan, CurvePoint
from cyclewise.solver.solution import TOLERANCE, Solution

LOOSER = 0.05


def _total(solutions: Sequence[Solution] | None) -> CurvePoint:
    if solutions is None:
        return CurvePoint(math.inf, math.inf)
    cost = math.fsum(each.plan.total_cost for each in solutions)
    return CurvePoint(cost, math.fsum(each.lower_bound for each in solutions))


@dataclass(frozen=True, eq=False)
class Capped:
    """The plan within the caps, which remembers the other numbers of groups that it has tried."""

    parts: Sequence[Subplan]
    caps: Mapping[str, float]  # by option
    found: CappedPlan  # from which the other plans start
    _tried: dict[int, list[Solution] | None] = field(default_factory=dict)  # by groups

    @property
    def total(self) -> CurvePoint:
        return _total([part.solution for part in self.parts])

    @property
    def uncapped_cost(self) -> float:
        return _total(self.found.solutions).cost - self.found.cap_cost

    @property
    def _used(self) -> int:
        return max(len(part.costed.group_cycles) for part in self.parts)

    def point(self, groups: int) -> CurvePoint:
        """Return the least cost within the caps on at most so many groups."""
        if self._used <= groups <= (self.parts[0].policy.groups or groups):
            return self.total
        if groups not in self._tried:
            self._tried[groups] = self.found.varied(groups, **self.caps)
        return _total(self._tried[groups])

    def or_fewer_groups(self, most: int) -> "Capped":
        """Try fewer groups until their bound rules them out, so that no plan is dearer than its own curve."""
        best = self
        floor = self.total.lower_bound
        for groups in range(min(self._used - 1, most), 0, -1):
            if floor >= best.total.cost * (1 - TOLERANCE):
                break
            point = in_one_step("trying fewer groups", partial(self.point, groups))
            floor = point.lower_bound
            if point.cost < best.total.cost:
                pairs = zip(self.parts, self._tried[groups] or (), strict=True)
                parts = [replace(old, solution=replace(old.solution, plan=new.plan)) for old, new in pairs]
                best = replace(self, parts=parts)
        return best

    def saving(self, cap: str) -> float:
        """Return what the plan would save in a year if this cap were a little looser."""
        caps = {**self.caps, cap: self.caps[cap] * (1 + LOOSER)}
        return max(self.total.cost - _total(self.found.varied(self.parts[0].policy.groups, **caps)).cost, 0.0)
