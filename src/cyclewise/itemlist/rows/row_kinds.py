"""Decide which rows under the header are items, not totals, repeated headers, captions or other tables."""

import re
from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from cyclewise.itemlist.headers.candidates import Source
from cyclewise.itemlist.headers.field_headers import read_header
from cyclewise.itemlist.locate.body import Body
from cyclewise.itemlist.locate.row_shapes import texts
from cyclewise.itemlist.remarks import Remarks
from cyclewise.itemlist.rows.totals import Totals
from cyclewise.schema.numbers import is_placeholder
from cyclewise.schema.words import key
from cyclewise.sheets.cell_text import is_code, is_error, one_line
from cyclewise.sheets.cells import Cell
from cyclewise.solver.model import Ints

BLANK = "blank"
TOTAL = "a total"
HEADER = "a repeated header"
OTHER_TABLE = "another table"
TEXT = "a caption or remark, with no item's figures"
# The figures by which an item's row is known.
_NEEDED = ("demand", "unit_cost", "holding_cost", "order_cost")


def item_positions(body: Body, sources: Mapping[str, Source], remarks: Remarks) -> Ints:
    """Return the positions of the item rows, and remark on the rows that are passed over.

    For speed, ordinary item rows are recognised a column at a time, and only the others one by one.
    """
    rows = _Rows(body, sources)
    kinds = rows.kinds()
    by_kind = defaultdict(list)
    for position, kind in sorted(kinds.items()):
        by_kind[kind].append(position)
    for kind in (TOTAL, HEADER, TEXT):
        if by_kind[kind]:
            remarks.notes.append(
                f"Passed over as {kind}: {body.grid.rows_named(body.row_numbers[by_kind[kind]])}."
            )
    if unlabelled := rows.totals.unlabelled:
        named = body.grid.rows_named(body.row_numbers[unlabelled])
        remarks.warnings.append(
            f"Not planned, since its demand is the sum of other rows: {named}. If it is an item, give it"
            " a code."
        )
    if doubtful := rows.totals.doubtful:
        named = body.grid.rows_named(body.row_numbers[doubtful])
        remarks.warnings.append(f"Planned as an item, though it looks like a total: {named}. Check it.")
    if strays := rows.strays(kinds):
        named = body.grid.rows_named(body.row_numbers[strays])
        remarks.warnings.append(
            f"Taken for items, though apart from the list and without codes: {named}. If they are not, move"
            " them to another sheet."
        )
    if other := by_kind[OTHER_TABLE]:
        first, last = map(body.grid.row_name, body.row_numbers[[other[0], other[-1]]].tolist())
        remarks.add(
            f"Rows {first} to {last} hold another table, with other headers, which is not planned.",
            doubt=bool(rows.plain[other].any()),
        )
    return np.delete(np.arange(len(body)), list(kinds))


