"""Decide where each field comes from: the sheet with the demand, or another that is matched to it by id."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from cyclewise.errors import InputError, option_name
from cyclewise.itemlist.chosen import Reading
from cyclewise.itemlist.columns.choosing import Table
from cyclewise.itemlist.columns.guesses import guesses, is_price_doubtful
from cyclewise.itemlist.columns.line_signs import quantity_columns
from cyclewise.itemlist.headers.candidates import NAMED, SWITCHED_OFF, Source, named_sources, spans_columns
from cyclewise.itemlist.joins import OF_THE_DEMAND, keyed, lookup_tables
from cyclewise.itemlist.locate.finding import find_header, on_sheet, refuse_items_across
from cyclewise.itemlist.locate.header_rows import HeaderRow, is_our_item_list
from cyclewise.itemlist.locate.sheet_options import split_sheet
from cyclewise.itemlist.remarks import Remarks
from cyclewise.itemlist.rows.two_rows import refuse_ids_given_once, refuse_two_rows_an_item
from cyclewise.schema.fields import FIELDS, Need
from cyclewise.schema.options import OPTIONS, Options
from cyclewise.sheets.cell_text import quoted
from cyclewise.sheets.cells import Grid
from cyclewise.wording import listed

_BREAKS_SHEET = re.compile("break(?!down)|tier|staffel|discount", re.IGNORECASE)
_OF_SELLING = re.compile("customer|client|kunde|sales|selling|retail", re.IGNORECASE)
_STAND_INS = {"unit_cost": ("line_cost", "holding_cost"), "holding_rate": ("holding_cost",)}


class Arrangement:
    """The tables in use and their columns. Making one settles all that it can, and `check` asks the rest."""

    def __init__(self, grids: Sequence[Grid], options: Options) -> None:
        self.remarks, self._grids = Remarks(), grids
        self.main = self._main_table(find_header(grids, options, self.remarks))
        own = self.main.header.options
        self._all_options = own if is_our_item_list(self.main.header) else options
        self.options = replace(own, by=self._by_columns(own))
        self.lookups: list[Table] = []
        self._equal_offers: dict[str, list[Table]] = {}  # the sheets that offer a needed field equally
        self._others: list[Table] | None = None
        self._choose_lookups()

    def _main_table(self, header: HeaderRow) -> Table:
        table = Table(header)
        names = [name for entry in header.options.by for name in (entry, *entry.split(";"))]
        table.settle_rows([source for name in names for source in table.named(name.strip())[:1]])
        rest = header.grid.rest
        if rest and "demand" in table.offered and not (table.has_lines or table.needs_id):
            return self._main_table(replace(header, grid=replace(rest.whole(), sheet=header.grid.sheet)))
        return table

    def _by_columns(self, options: Options) -> tuple[str, ...]:
        """Split `Warehouse; Supplier`, unless that is one column's header."""
        entries = [[entry] if self.main.named(entry) else entry.split(";") for entry in options.by]
        return tuple(name.strip() for names in entries for name in names if name.strip())

    @property
    def tables(self) -> list[Table]:
        return [self.main, *self.lookups]

    @property
    def others(self) -> list[Table]:
        """Every other table that could be a lookup. They are looked at only when one is wanted."""
        if self._others is None:
            self._others = lookup_tables(self._grids, self._all_options, self.main)
        return self._others

    def reading(self) -> Reading:
        tables = {table: table.chosen() for table in self.tables}
        labelled = {}
        for text in (*self.options.by, *(condition.header for condition in self.options.where)):
            table, (source,) = self.labelled(text)
            labelled[text] = (tables[table], source)
        for table in self.tables:
            table.remarks.assumed[:0] = guesses(table, self.main)
        main, *lookups = tables.values()
        return Reading(main, tuple(lookups), self.options, labelled, self.remarks)

    def is_settled(self) -> bool:
        """Tell whether every column that the plan needs is known, whatever options are missing."""
        return not self._equal_offers and dict(self._missing()).keys() <= OPTIONS.keys()

    def home(self, field: str) -> Table | None:
        return next((table for table in self.tables if field in table.offered), None)

    def labelled(self, text: str) -> tuple[Table, list[Source]]:
        """Find the column that `by` or `where` names, in the first table that has it."""
        grid, name = split_sheet(text, self._grids)
        tables = [table for table in self.tables if grid is None or table.header.grid.sheet == grid.sheet]
        return next(((table, found) for table in tables if (found := table.named(name))), (self.main, []))

    def _choose_lookups(self) -> None:
        """Use the tables that the user names or gives, and any one table that has what the main one lacks."""
        options, main = self._all_options, self.main
        if len(self._grids) == 1 and len(main.header.grid.tables) < 2:
            return
        if options.column or options.picks or any(grid.lookup == "given" for grid in self._grids):
            for table in self.others:
                named = [f for f, found in table.offered.items() if found[0].rank == NAMED and f != "id"]
                if named or table.header.grid.lookup == "given":
                    self._use(table, named)
        for field, _ in list(self._missing()):
            wanted = {field, *_STAND_INS.get(field, ())}
            self._look_for(field, [table for table in self.others if wanted & table.offered.keys()])
        if is_price_doubtful(main):  # a cost on the price list is better than a selling price on the lines
            priced = [table for table in self.others if "unit_cost" in table.offered and keyed(table, main)]
            if len(clear := [table for table in priced if not is_price_doubtful(table, strictly=True)]) == 1:
                self._use(clear[0], ["unit_cost"])
        if not self.home("price_breaks") and "price_breaks" not in options.column:
            self._look_for_breaks()
        for text in (*self.options.by, *(condition.header for condition in self.options.where)):
            if not self.labelled(text)[1]:
                self._look_for(text, [t for t in self.others if t.named(split_sheet(text, self._grids)[1])])
        for table in self.lookups:
            self._drop_repeats(table)

    def _look_for_breaks(self) -> None:
        """Use a sheet that is named for price breaks, or say that it was not used."""
        names = {grid.sheet for grid in self._grids if _BREAKS_SHEET.search(grid.sheet or "")}
        tables = [
            t for t in (self.others if names else ()) if t.header.grid.sheet in names and keyed(t, self.main)
        ]
        buying = [table for table in tables if not _OF_SELLING.search(table.header.grid.sheet or "")]
        self._look_for("price_breaks", [table for table in buying if "price_breaks" in table.offered])
        for table in () if self.home("price_breaks") else buying:
            self.remarks.warnings.append(
                f"{on_sheet(table.header.grid)} was not read as price breaks. They need an id, a Min qty and "
                f"a Unit cost in each row. For other headers, see {option_name('column')}."
            )

    def _drop_repeats(self, table: Table) -> None:
        """Read each field from the first table that has it. A cost in two lookup tables is a question."""
        if self.home("line_cost") or self.home("unit_cost") is not table:
            table.offered.pop("cost_per", None)
        for field in list(table.offered.keys() - {"id"}):
            first = (field == "unit_cost" and self.home("line_cost")) or self.home(field)
            if first and first is not table:
                decisive = FIELDS[field].is_money and FIELDS[field].need is Need.REQUIRED
                if decisive and first is not self.main and first.offered[field][0].rank < NAMED:
                    self._equal_offers[field] = [first, table]
                del table.offered[field]

    def _look_for(self, name: str, tables: Sequence[Table]) -> None:
        matching = [table for table in tables if keyed(table, self.main)]
        if not set(matching) & set(self.lookups):
            if len(matching) == 1:
                self._use(matching[0], [])
            elif matching:
                self._equal_offers[name] = matching

    def _use(self, table: Table, winning: Sequence[str]) -> None:
        """Look fields up in a table. Those in `winning` are taken from it even if the main table has them."""
        keyed(table, self.main)
        if table not in self.lookups:
            self.lookups.append(table)
        for field in (*winning, *(("line_cost", "cost_per") if "unit_cost" in winning else ())):
            if field in self.main.offered and self.main.offered[field][0].rank < NAMED:
                del self.main.offered[field]
            elif field in winning and field in self.main.offered:
                self._equal_offers[field] = [self.main, table]

    def check(self) -> None:
        """Raise InputError with the first thing that the user has to settle."""
        refuse_ids_given_once(self.main.chosen(), self.main.dates)
        if "demand" not in self.main.offered:
            refuse_items_across(self._grids)
            refuse_two_rows_an_item(self.main.chosen(), unreadable=not self.main.dates)
        self._check_named()
        for name, tables in self._equal_offers.items():
            sheets = listed([quoted(table.header.grid.sheet) for table in tables], last="or")
            field = name if name in FIELDS else None
            header = next((source.header for source in tables[0].named(name)), "HEADER")
            cure = f"with {option_name('column')}, as in {name}=" if field else "by writing "
            fault = (
                f"{name} could come from sheet {sheets}. Say which "
                f"{cure}{tables[0].header.grid.sheet}!{header}."
            )
            raise InputError(fault, option="column" if field else "by", field=field)
        if missing := dict(self._missing()):
            raise self._no_such_fields(missing)
        for table in self.tables:
            for field in [field for field in table.offered if len(table.best(field)) > 1]:
                if self._decides_plan(field):
                    raise table.which(field)
                table.remarks.notes.append(f"No {field} was read. {table.which(field)}")
        for table in self.lookups:
            if "id" not in table.offered:
                raise InputError(
                    f"{on_sheet(table.header.grid)} has no column with the items' ids. "
                    f"{table.headers_text()} Name it with {option_name('column')}, as in "
                    f"id={table.header.grid.sheet}!HEADER.",
                    option="column",
                    field="id",
                )
        for option, texts in (
            ("by", self.options.by),
            ("where", [each.header for each in self.options.where]),
        ):
            for text in texts:
                table, found = self.labelled(text)
                if len(found) != 1:
                    fault = f"more than one column that could be '{text}'" if found else f"no column '{text}'"
                    raise InputError(
                        f"{on_sheet(table.header.grid)} has {fault}. {table.headers_text()} Give "
                        f"{option_name(option)} one of those, or its column's letter.",
                        option=option,
                    )

    def _check_named(self) -> None:
        for name, text in self._all_options.column.items():
            field, (grid, header) = name.partition("!")[0], split_sheet(text, self._grids)
            if field in OF_THE_DEMAND and grid and grid.sheet != self.main.header.grid.sheet:
                raise InputError(
                    f"{field} must be on the sheet with the demand, not on {quoted(grid.sheet)}. For a cost "
                    "from there, add a column for the cost of one unit, with one row for each item.",
                    option="column",
                )
            tables = [
                t
                for t in (self.main, *(self._others or ()))
                if grid is None or t.header.grid.sheet == grid.sheet
            ]
            found = [source for table in tables for source in named_sources(header, table.header.headers)]
            if not found and header.casefold() != SWITCHED_OFF:
                table = next(iter(tables), self.main)
                raise InputError(
                    f"{on_sheet(table.header.grid)} has no column '{header}', which {option_name('column')} "
                    f"gives for {field}. {table.headers_text()} Use one of those.",
                    option="column",
                )
            if not all(spans_columns(field, len(source.columns)) for source in found):
                fault = f"{field} cannot be that run of columns. Give {option_name('column')} one for it."
                raise InputError(fault, option="column")

    def _decides_plan(self, field: str) -> bool:
        if field in ("unit_cost", "holding_rate"):
            return not self.home("holding_cost") or (
                field == "unit_cost" and self.options.freight is not None
            )
        return FIELDS[field].need is not Need.EXTRA and FIELDS[field].is_used(self.options)

    def _no_such_fields(self, missing: dict[str, str]) -> InputError:
        """Name every missing field at once, so that the user need not find them out one run at a time."""
        main, field = self.main, next(iter(missing))
        why = [*main.remarks.warnings, main.headers_text()]
        if field not in OPTIONS and (sheets := [quoted(t.header.grid.sheet) for t in self._others or ()]):
            why.append(f"For a column of {listed(sheets, last='or')}, write SHEET!HEADER.")
        return InputError(
            f"{on_sheet(main.header.grid)} has {'. It has '.join(missing.values())}. {' '.join(why)}",
            option=field if field in OPTIONS else "column",
            field=field,
        )

    def _missing(self) -> Iterator[tuple[str, str]]:
        options, main, column = self.options, self.main, option_name("column")
        has = {field for table in self.tables for field in table.offered}
        if "demand" not in has:
            likely = next((each.header for each in quantity_columns(main.body, main.offered)), "HEADER")
            yield (
                "demand",
                f"no demand: name the column of units used or sold with {column}, as in demand={likely}",
            )
        if main.needs_id or (self.lookups and "id" not in main.offered):
            cure = f"name it with {column}, as in id=HEADER"
            if not (main.has_lines or self.lookups):
                cure += f", or set {option_name('rows')} to items if each dated row is another item"
            yield "id", f"no id to tell its items apart: {cure}"
        if not has & {"unit_cost", *_STAND_INS["unit_cost"]}:
            yield (
                "unit_cost",
                f"no unit cost: add that column, or name it with {column}, as in unit_cost=HEADER or "
                "line_cost=HEADER",
            )
        elif options.freight and not has & {"unit_cost", "line_cost"}:
            yield "unit_cost", f"no unit cost, which {option_name('freight')} needs: add that column"
        if options.items_only:
            return
        if not has & {"holding_cost", "holding_rate"} and options.holding_rate is None:
            rate = f"{option_name('holding_rate')}, the yearly cost of holding stock as a share of unit cost"
            yield "holding_rate", f"no holding cost: add that column, or give {rate}, such as 25%"
        if "order_cost" not in has and options.order_cost is None:
            yield (
                "order_cost",
                f"no order cost: give {option_name('order_cost')}, the cost of ordering one item once",
            )
        varies = "date" in has or any(len(source.columns) > 2 for source in main.best("demand"))
        if options.service_level and "demand_sd" not in has and not varies:
            cure = "add a column for the standard deviation of demand"
            yield "demand_sd", f"no demand_sd, which {option_name('service_level')} needs: {cure}"
