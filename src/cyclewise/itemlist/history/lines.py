"""Go through a history's lines a block at a time, and account for every one that is not added up."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from cyclewise.itemlist.chosen import Table
from cyclewise.itemlist.draft import Skipped
from cyclewise.itemlist.history.ledger import Ledger
from cyclewise.itemlist.history.line_count import LineCount
from cyclewise.itemlist.history.line_dates import LineDates
from cyclewise.itemlist.item_rows import OVERLONG
from cyclewise.itemlist.locate.body import FIRST_ROWS
from cyclewise.itemlist.rows.conditions_met import RowFilter
from cyclewise.itemlist.rows.row_kinds import item_positions
from cyclewise.itemlist.rows.totals import says_total
from cyclewise.itemlist.values.column_reader import ColumnReader
from cyclewise.itemlist.values.figures import Figures
from cyclewise.itemlist.values.returns import Returns, returned_units
from cyclewise.itemlist.wanted import Wanted
from cyclewise.sheets.cell_text import error_fault, is_error, labels, quoted
from cyclewise.sheets.cells import is_blank
from cyclewise.sheets.coded_columns import Coded, RowBlock
from cyclewise.solver.model import Bools, Floats, Ints
from cyclewise.wording import counted

_MOST_NAMED = 1_000
_FEW = 0.1  # as a share of some lines


class SoundLines(NamedTuple):
    """The lines of one block that are added up."""

    block: RowBlock
    places: Ints  # in the block
    items: Ints
    days: Ints  # 0 for a line with no date
    quantities: Floats  # with the signs that the file gives them
    returned: Floats  # units to take off the demand, whatever sign that has
    # The places and quantities of all the lines that the user's own options leave, readable or not.
    picked: Ints
    picked_quantities: Floats

    @property
    def rows(self) -> Ints:
        return self.block.rows[self.places]

    def column(self, number: int) -> Coded:
        whole = self.block.columns[number]
        return whole._replace(codes=whole.codes[self.places])


@dataclass
class Account:
    """What became of the lines in one reading of a history."""

    filters: list[RowFilter]
    totals: LineCount = field(default_factory=LineCount)
    outside: LineCount = field(default_factory=LineCount)
    unreadable: LineCount = field(default_factory=LineCount)
    undated: LineCount = field(default_factory=LineCount)  # these are added up
    bad: list[Skipped] = field(default_factory=list)  # the first of the unreadable lines

    @property
    def unnamed(self) -> int:
        return self.unreadable.count - len(self.bad)


class _Ids(NamedTuple):
    """What each line's id says about it."""

    blank: Bools
    error: Bools
    total: Bools
    like_total: Bools


def _has_empty_periods(table: Table) -> bool:
    """Tell whether the export has a line for every item and period, which is empty where nothing was sold."""
    cost = table.cost
    if not cost or "date" not in table.sources:
        return False
    no_quantity, no_cost, no_date = (
        np.array([is_blank(cell) for cell in table.body.cells(source.columns[0])[:FIRST_ROWS]], bool)
        for source in (table.sources["demand"], cost, table.sources["date"])
    )
    empty = no_quantity & ~no_date
    are_many = empty.sum() > max(_FEW * len(empty), 3)
    return bool(are_many and (empty & ~no_cost).sum() < _FEW * empty.sum())


