"""Read sheets into an `ItemTable`, in five stages: profile, propose, choose, doubt and read."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from cyclewise.errors import InputError, Question, option_name
from cyclewise.itemlist.choose.whole_choice import Choice, choose, choose_list
from cyclewise.itemlist.doubt.left_out import most_left_out
from cyclewise.itemlist.doubt.questions import guessed_period, questions
from cyclewise.itemlist.doubt.telling import as_reading, as_table
from cyclewise.itemlist.item_rows import no_items
from cyclewise.itemlist.item_table import ItemTable
from cyclewise.itemlist.locate.finding import refuse_items_across
from cyclewise.itemlist.locate.stacking import with_sheets_stacked
from cyclewise.itemlist.read_values import read_values
from cyclewise.itemlist.remarks import Remarks
from cyclewise.itemlist.rows.row_kinds import item_positions
from cyclewise.itemlist.rows.two_rows import refuse_two_rows_an_item
from cyclewise.schema.option_parsing import parse_options
from cyclewise.schema.options import Options
from cyclewise.sheets.cells import Area, Grid

# An answer can bring up another question: the sheet, then its column, then that column's period.
_MOST_ROUNDS = 3
_RATES = ("holding_rate", "order_cost")  # the values can be read without these


class Settled(NamedTuple):
    """A reading in which each question has its likeliest answer."""

    choice: Choice
    questions: list[Question]
    is_readable: bool  # no question that the values depend on is left without an answer


def settle(grids: Sequence[Grid], options: Options) -> Settled:
    """Choose a reading, and go on to the questions that its likely answers would bring up."""
    asked: dict[tuple[str, str], Question] = {}
    for _ in range(_MOST_ROUNDS):
        choice = choose(grids, options)
        _refuse_other_shapes(grids, choice)
        found = questions(choice)
        for question in found:
            about = (question.field, question.option)
            # One answer can show another: once the quantity is known, so is the price that multiplies it.
            if about not in asked or (question.likely and not asked[about].likely):
                asked[about] = question
        blocking = list(filter(_bears_on_the_values, found))
        answered = [question for question in blocking if question.likely]
        if not answered:
            break
        for question in answered:
            options = _with_answer(options, question)
    if any(question.option not in _RATES for question in asked.values()):
        # Since the user has to answer anyway, a period that would be a guess is asked about too.
        for question in guessed_period(choice):
            asked.setdefault((question.field, question.option), question)
    return Settled(choice, list(asked.values()), not blocking)


def _bears_on_the_values(question: Question) -> bool:
    """Tell whether the values cannot be read without an answer. A period with no likely one is a year."""
    return question.option not in _RATES and (question.option != "demand_per" or bool(question.likely))


def _refuse_other_shapes(grids: Sequence[Grid], choice: Choice) -> None:
    """Raise InputError for a table that no answer about its columns would make readable."""
    main = choice.main
    if not len(main.profile.body) and not choice.equals:
        raise no_items(as_table(choice, main))
    if "demand" not in main.chosen:
        refuse_items_across(grids)
        refuse_two_rows_an_item(as_table(choice, main), unreadable=not main.has_lines)


def _with_answer(options: Options, question: Question) -> Options:
    value = getattr(parse_options({question.option: question.likely}), question.option)
    if question.option == "column":
        value = {**options.column, **value}
    return replace(options, **{question.option: value})


def read_items(grids: Sequence[Grid], options: Options) -> ItemTable:
    """Read the items. If anything has to be settled first, raise InputError with every question."""
    choice, asked, is_readable = settle(grids, options)
    if not is_readable:
        raise InputError.asking(asked)
    # The values are read even if there are questions, since reading them may bring up more.
    reading = as_reading(
        replace(choice, options=replace(choice.options, items_only=True)) if asked else choice
    )
    try:
        table = read_values(reading)
    except InputError as fault:
        asked += [question for each in reading.tables for question in each.remarks.questions]
        if not asked:
            raise
        raise InputError.asking([*asked, *fault.as_questions()]) from None
    asked += reading.remarks.questions
    if options.bad_rows is None and not options.items_only:
        asked += most_left_out(table, choice.main)
    if asked:
        raise InputError.asking(asked)
    if options.bad_rows == "stop":
        table.refuse_bad_rows()
    return table


def find_table(grids: Sequence[Grid], options: Options) -> tuple[Grid, Area]:
    """Return the list's sheet and its area, from the header row to the last item. Costs may be missing."""
    grids, options = with_sheets_stacked(grids, options)
    if grids and grids[0].parts:
        raise InputError(
            f"A formula reads one sheet, but {option_name('sheet')} names several. Use Group items, or paste "
            "them one under another on a new sheet.",
            option="sheet",
        )
    table, equals, _ = choose_list(grids, options)
    header = table.header
    body = table.profile.body
    if equals or not (table.has_lines or "demand" in table.chosen or header.fit.has_demand):
        read_items(grids, options)  # says what is missing
    rows = body.row_numbers
    if not table.has_lines:
        sources = {field: offered[0] for field, offered in header.candidates.items()}
        sources |= {field: best.source for field, best in table.chosen.items()}
        rows = rows[item_positions(body, sources, Remarks())]
    bottom = int(rows.max(initial=header.row))
    return header.grid, Area(max(header.row, header.grid.top), body.left, bottom, body.right)
