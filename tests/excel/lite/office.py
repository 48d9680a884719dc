"""A stand-in for the part of Office.js that the buttons use, over a workbook held as plain JSON data.

It refuses a property that was not loaded and synced, a member that it does not list, and a value that is
not JSON. Like Excel, it reads entries as if typed, limits a request to 5 MB, and lists at most 512 merged
areas. Like Lite, it fails every later sync of an `officejs()` block once one has failed, and lets no object
outlive its block. A workbook's "refuses" names the properties that Excel will not set.

It runs on Pyodide too, so it needs nothing installed.
"""

import copy
import json
import re
from contextlib import asynccontextmanager

from cyclewise.sheets.cells import Area, quote_sheet

_BOOLEAN = (True, False)
_REQUEST_BYTES = 5_000_000
_MOST_MERGES = 512
_COLOUR = re.compile("#[0-9A-F]{6}").fullmatch


def new_sheet(rows=()):
    cells = {
        f"{row},{column}": {"value": value}
        for row, values in enumerate(rows, 1)
        for column, value in enumerate(values, 1)
        if value not in (None, "")
    }
    return {"cells": cells, "names": {}, "tables": {}, "merges": [], "charts": {}, "set": {}}


def filled(sheet):
    """Return a sheet's values by row and column."""
    return {_place(key): cell["value"] for key, cell in sheet["cells"].items() if "value" in cell}


def _place(key):
    return tuple(map(int, key.split(",")))


def _nothing(*_):
    return None


def _is_text(value):
    return isinstance(value, str)


class OfficeError(Exception):
    """What a sync raises when Excel has refused one of its calls."""


class Proxy:
    """An Office object. `loads` gives each property's getter; `sets` the values that each may take."""

    def __init__(self, host, loads=(), sets=(), store=_nothing, **members):
        vars(self).update(members, _host=host, _loads=dict(loads), _sets=dict(sets), _store=store)

    def load(self, names):
        assert self._host.is_open, "this object's block has ended"
        self._host.waiting.append((self, names.split(",")))

    def fetch(self, names):
        if names[0].startswith("items/"):
            vars(self)["items"] = self._loads["items"]()
            for item in self.items:
                item.fetch([name.removeprefix("items/") for name in names])
        else:
            found = {name: self._loads[name]() for name in names}
            self._host.request_bytes += len(json.dumps(found))
            vars(self).update(found)

    def __setattr__(self, name, value):
        assert self._host.is_open, "this object's block has ended"
        text = json.dumps(value, allow_nan=False)
        self._host.request_bytes += len(text)
        allowed, value = self._sets[name], json.loads(text)
        assert allowed(value) if callable(allowed) else value in allowed, (name, value)
        if name in self._host.data.get("refuses", ()):
            self._host.refuse(f"{name} cannot be set")
        self._store(name, value)


class Book:
    """What Lite passes to a script."""

    def __init__(self, data):
        self.data = data

    @asynccontextmanager
    async def officejs(self):
        block = _Block(self.data)
        try:
            yield Proxy(block, workbook=block.workbook(), sync=block.sync)
            await block.sync()
        finally:
            block.is_open = False


