"""Find the header rows in a workbook that could head the item list."""

from collections.abc import Sequence

from cyclewise.errors import InputError, option_name
from cyclewise.itemlist.headers.candidates import candidates
from cyclewise.itemlist.locate.header_row import HeaderRow
from cyclewise.itemlist.locate.header_rows import header_rows, likeliest_header
from cyclewise.itemlist.locate.row_shapes import texts
from cyclewise.itemlist.locate.sheet_options import for_sheet
from cyclewise.schema.options import Options
from cyclewise.sheets.cell_text import is_figure, quoted
from cyclewise.sheets.cells import Grid
from cyclewise.wording import listed

BARE = ("demand", "holding_cost", "order_cost")
_MOST_ON_A_SHEET = 4  # header rows whose cells are profiled


def on_sheet(grid: Grid) -> str:
    """Name the sheet, file or range, for the start of a message."""
    if grid.sheet:
        return f"Sheet '{grid.sheet}'"
    return "The file" if grid.from_file else "The items range"


def find_headers(every_grid: Sequence[Grid], options: Options) -> list[HeaderRow]:
    """Return the likely header rows of every sheet. Each has the options that are for its own sheet."""
    grids = _on_the_sheet_asked_for([grid for grid in every_grid if not grid.lookup], options.sheet)
    if len(grids) == 1 and (bare := _bare_columns(grids[0], options)):
        return [bare]
    found = [header for grid in grids for header in _likely(grid, for_sheet(options, grid, every_grid))]
    if not found:
        raise _no_headers(grids)
    return _in_the_table_asked_for(found, options.sheet) or found


def _likely(grid: Grid, options: Options) -> list[HeaderRow]:
    """Return a sheet's best header rows by their words and, if none has demand, the best by its shape."""
    distinct: dict[object, HeaderRow] = {}
    for header in header_rows(grid, options):
        distinct.setdefault((header.table, *header.headers.items()), header)
    found = sorted(distinct.values(), key=lambda header: (header.fit, len(header.candidates)), reverse=True)
    kept = [header for header in distinct.values() if header.table or header in found[:_MOST_ON_A_SHEET]]
    if any(header.fit.has_demand for header in kept):
        return kept
    likeliest = likeliest_header(grid, options)
    if likeliest is None or any(header.row == likeliest.row for header in kept):
        return kept
    is_headed = any(texts(grid, likeliest.row).get(c) == text for c, text in likeliest.headers.items())
    return [likeliest, *kept] if is_headed or likeliest.candidates else kept


def _on_the_sheet_asked_for(grids: Sequence[Grid], sheet: str | None) -> Sequence[Grid]:
    if sheet is None or not any(grid.sheet for grid in grids):
        return grids
    wanted = sheet.casefold()
    chosen = [grid for grid in grids if grid.sheet == sheet]
    chosen = chosen or [grid for grid in grids if (grid.sheet or "").strip().casefold() == wanted]
    chosen = chosen or [grid for grid in grids if wanted in map(str.casefold, grid.tables)]
    if chosen:
        return chosen[:1]
    raise no_such_sheet(sheet, grids)


def no_such_sheet(sheet: str, grids: Sequence[Grid]) -> InputError:
    names = listed([f"'{name}'" for grid in grids for name in (grid.sheet, *grid.tables)], 12, "or")
    return InputError(
        f"There is no sheet '{sheet}' with items. Set {option_name('sheet')} to {names}.", option="sheet"
    )


def _in_the_table_asked_for(found: Sequence[HeaderRow], name: str | None) -> list[HeaderRow]:
    wanted = (name or "").casefold()
    return [
        header
        for header in found
        for table, area in header.grid.tables.items()
        if area == header.table and table.casefold() == wanted != (header.grid.sheet or "").casefold()
    ]


def _bare_columns(grid: Grid, options: Options) -> HeaderRow | None:
    """Supply headers for a range of three columns that starts with figures. A file never gets them."""
    if grid.from_file or not grid.rows or len(grid.rows[0]) != len(BARE):
        return None
    first = next(filter(None, (texts(grid, row) for row in range(grid.top, grid.top + len(grid.rows)))), {})
    if not any(map(is_figure, first.values())):
        return None
    if any(header.fit.has_demand for header in header_rows(Grid(grid.rows[:20]), options)):
        return None
    return HeaderRow(grid, grid.top - 1, dict(enumerate(BARE, grid.left)), {}, options)


def refuse_items_across(grids: Sequence[Grid]) -> None:
    """Raise InputError if a sheet has its fields down the side and a column for each item."""
    for grid in grids:
        rows = [[*texts(grid, row).values()] for row in range(grid.top, grid.top + 50)]
        heads = [row[0] for row in rows if len(row) > 1 and all(map(is_figure, row[1:]))]
        found = candidates(dict(enumerate(heads)), {}, Options())
        if "demand" in found and found.keys() & {"unit_cost", "holding_cost"}:
            raise InputError(
                f"{on_sheet(grid)} has its items across the page, with {quoted(found['demand'][0].header)} "
                "down the side. Give each item a row: copy the list, and on a new sheet choose Paste Special "
                "and Transpose. In a formula, put TRANSPOSE around the range."
            )


def _no_headers(grids: Sequence[Grid]) -> InputError:
    filled = [grid for grid in grids if any(map(any, grid.rows))]
    if not filled:
        empty = on_sheet(grids[0]) if len(grids) == 1 else "The workbook"
        return InputError(f"{empty} has no items. Give a row of headers, and under it a row for each item.")
    grid = filled[0]
    refuse_items_across(filled)
    likeliest = likeliest_header(grid, Options())
    row = next(number for number, cells in enumerate(grid.rows, grid.top) if any(cells))
    row = max(row, likeliest.row) if likeliest else row
    start = listed([quoted(text) for text in texts(grid, row).values()], 8) or "errors"
    bare = " Without headers, give just three columns: demand, holding cost, order cost."
    return InputError(
        f"No item list was found: no row has headers such as Demand and Unit cost. {on_sheet(grid)} begins"
        f" with {start}. Add such headers, or name yours with {option_name('column')}, as in"
        f" demand=HEADER.{'' if grid.from_file else bare}",
        option="column",
        field="demand",
    )
