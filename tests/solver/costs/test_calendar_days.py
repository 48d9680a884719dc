"""Counting the days on which cycles fall due, against walking through them."""

import math
from collections import Counter

import pytest

from cyclewise.solver.costs.calendar_days import TooManyPatternsError, due_together, share_with_orders
from cyclewise.solver.work_budget import Work


@pytest.mark.parametrize("cycles", [(1,), (7, 30, 91, 365), (4, 6, 8, 9, 12, 27), tuple(range(2, 11))])
def test_counting_agrees_with_walking(cycles):
    period = math.lcm(*cycles)
    walked = Counter(tuple(day % cycle == 0 for cycle in cycles) for day in range(period))
    quiet = walked.pop((False,) * len(cycles), 0)
    due, share = due_together(cycles, Work())
    assert dict(zip(map(tuple, due.tolist()), share * period, strict=True)) == pytest.approx(dict(walked))
    assert share_with_orders(cycles, Work()) == pytest.approx(1 - quiet / period)


def test_many_cycles_that_coincide_in_few_ways_are_counted():
    cycles = tuple(days for days in range(1, 10_081) if 10_080 % days == 0)
    due, share = due_together(cycles, Work())
    assert len(due) == len(cycles) == 72  # a day's set follows from the longest of them that is due
    assert share @ due == pytest.approx([1 / days for days in cycles])


def test_a_common_multiple_of_many_digits_is_counted():
    primes = tuple(n for n in range(2, 200) if all(n % k for k in range(2, n)))
    assert share_with_orders(primes, Work()) == pytest.approx(1 - math.prod(1 - 1 / p for p in primes))
    with pytest.raises(TooManyPatternsError):
        due_together(primes, Work())
