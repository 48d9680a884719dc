"""Apply the option `where`, and account for the rows that it leaves out."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from cyclewise.errors import InputError, option_name
from cyclewise.itemlist.remarks import Remarks
from cyclewise.schema.conditions import Condition, is_same
from cyclewise.sheets.cell_text import one_line, quoted
from cyclewise.sheets.cells import Cell
from cyclewise.sheets.coded_columns import Coded
from cyclewise.solver.model import Bools
from cyclewise.wording import counted, listed

_MOST_REMEMBERED = 1_000


class RowFilter:
    """One condition, applied to any number of blocks of rows."""

    def __init__(self, condition: Condition, column: int) -> None:
        self.condition = condition
        self.column = column
        self._left_out = 0
        self._kept = 0
        self._seen: Counter[str] = Counter()
        self._matched: set[str] = set()
        self._verdicts: dict[Cell, bool] = {}

    def apply(self, column: Coded, among: Bools) -> Bools:
        """Return which of the rows in `among` meet the condition."""
        if len(self._verdicts) > 100 * _MOST_REMEMBERED:
            self._verdicts.clear()
        for cell in set(column.cells) - self._verdicts.keys():
            self._verdicts[cell] = self.condition.holds(cell)
            if self._verdicts[cell] == (self.condition.sign == "="):
                self._matched.update(text for text in self.condition.wanted if is_same(cell, text))
        if len(self._seen) < _MOST_REMEMBERED:
            counts = np.bincount(column.codes[among], minlength=len(column.cells))[:_MOST_REMEMBERED].tolist()
            self._seen += dict(zip(map(one_line, column.cells), counts, strict=False))
        kept: Bools = among & np.array([self._verdicts[cell] for cell in column.cells], bool)[column.codes]
        self._kept += int(kept.sum())
        self._left_out += int(among.sum() - kept.sum())
        return kept

    def report(self, noun: str, remarks: Remarks, *, may_leave_none: bool = False) -> None:
        """Say how many rows were left out, and warn of a value that no row has. Raises if none is left."""
        condition = self.condition
        option = option_name("where")
        has = f"The column has {listed([text for text, _ in self._seen.most_common()], 10, name=quoted)}."
        if self._left_out and not (self._kept or may_leave_none):
            raise InputError(f"{option} leaves no {noun}: none has {condition}. {has}", option="where")
        remarks.notes.append(f"Left out for not meeting {condition}: {counted(self._left_out, noun)}.")
        absent: Sequence[str] = [text for text in condition.wanted if text not in self._matched]
        if absent and condition.sign in ("=", "<>"):
            remarks.warnings.append(
                f"{option} names {listed(absent, name=quoted)}, which no {noun} has. {has}"
            )
