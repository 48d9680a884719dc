"""Checks the arguments of `partition`."""

import numpy as np
from numpy.typing import ArrayLike

from cyclewise.errors import InputError
from cyclewise.partitions.instance import Cost, Floats, Ints, Problem

MOST_ORDERED_SETS = 200
LARGEST_SIZE = 2**31 - 1  # integers have 32 bits on Pyodide
Groups = int | str | None


def checked_cost(set_cost: Cost | None, partition_cost: Cost | None) -> Cost:
    """Return the one cost function that was given."""
    cost = partition_cost if set_cost is None else set_cost
    if not callable(cost) or (set_cost is not None and partition_cost is not None):
        raise InputError(
            "Give one function of the sums (A, B): either set_cost, the cost of each set, "
            "or partition_cost, the cost of the whole partition."
        )
    return cost


def checked_problem(
    a: ArrayLike, b: ArrayLike | None, groups: Groups, cost: Cost, ordered: bool, **limits: ArrayLike | None
) -> Problem:
    """Return the problem that the arguments describe. `limits` are sizes, min_size and max_size."""
    a, b = _items(a, b)
    named = {name: value for name, value in limits.items() if value is not None}
    if "sizes" in named and len(named) > 1:
        raise InputError("Give either sizes, or min_size and max_size, but not both.")
    given = {name: _whole_numbers(name, value) for name, value in named.items()}
    if given and np.any(b != b[0]):
        raise InputError(f"{next(iter(given))} can only be used when b is 1 for every item. Leave b out.")
    return Problem(a, b, cost, ordered, *_size_limits(len(a), groups, given, ordered))


def _numbers(name: str, values: ArrayLike) -> Floats:
    try:
        real = np.asarray(values)
        numbers = real.astype(float, casting="same_kind" if np.iscomplexobj(real) else "unsafe")
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must be a list of real numbers.") from None
    if numbers.ndim > 1:
        raise InputError(f"{name} must be a flat list of numbers, but its shape is {numbers.shape}.")
    finite = np.isfinite(numbers)
    if not finite.all():
        at = finite.argmin()
        raise InputError(f"{name}[{at}] is {numbers.flat[at]}. Every value must be a finite number.")
    return numbers


def _items(a: ArrayLike, b: ArrayLike | None) -> tuple[Floats, Floats]:
    a = _numbers("a", a)
    b = _numbers("b", 1.0 if b is None else b)
    if a.ndim and b.ndim and len(a) != len(b):
        raise InputError(f"a has {len(a)} values and b has {len(b)}. Give one of each for every item.")
    a, b = np.broadcast_arrays(np.atleast_1d(a), b)
    if not len(a):
        raise InputError("There are no items. Give at least one value in a.")
    if not np.isfinite(np.abs(a).sum() + np.abs(b).sum()):
        raise InputError("The values of a or b are too large to add up. Divide them by a common factor.")
    # Adding 0 turns -0.0 into 0.0, which keeps the sign of a / b right where b is zero.
    return a + 0.0, b + 0.0


def _whole_numbers(name: str, values: ArrayLike) -> Ints:
    numbers = _numbers(name, values)
    if not numbers.size or np.any(numbers < 0) or np.any(numbers % 1):
        raise InputError(f"{name} must be whole numbers of items, 0 or more.")
    return np.minimum(numbers, LARGEST_SIZE).astype(np.intp)


def _size_limits(count: int, groups: Groups, given: dict[str, Ints], ordered: bool) -> tuple[Ints, Ints]:
    """Return the least and the greatest size of each set."""
    least = given.get("sizes", given.get("min_size", np.array(0)))
    most = given.get("sizes", given.get("max_size", np.array(count)))
    sets = _number_of_sets(groups, given)
    if sets is None:
        if ordered or least.any():
            raise InputError("groups must be a number, not all, with a least size or a partition_cost.")
        sets = count
    if ordered and sets > MOST_ORDERED_SETS:
        raise InputError(f"A partition_cost takes at most {MOST_ORDERED_SETS} sets, not {sets:,}. Use fewer.")
    if not least.ndim and not most.ndim and not ordered and sets > count:
        if least:
            raise InputError(f"{count:,} items cannot fill {sets:,} sets. Lower groups, or the least size.")
        sets = count
    least = np.broadcast_to(least, sets)
    most = np.broadcast_to(most, sets)
    _check_sizes_fit(count, least, most, prescribed="sizes" in given)
    return least, np.minimum(most, count)


def _check_sizes_fit(count: int, least: Ints, most: Ints, prescribed: bool) -> None:
    needed = least.sum(dtype=np.int64)
    room = most.sum(dtype=np.int64)
    if prescribed and needed != count:
        raise InputError(f"The sizes add up to {needed:,}, but there are {count:,} items. Make them agree.")
    if np.any(least > most):
        raise InputError("A set's least size is above its greatest size. Lower the one or raise the other.")
    if needed > count:
        raise InputError(f"The least sizes need {needed:,} items, but there are {count:,}. Lower them.")
    if room < count:
        raise InputError(
            f"The greatest sizes hold {room:,} items, but there are {count:,}. Raise them, or groups."
        )


def _number_of_sets(groups: Groups, given: dict[str, Ints]) -> int | None:
    """Return the number of sets that the arguments agree on, or None for no limit."""
    counts = {name: len(values) for name, values in given.items() if values.ndim}
    if groups is not None and not (isinstance(groups, str) and groups == "all"):
        number = isinstance(groups, int | float | np.integer | np.floating) and not isinstance(groups, bool)
        if not number or not (float(groups) >= 1 and float(groups).is_integer()):
            raise InputError(f"groups must be a whole number, 1 or more, or all, but it is {groups!r}.")
        counts["groups"] = int(groups)
    if len(set(counts.values())) > 1:
        listed = " and ".join(f"{name} gives {number:,}" for name, number in counts.items())
        raise InputError(f"The numbers of sets differ: {listed}. Make them agree.")
    if groups is None and not counts:
        raise InputError("Give groups, the greatest number of sets (or all), or give the sizes of the sets.")
    return next(iter(counts.values()), None)
