"""Rules that hold a column's cells against what its field is declared to be, since a header can mislead."""

from collections.abc import Iterator

from cyclewise.itemlist.headers.field_headers import EXACT
from cyclewise.itemlist.profile.column_profile import ColumnProfile
from cyclewise.itemlist.propose.proposals import RULED_OUT, Evidence, Proposal, Reason, Step, proposal
from cyclewise.schema.fields import FIELDS, STOCK, Need
from cyclewise.sheets.cell_text import is_error, label
from cyclewise.sheets.number_formats import MONEY, PERCENT

_SERIALS = range(40_000, 60_000)  # Excel's numbers for the days from 2009 to 2064
_SUPPLIERS_TERMS = ("min_order_value", "free_delivery_from", "delivery_fee")


def holds_figures(evidence: Evidence, proposed: Proposal) -> Reason | None:
    """Demand type, Last sold and Stock status are headed like figures, but hold none."""
    field = FIELDS[proposed.field]
    needed = field.need is Need.REQUIRED and not field.only_with
    if not (needed or field.name in (*STOCK, *_SUPPLIERS_TERMS, "returns")):
        return None
    columns = [evidence.table.columns[column] for column in proposed.source.columns]
    if field.name in STOCK and columns[0].shown_unit == MONEY:
        return Reason(RULED_OUT, "it holds money, not units", "note")
    if not all(column.holds_only_text for column in columns):
        return None
    if field.name in _SUPPLIERS_TERMS:
        return Reason(RULED_OUT, "it holds text, not amounts", "warning")
    return Reason(RULED_OUT, "it holds no figures", "note")


def _holds_days(column: ColumnProfile) -> bool:
    """Tell whether a column holds dates, months such as Sep-26, or dates that have lost their format."""
    if column.holds_dates or (column.moments and not column.holds_figures):
        return True
    days = column.figures[column.figures != 0]
    return (
        column.holds_figures
        and len(days) > 0
        and bool(((days >= _SERIALS.start) & (days < _SERIALS.stop)).all())
    )


def serves_something(evidence: Evidence, proposed: Proposal) -> Reason | None:
    """A due date serves nothing in a table with nothing on order, nor a service level without the option."""
    field = FIELDS[proposed.field]
    if field.asked_by and not getattr(evidence.table.options, field.asked_by):
        return Reason(RULED_OUT, "its option is not set")
    if field.beside and (evidence.has_lines or evidence.settled.keys().isdisjoint(field.beside)):
        return Reason(RULED_OUT, "what it would date is not in the table")
    if field.beside and not _holds_days(evidence.table.of(proposed.source)):
        return Reason(RULED_OUT, "it holds no dates")
    return None


def holds_breaks(evidence: Evidence, proposed: Proposal) -> Reason | None:
    """In an item list, one column of breaks has whole scales. A price list may have a row for each break."""
    if len(proposed.source.columns) > 1 or "demand" not in evidence.settled:
        return None
    cells = set(evidence.table.body.cells(proposed.source.columns[0]))
    if any(":" in label(cell) or is_error(cell) for cell in cells):
        return None
    return Reason(RULED_OUT, "it holds no quantities with their prices, such as 100:4.80", "warning")


def is_a_length_of_time(evidence: Evidence, proposed: Proposal) -> Reason | None:
    if _holds_days(evidence.table.of(proposed.source)):
        told_as = "note" if evidence.has_lines else "warning"  # a line may well give its batch's expiry
        return Reason(RULED_OUT, "it holds dates, not lengths of time", told_as)
    return None


def dates_headed_as_shelf_life(evidence: Evidence) -> Iterator[Proposal]:
    """Expiry over dates, beside stock, says when that stock expires."""
    for source in evidence.headed("shelf_life"):
        if source.rank < EXACT and _holds_days(evidence.table.of(source)):
            yield proposal("expiry", source, source.rank, "it holds dates")


def is_in_units(evidence: Evidence, proposed: Proposal) -> Reason | None:
    units = evidence.table.of(proposed.source).written_units
    if units and units.isdisjoint(("", PERCENT)):
        return Reason(RULED_OUT, "it holds amounts of money or time, not units", "warning")
    return None


def is_no_bare_frequency(evidence: Evidence, proposed: Proposal) -> Reason | None:
    column = evidence.table.of(proposed.source)
    if "frequency" in column.words.meanings and proposed.source.span is None and "" in column.written_units:
        return Reason(RULED_OUT, "it holds figures that may be days, or orders a year", "note")
    return None


PRICE_BREAKS = Step(("price_breaks",), checks=(holds_breaks,))
EXPIRY = Step(("expiry",), (dates_headed_as_shelf_life,))
SHELF_LIFE = Step(("shelf_life",), checks=(is_a_length_of_time,))
MOQ = Step(("moq",), checks=(is_in_units,))
CURRENT_CYCLE = Step(("current_cycle",), checks=(is_no_bare_frequency,))