class _Rows:
    def __init__(self, body: Body, sources: Mapping[str, Source]) -> None:
        self.body = body
        self.figures = [column for name in _NEEDED if name in sources for column in sources[name].columns]
        self.names = [sources[field].columns[0] for field in ("id", "description") if field in sources]
        self.used = [column for source in sources.values() for column in source.columns]
        header = body.header
        lines = [header.headers]
        if (own_row := texts(body.grid, header.row)) != header.headers:
            lines += [own_row, texts(body.grid, header.row - 1)]
        self.header_lines = [[key(line.get(column, "")) for column in self.figures] for line in lines]
        blank = np.isnan([body.numbers(column).values for column in self.figures])
        self.no_figure = np.asarray(blank.all(axis=0))
        self.plain = ~self.no_figure
        if self.names:
            self.plain &= np.fromiter(map(bool, body.labels(self.names[0])), bool, len(body))
        of_demand = np.isin(self.figures, sources["demand"].columns)
        self.cannot_be_planned = np.asarray(blank[of_demand].all(axis=0))
        if not of_demand.all():
            self.cannot_be_planned |= blank[~of_demand].all(axis=0)
        name = next(iter(self.names), None)
        sample = [body.labels(name)[at] for at in np.flatnonzero(self.plain[:500])[:20]] if name else []
        self.coded = 2 * sum(map(is_code, sample)) > len(sample)  # whether items have codes, or only names
        self.totals = Totals(body, sources, name, np.asarray(blank.any(axis=0)), coded=self.coded)

    def kinds(self) -> dict[int, str]:
        """Return the kind of every row that is not an item, by position."""
        kinds: dict[int, str] = {}
        looked_at = sorted(
            {*np.flatnonzero(~self.plain).tolist(), *self.totals.suspects(), *self._header_suspects()}
        )
        other_from = None
        for position in looked_at:
            cells = self.body.filled(position)
            if self._repeats_header(cells) or (position == 0 and self._numbers_the_columns(cells)):
                if other_from is not None:
                    kinds |= dict.fromkeys(range(other_from, position), OTHER_TABLE)
                kinds[position] = HEADER
                other_from = None
            elif other_from is not None:
                continue
            elif not cells:
                kinds[position] = BLANK
            elif self._heads_other_table(position, cells, after_gap=position - 1 in kinds):
                other_from = position
            elif self.totals.is_total(position, cells):
                kinds[position] = TOTAL
            elif self.no_figure[position] and self._is_text(position, cells, kinds):
                kinds[position] = TEXT
            if position in kinds:
                self.totals.leave_out(position)
        if other_from is not None:
            kinds |= dict.fromkeys(range(other_from, len(self.body)), OTHER_TABLE)
        return kinds

    def _header_suspects(self) -> list[int]:
        """Return the rows that could be headers: those with text for a figure, and those after a gap.

        Rows after a gap are included because a header of dates or years reads as figures.
        """
        unread = [position for column in self.figures for position in self.body.numbers(column).unread]
        return [*unread, *(np.flatnonzero(self.no_figure[:-1]) + 1).tolist()]

    def _repeats_header(self, cells: Mapping[int, Cell]) -> bool:
        """Tell whether a row repeats the header, or either line of a header on two rows."""
        seen = [key(one_line(cells.get(column))) for column in self.figures]
        return all(seen) and seen in self.header_lines

    def _numbers_the_columns(self, cells: Mapping[int, Cell]) -> bool:
        """Tell whether a row just numbers the columns 1, 2, 3, as forms do under their headers.

        Where item codes are plain numbers, such a row is taken for an item.
        """
        shown = [one_line(cell).strip("()") for cell in cells.values()]
        if len(shown) < 3 or shown != [str(number) for number in range(1, len(shown) + 1)]:
            return False
        codes = self.body.labels(self.names[0])[1:20] if self.names else []
        return bool(codes) and not any(code.isdecimal() for code in codes)

    def strays(self, kinds: Mapping[int, str]) -> list[int]:
        """Return the rows without codes that follow a blank or total at the end of a list that has codes."""
        found = []
        position = len(self.body) - 1
        while self.coded and position >= 0 and not self._has_code(self.body.filled(position)):
            found.append(position)
            position -= 1
        gap = min((at for at in found if kinds.get(at) in (BLANK, TOTAL)), default=len(self.body))
        strays = [at for at in reversed(found) if at > gap and at not in kinds]
        return [at for at in strays if not self.cannot_be_planned[at]]  # those are named as bad rows

    def _heads_other_table(self, position: int, cells: Mapping[int, Cell], *, after_gap: bool) -> bool:
        figures = [one_line(cells[column]) for column in self.figures if column in cells]
        if (
            after_gap
            and len(figures) > 1
            and not self._has_code(cells)
            and all(re.fullmatch(r"20[0-4]\d", text) for text in figures)
        ):
            return len(set(figures)) == len(figures)
        shown = {column: one_line(cell) for column, cell in cells.items() if not is_error(cell)}
        words = {
            c: text for c, text in shown.items() if re.search(r"[^\W\d]", text) and not is_placeholder(text)
        }
        if not self.no_figure[position] or len(words) < 2:
            return False
        fields = sum(read_header(text).field is not None for text in words.values())
        over_figures = [words[column] for column in self.figures if column in words]
        distinct = len(set(over_figures)) == len(over_figures) > 0 and len(words) == len(cells)
        return (after_gap and distinct and not self._has_code(cells)) or fields > max(1, len(cells) / 2)

    def _is_text(self, position: int, cells: Mapping[int, Cell], kinds: Mapping[int, str]) -> bool:
        """Tell whether a row without figures is a caption or remark.

        A row with only a code is not: it is an item whose figures are missing.
        """
        if not any(column in cells for column in self.used):
            return True
        if len(cells) > 1 or any(map(is_error, cells.values())):
            return False
        text = one_line(*cells.values())
        apart = position - 1 in kinds and (position + 1 == len(self.body) or self.no_figure[position + 1])
        if not self.names:
            return apart or min(cells) not in self.figures
        return (
            min(cells) != self.names[0]
            or (apart and " " in text)
            or (self.coded and not self._has_code(cells))
        )

    def _has_code(self, cells: Mapping[int, Cell]) -> bool:
        return bool(self.names) and is_code(cells.get(self.names[0]))
