"""Rules for the column that tells the items apart."""

from collections.abc import Iterator

from cyclewise.itemlist.headers.field_headers import BEST, EXACT, FAIR
from cyclewise.itemlist.headers.topics import is_understood
from cyclewise.itemlist.profile.column_profile import ColumnProfile
from cyclewise.itemlist.profile.table_profile import MOST_COMPARED, TableProfile, fixed_by
from cyclewise.itemlist.propose.proposals import (
    ENOUGH,
    HINT,
    RULED_OUT,
    SURE,
    Evidence,
    Proposal,
    Reason,
    Step,
    proposal,
)
from cyclewise.schema.words import key

_OF_AN_ITEM = ("item", "sku", "barcode")
_OF_SOMETHING_ELSE = ("customer", "person", "place", "document", "order", "supplier", "lot")
_OF_A_FIGURE = ("quantity", "price", "cost", "amount", "sold", "demand", "measure", "charge", "date")
_ROW_NUMBERS = ("no", "nr", "n", "num")
_FEWEST_UNNAMED = 8  # a label with fewer values is more likely a category
_SETTLES = 0.9  # the least `fixed_by` at which one column counts as settling another


def names_an_item(column: ColumnProfile) -> bool:
    """Tell whether a header is about the item itself. A bare Id or Name may be an order's or a customer's."""
    if column.words.field in ("id", "description"):
        return column.is_about(*_OF_AN_ITEM, "stock", "description")
    if _is_item_sold(column):
        return True
    if column.words.field or column.is_about("category", *_OF_A_FIGURE, *_OF_SOMETHING_ELSE):
        return False
    return column.is_about(*_OF_AN_ITEM, "description") or {"stock", "code"} <= column.topics


def _is_item_sold(column: ColumnProfile) -> bool:
    """Tell whether a header such as Product sold is over the items' names, and not their quantities."""
    return column.words.field == "demand" and column.is_about("item") and column.holds_names


def _item_columns(table: TableProfile) -> list[ColumnProfile]:
    named = [each for each in table.about(*_OF_AN_ITEM, "stock", "description") if names_an_item(each)]
    return list(filter(_may_be_a_label, named))


def _may_be_a_label(column: ColumnProfile) -> bool:
    if column.words.field:
        return column.words.field in ("id", "description") or _is_item_sold(column)
    if column.is_about("date") and not column.is_about(*_OF_AN_ITEM):
        return False
    if column.holds_figures:
        return (
            column.is_whole and column.is_about(*_OF_AN_ITEM, "code") and not column.is_about(*_OF_A_FIGURE)
        )
    return column.holds_names


def _all_differ(column: ColumnProfile) -> bool:
    return column.holds_names and column.distinct > 1 and column.repeated < 0.1


def labels_of_items(evidence: Evidence) -> Iterator[Proposal]:
    """In a list without a code, items go by their description, or else by a column of distinct texts."""
    if evidence.has_lines:
        return
    for source in evidence.headed("description")[:1]:
        yield proposal("id", source, 1.5, "its header names the items")
    for column in evidence.free:
        if column.words.field or not _may_be_a_label(column):
            continue
        if names_an_item(column):
            points = 1.25 if column.is_about("code", "sku") else 1.0
            yield proposal("id", column.source(), points, "its header is about the items")
        elif column.topics == {"code"} and is_understood(column.header) and _all_differ(column):
            yield proposal("id", column.source(), 1.25, "its header names a code")
        elif column.topics - {"filler"} == {"name"} and column.repeated < 0.5:
            yield proposal("id", column.source(), 1, "its header names the rows")
        elif column.words.meanings <= {"filler"} and _all_differ(column):
            yield proposal("id", column.source(), ENOUGH, "its texts all differ")


def _points_for_naming(column: ColumnProfile) -> float:
    """Put a stock-keeping unit before another code, a code before a name, and a name before a description."""
    if column.is_about("sku"):
        return 6.5
    if column.is_about("category"):
        return 3
    if column.is_about("code") and not column.is_about("barcode"):
        return 6
    if not column.is_about("name", "description") and not is_understood(column.header):
        return 3.5  # it may be some fact about the item, such as its weight
    return 4.5 if column.is_about(*_OF_AN_ITEM) else 4


