"""The ribbon's buttons. VBA calls each through RunPython; each reports in a message box and never raises.

Each imports its own work late: on macOS a click starts a new Python, which should load only what it needs.
"""

from collections.abc import Callable
from typing import Concatenate, ParamSpec

from cyclewise.excel.live.session import Session, press

_P = ParamSpec("_P")
# Each function's name by its label, in the order in which the doctor tries them.
BUTTONS: dict[str, str] = {}


def _button(label: str) -> Callable[[Callable[Concatenate[Session, _P], str | None]], Callable[_P, None]]:
    """Turn a function of a session, which returns its message, into one that VBA calls without a session."""

    def decorate(work: Callable[Concatenate[Session, _P], str | None]) -> Callable[_P, None]:
        BUTTONS[label] = work.__name__
        return lambda *args, **keywords: press(label, lambda session: work(session, *args, **keywords))

    return decorate


@_button("Settings")
def settings(session: Session) -> None:
    from cyclewise.excel.clicks.settings_cells import show_settings
    from cyclewise.excel.live.live_book import LiveBook, finish

    finish(show_settings(LiveBook(session)))


@_button("Check data")
def check_data(session: Session) -> str:
    from cyclewise.excel.buttons import shared_buttons

    return shared_buttons.run(session, "Check data")


@_button("Group items")
def group_items(session: Session) -> str:
    from cyclewise.excel.buttons import shared_buttons

    return shared_buttons.run(session, "Group items")


@_button("Adopt plan")
def adopt_plan(session: Session) -> str:
    from cyclewise.excel.buttons import shared_buttons

    return shared_buttons.run(session, "Adopt plan")


@_button("Order now")
def order_now(session: Session) -> str:
    from cyclewise.excel.buttons import shared_buttons

    return shared_buttons.run(session, "Order now")


@_button("Insert formulas")
def insert_formulas(session: Session) -> str:
    from cyclewise.excel.buttons import formula_buttons

    return formula_buttons.insert(session)


@_button("Repair formulas")
def repair_formulas(session: Session) -> str:
    from cyclewise.excel.buttons import formula_buttons

    return formula_buttons.repair(session)


@_button("Help")
def show_help(session: Session) -> str | None:
    from cyclewise.excel.buttons import help_page

    return help_page.show(session)


@_button("New from template")
def new_from_template(session: Session, name: str = "starter") -> None:
    from cyclewise.excel.buttons import template_button

    template_button.open_new(session, name)
