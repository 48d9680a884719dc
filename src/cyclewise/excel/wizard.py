"""Tell whether Excel is calling from its function wizard, which calls again at every keystroke.

A wrong yes would leave a wrong result in a cell, so this looks for the wizard's own window. xlwings' test, a
greyed toolbar button, also says yes while a workbook opens (xlwings issue 1574).
"""

import sys
from importlib import import_module
from typing import Any

from cyclewise.excel.event_log import passed_over

_DIALOG = "bosa_sdm_XL"  # the start of the window class of Replace, Goal Seek and many others too
# In every language, the wizard is the one with five boxes for arguments and one scroll bar.
_CONTROLS = {"EDTBX": 5, "ScrollBar": 1}


def in_function_wizard(cells: Any) -> bool:
    """Tell whether the Excel that holds this COM range is showing the wizard."""
    if sys.platform == "win32":
        with passed_over("looking for the function wizard"):
            gui = import_module("win32gui")
            process_of = import_module("win32process").GetWindowThreadProcessId
            windows: list[int] = []
            gui.EnumWindows(lambda window, _: windows.append(window), None)
            return any(
                process_of(window)[1] == process_of(cells.Worksheet.Application.Hwnd)[1]
                for window in windows
                if gui.IsWindowVisible(window) and _is_wizard(gui, window)
            )
    return False


def _is_wizard(gui: Any, window: int) -> bool:
    if not gui.GetClassName(window).startswith(_DIALOG):
        return False
    kinds: list[str] = []
    gui.EnumChildWindows(window, lambda control, _: kinds.append(gui.GetClassName(control)), None)
    return all(kinds.count(kind) == count for kind, count in _CONTROLS.items())
