"""What may be claimed of a plan: its bound stands only if the guard finds no plan that costs less."""

import math
from collections.abc import Sequence
from dataclasses import replace
from decimal import ROUND_CEILING, Context

import numpy as np

from cyclewise.solver.alternatives import ideal_cost
from cyclewise.solver.guard.moves import cheaper_cost
from cyclewise.solver.guard.recount import Room
from cyclewise.solver.model import Items, Policy
from cyclewise.solver.solution import Solution

_NOT_PROVEN = "This plan is not proven optimal"


def gap_note(solution: Solution) -> str:
    """Say how far from the least the cost may be. The gap is rounded up, so that the claim stays true."""
    gap = (1 - solution.lower_bound / solution.plan.total_cost) * 100
    rounded = Context(prec=2, rounding=ROUND_CEILING).create_decimal(repr(float(gap)))
    return f"{_NOT_PROVEN}, but no allowed plan is over {rounded:f}% cheaper."


def guarded(items: Items, policy: Policy, solution: Solution) -> Solution:
    """Return the solution, with its bound withdrawn if a simple change to its plan beats that bound.

    Under buying rules, `policy` is the one that the plan keeps to, which is its `Supplier`'s.
    """
    cheaper = cheaper_cost(items, policy, solution)
    return solution if cheaper is None else withdrawn(items, policy, solution, cheaper)


def guarded_within_caps(
    parts: Sequence[tuple[Items, Policy]],
    solutions: Sequence[Solution],
    max_stock_value: float | None,
    max_lines: float | None,
) -> list[Solution]:
    """Guard the bound on the total of plans that share caps, by changing one plan at a time.

    Each policy is the one that its plan keeps to.
    """
    stock = [float(np.nansum(each.plan.orders.stock * each.plan.orders.price)) for each in solutions]
    lines = [float(each.plan.orders.lines.sum()) for each in solutions]
    spare_stock = math.inf if max_stock_value is None else max_stock_value - math.fsum(stock)
    spare_lines = math.inf if max_lines is None else max_lines - math.fsum(lines)
    gap = math.fsum(each.plan.total_cost - each.lower_bound for each in solutions)
    for at, ((items, policy), solution) in enumerate(zip(parts, solutions, strict=True)):
        # Only the total is bounded, so one plan may save as much as the whole gap.
        claim = replace(solution, lower_bound=solution.plan.total_cost - gap)
        room = Room(stock[at] + spare_stock, lines[at] + spare_lines)
        cheaper = cheaper_cost(items, policy, claim, room)
        if cheaper is not None:
            return [
                withdrawn(*part, each, cheaper if each is solution else None)
                for part, each in zip(parts, solutions, strict=True)
            ]
    return list(solutions)


def withdrawn(items: Items, policy: Policy, solution: Solution, cheaper: float | None) -> Solution:
    """Replace a false bound with the cost of each item on its own best cycle, which no plan beats.

    `cheaper` is the cost that disproved the bound, or None if it was another supplier's plan that did.
    """
    bound = min(ideal_cost(items, policy), solution.plan.total_cost)
    notes = [note for note in solution.notes if not note.startswith(_NOT_PROVEN)]
    if cheaper is not None:
        bound = min(bound, cheaper)
        notes.append(
            f"{_NOT_PROVEN}: a check found an allowed plan that costs {cheaper:,.2f} a year, which the "
            "search missed. That is a fault in cyclewise, so please report it."
        )
    return replace(solution, lower_bound=bound, notes=tuple(notes))
