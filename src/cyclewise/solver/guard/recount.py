"""Cost plans straight from the model's definitions, with infinity for a plan that breaks a rule.

Each doubt is settled against the plan that is being costed, so one that comes out cheap really is.
"""

import math
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from cyclewise.solver.guard.allowed_cycles import CLOSE, is_whole
from cyclewise.solver.model import Discount, Floats, Ints, Items, Policy

# A quantity or a value this close (relative) to a threshold meets it.
NEARLY = 1 - 1e-9
MOST_STEPS_WALKED = 20_000

_COUNTED = (
    *("name", "demand", "holding_cost", "order_cost", "unit_cost", "min_cycle", "max_cycle"),
    *("demand_sd", "lead_time", "pack_size", "moq", "price_breaks"),
    *("kind", "groups", "cycles", "base", "patterns", "days_per_year", "nested", "whole_packs"),
    *("group_cost", "joint_cost", "holding_discount", "ordering_discount", "freight", "service_level"),
    *("min_order_value", "free_delivery_from", "delivery_fee"),
)


class Room(NamedTuple):
    """What the caps leave for one plan, once the other suppliers' plans have had their share."""

    stock_value: float = math.inf
    lines: float = math.inf


class ItemFigures(NamedTuple):
    """Each item's figures on its cycle. Costs are yearly, and before discounts."""

    holding: Floats  # without safety stock
    ordering: Floats
    other: Floats  # safety stock, and prices above the lowest; infinite outside the item's limits
    price: Floats
    need: Floats  # the units used in one cycle
    stock: Floats
    lines: Floats

    @property
    def cost(self) -> Floats:
        return self.holding + self.ordering + self.other


class Trials(NamedTuple):
    """Plans, one to a row. A group may be empty."""

    cycles: Floats  # by plan and group
    label: Ints  # by plan and item: the item's group
    base: Floats  # by plan: the base period; NaN where there is none


