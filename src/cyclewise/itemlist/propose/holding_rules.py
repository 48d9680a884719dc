"""Rules for the costs of holding and of ordering an item."""

from collections.abc import Iterator

from cyclewise.itemlist.profile.column_profile import ColumnProfile
from cyclewise.itemlist.profile.table_profile import (
    MOST_COMPARED,
    agree,
)
from cyclewise.itemlist.propose.proposals import (
    RULED_OUT,
    Evidence,
    Proposal,
    Reason,
    Step,
    proposal,
)
from cyclewise.sheets.number_formats import PERCENT


def _is_in_percent(column: ColumnProfile) -> bool:
    return column.written_units == {PERCENT} or column.shown_unit == PERCENT


def rates_headed_as_costs(evidence: Evidence) -> Iterator[Proposal]:
    """A holding cost that is shown as a percentage is a rate."""
    if not evidence.headed("holding_rate") and not evidence.is_users_choice("holding_cost"):
        for source in evidence.headed("holding_cost"):
            if _is_in_percent(evidence.table.of(source)):
                yield proposal("holding_rate", source, source.rank, "it is shown as a percentage")


def is_no_years_total(evidence: Evidence, proposed: Proposal) -> Reason | None:
    """A year's holding and ordering costs are equal at the economic order quantity, which shows them up."""
    table = evidence.table
    price = evidence.column("unit_cost")
    orderings = [each for each in table.about("order") if "cost" in each.words.meanings]
    if price is None:
        return None
    for holding in map(table.of, evidence.headed("holding_cost")[:MOST_COMPARED]):
        equal = [each for each in orderings if agree(holding.values, each.values)]
        dearer = (holding.values > price.values)[holding.values > 0]
        if equal and table.of(proposed.source) in (holding, *equal) and dearer.mean() > 0.5:
            return Reason(RULED_OUT, "it holds a year's total for the item", "warning")
    return None


HOLDING_RATE = Step(("holding_rate",), (rates_headed_as_costs,))
HOLDING_COST = Step(("holding_cost",), checks=(is_no_years_total,))
ORDER_COST = Step(("order_cost",), checks=(is_no_years_total,))
