"""Following the groups date by date gives what ordering day by day does."""

import random

import numpy as np
import pytest

from cyclewise.ordering.due_orders import DatedGroup, due_loads
from cyclewise.ordering.order_lines import order_lines
from tests.ordering.test_order_lines import ON, set_up

DAYS = 200


@pytest.mark.parametrize("seed", range(10))
def test_each_date_has_the_lines_and_value_of_its_orders(seed):
    rng = random.Random(seed)
    runs = [{"cycle": cycle, "first": rng.randrange(5)} for cycle in (28, 3.5, 91, 7, 28)]
    items = [
        runs[number % len(runs)]
        | {
            "daily": rng.uniform(0.1, 20),
            "lead": rng.choice([0, 3, 30]),
            "pack": rng.choice([0, 1, 24]),
            "moq": rng.choice([0, 100]),
            "safety": rng.choice([0, 15]),
            "price": rng.uniform(1, 9),
            "on_hand": rng.uniform(0, 300),
            "batches": [(rng.uniform(0, 500), rng.randrange(60))],
            "open": [(rng.uniform(0, 500), rng.randrange(150)) for _ in range(rng.randrange(3))],
        }
        for number in range(30)
    ]
    schedule, terms, outlook, position = set_up(items)
    dates = schedule.dates(ON, ON + DAYS)
    groups = []
    for number in range(len(runs)):
        own = dates.item == number
        days = np.append(dates.day[own], dates.following[own][-1])
        groups.append(DatedGroup(np.arange(number, len(items), len(runs)), days))

    loads = due_loads(groups, terms, outlook, position, schedule.working, np.ones(len(items)))

    lines = order_lines(schedule, terms, outlook, position, ON, ON + DAYS, urgent=False)
    values = lines.units * np.array([item["price"] for item in items])[lines.item]
    for group, load in zip(groups, loads, strict=True):
        on_each_day = [np.isin(lines.item, group.items) & (lines.day == day) for day in group.days[:-1]]
        assert load.lines.tolist() == [found.sum() for found in on_each_day]
        assert load.value == pytest.approx([values[found].sum() for found in on_each_day])
