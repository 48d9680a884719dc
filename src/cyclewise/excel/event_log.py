"""A small log of each start, click and passed-over exception, for bug reports.

An exception's message may quote a cell, so only its kind, its numeric codes and its place in the code are
kept. The log lives in the add-in's folder, and nothing is written where the add-in is not installed.
"""

import os
import sys
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from cyclewise import __version__

CURRENT = "cyclewise.log"
EARLIER = "cyclewise.1.log"
LAST_RUN = "last-run.log"  # written by the macros, since it tells why Python did not run
LOGS = (EARLIER, CURRENT, LAST_RUN)
_LARGEST = 100_000  # bytes
_FRAMES = 8


def log_folder() -> Path:
    return Path.home() / ".cyclewise"


def note(event: str) -> None:
    """Add a line, which must hold none of the user's data. A log that cannot be written stops nothing."""
    with suppress(OSError, RuntimeError):  # the latter if there is no home folder
        path = log_folder() / CURRENT
        with suppress(OSError):
            if path.stat().st_size > _LARGEST:
                path.replace(path.with_name(EARLIER))
        # Closed at once, because several processes share the file and Windows cannot rename an open one.
        with path.open("a", encoding="utf-8", errors="replace") as file:
            file.write(f"{time.strftime('%Y-%m-%d %H:%M:%S')} [{os.getpid()}] {event}\n")


def note_start(what: str) -> None:
    note(f"start {what}: cyclewise {__version__}, Python {sys.version.split()[0]}, {sys.platform}")


def note_server_start() -> None:
    """Note that Excel started Python, and later whatever ends it, since it has no console to tell."""
    note_start("for Excel")
    sys.excepthook = lambda _kind, error, _trace: note_failure("serving Excel", error)


def note_failure(doing: str, error: BaseException) -> None:
    codes = [getattr(error, name, None) for name in ("errno", "winerror", "hresult", "errornumber")]
    codes += (getattr(error, "excepinfo", None) or ())[-1:]  # Excel's own code, inside COM's
    kind = " ".join([type(error).__name__, *(str(code) for code in codes if type(code) is int)])
    frames = traceback.extract_tb(error.__traceback__)[-_FRAMES:]
    places = " > ".join(f"{Path(frame.filename).name}:{frame.lineno} {frame.name}" for frame in frames)
    note(f"failure in {doing}: {kind} at {places}")


@contextmanager
def passed_over(doing: str) -> Iterator[None]:
    """Go on after any exception in the block, and note it."""
    try:
        yield
    except Exception as error:
        note_failure(doing, error)
