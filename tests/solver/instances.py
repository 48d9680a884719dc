"""Small seeded instances of every policy, with any mix of further costs and limits."""

from dataclasses import replace

import numpy as np

from cyclewise.solver.model import Discount, Items, Policy, Tiers

POLICIES = ("free", "list", "patterns", "multiples-of", "power-of-two-of", "multiples", "power-of-two")
WHOLE_DAYS = (3, 7, 10, 14, 21, 30, 42, 60, 84)


def instance(policy_name, features, seed):
    """`policy_name` ends in -of where the base is given; `features` are names of functions below."""
    rng = np.random.default_rng([seed, *f"{policy_name} {features}".encode()])
    count = int(rng.choice([1, 2, 3, 4, 4, 5, 5, 5]))
    demand = rng.integers(200, 6000, count).astype(float)
    unit_cost = rng.uniform(2, 25, count).round(2)
    holding_cost = unit_cost * 0.25
    own_cycle = _spread(rng, 4, 90, count) / 365
    order_cost = (demand * holding_cost / 2 * own_cycle**2).round(2) + 0.01
    problem = Items(demand, holding_cost, order_cost, unit_cost), _policy(rng, policy_name)
    for feature in features.split():
        problem = globals()[feature](rng, *problem)
    return problem


def _spread(rng, low, high, count=None):
    return np.exp(rng.uniform(np.log(low), np.log(high), count))


def _some_days(rng, most):
    return tuple(sorted(rng.choice(WHOLE_DAYS, rng.integers(1, most + 1), replace=False).astype(float)))


def _policy(rng, name):
    policy = Policy(
        kind=name.removesuffix("-of"),
        groups=[1, 2, 2, 3, 3, 7, None][rng.integers(7)],
        days_per_year=float(rng.choice([365, 365, 360, 250])),
    )
    if name == "list":
        return replace(policy, cycles=tuple(sorted({*_some_days(rng, 3), *_some_days(rng, 3)})))
    if name == "patterns":
        return replace(policy, patterns=tuple(_some_days(rng, 4) for _ in range(rng.integers(1, 4))))
    return replace(policy, base=float(rng.choice([2.5, 7, 7, 30]))) if name.endswith("-of") else policy


def _tiers(rng, scale, first_rate=1.0):
    count = rng.integers(1, 3)
    starts = np.sort(_spread(rng, scale / 8, scale * 1.5, count))
    rates = first_rate * np.cumprod(rng.uniform(0.4, 0.9, count))
    return Tiers((0.0, *starts.tolist()), (first_rate, *rates.tolist()))


def _typical_amount(items):
    return np.sqrt(items.demand * items.holding_cost / 2 * items.order_cost).sum() + 1


def group_cost(rng, items, policy):
    return items, replace(policy, group_cost=float(_spread(rng, 0.5, 200)))


def joint_cost(rng, items, policy):
    return items, replace(policy, joint_cost=float(_spread(rng, 0.5, 300)))


def cycle_range(rng, items, policy):
    shortest = [None, 2.0, 7.0, float(rng.uniform(3, 20))][rng.integers(4)]
    longest = [None, 30.0, float(rng.uniform(20, 60))][rng.integers(3)]
    return items, replace(policy, min_cycle=shortest, max_cycle=longest)


def item_limits(rng, items, policy):
    count = len(items)
    # Whole weeks make limits meet each other and the listed cycles exactly.
    shortest = rng.integers(1, 7, count) * 7.0 if rng.random() < 0.5 else _spread(rng, 3, 50, count)
    longest = shortest * rng.choice([1, 1.3, 2, 3, 5], count)
    shortest = np.where(rng.random(count) < 0.4, shortest, 0)
    longest = np.where(rng.random(count) < 0.4, longest, np.inf)
    return replace(items, min_cycle=shortest, max_cycle=longest), policy


