"""Go through a history's lines a block at a time, and account for every one that is not added up."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from cyclewise.errors import option_name
from cyclewise.itemlist.chosen import Table
from cyclewise.itemlist.draft import Skipped
from cyclewise.itemlist.headers.candidates import Source
from cyclewise.itemlist.history.ledger import Ledger
from cyclewise.itemlist.history.line_dates import LineDates
from cyclewise.itemlist.item_rows import OVERLONG
from cyclewise.itemlist.rows.conditions_met import RowFilter
from cyclewise.itemlist.rows.row_kinds import item_positions
from cyclewise.itemlist.rows.totals import says_total
from cyclewise.itemlist.values.column_reader import ColumnReader
from cyclewise.itemlist.values.figures import Figures
from cyclewise.sheets.cell_text import error_fault, is_error, labels, quoted
from cyclewise.sheets.coded_columns import Coded, RowBlock
from cyclewise.solver.checks import LARGEST
from cyclewise.solver.model import Bools, Floats, Ints
from cyclewise.wording import counted, listed

_MOST_NAMED = 1_000
_MANY_UNDATED = 0.1  # as a share of the lines
_NOT_A_LINE, _OUTSIDE = "passed over as totals, headers or remarks", "outside the dates given"
_BAD, _UNDATED = "that could not be read", "undated"


class Lines(NamedTuple):
    """The lines of one block that are added up."""

    block: RowBlock
    places: Ints  # in the block
    items: Ints
    days: Ints  # 0 for a line with no date
    quantities: Floats

    def column(self, source: Source) -> Coded:
        whole = self.block.columns[source.columns[0]]
        return whole._replace(codes=whole.codes[self.places])


class LineSource:
    """Yields the sound lines that `where` and the dates leave. Only its first reading is accounted for."""

    def __init__(
        self, table: Table, reader: ColumnReader, keys: Sequence[Source], filters: Mapping[RowFilter, Source]
    ) -> None:
        self._table, self._reader, self._keys, self._filters = table, reader, keys, filters
        self.ledger, self.bad = Ledger(), list[Skipped]()
        self.dates = LineDates(table) if "date" in table.sources else None
        self._counts: Counter[str] = Counter()
        self._examples: dict[str, list[int]] = defaultdict(list)
        self._totals: dict[str, tuple[bool, bool]] = {}  # whether an id is a total's, and whether it may be
        self._first_reading = True
        body, self._no_lines = table.body, list(table.header.grid.total_rows)
        if not (self.dates or body.grid.rest):  # totals can then be told only as they are in an item list
            self._no_lines += np.delete(
                body.row_numbers, item_positions(body, table.sources, table.remarks)
            ).tolist()

    def read(self, also: Sequence[Source] = ()) -> Iterator[Lines]:
        """Yield the lines, with the cells of the columns in `also`."""
        wanted = [*self._keys, *self._filters.values(), self._table.sources["demand"], *also]
        columns = {source.columns[0] for source in wanted}.union(self.dates.columns if self.dates else ())
        for block in self._table.body.blocks(sorted(columns)):
            yield self._sound_lines(block)
        if self._first_reading:
            for row_filter in self._filters:
                row_filter.report("line", self._table.remarks)
        self._first_reading = False

    def figures(self, field: str, block: RowBlock) -> tuple[Figures, Ints]:
        """Read the field's distinct cells in a block, and return them with each line's code."""
        column = block.columns[self._reader.sources[field].columns[0]]
        figures = self._reader.of_cells(
            field, column.cells, lambda at: block.rows[(column.codes == at).argmax()]
        )
        figures.refuse(np.abs(figures.values) > LARGEST, "is too large ({value:.3g}). Check its unit.")
        return figures, column.codes

    def _sound_lines(self, block: RowBlock) -> Lines:
        options, id_source = self._table.header.options, self._keys[0]
        ids = block.columns[id_source.columns[0]]
        texts = labels(ids.cells)
        figures, codes = self.figures("demand", block)
        quantities = figures.values[codes]
        days = self.dates.days(block) if self.dates else np.zeros(len(codes), np.intp)
        unnamed = np.array([not text for text in texts], bool)[ids.codes]
        # A total has no date, a remark or a repeated header no quantity either, and a blank row nothing.
        passed = (days == 0) & (unnamed | (np.isnan(quantities) & bool(self.dates)))
        for text in set(texts) - self._totals.keys():
            is_total = says_total(text, among_words=False) or text == id_source.header
            self._totals[text] = (
                is_total or (not self.dates and text.lower().endswith(" total")),
                says_total(text, among_words=True),
            )
        total, like_total = np.array([self._totals[text] for text in texts], bool).reshape(-1, 2)[ids.codes].T
        passed |= total | (like_total & (days == 0) & bool(self.dates))
        passed |= np.isin(block.rows, self._no_lines)
        blank = passed & unnamed & np.isnan(quantities)
        used = self._without(~blank, passed, _NOT_A_LINE, block)
        if self.dates and self._first_reading:
            self.dates.count(days[used & ~block.overlong])
        for row_filter, source in self._filters.items():
            used = row_filter.apply(block.columns[source.columns[0]], used)
        if options.history_from and not (self.dates and self.dates.numbered):
            used = self._without(
                used, (days > 0) & (days < options.history_from.toordinal()), _OUTSIDE, block
            )
        if options.history_to and not (self.dates and self.dates.numbered):
            used = self._without(used, days > options.history_to.toordinal(), _OUTSIDE, block)
        errors = np.array([text[:1] in "#E" and is_error(text) for text in texts], bool)[ids.codes]
        bad = used & (block.overlong | unnamed | errors | np.isnan(quantities))
        for at in np.flatnonzero(bad)[: max(0, _MOST_NAMED - len(self.bad)) if self._first_reading else 0]:
            field, text = "id" if unnamed[at] or errors[at] else "demand", texts[ids.codes[at]]
            reason = str(figures.require().faults.get(codes[at]))
            if field == "id":
                reason = (
                    f"{quoted(id_source.header)} "
                    f"{error_fault(text) if text else 'is blank. Type the item there.'}"
                )
            self.bad.append(
                Skipped(int(block.rows[at]), text, OVERLONG if block.overlong[at] else reason, True, field)
            )
        used = self._without(used, bad, _BAD, block)
        if self.dates:
            self._without(used, days == 0, _UNDATED, block)
        places = np.flatnonzero(used)
        items = self.ledger.items([block.columns[source.columns[0]] for source in self._keys], places)
        return Lines(block, places, items, days[places], quantities[places])

    def _without(self, used: Bools, dropped: Bools, why: str, block: RowBlock) -> Bools:
        if self._first_reading and len(rows := block.rows[used & dropped]):
            self._counts[why] += len(rows)
            self._examples[why] += rows[:5].tolist()
        return used & ~dropped

    @property
    def unnamed(self) -> int:
        return self._counts.get(_BAD, 0) - len(self.bad)

    def account(self) -> None:
        """Say what became of the lines that were not added up."""
        remarks = self._table.remarks
        for why, count in self._counts.items():
            rows = (
                f"({'row' if count == 1 else 'rows'} "
                f"{listed(self._examples[why][:5])}{', among others' if count > 5 else ''})"
            )
            if why == _UNDATED:
                text = (
                    f"Added up, though with no date that can be read: {counted(count, 'line')} {rows}. If "
                    f"they are totals, remove them or leave them out with {option_name('where')}."
                )
                if count > _MANY_UNDATED * self.ledger.array("lines").sum():  # the time covered is not known
                    remarks.assume("date", text)
                else:
                    remarks.warnings.append(text)
            else:
                doubt = why == _BAD and self.unnamed > 0
                remarks.add(f"Not added up: {counted(count, 'line')} {why} {rows}.", doubt=doubt)
