"""What has been decided about a workbook. It is all that the reading of values is given."""

from collections.abc import Mapping
from dataclasses import dataclass

from cyclewise.itemlist.headers.candidates import Source, named_sources
from cyclewise.itemlist.locate.body import Body
from cyclewise.itemlist.locate.header_row import HeaderRow
from cyclewise.itemlist.remarks import Remarks
from cyclewise.schema.option_parsing import spelling
from cyclewise.schema.options import Options


@dataclass(frozen=True, eq=False)
class Table:
    """A header row, the cells under it, and the column that was chosen for each field."""

    header: HeaderRow
    body: Body
    sources: Mapping[str, Source]  # by field, in the order of FIELDS
    has_lines: bool  # its rows are added up by id
    remarks: Remarks  # what the user is told about this table; it is only ever added to

    @property
    def ids(self) -> list[str]:
        """The id in each row that is in memory."""
        return self.body.labels(self.sources["id"].columns[0])

    @property
    def cost(self) -> Source | None:
        """The column of costs, whether they are for one unit or for the whole row."""
        return self.sources.get("unit_cost") or self.sources.get("line_cost")

    def named(self, text: str) -> list[Source]:
        """Return the single columns that a field's name, a header or a letter could mean."""
        chosen = self.sources.get(spelling(text))
        found = [chosen] if chosen else named_sources(text, self.header.headers)
        return [source for source in found if len(source.columns) == 1]

    def unread(self) -> dict[int, str]:
        """Return the headers of the columns that give no field, by column."""
        read = {column for source in self.sources.values() for column in source.columns}
        return {column: text for column, text in self.header.headers.items() if column not in read}


@dataclass(frozen=True, eq=False)
class Reading:
    """The table with the demand, and the tables that are joined to it by the column of their `id`."""

    main: Table
    lookups: tuple[Table, ...]
    options: Options  # as they apply to the main table
    labelled: Mapping[str, tuple[Table, Source]]  # the column of each name in `by` and in a condition
    remarks: Remarks  # about the workbook as a whole
    unused_stock: tuple[str, ...] = ()  # a sentence for each sheet of stock or open orders that is not joined

    @property
    def tables(self) -> tuple[Table, ...]:
        return (self.main, *self.lookups)
