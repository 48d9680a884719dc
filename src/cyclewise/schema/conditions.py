"""The conditions of the option `where`, which pick the rows to use."""

import operator
import re
from typing import NamedTuple

from cyclewise.schema import values
from cyclewise.schema.dates import date_readings
from cyclewise.schema.numbers import read_number
from cyclewise.sheets.cell_text import one_line
from cyclewise.sheets.cells import Cell

_CONDITION = re.compile(r"(.+?)(<>|!=|<=|>=|==?|<|>)(.*)", re.DOTALL)
_ORDER = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


class Condition(NamedTuple):
    header: str
    sign: str  # =, <>, <, <=, > or >=
    wanted: tuple[str, ...]

    def __str__(self) -> str:
        return f"{self.header}{self.sign}{'|'.join(self.wanted)}"

    def holds(self, cell: Cell) -> bool:
        """Tell whether a row with this cell is used. Text is compared without regard to case or spacing."""
        if self.sign in _ORDER:
            have = _comparable(cell)
            limit = _comparable(self.wanted[0])
            return isinstance(have, float) and _ORDER[self.sign](have, limit)
        return any(is_same(cell, text) for text in self.wanted) == (self.sign == "=")


def is_same(cell: Cell, text: str) -> bool:
    return _comparable(cell) == _comparable(text)


def _comparable(cell: Cell) -> float | str:
    """Return a cell's number, or its date as a number, or else its text in lower case."""
    text = one_line(cell)
    if (written := read_number(text)) and len(text) < 16:
        return float(getattr(written, written.mark or "point"))
    days = set(date_readings(cell)) - {0}
    return float(days.pop()) if len(days) == 1 else text.casefold()


def conditions(value: object) -> tuple[Condition, ...]:
    """Read `Status=Active`, `Type=261|262` or `Quantity<0`. Several are separated by semicolons."""
    found = []
    for entry in values.flatten(value):
        for text in re.split(r"[;\n](?=[^;\n]*[=<>])", str(entry).strip().rstrip(";")):
            if not (match := _CONDITION.fullmatch(text.strip())):
                raise ValueError(f"'{text}' is not a condition. Write HEADER=VALUE, such as Status=Active.")
            sign = {"!=": "<>", "==": "="}.get(match[2], match[2])
            wanted = tuple(part.strip() for part in match[3].split("|"))
            if sign in _ORDER and (len(wanted) > 1 or not isinstance(_comparable(wanted[0]), float)):
                raise ValueError(
                    f"'{text}' cannot be compared. After {sign}, give a number or year-month-day."
                )
            found.append(Condition(match[1].strip(), sign, wanted))
    return tuple(found)
