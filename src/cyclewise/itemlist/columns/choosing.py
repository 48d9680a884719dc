"""Choose one column for each field of a table, noting what has to be asked."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain

from cyclewise.errors import InputError, option_name
from cyclewise.itemlist import chosen
from cyclewise.itemlist.columns import line_signs
from cyclewise.itemlist.columns.contents import offered_columns
from cyclewise.itemlist.headers.candidates import NAMED, Source, named_sources
from cyclewise.itemlist.headers.field_headers import EXACT, FAIR, LOOSE, read_header
from cyclewise.itemlist.history.timeline import Timeline
from cyclewise.itemlist.locate.body import Body
from cyclewise.itemlist.locate.finding import on_sheet
from cyclewise.itemlist.locate.header_rows import HeaderRow, is_figure
from cyclewise.itemlist.remarks import Remarks
from cyclewise.schema.dates import date_readings
from cyclewise.schema.durations import Span
from cyclewise.schema.fields import FIELDS, Kind, kind_of
from cyclewise.schema.option_parsing import spelling
from cyclewise.sheets.cell_text import quoted
from cyclewise.sheets.cells import column_letters
from cyclewise.wording import listed


class Table:
    """A header row, its cells, and the column that is chosen for each field."""

    def __init__(self, header: HeaderRow) -> None:
        self.header, self.body, self.remarks = header, Body(header), Remarks()
        self.offered = offered_columns(self.body, self.remarks)  # by field, best first
        self.has_lines = False  # its rows are added up by id
        self.dates: list[Source] = []  # the columns that could date its rows, if they were lines
        self.needs_id = False  # it is dated, and has no id to tell whether items repeat

    def best(self, field: str) -> list[Source]:
        """Return the columns that fit a field best. More than one is a question, except for a label."""
        sources = self.offered.get(field, [])
        best = [source for source in sources if source.rank == sources[0].rank]
        return best[:1] if kind_of(field) is Kind.LABEL and not (best and best[0].rank == NAMED) else best

    @property
    def sources(self) -> dict[str, Source]:
        """The column of each field that has just one."""
        return {field: best[0] for field in FIELDS if len(best := self.best(field)) == 1}

    def chosen(self) -> chosen.Table:
        return chosen.Table(self.header, self.body, self.sources, self.has_lines, self.remarks)

    def named(self, text: str) -> list[Source]:
        """Return the columns that a field's name, a header or a letter could mean."""
        field = spelling(text)
        sources = self.offered.get(field) or named_sources(text, self.header.headers)
        return [s for s in sources if s.rank in (NAMED, sources[0].rank) and len(s.columns) == 1]

    def settle_rows(self, by: Sequence[Source]) -> None:
        """Decide whether the rows are items or lines, and choose the columns that depend on that."""
        body, offered, options = self.body, self.offered, self.header.options
        dates = self.dates = [] if options.rows == "items" else line_signs.date_columns(body, offered)
        item = line_signs.line_id(body, offered) if dates or options.rows == "lines" else None
        demand = offered.get("demand") or (
            line_signs.quantity_columns(body, offered) if dates or options.rows == "lines" else []
        )
        fits = bool(dates) and (not demand or self._is_for_each_date(demand[0], dates[0]))
        if fits and offered.get("demand") and not (options.history_from or dates[0].rank == NAMED):
            fits = not line_signs.is_snapshot(body, dates[0])
        self.has_lines = options.rows == "lines" or bool(
            fits and item and line_signs.repeats(body, [item, *by])
        )
        self.needs_id = not item and (
            self.has_lines or (fits and bool(demand) and self._may_have_id(demand[0], dates))
        )
        offered["date"] = dates if self.has_lines or self.needs_id or not demand else []
        if self.has_lines:
            offered["demand"], offered["id"] = demand, [item] if item else []
            # A bare Name is the order's or the customer's.
            offered["description"] = [
                each for each in offered.get("description", []) if each != item and each.rank != FAIR
            ]
            offered.pop("demand_per", None)
            self._settle_cost(item)
        elif not self.needs_id:
            offered["line_cost"] = [each for each in offered.get("line_cost", []) if each.rank >= EXACT]
            self._settle_id()
        if costs := offered.get("unit_cost", []) and offered.get("line_cost", []):
            del offered["unit_cost" if costs[0].rank > offered["unit_cost"][0].rank else "line_cost"]
        self.offered = {field: sources for field, sources in offered.items() if sources}
        body.keep_unmerged(
            [c for field in ("demand", "line_cost") for s in self.best(field) for c in s.columns]
        )

    def _is_for_each_date(self, demand: Source, dates: Source) -> bool:
        """Tell whether demand can be for its row's date. Annual demand beside a launch date is not."""
        span = self.header.options.demand_per or demand.span
        if len(demand.columns) > 1 or span is None:
            return len(demand.columns) == 1
        each = line_signs.numbered_period(self.body, dates)
        if each is None:
            each = (
                Timeline.span_of(self.body.sample(dates.columns[0]), read_header(dates.header).span)
                if len(dates.columns) == 1
                else Span("month")
            )
        return each.period == span.period

    def _may_have_id(self, demand: Source, dates: Sequence[Source]) -> bool:
        """Tell whether some unread column repeats its values, as the id of lines would."""
        samples = [self.body.sample(column) for column in self._unread(demand, *dates)]
        return demand.rank != EXACT and any(1 < len(set(cells)) < len(cells) for cells in samples)

    def _unread(self, *also_read: Source) -> list[int]:
        read = {column for source in chain(*self.offered.values(), also_read) for column in source.columns}
        return sorted(self.header.headers.keys() - read - self.header.picked.keys())

    def _settle_cost(self, item: Source | None) -> None:
        """Read a cost that grows with the quantity as the whole line's, and fall back on the line's value."""
        offered = self.offered
        if not (item and offered["demand"]):
            return
        for cost in [each for each in offered.get("unit_cost", []) if each.rank < EXACT]:
            if line_signs.grows_with_quantity(self.body, cost, offered["demand"][0], item):
                offered["unit_cost"].remove(cost)
                offered["line_cost"] = offered.get("line_cost") or [replace(cost, rank=LOOSE)]
        if not any(
            offered.get(field) or field in self.header.options.column
            for field in ("unit_cost", "line_cost", "holding_cost")
        ):
            offered["line_cost"] = line_signs.amount_columns(self.body, offered, offered["demand"][0])

    def _settle_id(self) -> None:
        """Without a code, name items by their description, or else by a column of distinct texts."""
        offered, header = self.offered, self.header
        if offered.get("id") or "id" in header.options.column:
            return
        if "description" in offered:
            offered["id"] = offered.pop("description")
            return
        for column in [
            each for each in self._unread() if read_header(header.headers[each]).meanings <= {"filler"}
        ]:
            cells = self.body.sample(column)
            worded = [cell for cell in set(cells) if not (is_figure(cell) or any(date_readings(cell)))]
            if len(cells) > 1 and len(worded) > 0.9 * len(cells):
                offered["id"] = [Source((column,), header.headers[column], LOOSE)]
                return

    def which(self, field: str) -> InputError:
        """Return the question which of several columns holds a field."""
        sources, sheet = self.best(field), on_sheet(self.header.grid)
        first, last = column_letters(sources[0].columns[0]), column_letters(sources[0].columns[-1])
        if len(sources[0].columns) > 1:
            names = listed([quoted(source.header) for source in dict.fromkeys(sources)])
            question = (
                f"{sheet} has more than one run of columns that could be demand, in {names}. Give the first "
                f"and last column of one with {option_name('column')}, as in demand={first}:{last}."
            )
        else:
            names = listed(
                [f"{quoted(s.header)} (column {column_letters(s.columns[0])})" for s in sources], last="or"
            )
            same = len({source.header.casefold() for source in sources}) < len(sources)
            question = (
                f"{sheet}: {field} could be {names}. Say which with {option_name('column')}, "
                f"as in {field}={first if same else sources[0].header}."
            )
        return InputError(question, option="column", field=field)

    def headers_text(self) -> str:
        return (
            f"Its headers (row {self.header.row}) are "
            f"{listed([*self.header.headers.values()], 25, name=quoted)}."
        )
