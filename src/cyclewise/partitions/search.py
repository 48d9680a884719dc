"""`partition`: picks the theorem and the search that fit a problem, and says how far the answer is proven."""

import warnings
from dataclasses import replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from cyclewise.errors import InputError
from cyclewise.partitions.arcs import best_arcs
from cyclewise.partitions.arguments import checked_cost, checked_problem
from cyclewise.partitions.concavity import TOLERANCE, concavity_failure, cost_near_nothing
from cyclewise.partitions.consecutive import best_runs
from cyclewise.partitions.exhaustive import best_of_all
from cyclewise.partitions.instance import Cost, Ints, Problem
from cyclewise.partitions.order import THEOREM_2, THEOREM_3, theorem_and_order
from cyclewise.partitions.ordered import best_ordered
from cyclewise.partitions.prescribed import best_order_of_sizes
from cyclewise.partitions.result import Partition


def partition(
    a: ArrayLike,
    b: ArrayLike | None = None,
    groups: int | Literal["all"] | None = None,
    *,
    set_cost: Cost | None = None,
    partition_cost: Cost | None = None,
    sizes: ArrayLike | None = None,
    min_size: ArrayLike | None = None,
    max_size: ArrayLike | None = None,
) -> Partition:
    """Split items into at most `groups` sets, minimising a concave cost of the sets' sums A and B.

    Args:
        a: A real number for each item.
        b: Another, or one for all. Left out it is 1: B is then a set's size, and the cost need only be
            concave in A.
        groups: The greatest number of sets, or "all". A list of sizes implies it.
        set_cost: f(A, B), elementwise on arrays of sums. The sets' costs are added; an empty set costs
            nothing. With b left out, inf forbids a size.
        partition_cost: Instead, g(A, B) on the sums of all the sets of one partition, in label order. An
            empty set's sums are 0.
        sizes: The size of each set. This and the next two need b left out; one number serves every set.
        min_size: The least size of each set. Above 0, the set cannot stay empty.
        max_size: The greatest size of each set.

    Returns:
        The partition. Concavity is spot-checked: a failure is in its `warnings`, and is issued as a
        RuntimeWarning too.

    Raises:
        InputError: If an argument is at fault, or the work would pass a limit.

    >>> partition([1, 9, 2, 8, 7], groups=2, set_cost=lambda A, B: -(A**2) / B).labels.tolist()
    [0, 1, 0, 1, 1]
    """
    cost = checked_cost(set_cost, partition_cost)
    ordered = set_cost is None
    limits = {"sizes": sizes, "min_size": min_size, "max_size": max_size}
    # A cost that divides by zero is reported by its result, with the sums, and not by numpy.
    with np.errstate(all="ignore"):
        best = _solve(checked_problem(a, b, groups, cost, ordered, **limits))
    for warning in best.warnings:
        warnings.warn(warning, RuntimeWarning, stacklevel=2)
    return best


def _solve(given: Problem) -> Partition:
    """Search as the theorem allows. If a spot check refutes it, try every partition or say so."""
    theorem, order = theorem_and_order(given)
    problem = replace(given, a=given.a[order], b=given.b[order])
    labels = _structured_search(problem, theorem)
    doubt = concavity_failure(problem)
    if doubt is None and labels is not None and theorem != THEOREM_3 and not problem.ordered:
        doubt = _reward_for_opening_sets(problem, theorem, problem.total(labels))

    notes = []
    optimal = True
    if doubt is not None:
        doubt += f" {theorem} does not apply, so"
        tried = best_of_all(problem)
        if tried is None:
            notes.append(f"{doubt} a partition that was not tried may cost less.")
            optimal = False
        else:
            notes.append(f"{doubt} every partition was tried.")
            labels = tried
            theorem = "exhaustive search"
    cost = np.inf if labels is None else problem.total(labels)
    if labels is None or cost == np.inf:
        raise InputError("Every partition tried has an infinite cost. Allow more sets, or other sizes.")
    return Partition(cost, labels[np.argsort(order)], theorem, optimal, tuple(notes))


def _structured_search(problem: Problem, theorem: str) -> Ints | None:
    """Return the best labels among the partitions that the theorem leaves; None if they all cost inf."""
    if problem.ordered:
        return best_ordered(problem, circular=theorem == THEOREM_2)
    if theorem == THEOREM_3:
        sizes_prescribed = np.all(problem.least == problem.most)
        return best_order_of_sizes(problem) if sizes_prescribed else best_runs(problem)
    # Items with a = b = 0 change no sum, and a set of their own could only add a cost: they join set 0.
    counted = (problem.a != 0) | (problem.b != 0)
    count = int(counted.sum())
    least = problem.least[:count]
    most = np.minimum(problem.most[:count], count)
    rest = replace(problem, a=problem.a[counted], b=problem.b[counted], least=least, most=most)
    found = best_arcs(rest) if theorem == THEOREM_2 else best_runs(rest)
    if found is None:
        return None
    labels = np.zeros(len(problem), dtype=np.intp)
    labels[counted] = found
    return labels


def _reward_for_opening_sets(problem: Problem, theorem: str, cost: float) -> str | None:
    """Return a sentence on why `cost` is unproven, if a set near zero costs less than an empty one."""
    reward = cost_near_nothing(problem)
    if reward == 0 or problem.groups == 1:
        return None
    if reward > -np.inf:
        # Paying empty sets the same reward restores the theorem, and can only lower the least cost.
        relaxed = replace(problem, cost=lambda a, b: problem.probe(a, b) - reward)
        labels = _structured_search(relaxed, theorem)
        bound = -np.inf if labels is None else relaxed.total(labels) + problem.groups * reward
        if cost - bound <= TOLERANCE * abs(cost):
            return None
    return (
        f"set_cost falls to {reward:.10g} as A and B near zero, but an empty set costs nothing, "
        "so the cost is not concave there."
    )
