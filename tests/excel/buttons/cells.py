"""The stand-in for Excel's Range, with the habits that a careless writer or reader trips over."""

import re
from datetime import UTC, datetime, timedelta
from decimal import Decimal

from xlwings import constants

from cyclewise.sheets.cells import SHEET_COLUMNS, SHEET_ROWS, Area, CellError, column_letters
from tests.excel.buttons.com import Com, Refused

EPOCH = datetime(1899, 12, 30)
ERRORS = {"#DIV/0!": 2007, "#VALUE!": 2015, "#REF!": 2023, "#NAME?": 2029, "#N/A": 2042, "#SPILL!": 2045}
POINTS_PER_CHARACTER = 5.6


class Currency(float):
    """A number in a currency format, which `Value` rounds to four places."""


class Formula:
    def __init__(self, text, result=0.0):
        self.text, self.result = text, result


def typed(entry, number_format="General"):
    """What Excel keeps of an entry: it reads text as if it had been typed."""
    if isinstance(entry, datetime):
        return entry.replace(tzinfo=None)
    if isinstance(entry, Decimal):
        return Currency(round(entry, 4))
    if not isinstance(entry, str):
        return entry if entry is None or isinstance(entry, bool) else float(entry)
    if number_format == "@" or not entry:
        return entry or None
    if entry[0] == "'":
        return entry[1:]
    if re.fullmatch(r"[+-]?\d+\.?\d*(e\d+)?%?", entry.strip(), re.IGNORECASE):
        return float(entry.strip("% ")) / (100 if "%" in entry else 1)
    if entry[0] in "=+-@":
        return Formula(re.sub(r"'(\w+)'!", r"\1!", entry))
    if day := re.fullmatch(r"(\d)[-/](\d\d?)", entry):
        return datetime(2026, int(day[1]), int(day[2]))
    return CellError(entry) if entry in ERRORS else {"TRUE": True, "FALSE": False}.get(entry.upper(), entry)


def parse(address):
    first, _, last = address.replace("$", "").partition(":")
    if first.isalpha():
        return Area.parse(f"{first}1:{last}{SHEET_ROWS}")
    if first.isdecimal():
        return Area.parse(f"A{first}:{column_letters(SHEET_COLUMNS)}{last}")
    return Area.parse(address)


def holds(area, row, column):
    return area.top <= row <= area.bottom and area.left <= column <= area.right


def _format(name):
    return property(None, lambda self, value: self.cells.set_format(name, value))


class _Part(Com):
    def __init__(self, cells):
        super().__init__(cells.excel, cells=cells)


class Font(_Part):
    Bold, Italic, Size, Color = map(_format, ("bold", "italic", "size", "colour"))


class Interior(_Part):
    Color = _format("fill")
    ColorIndex = property(None, lambda self, _: self.cells.set_format("fill", None))


class Border(_Part):
    LineStyle, Weight, Color = map(_format, ("line", "line_weight", "line_colour"))


class Validation(_Part):
    def Delete(self):
        lists = self.cells.sheet.drop_downs
        for area in [area for area in lists if area.overlaps(self.cells.area)]:
            del lists[area]

    def Add(self, Type, AlertStyle=None, Operator=None, Formula1=None):
        assert Type == constants.DVType.xlValidateList and self.cells.area not in self.cells.sheet.drop_downs
        choices = Formula1.split(self.excel.splits_lists_at)
        self.cells.sheet.drop_downs[self.cells.area] = {"choices": choices, "strict": True}

    @property
    def Formula1(self):
        return self.excel.International[4].join(self.cells.sheet.drop_downs[self.cells.area]["choices"])

    ShowError = property(
        None, lambda self, on: self.cells.sheet.drop_downs[self.cells.area].update(strict=on)
    )


