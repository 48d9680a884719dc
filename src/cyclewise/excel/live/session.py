"""One press of a button: its workbook, Excel's state while it works, and what it says at the end."""

import gc
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import xlwings as xw

from cyclewise.errors import InputError
from cyclewise.excel.clicks.sayings import could_not_finish, formatting_refused, paragraphs
from cyclewise.excel.event_log import note, note_failure, note_start, passed_over
from cyclewise.excel.live.regional import Regional
from cyclewise.excel.live.windows import Windows

if TYPE_CHECKING:
    from cyclewise.excel.live.macos import MacOS

ADD_IN = "cyclewise.xlam"
_RUN_DOCTOR = "run Doctor in the cyclewise folder, or 'cyclewise doctor'"
_NO_WORKBOOK = (
    "Open the workbook that holds your items, or click New from template. "
    "If the workbook is open in Protected View, click Enable Editing first."
)


@dataclass(eq=False)
class Session:
    app: xw.App
    open_book: xw.Book | None
    notes: list[str] = field(default_factory=list)  # said after the button's own message
    left_out: list[str] = field(default_factory=list)  # formatting that Excel refused

    @property
    def book(self) -> xw.Book:
        if self.open_book is None:
            raise InputError(_NO_WORKBOOK)
        return self.open_book

    @cached_property
    def native(self) -> "Windows | MacOS":
        """The platform's own calls. As a union, it makes mypy check each call against both platforms."""
        if self.app.hwnd is not None:
            return Windows()
        from cyclewise.excel.live.macos import MacOS  # needs appscript, which only a Mac has

        return MacOS()

    @cached_property
    def regional(self) -> Regional:
        with self.cosmetic("regional number formats"):
            return self.native.regional(self.app)
        return Regional()

    def sheets(self) -> list[xw.Sheet]:
        """List the worksheets by name, since on macOS one found by position changes when a sheet is added."""
        sheets = self.book.sheets
        return [sheets[name] for name in [sheet.name for sheet in sheets]]

    def status(self, doing: str) -> None:
        with passed_over("the status bar"):
            self.app.status_bar = f"cyclewise: {doing}..."

    @contextmanager
    def cosmetic(self, what: str) -> Iterator[None]:
        """Run a formatting step, and note its failure for the final message instead of raising it."""
        try:
            yield
        except Exception as error:
            note_failure("formatting", error)  # `what` may quote a chart's title
            if what not in self.left_out:
                self.left_out.append(what)


def run_macro(app: xw.App, name: str, *arguments: object) -> Any:
    return app.macro(f"'{ADD_IN}'!{name}")(*arguments)


def press(button: str, work: Callable[[Session], str | None]) -> None:
    """Do a button's work, restore Excel's settings, and then show the outcome."""
    by_script = "--from_xl=1" in sys.argv  # on a Mac, where each click starts a Python
    if by_script:
        note_start("for a click")
    note(f"click {button}")
    try:
        if (session := _connect()) is not None:
            _work_and_tell(session, button, work)
            return
        print(f"{button} is a button of the cyclewise tab, and Excel is not running.", file=sys.stderr)
        if by_script:
            sys.exit(1)  # so that the script tells the user
    finally:
        session = None
        _release_workbook()


def _release_workbook() -> None:
    """Drop every reference to Excel's objects, which would keep a closed workbook or Excel itself alive."""
    if (engine := getattr(xw, "_xlwindows", None)) is not None:
        engine.BOOK_CALLER = None
        gc.collect()


def _work_and_tell(session: Session, button: str, work: Callable[[Session], str | None]) -> None:
    try:
        with _working(session):
            said = work(session)
    except InputError as error:
        note_failure(button, error)
        _tell(session, [error.itemised(), *session.notes], is_error=True)
    except Exception as error:
        note_failure(button, error)
        _tell(session, [could_not_finish(button, error, _RUN_DOCTOR)], is_error=True)
    else:
        note(f"done {button}")
        _tell(session, [said, *session.notes, formatting_refused(session.left_out)], is_error=False)


def _connect() -> Session | None:
    with passed_over("finding the workbook"):
        book = xw.Book.caller()  # the add-in itself when no workbook is open
        return Session(book.app, None if book.name.casefold() == ADD_IN else book.app.books[book.name])
    with passed_over("finding Excel"):  # macOS cannot find an add-in by name, and a script has no caller
        if (app := xw.apps.active) is not None:
            return Session(app, _active_book(app))
    return None


def _active_book(app: xw.App) -> xw.Book | None:
    with passed_over("finding the active workbook"):  # with no workbook, each platform fails in its own way
        return app.books[app.books.active.name]
    return None


@contextmanager
def _working(session: Session) -> Iterator[None]:
    """Quieten Excel for the work. Each setting is restored separately, so one failure strands no other."""
    app = session.app
    native = session.native
    with ExitStack() as undo:
        with passed_over("the status bar"):
            shown = app.status_bar
            # False hands the bar back to Excel, and can arrive as text. The macro's own notice ends here too.
            free = str(shown).lower() == "false" or str(shown).startswith("cyclewise")
            undo.callback(_quietly, setattr, app, "status_bar", False if free else shown)
        with passed_over("the cursor"):
            undo.callback(_quietly, native.set_cursor, app, native.cursor(app))
            native.set_cursor(app, native.WAIT_CURSOR)
        for setting in ("screen_updating", "enable_events", "display_alerts"):
            with passed_over(setting):
                undo.callback(_quietly, setattr, app, setting, getattr(app, setting))
                setattr(app, setting, False)
        yield


def calculation_paused(session: Session) -> Any:
    """Return a context in which Excel does not recalculate after each block that is written."""
    return session.app.properties(calculation="manual")


def _quietly(action: Callable[..., object], *arguments: object) -> None:
    with passed_over("tidying up"):
        action(*arguments)


def _tell(session: Session, texts: list[str | None], *, is_error: bool) -> None:
    text = paragraphs(*texts)
    if not text:
        return
    try:
        run_macro(session.app, "CyclewiseMessage", text, is_error)
    except Exception as error:
        note_failure("the message box", error)
        if getattr(error, "errornumber", None) != -1712:  # macOS gave up waiting for a box that is showing
            _quietly(session.app.alert, text, "cyclewise", "ok", "critical" if is_error else "info")
