"""What a plan must be, worked out without the product. Cycles are in days, and costs are per year.

A case is a few rows and options. Longer lists get their least cost from the paper's recursion.
"""

import math
from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import cache, cached_property
from itertools import combinations
from types import SimpleNamespace

from tests.worked_plans import Item, Planner, Way


@dataclass(frozen=True)
class Row(Item):
    """An item with its place in the list, and its cells by field. A blank cell is None."""

    row: int = 0
    fields: dict = field(default=None, compare=False)

    @classmethod
    def of(cls, fields, row, year):
        def lasts(name):
            return (fields.get(name) or 0) / fields["demand"] * year

        return cls(
            *(fields[name] for name in ("id", "demand", "holding_cost", "order_cost")),
            price=fields.get("unit_cost"),
            today=fields.get("current_cycle") or lasts("current_quantity"),
            pack=fields.get("pack_size"),
            sd=fields.get("demand_sd") or 0,
            lead=fields.get("lead_time") or 0,
            shortest=max(fields.get("min_cycle") or 0, lasts("moq")),
            longest=min(fields.get("max_cycle") or math.inf, fields.get("shelf_life") or math.inf),
            row=row,
            fields=fields,
        )


def least_cost(demand, holding_cost, order_cost, groups, group_cost=0):
    """With any cycles, a group costs 2√(AB), and the best groups are runs of items in order of b / a."""
    terms = [(d * h / 2, k) for d, h, k in zip(demand, holding_cost, order_cost, strict=True)]
    terms.sort(key=lambda term: term[1] / term[0])

    @cache
    def run(start, end):
        a, b = map(sum, zip(*terms[start:end], strict=True))
        years = max(math.sqrt((b + group_cost) / a), 1 / 365)
        return a * years + (b + group_cost) / years

    @cache
    def least(end, most):
        splits = (least(cut, most - 1) + run(cut, end) for cut in range(1, end) if most > 1)
        return min([run(0, end), *splits])

    return least(len(terms), groups)


def cheapest_listed(demand, holding_cost, order_cost, cycles, groups):
    """The least cost on at most `groups` of the listed cycles, and each item's cycle."""

    def plan(menu):
        items = zip(demand, holding_cost, order_cost, strict=True)
        best = [min((d * h * days / 730 + k * 365 / days, days) for days in menu) for d, h, k in items]
        return sum(cost for cost, _ in best), [days for _, days in best]

    return min(map(plan, combinations(cycles, groups)))


