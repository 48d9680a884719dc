"""A stand-in for appscript, over the same objects, so that xlwings' real macOS engine runs on any system.

Each term must be in the copy of Excel's dictionary that xlwings ships. References are resolved only when
they are used, and error cells are left out of a reply, both as on a Mac.
"""

import functools
import importlib
import re
import struct
import sys
from collections import Counter
from contextlib import ExitStack, contextmanager
from datetime import date, datetime
from types import SimpleNamespace
from typing import ClassVar
from unittest import mock

import xlwings
from xlwings import mac_dict

from cyclewise.sheets.cells import SHEET_COLUMNS, SHEET_ROWS, CellError
from tests.excel.buttons.cells import Range, result_of
from tests.excel.buttons.com import Collection, Refused

_COMMANDS = {name: {argument for argument, _ in arguments} for name, _, arguments in mac_dict.commands}
_BUILT_IN = {"get", "set", "count", "exists", "make", "delete", "select", "properties"}
_TERMS = {term for term, _ in mac_dict.properties + mac_dict.elements} | {"before", "after"}
_KEYWORDS = _TERMS | {term for term, _ in mac_dict.classes + mac_dict.enums} | {"missing_value"}
# Where COM's name is not the term in capitals.
_MEMBERS = {
    "Excel_cursor": "Cursor",
    "autofilter_mode": "AutoFilterMode",
    "autofilter_range": "AutoFilter",
    "activate_object": "Activate",
    "axis_title_text": "Text",
    "chart_format": "Format",
    "chart_title_text": "Text",
    "entry_index": "Index",
    "fill_format": "Fill",
    "first_column_index": "Column",
    "first_row_index": "Row",
    "font_object": "Font",
    "font_size": "Size",
    "interior_object": "Interior",
    "left_position": "Left",
    "line_format": "Line",
    "named_items": "Names",
    "page_orientation": "Orientation",
    "page_setup_object": "PageSetup",
    "range_object": "Range",
    "references": "RefersTo",
    "series_points": "Points",
    "total": "ShowTotals",
    "unmerge": "UnMerge",
    "xvalues": "XValues",
}
_CONSTANTS = {
    "calculation": {"calculation_automatic": -4105, "calculation_manual": -4135},
    "Excel_cursor": {"default_cursor": -4143, "wait_cursor": 2},
    "visible": {"sheet_visible": -1, "sheet_hidden": 0, "sheet_very_hidden": 2},
    "page_break": {"page_break_manual": -4135},
    "page_orientation": {"portrait": 1, "landscape": 2},
    "chart_type": {
        "line_chart": 4,
        "line_markers": 65,
        "column_clustered": 51,
        "bar_clustered": 57,
        "xy_scatter_lines": 74,
    },
    "horizontal_alignment": {
        f"horizontal_align_{side}": code
        for side, code in {"general": 1, "left": -4131, "center": -4108, "right": -4152}.items()
    },
    "vertical_alignment": {"vertical_alignment_top": -4160, "vertical_alignment_center": -4108},
    "crosses": {"axis_crosses_maximum": 2},
    "line_style": {"continuous": 1, "line_style_none": -4142},
}
_AXES = {"category_axis": 1, "value_axis": 2}
_REGION = {"decimal_separator": 2, "thousands_separator": 3, "list_separator": 4}
_REGION |= {"year_code": 18, "month_code": 19, "day_code": 20}


class Keyword(SimpleNamespace):
    def __hash__(self):
        return hash(self.term)


class _Keywords:
    strict = False  # once xlwings is loaded

    def __getattr__(self, term):
        assert term in _KEYWORDS or not self.strict, f"{term} is not in Excel's dictionary"
        return Keyword(term=term)


k = _Keywords()


