"""Which other sheets a click reads beside the item list. A long one takes Excel seconds to hand over."""

from collections.abc import Set
from dataclasses import replace

from cyclewise.excel.clicks.exports import earlier_exports, try_reading
from cyclewise.excel.clicks.open_book import OpenBook
from cyclewise.excel.live.cell_reading import area_of, read_rows
from cyclewise.excel.live.session import Session
from cyclewise.itemlist.choose.field_choice import choose_fields
from cyclewise.itemlist.choose.other_tables import OF_THE_DEMAND
from cyclewise.itemlist.locate.header_rows import header_rows, likeliest_header
from cyclewise.itemlist.locate.sheet_options import for_sheet
from cyclewise.itemlist.profile.table_profile import TableProfile
from cyclewise.itemlist.propose.proposals import Layout
from cyclewise.itemlist.propose.stock_rules import is_named_for_orders
from cyclewise.schema.fields import FIELDS, STOCK
from cyclewise.schema.options import Options
from cyclewise.sheets.cells import Grid

LONG_ROWS = 5_000
TOP_ROWS = 2_000  # as far down as headers are looked for
_REASONS_TO_JOIN = FIELDS.keys() - {"id", "description", "supplier", *OF_THE_DEMAND}


class OtherSheets:
    """The sheets beside the item list. Of a long one, the top rows are read first, to see what it offers."""

    def __init__(self, session: Session, book: OpenBook, items: Grid, options: Options) -> None:
        self._book = book
        self._items = items
        self._options = options
        self._names = [name for name in book.others if name != items.sheet]
        self._offers = {name: _fields_offered(session, name, options) for name in self._names}

    def hold_the_real_list(self) -> bool:
        """Tell whether the list cannot be planned while one on another sheet can, as with a dashboard."""
        if not self._names or try_reading([self._items], self._options):
            return False
        for names in (self._offering(_REASONS_TO_JOIN | {"demand"}), self._names):
            wanted = [name for name in self._book.others if name in (self._items.sheet, *names)]
            if table := try_reading([self._book.grid(name) for name in wanted], self._options):
                return table.sheet != self._items.sheet
        return False

    def as_lookups(self) -> list[Grid]:
        """Return the possible lookups. Even a list that lacks nothing may have open orders on one.

        A long sheet that offers no field is left out, if the list can be read without it and without a guess.
        """
        likely = self._offering(_REASONS_TO_JOIN)
        lookups = self._lookups(likely)
        if likely == self._names:
            return lookups
        table = try_reading([self._items, *lookups], self._options)
        return lookups if table and not table.assumed else self._lookups(self._names)

    def _offering(self, fields: Set[str]) -> list[str]:
        return [name for name in self._names if self._offers[name] & fields]

    def _lookups(self, names: list[str]) -> list[Grid]:
        others = [self._book.grid(name) for name in names]
        earlier = earlier_exports(self._items, others, self._options)
        return [replace(other, lookup="possible") for other in others if other not in earlier]


def _fields_offered(session: Session, name: str, options: Options) -> Set[str]:
    """Return the fields that a long sheet's top rows point to. Any other sheet may offer every field."""
    sheet = session.book.sheets[name]
    used = area_of(sheet.used_range)
    if used.bottom <= LONG_ROWS or is_named_for_orders(name):
        return FIELDS.keys()
    if any(area.top >= TOP_ROWS for area in (used, *(area_of(table.range) for table in sheet.tables))):
        return FIELDS.keys()
    top = Grid(read_rows(session, sheet, used._replace(bottom=TOP_ROWS)), name, from_file=True)
    options = for_sheet(options, top, [top])
    fields: set[str] = set()
    for header in filter(None, [likeliest_header(top, options), *header_rows(top, options)]):
        chosen = choose_fields(TableProfile(header), Layout.ITEMS, None, OF_THE_DEMAND).chosen
        if any(best.is_named for best in chosen.values()):
            return FIELDS.keys()
        # A sheet's name can make stock of a column that is headed only Quantity.
        fields.update(header.candidates, chosen.keys() & STOCK)
    return fields
