"""Ask about everything in which no reading is ahead, with the likely answers."""

from collections.abc import Iterator, Sequence

from cyclewise.errors import Question, is_command_line, option_name
from cyclewise.itemlist.choose.field_choice import TableChoice
from cyclewise.itemlist.choose.joins import find_label
from cyclewise.itemlist.choose.needs import missing_fields
from cyclewise.itemlist.choose.other_tables import OF_THE_DEMAND
from cyclewise.itemlist.choose.twin_sheets import Relation, twins, with_twins
from cyclewise.itemlist.choose.whole_choice import Choice
from cyclewise.itemlist.doubt.phrases import answer, headers_text, overruled_text, places
from cyclewise.itemlist.headers.candidates import named_sources, spans_columns
from cyclewise.itemlist.locate.finding import on_sheet
from cyclewise.itemlist.locate.sheet_options import split_sheet
from cyclewise.schema.column_picks import NOT_READ
from cyclewise.schema.fields import FIELDS, Need, spoken
from cyclewise.sheets.cell_text import quoted
from cyclewise.sheets.cells import column_letters
from cyclewise.wording import capitalised, listed

_MOST_CHOICES = 6
_USUAL_RATE = "25%"


def questions(choice: Choice) -> list[Question]:
    """Return all that the user has to settle before this reading can be planned."""
    if not choice.equals:
        return _about_the_list(choice)
    which = _which_list(choice)
    # With a likely answer, the other questions are those of the sheets that it names.
    return [which] if which.likely else [which, *_about_the_list(choice)]


def _about_the_list(choice: Choice) -> list[Question]:
    if misnamed := list(_misnamed_columns(choice)):
        return misnamed
    found = [*_which_sheet(choice), *_missing(choice)]
    for table in choice.tables:
        found += [
            which_column(choice, table, field)
            for field in table.chosen
            if _must_be_settled(choice, table, field)
        ]
    return [*found, *_missing_keys(choice), *_missing_labels(choice), *_which_period(choice)]


def _which_list(choice: Choice) -> Question:
    tables = [choice.main, *choice.equals]
    start = f"There is more than one item list: {listed(places(tables), 8)}."
    if len({table.header.grid for table in tables}) == 1:
        cure = "Move one to a sheet of its own, or in Excel select the one to plan."
        return Question("sheet", f"{start} {cure}", "sheet")
    text = f"{start} Say which with {option_name('sheet')}."
    sheets = tuple(dict.fromkeys(table.sheet for table in tables if table.sheet))
    relations = twins(choice)
    if more := [sheet for sheet, relation in relations.items() if relation is Relation.ADDS]:
        together = with_twins(choice, more)
        text += f" To plan those with the same headers together, give {together}."
        return Question("sheet", text, "sheet", (together, *sheets))
    if rivals := [sheet for sheet, relation in relations.items() if relation is Relation.DIFFERS]:
        text += (
            f" To add up those with the same headers, give {with_twins(choice, rivals)}, and set "
            f"{option_name('rows')} to lines."
        )
    return Question("sheet", text, "sheet", sheets, is_open=bool(rivals))


def _misnamed_columns(choice: Choice) -> Iterator[Question]:
    """Ask about each entry of `column` that names no column, or one that cannot serve."""
    others = choice.others
    for name, text in others.options.column.items():
        field = name.partition("!")[0]
        grid, header = split_sheet(text, others.grids)
        if field in OF_THE_DEMAND and grid and grid.sheet != choice.main.sheet:
            yield Question(
                field,
                f"{capitalised(spoken(field))} must be on the sheet with the demand, not on "
                f"{quoted(grid.sheet)}. For a cost from there, add a column for the cost of one unit, with "
                "one row for each item.",
            )
            continue
        tables = [choice.main, *(other.table for other in others.all)]
        tables = [table for table in tables if grid is None or table.sheet == grid.sheet]
        found = [source for table in tables for source in named_sources(header, table.header.headers)]
        if not found and header.casefold() != NOT_READ:
            yield Question(field, _not_found(next(iter(tables), choice.main), field, header))
        elif not all(spans_columns(field, len(source.columns)) for source in found) or (
            field == "line_cost" and choice.main.has_lines and any(len(each.columns) > 1 for each in found)
        ):
            fault = f"{capitalised(spoken(field))} cannot be that run of columns."
            yield Question(field, f"{fault} Give {option_name('column')} one for it.")


