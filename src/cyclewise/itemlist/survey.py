"""List every column of the sheets that matter with what it is read as, for the user to confirm."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from cyclewise.errors import InputError
from cyclewise.itemlist.choose.field_choice import TableChoice
from cyclewise.itemlist.choose.layout_choice import choose_layout
from cyclewise.itemlist.choose.needs import COSTS, missing_fields
from cyclewise.itemlist.choose.whole_choice import Choice, choose
from cyclewise.itemlist.doubt.guesses import guesses
from cyclewise.itemlist.locate.header_rows import header_rows, likeliest_header
from cyclewise.itemlist.locate.our_results import is_our_item_list
from cyclewise.itemlist.locate.sheet_options import for_sheet
from cyclewise.itemlist.profile.table_profile import TableProfile
from cyclewise.itemlist.propose.proposals import SURE
from cyclewise.schema.column_picks import unheaded
from cyclewise.schema.options import OPTIONS, Options
from cyclewise.sheets.cell_text import one_line
from cyclewise.sheets.cells import Grid, column_letters

_EXAMPLES = 3
_LONGEST_EXAMPLE = 20
_WIDTH = 44
_TIED = "Several columns fit. Choose it for one of them."
_LIKELY = "This is the likeliest column, but it is not read until you choose it."


class SurveyedColumn(NamedTuple):
    sheet: str | None
    letter: str
    header: str  # "" if it has none
    examples: str
    field: str  # "" if it is not read
    doubt: str  # why the field is a guess; "" if it is not


def survey(
    grids: Sequence[Grid], options: Options, assumed: Sequence[tuple[str, str]]
) -> list[SurveyedColumn]:
    """Survey the columns, however little can be read. `assumed` has the guesses made in reading rows."""
    try:
        choice = choose(grids, options)
    except InputError:
        choice = None
    if choice is None or choice.equals or not ("demand" in choice.main.chosen or choice.main.has_lines):
        tables = [table for grid in grids if (table := _any_table(grid, for_sheet(options, grid, grids)))]
        main = choice.main.sheet if choice else None
        lacking = ["demand", "unit_cost"]
        columns: list[SurveyedColumn] = []
        for table in tables:
            columns += _columns(table, {}, lacking if table.sheet == main else (), sure=False)
        return columns
    return list(_survey_choice(choice, dict(assumed)))


def _survey_choice(choice: Choice, assumed: Mapping[str, str]) -> Iterator[SurveyedColumn]:
    missing = [field for field in missing_fields(choice.tables, choice.options) if field not in OPTIONS]
    for table in choice.tables:
        doubts = {**assumed, **dict(guesses(choice, table))}
        doubts.setdefault("cost_per", doubts.get("unit_cost", ""))
        lacking = missing if table is choice.main else ()
        yield from _columns(table, doubts, lacking, sure=not {"demand", "id"} & set(missing))
    is_open = bool(missing or choice.joins.rivals)
    if is_open or 0 < choice.main.score(*COSTS) < SURE:  # the cost may be on another sheet
        joined = [table.profile for table in choice.joins.lookups]
        for table in [other.table for other in choice.others.all if other.table.profile not in joined]:
            yield from _columns(table if is_open else table.without(table.chosen), {}, (), sure=False)


def _any_table(grid: Grid, options: Options) -> TableChoice | None:
    lists = [header for header in header_rows(grid, options) if header.fit.has_demand]
    header = max(lists, key=lambda each: each.fit) if lists else likeliest_header(grid, options)
    if header is None or is_our_item_list(header):
        return None
    return choose_layout(TableProfile(replace(header, grid=replace(grid, rest=None))))


def _columns(
    table: TableChoice, doubts: Mapping[str, str], lacking: Sequence[str], *, sure: bool
) -> Iterator[SurveyedColumn]:
    """Unless `sure`, whatever the user has not named is a guess, since it depends on what is unknown.

    Each field in `lacking` is offered at its likeliest column.
    """
    read_as: dict[int, tuple[str, str]] = {}
    for field, best in table.chosen.items():
        tied = table.tied(field)
        doubt = _TIED if tied else doubts.get(field, "")
        if not (doubt or sure):
            doubt = "Check it."
        for each in tied or [best]:
            read_as |= dict.fromkeys(each.source.columns, (field, "" if each.is_named else doubt))
    for field in lacking:
        if not any(each.field in table.chosen for each in table.rankings.get(field, ())):
            for hint in [each for each in table.likely_hints(field) if each.source.columns[0] not in read_as][
                :1
            ]:
                read_as[hint.source.columns[0]] = (hint.field, _LIKELY)
    for column in table.profile.columns.values():
        letter = column_letters(column.column)
        shown = list(dict.fromkeys(one_line(cell)[:_LONGEST_EXAMPLE] for cell in column.first_cells))
        field, doubt = read_as.get(column.column, (table.header.picked.get(column.column, ""), ""))
        header = "" if column.header == unheaded(letter) else column.header
        yield SurveyedColumn(table.sheet, letter, header, "; ".join(shown[:_EXAMPLES])[:_WIDTH], field, doubt)