def labels_of_lines(evidence: Evidence) -> Iterator[Proposal]:
    """Any column of labels may be what lines are added up by. Its header gives it a start."""
    if not evidence.has_lines:
        return
    labels = [column for column in evidence.free if _may_be_a_label(column)]
    labels.sort(key=lambda column: not names_an_item(column))
    for column in labels[: 2 * MOST_COMPARED]:
        source = column.source(0 if _is_item_sold(column) else column.words.rank)
        if names_an_item(column):
            yield proposal("id", source, _points_for_naming(column), "its header names an item")
        elif column.is_about(*_OF_SOMETHING_ELSE, "sales"):
            continue
        elif column.is_about("category"):
            points = 1.0 if column.is_about(*_OF_AN_ITEM) else -1.0
            yield proposal("id", source, points, "its header names a kind of item")
        elif column.words.rank == EXACT:
            yield proposal("id", source, 3.5, "its header is the field's name")
        elif column.is_about("code", "name"):
            yield proposal("id", source, 1.5, "its header names a code or a name")
        else:
            yield proposal("id", source, HINT, "it holds labels")


def is_filled(evidence: Evidence, proposed: Proposal) -> Reason | None:
    """An id is nearly always filled. Where names stand only above their lines, all of them are as blank."""
    column = evidence.table.of(proposed.source)
    fullest = max((each.filled for each in _item_columns(evidence.table)), default=0)
    if column.filled < (0.9 if evidence.has_lines else 0.5) * fullest:
        return Reason(-7 * (1 - column.filled / fullest), "it is often blank")
    return None


def is_no_row_number(evidence: Evidence, proposed: Proposal) -> Reason | None:
    """A bare No that counts the rows gives way to a column that is about the items."""
    column = evidence.table.of(proposed.source)
    if evidence.has_lines or key(column.header) not in _ROW_NUMBERS or not column.counts_rows:
        return None
    if len(evidence.headed("id")) > 1 or evidence.headed("description"):
        return None
    if any(not each.words.field and each.filled > 0.9 for each in evidence.table.about(*_OF_AN_ITEM, "name")):
        return Reason(ENOUGH - proposed.score, "it numbers the rows")
    return None


def repeats_in_lines(evidence: Evidence, proposed: Proposal) -> Reason | None:
    """An item has many lines, so a column that never repeats numbers the lines themselves."""
    column = evidence.table.of(proposed.source)
    if not evidence.has_lines:
        return None
    if column.distinct == 1:
        return Reason(-2, "it is the same in every line")
    if column.repeated > 0.1:
        return None
    if not names_an_item(column):
        return Reason(-0.8 * max(proposed.score, 1), "it hardly repeats")
    return None if evidence.table.repeats([proposed.source]) else Reason(-2.5, "it hardly repeats")


def spans_many_days(evidence: Evidence, proposed: Proposal) -> Reason | None:
    """An item sells on many days. A label whose lines all have one date numbers an order or a delivery."""
    column = evidence.table.of(proposed.source)
    if not evidence.has_lines or (names_an_item(column) and column.words.field):
        return None
    dates = [each for each in evidence.free[: 4 * MOST_COMPARED] if each.moments]
    if dates and all(fixed_by(column, each) > _SETTLES for each in dates[:MOST_COMPARED]):
        return Reason(-3, "its lines have one date")
    return None


def settles_the_price(evidence: Evidence, proposed: Proposal) -> Reason | None:
    """An item keeps its price from line to line, which a customer or a category does not."""
    if not evidence.has_lines:
        return None
    table = evidence.table
    prices = [each for each in table.about("price", "cost") if each.holds_figures]
    prices = prices or [factor for product in table.products for factor in product.factors]
    column = table.of(proposed.source)
    fixed = max((fixed_by(column, price) for price in prices[:MOST_COMPARED]), default=0)
    return Reason(2 * fixed, "its lines keep their price") if fixed > 0.3 else None