class Reference:
    events: ClassVar[Counter] = Counter()  # each is a round trip to Excel

    def __init__(self, resolve, parent=None, term=None):
        vars(self).update(_resolve=resolve, _parent=parent, _term=term)

    def __getattr__(self, term):
        if term in _COMMANDS or term in _BUILT_IN:
            return functools.partial(self._command, term)
        if term not in _TERMS:
            raise AttributeError(f"{term} is not in Excel's dictionary")
        return Reference(lambda: _member(self._resolve(), term), self, term)

    def __getitem__(self, key):
        return Reference(lambda: _element(self._parent._resolve(), self._term, key))

    def ID(self, key):
        return Reference(lambda: self._parent._resolve().axes[key])

    @property
    def AS_appdata(self):
        pid = SimpleNamespace(coerce=lambda _: SimpleNamespace(data=struct.pack("i", 1)))
        return SimpleNamespace(target=lambda: SimpleNamespace(addressdesc=pid))

    def _command(self, term, *direct, timeout=None, **named):
        assert term in _BUILT_IN or named.keys() <= _COMMANDS[term], f"{term} does not take {named}"
        Reference.events[term if term not in ("get", "set") else f"{term} {self._term}"] += 1
        named = {name: _resolved(value) for name, value in named.items()}
        if handler := getattr(_Commands, term, None):
            return handler(self, *map(_resolved, direct), **named)
        return _member(self._resolve(), term, call=False)(*named.values())


def _resolved(value):
    return value._resolve() if isinstance(value, Reference) else value


def _com_name(term):
    return _MEMBERS.get(term) or term.title().replace("_", "")


def _member(target, term, call=True):
    if term in ("before", "after"):
        return term.title(), target
    if term == "name" and isinstance(target, Collection):
        return [item.Name for item in target] or k.missing_value
    member = getattr(target, _com_name(term))
    return member() if term in ("chart_objects", "series_collection") and call else member


def _element(target, term, key):
    if term == "cells":
        return target.Range(key)
    if term == "rows":
        return target.cell(key, 1)
    if term == "columns":
        return target(1, key)
    return _member(target, term)(key)


def _reply(cells, term):
    def present(cell):
        cell = result_of(cell)
        if term == "string_value":
            return "" if cell is None else str(cell)
        if isinstance(cell, datetime) and term == "value2":
            return float(cell.toordinal() - date(1899, 12, 30).toordinal())
        return "" if cell is None else float(cell) if isinstance(cell, float) else cell

    rows = cells.read(present)
    if not isinstance(rows, tuple):
        return k.missing_value if isinstance(rows, CellError) else rows
    rows = [[cell for cell in row if not isinstance(cell, CellError)] for row in rows]
    return rows[0] if len(rows) == 1 else [row for row in rows if row]


