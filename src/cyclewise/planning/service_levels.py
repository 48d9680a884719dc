"""Items with service levels of their own, for a solver that takes one level for all."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from cyclewise.demand.calibration import safety_factors
from cyclewise.schema.options import NO_SAFETY_STOCK, Options
from cyclewise.solver.model import Floats


def service_levels(numbers: Mapping[str, Floats], options: Options) -> Floats:
    """Return each item's service level. The option fills the blanks of the column."""
    usual = options.service_level or NO_SAFETY_STOCK
    own = numbers.get("service_level", np.full(len(numbers["demand"]), np.nan))
    return np.where(np.isnan(own), usual, own)


def at_one_level(numbers: Mapping[str, Floats], options: Options) -> tuple[Mapping[str, Floats], Options]:
    """Restate the figures so that the highest service level gives every item its own safety stock.

    Safety stock is z·sd·√(cycle + lead time), so an item keeps its own if its sd is scaled by its z over
    the highest z.
    """
    if "service_level" not in numbers or "demand_sd" not in numbers:
        return numbers, options
    levels = service_levels(numbers, options)
    factors = safety_factors(levels)
    if not factors.any():
        return numbers, replace(options, service_level=NO_SAFETY_STOCK)
    spread = numbers["demand_sd"] * factors / factors.max()
    return {**numbers, "demand_sd": spread}, replace(options, service_level=float(levels.max()))
