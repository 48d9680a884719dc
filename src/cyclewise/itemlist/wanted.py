"""The columns of a table that are read as text: its labels, and those that `by` and `where` name."""

from typing import NamedTuple

from cyclewise.itemlist.chosen import Reading, Table
from cyclewise.itemlist.headers.candidates import Source
from cyclewise.itemlist.rows.conditions_met import RowFilter
from cyclewise.schema.conditions import Condition
from cyclewise.schema.fields import FIELDS, Kind


class Wanted(NamedTuple):
    table: Table
    labels: dict[str, Source]  # by field
    by: dict[int, Source]  # by place in the option `by`
    conditions: list[tuple[Condition, Source]]

    @classmethod
    def of(cls, reading: Reading, table: Table) -> "Wanted":
        labels = {name: each for name, each in table.sources.items() if FIELDS[name].kind is Kind.LABEL}
        named = {text: source for text, (home, source) in reading.labelled.items() if home is table}
        by = {place: named[text] for place, text in enumerate(reading.options.by) if text in named}
        conditions = [(each, named[each.header]) for each in reading.options.where if each.header in named]
        return cls(table, labels, by, conditions)

    @property
    def keys(self) -> list[Source]:
        """The columns that tell the items of a history apart."""
        return [self.labels["id"], *self.by.values()]

    def filters(self) -> list[RowFilter]:
        """Return a filter for each condition, which has counted no row yet."""
        return [RowFilter(condition, source.columns[0]) for condition, source in self.conditions]
