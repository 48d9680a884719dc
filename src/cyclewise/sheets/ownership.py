"""Which sheets are ours to replace, and which of them the user still uses.

Each report sheet carries a sheet-scoped defined name, whose value is a text constant: the sheet's role,
its size and the name that we gave it. Excel copies the mark with the sheet, so a copy or a renamed sheet
no longer matches it and is the user's to keep; so is one that the user has added cells to.

The file writer and the buttons each gather the facts in their own way, and decide by the rules here.
"""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass

from cyclewise.sheets.cells import SHEET_COLUMNS, SHEET_ROWS, Area
from cyclewise.sheets.layout import Block, Sheet, Style

MARK_NAME = "cyclewise_report"
CHART_NAME = "cyclewise chart"  # the start of the name of each chart that we draw
_FORMAT = "1"
_CHECK = "Check"
ORDERS = "Orders"
_KEPT = "The latest plan has nothing for this sheet. It is kept because you use it."

_STRING = r'"(?:[^"]|"")*"'
_BRACKETS = r"\[(?:'.|[^]['])*\](?:[\w.:]+!)?"  # a table's column, or another workbook and its sheet
_NAME = r"(?:'(?:[^']|'')+'|[\w.]+)"
_TOKEN = re.compile(f"{_STRING}|{_BRACKETS}|{_NAME}(?::{_NAME})?!?")
_READS_STRINGS = re.compile(r"\b(?:INDIRECT|HYPERLINK)\(", re.IGNORECASE)


@dataclass(frozen=True)
class Mark:
    role: str  # the `Sheet.name` that it was drawn from
    rows: int
    columns: int
    name: str  # the name that it was given in the workbook

    @classmethod
    def of(cls, sheet: Sheet, name: str) -> "Mark":
        extent = Area.around(block.area for block in sheet.blocks)
        return cls(sheet.name, extent.bottom, extent.right, name)

    @classmethod
    def parse(cls, formula: str) -> "Mark | None":
        """Read a mark from a defined name's formula, with or without its `=`."""
        parts = formula.removeprefix("=")[1:-1].replace('""', '"').split("|", 4)
        if len(parts) != 5 or parts[0] != _FORMAT or not (parts[2].isdecimal() and parts[3].isdecimal()):
            return None
        return cls(parts[1], int(parts[2]), int(parts[3]), parts[4])

    def formula(self) -> str:
        """Write the mark as a defined name's formula, without its `=`."""
        text = f"{_FORMAT}|{self.role}|{self.rows}|{self.columns}|{self.name}"
        return '"' + text.replace('"', '""') + '"'

    def margins(self) -> list[Area]:
        """Return the areas below and to the right of what we drew."""
        below = Area(self.rows + 1, 1, SHEET_ROWS, SHEET_COLUMNS)
        return [below, Area(1, self.columns + 1, SHEET_ROWS, SHEET_COLUMNS)]

    def still_ours(self, name: str, filled: Iterable[Area]) -> bool:
        """A sheet is ours while it has the name that we gave it and no filled area reaches its margins."""
        return name == self.name and all(a.bottom <= self.rows and a.right <= self.columns for a in filled)

    def is_replaced_by(self, roles: Collection[str]) -> bool:
        """A new report replaces the last one and any Check. Check or Orders alone replaces only its own."""
        if set(roles) <= {_CHECK, ORDERS}:
            return self.role in roles
        return True


def kept_sheet(role: str) -> Sheet:
    """Describe what is left on a sheet that the new report lacks but the user still uses."""
    return Sheet(role, [Block(1, 1, [[_KEPT]], [Style(italic=True)])])


def sheets_read(formula: str, tabs: Sequence[str], scope: str | None = None) -> set[str]:
    """Find which of a workbook's `tabs`, given in their order, a formula refers to.

    Case and quoting do not matter, and a 3-D reference such as Plan:Notes!A1 reads every sheet in its span.
    Another workbook's sheet does not count. Nor does a string, unless INDIRECT or HYPERLINK may read it.
    `scope` is the sheet that a defined name belongs to. It does not count, since the name goes with it.
    """
    places = {name.casefold(): place for place, name in enumerate(tabs)}
    found: set[str] = set()
    for token in _TOKEN.findall(formula):
        if token.startswith('"') and _READS_STRINGS.search(formula):
            found |= sheets_read(token.strip('"'), tabs)
        elif token.endswith("!") and "[" not in token:
            names = [name.strip("'").replace("''", "'").casefold() for name in token[:-1].split(":")]
            if ends := [places[name] for name in names if name in places]:
                found.update(tabs[min(ends) : max(ends) + 1])
    return found - {scope}


def free_name(wanted: str, taken: Sequence[str]) -> str:
    """Return `wanted`, with a suffix if a sheet already has that name. Excel ignores case."""
    used = {name.casefold() for name in taken}
    name = wanted
    attempt = 0
    while name.casefold() in used:
        attempt += 1
        name = f"{wanted} (cyclewise)" if attempt == 1 else f"{wanted} (cyclewise {attempt})"
    return name
