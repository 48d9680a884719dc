"""Small item lists, and every figure that a report on them must show."""

import math
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property
from itertools import pairwise

from tests.worked_plans import Item, Planner, Way, discounted, lowest_point, tiered

RATE = 0.25
HEADERS = {
    "id": "Item",
    "description": "Description",
    "supplier": "Supplier",
    "demand": "Annual demand",
    "price": "Unit cost",
    "holding": "Holding cost",
    "order": "Order cost",
    "today": "Current cycle",
    "pack": "Pack size",
    "sd": "Demand SD",
    "lead": "Lead time",
}


def priced_item(name, description, supplier, demand, price, order, today, pack, sd, lead):
    return Item(name, demand, price * RATE, order, price, today, pack, sd, lead, description, supplier)


ITEMS = (
    priced_item("D4", "Hinges", "South", 2600, 1.8, 18, 7, 100, 150, 21),
    priced_item("A1", "Bolts", "North", 12000, 9, 22, 42, 50, 400, 7),
    priced_item("F6", "Tape", "South", 150, 2.4, 36, 21, None, 25, 3),
    priced_item("B2", "Nuts", "South", 5200, 6.5, 31, 14, 12, 310, 14),
    priced_item("E5", "Glue", "North", 310, 4.2, 27, None, 6, 40, 5),
    priced_item("C3", "Washers", "North", 900, 14, 45, 7, 25, 80, 10),
)


@dataclass
class Group:
    supplier: str | None
    number: int
    days: float
    items: list
    cost: float
    orders: float
    value: float
    gap: float = 0  # to its next order, where it is due on a date


