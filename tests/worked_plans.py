"""Plan a few items by trying every grouping, in plain Python that shares no code with the product.

It gives each item's share of the cost and the other ways to order, so it is the source of the figures that
formulas, the JSON and reports must show. Cycles are in days, and costs are per year.
"""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import combinations, product
from statistics import NormalDist


@dataclass(frozen=True)
class Item:
    id: str
    demand: float
    holding: float
    order: float
    price: float | None = None
    today: float | None = None
    pack: float | None = None
    sd: float = 0
    lead: float = 0
    description: str = ""
    supplier: str = ""
    shortest: float = 0
    longest: float = math.inf


def partitions(items):
    if not items:
        yield []
        return
    for blocks in partitions(items[1:]):
        yield [[items[0]], *blocks]
        for at, block in enumerate(blocks):
            yield [*blocks[:at], [items[0], *block], *blocks[at + 1 :]]


def lowest_point(cost):
    """The days at which `cost` is least, by ever finer grids."""
    days, step = 40.0, 1.1
    for reach in (40, *[6] * 10):
        days, step = min((days * step**k for k in range(-reach, reach + 1)), key=cost), step**0.2
    return days


def days_due(cycles):
    """For each set of cycles, the share of days on which those are due and no others."""
    shares = {}
    for count in range(len(cycles), 0, -1):
        for due in map(frozenset, combinations(cycles, count)):
            shares[due] = 1 / math.lcm(*due) - sum(share for more, share in shares.items() if due < more)
    return shares


def tiered(amount, rate, tier):
    """`amount` at `rate`, with the part above the tier's threshold at the tier's own rate."""
    threshold, later_rate = tier
    return min(amount, threshold) * rate + max(amount - threshold, 0) * later_rate


def discounted(amount, discount):
    return tiered(amount, 1, (discount[0], 1 - discount[1])) if discount else amount


@dataclass
class Way:
    """A cycle for each item, and what that costs."""

    days: dict = field(default_factory=dict)
    item_cost: dict = field(default_factory=dict)
    holding: float = 0
    safety: float = 0
    freight: float = 0

    @property
    def cost(self):
        return sum(self.item_cost.values())

    def __add__(self, other):
        return Way(
            self.days | other.days,
            self.item_cost | other.item_cost,
            self.holding + other.holding,
            self.safety + other.safety,
            self.freight + other.freight,
        )


