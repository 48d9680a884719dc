"""Read sheets into an `ItemTable`: arrange the columns, read the rows, look fields up and check."""

from collections.abc import Sequence

from cyclewise.errors import InputError
from cyclewise.itemlist.arrangement import Arrangement
from cyclewise.itemlist.columns.choosing import Table
from cyclewise.itemlist.item_rows import no_items
from cyclewise.itemlist.item_table import ItemTable
from cyclewise.itemlist.locate.finding import find_header
from cyclewise.itemlist.read_values import read_values
from cyclewise.itemlist.remarks import Remarks
from cyclewise.itemlist.rows.row_kinds import item_positions
from cyclewise.schema.options import Options
from cyclewise.sheets.cells import Area, Grid


def find_table(grids: Sequence[Grid], options: Options) -> tuple[Grid, Area]:
    """Return the list's sheet and its area, from the header row to the last item. Costs may be missing."""
    table = Table(find_header(grids, options, Remarks()))
    header, body = table.header, table.body
    if header.has_lines and "demand" not in header.candidates:
        bottom = body.row_numbers.max(initial=header.row)
    else:
        if "demand" not in header.candidates:
            Arrangement(grids, options).check()  # says what is missing
        sources = {field: offered[0] for field, offered in header.candidates.items()}
        bottom = body.row_numbers[item_positions(body, sources, Remarks())].max(initial=header.row)
    return header.grid, Area(max(header.row, header.grid.top), body.left, int(bottom), body.right)


def read_items(grids: Sequence[Grid], options: Options) -> ItemTable:
    arrangement = Arrangement(grids, options)
    if not len(arrangement.main.body):
        raise no_items(arrangement.main.chosen())
    arrangement.check()
    reading = arrangement.reading()
    table = read_values(reading)
    if questions := reading.remarks.questions:
        fault = InputError(" ".join(each.text for each in questions), option=questions[0].option)
        fault.questions = tuple(questions)
        raise fault
    if options.bad_rows == "stop":
        table.refuse_bad_rows()
    return table
