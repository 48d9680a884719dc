"""Show a button's progress in Excel's status bar, and stop its work when keys are held down."""

import ctypes
import sys
import time
from contextlib import AbstractContextManager, suppress

from cyclewise.excel.live.session import Session
from cyclewise.planning import progress

_KEYS = "Shift and Control" if sys.platform == "darwin" else "Esc"
_ESCAPE = 0x1B
_DOWN = 0x8000
_SHIFT_AND_CONTROL = 0x60000


class StoppedError(Exception):
    """The user stopped the work. It is no InputError, since searches that try alternatives catch those."""


def keys_held() -> bool:
    """Ask the system, since Excel passes no key on. A Mac guards Esc as typing, but not its modifier keys."""
    with suppress(OSError, AttributeError):
        if sys.platform == "win32":
            return bool(ctypes.windll.user32.GetAsyncKeyState(_ESCAPE) & _DOWN)
        if sys.platform == "darwin":
            graphics = ctypes.CDLL("/System/Library/Frameworks/CoreGraphics.framework/CoreGraphics")
            return bool(graphics.CGEventSourceFlagsState(0) & _SHIFT_AND_CONTROL == _SHIFT_AND_CONTROL)
    return False


def stoppable(session: Session) -> AbstractContextManager[None]:
    """Return a context in which searches can be stopped. Finish them before writing to any sheet."""
    due = time.monotonic() + progress.QUIET_SECONDS

    def show(doing: str, share: float) -> None:
        nonlocal due
        if time.monotonic() >= due:
            if keys_held():
                raise StoppedError
            session.status(f"{doing}, {share:.0%} (hold {_KEYS} to stop)")
            due = time.monotonic() + progress.QUIET_SECONDS / 10

    return progress.shown_by(show)