class _Commands:
    def get(self):
        owner = self._parent and self._parent._resolve()
        if isinstance(owner, Range) and self._term in ("value", "value2", "string_value"):
            return _reply(owner, self._term)
        value = self._resolve()
        if isinstance(value, Collection):
            return [Reference(lambda item=item: item) for item in value] or k.missing_value
        terms = {code: term for term, code in _CONSTANTS.get(self._term, {}).items()}
        return getattr(k, terms[-1 if value is True else value]) if terms else value

    def set(self, value):
        owner, name = self._parent._resolve(), _com_name(self._term)
        if isinstance(value, Keyword):
            value = _CONSTANTS.get(self._term, {}).get(value.term, value.term)
        elif self._term.endswith("color"):
            value = int.from_bytes(bytes(value), "little")
        elif self._term == "value" and isinstance(value, list):
            value = [[_as_datetime(cell) for cell in row] for row in value]
        if name == "ForeColor":
            owner, name = owner.ForeColor, "RGB"
        setattr(owner, name, value)

    def properties(self):
        return SimpleNamespace(get=lambda key: getattr(self, key.term).get())

    def exists(self):
        try:
            return self._resolve() is not None
        except Refused:
            return False

    def count(self, each):
        target = self._resolve()
        if each.term not in ("row", "column"):
            return _member(
                target, each.term if each.term == "series_collection" else _plural(each.term)
            ).Count
        if isinstance(target, Range):
            return len(target.down if each.term == "row" else target.across)
        return SHEET_ROWS if each.term == "row" else SHEET_COLUMNS

    def make(self, new, at, with_properties=None):
        given = {key.term: value for key, value in (with_properties or {}).items()}
        if new.term == "worksheet":
            made = self._resolve().Worksheets.Add(**dict([at]))
        elif new.term == "named_item":
            made = at.Names.Add(given["name"], given["references"])
        else:
            made = at.ChartObjects().Add(*(given[key] for key in ("left_position", "top", "width", "height")))
        return Reference(lambda: made)

    def get_address(self, external=False, **_):
        cells = self._resolve()
        return (
            f"'[{cells.sheet.Parent.Name}]{cells.sheet.Name}'!{cells.Address}" if external else cells.Address
        )

    def evaluate(self, name):
        if name.startswith("SUBTOTAL"):
            return [list(row) for row in self._resolve().Evaluate(name)]
        book, sheet, address = re.fullmatch(r"COUNTA\('\[(.*)](.*)'!(.*)\)", name).groups()
        excel = self._resolve()
        return excel.WorksheetFunction.CountA(excel.Workbooks(book)[sheet].Range(address))

    def get_international(self, data_type):
        return self._resolve().International[_REGION[data_type.term]]

    def get_border(self, which_border):
        return Reference(lambda: self._resolve().Borders({"edge_top": 8}.get(which_border.term, 12)))

    def get_has_axis(self, axis_type, axis_group):
        return self._resolve().has(_AXES[axis_type.term], 1)

    def set_has_axis(self, axis_exists, axis_type, axis_group):
        self._resolve().has(_AXES[axis_type.term], 1, axis_exists)

    def get_axis(self, axis_type, which_axis):
        return SimpleNamespace(AS_aemreference=SimpleNamespace(_key=_AXES[axis_type.term]))

    def set_source_data(self, source, plot_by):
        self._resolve().SetSourceData(source, 1 if plot_by.term == "by_rows" else 2)

    def add_data_validation(self, type, alert_style, formula1):
        self._resolve().Add({"validate_list": 3}[type.term], Formula1=formula1)

    def run_VB_macro(self, macro, **arguments):
        return self._resolve().Run(macro, *arguments.values())

    def open_workbook(self, workbook_file_name, editable):
        assert not editable
        self._resolve().Workbooks.Add(workbook_file_name)


def _plural(term):
    return "series_collection" if term == "series" else f"{term}s"


def _as_datetime(cell):
    return datetime(cell.year, cell.month, cell.day) if type(cell) is date else cell


_APPSCRIPT = mock.MagicMock(k=k)


@functools.cache
def _modules():
    stand_ins = {name: mock.MagicMock() for name in ("aem", "osax", "psutil")}
    stand_ins["appscript"] = _APPSCRIPT
    stand_ins["appscript.reference"] = _APPSCRIPT.reference
    _APPSCRIPT.reference.configure_mock(CommandError=Refused, Reference=Reference)
    before = {name: sys.modules.get(name) for name in stand_ins}
    sys.modules.update(stand_ins)
    try:
        engine = importlib.import_module("xlwings._xlmac")
        k.strict = True
        importlib.import_module("cyclewise.excel.live.macos")
    finally:
        for name, module in before.items():
            sys.modules.pop(name)
            if module:
                sys.modules[name] = module
    return engine


@contextmanager
def macos(excel):
    """xlwings as it is on a Mac, with this Excel running."""
    engine = _modules()
    with ExitStack() as stack:
        enter = stack.enter_context
        enter(mock.patch.object(_APPSCRIPT, "app", lambda **_: Reference(lambda: excel)))
        enter(mock.patch.object(engine.Apps, "_iter_excel_instances", lambda _: iter([1])))
        enter(mock.patch.object(xlwings.engines, "active", xlwings.Engine(impl=engine.engine)))
        enter(mock.patch.object(xlwings.Book, "caller", lambda: xlwings.apps.active.books.active))
        enter(mock.patch.object(Reference, "events", excel.calls))
        excel.counts_members = False
        yield