class Range(Com):
    def __init__(self, sheet, area):
        super().__init__(sheet.excel, sheet=sheet, cells=self, area=area, Worksheet=sheet)
        vars(self).update(Row=area.top, Column=area.left, Address=area.address(fixed=True))
        self.down, self.across = range(area.top, area.bottom + 1), range(area.left, area.right + 1)

    Rows = property(lambda self: Com(self.excel, Count=len(self.down)))
    Columns = property(lambda self: Com(self.excel, Count=len(self.across)))
    Count = property(lambda self: len(self.down) * len(self.across))
    EntireRow = property(lambda self: Range(self.sheet, self.area._replace(left=1, right=SHEET_COLUMNS)))
    EntireColumn = property(lambda self: Range(self.sheet, self.area._replace(top=1, bottom=SHEET_ROWS)))
    Font, Interior, Validation = property(Font), property(Interior), property(Validation)
    NumberFormatLocal, WrapText = _format("local_format"), _format("wrap")
    HorizontalAlignment, VerticalAlignment = _format("align"), _format("vertical")
    NumberFormat = _format("number_format").getter(
        lambda self: self.sheet.format_of(self.Row, self.Column).get("number_format", "General")
    )

    PageBreak = property(fset=lambda self, kind: self.sheet.page_breaks.update({self.Row: kind}))

    Hidden = property(fset=lambda self, on: self.sheet.folded.update(dict.fromkeys(self.down, on)))

    def Group(self):
        assert len(self.across) == SHEET_COLUMNS
        self.sheet.groups.append(self.down)

    def ClearOutline(self):
        self.sheet.groups[:] = [rows for rows in self.sheet.groups if rows[0] not in self.down]

    def GetAddress(self, row_absolute, column_absolute, style, external):
        return f"'[{self.sheet.Parent.Name}]{self.sheet.Name}'!" * external + self.Address

    def __call__(self, row, column):
        return self.sheet.cell(self.area.top + row - 1, self.area.left + column - 1)

    def Borders(self, side):
        below_first = self.area._replace(top=self.area.top + 1)
        sides = {8: self.area._replace(bottom=self.area.top), 12: below_first}
        if side == 12 and len(self.down) == 1:
            raise Refused("one row has no inside")
        return Border(Range(self.sheet, sides[side]))

    def set_format(self, name, value):
        self.sheet.check_unprotected()
        self.sheet.formats.append((self.area, name, value))

    def filled(self):
        return [place for place in self.sheet.cells if holds(self.area, *place)]

    def read(self, present):
        self.excel.cells_read += len(self.down) * len(self.across)
        assert len(self.down) * len(self.across) <= 1_500_000, "more than Excel for Mac can send"
        cells = self.sheet.cells
        rows = tuple(tuple(present(cells.get((row, column))) for column in self.across) for row in self.down)
        return rows[0][0] if len(rows) == len(rows[0]) == 1 else rows

    def write(self, entries):
        self.sheet.check_unprotected()
        if not isinstance(entries, list | tuple):
            entries = [[entries] * len(self.across)] * len(self.down)
        elif any(isinstance(entry, str) and len(entry) > 8203 for row in entries for entry in row):
            raise Refused("a text in the array is too long")
        as_text = [each for each in self.sheet.formats if each[1:] == ("number_format", "@")]
        for row, line in zip(self.down, entries, strict=True):
            for column, entry in zip(self.across, line, strict=True):
                is_text = any(holds(area, row, column) for area, *_ in as_text)
                self.sheet.cells.pop((row, column), None)
                if (kept := typed(entry, "@" if is_text else "General")) is not None:
                    self.sheet.cells[row, column] = kept

    Value = property(lambda self: self.read(_value), write)
    Value2 = property(lambda self: self.read(_value2))
    Formula = Formula2 = property(lambda self: self.read(_formula), write)

    def ClearContents(self):
        self.sheet.check_unprotected()
        for place in self.filled():
            if place[0] not in self.sheet.filtered_out:
                del self.sheet.cells[place]

    def ClearFormats(self):
        self.sheet.formats[:] = [each for each in self.sheet.formats if not holds(self.area, *each[0][2:])]

    def Merge(self, across):
        assert across and not self.excel.DisplayAlerts
        self.sheet.merged += [self.area._replace(top=row, bottom=row) for row in self.down]

    @property
    def MergeCells(self):
        met = [area for area in self.sheet.merged if area.overlaps(self.area)]
        return (Area.around([met[0], self.area]) == met[0] or None) if met else False

    @property
    def MergeArea(self):
        assert self.area.height == self.area.width == 1
        return Range(self.sheet, next((a for a in self.sheet.merged if a.overlaps(self.area)), self.area))

    def UnMerge(self):
        self.sheet.merged = [area for area in self.sheet.merged if not holds(self.area, *area[:2])]

    def AutoFilter(self, field=None):
        self.sheet.filter = self.area

    def Select(self):
        if self.excel.ActiveSheet is not self.sheet:
            raise Refused("only the active sheet's cells can be selected")
        self.sheet.selected = self.area

    @property
    def CurrentRegion(self):
        area = self.area
        while True:
            around = Range(self.sheet, Area(area.top - 1, area.left - 1, area.bottom + 1, area.right + 1))
            rows, columns = zip(area[:2], area[2:], *around.filled(), strict=True)
            if area == (area := Area(min(rows), min(columns), max(rows), max(columns))):
                return Range(self.sheet, area)

    ColumnWidth = property(
        None, lambda self, size: self.sheet.widths.update(dict.fromkeys(self.across, size))
    )
    RowHeight = property(None, lambda self, size: self.sheet.heights.update(dict.fromkeys(self.down, size)))
    UseStandardWidth = property(None, lambda self, _: [self.sheet.widths.pop(at, 0) for at in self.across])
    UseStandardHeight = property(None, lambda self, _: [self.sheet.heights.pop(at, 0) for at in self.down])
    Left = property(lambda self: self.sheet.width_of(range(1, self.area.left)))
    Top = property(lambda self: self.sheet.height_of(range(1, self.area.top)))
    Width = property(lambda self: self.sheet.width_of(self.across))
    Height = property(lambda self: self.sheet.height_of(self.down))


def result_of(cell):
    return cell.result if isinstance(cell, Formula) else cell


def _value2(cell):
    cell = result_of(cell)
    if isinstance(cell, CellError):
        return ERRORS[cell] - 2146828288
    if isinstance(cell, datetime):
        return (cell - EPOCH) / timedelta(days=1)
    return float(cell) if isinstance(cell, Currency) else cell


def _value(cell):
    cell = result_of(cell)
    if isinstance(cell, datetime):
        return cell.replace(tzinfo=UTC)
    return Decimal(f"{cell:.4f}") if isinstance(cell, Currency) else _value2(cell)


def _formula(cell):
    return cell.text if isinstance(cell, Formula) else "" if cell is None else str(cell)
