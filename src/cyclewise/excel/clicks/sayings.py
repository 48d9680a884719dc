"""What the ribbon and Lite both say about Excel's own state."""

import traceback
from collections.abc import Sequence

from cyclewise.errors import InputError

CALCULATED_FIRST = "Calculation is set to manual, so formulas were calculated first, as with F9."


def protected_sheet(name: str) -> InputError:
    return InputError(
        f"Sheet '{name}' is protected, so it cannot be brought up to date. "
        "Choose Review > Unprotect Sheet there, then click again."
    )


def protected_workbook() -> InputError:
    return InputError(
        "This workbook is protected, so sheets cannot be added or removed. Turn off Review > Protect "
        "Workbook, or copy the items to a new workbook, then click again."
    )


def name_taken(wanted: str, given: str) -> str:
    return f"Sheet '{wanted}' is as you left it. The new one is '{given}'."


def too_many_merges(name: str) -> str:
    return (
        f"Sheet '{name}' has too many merged cells to read, so some count as blank below their first row. "
        "Unmerge them, and fill each value down."
    )


def formatting_refused(left_out: Sequence[str]) -> str | None:
    if not left_out:
        return None
    return f"The figures are complete, but Excel would not set: {', '.join(left_out)}."


def could_not_finish(button: str, error: Exception, otherwise: str) -> str:
    """Explain a failure that is not the input's fault. `otherwise` says where else to turn."""
    reason = "".join(traceback.format_exception_only(error)).strip()
    return (
        f"{button} could not finish. If a cell is being edited or a dialog is open, close it and click "
        f"again. Otherwise {otherwise}.\n\nThe cause: {reason}"
    )


def paragraphs(*texts: str | None) -> str:
    """Join those of the texts that say something."""
    return "\n\n".join(filter(None, texts))
