"""A partitioning problem whose arguments have been checked, and the cost of its sets."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cyclewise.errors import InputError

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Cost = Callable[[Floats, Floats], ArrayLike]


@dataclass(frozen=True, eq=False)
class Problem:
    """Items, with an entry each in `a` and `b`, and sets, with an entry each in `least` and `most`."""

    a: Floats
    b: Floats
    cost: Cost
    ordered: bool  # True if `cost` prices a whole partition, False if it prices each set
    least: Ints  # the sizes that each set may have
    most: Ints

    def __len__(self) -> int:
        return len(self.a)

    @property
    def groups(self) -> int:
        return len(self.least)

    @property
    def cost_name(self) -> str:
        """The argument that gave the cost, for messages."""
        return "partition_cost" if self.ordered else "set_cost"

    @property
    def same_b(self) -> bool:
        """Whether a set's sum of b follows from its size, as Theorem 3 asks."""
        return bool(np.all(self.b == self.b[0]))

    @property
    def sets_alike(self) -> bool:
        """Whether swapping two sets' labels changes nothing."""
        return not self.ordered and np.ptp(self.least) == 0 and np.ptp(self.most) == 0

    def sums(self, labels: Ints) -> tuple[Floats, Floats]:
        """Return each set's sum of a, and of b."""
        a = np.bincount(labels, self.a, self.groups).astype(float)
        b = np.bincount(labels, self.b, self.groups).astype(float)
        return a, b

    def total(self, labels: Ints) -> float:
        """Return the cost of a partition, computed from its own sums."""
        a, b = self.sums(labels)
        if self.ordered:
            return float(self.price(a[None], b[None])[0])
        used = np.unique(labels)
        return float(self.price(a[used], b[used]).sum())

    def probe(self, a: Floats, b: Floats) -> Floats:
        """Return the cost of each set (of each row of sets, if `ordered`), even if it is NaN or -inf.

        The caller's function gets copies, since it may overwrite its arguments.
        """
        if self.ordered:
            costs = np.array([self.cost(*sums) for sums in zip(a.copy(), b.copy(), strict=True)], dtype=float)
            if costs.size != len(a):
                raise InputError("partition_cost must return one number. For a cost per set, use set_cost.")
            return costs.ravel()
        costs = np.asarray(self.cost(a.copy(), b.copy()), dtype=float)
        if costs.shape == a.shape:
            return costs
        # One number is a constant cost only if the first set alone gets the same.
        if costs.ndim or (a.size > 1 and costs != self.cost(a[:1].copy(), b[:1].copy())):
            raise InputError(
                "set_cost must return one cost for each pair of sums, elementwise. "
                "For one cost of the whole partition, use partition_cost."
            )
        return np.full(a.shape, costs)

    def price(self, a: Floats, b: Floats) -> Floats:
        """Return the costs of sums that the items really have. inf forbids them; NaN or -inf is an error."""
        costs = self.probe(a, b)
        if not costs.min(initial=0) > -np.inf:
            at = np.flatnonzero(~(costs > -np.inf))[0]
            note = " (an empty set's are 0)" if self.ordered else ""
            raise InputError(
                f"{self.cost_name} gives {costs[at]} for A = {a[at]}, B = {b[at]}. "
                f"It must give a number for all the sums that sets can have{note}."
            )
        return costs
