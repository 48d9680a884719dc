"""Discounts: what is paid for an annual amount, by tiers or by a caller's concave function."""

import numpy as np

from cyclewise.solver.model import Charge, Discount, Floats, Tiers

IN_FULL = Tiers((0.0,), (1.0,))
# A function's slope is bracketed by chords this short (relative), and allowed this much for rounding.
CHORD = 1e-4
STEEPEST = 1e30  # stands for the slope of a function at 0
SAME_CYCLE = 1e-9  # cycles this close (relative) have the same discount


def charge_of(discount: Discount | None, days: float | None = None) -> Charge:
    """Return the function that gives what is paid for an annual amount on this cycle."""
    if discount is None:
        return IN_FULL
    for cycle, charge in discount.by_cycle.items():
        if days is not None and abs(cycle - days) <= SAME_CYCLE * days:
            return charge
    return discount.every_cycle or IN_FULL


def tiers_of(discount: Discount | None) -> Tiers | None:
    """Return the tiers that hold on every cycle; None for a function, or for tiers that differ by cycle."""
    if discount is not None and discount.by_cycle:
        return None
    charge = charge_of(discount)
    return charge if isinstance(charge, Tiers) else None


def charged(charge: Charge, amounts: Floats) -> Floats:
    """Apply a charge to an array of amounts of any shape."""
    return np.asarray(charge(amounts.ravel()), dtype=float).reshape(amounts.shape)


def paid(discount: Discount | None, amounts: Floats, days: Floats | float) -> Floats:
    """Return what is paid for each group's annual amount. `days` is one cycle for all, or one for each."""
    if discount is None:
        return amounts
    if isinstance(days, float):
        return charged(charge_of(discount, days), amounts)
    if not discount.by_cycle:
        return charged(charge_of(discount), amounts)
    result = np.empty(len(amounts))
    for cycle in np.unique(days).tolist():
        result[days == cycle] = paid(discount, amounts[days == cycle], cycle)
    return result


def slope_range(charge: Charge, low: Floats, high: Floats) -> tuple[Floats, Floats]:
    """Return the least and the greatest slope of a charge on each range of amounts."""
    if isinstance(charge, Tiers):
        first = charge.breaks.searchsorted(low, "right")
        last = charge.tier(high)
        rates, _ = charge.lines
        # A range that is only a break has `first` after `last`, and takes the slopes on both sides.
        return rates[np.maximum(first, last)], rates[np.minimum(first, last)]
    # The function is concave, so a chord below the range is steeper, and one above it is flatter.
    amounts = np.array([low * (1 - CHORD), low, high, high * (1 + CHORD)])
    below, at_low, at_high, above = charged(charge, amounts)
    steepest = np.divide(at_low - below, low * CHORD, out=np.full(low.shape, STEEPEST), where=low > 0)
    flattest = np.divide(above - at_high, high * CHORD, out=np.zeros(low.shape), where=high > 0)
    return flattest * (1 - CHORD), steepest * (1 + CHORD)


def least_rate(discount: Discount | None, amount: float) -> float:
    """Return the least share that is paid of any amount up to this one, on any cycle."""
    if discount is None or amount <= 0:
        return 1.0
    charges = [charge_of(discount), *discount.by_cycle.values()]
    return min(float(charged(charge, np.array([amount]))[0]) / amount for charge in charges)
