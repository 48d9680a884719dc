"""A shop that exports its stock each Monday, and places the orders that it is given on their dates.

It shares no code with the product, and knows nothing of cycles or levels. Each morning orders are placed,
deliveries arrive, and then the day's demand is met or backordered.
"""

import math
import random
from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date, timedelta

START = date(2027, 1, 4)
WEEKS = 104
CRUMB = 1e-6


@dataclass
class Shelf:
    item: dict  # by field
    net: float  # on hand less backorders
    coming: list = field(default_factory=list)  # of (day of arrival, units)
    orders: list = field(default_factory=list)  # of (day, line of the JSON)
    held: dict = field(default_factory=dict)  # each day's average units
    short_days: set = field(default_factory=set)
    left_over: dict = field(default_factory=dict)  # the net stock that each day's delivery found

    def row(self):
        return self.item | {"on_hand": self.net, "on_order": sum(units for _, units in self.coming)}

    def live_through(self, day, demand):
        if arriving := [units for arrival, units in self.coming if arrival == day]:
            self.left_over[day] = self.net
            self.net += sum(arriving)
            self.coming = [each for each in self.coming if each[0] != day]
        self.held[day] = (max(self.net, 0) + max(self.net - demand, 0)) / 2
        self.net -= demand
        if self.net < -CRUMB:
            self.short_days.add(day)


class Shop:
    """Two years of the routine. `order(rows, on)` gives the JSON of Order now. Days count from `START`.

    `varying` makes demand normal, by each item's demand_sd. `late` is the chance that an order is three days
    late. `missed` has the weeks in which nothing is ordered, and `launches` the items added in each week.
    """

    def __init__(self, items, order, *, seed=0, varying=False, late=0.0, missed=(), launches=None):
        self.shelves = {item["id"]: Shelf(item, item["on_hand"]) for item in items}
        self.warnings = {}
        self._pick = random.Random(seed)
        for week in range(WEEKS):
            for item in (launches or {}).get(week, ()):
                self.shelves[item["id"]] = Shelf(item, item["on_hand"])
            lines = []
            if week not in missed:
                found = order([shelf.row() for shelf in self.shelves.values()], START + timedelta(weeks=week))
                lines = found["orders"]
                self.warnings[week] = found["warnings"]
            for line in lines:
                self._place(line, range(7 * week, 7 * week + 7), late)
            for day in range(7 * week, 7 * week + 7):
                for shelf in self.shelves.values():
                    shelf.live_through(day, self._demand(shelf.item, varying))

    def _place(self, line, week, late):
        day = (date.fromisoformat(line["date"]) - START).days
        if day not in week:  # it is closed all week, and next Monday's list will have the line again
            assert line["urgent"]
            return
        shelf = self.shelves[line["id"]]
        shelf.orders.append((day, line))
        delay = 3 if self._pick.random() < late else 0
        shelf.coming.append((day + shelf.item["lead_time"] + delay, line["quantity"]))

    def _demand(self, item, varying):
        spread = self._pick.gauss(0, item["demand_sd"] / math.sqrt(365)) if varying else 0
        return max(0, item["demand"] / 365 + spread)

    @property
    def lines(self):
        return [line for shelf in self.shelves.values() for _, line in shelf.orders]

    def deliveries(self, days=range(7 * WEEKS)):
        """The value of each supplier's order on each of these days."""
        values = defaultdict(float)
        for shelf in self.shelves.values():
            for day, line in shelf.orders:
                if day in days:
                    values[day, shelf.item["supplier"]] += line["quantity"] * shelf.item["unit_cost"]
        return values

    def stock_value(self, days):
        shelves = self.shelves.values()
        return sum(shelf.held[day] * shelf.item["unit_cost"] for shelf in shelves for day in days) / len(days)

    def cost(self, days, holding_rate, order_cost, joint_cost=0):
        """The cost of a year like these days."""
        lines = sum(day in days for shelf in self.shelves.values() for day, _ in shelf.orders)
        ordering = order_cost * lines + joint_cost * len(self.deliveries(days))
        return holding_rate * self.stock_value(days) + ordering * 365 / len(days)
