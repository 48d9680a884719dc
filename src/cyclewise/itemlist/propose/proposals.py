"""Proposals and their scores, and what a rule may look at to make one."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from typing import NamedTuple

from cyclewise.itemlist.headers.candidates import NAMED, Source
from cyclewise.itemlist.profile.column_profile import ColumnProfile
from cyclewise.itemlist.profile.table_profile import TableProfile

# Scores share the scale of a header's rank, on which the field's own name is 7 and a loose match is 1.
HINT = 0.25  # too little to be read, but enough to be offered as a question's answer
ENOUGH = 0.5  # the least that is read
SURE = 3.0  # anything less is stated as a guess
CLOSE = 1.5  # a runner-up that is less far behind is stated too
TIED = 0.25  # and one that is less far behind than this is asked about
USERS_WORD = 100.0
RULED_OUT = -math.inf


class Layout(Enum):
    ITEMS = auto()  # a row for each item
    LINES = auto()  # a row for each sale, issue or period, to be added up by item


class Reason(NamedTuple):
    points: float
    text: str  # a clause about the column, such as "it holds dates"
    # How the user is told that this reason ruled out a column whose header names the field.
    told_as: str = ""  # "note", "warning", or "" for not at all


@dataclass(frozen=True)
class Proposal:
    """That a field is read from a source, with the reasons for and against."""

    field: str
    source: Source
    reasons: tuple[Reason, ...]

    @property
    def score(self) -> float:
        return sum(reason.points for reason in self.reasons)

    @property
    def is_named(self) -> bool:
        return self.source.rank == NAMED


def proposal(field: str, source: Source, points: float, text: str) -> Proposal:
    return Proposal(field, source, (Reason(points, text),))


@dataclass(frozen=True, eq=False)
class Evidence:
    """All that a rule sees: the profiles, the layout being tried, and the fields of the earlier steps."""

    table: TableProfile
    layout: Layout
    settled: Mapping[str, Source]

    @property
    def has_lines(self) -> bool:
        return self.layout is Layout.LINES

    def column(self, field: str) -> ColumnProfile | None:
        """Return the profile of the column that an earlier step chose for a field."""
        return self.table.of(self.settled[field]) if field in self.settled else None

    def headed(self, field: str) -> list[Source]:
        """Return the sources that the user or their headers give for a field, best first."""
        return self.table.header.candidates.get(field, [])

    def is_users_choice(self, field: str) -> bool:
        """Tell whether the user has named the field's column, or switched the field off."""
        return field in self.table.options.column or field in self.table.header.picked.values()

    @cached_property
    def free(self) -> list[ColumnProfile]:
        """The filled columns that no earlier step took, that are in no run, and that the user left to us."""
        header = self.table.header
        whole = [
            source
            for sources in header.candidates.values()
            for source in sources
            if source.rank == NAMED or len(source.columns) > 1
        ]
        taken = {column for source in (*whole, *self.settled.values()) for column in source.columns}
        taken.update(header.picked)
        return [each for each in self.table.columns.values() if each.column not in taken and each.first_cells]


# A finder proposes columns. A check adds a reason to a proposal, or returns None if it has nothing to say.
Finder = Callable[[Evidence], Iterable[Proposal]]
Check = Callable[[Evidence, Proposal], Reason | None]


class Step(NamedTuple):
    """The rules for fields of which a table has only one, such as a unit's cost or a line's."""

    fields: tuple[str, ...]
    finders: tuple[Finder, ...] = ()  # besides the headers and the user's word, which every step has
    checks: tuple[Check, ...] = ()
