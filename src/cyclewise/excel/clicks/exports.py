"""Tell this week's export from earlier ones that the user has left in the workbook."""

from collections.abc import Sequence
from dataclasses import replace

from cyclewise.errors import InputError
from cyclewise.itemlist import read_items
from cyclewise.itemlist.item_table import ItemTable
from cyclewise.schema.options import Options
from cyclewise.sheets.cells import Grid


def earlier_exports(chosen: Grid, others: Sequence[Grid], options: Options) -> list[Grid]:
    """Find the other whole lists with stock, if the chosen sheet is one too.

    They must not serve as lookups, because the Columns sheet may still point to their stock.
    """
    options = replace(options, sheet=None)
    if not others or not has_stock(chosen, options):
        return []
    return [grid for grid in others if has_stock(grid, options)]


def has_stock(grid: Grid, options: Options) -> bool:
    """Tell whether a sheet is, by itself, an item list with stock figures."""
    table = try_reading([grid], options)
    return table is not None and "on_hand" in table.columns


def try_reading(grids: Sequence[Grid], options: Options) -> ItemTable | None:
    """Read the items if that can be done, even if Settings has no rate or order cost yet."""
    try:
        return read_items(grids, replace(options, bad_rows="skip", items_only=True))
    except InputError:
        return None
