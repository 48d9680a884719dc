"""Leave out the lines that nobody would count as demand, where the user has not said so with `where`."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cyclewise.errors import option_name
from cyclewise.itemlist.chosen import Table
from cyclewise.itemlist.headers.candidates import Source
from cyclewise.itemlist.locate.body import FIRST_ROWS
from cyclewise.itemlist.rows import mark_words
from cyclewise.itemlist.rows.row_marks import FEWEST_KEPT, could_mark
from cyclewise.itemlist.wanted import Wanted
from cyclewise.schema.conditions import Condition
from cyclewise.sheets.cell_text import one_line, quoted
from cyclewise.solver.checks import LARGEST
from cyclewise.solver.model import Bools, Floats
from cyclewise.wording import listed, percent_of

# Drafts and cancellations below this share of the units are counted and named, since a cancelled order may
# be demand that could not be met. Above it, they would swamp the demand.
_SWAMPING = 1 / 3


class _Sample(NamedTuple):
    """A column's words in the first rows, with those rows' quantities."""

    header: str
    texts: NDArray[np.object_]
    quantities: Floats

    @property
    def kinds(self) -> list[str]:
        return sorted(set(self.texts))

    def rows_of(self, kinds: Iterable[str]) -> Bools:
        return np.isin(self.texts, list(kinds))


def with_implied_conditions(wanted: Wanted) -> Wanted:
    """Add a condition for each column that marks such lines, and state it as a guess.

    It lists the words to leave out, so that any other word, however late in the file, is counted and named.
    """
    table = wanted.table
    demand = table.sources["demand"].columns[0]
    settled = {source.columns[0] for _, source in wanted.conditions}
    quantities = np.nan_to_num(table.body.numbers(demand).values[:FIRST_ROWS]).clip(-LARGEST, LARGEST)
    conditions = list(wanted.conditions)
    for column, header in table.unread().items():
        if column in settled or not could_mark(table, column):
            continue
        texts = np.array(list(map(one_line, table.body.cells(column)[:FIRST_ROWS])), object)
        sample = _Sample(header, texts, quantities)
        movements = [] if demand in settled else _other_movements(table, sample)
        if kinds := movements or _swamping_drafts(sample):
            conditions.append((Condition(header, "<>", tuple(kinds)), Source((column,), header, 0)))
            table.remarks.assume("demand", _stated(table, sample, kinds))
    return wanted._replace(conditions=conditions)


def _other_movements(table: Table, sample: _Sample) -> list[str]:
    """Return the kinds of movement that are no demand, if there are receipts and a good share of issues."""
    header = sample.header
    kinds = sample.kinds
    words = mark_words.spelt_out(header, kinds)
    issues = sample.rows_of(text for text in kinds if mark_words.is_issue(words[text]))
    is_of_kinds = mark_words.names_movements(header, kinds) or mark_words.is_kind_header(header)
    signs = np.sign(sample.quantities)
    # Issues are clear even when they are few, if they are negative and most other lines are not.
    are_clear = issues.any() and (signs[issues] < 0).all() and 2 * (signs > 0).sum() > (~issues).sum()
    if not (is_of_kinds or not header.isascii()) or (issues.mean() < FEWEST_KEPT and not are_clear):
        return []
    if not any(map(mark_words.is_receipt, words.values())):
        return []

    def is_netted(text: str) -> bool:
        """Returns with the same sign as issues may have gone to the supplier, so they are left out."""
        is_opposite = signs[sample.rows_of([text])].sum() * signs[issues].sum() < 0
        is_marked = any(condition.holds(text) for condition in table.header.options.returns)
        return is_marked or (mark_words.is_credit(text) and bool(is_opposite))

    others = [text for text in kinds if mark_words.is_no_demand(text) or mark_words.is_receipt(words[text])]
    return [text for text in others if not is_netted(text)]


def _swamping_drafts(sample: _Sample) -> list[str]:
    kinds = list(filter(mark_words.never_happened, sample.kinds))
    marked = sample.rows_of(kinds)
    # Cancellations with the opposite sign take back the lines that they cancel.
    units = (sample.quantities * np.sign(sample.quantities.sum())).clip(0)
    swamps = units[marked].sum() > _SWAMPING * units.sum()
    return kinds if swamps and (~marked).mean() >= FEWEST_KEPT else []


def _stated(table: Table, sample: _Sample, kinds: list[str]) -> str:
    units = np.abs(sample.quantities)
    share = percent_of(units[sample.rows_of(kinds)].sum(), units.sum())
    among = f" in the first {FIRST_ROWS:,} rows" if len(table.body) > FIRST_ROWS else ""
    kept = [text for text in sample.kinds if text not in kinds]
    return (
        f"Lines where {quoted(sample.header)} is {listed(kinds, 10, last='or', name=quoted)} were left out "
        f"of the demand. They hold {share} of the units{among}. To choose the lines yourself, set "
        f"{option_name('where')}, as in {sample.header}={'|'.join(kept)}."
    )
