"""Say how a supplier's minimum order and delivery fee fall on real orders, where the plan's cost differs.

The cost counts each item in a delivery at its average need. Whole packs make orders fewer and larger than
that, so real orders can meet a threshold that the average misses. The calendar steps through a year of them.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from cyclewise.planning.calendar import Calendar
from cyclewise.planning.subplan import UNDER_MINIMUM, Subplan
from cyclewise.solver.buying.item_terms import REACH
from cyclewise.wording import listed

# Fees that differ from the plan's by less than this share of its cost go unremarked.
_NOTICEABLE = 0.02


def _whose(part: Subplan) -> str:
    return "" if part.label is None else f"{part.label}: "


@dataclass(frozen=True, eq=False)
class DeliveryTerms:
    parts: Sequence[Subplan]
    calendar: Calendar

    @cached_property
    def _left_out(self) -> dict[Subplan, list[float]]:
        """Each plan that leaves its minimum out, with the values of any orders in whole packs."""
        values: dict[Subplan, list[float]] = {}
        for part in self.parts:
            if part.solution.most_order_value is not None:
                orders = self.calendar.orders if part.policy.whole_packs else []
                values[part] = [order.value for order in orders if order.by == part.label and order.value]
        return values

    def _reaching(self, part: Subplan) -> int:
        """Count the orders in whole packs that meet a minimum which the plan leaves out."""
        return sum(part.missed(value) != UNDER_MINIMUM for value in self._left_out[part])

    def _met_by_packs(self, part: Subplan) -> bool:
        return 0 < self._reaching(part) == len(self._left_out[part])

    @property
    def never_reached(self) -> set[str | None]:
        """The labels of the plans in which no order can reach the minimum."""
        return {part.label for part in self._left_out if not self._reaching(part)}

    @cached_property
    def out_of_reach(self) -> dict[str | None, str]:
        """A sentence for each plan whose minimum order cannot be reached, by its label."""
        return {
            part.label: self._why_left_out(part) for part in self._left_out if not self._met_by_packs(part)
        }

    def _why_left_out(self, part: Subplan) -> str:
        most = part.solution.most_order_value or 0.0
        purchases = float(part.items.demand @ part.column("unit_cost"))
        values = self._left_out[part]
        reaching = self._reaching(part)
        if most >= purchases * (1 - REACH):
            why = f"it is more than a year's purchases, which come to {purchases:,.2f}"
        else:
            order = "the average order" if part.policy.whole_packs else "an order"
            why = f"within the limits on cycles {order} can be worth at most {most:,.2f}"
        minimum = f"{_whose(part)}The minimum order of {part.policy.min_order_value:,.2f}"
        if not reaching:
            return f"{minimum} cannot be reached: {why}. This plan leaves the minimum out."
        return (
            f"{minimum} cannot always be reached: {why}. This plan leaves the minimum out. In whole packs, "
            f"{reaching:,} of the calendar's {len(values):,} orders meet it."
        )

    @property
    def met_by_packs(self) -> list[str]:
        """A sentence for each minimum order that the average need misses, but that every real order meets."""
        return [
            f"{_whose(part)}In whole packs, each of the calendar's orders is worth at least "
            f"{min(values):,.2f}, which meets the minimum order of {part.policy.min_order_value:,.2f}."
            for part, values in self._left_out.items()
            if self._met_by_packs(part)
        ]

    @property
    def fees(self) -> list[str]:
        """Point out where the calendar's orders pay more in delivery fees than the cost counts, or less."""
        paid = self.calendar.fees()
        charged = [part for part in self.parts if part.label in paid]
        more = []
        less = []
        for part in charged:
            difference = paid[part.label] - part.costed.fee_cost
            # The year's last delivery may fall either side of its end.
            unremarked = part.policy.delivery_fee + _NOTICEABLE * part.costed.total_cost
            if difference > unremarked:
                more.append(part)
            elif -difference > unremarked and part.policy.whole_packs:
                less.append(part)

        def compared(parts: list[Subplan]) -> str:
            whose = "" if len(parts) == len(self.parts) else f" from {listed([str(p.label) for p in parts])}"
            real = sum(paid[part.label] for part in parts)
            counted = sum(part.costed.fee_cost for part in parts)
            return (
                f"the calendar's orders{whose} pay {real:,.2f} in delivery fees, where the cost counts "
                f"{counted:,.2f}"
            )

        found = []
        if more:
            found.append(
                f"As they stand, {compared(more)}. Order now tops up a short order where that costs less."
            )
        if less:
            total = sum(part.costed.total_cost for part in self.parts)
            total += sum(paid[part.label] - part.costed.fee_cost for part in charged)
            found.append(
                f"Whole packs make real orders larger than the average, so {compared(less)}. "
                f"With the fees that are really paid, the plan costs {total:,.2f} a year."
            )
        return found