@dataclass(eq=False)
class Case:
    rows: list  # with the header
    options: dict
    curve_length: int
    menu: tuple | None = None  # the cycles that the options allow, unless any will do
    labels: list = field(default_factory=lambda: [None])  # of the separate plans, in order

    @cached_property
    def year(self):
        return self.options.get("days_per_year", 365)

    @cached_property
    def items(self):
        header, *rows = self.rows
        return [
            Row.of(dict(zip(header, cells, strict=True)), row, self.year) for row, cells in enumerate(rows, 2)
        ]

    @cached_property
    def parts(self):
        """The rules and the items of each separate plan."""

        def part(label):
            items = [item for item in self.items if label is None or item.fields["supplier"] == label]
            fees = {
                name: items[0].fields.get(name) or self.options.get(name, 0)
                for name in ("group_cost", "joint_cost")
            }
            service_level = self.options.get("service_level", 0)
            return Planner(self.menu or (), year=self.year, service_level=service_level, **fees), items

        return [part(label) for label in self.labels]

    def _summed(self, way_of):
        """Add up one way to order over the separate plans. None if the limits rule it out for any."""
        ways = [way_of(*part) for part in self.parts]
        return None if None in ways else sum(ways, Way())

    def _best(self, most):
        return self._summed(lambda rules, items: rules.best(items, most))

    @cached_property
    def _plan(self):
        return self._best(self.options["groups"])

    @cached_property
    def lines(self):
        """Each item's figures in the best plan, in input order."""
        lines = []
        for label, (rules, items) in zip(self.labels, self.parts, strict=True):
            cycles = sorted({self._plan.days[item] for item in items})
            for item in items:
                days = self._plan.days[item]
                line = SimpleNamespace(item=item, by=label, cycle_days=days, cost=self._plan.item_cost[item])
                line.group = cycles.index(days) + 1
                line.order_quantity = units = rules.quantity(item, days)
                line.pack_quantity = math.ceil(units / item.pack) * item.pack if item.pack else units
                line.pack_extra_cost = (line.pack_quantity - units) * item.holding / 2
                line.safety_stock = rules.safety_stock(item, days)
                # The cases with a service level are in whole weeks, whose gaps are their cycles.
                line.order_up_to = rules.quantity(item, days + item.lead) + line.safety_stock
                line.order_value = item.price and item.price * units
                lines.append(line)
        return sorted(lines, key=lambda line: line.item.row)

    @cached_property
    def refinements(self):
        """The figures of a line that only pack sizes or a service level bring."""
        packs = ["pack_quantity", "pack_extra_cost"] if "pack_size" in self.rows[0] else []
        return packs + (["safety_stock", "order_up_to"] if "service_level" in self.options else [])

    @cached_property
    def groups(self):
        groups, base = [], self.options.get("base")
        for label in self.labels:
            for number in sorted({line.group for line in self.lines if line.by == label}):
                lines = [line for line in self.lines if (line.by, line.group) == (label, number)]
                groups.append(
                    {
                        "group": number,
                        "cycle_days": lines[0].cycle_days,
                        "items": len(lines),
                        "cost": sum(line.cost for line in lines),
                        "order_value": sum(line.order_value for line in lines) if self.priced else None,
                        "by": label,
                        "base_days": base,
                        "multiplier": base and lines[0].cycle_days // base,
                    }
                )
        return groups

    @property
    def priced(self):
        return "unit_cost" in self.rows[0]

    @property
    def total_cost(self):
        return sum(line.cost for line in self.lines)

    @property
    def holding_cost(self):
        return self._plan.holding

    @property
    def ideal_cost(self):
        rules = Planner(year=self.year, service_level=self.options.get("service_level", 0))
        return rules.alone(self.items).cost

    @cached_property
    def curve(self):
        """The least cost with at most 1, 2, ... groups."""
        ways = map(self._best, range(1, self.curve_length + 1))
        return [way.cost if way else math.inf for way in ways]

    @cached_property
    def comparison(self):
        """Each approach by name; None where the limits rule it out."""
        planned = self._plan.days
        ways = {
            "This plan": lambda rules, items: rules.costed({item: planned[item] for item in items}),
            "Today": lambda rules, items: rules.costed({item: item.today or planned[item] for item in items}),
            "ABC classes": Planner.abc,
            "One cycle for all": lambda rules, items: rules.best_for([items]),
            "Each item alone": Planner.alone,
        }
        if not any(item.today for item in self.items):
            del ways["Today"]
        return {name: (way := self._summed(way_of)) and self._approach(way) for name, way_of in ways.items()}

    def _approach(self, way):
        rules, _ = self.parts[0]
        return {
            "cost": way.cost,
            "saving": way.cost - self.total_cost,
            "orders_per_year": rules.item_orders(way),
            "stock_value": rules.stock_value(way) if self.priced else None,
            "cycle_days": [way.days[item] for item in self.items],
            "item_cost": [way.item_cost[item] for item in self.items],
        }

    def calendar(self, shown):
        """A year of orders, on weekdays that are no holiday.

        Which day a group starts on is the product's choice, so that alone is taken from `shown`, a list of
        (date, by, groups). It must come within the group's first cycle.
        """
        start, due = date.fromisoformat(self.options["start"]), {}

        def placed(moment):
            day = start + timedelta(int(moment))
            while day.weekday() > 4 or day.isoformat() == self.options.get("holidays"):
                day -= timedelta(1)
            return day

        for group in self.groups:
            first = next(day for day, by, groups in shown if by == group["by"] and group["group"] in groups)
            moment = (first - start).days
            assert 0 <= moment < group["cycle_days"]
            while moment < 365:
                day = placed(moment)
                moment += group["cycle_days"]
                gap = {"gap": (placed(moment) - day).days}
                due.setdefault((day, self.labels.index(group["by"])), []).append(group | gap)
        return [
            {
                "date": day,
                "by": self.labels[label],
                "groups": tuple(group["group"] for group in groups),
                "lines": sum(group["items"] for group in groups),
                "value": sum(group["order_value"] for group in groups) if self.priced else None,
                "covers_days": groups[0]["gap"],
            }
            for (day, label), groups in sorted(due.items())
        ]
