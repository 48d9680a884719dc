"""The one error that users are meant to see."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

_option_cells: ContextVar[Mapping[str, str] | None] = ContextVar("option_cells", default=None)


class Question(NamedTuple):
    """Something that the user has to settle before the sheets can be read."""

    field: str  # the field, or the option, that is in doubt
    text: str  # full sentences that name the place and say how to answer
    option: str = "column"  # the option that answers it
    choices: tuple[str, ...] = ()  # whole values for that option, with the likeliest first
    is_open: bool = False  # whether nothing favours the first of them, so that it must not be filled in

    @property
    def likely(self) -> str | None:
        """The answer to fill in, if the evidence favours one."""
        return self.choices[0] if self.choices and not self.is_open else None


class InputError(ValueError):
    """The input or an option is at fault. The message names the place and says what to do.

    `option`, `field` and `row` say what is at fault, where that is known, so that no code need read the
    message. A caller that knows where the fault lies, such as on which sheet, adds that to `places`.
    """

    def __init__(
        self, *args: object, option: str | None = None, field: str | None = None, row: int | None = None
    ) -> None:
        super().__init__(*args)
        self.option = option
        self.field = field
        self.row = row
        self.questions: tuple[Question, ...] = ()  # all that has to be settled, where that is known
        self.cell: tuple[str, str] | None = None  # the sheet and address to correct, where that is one cell
        self.places: list[str] = []  # from the narrowest to the widest
        self.advice = ""  # a last sentence that suits only the way in which cyclewise is being used

    @classmethod
    def asking(cls, questions: Sequence[Question]) -> "InputError":
        """Return the error that asks all these questions at once."""
        first = questions[0]
        fault = cls(" ".join(question.text for question in questions), option=first.option, field=first.field)
        fault.questions = tuple(questions)
        return fault

    def as_questions(self) -> tuple[Question, ...]:
        """Return what has to be settled. A fault that an option cures is one question, with no choices."""
        if self.questions or not self.option:
            return self.questions
        return (Question(self.field or self.option, super().__str__(), self.option),)

    def itemised(self) -> str:
        """Return the message, with a numbered line for each question if there are several."""
        if len(self.questions) < 2:
            return str(self)
        start = ": ".join([*reversed(self.places), f"{len(self.questions)} things have to be settled first."])
        numbered = [f"{number}. {each.text}" for number, each in enumerate(self.questions, 1)]
        return "\n".join(filter(None, [start, *numbered, self.advice]))

    def __str__(self) -> str:
        message = ": ".join([*reversed(self.places), super().__str__()])
        return f"{message} {self.advice}" if self.advice else message


def option_name(name: str) -> str:
    """Spell an option for a message: with its flag, or in Excel with the cell to fill in."""
    cells = _option_cells.get()
    if cells is None:
        return f"{name} (--{name.replace('_', '-')})"
    place = cells.get(name) or cells.get("")
    return f"{name} ({place})" if place else f"the option {name}"


def is_command_line() -> bool:
    """Tell whether messages are for the command line, rather than for Excel."""
    return _option_cells.get() is None


@contextmanager
def options_in_cells(cells: Mapping[str, str]) -> Iterator[None]:
    """Make messages name each option's cell. The entry for "" says where any other option would go."""
    token = _option_cells.set(cells)
    try:
        yield
    finally:
        _option_cells.reset(token)
