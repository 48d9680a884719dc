"""The budget of work that a search may spend, and the hook through which a caller can watch and stop it.

Work is counted, not timed, so that results never vary.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

import numpy as np

BUDGET = 4e9
BUDGET_PER_ITEM = 1e5
REPORT_EVERY = 5e7

_watcher: ContextVar[Callable[[float], None] | None] = ContextVar("watcher", default=None)


def budget(items: float) -> float:
    """Return the array steps allowed to one plan: a few seconds' worth, and more for a long list of items."""
    return BUDGET + BUDGET_PER_ITEM * items


@contextmanager
def _watched_by(watcher: Callable[[float], None] | None) -> Iterator[None]:
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)


@contextmanager
def watching(callback: Callable[[float], None]) -> Iterator[None]:
    """Call back now and then with the share of the work done, which never falls. Raising stops the work."""
    most = 0.0

    def report(share: float) -> None:
        nonlocal most
        most = min(max(most, share), 1.0)
        callback(most)

    with _watched_by(report):
        yield


@contextmanager
def portion(start: float, stop: float) -> Iterator[None]:
    """Count the work inside as this part of the whole, such as one supplier's. Portions may be nested."""
    outer = _watcher.get()
    with _watched_by(outer and (lambda share: outer(start + share * (stop - start)))):
        yield
    if outer:
        outer(stop)


class Work:
    """The work that is left to a search, in array steps of about a nanosecond each."""

    CALL = 2_000  # what one call into numpy costs, however small its arrays

    def __init__(self) -> None:
        self.left = np.inf
        self.spent = 0.0
        self.overestimate = 0.0  # by how much (relative) a group's least cost may have been overstated
        self._began = 0.0  # what was spent when the present budget was allowed
        self._held = 0.0  # what `at_most` keeps back from it
        self._report_at = 0.0

    def allow(self, steps: float) -> None:
        """Start on a new budget."""
        self.left = steps
        self._began = self.spent

    @contextmanager
    def at_most(self, steps: float) -> Iterator[None]:
        """Give the work inside no more than these steps of the budget."""
        left = self.left
        spent = self.spent
        held = self._held
        if steps < left:
            self.left = steps
            self._held += left - steps
        try:
            yield
        finally:
            self.left = left - (self.spent - spent)
            self._held = held

    def spend(self, steps: float, calls: int = 0) -> None:
        steps += calls * self.CALL
        self.left -= steps
        self.spent += steps
        if self.spent > self._report_at:
            self._report_at = self.spent + REPORT_EVERY
            done = self.spent - self._began
            if watcher := _watcher.get():
                watcher(done / (done + max(self.left + self._held, 1.0)))

    @property
    def exhausted(self) -> bool:
        return self.left <= 0
