"""The cycles that a group may choose from, in days."""

import math
from dataclasses import dataclass

import numpy as np

from cyclewise.solver.model import Bools, Floats, Policy

# Stand-ins for "no limit" that keep the arithmetic finite. A plan that comes near one has no optimum.
INSTANT = 1e-30
NEVER = 1e30
# A cycle this close (relative) to a limit is within it: moq / demand is seldom exactly 14 days.
SLACK = 1e-12
# Cycles this far apart (relative) are different, even after both have been given that slack.
APART = 4 * SLACK


@dataclass(frozen=True, eq=False)
class Menu:
    """The cycles that a group may take, in days.

    They are those `listed`, or else the multiples of `step`, or else any from `shortest` to `longest`.
    """

    shortest: float
    longest: float
    step: float | None = None
    listed: Floats | None = None

    @classmethod
    def of(cls, cycles: tuple[float, ...] | Floats, low: float, high: float) -> "Menu":
        """Return the menu of those cycles that are from `low` to `high`. It may be empty."""
        listed = np.array(sorted(set(cycles)), dtype=float)
        listed = listed[(listed >= low * (1 - SLACK)) & (listed <= high * (1 + SLACK))]
        if not len(listed):
            return cls(NEVER, INSTANT)
        return cls(listed[0], listed[-1], listed=listed)

    @property
    def empty(self) -> bool:
        return self.shortest > self.longest

    @property
    def continuous(self) -> bool:
        """Whether every cycle from the shortest to the longest is allowed."""
        return self.step is None and self.listed is None

    def within(self, days: Floats) -> Floats:
        """Return these cycles moved into the menu's range, but not rounded to the menu."""
        return np.minimum(np.maximum(days, self.shortest), self.longest)

    def below(self, days: Floats) -> Floats:
        """Return the longest cycle up to `days`, or the shortest on the menu if there is none."""
        if self.listed is not None:
            return self.listed[self.listed[1:].searchsorted(days * (1 + SLACK), "right")]
        if self.step is not None:
            days = np.floor(days * ((1 + SLACK) / self.step)) * self.step
        return self.within(days)

    def above(self, days: Floats) -> Floats:
        """Return the shortest cycle from `days` on, or the longest on the menu if there is none."""
        if self.listed is not None:
            return self.listed[self.listed[:-1].searchsorted(days * (1 - SLACK))]
        if self.step is not None:
            days = np.ceil(days * ((1 - SLACK) / self.step)) * self.step
        return self.within(days)

    def after(self, days: Floats) -> Floats:
        """Return the next cycle after `days`, or the longest on the menu if there is none."""
        return self.above(days * (1 + APART))

    def has_between(self, cycles: Floats) -> Bools:
        """Return whether the menu has anything between each of these rising cycles and the next."""
        return self.after(cycles[:-1]) < cycles[1:] * (1 - APART)

    def best(self, ratio: Floats) -> Floats:
        """Return the cycle t with the least t + ratio / t. It changes from s to t where ratio = s·t."""
        if self.listed is not None:
            return self.listed[(self.listed[:-1] * self.listed[1:]).searchsorted(ratio)]
        if self.step is None:
            return self.within(np.sqrt(ratio))
        # The best multiplier is the greatest k with k·(k − 1) ≤ ratio / step².
        return self.within(np.floor(np.sqrt(ratio * (1 / self.step**2) + 0.25) + 0.5) * self.step)

    def choices(self, low: float, high: float, most: int) -> Floats | None:
        """Return every cycle needed to cover `low` to `high`, or None if there are more than `most`."""
        first = self.below(np.array([low]))[0]
        last = self.above(np.array([high]))[0]
        if self.listed is not None:
            cycles: Floats = self.listed[(self.listed >= first) & (self.listed <= last)]
            return cycles if len(cycles) <= most else None
        if self.step is None or last - first >= most * self.step:
            return None
        return np.arange(round(first / self.step), round(last / self.step) + 1.0) * self.step


def cycle_range(policy: Policy) -> tuple[float, float]:
    """Return the policy's limits on a cycle, in days. A freely found cycle is at least a day by default."""
    low = policy.min_cycle
    if low is None:
        found_freely = policy.kind not in ("list", "patterns") and policy.base is None
        low = 1.0 if found_freely else 0.0
    return max(low, INSTANT), min(policy.max_cycle or NEVER, NEVER)


def on_base(policy: Policy, base: float, low: float, high: float) -> Menu:
    """Return the cycles that `multiples` or `power-of-two` allow on this base period."""
    if policy.kind == "multiples":
        first = max(math.ceil(low / base * (1 - SLACK)), 1)
        last = math.floor(high / base * (1 + SLACK))
        return Menu(first * base, last * base, step=base)
    count = max(math.ceil(math.log2(high / base)), 0) + 1
    return Menu.of(np.ldexp(base, np.arange(count)), low, high)


def menus_of(policy: Policy) -> list[Menu]:
    """Return the menus from one of which a plan draws all its cycles. A base yet to find allows any cycle."""
    low, high = cycle_range(policy)
    if policy.kind == "list":
        menus = [Menu.of(policy.cycles, low, high)]
    elif policy.kind == "patterns":
        menus = [Menu.of(cycles, low, high) for cycles in policy.patterns]
    elif policy.kind == "free" or policy.base is None:
        menus = [Menu(low, high)]
    else:
        menus = [on_base(policy, policy.base, low, high)]
    return [menu for menu in menus if not menu.empty]


def span_of(policy: Policy) -> tuple[float, float]:
    """Return the shortest and the longest cycle that the policy allows."""
    menus = menus_of(policy) or [Menu(*cycle_range(policy))]
    return min(menu.shortest for menu in menus), max(menu.longest for menu in menus)