def _not_found(table: TableChoice, field: str, header: str) -> str:
    """Say that a header is not on its sheet or, for one such as Prices!Cost, that its sheet is missing."""
    given = f"which {option_name('column')} gives for {spoken(field)}"
    sheet, _, rest = header.partition("!")
    if sheet and rest:
        cure = "add that with --lookup" if is_command_line() else "copy it to this workbook"
        name = quoted(sheet.strip("'"))
        return f"There is no sheet {name}, {given}. Correct the name or, if it is in another file, {cure}."
    fault = f"{on_sheet(table.header.grid)} has no column '{header}', {given}."
    return f"{fault} {headers_text(table)} Use one of those."


def _which_sheet(choice: Choice) -> Iterator[Question]:
    """Ask about each field or label that several sheets offer equally."""
    for name, tables in choice.joins.rivals.items():
        sheets = listed([quoted(table.sheet) for table in tables], last="or")
        start = f"{capitalised(spoken(name))} could come from sheet {sheets}. Say which"
        headers = [next((source.header for source in table.named(name)), "HEADER") for table in tables]
        columns = [f"{table.sheet}!{header}" for table, header in zip(tables, headers, strict=True)]
        if name in FIELDS:
            choices = tuple(f"{name}={column}" for column in columns if not column.endswith("!HEADER"))
            text = f"{start} with {option_name('column')}, as in {name}={columns[0]}."
            yield Question(name, text, "column", choices)
        else:
            yield Question("by", f"{start} by writing {columns[0]}.", "by")


def _missing(choice: Choice) -> Iterator[Question]:
    main = choice.main
    start = f"{on_sheet(main.header.grid)} has"
    missing = [
        name for name in missing_fields(choice.tables, choice.options) if name not in choice.joins.rivals
    ]
    columns = [field for field in missing if field in ("demand", "id", "unit_cost")]
    for field in columns:
        hints = main.hints(field)
        choices = tuple(answer(main, each) for each in hints[:_MOST_CHOICES])
        is_open = not main.likely_hints(field)
        text = f"{start} {_no_column(choice, field, () if is_open else choices)}."
        overruled = [overruled_text(each) for each in main.ruled_out() if each.field == field]
        sentences = [text, *filter(None, overruled)]
        if is_open and (possible := [each.source.header for each in hints]):
            sentences.append(f"It may be {listed(possible, _MOST_CHOICES, 'or', quoted)}.")
        if field == columns[-1]:
            sentences += _where_to_look(choice)
        yield Question(field, " ".join(sentences), "column", choices, is_open)
    if "holding_rate" in missing:
        rate = f"{option_name('holding_rate')}, the yearly cost of holding stock as a share of unit cost"
        text = f"{start} no holding cost: give {rate}, such as {_USUAL_RATE}, or add that column."
        yield Question("holding_rate", text, "holding_rate", (_USUAL_RATE,))
    if "order_cost" in missing:
        text = f"{start} no order cost: give {option_name('order_cost')}, the cost of ordering one item once."
        yield Question("order_cost", text, "order_cost")
    if "demand_sd" in missing:
        text = f"{start} no standard deviation of demand, which {option_name('service_level')} needs"
        yield Question("demand_sd", f"{text}: add a column headed Demand SD.")


def _no_column(choice: Choice, field: str, choices: Sequence[str]) -> str:
    example = next(iter(choices), f"{field}=HEADER")
    naming = f"with {option_name('column')}, as in {example}"
    if field == "demand":
        return f"no demand: name the column of units used or sold {naming}"
    if field == "id":
        otherwise = f", or set {option_name('rows')} to items if each row is another item"
        could_be_items = choice.main.has_lines and not choice.options.rows
        return f"no id to tell its items apart: name it {naming}{otherwise if could_be_items else ''}"
    if any("holding_cost" in table.chosen for table in choice.tables):
        return f"no unit cost, which {option_name('freight')} needs: add that column"
    text = f"no unit cost: add that column, or name it {naming}{'' if choices else ' or line_cost=HEADER'}"
    if is_command_line():
        return f"{text}. If the costs are in another file, add that with --lookup"
    return f"{text}. If the costs are in another file, copy them to a sheet of this workbook"


