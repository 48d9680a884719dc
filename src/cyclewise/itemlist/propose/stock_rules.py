"""Rules for the stock on hand and on order. On a sheet of its own, either may be headed just Quantity."""

from collections.abc import Iterator

from cyclewise.itemlist.headers.field_headers import EXACT, FAIR, GOOD, WEAK
from cyclewise.itemlist.headers.topics import topics
from cyclewise.itemlist.profile.column_profile import ColumnProfile
from cyclewise.itemlist.propose.proposals import Evidence, Proposal, Reason, Step, proposal
from cyclewise.itemlist.stock.purchase_lines import (
    says_cancelled,
    says_ordered,
    says_outstanding,
    says_received,
)
from cyclewise.schema.words import words

_AVAILABLE = {"available", "disponible", "disponivel"}
_OUTGOING = {"sales", "customer", "sold", "demand"}


def is_before_reservations(evidence: Evidence, proposed: Proposal) -> Reason | None:
    if _AVAILABLE.intersection(words(proposed.source.header)):
        return Reason(-0.5, "what is available may be net of what is reserved")
    return None


def _is_about_supply(evidence: Evidence) -> bool:
    table = evidence.table
    has_demand = evidence.has_lines or "demand" in evidence.settled
    return not (has_demand or table.about("customer") or table.sheet_topics & _OUTGOING)


def _counts(evidence: Evidence) -> list[ColumnProfile]:
    """Return the free columns that could count units."""
    return [
        column
        for column in evidence.free
        if column.holds_figures
        and not column.words.field
        and not column.is_about("price", "cost", "amount", "code", "date", "min", "max", "reorder")
    ]


def is_named_for_orders(sheet: str) -> bool:
    """Tell whether a sheet's name says that it lists orders to suppliers, open or not."""
    about = _sheet_topics(sheet)
    is_open = bool(about & {"order", "purchase"}) and says_outstanding(sheet)
    return about.isdisjoint(_OUTGOING) and (is_open or "onorder" in about or {"purchase", "order"} <= about)


def _sheet_topics(sheet: str) -> frozenset[str]:
    return topics(sheet.replace("POs", "PO"))  # which would be split as P and Os


def lists_open_orders(evidence: Evidence) -> bool:
    """Tell whether a table lists orders to suppliers, and says which of them are still to come."""
    table = evidence.table
    if not _is_about_supply(evidence):
        return False
    sheet = table.header.grid.sheet or ""
    about = _sheet_topics(sheet)
    of_orders = bool(about & {"purchase", "order"})
    if "onorder" in about or (of_orders and says_outstanding(sheet)):
        return True
    headers = [column.header for column in table.columns.values()]
    if any(map(says_ordered, headers)) and any(map(says_received, headers)):
        return True
    if "order" in about and any(map(says_received, headers)):
        return True
    return bool(evidence.headed("due_date") and (of_orders or table.about("purchase")))


def quantities_on_order(evidence: Evidence) -> Iterator[Proposal]:
    """On a sheet of open orders a bare quantity is on order, and one that is still to come is better."""
    for column in _counts(evidence) if lists_open_orders(evidence) else ():
        header = column.header
        if says_outstanding(header):
            yield proposal("on_order", column.source(GOOD), EXACT + 1, "it is what is still to come")
        elif says_received(header) or says_cancelled(header):
            continue
        elif column.is_about("quantity") or says_ordered(header):
            yield proposal("on_order", column.source(WEAK), FAIR, "it is the quantity of an open order")


def quantities_in_stock(evidence: Evidence) -> Iterator[Proposal]:
    """A bare quantity is stock beside an expiry date, or on a sheet named for stock, unless it is dated."""
    table = evidence.table
    if (
        not _is_about_supply(evidence)
        or evidence.headed("on_hand")
        or table.sheet_topics & {"purchase", "order"}
    ):
        return
    expiries = {source.columns[0] for source in (*evidence.headed("expiry"), *evidence.headed("shelf_life"))}
    dated = {column.column for column in table.about("date", "shelf") if column.holds_dates}
    is_named = "stock" in table.sheet_topics and table.sheet_topics <= {"stock", "lager", "current", "hand"}
    if dated <= expiries and (dated or is_named):
        for column in _counts(evidence):
            if column.words.familiar and "quantity" in column.words.meanings <= {"quantity", "unit"}:
                yield proposal("on_hand", column.source(WEAK), FAIR, "it is the quantity on a sheet of stock")


ON_HAND = Step(("on_hand",), (quantities_in_stock,), (is_before_reservations,))
ON_ORDER = Step(("on_order",), (quantities_on_order,))
