"""The stock that items have and have on order, as of one day."""

from dataclasses import dataclass

from cyclewise.solver.model import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class Lots:
    """Batches in stock, or lines of open orders. An item may have any number of them."""

    item: Ints  # by its position in the list
    units: Floats
    day: Floats  # when it expires or arrives, numbered from 1 January 1970; NaN where that is not given


@dataclass(frozen=True, eq=False)
class Stock:
    known: Bools  # by item; False where its stock is blank or cannot be read
    on_hand: Lots  # dated by expiry; negative units are backorders
    on_order: Lots  # dated by arrival
    reserved: Floats  # by item: units promised to customers