@dataclass(frozen=True)
class Planner:
    """The rules for one supplier's items. A way to order them is None where their limits rule it out."""

    cycles: tuple = ()
    base: float | None = None
    year: int = 365
    group_cost: float = 0
    joint_cost: float = 0
    holding_discount: tuple = ()  # (threshold, share off)
    ordering_discount: tuple = ()
    freight: tuple = ()  # (rate, (threshold, later rate))
    service_level: float = 0

    # The cost of given cycles

    def quantity(self, item, days):
        return item.demand * days / self.year

    def safety_stock(self, item, days):
        if not self.service_level:
            return 0
        return NormalDist().inv_cdf(self.service_level) * item.sd * math.sqrt((days + item.lead) / self.year)

    def costed(self, days):
        """One supplier's items on these cycles. Items on the same cycle are a group."""
        way, groups = Way(days), {}
        for item, cycle in days.items():
            groups.setdefault(cycle, []).append(item)
        for cycle, items in groups.items():
            holding = [item.holding * self.quantity(item, cycle) / 2 for item in items]
            ordering = [(item.order + self.group_cost / len(items)) * self.year / cycle for item in items]
            holding_paid = discounted(sum(holding), self.holding_discount) / sum(holding)
            ordering_paid = discounted(sum(ordering), self.ordering_discount) / sum(ordering)
            for item, held, ordered in zip(items, holding, ordering, strict=True):
                safety = item.holding * self.safety_stock(item, cycle)
                way.item_cost[item] = held * holding_paid + ordered * ordering_paid + safety
                way.holding += held * holding_paid + safety
                way.safety += safety
        if self.joint_cost or self.freight:
            self.add_delivery_costs(way, groups)
        return way

    def add_delivery_costs(self, way, groups):
        """The joint cost is shared by how often each group orders, and freight by value."""
        for cycles, share in days_due({round(cycle) for cycle in groups}).items():
            due = {
                item: (item.price or 1) * self.quantity(item, round(days))
                for item, days in way.days.items()
                if round(days) in cycles
            }
            charge = tiered(sum(due.values()), *self.freight) * share * self.year if self.freight else 0
            way.freight += charge
            for item, value in due.items():
                way.item_cost[item] += charge * value / sum(due.values())
            for cycle, items in groups.items():
                part = (1 / cycle) / sum(1 / other for other in groups) / len(items)
                for item in items:
                    way.item_cost[item] += self.joint_cost * share * self.year * part

    def item_orders(self, way):
        return sum(self.year / days for days in way.days.values())

    def stock_value(self, way):
        return sum(i.price * (self.quantity(i, t) / 2 + self.safety_stock(i, t)) for i, t in way.days.items())

    # The best cycles

    @cached_property
    def _choices_by_block(self):
        return {}

    def _choices(self, block):
        """The cycles to try for items that share one: all those allowed, if the other groups bear on it."""
        shortest = max(item.shortest for item in block)
        longest = min(item.longest for item in block)

        def cost(days):
            return self.costed(dict.fromkeys(block, days)).cost

        if self.cycles:
            cycles = self.cycles
        elif self.base:
            cycles = [self.base * step for step in range(1, 200)]
        else:
            assert not (self.service_level or self.holding_discount or self.ordering_discount), (
                "list the cycles"
            )
            ordering = self.group_cost + sum(item.order for item in block)
            best = self.year * math.sqrt(2 * ordering / sum(item.holding * item.demand for item in block))
            cycles = [min(max(best, shortest), longest)]
        allowed = [days for days in cycles if shortest <= days <= longest]
        if self.joint_cost or self.freight or self.holding_discount or self.ordering_discount:
            return allowed
        return sorted(allowed, key=cost)[:1]

    def best_for(self, blocks):
        """The cheapest way that gives each block of items one cycle."""
        known = self._choices_by_block
        for block in map(tuple, blocks):
            if block not in known:
                known[block] = self._choices(block)
        choices = product(*(known[tuple(block)] for block in blocks))
        return cheapest(
            self.costed({item: days for block, days in zip(blocks, choice, strict=True) for item in block})
            for choice in choices
        )

    @cached_property
    def _groupings_by_list(self):
        return {}

    def best(self, items, most):
        """The cheapest way with at most so many groups."""
        known = self._groupings_by_list
        if tuple(items) not in known:
            fillable = (blocks for blocks in partitions(items) if len(blocks) <= len(self.cycles or items))
            known[tuple(items)] = [(len(blocks), self.best_for(blocks)) for blocks in fillable]
        return cheapest(way for count, way in known[tuple(items)] if way and count <= most)

    # Other ways to order

    def abc(self, items):
        value = {item: item.demand * (item.price or item.holding) for item in items}
        total = sum(value.values())
        so_far = 0
        classes = {}
        for item in sorted(items, key=value.get, reverse=True):
            classes.setdefault((so_far >= 0.8 * total) + (so_far >= 0.95 * total), []).append(item)
            so_far += value[item]
        return self.best_for(list(classes.values()))

    def alone(self, items):
        """Each item on its own best cycle of any length, paying the group and joint costs itself."""
        rules = replace(self, group_cost=self.group_cost + self.joint_cost, joint_cost=0)
        undelivered = replace(rules, freight=())

        def own_cycle(item):
            days = lowest_point(lambda days: undelivered.costed({item: days}).cost)
            return min(max(days, item.shortest), item.longest)

        return rules.costed({item: own_cycle(item) for item in items})


def cheapest(ways):
    return min(ways, key=lambda way: way.cost, default=None)
