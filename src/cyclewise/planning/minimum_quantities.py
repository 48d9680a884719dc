"""Tell when minimum quantities drive a plan, and what it would cost if slow items could skip dates instead.

Without `whole_packs`, an item is ordered on each of its dates, so its minimum quantity sets a shortest cycle.
A few slow items can then take up whole groups, on cycles of years.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from cyclewise.errors import InputError, option_name
from cyclewise.planning.progress import in_one_step
from cyclewise.schema.options import Options
from cyclewise.solver.model import Floats
from cyclewise.wording import counted

_NOTICEABLE = 0.05  # the share of a plan's cost that minimum quantities may cause, unremarked


@dataclass(frozen=True, eq=False)
class MinimumQuantities:
    numbers: Mapping[str, Floats]  # as read, before any minimum quantity has become a cycle
    options: Options
    least_cost: Callable[[Mapping[str, Floats], Options], float]  # plans the list again

    def note(self, cost: float, week: float, money: Callable[[float], str]) -> str | None:
        """Return a sentence for a plan of this yearly cost, or None if minimum quantities matter little."""
        if self.options.whole_packs or "moq" not in self.numbers:
            return None
        if not (effect := self._long_cycles() or self._added_cost(cost, money)):
            return None
        for settings, options in self._in_packs(week).items():
            if (in_packs := self._cost(self.numbers, options)) is not None:
                return (
                    f"{effect} With {settings}, slow items skip the dates on which they need nothing, and "
                    f"the plan costs {money(in_packs)} a year ({in_packs / cost - 1:+z.1%})."
                )
        return f"{effect} These options cannot be combined with whole_packs, which lets items skip dates."

    def _in_packs(self, week: float) -> dict[str, Options]:
        """Return the options to try in turn, each by the words for what it changes.

        Whole packs need a base or a list. Without one, weeks are easier to keep to than days, and far quicker
        to search.
        """
        words = f"{option_name('whole_packs')} set to yes"
        options = replace(self.options, whole_packs=True)
        if options.base or options.cycles or options.patterns:
            return {words: options}
        policy = "multiples" if options.policy == "free" else options.policy
        return {f"{words} and base to 1w": replace(options, policy=policy, base=week), words: options}

    def _long_cycles(self) -> str | None:
        demand = self.numbers["demand"]
        slow = int(np.count_nonzero((self.numbers["moq"] > demand) & (demand > 0)))
        if not slow:
            return None
        return f"Minimum quantities put {counted(slow, 'item')} on a cycle of over a year."

    def _added_cost(self, cost: float, money: Callable[[float], str]) -> str | None:
        without = {field: values for field, values in self.numbers.items() if field != "moq"}
        free = self._cost(without, self.options)
        if free is None or cost - free <= _NOTICEABLE * cost:
            return None
        return f"Minimum quantities lengthen the cycles, which adds {money(cost - free)} a year."

    def _cost(self, numbers: Mapping[str, Floats], options: Options) -> float | None:
        try:
            return in_one_step("costing minimum quantities", lambda: self.least_cost(numbers, options))
        except InputError:
            return None
