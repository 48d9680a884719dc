"""Turn a choice into the record that values are read by, with all that the user is told about it."""

from collections.abc import Iterator

from cyclewise.errors import option_name
from cyclewise.itemlist.choose.field_choice import TableChoice
from cyclewise.itemlist.choose.joins import find_label
from cyclewise.itemlist.choose.period_choice import is_overruled
from cyclewise.itemlist.choose.twin_sheets import Relation, twins, with_twins
from cyclewise.itemlist.choose.whole_choice import Choice, is_priced
from cyclewise.itemlist.chosen import Reading, Table
from cyclewise.itemlist.doubt.guesses import guesses
from cyclewise.itemlist.doubt.phrases import overruled_text, places
from cyclewise.itemlist.doubt.questions import which_column
from cyclewise.itemlist.locate.finding import on_sheet
from cyclewise.itemlist.remarks import Remarks
from cyclewise.schema.fields import spoken
from cyclewise.sheets.cell_text import quoted
from cyclewise.wording import capitalised, listed

_STOCK_IN_WORDS = {
    "on_order": "open orders",
    "on_hand": "stock",
    "reserved": "reserved stock",
    "safety_stock": "safety stock",
}


def as_reading(choice: Choice) -> Reading:
    tables = {table: as_table(choice, table) for table in choice.tables}
    labelled = {}
    for text in (*choice.options.by, *(condition.header for condition in choice.options.where)):
        table, (source,) = find_label(text, choice.tables, choice.others.grids)
        labelled[text] = (tables[table], source)
    main, *lookups = tables.values()
    return Reading(
        main, tuple(lookups), choice.options, labelled, _about_sheets(choice), tuple(_unused_stock(choice))
    )


def as_table(choice: Choice, table: TableChoice) -> Table:
    remarks = Remarks(assumed=list(guesses(choice, table)))
    for proposed in table.ruled_out():
        if text := overruled_text(proposed):
            remarks.add(text, doubt=proposed.reasons[-1].told_as == "warning")
    sources = {}
    for field, best in table.chosen.items():
        if table.tied(field):
            question = which_column(choice, table, field)
            remarks.notes.append(f"{capitalised(spoken(field))} was not read. {question.text}")
        else:
            sources[field] = best.source
    if is_overruled(table) and "demand" in sources and not table.has_lines:
        remarks.warnings.append(
            f"{quoted(sources['demand'].header)} reads as demand per {sources['demand'].span}, but "
            f"{option_name('demand_per')} says per {choice.options.demand_per}, which was used."
        )
    body = table.profile.body
    body.keep_unmerged(
        [c for field in ("demand", "line_cost") if field in sources for c in sources[field].columns]
    )
    return Table(table.header, body, sources, table.has_lines, remarks)


def _about_sheets(choice: Choice) -> Remarks:
    remarks = Remarks()
    main = choice.main
    if choice.options.sheet and main.header.grid.separator:
        remarks.notes.append(f"{option_name('sheet')} was not used: a text file has no sheets.")
    joined = {table.sheet for table in choice.joins.lookups}
    # Once a history's sheet is named, nothing else points out the others, even if they look like copies.
    names_all = main.has_lines and bool(choice.options.sheet)
    more = [sheet for sheet, relation in twins(choice).items() if names_all or relation is Relation.ADDS]
    if others := [table for table in choice.runners_up if table.sheet not in (*joined, *more)]:
        cure = f"Use {option_name('sheet')} to choose."
        text = f"Not used, though also like an item list: {listed(places(others))}. {cure}"
        rivals = [each for each in others if each.header.complete or each.has_lines or not is_priced(main)]
        remarks.add(text, doubt=any(len(each.profile.body) for each in rivals))
    if more and not choice.options.sheet:
        remarks.assume("sheet", _not_added(choice, more))
    elif more:
        # Someone who names one list of items among several means to plan just those.
        remarks.add(_not_added(choice, more), doubt=main.has_lines)
    for table in choice.joins.unused_breaks:
        remarks.warnings.append(
            f"{on_sheet(table.header.grid)} was not read as price breaks. They need an id, a Min qty and "
            f"a Unit cost in each row. For other headers, see {option_name('column')}."
        )
    return remarks


def _not_added(choice: Choice, sheets: list[str]) -> str:
    rows = "Lines" if choice.main.has_lines else "Items"
    return (
        f"Demand comes from sheet {quoted(choice.main.sheet)} alone. {rows} under the same headers are also "
        f"on {listed(sheets, name=quoted)}. If they belong in the plan, as other branches or years would, "
        f"set {option_name('sheet')} to {with_twins(choice, sheets)}."
    )


def _unused_stock(choice: Choice) -> Iterator[str]:
    for table in choice.joins.unused_stock:
        field = next((name for name in _STOCK_IN_WORDS if name in table.chosen), "on_order")
        header = table.chosen[field].source.header if field in table.chosen else "HEADER"
        yield (
            f"{on_sheet(table.header.grid)} seems to list {_STOCK_IN_WORDS[field]}, and was not used. To use "
            f"it, set {option_name('column')} to {field}={table.sheet}!{header}."
        )
