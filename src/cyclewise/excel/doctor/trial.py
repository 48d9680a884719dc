"""Drive real Excel: each function and each button, on a scratch copy of the example."""

import atexit
import math
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import xlwings as xw

from cyclewise.excel.addin.places import Places
from cyclewise.excel.buttons import BUTTONS
from cyclewise.excel.doctor.diagnosis import Finding, check
from cyclewise.excel.doctor.office import excel_program
from cyclewise.excel.event_log import note_failure, passed_over
from cyclewise.excel.live.cell_reading import can_spill
from cyclewise.excel.live.session import run_macro
from cyclewise.files.template_files import write_template
from cyclewise.functions.declarations import FUNCTIONS
from cyclewise.functions.partition_formula import COST_NAMES
from cyclewise.schema.schedule_cells import SCHEDULE_NAME
from cyclewise.schema.settings import SETTINGS_NAME
from cyclewise.sheets.cells import Area, CellError, Grid, quote_sheet
from cyclewise.sheets.ownership import ORDERS
from cyclewise.templates import samples

_CURE = "See the troubleshooting table in docs/install.md. If it is not there, report this output as a bug."
_NO_TAB = (
    "Close every Excel window and start it again. If there is still no cyclewise tab, look under File >"
    " Options > Add-ins, and ask your IT department whether Excel may load unsigned add-ins from XLSTART."
)
_SHEETS_WRITTEN = {"group_items": "Summary", "adopt_plan": SCHEDULE_NAME, "order_now": ORDERS}
_HISTORY_SHEET = "Months"
_PATIENCE = 120  # seconds
_MAC_SANDBOX = "Library/Containers/com.microsoft.Excel/Data"  # Excel opens files here without asking


def try_in_excel(here: Places) -> list[Finding]:
    findings = []
    try:
        with _example(here) as book:
            if not _waited_for(partial(_has_tab, book.app), _PATIENCE / 6):
                return [Finding(False, f"Excel {book.app.version} did not load the cyclewise tab", _NO_TAB)]
            findings.append(Finding(True, f"Excel {book.app.version} loads the cyclewise tab by itself"))
            if here.windows:
                findings += _try_functions(book)
            for label, name in BUTTONS.items():
                findings.append(_attempt(f"The {label} button", partial(_press, book, name, here)))
    except Exception as error:
        note_failure("driving Excel", error)
        cure = f"Close any dialog in Excel, allow this terminal to control it, and try again. {_CURE}"
        findings.append(Finding(False, f"Excel could not be driven: {error}", cure))
    return findings


@contextmanager
def _example(here: Places) -> Iterator[Any]:
    """Open the example: in a new Excel on Windows, and on a Mac in the user's, which is then restored."""
    with ExitStack() as undo:
        parent = None if here.windows else Path.home() / _MAC_SANDBOX
        folder = undo.enter_context(TemporaryDirectory(dir=parent, ignore_cleanup_errors=True))
        write_template("example", example := Path(folder) / "cyclewise-doctor.xlsx")
        # At exit xlwings would end any Excel with no workbook open or, on a Mac, run any macro named CleanUp.
        atexit.unregister(import_module("xlwings._xlwindows" if here.windows else "xlwings._xlmac").cleanup)
        app = _start_excel(example, undo) if here.windows else xw.apps.active or xw.App()
        undo.callback(_close_others, app, {book.name for book in app.books} - {example.name})
        undo.callback(_stop_collecting, app)
        yield app.books.open(str(example))


def _start_excel(workbook: Path, undo: ExitStack) -> Any:
    """Start a separate Excel as a user would. Started through COM, it skips XLSTART and trusts any macro."""
    process = subprocess.Popen([excel_program(), "/x", str(workbook)])
    undo.callback(_end, process)
    if not _waited_for(
        lambda: workbook.name in [book.name for book in xw.apps[process.pid].books], _PATIENCE
    ):
        raise TimeoutError(f"it did not open the example within {_PATIENCE} seconds")
    app = xw.apps[process.pid]
    undo.callback(app.api.Quit)  # App.quit would end any other Excel that has no workbook open
    app.display_alerts = False
    return app


def _end(process: "subprocess.Popen[bytes]") -> None:
    if not _waited_for(lambda: process.poll() is not None, _PATIENCE / 12):
        process.kill()


def _waited_for(condition: Callable[[], object], seconds: float) -> bool:
    """Wait until a condition holds. Asking can fail while Excel starts, and only the last failure counts."""
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        with suppress(Exception):
            if condition():
                return True
        time.sleep(0.2)
    with passed_over("waiting for Excel"):
        return bool(condition())
    return False


def _has_tab(app: Any) -> bool:
    run_macro(app, "CyclewiseCollectMessages", True)
    return bool(run_macro(app, "CyclewiseHasTab"))


def _stop_collecting(app: Any) -> None:
    with passed_over("restoring message boxes"):  # there may be no add-in to tell
        run_macro(app, "CyclewiseCollectMessages", False)