class Recount:
    """The cost of any plan for these items. Under buying rules, `policy` has its list or its base."""

    def __init__(self, items: Items, policy: Policy, room: Room) -> None:
        items.refuse_unhandled("the check of each proof", _COUNTED)
        policy.refuse_unhandled("the check of each proof", _COUNTED)
        self._items = items
        self._policy = policy
        self._room = room
        self._list_price = self._column(items.unit_cost)
        self._pack = self._column(items.pack_size if policy.whole_packs else None)
        self._own_lot = np.maximum(self._in_packs(self._column(items.moq)), self._pack)
        self._breaks = [] if items.price_breaks is None else list(items.price_breaks.transpose(1, 2, 0))

    def _column(self, values: Floats | None) -> Floats:
        if values is None:
            return np.zeros(len(self._items))
        return np.where(np.isnan(values), 0.0, values)

    def _in_packs(self, units: Floats) -> Floats:
        packs = np.ceil(units * NEARLY / np.where(self._pack > 0, self._pack, 1.0))
        return np.where(self._pack > 0, packs * self._pack, units)

    def item_figures(self, days: Floats) -> ItemFigures:
        """Return the figures on these cycles, whose last axis is for the items or has length 1."""
        items = self._items
        if not self._policy.whole_packs:
            return self._with_lot(days, None)
        own_lot = self._own_lot
        best = self._with_lot(days, own_lot)
        life = np.inf if items.max_cycle is None else items.max_cycle
        for quantity, _ in self._breaks:
            lot = self._in_packs(quantity)
            usable = (lot > own_lot) & (lot <= items.demand * life / self._policy.days_per_year)
            raised = self._with_lot(days, np.where(usable, lot, own_lot))
            cheaper = raised.cost < best.cost
            best = ItemFigures(*(np.where(cheaper, new, old) for new, old in zip(raised, best, strict=True)))
        return best

    def _with_lot(self, days: Floats, lot: Floats | None) -> ItemFigures:
        items = self._items
        year = self._policy.days_per_year
        need = items.demand * (days / year)
        bought = need
        stock = need / 2
        if lot is not None:
            bought = np.maximum(need, lot)
            stock = stock + np.where(need < lot * NEARLY, lot, self._pack) / 2
        price = self._list_price
        holding_cost = items.holding_cost
        other = np.zeros(need.shape)
        if self._breaks:
            lowest = price
            for quantity, lower in self._breaks:
                price = np.where(bought >= quantity * NEARLY, lower, price)
                lowest = np.fmin(lowest, lower)
            other += items.demand * (price - lowest)
            priced = self._list_price > 0
            holding_cost = holding_cost * np.where(
                priced, price / np.where(priced, self._list_price, 1.0), 1.0
            )
        holding = holding_cost * stock
        if self._policy.service_level is not None and items.demand_sd is not None:
            z = NormalDist().inv_cdf(self._policy.service_level)
            safety_stock = z * items.demand_sd * np.sqrt((days + self._column(items.lead_time)) / year)
            other += holding_cost * safety_stock
            stock = stock + safety_stock
        if items.min_cycle is not None:
            other[days < items.min_cycle * (1 - CLOSE)] = np.inf
        if items.max_cycle is not None:
            other[days > items.max_cycle * (1 + CLOSE)] = np.inf
        lines = items.demand / bought
        return ItemFigures(holding, items.order_cost * lines, other, price, need, stock, lines)

    def cheapest(self, trials: Trials, below: float) -> float | None:
        """Return the least cost of any of these plans that keeps every rule, if it is under `below`.

        The caller sees to it that each cycle is on the list, or suits the base period.
        """
        policy = self._policy
        plans, groups = trials.cycles.shape
        places = trials.label + groups * np.arange(plans)[:, None]
        figures = self.item_figures(trials.cycles.take(places))

        def by_group(values: Floats | None) -> Floats:
            weights = None if values is None else values.ravel()
            return np.bincount(places.ravel(), weights, plans * groups).reshape(plans, groups).astype(float)

        used = by_group(None) > 0
        ordering = by_group(figures.ordering) + policy.group_cost * policy.days_per_year / trials.cycles
        paid = _after_discount(policy.holding_discount, by_group(figures.holding), trials.cycles)
        paid += _after_discount(policy.ordering_discount, ordering, trials.cycles)
        costs = paid.sum(axis=1, where=used) + figures.other.sum(axis=1)

        shortest = trials.cycles.min(axis=1, where=used, initial=np.inf)
        count = used.sum(axis=1)
        if policy.kind == "multiples" and policy.finds_base:
            count += shortest > 1.5 * trials.base  # a base that is found counts as a group, even if empty
        in_every_period = policy.kind == "multiples" and not policy.nested
        costs += policy.joint_cost * policy.days_per_year / (trials.base if in_every_period else shortest)

        hopeful = (costs < below) & (count <= (policy.groups or np.inf))
        if hopeful.any():
            hopeful &= (figures.price * figures.stock).sum(axis=1) <= self._room.stock_value
            hopeful &= figures.lines.sum(axis=1) <= self._room.lines
        if not hopeful.any():
            return None
        worth = by_group(figures.price * figures.need)
        least = min(
            costs[at] + self._delivery_costs(trials.cycles[at, used[at]], worth[at, used[at]])
            for at in np.flatnonzero(hopeful)
        )
        return float(least) if least < below else None

    def _delivery_costs(self, cycles: Floats, worth: Floats) -> float:
        """Return the yearly fees, freight, and joint cost on days when the shortest cycle is not due."""
        policy = self._policy
        order = np.argsort(cycles)
        cycles = cycles[order]
        worth = worth[order]
        if policy.nested:
            if not is_whole(cycles[1:] / cycles[:-1]).all():
                return math.inf
            # Delivery k has the first k groups, and comes when group k is due but group k + 1 is not.
            deliveries = worth.cumsum()
            a_day = 1 / cycles - np.append(1 / cycles[1:], 0)
            if (deliveries[a_day > 0] < policy.min_order_value).any():
                return math.inf
            short = deliveries < policy.free_delivery_from * NEARLY
            return float(policy.delivery_fee * a_day[short].sum() * policy.days_per_year)
        if policy.kind == "list" and (policy.joint_cost or policy.freight):
            return self._walked(cycles, worth)
        return 0.0

    def _walked(self, cycles: Floats, worth: Floats) -> float:
        """Walk through the days until the cycles repeat. A walk that is too long counts as infinite."""
        policy = self._policy
        unit = 1.0 if is_whole(cycles).all() else policy.days_per_year / 52
        if not is_whole(cycles / unit).all():
            return math.inf
        steps = [round(days / unit) for days in cycles.tolist()]
        common = math.gcd(*steps)
        length = math.lcm(*steps) // common
        if length > MOST_STEPS_WALKED:
            return math.inf
        due = np.zeros(length, dtype=bool)
        load = np.zeros(length)
        for step, value in zip(steps, worth, strict=True):
            due[:: step // common] = True
            load[:: step // common] += value
        paid = policy.joint_cost * float(due.sum() - length * common // steps[0])
        if policy.freight is not None:
            paid += float(policy.freight(load[due]).sum())
        return paid * policy.days_per_year / (length * common * unit)


def _after_discount(discount: Discount | None, amounts: Floats, cycles: Floats) -> Floats:
    if discount is None:
        return amounts
    paid = amounts.copy()
    charges = [(discount.every_cycle, ~np.isin(cycles, list(discount.by_cycle)))]
    charges += [(charge, cycles == days) for days, charge in discount.by_cycle.items()]
    for charge, where in charges:
        some = where & (amounts > 0)
        if charge is None or not some.any():
            continue
        try:
            paid[some] = charge(amounts[some])
        except (TypeError, ValueError):  # a caller's function, written for one number at a time
            paid[some] = [charge(amount) for amount in amounts[some]]
    return paid