def _where_to_look(choice: Choice) -> Iterator[str]:
    yield headers_text(choice.main)
    if sheets := [quoted(other.sheet) for other in choice.others.all]:
        yield f"For a column of {listed(sheets, last='or')}, write SHEET!HEADER."


def _must_be_settled(choice: Choice, table: TableChoice, field: str) -> bool:
    """Tell whether several columns fit a field that decides the plan. Any other is just left unread."""
    if not table.tied(field):
        return False
    if field in ("unit_cost", "holding_rate") and any(
        "holding_cost" in each.chosen for each in choice.tables
    ):
        return field == "unit_cost" and choice.options.freight is not None
    declared = FIELDS[field]
    if declared.beside or field == "returns":
        return table.chosen[field].is_named
    return declared.need is not Need.EXTRA and declared.is_used(choice.options)


def which_column(choice: Choice, table: TableChoice, field: str) -> Question:
    tied = table.tied(field)
    sheet = on_sheet(table.header.grid)
    choices = tuple(answer(table, each, with_sheet=table is not choice.main) for each in tied)
    if len(tied[0].source.columns) > 1:
        names = listed([quoted(each.source.header) for each in tied])
        text = (
            f"{sheet} has more than one run of columns that could be {spoken(field)}, in {names}. Give "
            f"the first and last column of one with {option_name('column')}, as in {choices[0]}."
        )
        return Question(field, text, "column", () if tied[0].source.twice else choices)
    columns = [
        f"{quoted(each.source.header)} (column {column_letters(each.source.columns[0])})" for each in tied
    ]
    text = (
        f"{sheet}: {spoken(field)} could be {listed(columns, last='or')}. Say which with "
        f"{option_name('column')}, as in {choices[0]}."
    )
    return Question(field, text, "column", choices)


def _missing_keys(choice: Choice) -> Iterator[Question]:
    for table in choice.joins.lookups:
        if "id" not in table.chosen:
            yield Question(
                "id",
                f"{on_sheet(table.header.grid)} has no column with the items' ids. {headers_text(table)} "
                f"Name it with {option_name('column')}, as in id={table.sheet}!HEADER.",
            )


def _missing_labels(choice: Choice) -> Iterator[Question]:
    options = choice.options
    for option, texts in (("by", options.by), ("where", [each.header for each in options.where])):
        for text in texts:
            table, found = find_label(text, choice.tables, choice.others.grids)
            if len(found) != 1 and text not in choice.joins.rivals:
                fault = f"more than one column that could be '{text}'" if found else f"no column '{text}'"
                yield Question(
                    option,
                    f"{on_sheet(table.header.grid)} has {fault}. {headers_text(table)} Give "
                    f"{option_name(option)} one of those, or its column's letter.",
                    option,
                )


def _which_period(choice: Choice) -> Iterator[Question]:
    demand = choice.main.source("demand")
    if demand is None or not choice.period.is_open or choice.main.tied("demand"):
        return
    name = quoted(demand.header)
    choices = tuple(map(str, choice.period.spans))
    fault = f"{name} can be read as demand for more than one length of time"
    if len(demand.columns) > 1:
        fault = f"the headers {name} do not say what period each covers"
    elif choice.main.has_lines:
        fault = "its lines have no dates to tell what length of time they cover"
    text = (
        f"{on_sheet(choice.main.header.grid)}: {fault}. Say which with {option_name('demand_per')}, such as "
        f"{listed(choices or ('year', '90d'), last='or')}."
    )
    yield Question("demand_per", text, "demand_per", choices)


def guessed_period(choice: Choice) -> Iterator[Question]:
    """Ask about a period of demand that could be planned on as a stated guess.

    A year is not offered where nothing points to one, since that answer would silence the guess.
    """
    demand = choice.main.source("demand")
    if demand and choice.period.is_guess:
        likely = str(choice.period.spans[0])
        text = (
            f"{quoted(demand.header)} does not say what length of time it is for. Say which with "
            f"{option_name('demand_per')}, such as {likely} or 90d."
        )
        yield Question("demand_per", text, "demand_per", (likely,) if likely != "year" else ())
