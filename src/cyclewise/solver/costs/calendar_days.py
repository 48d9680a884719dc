"""Count which cycles fall due together, and how often, without walking through a common multiple of them."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import lru_cache

import numpy as np

from cyclewise.solver.costs.sorting import distinct_values
from cyclewise.solver.model import Bools, Floats, Ints
from cyclewise.solver.work_budget import Work

MOST_PATTERNS = 20_000  # sets of cycles that fall due together
MOST_CYCLES = 200
MOST_TO_THIN = 10 * MOST_CYCLES  # dropping the multiples among more cycles than this would take too long
LONGEST_COUNTED = 1_000_000
MOST_DIVISIONS = 10_000  # into how many periods the shortest cycle may be divided
NEARLY_WHOLE = 1e-9
WORD_BITS = 64


class TooManyPatternsError(Exception):
    """These cycles coincide in too many ways to count."""


def _whole(cycles: Floats) -> Ints:
    """Round cycles to whole days. Only a plan given for comparison can have cycles that need it."""
    return np.clip(np.rint(cycles), 1, LONGEST_COUNTED).astype(np.intp)


def in_periods(cycles: Floats) -> tuple[float, Ints]:
    """Return the longest period that divides all these rising cycles, and each as a number of periods.

    Cycles with no such period of a day or more, other than their shortest, are rounded to whole days.
    """
    # The shortest cycle itself usually serves, so it is tried before all its fractions.
    periods = _dividing_all(cycles, cycles[:1])
    if not len(periods):
        divisions = int(np.clip(cycles[0] * (1 + NEARLY_WHOLE), 1, MOST_DIVISIONS))
        periods = _dividing_all(cycles, cycles[0] / np.arange(1.0, divisions + 1))
    if not len(periods):
        return 1.0, _whole(cycles)
    return float(periods[0]), _whole(cycles / periods[0])


def _dividing_all(cycles: Floats, periods: Floats) -> Floats:
    """Return those of the periods, which divide the first cycle, that divide all the others too."""
    for cycle in cycles[1:]:
        steps = cycle / periods
        periods = periods[np.abs(steps - np.rint(steps)) < NEARLY_WHOLE]
        if not len(periods):
            break
    return periods


def on_shared_days(cycles: Floats) -> tuple[float, Ints]:
    """Count rising cycles in days if they are whole, and otherwise in the period that they share."""
    whole = _whole(cycles)
    if (np.abs(cycles - whole) <= NEARLY_WHOLE * cycles).all():
        return 1.0, whole
    return in_periods(cycles)


@lru_cache(maxsize=4096)
def _factors(days: int) -> dict[int, int]:
    """Return the power of each prime in this number."""
    factors: dict[int, int] = defaultdict(int)
    prime = 2
    while prime * prime <= days:
        if days % prime:
            prime += 1
        else:
            factors[prime] += 1
            days //= prime
    if days > 1:
        factors[days] += 1
    return dict(factors)


def due_together(cycles: tuple[int, ...], work: Work) -> tuple[Bools, Floats]:
    """Return a row for each set of these cycles that is ever due alone, and its share of all days.

    The powers of different primes in a day's number are independent, so each prime is counted apart.
    While counting, a set of cycles is held as the bits of an integer.
    """
    if len(cycles) > MOST_CYCLES or _surely_too_many(cycles):
        raise TooManyPatternsError
    shares = {(1 << len(cycles)) - 1: 1.0}
    for cases in _by_prime(cycles):
        split: dict[int, float] = defaultdict(float)
        for allowed, chance in cases:
            for due, share in shares.items():
                split[due & allowed] += share * chance
        work.spend(300 * len(cases) * (len(shares) + len(cycles)))
        shares = split
        if len(shares) > MOST_PATTERNS:
            raise TooManyPatternsError
    shares.pop(0, None)  # the days on which nothing is due
    return _as_rows(shares, len(cycles)), np.array(list(shares.values()))


def _as_rows(sets: Iterable[int], count: int) -> Bools:
    """Return the lowest `count` bits of each integer as a row."""
    width = count // 8 + 1
    packed = np.frombuffer(b"".join(bits.to_bytes(width, "little") for bits in sets), dtype=np.uint8)
    return np.unpackbits(packed.reshape(-1, width), axis=1, count=count, bitorder="little").astype(bool)


def _by_prime(cycles: tuple[int, ...]) -> Iterator[list[tuple[int, float]]]:
    """For each prime, list the cycles that each of its powers lets fall due, with that power's chance."""
    factors = [_factors(cycle) for cycle in cycles]
    for prime in sorted({prime for each in factors for prime in each}):
        powers = [each.get(prime, 0) for each in factors]
        cases = []
        for power in range(max(powers) + 1):
            allowed = sum(1 << place for place, needed in enumerate(powers) if needed <= power)
            chance = prime**-power  # of at least this power
            if power < max(powers):
                chance *= 1 - 1 / prime  # and no higher
            cases.append((allowed, chance))
        yield cases


def _surely_too_many(cycles: tuple[int, ...]) -> bool:
    """Count the sets without their shares, which is far quicker, for the cycles that fit a machine word."""
    some = cycles[:WORD_BITS]
    if 2 ** len(some) <= MOST_PATTERNS:
        return False
    sets = np.array([(1 << len(some)) - 1], np.uint64)
    for cases in _by_prime(some):
        sets = distinct_values(np.concatenate([sets & np.uint64(allowed) for allowed, _ in cases]))
        if len(sets) > MOST_PATTERNS:
            return True
    return False


def without_multiples(cycles: tuple[int, ...]) -> tuple[int, ...]:
    """Return the cycles that are no multiple of another. They give the same days with orders."""
    kept: list[int] = []
    for cycle in sorted(cycles):
        if all(cycle % shorter for shorter in kept):
            kept.append(cycle)
    return tuple(kept)


def share_with_orders(cycles: tuple[int, ...], work: Work) -> float:
    """Return the share of all days on which any of these cycles is due."""
    needed = without_multiples(cycles) if len(cycles) <= MOST_TO_THIN else cycles
    if len(needed) > MOST_CYCLES:
        raise TooManyPatternsError
    return sum(own_days(days, needed[:place], work) for place, days in enumerate(needed))


def own_days(cycle: int, others: tuple[int, ...], work: Work) -> float:
    """Return the share of all days on which this cycle is due and none of the others is."""
    known: dict[tuple[int, ...], float] = {(): 1.0}  # the share of days on which none of these is due

    def on_its_days(cycle: int, others: tuple[int, ...]) -> float:
        # Counting only this cycle's days, another falls due every other / gcd of them.
        cycles = without_multiples(tuple(other // math.gcd(other, cycle) for other in others))
        work.spend(300 * len(others), calls=1)
        if cycles not in known:
            if len(known) > MOST_PATTERNS:
                raise TooManyPatternsError
            known[cycles] = 1 - sum(on_its_days(days, cycles[:place]) for place, days in enumerate(cycles))
        return known[cycles] / cycle

    return on_its_days(cycle, others)
