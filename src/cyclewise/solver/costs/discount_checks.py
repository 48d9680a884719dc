"""Spot checks that a caller's discount function rises and is concave, as every proof with it assumes."""

import numpy as np

from cyclewise.errors import InputError, option_name
from cyclewise.solver.costs.charges import charged
from cyclewise.solver.model import Bools, Charge, Discount, Floats, Tiers

ROUNDING = 1e-9  # by how much (relative) a function may fall short


def checked(discount: Discount | None, name: str, typical: float, most: float) -> Discount | None:
    """Return the discount with its functions made to take arrays and spot-checked on amounts up to `most`."""
    if discount is None:
        return None

    def usable(charge: Charge) -> Charge:
        if isinstance(charge, Tiers):
            return charge
        return _checked_function(charge, name, _amounts_to_try(typical, most))

    by_cycle = {days: usable(charge) for days, charge in discount.by_cycle.items()}
    every_cycle = None if discount.every_cycle is None else usable(discount.every_cycle)
    return Discount(every_cycle, by_cycle)


def _amounts_to_try(typical: float, most: float) -> Floats:
    """Return rising amounts from 0: many around the typical one, and fewer from there up to the most."""
    near = typical * np.geomspace(1e-6, 1e3, 200)
    far = most * np.geomspace(1e-30, 1, 60)
    return np.unique(np.concatenate([[0], near[near < most], far[far >= min(near[0], most)]]))


def _checked_function(function: Charge, name: str, amounts: Floats) -> Charge:
    with np.errstate(all="ignore"):
        try:
            values = charged(function, amounts)
        except (TypeError, ValueError):  # written for one number at a time
            function = np.vectorize(function, otypes=[float])
            values = charged(function, amounts)
        faults = _faults(amounts, values)
    for fault, at in faults.items():
        if at.any():
            raise InputError(
                f"{option_name(name)}: what the function pays {fault} at an amount of "
                f"{amounts[at.argmax()]:.6g}. It must rise with the amount, and never more steeply.",
                option=name,
            )
    return function


def _faults(amounts: Floats, values: Floats) -> dict[str, Bools]:
    """Return the words for each kind of fault, with the amounts at which the values have it."""
    shares = np.diff(amounts)[:-1] / (amounts[2:] - amounts[:-2])
    chords = values[:-2] + shares * (values[2:] - values[:-2])
    return {
        "is not a number from 0 up": ~(np.isfinite(values) & (values >= 0)),
        "falls": np.append(False, values[1:] < values[:-1] * (1 - ROUNDING)),
        "is not concave": np.append(False, values[1:-1] < chords * (1 - ROUNDING)),
    }