class LineSource:
    """Yields the sound lines that `where` and the dates leave, as often as it is asked."""

    def __init__(self, wanted: Wanted, reader: ColumnReader) -> None:
        table = wanted.table
        self.table = table
        self.wanted = wanted
        self._reader = reader
        self._keys = [source.columns[0] for source in wanted.keys]
        self._id_kinds: dict[str, tuple[bool, ...]] = {}
        self.ledger = Ledger()
        self.returns = Returns(table)
        self.dates = LineDates(table) if "date" in table.sources else None
        self.account = Account([])  # of the latest reading
        self.undated_are_totals = False
        self._blank_is_no_sale = _has_empty_periods(table)
        self._other_rows = list(table.header.grid.total_rows)
        if not (self.dates or table.body.grid.rest):  # totals can then be told only as in an item list
            positions = item_positions(table.body, table.sources, table.remarks)
            self._other_rows += np.delete(table.body.row_numbers, positions).tolist()

    def read(self, also: Iterable[int] = ()) -> Iterator[SoundLines]:
        """Yield the lines, with the cells of the columns in `also`."""
        self.account = Account(self.wanted.filters())
        columns = {*self._keys, self.table.sources["demand"].columns[0], *self.returns.columns, *also}
        columns.update(each.column for each in self.account.filters)
        if self.dates:
            self.dates.start_again()
            columns.update(self.dates.columns)
        for block in self.table.body.blocks(sorted(columns)):
            yield self._sound_lines(block)

    @property
    def ids_seen(self) -> frozenset[str]:
        """The id of every line, whether or not it was added up."""
        return frozenset(self._id_kinds)

    def figures(self, name: str, block: RowBlock) -> tuple[Figures, Ints]:
        """Read the field's distinct cells in a block, and return them with each line's code."""
        column = block.columns[self._reader.sources[name].columns[0]]
        figures = self._reader.of_cells(
            name, column.cells, lambda at: block.rows[(column.codes == at).argmax()]
        )
        figures.refuse_too_large()
        return figures, column.codes

    def _sound_lines(self, block: RowBlock) -> SoundLines:
        days = self.dates.days(block) if self.dates else np.zeros(len(block.rows), np.intp)
        figures, codes = self.figures("demand", block)
        quantities = figures.values[codes]
        if self._blank_is_no_sale:
            quantities[figures.blanks()[codes] & (days > 0)] = 0
        returned = np.zeros(len(codes))
        if "returns" in self.table.sources:
            returns, return_codes = self.figures("returns", block)
            returned = returned_units(self.table, returns)[return_codes]
            quantities[figures.blanks()[codes] & (returned > 0)] = 0
        ids = self._ids(block)

        used = self._real_lines(block, ids, days, np.isnan(quantities))
        if self.dates:
            self.dates.count(days[used & ~block.overlong])
        picked = used
        for row_filter in self.account.filters:
            used = row_filter.apply(block.columns[row_filter.column], used)
            if row_filter.condition in self.table.header.options.where:  # these come before any of ours
                picked = used
        if self.dates:
            outside = self.dates.outside(days)
            self.account.outside.add(block.rows[used & outside])
            used = used & ~outside
            picked = picked & ~outside
        bad = used & (block.overlong | ids.blank | ids.error | np.isnan(quantities))
        self._name_bad_lines(block, bad, figures, codes)
        used = used & ~bad
        if self.dates:
            self.account.undated.add(block.rows[used & (days == 0)])

        quantities, returned = self.returns.split(block.columns, quantities, returned)
        places = np.flatnonzero(used)
        items = self.ledger.items([block.columns[column] for column in self._keys], places)
        return SoundLines(
            block,
            places,
            items,
            days[places],
            quantities[places],
            returned[places],
            picked=np.flatnonzero(picked),
            picked_quantities=np.nan_to_num(quantities[picked]),
        )

    def _ids(self, block: RowBlock) -> _Ids:
        column = block.columns[self._keys[0]]
        texts = labels(column.cells)
        for text in set(texts) - self._id_kinds.keys():
            like_total = says_total(text, among_words=True)
            total = like_total and says_total(text, among_words=False)
            total |= text == self.wanted.keys[0].header
            total |= not self.dates and text.lower().endswith(" total")
            self._id_kinds[text] = (not text, is_error(text), total, like_total)
        kinds = np.array([self._id_kinds[text] for text in texts], bool).reshape(-1, len(_Ids._fields))
        return _Ids(*(kind[column.codes] for kind in kinds.T))

    def _real_lines(self, block: RowBlock, ids: _Ids, days: Ints, no_quantity: Bools) -> Bools:
        """Mark the rows that are not blank, totals, repeated headers or remarks."""
        # A total has no date, a remark or a repeated header no quantity either, and a blank row nothing.
        undated = days == 0
        passed: Bools = ids.total | (undated & ids.blank) | np.isin(block.rows, self._other_rows)
        if self.dates and undated.any():
            suspect = no_quantity | ids.like_total | self.dates.say_total(block) | self.undated_are_totals
            passed |= undated & suspect
        blank = passed & ids.blank & no_quantity
        self.account.totals.add(block.rows[passed & ~blank])
        return ~passed

    def _name_bad_lines(self, block: RowBlock, bad: Bools, quantities: Figures, codes: Ints) -> None:
        self.account.unreadable.add(block.rows[bad])
        ids = block.columns[self._keys[0]]
        id_header = quoted(self.wanted.keys[0].header)
        for at in np.flatnonzero(bad)[: _MOST_NAMED - len(self.account.bad)]:
            (text,) = labels([ids.cells[ids.codes[at]]])
            at_fault = "id"
            if not text:
                reason = f"{id_header} is blank. Type the item there."
            elif is_error(text):
                reason = f"{id_header} {error_fault(text)}"
            else:
                at_fault = "demand"
                reason = str(quantities.require().faults.get(codes[at]))
            if block.overlong[at]:
                reason = OVERLONG
            self.account.bad.append(Skipped(int(block.rows[at]), text, reason, True, at_fault))

    def report(self) -> None:
        """Say what became of the lines that were not added up."""
        remarks = self.table.remarks
        account = self.account
        for row_filter in account.filters:
            row_filter.report("line", remarks)
        self.returns.report()
        if self._blank_is_no_sale:
            remarks.notes.append("Many lines have neither a quantity nor a cost, so a blank is no sale.")
        for lines, why in (
            (account.totals, "passed over as totals, headers or remarks"),
            (account.outside, "outside the dates given"),
            (account.unreadable, "that could not be read"),
        ):
            if lines.count:
                doubt = lines is account.unreadable and account.unnamed > 0
                rows = lines.rows(self.table.header.grid)
                remarks.add(f"Not added up: {counted(lines.count, 'line')} {why} {rows}.", doubt=doubt)