def has_a_name(evidence: Evidence, proposed: Proposal) -> Reason | None:
    """A code maps one to one to the items' names."""
    column = evidence.table.of(proposed.source)
    if evidence.has_lines:
        for other in _item_columns(evidence.table):
            if other is not column and min(fixed_by(column, other), fixed_by(other, column)) > _SETTLES:
                return Reason(1, f"it matches '{other.header}' one to one")
    return None


def is_no_family(evidence: Evidence, proposed: Proposal) -> Reason | None:
    """Item may be a family of products, or a line's number in its order, if another id tells more apart."""
    column = evidence.table.of(proposed.source)
    if not evidence.has_lines or column.is_about("sku") or column.words.rank > BEST:
        return None
    codes = [each for each in evidence.table.about("code") if each.words.field == "id"]
    settling = [each for each in codes if not names_an_item(each) and fixed_by(each, column) > _SETTLES]
    for other in (*_item_columns(evidence.table), *settling):
        finer = other.distinct > 1.2 * column.distinct and other.repeated > 0.1 and other.filled > 0.9
        if (
            not finer
            or other.is_about("barcode")
            or not (other.is_about("code") or is_understood(other.header))
        ):
            continue
        # The names of one code are often spelt in several ways, which makes them no finer.
        if other.words.field == "id" or other.is_about("sku") or not column.is_about("code"):
            return Reason(-2, f"'{other.header}' tells more items apart")
    return None


def is_the_finest_label(evidence: Evidence, proposed: Proposal) -> Reason | None:
    """Where no header helps, the item is the label that repeats and has the most values."""
    if not evidence.has_lines or proposed.score >= SURE or _item_columns(evidence.table):
        return None
    column = evidence.table.of(proposed.source)
    others = [each for each in evidence.free[: 4 * MOST_COMPARED] if _may_be_a_label(each)]
    counts = [
        each.distinct for each in others if each.repeated > 0.1 and not each.is_about(*_OF_SOMETHING_ELSE)
    ]
    if column.repeated > 0.1 and column.distinct >= max([_FEWEST_UNNAMED, *counts]):
        return Reason(0.5, "it has the most values that repeat")
    return None


def is_the_only_label(evidence: Evidence, proposed: Proposal) -> Reason | None:
    """Dated lines that have just one column of names, and no number that could be a code, go by the names."""
    column = evidence.table.of(proposed.source)
    if not evidence.has_lines or proposed.score >= ENOUGH or column.topics or column.distinct < 2:
        return None
    if any(source.rank >= EXACT for source in evidence.headed("demand")):
        return None  # it can be planned as a list of items, whose label may be a category
    others = [each for each in evidence.free if each is not column]
    if column.repeated < 0.5 or len(others) > MOST_COMPARED or not any(each.moments for each in others):
        return None
    multiplied = {each for product in evidence.table.products for each in (product.total, *product.factors)}
    for other in others:
        is_explained = other.moments or other in multiplied or other.is_about(*_OF_A_FIGURE)
        if other.holds_names or _may_be_a_label(other) or (other.is_whole and not is_explained):
            return None
    return Reason(ENOUGH, "it is the only column of names")


def is_no_orders_name(evidence: Evidence, proposed: Proposal) -> Reason | None:
    """In lines, a bare Name is the order's or the customer's."""
    if evidence.has_lines and proposed.source.rank == FAIR:
        return Reason(RULED_OUT, "a bare name need not be the item's")
    return None


def follows_the_id(evidence: Evidence, proposed: Proposal) -> Reason | None:
    """In lines, an item's description goes with its id. Another Description may be the warehouse's."""
    item = evidence.column("id")
    column = evidence.table.of(proposed.source)
    if evidence.has_lines and item and min(fixed_by(item, column), fixed_by(column, item)) > _SETTLES:
        return Reason(0.5, "it matches the id one to one")
    return None


ID = Step(
    ("id",),
    (labels_of_items, labels_of_lines),
    (
        is_filled,
        is_no_row_number,
        repeats_in_lines,
        spans_many_days,
        settles_the_price,
        has_a_name,
        is_no_family,
        is_the_finest_label,
        is_the_only_label,
    ),
)
DESCRIPTION = Step(("description",), checks=(is_no_orders_name, follows_the_id))