@dataclass(frozen=True)
class Case(Planner):
    items: tuple = ITEMS
    fields: tuple = ("id", "description", "demand", "price", "order")
    limit: int = 2
    by: bool = False
    start: date = date(2027, 1, 4)
    holidays: tuple = ()

    def adding(self, *fields, **changes):
        return replace(self, fields=(*self.fields, *fields), **changes)

    # What the product is given

    @property
    def rows(self):
        body = [[getattr(item, name) for name in self.fields] for item in self.items]
        return [[HEADERS[name] for name in self.fields], *body]

    @property
    def priced(self):
        return "price" in self.fields

    @property
    def options(self):
        def discount(tier):
            return tier and f"{tier[0]}:{tier[1]:.0%}"

        options = {
            "groups": self.limit,
            "cycles": ",".join(map(str, self.cycles)),
            "base": self.base,
            "holding_rate": self.priced and f"{RATE:.0%}",
            "group_cost": self.group_cost,
            "joint_cost": self.joint_cost,
            "holding_discount": discount(self.holding_discount),
            "ordering_discount": discount(self.ordering_discount),
            "freight": self.freight and f"0:{self.freight[0]:.0%},{discount(self.freight[1])}",
            "service_level": self.service_level and f"{self.service_level:.0%}",
            "by": self.by and "supplier",
            "start": self.start,
            "holidays": ",".join(map(str, self.holidays)),
            "days_per_year": self.year != 365 and self.year,
        }
        return {name: str(value) for name, value in options.items() if value}

    # The best cycles

    @cached_property
    def lists(self):
        """The items of each separate plan."""
        lists = {}
        for item in self.items:
            lists.setdefault(item.supplier if self.by else None, []).append(item)
        return dict(sorted(lists.items()))

    def best_with(self, limit):
        return sum((self.best(items, limit) for items in self.lists.values()), Way())

    @cached_property
    def plan(self):
        return self.best_with(self.limit)

    @cached_property
    def groups(self):
        groups = []
        for supplier, items in self.lists.items():
            for number, days in enumerate(sorted({self.plan.days[item] for item in items}), 1):
                members = [item for item in items if self.plan.days[item] == days]
                cost = sum(self.plan.item_cost[item] for item in members)
                value = sum(item.price * self.quantity(item, days) for item in members)
                groups.append(Group(supplier, number, days, members, cost, self.year / days, value))
        return groups

    def group_of(self, item):
        return next(group for group in self.groups if item in group.items)

    @cached_property
    def curve(self):
        """To 8 groups (4 by supplier), and no further than groups can be filled."""
        fillable = min(max(map(len, self.lists.values())), len(self.cycles) or 8)
        return [self.best_with(limit).cost for limit in range(1, min(4 if self.by else 8, fillable) + 1)]

    # Other ways to order

    def today(self, items):
        return self.costed({item: item.today or self.plan.days[item] for item in items})

    @cached_property
    def ways(self):
        others = {"Today": self.today} if "today" in self.fields else {}
        others |= {
            "ABC classes": self.abc,
            "One cycle for all": lambda items: self.best_for([items]),
            "Each item alone": self.alone,
        }
        summed = {name: sum(map(way, self.lists.values()), Way()) for name, way in others.items()}
        return {"This plan": self.plan, **summed}

    @property
    def baseline(self):
        return self.ways["Today" if "today" in self.fields else "ABC classes"]

    @property
    def baseline_words(self):
        return "today's cycles" if "today" in self.fields else "ABC classes"

    @property
    def saving(self):
        return self.baseline.cost - self.plan.cost

    def saving_on(self, item):
        return self.baseline.item_cost[item] - self.plan.item_cost[item]

    @cached_property
    def ideal(self):
        """Each item on its own cycle, at the best average rates that all the items together could reach."""
        held = ordered = 1
        freight = 0
        if self.holding_discount:
            most = sum(item.holding * self.quantity(item, max(self.cycles)) / 2 for item in self.items)
            held = discounted(most, self.holding_discount) / most
        if self.ordering_discount:
            most = (self.group_cost + sum(item.order for item in self.items)) * self.year / min(self.cycles)
            ordered = discounted(most, self.ordering_discount) / most
        if self.freight:
            most = sum(item.price * self.quantity(item, max(self.cycles)) for item in self.items)
            freight = tiered(most, *self.freight) * self.year / max(self.cycles)

        def least(item):
            def cost(days):
                stock = held * self.quantity(item, days) / 2 + self.safety_stock(item, days)
                return item.holding * stock + ordered * item.order * self.year / days

            return cost(lowest_point(cost))

        return sum(map(least, self.items)) + freight

    # Packs

    def in_packs(self, item):
        quantity = self.quantity(item, self.plan.days[item])
        return math.ceil(quantity / item.pack) * item.pack if item.pack else quantity

    def pack_cost(self, item):
        return (self.in_packs(item) - self.quantity(item, self.plan.days[item])) * item.holding / 2

    # Dates

    def is_open(self, day):
        return day.weekday() < 5 and day not in self.holidays

    @property
    def first_day(self):
        return next(day for step in range(9) if self.is_open(day := self.start + timedelta(step)))

    def calendar_days(self, group):
        return group.days * (1 if self.year == 365 else 364 / self.year)

    def weekdays_between(self, first, last):
        return sum((first + timedelta(step)).weekday() < 5 for step in range((last - first).days))

    def dates(self, group, first):
        """The group's order dates, running past the year. A year of working days has 260 weekdays."""
        days = (first + timedelta(step) for step in range(365 + 3 * math.ceil(group.days)))
        days = [day for day in days if self.year == 365 or day.weekday() < 5]
        step = group.days * (1 if self.year == 365 else 260 / self.year)
        for count in range(math.floor((len(days) - 1) / step) + 1):
            day = days[math.floor(count * step + 1e-9)]
            while not self.is_open(day):
                day -= timedelta(1)
            yield day

    def orders(self, first_dates):
        """The groups due by (date, supplier), given each group's first date by (supplier, number)."""
        due = {}
        for group in self.groups:
            for day, later in pairwise(self.dates(group, first_dates[group.supplier, group.number])):
                if (day - self.first_day).days < 365:
                    gap = (
                        (later - day).days
                        if self.year == 365
                        else self.weekdays_between(day, later) * self.year / 260
                    )
                    due.setdefault((day, group.supplier), []).append(replace(group, gap=gap))
        return dict(sorted(due.items()))


PLAIN = Case()
LARGE = tuple(replace(item, demand=item.demand * 31, order=item.order * 9) for item in ITEMS)
CASES = {
    "plain": PLAIN,
    "three groups": replace(PLAIN, limit=3, year=250),
    "today": PLAIN.adding("today", "supplier", limit=3),
    "no prices": Case(fields=("id", "demand", "holding", "order"), limit=4),
    "large sums": PLAIN.adding("today", items=LARGE),
    "by supplier": PLAIN.adding("supplier", "today", by=True, base=7, group_cost=12),
    "by supplier, against ABC": PLAIN.adding("supplier", by=True, year=250, limit=1),
    "delivery charge": replace(PLAIN, group_cost=40, limit=5),
    "joint cost": PLAIN.adding("today", cycles=(14, 21, 84), joint_cost=15),
    "discounts": replace(
        PLAIN, cycles=(14, 28, 91), holding_discount=(900, 0.2), ordering_discount=(800, 0.3)
    ),
    "freight": PLAIN.adding("today", cycles=(14, 28, 84), freight=(0.02, (8000, 0.01))),
    "safety stock and packs": PLAIN.adding("sd", "lead", "pack", cycles=(14, 35, 91), service_level=0.95),
    "closed days": replace(PLAIN, start=date(2027, 2, 27), holidays=(date(2027, 3, 1), date(2027, 3, 24))),
}