class _Block:
    """One `officejs()` block."""

    def __init__(self, data):
        self.data = data
        self.is_open = True
        self.waiting = []
        self.request_bytes = 0
        self._refusal = None

    def refuse(self, reason):
        """Fail the next sync, and have every change from here on undone by it."""
        self._refusal = self._refusal or (reason, copy.deepcopy(self.data))

    async def sync(self):
        while self.waiting:
            proxy, names = self.waiting.pop(0)
            proxy.fetch(names)
        if self.request_bytes > _REQUEST_BYTES:
            self.refuse("the request is too large")
        self.request_bytes = 0
        if self._refusal:
            reason, before = self._refusal
            self.data.clear()
            self.data.update(copy.deepcopy(before))
            raise OfficeError(reason)

    def _known(self, **values):
        return {name: lambda value=value: value for name, value in values.items()}

    def workbook(self):
        sheets = self.data["sheets"]

        def add(name):
            assert len(name) <= 31 and name.casefold() not in map(str.casefold, sheets)
            assert not self.data.get("protected")
            sheets[name] = new_sheet()
            return self._sheet(name)

        def day(*parts):
            assert parts == (1904, 1, 1)
            return Proxy(self, self._known(value=0 if self.data.get("date1904") else 1462))

        return Proxy(
            self,
            worksheets=Proxy(
                self, {"items": lambda: [self._sheet(name) for name in sheets]}, add=add, getItem=self._sheet
            ),
            names=self._names(self.data.get("names", {})),
            protection=Proxy(self, self._known(protected=self.data.get("protected", False))),
            functions=Proxy(self, date=day),
            application=Proxy(
                self,
                self._known(calculationMode=self.data.get("calculation", "Automatic")),
                calculate=lambda kind: self.data.update(calculated=kind),
            ),
        )

    def _names(self, names):
        def item(name):
            known = self._known(name=name, formula=names[name])
            return Proxy(self, known, {"visible": _BOOLEAN}, delete=lambda: names.pop(name))

        def add(name, formula):
            assert name not in names and formula.startswith("=")
            names[name] = formula
            return item(name)

        return Proxy(self, {"items": lambda: [item(name) for name in names]}, add=add, getItem=item)

    def _result(self, value):
        """Return a method's result, whose value is known after the next sync."""
        result = Proxy(self, {"value": value})
        result.load("value")
        return result

    def _collection(self, entries, item=None, **members):
        loads = {"items": lambda: [item(entry) for entry in entries]}
        return Proxy(self, loads, getCount=lambda: self._result(lambda: len(entries)), **members)

    def _part(self, settings, prefix, sets=(), **members):
        """Return an object whose properties are kept in `settings`, under this prefix."""
        return Proxy(self, (), sets, lambda kind, value: settings.update({prefix + kind: value}), **members)

    def _charts(self, charts):
        def add(kind, cells, direction):
            area = cells.area
            assert (area.width if direction == "Columns" else area.height) == 1, (
                "Excel would guess the series"
            )
            charts[name := f"Chart {len(charts) + 1}"] = {
                "chartType": kind,
                "series": [{"values": area.address()}],
            }
            return self._chart(charts, name)

        def item(name):
            return self._chart(charts, name)

        return self._collection(charts, item, add=add, getItem=item)

    def _chart(self, charts, name):
        chart = charts[name]

        def store(kind, value):
            if kind == "name":
                charts[value] = charts.pop(name)
            else:
                chart[kind] = value

        def add_series(title):
            chart["series"].append({"name": title})
            return self._series(chart["series"][-1])

        def title(prefix):
            font = self._part(chart, prefix, {"size": range(1, 99)})
            return self._part(chart, prefix, {"text": _is_text}, format=Proxy(self, font=font))

        def axis(prefix):
            line = self._part(chart, f"{prefix}gridlines ", {"color": _COLOUR})
            grid = self._part(
                chart, f"{prefix}gridlines ", {"visible": _BOOLEAN}, format=Proxy(self, line=line)
            )
            sets = {"reversePlotOrder": _BOOLEAN, "visible": _BOOLEAN, "minimum": [0]}
            sets |= {"categoryType": ["TextAxis"], "numberFormat": _is_text}
            return self._part(chart, prefix, sets, title=title(f"{prefix}title "), majorGridlines=grid)

        return Proxy(
            self,
            self._known(name=name),
            {"name": _is_text, "plotVisibleOnly": _BOOLEAN, "chartType": _is_text},
            store,
            title=title("title "),
            legend=self._part(chart, "legend ", {"visible": _BOOLEAN, "position": ["Bottom"]}),
            axes=Proxy(self, categoryAxis=axis("categories "), valueAxis=axis("values ")),
            series=Proxy(self, add=add_series, getItemAt=lambda at: self._series(chart["series"][at])),
            setPosition=lambda first, last: store("frame", f"{first}:{last}"),
            delete=lambda: charts.pop(name),
        )

    def _series(self, series):
        markers = {"markerStyle": ["Circle"], "markerSize": range(2, 73)}
        markers |= {"markerForegroundColor": _COLOUR, "markerBackgroundColor": _COLOUR}

        def look(prefix):
            fill = Proxy(self, setSolidColor=lambda colour: series.update({f"{prefix}fill": colour}))
            return Proxy(self, fill=fill, line=self._part(series, f"{prefix}line ", {"color": _COLOUR}))

        def point(index):
            area = Area.parse(series["values"])
            assert index < area.height * area.width
            return self._part(series, f"point {index} ", markers, format=look(f"point {index} "))

        return self._part(
            series,
            "",
            markers | {"name": _is_text, "gapWidth": range(501), "hasDataLabels": _BOOLEAN},
            format=look(""),
            points=Proxy(self, getItemAt=point),
            dataLabels=self._part(series, "labels ", {"numberFormat": _is_text, "position": _is_text}),
            setValues=lambda cells: series.update(values=cells.area.address()),
            setXAxisValues=lambda cells: series.update(categories=cells.area.address()),
        )

    def _sheet(self, name):
        sheet = self.data["sheets"][name]
        store = sheet["set"].__setitem__

        def used(values_only=False):
            places = filled(sheet) if values_only else map(_place, sheet["cells"])
            return self._range(
                name, Area.around([Area.at(*at) for at in places] or [Area.at(1, 1)]).address()
            )

        def table(title):
            known = self._known(name=title, showHeaders=True, showTotals=False)
            return Proxy(self, known, getRange=lambda: self._range(name, sheet["tables"][title]))

        def activate():
            assert sheet["set"].get("visibility") != "Hidden"
            self.data.update(active=name)

        footers = {"leftFooter": _is_text, "rightFooter": _is_text}

        def setter(key):
            return lambda value=None: store(key, value)

        return Proxy(
            self,
            self._known(name=name, visibility=sheet["set"].get("visibility", "Visible")),
            {"showGridlines": _BOOLEAN, "visibility": ("Visible", "Hidden")},
            store,
            getRange=lambda address: self._range(name, address),
            getUsedRange=used,
            names=self._names(sheet["names"]),
            tables=self._collection(sheet["tables"], table),
            charts=self._charts(sheet["charts"]),
            shapes=self._collection(sheet.get("shapes", [])),
            comments=self._collection([]),
            protection=Proxy(self, self._known(protected=sheet.get("protected", False))),
            autoFilter=Proxy(self, apply=setter("filter"), remove=setter("filter")),
            freezePanes=Proxy(self, freezeRows=setter("frozen"), unfreeze=setter("frozen")),
            pageLayout=Proxy(
                self,
                sets={"orientation": ("Landscape", "Portrait"), "zoom": lambda zoom: isinstance(zoom, dict)},
                store=store,
                setPrintArea=setter("print area"),
                setPrintTitleRows=setter("title rows"),
                headersFooters=Proxy(self, defaultForAllPages=self._part(sheet["set"], "", footers)),
            ),
            horizontalPageBreaks=Proxy(
                self,
                add=lambda address: sheet["set"]["breaks"].append(address),
                removePageBreaks=lambda: store("breaks", []),
            ),
            activate=activate,
            delete=lambda: self.data["sheets"].pop(name),
        )

    def _range(self, name, address):
        sheet = self.data["sheets"][name]
        whole_column = re.fullmatch("([A-Z]+):[A-Z]+", address)  # what is set on it is kept apart from cells
        area = Area.parse(f"{whole_column[1]}1" if whole_column else address)
        down = range(area.top, area.bottom + 1)
        cells, columns = sheet["cells"], range(area.left, area.right + 1)
        keys = [[f"{row},{column}" for column in columns] for row in range(area.top, area.bottom + 1)]

        def read(default, *kinds):
            found = [[cells.get(key, {}) for key in row] for row in keys]
            return [[_js(next((c[k] for k in kinds if k in c), default)) for c in row] for row in found]

        def hidden_rows():
            return sheet.get("hidden rows", [])

        def row_hidden():
            found = {row in hidden_rows() for row in down}
            return found.pop() if len(found) == 1 else None

        def row_properties(wanted):
            assert wanted == {"rowHidden": True}
            return self._result(lambda: [{"rowHidden": row in hidden_rows()} for row in down])

        def select():
            assert self.data["active"] == name
            self.data["selected"] = address

        def store(kind, value):
            assert not sheet.get("protected")
            if whole_column or kind in (
                "rowHeight",
                "columnWidth",
                "rule",
                "errorAlert",
                "useStandardHeight",
            ):
                sheet["set"][f"{kind} {address}"] = value
            elif kind == "rowHidden":
                sheet["hidden rows"] = sorted(
                    set(hidden_rows()).difference(down).union(down if value else ())
                )
            elif kind in ("values", "formulas"):
                for row, entries in zip(keys, value, strict=True):
                    for key, entry in zip(row, entries, strict=True):
                        _type_in(cells.setdefault(key, {}), entry)
            else:
                for key in (key for row in keys for key in row):
                    cells.setdefault(key, {})[kind] = value[0][0] if kind == "numberFormat" else value

        def clear(what):
            assert what in ("Contents", "Formats") and not sheet.get("protected")
            for key in {key for row in keys for key in row} & cells.keys():
                cells[key] = {
                    k: v for k, v in cells[key].items() if (k in ("value", "formula")) != (what == "Contents")
                }

        def merge(across):
            assert across is True
            sheet["merges"] += [
                area._replace(top=r, bottom=r).address() for r in range(area.top, area.bottom + 1)
            ]

        def merged():
            met = [each for each in sheet["merges"] if Area.parse(each).overlaps(area)]
            if len(met) > _MOST_MERGES:
                self.refuse("there are too many merged areas")
            addresses = ",".join(f"{quote_sheet(name)}!{each}" for each in met)
            areas = Proxy(self, self._known(isNullObject=not addresses, address=addresses))
            areas.load("isNullObject")
            return areas

        def part(prefix, **sets):
            return Proxy(self, sets=sets, store=lambda kind, value: store(f"{prefix} {kind}", value))

        look = Proxy(
            self,
            sets={
                "wrapText": _BOOLEAN,
                "useStandardHeight": [True],
                "horizontalAlignment": ("General", "Left", "Center", "Right"),
                "verticalAlignment": ("Top", "Center"),
                "rowHeight": lambda points: 0 <= points <= 409,
                "columnWidth": lambda points: 0 <= points <= 1340,
            },
            store=store,
            font=part("font", bold=_BOOLEAN, italic=_BOOLEAN, size=lambda size: size >= 1, color=_COLOUR),
            fill=part("fill", color=_COLOUR),
            borders=Proxy(self, getItem=lambda edge: part(edge, style=["Continuous"])),
        )
        rules = {"rule": lambda rule: rule["list"]["source"], "errorAlert": lambda alert: len(alert) == 4}
        return Proxy(
            self,
            {
                "address": lambda: f"{quote_sheet(name)}!{address}",
                "rowHidden": row_hidden,
                "values": lambda: read("", "value"),
                "formulas": lambda: read("", "formula", "value"),
                "numberFormat": lambda: read("General", "numberFormat"),
            },
            {
                "values": len,
                "formulas": len,
                "rowHidden": _BOOLEAN,
                "numberFormat": lambda codes: isinstance(codes[0][0], str),
            },
            store,
            area=area,  # for the stand-in's own use
            format=look,
            select=select,
            getRowProperties=row_properties,
            dataValidation=Proxy(self, sets=rules, store=store, clear=_nothing),
            clear=clear,
            merge=merge,
            group=lambda by: sheet["set"].setdefault("grouped", []).append([by, address]),
            ungroup=lambda _: sheet["set"].pop("grouped", None),
            unmerge=sheet["merges"].clear,
            getMergedAreasOrNullObject=merged,
        )


def _js(value):
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _type_in(cell, entry):
    assert entry is not None, "Office leaves the cell as it was"
    cell.pop("formula", None)
    if entry == "":
        cell.pop("value", None)
    elif not isinstance(entry, str):
        cell["value"] = entry
    elif entry.startswith("'"):
        cell["value"] = entry[1:]
    elif entry.startswith(("=", "+", "-")):
        cell.update(value="#NAME?", formula=entry)
    else:
        cell["value"] = float(entry) if entry.isdecimal() else entry
