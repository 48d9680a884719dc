"""Leave out the lines that nobody would count as demand, where the user has not said so with `where`."""

from collections.abc import Collection

from cyclewise.errors import option_name
from cyclewise.itemlist.headers.candidates import Source
from cyclewise.itemlist.locate.body import FIRST_ROWS
from cyclewise.itemlist.rows import mark_words
from cyclewise.itemlist.rows.row_marks import FEWEST_KEPT, SIGNS, Marks, total_of
from cyclewise.itemlist.wanted import Wanted
from cyclewise.schema.conditions import Condition
from cyclewise.sheets.cell_text import quoted
from cyclewise.sheets.coded_columns import Coded
from cyclewise.wording import listed, percent_of

# Drafts and cancellations below this share of the units are counted and named, since a cancelled order may
# be demand that could not be met. Above it, they would swamp the demand.
_SWAMPING = 1 / 3


class _Column:
    """The lines and units under each word of a column, over the whole history."""

    def __init__(self, header: str, marks: Marks, column: int) -> None:
        self.header = header
        self._by_sign = {sign: marks.amounts(column, sign) for sign in SIGNS}
        self.kinds = sorted({text for amounts in self._by_sign.values() for text in amounts})

    def lines(self, kinds: Collection[str], signs: Collection[int] = SIGNS) -> float:
        return sum(total_of(self._by_sign[sign], kinds).rows for sign in signs)

    def units(self, kinds: Collection[str], signs: Collection[int] = SIGNS) -> float:
        return sum(total_of(self._by_sign[sign], kinds).units for sign in signs)

    def net_lines(self, kinds: Collection[str]) -> float:
        """Count the lines with a positive quantity, less those with a negative one."""
        return self.lines(kinds, [1]) - self.lines(kinds, [-1])


def likely_conditions(wanted: Wanted) -> list[tuple[Condition, Source]]:
    """Return the conditions that the first rows imply. They usually hold, which saves a second reading."""
    body = wanted.table.body
    quantities = body.numbers(wanted.table.sources["demand"].columns[0]).amounts()[:FIRST_ROWS]
    marks = Marks(wanted)
    marks.add(lambda number: Coded.of(body.cells(number)[:FIRST_ROWS]), quantities)
    return implied_conditions(wanted, marks)


def implied_conditions(wanted: Wanted, marks: Marks) -> list[tuple[Condition, Source]]:
    """Return a condition for each column that marks such lines.

    It lists the words to leave out, so that any word that is not known is counted and named.
    """
    table = wanted.table
    has_picked_sign = any(
        source.columns == table.sources["demand"].columns for _, source in wanted.conditions
    )
    conditions = []
    for number in marks.columns:
        column = _Column(table.header.headers[number], marks, number)
        movements = [] if has_picked_sign else _other_movements(column)
        if kinds := movements or _swamping_drafts(column):
            condition = Condition(column.header, "<>", tuple(kinds))
            conditions.append((condition, Source((number,), column.header, 0)))
    return conditions


def _other_movements(column: _Column) -> list[str]:
    """Return the kinds of movement that are no demand, if there are receipts and a good share of issues."""
    header = column.header
    kinds = column.kinds
    is_of_kinds = mark_words.names_movements(header, kinds) or mark_words.is_kind_header(header)
    if header.isascii() and not is_of_kinds:
        return []
    words = mark_words.spelt_out(header, kinds)
    if not any(map(mark_words.is_receipt, words.values())):
        return []
    issues = [text for text in kinds if mark_words.is_issue(words[text])]
    issue_lines = column.lines(issues)
    other_lines = column.lines(kinds) - issue_lines
    # Issues are clear even when they are few, if they are negative and most other lines are not.
    are_clear = 0 < issue_lines == column.lines(issues, [-1]) and 2 * column.lines(kinds, [1]) > other_lines
    if issue_lines < FEWEST_KEPT * column.lines(kinds) and not are_clear:
        return []

    def is_netted(text: str) -> bool:
        """Returns with the same sign as issues may have gone to the supplier, so they are left out."""
        return mark_words.is_credit(text) and column.net_lines([text]) * column.net_lines(issues) < 0

    others = [text for text in kinds if mark_words.is_no_demand(text) or mark_words.is_receipt(words[text])]
    return [text for text in others if not is_netted(text)]


def _swamping_drafts(column: _Column) -> list[str]:
    drafts = list(filter(mark_words.never_happened, column.kinds))
    # Cancellations with the opposite sign take back the lines that they cancel.
    usual_sign = [1] if column.units(column.kinds, [1]) >= column.units(column.kinds, [-1]) else [-1]
    swamps = column.units(drafts, usual_sign) > _SWAMPING * column.units(column.kinds, usual_sign)
    leaves_enough = column.lines(drafts) <= (1 - FEWEST_KEPT) * column.lines(column.kinds)
    return drafts if swamps and leaves_enough else []


def what_was_left_out(condition: Condition, source: Source, marks: Marks) -> str:
    """State an implied condition as a guess, with the share of the units that it leaves out."""
    column = _Column(source.header, marks, source.columns[0])
    kinds = condition.wanted
    share = percent_of(column.units(kinds), column.units(column.kinds))
    kept = [text for text in column.kinds if text not in kinds]
    return (
        f"Lines where {quoted(column.header)} is {listed(kinds, 10, last='or', name=quoted)} were left out "
        f"of the demand. They hold {share} of the units. To choose the lines yourself, set "
        f"{option_name('where')}, as in {column.header}={'|'.join(kept)}."
    )
