"""Choose a column for each field of one table, and keep the runners-up."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from cyclewise.itemlist.headers.candidates import Source, named_sources
from cyclewise.itemlist.locate.header_row import HeaderRow
from cyclewise.itemlist.profile.column_profile import ColumnProfile
from cyclewise.itemlist.profile.table_profile import TableProfile
from cyclewise.itemlist.propose.proposals import ENOUGH, HINT, TIED, Evidence, Layout, Proposal
from cyclewise.itemlist.propose.rule_book import STEPS, propose
from cyclewise.schema.fields import FIELDS, Kind, kind_of
from cyclewise.schema.option_parsing import spelling


@dataclass(frozen=True, eq=False)
class TableChoice:
    """One reading of one table."""

    profile: TableProfile
    layout: Layout
    # Each step's proposals, best first, under each of the step's fields.
    rankings: Mapping[str, tuple[Proposal, ...]]

    @property
    def header(self) -> HeaderRow:
        return self.profile.header

    @property
    def sheet(self) -> str | None:
        return self.header.grid.sheet

    @property
    def has_lines(self) -> bool:
        return self.layout is Layout.LINES

    @cached_property
    def chosen(self) -> dict[str, Proposal]:
        """The best proposal of each step that has a good enough one, in the order of the fields."""
        best = {ranking[0].field: ranking[0] for ranking in self.rankings.values() if ranking}
        return {field: best[field] for field in FIELDS if field in best and best[field].score >= ENOUGH}

    def source(self, field: str) -> Source | None:
        return self.chosen[field].source if field in self.chosen else None

    def score(self, *fields: str) -> float:
        """Return the score of whichever of these fields was chosen, or 0."""
        return max((self.chosen[field].score for field in fields if field in self.chosen), default=0)

    def runners_up(self, field: str, within: float) -> list[Proposal]:
        """Return the proposals for other columns that are less than this far behind the chosen one."""
        best = self.chosen[field]
        return [
            each
            for each in self.rankings[field][1:]
            if each.score >= ENOUGH
            and best.score - each.score < within
            and each.source.columns != best.source.columns
        ]

    def hints(self, field: str) -> list[Proposal]:
        """Return the proposals that are too weak to be read, but could answer a question."""
        return [each for each in self.rankings.get(field, ()) if 0 < each.score < ENOUGH]

    def likely_hints(self, field: str) -> list[Proposal]:
        """Return the hints if the evidence favours the first of them, and otherwise none."""
        hints = self.hints(field)
        if not hints or hints[0].score < HINT:
            return []
        best, *others = hints
        return [] if any((each.field, each.score) == (best.field, best.score) for each in others) else hints

    def tied(self, field: str) -> list[Proposal]:
        """Return the proposals that fit a field equally and would give other figures, or none."""
        best = self.chosen[field]
        rivals = self.runners_up(field, TIED)
        if not best.is_named:
            # Labels and dates change little, and a guess at them is stated. So is one between weak rivals.
            if kind_of(field) is Kind.LABEL or field in ("date", "reserved") or not best.source.rank:
                return []
            rivals = [each for each in rivals if (each.field, each.source.rank) == (field, best.source.rank)]
            rivals = [each for each in rivals if not self._gives_the_same(best, each)]
        return [best, *rivals] if rivals or best.source.twice else []

    def _gives_the_same(self, one: Proposal, other: Proposal) -> bool:
        if one.source.header != other.source.header or len(one.source.columns) > 1:
            return False
        columns = [self.profile.body.cells(each.source.columns[0]) for each in (one, other)]
        return columns[0] == columns[1]

    def named(self, text: str) -> list[Source]:
        """Return the single columns that a field's name, a header or a letter could mean."""
        field = spelling(text)
        if field in self.chosen:
            found = [each.source for each in self.tied(field) or [self.chosen[field]]]
        else:
            found = named_sources(text, self.header.headers)
        return [source for source in found if len(source.columns) == 1]

    def unread(self) -> list[ColumnProfile]:
        """Return the columns that give no field."""
        read = {column for each in self.chosen.values() for column in each.source.columns}
        return [each for each in self.profile.columns.values() if each.column not in read]

    def ruled_out(self) -> Iterator[Proposal]:
        """Yield the proposals that a header made and the cells overruled, unless the column found a use."""
        used = {column for each in self.chosen.values() for column in each.source.columns}
        for ranking in dict.fromkeys(self.rankings.values()):
            for each in ranking:
                if np.isinf(each.score) and each.source.rank and used.isdisjoint(each.source.columns):
                    yield each

    def without(self, fields: Collection[str]) -> "TableChoice":
        """Return the reading with these fields left unread."""
        dropped = [self.rankings[field] for field in fields if field in self.chosen]
        kept = {field: ranking for field, ranking in self.rankings.items() if ranking not in dropped}
        return replace(self, rankings=kept)

    def using(self, proposed: Proposal) -> "TableChoice":
        """Return the reading with this proposal in place of any other for its field."""
        return replace(self, rankings={**self.rankings, proposed.field: (proposed,)})


def choose_fields(
    profile: TableProfile, layout: Layout, key: Proposal | None = None, unwanted: Collection[str] = ()
) -> TableChoice:
    """Run the steps in order. A lookup table is given its `key`, and skips the `unwanted` fields."""
    settled: dict[str, Source] = {}
    rankings = {}
    for step in STEPS:
        if key and key.field in step.fields:
            ranking: tuple[Proposal, ...] = (key,)
        elif step.fields[0] in unwanted:
            ranking = ()
        else:
            proposals = propose(step, Evidence(profile, layout, dict(settled)))
            ranking = tuple(each for each in proposals if each.field not in unwanted)
        rankings.update(dict.fromkeys(step.fields, ranking))
        if ranking and ranking[0].score >= ENOUGH:
            settled[ranking[0].field] = ranking[0].source
    return TableChoice(profile, layout, rankings)
