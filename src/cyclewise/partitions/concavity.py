"""Spot checks of the caller's promise that the cost is concave. They can refute it, never prove it."""

import numpy as np

from cyclewise.partitions.instance import Floats, Ints, Problem

TOLERANCE = 1e-9
# Few items have few sums to try, and a great many take long to draw from.
FEWEST_CHORDS = 20
MOST_CHORDS = 400
CHORDS_PER_ITEM = 10
MOST_ITEMS_DRAWN = 4_000_000
SHARES = (0.5, 0.1, 0.9, 0.01)  # how far along each chord the cost is checked

ITEMS_SHRUNK = 20  # how many items' sums are shrunk, to find the cost near nothing
SHRINKAGE = 1e-60
ROUNDING = 1e-15


def concavity_failure(problem: Problem) -> str | None:
    """Return a sentence naming a point where the cost lies below one of its chords, if one is found.

    The items are in order. Chords join sums that they really have, since the cost need not be defined, let
    alone concave, elsewhere. Under Theorem 3 both ends have the same sizes, so any cost of size passes.
    """
    rng = np.random.default_rng(0)
    affordable = min(CHORDS_PER_ITEM * len(problem), MOST_ITEMS_DRAWN // len(problem), MOST_CHORDS)
    chords = max(affordable, FEWEST_CHORDS)
    draw = _two_partitions if problem.ordered else _two_sets
    # Each end is shaped [A or B, chord], with a last axis for the sets if the cost is of a whole partition.
    one, other = np.moveaxis(np.array([draw(problem, rng) for _ in range(chords)]), 0, 2)
    at_one = problem.probe(*one)
    at_other = problem.probe(*other)
    for share in SHARES:
        a, b = one + share * (other - one)
        between = problem.probe(a, b)
        chord = (1 - share) * at_one + share * at_other
        size = np.abs(np.nan_to_num([at_one, at_other, between], posinf=0, neginf=0))
        # Rounding inside the caller's function goes with its usual size, not only with its size here.
        slack = TOLERANCE * (size.max(axis=0) + size.mean() / 100)
        fails = (between < chord - slack) | (np.isnan(between) & np.isfinite(chord))
        if fails.any():
            at = fails.argmax()
            return (
                f"{problem.cost_name} is not concave{' in A' if problem.same_b else ''}: "
                f"at A = {a[at]}, B = {b[at]} it is {between[at]:.10g}, "
                f"where a straight line between two of its values gives {chord[at]:.10g}."
            )
    return None


def cost_near_nothing(problem: Problem) -> float:
    """Return the limit of a set's cost as its sums shrink to zero, if that is negative; otherwise 0.

    An empty set costs 0, so a negative limit rewards opening sets, and the cost is not concave there.
    """
    some = np.linspace(0, len(problem) - 1, ITEMS_SHRUNK).astype(np.intp)
    a = np.append(problem.a[some], problem.a.sum())
    b = np.append(problem.b[some], problem.b.sum())
    near = problem.probe(a * SHRINKAGE, b * SHRINKAGE)
    if np.any((problem.a == 0) & (problem.b == 0)):
        near = np.append(near, problem.probe(np.zeros(1), np.zeros(1)))
    usual = np.abs(np.nan_to_num(problem.probe(a, b), posinf=0, neginf=0)).max()
    lowest = float(np.fmin.reduce(near, initial=0))
    return lowest if lowest < -ROUNDING * usual else 0.0


def _two_sets(problem: Problem, rng: np.random.Generator) -> list[tuple[float, float]]:
    """Draw the sums of two sets that one label could have."""
    count = len(problem)
    label = rng.choice(np.flatnonzero(problem.most))
    least = max(problem.least[label], 1)
    most = problem.most[label]
    # Small sets are drawn as often as large ones: a cost often bends most near zero.
    sizes = np.exp(rng.uniform(np.log(least), np.log(most + 1), 2)).astype(np.intp).clip(least, most)
    if problem.same_b:
        sets = [_some_items(count, sizes[0], rng) for _ in sizes]
        return [(problem.a[items].sum(), sizes[0] * problem.b[0]) for items in sets]
    sets = [_some_items(count, size, rng) for size in sizes]
    return [(problem.a[items].sum(), problem.b[items].sum()) for items in sets]


def _some_items(count: int, size: int, rng: np.random.Generator) -> Ints:
    """Draw items: either a run, which reaches the extreme sums, or a scatter, which reaches those between."""
    if rng.random() < 0.5:
        return rng.choice(count, size, replace=False, shuffle=False)
    return np.arange(size) + int(np.clip(rng.integers(-size, count + 1), 0, count - size))


def _two_partitions(problem: Problem, rng: np.random.Generator) -> list[tuple[Floats, Floats]]:
    """Draw the sums of all the sets of two partitions, each made either of runs or of scattered items."""
    shape = _some_shape(problem, rng)
    other_shape = shape if problem.same_b else _some_shape(problem, rng)
    ends = []
    for sizes in (shape, other_shape):
        sequence = rng.permutation(problem.groups)
        labels = np.repeat(sequence, sizes[sequence])
        if rng.random() < 0.5:
            labels = rng.permutation(labels)
        a, b = problem.sums(labels)
        if problem.same_b:
            b = sizes * problem.b[0]
        ends.append((a, b))
    return ends


def _some_shape(problem: Problem, rng: np.random.Generator) -> Ints:
    """Draw a random size for each set, within its limits."""
    sizes = problem.least.copy()
    room = problem.most - problem.least
    left = len(problem) - sizes.sum()
    room_left = room.sum()
    for label in rng.permutation(problem.groups):
        room_left -= room[label]
        extra = rng.integers(max(left - room_left, 0), min(left, room[label]) + 1)
        sizes[label] += extra
        left -= extra
    return sizes
