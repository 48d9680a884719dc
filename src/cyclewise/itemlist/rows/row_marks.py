"""Point out the columns that mark some rows as other than demand: drafts, cancellations or receipts."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from cyclewise.errors import Question, option_name
from cyclewise.itemlist.chosen import Table
from cyclewise.itemlist.headers.topics import topics
from cyclewise.itemlist.locate.body import FIRST_ROWS
from cyclewise.itemlist.rows import mark_words
from cyclewise.itemlist.wanted import Wanted
from cyclewise.sheets.cell_text import is_error, is_figure, one_line, quoted
from cyclewise.sheets.coded_columns import Coded
from cyclewise.solver.model import Floats, Ints
from cyclewise.wording import counted, listed, percent_of

SIGNS = (1, -1, 0)  # of a quantity
_MOST_KINDS = 30
_MOST_COUNTED = 300  # words in a block of rows
FEWEST_KEPT = 0.25  # of the lines; no filter that keeps fewer is advised
WEIGHTY = 0.05  # of the units; more than this puts the demand itself in doubt
_NO_STATUS = ("place", "person", "supplier", "date", "name", "unit", "category")  # topics of headers


def _could_mark(table: Table, column: int) -> bool:
    """Tell by its header and first rows whether a column could hold a status or a kind of line."""
    header = table.header.headers[column]
    cells = set(table.body.cells(column)[:FIRST_ROWS])
    if len(cells) > _MOST_KINDS or mark_words.is_harmless_header(header):
        return False
    if not table.has_lines and "on_order" in table.sources and mark_words.is_about_an_order(header):
        return False
    texts = list(map(one_line, cells))
    if mark_words.is_status_header(header) or mark_words.is_kind_header(header):
        return True
    if any(mark_words.is_no_demand(text) or mark_words.is_receipt(text) for text in (header, *texts)):
        return True
    # Such a word may first appear further down, in any column that is not plainly about something else.
    has_more = len(table.body) > FIRST_ROWS or table.header.grid.rest is not None
    if has_more and topics(header).isdisjoint(_NO_STATUS) and not any(map(is_figure, texts)):
        return True
    return mark_words.names_movements(header, texts)


@dataclass
class Amount:
    rows: float = 0
    units: float = 0


Amounts = dict[str, Amount]  # by a cell's text


class Marks:
    """Counts the rows and units under each word of the unread `columns` that could hold a status."""

    def __init__(self, wanted: Wanted) -> None:
        table = wanted.table
        self._table = table
        given = [source for each, source in wanted.conditions if each in table.header.options.where]
        self._has_conditions = bool(given)
        settled = {source.columns[0] for source in given}
        self.columns = [
            column for column in table.unread() if column not in settled and _could_mark(table, column)
        ]
        # By column, by the sign of the quantity, and by text
        self._amounts = {
            (column, sign): defaultdict[str, Amount](Amount) for column in self.columns for sign in SIGNS
        }

    def amounts(self, column: int, sign: int) -> Amounts:
        """Return the rows and units under each of a column's words, among quantities with this sign."""
        return dict(self._amounts[column, sign])

    def add(self, cells_of: Callable[[int], Coded], quantities: Floats) -> None:
        """Count some rows, whose cells in a column `cells_of` gives."""
        for number in self.columns:
            column = cells_of(number)
            for sign in SIGNS:
                own = np.sign(quantities) == sign
                rows = np.bincount(column.codes[own], minlength=len(column.cells))
                units = np.bincount(column.codes[own], sign * quantities[own], len(column.cells))
                # The commonest words are enough, if a column turns out to hold free text.
                commonest = np.argsort(-rows, kind="stable")[: min(np.count_nonzero(rows), _MOST_COUNTED)]
                for code in commonest.tolist():
                    amount = self._amounts[number, sign][one_line(column.cells[code])]
                    amount.rows += rows[code]
                    amount.units += units[code]

    def report(self, sign: int) -> None:
        """Remark on the rows that add to the demand, whose quantities have this sign."""
        for column in self.columns:
            header = self._table.header.headers[column]
            amounts = self.amounts(column, sign)
            kinds = sorted(amounts.keys() - {""}, key=lambda text: (-amounts[text].rows, text))
            moves = (
                self._table.has_lines
                and mark_words.names_movements(header, kinds)
                and not self._has_conditions
            )
            if moves and len(kinds) > 1 and not all(map(mark_words.is_issue, kinds)):
                self._about_movements(header, kinds, amounts)
            elif len(amounts) > 1:
                self._about_statuses(header, kinds, amounts)

    def _about_movements(self, header: str, kinds: list[str], amounts: Amounts) -> None:
        whole = total_of(amounts, amounts)
        shares = listed(
            kinds, name=lambda text: f"{quoted(text)} ({percent_of(amounts[text].units, whole.units)})"
        )
        issues = [text for text in kinds if mark_words.is_issue(text)]
        unknown = [text for text in kinds if not mark_words.is_no_demand(text)]
        likely = issues or unknown[:1]
        cure = f"Pick the issues or sales with {option_name('where')}"
        said = f"by {quoted(header)}, the units are {shares}. {cure}"
        # Two codes that share the units are surely in and out, but nothing tells which is which.
        is_pair = len(unknown) == 2 and all(len(text) <= mark_words.LONGEST_CODE for text in unknown)
        if (
            is_pair
            and not issues
            and min(amounts[text].units for text in unknown) > FEWEST_KEPT * whole.units
        ):
            choices = tuple(f"{header}={text}" for text in unknown)
            text = f"The lines seem to be both receipts and issues: {said}, as in {' or '.join(choices)}."
            self._table.remarks.ask(Question("demand", text, "where", choices, is_open=True))
            return
        example = ""
        if total_of(amounts, likely).rows >= FEWEST_KEPT * whole.rows:
            example = f", as in {header}={'|'.join(likely)}"
        self._table.remarks.assume(
            "demand", f"The demand adds up several kinds of movement: {said}{example}."
        )

    def _about_statuses(self, header: str, kinds: list[str], amounts: Amounts) -> None:
        is_flag = mark_words.is_no_demand(header) and sum(not is_error(text) for text in kinds) <= 2
        marked = sorted(filter(mark_words.says_yes if is_flag else mark_words.is_no_demand, kinds))
        whole = total_of(amounts, amounts)
        if total_of(amounts, marked).rows > (1 - FEWEST_KEPT) * whole.rows:
            # In a list of purchases, nearly every line has been received.
            marked = [text for text in marked if not mark_words.is_receipt(header if is_flag else text)]
        credits = [text for text in marked if self._table.has_lines and mark_words.is_credit(text)]
        others = [text for text in marked if text not in credits]
        if credits:
            cure = f"To subtract them, set {option_name('returns')} to {header}={'|'.join(credits)}."
            self._tell(header, credits, amounts, cure)
        if others:
            cure = f"To leave them out, set {option_name('where')} to {header}<>{'|'.join(others)}."
            if total_of(amounts, others).rows > (1 - FEWEST_KEPT) * whole.rows:
                cure = "Check that this is the export that you meant."
            self._tell(header, others, amounts, cure)

    def _tell(self, header: str, marked: list[str], amounts: Amounts, cure: str) -> None:
        table = self._table
        part = total_of(amounts, marked)
        whole = total_of(amounts, amounts)
        text = (
            f"Rows where {quoted(header)} is {listed(marked, last='or', name=quoted)} were counted too: "
            f"{counted(int(part.rows), 'row')}, with {percent_of(part.units, whole.units)} of the units. "
            f"{cure}"
        )
        if table.has_lines and part.units >= WEIGHTY * whole.units:
            table.remarks.assume("demand", text)
        else:
            table.remarks.warnings.append(text)


def warn_of_marks(wanted: Wanted, positions: Ints, demand: Floats) -> None:
    """Remark on the marks in the rows of items at these positions, such as Discontinued."""
    marks = Marks(wanted)
    columns = {number: Coded.of(wanted.table.body.cells(number)) for number in marks.columns}
    marks.add(lambda number: Coded(columns[number].cells, columns[number].codes[positions]), demand)
    marks.report(1)


def total_of(amounts: Amounts, kinds: Iterable[str]) -> Amount:
    """Add up the rows and units under these words."""
    some = [amounts[text] for text in kinds if text in amounts]
    return Amount(sum(each.rows for each in some), sum(each.units for each in some))