def _close_others(app: Any, keep: set[str]) -> None:
    for name in [book.name for book in app.books if book.name not in keep]:
        # Only what the trial opened: the example, and the unsaved copy of the starter template.
        if name.startswith(("cyclewise-doctor", "starter")):
            app.books[name].close()


def _attempt(what: str, action: Callable[[], str]) -> Finding:
    """Run an action that returns what went wrong, or "", and make a finding of the outcome."""
    try:
        fault = action()
    except Exception as error:
        note_failure(what, error)
        fault = f"{type(error).__name__}: {error}"
    return check(not fault, f"{what} works", f"{what} fails: {fault}", _CURE)


def _try_functions(book: Any) -> list[Finding]:
    """Check that each worksheet function gives the same result in Excel's cells as in Python."""
    header = book.sheets["Items"].range("A1").expand("right")
    items, item_cells = _reference(book.sheets["Items"], header.shape[1])
    options, option_cells = _reference(book.sheets[SETTINGS_NAME], 2)
    cost = next(iter(COST_NAMES))
    # By an argument's name, its text in the formula and its value. Any other argument is left out.
    given: dict[str, tuple[str, Any]] = {
        "items": (items, item_cells),
        "rows": (items, item_cells),
        "options": (options, option_cells),
        "a": ("{1;9;2}", [[1.0], [9.0], [2.0]]),
        "groups": ("2", 2.0),
        "cost": (f'"{cost}"', cost),
    }
    # The example has no history to replay.
    history = book.sheets.add(_HISTORY_SHEET)
    sales = samples.monthly_sales()
    history.range("A1").value = sales
    replayed = given | {
        "items": _reference(history, len(sales[0])),
        "options": (f'"{samples.REPLAY_OPTIONS}"', samples.REPLAY_OPTIONS),
    }
    trials: dict[str, tuple[str, Any]] = {}
    for name, function in FUNCTIONS.items():
        known = replayed if name == "CYCLE_REPLAY" else given
        texts, values = zip(*(known.get(each.name, ("", None)) for each in function.arguments), strict=True)
        trials[name] = (f"={name}({','.join(texts).rstrip(',')})", function(*values))
    sheet = book.sheets.add()
    trials["Failing with an error value"] = ("=ISERR(CYCLE_COST(1))", True)
    findings = [_attempt(what, partial(_enter, sheet, *trial)) for what, trial in trials.items()]
    sheet.delete()
    history.delete()
    return findings


def _reference(sheet: Any, width: int) -> tuple[str, Grid]:
    address = Area(1, 1, sheet.used_range.last_cell.row, width).address()
    return f"{quote_sheet(sheet.name)}!{address}", Grid(sheet.range(address).value, sheet.name)


def _enter(sheet: Any, formula: str, expected: Any) -> str:
    rows = expected if isinstance(expected, list) else [[expected]]
    if isinstance(rows[0][0], CellError):
        return f"it fails outside Excel too. {rows[0][-1]}"
    sheet.clear_contents()
    cells = sheet.range(Area(1, 1, len(rows), len(rows[0])).address())
    if can_spill(cells):
        sheet.range("A1").formula2 = formula
    else:
        cells.formula_array = formula
    shown = cells.options(ndim=2, err_to_str=True, empty="").value
    for wanted_row, row in zip(rows, shown, strict=True):
        if not all(map(_same, wanted_row, row)):
            return f"Excel shows {row} where {wanted_row} is right"
    return ""


def _same(wanted: object, shown: object) -> bool:
    if isinstance(wanted, float):
        return isinstance(shown, float) and math.isclose(wanted, shown, rel_tol=1e-9, abs_tol=1e-9)
    if isinstance(wanted, str | int):
        return wanted == shown
    return not isinstance(shown, str)  # a date, which arrives as a number or a time by the cell's format


def _press(book: Any, name: str, here: Places) -> str:
    book.activate()
    if name == "order_now" and ORDERS in [sheet.name for sheet in book.sheets]:
        book.sheets[ORDERS].delete()  # the report's, which would pass for this button's
    run_macro(book.app, "CyclewiseCollectMessages", True)
    run_macro(book.app, "CyclewisePress", f"{name}()", True)
    if not here.windows and not _waited_for(_button_has_finished, _PATIENCE):
        return f"it was still running after {_PATIENCE} seconds"
    messages = str(run_macro(book.app, "CyclewiseCollectedMessages") or "").splitlines()
    if errors := [line.removeprefix("error: ") for line in messages if line.startswith("error: ")]:
        return " ".join(errors)
    wanted = _SHEETS_WRITTEN.get(name)
    if wanted and wanted not in [sheet.name for sheet in book.sheets]:
        return f"it wrote no {wanted} sheet"
    return ""


def _button_has_finished() -> bool:
    """Tell whether a Mac button's script has ended. It runs on after its macro returns."""
    psutil = import_module("psutil")  # xlwings brings it on macOS
    commands = (" ".join(each.info["cmdline"] or ()) for each in psutil.process_iter(["cmdline"]))
    return not any("run-button.sh" in command for command in commands)
