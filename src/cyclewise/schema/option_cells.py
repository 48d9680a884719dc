"""Read options written in cells: names beside values, or text such as `holding_rate=25%; order_cost=15`."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from cyclewise.errors import InputError, option_name
from cyclewise.schema import values
from cyclewise.schema.option_parsing import known_name, parse_options, spelling
from cyclewise.schema.options import OPTIONS, Options
from cyclewise.sheets.cells import UNCALCULATED, Cell, CellError, Grid, is_blank

SETTINGS_HEADER = "cyclewise option"
WHOLE_WEEKS = "1w"
_HEADERS = {spelling(SETTINGS_HEADER), "option", "options", "setting", "settings", "name", "parameter"}


@dataclass
class Given:
    """Options' values before they are checked, and where each was written."""

    values: dict[str, object] = field(default_factory=dict)
    places: dict[str, str] = field(default_factory=dict)

    def add(self, written_name: object, value: object, place: str) -> None:
        name = known_name(written_name, place)
        if isinstance(value, CellError):
            fault = "is a formula with no stored result" if value == UNCALCULATED else f"shows {value}"
            raise InputError(
                f"{place}{option_name(name)} {fault}. Type a value there, or clear the cell.", option=name
            )
        if name in self.values and OPTIONS[name].repeatable:
            value = [self.values[name], value]
        elif self.values.get(name, value) != value:
            raise InputError(
                f"{place}{option_name(name)} is given twice, with different values. Keep one.", option=name
            )
        self.values[name] = value
        self.places[name] = place

    def parse(self, overrides: Mapping[str, object]) -> Options:
        """Check these options together with `overrides`, and return the result.

        An override wins even when it is blank. Overrides of `column` are merged with these field by field.
        """
        named = {known_name(name): value for name, value in overrides.items()}
        if "column" in self.values and values.flatten(named.get("column")):
            stored = parse_options({"column": self.values["column"]}, self.places).column
            merged = {**stored, **parse_options({"column": named["column"]}).column}
            named["column"] = [f"{key.partition('!')[0]}={header}" for key, header in merged.items()]
        places = {name: place for name, place in self.places.items() if name not in named}
        given = {**self.values, **named}
        notes = []
        rivals = [name for name in ("cycles", "patterns") if values.flatten(given.get(name))]
        rivals += ["policy"] if spelling(given.get("policy")) == "free" else []
        # The base that a new Settings sheet starts with gives way to the user's own choice of cycles.
        if rivals and "base" not in named and given.get("base") == WHOLE_WEEKS:
            del given["base"]
            notes.append(f"{option_name('base')} was not used, since {option_name(rivals[0])} is given.")
        return replace(parse_options(given, places), notes=tuple(notes))


def is_header(name: Cell) -> bool:
    return spelling(name) in _HEADERS


def read_given(grid: Grid) -> Given:
    """Read option names from the first column and their values from the second.

    A name with no value is a heading, or an option left at its default.
    """
    given = Given()
    one_column = all(len(row) < 2 for row in grid.rows)
    for number, row in enumerate(grid.rows, grid.top):
        name, value = (*row, None, None)[:2]
        if grid.placed and grid.sheet:
            place = f"Sheet '{grid.sheet}', row {number}: "
        else:
            place = f"Row {number} of the options: " if len(grid.rows) > 1 else ""
        if not is_blank(value):
            if is_blank(name):
                raise InputError(f"{place}the value '{value}' has no option name on its left. Add it.")
            if not is_header(name):
                given.add(name, value, place)
        elif not is_blank(name) and (one_column or "=" in str(name) or isinstance(name, CellError)):
            _read_text(str(name), given, place)
    return given


def _read_text(text: str, given: Given, place: str) -> None:
    # Patterns hold semicolons too, so one ends an option only where a name follows.
    for part in re.split(r"[;\n](?=[^=;\n]*=)", text):
        name, equals, value = part.strip("; \n").partition("=")
        if name and not equals:
            raise InputError(
                f"{place}'{name}' is not an option with a value. Write options as "
                "holding_rate=25%; order_cost=15, or give a range of two columns: names and values."
            )
        if equals and value.strip():
            given.add(name, value.strip(), place)
        elif equals:
            known_name(name, place)