def service_level(rng, items, policy):
    spread = items.demand * _spread(rng, 0.005, 0.4, len(items)) * (rng.random(len(items)) < 0.85)
    lead_time = rng.choice([0.0, 3, 14, 60], len(items)) if rng.random() < 0.8 else None
    level = float(rng.choice([0.8, 0.95, 0.999]))
    return replace(items, demand_sd=spread, lead_time=lead_time), replace(policy, service_level=level)


def discounts(rng, items, policy):
    which = [("holding",), ("ordering",), ("holding", "ordering")][rng.integers(3)]
    chosen = {f"{name}_discount": Discount(_tiers(rng, _typical_amount(items))) for name in which}
    return items, replace(policy, **chosen)


def discounts_by_cycle(rng, items, policy):
    def discount():
        scale = _typical_amount(items)
        by_cycle = {cycle: _tiers(rng, scale / 3) for cycle in policy.cycles if rng.random() < 0.5}
        return Discount(_tiers(rng, scale) if rng.random() < 0.5 else None, by_cycle)

    return items, replace(policy, holding_discount=discount(), ordering_discount=discount())


def concave_functions(rng, items, policy):
    power, scale = rng.uniform(0.6, 0.95), _typical_amount(items)
    holding = Discount(lambda amount: scale * (amount / scale) ** power)
    ordering = Discount(lambda amount: scale * np.log1p(amount / scale)) if rng.random() < 0.5 else None
    return items, replace(policy, holding_discount=holding, ordering_discount=ordering)


def freight(rng, items, policy):
    load = (items.unit_cost * items.demand).sum() * 20 / 365
    return items, replace(policy, freight=_tiers(rng, load, first_rate=float(rng.uniform(0.01, 0.08))))


def differing_rates(rng, items, policy):
    return replace(items, unit_cost=items.holding_cost / rng.uniform(0.05, 0.6, len(items))), policy


def ties(rng, items, policy):
    """Copies of two items, some of them doubled in size."""
    copies = items.take(rng.integers(0, min(2, len(items)), len(items)))
    scale = rng.choice([1.0, 1.0, 2.0], len(items))
    return replace(copies, demand=copies.demand * scale, order_cost=copies.order_cost * scale), policy


def zero_order_costs(rng, items, policy):
    """For all items only if something else is paid per order."""
    paid = rng.random(len(items)) < 0.5
    paid[0] |= not (policy.group_cost or policy.joint_cost)
    return replace(items, order_cost=items.order_cost * paid), policy


def zero_holding_costs(rng, items, policy):
    """Such an item would wait for ever, so the policy has a longest cycle."""
    holding_cost = items.holding_cost * (rng.random(len(items)) < 0.6)
    return replace(items, holding_cost=holding_cost), replace(policy, max_cycle=90.0)


def wide_weights(rng, items, policy):
    """Costs nine orders of magnitude apart, on ordinary cycles."""
    scale = _spread(rng, 1e-4, 1e5, len(items))
    return replace(items, demand=items.demand * scale, order_cost=items.order_cost * scale), policy


def wide_cycles(rng, items, policy):
    """Demands nine orders of magnitude apart, so that own cycles run from minutes to decades."""
    return replace(items, demand=items.demand * _spread(rng, 1e-4, 1e5, len(items))), policy


def vast_weights(rng, items, policy):
    """Costs eighteen orders of magnitude apart, so that a sum can lose a whole item."""
    scale = _spread(rng, 1e-9, 1e9, len(items))
    return replace(items, demand=items.demand * scale, order_cost=items.order_cost * scale), policy


def vast_cycles(rng, items, policy):
    """Demands and order costs that vary apart, so that own cycles run from instants to millennia."""
    demand = items.demand * _spread(rng, 1e-6, 1e9, len(items))
    order_cost = items.order_cost * _spread(rng, 1e-9, 1e3, len(items))
    return replace(items, demand=demand, order_cost=order_cost), policy
