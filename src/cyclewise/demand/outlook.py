"""What ordering needs to know of the demand to come."""

from typing import Protocol

from cyclewise.solver.model import Floats, Ints


class Outlook(Protocol):
    """Demand over a stretch of time, for some items by their positions.

    A stretch runs from the start of day `begin` to the start of day `end`. Days are calendar days, numbered
    from 1 January 1970, and may have fractions. The arguments broadcast against each other.
    """

    def expected(self, items: Ints, begin: Floats, end: Floats) -> Floats:
        """Return the units that each item is expected to use in its stretch."""

    def safety(self, items: Ints, begin: Floats, end: Floats) -> Floats:
        """Return the further units that make each item's stock last its stretch at the service level."""
