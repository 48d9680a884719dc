"""Point out the signs that a price buys more than one unit."""

import re
from collections.abc import Iterator

from cyclewise.errors import option_name
from cyclewise.itemlist.choose.field_choice import TableChoice
from cyclewise.itemlist.headers.field_headers import EXACT
from cyclewise.itemlist.profile.column_profile import ColumnProfile
from cyclewise.itemlist.profile.table_profile import growth
from cyclewise.itemlist.propose.money_columns import CONVERSION, SOME_GROWTH, cells_say_total
from cyclewise.itemlist.values.units_of_measure import OF_BUYING, UNIT_OF_MEASURE
from cyclewise.schema.vocabulary import PACKS
from cyclewise.schema.words import key, words
from cyclewise.sheets.cell_text import is_figure, one_line, quoted
from cyclewise.sheets.cells import Cell

_IN_BULK = re.compile(r"[a-z/ ]*1[,.]?00+[a-z ]*|c|(?:per )?(?:hundred|thousand|dozen)")
_SAMPLE = 20_000  # rows


def about_price_unit(table: TableChoice) -> Iterator[str]:
    """Yield a sentence for each doubt about how many units the chosen cost is for."""
    price = table.profile.of(table.chosen["unit_cost"].source)
    name = quoted(price.header)
    count = table.source("cost_per")
    column = option_name("column")
    if count and count.rank < EXACT and CONVERSION.search(key(count.header)):
        yield (
            f"{name} was taken as the price of {quoted(count.header)} units. If it is not, set {column} to "
            "cost_per=none."
        )
    elif not count and "cost_per" not in table.header.options.column:
        for sign in list(_signs_of_bulk(table, price))[:1]:
            yield (
                f"{name} was taken as the price of one unit, though {sign}. If it buys more, name the column "
                f"that says how many with {column}, as in cost_per=HEADER."
            )
    fields = {field: each.source for field, each in table.chosen.items()}
    rises = False
    if table.has_lines and {"demand", "id"} <= fields.keys():
        rises = (
            growth(price, table.profile.of(fields["demand"]), table.profile.of(fields["id"])) > SOME_GROWTH
        )
    if rises or cells_say_total(table.profile, price, fields, lines=table.has_lines):
        yield (
            f"{name} was taken as the cost of one unit, though it grows with the quantity. If it is for the "
            "whole row, name it as line_cost."
        )


def _signs_of_bulk(table: TableChoice, price: ColumnProfile) -> Iterator[str]:
    body = table.profile.body
    unread = table.unread()
    for other in unread:
        if other.words.meanings & {"price", "cost"} and _says_bulk(
            other, set(body.cells(other.column)[:_SAMPLE])
        ):
            yield f"{quoted(other.header)} may say otherwise"
    units = [each for each in unread if UNIT_OF_MEASURE.search(key(each.header)) and each.holds_names]
    if len({tuple(body.labels(each.column)) for each in units}) > 1:
        yield "items are bought in other units than they are used in"
    if PACKS.isdisjoint(words(price.header)) and "pack_size" in table.chosen:
        bought = [cell for each in units if each.is_about(*OF_BUYING) for cell in each.first_cells]
        if any(key(one_line(cell)) in PACKS for cell in bought):
            yield "some items are bought by the pack"


def _says_bulk(column: ColumnProfile, cells: set[Cell]) -> bool:
    """Tell whether cells say such as 100, per 1000, or C for a hundred."""
    if len(cells) >= 10:
        return False
    texts = {one_line(cell).lower() for cell in cells} - {""}
    bulk = set(filter(_IN_BULK.fullmatch, texts))
    figures = set(filter(is_figure, texts))
    may_be_a_price = len(texts) == len(figures) == 1 and not column.is_about("quantity")
    return bool(bulk) and figures <= {"1", *bulk} and not may_be_a_price
