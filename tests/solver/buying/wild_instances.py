"""Random mixes of every rule, on endless runs of cycles and with figures of very different sizes.

Each is checked against every assignment to a sample of its cycles: the shortest, the solver's own, and others
around those. No such plan may beat the solver's bound, and the solver's plan must cost what it says.
"""

import itertools
from dataclasses import replace

import numpy as np
import pytest

from cyclewise.errors import InputError
from cyclewise.solver import solve, solve_capped
from cyclewise.solver.model import Items, Policy
from tests.solver.buying.buying_oracle import NEARLY, every_plan, figures_of, totals

LISTS = ((7.0, 14.0, 21.0, 28.0, 42.0, 84.0, 364.0), (1.0, 2.0, 30.0, 90.0, 3600.0, 360_000.0))


def wild(rng, count, spread):
    """Return items and a policy. Demands and prices range over about `spread` powers of ten each way."""

    def around(middle, size=count):
        return middle * 10 ** rng.uniform(-spread, spread, size)

    def some(values, blank=0.0):
        return np.where(rng.random(count) < 0.6, values, blank)

    demand = around(400)
    price = around(15)
    daily_value = demand @ price / 365
    items = Items(demand, price * rng.uniform(0.1, 0.4, count), around(20) ** 0.7, price)
    kind = rng.choice(["multiples", "multiples", "power-of-two", "list"])
    policy = Policy(str(kind), groups=[1, 2, 2, 3, 3, None][rng.integers(6)])
    if kind == "list":
        policy = replace(policy, cycles=LISTS[rng.integers(2)])
    else:
        policy = replace(policy, base=float(rng.choice([1, 7, 7, 365 / 12])))

    starts = (demand * around(0.15))[:, None] * rng.uniform(0.3, 2, (count, 2)).cumsum(axis=1)
    prices = price[:, None] * rng.uniform(rng.choice([0.5, 0.95]), 1, (count, 2)).cumprod(axis=1)
    breaks = np.stack([starts, prices], axis=2)
    breaks[rng.random(count) < 0.3, 1] = np.nan
    shortest = some(around(30))
    packs = {"pack_size": some(np.ceil(demand * around(0.04))), "moq": some(demand * around(0.1))}
    spreads = {"demand_sd": demand * rng.uniform(0, 0.4, count), "lead_time": some(14.0)}
    fee = {"free_delivery_from": daily_value * around(40, None), "delivery_fee": around(40, None)}
    rules = [
        ({}, {"nested": True}),
        (packs, {"whole_packs": True}),
        ({"price_breaks": breaks}, {}),
        ({"min_cycle": shortest}, {}),
        ({"max_cycle": some((shortest + 31) * rng.uniform(2, 9, count), np.inf)}, {}),
        (spreads, {"service_level": 0.95}),
        ({}, {"group_cost": around(15, None)}),
        ({}, {"joint_cost": around(30, None)}),
        ({}, {"min_order_value": daily_value * rng.uniform(5, 450)}),
        ({}, fee),
    ]
    for figures, options in rules:
        if rng.random() < 0.45:
            items = replace(items, **figures)
            policy = replace(policy, **options)
    if not (policy.whole_packs or policy.by_value or items.price_breaks is not None):
        policy = replace(policy, whole_packs=True)
    return items, policy


def sample_of_cycles(rng, policy, own_days, size):
    """Return allowed cycles in base periods: the plan's own, and others that are short or near to those."""
    if policy.kind == "list":
        return sorted(map(round, policy.cycles))
    own = {round(days / policy.base) for days in own_days}
    if policy.kind == "power-of-two":
        others = {2**power for power in range(max(own, default=2**20).bit_length() + 3)}
    else:
        others = set(range(1, 13)) | {round(10 ** rng.uniform(1, 4)) for _ in range(6)}
        for one, other in itertools.product(own, own | {1}):
            others |= {one - other, one + other, 2 * one, 3 * one, one // 2, one // 3}
    others = sorted(each for each in others - own if each > 0)
    return sorted(own | set(rng.permutation(others)[: size - len(own)].tolist()))


def plans_on(items, policy, cycles, capped):
    """Return the totals of every plan on these cycles, which are in base periods."""
    return every_plan(items, policy, [cycle * (policy.base or 1) for cycle in cycles], capped)


def recosted(items, policy, solution):
    """Return the totals of the solver's plan, having checked that it keeps its rules."""
    plan = solution.plan
    *sums, smallest = totals(items, policy, plan.cycle_days, figures_of(items, policy, plan))
    assert plan.total_cost == pytest.approx(sums[0], rel=1e-10)
    assert solution.most_order_value is not None or smallest >= policy.min_order_value * NEARLY
    return np.array(sums)


def rivals(rng, items, policy, solution, size, capped=False):
    """Return the totals of plans that keep the rules which the solver's plan had to keep."""
    cycles = sample_of_cycles(rng, policy, solution.plan.group_cycles, size)
    plans = plans_on(items, policy, cycles, capped)
    enough = plans[:, 3] >= policy.min_order_value * NEARLY
    if solution.most_order_value is None:
        return plans[enough, :3]
    assert policy.min_order_value > items.demand @ items.unit_cost or not enough.any()
    return plans[:, :3]


def check_plan(seed, spread):
    """Check one supplier's plan. Return whether it was proven, or None if no plan fits."""
    rng = np.random.default_rng([seed, round(10 * spread)])
    count = int(rng.integers(1, 5))
    size = (200, 40, 16, 9)[count - 1]
    items, policy = wild(rng, count, spread)
    try:
        solution = solve(items, policy)
    except InputError:
        assert not len(plans_on(items, policy, sample_of_cycles(rng, policy, [], size), False))
        return None
    recosted(items, policy, solution)
    least = rivals(rng, items, policy, solution, size)[:, 0].min()
    assert solution.lower_bound <= least * (1 + 1e-11)
    return solution.optimal


def check_caps(seed, spread):
    """Check a plan within caps that some plan is known to meet. Return as `check_plan` does."""
    rng = np.random.default_rng([seed, round(10 * spread), 1])
    parts = [wild(rng, count, spread) for count in [(3,), (2,), (2, 1), (1, 1, 1)][rng.integers(4)]]

    def all_rivals(solutions):
        plans = np.zeros((1, 3))
        for (items, policy), solution in zip(parts, solutions, strict=True):
            own = rivals(rng, items, policy, solution, 10, capped=True)
            plans = (plans[:, None] + own).reshape(-1, 3)
        return plans

    try:
        known = all_rivals([solve(*part) for part in parts])
    except InputError:
        return None
    caps = known[rng.integers(len(known))] * rng.choice([1, 1.05])
    caps[[[0], [0], [0, 1], [0, 2]][rng.integers(4)]] = np.inf
    solutions = solve_capped(parts, *(None if cap == np.inf else cap for cap in caps[1:])).solutions
    sums = sum(recosted(*part, solution) for part, solution in zip(parts, solutions, strict=True))
    assert (sums * NEARLY * NEARLY <= caps).all()
    plans = np.vstack([known, all_rivals(solutions)])
    least = plans[(plans <= caps).all(axis=1), 0].min()
    assert sum(solution.lower_bound for solution in solutions) <= least * (1 + 1e-10)
    return all(solution.optimal for solution in solutions)
